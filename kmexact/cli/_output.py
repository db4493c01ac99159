"""Printing results: JSON for programs, aligned columns for people."""

from __future__ import annotations

import os
import sys
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import TYPE_CHECKING, Any, TextIO

from kmexact.reading.notes import InputWarning

if TYPE_CHECKING:
    from kmexact.core.enclosure import Enclosure
    from kmexact.quantities.kernel import Kernel

_NARROWEST = 40


def print_json(data: object, stream: TextIO | None = None) -> None:
    """Print JSON. An `Enclosure`, `mpz`, `mpq` or other non-JSON value becomes its text."""
    import json

    print(json.dumps(data, indent=2, default=str), file=stream or sys.stdout)


def aligned(header: Sequence[str], rows: Iterable[Iterable[object]]) -> Iterator[str]:
    """Rows in aligned columns, never wrapped or cut. An empty header gives no line."""
    lines = [[str(cell) for cell in row] for row in (header, *rows) if row]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        yield "  ".join(map(str.ljust, line, widths)).rstrip()


def fitted(header: Sequence[str], rows: Iterable[Sequence[object]]) -> Iterator[str]:
    """As `aligned`. Where that is wider than the terminal, the last column is wrapped, and
    goes under the others if they leave it too little room."""
    import shutil
    import textwrap

    lines = [list(map(str, row)) for row in (header, *rows) if row]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    columns = shutil.get_terminal_size().columns
    if (
        not (sys.stdout.isatty() or "COLUMNS" in os.environ)
        or sum(widths) + 2 * len(widths) <= columns
    ):
        yield from aligned((), lines)
        return
    indent = sum(widths[:-1]) + 2 * len(widths[:-1])
    wrap = partial(textwrap.fill, width=max(columns, 20), break_on_hyphens=False)
    for *cells, last in lines:
        head = "  ".join(map(str.ljust, cells, widths))
        if columns - indent >= _NARROWEST:
            yield wrap(last, initial_indent=f"{head}  ", subsequent_indent=" " * indent)
        else:
            yield wrap(head.rstrip(), subsequent_indent="    ")
            yield wrap(last, initial_indent="    ", subsequent_indent="    ")


def note(message: str) -> None:
    """Say something that is not a result, on standard error."""
    print(f"kmexact: {message}", file=sys.stderr)


@contextmanager
def notes_shown() -> Iterator[None]:
    """Print the library's warnings about the input as notes."""
    with warnings.catch_warnings(action="always", category=InputWarning):
        usual = warnings.showwarning

        def show(message: Any, category: type[Warning], *place: Any, **more: Any) -> None:
            if category is InputWarning:
                note(str(message))
            else:
                usual(message, category, *place, **more)

        warnings.showwarning = show
        yield


def question(kernel: Kernel, indices: Sequence[str], alpha: str, ell: str) -> dict[str, object]:
    """The JSON fields that repeat what was asked."""
    named = zip(kernel.index_names, map(str, kernel.read_indices(indices)), strict=True)
    return {"quantity": kernel.name, **dict(named), "alpha": alpha, "ell": ell}


def enclosure_fields(result: Enclosure) -> dict[str, object]:
    """The JSON fields of a certified number."""
    from kmexact.core.enclosure import printed_ends

    lower, upper = printed_ends(result)
    fields = {"value": str(result), "lower": lower, "upper": upper}
    return {**fields, "digits": result.digits, "method": result.method}
