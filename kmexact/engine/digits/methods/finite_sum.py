"""P(X > Y) by direct summation over a window that holds nearly all of both distributions.

The window is short where the variances are small: for small m, and for α near 0 or 1. Every term is
positive.
"""

from __future__ import annotations

from typing import Any, NamedTuple

from flint import fmpz

from kmexact.core.arithmetic import LOG2
from kmexact.core.backends import Backend, Ball
from kmexact.core.limits import product_seconds
from kmexact.engine.digits import recurrence
from kmexact.engine.digits.methods.chernoff_bound import reach, tail
from kmexact.engine.digits.splitting import Step
from kmexact.engine.point import Point

NAME = "finite sum"

_SHAPE = recurrence.Shape(size=2, operations=8, products=2)


class Binomial(NamedTuple):
    """The number of successes in `trials`."""

    trials: int
    mean: Ball
    variance: Ball


class Window(NamedTuple):
    """For X ~ Bin(·, α) and Y ~ Bin(·, αℓ/ℓ_α), whose odds are α/β and αℓ/β."""

    point: Point
    low: int
    steps: recurrence.Recurrence
    seconds: float

    def chance(self, X: Binomial, Y: Binomial, backend: Backend) -> Ball:
        """P(X > Y). What the window leaves out is at most the chance that X or Y misses it."""
        point, bits, window = self.point, self.steps.bits, self.steps.indices
        low, high, error = self.low, self.low + len(window) - 1, 0
        backend.set_precision(64 + max(X.trials, Y.trials).bit_length())
        for count in X, Y:
            if low > 0:
                error += tail(count.variance, count.mean - (low - 1), backend)
            if high < count.trials:
                error += tail(count.variance, high + 1 - count.mean, backend)
        constants = recurrence.constants(
            point, backend, bits + max(X.trials, Y.trials).bit_length()
        )
        alpha, beta, ell, _ = constants
        odds = alpha / beta
        first = (odds * odds * ell) ** low / ((1 + odds) ** X.trials * (1 + odds * ell) ** Y.trials)
        for count in X, Y:
            k = min(low, count.trials - low)
            first *= _falling(count.trials, k, bits, backend) / _falling(k, k, bits, backend)
        return self.steps.run(backend, constants, first, backend.number(0))[-1] + error


def _falling(n: int, k: int, bits: int, backend: Backend) -> Ball:
    """n(n−1)⋯(n−k+1), from exact products of about `bits` bits."""
    product, width = backend.number(1), max(bits // (n + 1).bit_length(), 32)
    for done in range(0, k, width):
        count = min(width, k - done)
        product *= backend.number(fmpz(n - done - count + 1).rising(count))
    return product


def plan(X: Binomial, Y: Binomial, point: Point, bits: int) -> Window:
    """For rough X and Y, and an absolute error of 2^−bits."""
    lows, highs = [], []
    for count in X, Y:
        middle = int(count.mean.mid().floor().fmpz())
        width = int(reach(count.variance, bits * LOG2)) + 1
        lows.append(max(middle - width, 0))
        highs.append(min(middle + width, count.trials))
    low, high, ups, downs = min(lows), max(highs), X.trials, Y.trials
    working, index_bits = bits + (high - low).bit_length() + 8, max(ups, downs).bit_length()

    def at(alpha: Any, beta: Any, ell: Any, _: Any, ups: Any, downs: Any, first: Any) -> Step:
        odds = alpha / beta
        both = odds * odds * ell

        def step(k: Any, tie: Any, lead: Any) -> tuple[Any, Any, Any]:
            """P(X = i = Y) and P(X = i > Y), at i = low + k."""
            left, next_k = ups - k, first + k
            tied = tie * both * (left * (downs - k)) / (next_k * next_k)
            return tied, (lead + tie) * odds * left / next_k, lead

        return step

    def step_bits(alpha: int, ell: int) -> float:
        return 2 * alpha + ell + 1.5 * index_bits

    integers = ups - low, downs - low, low + 1
    steps = recurrence.plan_at(
        point, at, _SHAPE, integers, range(high - low + 1), working, step_bits
    )
    factors = min(low, ups - low) + min(low, downs - low)
    products = 3 * factors * index_bits / working + 5 * min(index_bits, 100) + 150
    return Window(point, low, steps, steps.seconds + products * product_seconds(working))
