"""Compare the sides of a statement at a point, rigorously. Rational witnesses come from here."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from typing import Any, NamedTuple

from flint import acb, arb, fmpq

from kmexact.core.arithmetic import precision, to_fmpq, to_mpq
from kmexact.core.errors import LimitError, UndecidedError
from kmexact.core.limits import MAX_NUMBER_BITS
from kmexact.core.work import WORK, budget, spend
from kmexact.language.definitions import Pole
from kmexact.language.evaluation.evaluator import Evaluator
from kmexact.language.evaluation.values import Undefined, Unreached, Value, ball
from kmexact.language.syntax import COMPARISONS, Node, Statement
from kmexact.verify.checker.goal import Goal
from kmexact.verify.checker.ranges import Indices
from kmexact.verify.checker.terms import Form
from kmexact.verify.stating.scopes import NO_VARIABLES, listed
from kmexact.verify.verdict import Grade, Verdict
from kmexact.verify.witnesses import evaluators
from kmexact.verify.witnesses.domain import Domain, Point, Sample

BITS = 192
AGREEMENT_DIGITS = 18
SKIPPED = (Undefined, Pole, Unreached, LimitError, UndecidedError)
"""Why a point may give no answer."""
_SHOWN_DIGITS = 25


class Outcome(NamedTuple):
    holds: bool | None
    """None where the balls do not tell. For an equality in balls, True means close agreement."""
    left: Value
    right: Value
    gap: Value
    """Left − right."""
    terms: list[Value]
    """What the two sides are the sums of."""

    @property
    def is_exact(self) -> bool:
        return not isinstance(self.gap, acb)


class Trials:
    def __init__(self, statement: Statement) -> None:
        self.statement, self.goal, self.domain = statement, Goal.of(statement), Domain(statement)
        self.region, self.corner, self.near = self.goal.region, self.domain.corner, self.domain.near
        self.remainder: Node | None = None
        """Left − right after cancellation, if known: it shows a gap too small for the sides to."""
        self.reduced: Form = {}
        """The same in the basis R(m), M(m), M(m+1), as far as that goes."""
        self._work = 1000 + 50 * sum(1 for _ in statement.difference.walk())
        self._evaluators = lru_cache(maxsize=32)(_evaluator)

    def verdict(self, grade: Grade, scope: str) -> Verdict:
        return Verdict(statement=self.statement.text, grade=grade, scope=scope or NO_VARIABLES)

    def evaluator(
        self, point: Point, bits: int = BITS, exact_bits: int = MAX_NUMBER_BITS
    ) -> Evaluator:
        alpha, ell = (point.get(name, fmpq(1)) for name in ("alpha", "ell"))
        return self._evaluators(alpha, ell, bits, exact_bits)

    def compare(self, point: Point, bits: int = BITS, exact_bits: int = MAX_NUMBER_BITS) -> Outcome:
        """In rationals of up to `exact_bits`, and in balls beyond. Raises one of `SKIPPED`."""
        spend(self._work * (1 + bits // 512))
        relation, evaluator = self.statement.relation, self.evaluator(point, bits, exact_bits)
        evaluator.doubtful = False
        with precision(bits):
            sides = [
                [evaluator(term, point) for term in (side.args if side.kind == "add" else [side])]
                for side in (self.statement.left, self.statement.right)
            ]
            left, right = (sum(terms[1:], terms[0]) for terms in sides)
            if not isinstance(gap := left - right, acb):
                holds = COMPARISONS[relation](gap, 0)
            elif not gap.is_finite():
                raise Unreached("a side is infinite, or too large to enclose")
            elif (
                holds := _judge(relation, ball(left), ball(right))
            ) is not False and self.remainder:
                rest = evaluator(self.remainder, point)
                if ball(rest).is_finite() and not ball(rest).contains(0):
                    holds, gap = False, rest
        if not holds and evaluator.doubtful:
            raise Undefined("a series is at a pole or outside its disc, or a value is not real")
        return Outcome(holds, left, right, gap, sides[0] + sides[1])

    def refuted(self, point: Point, outcome: Outcome, remark: str = "") -> Verdict:
        """The verdict for a point where the statement fails."""
        sides = {"left": outcome.left, "right": outcome.right}
        with precision(BITS):
            left, right, gap = map(ball, (outcome.left, outcome.right, outcome.gap))
            unseen = left.overlaps(right) or abs(gap) * 10 ** (_SHOWN_DIGITS - 5) < abs(left)
            if unseen and not gap.contains(0) and acb in map(type, sides.values()):
                sides["difference"] = outcome.gap
            place = {x: point[x] if x in self.corner else _shown(point[x]) for x in point}
            witness = place | {name: _shown(value) for name, value in sides.items()}
        where = listed({name: _readable(value) for name, value in place.items()})
        scope = f"fails at {where}{remark}" if place else NO_VARIABLES
        return replace(self.verdict("refuted", scope), witness=witness)

    def refutation(
        self, points: Iterable[Indices], samples: Iterable[Sample] = (), *, thorough: bool = True
    ) -> Verdict | None:
        """The first of these points at which the statement certainly fails, for some sample."""
        domain = self.domain
        given = (domain.relevant(domain.samples[0] | sample) for sample in samples)
        tried = list(filter(domain.admits, given)) or list(domain.samples)
        with budget(WORK // 5 if thorough else WORK // 20):
            for point in points:
                for sample in list(tried):
                    try:
                        if (outcome := self.compare(point | sample)).holds is False:
                            return self.refuted(point | sample, outcome)
                    except Unreached:
                        tried.remove(sample)
                    except SKIPPED:
                        continue
        return None

    def holds_at(self, witness: Mapping[str, Any]) -> bool:
        """Whether the statement holds where another, in the same variables, was seen to fail."""
        values = {name: witness[name] for name in self.domain.samples[0]}
        if str not in map(type, values.values()):
            sample = {name: to_fmpq(value) for name, value in values.items()}
            with suppress(*SKIPPED), budget(WORK // 10):
                return bool(self.compare(self.domain.indices(dict(witness)) | sample).holds)
        return False


def _evaluator(alpha: fmpq, ell: fmpq, bits: int, exact_bits: int) -> Evaluator:
    """An evaluator keeps the balls that it finds, so each precision has its own."""
    return replace(evaluators.at_point(alpha, ell), exact_bits=exact_bits)


def _shown(value: Value) -> object:
    """A rational, or the text of a ball."""
    if isinstance(value, int | fmpq):
        return to_mpq(fmpq(value))
    number = ball(value)
    return (number.real if number.imag.contains(0) else number).str(_SHOWN_DIGITS)


def _readable(value: object) -> str:
    """With long runs of 0 or 9 as powers of ten: 2*10^30, 1/10^21 and 1 - 1/10^25."""
    text = str(value)
    if isinstance(value, str):
        return text
    if nines := re.fullmatch(r"(9{8,})/(10+)", text):
        text = f"1 - 1/{nines[2]}" if len(nines[2]) == len(nines[1]) + 1 else text
    text = re.sub(r"\b1(0{8,})\b", lambda x: f"10^{len(x[1])}", text)
    return re.sub(r"^(-?\d*[1-9])(0{8,})$", lambda x: f"{x[1]}*10^{len(x[2])}", text)


def _judge(relation: str, left: acb, right: acb) -> bool | None:
    gap = left - right
    if gap.is_zero():
        return bool(COMPARISONS[relation](0, 0))
    if relation in ("==", "!=") and not gap.contains(0):
        return relation == "!="
    if relation == "==":
        size = arb(1) if left.contains(0) and right.contains(0) else left.abs_lower()
        return gap.abs_upper() * 10**AGREEMENT_DIGITS <= size or None
    if relation == "!=" or not (left.imag.contains(0) and right.imag.contains(0)):
        return None
    if gap.real > 0 or gap.real < 0:
        return bool(COMPARISONS[relation](1 if gap.real > 0 else -1, 0))
    return None
