"""A Sphinx extension that gives each function the signature written in its source.

autodoc would spell out aliases such as ``ArrayLike``, which run to several lines each.
"""

import ast
import inspect
import textwrap
from typing import Any

from sphinx.application import Sphinx


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("autodoc-process-signature", _as_written)
    return {"parallel_read_safe": True}


def _as_written(_app: Sphinx, _kind: str, _name: str, item: Any, *_: Any) -> tuple[str, str] | None:
    if not inspect.isfunction(item):
        return None
    (definition,) = ast.parse(textwrap.dedent(inspect.getsource(item))).body
    if not isinstance(definition, ast.FunctionDef):
        return None
    arguments = definition.args
    arguments.args = [argument for argument in arguments.args if argument.arg != "self"]
    result = ast.unparse(definition.returns) if definition.returns else ""
    return f"({ast.unparse(arguments)})", result
