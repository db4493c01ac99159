"""The minimax-tight bounds d and S, from optimal transport."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from flint import fmpq, fmpq_poly, fmpz_poly
from gmpy2 import mpq

from kmexact.core.limits import require_length, require_memory, require_work
from kmexact.core.real import height
from kmexact.core.ties import TIE_SECONDS, Power
from kmexact.engine.exact.polynomials import ALPHA, Row
from kmexact.engine.method import Method
from kmexact.engine.point import Point
from kmexact.engine.transport import choice, exact, recursion
from kmexact.quantities.kernel import Indices, Kernel
from kmexact.quantities.quantity import OneIndex, TwoIndices, kernel_of
from kmexact.quantities.recursive import R, c

_TIE_BITS = 2**26


class _Tight(Kernel):
    """d_{m,n}/α^drop, where one index m stands for the pair (m, m+1)."""

    polynomial_from = mpq(1, 2)
    drop: int
    upper: Kernel  # c or R

    def _pair(self, indices: Indices) -> tuple[int, int]:
        return indices[0], indices[-1] + self.drop

    def degree(self, indices: Indices) -> int:
        return max(recursion.degree(*self._pair(indices)) - self.drop, super().degree(indices))

    def polynomial_size(
        self, indices: Indices, alpha: mpq | None, ell: mpq | None
    ) -> tuple[int, float, float]:
        (m, n), degree = self._pair(indices), self.degree(indices)
        if m == n or not degree:
            return 1, 1, 1
        cells = m * (n - m / 2)
        if alpha is not None:
            return (m + 1) * min(n, m * n + 1), degree * height(alpha), 3 * m
        if ell is not None:
            return (
                degree,
                degree + m * height(ell),
                100 + 3 * cells * (m + 40) * height(ell) / degree,
            )
        return (m + 1) * degree, degree, 20 + cells * 400 / (degree + 3000)

    def rows(self, indices: Indices, alpha: fmpz_poly | fmpq) -> Iterator[Row]:
        if isinstance(alpha, fmpq):
            in_ell = exact.at_alpha(*self._pair(indices), alpha) / alpha**self.drop
            return (Row(k, 0, in_ell[k]) for k in range(indices[0], -1, -1))
        return self._rows(indices, positive=False)

    def positive_rows(self, indices: Indices) -> Iterator[Row]:
        return self._rows(indices, positive=True)

    def rows_at_ell(self, indices: Indices, ell: fmpq, positive: bool) -> Iterator[Row]:
        whole = exact.at_ell(*self._pair(indices), ell)
        body = fmpq_poly(self._from_beta(whole.numer(), indices, positive)) / whole.denom()
        return iter([Row(0, 0, body)])

    def _rows(self, indices: Indices, *, positive: bool) -> Iterator[Row]:
        bodies = list(enumerate(exact.in_beta(*self._pair(indices))))
        return (Row(k, 0, self._from_beta(body, indices, positive)) for k, body in bodies[::-1])

    def _from_beta(self, body: fmpz_poly, indices: Indices, positive: bool) -> Any:
        """p(β)/α^drop in α; or, for the positive basis, (1+x)^degree·p(1/(1+x)) with x = α/β."""
        if not positive:
            return body(1 - ALPHA).right_shift(self.drop)
        missing = self.degree(indices) + self.drop - body.degree()
        return fmpz_poly(body.coeffs()[::-1]).left_shift(missing)(1 + ALPHA).right_shift(self.drop)

    def rational(self, indices: Indices, alpha: mpq, ell: mpq) -> mpq:
        m, n = self._pair(indices)
        if m in (0, n) or alpha == 1:
            return self.upper.rational(indices, alpha, ell) if m != n else mpq(0)
        task, way_out = f"{self.label(indices)} as a fraction", "use value for its digits"
        require_length(exact.size(m, n, alpha, ell), task, way_out)
        require_work(exact.seconds(m, n, alpha, ell), task, way_out)
        require_memory(exact.memory(m, n, alpha, ell), task, way_out)
        return exact.distance(m, n, alpha, ell) / alpha**self.drop

    def method(self, indices: Indices, point: Point, bits: int) -> Method:
        if self.drop:
            return choice.residual(indices[0], point, bits)
        return choice.distance(indices[0], indices[1], point, bits)

    def simplest(self, indices: Indices, point: Point) -> tuple[Kernel, Point]:
        if choice.equals_recursive(*self._pair(indices), point):
            return self.upper.simplest(indices, point)
        return self, point

    def near(self, indices: Indices, alpha: mpq, ell: mpq) -> Iterator[Power]:
        """For α < 1 the value lies strictly between (ℓ_α^m − ℓ_α^n)/α^drop and ℓ_α^m."""
        (m, n), ell_alpha = self._pair(indices), 1 - alpha + alpha * ell
        if alpha < 1 and m < n:
            if m:
                yield Power(mpq(1), ell_alpha, m, -1)
            if ell < 1 and (n - m) * height(ell_alpha) < 2**20:
                yield Power((1 - ell_alpha ** (n - m)) / alpha**self.drop, ell_alpha, m, 1)

    def within_reach(self, indices: Indices, point: Point) -> mpq | None:
        alpha, ell = point.alpha.rational, point.ell.rational
        question = *self._pair(indices), alpha, ell
        if not point.is_rational or exact.size(*question) > _TIE_BITS:
            return None
        if exact.seconds(*question) > TIE_SECONDS or exact.memory(*question) > 2**30:
            return None
        return self.rational(indices, alpha, ell)


class _Distance(_Tight):
    name, index_names, drop, upper = "d", ("m", "n"), 0, kernel_of(c)


class _Residual(_Tight):
    name, index_names, drop, upper = "S", ("m",), 1, kernel_of(R)


class TightDistance(TwoIndices):
    """d_{m,n}, the least bound with ‖x_m − x_n‖ ≤ κ·d_{m,n} for every ℓ-Lipschitz map.

    `poly` is valid for α ≥ 1/2; `exact` and `value` take any 0 < α ≤ 1.

    >>> import kmexact as km
    >>> km.d.value(100, 110, alpha="1/2", ell=1, digits=20)
    Enclosure(4.2905954061277821183e-1)
    >>> km.d.exact(3, 5, alpha="1/2", ell="0.9")
    mpq(844869,2048000)
    >>> km.d.poly(1, 2).as_expr()
    alpha**3*ell - alpha**2 + alpha
    """


class TightResidual(OneIndex):
    """S_m = d_{m,m+1}/α, the least bound with ‖x_m − Tx_m‖ ≤ κ·S_m for every ℓ-Lipschitz map.

    `poly` is valid for α ≥ 1/2; `exact` and `value` take any 0 < α ≤ 1.

    >>> import kmexact as km
    >>> km.S.value(100, alpha="1/2", ell=1, digits=20)
    Enclosure(9.3204147229840943252e-2)
    >>> km.S.exact(3, alpha="1/2", ell="0.9")
    mpq(15457,32000)
    >>> km.S.poly(1).as_expr()
    alpha**2*ell - alpha + 1
    """


DISTANCE, RESIDUAL = _Distance(), _Residual()
d = TightDistance(DISTANCE)
S = TightResidual(RESIDUAL)
