"""`kmexact bounds`."""

from typing import Annotated

import typer

from kmexact.cli import _options as option
from kmexact.cli._output import print_json, print_table


def command(
    m: Annotated[str, typer.Argument(metavar="M", help="The number of iterations.")],
    alpha: option.Alpha,
    ell: option.Ell,
    digits: option.Digits = option.DIGITS,
    json: option.Json = False,
) -> None:
    """Print R_m beside the simpler bounds, with the ratio of each to R_m.

    Example: kmexact bounds 10^6 --alpha 1/2 --ell 1-1e-6 --digits 6
    """
    from kmexact.analysis.bounds import bounds, bounds_table

    table = bounds(m, alpha, ell, digits)
    if json:
        print_json([vars(row) for row in table.values()])
    else:
        print_table(*bounds_table(table))
