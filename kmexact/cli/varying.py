"""`kmexact varying`."""

from collections.abc import Iterable
from typing import Annotated

import typer

from kmexact.cli import _options as option
from kmexact.cli._files import Flagged, reads_files
from kmexact.cli._kappa import kappa_field
from kmexact.cli._lists import File, at_most_two, list_or_file
from kmexact.cli._output import aligned
from kmexact.cli._report import Report, reporting
from kmexact.core.errors import InputError
from kmexact.core.files import PathLike
from kmexact.core.numbers import read_integer
from kmexact.core.real import Real


@reporting
@reads_files
def command(
    flagged: Flagged,
    ell: option.Ell,
    indices: Annotated[
        list[str] | None,
        typer.Argument(metavar="[M [N]]", help="m for R_m; m and n for c. Default: every R_m."),
    ] = None,
    alpha: option.OptionalAlpha = None,
    alphas: Annotated[
        str | None,
        typer.Option(
            "--alphas", metavar="LIST", help="α_1,α_2,… with commas, or a rule such as 'n/(n+1)'."
        ),
    ] = None,
    file: File = None,
    digits: Annotated[
        str | None,
        typer.Option(
            "--digits", metavar="D", help="D digits, for any real steps. Default: fractions."
        ),
    ] = None,
    kappa: option.Kappa = "1",
) -> Report:
    """Print the bounds R_m or c_(m,n) for steps that vary, where α_m leads to x_m.

    Example: kmexact varying --alphas 1/2,2/3,3/4 --ell 0.9
    """
    from kmexact.analysis.varying import varying

    given = at_most_two(indices)
    steps = _steps(alpha, alphas, flagged(file), indexed=bool(indices))
    read = [read_integer(x, name) for name, x in zip("mn", given, strict=False)]
    found = varying(*read, steps, ell, digits=digits, kappa=kappa)

    def record(at: list[int], value: object) -> dict[str, object]:
        named = dict(zip("mn", map(str, at), strict=False))
        return {"quantity": "Rc"[len(at) - 1], **named, **kappa_field(kappa), "value": value}

    if read:
        return Report(record(read, found), [found])
    rows = [record([m], x) for m, x in enumerate(found)]
    return Report(rows, aligned(("m", "R"), enumerate(found)))


def _steps(
    alpha: str | None, alphas: str | None, file: PathLike | None, *, indexed: bool
) -> Iterable[str] | Iterable[Real] | PathLike:
    from kmexact.quantities.weights import is_rule, read_steps

    if alpha is not None and alphas is not None:
        raise InputError("--alpha and --alphas both give the steps; use one")
    steps = list_or_file(alphas if alpha is None else alpha, file, "--alphas")
    if steps is None:
        raise InputError("no steps are given; give --alphas 1/2,2/3,… or --file FILE")
    if isinstance(steps, list) and len(steps) == 1 and (alpha or is_rule(steps[0])):
        if not indexed:
            raise InputError("a rule for the steps has no last term; give m too")
        return read_steps(steps[0])
    return steps
