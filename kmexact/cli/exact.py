"""`kmexact exact`."""

from kmexact.cli import _options as option
from kmexact.cli._kappa import kappa_field, rational_kappa
from kmexact.cli._output import question
from kmexact.cli._report import Report, reporting
from kmexact.quantities.names import kernel_named


@reporting
def command(
    quantity: option.Quantity,
    indices: option.Indices,
    alpha: option.Alpha,
    ell: option.Ell,
    kappa: option.Kappa = "1",
) -> Report:
    """Print a quantity as an exact fraction.

    Example: kmexact exact c 3 7 --alpha 1/2 --ell 0.9
    """
    kernel = kernel_named(quantity)
    scale = rational_kappa(kappa, kernel.name)
    result = kernel.exact(indices, alpha, ell)
    result = result if scale == 1 else scale * result
    parts = {"value": result, "numerator": result.numerator, "denominator": result.denominator}
    return Report(question(kernel, indices, alpha, ell) | kappa_field(kappa) | parts, [result])
