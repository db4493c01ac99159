"""The sizes ε_i of an inexact iteration's errors, with ‖e_i‖ ≤ κ·ε_i: a list or a power law."""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple, TypeAlias

from flint import arb
from gmpy2 import mpq

from kmexact.core.arithmetic import precision, to_arb
from kmexact.core.errors import InputError, LimitError
from kmexact.core.numbers import Number, brief, read_positive
from kmexact.core.real import Real, combine
from kmexact.reading.lists import ERRORS, Numbers, read_list

_MAX_EXPONENT = 1000


class Spread(NamedTuple):
    """Of ε_0, …, ε_last: the least that is not 0, the greatest, and the longest run of zeros."""

    least: Real
    most: Real
    zeros: int


@dataclass(frozen=True)
class Listed:
    """ε_0, ε_1, … one by one."""

    terms: tuple[mpq, ...]

    def require(self, last: int) -> None:
        """Refuse an index past the end."""
        if last >= len(self.terms):
            raise InputError(
                f"this needs epsilon_0 to epsilon_{brief(last)}, but only {len(self.terms)} "
                "errors are given; give more, or a smaller index"
            )

    def term(self, i: int) -> Real:
        return Real(self.terms[i])

    def balls(self, indices: range, bits: int) -> list[arb]:
        with precision(bits):
            return [to_arb(self.terms[i]) for i in indices]

    def spread(self, last: int) -> Spread:
        terms = self.terms[: last + 1]
        runs = (sum(1 for _ in run) for nonzero, run in groupby(terms, bool) if not nonzero)
        least = min(filter(None, terms), default=mpq(0))
        return Spread(Real(least), Real(max(terms)), max(runs, default=0))


@dataclass(frozen=True, repr=False)
class PowerLaw:
    """ε_i = b/(i+1)^a."""

    a: Real
    b: Real

    def __repr__(self) -> str:
        a, b = (x.ball(53) if x.rational is None else x.rational for x in (self.a, self.b))
        return f"power_law(a={a}, b={b})"

    def require(self, last: int) -> None:
        """Every index is in range."""

    def term(self, i: int) -> Real:
        return combine("/", self.b, combine("^", Real(mpq(i + 1)), self.a))

    def balls(self, indices: range, bits: int) -> list[arb]:
        bits += 20  # for a·log(i+1) in the exponent
        with precision(bits):
            power, scale = -self.a.ball(bits), self.b.ball(bits)
            return [scale * arb(i + 1) ** power for i in indices]

    def spread(self, last: int) -> Spread:
        return Spread(self.term(last), self.b, 0)


Errors: TypeAlias = Listed | PowerLaw


def power_law(a: Number, b: Number = 1) -> PowerLaw:
    """The errors ε_i = b/(i+1)^a, for a > 0 and b > 0."""
    law = PowerLaw(read_positive(a, "the power a"), read_positive(b, "the scale b"))
    if law.a.log() > math.log(_MAX_EXPONENT):
        raise LimitError(f"the power a is past the limit; give a <= {_MAX_EXPONENT}")
    return law


def read_errors(errors: Numbers | Errors) -> Errors:
    """A power law as it is, or a list of numbers that are at least 0."""
    if isinstance(errors, Errors):
        return errors
    return Listed(tuple(read_list(errors, ERRORS)))


def fractions(errors: Errors, count: int) -> list[mpq] | None:
    """The first `count` errors, if they are all rational."""
    terms = [x for i in range(count) if (x := errors.term(i).rational) is not None]
    return terms if len(terms) == count else None
