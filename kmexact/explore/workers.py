"""Spread work over local processes, or over any `concurrent.futures.Executor`.

Local workers leave Ctrl-C to their parent, and end as soon as it stops them or dies.
"""

from __future__ import annotations

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, ProcessPoolExecutor
from contextlib import contextmanager
from itertools import islice
from multiprocessing.connection import wait
from queue import Empty, SimpleQueue
from typing import Any, TypeVar

from kmexact.core.errors import KmexactError
from kmexact.core.numbers import Number, read_integer
from kmexact.core.progress import listener

T = TypeVar("T")
U = TypeVar("U")

MAX_WORKERS = 1024
_IN_FLIGHT = 4096  # tasks handed to an executor and not yet collected


def read_workers(workers: Number | None) -> int:
    """A count of processes; by default, one for each core that this process may use."""
    if workers is not None:
        return read_integer(workers, "workers", low=1, high=MAX_WORKERS)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def completed(
    function: Callable[[T], U], tasks: Iterable[T], executor: Executor | None, workers: int = 1
) -> Generator[tuple[T, U], None, None]:
    """Each task with its result, as soon as that is ready. Close the iterator to stop the work.

    Without an `executor`, `workers` local processes do the work, or this process if it is 1.
    The caller's own executor is left running, with the tasks not yet started cancelled.
    """
    if executor is not None:
        yield from _collected(function, tasks, executor, cancel=True)
    elif workers <= 1 or multiprocessing.current_process().daemon:  # a daemon may not fork
        yield from ((task, function(task)) for task in tasks)
    else:
        with _local_pool(workers) as pool:
            yield from _collected(function, tasks, pool, cancel=False)


def _collected(
    function: Callable[[T], U], tasks: Iterable[T], executor: Executor, *, cancel: bool
) -> Iterator[tuple[T, U]]:
    waiting, ready = iter(tasks), SimpleQueue[Future[U]]()
    running: dict[Future[U], T] = {}
    try:
        if isinstance(executor, ProcessPoolExecutor):
            _require_start(executor)
        while True:
            # Results come first, so that an executor that works inside `submit` holds none back.
            while ready.empty() and len(running) < _IN_FLIGHT and (more := [*islice(waiting, 1)]):
                running[future := executor.submit(function, more[0])] = more[0]
                future.add_done_callback(ready.put)
            if not running:
                return
            try:
                future = ready.get(timeout=0.5)  # an endless wait is deaf to Ctrl-C on Windows
            except Empty:
                continue
            if future.cancelled():
                raise KmexactError(
                    "the executor dropped the work; check that it is running, and try again"
                )
            yield running.pop(future), future.result()
    except BrokenExecutor:
        raise KmexactError(
            "a worker stopped before it finished, perhaps for lack of memory; "
            "run the command again, with fewer workers"
        ) from None
    finally:
        for future in running if cancel else ():
            future.cancel()


def _require_start(pool: Executor) -> None:
    """A worker that is not forked runs the script again, and dies if that starts workers too."""
    try:
        with _interrupts_held():
            started = pool.submit(int)
        started.result()
    except BrokenExecutor:
        raise KmexactError(
            "the workers could not start; put the script's work under "
            '`if __name__ == "__main__":`, or use one worker'
        ) from None


@contextmanager
def _local_pool(workers: int) -> Iterator[Executor]:
    # Forking starts at once, and does not run again a script that lacks a `__main__` guard.
    context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    stopped, stop = context.Pipe(duplex=False)
    size = min(workers, 61) if sys.platform == "win32" else workers
    with stopped, stop, ProcessPoolExecutor(size, context, _become_worker, (stopped,)) as pool:
        try:
            yield pool
        except BaseException:
            stop.send_bytes(b"stop")
            raise


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """Delay Ctrl-C, which would make a worker that is still starting print a traceback."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _become_worker(stopped: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    listener.set(None)
    parent = multiprocessing.parent_process()
    assert parent is not None

    def watch() -> None:
        wait([stopped, parent.sentinel])
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
