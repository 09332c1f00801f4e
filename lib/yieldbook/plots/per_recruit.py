"""Figures for yield per recruit and mesh changes."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from yieldbook import per_recruit
from yieldbook.plots._style import COLOURS
from yieldbook.selectivity import MeshChange

__all__ = ["draw_isopleths", "draw_transition"]

_PERCENTS = (0, 20, 40, 60, 80, 90, 100)
_SHADES = ("#FFFFFF", "#EDF5FB", "#D7E9F6", "#BBDAF0", "#97C6E8", "#6FB0DD")
_NUMBER: dict[str, Any] = {
    "ha": "center",
    "va": "center",
    "fontsize": 7,
    "color": "#1F4560",
    "bbox": {"fc": "white", "ec": "none", "pad": 0.3, "alpha": 0.75},
}


def draw_isopleths(axes: Axes, *, m_over_k: float) -> Axes:
    """Lines of equal yield per recruit over E and c, and the eumetric line c′.

    Yield is in per cent of the most that any E and c could give.
    """
    rates, sizes = np.linspace(0, 1, 61), np.linspace(0, 1, 61)
    yields = per_recruit.relative_yield(exploitation=rates, c=sizes[:, None], m_over_k=m_over_k)
    best_c = per_recruit.eumetric_c(exploitation=rates, m_over_k=m_over_k)
    most = per_recruit.relative_yield(exploitation=1, c=best_c[-1], m_over_k=m_over_k)
    percents = 100 * yields / most
    axes.contourf(rates, sizes, percents, _PERCENTS, colors=_SHADES)
    axes.contour(rates, sizes, percents, _PERCENTS[1:-1], colors="#4A7A9D", linewidths=0.6)
    # The numbers stand at E = 0.9, above c′, where the lines are nearly level.
    upper = sizes >= best_c[-1]
    for level in _PERCENTS[1:-2]:
        height = float(np.interp(level, percents[upper, 54][::-1], sizes[upper][::-1]))
        axes.text(rates[54], height, str(level), **_NUMBER)
    axes.plot(rates, best_c, color=COLOURS["black"], linewidth=1.4, label="Eumetric line, c′")
    axes.set(xlim=(0, 1), ylim=(0, 1))
    return axes


def draw_transition(axes: Axes, change: MeshChange, *, years: float, **style: Any) -> Axes:
    """The catch in per cent above or below its old level, from just before a mesh change."""
    times = np.linspace(0, years, 200)
    percents = 100 * np.interp(times, change.years, change.changes)
    axes.axhline(0, color=COLOURS["grey"], linewidth=0.8)
    axes.plot([-years / 12, 0, *times], [0, 0, *percents], **style)
    axes.set(xlim=(-years / 12, years))
    return axes
