"""The flags that give a list of steps or of errors, and the indices that go with them."""

from typing import Annotated

import typer

from kmexact.core.errors import InputError
from kmexact.core.files import PathLike

File = Annotated[
    str | None,
    typer.Option("--file", metavar="FILE", help="Read the list from FILE; - is standard input."),
]


def list_or_file(
    typed: str | None, file: PathLike | None, flag: str
) -> list[str] | PathLike | None:
    """The list that follows `flag`, or the path that follows --file."""
    from kmexact.reading.lists import split_row

    if typed is not None and file is not None:
        raise InputError(f"{flag} and --file both give the list; use one")
    return file if typed is None else split_row(typed)


def at_most_two(indices: list[str] | None) -> list[str]:
    """No index, m, or m and n."""
    if indices and len(indices) > 2:
        raise InputError(f"there are {len(indices)} indices; give m, or m and n")
    return indices or []
