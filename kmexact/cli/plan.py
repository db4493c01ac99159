"""`kmexact plan`."""

from collections.abc import Iterator
from typing import Annotated

import typer

from kmexact.cli import _options as option
from kmexact.cli._output import aligned
from kmexact.cli._report import Report, reporting
from kmexact.cli._schemes import Chosen, takes_scheme
from kmexact.quantities.mann import Plan

FORMAT = 1


@reporting
@takes_scheme
def command(
    scheme: Chosen,
    m: Annotated[str, typer.Argument(metavar="M", help="The earlier iterate.")],
    n: Annotated[str, typer.Argument(metavar="N", help="The later iterate.")],
    ell: option.Ell,
) -> Report:
    """Print an optimal transport plan for d(M, N), and the dual potentials that prove it.

    Example: kmexact plan 2 5 --alpha 1/3 --ell 0.9
    """
    plan = scheme().plan(m, n, ell)
    flows = [{"from": i, "to": j, "mass": mass} for (i, j), mass in plan.flows.items()]
    rows = (
        {"from": i, "to": j, "mass": mass, "cost": plan.costs[i][j], "u": plan.u[i], "v": plan.v[j]}
        for (i, j), mass in plan.flows.items()
    )
    return Report({"format": FORMAT, "ell": ell, **vars(plan), "flows": flows}, _lines(plan), rows)


def _lines(plan: Plan) -> Iterator[str]:
    yield f"d({plan.m}, {plan.n}) = {plan.value}\n"
    flows = ((i, j, mass, plan.costs[i][j]) for (i, j), mass in plan.flows.items())
    yield from aligned(("from", "to", "mass", "unit cost"), flows)
    yield ""
    potentials = ((j, plan.u[j] if j <= plan.m else "", v) for j, v in enumerate(plan.v))
    yield from aligned(("node", "u", "v"), potentials)
    yield "\nOptimal, checked exactly: u[i] + v[j] <= cost[i][j], and the dual value equals d."
