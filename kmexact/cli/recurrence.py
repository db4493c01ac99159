"""`kmexact recurrence`."""

from typing import Annotated

import typer

from kmexact.cli import _options as option
from kmexact.cli._report import Report, reporting
from kmexact.core.files import read_text

_FIELDS = ("sum", "index", "recurrence", "range", "order", "coefficients", "initial_values")


@reporting
def command(
    sum: Annotated[str, typer.Argument(metavar="SUM", help="The sum in quotes, or - for input.")],
    index: Annotated[
        str | None, typer.Option(metavar="LETTER", help="The recurrence's index. Default: n.")
    ] = None,
    alpha: option.OptionalAlpha = None,
    ell: option.OptionalEll = None,
    certificate: Annotated[
        str | None, typer.Option(metavar="FILE", help="Write the proof's certificate to FILE.")
    ] = None,
) -> Report:
    """Find and prove a sum's recurrence, its initial values, and its closed form if it has one.

    The sum may be pasted from Mathematica, Maple, PARI, SymPy or the OEIS.

    Example: kmexact recurrence "sum(C(n,k)^2*C(n+k,k)^2, k, 0, n)"
    """
    from kmexact.explore.recurrences.api import recurrence
    from kmexact.verify.report.output import write_certificate

    found = recurrence(read_text("-") if sum == "-" else sum, index, alpha=alpha, ell=ell)
    if certificate is not None:
        write_certificate(found.certificate, certificate)
    closed = {at: {"formula": x, "range": y} for at, (x, y) in found.closed_forms.items()}
    record = {"grade": "proved", **{name: getattr(found, name) for name in _FIELDS}}
    record |= {"closed_forms": closed, "scope": found.scope, "notes": found.notes}
    return Report(record, [] if certificate == "-" else [found])
