"""`kmexact lookup`."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Annotated

import typer

from kmexact.cli import _options as option
from kmexact.cli._files import Flagged, reads_files
from kmexact.cli._output import aligned, note
from kmexact.cli._report import Report, reporting
from kmexact.core.numbers import read_integer


@reporting
@reads_files
def command(
    flagged: Flagged,
    file: option.TermsFile,
    db: Annotated[
        str | None,
        typer.Option(metavar="STRIPPED", help="The OEIS file stripped, plain or gzipped."),
    ] = None,
    names: Annotated[
        str | None, typer.Option("--names", metavar="NAMES", help="The OEIS file names, likewise.")
    ] = None,
    limit: Annotated[
        str, typer.Option(metavar="N", help="Matches to show. Other formats give them all.")
    ] = "20",
) -> Report:
    """Find terms in your copy of the OEIS, up to shifts, signs, a factor, zeros and row order.

    Without --db, try the entries known for the families of seq.

    Example: kmexact seq narayana | kmexact lookup - --db stripped.gz --names names.gz
    """
    from kmexact.explore.sequences.identify import identify
    from kmexact.explore.sequences.known import search_url

    shown = read_integer(limit, "limit", low=1)
    given, found = identify(
        flagged(file),
        db,
        names,
    )
    titles = [x.name or (f"kmexact seq {x.family}" if x.family else "") for x in found]

    def lines() -> Iterator[str]:
        rows = zip(found[:shown], titles, strict=False)
        yield from aligned((), ((x.id, x.transform, f"{x.matched} terms", t) for x, t in rows))
        if len(found) > shown:
            note(f"{len(found) - shown} more entries match; give more terms, or raise --limit")

    if found:
        return Report([asdict(match) for match in found], lines())
    where = "in the dump" if db else "among our own families (--db searches a dump)"
    return Report([], [], status=1, remark=f"no match {where}; search {search_url(given.values)}")
