"""Sort points into jobs, so that those with work in common do it once."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache, partial
from itertools import pairwise
from typing import Any, NamedTuple

from flint import arb

from kmexact.core.arithmetic import precision
from kmexact.core.backends import ARB, Backend
from kmexact.core.errors import InputError, LimitError, UndecidedError
from kmexact.engine.digits import distance_sequence, residual_sequence
from kmexact.engine.method import Method
from kmexact.engine.point import Point
from kmexact.engine.transport import choice, fixed_point
from kmexact.quantities.kernel import Indices, Kernel

CALL_SECONDS = 5e-5  # to choose and start a method, at any point
_AT_ONCE_SECONDS = 3e-4
_SHORTEST_RUN = 6  # a run starts from three values of its own
_SHARERS = {"R": _SHORTEST_RUN, "M": _SHORTEST_RUN, "S": 2, "d": 2, "c": 4}
_FEWEST_LANES = 1000  # fewer points do not repay NumPy's cost for each operation
_LANE_BITS = 90  # 21 digits

Question = tuple[Any, ...]
"""The indices, α and ℓ, and then anything. Points share work if they share the same two `Real`s."""


class Job(NamedTuple):
    """`balls` gives one for each of `positions`, by the method `name`."""

    positions: list[int]
    seconds: float
    name: str
    balls: Callable[[], list[arb]]


class FaultError(Exception):
    """Holds the position of a point, and the error that it met."""


def jobs(kernel: Kernel, questions: Sequence[Question], bits: int, backend: Backend) -> list[Job]:
    """Jobs that cover the questions. Raises `FaultError` for one that is past the limits."""
    found: list[Job] = []
    left: Sequence[int] = range(len(questions))
    if backend is ARB:
        for group, members in _groups(kernel, questions, bits):
            found += group.shared(members)
        left = _uncovered(left, found)
        if kernel.name == "R" and len(left) >= _FEWEST_LANES and bits <= _LANE_BITS:
            found += _lanes(questions, left, bits)
            left = _uncovered(left, found)
    return found + _singles(kernel, questions, left, bits, backend)


def _singles(
    kernel: Kernel,
    questions: Sequence[Question],
    positions: Sequence[int],
    bits: int,
    backend: Backend,
) -> list[Job]:
    """A quick point is computed at once, which is cheaper than keeping its method for later."""
    group = lru_cache(256)(lambda alpha, ell: _Group(kernel, Point(alpha, ell), bits, backend))
    found, quick, seconds = (
        [],
        defaultdict[str, dict[int, arb]](dict),
        defaultdict[str, float](float),
    )
    for (indices, alpha, ell), places in _alike(questions, positions, slice(3)).items():
        method = group(alpha, ell).method(indices, places[0])
        if method.seconds * backend.slowdown > _AT_ONCE_SECONDS:
            found.append(_job(method, places, backend))
        else:
            quick[method.name].update(dict.fromkeys(places, method.enclose(backend)))
            seconds[method.name] += CALL_SECONDS + method.seconds
    return found + [_done(balls, seconds[name], name) for name, balls in quick.items()]


def _job(method: Method, positions: list[int], backend: Backend) -> Job:
    """For one point and its repeats."""
    return Job(
        positions,
        CALL_SECONDS + method.seconds,
        method.name,
        lambda: [method.enclose(backend)] * len(positions),
    )


def _done(balls: dict[int, arb], seconds: float, name: str) -> Job:
    return Job(list(balls), seconds, name, partial(list, balls.values()))


def _saved(job: Job, alone: float) -> float:
    return alone * len(job.positions) - job.seconds


def _uncovered(positions: Sequence[int], found: list[Job]) -> list[int]:
    return sorted(set(positions).difference(*(job.positions for job in found)))


def _groups(
    kernel: Kernel, questions: Sequence[Question], bits: int
) -> Iterator[tuple[_Group, _Members]]:
    """Those with one α and one ℓ that have enough members to share work."""
    fewest = _SHARERS[kernel.name]
    for (alpha, ell), positions in _alike(questions, range(len(questions)), slice(1, 3)).items():
        if len(positions) >= fewest:
            members = sorted([(questions[k][0], k) for k in positions])
            yield _Group(kernel, Point(alpha, ell), bits, ARB), members


def _alike(
    questions: Sequence[Question], positions: Iterable[int], part: slice
) -> dict[Question, list[int]]:
    """The positions, by that part of their questions."""
    found = defaultdict[Question, list[int]](list)
    for position in positions:
        found[questions[position][part]].append(position)
    return found


def _lanes(questions: Sequence[Question], positions: Sequence[int], bits: int) -> Iterator[Job]:
    """The points that NumPy settles together. That is quick, so it is done at once."""
    points = {}
    for k in positions:
        (m,), alpha, ell = questions[k][:3]
        if 0 < m < 2**50 and alpha.rational not in (None, 0, 1) and ell.rational is not None:
            points[k] = m, alpha.rational, ell.rational
    if len(points) >= _FEWEST_LANES:
        try:
            from kmexact.engine.lanes.residuals import residuals
        except ImportError:
            return
        pairs = zip(points, residuals(list(points.values()), bits), strict=True)
        yield _done({k: ball for k, ball in pairs if ball is not None}, 0, "double-double series")


_Members = list[tuple[Indices, int]]
"""Indices in rising order, each with its position."""


class _Group(NamedTuple):
    """The points with one α and one ℓ."""

    kernel: Kernel
    point: Point
    bits: int
    backend: Backend

    def shared(self, members: _Members) -> Iterator[Job]:
        """Jobs for those of the members that gain by it."""
        if self.point.alpha.rational in (0, 1):
            return iter(())
        if self.kernel.name == "c":
            return self._distances(members)
        return self._runs(members) if self.kernel.name in "RM" else self._diagonals(members)

    def method(self, indices: Indices, position: int) -> Method:
        try:
            kernel, point = self.kernel.simplest(indices, self.point)
            method = kernel.method(indices, point, self.bits)
            method.require(self.backend)
        except (InputError, UndecidedError) as error:
            raise FaultError(position, error) from None
        return method

    def _singles(self, members: _Members) -> Iterator[tuple[Indices, Job]]:
        """A job for each point, which serves its repeats too."""
        repeats = defaultdict[Indices, list[int]](list)
        for indices, position in members:
            repeats[indices].append(position)
        for indices, positions in repeats.items():
            method = self.method(indices, positions[0])
            yield indices, _job(method, positions, self.backend)

    def _runs(self, members: _Members) -> Iterator[Job]:
        """The recurrence crosses each gap in m that costs less than a value of its own."""
        alone = CALL_SECONDS + self.method(*members[-1]).seconds
        widest = alone / residual_sequence.seconds(1, self.bits)
        wanted = [indices[0] for indices, _ in members]
        cuts = [k for k, (m, after) in enumerate(pairwise(wanted), 1) if after - m > widest]
        for start, stop in pairwise([0, *cuts, len(members)]):
            first, last = wanted[start], wanted[stop - 1]
            if last - first < _SHORTEST_RUN or stop - start < _SHORTEST_RUN:
                continue
            first = 0 if first < 3 * widest else first
            task = wanted[start:stop], first, last, self.point, self.bits
            yield Job(
                [position for _, position in members[start:stop]],
                3 * alone * bool(first) + residual_sequence.seconds(last - first, self.bits),
                "recurrence",
                partial(residual_sequence.run, *task, moments=self.kernel.name == "M"),
            )

    def _distances(self, members: _Members) -> Iterator[Job]:
        """Runs from m = 0, each at one n or each at one n − m, whichever saves more."""
        members = [member for member in members if member[0][0] < member[0][1]]
        if members:
            alone = CALL_SECONDS + self.method(*members[len(members) // 2]).seconds
            plans = (list(self._lines(members, alone, diagonal)) for diagonal in (False, True))
            yield from max(plans, key=lambda plan: sum(_saved(job, alone) for job in plan))

    def _lines(self, members: _Members, alone: float, diagonal: bool) -> Iterator[Job]:
        """Each run goes as far as saves most."""
        lines = defaultdict[int, list[tuple[int, int]]](list)
        for (m, n), position in members:
            lines[n - m if diagonal else n].append((m, position))
        for n, line in lines.items():
            last = {m: count for count, (m, _) in enumerate(line, 1)}
            if len(last) < 2:
                continue
            step = distance_sequence.seconds(len(last), self.bits) / len(last)
            saved, m = max((alone * k - step * m, m) for k, m in enumerate(last))
            if saved > 0:
                wanted, positions = zip(*line[: last[m]], strict=True)
                task = wanted, n, self.point, self.bits
                balls = partial(distance_sequence.run, *task, diagonal=diagonal)
                seconds = distance_sequence.seconds(m, self.bits)
                yield Job(list(positions), seconds, "recurrence", balls)

    def _diagonals(self, members: _Members) -> Iterator[Job]:
        """The recursion for d_{m,m+k} passes every smaller m with the same k on its way."""
        diagonals = defaultdict[int, list[tuple[int, Job]]](list)
        for indices, job in self._singles(members):
            m, n = indices if indices[1:] else (indices[0], indices[0] + 1)
            if choice.equals_recursive(m, n, self.point):
                yield job
            else:
                diagonals[n - m].append((m, job))
        kind = "explicit" if fixed_point.is_explicit(self.point) else "nested"
        for k, met in diagonals.items():
            count, seconds = self._best_pass(k, met)
            yield from (job for _, job in met[count:])
            if count:
                wanted = [m for m, job in met[:count] for _ in job.positions]
                positions = [position for _, job in met[:count] for position in job.positions]
                balls = partial(self._diagonal, wanted, k)
                yield Job(positions, seconds, f"{kind} transport", balls)

    def _best_pass(self, k: int, met: list[tuple[int, Job]]) -> tuple[int, float]:
        """How many of the first points one pass should serve, to save most; and its cost."""
        best, saved, apart = (0, 0.0), CALL_SECONDS, 0.0
        for count, (m, job) in enumerate(met, 1):
            try:
                choice.require_size(m, m + k, self.point, self.bits)
            except LimitError:
                break
            seconds = fixed_point.seconds(m, m + k, self.point, self.bits)
            if (apart := apart + job.seconds) - seconds > saved and count > 1:
                best, saved = (count, seconds), apart - seconds
        return best

    def _diagonal(self, wanted: list[int], k: int) -> list[arb]:
        if self.kernel.name == "S":
            return choice.residuals(wanted, self.point, self.bits)
        with precision(64):
            return fixed_point.diagonal(wanted, k, self.point, self.bits, ARB)
