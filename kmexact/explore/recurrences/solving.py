"""Proved formulas for a sum: at one index, or in closed form. Each may call for the other."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from math import gcd
from typing import NamedTuple

from kmexact.explore.recurrences import closed_forms, operators
from kmexact.explore.recurrences.establishing import (
    Found,
    earliest,
    established,
)
from kmexact.explore.recurrences.sums import Sum, holds
from kmexact.language.syntax import parse_expression
from kmexact.verify.catalogue.plans import Lemma
from kmexact.verify.checker.algebra import Rat
from kmexact.verify.checker.errors import Rejected, require
from kmexact.verify.checker.linear import Linear, Region
from kmexact.verify.checker.terms import Form, Shape, plain_value, substituted
from kmexact.verify.provers import writing
from kmexact.verify.provers.prover import proof_of


class Proved(NamedTuple):
    text: str
    lemma: Lemma


def value_of(sequence: Sum, point: Linear) -> Proved:
    """Written out if its sums are short, or else in closed form in another index if it has one."""
    form, region, part = sequence.value(point), sequence.goal.region, sequence.at(point)

    def texts() -> Iterator[str]:
        if any(shape.sums or shape.guards for shape in form):
            for other in sorted(part.goal.region.indices):
                if whole := _closed_form(Sum(part.statement, other)):
                    yield whole.text
        if (value := plain_value(form)) is not None:
            yield writing.bare(value)
        elif not any(shape.sums for shape in form):
            yield writing.added(_term(value, shape, region) for shape, value in form.items())
        yield part.text

    for text in texts():
        if holds(lemma := sequence.claim(f"{sequence.text} == {text}", point, once=True)):
            return Proved(text, lemma)
    raise Rejected(f"the value at {writing.linear(point)} is not proved")


def _term(value: Rat, shape: Shape, region: Region) -> str:
    """A term that is there at one value of an index is written with that value."""
    for guard in shape.guards:
        if len(guard.slopes) == 1 == abs(guard.slopes[0][1]) and region.implies(-guard):
            name, at = guard.solve(guard.names)
            rest = writing.added(
                writing.term(x, y, region)
                for y, x in substituted({shape: value}, {name: at}, region).items()
            )
            return f"when({name} == {writing.linear(at)}, {rest})"
    return writing.term(value, shape, region)


def closed_forms_of(sequence: Sum, found: Found, modulus: int) -> dict[str, Proved]:
    """In the index, or else in another one, or else in each residue class."""
    n = sequence.index
    if whole := _closed_form(sequence, found):
        return {n: whole}
    for other in sorted(sequence.goal.region.indices - {n}):
        if whole := _closed_form(Sum(sequence.statement, other)):
            return {n: whole}
    modulus = max(modulus, gcd(*(i for i, p in enumerate(found.coefficients) if p)))
    closed = {}
    for image in (sequence.n * modulus + rest for rest in range(modulus) if modulus > 1):
        if (part := _closed_form(sequence.at(image))) is None:
            return {}
        closed[writing.linear(image)] = part
    return closed


def _closed_form(sequence: Sum, found: Found | None = None) -> Proved | None:
    def value_at(point: Linear) -> Form:
        form = sequence.value(point)
        if any(shape.sums for shape in form):
            return sequence.goal.reader.read(parse_expression(value_of(sequence, point).text))
        return form

    with suppress(Rejected, ZeroDivisionError):
        require(not sequence.start.slopes, "the first index is not a number")
        found = found or established(sequence, operators.annihilator(sequence.goal, sequence.index))
        start = int(found.start.constant)
        if guess := closed_forms.candidate(sequence, found.coefficients, start, value_at):

            def claim(start: Linear, once: bool = False) -> Lemma:
                return sequence.claim(f"{sequence.text} == {guess[0]}", start, once=once)

            start = earliest(claim, guess[1], int(sequence.start.constant))
            proof_of(lemma := claim(Linear((), start)))
            return Proved(guess[0], lemma)
    return None
