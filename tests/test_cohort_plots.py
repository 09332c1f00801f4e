"""The cohort and recruitment figures draw the numbers that they are given."""

import numpy as np
import pytest
from matplotlib.figure import Figure

from yieldbook import InputError, recruitment
from yieldbook.plots import cohorts as cohort_plots
from yieldbook.plots import recruitment as recruitment_plots

STOCK = np.linspace(10, 100, 8)


@pytest.fixture
def axes():
    return Figure().subplots()


def legend(axes):
    return [text.get_text() for text in axes.get_legend().get_texts()]


def test_old_ages_are_pooled_and_nothing_is_lost(axes):
    cohort_plots.draw_age_groups(axes, np.ones((3, 12)), years=[1, 2, 3], first_age=2)
    assert legend(axes) == ["8+", "7", "6", "5", "4", "3", "2"]
    assert axes.dataLim.ymax == 12


def test_a_model_may_run_past_the_records(axes):
    cohort_plots.draw_catches(axes, {"Ours": [1, 2, 3]}, recorded=[1, 2], first_year=1990)
    assert [line.get_xdata()[-1] for line in axes.lines] == [1991, 1992]


def test_only_a_real_peak_is_marked(axes):
    yields = {"Dome": [0, 5, 1], "Rising": [0, 1, 2]}
    cohort_plots.draw_yield_curves(axes, yields, fishing_mortality=[0, 1, 2])
    marks = [line.get_xydata().tolist() for line in axes.lines if line.get_marker() == "^"]
    assert marks == [[[1, 5]]]


def test_each_period_has_its_own_curve(axes):
    recruits = recruitment.ricker(STOCK, a=[1, 4] * 4, b=0.01)
    pairs = {"stock": STOCK, "recruits": recruits, "periods": ["poor", "good"] * 4}
    fit = recruitment.fit_recruitment(**pairs)
    recruitment_plots.draw_fit(axes, fit, per_spawner=True, **pairs)
    assert legend(axes) == ["poor", "good"]
    assert [line.get_ydata()[0] for line in axes.lines[1::2]] == pytest.approx([1, 4], rel=1e-4)
    with pytest.raises(InputError, match="Give periods"):
        recruitment_plots.draw_fit(axes, fit, stock=STOCK, recruits=recruits)


def test_a_plain_fit_is_named_by_its_model(axes):
    pairs = {"stock": STOCK, "recruits": recruitment.beverton_holt(STOCK, a=2, b=0.1)}
    fit = recruitment.fit_recruitment(model="beverton-holt", **pairs)
    assert legend(recruitment_plots.draw_fit(axes, fit, **pairs)) == ["Observed", "Beverton-Holt"]
