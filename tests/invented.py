"""Invented sequences with one fault each, as tables of days, magnitudes and places."""

import numpy as np
import pandas as pd

from tests.sequences import made_catalog


def cluster(mainshock=6.5, count=200, day=0.0, at=(10.0, 20.0), least=3.0, days=10.0, seed=0, steady=False):
    """A mainshock, and a complete Gutenberg-Richter sequence within some 8 km that decays as 1 / t or is steady."""
    rng = np.random.default_rng(seed)
    lags = rng.uniform(0, days, count) if steady else 0.005 * ((days / 0.005) ** rng.random(count) - 1) + 2e-4
    sizes = (least - 0.05 + rng.exponential(1 / np.log(10), count)).clip(max=mainshock - 0.6)
    return pd.DataFrame(
        {
            "days": day + np.append(0.0, lags),
            "magnitudes": np.append(mainshock, sizes).round(2),
            "latitude": at[0] + np.append(0.0, rng.normal(0, 0.03, count)),
            "longitude": at[1] + np.append(0.0, rng.normal(0, 0.03, count)),
            "depth_km": 10.0,
        }
    )


def catalog_of(*tables, end_days=10.0):
    table = pd.concat(tables, ignore_index=True)
    columns = {name: table[name].to_numpy() for name in table}
    return made_catalog(**columns, id=[f"e{row}" for row in table.index], end_days=end_days)


def relisted(table, seconds=3.0):
    """The same events as a second agency has them."""
    return table.assign(
        days=table["days"] + seconds / 86_400,
        magnitudes=table["magnitudes"] - 0.1,
        latitude=table["latitude"] + 0.02,
    )
