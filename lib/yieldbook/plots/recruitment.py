"""Figures for stock and recruitment. The caller names the axes, since it knows the units."""

from itertools import cycle

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from yieldbook import InputError
from yieldbook.plots._style import COLOURS
from yieldbook.recruitment import RecruitmentFit

__all__ = ["draw_fit"]


def draw_fit(
    axes: Axes,
    fit: RecruitmentFit,
    *,
    stock: ArrayLike,
    recruits: ArrayLike,
    periods: ArrayLike | None = None,
    per_spawner: bool = False,
) -> Axes:
    """The pairs and their fitted curve, or a curve for each period; give what the fit was given.

    ``per_spawner`` draws recruits over stock, on a logarithmic axis where Ricker's curve is a line.
    """
    if bool(fit.periods) != (periods is not None):
        raise InputError("Give periods if the fit has them, and not otherwise.")
    stocks, young = np.asarray(stock, dtype=float), np.asarray(recruits, dtype=float)
    labels = np.full(stocks.size, "") if periods is None else np.asarray(periods).astype(str)
    grid = np.linspace(1e-6, 1.05, 200) * stocks.max()
    heights, divisor = (young / stocks, grid) if per_spawner else (young, 1.0)
    styles = zip(cycle(COLOURS.values()), cycle("os^Dv"))
    for period, (colour, marker) in zip(fit.periods or [None], styles, strict=False):
        chosen = labels == (period or "")
        axes.plot(stocks[chosen], heights[chosen], marker, color=colour, label=period or "Observed")
        curve = fit.recruits(grid, period=period) / divisor
        axes.plot(
            grid, curve, color=colour, linewidth=1.2, label="" if period else fit.model.title()
        )
    axes.set_xlim(0, grid[-1])
    if per_spawner:
        axes.set_yscale("log")
        axes.yaxis.set_major_formatter("{x:g}")
    else:
        axes.set_ylim(0, 1.15 * young.max())
    axes.legend()
    return axes
