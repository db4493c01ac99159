"""What a quantity supplies in order to answer `poly`, `exact` and `value`."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from functools import partial
from importlib import import_module
from typing import TypeVar

from flint import arb, fmpq, fmpz_poly
from gmpy2 import mpq

from kmexact.core.arithmetic import to_fmpq
from kmexact.core.backends import ARB, Backend, backend_named
from kmexact.core.decimals import Scientific
from kmexact.core.enclosure import Enclosure
from kmexact.core.errors import InputError, quoted
from kmexact.core.limits import product_seconds, require_memory, require_work
from kmexact.core.numbers import (
    Number,
    brief,
    read_digits,
    read_integer,
    read_unit,
    read_unit_rational,
)
from kmexact.core.progress import track
from kmexact.core.real import Computed, height
from kmexact.core.ties import Power
from kmexact.engine.exact.polynomials import ALPHA, Column, Row
from kmexact.engine.method import Method
from kmexact.engine.point import Point
from kmexact.quantities.polynomial import Polynomial, with_alpha, with_ell

Indices = tuple[int, ...]
Part = TypeVar("Part", Row, Column)
KERNELS: dict[str, Kernel] = {}
"""The kernel of each quantity that has been loaded, by name."""


def _loaded(module: str, name: str) -> Kernel:
    import_module(module)
    return KERNELS[name]


class Kernel(ABC):
    """The concrete methods read a user's input; the abstract ones get it checked."""

    name: str
    index_names: tuple[str, ...]
    takes_zero_alpha = False
    polynomial_from = mpq(0)
    """The least α at which the quantity equals its polynomial."""

    def __reduce__(self) -> tuple[object, ...]:
        """By name, so that a worker uses its own."""
        return _loaded, (type(self).__module__, self.name)

    @abstractmethod
    def rows(self, indices: Indices, alpha: fmpz_poly | fmpq) -> Iterator[Row]:
        """The polynomial in the monomial basis, at a rational α or at the variable `ALPHA`."""

    @abstractmethod
    def positive_rows(self, indices: Indices) -> Iterator[Row]:
        """The polynomial in the positive basis, homogeneous of degree `degree`."""

    def columns(self, indices: Indices) -> Iterator[Column] | None:
        """The same as `rows` at `ALPHA`, by powers of α, where that is quicker."""
        return None

    def degree(self, indices: Indices) -> int:
        """A bound on the degree in α: m+n, or 2m for one index."""
        return indices[0] + indices[-1]

    def rows_at_ell(self, indices: Indices, ell: fmpq, positive: bool) -> Iterator[Row]:
        """The one row that is left when ℓ is fixed."""
        rows = self.positive_rows(indices) if positive else self.rows(indices, ALPHA)
        return with_ell(self._followed(rows, indices[0]), ell)

    @abstractmethod
    def rational(self, indices: Indices, alpha: mpq, ell: mpq) -> mpq:
        """The exact value. Refuses a size that is past the limits."""

    @abstractmethod
    def method(self, indices: Indices, point: Point, bits: int) -> Method:
        """The cheapest way to a ball with about `bits` correct bits."""

    @abstractmethod
    def within_reach(self, indices: Indices, point: Point) -> mpq | None:
        """The exact value, where it is rational and cheap enough to settle a tie."""

    @abstractmethod
    def near(self, indices: Indices, alpha: mpq, ell: mpq) -> Iterator[Power]:
        """Powers that the value equals, or may be far closer to than any ball can see."""

    def simplest(self, indices: Indices, point: Point) -> tuple[Kernel, Point]:
        """A kernel and a point with the same value here, and the best means to settle a tie."""
        return self, point

    def real(
        self, indices: Indices, point: Point, backend: Backend = ARB, known: arb | None = None
    ) -> Computed:
        """The value as a number. Each ball refuses a size that is past the limits."""

        def enclose(bits: int) -> arb:
            method = self.method(indices, point, bits)
            number.name = method.name
            return method.enclose(backend)

        def side(boundary: Scientific) -> int | None:
            if not point.is_rational:
                return None
            near = self.near(indices, point.alpha.rational, point.ell.rational)
            return next((x for power in near if (x := power.side_of(boundary)) is not None), None)

        exact = partial(self.within_reach, indices, point)
        number = Computed(enclose, exact=exact, side=side, known=known)
        return number

    def label(self, indices: Indices) -> str:
        """`R(10^12)` or `c(3, 7)`, for messages."""
        return f"{self.name}({', '.join(map(brief, indices))})"

    def read_indices(self, given: Sequence[Number]) -> Indices:
        if len(given) != len(self.index_names):
            wanted = " and ".join(self.index_names)
            raise InputError(f"{self.name} got {len(given)} indices; give {wanted}")
        indices = tuple(map(read_integer, given, self.index_names))
        if indices[0] > indices[-1]:
            raise InputError(
                f"{self.label(indices)} has m > n; swap them: the bound on a distance is symmetric"
            )
        return indices

    def read_alpha(self, alpha: Number) -> mpq:
        return read_unit_rational(alpha, "alpha", zero=self.takes_zero_alpha)

    def read_point(self, alpha: Number, ell: Number) -> Point:
        return Point(read_unit(alpha, "alpha", zero=self.takes_zero_alpha), read_unit(ell, "ell"))

    def exact(self, given: Sequence[Number], alpha: Number, ell: Number) -> mpq:
        indices = self.read_indices(given)
        return self.rational(indices, self.read_alpha(alpha), read_unit_rational(ell, "ell"))

    def value(
        self, given: Sequence[Number], alpha: Number, ell: Number, digits: Number, backend: str
    ) -> Enclosure:
        indices, point = self.read_indices(given), self.read_point(alpha, ell)
        kernel, point = self.simplest(indices, point)
        wanted = read_digits(digits)
        return kernel.real(indices, point, backend_named(backend)).rounded(wanted)

    def polynomial(
        self, given: Sequence[Number], alpha: Number | None, ell: Number | None, basis: str
    ) -> Polynomial:
        indices = self.read_indices(given)
        if basis not in ("monomial", "positive"):
            raise InputError(f"there is no basis {quoted(str(basis))}; choose monomial or positive")
        if alpha is not None and ell is not None:
            raise InputError("with both alpha and ell fixed the result is a number; use exact")
        at = None if alpha is None else self.read_alpha(alpha)
        fixed = None if ell is None else read_unit_rational(ell, "ell")
        if at is not None and at < self.polynomial_from:
            raise InputError(
                f"the polynomial {self.label(indices)} holds only for alpha >= "
                f"{self.polynomial_from}; use exact or value, which take any alpha"
            )
        positive = basis == "positive" and at is None
        free = {"alpha": at is None, "beta": positive, "ell": fixed is None}
        variables = tuple(name for name in free if free[name])
        condition = f"alpha >= {self.polynomial_from}" if self.polynomial_from else None
        if indices[1:] == indices[:1]:  # 0 at any m = n, so no kernel is asked for its rows
            return Polynomial((), variables, 0, condition)
        self._require_size(indices, *self.polynomial_size(indices, at, fixed))
        m, degree = indices[0], self.degree(indices)
        if positive:  # SymPy's dense form has a slot for each lower power of β
            self._require_size(indices, degree * degree // 20, 0, 0)
        if at is not None:
            rows = self._followed(self.rows(indices, to_fmpq(at)), m)
            return Polynomial(with_alpha(rows, to_fmpq(at)), variables, 0, condition)
        if fixed is not None:
            rows = self.rows_at_ell(indices, to_fmpq(fixed), positive)
            return Polynomial(rows, variables, degree, condition)
        rows = self.positive_rows(indices) if positive else self.rows(indices, ALPHA)
        columns = None if positive else self.columns(indices)
        followed = columns and self._followed(columns, degree)
        return Polynomial(self._followed(rows, m), variables, degree, condition, followed)

    def polynomial_size(
        self, indices: Indices, alpha: mpq | None, ell: mpq | None
    ) -> tuple[int, float, float]:
        """(coefficients held, the bits of each, the multiplications that each costs)."""
        m, degree = indices[0], self.degree(indices)
        if alpha is not None:
            return m + 1, degree * (2 * height(alpha) + 1), 100
        if ell is None:
            return (m + 1) * (indices[-1] + 1), 1.4 * degree, 1
        return 4 * (degree + 1), 2 * degree + 2 * m * height(ell), (m + 1) / 16

    @staticmethod
    def _followed(parts: Iterator[Part], degree: int) -> Iterator[Part]:
        yield from track(parts, "Building the polynomial", total=degree + 1)

    def _require_size(self, indices: Indices, terms: int, bits: float, products: float) -> None:
        """Refuse `terms` coefficients of `bits` bits that cost `products` multiplications each."""
        task, way_out = f"the polynomial {self.label(indices)}", "use exact or value at a point"
        require_memory(min(terms, 2**64) * (bits / 8 + 80), task, way_out)
        require_work(terms * products * product_seconds(bits), task, way_out)
