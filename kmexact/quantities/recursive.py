"""The paper's recursive bounds c and R, and the moment M that goes with R."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import cast

from flint import fmpq, fmpz_poly
from gmpy2 import mpq

from kmexact.core.limits import require_length, require_work
from kmexact.core.real import ONE
from kmexact.core.ties import TIE_SECONDS, Power
from kmexact.engine.digits import choice
from kmexact.engine.exact import polynomials, rationals
from kmexact.engine.exact.polynomials import Column, Row
from kmexact.engine.method import Method
from kmexact.engine.point import Point
from kmexact.quantities.kernel import Indices, Kernel
from kmexact.quantities.quantity import Recurrent, TwoIndices


class _Recursive(Kernel):
    """A quantity whose function in each module of the engine has the name `function`."""

    function: str

    def rows(self, indices: Indices, alpha: fmpz_poly | fmpq) -> Iterator[Row]:
        return cast(Iterator[Row], getattr(polynomials, self.function)(*indices, alpha))

    def positive_rows(self, indices: Indices) -> Iterator[Row]:
        return cast(Iterator[Row], getattr(polynomials, f"positive_{self.function}")(*indices))

    def method(self, indices: Indices, point: Point, bits: int) -> Method:
        return cast(Method, getattr(choice, self.function)(*indices, point, bits))

    def _rational(self, indices: Indices, alpha: mpq, ell: mpq) -> mpq:
        return getattr(rationals, self.function)(*indices, alpha, ell)

    def rational(self, indices: Indices, alpha: mpq, ell: mpq) -> mpq:
        task, way_out = f"{self.label(indices)} as a fraction", "use value for its digits"
        require_length(rationals.size(indices, alpha, ell), task, way_out)
        require_work(rationals.seconds(indices, alpha, ell), task, way_out)
        return self._rational(indices, alpha, ell)

    def within_reach(self, indices: Indices, point: Point) -> mpq | None:
        alpha, ell = point.alpha.rational, point.ell.rational
        if point.is_rational and rationals.seconds(indices, alpha, ell) <= TIE_SECONDS:
            return self._rational(indices, alpha, ell)
        return None

    def near(self, indices: Indices, alpha: mpq, ell: mpq) -> Iterator[Power]:
        m, ell_alpha = indices[0], 1 - alpha + alpha * ell
        if alpha in (0, 1) or indices == (0,):
            yield Power(mpq(1), ell_alpha, m, 0)
        else:
            yield from self._strict_bounds(indices, alpha, ell, ell_alpha)

    def _strict_bounds(
        self, indices: Indices, alpha: mpq, ell: mpq, ell_alpha: mpq
    ) -> Iterator[Power]:
        """Powers that the value stays strictly to one side of, for 0 < α < 1."""
        return iter(())


class _Residual(_Recursive):
    name, index_names, takes_zero_alpha = "R", ("m",), True
    function = "residual"

    def columns(self, indices: Indices) -> Iterator[Column]:
        return polynomials.residual_columns(indices[0])

    def _strict_bounds(
        self, indices: Indices, alpha: mpq, ell: mpq, ell_alpha: mpq
    ) -> Iterator[Power]:
        if ell < 1:
            yield Power(1 - ell, ell_alpha, indices[0], 1)


class _Moment(_Recursive):
    name, index_names, takes_zero_alpha = "M", ("m",), True
    function = "moment"


class _Distance(_Recursive):
    name, index_names = "c", ("m", "n")
    function = "distance"

    def _strict_bounds(
        self, indices: Indices, alpha: mpq, ell: mpq, ell_alpha: mpq
    ) -> Iterator[Power]:
        m, n = indices
        yield Power(mpq(1), ell_alpha, m, -1)
        if n > max(m, 1):
            yield Power((n - m) * alpha, mpq(1), 1, -1)

    def simplest(self, indices: Indices, point: Point) -> tuple[Kernel, Point]:
        # c_{0,n} is free of ℓ, so an irrational ℓ need not hide a tie.
        return self, point if indices[0] else Point(point.alpha, ONE)


class Residual(Recurrent):
    """R_m = c_{m,m+1}/α, the bound on the residual: ‖x_m − Tx_m‖ ≤ κ·R_m.

    >>> import kmexact as km
    >>> km.R.value(10**12, alpha="3/4", ell="1-1e-12", digits=20)
    Enclosure(6.1546552740413253866e-7)
    >>> km.R.exact(3, alpha="1/2", ell="0.9")
    mpq(31319,64000)
    >>> km.R.poly(1).as_expr()
    alpha**2*ell - alpha + 1
    """


class Moment(Recurrent):
    """M_m = (2/π)∫₀^π K(θ)^m sin²θ dθ, for which R_{m+1} = ℓ_α·R_m − α(1−α)ℓ·M_m.

    >>> import kmexact as km
    >>> km.M.value(10**12, alpha="1/2", ell=1, digits=20)
    Enclosure(2.2567583341851011572e-18)
    >>> km.M.exact(3, alpha="1/2", ell="0.9")
    mpq(11989,64000)
    >>> km.M.poly(1).as_expr()
    alpha**2*ell + alpha**2 - 2*alpha + 1
    """


class Distance(TwoIndices):
    """c_{m,n}, the bound on the distance between iterates: ‖x_m − x_n‖ ≤ κ·c_{m,n}.

    >>> import kmexact as km
    >>> km.c.value(10**12, 10**12 + 10**6, alpha="1/2", ell=1, digits=20)
    Enclosure(5.2049976796513949645e-1)
    >>> km.c.exact(3, 5, alpha="1/2", ell="0.9")
    mpq(55677,128000)
    >>> km.c.poly(1, 2).as_expr()
    alpha**3*ell - alpha**2 + alpha
    """


R = Residual(_Residual(), partial(rationals.terms, which=0))
M = Moment(_Moment(), partial(rationals.terms, which=1))
c = Distance(_Distance())
