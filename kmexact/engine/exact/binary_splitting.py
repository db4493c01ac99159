"""Binary splitting: a hypergeometric sum, or one nested in another, exactly.

A run of terms keeps the polynomial part of its ratios apart from the powers. That part is short, so
two runs cancel its common factor before they are joined, and no sum is divided until the end.
docs/math/algorithms.md has the formulas.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate, islice, pairwise, repeat
from math import comb
from operator import call

from gmpy2 import divexact, gcd, mpz, unpack

from kmexact.core.progress import track
from kmexact.core.threads import cores, shared

Ratio = Callable[[int], tuple[int, int, int]]
"""Given k, three polynomials P, Q, W in it, for t_0 = 1, t_{k+1} = t_k·P/Q and the term t_k·W/Q.
Over the sum's range none is negative, and Q is not 0."""

Run = Sequence[mpz]
"""Over some terms: P, Q, and T = Q·(their sum). A nested sum has V = Qb·(the double sum) first, and
last a, b and S, which are P, Q and T of its inner series. So their degrees in k fall."""

_BLOCK = 16  # terms in the longest run that is not worth a gcd
_THREAD_BITS = 250_000  # shorter products are over before a thread has started
_ZERO, _ONE = mpz(0), mpz(1)


def single_sum(ratio: Ratio, degree: int, count: int, x: int, y: int) -> mpz:
    """Σ_{k<count} (term k)·x^k·y^(count−1−k), which must be an integer.

    `degree` bounds that of the polynomials.

    >>> single_sum(lambda k: (9 - k, k + 1, k + 1), 1, 10, 7, 3) == (7 + 3) ** 9
    True
    """

    def block(start: int, stop: int) -> Run:
        P, Q, T, lead = _ONE, _ONE, _ZERO, _ONE
        for p, q, W in map(ratio, range(start, stop)):
            T = T * (q * y) + lead * W
            P, Q, lead = P * p, Q * q, lead * (p * x)
        return P, Q, T

    _, Q, T = _Tree(block, degree, count, (0, x, y)).whole()
    return divexact(T, Q)


def nested_sum(
    outer: Ratio, inner: Ratio, degree: int, count: int, bases: Sequence[int], *, strict: bool
) -> mpz:
    """Σ_{i≤k<count} (inner term i)·(outer term k)·x^i·y^(k−i)·z^(count−1−k), an integer too.

    `bases` is x, y, z. `degree` bounds that of an inner polynomial times an outer one. A `strict`
    sum has no terms i = k.
    """
    x, y, z = bases

    def block(start: int, stop: int) -> Run:
        P = Q = a = b = lead = inner_lead = _ONE
        T = S = V = _ZERO
        for k in range(start, stop):
            (p, q, W), (up, down, w) = outer(k), inner(k)
            before = S * down
            after = before + inner_lead * w
            T, S = T * (q * z) + lead * W, after * y
            V = V * (q * z * down) + P * W * (before if strict else after)
            P, Q, a, b = P * p, Q * q, a * up, b * down
            lead, inner_lead = lead * (p * y), inner_lead * (up * x)
        return V, P, Q, T, a, b, S

    V, _, Q, _, _, b, _ = _Tree(block, degree, count, bases).whole()
    return divexact(V, Q * b)


class _Tree:
    """The runs of one sum. `block` makes a short one, from its first k and the k after its last."""

    def __init__(
        self, block: Callable[[int, int], Run], degree: int, count: int, bases: Sequence[int]
    ) -> None:
        self._block, self._degree, self._count, self._bases = block, degree, count, bases
        self._powers: dict[int, Sequence[mpz]] = {}  # a balanced tree has few lengths of run

    def whole(self) -> Run:
        if self._count <= 4 * _BLOCK:
            return self._block(0, self._count)
        blocks = iter(track(self._blocks(), "Summing", total=-(-self._count // _BLOCK)))

        def run(start: int, stop: int) -> Run:
            if stop - start <= _BLOCK:
                return next(blocks)
            middle = start + (stop - start + _BLOCK) // (2 * _BLOCK) * _BLOCK
            return self._join(run(start, middle), run(middle, stop), start, middle, stop)

        whole = run(0, self._count)
        next(blocks, None)  # ends the report of progress
        return whole

    def _blocks(self) -> Iterator[Run]:
        """A full block is polynomial in its first k, so the first few give the rest."""
        full, samples = self._count // _BLOCK, self._degree * _BLOCK + 1
        starts = range(0, self._count, _BLOCK)
        if full > 2 * samples:
            yield from _continued([self._block(k, k + _BLOCK) for k in starts[:samples]], full)
            starts = starts[full:]
        yield from (self._block(k, min(k + _BLOCK, self._count)) for k in starts)

    def _power(self, count: int) -> Sequence[mpz]:
        if count not in self._powers:
            self._powers[count] = [mpz(x) ** count for x in self._bases]
        return self._powers[count]

    def _join(self, left: Run, right: Run, start: int, middle: int, stop: int) -> Run:
        (x, y, _), (_, y2, z2) = self._power(middle - start), self._power(stop - middle)
        if len(left) == 3:
            (P, Q, T), (P2, Q2, T2) = left, right
            P, Q2 = _coprime(P, Q2)
            near, far = _each(T, lambda: T * (Q2 * z2), lambda: P * y * T2)
            return P * P2, Q * Q2, near + far
        (V, P, Q, T, a, b, S), (V2, P2, Q2, T2, a2, b2, S2) = left, right
        (P, Q2), (a, b2) = _coprime(P, Q2), _coprime(a, b2)
        earlier, later, inner = a * x, Q2 * z2, S * b2
        far, outer_sum, inner_sum, near = _each(
            V,
            lambda: P * (earlier * V2 + inner * T2),
            lambda: start and T * later + P * y * T2,  # T serves only the runs to its left,
            lambda: stop < self._count and inner * y2 + earlier * S2,  # and S those to its right
            lambda: V * (later * b2),
        )
        return near + far, P * P2, Q * Q2, outer_sum, a * a2, b * b2, inner_sum


def _coprime(x: mpz, y: mpz) -> tuple[mpz, mpz]:
    common = gcd(x, y)
    return divexact(x, common), divexact(y, common)


def _each(typical: mpz, *products: Callable[[], mpz]) -> list[mpz]:
    """On all cores, where their factors are long."""
    return shared(call, products, cores() if typical.bit_length() > _THREAD_BITS else 1)


def _continued(first: list[Run], count: int) -> Iterator[Run]:
    """`count` values of the polynomials that start so, by finite differences.

    They are packed side by side in one integer, so that each order costs one addition. That
    is shorter at the high orders if the high degrees come first.
    """
    tables = [_differences(column) for column in zip(*first, strict=True)]
    bound = max(sum(abs(x) * comb(count, r) for r, x in enumerate(table)) for table in tables)
    width = bound.bit_length()
    *lower, constant = (
        sum(x << width * i for i, x in enumerate(order)) for order in zip(*tables, strict=True)
    )
    values: Iterator[mpz] = repeat(constant)
    mark = mpz(1) << width * len(tables)  # so that a last entry of 0 is unpacked too
    for difference in reversed([lower[0] + mark, *lower[1:]]):
        values = accumulate(values, initial=difference)
    return (unpack(packed, width)[:-1] for packed in islice(values, count))


def _differences(values: Sequence[mpz]) -> list[mpz]:
    """The forward differences of each order at the first value."""
    table = []
    while values:
        table.append(values[0])
        values = [y - x for x, y in pairwise(values)]
    return table
