"""Binary splitting: a far term of a linear recurrence with polynomial coefficients, exactly."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any

from flint import fmpz, fmpz_mat, fmpz_poly
from gmpy2 import divexact, mpz

from kmexact.core.progress import track

Rows = Sequence[Sequence[Any]]
Step = Callable[[Any], tuple[Rows, Any]]
"""Given k, as an integer or a polynomial: the matrix of step k, and its common denominator."""

_Factor = tuple[fmpz_mat, fmpz]

_BLOCK = 32  # steps multiplied once, as polynomials in k, and then only evaluated
_LONG_BITS = 3000
_CHUNK = 1024  # steps after which the common factor, about 1024!, is worth a gcd


def solve(step: Step, count: int, start: Sequence[int], weights: Sequence[int]) -> mpz:
    """weights·step(count−1)⋯step(0)·start, where the state is made of integers after every step."""
    block = _block(step) if count >= _CHUNK else None
    factors = [
        _chunk(step, block, first, min(first + _CHUNK, count))
        for first in track(range(0, count, _CHUNK), "Multiplying steps")
    ]
    row = fmpz_mat(1, len(weights), weights), fmpz(1)
    return _advance([*factors, row], fmpz_mat(len(start), 1, start))[0]


def _advance(factors: list[_Factor], start: fmpz_mat) -> list[mpz]:
    """The state after these factors. Divided out on the way, it stays shorter than they are."""
    half = len(factors) // 2
    if half:
        start = fmpz_mat([[int(x)] for x in _advance(factors[:half], start)])
    matrix, denominator = _product(factors[half:])
    divisor = mpz(int(denominator))
    return [divexact(mpz(int(x)), divisor) for x in (matrix * start).entries()]


def _product(factors: list[_Factor]) -> _Factor:
    """The last factor times … times the first, by a balanced tree."""
    if len(factors) == 1:
        return factors[0]
    half = len(factors) // 2
    (right, a), (left, b) = _product(factors[:half]), _product(factors[half:])
    if a.bit_length() < _LONG_BITS:
        return left * right, a * b
    return fmpz_mat(_times(left.tolist(), right.tolist())), a * b


def _times(left: Rows, right: Rows) -> list[list[Any]]:
    """A matrix product that skips zeros, which FLINT's own method for long entries does not."""
    columns = list(zip(*right, strict=True))
    return [
        [sum(x * y for x, y in zip(row, column, strict=True) if x and y) for column in columns]
        for row in left
    ]


def _block(step: Step) -> Step:
    """`_BLOCK` steps from k on, as one step."""
    rows, denominator = step(fmpz_poly([0, 1]))
    for offset in range(1, _BLOCK):
        left, divisor = step(fmpz_poly([offset, 1]))
        rows, denominator = _times(left, rows), denominator * divisor
    return lambda k: ([[entry and entry(k) for entry in row] for row in rows], denominator(k))


def _chunk(step: Step, block: Step | None, first: int, stop: int) -> _Factor:
    leaves = []
    if block is not None:
        starts = range(first, stop - _BLOCK + 1, _BLOCK)
        leaves, first = [block(k) for k in starts], first + _BLOCK * len(starts)
    leaves += [step(k) for k in range(first, stop)]
    matrix, denominator = _product([(fmpz_mat(rows), fmpz(divisor)) for rows, divisor in leaves])
    common = reduce(fmpz.gcd, matrix.entries(), denominator)
    return matrix / common, denominator / common
