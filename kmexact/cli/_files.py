"""The flags that decide between two readings of a user's file."""

from collections.abc import Callable
from functools import partial, wraps
from typing import Annotated, Any, TypeAlias, TypeVar

import typer

from kmexact.cli._options import with_flags
from kmexact.core.errors import InputError
from kmexact.reading.file import File

T = TypeVar("T")
Flagged: TypeAlias = Callable[[str | None], File | None]
"""Gives a path the flags of the command line."""


def _flag(kind: Any, name: str, text: str, metavar: str | None = None) -> tuple[Any, None]:
    panel = "If the file has two readings"
    flag = typer.Option(name, metavar=metavar, help=text, rich_help_panel=panel)
    return Annotated[kind | None, flag], None


_FLAGS = {
    "header": _flag(bool, "--header/--no-header", "The first row is a header, or data."),
    "index": _flag(bool, "--index/--no-index", "The first column is an index, or data."),
    "column": _flag(str, "--column", "The one column to read, by heading or from 1.", "NAME"),
    "sheet": _flag(str, "--sheet", "The worksheet, by name or from 1.", "NAME"),
    "decimal": _flag(str, "--decimal", "The decimal mark: point or comma.", "MARK"),
}


class _ShellFile(File):
    def option(self, name: str, value: object) -> str:
        if isinstance(value, bool):
            return f"--{name}" if value else f"--no-{name}"
        return f"--{name} {value}"


def reads_files(function: Callable[..., T]) -> Callable[..., T]:
    """The command with these flags in place of its parameter `flagged`."""

    @wraps(function)
    def command(**arguments: Any) -> T:
        flags = {name: arguments.pop(name) for name in _FLAGS}
        return function(flagged=partial(_flagged, flags), **arguments)

    return with_flags(command, _FLAGS, instead_of="flagged")


def _flagged(flags: dict[str, Any], path: str | None) -> File | None:
    if path is not None:
        return _ShellFile(path, **flags)
    if given := [name for name, value in flags.items() if value is not None]:
        raise InputError(f"--{given[0]} says how to read a file; name one, or leave it out")
    return None
