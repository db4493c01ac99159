"""`kmexact mann`."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Annotated

import typer

from kmexact.cli import _options as option
from kmexact.cli._kappa import kappa_field
from kmexact.cli._report import Report, reporting
from kmexact.cli._schemes import Chosen, takes_scheme
from kmexact.core.errors import InputError, UndecidedError, quoted
from kmexact.quantities.tight import DISTANCE, RESIDUAL


class _Fraction:
    """The exact value, worked out only by a format that prints it; else the `rounded` one."""

    def __init__(self, exact: Callable[[], object], rounded: object) -> None:
        self._exact, self._rounded, self._text = exact, rounded, ""

    def __str__(self) -> str:
        try:
            self._text = self._text or str(self._exact())
        except InputError:
            self._text = str(self._rounded)
        return self._text


@reporting
@takes_scheme
def command(
    scheme: Chosen,
    quantity: Annotated[str, typer.Argument(metavar="QUANTITY", help="d or S.")],
    indices: Annotated[list[str], typer.Argument(metavar="M [N]", help="m for S; m and n for d.")],
    ell: option.Ell,
    digits: Annotated[
        str | None,
        typer.Option(metavar="D", help="D digits, for any real steps. Default: a fraction."),
    ] = None,
    kappa: option.Kappa = "1",
    no_fraction: Annotated[
        bool,
        typer.Option(
            "--no-fraction", help="With --digits, keep the slow exact value out of JSON and tables."
        ),
    ] = False,
) -> Report:
    """Print the tight bound d or S of a general Mann scheme.

    Example: kmexact mann S 10 --halpern --alphas 'n/(n+2)' --ell 0.9
    """
    kernel = {"d": DISTANCE, "s": RESIDUAL}.get(quantity.strip().lower())
    if kernel is None:
        raise InputError(f"a Mann scheme has no quantity {quoted(quantity)}; choose d or S")
    if no_fraction and digits is None:
        raise InputError("--no-fraction leaves nothing to print; give --digits too")
    read = kernel.read_indices(indices)
    chosen = scheme()
    bound = partial(getattr(chosen, kernel.name), *read, ell, kappa=kappa)
    result = bound(digits=digits)
    found = {"value": result, "monotone": None}
    with suppress(UndecidedError):  # two steps that are equal in disguise
        found["monotone"] = chosen.is_monotone(read[-1])
    if digits is not None:
        found |= {"value": result if no_fraction else _Fraction(bound, result), "rounded": result}
    named = dict(zip(kernel.index_names, map(str, read), strict=True))
    data = {"quantity": kernel.name, **named, "ell": ell, **kappa_field(kappa), **found}
    return Report(data, [result])
