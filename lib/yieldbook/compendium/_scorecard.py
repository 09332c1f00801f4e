"""The outcome of a run, as claims.csv, exhibits.csv and a few lines of text."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

import pandas as pd

from yieldbook.compendium._declarations import VERDICTS, Declarations
from yieldbook.compendium._ranges import Computed
from yieldbook.compendium._verdicts import Judgement
from yieldbook.compendium._views import full_digits

_CLAIM_COLUMNS = ["paper", "id", "where", "printed", "computed", "low", "high", "verdict", "note"]


@dataclass(frozen=True)
class Outcome:
    """One paper's run. ``faults`` are the failures that belong to no claim, by what failed."""

    declared: Declarations
    judged: Sequence[Judgement] = ()
    produced: frozenset[str] = frozenset()
    faults: dict[str, str] = field(default_factory=dict)

    @property
    def failures(self) -> dict[str, str]:
        return self.faults | {item.claim.id: item.failure for item in self.judged if item.failure}


def claims_csv(outcomes: Sequence[Outcome]) -> str:
    """Every claim. Each other failure gets a row too, so that the file cannot pass for clean."""
    rows = []
    for outcome in outcomes:
        paper = {"paper": outcome.declared.name}
        rows += [paper | {"id": k, "note": f"FAILED: {why}"} for k, why in outcome.faults.items()]
        rows += [paper | _claim_row(item) for item in outcome.judged]
    return pd.DataFrame(rows, columns=_CLAIM_COLUMNS).to_csv(index=False, lineterminator="\n")


def exhibits_csv(outcomes: Sequence[Outcome]) -> str:
    rows = [
        (outcome.declared.name, key, exhibit.status, "yes" if key in outcome.produced else "no")
        for outcome in outcomes
        for key, exhibit in outcome.declared.exhibits.items()
    ]
    frame = pd.DataFrame(rows, columns=["paper", "id", "status", "produced"])
    return frame.to_csv(index=False, lineterminator="\n")


def summary(outcomes: Sequence[Outcome]) -> str:
    groups = {outcome.declared.name: [outcome] for outcome in outcomes}
    if len(groups) > 1:
        groups["total"] = list(outcomes)
    rows = [["paper", "exhibits", *VERDICTS]]
    rows += [[name, *_counts(group)] for name, group in groups.items()]
    width = max(len(row[0]) for row in rows)
    lines = [row[0].ljust(width) + "".join(f"{text:>11}" for text in row[1:]) for row in rows]
    failures = [
        f"  {outcome.declared.name} {key}: {why}"
        for outcome in outcomes
        for key, why in outcome.failures.items()
    ]
    claims = sum(len(outcome.judged) for outcome in outcomes)
    if failures:
        return "\n".join([*lines, "", *failures, "", f"FAILED: {len(failures)} of the checks.\n"])
    return "\n".join([*lines, "", f"PASSED: all {claims} claims have their declared verdicts.\n"])


def _counts(outcomes: Sequence[Outcome]) -> list[str]:
    verdicts = Counter(item.verdict for outcome in outcomes for item in outcome.judged)
    produced = sum(len(outcome.produced) for outcome in outcomes)
    declared = sum(len(outcome.declared.exhibits) for outcome in outcomes)
    return [f"{produced}/{declared}", *(str(verdicts[name]) for name in VERDICTS)]


def _claim_row(item: Judgement) -> dict[str, str]:
    ranged = item.result if isinstance(item.result, Computed) else None
    notes = [
        f"FAILED: {item.failure}." if item.failure else "",
        item.claim.note,
        f"The range holds {100 * ranged.level:g}% of repeats." if ranged and ranged.level else "",
    ]
    return {
        "id": item.claim.id,
        "where": item.claim.where,
        "printed": item.claim.printed.text,
        "computed": full_digits(item.value),
        "low": full_digits(ranged.low if ranged else None),
        "high": full_digits(ranged.high if ranged else None),
        "verdict": item.verdict,
        "note": " ".join(filter(None, notes)),
    }
