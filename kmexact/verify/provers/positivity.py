"""Look for a certificate of positivity: for all parameters, at finitely many indices."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby

from flint import fmpq

from kmexact.core.errors import LimitError
from kmexact.core.progress import track
from kmexact.core.work import WORK, budget
from kmexact.language.syntax import Statement
from kmexact.verify.checker import positivity, ranges
from kmexact.verify.checker.errors import Rejected
from kmexact.verify.checker.expanding import Tables
from kmexact.verify.checker.goal import Goal
from kmexact.verify.checker.ranges import Indices
from kmexact.verify.provers import subdividing

WIDTHS = (20, 10, 7, 5, 3, 2)
"""How far an unbounded range is followed from its corner, for 1, 2, 3, … indices."""
_TRIAL = (1 / 1600, 1 / 400)
"""The shares of the limit for two trials, from which the work of a whole range is foretold."""


@dataclass
class Signs:
    """How far a search got. `statement` is the claim cut down to the indices in `cuts`."""

    statement: Statement | None = None
    reach: int = 0
    """The distance from the corner up to which every index is done."""
    cuts: dict[str, str] = field(default_factory=dict)
    suspect: tuple[Indices, dict[str, fmpq]] | None = None
    """Indices and parameters at which the sign seems to be wrong."""
    obstacle: str = ""


def search(
    statement: Statement, tables: Tables, *, width: int | None = None, work: int | None = None
) -> Signs:
    """All of a bounded range, or the start of an unbounded one, outwards from its corner.

    An unbounded one is followed for `width` steps. With `work`, no more than that is spent.
    """
    found, region = Signs(), Goal.of(statement).region
    corner = ranges.corner(region)
    try:
        with budget(WORK // 20):
            points, whole = ranges.every(region), True
    except (Rejected, LimitError):
        points, whole = ranges.points(region, corner, width or ranges.width(WIDTHS, corner)), False
    reaches: list[int] = []
    start = max(map(abs, corner.values()), default=0)
    end = start + max((ranges.distance(point, corner) for point in points), default=0)
    stages = [share * positivity.WORK for share in (*_TRIAL, 1 - sum(_TRIAL))]
    for allowed in [work] if work else stages if whole else [WORK // 4]:
        if len(reaches) == len(_TRIAL) and _is_hopeless(reaches[0], reaches[1], end):
            found.obstacle = "the whole range is past the limit of work; a shorter one gets further"
            break
        try:
            with budget(min(allowed, positivity.WORK)):
                rest = [point for point in points if positivity.label(point) not in found.cuts]
                for reach in _shells(statement, corner, rest, found, tables):
                    tops = (f"{name} <= {low + reach}" for name, low in corner.items())
                    found.reach, found.statement = reach, statement.where(*tops)
            if whole and found.statement is not None:
                found.statement = statement
            found.obstacle = ""
            break
        except LimitError:
            found.obstacle = "the search stopped at its limit of work"
            reaches.append(start + found.reach)
        except Rejected as error:
            found.statement, found.obstacle = None, str(error)
            break
    return found


def _is_hopeless(first: int, second: int, end: int) -> bool:
    """Whether the index `end` is far past the limit, if the work goes on as a power of the index.

    The two trials reached `first` and `second`.
    """
    if second <= first:
        return False
    power = math.log(sum(_TRIAL) / _TRIAL[0]) / math.log((second + 2) / (first + 1))
    return power * math.log((end + 1) / (second + 1)) > math.log(2 / sum(_TRIAL))


def _shells(
    statement: Statement, corner: Indices, points: Sequence[Indices], found: Signs, tables: Tables
) -> Iterator[int]:
    """Fill in the cuts, and give each distance from the corner once it is done."""
    expander = positivity.expander_of(statement, tables)
    sign = positivity.SIGNS[statement.relation]
    ordered = track(sorted(points, key=lambda x: ranges.distance(x, corner)), "Finding signs")
    for reach, shell in groupby(ordered, key=lambda x: ranges.distance(x, corner)):
        cuts = {}
        for point in shell:
            outcome = subdividing.settle(sign, expander.margin(point), expander.box)
            if isinstance(outcome, tuple):
                beta, ell, *others = outcome
                sample = {"alpha": 1 - beta, "ell": ell**2 if expander.sigma else ell}
                found.suspect = point, sample | dict(zip(expander.reals, others, strict=False))
            if not isinstance(outcome, str):
                place = f" at {positivity.label(point)}" * bool(point)
                raise Rejected(f"the sign was not settled{place}")
            cuts[positivity.label(point)] = outcome
        found.cuts |= cuts
        yield reach
