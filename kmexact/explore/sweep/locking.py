"""Keep a second sweep out of a file, in this process or in another.

The lock is `flock`'s, which belongs to the open file. That of `lockf` belongs to the process: it
does not keep out a thread, and any `close` of the same file drops it.
"""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO

from kmexact.core.errors import InputError
from kmexact.core.files import PathLike

_held: set[int] = set()


def _let_go() -> None:
    """A forked worker would share the lock, and might outlive the sweep."""
    while _held:
        os.dup2(spare := os.open(os.devnull, os.O_RDONLY), _held.pop(), inheritable=False)
        os.close(spare)


if sys.platform != "win32":
    import fcntl

    os.register_at_fork(after_in_child=_let_go)


@contextmanager
def locked(path: PathLike) -> Iterator[BinaryIO]:
    """The file, unbuffered and open for appending, and locked where the system has locks."""
    name = os.fspath(path)
    while True:
        try:
            stream = open(path, "ab+", buffering=0)  # noqa: SIM115
        except OSError as error:
            raise InputError(
                f"cannot write {name}: {error.strerror}; choose another place"
            ) from None
        with stream:
            _held.add(descriptor := stream.fileno())
            try:
                _lock(descriptor, name)
                if _is_current(descriptor, name):
                    yield stream
                    return
            finally:
                _held.discard(descriptor)


def _lock(descriptor: int, name: str) -> None:
    if sys.platform != "win32":
        with suppress(OSError):  # a file system without locks
            try:
                fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except (BlockingIOError, PermissionError):
                raise InputError(
                    f"another sweep is writing {name}; wait for it, or name another file"
                ) from None


def _is_current(descriptor: int, name: str) -> bool:
    """Another sweep may have replaced the file by a mended one before we had the lock."""
    return os.path.exists(name) and os.path.samestat(os.fstat(descriptor), os.stat(name))
