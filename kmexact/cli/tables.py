"""`kmexact tables`."""

from typing import Annotated

import typer

from kmexact.cli._output import aligned
from kmexact.cli._report import Report, reporting
from kmexact.explore.tables import Cell, tables

FORMAT = 1


@reporting
def command(
    table: Annotated[
        str | None, typer.Argument(metavar="[TABLE]", help="1, 2 or 3. Default: all.")
    ] = None,
    wrong: Annotated[bool, typer.Option("--wrong", help="Only the cells that disagree.")] = False,
) -> Report:
    """Recompute the paper's tables, and show each printed cell beside the right one.

    The exit status is 0 when the audit ran, whatever it found.

    Example: kmexact tables --wrong
    """
    cells = tables(table)
    errors = [cell for cell in cells if not cell.agrees]
    shown = errors if wrong else cells
    header = ("table", "m", "ell", "alpha", "column", "printed", "computed")
    rows = ([*(getattr(cell, name) for name in header), _remark(cell)] for cell in shown)
    misprinted = f"{len(errors)} {'is' if len(errors) == 1 else 'are'} misprinted"
    summary = f"{len(cells)} cells: {len(cells) - len(errors)} agree, {misprinted}."
    lines = [*aligned((*header, "audit"), rows), "", summary]
    return Report([vars(cell) | {"format": FORMAT} for cell in shown], lines)


def _remark(cell: Cell) -> str:
    return "ok" if cell.agrees else f"WRONG ({cell.value})"
