"""P(X > Y) by direct summation over a window that holds nearly all of both distributions.

The window is short where the variances are small: for small m, and for α near 0 or 1. Dividing by
the window's own mass spares the binomial coefficients, and every term is positive.
"""

from __future__ import annotations

from typing import Any, NamedTuple

from kmexact.core.arithmetic import LOG2
from kmexact.core.backends import Backend, Ball
from kmexact.engine.digits import recurrence, series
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
        """P(X > Y). Conditioning on the window changes it by at most the chance of missing that."""
        point, bits, window = self.point, self.steps.bits, self.steps.indices
        low, high, error = self.low, self.low + len(window) - 1, 0
        backend.set_precision(64 + max(X.trials, Y.trials).bit_length())
        for count in X, Y:
            if low > 0:
                error += tail(count.variance, count.mean - (low - 1), backend)
            if high < count.trials:
                error += tail(count.variance, high + 1 - count.mean, backend)
        index_bits = 0 if low else max(X.trials, Y.trials).bit_length()
        constants = alpha, beta, ell, _ = recurrence.constants(point, backend, bits + index_bits)
        odds, log_odds = alpha / beta, point.log_alpha - point.log_beta
        if low:
            exact = _exact_odds(point, bits)
            up = series.Argument(odds, log_odds, exact[0])
            down = series.Argument(odds * ell, log_odds + point.log_ell, exact[1])
            mass = self._mass(X, up, backend) * self._mass(Y, down, backend)
        else:
            mass = (1 + odds) ** X.trials * (1 + odds * ell) ** Y.trials
        inside = self.steps.run(backend, constants, backend.number(1), backend.number(0))[-1]
        return inside / mass + error

    def _mass(self, count: Binomial, odds: series.Argument, backend: Backend) -> Ball:
        """The chance of the window, over that of its first place."""
        left = count.trials - self.low
        return series.hypergeometric(
            backend,
            self.steps.bits,
            lambda k, left, first: (left - k, first + k),
            (left, self.low + 1),
            odds,
            most=min(len(self.steps.indices), left + 1),
        )


def _exact_odds(point: Point, bits: int) -> tuple[Any, Any]:
    if bits < recurrence.SHORT_BITS or point.alpha.rational is None:
        return None, None
    odds, ell = point.alpha.rational / point.beta.rational, point.ell.rational
    return odds, ell and odds * ell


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
            """Up to a constant factor: P(X = i = Y) and P(X = i > Y), at i = low + k."""
            left, next_k = ups - k, first + k
            tied = tie * both * (left * (downs - k)) / (next_k * next_k)
            return tied, (lead + tie) * odds * left / next_k, lead

        return step

    def step_bits(alpha: int, ell: int) -> float:
        return 2 * alpha + ell + 2 * max(high, ups).bit_length()

    integers = ups - low, downs - low, low + 1
    steps = recurrence.plan_at(
        point, at, _SHAPE, integers, range(high - low + 1), working, step_bits
    )
    masses = sum(
        series.seconds(min(high - low + 1, 2**62), working, index_bits, x)
        for x in _exact_odds(point, working)
        if low
    )
    return Window(point, low, steps, steps.seconds + masses + 3e-5)
