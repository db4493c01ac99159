"""Read text as people have saved it, and write files whole or not at all."""

from __future__ import annotations

import codecs
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from io import IncrementalNewlineDecoder
from itertools import chain
from pathlib import Path
from typing import TextIO, TypeAlias

from kmexact.core.errors import InputError, LimitError
from kmexact.core.limits import MAX_FILE_BYTES

PathLike: TypeAlias = str | os.PathLike[str]

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def source_name(path: PathLike) -> str:
    """What messages call the file."""
    return "standard input" if os.fspath(path) == "-" else os.fspath(path)


def read_pieces(path: PathLike, *, limit: int = MAX_FILE_BYTES) -> Iterator[bytes]:
    """The contents of a file, or of standard input for `-`, a piece at a time."""
    size = 0
    try:
        with (
            nullcontext(sys.stdin.buffer) if os.fspath(path) == "-" else open(path, "rb") as stream
        ):
            while (piece := stream.read(2**18)) and (size := size + len(piece)) <= limit:
                yield piece
    except OSError as error:
        raise InputError(
            f"cannot read {source_name(path)}: {error.strerror}; check the path"
        ) from None
    if size > limit:
        raise LimitError(f"{source_name(path)} is over {limit // 2**20} MiB; give a smaller file")


def read_bytes(path: PathLike, *, limit: int = MAX_FILE_BYTES) -> bytes:
    """All of it at once."""
    return b"".join(read_pieces(path, limit=limit))


def decoded(pieces: Iterator[bytes], name: str, *, legacy: bool = False) -> Iterator[str]:
    """Text with LF line ends, from UTF-8, UTF-16 or UTF-32, with or without a byte-order mark.

    Other bytes are refused, unless `legacy` says that only the ASCII part matters to the caller;
    they then become U+FFFD. The first piece decides the encoding.
    """
    first, line = next(pieces, b""), 1
    encoding = next((encoding for mark, encoding in _MARKS if first.startswith(mark)), "utf-8")
    head = first[:4096]
    if encoding == "utf-8" and 4 * head.count(0) > len(head):
        encoding = "utf-16-be" if head[::2].count(0) > head[1::2].count(0) else "utf-16-le"
    errors = "replace" if legacy and encoding == "utf-8" else "strict"
    decoder = IncrementalNewlineDecoder(codecs.getincrementaldecoder(encoding)(errors), True)
    try:
        for piece in chain([first], pieces):
            text = decoder.decode(piece)
            yield text.lstrip("\ufeff") if piece is first else text
            line += text.count("\n")
        yield decoder.decode(b"", final=True)
    except UnicodeDecodeError as error:
        line += error.object.count(b"\n", 0, error.start)
        raise InputError(
            f"{name}, line {line}: this is not UTF-8 or UTF-16 text; save the file as UTF-8"
        ) from None


def decode(data: bytes, name: str, *, legacy: bool = False) -> str:
    """The same for a whole file."""
    return "".join(decoded(iter([data]), name, legacy=legacy))


def read_text(path: PathLike, *, limit: int = MAX_FILE_BYTES, legacy: bool = False) -> str:
    """The text of a file, or of standard input for `-`. See `decoded`."""
    return decode(read_bytes(path, limit=limit), source_name(path), legacy=legacy)


@contextmanager
def atomic_path(path: PathLike) -> Iterator[Path]:
    """A scratch file beside `path`, which replaces it only if the block ends without an error."""
    target = Path(os.path.realpath(path))
    scratch = target.with_name(f".{os.urandom(6).hex()}{target.suffix}")
    if target.is_dir():
        raise InputError(f"cannot write {os.fspath(path)}: it is a folder; name a file")
    try:
        if os.path.exists(path) and not os.path.isfile(path):  # a device or pipe: never replace it
            yield Path(path)
            return
        scratch.touch(exist_ok=False)
        yield scratch
        with scratch.open("rb+") as stream:
            os.fsync(stream.fileno())
        if target.exists():
            scratch.chmod(target.stat().st_mode)
        scratch.replace(target)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(
            f"cannot write {os.fspath(path)}: {error.strerror}; choose another place"
        ) from None
    finally:
        if os.path.exists(scratch):
            scratch.unlink()


@contextmanager
def atomic_write(path: PathLike | None) -> Iterator[TextIO]:
    """A UTF-8 stream to `path`, written whole or not at all; standard output for None or `-`."""
    if path is None or os.fspath(path) == "-":
        yield sys.stdout
        return
    with atomic_path(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as stream:
        yield stream
