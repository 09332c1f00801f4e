"""The reference: a page for each public module, and one for the commands."""

import argparse
import importlib
import pkgutil
from collections.abc import Iterator
from types import ModuleType

import yieldbook
from book import markup
from yieldbook import cli


def pages() -> dict[str, str]:
    modules = {f"reference/{module.__name__}.md": module for module in _public(yieldbook)}
    rows = [
        [f"[`{module.__name__}`]({page})", (module.__doc__ or "").partition("\n\n")[0]]
        for page, module in modules.items()
    ]
    index = markup.blocks(
        "# The library",
        "The notebooks call these modules, and so can you. Each entry links to its source.",
        markup.box("modules", markup.table(["Module", "For"], rows, align="ll")),
        markup.toctree(modules),
    )
    described = {page: _module_page(module.__name__) for page, module in modules.items()}
    return described | {"library.md": index, "commands.md": _commands_page()}


def _public(module: ModuleType) -> Iterator[ModuleType]:
    if hasattr(module, "__all__"):
        yield module
    for child in pkgutil.iter_modules(getattr(module, "__path__", [])):
        if not child.name.startswith("_"):
            yield from _public(importlib.import_module(f"{module.__name__}.{child.name}"))


def _module_page(name: str) -> str:
    title = markup.plain(name.removeprefix("yieldbook."))
    return markup.blocks(f"# {title}", markup.fenced("{eval-rst}", f".. automodule:: {name}"))


def _commands_page() -> str:
    commands = argparse.ArgumentParser(prog="yieldbook").add_subparsers()
    for command in cli._COMMANDS:
        command.register(commands)
    sections = [section for parser in commands.choices.values() for section in _help(parser)]
    return markup.blocks("# The commands", "This is what `--help` prints for each.", *sections)


def _help(parser: argparse.ArgumentParser) -> Iterator[str]:
    parser.formatter_class = lambda prog: argparse.HelpFormatter(prog, width=84)
    yield markup.blocks(f"## {parser.prog}", markup.fenced("text", parser.format_help()))
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for child in action.choices.values():
                yield from _help(child)
