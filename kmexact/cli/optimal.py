"""`kmexact optimal`."""

from typing import Annotated

import typer

from kmexact.cli import _options as option
from kmexact.cli._kappa import kappa_field
from kmexact.cli._output import aligned
from kmexact.cli._report import Report, reporting


@reporting
def command(
    m: Annotated[str, typer.Argument(metavar="M", help="The number of iterations.")],
    ell: option.Ell,
    digits: option.Digits = option.DIGITS,
    polynomial: Annotated[
        bool,
        typer.Option("--polynomial", help="Print the minimal polynomial of α past m = 10 too."),
    ] = False,
    kappa: option.Kappa = "1",
) -> Report:
    """Print the step α that minimises R_m, with beta = 1 − α and the bound κ·R_m there.

    Example: kmexact optimal 10^6 --ell 0.99 --digits 30
    """
    from kmexact.analysis.minimiser import require_polynomial
    from kmexact.analysis.optimal import has_short_polynomial, optimal, polynomial_of
    from kmexact.core.numbers import read_integer, read_unit
    from kmexact.quantities.printing import pieces

    if polynomial:
        require_polynomial(read_integer(m, "m"), read_unit(ell, "ell"))
    best = optimal(m, ell, digits, kappa=kappa)
    fields: dict[str, object] = {"alpha": best.alpha, "beta": best.beta, "bound": best.bound}
    if best.exact is not None:
        fields["exact"] = best.exact
    if polynomial or has_short_polynomial(best):
        fields["minimal_polynomial"] = "".join(pieces(polynomial_of(best), "text"))
    asked = {"m": str(best.m), "ell": ell, **kappa_field(kappa), "digits": best.alpha.digits}
    return Report(asked | fields, aligned((), fields.items()))
