"""c_{m,n} for small n − m, from R and M."""

from __future__ import annotations

from collections.abc import Callable

from kmexact.core.arithmetic import LOG2
from kmexact.core.backends import Backend, Ball
from kmexact.core.progress import track
from kmexact.engine.method import Method
from kmexact.engine.point import Point

Choose = Callable[[int, Point, int], Method]


def distance(m: int, n: int, point: Point, bits: int, residual: Choose, moment: Choose) -> Method:
    """For small n − m: the short recursion, run outward from the diagonal c_{j,j+1} = αR_j."""
    width = n - m
    working = bits + int(width * (4 - point.log_beta / LOG2))
    starts = residual(m, point, working), moment(m, point, working), moment(m + 1, point, working)

    def run(backend: Backend) -> Ball:
        R, M, next_M = (start.run(backend) for start in starts)
        a, b, A, l, _, L = point.scaled(backend, working)  # noqa: E741
        unit, up, down = A * A * L, a * a * l, b * b * L
        row = []
        for j in range(m, n):
            row.append(R * a / A)
            R = (R * (A * (b * L + a * l)) - M * (a * b * l)) / unit
            rise = next_M * ((2 * j + 5) * (up + down) * unit)
            M, next_M = (
                next_M,
                (rise - M * ((j + 1) * (up - down) * (up - down))) / ((j + 4) * unit * unit),
            )
        inner, mixed, divisor = [0] * (width + 1), up - down, A * L * b
        for _ in track(range(width - 1), "Crossing the diagonals"):
            row, inner = (
                [
                    (row[i + 1] * unit - row[i] * mixed) / divisor - inner[i + 1]
                    for i in range(len(row) - 1)
                ],
                row,
            )
        return row[0]

    scalings = 3 * width * width + 25 * width
    seconds = sum(start.seconds for start in starts) + scalings * point.scaling_seconds(working)
    return Method("short recursion", seconds, run)
