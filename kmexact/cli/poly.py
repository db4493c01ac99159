"""`kmexact poly`."""

from typing import Annotated

import typer

from kmexact.cli import _options as option
from kmexact.cli._output import note
from kmexact.cli._report import chosen_format
from kmexact.core.files import atomic_write
from kmexact.quantities.names import kernel_named
from kmexact.quantities.printing import FORMATS, pieces


def command(
    quantity: option.Quantity,
    indices: option.Indices,
    alpha: option.OptionalAlpha = None,
    ell: option.OptionalEll = None,
    basis: Annotated[
        str, typer.Option(metavar="NAME", help="monomial, or positive for α, 1−α and ℓ.")
    ] = "monomial",
    format: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help=f"{', '.join(FORMATS)}. Default: as --output ends, or text."
        ),
    ] = None,
    output: option.Output = None,
    json: option.Json = False,
) -> None:
    """Print a quantity as a polynomial in α and ℓ, or with one of them fixed.

    Those of d and S hold for α ≥ 1/2.

    Example: kmexact poly c 3 7 --ell 9/10 --format latex
    """
    chosen = chosen_format(output, format, json, FORMATS)
    polynomial = kernel_named(quantity).polynomial(indices, alpha, ell, basis)
    with atomic_write(output) as stream:
        stream.writelines(pieces(polynomial, chosen))
        stream.write("\n")
    if polynomial.condition and alpha is None:
        note(f"this polynomial is valid for {polynomial.condition}; exact and value take any alpha")
