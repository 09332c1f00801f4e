"""Pairs of measurements: age with length, and stock with recruits."""

from typing import Unpack

import numpy as np
import pandas as pd

from yieldbook import InputError
from yieldbook.reading import _rows, _values
from yieldbook.reading._columns import Wanted, assign, named_columns, no_column
from yieldbook.reading._grid import MOST_ROWS
from yieldbook.reading._headers import words
from yieldbook.reading._layout import find_table
from yieldbook.reading._options import Options, Source
from yieldbook.reading._results import Reading
from yieldbook.reading._table import Table

_AGES = Wanted(("age", "length", "count"), (("age",), ("length",)))
_RECRUITS = Wanted(("stock", "recruits", "year"), (("stock",), ("recruits",)))
_FEWEST_FISH, _FEWEST_PAIRS = 5, 4
_NOT_YEARS = {"month", "months", "meses", "weeks", "semanas", "day", "days", "dias"}
_MEANS = {"mean", "average", "avg", "media", "promedio"}


def read_ages(source: Source, **options: Unpack[Options]) -> Reading:
    """Read ``age`` and ``length``, a row for each fish. A row with a ``count`` is repeated."""
    table = _table(source, _AGES, options)
    are_means = _MEANS & set(words(table.headers[table.roles["length"]]))
    if are_means and not named_columns(table, "count"):
        table.roles.pop("count", None)
        table.notes.append("Each mean length counts once, however many fish it stands for.")
    _rows.sift(table, table.roles["age"], [table.roles["length"]])
    frame = _complete_pairs(table, "age", "length", positive="length")
    if len(frame):
        _rows.warn_of_strays(table, frame["length"].to_numpy())
    if "count" in table.roles:
        frame = frame.loc[frame.index.repeat(_whole_counts(table))]
    table.require(len(frame), _FEWEST_FISH, "fish", table.roles.values())
    table.require(frame["age"].nunique(), 3, "different ages", [table.roles["age"]])
    if _NOT_YEARS & set(words(table.headers[table.roles["age"]])):
        table.warnings.append("The ages seem not to be in years. K and t0 will be in their unit.")
    _rows.warn_of_pooling(table)
    return Reading(frame=frame.sort_values(["age", "length"], ignore_index=True), **table.account())


def read_recruits(source: Source, **options: Unpack[Options]) -> Reading:
    """Read ``stock`` and the ``recruits`` that it spawned, and the ``year`` if there is one.

    The two must be in the same row: no lag is applied.
    """
    table = _table(source, _RECRUITS, options)
    _rows.sift(table, table.roles.get("year", table.roles["stock"]), table.roles.values())
    frame = _complete_pairs(table, "stock", "recruits")
    table.require(len(frame), _FEWEST_PAIRS, "pairs", table.roles.values())
    if (column := table.roles.get("year")) is not None:
        years = _values.years(table, column)
        table.refuse(np.isnan(years), column, "the year is missing. Fill it in.")
        _rows.refuse_repeated_years(table, column, years)
        frame.insert(0, "year", years.astype(int))
    table.notes.append("Each row's recruits are taken to come from that row's stock, with no lag.")
    _rows.warn_of_pooling(table)
    return Reading(frame=frame.sort_values(list(frame), ignore_index=True), **table.account())


def _table(source: Source, wanted: Wanted, options: Options) -> Table:
    table = find_table(source, wanted, options)
    assign(table, wanted, *wanted.roles)
    for need in wanted.needs:
        if need[0] not in table.roles:
            raise no_column(table, need)
    return table


def _complete_pairs(table: Table, *roles: str, positive: str = "") -> pd.DataFrame:
    frame = pd.DataFrame(
        {
            role: _values.amounts(table, table.roles[role], positive=role == positive)
            for role in roles
        }
    )
    incomplete = frame.isna().any(axis=1).to_numpy()
    table.leave_out(incomplete, f"the {' or the '.join(roles)} value is missing")
    return frame[~incomplete].reset_index(drop=True)


def _whole_counts(table: Table) -> np.ndarray:
    column = table.roles["count"]
    counts = _values.amounts(table, column)
    remedy = "If this column does not count fish, give --column count= with nothing after it."
    table.refuse(counts % 1 != 0, column, f"{{}} is not a whole number of fish. {remedy}")
    if counts.sum() > MOST_ROWS:
        raise InputError(f"{table.name} counts over the limit of {MOST_ROWS:,} fish. {remedy}")
    table.warnings.append(
        f"Each row stands for as many fish as {table.title(column)} says. {remedy}"
    )
    return counts.astype(int)
