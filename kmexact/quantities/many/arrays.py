"""`value` on lists and arrays, which broadcast as in NumPy. NumPy is used only if it was given."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import chain, repeat
from typing import Any, NamedTuple

from flint import arb
from gmpy2 import mpq

from kmexact.core.backends import backend_named
from kmexact.core.errors import InputError, LimitError, UndecidedError
from kmexact.core.limits import MAX_INDEX, require_memory
from kmexact.core.numbers import Number, is_array, read_digits, read_real, read_unit
from kmexact.core.rounding import bits_for, round_balls
from kmexact.core.workers import read_workers
from kmexact.quantities.kernel import Kernel
from kmexact.quantities.many.jobs import FaultError, Job, Question
from kmexact.quantities.many.running import Work, answered

Shape = tuple[int, ...]

_PLAIN = {int, float, str, mpq}  # sent to the workers unread
_MAX_AXES = 32
_ENTRY_BYTES = 600  # besides the digits


class _Array(NamedTuple):
    """The entries are in row order."""

    shape: Shape
    entries: Sequence[Any]


def values(
    kernel: Kernel, given: Sequence[Any], digits: Number, backend: str, workers: Number | None
) -> Any:
    """Enclosures at the indices, α and ℓ: in an array if any of those is one, and else in lists."""
    names = *kernel.index_names, "alpha", "ell"
    wanted, count = read_digits(digits), read_workers(workers)
    backend_named(backend)
    arrays = [_flattened(x, name, wanted) for x, name in zip(given, names, strict=True)]
    shape = _broadcast(arrays, names)
    size = _require_room(shape, wanted)
    arrays = [_plain(array, name) for array, name in zip(arrays, names, strict=True)]
    # The axes of α and ℓ go first, so that the points which share them come together.
    varied = [x != 1 for x in _padded(_broadcast(arrays[-2:], names[-2:]), len(shape))]
    axes = sorted(range(len(shape)), key=lambda axis: not varied[axis])
    order = _walked(_Array(shape, range(size)), shape, axes)
    items = zip(*(_walked(array, shape, axes) for array in arrays), strict=True)
    found: list[Any] = [None] * size
    if size:
        work = _Values(kernel, bits_for(wanted), backend, wanted, shape, tuple(axes))
        with closing(answered(work, items, size, None, count)) as blocks:
            for block in blocks:
                for position, result in zip(*block, strict=True):
                    found[order[position]] = result
    if any(hasattr(x, "__array__") and is_array(x) for x in given):
        from numpy import fromiter

        return fromiter(found, object, size).reshape(shape)
    for axis in range(len(shape) - 1, 0, -1):
        width = shape[axis]
        found = [found[k * width : (k + 1) * width] for k in range(math.prod(shape[:axis]))]
    return found if shape else found[0]


def _require_room(shape: Shape, digits: int) -> int:
    size = math.prod(max(length, 1) for length in shape)
    way_out = "ask for fewer at a time, or write them to a file with kmexact reference"
    require_memory(size * (_ENTRY_BYTES + 2 * digits), "so many values", way_out)
    return math.prod(shape)


def _flattened(x: Any, name: str, digits: int) -> _Array:
    shape: Shape = ()
    level: Sequence[Any] = [x]
    if is_array(x) and hasattr(x, "__array__"):
        from numpy import asanyarray, ndarray

        array = asanyarray(x)
        _require_room(array.shape, digits)
        # A float32 means the decimal that it shows, which `tolist` would lose.
        exact = array.dtype.kind in "iuU" or array.dtype == float
        plain = exact and type(array) is ndarray
        return _Array(array.shape, array.ravel().tolist() if plain else list(array.flat))
    while not _PLAIN.issuperset(map(type, level)) and any(map(is_array, level)):
        lengths = {_length(row) if is_array(row) else None for row in level}
        if len(lengths) > 1 or len(shape) == _MAX_AXES:
            raise InputError(f"the lists in {name} differ in length or depth; make them alike")
        shape += (_length(level[0]),)
        _require_room(shape, digits)
        level = list(chain.from_iterable(level))
    return _Array(shape, level)


def _length(row: Any) -> int:
    return len(row[: 2**62] if isinstance(row, range) else row)  # `len` fails on a longer range


def _plain(array: _Array, name: str) -> _Array:
    """With each number that may not pickle or hash read here."""
    if _PLAIN.issuperset(map(type, array.entries)):
        return array
    entries = []
    for k, x in enumerate(array.entries):
        try:
            real = None if type(x) in _PLAIN else read_real(x, name)
        except (InputError, UndecidedError) as error:
            place = f"{name}{_index(k, array.shape)}: " * bool(array.shape)
            raise type(error)(f"{place}{error}") from None
        entries.append(x if real is None else real if real.rational is None else real.rational)
    return _Array(array.shape, entries)


def _padded(shape: Shape, count: int) -> Shape:
    return (1,) * (count - len(shape)) + shape


def _broadcast(arrays: Sequence[_Array], names: Sequence[str]) -> Shape:
    count = max(len(array.shape) for array in arrays)
    axes = [
        {*lengths} - {1} for lengths in zip(*(_padded(x.shape, count) for x in arrays), strict=True)
    ]
    if any(len(lengths) > 1 for lengths in axes):
        shapes = (f"{name} {x.shape}" for x, name in zip(arrays, names, strict=True) if x.shape)
        raise InputError(
            f"the shapes do not broadcast: {', '.join(shapes)}; make the lengths equal, "
            "or for a grid give one as a column, such as [[1], [2]]"
        )
    return tuple(min(lengths, default=1) for lengths in axes)


def _walked(array: _Array, shape: Shape, axes: Sequence[int]) -> Sequence[Any]:
    """The entries, broadcast to `shape`, with the last of `axes` changing fastest."""
    own = _padded(array.shape, len(shape))
    if own == shape and list(axes) == sorted(axes):
        return array.entries
    if len(array.entries) == 1:
        return [array.entries[0]] * math.prod(shape)
    offsets = [0]
    for axis in axes:
        stride = math.prod(own[axis + 1 :]) * (own[axis] != 1)
        offsets = [offset + k * stride for offset in offsets for k in range(shape[axis])]
    return [array.entries[k] for k in offsets]


def _index(position: int, shape: Shape) -> list[int]:
    return [position // math.prod(shape[k + 1 :]) % length for k, length in enumerate(shape)]


@dataclass(frozen=True)
class _Values(Work):
    digits: int
    shape: Shape
    axes: Shape

    def read(self, items: list[Any]) -> Iterator[Question]:
        kernel, once = self.kernel, lru_cache(None, typed=True)
        *given, alphas, ells = zip(*items, strict=True)
        alpha: Callable[[Any], Any] = partial(read_unit, name="alpha", zero=kernel.takes_zero_alpha)
        indices: Iterator[Any] = zip(*given, strict=True)
        first = given[0]
        if given[1:] or {*map(type, first)} != {int} or min(first) < 0 or max(first) > MAX_INDEX:
            indices = map(kernel.read_indices, indices)
        return zip(
            indices,
            map(once(alpha), alphas),
            map(once(read_unit), ells, repeat("ell")),
            strict=True,
        )

    def place(self, position: int, item: Any) -> str:
        walked = _index(position, tuple(self.shape[axis] for axis in self.axes))
        return f"entry {[k for _, k in sorted(zip(self.axes, walked, strict=True))]}"

    def finish(self, job: Job, balls: list[arb], questions: list[Question]) -> list[Any]:
        found = round_balls(balls, self.digits, job.name)
        for k in [k for k, x in enumerate(found) if x is None]:
            try:
                number = self.real(questions[job.positions[k]], job, balls[k])
                found[k] = number.rounded(self.digits)
            except (UndecidedError, LimitError) as error:
                raise FaultError(job.positions[k], error) from None
        return found
