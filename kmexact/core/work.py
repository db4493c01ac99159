"""Budgets for work whose size cannot be told beforehand. The count is the same on every machine."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from kmexact.core.errors import LimitError

WORK = 2 * 10**8
"""In products of two coefficients: some ten seconds."""

_left: ContextVar[tuple[list[float], ...]] = ContextVar("work left", default=())


@contextmanager
def budget(work: float = WORK) -> Iterator[None]:
    """Allow this much work in the block. It counts against the enclosing budgets too."""
    token = _left.set((*_left.get(), [work, max(work, WORK) / 10]))
    try:
        yield
    finally:
        _left.reset(token)


def spend(work: int) -> None:
    """A budget holds what is left of it, and the most that one operation may take."""
    budgets = _left.get() or ([WORK, WORK / 10],)
    for left, most in budgets:
        if work > left or work > most:
            raise LimitError("the algebra is past the limit of work; use smaller shifts and powers")
    for each in budgets:
        each[0] -= min(work, 1e300)
