"""Trade a witness for one that is easier to read: smaller indices, and shorter parameters."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from math import isqrt

from flint import fmpq

from kmexact.core.errors import LimitError
from kmexact.core.work import WORK, budget
from kmexact.verify.witnesses.domain import Point
from kmexact.verify.witnesses.probing import Probe
from kmexact.verify.witnesses.trials import Outcome

_SIMPLEST = [fmpq(*x) for x in ((1, 2), (1, 1), (0, 1), (2, 1), (-1, 1), (3, 4), (1, 4), (9, 10))]
_SMALL, _LONG = 8, 10**5


def roundings(x: fmpq) -> list[fmpq]:
    """Numbers ever closer to x: its convergents, and its decimals rounded either way."""
    found: list[fmpq] = []
    rest, (p, q), (before_p, before_q) = x, (1, 0), (0, 1)
    while len(found) < 40:
        whole = int(rest.floor())
        p, q, before_p, before_q = whole * p + before_p, whole * q + before_q, p, q
        found.append(fmpq(p, q))
        if rest == whole:
            break
        rest = 1 / (rest - whole)
    for scale in (10**k for k in range(16)):
        found += [fmpq((x * scale).floor() + step, scale) for step in (0, 1)]
    return sorted(set(found), key=lambda y: (y.q, abs(y - x)))


def _length(x: fmpq) -> tuple[int, int]:
    return len(str(abs(x.p))) + len(str(x.q)), len(str(x).strip("0"))


def shrunk(probe: Probe, point: Point, outcome: Outcome) -> tuple[Point, Outcome]:
    """Every change is kept only if the statement certainly fails after it too."""
    domain = probe.domain

    def keep(change: Point) -> bool:
        nonlocal point, outcome
        if (found := probe.compare(point | change)) and found.holds is False:
            point, outcome = point | change, found
            return True
        return False

    def shorten(name: str) -> None:
        x = point[name]
        nearest = fmpq((x + fmpq(1, 2)).floor())
        powers = [fmpq(10) ** k for k in range(1, min(x.height_bits() // 3, 200) + 1)]
        options = [*_SIMPLEST, *roundings(x), *(y if x > 0 else -y for y in powers if y < abs(x))]
        options += [nearest + (1 if x > nearest else -1) / y for y in powers]
        shorter = (y for y in dict.fromkeys(options) if _length(y) < _length(x))
        any(keep({name: y}) for y in sorted(shorter, key=_length))

    def lower(name: str) -> None:
        offsets, low = domain.offsets(point), domain.corner[name]
        _least(
            offsets[name],
            point[name] - offsets[name],
            lambda x: keep(domain.at(offsets | {name: x})),
        )
        _least(point[name] - low, low, lambda x: keep({name: low + x}))

    with suppress(LimitError), budget(WORK // 10):
        for _ in range(3):
            before = point
            for name in (*domain.corner, *domain.sides):
                (lower if name in domain.corner else shorten)(name)
            if point == before:
                break
    return point, outcome


def _least(high: int, start: int, fails: Callable[[int], bool]) -> None:
    """Try the smallest steps from `start`, then bisect. A long index stops at a round number."""
    if any(map(fails, range(min(high, _SMALL)))):
        return
    low = _SMALL - 1
    while high - low > 1:
        middle = isqrt(low * high) if high > 4 * low else (low + high) // 2
        if middle >= _LONG:
            unit = 10 ** (len(str(middle)) - 2)
            rounded = ((start + middle) // unit * unit - start + up for up in (0, unit))
            if not (middle := next((x for x in rounded if low < x < high), 0)):
                return
        low, high = (low, middle) if fails(middle) else (middle, high)
