"""Inexact iterations: x_{m+1} = (1−α)·x_m + α·(Tx_m + e_m), with ‖e_m‖ ≤ κ·ε_m and ℓ < 1."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

from flint import arb
from gmpy2 import mpq

from kmexact.analysis import chain, convolution
from kmexact.analysis.calling import first_that_fits
from kmexact.analysis.chain import Visits
from kmexact.analysis.convolution import MAX_ROWS, Convolution
from kmexact.analysis.perturbations import Errors, Listed, PowerLaw, power_law, read_errors
from kmexact.analysis.terms import MAX_GAMMA_DIGITS, table_entry
from kmexact.core.display import Result, Rows
from kmexact.core.enclosure import Enclosure
from kmexact.core.errors import InputError
from kmexact.core.limits import DEFAULT_DIGITS, MAX_INDEX
from kmexact.core.numbers import (
    Number,
    read_digits,
    read_integer,
    read_pair,
    read_positive,
    read_unit,
    read_unit_rational,
)
from kmexact.core.progress import track
from kmexact.core.real import Real
from kmexact.core.rounding import bits_for
from kmexact.engine.point import Point
from kmexact.reading.lists import Numbers

if TYPE_CHECKING:
    from sympy import Expr


@dataclass(frozen=True, repr=False)
class InexactBound(Result):
    """Two bounds on ‖x_m − Tx_m‖, correctly rounded. `sharpened` counts ε_0 once, not twice."""

    m: int
    bound: Enclosure
    sharpened: Enclosure


class Inexact:
    """Bounds for the iteration x ← (1−α)x + α(Tx + e_m), where ‖e_m‖ ≤ κ·ε_m and ℓ < 1.

    `errors` gives ε_0, ε_1, … as a list, as the path of a file, or as a `power_law`. A call is
    short for `bound`, and m may be left out:

    >>> import kmexact as km
    >>> km.inexact(alpha="1/2", ell="0.9", errors=[0.1, 0.01], digits=3)
    InexactBound(m=1, bound=Enclosure(8.45e-1), sharpened=Enclosure(7.95e-1))
    """

    power_law = staticmethod(power_law)

    def __repr__(self) -> str:
        return "kmexact.inexact"

    def __call__(self, *arguments: Any, **options: Any) -> InexactBound:
        """What `bound` gives. Without m, at the last error listed."""
        found: InexactBound = first_that_fits(
            (self.bound, partial(self.bound, None)),
            arguments,
            options,
            "km.inexact(m, alpha, ell, errors) bounds the residual at m; give those, or use "
            "km.inexact.bounds, .closed, .c or .visits, which help(km.inexact) shows",
        )
        return found

    def c(
        self,
        m: Number,
        n: Number,
        alpha: Number | None = None,
        ell: Number | None = None,
        errors: Numbers | PowerLaw | None = None,
    ) -> mpq | Expr:
        """c̃_{m,n}, for which ‖x_m − x_n‖ ≤ κ·c̃_{m,n}.

        It is a fraction if α, ℓ and the errors are all given. Otherwise it is a SymPy expression
        in the rest: `km.alpha`, `km.ell`, and the symbols epsilon_0, …, epsilon_(n−1).

        >>> import kmexact as km
        >>> km.inexact.c(1, 2, alpha="1/2", ell="0.9")
        epsilon_0/4 + epsilon_1/4 + 29/80
        """
        start = _start(m, n, alpha, ell)
        return chain.reward(start, None if errors is None else read_errors(errors))

    def visits(
        self, m: Number, n: Number, alpha: Number | None = None, ell: Number | None = None
    ) -> Visits:
        """The chances that the paper's chain, started at (m, n), visits each column and row.

        >>> import kmexact as km
        >>> km.inexact.visits(1, 2)
        Visits(columns=(alpha**2*ell,), rows=(0, alpha**2*ell))
        """
        return chain.visits(_start(m, n, alpha, ell))

    def bound(
        self,
        m: Number | None,
        alpha: Number,
        ell: Number,
        errors: Numbers | PowerLaw,
        *,
        kappa: Number = 1,
        digits: Number = DEFAULT_DIGITS,
    ) -> InexactBound:
        """κ·(R_m + 2α·Σ_{i<m} R_{m−1−i}·ε_i + 2ε_m). With m = None, at the last error listed.

        >>> import kmexact as km
        >>> km.inexact.bound(1, alpha="1/2", ell="0.9", errors=[0.1, 0.01], digits=3)
        InexactBound(m=1, bound=Enclosure(8.45e-1), sharpened=Enclosure(7.95e-1))
        """
        diameter, wanted = read_positive(kappa, "kappa"), read_digits(digits)
        sums = Convolution(_point(alpha, ell), read_errors(errors))
        index = _last(m, sums.errors, MAX_INDEX)
        bound, sharpened = (x.times(diameter) for x in sums.at(index))
        return InexactBound(index, bound.rounded(wanted), sharpened.rounded_aside(wanted))

    def bounds(
        self,
        m: Number | None,
        alpha: Number,
        ell: Number,
        errors: Numbers | PowerLaw,
        *,
        kappa: Number = 1,
        digits: Number = DEFAULT_DIGITS,
    ) -> tuple[InexactBound, ...]:
        """What `bound` gives at each of 0, 1, …, m, in about linear time."""
        diameter, wanted = read_positive(kappa, "kappa"), read_digits(digits)
        sums = Convolution(_point(alpha, ell), read_errors(errors))
        return Rows(every_bound(sums, _last(m, sums.errors, MAX_ROWS), diameter, wanted))

    def closed(
        self,
        m: Number,
        alpha: Number,
        ell: Number,
        errors: PowerLaw,
        *,
        kappa: Number = 1,
        digits: Number = DEFAULT_DIGITS,
    ) -> Enclosure:
        """κ·(R_m + 2bν/m^a), the paper's closed bound for a power law. It assumes m ≥ 1."""
        index, point = read_integer(m, "m"), _point(alpha, ell)
        if not isinstance(errors, PowerLaw):
            raise InputError("the closed bound assumes a power law; give one for the errors")
        if not index:
            raise InputError("the closed bound assumes m >= 1; give such an m")
        value = convolution.closed(index, errors, point).times(read_positive(kappa, "kappa"))
        return value.rounded(read_digits(digits, high=MAX_GAMMA_DIGITS))


def every_bound(sums: Convolution, m: int, kappa: Real, digits: int) -> Iterator[InexactBound]:
    """The bounds at 0, 1, …, m. One that its ball does not settle is worked out on its own."""
    bits = bits_for(digits)

    def rounded(k: int, which: int, balls: tuple[arb, arb]) -> Enclosure:
        return table_entry(balls[which], kappa, digits, lambda: sums.at(k, balls)[which])

    for k, balls in enumerate(track(sums.up_to(m, bits), "Rounding", total=m + 1)):
        yield InexactBound(k, rounded(k, 0, balls), rounded(k, 1, balls))


def require_contraction(ell: mpq | None) -> None:
    """Refuse ℓ = 1, which the paper's section on inexact iterations leaves out."""
    if ell == 1:
        raise InputError("the bounds for inexact iterations assume ell < 1; give 0 < ell < 1")


def _point(alpha: Number, ell: Number) -> Point:
    point = Point(read_unit(alpha, "alpha"), read_unit(ell, "ell"))
    require_contraction(point.ell.rational)
    return point


def _start(m: Number, n: Number, alpha: Number | None, ell: Number | None) -> chain.Start:
    start = chain.Start(
        *read_pair(m, n),
        None if alpha is None else read_unit_rational(alpha, "alpha"),
        None if ell is None else read_unit_rational(ell, "ell"),
    )
    require_contraction(start.ell)
    return start


def _last(m: Number | None, errors: Errors, high: int) -> int:
    if m is None:
        if not isinstance(errors, Listed):
            raise InputError("a power law has no last term; give m")
        return len(errors.terms) - 1
    index = read_integer(m, "m", high=high)
    errors.require(index)
    return index


inexact = Inexact()
