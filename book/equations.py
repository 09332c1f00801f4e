r"""A Sphinx extension that hands MathJax each equation as a notebook would.

Sphinx would wrap any equation that has a line break in ``split``, which forbids ``\tag``.
"""

from docutils import nodes
from sphinx.application import Sphinx


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("doctree-read", _unwrap)
    return {"parallel_read_safe": True}


def _unwrap(_app: Sphinx, page: nodes.document) -> None:
    for equation in page.findall(nodes.math_block):
        if not equation.get("nowrap"):
            equation["nowrap"] = True
            equation[:] = [nodes.Text(rf"\[{equation.astext()}\]")]
