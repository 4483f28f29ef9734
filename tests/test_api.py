"""Every public name is documented in NumPy's style, and its examples run."""

import builtins
import doctest
import inspect
import re

import pytest
from griffe import Docstring, parse_numpy

import dashboard.plots
import seiscore


def _public():
    """By dotted name. A method is public if it says what it returns, as in the site's reference."""
    for package in (seiscore, dashboard.plots):
        for name in getattr(package, "__all__", ()):
            yield f"{package.__name__}.{name}", (value := getattr(package, name))
            for member, method in vars(value).items() if inspect.isclass(value) else ():
                if inspect.isfunction(method) and "Returns\n" in (method.__doc__ or ""):
                    yield f"{package.__name__}.{name}.{member}", method


PUBLIC = dict(_public())


def sections(value):
    return {own.kind.value: own.value for own in parse_numpy(Docstring(value.__doc__), warnings=False)}


def described(entries):
    """The names that have a type and a description. Several attributes may share an entry."""
    return [
        name.strip() for own in entries if own.annotation and own.description for name in own.name.split(",")
    ]


@pytest.mark.parametrize("name", PUBLIC)
def test_it_says_what_it_takes_and_gives(name):
    value = PUBLIC[name]
    found = sections(value)
    assert {"text", "examples"} <= set(found)
    if inspect.isclass(value) and issubclass(value, Exception):
        return
    if inspect.isclass(value) and "parameters" not in found:
        known = {*dir(value), *getattr(value, "__dataclass_fields__", ())}
        assert len(described(found["attributes"])) >= len(found["attributes"]) > 0
        assert set(described(found["attributes"])) <= known
    else:
        assert described(found.get("parameters", ())) == [
            own for own in inspect.signature(value).parameters if own != "self"
        ]
        assert inspect.isclass(value) or "returns" in found
    for error in found.get("raises", ()):
        assert set(re.findall(r"\w+Error", str(error.annotation))) <= {*seiscore.__all__, *dir(builtins)}


@pytest.mark.parametrize("name", PUBLIC)
def test_its_examples_run(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    value, report = PUBLIC[name], []
    examples = doctest.DocTestParser().get_doctest(value.__doc__, {value.__name__: value}, name, None, 0)
    result = doctest.DocTestRunner(verbose=False).run(examples, out=report.append)
    assert result.attempted > 0
    assert not result.failed, "".join(report)


def test_what_a_public_function_returns_is_public():
    returned = {
        inspect.signature(own).return_annotation for own in PUBLIC.values() if inspect.isfunction(own)
    }
    ours = {own for own in returned if getattr(own, "__module__", "").startswith(("seiscore", "dashboard"))}
    assert seiscore.Forecast in ours
    assert ours <= set(PUBLIC.values())


def test_a_backtest_equals_its_forecasts_made_one_by_one():
    sample = seiscore.load_sample()
    table = seiscore.backtest_sequence(
        sample.catalog, sample.settings, iter([3, 1, 3]), models=["rj-bayes"]
    ).table
    forecast = seiscore.forecast_sequence(
        seiscore.select_sequence(sample.catalog, sample.settings), "rj-bayes"
    )
    assert table[["end", "horizon"]].to_numpy().tolist() == [[1, 3], [3, 3]]
    assert table["p_m6"][1] == forecast.probability(6)
    assert table["delta1"][1] == seiscore.score_forecast(forecast).number.at_least
    for wrong in ({"ends_days": [-1]}, {"horizons_days": [0]}, {"models": ["oracle"]}):
        with pytest.raises(seiscore.SettingsError):
            seiscore.backtest_sequence(sample.catalog, sample.settings, **{"ends_days": [1]} | wrong)
