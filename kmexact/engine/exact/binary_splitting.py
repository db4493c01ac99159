"""Binary splitting: a far term of a linear recurrence with polynomial coefficients, exactly."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import reduce
from itertools import islice, pairwise
from typing import Any

from flint import fmpz, fmpz_mat, fmpz_poly
from gmpy2 import divexact, gcd, mpz

from kmexact.core.progress import track
from kmexact.core.threads import cores, shared

Rows = Sequence[Sequence[Any]]
Factor = tuple[Rows, Any]
"""A matrix, and the common denominator of its entries."""

Step = Callable[[Any], Factor]
"""Given k, as an integer or a polynomial: the matrix of step k."""

_BLOCK = 16  # steps multiplied once, as polynomials in k, and then only evaluated
_CHUNK = 256  # at most so many steps, whose common factor is then worth a gcd
_THREAD_BITS = 12_000  # a shorter product is over before another thread has woken
_LEVEL_BITS = 200_000  # of one entry over a whole level: less is not worth starting threads


def solve(step: Step, count: int, start: Sequence[int], weights: Sequence[int]) -> mpz:
    """weights·step(count−1)⋯step(0)·start, where the state is made of integers after every step."""
    if count < _CHUNK:
        ends = [(fmpz_mat(len(start), 1, start), fmpz(1)), (fmpz_mat([weights]), fmpz(1))]
        matrix, divisor = _product([ends[0], *_leaves(step, None, 0, count), ends[1]])
        return mpz(int(matrix[0, 0] / divisor))
    block = _block(step) if count >= 32 * _BLOCK else None
    pieces = 1 << (count // _CHUNK).bit_length()  # a power of two, so that the tree is balanced
    cuts = [count * i // pieces // _BLOCK * _BLOCK for i in range(pieces)] + [count]
    factors = [
        _chunk(_leaves(step, block, first, stop))
        for first, stop in track(pairwise(cuts), "Multiplying steps", total=pieces)
    ]
    factors[0] = _times(factors[0][0], [[x] for x in start]), factors[0][1]
    factors[-1] = _times([weights], factors[-1][0]), factors[-1][1]
    for _ in track(range(pieces.bit_length() - 1), "Joining the products"):
        factors = _level(factors)
    ((total,),), denominator = factors[0]
    return divexact(total, denominator)


def _level(factors: list[Factor]) -> list[Factor]:
    """Each factor times the one before it, in pairs. Every entry is a task for a thread."""
    bits = factors[-1][1].bit_length()
    threads = cores() if bits > _THREAD_BITS and bits * len(factors) > _LEVEL_BITS else 1
    pairs = list(zip(factors[1::2], factors[::2], strict=True))
    tasks: list[tuple[Sequence[Any], Sequence[Any]]] = []
    for (left, a), (right, b) in pairs:
        tasks += [(row, column) for row in left[::-1] for column in zip(*right, strict=True)]
        tasks.append(([a], [b]))
    found = iter(shared(_dot, tasks, threads))
    joined: list[Factor] = [
        ([list(islice(found, len(right[0]))) for _ in left][::-1], next(found))
        for (left, _), (right, _) in pairs
    ]
    if len(joined) > 2:  # the first is the state, which is far shorter once it is divided out
        state, divisor = joined[0]
        joined[0] = shared(lambda row: [divexact(row[0], divisor)], state, threads), mpz(1)
    return joined


def _dot(pair: Iterable[Sequence[Any]]) -> Any:
    """A row times a column. The matrices are triangular, so many terms are 0."""
    return sum(x * y for x, y in zip(*pair, strict=True) if x and y)


def _times(left: Rows, right: Rows) -> Rows:
    return [[_dot((row, column)) for column in zip(*right, strict=True)] for row in left]


def _block(step: Step) -> Step:
    """`_BLOCK` steps from k on, as one step."""
    rows, denominator = step(fmpz_poly([0, 1]))
    for offset in range(1, _BLOCK):
        left, divisor = step(fmpz_poly([offset, 1]))
        rows, denominator = _times(left, rows), denominator * divisor
    common = reduce(fmpz_poly.gcd, (entry for row in rows for entry in row if entry), denominator)
    rows, denominator = [[x and x / common for x in row] for row in rows], denominator / common
    return lambda k: ([[entry and entry(k) for entry in row] for row in rows], denominator(k))


def _leaves(step: Step, block: Step | None, first: int, stop: int) -> list[tuple[fmpz_mat, fmpz]]:
    leaves = []
    if block is not None:
        starts = range(first, stop - _BLOCK + 1, _BLOCK)
        leaves, first = [block(k) for k in starts], first + _BLOCK * len(starts)
    leaves += [step(k) for k in range(first, stop)]
    return [(fmpz_mat(rows), fmpz(divisor)) for rows, divisor in leaves]


def _chunk(leaves: list[tuple[fmpz_mat, fmpz]]) -> Factor:
    """Their product, without its common factor."""
    matrix, divisor = _product(leaves)
    rows, denominator = [[mpz(int(x)) for x in row] for row in matrix.tolist()], mpz(int(divisor))
    common = gcd(denominator, *(x for row in rows for x in row))
    return [[divexact(x, common) for x in row] for row in rows], divexact(denominator, common)


def _product(factors: list[tuple[fmpz_mat, fmpz]]) -> tuple[fmpz_mat, fmpz]:
    """The last of some short factors times … times the first, by a balanced tree."""
    if len(factors) == 1:
        return factors[0]
    half = len(factors) // 2
    (right, a), (left, b) = _product(factors[:half]), _product(factors[half:])
    return left * right, a * b
