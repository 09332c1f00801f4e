"""A Sphinx extension that keeps the reference as short as the source that it describes."""

import ast
import inspect
import textwrap
from typing import Any

from sphinx.application import Sphinx


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("autodoc-process-signature", _as_written)
    app.connect("autodoc-skip-member", _skip_field)
    return {"parallel_read_safe": True}


def _as_written(
    _app: Sphinx, _kind: str, _name: str, item: Any, _options: Any, signature: str | None, _: Any
) -> tuple[str, str] | None:
    """autodoc would spell out aliases such as ``ArrayLike``, which run to several lines each."""
    if not inspect.isfunction(item):
        return (signature.replace("<factory>", "..."), "") if signature else None
    (definition,) = ast.parse(textwrap.dedent(inspect.getsource(item))).body
    assert isinstance(definition, ast.FunctionDef)
    arguments = definition.args
    arguments.args = [entry for entry in arguments.args if entry.arg not in ("self", "cls")]
    result = ast.unparse(definition.returns) if definition.returns else ""
    return f"({ast.unparse(arguments)})", result


def _skip_field(app: Sphinx, _kind: str, _name: str, item: Any, *_: Any) -> bool | None:
    """A class's fields are in its signature already, and its docstring describes them."""
    in_class = bool(app.env.current_document.autodoc_class)
    has_code = inspect.isroutine(item) or inspect.isdatadescriptor(item)
    return True if in_class and not has_code else None
