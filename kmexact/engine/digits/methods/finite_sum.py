"""P(X > Y) by direct summation over a window that holds nearly all of both distributions.

The window is short where the variances are small: for small m, and for α near 0 or 1. Dividing by
the window's own mass spares the binomial coefficients, and every term is positive.
"""

from __future__ import annotations

from kmexact.core.arithmetic import LOG2
from kmexact.core.backends import Backend, Ball
from kmexact.core.progress import track
from kmexact.engine.digits.methods.chernoff_bound import reach, tail
from kmexact.engine.digits.walks import Plan, Walk
from kmexact.engine.point import Point


def plan(walks: list[Walk], point: Point, bits: int) -> Plan:
    """A window for each walk."""
    windows = [_window(walk, bits * LOG2) for walk in walks]
    length = sum(high - low + 1 for low, high in windows)
    working = bits + length.bit_length() + 8

    def chances(walks: list[Walk], backend: Backend) -> list[Ball]:
        pairs = list(zip(walks, windows, strict=True))
        errors = [_outside(walk, *window, backend) for walk, window in pairs]
        backend.set_precision(working)
        inside = [_inside(walk, *window, backend) for walk, window in pairs]
        return [x + error for x, error in zip(inside, errors, strict=True)]

    return Plan("finite sum", 16 * length * point.scaling_seconds(working), working, chances)


def _window(walk: Walk, nats: float) -> tuple[int, int]:
    lows, highs = [], []
    for count in walk.X, walk.Y:
        middle = int((count.trials * count.chance).mid().floor().fmpz())
        width = int(reach(count.trials * count.spread, nats)) + 1
        lows.append(max(middle - width, 0))
        highs.append(min(middle + width, count.trials))
    return min(lows), max(highs)


def _outside(walk: Walk, low: int, high: int, backend: Backend) -> Ball:
    """± the chance that X or Y misses the window, which is all that conditioning can change."""
    error = backend.number(0)
    for count in walk.X, walk.Y:
        mean, variance = count.trials * count.chance, count.trials * count.spread
        if low > 0:
            error += tail(variance, mean - (low - 1), backend)
        if high < count.trials:
            error += tail(variance, high + 1 - mean, backend)
    return error


def _inside(walk: Walk, low: int, high: int, backend: Backend) -> Ball:
    """P(X > Y), given that both lie in the window."""
    X, Y = walk.X, walk.Y
    # Up to constant factors: P(X = k), P(Y = k), P(X = k = Y) and P(X = k > Y), and three sums.
    x = y = tie = x_total = y_total = backend.number(1)
    lead = lead_total = backend.number(0)
    for k in track(range(low, high), "Summing"):
        x_up, x_down = X.success * (X.trials - k), X.failure * (k + 1)
        y_up, y_down = Y.success * (Y.trials - k), Y.failure * (k + 1)
        x, y = x * x_up / x_down, y * y_up / y_down
        lead, tie = (lead + tie) * x_up / x_down, tie * (x_up * y_up) / (x_down * y_down)
        x_total, y_total, lead_total = x_total + x, y_total + y, lead_total + lead
    return lead_total / (x_total * y_total)
