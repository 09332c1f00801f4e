"""The fish-pot tables repeat some inputs. The copies must agree."""

import pandas as pd
import pytest


@pytest.fixture
def table(root):
    def read(number):
        path = root / "data" / "fish_pots" / f"table_{number:02d}.csv"
        return pd.read_csv(path, dtype=str, encoding="utf-8")

    return read


def test_table_7_repeats_the_selection_lengths(table):
    cases = pd.concat([table(5), table(6)]).groupby(["species", "mesh"]).selection_mm
    spans = cases.agg(lambda lengths: "–".join(sorted(set(lengths)))).unstack()
    maturity = table(7).set_index("species").drop("Bar jack")
    assert list(maturity.small_mesh_mm) == list(spans["3.4 cm"][maturity.index])
    assert list(maturity.large_mesh_mm) == list(spans["4.2 cm"][maturity.index])


def test_table_4_departs_from_table_2_only_for_jamaican_growth(table):
    both = table(4).merge(table(2), on="species")
    assert list(both.k_x != both.k_y) == list(both.k_source == "Jamaica")


def test_the_verdicts_follow_from_the_printed_sizes(table):
    cases = pd.concat([table(5), table(6)])
    gaps = cases.c.astype(float) - cases.best_c.astype(float)
    expected = ["over" if gap < 0 else "under" if gap > 0 else "" for gap in gaps]
    assert list(cases.exploited.fillna("")) == expected
