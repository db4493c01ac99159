"""`kmexact inexact`."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from itertools import zip_longest
from typing import TYPE_CHECKING, Annotated

import typer
from gmpy2 import mpq

from kmexact.cli import _options as option
from kmexact.cli._files import Flagged, reads_files
from kmexact.cli._lists import File, at_most_two, list_or_file
from kmexact.cli._output import aligned, note
from kmexact.cli._report import Report, reporting
from kmexact.core.errors import InputError, LimitError, UndecidedError
from kmexact.core.files import PathLike
from kmexact.core.numbers import read_digits, read_integer
from kmexact.core.rounding import round_rational

if TYPE_CHECKING:
    from kmexact.analysis.perturbations import PowerLaw
    from kmexact.reading.lists import Numbers


@reporting
@reads_files
def command(
    flagged: Flagged,
    indices: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[M [N]]",
            help="m for the residual (default: the last error listed); m and n for the distance.",
        ),
    ] = None,
    alpha: option.OptionalAlpha = None,
    ell: option.OptionalEll = None,
    errors: Annotated[
        str | None, typer.Option("--errors", metavar="LIST", help="ε_0,ε_1,… with commas.")
    ] = None,
    file: File = None,
    power: Annotated[
        str | None, typer.Option("--power", metavar="A", help="Errors ε_i = B/(i+1)^A.")
    ] = None,
    scale: Annotated[
        str | None, typer.Option("--scale", metavar="B", help="The B of --power. Default: 1.")
    ] = None,
    every: Annotated[bool, typer.Option("--all", help="Print the bounds at 0, 1, …, m.")] = False,
    closed: Annotated[
        bool, typer.Option("--closed", help="Print only the closed bound of a power law.")
    ] = False,
    visits: Annotated[
        bool, typer.Option("--visits", help="With m and n: the chance of each column and row.")
    ] = False,
    kappa: option.Kappa = "1",
    digits: Annotated[
        str | None,
        typer.Option(
            "--digits", metavar="D", help="Significant digits. Default: 15, but exact for m and n."
        ),
    ] = None,
) -> Report:
    """Print bounds for an iteration whose errors have norms of at most κ·ε_i, for ℓ < 1.

    One index gives bounds on the residual. Two give the exact bound on the distance over κ, in
    symbols for whatever is left out.

    Example: kmexact inexact 1000 --alpha 3/4 --ell 0.9 --power 2 --scale 0.01
    """
    given, sizes = at_most_two(indices), _errors(errors, flagged(file), power, scale)
    if len(given) == 2:
        if every or closed or kappa != "1":
            raise InputError("--all, --closed and --kappa go with one index; give m alone")
        if digits is not None and (alpha is None or ell is None or (sizes is None and not visits)):
            raise InputError("--digits rounds a number; give --alpha, --ell and the errors too")
        if visits and sizes is not None:
            raise InputError("the visits do not depend on the errors; leave the errors out")
        text = partial(_text, digits=None if digits is None else read_digits(digits))
        return _chain(given[0], given[1], alpha, ell, sizes, text, visits=visits)
    if visits:
        raise InputError("--visits needs a state to start from; give m and n")
    if alpha is None or ell is None or sizes is None:
        raise InputError("give --alpha, --ell and one of --errors, --file and --power")
    if every and closed:
        raise InputError("--all and --closed exclude each other; give one")

    from kmexact.analysis.inexact import inexact

    m = next(iter(given), None)
    options = {"kappa": kappa, "digits": option.DIGITS if digits is None else digits}
    if every:
        rows = inexact.bounds(m, alpha, ell, sizes, **options)
        lines = aligned(("m", "bound", "sharpened"), (vars(row).values() for row in rows))
        return Report([{**vars(row), "m": str(row.m)} for row in rows], lines)
    fields = _residual_fields(m, alpha, ell, sizes, options, closed=closed)
    return Report(fields, aligned((), fields.items()))


def _errors(
    typed: str | None, file: PathLike | None, power: str | None, scale: str | None
) -> Numbers | PowerLaw | None:
    from kmexact.analysis.perturbations import power_law

    listed = list_or_file(typed, file, "--errors")
    if power is None:
        if scale is not None:
            raise InputError("--scale belongs to a power law; give --power too")
        return listed
    if listed is not None:
        raise InputError("the errors are given twice; use one of --errors, --file and --power")
    return power_law(power, "1" if scale is None else scale)


def _residual_fields(
    m: str | None,
    alpha: str,
    ell: str,
    sizes: Numbers | PowerLaw,
    options: dict[str, str],
    *,
    closed: bool,
) -> dict[str, object]:
    from kmexact.analysis.inexact import inexact
    from kmexact.analysis.perturbations import PowerLaw

    if closed:
        if m is None or not isinstance(sizes, PowerLaw):
            raise InputError("the closed bound assumes a power law; give m and --power")
        return {
            "m": str(read_integer(m, "m")),
            "closed": inexact.closed(m, alpha, ell, sizes, **options),
        }
    row = inexact.bound(m, alpha, ell, sizes, **options)
    fields = {**vars(row), "m": str(row.m)}
    if isinstance(sizes, PowerLaw) and row.m:
        try:
            fields["closed"] = inexact.closed(row.m, alpha, ell, sizes, **options)
        except (LimitError, UndecidedError) as error:
            note(f"the closed bound is left out: {error}")
    return fields


def _chain(
    m: str,
    n: str,
    alpha: str | None,
    ell: str | None,
    sizes: Numbers | PowerLaw | None,
    text: Callable[[object], str],
    *,
    visits: bool,
) -> Report:
    from kmexact.analysis.inexact import inexact

    if not visits:
        value = text(inexact.c(m, n, alpha, ell, sizes))
        return Report({"value": value}, [value])
    found = inexact.visits(m, n, alpha, ell)
    columns, rows = list(map(text, found.columns)), list(map(text, found.rows))
    header = "k", "column", "row"
    table = list(zip_longest(range(len(rows)), columns, rows, fillvalue="0"))
    records = (dict(zip(header, row, strict=True)) for row in table)
    return Report({"columns": columns, "rows": rows}, aligned(header, table), records)


def _text(x: object, digits: int | None) -> str:
    if isinstance(x, mpq):
        return str(x if digits is None else round_rational(x, digits))
    from kmexact.core.symbols import text

    return text(x)
