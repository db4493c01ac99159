"""`kmexact extremal`."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import Annotated

import typer
from gmpy2 import mpq

from kmexact.cli import _options as option
from kmexact.cli._report import Report, reporting
from kmexact.cli._schemes import Chosen, takes_scheme
from kmexact.quantities.extremal import Extremal, extremal
from kmexact.reading.lists import split_row

FORMAT = 1


@reporting
@takes_scheme
def command(
    scheme: Chosen,
    m: Annotated[str, typer.Argument(metavar="M", help="The last iterate.")],
    ell: option.Ell,
    at: Annotated[
        str | None,
        typer.Option("--at", metavar="POINT", help="Print only T at this point, such as 1,0,1/2."),
    ] = None,
) -> Report:
    """Print a map of a cube that attains S and d up to x_M, by its iterates and their images.

    Example: kmexact extremal 3 --alpha 1/2 --ell 1
    """
    worst = extremal(m, scheme(), ell)
    asked = {"format": FORMAT, "m": worst.m, "ell": ell, "dimension": worst.dimension}
    if at is not None:
        image = _printable(worst.T(split_row(at)))
        rows = ({"coordinate": f, "Tx": entry} for f, entry in enumerate(image))
        return Report(asked | {"image": image}, [",".join(map(str, image))], rows)
    points, images = (list(map(_printable, each)) for each in (worst.points, worst.images))
    rows = (
        {"k": k, "coordinate": f, "x": x, "Tx": images[k][f]}
        for k, point in enumerate(points)
        for f, x in enumerate(point)
    )
    found = {"residuals": worst.residuals, "points": points, "images": images}
    return Report(asked | found, _lines(worst, points, images), rows)


def _printable(point: Iterable[Fraction]) -> list[mpq]:
    """Python prints no `Fraction` of over 4300 digits."""
    return list(map(mpq, point))


def _lines(worst: Extremal, points: list[list[mpq]], images: list[list[mpq]]) -> Iterator[str]:
    yield f"On [0, 1]^{worst.dimension} with the maximum norm, entry f of T(x) is"
    yield f"min(1, min over k of (Tx_k[f] + {worst.ell}*|x - x_k|))."
    for k, residual in enumerate(worst.residuals):
        yield f"\nx_{k}  = {','.join(map(str, points[k]))}"
        yield f"Tx_{k} = {','.join(map(str, images[k]))}"
        yield f"S_{k}  = {residual}"
