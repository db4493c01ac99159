"""A bound of a scheme, as a fraction or as digits: by balls, or exactly where that is quicker."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple, TypeVar

from flint import arb
from gmpy2 import mpq

from kmexact.core.enclosure import Enclosure
from kmexact.core.errors import InputError
from kmexact.core.limits import MAX_MEMORY_BYTES, MAX_SECONDS, require_memory, require_work
from kmexact.core.numbers import Number, read_digits, read_positive, read_unit
from kmexact.core.real import Computed, Real

T = TypeVar("T")

_TASK, _WAY_OUT = "this bound in balls", "ask for smaller indices, or fewer digits"


class Balls(NamedTuple):
    """`run(bits)` encloses a positive number at that working precision, and loses about `lost`."""

    run: Callable[[int], arb]
    lost: int
    seconds: Callable[[int], float]
    memory: Callable[[int], float]


Exact = Callable[[float], mpq]
"""Given the seconds that it may take, a fraction. Raises `InputError` if there is none in reach."""


def attempt(exact: Callable[[float], T], seconds: float = MAX_SECONDS) -> T | None:
    """The exact result, if there is one within that time."""
    try:
        return exact(seconds)
    except InputError:
        return None


def narrowed(balls: Balls, exact: Exact) -> Real:
    """The number, by doubling the precision until the ball is narrow. `exact` settles ties."""

    def enclose(wanted: int) -> arb:
        bits = wanted + balls.lost
        while True:
            seconds, size = balls.seconds(bits), balls.memory(bits)
            budget = MAX_SECONDS if size > MAX_MEMORY_BYTES else min(seconds, MAX_SECONDS)
            if (fraction := attempt(exact, budget)) is not None:
                return Real(fraction).ball(wanted)
            require_work(seconds, _TASK, _WAY_OUT)
            require_memory(size, _TASK, _WAY_OUT)
            if (ball := balls.run(bits)).rel_accuracy_bits() >= wanted:
                return ball
            bits *= 2

    return Computed(enclose, exact=lambda: attempt(exact))


def fraction(x: Real, name: str) -> mpq:
    """A step or a parameter, for a result that is exact."""
    if (value := x.exact()) is None:
        raise InputError(
            f"{name} is not a plain rational number, or is too long for one; give a fraction, "
            "or ask mann or varying for digits"
        )
    return value


class Asked:
    """ℓ, and the form of the answer: κ times the bound, exact unless there are `digits`."""

    def __init__(self, ell: Number, digits: Number | None, kappa: Number) -> None:
        self.ell, self.kappa = read_unit(ell, "ell"), read_positive(kappa, "kappa")
        self.digits = None if digits is None else read_digits(digits)
        if digits is None:
            fraction(self.ell, "ell")
            fraction(self.kappa, "kappa")

    def answer(self, exact: Exact, balls: Callable[[], Balls | None]) -> mpq | Enclosure:
        """The result. No `Balls` are needed for a bound that is 0."""
        if self.digits is None:
            return self.kappa.rational * exact(MAX_SECONDS)
        way = balls()
        bound = Real(mpq(0)) if way is None else narrowed(way, exact).times(self.kappa)
        return bound.rounded(self.digits)
