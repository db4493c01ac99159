"""Prove a recurrence from its earliest index, and work out which initial values it needs."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from flint import fmpq
from gmpy2 import mpq

from kmexact.core.arithmetic import to_mpq
from kmexact.explore.recurrences import operators
from kmexact.explore.recurrences.closed_forms import integer_roots
from kmexact.explore.recurrences.operators import Operator
from kmexact.explore.recurrences.sums import Sum, holds
from kmexact.explore.sequences.relations import Recurrences
from kmexact.verify.catalogue.plans import Lemma, Summation
from kmexact.verify.checker.algebra import Rat, factors, product, total
from kmexact.verify.checker.errors import require
from kmexact.verify.checker.goal import Goal
from kmexact.verify.checker.linear import Linear
from kmexact.verify.checker.terms import plain_value
from kmexact.verify.provers import writing
from kmexact.verify.provers.prover import proof_of

MAX_INITIAL_VALUES = 200
_TERMS_TO_GUESS_FROM = 200


class Found(NamedTuple):
    coefficients: list[Rat]
    start: Linear
    lemma: Lemma


def combination(coefficients: Sequence[Rat], unknowns: Sequence[str]) -> str:
    words = [writing.rational(p, (x,)) for p, x in zip(coefficients, unknowns, strict=True) if p]
    return writing.added(reversed(words))


def earliest(claim: Callable[..., Lemma], start: int, first: int) -> int:
    """Go back from `start` while the claim holds at the index before."""
    while start > first and holds(claim(Linear((), start - 1), once=True)):
        start -= 1
    return start


def established(sequence: Sum, operator: Operator) -> Found:
    """Start past the exceptions that are real. Those with other indices become factors."""
    n, start, region = sequence.index, sequence.start, sequence.goal.region
    shifted = [sequence.at(sequence.n + i) for i in range(len(operator.coefficients))]
    doubts = sorted(x for x in operator.exceptions if region.is_integer(x) and not region.avoids(x))
    points = [root + 1 for x in doubts for root in integer_roots(x.rat, n) if not start.slopes]
    mixed = [x for x in doubts if start.slopes or x.names != {n}]

    def with_factors(forms: Sequence[Linear]) -> Found:
        coefficients = [p * product(x.rat for x in forms) for p in operator.coefficients]
        equation = combination(coefficients, [f"({x.text})" for x in shifted]) + " == 0"

        def claim(start: Linear, once: bool = False) -> Lemma:
            return sequence.claim(equation, start, shifted, once=once)

        first = int(start.constant)
        late = start + (earliest(claim, max([first, *points]), first) - first)
        return Found(coefficients, late, claim(late))

    found = with_factors([])
    if mixed and not holds(found.lemma):
        lines = {x: f"{found.lemma.text}, 0 <= {writing.linear(x)} <= 0" for x in mixed}
        found = with_factors([x for x in mixed if not holds(Lemma(lines[x], Summation()))])
    proof_of(found.lemma)
    return found


def initial_points(sequence: Sum, found: Found) -> list[Linear]:
    """Up to the last index that the recurrence does not give."""
    shifted = found.coefficients[-1].substitute({sequence.index: (sequence.n + found.start).rat})
    late = max([-1, *integer_roots(shifted, sequence.index)]) + len(found.coefficients)
    count = late + int((found.start - sequence.start).constant)
    require(count <= MAX_INITIAL_VALUES, f"it would need over {MAX_INITIAL_VALUES} initial values")
    return [sequence.start + i for i in range(count)]


def singular_points(sequence: Sum, found: Found) -> tuple[list[Linear], bool]:
    """The terms that the recurrence does not give, where they move with another index.

    The second answer is whether these are shown to be all.
    """
    n, region = sequence.index, Goal.of(found.lemma.statement).region
    points, is_all = [], True
    for factor, _ in factors(found.coefficients[-1].num)[1]:
        if factor.names != {n} and not region.never_kills(factor.num):
            form = Linear.read(factor)
            if form is not None and abs(form.slope(n)) == 1:
                points.append(form.solve([n])[1] + len(found.coefficients) - 1)
            else:
                is_all = False
    return points, is_all


def guessed(sequence: Sum, found: Found) -> Operator | None:
    """A recurrence of lower order that fits the terms, if these are numbers."""
    n, (*lower, last) = sequence.index, found.coefficients
    if len(lower) < 2 or sequence.start.slopes or any(p.names - {n} for p in found.coefficients):
        return None
    values = [plain_value(sequence.value(x)) for x in initial_points(sequence, found)]
    terms = [x.number for x in values if x is not None and x.number is not None]
    if len(terms) < len(values):
        return None
    first, skipped = int(sequence.start.constant), len(terms) - len(lower)
    while len(terms) < skipped + _TERMS_TO_GUESS_FROM:
        at = {n: Rat.of(first + len(terms) - len(lower))}
        *weights, lead = (p.substitute(at).number or fmpq(0) for p in (*lower, last))
        pairs = zip(weights, terms[-len(lower) :], strict=True)
        terms.append(-sum((a * b for a, b in pairs), fmpq(0)) / lead)
    numbers: list[mpq] = list(map(to_mpq, terms[skipped:]))
    system = Recurrences(numbers, first + skipped, _TERMS_TO_GUESS_FROM * 3 // 4)
    if (relation := system.search(len(lower) - 1, _TERMS_TO_GUESS_FROM)) is None:
        return None
    coefficients = [
        total(Rat.of(int(x)) * Rat.of(n) ** power for power, x in enumerate(p.coeffs()))
        for p in relation.coefficients
    ]
    return operators.reduced(coefficients, {sequence.n - first - skipped + 1})
