"""The entry point: find the command, load it alone, and turn errors into exit statuses."""

from __future__ import annotations

import gc
import os
import signal
import sys
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module
from typing import TextIO

from kmexact.core.errors import KmexactError, UndecidedError

COMMANDS = {
    "Evaluate": ("poly", "exact", "value", "formula", "reference"),
    "Prove": ("verify", "recheck", "check", "recurrence"),
    "Analyse": ("optimal", "profile", "steps", "bounds", "expansion", "inexact", "varying"),
    "Tight bounds": ("plan", "mann", "extremal", "tables", "sweep"),
    "Explore": ("seq", "lookup", "guess", "plot"),
}
"""Each is a module of this package with a function `command`."""

_UNFORESEEN = 70  # EX_SOFTWARE. Python's own status for a crash is 1, which here means "refuted".


def main(arguments: Sequence[str]) -> int:
    """Run one command line and return its exit status."""
    try:
        from kmexact.cli import _app, _output, _progress

        with _progress.on_terminal(), _output.notes_shown():
            status = _app.invoke(_commands_for(arguments), list(arguments))
        sys.stdout.flush()
    except KmexactError as error:
        return _fail(str(error), 3 if isinstance(error, UndecidedError) else 2)
    except MemoryError:
        return _fail("out of memory; ask for a smaller size", 2)
    except BrokenPipeError:
        _discard(sys.stdout)
        return 0
    except OSError as error:
        _discard(sys.stdout)
        return _fail(f"{error}; check the path and the free space", 2)
    except KeyboardInterrupt:
        return 128 + signal.SIGINT
    except BaseException as error:
        if isinstance(error, SystemExit) and isinstance(error.code, int) and error.code > 1:
            raise
        return _unforeseen(error)
    return status


def _fail(message: str, status: int) -> int:
    """Say it in one line. The status stands even if that line cannot be written."""
    try:
        print("kmexact:", *message.splitlines(), file=sys.stderr, flush=True)
    except OSError:
        _discard(sys.stderr)
    return status


def _unforeseen(error: BaseException) -> int:
    import traceback

    if os.environ.get("KMEXACT_TRACEBACK"):
        with suppress(OSError):
            traceback.print_exception(error)
    cause = traceback.format_exception_only(error)[-1].strip()[:200]
    way_out = "this is no verdict: set KMEXACT_TRACEBACK=1 to see where, and report it"
    return _fail(f"unforeseen {cause}; {way_out}", _UNFORESEEN)


def _commands_for(arguments: Sequence[str]) -> list[tuple[str, str, object]]:
    """(group, name, function) of the command named, or of all where none is."""
    every = [(group, name) for group, names in COMMANDS.items() for name in names]
    named = [entry for entry in every if entry[1] in arguments[:1]]
    return [
        (group, name, import_module(f"kmexact.cli.{name}").command)
        for group, name in named or every
    ]


def _discard(stream: TextIO) -> None:
    """Keep Python from failing again when it flushes the stream at exit."""
    with suppress(OSError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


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
