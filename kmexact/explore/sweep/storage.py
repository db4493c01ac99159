"""A sweep's file: JSON Lines, with a header and then one record a point, in any order.

A record is appended as soon as it is known. A kill can only cut the last line short, and such a
line is dropped and its point computed again.
"""

from __future__ import annotations

import json
import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO, NamedTuple

from kmexact.core.errors import InputError, LimitError
from kmexact.core.files import PathLike, atomic_write, decode, read_text, source_name
from kmexact.core.limits import MAX_FILE_BYTES
from kmexact.core.numbers import read_digits
from kmexact.explore.grids import Grid
from kmexact.explore.sweep.locking import locked
from kmexact.explore.sweep.results import FORMAT, Key, Record, Sweep, SweepPoint, key_of
from kmexact.explore.writing import named_format
from kmexact.reading.notes import warn

KIND = "kmexact sweep"
TABLES = ("csv", "tsv", "xlsx")

_SYNC_SECONDS = 1
_MALFORMED = (ValueError, KeyError, TypeError, RecursionError)


class _Contents(NamedTuple):
    grid: Grid
    digits: int
    points: dict[Key, SweepPoint]
    text: str  # the whole lines, each ended


def load_sweep(path: PathLike) -> Sweep:
    """The points in a sweep's file, which may be unfinished or in use. The file is left as it is.

    >>> import kmexact as km, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     found = km.sweep(10, "1/2", 1, output=f"{folder}/sweep.jsonl")
    ...     km.load_sweep(f"{folder}/sweep.jsonl") == found
    True
    """
    if named_format(path) in TABLES and not _is_journal(path):
        if not os.path.exists(beside := _beside(path)):
            raise InputError(f"{os.fspath(path)} has no {beside} beside it; name a sweep's .jsonl")
        path = beside
    grid, digits, points, _ = _parse(read_text(path), source_name(path))
    return Sweep(tuple(points[key] for key in grid if key in points), digits, len(points), grid)


def journal_of(output: PathLike) -> PathLike:
    """Where the points are kept as they come: in `output`, or beside it if it is to be a table."""
    name, named = os.fspath(output), named_format(output)
    if named not in TABLES or _is_journal(output):
        if named not in (None, "jsonl"):
            warn(f"{name} is written as JSON Lines; for a table, name a new .csv, .tsv or .xlsx")
        return output
    if os.path.exists(output) and os.path.getsize(output) and not os.path.exists(_beside(output)):
        raise InputError(f"{name} exists, and no sweep is kept beside it; name another file")
    warn(f"{name} is written at the end; the points are kept as they come in {_beside(output)}")
    return _beside(output)


def _beside(path: PathLike) -> str:
    return f"{os.fspath(path)}.jsonl"


def _is_journal(path: PathLike) -> bool:
    """Whether a file starts as a sweep's does, whatever its name."""
    if not os.path.isfile(path):
        return False
    with suppress(OSError), open(path, "rb") as stream:
        return f'"kind": "{KIND}"'.encode() in stream.read(200).replace(b"\0", b"")
    return False


@contextmanager
def journal(
    path: PathLike, grid: Grid, digits: int
) -> Iterator[tuple[dict[Key, SweepPoint], Callable[[Record], None]]]:
    """The points that the file already holds, and a function that adds one to it."""
    name, header = os.fspath(path), _header(grid, digits)
    if name == "-" or (os.path.exists(path) and not os.path.isfile(path)):
        raise InputError(f"cannot keep a sweep in {name}, which is not a file; name a file")
    while True:
        with locked(path) as stream:
            if stream.seek(0, os.SEEK_END) > MAX_FILE_BYTES:
                raise LimitError(f"{name} is over {MAX_FILE_BYTES // 2**20} MiB; name another file")
            stream.seek(0)
            data = stream.read()
            text = decode(data, name)
            found = _parse(header if header.startswith(text) else text, name)
            _require_same(found, grid, digits, name)
            if data == found.text.encode():
                yield found.points, _appender(stream, name)
                os.fsync(stream.fileno())
                return
            if sys.platform == "win32":  # which replaces no open file
                stream.close()
            with atomic_write(path) as mended:
                mended.write(found.text)


def _appender(stream: BinaryIO, name: str) -> Callable[[Record], None]:
    synced = time.monotonic()

    def append(record: Record) -> None:
        nonlocal synced
        line = f"{json.dumps(record)}\n".encode()
        try:
            while line:
                line = line[stream.write(line) :]
            if time.monotonic() > synced + _SYNC_SECONDS:
                os.fsync(stream.fileno())
                synced = time.monotonic()
        except OSError as error:
            raise InputError(
                f"cannot write {name}: {error.strerror}; make room, and run the command again"
            ) from None

    return append


def _header(grid: Grid, digits: int) -> str:
    axes = {"m": [str(m) for m in grid.m], "alpha": grid.alpha, "ell": grid.ell}
    return json.dumps({"kind": KIND, "format": FORMAT, "digits": digits, "grid": axes}) + "\n"


def _require_same(found: _Contents, grid: Grid, digits: int, name: str) -> None:
    for axis, values in vars(grid).items():
        if set(values) != set(getattr(found.grid, axis)):
            raise InputError(
                f"{name} holds a sweep of another grid, whose {axis} differs; "
                "name another file, or give the grid on its first line"
            )
    if found.digits != digits:
        raise InputError(
            f"{name} holds a sweep to {found.digits} digits; ask for as many, or name another file"
        )


def _parse(text: str, name: str) -> _Contents:
    lines = [(number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    grid, digits = _parse_header(lines[0][1] if lines else "", name)
    axes, kept = [set(axis) for axis in vars(grid).values()], [lines[0][1]]
    points: dict[Key, SweepPoint] = {}
    for number, line in lines[1:]:
        try:
            record = json.loads(line)
            key = key_of(record)
            if not all(value in axis for value, axis in zip(key, axes, strict=True)):
                raise ValueError("off the grid")
            point = SweepPoint.from_record(record, digits)
        except _MALFORMED:
            if number == lines[-1][0] and not line.rstrip().endswith("}"):
                break
            raise InputError(
                f"{name}, line {number}: this is not a point of the sweep; "
                "delete the line, and the sweep will compute what is missing"
            ) from None
        if points.setdefault(key, point) is point:
            kept.append(line)
    return _Contents(grid, digits, points, "".join(f"{line}\n" for line in kept))


def _parse_header(line: str, name: str) -> tuple[Grid, int]:
    try:
        header = json.loads(line)
        if header["kind"] != KIND or type(header["format"]) is not int or header["format"] < 1:
            raise ValueError("another kind")
        if header["format"] <= FORMAT:
            axes = header["grid"]
            return Grid.read(axes["m"], axes["alpha"], axes["ell"]), read_digits(header["digits"])
    except _MALFORMED:
        raise InputError(f"{name} is not a sweep's file; name another file") from None
    raise InputError(
        f"{name} is in sweep format {header['format']}, and this kmexact reads up to {FORMAT}; "
        "upgrade kmexact"
    )
