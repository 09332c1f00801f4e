"""The flyingfish tables hang together, and their verdicts do not hang on the notebook's seed."""

import runpy

import pytest

from yieldbook.compendium import Paper


@pytest.fixture(scope="module")
def paper():
    return Paper("flyingfish")


def test_each_mean_catch_is_its_rate_times_its_cpue(paper):
    rows = paper.published(1).drop(["Current", "Escapement"])
    rates = rows.index.astype(float) / 100
    peak_catch = paper.stated("escapement") * 0.4 / 0.6
    gaps = rows.mean_catch / 100 * peak_catch - rates * rows.cpue_kg_per_trip
    assert (gaps.abs() <= 0.5 * rates + 0.01 * peak_catch).all()  # what rounding allows


def test_table_2_is_cumulative(paper):
    spells = paper.published(2).fillna(0)
    assert (spells.diff(axis=1).iloc[:, 1:] <= 0).all(axis=None)
    assert spells.loc["55"].sum() == 579


def test_another_seed_moves_only_verdicts_that_are_marked_as_on_the_edge(root):
    script = runpy.run_path(str(root / "scripts" / "flyingfish_seeds.py"))
    judged = script["judgements"](10).values()
    firm = [item for item in judged if script["EDGE"] not in item.claim.note]
    assert len(judged) - len(firm) == 3
    assert [item.claim.id for item in firm if item.verdict != item.claim.expected] == []
