"""Figures for surplus production models. The caller names the axes, since it knows the units."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from yieldbook.plots._style import COLOURS, label
from yieldbook.production import DynamicFit, EquilibriumFit

__all__ = ["draw_cpue_fits", "draw_index_fits", "draw_kobe", "draw_residuals", "draw_yield_curves"]

_LINES: dict[str, dict[str, Any]] = {
    "schaefer": {"color": COLOURS["red"], "linestyle": "--", "label": "Schaefer"},
    "fox": {"color": COLOURS["blue"], "linestyle": "-", "label": "Fox"},
}
_OBSERVED: dict[str, Any] = {
    "color": COLOURS["black"],
    "marker": "o",
    "zorder": 3,
    "label": "Observed",
}


def draw_cpue_fits(
    axes: Axes, fits: Sequence[EquilibriumFit], *, effort: ArrayLike, cpue: ArrayLike
) -> Axes:
    """Observed CPUE against effort, and each fitted line."""
    grid = np.linspace(0, 1.1 * np.nanmax(np.asarray(effort)), 200)
    axes.plot(effort, cpue, **_OBSERVED, linestyle="none")
    for fit in fits:
        axes.plot(grid, fit.cpue(grid), **_LINES[fit.model])
    axes.set(xlim=(0, grid[-1]), ylim=(0, None))
    axes.legend()
    return axes


def draw_yield_curves(
    axes: Axes, fits: Sequence[EquilibriumFit], *, effort: ArrayLike, catch: ArrayLike
) -> Axes:
    """The catches joined in time order, and each equilibrium curve with its peak marked."""
    grid = np.linspace(0, 1.2 * np.nanmax(np.asarray(effort)), 200)
    axes.plot(effort, catch, **_OBSERVED, linewidth=0.5)
    for fit in fits:
        line, peak = _LINES[fit.model], (fit.estimates["effort_msy"], fit.estimates["msy"])
        axes.plot(grid, fit.catch(grid), **line)
        if peak[0] <= grid[-1]:
            axes.plot(*peak, marker="^", markersize=8, color=line["color"])
    axes.set(xlim=(0, grid[-1]), ylim=(0, 1.05 * axes.get_ylim()[1]))
    axes.legend(loc="lower center", ncols=3)
    return axes


def draw_index_fits(
    axes: Axes, fits: Sequence[DynamicFit], *, years: ArrayLike, index: ArrayLike
) -> Axes:
    """The observed index through time, and each model's."""
    axes.plot(years, index, **_OBSERVED, linestyle="none")
    for fit in fits:
        axes.plot(years, fit.fitted_index, **_LINES[fit.model])
    axes.set_ylim(bottom=0)
    axes.xaxis.set_major_locator(MaxNLocator(nbins="auto", integer=True))
    axes.legend()
    return axes


def draw_residuals(axes: Axes, residuals: ArrayLike, *, years: ArrayLike, model: str) -> Axes:
    """One model's residuals in time order, where runs of one sign show up."""
    axes.axhline(0, color=COLOURS["grey"], linewidth=0.8)
    marker = "o" if model == "fox" else "s"
    axes.plot(years, residuals, **_LINES[model], marker=marker, linewidth=1)
    axes.xaxis.set_major_locator(MaxNLocator(nbins="auto", integer=True))
    return axes


def draw_kobe(axes: Axes, fit: DynamicFit, *, years: ArrayLike) -> Axes:
    """Stock status year by year: biomass and harvest rate, each over its value at MSY."""
    biomass = fit.biomass[:-1] / fit.estimates["biomass_msy"]
    harvest = fit.harvest_rate / fit.estimates["harvest_msy"]
    _draw_quadrants(axes, right=1.25 * max(biomass.max(), 1.7), top=1.25 * max(harvest.max(), 1.6))
    axes.plot(biomass, harvest, color=COLOURS["black"], marker="o", markersize=3.5, linewidth=0.8)
    axes.plot(biomass[-1], harvest[-1], color=COLOURS["black"], marker="*", markersize=13)
    for end, offset in ((0, (5, 1)), (-1, (-8, 0))):
        name = f"{np.asarray(years)[end]:.0f}"
        label(axes, name, (biomass[end], harvest[end]), offset_points=offset)
    axes.set(xlabel="Biomass ÷ biomass at MSY", ylabel="Harvest rate ÷ rate at MSY")
    return axes


def _draw_quadrants(axes: Axes, *, right: float, top: float) -> None:
    for across, up, colour in (
        ((0, 1), (1, top), "red"),
        ((0, 1), (0, 1), "orange"),
        ((1, right), (1, top), "orange"),
        ((1, right), (0, 1), "sky"),
    ):
        axes.fill_between(across, *up, color=COLOURS[colour], alpha=0.22, edgecolor="white")
    for text, corner, offset in (
        ("Overfished,\noverfishing", (0, top), (3, -3)),
        ("Overfished", (0, 0), (3, 3)),
        ("Overfishing", (right, top), (-3, -3)),
        ("Healthy", (1, 0), (3, 3)),
    ):
        label(axes, text, corner, offset_points=offset, fontsize=8, color="#444444")
    axes.set(xlim=(0, right), ylim=(0, top))
