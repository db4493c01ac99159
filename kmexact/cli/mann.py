"""`kmexact mann`."""

from typing import Annotated

import typer

from kmexact.cli import _options as option
from kmexact.cli._files import Flagged, reads_files
from kmexact.cli._kappa import kappa_field, rational_kappa
from kmexact.cli._report import Report, reporting
from kmexact.cli._schemes import Alphas, Halpern, StepsFile, Weights, scheme
from kmexact.core.errors import InputError, quoted
from kmexact.core.numbers import read_digits
from kmexact.core.rounding import round_rational
from kmexact.quantities.tight import DISTANCE, RESIDUAL


@reporting
@reads_files
def command(
    flagged: Flagged,
    quantity: Annotated[str, typer.Argument(metavar="QUANTITY", help="d or S.")],
    indices: Annotated[list[str], typer.Argument(metavar="M [N]", help="m for S; m and n for d.")],
    ell: option.Ell,
    alpha: option.OptionalAlpha = None,
    alphas: Alphas = None,
    file: StepsFile = None,
    halpern: Halpern = False,
    weights: Weights = None,
    digits: Annotated[
        str | None, typer.Option(metavar="D", help="Round to D significant digits.")
    ] = None,
    kappa: option.Kappa = "1",
) -> Report:
    """Print the tight bound d or S of a general Mann scheme, as an exact fraction.

    Example: kmexact mann S 10 --halpern --alphas 'n/(n+2)' --ell 0.9
    """
    kernel = {"d": DISTANCE, "s": RESIDUAL}.get(quantity.strip().lower())
    if kernel is None:
        raise InputError(f"a Mann scheme has no quantity {quoted(quantity)}; choose d or S")
    read, wanted = kernel.read_indices(indices), None if digits is None else read_digits(digits)
    scale = rational_kappa(kappa, kernel.name)
    chosen = scheme(alpha, alphas, halpern, weights, file, flagged)
    value = chosen.d(read[0], read[1], ell) if kernel is DISTANCE else chosen.S(read[0], ell)
    value *= scale
    rounded = None if wanted is None else round_rational(value, wanted)
    named = dict(zip(kernel.index_names, map(str, read), strict=True))
    found = {"value": value, "monotone": chosen.is_monotone(read[-1])}
    found |= {} if rounded is None else {"rounded": rounded}
    data = {"quantity": kernel.name, **named, "ell": ell, **kappa_field(kappa), **found}
    return Report(data, [value if rounded is None else rounded])
