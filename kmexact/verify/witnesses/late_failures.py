"""Look for a failure that comes too late for a scan from the start to reach."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from random import Random

from kmexact.core.errors import LimitError
from kmexact.core.work import WORK, budget
from kmexact.language.syntax import Node, parse_expression
from kmexact.verify.checker import ranges
from kmexact.verify.checker.algebra import MAX_DEGREE, NAMES, Rat
from kmexact.verify.checker.errors import Rejected
from kmexact.verify.checker.linear import Linear
from kmexact.verify.checker.ranges import Indices
from kmexact.verify.checker.reading import averaged
from kmexact.verify.checker.terms import Form
from kmexact.verify.provers import automatic, writing
from kmexact.verify.witnesses.trials import Trials

_FAR = (10**3, 10**6)


def at_guards(trials: Trials) -> list[Indices]:
    """Where a term of left − right starts or stops. This is cheap: nothing is rewritten first."""
    with suppress(Rejected, LimitError, ZeroDivisionError), budget(WORK // 20):
        difference = trials.goal.difference()
        if any(shape.guards for shape in difference) and _keep(trials, difference):
            return _in_order(trials, _corners(trials, difference, ()))
    return []


def suspects(trials: Trials, *, reduce: bool = True) -> list[Indices]:
    """Where a late failure would show: where a term of the remainder first is not 0, past each
    boundary of one, round the large numbers that the statement mentions, and far out.

    Without `reduce` there is no remainder: a prover has found its algebra to be past the limit.
    """
    if trials.statement.relation != "==":
        return []
    names, rng = list(trials.corner), Random(trials.statement.text)
    remainder, is_reduced = automatic.remainder(trials.statement) if reduce else ({}, False)
    trials.reduced = remainder if _keep(trials, remainder) and is_reduced else {}
    marks = sorted({100, *_numbers(trials.statement.difference)})[-8:]
    found = trials.near(40, 8, 4, 3, 2, 1) + _corners(trials, remainder, marks)
    if len(names) == 1 and remainder:
        start, values = trials.corner[names[0]], list(remainder.values())
        # Coefficients of these degrees can be fitted to make the remainder 0 at so many points.
        count = 10 + sum(int(value.num.degrees()[NAMES.index(names[0])]) + 1 for value in values)
        for value in values:
            found += _first_nonzero(value, names[0], start, min(count, MAX_DEGREE))
        found += [{names[0]: start + rng.randrange(far, 2 * far)} for far in _FAR]
    return _in_order(trials, found)


def is_false_somewhere(trials: Trials) -> bool:
    """Whether what is left is a combination of R(m), M(m) and M(m+1), which are independent."""
    region, shapes = trials.region, trials.reduced
    unbounded = len(region.indices) == 1 and all(
        slope > 0 for bound in region.bounds for _, slope in bound.slopes
    )
    return bool(shapes and unbounded) and all(
        not (shape.guards or shape.factorials)
        and [(name, x.slopes) for name, (x, *_) in shape.atoms]
        in ([], *([(name, Linear.of(*region.indices).slopes)] for name in "RM"))
        for shape in shapes
    )


def _keep(trials: Trials, form: Form) -> bool:
    """Let the trials evaluate this in place of left − right, where that can be done."""
    if not form or averaged(form) or any(shape.sums for shape in form):
        return False
    with suppress(LimitError), budget():
        text = " + ".join(writing.term(value, shape) for shape, value in form.items())
        trials.remainder = parse_expression(text)
    return True


def _corners(trials: Trials, form: Form, marks: Sequence[int]) -> list[Indices]:
    region, found = trials.region, []
    parts = [region.where(*shape.guards) for shape in form]
    parts += [region.where(-guard - 1) for shape in form for guard in shape.guards]
    parts += [region.where(Linear.of(name) - mark + 1) for mark in marks for name in trials.corner]
    with suppress(Rejected, LimitError), budget():
        for part in dict.fromkeys(parts):
            if not part.is_empty():
                width = 3 if len(region.indices) < 3 else 1
                found += ranges.points(region, ranges.corner(part), width)
    return found


def _in_order(trials: Trials, points: list[Indices]) -> list[Indices]:
    inside = {tuple(x.values()): x for x in points if ranges.contains(trials.region, x)}
    return [inside[key] for key in sorted(inside, key=sum)]


def _first_nonzero(value: Rat, name: str, start: int, left: int) -> Iterator[Indices]:
    for index in range(start, start + MAX_DEGREE + left):
        if left and not value.num.subs({name: index}).is_zero():
            left -= 1
            yield {name: index}
        elif not left:
            return


def _numbers(node: Node) -> set[int]:
    own = {int(node.text)} if node.text.isdigit() and 1 < len(node.text) < 19 else set()
    return own.union(*map(_numbers, node.args))
