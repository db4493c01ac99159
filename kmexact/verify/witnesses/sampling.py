"""Finite checks: look for a witness against a statement, and say where it was seen to hold."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import groupby, product
from random import Random
from typing import Any

from flint import acb, arb, fmpq

from kmexact.core.arithmetic import precision, to_fmpq, to_mpq
from kmexact.core.errors import InputError, LimitError, UndecidedError
from kmexact.core.work import WORK, budget
from kmexact.language.definitions import Pole, variables
from kmexact.language.evaluation.evaluator import Evaluator
from kmexact.language.evaluation.values import Undefined, Unreached, Value, ball
from kmexact.language.syntax import COMPARISONS, Node, Statement
from kmexact.verify.checker import ranges
from kmexact.verify.checker.bernstein import Interval
from kmexact.verify.checker.conditions import ENDLESS, fixed, on_parameters, parameter_ranges
from kmexact.verify.checker.goal import Goal
from kmexact.verify.checker.linear import Linear
from kmexact.verify.checker.ranges import Indices
from kmexact.verify.checker.terms import Form
from kmexact.verify.stating.poles import DEFINED
from kmexact.verify.stating.scopes import (
    NO_VARIABLES,
    clauses,
    index_range,
    is_piecewise,
    listed,
    parameters,
    used_parameters,
)
from kmexact.verify.verdict import Grade, Verdict
from kmexact.verify.witnesses import evaluators

BITS = 192
AGREEMENT_DIGITS = 18
_SKIPPED = (Undefined, Pole, Unreached, LimitError, UndecidedError)
_SAMPLES = [((1, 2), (1, 3)), ((3, 4), (9, 10)), ((1, 3), (1, 1))]
"""(α, ℓ): on either side of α = 1/(1+√ℓ), and where nothing decays geometrically."""

Sample = dict[str, fmpq]


class Trials:
    def __init__(self, statement: Statement) -> None:
        self.statement, self.goal = statement, Goal.of(statement)
        self.region = self.goal.region
        self.corner = ranges.corner(self.region)
        self.samples = self._samples()
        self._evaluators: dict[str, Evaluator] = {}
        self.remainder: Node | None = None
        """Left − right after cancellation, if known: it shows a gap too small for the sides to."""
        self.reduced: Form = {}
        """The same in the basis R(m), M(m), M(m+1), as far as that goes."""

    def _samples(self) -> list[Sample]:
        """Points that are easy to read, then one that no statement could have been fitted to."""
        rng = Random(self.statement.text)
        others = [name for name in variables(self.statement) if name not in self.region.indices]
        samples = [
            {"alpha": fmpq(*alpha), "ell": fmpq(*ell)}
            | {name: fmpq(place + 1, 7 + 4 * row + place) for place, name in enumerate(others)}
            for row, (alpha, ell) in enumerate(_SAMPLES)
        ]
        # A negative integer makes a series terminate.
        samples[1] |= {name: fmpq(-3) for name in others[:1]}
        samples.append({name: fmpq(rng.randrange(1, 2**31), 2**31 - 1) for name in samples[0]})
        sides = parameter_ranges(self.statement)
        samples = [
            s | {name: _inside(s[name], side) for name, side in sides.items()} for s in samples
        ]
        if any(side.has_start and side.start < side.end for side in sides.values()):
            # A bound on a narrowed range tends to be tightest at a corner.
            ends = (
                [x for x, closed in zip(s[:2], s[2:], strict=True) if closed] or [samples[0][name]]
                for name, s in sides.items()
            )
            samples += [samples[0] | dict(zip(sides, end, strict=True)) for end in product(*ends)]
        samples = [self._relevant(sample) for sample in samples if self._admits(sample)]
        return [sample for place, sample in enumerate(samples) if sample not in samples[:place]]

    def _admits(self, sample: Sample) -> bool:
        tests = on_parameters(self.statement)
        return all(COMPARISONS[relation](sample[name], x) for name, relation, x in tests)

    def _relevant(self, sample: Sample) -> Sample:
        used = {*used_parameters(self.statement), *fixed(self.statement)}
        return {name: value for name, value in sample.items() if name in used}

    def near(self, *widths: int) -> list[Indices]:
        """The points near the corner, as far out as the width for 1, 2, 3, … indices says."""
        return ranges.points(self.region, self.corner, ranges.width(widths, self.corner))

    def verdict(self, grade: Grade, scope: str) -> Verdict:
        return Verdict(statement=self.statement.text, grade=grade, scope=scope or NO_VARIABLES)

    def refutation(
        self, points: Iterable[Indices], samples: Iterable[Sample] = ()
    ) -> Verdict | None:
        """The first of these points at which the statement certainly fails, for some sample."""
        tried = [
            self._relevant(sample) for sample in samples if self._admits(sample)
        ] or self.samples
        with budget(WORK // 2):
            for point in points:
                for sample in list(tried):
                    try:
                        if isinstance(outcome := self._compare(point, sample), Verdict):
                            return outcome
                    except Unreached:
                        tried = [other for other in tried if other is not sample]
                    except _SKIPPED:
                        continue
        return None

    def holds_at(self, witness: Mapping[str, Any]) -> bool:
        """Whether the statement holds where another, in the same variables, was seen to fail."""
        sample = {name: to_fmpq(witness[name]) for name in self.samples[0]}
        with suppress(*_SKIPPED), budget(WORK // 10):
            return self._compare({name: witness[name] for name in self.corner}, sample) is True
        return False

    def _compare(self, point: Indices, sample: Sample) -> Verdict | bool:
        """A refutation, or whether the statement holds here (an equality: to many digits)."""
        relation, at = self.statement.relation, {**sample, **point}
        sides: dict[str, object] = {}
        if (key := listed(sample)) not in self._evaluators:
            self._evaluators[key] = evaluators.at_point(
                *(sample.get(x, fmpq(1)) for x in ("alpha", "ell"))
            )
        evaluator = self._evaluators[key]
        evaluator.doubtful = False
        with precision(BITS):
            left, right = (
                evaluator(side, at) for side in (self.statement.left, self.statement.right)
            )
            if not isinstance(left, acb) and not isinstance(right, acb):
                if COMPARISONS[relation](left, right):
                    return True
            elif (holds := _judge(relation, ball(left), ball(right))) is not False:
                gap = ball(evaluator(self.remainder, at) if self.remainder else 0)
                if gap.contains(0) or not gap.is_finite():
                    return bool(holds)
                sides["difference"] = _shown(
                    evaluator(self.remainder or self.statement.difference, at)
                )
            if evaluator.doubtful:
                raise Undefined("a series is at a pole, or outside its disc")
            sides = {"left": _shown(left), "right": _shown(right), **sides}
        place = {**point, **{name: to_mpq(value) for name, value in sample.items()}}
        scope = f"fails at {listed(place)}" if place else NO_VARIABLES
        return replace(self.verdict("refuted", scope), witness={**place, **sides})

    def exact(self, *widths: int) -> Verdict | None:
        """Compare the sides as rational functions, near the corner; None if they are not such."""
        if self.statement.relation != "==" or is_piecewise(self.statement):
            return None
        (evaluator, free), reached = evaluators.generic(self.statement), None
        shells = sorted(self.near(*widths), key=lambda x: ranges.distance(x, self.corner))
        try:
            with precision(BITS), budget(WORK // 4):
                for width, shell in groupby(shells, key=lambda x: ranges.distance(x, self.corner)):
                    for point in shell:
                        evaluator.doubtful = False
                        difference = evaluator(self.statement.difference, {**free, **point})
                        if isinstance(difference, acb) or (difference and evaluator.doubtful):
                            return None
                        if difference:
                            doubt = self.verdict("unknown", f"the sides differ at {listed(point)}")
                            found = self.refutation([point])
                            return doubt if found is None else found
                    reached = width
        except (Undefined, Pole) as error:
            if evaluator.doubtful:
                return None
            raise _undefined(point, error) from None
        except (Unreached, LimitError):
            if not reached:  # the corner alone says too little
                return None
        if reached is None:
            return None
        return self.verdict("exact", clauses(self._box(reached), parameters(self.statement)))

    def _box(self, width: int) -> str:
        tops = ", ".join(
            f"{name} <= {low + width}"
            for name, low in self.corner.items()
            if not self.region.implies(-Linear.of(name) + low + width)
        )
        return " and ".join(filter(None, (index_range(self.statement), tops)))

    def enclosed(self, *widths: int, samples: int | None = None) -> Verdict:
        """Compare rigorous enclosures of the sides, near the corner and at the first samples."""
        points, passed, reason = self.near(*widths), [], "no point of the range could be tried"
        left_out = False
        for sample in self.samples[: samples or len(_SAMPLES)]:
            outcomes = []
            try:
                with budget():
                    for point in points:
                        try:
                            outcomes.append(self._compare(point, sample))
                        except (Undefined, Pole) as error:
                            reason = f"the sides could not be evaluated: {error}"
            except _SKIPPED as error:
                reason = (
                    f"the sides could not be evaluated: {str(error) or 'no method reaches them'}"
                )
                continue
            left_out = left_out or 0 < len(outcomes) < len(points)
            for outcome in outcomes:
                if isinstance(outcome, Verdict):
                    return outcome
            if not all(outcomes):
                place = f" at {listed(sample)}" if sample else ""
                return self.verdict("unknown", f"the enclosures decide nothing{place}")
            passed += [f"({listed(sample)})"] if outcomes else []
        if not passed:
            return self.verdict("unknown", reason)
        places = " and ".join(text for text in passed if text != "()")
        digits = f"to {AGREEMENT_DIGITS} digits" if self.statement.relation == "==" else ""
        box = clauses(self._box(ranges.width(widths, self.corner)), f"where {DEFINED}" * left_out)
        return self.verdict("enclosed", clauses(box, places and f"at {places}", digits))


def _inside(value: fmpq, side: Interval) -> fmpq:
    """The value if it is in the range, and otherwise the point that far along the range."""
    if side.covers(Interval(value, value)):
        return value
    if ENDLESS in (-side.start, side.end):
        return side.start + abs(value) if side.end == ENDLESS else side.end - abs(value)
    value = value if 0 < value <= 1 else fmpq(2, 3)
    return side.start + (side.end - side.start) * (
        value if value < 1 or side.has_end else fmpq(99, 100)
    )


def _shown(value: Value) -> object:
    """A rational, or the text of a ball."""
    if isinstance(value, int | fmpq):
        return to_mpq(fmpq(value))
    number = ball(value)
    return (number.real if number.imag.contains(0) else number).str(25)


def _judge(relation: str, left: acb, right: acb) -> bool | None:
    """True or False where the balls show it; for an equality, True means close agreement."""
    gap = left - right
    if not gap.is_finite():
        return None
    if relation in ("==", "!=") and not gap.contains(0):
        return relation == "!="
    if relation == "==":
        size = arb(1) if left.contains(0) and right.contains(0) else left.abs_lower()
        return gap.abs_upper() * 10**AGREEMENT_DIGITS <= size or None
    if relation == "!=" or not gap.imag.contains(0):
        return None
    if gap.real > 0 or gap.real < 0:
        return bool(COMPARISONS[relation](1 if gap.real > 0 else -1, 0))
    return None


def _undefined(point: Indices, error: ArithmeticError) -> InputError:
    place = f" at {listed(point)}" if point else ""
    way_out = "mend it, or narrow it with 'for'" if point else "mend it"
    return InputError(f"the claim has no value{place} ({error}); {way_out}")
