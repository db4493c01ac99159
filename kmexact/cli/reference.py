"""`kmexact reference`."""

import os
import sys
from contextlib import ExitStack, closing
from typing import Annotated

import typer

from kmexact.cli import _options as option
from kmexact.cli._files import Flagged, reads_files
from kmexact.cli._report import chosen_format, require_apart
from kmexact.core.errors import UndecidedError
from kmexact.core.files import atomic_write
from kmexact.core.numbers import read_digits
from kmexact.core.workers import read_workers
from kmexact.explore.cluster import scheduled
from kmexact.explore.reference.api import prepared
from kmexact.explore.reference.streaming import Streamed
from kmexact.explore.writing import TABLE_FORMATS, require_cell, write


@reads_files
def command(
    flagged: Flagged,
    points: Annotated[
        str | None,
        typer.Argument(metavar="POINTS", help="A table with m, alpha, ell; - for input."),
    ] = None,
    quantity: Annotated[
        str | None, typer.Option(metavar="Q", help="c, R, M, d or S. Default: the file's, or R.")
    ] = None,
    digits: Annotated[
        str | None,
        typer.Option(metavar="D", help="Significant digits. Default: a stored table's, or 15."),
    ] = None,
    m: option.OptionalMAxis = None,
    n: Annotated[
        str | None, typer.Option("--n", metavar="LIST", help="The second index of c and d.")
    ] = None,
    alpha: option.OptionalAlphaAxis = None,
    ell: option.OptionalEllAxis = None,
    hard: Annotated[
        bool, typer.Option("--hard", help="Ready-made points: ℓ near 1, α near 0 and 1, huge m.")
    ] = False,
    doubles: Annotated[
        bool, typer.Option("--doubles", help="Read α and ℓ as doubles, and give the nearest one.")
    ] = False,
    against: Annotated[
        str | None, typer.Option(metavar="COLUMN", help="Grade your results, worst first.")
    ] = None,
    output: option.Output = None,
    workers: option.Workers = None,
    scheduler: option.Scheduler = None,
    format: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="csv, tsv, json, jsonl or xlsx. Default: as --output ends, or csv."
        ),
    ] = None,
    json: option.Json = False,
) -> None:
    """Print certified values at many points, or grade your own results against them.

    The points come from a file, from a grid (--m, --alpha, --ell), or from --hard.

    Example: kmexact reference points.csv --quantity R --digits 30 --output values.csv
    """
    replaces = output not in (None, "-") and os.path.isfile(output or "")
    require_apart(output, points)
    chosen = chosen_format(output, format, json, TABLE_FORMATS)
    if chosen == "xlsx" and digits is not None:
        require_cell(read_digits(digits) + 8)
    with ExitStack() as stack:
        stream = stack.enter_context(
            atomic_write(output)
        )  # first, so that a bad path costs no work
        count = read_workers(workers)
        grid = m, n, alpha, ell
        sheet, work = prepared(flagged(points), quantity, digits, grid, hard, doubles, against)
        table = stack.enter_context(closing(Streamed()))
        with scheduled(scheduler, workers) as executor:
            table.fill(sheet, work, executor, count)
        if (trouble := table.trouble()) and replaces:
            write(table.records(), sys.stdout, "csv" if chosen == "xlsx" else chosen)
            raise UndecidedError(f"{output} is kept and the table printed, since {trouble}")
        write(table.records(), stream, chosen)
    if trouble:
        raise UndecidedError(trouble)
