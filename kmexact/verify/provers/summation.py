"""Decide an identity among hypergeometric sums.

Left − right is 0 if a recurrence takes it to 0 and its initial values are 0. Creative telescoping
gives a recurrence that removes the deepest sums and leaves only their boundary terms. So each of
the new goals has fewer sums or fewer indices, is true if the claim is, and is treated in turn.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from kmexact.core.display import cut
from kmexact.language.definitions import variables
from kmexact.verify.checker import proof
from kmexact.verify.checker.algebra import BOUND, ONE, Rat, factors, product
from kmexact.verify.checker.conditions import indices
from kmexact.verify.checker.errors import Rejected, require
from kmexact.verify.checker.goal import Goal
from kmexact.verify.checker.linear import Linear, Region
from kmexact.verify.checker.reading import Unsettled, averaged
from kmexact.verify.checker.rules.collect import over_common
from kmexact.verify.checker.terms import PLAIN, Form
from kmexact.verify.provers import writing, zeilberger
from kmexact.verify.provers.attempt import Attempt
from kmexact.verify.provers.collecting import least, narrow, tidy, widest
from kmexact.verify.provers.rearranging import cancel_rearranged
from kmexact.verify.provers.zeilberger import Telescoper, Term

Proof = dict[str, Any]
MAX_ORDER = 10
MAX_ORDER_OF_SEVERAL_SUMS = 6
MAX_DEPTH = 120


class Untrue(Rejected):
    """A case has come down to a number that is not 0, so no other route is worth trying."""


def prove(goal: Goal, depth: int = 0) -> Proof:
    """A proof for the checker, or `Rejected` with the reason why there is none."""
    require(depth < MAX_DEPTH, "there are too many cases")
    region = goal.region
    if region.is_empty() or Linear() in region.holes or goal.left_over == {}:
        return {"steps": []}
    for form in narrow(sorted(region.bounds, reverse=True), region):
        if all(abs(slope) > 1 for _, slope in form.slopes):
            return _by_residues(Attempt(goal, {}), form, depth)
        zero, positive = (prove(case, depth + 1) for case in goal.split(form))
        return {"split": writing.linear(form), "zero": zero, "positive": positive}
    try:
        attempt = Attempt(goal, goal.difference())
    except Rejected as error:
        unread = Attempt(goal, {})
        if isinstance(error, Unsettled):
            for name, modulus in error.moduli.items():
                if name in variables(goal.statement):
                    return _divided(unread, depth, "residues", variable=name, modulus=modulus)
            if error.sign and error.sign.names <= region.indices:
                return _divided(unread, depth, "cases", sign=writing.linear(error.sign))
        raise Rejected(unreadable(error)) from None
    return finish(attempt, depth)


def unreadable(error: Rejected) -> str:
    return f"the checker cannot read the claim as sums of hypergeometric terms ({error})"


def finish(attempt: Attempt, depth: int = 0) -> Proof:
    require(depth < MAX_DEPTH, "there are too many cases")
    tidy(attempt)
    if cancel_rearranged(attempt):
        return finish(attempt, depth + 1)
    form, region = attempt.left_over, attempt.goal.region
    if not form:
        return {"steps": attempt.steps}
    require_hypergeometric(form)
    if set(form) == {PLAIN} and not region.indices:
        values = attempt.goal.reader.values
        at = ", ".join(f"{x} = {values[x].num}" for x in indices(attempt.goal.statement))
        raise Untrue("the sides differ" + f" at {at}, or just below" * bool(at))
    sums = max(shape.sums for shape in form)
    deepest = [(value, shape) for shape, value in form.items() if shape.sums == sums]
    for _, shape in deepest:
        thin = list(narrow(shape.guards, region))
        for guard in thin if sums else shape.guards:
            if guard.names <= region.indices:
                return _divided(attempt, depth, "cases", sign=writing.linear(guard))
        for guard in thin:
            return _by_residues(attempt, guard, depth)
    for hole in sorted(region.holes):
        if not replace(region, holes=frozenset()).avoids(hole):
            side = next((x - 1 for x in (hole, -hole) if region.implies(x)), hole)
            return _divided(attempt, depth, "cases", sign=writing.linear(side))
    failure = None
    order = sorted(region.indices, key=lambda name: (_hardness(deepest, name, region), name))
    for index, found in telescopers(deepest, order, region):
        try:
            return _by_recurrence(attempt.copy(), deepest, index, found, depth)
        except Untrue:
            raise
        except Rejected as error:
            failure = failure or error
    if not region.indices:
        raise failure or Rejected("the series do not cancel, and there is no index to induct on")
    raise failure or past_the_order(sums)


def _highest_order(sums: int) -> int:
    return MAX_ORDER if sums < 2 else MAX_ORDER_OF_SEVERAL_SUMS


def past_the_order(sums: int) -> Rejected:
    return Rejected(f"no recurrence of order {_highest_order(sums)} or less was found")


def require_hypergeometric(form: Form) -> None:
    require(not averaged(form), "an integral is not a hypergeometric term")
    require(not any(x.atoms for x in form), "the paper's sequences are not hypergeometric terms")


def _goals(attempt: Attempt, step: Proof) -> list[Goal]:
    goal = replace(attempt.goal, left_over=attempt.left_over) if attempt.steps else attempt.goal
    return proof.divide(goal, step)


def _divided(attempt: Attempt, depth: int, rule: str, **data: object) -> Proof:
    step = {"rule": rule, **data}
    cases = [prove(goal, depth + 1) for goal in _goals(attempt, step)]
    return {"steps": [*attempt.steps, {**step, "cases": cases}]}


def _by_residues(attempt: Attempt, form: Linear, depth: int) -> Proof:
    """Towards a slope of ±1 in a form, for a summed index if it has one."""
    own = [abs(slope) for name, slope in form.slopes if name in BOUND]
    modulus = min(own or [abs(slope) for _, slope in form.slopes])
    for name, slope in form.slopes:
        if slope % modulus and name not in BOUND:
            return _divided(attempt, depth, "residues", variable=name, modulus=modulus)
    raise Rejected("a boundary of a multiple sum has no index of slope 1")


def telescopers(
    items: Sequence[Term], names: Sequence[str], region: Region
) -> Iterator[tuple[str | None, Telescoper]]:
    """For each index its recurrence, the lowest order first. One of order 0 needs no index."""
    sums = items[0][1].sums
    left = [None, *names]
    for order in range(not sums, 1 + _highest_order(sums)):
        for reach in range(3 if sums > 1 else 1):
            for index in [x for x in left if (x is None) == (order == 0)]:
                shifted = [zeilberger.shifts(item, index, order) for item in items]
                if found := zeilberger.telescoper(shifted, region, reach):
                    left.remove(index)
                    yield index, found


def _hardness(items: Sequence[Term], name: str, region: Region) -> int:
    """How many sums stay long at the initial values of an induction on this index."""
    starts = [region.where(-bound) for bound in region.bounds if bound.slope(name) > 0]
    if not starts:
        return len(items) + 1
    summed = ([x for x in shape.guards if not x.names <= region.indices] for _, shape in items)
    return sum(not any(narrow(guards, start)) for guards in summed for start in starts)


def _by_recurrence(
    attempt: Attempt, items: Sequence[Term], index: str | None, found: Telescoper, depth: int
) -> Proof:
    region, name = attempt.goal.region, index or min(attempt.goal.region.indices, default="")

    def starts_of(found: Telescoper) -> list[Linear]:
        below = {name: Linear.of(name) - len(found.coefficients) + 1}
        return least([bound.substitute(below) for bound in sorted(region.bounds)], region)

    found = without_poles(found, region.where(*starts_of(found)))
    zeros, curves = roots(found.coefficients[0], region.where(*starts_of(found)))
    if curves and (weights := zeilberger.desingularised(found.coefficients, product(curves), name)):
        found = Telescoper(weights, [])  # the step finds its own certificates
        zeros, curves = roots(weights[0], region.where(*starts_of(found)))
    for curve in curves:
        text = cut(writing.bare(curve))
        raise Rejected(f"it is not shown that the recurrence's leading factor {text} is never 0")
    if not (starts := starts_of(found)) and not zeros and not index:
        telescope(attempt, items, None, scaled(found, ONE / found.coefficients[0]))
        return finish(attempt, depth + 1)
    step: Proof = {"rule": "induct", "index": name}
    step |= {"coefficients": list(map(writing.rational, found.coefficients))}
    step |= {"from": list(map(writing.linear, starts)), "except": list(map(writing.linear, zeros))}
    main, *initial = _goals(attempt, step)
    cases = [prove(goal, depth + 1) for goal in initial]
    rest = Attempt(main, main.difference())
    if rest.left_over and found.certificates:
        telescope(rest, items, index, found)
    return {"steps": [*attempt.steps, {**step, "cases": [finish(rest, depth + 1), *cases]}]}


def scaled(found: Telescoper, factor: Rat) -> Telescoper:
    certificates = [(shape, [x * factor for x in row]) for shape, row in found.certificates]
    return Telescoper([x * factor for x in found.coefficients], certificates)


def without_poles(found: Telescoper, region: Region) -> Telescoper:
    """A certificate's poles in the free indices become zeros of the recurrence."""
    for number, (_, row) in enumerate(found.certificates):
        for axis in range(len(row)):
            for factor, power in factors(found.certificates[number][1][axis].den)[1]:
                if factor.names.isdisjoint(BOUND) and not region.never_kills(factor.num):
                    found = scaled(found, factor**power)
    return found


def roots(leading: Rat, region: Region) -> tuple[list[Linear], list[Rat]]:
    """The factors that may vanish in the range: the linear ones, and the others."""
    doubtful = [x for x in factors(leading.num)[1] if not region.never_kills(x[0].num)]
    forms = [Linear.read(factor) for factor, _ in doubtful]
    curves = [x**power for (x, power), form in zip(doubtful, forms, strict=True) if form is None]
    return list(filter(None, forms)), curves


def telescope(
    attempt: Attempt, items: Sequence[Term], index: str | None, found: Telescoper
) -> None:
    """Take away the differences of the certificates, each on the widest range where it is sound."""
    region, order = attempt.goal.region, len(found.coefficients) - 1
    for item, (shape, row) in zip(items, found.certificates, strict=True):
        shifted = zeilberger.shifts(item, index, order)
        ratios = zip(over_common(shifted, region)[1], (x for _, x in shifted), strict=True)
        natural = region.where(*shape.guards)
        walls = widest(list(ratios), natural) if any(row) else []
        for axis, value in enumerate(row):
            more = widest([(value, PLAIN)], natural.where(*walls)) if value else []
            guards = tuple(least([*shape.guards, *walls, *more], region))
            if value and not region.where(*guards).is_empty():
                text = writing.term(value, replace(shape, guards=guards), region)
                at = [k + "+1" * (k == BOUND[axis]) for k in BOUND[: shape.sums]]
                attempt.do("reindex", summand=text, at=at)
