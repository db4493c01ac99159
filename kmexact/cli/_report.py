"""Give a command `--format`, `--output` and `--json`, and write what it returns accordingly."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import wraps
from glob import escape, glob
from os.path import realpath
from typing import Annotated, Any, NamedTuple, TextIO

import typer

from kmexact.cli import _options as option
from kmexact.cli._output import note, print_json
from kmexact.core.errors import InputError
from kmexact.core.files import atomic_write

FORMATS = ("text", "json", "csv", "tsv", "jsonl", "xlsx")

Format = Annotated[
    str | None,
    typer.Option(
        "--format",
        metavar="NAME",
        help=f"{', '.join(FORMATS)}. Default: as --output ends, or text.",
    ),
]


class Report(NamedTuple):
    """A result as JSON `data` and as lines of `text`. `rows` are its table, if `data` is not."""

    data: Any
    text: Iterable[object]
    rows: Iterable[dict[str, Any]] | None = None
    status: int = 0
    remark: str = ""  # for standard error

    def write(self, stream: TextIO, format: str) -> None:
        if format == "text":
            stream.writelines(f"{line!s}\n" for line in self.text)
        elif format == "json":
            print_json(self.data, stream)
        else:
            from kmexact.explore.writing import write

            whole = self.data if isinstance(self.data, list) else [self.data]
            write(whole if self.rows is None else self.rows, stream, format)


def chosen_format(
    output: str | None, format: str | None, json: bool, known: tuple[str, ...] = FORMATS
) -> str:
    """What the three flags ask for. The first of the `known` formats is the default."""
    if output is None and format is None:
        return "json" if json else known[0]
    from kmexact.explore.writing import format_for

    return format_for(output, "json" if json else format, known)


def reporting(function: Callable[..., Report]) -> Callable[..., None]:
    """The command that runs `function`. Its file is opened first, so a bad path costs no work."""

    @wraps(function)
    def command(*, format: str | None, output: str | None, json: bool, **others: Any) -> None:
        chosen = chosen_format(output, format, json)
        if others.get("certificate") == "-" and (chosen != "text" or output is not None):
            raise InputError("--certificate - is itself the output, as JSON; give it a file's name")
        for flag in "certificate", "report":
            if output and (other := others.get(flag)) and realpath(other) == realpath(output):
                raise InputError(f"--{flag} and --output name one file; give each its own")
        inputs = [others.get(name) for name in ("file", "weights", "db", "names")]
        for name in others.get("files", ()):
            inputs += [name, *glob(os.path.join(escape(name), "*.json"))]
        require_apart(output, *inputs)
        with atomic_write(output) as stream:
            report = function(**others)
            report.write(stream, chosen)
            stream.flush()
        if report.remark:
            note(report.remark)
        raise typer.Exit(report.status)

    flags = {"format": (Format, None), "output": (option.Output, None)}
    return option.with_flags(command, flags | {"json": (option.Json, False)})


def require_apart(output: str | None, *inputs: str | None) -> None:
    """Refuse to write a result over the file that it comes from."""
    if output is None or output == "-" or not os.path.isfile(output):
        return
    for source in filter(None, inputs):
        with suppress(OSError, ValueError):  # reading the input will report it
            found = os.fstat(sys.stdin.fileno()) if source == "-" else os.stat(source)
            if os.path.samestat(found, os.stat(output)):
                break
    else:
        return
    raise InputError(f"{output} is the input too; give --output another name")
