"""Failures at a root of left − right, or between two, which no sampling would meet."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise, product
from typing import Any

from flint import acb, arb, fmpq, fmpq_mpoly, fmpq_poly

from kmexact.core.arithmetic import precision
from kmexact.core.errors import LimitError
from kmexact.core.work import WORK, budget, spend
from kmexact.language.definitions import uses_sigma
from kmexact.language.evaluation.values import Quotient, ball
from kmexact.language.syntax import COMPARISONS
from kmexact.verify.checker.conditions import on_parameters
from kmexact.verify.witnesses import evaluators
from kmexact.verify.witnesses.candidates import corners, first_indices
from kmexact.verify.witnesses.domain import Point
from kmexact.verify.witnesses.probing import Found, Margin, Probe, as_rational
from kmexact.verify.witnesses.shrinking import roundings
from kmexact.verify.witnesses.trials import BITS, SKIPPED, Outcome

_HALVINGS = 90
_LARGEST = 1000
"""Of degree × bits. Arb can take minutes to part the clustered roots of a longer polynomial."""


def on_lines(probe: Probe) -> None:
    """Free one variable at a time. If the claim is rational in it, that line is decided."""
    domain, done = probe.domain, set()
    if probe.trials.statement.relation == "==":
        return
    bases = product(corners(probe, 4)[:3], first_indices(probe), (*domain.sides, *domain.corner))
    for sample, indices, name in bases:
        if (line := tuple((indices | sample | {name: None}).values())) not in done:
            done.add(line)
            with suppress(*SKIPPED), budget(WORK // 200), precision(BITS):
                _on_line(probe, indices | sample, name)


def _on_line(probe: Probe, point: Point, name: str) -> None:
    statement = probe.trials.statement
    power = 2 if name == "ell" and uses_sigma(statement.difference) else 1
    (x,) = Quotient.variables(["sigma" if power == 2 else name]).values()
    free = point | {name: x * x if power == 2 else x}
    gap = evaluators.along(statement, free)(statement.difference, free)
    if not isinstance(gap, Quotient):
        return
    zeros, poles = (
        [y**power for y in _roots(z) if power == 1 or y > 0] for z in (gap.num, gap.den)
    )
    marks = sorted(y if isinstance(y, fmpq) else as_rational(y) for y in zeros + poles)
    if name in probe.domain.corner:
        for mark, step in product(marks, (0, 1, -1)):
            probe(point | {name: int(mark.floor()) + step})
        return
    side = probe.domain.sides[name]
    ends = [side.start, *(y for y in marks if side.start < y < side.end), side.end]
    between = (_between(low, high) for low, high in pairwise(ends))
    for value in (*between, *(y for y in zeros if isinstance(y, fmpq))):
        probe(point | {name: value})
    if not COMPARISONS[statement.relation](0, 0):
        for zero in zeros:
            if isinstance(zero, arb):
                _refute_within(probe, point, name, zero)


def _roots(polynomial: fmpq_mpoly) -> Iterator[fmpq | arb]:
    """The rational ones, and balls round the other real ones."""
    terms, degree = dict(polynomial.terms()), int(polynomial.total_degree())
    spend(2000 + 20 * degree**3)
    for factor, _ in fmpq_poly([terms.get((k,), 0) for k in range(degree + 1)]).factor()[1]:
        if factor.degree() == 1:
            yield -factor[0] / factor[1]
        elif factor.degree() * factor.numer().height_bits() <= _LARGEST:
            spend(factor.degree() ** 2 * factor.numer().height_bits() * 20)
            roots: Any = factor.complex_roots()
            yield from (z.real for z, _ in roots if z.imag.is_zero())


def _between(low: fmpq, high: fmpq) -> fmpq:
    middle = (low + high) / 2
    simple = (fmpq(0), low.floor() + fmpq(1), high.ceil() - fmpq(1), *roundings(middle))
    return next((x for x in simple if low < x < high), middle)


def at_crossings(probe: Probe) -> None:
    """Where left − right takes both signs, `!=` fails in between, unless there is a jump."""
    if probe.trials.statement.relation != "!=":
        return
    signs: dict[tuple[int, ...], dict[int, Margin]] = {}
    for seen in probe.margins:
        indices = tuple(probe.domain.indices(seen.point).values())
        signs.setdefault(indices, {}).setdefault(seen.sign, seen)
    for pair in (pair for pair in signs.values() if len(pair) == 2):
        with suppress(LimitError), budget(WORK // 100):
            here = pair[1].point
            for name in probe.domain.sides:
                there = here | {name: pair[-1].point[name]}
                if not (margin := probe(there)) or margin.sign < 0:
                    if margin:
                        _bisect(probe, here, name, there[name])
                    break
                here = there


def _bisect(probe: Probe, point: Point, name: str, negative: fmpq) -> None:
    positive = point[name]
    for _ in range(_HALVINGS):
        low, high = sorted((positive, negative))
        middle = _between((2 * low + high) / 3, (low + 2 * high) / 3)
        if (margin := probe(point | {name: middle})) is None:
            break
        positive, negative = (middle, negative) if margin.sign > 0 else (positive, middle)
    with precision(BITS):
        _refute_within(probe, point, name, arb(positive).union(arb(negative)))


def _refute_within(probe: Probe, point: Point, name: str, around: arb) -> None:
    """The sides are equal somewhere in this ball, if they are analytic and real on it."""
    statement, side = probe.trials.statement, probe.domain.sides[name]
    holes = (x for y, relation, x in on_parameters(statement) if (y, relation) == (name, "!="))
    inside = side.start < around < side.end and not any(around.contains(arb(x)) for x in holes)
    if not inside or not probe.domain.contains(point):
        return
    point = point | {name: acb(around)}
    evaluator = evaluators.along(statement, point)
    evaluator.analytic = True
    with suppress(*SKIPPED):
        left, right = (ball(evaluator(x, point)) for x in (statement.left, statement.right))
        if (gap := left - right).is_finite() and gap.imag.is_zero() and not evaluator.doubtful:
            outcome = Outcome(False, left, right, gap, [])
            remark = f": the sides are equal at some {name} in that ball"
            raise Found(point, outcome, probe.trials.refuted(point, outcome, remark))
