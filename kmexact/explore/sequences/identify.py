"""Look terms up: in the user's dump, or else among the entries known for our own families."""

from __future__ import annotations

from dataclasses import replace

from kmexact.core.errors import InputError
from kmexact.core.files import PathLike
from kmexact.explore.sequences import dump, known
from kmexact.explore.sequences.matching import COMPARED, Match, rank, readings
from kmexact.reading.terms import Terms, read_terms


def identify(
    source: object, db: PathLike | None, names: PathLike | None
) -> tuple[Terms, list[Match]]:
    """The terms that were read, and their matches from the plainest on."""
    if sum(isinstance(x, str) and x == "-" for x in (source, db, names)) > 1:
        raise InputError("standard input can be read only once; give the others as files")
    ways = readings(given := read_terms(source, COMPARED))
    found = sorted(known.search(ways) if db is None else dump.search(db, ways), key=rank)
    titles = {} if names is None else dump.read_names(names, [match.id for match in found])
    return given, [replace(known.with_family(match), name=titles.get(match.id)) for match in found]
