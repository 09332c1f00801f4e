"""Putting prose, images and tables into a notebook's output."""

import base64
import inspect
from collections.abc import Iterable, Sequence
from html import escape

from IPython.display import display

_CELL_STYLE = "padding:0.25em 0.6em;vertical-align:top;text-align:{}"
_TINTS = {
    "rounding": "rgba(86,180,233,0.18)",
    "sampling": "rgba(86,180,233,0.18)",
    "calibrated": "rgba(150,150,150,0.18)",
    "unchecked": "rgba(150,150,150,0.18)",
    "differs": "rgba(230,159,0,0.30)",
    "failed": "rgba(213,94,0,0.45)",
}


def say(markdown: str) -> None:
    """Show prose. Pass an f-string, so that the numbers in it are the computed ones."""
    text = inspect.cleandoc(markdown)
    display({"text/markdown": text, "text/plain": text}, raw=True)


def show_image(png: bytes, alt: str, *, width_px: int) -> None:
    bundle = {"image/png": base64.b64encode(png).decode("ascii"), "text/plain": alt}
    display(bundle, metadata={"image/png": {"alt": alt, "width": width_px}}, raw=True)


def cell(text: str, *small_print: str, tint: str = "", align: str = "right") -> str:
    """One table cell, with lines of small print beneath its text."""
    style = _CELL_STYLE.format(align)
    style += f";background-color:{_TINTS[tint]}" if tint in _TINTS else ""
    below = "".join(f"<br><small>{escape(line)}</small>" for line in small_print)
    return f'<td style="{style}">{escape(text)}{below}</td>'


def show_grid(
    header: Sequence[str], rows: Iterable[Sequence[str]], *, summary: str, left: int
) -> None:
    """Show rows of :func:`cell`. The first ``left`` headings are aligned to the left."""
    head = "".join(
        f'<th style="{_CELL_STYLE.format("left" if place < left else "right")}">{escape(name)}</th>'
        for place, name in enumerate(header)
    )
    body = "\n".join(f"<tr>{''.join(row)}</tr>" for row in rows)
    html = (
        '<div class="yieldbook-table" style="overflow-x:auto"><table style="table-layout:auto">\n'
        f"<thead><tr>{head}</tr></thead>\n<tbody>\n{body}\n</tbody></table></div>"
    )
    display({"text/html": html, "text/plain": summary}, raw=True)
