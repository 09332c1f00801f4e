"""Find the table in a file: its sheet, its header, and the column for each role."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from yieldbook import InputError
from yieldbook._text import listed, named, quoted, shown
from yieldbook.reading import _sources
from yieldbook.reading._grid import Grid, tidy
from yieldbook.reading._headers import role_of, words
from yieldbook.reading._numbers import is_missing, is_number
from yieldbook.reading._options import Options, Source, check_options, several
from yieldbook.reading._table import Table

_ROWS_SEARCHED = 200
_UNIT = re.compile(
    r"[(\[].*[)\]]|(1000 ?)?(t|mt|kg|g|lb|tonnes|tons|toneladas|cm|mm|m|in|years?|yr|años|days"
    r"|d[ií]as|hours|fish|n|-)|\D+/\D+",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Wanted:
    """The roles that a reader can use. Of each tuple in ``needs``, one must have a column."""

    roles: tuple[str, ...]
    needs: tuple[tuple[str, ...], ...]


def find_table(source: Source, wanted: Wanted, options: Options) -> Table:
    """The one table in the source that has the columns that are needed."""
    check_options(options)
    if unknown := set(options.get("columns") or ()) - set(wanted.roles):
        raise InputError(
            f"--column: there is no role {listed(map(quoted, sorted(unknown)))} here. "
            f"Write ROLE=HEADER, where the roles are {listed(wanted.roles, 12)}."
        )
    grids = _sources.grids(source, options)
    tables = [_table(grid, wanted, options) for grid in grids if (grid.cells != "").any()]
    if not tables:
        raise InputError(f"{grids[0].name if grids else 'The workbook'} is empty.")
    fitting = [table for table in tables if not _lacking(table, wanted)]
    if len(fitting) > 1:
        names = listed(table.name for table in fitting)
        raise InputError(f"Several sheets would do: {names}. Choose one with --sheet NAME.")
    if not fitting:
        raise _not_found(min(tables, key=lambda table: len(_lacking(table, wanted))), wanted)
    return fitting[0]


def columns_headed(headers: Sequence[Any], name: Any) -> list[int]:
    """The columns with this header: exactly, or else regardless of case and punctuation."""
    exact = [place for place, header in enumerate(headers) if shown(header) == shown(tidy(name))]
    loose = words(name)
    return exact or [place for place, header in enumerate(headers) if loose == words(header) != []]


def named_columns(table: Table, role: str) -> list[int] | None:
    """The columns that the user named for a role, by header or by number; None if none were."""
    names = (table.options.get("columns") or {}).get(role)
    if names is None:
        return None
    return [_named_column(table, role, name) for name in several(names) if name != ""]


def _named_column(table: Table, role: str, name: Any) -> int:
    found = columns_headed(table.headers, name)
    if not found and str(name).isdecimal() and 1 <= int(name) <= len(table.headers):
        return int(name) - 1
    if not found:
        raise InputError(f"{table.name} has no column {quoted(name)}. {headers_found(table)}")
    if found[1:]:
        raise InputError(
            f"{table.name}: {named('column', [place + 1 for place in found])} are both headed "
            f"{quoted(name)}. Give the number, as in --column {role}={found[0] + 1}."
        )
    return found[0]


def candidates(table: Table, role: str, wanted: Wanted) -> list[int]:
    """The columns that could best play a role."""
    if (chosen := named_columns(table, role)) is not None:
        return chosen
    taken = {column for other in wanted.roles for column in named_columns(table, other) or ()}
    ranks = {
        column: found[1]
        for column, header in enumerate(table.headers)
        if (found := role_of(header, wanted.roles)) and found[0] == role and column not in taken
    }
    if role in ("index", "count"):
        ranks = {column: rank for column, rank in ranks.items() if not _is_serial(table, column)}
    top = table.cells[:_ROWS_SEARCHED]
    filled = [column for column in ranks if any(map(is_number, top[:, column]))] or list(ranks)
    best = [column for column in filled if ranks[column] == min(map(ranks.__getitem__, filled))]
    if role not in ("year", "sample") and (others := [c for c in filled if c not in best]):
        table.notes.append(f"For {role}, {listed(map(table.title, others))} went unused.")
    return best


def assign(table: Table, wanted: Wanted, *roles: str) -> None:
    """Give each of these roles its column, if it has one."""
    for role in roles:
        found = candidates(table, role, wanted)
        if found[1:]:
            raise InputError(
                f"{table.name}, row {table.header_row}: {listed(map(table.title, found))} could "
                f"each be the {role}. Choose one with --column {role}=HEADER, or by its number "
                f"({listed(column + 1 for column in found)})."
            )
        if found and found[0] in table.roles.values():
            raise InputError(f"--column gives {table.title(found[0])} two roles. Give it one.")
        if found:
            table.roles[role] = found[0]


def headers_found(table: Table) -> str:
    headers = listed((quoted(header) for header in table.headers if header != ""), 12)
    return f"Its headers, in row {table.header_row}, are {headers}."


def _is_serial(table: Table, column: int) -> bool:
    """Whether a column headed "index" or "number" only numbers the rows."""
    cells = [shown(cell) for cell in table.cells[:_ROWS_SEARCHED, column] if is_number(cell)]
    serials = sorted(int(cell) for cell in cells if cell.isdecimal())
    if len(serials) < max(len(cells), 5) or serials != [*range(serials[0], serials[-1] + 1)[:999]]:
        return False
    table.notes.append(f"The {table.title(column)} only numbers the rows, so it went unused.")
    return True


def _table(grid: Grid, wanted: Wanted, options: Options) -> Table:
    rows = np.flatnonzero((grid.cells != "").any(axis=1))
    place = _header_place(grid.cells[rows[:_ROWS_SEARCHED]], wanted, options)
    header, numbers = grid.cells[rows[place]], rows + grid.first_row
    table = Table(
        name=grid.name,
        headers=[" ".join(cell.split()) if isinstance(cell, str) else cell for cell in header],
        header_row=int(numbers[place]),
        cells=grid.cells[rows[place + 1 :]],
        rows=numbers[place + 1 :],
        delimiter=grid.delimiter,
        options=options,
        notes=list(grid.notes),
    )
    if place:
        title = quoted(next(cell for cell in grid.cells[rows[0]] if cell != ""))
        table.notes.append(f"Skipped {named('row', numbers[:place])}, above the header: {title}.")
    _skip_units(table)
    return table


def _header_place(top: Any, wanted: Wanted, options: Options) -> int:
    """The row that names the most roles; of equals, the last before the numbers start."""
    best, columns, has_data = 0, dict[str, int](), False
    for place, row in enumerate(top):
        found = _roles_in(row, wanted, options)
        if len(found) > len(columns) or (len(found) == len(columns) > 0 and not has_data):
            if not (columns and _is_units(row) and len(found) == len(columns) > 1):
                best, columns, has_data = place, found, False
        elif any(is_number(row[column]) for column in columns.values()):
            has_data = True
            if all(set(need) & set(columns) for need in wanted.needs):
                break
    return best if columns else int(np.argmax((top != "").sum(axis=1)))


def _roles_in(row: Any, wanted: Wanted, options: Options) -> dict[str, int]:
    given = options.get("columns") or {}
    roles = (role_of(cell, wanted.roles) for cell in row)
    found = {role[0]: column for column, role in enumerate(roles) if role}
    for role, names in given.items():
        for name in several(names):
            if name and not str(name).isdecimal() and (columns := columns_headed(row, name)):
                found[role] = columns[0]
    return found


def _is_units(row: Any) -> bool:
    return all(cell == "" or _UNIT.fullmatch(str(cell)[:100]) for cell in row)


def _skip_units(table: Table) -> None:
    if table.rows.size and _is_units(table.cells[0]) and not all(map(is_missing, table.cells[0])):
        table.notes.append(f"Skipped row {table.rows[0]}, which gives units.")
        table.keep(table.rows != table.rows[0])


def _lacking(table: Table, wanted: Wanted) -> list[tuple[str, ...]]:
    given = table.options.get("columns") or {}
    found = set(_roles_in(table.headers, wanted, table.options))
    found |= {role for role, name in given.items() if str(name).isdecimal()}
    found -= {role for role, name in given.items() if name == ""}
    return [need for need in wanted.needs if not found & set(need)]


def _not_found(table: Table, wanted: Wanted) -> InputError:
    for role in wanted.roles:
        named_columns(table, role)  # a misspelt header is the likelier cause
    return no_column(table, _lacking(table, wanted)[0])


def no_column(table: Table, need: Sequence[str]) -> InputError:
    problem = f"{table.name} has no column for the {' or '.join(need)}."
    if all(is_number(header) or header == "" for header in table.headers):
        return InputError(f"{problem} It seems to have no header row: add one.")
    return InputError(f"{problem} {headers_found(table)} Name one with --column {need[0]}=HEADER.")
