"""An executed notebook as a chapter: prose, numbered figures, and folded code and solutions."""

import base64
import json
import re
from dataclasses import dataclass, field
from typing import Any

from book import markup
from book.run import PaperRun

_CAPTION = re.compile(r"\*\*(?:(Table|Figure) (\d+)|Our figure)\.\*\*")
_Json = dict[str, Any]


@dataclass(frozen=True)
class Figure:
    """``exhibit`` is the figure's id in paper.toml, or empty for a figure of our own."""

    label: str
    exhibit: str
    caption: str
    alt: str
    png: bytes
    in_solution: bool

    @property
    def path(self) -> str:
        return f"figures/{self.label}.png"


@dataclass
class Chapter:
    """``labels`` holds those of the exhibits met so far."""

    paper: PaperRun
    title: str
    question: str
    text: str = ""
    figures: list[Figure] = field(default_factory=list)
    labels: set[str] = field(default_factory=set)

    @property
    def page(self) -> str:
        return f"notebooks/{self.paper.notebook.stem}.md"

    @property
    def short_title(self) -> str:
        return self.title.partition(":")[0]

    def heading(self, place: str) -> str:
        """Opens this paper's part of a page that covers them all."""
        return f"({self.paper.label(place)})=\n## {self.short_title}"


def convert(paper: PaperRun) -> Chapter:
    cells = json.loads(paper.notebook.read_text(encoding="utf-8"))["cells"]
    opening = "".join(cells[0]["source"]) if cells[0]["cell_type"] == "markdown" else ""
    title = re.match(r"# (.+)", opening)
    question = re.search(r"^\*\*([^*]+\?)\*\*$", opening, flags=re.MULTILINE)
    chapter = Chapter(
        paper,
        title=title[1] if title else markup.plain(paper.declared.settings["title"]),
        question=" ".join(question[1].split()) if question else "",
    )
    if title:
        cells[0]["source"] = opening[title.end() :]
    body = [_cell(chapter, cell) for cell in cells]
    heading = f"({chapter.paper.label('chapter')})=\n# {chapter.title}"
    chapter.text = markup.blocks(heading, _signposts(paper), *body)
    return chapter


def _signposts(paper: PaperRun) -> str:
    places = {"Data": "data", "Every claim": "claims", "Errata": "errata", "Figures": "gallery"}
    if (paper.declared.folder / "symbols.csv").is_file():
        places["Symbols"] = "symbols"
    return markup.box("signposts", " · ".join(paper.link(*item) for item in places.items()))


def _cell(chapter: Chapter, cell: _Json) -> str:
    tags, source = cell["metadata"].get("tags", ()), "".join(cell["source"])
    if cell["cell_type"] == "raw" or not source.strip():
        return ""
    if cell["cell_type"] == "markdown":
        return markup.folded("solution", "Solution", source) if "solution" in tags else source
    code = markup.fenced("python", source.removeprefix("# Solution\n"))
    outputs = _outputs(chapter, cell["outputs"], in_solution="solution" in tags)
    if "solution" in tags:
        return markup.folded("solution", "Solution", *outputs, code)
    if re.fullmatch(r'paper\.answer\("\w+", None\)', source):
        return code  # its output only asks again for a number
    if "hide-input" in tags:
        code = markup.folded("code", "Code", code)
    return markup.blocks(code, *outputs)


def _outputs(chapter: Chapter, outputs: list[_Json], *, in_solution: bool) -> list[str]:
    """A figure takes the output after it as its caption, if that is one."""
    parts, waiting = [], list(outputs)
    while waiting:
        output = waiting.pop(0)
        if "image/png" in output.get("data", ()):
            caption = _content(waiting[0], "text/markdown") if waiting else ""
            if (match := _CAPTION.match(caption)) and match[1] != "Table":
                waiting.pop(0)
            else:
                caption = ""
            parts.append(_figure(chapter, output, caption, in_solution))
        else:
            parts.append(_text(chapter, output))
    return parts


def _figure(chapter: Chapter, output: _Json, caption: str, in_solution: bool) -> str:
    exhibit, label = _exhibit(chapter, caption)
    label = label or chapter.paper.label(f"picture-{len(chapter.figures) + 1}")
    shown = output["metadata"].get("image/png", {})
    png = base64.b64decode(_content(output, "image/png"))
    figure = Figure(label, exhibit, caption, shown.get("alt", "A figure"), png, in_solution)
    chapter.figures.append(figure)
    size = {"width": f"{shown['width']}px"} if "width" in shown else {}
    return markup.directive(
        "figure", f"/{figure.path}", caption, name=label, alt=figure.alt, **size
    )


def _text(chapter: Chapter, output: _Json) -> str:
    if prose := _content(output, "text/markdown"):
        _, label = _exhibit(chapter, prose)
        return f"{{#{label} .table-caption}}\n{prose}" if label else prose
    if html := _content(output, "text/html"):
        return markup.directive("raw", "html", f'<div class="result-table">{html}</div>')
    printed = _content(output, "text/plain") or "".join(output.get("text", ""))
    return markup.box("printed", markup.fenced("text", printed)) if printed else ""


def _exhibit(chapter: Chapter, caption: str) -> tuple[str, str]:
    """The id and the label of the exhibit that a caption names, the first time it is shown."""
    match = _CAPTION.match(caption)
    exhibit = f"{match[1].lower()}_{int(match[2]):02d}" if match and match[1] else ""
    label = chapter.paper.label(exhibit)
    if not exhibit or label in chapter.labels:
        return "", ""
    chapter.labels.add(label)
    return exhibit, label


def _content(output: _Json, kind: str) -> str:
    return "".join(output.get("data", {}).get(kind, ""))
