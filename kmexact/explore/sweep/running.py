"""Run a sweep: cut the grid into tasks, hand them out, and keep each result as it comes."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from contextlib import ExitStack, closing
from functools import cache
from itertools import chain, product
from typing import NamedTuple

from kmexact.core.errors import LimitError, UndecidedError, quoted
from kmexact.core.files import PathLike
from kmexact.core.limits import DEFAULT_DIGITS, MAX_FILE_BYTES
from kmexact.core.numbers import Number, read_digits, read_unit
from kmexact.core.progress import track
from kmexact.core.rounding import bits_for
from kmexact.core.workers import completed, read_executor, read_workers
from kmexact.engine.point import Point
from kmexact.explore.comparison import CONJECTURED, Comparison, comparisons, require_reach
from kmexact.explore.grids import Axis, Grid
from kmexact.explore.sweep.results import (
    RANKING_DIGITS,
    Key,
    Record,
    Sweep,
    SweepPoint,
    in_range,
    key_of,
)
from kmexact.explore.sweep.storage import journal, journal_of
from kmexact.quantities.tight import RESIDUAL

_SHARED = 32  # the most indices that share one pass of the recursion
_RECORD_BYTES = 250  # besides the digits


class Task(NamedTuple):
    indices: tuple[int, ...]
    alpha: str
    ell: str
    digits: int


def sweep(
    m: Axis,
    alpha: Axis,
    ell: Axis,
    *,
    digits: Number = DEFAULT_DIGITS,
    output: PathLike | None = None,
    executor: Executor | None = None,
    workers: Number | None = None,
) -> Sweep:
    """R_m, S_m, their gap and their ratio over a grid, and whether R_m/S_m ≤ √(3/2) at each point.

    Each axis is a number, a list, or text such as "0.5:1:0.1". The work runs on `executor`, or
    else on `workers` local processes, by default one a core. Points are saved to `output` as they
    come, and those already there are not computed again. If `output` ends in .csv, .tsv or .xlsx,
    it gets the finished table, and the points are kept in a .jsonl beside it.

    >>> import kmexact as km
    >>> found = km.sweep([10, 100], "0.5:1:0.25", [0.9, 1], digits=6)
    >>> best = found.largest
    >>> print(found.verdict, best.ratio, best.m, best.alpha, best.ell)
    holds 1.20316e+0 100 0.5 1
    """
    grid, wanted, count = Grid.read(m, alpha, ell), read_digits(digits), read_workers(workers)
    executor = read_executor(executor, workers)
    require_size(grid, wanted)
    with ExitStack() as stack:
        points: dict[Key, SweepPoint] = {}
        save: Callable[[Record], None] | None = None
        kept = None if output is None else journal_of(output)
        if kept is not None:
            points, save = stack.enter_context(journal(kept, grid, wanted))
        resumed, tasks = len(points), _tasks(grid, points, wanted)
        results = completed(evaluate, tasks, executor, min(count, len(tasks)))
        for _, records in track(
            stack.enter_context(closing(results)), "Sweeping", total=len(tasks)
        ):
            for record in records:
                if save:
                    save(record)
                points[key_of(record)] = SweepPoint.from_record(record, wanted)
        found = Sweep(tuple(points[key] for key in grid), wanted, resumed, grid)
        if output is not None and kept is not output:
            found.save(output)
    return found


def require_size(grid: Grid, digits: int) -> None:
    """Refuse a grid with a point past the limits. The total is free, as a sweep can be resumed."""
    longest = sum(max(map(len, axis)) for axis in (grid.alpha, grid.ell))
    if len(grid) * (_RECORD_BYTES + longest + 5 * digits) > MAX_FILE_BYTES:
        raise LimitError(
            f"the results would take over {MAX_FILE_BYTES // 2**20} MiB; "
            "give a coarser grid or fewer digits"
        )
    falling = sorted(grid.m, reverse=True)
    read = cache(lambda text: read_unit(text, "a parameter"))

    def ends(axis: tuple[str, ...]) -> tuple[str, ...]:
        """The values nearest to 0 and to 1. The cost peaks there, so they are judged first."""
        below = [text for text in axis if read(text).rational != 1]
        least = min(axis, key=lambda text: read(text).log())
        return least, min(below or axis, key=lambda text: read(text).complement().log())

    alphas, ells = grid.alpha, grid.ell
    pairs = chain(product(ends(alphas), ends(ells)), product(alphas, ells))
    for alpha, ell in track(pairs, "Sizing the grid", total=4 + len(alphas) * len(ells)):
        where = f"alpha = {quoted(alpha)}, ell = {quoted(ell)}"
        require_reach(falling, Point(read(alpha), read(ell)), digits + RANKING_DIGITS, where)


def _tasks(grid: Grid, done: dict[Key, SweepPoint], digits: int) -> list[Task]:
    """The missing points, small m first. Nearby indices go together, as one pass serves them."""
    tasks, indices = [], sorted(grid.m)
    for alpha, ell in product(grid.alpha, grid.ell):
        missing = [m for m in indices if (m, alpha, ell) not in done]
        tasks += [Task(run, alpha, ell, digits) for run in _runs(missing)]
    return sorted(tasks, key=lambda task: task.indices[-1])


def _runs(indices: list[int]) -> Iterator[tuple[int, ...]]:
    run: list[int] = []
    for m in indices:
        if run and (len(run) == _SHARED or m > run[0] + max(run[0] // 8, 8)):
            yield tuple(run)
            run = []
        run.append(m)
    if run:
        yield tuple(run)


def evaluate(task: Task) -> list[Record]:
    """The records of one task. Both are plain data, which any executor can carry."""
    indices, alpha, ell, digits = task
    pairs = comparisons(indices, RESIDUAL.read_point(alpha, ell), digits + RANKING_DIGITS)
    return [
        {"m": m, "alpha": alpha, "ell": ell, **_findings(pair, digits)}
        | {"in_range": in_range(m, alpha, ell)}
        for m, pair in zip(indices, pairs, strict=True)
    ]


def _findings(pair: Comparison, digits: int) -> Record:
    try:
        verdict = "fails" if pair.ratio.exceeds(CONJECTURED, bits_for(digits)) else "holds"
    except (UndecidedError, LimitError):
        verdict = "undecided"
    return {
        "R": str(pair.R.rounded(digits)),
        "S": str(pair.S(digits)),
        "gap": str(pair.gap.rounded(digits)),
        "ratio": str(pair.ratio.rounded(digits)),
        "ratio_long": str(pair.ratio.rounded(digits + RANKING_DIGITS)),
        "verdict": verdict,
    }
