"""Estimates of the operations that the formulas take, from their indices."""

import math

_BEYOND_ANY_WALK = 64


def grid(m: int, n: int) -> int:
    """Of a double sum or a table up to (m, n)."""
    return 4 * (m + 1) * (n + 1)


def all_jumps(m: int, n: int, *_: int) -> int:
    """To visit each transition of the chain P below (m, n)."""
    return (m + 1) ** 2 * (n + 1) * (n - m // 2 + 1) // 2


def transport(m: int, n: int, time: int = 0) -> int:
    """To visit each transition of the chain Q below (m, n), once for each step of time."""
    return grid(m, n) * (n + 1) // 2 * (min(time, m) + 1)


def words(a: int, k: int) -> int:
    """Of C(a, k), which goes by its length."""
    return 1 + min(a, k) * a.bit_length() // 4


def _choices(steps: int, turns: int) -> int:
    """C(steps, turns), or a number as far out of reach that is quick to find."""
    if not 0 <= turns <= steps:
        return 0
    return math.comb(steps, min(turns, steps - turns, _BEYOND_ANY_WALK))


def game_steps(m: int, n: int, *_: int) -> int:
    """About the total length of the H-winning paths from (m, n)."""
    return _choices(m + n, m + 1) * min(m + 2, n - m + 1) * (m + n) // (m + 2) + m + n


def lattice_steps(a: int, b: int, c: int, d: int, *_: int) -> int:
    """A bound on the total length of the simple paths from (a, b) to (c, d)."""
    length = max(c - a + d - b, 0)
    return _choices(length, c - a) * length
