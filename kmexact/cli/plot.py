"""`kmexact plot`."""

import os
from typing import Annotated

import typer

from kmexact.cli import _options as option
from kmexact.cli._output import aligned, print_json
from kmexact.cli._report import chosen_format
from kmexact.core.errors import InputError
from kmexact.explore.plots.api import FIGURES, FILE_KINDS, drawn, options_of, prepared
from kmexact.explore.writing import named_format

FORMAT = 1


def _flag(name: str, metavar: str, text: str) -> object:
    return typer.Option(name, metavar=metavar, help=text)


def command(
    figure: Annotated[
        str | None,
        typer.Argument(metavar="FIGURE", help=f"{', '.join(FIGURES)}. Without it, list them."),
    ] = None,
    m: Annotated[
        str | None, _flag("--m", "LIST", "Such as 10,100. Along a curve, one number is the last.")
    ] = None,
    n: Annotated[str | None, _flag("--n", "N", "The later iterate, for path and plans.")] = None,
    alpha: option.OptionalAlphaAxis = None,
    ell: option.OptionalEllAxis = None,
    stops: Annotated[
        str | None, _flag("--stops", "PAIRS", 'The ends of the phases: "7,9 5,7 1,6 -1,3".')
    ] = None,
    sweep: Annotated[
        str | None, _flag("--sweep", "FILE", "The file that kmexact sweep wrote, for ratio.")
    ] = None,
    scale: Annotated[
        str | None, _flag("--scale", "SCALE", "The vertical axis: auto, linear or log.")
    ] = None,
    digits: option.Digits = option.DIGITS,
    output: option.Output = None,
    format: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="png, svg or pdf, as --output ends too; or json, as --json."
        ),
    ] = None,
    json: option.Json = False,
) -> None:
    """Draw the paper's figures, the best step, or a map of R/S, as PNG, SVG or PDF.

    The picture goes to --output, or else to a new file FIGURE.png. --json prints the numbers.

    Example: kmexact plot residual --alpha 3/4 --ell 0.9,0.99 --m 200 --output residual.pdf
    """
    options = {"m": m, "n": n, "alpha": alpha, "ell": ell}
    options |= {"stops": stops, "sweep": sweep, "scale": scale}
    chosen = chosen_format(None, format, False, (*FILE_KINDS, "json"))
    json = json or chosen == "json"
    if format and chosen != "json" and output and named_format(output) != chosen:
        raise InputError(f"--format {chosen} does not fit {output}; end the name in .{chosen}")
    if figure is None:
        if any(value is not None for value in (*options.values(), output)):
            raise InputError(f"no figure is named; choose from {', '.join(FIGURES)}")
        _list(json)
        return
    compute = prepared(figure, options, digits)
    if output is None and not json and os.path.lexists(output := f"{figure}.{chosen}"):
        raise InputError(f"{output} exists; give --output {output} to replace it, or another name")
    chart = compute() if output is None else drawn(compute, output)[0]
    if json:
        print_json({"format": FORMAT, "figure": figure, "output": output, **chart.data()})
    else:
        print(output)


def _list(json: bool) -> None:
    rows = [(name, options_of(name), chart.__doc__) for name, chart in FIGURES.items()]
    header = ("figure", "options", "shows")
    if json:
        print_json([dict(zip(header, row, strict=True)) for row in rows])
    else:
        cells = ((name, " ".join(f"--{x}" for x in o), text) for name, o, text in rows)
        print(*aligned(header, cells), sep="\n")
