import numpy as np
import pytest

from seiscore.errors import TooFewEventsError
from seiscore.sequence.completeness import completeness
from seiscore.sequence.magnitudes import LN10, b_positive, bin_magnitudes, gutenberg_richter, lowest_bin

WORKED = np.repeat(np.round(3 + np.arange(10) / 10, 1), [20, 16, 13, 10, 8, 6, 5, 4, 3, 2])


def draw(rng, count, b=1.0, m0=3.0):
    return bin_magnitudes(m0 - 0.05 + rng.exponential(1 / (b * LN10), count), 0.1)


def test_halves_round_up_whatever_the_float():
    values = [2.25, 2.85, 2.8, 2.849, -0.05, 6.7000000000000002, np.float32(2.85), 4.35]
    assert bin_magnitudes(values, 0.1).tolist() == [2.3, 2.9, 2.8, 2.8, 0.0, 6.7, 2.9, 4.4]


def test_a_cutoff_between_bins_moves_up():
    assert [lowest_bin(m0, 0.1) for m0 in (2.8, 2.85, 0.1 + 0.2)] == [2.8, 2.9, 0.3]


def test_the_worked_b_value():
    law = gutenberg_richter(WORKED, 3.0, 0.1)
    assert (law.b, law.b_error) == pytest.approx((1.3728917, 0.2896887), abs=1e-6)
    assert completeness(WORKED, 0.1).max_curvature == 3.2


@pytest.mark.parametrize(
    ("count", "b", "m0", "expected"),
    [
        (771, 0.749, 3.0, (0.0529, 5.134, 0.1756)),
        (1207, 1.035, 3.2, (0.0585, 6.394, 0.2140)),
        (476, 0.906, 2.8, (0.0815, 5.214, 0.2456)),
    ],
)
def test_the_intervals_of_the_paper(count, b, m0, expected):
    magnitudes = m0 + 0.1 / np.expm1(b * LN10 * 0.1) + np.linspace(-0.1, 0.1, count)
    law = gutenberg_richter(magnitudes, m0, 0.1)
    assert (law.b_error, law.a, law.a_error) == pytest.approx(expected, rel=1e-3)


def test_the_worked_b_positive():
    series = [3.0, 3.4, 3.1, 3.2, 3.9, 3.0, 3.3, 3.3, 3.5, 3.1, 4.2]
    assert b_positive(series, 0.1).b == pytest.approx(1.1197376, abs=1e-6)
    assert b_positive([3.0, 3.5], 0.1) is None


def test_no_binning_gives_the_continuous_formula():
    assert gutenberg_richter([3.1, 3.4, 4.0], 3.0, 0).b == pytest.approx(1 / (0.5 * LN10))


@pytest.mark.parametrize(("magnitudes", "told"), [([], ": 0 "), ([3.0, 3.4], ": 2 "), ([3.0] * 9, "all 9")])
def test_nothing_to_fit_is_told_with_the_count(magnitudes, told):
    with pytest.raises(TooFewEventsError, match=f"Too few events.*{told}"):
        gutenberg_richter(magnitudes, 3.0, 0.1)


def test_the_interval_covers_b_95_times_in_100():
    rng = np.random.default_rng(1)
    laws = [gutenberg_richter(draw(rng, 200, 0.9), 3.0, 0.1) for _ in range(1_000)]
    assert np.mean([abs(law.b - 0.9) <= law.b_error for law in laws]) == pytest.approx(0.95, abs=0.02)


def test_goodness_of_fit_finds_where_detection_ends():
    rng = np.random.default_rng(2)
    magnitudes = draw(rng, 60_000, m0=1.0)
    recorded = magnitudes[rng.random(len(magnitudes)) < np.minimum(10 ** (3 * (magnitudes - 2.0)), 1)]
    estimate = completeness(recorded, 0.1)
    assert estimate.goodness_of_fit in (1.9, 2.0)
    assert estimate.magnitude == estimate.goodness_of_fit


def test_maximum_curvature_is_the_stated_fallback():
    estimate = completeness(np.repeat([3.0, 3.6, 4.2, 4.8], [30, 29, 28, 27]), 0.1)
    assert (estimate.goodness_of_fit, estimate.magnitude) == (None, 3.2)
    assert "maximum curvature" in estimate.method
    assert completeness(WORKED[:24], 0.1) is None
