"""The one kind of object that every representation is."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from gmpy2 import mpq

from kmexact.core.enclosure import Enclosure
from kmexact.core.errors import InputError
from kmexact.core.limits import DEFAULT_DIGITS
from kmexact.core.numbers import Number, read_digits
from kmexact.formulas.arguments import read_indices, read_parameters
from kmexact.formulas.declaration import Declaration
from kmexact.formulas.evaluation import Evaluation

if TYPE_CHECKING:
    import sympy


@dataclass(frozen=True)
class Formula:
    """One of the paper's formulas, evaluated as printed.

    Formulas of one `quantity` take the same `indices` and are equal wherever the `assumptions` of
    both hold. Indices are at least 0, and 0 < alpha, ell ≤ 1 throughout. `kind` is "sum",
    "recursion", "enumeration" or "integral"; all but the last have `exact` and `poly`.

    >>> import kmexact as km
    >>> f = km.formulas.get("c-lattice")
    >>> f.exact(1, 2, alpha="1/2", ell="0.9")
    mpq(29,80)
    >>> f.poly(1, 2).as_expr()
    alpha**3*ell - alpha**2 + alpha
    """

    name: str
    quantity: str
    summary: str
    source: str
    kind: str
    indices: tuple[str, ...]
    parameters: tuple[str, ...]
    assumptions: tuple[str, ...]
    _declared: Declaration = field(repr=False, compare=False)

    @staticmethod
    def of(x: Declaration) -> Formula:
        facts = x.name, x.quantity, x.summary, x.source, x.kind, x.indices, x.parameters, x.assumes
        return Formula(*facts, x)

    def expr(self, *indices: Number | sympy.Expr, **parameters: Number | None) -> sympy.Expr:
        """The formula as a SymPy expression, in the parameters that are not given.

        An index may be a SymPy expression; with no indices, all are symbols. At integer indices,
        sums are written out and recursions solved. At symbolic ones, a recursion gives its right
        side, and the assumptions about those indices are the caller's to keep.
        """
        from sympy import symbols

        from kmexact.formulas.expression import expression

        given = indices or symbols(self.indices)
        return expression(
            self._declared,
            read_indices(self._declared, given, symbolic=True),
            read_parameters(self._declared, parameters, required=False),
        )

    def poly(self, *indices: Number) -> sympy.Poly:
        """A finite formula as a polynomial in its parameters (alpha and ell, if it has none).

        The `balance` and `margin` formulas are not polynomials, and are refused.
        """
        from kmexact.formulas.expression import polynomial

        self._require_finite()
        free = dict.fromkeys(self.parameters or ("alpha", "ell"))
        return polynomial(Evaluation(self._declared, read_indices(self._declared, indices), free))

    def exact(self, *indices: Number, **parameters: Number | None) -> mpq:
        """A finite formula at rational parameters, exactly."""
        self._require_finite()
        return self._at(indices, parameters, rational=True).exactly().get((), mpq(0))

    def value(
        self, *indices: Number, digits: Number = DEFAULT_DIGITS, **parameters: Number | None
    ) -> Enclosure:
        """The formula's value, certified and correctly rounded. Its `.mpf` is an mpmath number.

        >>> import kmexact as km
        >>> print(km.formulas.get("R-trig").value(2, alpha="1/2", ell=1, digits=5))
        6.2500e-1
        """
        return self._at(indices, parameters, rational=False).rounded(read_digits(digits))

    def _at(
        self, indices: tuple[Number, ...], parameters: dict[str, Number | None], *, rational: bool
    ) -> Evaluation:
        return Evaluation(
            self._declared,
            read_indices(self._declared, indices),
            read_parameters(self._declared, parameters, rational=rational),
        )

    def _require_finite(self) -> None:
        if self.kind == "integral":
            raise InputError(
                f"{self.name} is an integral, so it has no exact evaluation; "
                f"ask for its digits, or use {self.quantity}-lattice"
            )

    def _repr_latex_(self) -> str | None:
        return None if self.kind == "enumeration" else str(self.expr()._repr_latex_())
