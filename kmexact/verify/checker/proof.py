"""Follow the proof of one statement: a tree of cases, with a list of steps at each leaf."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from importlib import import_module
from typing import Any, NamedTuple

from kmexact.verify.checker.errors import fields, require, typed
from kmexact.verify.checker.goal import Goal, expression
from kmexact.verify.checker.rules import DIVIDING, RULES
from kmexact.verify.checker.terms import Form


class Case(NamedTuple):
    """A list of steps that has been checked, with what was left before each.

    If the last one divides the goal, its cases come next; if it is the only one, nothing is read.
    """

    goal: Goal
    steps: list[tuple[dict[str, Any], Form]]


def apply(goal: Goal, left_over: Form, step: object) -> Form:
    rule = typed(step, dict, "a step").get("rule")
    require(rule in RULES, f"a step's rule must be one of {', '.join(RULES + DIVIDING)}")
    result: Form = import_module(f"{__package__}.rules.{rule}").apply(goal, left_over, step)
    return result


def divide(goal: Goal, step: dict[str, Any]) -> list[Goal]:
    """The cases of a step whose rule is in `DIVIDING`."""
    data = {key: value for key, value in step.items() if key != "cases"}
    goals: list[Goal] = import_module(f"{__package__}.rules.{step['rule']}").divide(goal, data)
    return goals


def follow(goal: Goal, proof: object) -> Iterator[Case]:
    """Check the proof, or raise `Rejected`. It is checked only once this is exhausted."""
    if "split" in typed(proof, dict, "a proof"):
        text, *proofs = fields(proof, "split", "zero", "positive")
        cases = goal.split(goal.notation().integer(expression(text)))
        for case, its_proof in zip(cases, proofs, strict=True):
            yield from follow(case, its_proof)
        return
    listed = typed(fields(proof, "steps")[0], list, "steps")
    steps = [typed(step, dict, "a step") for step in listed]
    last = steps.pop() if steps and steps[-1].get("rule") in DIVIDING else None
    left_over, done = goal.difference() if steps or not last else {}, []
    for step in steps:
        require(left_over, "a step comes after the end of its proof")
        done.append((step, left_over))
        left_over = apply(goal, left_over, step)
    if not last:
        require(not left_over, "the steps do not bring left - right to zero")
        yield Case(goal, done)
        return
    require(left_over or not steps, "a step comes after the end of its proof")
    goals = divide(replace(goal, left_over=left_over) if steps else goal, last)
    proofs = typed(last.get("cases"), list, "cases")
    require(len(proofs) == len(goals), "there is not one proof for each case")
    yield Case(goal, [*done, (last, left_over)])
    for case, its_proof in zip(goals, proofs, strict=True):
        yield from follow(case, its_proof)
