"""A path, with the options that decide between two readings of its file."""

from __future__ import annotations

import os
from dataclasses import KW_ONLY, dataclass

from kmexact.core.errors import InputError, quoted
from kmexact.core.files import PathLike


@dataclass(frozen=True)
class File:
    """A path that says how to read its file. It goes wherever a path does.

    `header` and `index` say whether the first row is a header, and the first column an index.
    `column` is a heading, and `sheet` a worksheet's name; either may be a position from 1.
    `decimal` is "point" or "comma". What is left out is worked out from the file.

    >>> import kmexact as km
    >>> km.File("errors.csv", header=True, column="solver A")
    File('errors.csv', header=True, column='solver A')
    """

    path: PathLike
    _: KW_ONLY
    header: bool | None = None
    index: bool | None = None
    column: str | int | None = None
    sheet: str | int | None = None
    decimal: str | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.path, str | os.PathLike):
            raise InputError(f"a {type(self.path).__name__} is no path; pass it without File")
        if self.decimal not in (None, "point", "comma", ".", ","):
            raise InputError(f"{quoted(str(self.decimal))} is no decimal mark; give point or comma")

    def __fspath__(self) -> str:
        return os.fspath(self.path)

    def __repr__(self) -> str:
        options = (f", {k}={x!r}" for k, x in vars(self).items() if k != "path" and x is not None)
        return f"File({os.fspath(self)!r}{''.join(options)})"

    @property
    def mark(self) -> str:
        """The decimal mark, or nothing if it is not declared."""
        return {"point": ".", "comma": ","}.get(self.decimal or "", self.decimal or "")

    def option(self, name: str, value: object) -> str:
        """How a message tells the user to set an option."""
        return f"km.File(path, {name}={value!r})"
