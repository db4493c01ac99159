"""The nested plan for a constant step, in a form that depends on k = n−m alone.

Once the common mass has stayed in place, the sources i = m−t and the sinks n−j tile [0, 1−β^k]:

    source t holds [(1−β^k)·β^(t+1), (1−β^k)·β^t]        sink j holds [1−β^j, 1−β^(j+1)]

and the nested (inside-out) plan ships their overlaps. All far sources go whole to the last sink,
and all near sinks are served by the first source, so both are running sums. For α ≥ 1/2 one
overlap is left between them; below 1/2, about 2·log(1/α)/α are.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

Bounds = Callable[[int], tuple[Any, Any]]
"""Given j, a lower and an upper bound on one·β^j. They are equal in exact arithmetic."""


class Overlaps(NamedTuple):
    """Sinks j ≥ `head` are served by source 0, and sources t ≥ `tail` ship to sink 0."""

    head: int
    tail: int
    between: list[tuple[int, int, Any]]  # (t, j, a lower bound on one²·mass)


def overlaps(k: int, depth: int, power: Bounds, one: Any) -> Overlaps:
    """The plan at distance k, as far as the first `depth` sources go.

    A comparison that the bounds leave open only moves a term from a running sum to `between`.
    """
    least, most = one - power(k)[1], one - power(k)[0]

    def source(t: int) -> tuple[Any, Any]:
        return most * power(t + 1)[1], least * power(t)[0]

    def sink(j: int) -> tuple[Any, Any]:
        return one * (one - power(j)[0]), one * (one - power(j + 1)[1])

    head = 1
    while head < k and sink(head - 1)[1] < source(0)[0]:
        head += 1
    tail = 1
    while tail < depth and source(tail - 1)[0] > sink(0)[1]:
        tail += 1
    between, t, j = [], 0, head - 1
    while t < tail and j >= 0:
        (source_low, source_high), (sink_low, sink_high) = source(t), sink(j)
        if (mass := min(source_high, sink_high) - max(source_low, sink_low)) > 0:
            between.append((t, j, mass))
        if source_low >= sink_low:
            t += 1
        else:
            j -= 1
    return Overlaps(head, tail, between)
