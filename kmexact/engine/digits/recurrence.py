"""The sum of a series whose terms follow from a linear recurrence, on either back end.

Where the constants are short fractions and the digits are many, long runs of steps are multiplied
out exactly and only then applied to the balls. Otherwise the balls take one step at a time.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

from gmpy2 import mpq

from kmexact.core.arithmetic import to_fmpq
from kmexact.core.backends import Backend, Ball
from kmexact.core.limits import linear_seconds, product_seconds
from kmexact.core.progress import track
from kmexact.core.real import height
from kmexact.engine.digits import splitting
from kmexact.engine.digits.splitting import Step
from kmexact.engine.point import Point

SHORT_BITS = 1200
"""Below this precision the interpreter is most of the cost, and the plainest loop is the best."""


class Shape(NamedTuple):
    """What the cost of a step depends on."""

    size: int  # of the state
    operations: int  # on balls
    products: int  # of two long numbers


class Recurrence(NamedTuple):
    """`step`, given the constants and `integers`, returns the `Step` to run over `indices`."""

    step: Callable[..., Step]
    integers: Sequence[int]
    indices: range
    bits: int
    seconds: float
    exact: Sequence[mpq] | None  # the constants, if the steps are to be multiplied out
    stages: int = 0  # or the runs of single steps, between which the precision is lowered

    def run(self, backend: Backend, constants: Sequence[Ball], *state: Ball) -> Sequence[Ball]:
        """The state after the last step, and then the sum of the terms."""
        backend.set_precision(self.bits)
        if self.stages == 1:
            return _advance(
                self.step(*constants, *backend.integers(self.integers)), self.indices, state
            )
        bits, total, peaks = self.bits, backend.number(0), [-math.inf] * len(state)
        stages = self._stages(backend, constants, len(state), lambda: bits)
        for stage in track(stages, "Summing"):
            *after, part = stage(state)
            state = tuple(after)
            backend.set_precision(self.bits)
            total += part
            # The state needs fewer bits once all of it has fallen from its peak.
            sizes = [backend.magnitude(x) for x in state]
            peaks = list(map(max, peaks, sizes))
            falls = (top - x for top, x in zip(peaks, sizes, strict=True) if x > -math.inf)
            bits = max(self.bits - max(int(min(falls, default=0)) - 32, 0), min(self.bits, 256))
            backend.set_precision(bits)
        backend.set_precision(self.bits)
        return *state, total

    def _stages(
        self, backend: Backend, constants: Sequence[Ball], size: int, bits: Callable[[], int]
    ) -> Iterator[Callable[[Sequence[Ball]], Sequence[Ball]]]:
        """Each is made at the precision that it will run at, which `bits` tells."""
        if self.exact is None:
            width = -(-len(self.indices) // self.stages)
            integers = backend.integers(self.integers)
            for first in range(0, len(self.indices), width):
                step = self.step(*(+x for x in constants), *integers)
                yield partial(_advance, step, self.indices[first : first + width])
        else:
            step = self.step(*map(to_fmpq, self.exact), *self.integers)
            for rows in splitting.stages(step, size, self.indices, lambda: bits() // 2 + 8000):
                yield partial(_apply, rows, backend)


def _advance(step: Step, indices: range, state: Sequence[Ball]) -> Sequence[Ball]:
    total = 0
    for k in indices:
        *state, term = step(k, *state)
        total += term
    return *state, total


def _apply(rows: list[list[Any]], backend: Backend, state: Sequence[Ball]) -> Sequence[Ball]:
    zero, number = backend.number(0), backend.number
    inverse = 1 / number(rows[-1][-1])
    scaled = [x * inverse for x in state]
    return [
        sum((x * number(a) for x, a in zip(scaled, row[:-1], strict=True) if a), zero)
        for row in rows
    ]


def plan(
    step: Callable[..., Step],
    shape: Shape,
    integers: Sequence[int],
    indices: range,
    bits: int,
    exact: Sequence[mpq] | None = None,
    step_bits: float = 0,
) -> Recurrence:
    """The cheaper way. `step_bits` is about what one step adds to the entries of a product."""
    count, product = indices.stop - indices.start, product_seconds(bits)
    short = linear_seconds(bits) * (1 + max(integers).bit_length() / 300)
    stepping = count * (shape.operations * short + shape.products * product / 2)
    if exact is not None and bits >= SHORT_BITS:
        split = split_seconds(shape, count, bits, step_bits)
        if split < stepping:
            return Recurrence(step, integers, indices, bits, split, exact)
    # A further stage costs the step's constants again, and saves a share of the long products.
    saved = count * shape.products * (product - 2e-7) / (20 * product + 2e-5)
    stages = 1 if bits < SHORT_BITS else max(int(min(saved, 1e6) ** 0.5), 1)
    return Recurrence(step, integers, indices, bits, stepping, None, stages)


def split_seconds(shape: Shape, count: float, bits: int, step_bits: float) -> float:
    """The cost of `count` steps, multiplied out."""
    width = shape.size + 1
    dense = 0.6 + 1.6 / (1 + bits / 1e4)  # in a short tree, the leaves weigh more
    products = count * step_bits / bits * (dense * width**3 + 20)
    return 6e-5 * width**2 + 5e-7 * width * count + products * product_seconds(bits)


def plan_at(
    point: Point,
    step: Callable[..., Step],
    shape: Shape,
    integers: Sequence[int],
    indices: range,
    bits: int,
    step_bits: Callable[[int, int], float],
) -> Recurrence:
    """For the constants (α, β, ℓ, 1−ℓ). `step_bits` is given the lengths of α and ℓ."""
    if bits < SHORT_BITS or not point.is_rational:
        return plan(step, shape, integers, indices, bits)
    exact = [x.rational for x in (point.alpha, point.beta, point.ell, point.gap)]
    return plan(
        step, shape, integers, indices, bits, exact, step_bits(height(exact[0]), height(exact[2]))
    )


def constants(point: Point, backend: Backend, bits: int) -> tuple[Ball, Ball, Ball, Ball]:
    """α, β, ℓ and 1−ℓ to `bits` bits, which becomes the back end's precision."""
    x = point.scaled(backend, bits)
    return x.a / x.A, x.b / x.A, x.l / x.L, x.g / x.L
