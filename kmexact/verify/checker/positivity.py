"""The method `positivity`: each statement at each of its finitely many indices, for all α and ℓ.

The checker lists the indices and expands the statement itself. The certificate only lists steps,
in prefix notation:

    .   the Bernstein coefficients on this box settle the sign
    a   halve the range of α; the steps for the lower half follow, then those for the upper
    l   halve that of ℓ (or σ) likewise; x and y do so for the first and second real parameter
    p   multiply by β + ℓ (or β + σ), which is positive: Pólya's remedy at α = 1, ℓ = 0
    s   divide by the largest square factor, unless the inequality is strict
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from math import prod

from flint import fmpq_mpoly

from kmexact.core import work
from kmexact.core.progress import track
from kmexact.language.definitions import DEFINITIONS, Definition, variables
from kmexact.language.syntax import Statement
from kmexact.verify.checker import ranges
from kmexact.verify.checker.bernstein import Box, halves, shows
from kmexact.verify.checker.conditions import indices, reals
from kmexact.verify.checker.errors import require, typed
from kmexact.verify.checker.expanding import RING, Expander, Tables
from kmexact.verify.checker.goal import Goal

WORK = 100 * work.WORK
"""A few minutes."""
AXES = "alxy"
POSITIVE = RING.gen(0) + RING.gen(1)
SIGNS = {"==": "==", "<=": ">=", ">=": ">=", "<": ">", ">": ">"}
"""A statement's relation → how its margin compares with 0."""


def check(
    statements: Sequence[Statement], body: object, definitions: Mapping[str, Definition], _: object
) -> None:
    records = typed(body, list, "the proof")
    require(len(records) == len(statements), "there is not one record for each statement")
    tables = Tables()
    for number, (statement, record) in enumerate(zip(statements, records, strict=True), 1):
        expander = expander_of(statement, tables, definitions)
        points = ranges.every(Goal.of(statement).region)
        require(points, f"statement {number} has no indices in its range")
        complete = set(typed(record, dict, "a record")) == set(map(label, points))
        require(complete, f"the record of statement {number} does not list exactly its indices")
        for point in track(points, "Checking signs"):
            margin, steps = expander.margin(point), typed(record[label(point)], str, "the steps")
            shown = follows(SIGNS[statement.relation], margin, expander.box, steps)
            require(
                shown, f"statement {number}: the steps do not show its sign at [{label(point)}]"
            )


def expander_of(
    statement: Statement, tables: Tables, definitions: Mapping[str, Definition] = DEFINITIONS
) -> Expander:
    require(statement.relation in SIGNS, "the statement is neither an inequality nor an equality")
    ranged = sorted(indices(statement) + reals(statement))
    require(
        variables(statement) == ranged, "a parameter is neither alpha nor ell, nor declared real"
    )
    return Expander(statement, tables, definitions)


def label(point: Mapping[str, int]) -> str:
    return ", ".join(f"{name} = {index}" for name, index in sorted(point.items()))


def follows(sign: str, margin: fmpq_mpoly, box: Box, steps: str) -> bool:
    """Whether these steps show the sign. Each but "." must be one that is needed."""
    waiting = [(margin, box)]
    for step in steps:
        if not waiting or shows(sign, *waiting[-1]) != (step == "."):
            return False
        poly, box = waiting.pop()
        if step in AXES:
            waiting += [(poly, half) for half in reversed(halves(box, AXES.index(step)))]
        elif step == "p":
            waiting.append((poly * POSITIVE, box))
        elif step == "s" and sign == ">=" and (rest := without_squares(poly)) != poly:
            waiting.append((rest, box))
        elif step != ".":
            return False
    return not waiting


def without_squares(poly: fmpq_mpoly) -> fmpq_mpoly:
    work.spend(2000 + 20 * len(poly) * (int(poly.total_degree()) + 1))
    constant, parts = poly.factor_squarefree()
    return prod((part for part, power in parts if power % 2), start=RING.constant(constant))
