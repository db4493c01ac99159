"""The points at which a curve is evaluated, and what a grid of tight bounds will cost."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from itertools import product

from gmpy2 import mpq

from kmexact.core.arithmetic import dyadic
from kmexact.core.limits import require_work
from kmexact.core.numbers import read_real
from kmexact.core.rounding import bits_for
from kmexact.explore import comparison
from kmexact.explore.grids import Axis, Grid, read_indices
from kmexact.quantities.tight import RESIDUAL

LINEAR_UP_TO = 10_000
_SAMPLES = 200


def indices_along(m: Axis, *, first: int, geometric: bool = False) -> list[int]:
    """The indices of a curve, rising. A single index stands for the range from `first` to it.

    A long range is sampled: evenly where it is drawn on a linear axis, and otherwise
    geometrically. Both keep the first few indices, where the curves bend most.

    >>> indices_along(4, first=0), indices_along("100,1,10", first=0)
    ([0, 1, 2, 3, 4], [1, 10, 100])
    """
    given = sorted(read_indices(m, "m"))
    last = given[-1]
    if len(given) > 1 or last <= first:
        return given
    if geometric or last > LINEAR_UP_TO:
        count = min(15 * len(str(last)), _SAMPLES) if geometric else _SAMPLES
        return sorted({round(last ** (k / count)) for k in range(count)} | {last})
    evenly = {round(Fraction(last * k, _SAMPLES)) for k in range(_SAMPLES + 1)}
    return sorted(m for m in evenly | set(range(min(last, 20))) if m >= first)


def position(text: str) -> mpq:
    """A parameter as a rational, close enough to sort by and to draw."""
    value = read_real(text, "a parameter")
    if value.rational is not None:
        return value.rational
    near_one = value.log() > -1 / 2  # there, it is the distance from 1 that must be accurate
    mantissa, exponent = dyadic((value.complement() if near_one else value).ball(128).mid())
    rounded = mantissa * mpq(2) ** exponent
    return 1 - rounded if near_one else rounded


def rising(texts: Iterable[str]) -> list[str]:
    """Parameters in the order of their values."""
    return sorted(texts, key=position)


def require_tight_work(grid: Grid, digits: int, *, with_gap: bool = False) -> None:
    """Refuse a grid whose values of S, and perhaps of R − S, are together past the limit."""
    seconds = 0.0
    for alpha, ell, m in product(grid.alpha, grid.ell, grid.m):
        point = RESIDUAL.read_point(alpha, ell)
        if with_gap:
            seconds += comparison.seconds(m, point, digits)
        else:
            seconds += RESIDUAL.method((m,), point, bits_for(digits)).seconds
        require_work(seconds, "the first points of this figure", "give a smaller m or fewer points")
