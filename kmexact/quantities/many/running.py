"""Read, check and answer points a block at a time, on as many cores as pay for themselves.

A first pass reads and costs every point, and answers the quick ones on the way. The slow ones wait
for a second pass, so that none is begun if any point is refused.
"""

from __future__ import annotations

import gc
import math
import pickle
from abc import ABC, abstractmethod
from collections.abc import Generator, Iterable, Iterator, Sequence
from concurrent.futures import Executor
from contextlib import closing, contextmanager
from dataclasses import dataclass
from functools import partial
from itertools import chain, islice, takewhile
from typing import Any, NamedTuple

from flint import arb

from kmexact.core.backends import backend_named
from kmexact.core.errors import InputError, KmexactError, LimitError, UndecidedError
from kmexact.core.limits import product_seconds
from kmexact.core.progress import track
from kmexact.core.real import Computed
from kmexact.core.spool import Spool, batched
from kmexact.core.workers import completed
from kmexact.engine.point import Point
from kmexact.quantities.kernel import Kernel
from kmexact.quantities.many.jobs import FaultError, Job, Question, jobs

MAX_HOURS = 24  # of one core, for all the points

_BLOCK = 8192  # points, which are all that a worker holds and all that can share work
_BLOCK_BITS = 2**25
_SAMPLE = 64  # points whose cost stands for all, in the choice between one core and several
_QUICK_SECONDS = 5e-4  # a point this cheap is answered in the first pass
_SHIPPING_SECONDS = 2e-5  # a cheaper one is sooner computed than fetched from a worker
_TASK_SECONDS = 0.02  # dwarfs the cost of sending a task to a worker
_WORKER_SECONDS = 0.1  # the least work that is worth starting a process for


@dataclass(frozen=True)
class Work(ABC):
    """What to make of each item. It is sent to the workers, with the items as they were given."""

    kernel: Kernel
    bits: int
    backend: str

    @abstractmethod
    def read(self, items: list[Any]) -> Iterator[Question]:
        """The question that each item asks."""

    @abstractmethod
    def place(self, position: int, item: Any) -> str:
        """What messages call an item."""

    @abstractmethod
    def finish(self, job: Job, balls: list[arb], questions: list[Question]) -> list[Any]:
        """The results of a job, given the questions of its whole block."""

    def notice(self, questions: list[Question]) -> Any:
        """Anything about a block that `checked` should hear of."""
        return None

    def checked(self, notices: list[Any]) -> None:
        """Called in the first process once no point can be refused, with the notices in order."""
        return

    def real(self, question: Question, job: Job, ball: arb) -> Computed:
        """The value as a number, for what its first ball leaves open."""
        kernel, point = self.kernel.simplest(question[0], Point(question[1], question[2]))
        number = kernel.real(question[0], point, backend_named(self.backend))
        return number.start(ball, self.bits, job.name)


class Block(NamedTuple):
    """Items or results, with the position of each among all the points."""

    positions: Sequence[int]
    items: list[Any]


class _Outcome(NamedTuple):
    done: Block
    slow: list[tuple[Block, float]]
    notice: Any = None
    error: KmexactError | None = None

    def __reduce__(self) -> tuple[object, ...]:
        return _received, (pickle.dumps(tuple(self)),)


@contextmanager
def _uncollected() -> Iterator[None]:
    """A block's thousands of new objects would start search after search for cycles, in vain."""
    collects = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if collects:
            gc.enable()


@_uncollected()
def _received(packed: bytes) -> _Outcome:
    return _Outcome(*pickle.loads(packed))


def answered(
    work: Work, items: Iterable[Any], count: int, executor: Executor | None, workers: int
) -> Generator[Block, None, None]:
    """The results of `count` items, in any order. The first fault is raised with its place."""
    rest = iter(items)
    sample = list(islice(rest, _SAMPLE))
    used = _worth(work, sample, count, workers) if executor is None else workers
    # As many blocks for each worker, so that all end together.
    longest = max(min(_BLOCK, _BLOCK_BITS // work.bits), 1)
    size = math.ceil(count / used / math.ceil(count / used / longest))
    blocks = (
        Block(range(k * size, k * size + len(batch)), batch)
        for k, batch in enumerate(batched(chain(sample, rest), size))
    )
    errors: dict[int, KmexactError] = {}
    notices: dict[int, Any] = {}
    slow, seconds = Spool[Block](), 0.0
    tasks = takewhile(lambda _: not errors, blocks)
    ahead = used + 2 if executor is None else 64
    results = completed(partial(_first, work), tasks, executor, used, ahead=ahead, wary=True)
    with closing(results):
        for block, outcome in track(results, "Evaluating", total=math.ceil(count / size)):
            if outcome.error:
                errors[block.positions[0]] = outcome.error
            notices[block.positions[0]] = outcome.notice
            slow.add([task for task, _ in outcome.slow])
            seconds += sum(cost for _, cost in outcome.slow)
            yield outcome.done
    if errors:
        raise errors[min(errors)]
    if (hours := seconds / 3600) > MAX_HOURS:
        raise LimitError(
            f"these points would take about {hours:.0f} hours of one core, past the limit of "
            f"{MAX_HOURS}; split them into several runs"
        )
    work.checked([notices[start] for start in sorted(notices)])
    used = min(workers, len(slow), int(seconds / _WORKER_SECONDS))
    later = completed(partial(_second, work), slow, executor, used, ahead=1024, wary=True)
    with closing(later):
        yield from (done for _, done in track(later, "The slow points", total=len(slow)))


def _worth(work: Work, sample: list[Any], count: int, workers: int) -> int:
    """The processes that the first pass can keep busy."""
    if workers == 1 or count <= 8 * _SAMPLE:
        return 1
    planned = _planned(work, Block(range(len(sample)), sample))[1]
    each = min(sum(job.seconds for job in planned) / len(sample), _QUICK_SECONDS)
    return (
        max(min(workers, int(each * count / _WORKER_SECONDS)), 1) if each > _SHIPPING_SECONDS else 1
    )


def _planned(work: Work, block: Block) -> tuple[list[Question], list[Job]]:
    questions: list[Question] = []
    try:
        try:
            questions.extend(work.read(block.items))  # keeps those before a fault
        except (InputError, UndecidedError) as error:
            raise FaultError(len(questions), error) from None
        return questions, jobs(work.kernel, questions, work.bits, backend_named(work.backend))
    except FaultError as fault:
        raise _placed(work, block, fault) from None


def _placed(work: Work, block: Block, fault: FaultError) -> KmexactError:
    k, error = fault.args
    error.args = (f"{work.place(block.positions[k], block.items[k])}: {error}",)
    return error  # type: ignore[no-any-return]


def _finished(work: Work, block: Block, questions: list[Question], planned: list[Job]) -> Block:
    try:
        results = [x for job in planned for x in work.finish(job, job.balls(), questions)]
    except FaultError as fault:
        raise _placed(work, block, fault) from None
    return Block([block.positions[k] for job in planned for k in job.positions], results)


@_uncollected()
def _first(work: Work, block: Block) -> _Outcome:
    """An error is returned, since that of an earlier block may still be on its way."""
    try:
        questions, planned = _planned(work, block)
        quick, slow, waiting, load = [], [], [], 0.0
        rounding = 10 * product_seconds(work.bits)
        for job in planned:
            seconds = job.seconds + rounding * len(job.positions)
            if seconds <= _QUICK_SECONDS * len(job.positions):
                quick.append(job)
                continue
            waiting += job.positions
            if (load := load + seconds) >= _TASK_SECONDS:
                slow.append((_part(block, waiting), load))
                waiting, load = [], 0.0
        slow += [(_part(block, waiting), load)] * bool(waiting)
        return _Outcome(_finished(work, block, questions, quick), slow, work.notice(questions))
    except KmexactError as error:
        return _Outcome(Block([], []), [], error=error)


def _part(block: Block, chosen: list[int]) -> Block:
    return Block([block.positions[k] for k in chosen], [block.items[k] for k in chosen])


def _second(work: Work, block: Block) -> Block:
    return _finished(work, block, *_planned(work, block))
