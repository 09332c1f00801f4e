"""The ``yieldbook`` command. Each subcommand imports its machinery only when it runs."""

import argparse
import io
import os
import signal
import sys
from collections.abc import Sequence

from yieldbook import InputError
from yieldbook.cli import _fit, _init, _report, _reproduce

__all__ = ["main"]

_COMMANDS = (_reproduce, _fit, _report, _init)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command. The exit code is 1 for a failed check and 2 for unusable input."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # an old code page has no ∞
    options = _parser().parse_args(arguments)
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)  # tidy up when killed
    try:
        code = int(options.run(options))
        sys.stdout.flush()
        return code
    except BrokenPipeError:  # the reader has seen enough, as with "| head"
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except (InputError, OSError) as error:
        print(f"yieldbook: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("\nyieldbook: interrupted before the work was complete.", file=sys.stderr)
        return 130
    finally:
        signal.signal(signal.SIGTERM, previous)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="yieldbook",
        description="Classic fish stock assessments, recomputed and checked number by number.",
        allow_abbrev=False,
    )
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for command in _COMMANDS:
        command.register(commands)
    return parser
