"""`kmexact steps`."""

from typing import Annotated

import typer
from gmpy2 import mpq, mpz, remove

from kmexact.cli import _options as option
from kmexact.cli._output import aligned
from kmexact.cli._report import Report, reporting


@reporting
def command(
    tol: Annotated[str, typer.Option("--tol", metavar="T", help="The residual to reach.")],
    ell: option.Ell,
    alpha: option.OptionalAlpha = None,
    kappa: option.Kappa = "1",
    digits: option.Digits = option.DIGITS,
) -> Report:
    """Print the least m with κ·R_m ≤ tol, for a given step α or for the best one.

    bound is κ·R_m, previous is κ·R_(m−1), and picard is the least m with κ·ℓ^m ≤ tol.

    Example: kmexact steps --tol 1e-6 --ell 0.999
    """
    from kmexact.analysis.steps import steps

    found = steps(tol=tol, ell=ell, alpha=alpha, kappa=kappa, digits=digits)
    fields = {
        "m": str(found.m),
        "alpha": _exact_text(found.alpha),
        "bound": found.bound,
        "previous": found.previous,
        "picard": None if found.picard is None else mpz(found.picard),
    }
    data = {"tol": tol, "ell": ell, "kappa": kappa, **fields}
    if found.note:
        data["note"], fields["picard"] = found.note, "undecided"
    lines = aligned((), ((name, "none" if x is None else x) for name, x in fields.items()))
    return Report(data, lines, remark=found.note or "")


def _exact_text(x: mpq) -> str:
    """A number in (0, 1] as a decimal if it has a finite one, and as a fraction otherwise."""
    odd, twos = remove(x.denominator, 2)
    rest, fives = remove(odd, 5)
    if rest != 1 or x == 1:
        return str(x)
    places = max(twos, fives)
    return "0." + str(mpz(x * mpz(10) ** places)).zfill(places)
