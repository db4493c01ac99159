"""The least number of iterations that brings the bound κ·R_m down to a tolerance.

R_m falls strictly with m, at a fixed α and at the best one, so m is certified by two comparisons:
κ·R_{m−1} > tol ≥ κ·R_m.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

from flint import arb
from gmpy2 import mpq

from kmexact.analysis.minimiser import closed_form, minimum
from kmexact.analysis.terms import power, residual
from kmexact.core.arithmetic import LOG2, endpoints, precision
from kmexact.core.decimals import round_dyadic
from kmexact.core.display import Result, Whole
from kmexact.core.enclosure import Enclosure
from kmexact.core.errors import InputError, LimitError, UndecidedError
from kmexact.core.limits import DEFAULT_DIGITS, MAX_INDEX
from kmexact.core.numbers import (
    Number,
    brief,
    read_digits,
    read_positive,
    read_unit,
    read_unit_rational,
)
from kmexact.core.real import ONE, Real, combine
from kmexact.core.rounding import MAX_EXTRA_BITS, bits_for
from kmexact.engine.point import Point

_SECANT_STEPS = 30  # after these the search bisects, which cannot fail to end


@dataclass(frozen=True, repr=False)
class Steps(Result):
    """`m` iterations with the step `alpha` reach the tolerance, and m − 1 do not.

    `bound` is κ·R_m at that very `alpha`. `previous` is κ·R_{m−1}, at the best step for m − 1 if
    no step was given; it is None for m = 0. `picard` is the least m with κ·ℓ^m ≤ tol, or None if
    there is none. It is None also if it cannot be settled, and then `note` says so.
    """

    m: int
    alpha: mpq
    bound: Enclosure
    previous: Enclosure | None
    picard: int | None
    note: str | None = None

    def _shown(self) -> dict[str, object]:
        return {name: x for name, x in super()._shown().items() if x or name != "note"}


def steps(
    tol: Number,
    ell: Number,
    alpha: Number | None = None,
    *,
    kappa: Number = 1,
    digits: Number = DEFAULT_DIGITS,
) -> Steps:
    """The least m with κ·R_m ≤ tol, for the step `alpha` or, without it, for the best step.

    The best step is given as a fraction that itself reaches the tolerance in m iterations. Here ℓ
    comes before α, unlike elsewhere, so name the arguments.

    >>> import kmexact as km
    >>> found = km.steps(tol="1e-6", ell="0.999")
    >>> found.m, found.picard
    (10673, 13809)
    """
    diameter, wanted = read_positive(kappa, "kappa"), read_digits(digits)
    target, lipschitz = combine("/", read_positive(tol, "tol"), diameter), read_unit(ell, "ell")
    given = closed_form(2, lipschitz) if alpha is None else Real(read_unit_rational(alpha, "alpha"))

    @cache
    def bound(m: int) -> Real:
        if given is None and m:
            return minimum(m, lipschitz).bound
        return residual(m, Point(given or ONE, lipschitz))

    if not _below_one(target):
        m = 0
    elif given is None or given.rational != 1:
        m = _search(bound, target)
    elif (count := _picard(target, lipschitz)) is None:
        raise InputError(
            "with alpha = 1 and ell = 1 the bound stays at kappa and never reaches tol; "
            "give alpha < 1"
        )
    elif (m := count) > MAX_INDEX:
        raise _too_many()
    step = _achieving(m, lipschitz, target, wanted) if given is None else given.rational
    reached = residual(m, Point(Real(step), lipschitz)).times(diameter).rounded_aside(wanted)
    previous = bound(m - 1).times(diameter).rounded_aside(wanted) if m else None
    try:
        picard = _picard(target, lipschitz) if m and step != 1 else m
    except UndecidedError as error:
        return Steps(m, step, reached, previous, None, f"picard is undecided: {error}")
    return Steps(
        m, step, reached, previous, Whole(picard) if picard and picard > MAX_INDEX else picard
    )


def _too_many() -> LimitError:
    return LimitError(
        f"this takes more than {brief(MAX_INDEX)} steps, the limit on an index; give a larger tol"
    )


def _below_one(target: Real) -> bool:
    try:
        return target.complement().sign() > 0  # which sees further than `exceeds`, but no tie
    except UndecidedError:
        return ONE.exceeds(target)


def _picard(target: Real, ell: Real) -> int | None:
    """⌈log(target)/log ℓ⌉, for a target below 1."""
    if ell.rational == 1:
        return None
    bits = 128 + int(-2 * ell.complement().log() / LOG2)
    with precision(bits):
        ratio = target.ball(bits).log() / ell.ball(bits).log()
        low, high = (int(end.ceil().fmpz()) for end in (ratio.lower(), ratio.upper()))
    if low == high:
        return low
    try:
        return _first(lambda m: power(ell, m), target, max(low - 1, 0), high)
    except (UndecidedError, LimitError):
        raise UndecidedError(
            f"the least m with kappa*ell^m <= tol is {brief(low)} or the next, but that power "
            "cannot be told from tol within the limits; change tol slightly"
        ) from None


def _search(bound: Callable[[int], Real], target: Real) -> int:
    """The least m with bound(m) ≤ target < 1. It finds the count of bits in m first."""
    low, high = 0, 2
    while bound(high).exceeds(target):
        if high == MAX_INDEX:
            raise _too_many()
        low, high = high, min(high * high, MAX_INDEX)
    while high > 4 * low > 0:
        middle = 1 << (low.bit_length() + high.bit_length() - 2) // 2
        low, high = (middle, high) if bound(middle).exceeds(target) else (low, middle)
    return _first(bound, target, low, high)


def _first(bound: Callable[[int], Real], target: Real, low: int, high: int) -> int:
    """The least m with bound(m) ≤ target, given that low < m ≤ high.

    The secant method on log bound(m) proposes each m, and a certain comparison judges it.
    """
    bits = high.bit_length() + 64

    @cache
    def height(m: int) -> arb:
        with precision(bits):
            return (bound(m).ball(bits) / target.ball(bits)).log().mid()

    older, newer, tries = low, high, 0
    while high - low > 1:
        m, tries = (low + high) // 2, tries + 1
        if tries <= _SECANT_STEPS and height(older) != height(newer):
            with precision(bits):
                root = newer - height(newer) * (newer - older) / (height(newer) - height(older))
                if low - 1 < root < high + 1:
                    m = min(max(int(root.mid().ceil().fmpz()), low + 1), high - 1)
        low, high = (m, high) if bound(m).exceeds(target, bits) else (low, m)
        older, newer = newer, m
    return high


def _achieving(m: int, ell: Real, target: Real, digits: int) -> mpq:
    """The best step for m iterations, as a fraction near enough to it that R_m ≤ target there.

    It is 1 − α that is rounded, since α itself may differ from 1 only far down its digits.
    """
    if not m:
        return mpq(1)  # any step will do
    best, places = minimum(m, ell), digits
    while bits_for(places) <= bits_for(digits) + MAX_EXTRA_BITS:
        with precision(bits_for(places)):
            _, upper = endpoints(best.beta.ball(bits_for(places)))
        beta = round_dyadic(upper, places, "nearest")
        step = max(1 - beta.rational(), mpq(1, 2))
        if not residual(m, Point(Real(step), ell)).exceeds(target):
            return step
        if places > digits + 100 and (exact := best.alpha.exact()) is not None:
            return exact
        places += max(places // 2, 4)
    raise UndecidedError("only the very best step reaches tol; change tol slightly")
