"""The entry point: find the command, load it alone, and turn errors into exit statuses."""

from __future__ import annotations

import gc
import os
import signal
import sys
from collections.abc import Sequence
from importlib import import_module

from kmexact.core.errors import KmexactError, UndecidedError

COMMANDS = {
    "Evaluate": ("poly", "exact", "value", "formula", "reference"),
    "Prove": ("verify", "recheck", "check"),
    "Analyse": ("optimal", "profile", "steps", "bounds", "expansion", "inexact", "varying"),
    "Tight bounds": ("plan", "mann", "tables", "sweep"),
    "Explore": ("seq", "lookup", "guess", "plot"),
}
"""Each is a module of this package with a function `command`."""


def main(arguments: Sequence[str]) -> int:
    """Run one command line and return its exit status."""
    from kmexact.cli import _app, _output, _progress

    try:
        with _progress.on_terminal(), _output.notes_shown():
            status = _app.invoke(_commands_for(arguments), list(arguments))
        sys.stdout.flush()
    except KmexactError as error:
        print("kmexact:", *str(error).splitlines(), file=sys.stderr)
        return 3 if isinstance(error, UndecidedError) else 2
    except MemoryError:
        print("kmexact: out of memory; ask for a smaller size", file=sys.stderr)
        return 2
    except BrokenPipeError:
        _discard_output()
        return 0
    except OSError as error:
        _discard_output()
        print(f"kmexact: {error}; check the path and the free space", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 128 + signal.SIGINT
    return status


def _commands_for(arguments: Sequence[str]) -> list[tuple[str, str, object]]:
    """(group, name, function) of the command named, or of all where none is."""
    every = [(group, name) for group, names in COMMANDS.items() for name in names]
    named = [entry for entry in every if entry[1] in arguments[:1]]
    return [
        (group, name, import_module(f"kmexact.cli.{name}").command)
        for group, name in named or every
    ]


def _discard_output() -> None:
    """Keep Python from failing again when it flushes standard output at exit."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def run() -> None:
    """The `kmexact` program."""
    for name in "stdin", "stdout", "stderr":
        if (stream := getattr(sys, name)) is None:  # closed by the caller
            setattr(sys, name, open(os.devnull, "r+", encoding="utf-8"))  # noqa: SIM115
        elif name != "stdin":
            stream.reconfigure(errors="backslashreplace")
    # Start-up makes many long-lived objects and no garbage; collecting only slows it.
    gc.set_threshold(200_000)
    try:
        status = main(sys.argv[1:])
    except KeyboardInterrupt:
        status = 128 + signal.SIGINT
    gc.freeze()
    sys.exit(status)
