"""How a user writes a grid of (m, α, ℓ).

An axis is a number, a list, or text with commas between numbers and ranges. A range includes both
ends: `1:20` or `1..20` counts by 1, `0.5:1:0.1` by 0.1, and `10:10^4:x10` by factors of 10.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any, TypeAlias, TypeVar

from gmpy2 import mpq, mpz, remove

from kmexact.core.errors import InputError, LimitError, quoted
from kmexact.core.limits import MAX_NUMBER_BITS
from kmexact.core.numbers import Number, read_integer, read_rational, read_real, read_unit
from kmexact.core.real import height

MAX_GRID_POINTS = 10**6

Axis: TypeAlias = Number | Iterable[Number]
T = TypeVar("T")

_PLACES = 30  # a longer decimal is spelled with an exponent, or as a fraction


@dataclass(frozen=True)
class Grid:
    """Every triple from three axes. α and ℓ are held as text that reads back exactly."""

    m: tuple[int, ...]
    alpha: tuple[str, ...]
    ell: tuple[str, ...]

    @classmethod
    def read(cls, m: Axis, alpha: Axis, ell: Axis, *, zero_alpha: bool = False) -> Grid:
        """Check each axis, and keep its values once each, in the order given.

        >>> Grid.read("10:1000:x10", "1/2:1:1/4", [0.9, "9/10", "1/3"])
        Grid(m=(10, 100, 1000), alpha=('0.5', '0.75', '1'), ell=('0.9', '1/3'))
        """
        grid = cls(
            read_indices(m, "m"),
            read_parameters(alpha, "alpha", zero=zero_alpha),
            read_parameters(ell, "ell"),
        )
        require_count(len(grid), "the grid")
        return grid

    def __len__(self) -> int:
        return len(self.m) * len(self.alpha) * len(self.ell)

    def __iter__(self) -> Iterator[tuple[int, str, str]]:
        """(m, α, ℓ), with ℓ changing fastest."""
        return product(self.m, self.alpha, self.ell)


def read_indices(axis: Axis, name: str) -> tuple[int, ...]:
    """An axis of whole numbers."""
    return _read_axis(axis, name, lambda x: read_integer(x, name))


def read_long_indices(axis: Axis, name: str) -> Sequence[int]:
    """The same, but one range of whole numbers is not written out."""
    values: Any = axis
    if isinstance(axis, str) and "," not in axis and (":" in axis or ".." in axis):
        values = _expanded(axis.strip(), name)
    if not (isinstance(values, range) and values):
        return read_indices(axis, name)
    read_indices([values[0], values[-1]], name)
    require_count(len(values[: MAX_GRID_POINTS + 1]), name)
    return values


def read_parameters(axis: Axis, name: str, *, zero: bool = False) -> tuple[str, ...]:
    """An axis in (0, 1], or in [0, 1] if `zero` is allowed. Equal rationals get equal text."""

    def spell(x: Number) -> str:
        value = read_unit(x, name, zero=zero).rational
        if value is not None:
            return spelled(value)
        read_real(text := "".join(str(x).lower().split()), name)
        return text

    return _read_axis(axis, name, spell)


def spelled(x: mpq) -> str:
    """A rational in [0, 1] as a decimal where it is one, and otherwise as a fraction.

    >>> spelled(mpq(1, 8)), spelled(mpq(1, 3)), spelled(1 - mpq(5, 10**99))
    ('0.125', '1/3', '1-5e-99')
    """
    odd, twos = remove(x.denominator, 2)
    rest, fives = remove(odd, 5)
    if rest != 1 or not (places := max(twos, fives)):
        return str(x)
    scale = mpz(10) ** places
    top = mpz(x * scale)
    if places <= _PLACES:
        return f"0.{top.digits().zfill(places)}"
    return min(f"{top!s}e-{places}", f"1-{scale - top!s}e-{places}", str(x), key=len)


def _read_axis(axis: Any, name: str, read: Callable[[Any], T]) -> tuple[T, ...]:
    single = isinstance(axis, str | bytes) or not isinstance(axis, Iterable)
    if isinstance(axis, range):
        require_count(len(axis[: MAX_GRID_POINTS + 1]), name)
    values: list[T] = []
    for item in [axis] if single or getattr(axis, "shape", None) == () else axis:
        for part in item.strip().removesuffix(",").split(",") if isinstance(item, str) else [item]:
            is_range = isinstance(part, str) and (":" in part or ".." in part)
            values.extend(map(read, _expanded(part, name) if is_range else [part]))
            require_count(len(values), name)
    if not values:
        raise InputError(f"{name} has no values; give at least one")
    return tuple(dict.fromkeys(values))


def _expanded(text: str, name: str) -> Sequence[mpq]:
    ends = [part.strip() for part in text.replace("..", ":").split(":")]
    fault = f"{name} = {quoted(text.strip())}"
    way_out = "write START:STOP:STEP, such as 0.5:1:0.1, or 10:1000:x10 for factors of 10"
    if len(ends) > 3 or not all(ends) or "..." in text:
        raise InputError(f"{fault} is not a range; {way_out}")
    stride = ends[2] if len(ends) == 3 else "1"
    geometric = stride[0] in "xX*"
    start, stop, step = (read_rational(x, name) for x in (*ends[:2], stride[geometric:]))
    if step <= geometric or (geometric and start <= 0):
        raise InputError(f"{fault} does not rise; {way_out}")
    if start != stop and (start * step if geometric else start + step) > stop:
        raise InputError(f"{fault} passes its end at the first step; {way_out}")
    if not geometric:
        require_count(count := math.floor((stop - start) / step) + 1, name)
        _require_bits(count * (height(start) + height(step)), name)
        if start.denominator == step.denominator == 1:
            return range(int(start), int(start + count * step), int(step))
        return [start + index * step for index in range(count)]
    values, bits = [start], 0
    while (following := values[-1] * step) <= stop:
        _require_bits(bits := bits + height(following), name)
        values.append(following)
    return values


def require_count(count: int, name: str) -> None:
    if count > MAX_GRID_POINTS:
        raise LimitError(f"{name} has over {MAX_GRID_POINTS:,} points; give a coarser grid")


def _require_bits(bits: int, name: str) -> None:
    if bits > 64 * MAX_NUMBER_BITS:
        raise LimitError(f"the numbers in the range of {name} are too long; give a shorter step")
