"""The state of one search for a witness: the points tried, and by how much each of them held."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from random import Random
from typing import NamedTuple

from flint import acb, arb, fmpq

from kmexact.core.arithmetic import precision
from kmexact.core.errors import LimitError
from kmexact.core.work import WORK, budget, spend
from kmexact.language.evaluation.values import Value, ball, size
from kmexact.language.syntax import Node, names
from kmexact.verify.verdict import Verdict
from kmexact.verify.witnesses import evaluators
from kmexact.verify.witnesses.domain import Point
from kmexact.verify.witnesses.trials import BITS, SKIPPED, Outcome, Trials

_BITS = 128
_EXACT_BITS = 2**12
_CONSTANTS = 16


class Found(Exception):
    """The statement fails at a point. A witness that is not rational comes as its `verdict`."""

    def __init__(self, point: Point, outcome: Outcome, verdict: Verdict | None = None) -> None:
        self.point, self.outcome, self.verdict = point, outcome, verdict


class Margin(NamedTuple):
    """The sides differ at `point`, as they should. These numbers only steer the search."""

    point: Point
    sign: int
    absolute: arb
    relative: arb
    """As a share of the terms' size."""


class Probe:
    def __init__(self, trials: Trials) -> None:
        self.trials, self.domain, self.rng = trials, trials.domain, Random(trials.statement.text)
        self.constants = _constants(trials.statement.difference)
        self.seen: dict[tuple[Value, ...], Margin | None] = {}
        self.too_far: int | None = None
        """The least size of an index at which the work ran out."""
        self._bits = _BITS + min(max(map(size, self.constants), default=0), _EXACT_BITS)

    @property
    def margins(self) -> list[Margin]:
        return [margin for margin in self.seen.values() if margin]

    def compare(self, point: Point, sharpen: int = 1) -> Outcome | None:
        """None outside the range, and where there is no value. Long fractions turn to balls."""
        spend(600)
        if not self.domain.contains(point):
            return None
        # Large indices, and parameters close to an end, cancel about as many bits as they have.
        bits = (self._bits + 2 * max(map(size, point.values()), default=0)) // 64 * 64 * sharpen
        try:
            return self.trials.compare(point, bits, max(_EXACT_BITS, 4 * bits) * sharpen)
        except LimitError:
            raise
        except SKIPPED:
            return None

    def __call__(self, point: Point) -> Margin | None:
        """Raise `Found` where the statement fails. None where the sides tie or have no value."""
        spend(100)
        if (key := tuple(point.values())) not in self.seen:
            outcome = self.compare(point)
            if outcome and outcome.holds is None and self.trials.statement.relation != "==":
                outcome = self.compare(point, 3)
            if outcome and outcome.holds is False:
                raise Found(point, outcome)
            self.seen[key] = _margin(point, outcome) if outcome and outcome.holds else None
        return self.seen[key]

    def reach(self, point: Point) -> int:
        """How far the indices are from the corner."""
        return max((point[name] - low for name, low in self.domain.corner.items()), default=0)

    def is_within_reach(self, point: Point) -> bool:
        return self.too_far is None or self.reach(point) < self.too_far


def _margin(point: Point, outcome: Outcome) -> Margin | None:
    with precision(BITS):
        gap = ball(outcome.gap).real
        if not (gap > 0 or gap < 0):
            return None
        relative = abs(gap) / sum(abs(ball(term)) for term in outcome.terms)
        return Margin(point, 1 if gap > 0 else -1, abs(gap).mid(), relative.mid())


def _constants(root: Node) -> list[fmpq]:
    """The numbers in an expression, such as 10^6 or sqrt(2), the longest first."""
    found, evaluator = set(), evaluators.at_point(fmpq(1), fmpq(1))
    evaluator.exact_bits = 4 * _EXACT_BITS
    with budget(WORK // 100), precision(64):
        for node in dict.fromkeys(_closed(root)):
            with suppress(*SKIPPED):
                spend(200)
                if not isinstance(value := evaluator(node), acb):
                    found.add(abs(fmpq(value)))
                elif fmpq(1, 10**100) < abs(value) < 10**100:
                    found.add(as_rational(abs(value)))
    return sorted(found - {fmpq(0)}, key=lambda x: (-size(x), x))[:_CONSTANTS]


def _closed(node: Node) -> Iterator[Node]:
    if node.kind not in ("all", "compare") and names(node) <= {"pi"}:
        yield node
    for arg in node.args:
        yield from _closed(arg)


def as_rational(x: arb) -> fmpq:
    """The middle of a ball."""
    mantissa, exponent = x.mid().man_exp()
    return mantissa * fmpq(2) ** int(exponent)
