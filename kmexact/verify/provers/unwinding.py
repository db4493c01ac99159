"""Finish an identity among sums of values of d or c, with geometric weights.

Sums of weights alone are worked out, sums that differ by their ends are brought to one range, and
what then depends on the order of the free indices is divided into cases.
"""

from __future__ import annotations

from dataclasses import replace

from kmexact.verify.checker import proof
from kmexact.verify.checker.algebra import BOUND, ONE
from kmexact.verify.checker.errors import Rejected
from kmexact.verify.checker.goal import Goal
from kmexact.verify.provers import rewriting, writing
from kmexact.verify.provers.attempt import Attempt, Step
from kmexact.verify.provers.collecting import narrow, unroll


def finish(attempt: Attempt) -> Step:
    region = attempt.goal.region
    for sums in reversed(range(1, 1 + max((shape.sums for shape in attempt.left_over), default=0))):
        unroll(attempt, sums)
        _sum_weights(attempt, sums)
        rewriting.peel([attempt], every=True)
    rewriting.reduce(attempt, special=False)
    if not attempt.left_over:
        return {"steps": attempt.steps}
    for guard in sorted(guard for shape in attempt.left_over for guard in shape.guards):
        if guard.names <= region.indices:
            step = {"rule": "cases", "sign": writing.linear(guard)}
            goal = (
                replace(attempt.goal, left_over=attempt.left_over)
                if attempt.steps
                else attempt.goal
            )
            return {
                "steps": [
                    *attempt.steps,
                    {**step, "cases": list(map(_prove, proof.divide(goal, step)))},
                ]
            }
    raise Rejected("the sums do not cancel")


def _prove(goal: Goal) -> Step:
    if not goal.region.is_empty():
        for form in narrow(sorted(goal.region.bounds, reverse=True), goal.region):
            zero, positive = map(_prove, goal.split(form))
            return {"split": writing.linear(form), "zero": zero, "positive": positive}
    return finish(Attempt(goal, goal.difference()))


def _sum_weights(attempt: Attempt, sums: int) -> None:
    """Telescope in an index on which a term depends only through a power."""
    for shape, value in list(attempt.left_over.items()):
        inside = value.names.union(*(x.names for _, args in shape.atoms for x in args))
        for name, base in shape.powers if shape.sums == sums and not shape.factorials else ():
            if name in BOUND and name not in inside:
                text = writing.term(
                    value / (base - ONE), replace(shape, sums=0), attempt.goal.region
                )
                attempt.do(
                    "reindex", summand=text, at=[k + "+1" * (k == name) for k in BOUND[:sums]]
                )
                break
