"""The recursion for d at a constant step, by running sums, over any ring.

It runs on the deficit e_m(k) = ℓ_α^m − d_{m,m+k}, which is 0 for m < 0 and decays in k:

    e_m(k) = β^k·ℓ_α^m + ℓβ^J·H_{m−1}(k−J) + (1−β^k)β^T·Z_{m−T}(k+T) + ℓ·Σ z_{t,j}·e_{m−1−t}(k−j+t)
    H_m(k) = β·H_m(k−1) + α·e_m(k)
    Z_m(k) = β·Z_{m−1}(k+1) + αℓ·e_{m−1}(k)

with J, T and z the head, tail and overlaps of `nested_plan`. No term is negative, so errors never
grow. A caller may scale row m by the m-th power of a constant, which then goes into the weights.
"""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any, NamedTuple

from kmexact.core.progress import track

LABEL = "Solving the transport problems"


class Stencil(NamedTuple):
    """The weights in e_m(k), times `unit`."""

    source: Any
    head: tuple[Any, int]  # (weight, k−J)
    tail: tuple[Any, int]  # (weight, T)
    between: list[tuple[Any, int, int]]  # (weight, t, k−j+t)
    unit: Any = 1


class Rule(NamedTuple):
    """The recursion in one arithmetic. The four weights of H and Z are times `unit`."""

    stencil: Callable[[int], Stencil]
    depth: int  # at least every stencil's T
    level: Callable[[int], Any]  # ℓ_α^m
    alpha: Any
    beta: Any
    carry: Any  # β, in Z
    feed: Any  # αℓ
    unit: Any = 1
    divide: Callable[[Any, Any], Any] = lambda total, unit: total


def deficits(m: int, n: int, rule: Rule) -> Iterator[Any]:
    """e_r(n−m) for r = 0, …, m < n. A row ends at its first zero, since e_r(k) falls with k."""
    stencil, divide, unit = cache(rule.stencil), rule.divide, rule.unit
    blank: list[dict[int, Any]] = [defaultdict(int)] * rule.depth
    rows, sums = deque(blank, rule.depth), deque(blank, rule.depth)
    for index in track(range(m + 1), LABEL):
        level, e, Z = rule.level(index), list(rows), list(sums)
        reach = min(n - index, max(len(e[0]), len(Z[0])))
        row, column = defaultdict[int, Any](int), defaultdict[int, Any](int)
        for k in range(1, reach + 1):
            if total := divide(rule.carry * Z[0][k + 1] + rule.feed * e[0][k], unit):
                column[k] = total
        H = [0]
        for k in range(1, n - index + 1):
            source, (head, near), (tail, far), between, scale = stencil(k)
            total = source * level + head * H[near] + tail * Z[far - 1][k + far]
            total = divide(sum([z * e[t][i] for z, t, i in between], total), scale)
            if not total:
                break
            row[k] = total
            H.append(divide(rule.beta * H[-1] + rule.alpha * e[0][k], unit))
        rows.appendleft(row)
        sums.appendleft(column)
        yield row.get(n - m, 0)


def deficit(m: int, n: int, rule: Rule) -> Any:
    """e_m(n−m), for m < n."""
    return deque(deficits(m, n, rule), 1)[0]


def degree(m: int, n: int) -> int:
    """The degree in α of d_{m,n} for α ≥ 1/2 and m < n; below 1/2, a bound on it.

    The coefficient of ℓ^s has degree (s+1)(n−s) + s, as docs/reference/tight.md shows.
    """
    s = min(m, n // 2)
    return (s + 1) * (n - s) + s
