"""Binary splitting of a step that is written as plain arithmetic, into stages of bounded length.

The step is run once on unit vectors with k left as a variable. That gives its matrix of polynomials
over one denominator. Products of such matrices are exact, so they need no error bound.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import reduce
from typing import Any

from flint import fmpq_poly, fmpz, fmpz_mat, fmpz_poly

Step = Callable[..., tuple[Any, ...]]
"""Given k and the state at k: the state at k+1, and last the k-th term. It is linear in the state,
and uses only + − × ÷."""

_Rows = list[list[Any]]

_BLOCK_BITS = 3000  # up to here steps are multiplied as polynomials in k, and then only evaluated
_SHORT_BITS = 2500  # up to here FLINT's matrix product beats one that skips zeros


class _Quotient:
    """A rational function of k."""

    __slots__ = ("bottom", "top")

    def __init__(self, top: fmpq_poly, bottom: fmpq_poly) -> None:
        self.top, self.bottom = top, bottom

    def __add__(self, other: Any) -> _Quotient:
        if not isinstance(other, _Quotient):
            return _Quotient(self.top + self.bottom * other, self.bottom)
        return _Quotient(
            self.top * other.bottom + other.top * self.bottom, self.bottom * other.bottom
        )

    def __sub__(self, other: Any) -> _Quotient:
        return self.__add__(other * -1)

    def __mul__(self, other: Any) -> _Quotient:
        if not isinstance(other, _Quotient):
            return _Quotient(self.top * other, self.bottom)
        return _Quotient(self.top * other.top, self.bottom * other.bottom)

    def __truediv__(self, other: Any) -> _Quotient:
        return _Quotient(self.top, self.bottom * other)


def stages(step: Step, size: int, indices: range, bits: Callable[[], int]) -> Iterator[_Rows]:
    """Integer matrices that take (the state, the total) over `indices`, one after another.

    The last entry of each is its denominator. `bits` says how long the next one should be.
    """
    blocks = [_matrix(step, size)]  # of 1, 2, 4, … steps
    while _pays_to_double(blocks[-1], 1 << len(blocks) - 1, indices, bits()):
        shift = fmpz_poly([1 << len(blocks) - 1, 1])
        later = [[entry(shift) for entry in row] for row in blocks[-1]]
        blocks.append(_primitive(_times(later, blocks[-1])))
    k, rises = indices.start, blocks[0][-1][-1].degree() > 1
    while k < indices.stop:
        level = min(len(blocks), (indices.stop - k).bit_length()) - 1
        width, entries = 1 << level, [entry for row in blocks[level] for entry in row]
        length = _length(blocks[level], range(k, k + width))
        count = max(1, bits() // length)
        starts = range(k, min(k + count * width, indices.stop - width + 1), width)
        leaves = [fmpz_mat(size + 1, size + 1, [entry(i) for entry in entries]) for i in starts]
        yield _product(leaves, cancels=len(starts) * length > 4 * _SHORT_BITS and rises).tolist()
        k = starts[-1] + width


def _pays_to_double(block: _Rows, width: int, indices: range, bits: int) -> bool:
    """Whether a product of polynomials costs less than it saves.

    It halves the leaves, and what cancels in it shortens every product up to `bits` bits.
    """
    length = _length(block, indices)
    volume = len(block) * len(block[-1][-1]) * length
    return length < _BLOCK_BITS / 2 and width * max(volume, 1000) < bits / 55 * len(indices)


def _matrix(step: Step, size: int) -> _Rows:
    one, k = fmpq_poly([1]), fmpq_poly([0, 1])
    units = [[_Quotient(one * int(i == j), one) for i in range(size)] for j in range(size)]
    columns = [step(k, *unit) for unit in units]
    common = one
    for entry in (entry for column in columns for entry in column):
        bottom = entry.bottom // entry.bottom.gcd(entry.top)
        common *= bottom // bottom.gcd(common)
    rows = [
        [x.top * common // x.bottom for x in row] + [one * 0] for row in zip(*columns, strict=True)
    ]
    rows[-1][-1] = common
    scale = reduce(fmpz.lcm, (entry.denom() for row in rows for entry in row))
    return _primitive([[(entry * scale).numer() for entry in row] for row in rows])


def _primitive(rows: _Rows) -> _Rows:
    common = reduce(fmpz_poly.gcd, (entry for row in rows for entry in row if entry))
    return [[entry // common for entry in row] for row in rows]


def _length(rows: _Rows, indices: range) -> int:
    """About the bits that the matrix adds to a product, at the end of `indices`."""
    return max(int(rows[i][i](indices.stop).bit_length()) for i in (0, -1)) + 8


def _product(factors: list[fmpz_mat], *, cancels: bool) -> fmpz_mat:
    """The last factor times … times the first, by a balanced tree.

    A run of steps has factorials in common. They are cancelled once, while the gcd is still cheap.
    """
    if len(factors) == 1:
        return factors[0]
    half, last = len(factors) // 2, factors[0].nrows() - 1
    if cancels and len(factors) * factors[half][last, last].bit_length() < 2 * _SHORT_BITS:
        entries = fmpz_poly(_product(factors, cancels=False).entries())
        return fmpz_mat(last + 1, last + 1, (entries / entries.content()).coeffs())
    right, left = (_product(part, cancels=cancels) for part in (factors[:half], factors[half:]))
    if left[last, last].bit_length() < _SHORT_BITS:
        return left * right
    return fmpz_mat(_times(left.tolist(), right.tolist()))


def _times(left: _Rows, right: _Rows) -> _Rows:
    zero, columns = left[0][0] * 0, list(zip(*right, strict=True))
    return [
        [sum((x * y for x, y in zip(row, each, strict=True) if x and y), zero) for each in columns]
        for row in left
    ]
