"""What every fitted model reports."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from yieldbook._checks import Floats

__all__ = ["Fit"]


@dataclass(frozen=True, kw_only=True, eq=False)
class Fit:
    """Estimates, their uncertainty, and the reasons to distrust them.

    Attributes:
        estimates: The best value of each quantity, by name.
        intervals: 95% bootstrap intervals, by name; empty unless a bootstrap was asked for.
        samples: The bootstrap refits behind the intervals, by name.
        warnings: Plain sentences, each a reason for doubt. Read them before the estimates.
        converged: Whether the search ended at an optimum.
    """

    estimates: Mapping[str, float]
    intervals: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    samples: Mapping[str, Floats] = field(default_factory=dict, repr=False)
    warnings: tuple[str, ...] = ()
    converged: bool = True
