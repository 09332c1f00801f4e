"""Numbers as people write them."""

import re
from collections.abc import Iterable
from typing import Any

_MISSING = {
    *("", "na", "n/a", "n.a.", "nan", "null", "none", "#n/a", "#n/d", "<na>", "\\n", "missing"),
    *("nd", "n/d", "n.d.", "s/d", "s.d.", "no data", "sin dato", "sin datos"),
    *("-", "--", "–", "—", ".", "..", "...", "…", "?"),
}
_SPACES = " \u00a0\u2009\u202f'’"
_PLAIN = str.maketrans("", "", "0123456789.")
_TO_PLAIN = {
    "point": str.maketrans("−–", "--", "," + _SPACES),
    "comma": str.maketrans("−–,", "--.", "." + _SPACES),
}


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{thousands}{_SPACES}]\d{{3}})+"
    lakhs = rf"[1-9]\d?(?:{thousands}\d\d)+,\d{{3}}" if thousands == "," else grouped
    digits = rf"(?:\d+|{grouped}|{lakhs})(?:[{decimal}]\d*)?|[{decimal}]\d+"
    return re.compile(rf"[-+−–]?(?:{digits})(?:[eE][-+]?\d+)?")


_PATTERNS = {"point": _pattern(".", ","), "comma": _pattern(",", ".")}


def are_plain(cells: Iterable[Any]) -> bool:
    """Whether there are only digits and points. It is quick, for a column of a million."""
    try:
        return not "".join(cells).translate(_PLAIN)
    except TypeError:
        return False


def is_missing(cell: Any) -> bool:
    return isinstance(cell, str) and cell.lower() in _MISSING


def is_number(cell: Any) -> bool:
    """Under either decimal mark."""
    if isinstance(cell, str):
        return bool(_PATTERNS["point"].fullmatch(cell) or _PATTERNS["comma"].fullmatch(cell))
    return isinstance(cell, float)


def number(cell: Any, decimal: str) -> float | None:
    """None if the cell is no number under this decimal mark."""
    if not isinstance(cell, str):
        return cell if isinstance(cell, float) else None
    if not _PATTERNS[decimal].fullmatch(cell):
        return None
    return float(cell.translate(_TO_PLAIN[decimal]))


def either_number(cell: Any) -> float | None:
    """For a first look, before the decimal mark is known."""
    point = number(cell, "point")
    return number(cell, "comma") if point is None else point


def is_ambiguous(cell: Any) -> bool:
    """Whether the decimal mark changes its value, as it does for 1,234."""
    point, comma = number(cell, "point"), number(cell, "comma")
    return point is not None and comma is not None and point != comma


def marks_shown(cells: Iterable[Any]) -> list[str]:
    """For each cell that can be read in only one way, its decimal mark."""
    marks = []
    for cell in cells:
        if isinstance(cell, str):
            fitting = [mark for mark, pattern in _PATTERNS.items() if pattern.fullmatch(cell)]
            marks += fitting if len(fitting) == 1 else []
    return marks
