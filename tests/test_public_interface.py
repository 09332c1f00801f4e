"""The names, arguments and flags that users' programs may rely on."""

import dataclasses
import inspect
import typing
from pathlib import Path

import yieldbook
from book.reference import commands, public_modules
from yieldbook import cli

PROMISED = Path(__file__).with_name("public_interface.txt")


def arguments(function):
    """The signature without its types. A default shows if it is a plain value."""

    def bare(parameter):
        plain = isinstance(parameter.default, int | float | str | tuple | None)
        default = parameter.default if plain or parameter.default is parameter.empty else ...
        return parameter.replace(annotation=parameter.empty, default=default)

    parameters = inspect.signature(function).parameters.values()
    kept = [bare(p) for p in parameters if p.name != "self" and not p.name.startswith("_")]
    return str(inspect.Signature(kept)).replace("Ellipsis", "...")


def describe(name, item):
    if inspect.isfunction(item):
        yield name + arguments(item)
    elif typing.is_typeddict(item):
        yield f"{name}[{', '.join(item.__annotations__)}]"
    elif inspect.isclass(item) and not issubclass(item, Exception):
        yield name + arguments(item)
        fields = (
            [f.name for f in dataclasses.fields(item)] if dataclasses.is_dataclass(item) else []
        )
        for member, value in vars(item).items():
            if not member.startswith("_") and member not in fields:
                yield from describe(f"{name}.{member}", value)
    else:
        yield name


def flags(parser):
    options = [flag for action in parser._actions for flag in action.option_strings]
    return " ".join([parser.prog, *sorted(set(options) - {"-h", "--help"})])


def interface():
    for module in public_modules(yieldbook):
        for name in sorted(module.__all__):
            yield from describe(f"{module.__name__}.{name}", getattr(module, name))
    parser = cli._parser()
    yield from map(flags, [parser, *commands(parser)])


def test_the_interface_is_the_promised_one():
    promised = PROMISED.read_text(encoding="utf-8").splitlines()
    assert list(interface()) == promised, "Only additions are allowed: see docs/contributing.md"
