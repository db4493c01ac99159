"""A list that lives in a temporary file once it is long."""

from __future__ import annotations

import pickle
import weakref
from collections.abc import Iterable, Iterator
from itertools import islice
from tempfile import SpooledTemporaryFile
from typing import Generic, TypeVar

from kmexact.core.errors import KmexactError

T = TypeVar("T")

_MEMORY_BYTES = 2**20


def batched(items: Iterable[T], size: int) -> Iterator[list[T]]:
    """Consecutive lists of `size` items; the last may be shorter."""
    rest = iter(items)
    while batch := list(islice(rest, size)):
        yield batch


def no_room(error: Exception) -> KmexactError:
    return KmexactError(f"cannot use a temporary file: {error}; set TMPDIR to a folder with room")


class Spool(Generic[T]):
    """Batches are added at the end, and their items can be read any number of times."""

    def __init__(self, items: Iterable[T] = ()) -> None:
        self._file = SpooledTemporaryFile(_MEMORY_BYTES)  # noqa: SIM115
        self._count = self._end = 0
        weakref.finalize(self, self._file.close)
        for batch in batched(items, 256):
            self.add(batch)

    def add(self, batch: list[T]) -> None:
        try:
            self._file.seek(self._end)
            self._file.write(pickle.dumps(batch))
            self._file.flush()
        except OSError as error:
            raise no_room(error) from None
        self._count, self._end = self._count + len(batch), self._file.tell()

    def __len__(self) -> int:
        return self._count

    def __iter__(self) -> Iterator[T]:
        at = 0
        while at < self._end:
            self._file.seek(at)
            batch, at = pickle.load(self._file), self._file.tell()
            yield from batch
