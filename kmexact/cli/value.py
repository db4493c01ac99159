"""`kmexact value`."""

from typing import Annotated

import typer

from kmexact.cli import _options as option
from kmexact.cli._kappa import kappa_field, read_kappa
from kmexact.cli._output import enclosure_fields, question
from kmexact.cli._report import Report, reporting
from kmexact.core.backends import backend_named
from kmexact.core.numbers import read_digits
from kmexact.quantities.names import kernel_named


@reporting
def command(
    quantity: option.Quantity,
    indices: option.Indices,
    alpha: option.Alpha,
    ell: option.Ell,
    digits: option.Digits = option.DIGITS,
    backend: Annotated[
        str, typer.Option(metavar="NAME", help="The rigorous arithmetic: arb or mpmath.")
    ] = "arb",
    kappa: option.Kappa = "1",
) -> Report:
    """Print certified, correctly rounded digits of a quantity.

    Example: kmexact value R 10^12 --alpha 3/4 --ell 1-1e-12 --digits 50
    """
    kernel = kernel_named(quantity)
    scale, read = read_kappa(kappa, kernel.name), kernel.read_indices(indices)
    simplest, point = kernel.simplest(read, kernel.read_point(alpha, ell))
    wanted = read_digits(digits)
    result = simplest.real(read, point, backend_named(backend)).times(scale).rounded(wanted)
    fields = kappa_field(kappa) | enclosure_fields(result) | {"backend": backend}
    return Report(question(kernel, indices, alpha, ell) | fields, [result])
