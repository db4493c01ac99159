"""The space in which a user's map acts: its distance, and how two of its points are averaged."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from copy import copy
from fractions import Fraction
from numbers import Complex
from typing import Any, NamedTuple

from gmpy2 import mpq

from kmexact.core.errors import InputError

Norm = Callable[[Any], Any]
Metric = Callable[[Any, Any], Any]
Average = Callable[[Any, Any, Any], Any]


class Space(NamedTuple):
    distance: Metric
    average: Average
    copy: Callable[[Any], Any] = lambda x: x  # for a map that may work in place


def read_space(norm: Norm | None, metric: Metric | None, average: Average | None) -> Space:
    """A normed space, or a convex metric space."""
    for name, given in (("norm", norm), ("metric", metric), ("average", average)):
        if given is not None and not callable(given):
            raise InputError(f"{name} is a {type(given).__name__}; give a function")
    if norm is not None and metric is None and average is None:
        return Space(
            lambda x, y: norm(entrywise(lambda a, b: a - b, x, y)),
            _linear_average,
            lambda x: entrywise(lambda a, _: copy(a), x, x),
        )
    if norm is None and metric is not None and average is not None:
        return Space(metric, average)
    raise InputError("the space is unclear; give norm alone, or both metric and average")


def mean(space: Space, weighted: Iterable[tuple[mpq, Any]], *, floats: bool = False) -> Any:
    """Σ weight·point, two points at a time. `floats` hands `average` a float for a `Fraction`."""
    (total, x), *rest = weighted
    for weight, y in rest:
        total += weight
        t = Fraction(*map(int, (weight / total).as_integer_ratio()))
        x = space.average(x, y, float(t) if floats else t)
    return x


def entrywise(operation: Callable[[Any, Any], Any], x: Any, y: Any) -> Any:
    """An operation on numbers or arrays, extended to lists, tuples and sparse dictionaries."""
    if isinstance(x, Mapping) and isinstance(y, Mapping):
        return {key: entrywise(operation, x.get(key, 0), y.get(key, 0)) for key in {**x, **y}}
    if isinstance(x, list | tuple) and isinstance(y, list | tuple):
        if len(x) != len(y):
            raise InputError(
                f"points of lengths {len(x)} and {len(y)} cannot be combined; "
                "keep the length fixed, or use a dictionary from index to entry"
            )
        entries = [entrywise(operation, a, b) for a, b in zip(x, y, strict=True)]
        return tuple(entries) if isinstance(x, tuple) else entries
    for one, other in ((x, y), (y, x)):
        if isinstance(one, Mapping | list | tuple) and isinstance(other, Complex | None):
            raise InputError(
                f"a {type(one).__name__} and a {type(other).__name__} cannot be combined; "
                "give the map's values and the errors in the same form as x0"
            )
    if isinstance(x, list | tuple):
        x = 0 * y + x  # y is an array, and this makes x one
    if isinstance(y, list | tuple):
        y = 0 * x + y
    return operation(x, y)


def _linear_average(x: Any, y: Any, t: Fraction | float) -> Any:
    """(1−t)·x + t·y in the arithmetic of x and y, which stays exact where they are."""
    step = Fraction(repr(t)) if isinstance(t, float) else t
    up, whole = step.as_integer_ratio()
    stay, move = float(1 - step), float(step)

    def mix(a: Any, b: Any) -> Any:
        if _is_floating(a) or _is_floating(b):
            return stay * a + move * b
        total = a * (whole - up) + b * up
        return Fraction(total, whole) if isinstance(total, int) else total / whole

    return entrywise(mix, x, y)


def _is_floating(x: Any) -> bool:
    """A machine number, or an array of them."""
    return isinstance(x, float | complex) or getattr(x, "dtype", object) != object  # noqa: E721
