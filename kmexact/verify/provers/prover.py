"""Carry out a plan of proof, and gather a proof and the lemmas it cites into one list."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import lru_cache, partial
from typing import Any

from kmexact.core.work import budget
from kmexact.language.definitions import variables
from kmexact.verify.catalogue.plans import (
    Cases,
    Differentiate,
    Embed,
    Hint,
    Induction,
    Lemma,
    Plan,
    Recurrences,
    Rule,
    Summation,
    Unfold,
    Unwinding,
)
from kmexact.verify.checker.errors import Rejected, require
from kmexact.verify.checker.goal import Goal, expression
from kmexact.verify.checker.linear import Linear
from kmexact.verify.checker.ranges import lowest
from kmexact.verify.checker.rules.use import HYPOTHESIS, instance
from kmexact.verify.checker.squaring import squared
from kmexact.verify.provers import rewriting, summation, unwinding, writing
from kmexact.verify.provers.attempt import Attempt
from kmexact.verify.provers.cones import by_series
from kmexact.verify.provers.telescoping import by_telescoping, solve

Proof = dict[str, Any]
MAX_ORDER = 4
MAX_INITIAL_VALUES = 30


def gather(lemmas: Iterable[Lemma]) -> list[Proof]:
    """The `proof` of a certificate: these lemmas, each after all that it cites."""
    numbers: dict[Lemma, int] = {}
    records: list[Proof] = []

    def numbered(data: Any) -> Any:
        if isinstance(data, Lemma):
            if data not in numbers:
                records.append({"statement": data.text, "proof": numbered(proof_of(data))})
                numbers[data] = len(records)
            return numbers[data]
        if isinstance(data, dict):
            return {key: numbered(value) for key, value in data.items()}
        return list(map(numbered, data)) if isinstance(data, list) else data

    numbered(list(lemmas))
    return records


@lru_cache(maxsize=256)
def proof_of(lemma: Lemma) -> Proof:
    """Raises `Rejected` where the plan leads to no proof."""
    with budget():
        goal = Goal.of(lemma.statement)
        if lemma.squared:
            return {"squared": _carry_out(squared(goal), lemma.plan)}
        return _carry_out(goal, lemma.plan)


def _carry_out(goal: Goal, plan: Plan) -> Proof:
    if isinstance(plan, Cases):
        zero, positive = goal.split(goal.notation().integer(expression(plan.split)))
        proofs = _carry_out(zero, plan.zero), _carry_out(positive, plan.positive)
        return {"split": plan.split, "zero": proofs[0], "positive": proofs[1]}
    if isinstance(plan, Summation):
        attempt = Attempt(goal, goal.difference() if plan.hints else {})
        prepare([attempt], plan.hints)
        return summation.finish(attempt) if plan.hints else summation.prove(goal)
    if isinstance(plan, Unwinding):
        attempt = Attempt(goal, goal.difference())
        prepare([attempt], plan.hints)
        return unwinding.finish(attempt)
    if isinstance(plan, Induction):
        return _by_induction(goal, plan.hints)
    return _finish(Attempt(goal, goal.difference()), plan)


def prepare(attempts: list[Attempt], hints: tuple[Hint, ...]) -> None:
    """Apply the hints, bringing all the attempts to the same sums and the same basis."""
    rewriting.peel(attempts, every=False)
    for hint in hints:
        forms = [attempt.left_over for attempt in attempts]
        for attempt in attempts:
            if isinstance(hint, Recurrences):
                rewriting.reduce(attempt, special=hint.special, beside=forms)
            elif isinstance(hint, Embed):
                attempt.embed(hint)
            elif isinstance(hint, Rule):
                attempt.do(
                    hint.name, **{k: list(x) if isinstance(x, tuple) else x for k, x in hint.fields}
                )
            elif isinstance(hint, Unfold):
                rewriting.unfold(attempt, hint.lemma)
            else:
                pairs = (item.split("=") for item in hint.at.split(";") if item)
                rule = "differentiate" if isinstance(hint, Differentiate) else "use"
                attempt.use(hint.lemma, {k.strip(): v.strip() for k, v in pairs}, hint.times, rule)
    for attempt in attempts:
        rewriting.evaluate_constants(attempt)


def _finish(attempt: Attempt, hints: tuple[Hint, ...]) -> Proof:
    prepare([attempt], hints)
    endings: list[Callable[[Attempt], None]] = [
        by_telescoping,
        partial(by_series, quadrant=True),
        partial(by_series, quadrant=False),
        lambda trial: rewriting.peel([trial], every=True),
    ]
    for ending in endings:
        trial = attempt.copy()
        with suppress(Rejected, ZeroDivisionError):
            if trial.left_over:
                ending(trial)
            if not trial.left_over:
                return {"steps": trial.steps}
    raise Rejected("no method ends the proof")


def _by_induction(goal: Goal, hints: tuple[Hint, ...]) -> Proof:
    """Initial values, then the recurrence, from the first index past the zeros of its leader."""
    require(len(goal.region.indices) == 1, "creative telescoping needs a single index")
    (name,) = goal.region.indices
    start = Linear.of(name) - lowest(goal.region, name)
    initial: list[Proof] = []
    order = 1
    while order <= MAX_ORDER and len(initial) < MAX_INITIAL_VALUES:
        first, goal = goal.split(start)
        initial.append(_carry_out(first, hints))
        values = goal.reader.values
        earlier = [
            {key: key for key in variables(goal.statement)}
            | {name: str((values[name] - Linear((), back).rat).num)}
            for back in range(1, order + 1)
        ]
        forms = [goal.difference(), *(instance(goal, HYPOTHESIS, at) for at in earlier)]
        trials = [Attempt(goal, form) for form in forms]
        prepare(trials, hints)
        try:
            target, *others = (trial.left_over for trial in trials)
            multipliers = solve(target, others, goal.region).multipliers
        except Rejected:
            order += 1
            continue
        if all(goal.region.never_kills(value.den) for value in multipliers):
            attempt = Attempt(goal, forms[0])
            for at, value in zip(earlier, multipliers, strict=True):
                if value:
                    attempt.use(HYPOTHESIS, at, writing.rational(value))
            proof = _finish(attempt, hints)
            for zero in reversed(initial):
                proof = {"split": writing.linear(start), "zero": zero, "positive": proof}
            return proof
    raise Rejected("no recurrence was found")
