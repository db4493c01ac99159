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
from contextlib import ExitStack, contextmanager, suppress
from itertools import islice
from multiprocessing.connection import wait
from queue import Empty, SimpleQueue
from typing import Any, TypeVar

from kmexact.core.errors import InputError, KmexactError
from kmexact.core.interpreters import Interpreters, settle_in
from kmexact.core.numbers import Number, read_integer
from kmexact.core.progress import listener
from kmexact.core.threads import cores

T = TypeVar("T")
U = TypeVar("U")

MAX_WORKERS = 1024
_IN_FLIGHT = 4096  # tasks handed to an executor and not yet collected


def read_workers(workers: Number | None) -> int:
    """A count of processes; by default, one for each core that this process may use."""
    if workers is not None:
        return read_integer(workers, "workers", low=1, high=MAX_WORKERS)
    return cores()


def read_executor(executor: Any, workers: Number | None) -> Executor | None:
    """The caller's executor, or that of a Dask client."""
    if executor is not None and workers is not None:
        raise InputError(
            "workers counts local processes, which an executor replaces; give only one"
        )
    if hasattr(executor, "get_executor"):
        executor = executor.get_executor(pure=False)
    if executor is not None and not hasattr(executor, "submit"):
        raise InputError("executor has no submit method; give a concurrent.futures.Executor")
    return executor  # type: ignore[no-any-return]


def completed(
    function: Callable[[T], U],
    tasks: Iterable[T],
    executor: Executor | None,
    workers: int = 1,
    *,
    ahead: int = _IN_FLIGHT,
    wary: bool = False,
) -> Generator[tuple[T, U], None, None]:
    """Each task with its result, as soon as that is ready. Close the iterator to stop the work.

    Without an `executor`, `workers` local processes do the work; or this one, if it is 1 or none
    can start. The caller's own executor is left running, with the tasks not yet started cancelled.
    At most `ahead` tasks are out at a time. Linux forks the processes, which is quick. But the
    child of several threads may inherit a lock that is held, so a `wary` call then starts afresh.
    """
    if executor is not None:
        yield from _collected(function, tasks, executor, ahead, cancel=True)
        return
    with ExitStack() as stack:
        pool = None
        if workers > 1 and not multiprocessing.current_process().daemon:  # itself one of a pool
            with suppress(OSError, RuntimeError, KmexactError):
                forks = sys.platform == "linux" and not (wary and threading.active_count() > 1)
                pool = stack.enter_context(_local_pool(workers, forks))
        if pool is None:
            yield from ((task, function(task)) for task in tasks)
        else:
            yield from _collected(function, tasks, pool, ahead, cancel=False)


def _collected(
    function: Callable[[T], U], tasks: Iterable[T], executor: Executor, ahead: int, *, cancel: bool
) -> Iterator[tuple[T, U]]:
    waiting, ready = iter(tasks), SimpleQueue[Future[U]]()
    running: dict[Future[U], T] = {}
    try:
        if cancel and isinstance(executor, ProcessPoolExecutor):
            _require_start(executor)
        while True:
            # Results come first, so that an executor that works inside `submit` holds none back.
            while ready.empty() and len(running) < ahead and (more := [*islice(waiting, 1)]):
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
def _local_pool(workers: int, forks: bool) -> Iterator[Executor]:
    if not forks:
        with Interpreters(workers) as fresh:
            fresh.submit(int).result()
            yield fresh
        return
    context = multiprocessing.get_context("fork")
    stopped, stop = context.Pipe(duplex=False)
    with stopped, stop, ProcessPoolExecutor(workers, context, _become_worker, (stopped,)) as pool:
        try:
            _require_start(pool)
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
    settle_in()
    parent = multiprocessing.parent_process()
    assert parent is not None

    def watch() -> None:
        wait([stopped, parent.sentinel])
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
