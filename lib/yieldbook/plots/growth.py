"""Figures for growth. The caller names the axes, since it knows the units."""

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from yieldbook.growth import GrowthFit
from yieldbook.plots._style import COLOURS

__all__ = ["draw_growth_curve"]

_MOST_POINTS = 5000


def draw_growth_curve(axes: Axes, fit: GrowthFit, *, age: ArrayLike, length: ArrayLike) -> Axes:
    """The fish, the fitted curve over their ages, and L∞ if it is near enough to show.

    Of more than 5,000 fish, a seeded random 5,000 are drawn, and the legend says so.
    """
    ages, lengths = np.asarray(age, dtype=float), np.asarray(length, dtype=float)
    shown = np.random.default_rng(0).permutation(ages.size)[:_MOST_POINTS]
    name = "Observed" if shown.size == ages.size else f"{shown.size:,} of {ages.size:,} fish"
    opacity = float(np.clip(5 / np.sqrt(shown.size), 0.15, 1))
    axes.plot(
        ages[shown], lengths[shown], "o", color=COLOURS["black"], alpha=opacity, mew=0, label=name
    )
    grid = np.linspace(ages.min(), ages.max(), 200)
    linf = fit.estimates["linf"]
    name = "Von Bertalanffy curve" if np.isfinite(linf) else "Best fit (no asymptote)"
    axes.plot(grid, fit.length(grid), color=COLOURS["blue"], label=name)
    top = lengths.max()
    if linf < 1.5 * top:
        axes.axhline(linf, color=COLOURS["red"], linestyle="--", linewidth=1, label="L∞")
        top = max(top, linf)
    axes.set(xlim=(0, 1.04 * ages.max()), ylim=(0, 1.06 * top))
    axes.legend(loc="lower right")
    return axes
