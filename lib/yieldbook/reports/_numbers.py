"""Numbers as a reader of a report wants them."""

import math

from yieldbook.fitting import Fit


def in_words(value: float) -> str:
    """Three significant digits, with thousands separated; ``unknown`` for NaN."""
    if not math.isfinite(value):
        return "unknown" if math.isnan(value) else "unlimited"
    rounded = float(f"{value:.3g}")
    if not rounded or not 1e-4 <= abs(rounded) < 1e13:
        return f"{rounded:.3g}" if rounded else "0"
    return f"{rounded:,.{max(2 - math.floor(math.log10(abs(rounded))), 0)}f}"


def with_interval(fit: Fit, name: str) -> str:
    """One estimate, followed by its 95% interval if the fit has one."""
    value = in_words(fit.estimates[name])
    if name not in fit.intervals:
        return value
    low, high = map(in_words, fit.intervals[name])
    return value if low == high == "0" else f"{value} (95% interval {low} to {high})"
