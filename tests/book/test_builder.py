"""Building a book for another project: the tiny paper of docs/adding-a-paper.md, and no other."""

import shutil
import subprocess
import sys

import pytest

from book import documents, markup, reference
from book.__main__ import build
from book.run import read_run
from tests.book.reading import article, broken_links, rows, text
from tests.test_reproduce import NAME, add_paper, edit, run
from yieldbook import InputError

pytestmark = pytest.mark.xdist_group("builder")

GUIDE = f"""# A new page

See [the notebook](../notebooks/05_{NAME}.ipynb), [a script](../tools/año.py#L1),
[the tools](../tools/), [the notes](../tools/notes.md#later)
and [the data](../data/{NAME}/table_01.csv).
"""


@pytest.fixture(scope="module")
def ran(root, tmp_path_factory):
    project = tmp_path_factory.mktemp("quinto artículo")
    add_paper(root, project, change=("claims.csv", ",no,", ",yes,"))
    edit(project / f"data/{NAME}/claims.csv", "total catch (t)", "<b>catch</b> | $5 or $6 *")
    files = {"docs/new.md": GUIDE, "tools/año.py": "pass", "tools/notes.md": "# Notes\n## Later"}
    for name, content in files.items():
        (project / name).parent.mkdir(exist_ok=True)
        (project / name).write_text(content, encoding="utf-8")
    assert run(project).returncode == 0
    return project


@pytest.fixture
def project(ran, tmp_path):
    return shutil.copytree(ran, tmp_path / "copy", ignore=shutil.ignore_patterns("book"))


@pytest.fixture(scope="module")
def small_site(root, ran):
    command = [sys.executable, "-m", "book", ran]
    result = subprocess.run(command, cwd=root, capture_output=True, encoding="utf-8")
    assert result.returncode == 0, result.stderr
    return ran / "build" / "book"


def test_a_new_paper_needs_only_a_notebook_and_a_data_folder(small_site):
    chapter = article(small_site / f"notebooks/05_{NAME}.html")
    assert text(chapter.h1).startswith("A very small fishery")
    assert chapter.img["alt"] == "The catch falls."
    exhibits = rows(article(small_site / "scorecard.html").select_one(".exhibits"))
    assert [row[0] for row in exhibits] == ["Table 1", "Figure 1"]
    assert len(article(small_site / "gallery.html").select("img")) == 1


def test_an_erratum_keeps_its_text_as_text_and_says_that_the_advice_changes(small_site):
    (entry,) = article(small_site / "errata.html").select(".erratum")
    assert rows(entry) == [["Abstract: <b>catch</b> | $5 or $6 *", "230", "220"]]
    assert text(entry).startswith("Changes the advice")


def test_a_new_page_is_found_and_its_links_to_the_project_work(small_site):
    page = small_site / "docs/new.html"
    links = {text(link): link["href"] for link in article(page).select("p a")}
    assert list(links) == ["the notebook", "a script", "the notes", "the data"]
    assert links["the notebook"] == f"../notebooks/05_{NAME}.html"
    assert links["a script"].endswith(".py")
    assert "the tools" in text(article(page))
    assert broken_links(small_site) == []


@pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")  # among Sphinx's extensions
def test_a_broken_link_fails_the_build_and_spares_the_last_book(project, monkeypatch, capsys):
    monkeypatch.setattr(
        reference, "public_modules", lambda package: [package]
    )  # for a quicker build
    edit(project / "docs/new.md", "notes.md", "gone.md")
    (project / "build/book").mkdir()
    (project / "build/book/index.html").write_bytes(b"the last book")
    with pytest.raises(InputError, match="Sphinx found"):
        build(project)
    (warning,) = capsys.readouterr().err.splitlines()
    assert "gone" in warning
    assert (project / "build/book/index.html").read_bytes() == b"the last book"


@pytest.mark.parametrize(
    ("file", "old", "new", "cause"),
    [
        ("build/claims.csv", "The cause", "FAILED: the cause", "The last run failed"),
        (f"data/{NAME}/claims.csv", ",230,", ",240,", "its claims have changed"),
    ],
)
def test_a_failed_or_stale_run_is_refused(project, file, old, new, cause):
    edit(project / file, old, new)
    with pytest.raises(InputError, match=cause):
        read_run(project)


def test_a_partial_or_missing_run_is_refused(root, project):
    add_paper(root, project, "another")
    with pytest.raises(InputError, match="left out another"):
        read_run(project)
    shutil.rmtree(project / "build")
    with pytest.raises(InputError, match="no finished run"):
        read_run(project)


def test_no_file_from_outside_the_project_is_copied_in(project):
    (project.parent / "private.txt").write_bytes(b"private")
    pages = {"docs/new.md": "[it](../../private.txt)"}
    assert documents.with_linked_files(project, pages) == pages


def test_code_that_holds_a_fence_stays_inside_its_own():
    assert markup.fenced("python", "'```'") == "````python\n'```'\n````"
