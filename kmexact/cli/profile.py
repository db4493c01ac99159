"""`kmexact profile`."""

from typing import Annotated

import typer

from kmexact.cli import _options as option
from kmexact.cli._output import aligned
from kmexact.cli._report import Report, reporting


@reporting
def command(
    ell: option.Ell,
    c: Annotated[
        str | None, typer.Argument(metavar="[C]", help="Where to evaluate. Default: the minimiser.")
    ] = None,
    digits: option.Digits = option.DIGITS,
) -> Report:
    """Print the profile Ψ(c), the limit of R_m/ℓ^m at α = 1 − c/m, or its minimiser c*.

    With c* comes the correction d, for which the best step is 1 − c*/m + d/m² + O(1/m³).

    Example: kmexact profile --ell 0.9 --digits 30
    """
    from kmexact.analysis.profile import profile

    result = profile(ell, c, digits)
    fields = {name: x for name, x in vars(result).items() if x is not None}
    asked = {"ell": ell, "digits": result.value.digits}
    return Report(asked | fields, aligned((), fields.items()))
