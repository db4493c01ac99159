"""The finite checks behind a partial grade: outwards from the corner, and whole if cheap."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace

from flint import acb

from kmexact.core.arithmetic import precision
from kmexact.core.errors import InputError, LimitError
from kmexact.core.work import WORK, budget, spend
from kmexact.language.definitions import Pole
from kmexact.language.evaluation.evaluator import Evaluator
from kmexact.language.evaluation.values import Undefined, Unreached, ball, integer
from kmexact.language.syntax import Node
from kmexact.verify.checker import ranges
from kmexact.verify.checker.ranges import Indices
from kmexact.verify.stating.poles import DEFINED
from kmexact.verify.stating.scopes import (
    clauses,
    index_range,
    is_piecewise,
    listed,
    parameters,
    partial,
)
from kmexact.verify.verdict import Grade, Verdict
from kmexact.verify.witnesses import evaluators
from kmexact.verify.witnesses.domain import Domain, Point, Sample
from kmexact.verify.witnesses.trials import AGREEMENT_DIGITS, BITS, SKIPPED, Outcome, Trials

TRIVIAL = "no witness was found, but only trivial cases are within reach"
_CHEAP = WORK // 8
"""The work allowed for the rest of a bounded range."""
_SAMPLES = 3


class _Settled(Exception):
    """A finite check ends early, with this answer."""

    def __init__(self, verdict: Verdict | None) -> None:
        self.verdict = verdict


def least_width(trials: Trials) -> int | None:
    """How far from the corner a check must go to be more than trivial; None if out of reach."""
    widths = _first_telling(trials), _first_varied(trials.domain)
    return None if widths[0] is None or widths[1] is None else max(widths[0], widths[1])


def _first_telling(trials: Trials) -> int | None:
    """The least distance at which some term is not 0."""
    width = 0
    try:
        with budget(WORK // 40), precision(BITS):
            for width, shell in trials.domain.shells():
                if not all(_is_idle(trials, x | y) for x in shell for y in trials.domain.samples):
                    return width
    except LimitError:  # what takes so much work at the very start is no trivial case
        return width if width < 2 else None
    return None


def _first_varied(domain: Domain) -> int | None:
    """The least distance by which each index has taken two values, if it has as many."""
    values: dict[str, set[int]] = {name: set() for name in domain.beyond(0)}
    with suppress(LimitError), budget(WORK // 40):
        for width, shell in domain.shells():
            for name, seen in values.items():
                seen.update(point[name] for point in shell)
            if not domain.beyond(width) or all(len(seen) > 1 for seen in values.values()):
                return width
    return None


def _is_idle(trials: Trials, point: Point) -> bool:
    evaluator = trials.evaluator(point)
    evaluator.doubtful = False
    try:
        return _vanishes(evaluator, trials.statement.difference, point)
    except (Undefined, Pole):
        return True
    except Unreached:
        return False


def _vanishes(evaluator: Evaluator, node: Node, point: Point) -> bool:
    """Whether this is 0 with nothing cancelled, as an empty sum or a binomial out of range is.

    A part that is not real counts too, since it has no meaning.
    """
    spend(200)
    if node.kind in ("add", "neg", "mul"):
        parts = (_vanishes(evaluator, arg, point) for arg in node.args)
        return any(parts) if node.kind == "mul" else all(parts)
    if (node.kind, node.text) == ("call", "sum"):
        body, variable, *ends = node.args
        low, high = (integer(evaluator(end, point)) for end in ends)
        terms = (point | {variable.text: k} for k in range(low, high + 1))
        return all(_vanishes(evaluator, body, term) for term in terms)
    if (node.kind, node.text) == ("call", "integral"):
        return False
    try:
        value = ball(evaluator(node, point))
        return bool(value.is_zero() or (evaluator.doubtful and not value.imag.contains(0)))
    except Pole:
        return False


def partly(
    trials: Trials, grade: Grade, width: int, shown: Sequence[str], gaps: Sequence[str] = ()
) -> Verdict:
    """The verdict on what holds this far from the corner. `gaps` is what else is not shown."""
    cut = trials.domain.beyond(width)
    box = [index_range(trials.statement), *(f"{name} <= {top}" for name, top in cut.items())]
    scope = clauses(", ".join(filter(None, box)), *shown)
    if not cut and not gaps:
        return replace(trials.verdict(grade, scope), complete=True)
    if (least := least_width(trials)) is None or width < least:
        return trials.verdict("unknown", TRIVIAL)
    beyond = " or ".join(f"{name} > {top}" for name, top in cut.items())
    return trials.verdict(grade, partial([f"for {beyond}"] * bool(cut) + list(gaps), scope))


def _outwards(
    trials: Trials, width: int, visit: Callable[[Indices], bool], work: int, rest: int
) -> int | None:
    """Visit the points up to `width`, and with the work `rest` the others of a bounded range.

    The answer is the last distance at which every visit said True.
    """
    shells, reached = trials.domain.shells(), None
    for allowed, last in ((work, width), (rest * trials.domain.is_bounded, None)):
        with suppress(LimitError), budget(allowed):
            for distance, shell in shells:
                if not all(map(visit, shell)):
                    break
                if (reached := distance) == last:
                    break
        if reached != last:
            break
    return reached


def wanted_width(trials: Trials, widths: Sequence[int]) -> int:
    """The width for 1, 2, 3, … indices that applies, or more if that would be trivial."""
    return max(ranges.width(widths, trials.corner), (least_width(trials) or 0) + 1)


def exact(trials: Trials, *widths: int) -> Verdict | None:
    """Compare the sides as rational functions; None if they are not such, or if it shows little."""
    statement = trials.statement
    if statement.relation != "==" or is_piecewise(statement):
        return None
    evaluator, free = evaluators.generic(statement)

    def visit(point: Indices) -> bool:
        spend(1000)
        evaluator.doubtful = False
        try:
            difference = evaluator(statement.difference, {**free, **point})
        except Unreached:
            return False
        except (Undefined, Pole) as error:
            if evaluator.doubtful:
                raise _Settled(None) from None
            raise _undefined(point, error) from None
        if isinstance(difference, acb) or (difference and evaluator.doubtful):
            raise _Settled(None)
        if difference:
            doubt = trials.verdict("unknown", f"the sides differ at {listed(point)}")
            raise _Settled(doubt if (found := trials.refutation([point])) is None else found)
        return True

    try:
        with precision(BITS):
            reached = _outwards(trials, wanted_width(trials, widths), visit, WORK // 4, _CHEAP)
    except _Settled as end:
        return end.verdict
    if reached is None:
        return None
    verdict = partly(trials, "exact", reached, [parameters(statement)])
    return verdict if verdict.grade == "exact" else None


def enclosed(trials: Trials, *widths: int, samples: int = _SAMPLES) -> Verdict:
    """Compare the sides in rationals or balls, at the first samples of the parameters."""
    domain, width = trials.domain, wanted_width(trials, widths)
    passes = [_Pass(trials, sample, width) for sample in domain.samples[:samples]]
    try:
        reaches = [
            _outwards(trials, width, x.visit, WORK // 4, _CHEAP // len(passes)) for x in passes
        ]
    except _Settled as end:
        assert end.verdict is not None
        return end.verdict
    done = [(x, far) for x, far in zip(passes, reaches, strict=True) if far is not None and x.held]
    if not done:
        return trials.verdict("unknown", passes[-1].obstacle)
    enough = min(width, max(far for _, far in done))
    good = [x for x, far in done if far >= enough]
    places = " and ".join(f"({listed(x.sample)})" for x in good if x.sample)
    is_rounded, left_out = any(x.is_rounded for x in good), any(x.left_out for x in good)
    agrees = is_rounded and trials.statement.relation == "=="
    gaps = [f"for other {', '.join(domain.sides)}"] * bool(domain.sides)
    gaps += [f"past {AGREEMENT_DIGITS} digits"] * agrees + ["where a side has no value"] * left_out
    shown = [f"where {DEFINED}" * left_out, places and f"at {places}"]
    shown += [f"to {AGREEMENT_DIGITS} digits"] * agrees
    verdict = partly(trials, "enclosed", min(far for x, far in done if x in good), shown, gaps)
    return replace(verdict, grade="exact") if verdict.complete and not is_rounded else verdict


class _Pass:
    """The visits to one sample. Within `width` of the corner, a point in doubt ends the check."""

    def __init__(self, trials: Trials, sample: Sample, width: int) -> None:
        self.trials, self.sample, self.width = trials, sample, width
        self.held = self.left_out = self.is_rounded = False
        self.obstacle = "no point of the range could be tried within the limit of work"

    def _compare(self, point: Point) -> Outcome:
        outcome = self.trials.compare(point)
        if outcome.holds is None:
            with suppress(*SKIPPED):
                return self.trials.compare(point, 4 * BITS)
        return outcome

    def visit(self, indices: Indices) -> bool:
        trials, point = self.trials, indices | self.sample
        try:
            outcome = self._compare(point)
        except SKIPPED as error:
            cause = str(error) or "no method reaches them"
            self.obstacle = f"the sides could not be evaluated: {cause}"
            self.left_out |= (is_void := isinstance(error, Undefined | Pole))
            return is_void
        if outcome.holds is False:
            raise _Settled(trials.refuted(point, outcome))
        if outcome.holds is None and ranges.distance(indices, trials.corner) <= self.width:
            place = f" at {listed(point)}" * bool(point)
            raise _Settled(trials.verdict("unknown", f"the enclosures decide nothing{place}"))
        self.held, self.is_rounded = True, self.is_rounded or not outcome.is_exact
        return bool(outcome.holds)


def _undefined(point: Indices, error: ArithmeticError) -> InputError:
    place = f" at {listed(point)}" if point else ""
    way_out = "mend it, or narrow it with 'for'" if point else "mend it"
    return InputError(f"the claim has no value{place} ({error}); {way_out}")
