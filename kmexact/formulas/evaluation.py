"""Evaluate a formula at checked input: exactly, or to correctly rounded digits."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from flint import acb, arb, fmpq
from gmpy2 import mpq

from kmexact.core.arithmetic import precision, to_fmpq, to_mpq
from kmexact.core.decimals import Scientific
from kmexact.core.enclosure import Enclosure
from kmexact.core.errors import InputError, UndecidedError
from kmexact.core.real import Real, height
from kmexact.core.rounding import bits_for, round_rational, settle
from kmexact.core.work import budget
from kmexact.formulas import cost, stable
from kmexact.formulas.declaration import Declaration
from kmexact.formulas.paper import distance, residual, visits
from kmexact.formulas.paths import COUNTS
from kmexact.language.definitions import Pole, uses_sigma
from kmexact.language.evaluation.evaluator import Evaluator
from kmexact.language.evaluation.values import Quotient, Unreached, Value
from kmexact.language.syntax import parse_expression

Terms = dict[tuple[int, ...], mpq]
"""The nonzero coefficients of a polynomial, by their exponents."""

_FINITE_TWIN = {"c": distance.LATTICE, "R": residual.LATTICE, "p": visits.LATTICE}
"""No ball shows that an integral is exactly 0 or a tie. The equal finite sum does."""

_QUICK_SECONDS = 0.05
_EXACT_BITS_AMONG_BALLS = 1000


class NotPolynomialError(InputError):
    """A probability that involves Y has a power of ℓ_α for its denominator."""


@dataclass(frozen=True)
class Evaluation:
    """A formula with its indices and parameters. A parameter that is None stays a variable."""

    formula: Declaration
    indices: tuple[int, ...]
    parameters: Mapping[str, Real | None]

    @property
    def rationals(self) -> dict[str, mpq | None]:
        """The parameters, with None for each that is not a known rational."""
        return {name: real and real.rational for name, real in self.parameters.items()}

    @property
    def bits(self) -> int:
        """About the size of the rationals that arise."""
        heights = (1 if value is None else height(value) for value in self.rationals.values())
        return self._degree * (1 + sum(heights)) if self.formula.parameters else 0

    @property
    def terms(self) -> int:
        """The estimated count of operations."""
        return self.formula.terms(*self.indices)

    @property
    def _degree(self) -> int:
        """A bound on the degree in α. Only the first two indices ever raise it."""
        return sum(self.indices[:2]) * (2 if len(self.indices) == 1 else 1) + 1

    @property
    def monomials(self) -> int:
        """A bound on the count of terms of the polynomial."""
        variables = sum(self.rationals[name] is None for name in self.formula.parameters)
        return int(self._degree**variables // math.factorial(variables))

    def require(self, seconds: float) -> None:
        """Refuse work past the limit."""
        quantity = self.formula.quantity
        way_out = "give smaller indices or fewer digits"
        if quantity in ("c", "R", "d", "S"):
            way_out += f", or use the engine: km.{quantity}, or kmexact poly, exact or value"
        cost.require(seconds, f"{self.formula.name} at this size", way_out)

    def _exact_seconds(self) -> float:
        if self._rooted or self.monomials > 1:
            monomials = self.monomials * (self._degree if self._rooted else 1)
            return cost.polynomials(self.terms, monomials, self.bits)
        return cost.rationals(self.terms, self.bits)

    @property
    def _rooted(self) -> bool:
        """Whether a finite formula passes through √ℓ."""
        return self.formula.kind == "sum" and uses_sigma(self.formula.tree)

    def _run(self, values: Mapping[str, Value], **settings: Any) -> Value:
        formula, others = self.formula, dict(values)
        alpha, ell = (others.pop(name, fmpq(1)) for name in ("alpha", "ell"))
        evaluator = Evaluator(alpha, ell, definitions=formula.definitions, **settings)
        with budget(math.inf):  # the work is judged beforehand
            if callable(formula.body):
                return formula.body(evaluator, *self.indices)
            return evaluator(
                formula.tree, others | dict(zip(formula.indices, self.indices, strict=True))
            )

    def exactly(self) -> Terms:
        """A finite formula, as a polynomial in the parameters that are not known rationals."""
        self.require(self._exact_seconds())
        given = {name: to_fmpq(x) for name, x in self.rationals.items() if x is not None}
        letters = ["sigma" if self._rooted and x == "ell" else x for x in self.parameters]
        values = Quotient.variables(letters) | given
        if self._rooted:
            values["ell"] = values["sigma"] * values["sigma"]
        result = self._run(values, given=COUNTS, exact_bits=math.inf)
        if not isinstance(result, Quotient):
            result = next(iter(Quotient.variables(letters or ["none"]).values())) * 0 + result
        if not result.den.is_one():
            name = self.formula.name
            raise NotPolynomialError(
                f"{name} is not a polynomial here; ask for its expression instead"
            )
        terms: Terms = {}
        for monomial, coefficient in result.num.terms():
            powers = dict(zip(self.parameters, map(int, monomial), strict=False))
            if self._rooted:
                powers["ell"], odd = divmod(powers["ell"], 2)
                if odd:
                    raise ArithmeticError(f"{self.formula.name} left an odd power of sqrt(ell)")
                coefficient *= given.get("ell", 1) ** powers["ell"]
            key = tuple(power for name, power in powers.items() if name not in given)
            terms[key] = terms.get(key, 0) + to_mpq(coefficient)
        return {key: number for key, number in terms.items() if number}

    @cached_property
    def _known_rational(self) -> mpq | None:
        """The exact value, where a finite formula shows within the limit that it is rational."""
        finite = self
        if self.formula.kind == "integral":
            finite = replace(self, formula=_FINITE_TWIN[self.formula.quantity])
        if finite._exact_seconds() > cost.MAX_SECONDS:
            return None
        try:
            terms = finite.exactly()
        except NotPolynomialError:
            return None
        return None if any(map(any, terms)) else sum(terms.values(), mpq(0))

    def rounded(self, digits: int) -> Enclosure:
        """The value, correctly rounded. Every parameter must have a value."""
        finite = self.formula.kind != "integral"
        if (
            not finite and self.indices[1:] == self.indices[:1]
        ):  # c(m, m), with nothing to integrate
            return round_rational(mpq(0), digits)
        rational = None not in self.rationals.values()
        affordable = max(_QUICK_SECONDS, self._ball_seconds(bits_for(digits)))
        if finite and rational and (not self.parameters or self._exact_seconds() < affordable):
            return round_rational(self.exactly().get((), mpq(0)), digits)

        def enclose(bits: int) -> tuple[arb, str]:
            ball = self._ball(bits)
            retry = bits > bits_for(digits)
            if retry and ball.contains(0) and self._known_rational == 0:
                return arb(0), "exact"
            return ball, "Arb quadrature" if self._by_quadrature else "Arb sum"

        try:
            return settle(enclose, digits, self._side)
        except UndecidedError as error:
            if error.lower and error.upper and error.lower * error.upper > 0:
                raise  # a tie, which the error already explains
            raise UndecidedError(
                f"{self.formula.name} cancels or oscillates too much here to be certified; "
                f"use another formula for {self.formula.quantity}",
                error.lower,
                error.upper,
            ) from None

    def _side(self, boundary: Scientific) -> int | None:
        value = self._known_rational
        return None if value is None else boundary.compare(value)

    @property
    def _by_quadrature(self) -> bool:
        return self.formula.kind == "integral" or self.formula.euler

    @cached_property
    def _guard_bits(self) -> int:
        """Powers lose the length of their exponent, and 1 − α and 1 − ℓ what they cancel."""
        units = (self.parameters.get(name) for name in ("alpha", "ell"))
        gaps = (real.complement() for real in units if real and real.rational != 1)
        cancelled = max((-gap.log() / math.log(2) for gap in gaps), default=0)
        return 16 + self._degree.bit_length() + int(cancelled)

    def _ball_seconds(self, bits: int) -> float:
        if self._by_quadrature:
            oscillations = 0 if self.formula.euler else self.terms
            return cost.quadrature(oscillations, bits + self._guard_bits)
        return cost.balls(self.terms, bits + self._guard_bits)

    def _ball(self, bits: int) -> arb:
        self.require(self._ball_seconds(bits))
        bits += self._guard_bits
        given = COUNTS | stable.INTEGRANDS | (stable.SERIES if self.formula.euler else {})
        bound = parse_expression(self.formula.bound) if self.formula.bound else None
        with precision(bits):
            values = {name: acb(real.ball(bits)) for name, real in self.parameters.items() if real}
            try:
                value = self._run(
                    values, given=given, bound=bound, exact_bits=_EXACT_BITS_AMONG_BALLS
                )
            except (Pole, Unreached):  # a divisor that these balls cannot tell from 0
                return arb.nan()
            return acb(value).real
