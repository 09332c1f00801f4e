"""What the README and the docs say must be so."""

import re
import shlex
import tomllib
from pathlib import Path

import pandas as pd
import pytest

from yieldbook.cli import main
from yieldbook.compendium._declarations import read_declarations
from yieldbook.compendium._project import paper_names

ROOT = Path(__file__).resolve().parents[1]
README = (ROOT / "README.md").read_text(encoding="utf-8")
METHOD_PAGES = ["production", "growth", "lengths", "cohorts", "harvest"]


def table_under(heading):
    lines = re.search(rf"^\| {heading} \|.*?(?=\n\n)", README, flags=re.M | re.S)[0].splitlines()
    header, _, *rows = ([cell.strip() for cell in line.strip("|").split("|")] for line in lines)
    return pd.DataFrame(rows, columns=[name.lower() for name in header]).set_index(heading.lower())


def test_the_scorecard_is_the_declared_one():
    """A run passes only if every claim has its declared verdict, so this is the run's too."""
    shown = table_under("Paper").astype(int)
    names = paper_names(ROOT)
    assert list(shown.index) == [*(name.replace("_", " ").capitalize() for name in names), "Total"]
    for name, (_, row) in zip(names, shown.iterrows(), strict=False):
        claims = pd.read_csv(ROOT / "data" / name / "claims.csv", encoding="utf-8")
        exhibits = len(read_declarations(ROOT, name).exhibits)
        assert row[row > 0].to_dict() == {"exhibits": exhibits, **claims.verdict.value_counts()}
    assert shown.loc["Total"].to_dict() == shown.drop("Total").sum().to_dict()


def test_every_page_of_the_docs_is_listed():
    assert set(re.findall(r"\(docs/([\w-]+\.md)\)", README)) == {
        path.name for path in ROOT.glob("docs/*.md")
    }


def test_the_first_fit_runs_as_written(monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    assert main(shlex.split(re.search(r"^    yieldbook (fit .*)", README, flags=re.M)[1])) == 0
    assert "MSY" in capsys.readouterr().out


@pytest.mark.parametrize("page", METHOD_PAGES)
def test_the_examples_of_the_methods_run(page, capsys):
    text = (ROOT / "docs" / f"{page}.md").read_text(encoding="utf-8")
    exec("\n".join(re.findall(r"```python\n(.*?)```", text, flags=re.S)), {})
    printed = capsys.readouterr().out
    assert re.search(r"\d", printed)


def test_the_citation_names_this_version_and_every_paper():
    citation = (ROOT / "CITATION.cff").read_text(encoding="utf-8")
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    assert f"\nversion: {project['version']}\n" in citation
    for name in paper_names(ROOT):
        assert f"title: {read_declarations(ROOT, name).settings['title']}\n" in citation
