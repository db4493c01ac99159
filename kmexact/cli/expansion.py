"""`kmexact expansion`."""

from functools import partial
from typing import Annotated

import typer

from kmexact.cli import _options as option
from kmexact.cli._output import aligned
from kmexact.cli._report import Report, reporting
from kmexact.core.errors import InputError
from kmexact.core.numbers import read_digits, read_integer
from kmexact.core.rounding import aside


@reporting
def command(
    order: Annotated[str, typer.Argument(metavar="[ORDER]", help="The last power of 1/m.")] = "3",
    alpha: option.OptionalAlpha = None,
    ell: option.OptionalEll = None,
    at: Annotated[
        str | None,
        typer.Option("--at", metavar="M", help="Also print the sum at M, beside the true value."),
    ] = None,
    digits: option.Digits = option.DIGITS,
    quantity: Annotated[str, typer.Option("--quantity", metavar="Q", help="R or S.")] = "R",
) -> Report:
    """Print the expansion R_m ~ geometric + scale·(a_0 + a_1/m + …), with exact coefficients.

    Without --ell it is the one for ℓ < 1. That of S is for α ≥ 1/2 and ℓ = 1, and its
    coefficients are correctly rounded.

    Example: kmexact expansion 4 --alpha 1/2 --ell 1 --at 1000
    """
    from kmexact.analysis.expansion import expansion
    from kmexact.core.symbols import text
    from kmexact.quantities.recursive import R
    from kmexact.quantities.tight import S

    if at is not None:
        if alpha is None or ell is None:
            raise InputError("--at needs a point; give --alpha and --ell too")
        read_integer(at, "m", low=1)
    series = expansion(order, alpha, ell, quantity=quantity, digits=digits)
    head = {"geometric": text(series.geometric), "scale": text(series.scale)}
    coefficients = list(map(text, series.coefficients))
    where = {str(symbol): text(meaning) for symbol, meaning in series.where.items()}
    values = {}
    if at is not None and alpha is not None and ell is not None:
        values["sum"] = aside(partial(series.value, at), read_digits(digits))
        true = S if quantity == "S" else R
        values[quantity] = aside(partial(true.value, at, alpha, ell), read_digits(digits))
    terms = {f"a_{k}": coefficient for k, coefficient in enumerate(coefficients)}
    flat = {**head, **terms, **where, **values}
    data = {**head, "coefficients": coefficients, "where": where, **values}
    return Report(data, aligned((), flat.items()), [flat])
