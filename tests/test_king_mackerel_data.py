"""The recovered spreadsheet, as a plain loop that owes nothing to the library."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

FOLDER = Path(__file__).resolve().parents[1] / "data" / "king_mackerel"
TABLE = pd.read_csv(FOLDER / "table_01.csv", index_col="year", encoding="utf-8")
STATED = pd.read_csv(FOLDER / "stated.csv", index_col="name", encoding="utf-8").value


def adults_at_age(natural_mortality):
    total = TABLE.fishing_mortality + natural_mortality
    rows = [97 * np.exp(-total[1952] * np.arange(14))]
    for year in TABLE.index[1:]:
        rows.append(np.r_[TABLE.recruits[year - 1], rows[-1][:-1]] * np.exp(-total[year]))
    return np.array(rows)


def test_the_printed_adults_have_no_natural_mortality():
    assert adults_at_age(0).sum(axis=1) == pytest.approx(TABLE.adults.to_numpy(), abs=0.0005)


def test_the_recorded_catches_need_it():
    length = STATED.linf * (1 - np.exp(-STATED.k * (np.arange(5, 19) + STATED.t0)))
    biomass = adults_at_age(STATED.natural_mortality) @ (STATED.c * length**STATED.d)
    ratio = TABLE.fishing_mortality * biomass / TABLE.catch_t
    after_a_floor = TABLE.recruits.shift() == 5
    assert ratio[~after_a_floor].to_numpy() == pytest.approx(1.01, abs=0.003)
    assert list(ratio.index[ratio > 1.05]) == list(ratio.index[after_a_floor]) == [1959, 1968]
