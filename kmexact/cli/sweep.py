"""`kmexact sweep`."""

import sys
from collections.abc import Iterator
from typing import Annotated

import typer

from kmexact.cli import _options as option
from kmexact.cli._output import aligned, note
from kmexact.cli._report import Report, chosen_format
from kmexact.explore.cluster import scheduled
from kmexact.explore.sweep import Sweep, SweepPoint, sweep
from kmexact.explore.sweep.results import COLUMNS, FORMAT
from kmexact.explore.sweep.storage import TABLES
from kmexact.explore.writing import named_format

_STATUS = {"fails": 1, "undecided": 3}


def command(
    m: option.MAxis,
    alpha: option.AlphaAxis,
    ell: option.EllAxis,
    digits: option.Digits = option.DIGITS,
    output: Annotated[
        str | None,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            help="Save points as they come, and resume from them. A .csv or .xlsx gets a table.",
        ),
    ] = None,
    workers: option.Workers = None,
    scheduler: option.Scheduler = None,
    format: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="What to print: text, json, csv, tsv or jsonl."),
    ] = None,
    json: option.Json = False,
) -> None:
    """Evaluate R, S, their gap and ratio on a grid, and judge the conjecture R/S ≤ √(3/2).

    A range START:STOP:STEP includes both ends; a STEP such as x10 multiplies.

    Example: kmexact sweep --m 10,100 --alpha 0.5:1:0.1 --ell 0.9,1 --output sweep.jsonl
    """
    # A format that the file takes is not printed too.
    printed = None if format and format.lower() == named_format(output) in TABLES else format
    chosen = chosen_format(None, printed, json)
    with scheduled(scheduler, workers) as executor:
        found = sweep(
            m, alpha, ell, digits=digits, output=output, executor=executor, workers=workers
        )
    if found.resumed:
        note(f"{found.resumed} of {len(found)} points were already in {output}")
    summary = {"format": FORMAT, "digits": found.digits, "verdict": found.verdict}
    inside = found.largest_in_range
    largest = {"largest": vars(found.largest), "largest_in_range": inside and vars(inside)}
    data = summary | largest | {"points": list(map(vars, found))}
    Report(data, _lines(found), found.records() if chosen != "text" else None).write(
        sys.stdout, chosen
    )
    raise typer.Exit(_STATUS.get(found.verdict or "", 0))


def _lines(found: Sweep) -> Iterator[str]:
    names = ("m", "alpha", "ell", *COLUMNS)
    rows = (
        [*(getattr(point, name) for name in names), point.verdict + _star(point)] for point in found
    )
    yield from aligned((*names, "ratio <= sqrt(3/2)"), rows)
    best, inside = found.largest, [point for point in found if point.in_range]
    outside = "" if best.in_range else ", outside the conjecture's range"
    yield f"\nLargest ratio: {_placed(best)}{outside}"
    if outside and (best_inside := found.largest_in_range):
        yield f"Largest ratio in its range: {_placed(best_inside)}"
    if inside:
        count = sum(point.verdict == found.verdict for point in inside)
        fate = "is undecided" if found.verdict == "undecided" else found.verdict
        points = "point" if len(inside) == 1 else "points"
        yield f"The conjecture {fate} at {count} of {len(inside)} {points} in its range."
    if len(inside) < len(found):
        yield "* Outside the conjecture, which is for m >= 1 and alpha, ell >= 1/2."


def _placed(point: SweepPoint) -> str:
    return f"{point.ratio} at m = {point.m}, alpha = {point.alpha}, ell = {point.ell}"


def _star(point: SweepPoint) -> str:
    return "" if point.in_range else "*"
