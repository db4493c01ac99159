"""Guess a recurrence, an equation for the generating function, and a closed form."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import reduce
from html import escape
from itertools import count
from typing import TYPE_CHECKING, NamedTuple

from flint import fmpz_poly
from gmpy2 import mpz

from kmexact.core.display import Result, cut
from kmexact.core.errors import LimitError
from kmexact.core.limits import MAX_INDEX
from kmexact.core.numbers import Number, read_integer
from kmexact.explore.sequences import expressions
from kmexact.explore.sequences.closed_form import closed_form
from kmexact.explore.sequences.relations import (
    SURPLUS,
    Broken,
    Equations,
    Recurrences,
    Relation,
    held_back,
)
from kmexact.reading.terms import Term, Terms

if TYPE_CHECKING:
    from kmexact.verify.verdict import Verdict

DEFAULT_UNKNOWNS = 400
MAX_UNKNOWNS = 2500
_IRREGULAR_START = 8  # equations that may hold only because every coefficient vanishes


@dataclass(frozen=True, kw_only=True, repr=False)
class Guess(Result):
    """Formulas that fit the terms. They are guesses: confirmed on surplus terms, not proved.

    `recurrence` is Σ_i p_i(n)·a(n+i) = 0 for n ≥ `offset`, where `coefficients[i][j]` is the
    coefficient of n^j in p_i. `equation` is algebraic, in A = Σ_k a(offset+k)·x^k. `closed_form`
    is a(n) from n = `closed_form_from` on. Any that was not found is None. No term after the first
    `used` went into finding them, and all hold on the next `confirmed`.
    """

    recurrence: str | None = None
    coefficients: tuple[tuple[mpz, ...], ...] = field(default=(), repr=False)
    equation: str | None = None
    closed_form: str | None = None
    closed_form_from: int | None = None
    offset: int
    used: int
    confirmed: int
    first_terms: tuple[Term, ...] = field(repr=False)

    @property
    def order(self) -> int | None:
        """The order of the recurrence."""
        return len(self.coefficients) - 1 if self.coefficients else None

    @property
    def degree(self) -> int | None:
        """The highest degree among the coefficients of the recurrence."""
        return max(map(len, self.coefficients)) - 1 if self.coefficients else None

    def claim(self, *, alpha: Number, ell: Number) -> str:
        """The recurrence as a claim for `check`, if the terms are R_m or M_m at this point.

        They may be scaled by a constant and by a geometric factor.
        """
        from kmexact.explore.sequences.claims import claim

        return claim(self.coefficients, self.first_terms, self.offset, alpha, ell)

    def prove(self, *, alpha: Number, ell: Number) -> Verdict:
        """Hand `claim` to the prover, which decides it for all m."""
        from kmexact.verify.api import check

        return check(self.claim(alpha=alpha, ell=ell), alpha=alpha, ell=ell)

    def _repr_html_(self) -> str:
        title, *lines = str(self).split("\n")
        rows = (f"<li>{escape(cut(line, 2000))}</li>" for line in lines)
        return f"<p>{title}</p><ul>{''.join(rows)}</ul>"

    def __str__(self) -> str:
        lines = [
            f"guess, not proved: found from {self.used} terms, confirmed on {self.confirmed} more"
        ]
        if self.recurrence:
            lines.append(f"recurrence: {self.recurrence} for n >= {self.offset}")
        if self.closed_form:
            lines.append(f"closed form: a(n) = {self.closed_form} for n >= {self.closed_form_from}")
        if self.equation:
            series = f"Sum_{{n>=0}} a({expressions.shifted('n', self.offset)})*x^n"
            lines.append(f"generating function: {self.equation}, where A = {series}")
        return "\n".join(lines)


class Bounds(NamedTuple):
    """How far to search. The order of an algebraic equation is its degree in A."""

    order: int
    degree: int
    unknowns: int

    @classmethod
    def read(cls, order: Number | None, degree: Number | None) -> Bounds:
        r = None if order is None else read_integer(order, "order", low=1, high=MAX_UNKNOWNS - 1)
        d = None if degree is None else read_integer(degree, "degree", high=MAX_UNKNOWNS // 2 - 1)
        unknowns = ((r or 1) + 1) * ((d or 0) + 1)
        if unknowns > MAX_UNKNOWNS:
            raise LimitError(
                f"order {r} and degree {d} make {unknowns} unknowns, past the limit of "
                f"{MAX_UNKNOWNS}; lower one of them"
            )
        unknowns = max(unknowns, DEFAULT_UNKNOWNS)
        return cls(r or unknowns - 1, unknowns if d is None else d, unknowns)


def guess_from(terms: Terms, offset: Number | None, bounds: Bounds) -> Guess | None:
    """What fits the terms, where n starts at `offset`, or else at their own offset, or at 0."""
    first = terms.offset if offset is None else read_integer(offset, "offset", low=-MAX_INDEX)
    return find(terms.values, first or 0, bounds)


def terms_needed(order: int, degree: int) -> int:
    """The fewest terms from which a recurrence of this size can be found and confirmed.

    >>> terms_needed(1, 1), terms_needed(3, 1)
    (8, 14)
    """
    used = (order + 1) * (degree + 1) + order - 1
    return next(n for n in count(used) if n - held_back(n) >= used)


def why_none(given: int, bounds: Bounds) -> str:
    """What stopped a search that found nothing: the count of terms, or else its bounds."""
    opening = f"no formula fits these {given} terms"
    if given < (least := terms_needed(1, 0)):
        return (
            f"too few terms: a guess needs at least {least} terms, not {given}, "
            f"and {terms_needed(1, 1)} for a recurrence of order 1 and degree 1; give more"
        )
    sizes = sorted({(min(k, bounds.order), min(k, bounds.degree)) for k in range(1, MAX_UNKNOWNS)})
    tried = [(r, d) for r, d in sizes if (r + 1) * (d + 1) <= bounds.unknowns]
    if not (beyond := [size for size in tried if terms_needed(*size) > given][:2]):
        return f"{opening}; check them, or raise --order and --degree"
    needs = (f"order {r} and degree {d} needs {terms_needed(r, d)} terms" for r, d in beyond)
    return f"{opening}; check them, or give more: a recurrence of {', and one of '.join(needs)}"


def find(terms: Sequence[Term], offset: int, bounds: Bounds) -> Guess | None:
    """What fits the terms, if anything does."""
    head = tuple(terms[:20])
    if len(terms) >= _IRREGULAR_START + SURPLUS and not any(terms[_IRREGULAR_START:]):
        return _eventually_zero(terms, offset)
    try:
        recurrence = _recurrence(terms, offset, bounds)
    except Broken:  # an algebraic series would have a recurrence
        return None
    equation = None
    with suppress(Broken):
        equation = Equations(terms, offset, bounds.unknowns).search(bounds.order, bounds.degree)
    if not (found := [relation for relation in (recurrence, equation) if relation]):
        return None
    steps = recurrence.coefficients if recurrence else []
    solved = closed_form(steps, terms, offset) if len(steps) == 2 else None
    used = max(relation.used for relation in found)
    return Guess(
        recurrence=f"{expressions.recurrence(steps)} = 0" if steps else None,
        coefficients=tuple(tuple(mpz(int(c)) for c in p.coeffs()) for p in steps),
        equation=_equation_text(equation.coefficients) if equation else None,
        closed_form=solved[0] if solved else None,
        closed_form_from=solved[1] if solved else None,
        offset=offset,
        used=used,
        confirmed=min(relation.used + relation.confirmed for relation in found) - used,
        first_terms=head,
    )


def _recurrence(terms: Sequence[Term], offset: int, bounds: Bounds) -> Relation | None:
    system = Recurrences(terms, offset, bounds.unknowns)
    relation = system.search(bounds.order, bounds.degree)
    if relation and (common := reduce(fmpz_poly.gcd, relation.coefficients)).degree() > 0:
        # A factor (n−k) in every coefficient excuses any value at k. Past the start, that is a
        # wrong term, and not a law.
        reduced = [p // common for p in relation.coefficients]
        if any(e >= _IRREGULAR_START for e in system.failures(reduced, len(terms))):
            raise Broken
    return relation


def _eventually_zero(terms: Sequence[Term], offset: int) -> Guess:
    """The recurrence p(n)·a(n) = 0, where p vanishes at the few nonzero terms."""
    places = [n for n, x in enumerate(terms, offset) if x]
    p = reduce(fmpz_poly.__mul__, (fmpz_poly([-n, 1]) for n in places), fmpz_poly([1]))
    start = places[-1] + 1 if places else offset
    return Guess(
        recurrence=f"{expressions.recurrence([p])} = 0",
        coefficients=(tuple(mpz(int(c)) for c in p.coeffs()),),
        closed_form="0",
        closed_form_from=start,
        offset=offset,
        used=_IRREGULAR_START,
        confirmed=len(terms) - _IRREGULAR_START,
        first_terms=tuple(terms[:20]),
    )


def _equation_text(coefficients: Sequence[fmpz_poly]) -> str:
    powers = [expressions.power("A", i) for i in range(len(coefficients))]
    return f"{expressions.combination(coefficients, 'x', powers)} = 0"
