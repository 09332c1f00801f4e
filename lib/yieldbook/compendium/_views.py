"""How judged claims look in a notebook, and in a table's CSV file."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

import pandas as pd

from yieldbook.compendium._declarations import VERDICTS, Declarations
from yieldbook.compendium._display import cell, say, show_grid
from yieldbook.compendium._printed import like_print
from yieldbook.compendium._ranges import Computed
from yieldbook.compendium._tables import PrintedTable
from yieldbook.compendium._verdicts import Judgement

MEANINGS = {
    "exact": "rounds to the printed digits",
    "rounding": "inside what the rounding of the printed inputs allows",
    "sampling": "inside the range of repeats of the paper's own simulation",
    "calibrated": "used to infer a missing input, so no evidence either way",
    "differs": "does not come back",
    "unchecked": "needs data that the paper does not print",
}
_MOST_LISTED = 4


def show_table(table: PrintedTable, judged: Mapping[str, Judgement]) -> None:
    """Inputs as printed; a derived cell has our value, then the paper's and the verdict."""
    rows = [
        [
            _claim_cell(judged[key])
            if (key := f"{table.id}.{row}.{column}") in judged
            else cell(text, align="left" if column in table.keys else "right")
            for column, text in cells.items()
        ]
        for row, cells in table.rows.items()
    ]
    header = [table.label(column) for column in table.columns]
    left = sum(column in table.keys for column in table.columns)
    show_grid(header, rows, summary=_tally(list(judged.values())), left=left)


def table_csv(table: PrintedTable, judged: Mapping[str, Judgement]) -> str:
    """Our table. Each column with claims is followed by the printed values and the verdicts."""
    columns: dict[str, list[str]] = {}
    for column in table.columns:
        printed = [cells[column] for cells in table.rows.values()]
        claims = [judged.get(f"{table.id}.{row}.{column}") for row in table.rows]
        pairs = zip(claims, printed, strict=True)
        columns[column] = [full_digits(claim.value) if claim else text for claim, text in pairs]
        if any(claims):
            columns[f"{column}_printed"] = printed
            columns[f"{column}_verdict"] = [claim.verdict if claim else "" for claim in claims]
    return pd.DataFrame(columns).to_csv(index=False, lineterminator="\n")


def full_digits(value: float | str | None) -> str:
    return f"{value:.10g}" if isinstance(value, float) else value or ""


def show_claims(judged: Sequence[Judgement]) -> None:
    rows = [
        [
            cell(item.claim.where or item.claim.id, align="left"),
            cell(item.claim.printed.text),
            cell(_ours(item), *_range(item)),
            cell(_verdict(item), tint=_tint(item)),
        ]
        for item in judged
    ]
    show_grid(["Claim", "Paper", "Ours", "Verdict"], rows, summary=_tally(judged), left=1)


def show_differences(declared: Declarations, judged: Sequence[Judgement]) -> None:
    """Claims that differ, grouped by their cause, then the slips that are not numbers."""
    causes = defaultdict(list)
    for item in judged:
        if item.verdict == "differs":
            causes[item.claim.note, item.claim.changes_advice].append(item)
    entries = [(_places(items), *cause) for cause, items in causes.items()]
    entries += [
        (slip["where"], slip["note"], slip["changes_advice"])
        for slip in declared.settings.get("slips", ())
    ]
    lines = [
        f"1. **{places}.** {note} *Changes the paper's advice: {advice}.*"
        for places, note, advice in entries
    ]
    say("\n".join(lines) or "Nothing differs.")


def show_scorecard(
    declared: Declarations, judged: Sequence[Judgement], failures: Mapping[str, str]
) -> None:
    counts = Counter(item.verdict for item in judged)
    rows = [
        [cell(name, tint=name, align="left"), cell(MEANINGS[name], align="left"), cell(str(count))]
        for name in VERDICTS
        if (count := counts[name])
    ]
    show_grid(["Verdict", "Meaning", "Claims"], rows, summary=_tally(judged), left=2)
    statuses = defaultdict(list)
    for exhibit in declared.exhibits.values():
        statuses[exhibit.status].append(exhibit.title)
    say("\n".join(f"- **{name}**: {', '.join(titles)}" for name, titles in statuses.items()))
    _show_unchecked([item for item in judged if item.verdict == "unchecked"])
    if failures:
        say("**FAILED**\n\n" + "\n".join(f"- `{key}`: {why}" for key, why in failures.items()))
    else:
        say(f"All {len(judged)} claims have the verdict that is declared for them.")


def _show_unchecked(judged: Sequence[Judgement]) -> None:
    needs = defaultdict(list)
    for item in judged:
        needs[item.claim.note].append(item)
    if needs:
        lines = [f"- {_places(items)}. {note}" for note, items in needs.items()]
        say("What we could not check:\n\n" + "\n".join(lines))


def _places(judged: Sequence[Judgement]) -> str:
    places = [
        f"{item.claim.where} (paper {item.claim.printed.text}"
        + (")" if item.result is None else f", ours {_ours(item)})")
        for item in judged
    ]
    if len(places) > _MOST_LISTED:
        places[_MOST_LISTED - 1 :] = [f"and {len(places) - _MOST_LISTED + 1} more"]
    return "; ".join(places)


def _claim_cell(item: Judgement) -> str:
    return cell(_ours(item), f"paper {item.claim.printed.text}", _verdict(item), tint=_tint(item))


def _ours(item: Judgement) -> str:
    if item.value is None:
        return "—"
    step = item.claim.printed.step
    coarse = step > 1 or item.verdict in ("rounding", "sampling", "differs")
    whole = step == 1 and isinstance(item.value, float) and item.value.is_integer()  # as a year is
    return like_print(item.value, item.claim.printed, extra_digits=int(coarse and not whole))


def _range(item: Judgement) -> list[str]:
    result = item.result
    if not isinstance(result, Computed) or item.verdict == "exact" or result.low == result.high:
        return []
    ends = (
        like_print(end, item.claim.printed, extra_digits=1) for end in (result.low, result.high)
    )
    return [" to ".join(ends)]


def _verdict(item: Judgement) -> str:
    return f"{item.verdict} (FAILED)".strip() if item.failure else item.verdict


def _tint(item: Judgement) -> str:
    return "failed" if item.failure else item.verdict


def _tally(judged: Sequence[Judgement]) -> str:
    counts = Counter(item.verdict for item in judged)
    return ", ".join(f"{counts[name]} {name}" for name in VERDICTS if counts[name]) or "No claims"
