"""A table on its way to a file, in memory that does not grow with its rows.

No row can be written before the last is known: it may be refused, add the column `problem`, or be
the worst. So the records wait in a temporary database, which also puts them in order.
"""

from __future__ import annotations

import pickle
import sqlite3
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import closing, contextmanager
from typing import Any

from flint import arb

from kmexact.core.spool import no_room
from kmexact.explore.reference.evaluation import Rows
from kmexact.explore.reference.results import record, trimmed
from kmexact.quantities.many.jobs import Job
from kmexact.quantities.many.running import answered
from kmexact.reading.table import Table


class _Records(Rows):
    """The workers make each row of the database."""

    def finish(self, job: Job, balls: list[arb], questions: list[Any]) -> list[Any]:
        return [
            (
                *badness,
                x.problem and f"row {x.row} is {x.problem}",
                pickle.dumps(record(x, self.settings)),
            )
            for badness, x in super().finish(job, balls, questions)
        ]


class Streamed:
    """Fill it once, read it, and close it."""

    def __init__(self) -> None:
        self._order, self._count, self._troubled = "position", 0, 0
        self._base = sqlite3.connect("")  # in a file that has no name, and so is never left behind

    def fill(self, sheet: Table, work: Rows, executor: Executor | None, workers: int) -> None:
        self._count = sheet.count
        if work.settings.against is not None:
            self._order = "ulps DESC, error DESC, position"
        blocks = answered(_Records(**vars(work)), sheet.every_row(), self._count, executor, workers)
        with closing(blocks), _reported():
            self._base.execute(
                "CREATE TABLE points (position INTEGER PRIMARY KEY, ulps, error, problem, record)"
            )
            for block in blocks:
                rows = sorted((position, *row) for position, row in zip(*block, strict=True))
                self._base.executemany("INSERT INTO points VALUES (?, ?, ?, ?, ?)", rows)
                self._troubled += sum(row[3] is not None for row in rows)

    def trouble(self) -> str | None:
        """What to say if some points are undecided."""
        if not self._troubled:
            return None
        with _reported():
            query = f"SELECT problem FROM points WHERE problem NOT NULL ORDER BY {self._order}"
            (first,) = self._base.execute(query).fetchone()
        return f"{self._troubled} of {self._count} points are left open; {first}"

    def records(self) -> Iterator[dict[str, object]]:
        with _reported():
            for (packed,) in self._base.execute(
                f"SELECT record FROM points ORDER BY {self._order}"
            ):
                yield trimmed(pickle.loads(packed), bool(self._troubled))

    def close(self) -> None:
        self._base.close()


@contextmanager
def _reported() -> Iterator[None]:
    try:
        yield
    except sqlite3.OperationalError as error:
        raise no_room(error) from None
