"""The weights of a Mann scheme as users give them: an array, a file, or a rule for the steps."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterable, Iterator, Sized
from itertools import count, repeat
from typing import Any, TypeAlias

from gmpy2 import mpq

from kmexact.core.errors import InputError, quoted
from kmexact.core.limits import require_memory
from kmexact.core.numbers import Number, read_rational, read_unit
from kmexact.core.real import Real, height
from kmexact.engine.transport.schemes import Weights
from kmexact.reading.cells import plain
from kmexact.reading.lists import Numbers, read_step_list
from kmexact.reading.records import is_list, is_table
from kmexact.reading.weights import read_rows

Array: TypeAlias = Iterable[Iterable[Number]] | Callable[[int], Iterable[Number]]
Steps: TypeAlias = Number | Numbers | Callable[[int], Number]

_INDEX = re.compile(r"(?<![a-z])[nmk](?![a-z])")


def from_array(array: Array) -> Iterator[Weights]:
    """π^0, π^1, … from their entries. A list may leave out π^0, which is always (1)."""
    if callable(array):
        yield {0: mpq(1)}
        yield from (_checked(_entries(array(n), f"row {n}"), n, f"row {n}") for n in count(1))
    else:
        places = (f"entry {index} of the weights" for index in count())
        rows = zip(places, _listed(array, "weights"), strict=False)
        yield from _numbered((place, _entries(row, place)) for place, row in rows)


def from_table(source: Any) -> list[Weights]:
    """π^0, π^1, … from a file or a DataFrame."""
    return list(_numbered(read_rows(source)))


def read_steps(steps: Steps) -> Iterator[Real]:
    """The steps for n = 1, 2, …: one number for all, a list, a `Path`, a function of n, or text.

    Text is a list with commas, or an expression in n, which is parsed and never evaluated.

    >>> [str(step.rational) for step, _ in zip(read_steps("n/(n+2)"), range(3))]
    ['1/3', '1/2', '3/5']
    """
    values: Iterable[Any]
    if callable(steps) and not hasattr(steps, "is_number"):
        values = map(steps, count(1))
    elif isinstance(steps, str) and "," in steps:
        values = steps.strip().removesuffix(",").split(",")
    elif isinstance(steps, str) and is_rule(steps):
        values = (_INDEX.sub(f"({n})", steps) for n in count(1))
    elif isinstance(steps, os.PathLike) or is_table(steps) or _has_items(steps):
        return iter(read_step_list(steps))  # type: ignore[arg-type]
    elif isinstance(steps, str) or not isinstance(steps, Iterable):
        return repeat(read_unit(steps, "step"))  # type: ignore[arg-type]
    else:
        values = _listed(steps, "steps")
    checked = (read_unit(x, f"step {n}") for n, x in enumerate(values, 1))
    return iter(list(checked)) if isinstance(values, Sized) else _within_memory(checked)


def _within_memory(steps: Iterable[Real]) -> Iterator[Real]:
    """The same steps, refused once their fractions are too long to hold."""
    size = 0
    for step in steps:
        size += 0 if step.rational is None else height(step.rational) // 4
        require_memory(size, "the steps", "ask for a smaller index, or give shorter fractions")
        yield step


def is_rule(text: str) -> bool:
    """Whether text is an expression in n."""
    return bool(_INDEX.search(text))


def _has_items(steps: object) -> bool:
    return is_list(steps) and isinstance(steps, Sized) and len(steps) > 0


def _listed(items: Any, name: str) -> Iterable[Any]:
    if not is_list(items):
        raise InputError(f"{name}: a {type(items).__name__} is not a list; give a list")
    return (item for item in items)


def _entries(row: Any, place: str) -> list[mpq]:
    try:
        return [
            read_rational(plain(x) if isinstance(x, str) else x, "weight")
            for x in _listed(row, "a row")
        ]
    except InputError as error:
        raise type(error)(f"{place}: {error}") from None


def _numbered(rows: Iterable[tuple[str, list[mpq]]]) -> Iterator[Weights]:
    yield {0: mpq(1)}
    n = 1
    for index, (place, entries) in enumerate(rows):
        if index or entries[:1] != [1] or any(entries[1:]):
            yield _checked(entries, n, place)
            n += 1


def _checked(entries: list[mpq], n: int, place: str) -> Weights:
    while entries and not entries[-1]:  # the zeros that pad a row to a square
        entries.pop()
    if any(weight < 0 for weight in entries):
        raise InputError(f"{place}: a weight is negative; give weights >= 0")
    if len(entries) <= n + 1 and sum(entries) != 1:
        raise InputError(
            f"{place}: the weights add up to {quoted(str(sum(entries)))}; "
            "make them add up to exactly 1, with fractions such as 1/3"
        )
    if len(entries) != n + 1:
        raise InputError(
            f"{place}: the last positive weight is number {len(entries)}; "
            f"x_{n} takes {n + 1} weights, the last of them positive"
        )
    return {i: weight for i, weight in enumerate(entries) if weight}
