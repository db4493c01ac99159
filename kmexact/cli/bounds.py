"""`kmexact bounds`."""

from typing import Annotated

import typer

from kmexact.cli import _options as option
from kmexact.cli._kappa import kappa_field
from kmexact.cli._output import aligned
from kmexact.cli._report import Report, reporting


@reporting
def command(
    m: Annotated[str, typer.Argument(metavar="M", help="The number of iterations.")],
    alpha: option.Alpha,
    ell: option.Ell,
    digits: option.Digits = option.DIGITS,
    kappa: option.Kappa = "1",
) -> Report:
    """Print R_m beside the simpler bounds, with the ratio of each to R_m.

    Example: kmexact bounds 10^6 --alpha 1/2 --ell 1-1e-6 --digits 6
    """
    from kmexact.analysis.bounds import bounds, bounds_table

    table = bounds(m, alpha, ell, digits, kappa=kappa)
    rows = [vars(row) | kappa_field(kappa) for row in table.values()]
    return Report(rows, aligned(*bounds_table(table)))
