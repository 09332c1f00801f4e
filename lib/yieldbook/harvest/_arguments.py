"""Argument checks that only the simulator needs."""

from collections.abc import Callable
from typing import Any

import numpy as np

from yieldbook import InputError


def for_arrays(name: str, function: Callable[..., Any], typical: float) -> Callable[..., Any]:
    """A user's function of stock, made to take arrays if it was written for one number."""
    probe = np.full((2, 3), typical, dtype=float)
    try:
        answer = function(probe.copy())
    except (TypeError, ValueError):  # as raised by math.exp(array), or by "if array > 10"
        function = np.vectorize(function, otypes=[float])
        answer = function(probe)
    if np.shape(answer) not in ((), probe.shape) or np.asarray(answer).dtype.kind not in "fiu":
        raise InputError(f"{name} must return one number for each stock size that it is given.")
    return function
