"""A polynomial on its way from the engine to SymPy or to a printer."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import compress, count
from typing import TYPE_CHECKING, Any

from flint import fmpq, fmpq_poly, fmpz, fmpz_poly

from kmexact.engine.exact.polynomials import Column, Row

if TYPE_CHECKING:
    from sympy import Poly

_PRINTABLE_BITS = 14_280  # 4300 digits, past which Python refuses to print an integer

Monomial = tuple[int, int, fmpz | fmpq]
"""(power of α, power of β, coefficient)."""


@dataclass(frozen=True)
class Polynomial:
    """`rows` come from the highest power of ℓ down, and can be read once.

    `variables` are among alpha, beta and ell; `degree` bounds the degree in α, and in the positive
    basis it is every term's degree in α and β together. `condition` says where the polynomial
    holds, if not everywhere. `columns`, if given, are a quicker way to all of it at once.
    """

    rows: Iterable[Row]
    variables: tuple[str, ...]
    degree: int
    condition: str | None = None
    columns: Iterable[Column] | None = None

    def groups(self) -> Iterator[tuple[int, list[Monomial]]]:
        """Each power of ℓ with its nonzero terms, from the highest power of α down."""
        positive = "beta" in self.variables
        for k, shift, body in self.rows:
            terms = [
                (i, self.degree - i if positive else 0, coefficient)
                for i, coefficient in enumerate(body.coeffs(), shift)
                if coefficient
            ]
            if terms:
                yield k, terms[::-1]

    def to_sympy(self) -> Poly:
        """A `sympy.Poly`, built in its dense form with no expression in between."""
        from sympy import QQ, ZZ, Poly, Symbol
        from sympy.polys.densebasic import dmp_strip, dmp_zero
        from sympy.polys.polyclasses import DMP

        from kmexact.core.symbols import LongPoly

        whole = "alpha" in self.variables and "ell" in self.variables
        domain = ZZ if whole else QQ
        dense, bits = (
            self._by_rows(domain) if self.columns is None else _dense(self.columns, domain)
        )
        kind = LongPoly if bits > _PRINTABLE_BITS else Poly
        level = len(self.variables) - 1
        if "beta" in self.variables:
            zero = [] if whole else domain.zero
            dense = [
                [entry, *[zero] * j] if entry else dmp_zero(level - 1)
                for j, entry in enumerate(dense)
            ]
        return kind.new(DMP(dmp_strip(dense, level), domain, level), *map(Symbol, self.variables))

    def _by_rows(self, domain: Any) -> tuple[list[Any], int]:
        """The dense form in α and ℓ, and the bits of its longest integer."""
        width, bits = self.degree + 1, 0
        table: list[Any] = []  # row after row, so that a slice is the column of a power of α
        for k, shift, body in self.rows:
            table = table or [domain.zero] * (width * (k + 1))
            start = len(table) - width * (k + 1) + shift
            coefficients = _coefficients(body, domain)
            table[start : start + len(coefficients)] = coefficients
            bits = max(bits, _bits(body))
        if "alpha" not in self.variables:
            return table or [domain.zero], bits
        if "ell" not in self.variables:
            return table[::-1] or [domain.zero], bits
        dense = [table[i::width] for i in range(self.degree, -1, -1)]
        for column in dense:
            del column[: next(compress(count(), column), len(column))]
        return dense, bits


def _dense(columns: Iterable[Column], domain: Any) -> tuple[list[Any], int]:
    """As `Polynomial._by_rows`, for columns from the lowest power of α up."""
    dense, bits = [], 0
    for degree, body in columns:
        column = _coefficients(body, domain)
        column += [domain.zero] * (degree + 1 - len(column))
        del column[: next(compress(count(), column), len(column))]
        dense.append(column)
        bits = max(bits, _bits(body))
    return dense[::-1], bits


def _coefficients(body: fmpz_poly | fmpq_poly, domain: Any) -> list[Any]:
    """From the lowest power up, in the ground type that SymPy is using."""
    found: list[Any] = body.coeffs()
    if domain.is_QQ:
        return [domain(int(x.numerator), int(x.denominator)) for x in found]
    return found if domain.dtype is fmpz else list(map(domain.dtype, map(int, found)))


def _bits(body: fmpz_poly | fmpq_poly) -> int:
    """At least those of the longest integer in a coefficient."""
    if isinstance(body, fmpz_poly):
        return int(body.height_bits())
    return max(_bits(body.numer()), int(body.denom().bit_length()))


def with_alpha(rows: Iterable[Row], alpha: fmpq) -> Iterator[Row]:
    """Rows whose bodies were computed at a rational α, with the factor α^shift taken in."""
    return (Row(k, 0, fmpq_poly([body * alpha**shift])) for k, shift, body in rows)


def with_ell(rows: Iterable[Row], ell: fmpq) -> Iterator[Row]:
    """The one row that is left when ℓ is fixed, by Horner's rule in integers."""
    total, scale, last = fmpz_poly(), fmpz(1), None
    for k, shift, body in rows:
        drop = 0 if last is None else last - k
        scale *= ell.denominator**drop
        total, last = total * ell.numerator**drop + body.left_shift(shift) * scale, k
    yield Row(0, 0, fmpq_poly(total) * (ell ** (last or 0) / scale))
