"""Look for a certificate of positivity: for all parameters, at finitely many indices."""

from __future__ import annotations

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

_WIDTHS = (20, 10, 7, 5, 3, 2)
"""How far an unbounded range is followed from its corner, for 1, 2, 3, … indices."""


@dataclass
class Signs:
    """How far a search got. `statement` is the claim cut down to the indices in `cuts`."""

    statement: Statement | None = None
    tops: list[str] = field(default_factory=list)
    cuts: dict[str, str] = field(default_factory=dict)
    suspect: tuple[Indices, dict[str, fmpq]] | None = None
    """Indices and parameters at which the sign seems to be wrong."""
    obstacle: str = ""


def search(statement: Statement, tables: Tables) -> Signs:
    """All of a bounded range, or the start of an unbounded one, outwards from its corner."""
    found, region = Signs(), Goal.of(statement).region
    corner = ranges.corner(region)
    try:
        with budget():
            points, whole = ranges.every(region), True
    except (Rejected, LimitError):
        points, whole = ranges.points(region, corner, ranges.width(_WIDTHS, corner)), False
    try:
        with budget(positivity.WORK if whole else WORK // 2):
            for reach in _shells(statement, corner, points, found, tables):
                found.tops = [f"{name} <= {low + reach}" for name, low in corner.items()]
                found.statement = statement.where(*found.tops)
        if whole and found.statement is not None:
            found.statement = statement
    except LimitError:
        found.obstacle = "the search stopped at its limit of work"
    except Rejected as error:
        found.statement, found.obstacle = None, str(error)
    return found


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
