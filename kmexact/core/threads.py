"""Long integer products on all cores. GMP needs no GIL, so threads serve and nothing is copied."""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, TypeVar

import gmpy2

T = TypeVar("T")


def cores() -> int:
    """How many this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def shared(function: Callable[[T], Any], tasks: Sequence[T], threads: int) -> list[Any]:
    """The function at each task, in order. The calling thread is one of the `threads`."""
    if threads <= 1:
        return list(map(function, tasks))
    from concurrent.futures import ThreadPoolExecutor

    waiting, results = deque(enumerate(tasks)), [None] * len(tasks)

    def work() -> None:
        with gmpy2.context(allow_release_gil=True):  # a context belongs to its thread
            try:
                while True:
                    try:
                        position, task = waiting.popleft()
                    except IndexError:
                        return
                    results[position] = function(task)
            finally:
                waiting.clear()  # after a failure or Ctrl-C, the others stop too

    with ThreadPoolExecutor(threads) as pool:
        helpers = []
        with suppress(RuntimeError):  # no thread can start, as at the interpreter's exit
            for _ in range(min(threads, len(tasks)) - 1):
                helpers.append(pool.submit(work))
        work()
        for helper in helpers:
            helper.result()
    return results
