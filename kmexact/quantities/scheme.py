"""What a Mann scheme holds, read as far as it is needed, and the way from there to d and S."""

from __future__ import annotations

import threading
from collections.abc import Iterator
from functools import partial, reduce
from itertools import chain, count, pairwise
from typing import Generic, TypeVar

from flint import arb
from gmpy2 import lcm, mpq, mpz

from kmexact.core.arithmetic import precision
from kmexact.core.errors import InputError
from kmexact.core.limits import (
    MAX_SECONDS,
    elementary_seconds,
    linear_seconds,
    product_seconds,
    require_memory,
    require_work,
)
from kmexact.core.real import ONE, ZERO, Real, height
from kmexact.engine.transport import halpern, varying_steps
from kmexact.engine.transport.schemes import Table, Weights, descends
from kmexact.quantities.narrowing import Balls, fraction

T = TypeVar("T")

_WAY_OUT = "ask for smaller indices, or at a constant step use value d or value S"


class _Lazy(Generic[T]):
    """One item for each of x_0, x_1, …, read once. An item that failed fails again."""

    def __init__(self, source: Iterator[T]) -> None:
        self._source, self._lock = source, threading.RLock()
        self._items: list[T] = []
        self._failure: Exception | None = None

    def __getitem__(self, n: int) -> T:
        with self._lock:
            while n >= len(self._items) and not self._failure:
                try:
                    self._items.append(next(self._source))
                except StopIteration:
                    break
                except Exception as error:
                    self._failure = error
                except KeyboardInterrupt:
                    self._failure = InputError("this scheme was interrupted; build it again")
                    raise
            if n < len(self._items):
                return self._items[n]
        raise self._failure or InputError(
            f"the scheme ends at x_{len(self._items) - 1}; "
            "give more steps or rows, or ask for a smaller index"
        )


class Scheme:
    """Any triangular array. Below, n = None stands for the residual S_m in place of d_{m,n}."""

    def __init__(self, rows: Iterator[Weights]) -> None:
        self._rows = _Lazy(rows)

    def rows(self, n: int) -> list[Weights]:
        """π^0, …, π^n."""
        rows = []
        for index in range(n + 1):
            rows.append(row := self._rows[index])
            size = n * len(row) * (height(min(row.values())) / 8 + 100)
            require_memory(size, f"the weights up to x_{n}", _WAY_OUT)
        return rows

    def is_monotone(self, n: int) -> bool:
        return all(descends(*pair) for pair in pairwise(self.rows(n)))

    def size(self, m: int, n: int, ell: mpq, seconds: float, *, whole: bool = False) -> Size:
        """The cost of the exact table. It is judged after each row, so a refusal comes early."""
        size, task = Size(m, n, height(ell), whole), f"this scheme's transport up to x_{n}"
        way_out = _WAY_OUT if whole else _WAY_OUT.replace("ask for", "ask for digits or for")
        for index in range(1, n + 1):
            size.admit(self._rows[index - 1], self._rows[index])
            require_work(size.seconds(size.bits), task, way_out, seconds)
            require_memory(size.memory(size.bits), task, way_out)
        return size

    def table(
        self, m: int, n: int, ell: mpq, seconds: float = MAX_SECONDS, *, whole: bool = False
    ) -> Table:
        """The exact table for d_{m,n}, or for `whole` rectangles of costs."""
        self.size(m, n, ell, seconds, whole=whole)
        return Table(self.rows(n), ell)

    def exact(self, m: int, n: int | None, ell: Real, seconds: float) -> mpq:
        table = self.table(m, m if n is None else n, fraction(ell, "ell"), seconds)
        return table.residual(m) if n is None else table.distance(m, n)

    def residuals(self, m: int, ell: mpq) -> list[mpq]:
        """S_0, …, S_m."""
        return list(map(self.table(m, m, ell).residual, range(m + 1)))

    def balls(self, m: int, n: int | None, ell: Real) -> Balls | None:
        """The same table, with ℓ and each cost rounded: 3 units of error for each of m + 1 levels.

        A distance is a cost over ℓ, which magnifies the last rounding.
        """
        last = m if n is None else n
        size, rows = Size(m, last, 0, whole=False), self.rows(last)
        for pair in pairwise(rows):
            size.admit(*pair)

        def run(bits: int) -> arb:
            lipschitz = mpq(varying_steps.fixed(ell, bits), 1 << bits)
            table = Table(rows, lipschitz, bits)
            found = table.residual(m) if n is None else table.distance(m, n)
            units = int(3 * m + 4 + 1 / lipschitz)
            with precision(bits):
                return Real(found).ball(bits) + arb(0, (units, -bits))

        longest = max(height(weight) for row in rows for weight in row.values())
        lost = (3 * m + 4).bit_length() + 16 + int(-1.5 * ell.log())
        cost = (lambda bits, f=f: f(bits + longest) for f in (size.seconds, size.memory))
        return None if m == n else Balls(run, lost, *cost)


class _Stepped(Scheme):
    """A scheme that one step for each n describes. Its rows exist where the steps are rational."""

    def __init__(self, steps: Iterator[Real]) -> None:
        self._steps = _Lazy(chain([ZERO], steps))
        super().__init__(self._weights(fraction(self._steps[n], f"step {n}") for n in count(1)))

    def _weights(self, steps: Iterator[mpq]) -> Iterator[Weights]:
        raise NotImplementedError

    def _balls(self, m: int, steps: list[Real], ell: Real) -> Balls:
        raise NotImplementedError

    def steps(self, n: int) -> list[Real]:
        """Steps 1 to n."""
        return [self._steps[index] for index in range(1, n + 1)]

    def balls(self, m: int, n: int | None, ell: Real) -> Balls | None:
        steps = [*self.steps(m), ONE] if n is None else self.steps(n)
        return None if m == n else self._balls(m, steps, ell)


class Averaged(_Stepped):
    """x_n = (1−α_n)·x_{n−1} + α_n·Tx_{n−1}."""

    def _weights(self, steps: Iterator[mpq]) -> Iterator[Weights]:
        yield (row := {0: mpq(1)})
        for n, step in enumerate(steps, 1):
            row = {i: (1 - step) * weight for i, weight in row.items() if step < 1} | {n: step}
            yield row

    def is_monotone(self, n: int) -> bool:
        self.steps(n)
        return True

    def balls(self, m: int, n: int | None, ell: Real) -> Balls | None:
        if m > 1 and self._steps[2].rational != 1:  # or else the exact table may be a mere chain
            size = varying_steps.memory(m, n or m, 0)
            require_memory(size, f"this scheme's transport up to x_{n or m}", _WAY_OUT)
        return super().balls(m, n, ell)

    def _balls(self, m: int, steps: list[Real], ell: Real) -> Balls:
        """The bound is near α_n·Π (β_k + α_k·ℓ), so its leading zeros are lost places too."""
        with precision(64):
            scale, lipschitz = steps[-1].ball(64), ell.ball(64)
            for step in steps[:m]:
                scale *= 1 - (alpha := step.ball(64)) + alpha * lipschitz
            zeros = -float(scale.abs_upper().log()) / 0.69
        n = len(steps)
        return Balls(
            partial(varying_steps.distance, m, steps, ell),
            varying_steps.lost_bits(n) + n.bit_length() + 8 + int(zeros),
            partial(varying_steps.seconds, m, steps),
            partial(varying_steps.memory, m, n),
        )


class Anchored(_Stepped):
    """x_n = (1−β_n)·x_0 + β_n·Tx_{n−1}."""

    def _weights(self, steps: Iterator[mpq]) -> Iterator[Weights]:
        yield {0: mpq(1)}
        for n, step in enumerate(steps, 1):
            yield {0: 1 - step, n: step} if step < 1 else {n: step}

    def is_monotone(self, n: int) -> bool:
        return not any(a is not b and a.exceeds(b) for a, b in pairwise(self.steps(n)))

    def _balls(self, m: int, steps: list[Real], ell: Real) -> Balls:
        n = len(steps)
        slow = any(step.rational is None for step in steps)
        each = elementary_seconds if slow else product_seconds
        return Balls(
            partial(halpern.distance, m, steps, ell),
            4 * n.bit_length() + 24,
            lambda bits: n * (1e-5 + 4 * each(bits)),
            lambda bits: slow * n * bits / 4,
        )


class Size:
    """What a table up to d_{m,n} will cost, going by the rows seen so far.

    `bits` is the length of its exact entries.
    """

    def __init__(self, m: int, n: int, ell_bits: int, whole: bool) -> None:
        self._m, self._n, self._whole = m, n, whole
        self.bits, self._common = float((m + 1) * ell_bits), mpz(1)
        self.anchored = self.monotone = True

    def admit(self, earlier: Weights, row: Weights) -> None:
        """Take in one more row."""
        self.anchored &= row.keys() <= {0, max(row)}
        self.monotone &= descends(earlier, row)
        common = reduce(lcm, (weight.denominator for weight in row.values()))
        self._common = common if self.anchored else lcm(self._common, common)
        self.bits += self._common.bit_length() * min(1, 2 * (self._m + 1) / self._n) / 2

    def _cells(self) -> float:
        m, n = self._m, self._n
        return (m + 1) * (n - m / 2) if self._whole or not self.anchored else m + 1

    def seconds(self, bits: float) -> float:
        m, n = self._m, self._n
        if self.anchored:
            each = 2e-5 + 40 * linear_seconds(bits) + self._whole * 8 * product_seconds(bits)
        else:
            each = n * (3e-6 + 3 * product_seconds(bits))
            if not self.monotone:
                each += (m + 1) * n * n * linear_seconds(bits) / 10
        return self._cells() * each

    def memory(self, bits: float) -> float:
        return self._cells() * (bits / 8 + 200)
