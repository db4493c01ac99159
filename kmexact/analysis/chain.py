"""The visits of the paper's Markov chain, and its expected reward.

    c̃_{m,n} = c_{m,n} + Σ_k (P(H^k) + P(V^k))·ε_k/ℓ

H^k is a visit to column k, and V^k one to row k.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from itertools import zip_longest
from typing import TYPE_CHECKING, Any, NamedTuple

from flint import fmpq_mpoly_ctx
from gmpy2 import mpq

from kmexact.analysis.perturbations import Errors, fractions
from kmexact.core.display import Result, html_table
from kmexact.core.errors import InputError
from kmexact.core.limits import (
    linear_seconds,
    product_seconds,
    require_memory,
    require_work,
)
from kmexact.core.numbers import brief
from kmexact.core.real import height
from kmexact.engine.exact import double_recursion

if TYPE_CHECKING:
    from sympy import Expr

_SYMPY_TERM_SECONDS, _SYMPY_TERM_BYTES = 3e-4, 1000


class Start(NamedTuple):
    """A state m ≤ n. A parameter that is None stays a symbol."""

    m: int
    n: int
    alpha: mpq | None
    ell: mpq | None

    @property
    def is_numeric(self) -> bool:
        return self.alpha is not None and self.ell is not None


@dataclass(frozen=True, repr=False)
class Visits(Result):
    """`columns[i]` is P(H^i) for i < m, and `rows[j]` is P(V^j) for j < n.

    They are fractions if α and ℓ are given, and SymPy polynomials in the rest otherwise.
    """

    columns: tuple[mpq | Expr, ...]
    rows: tuple[mpq | Expr, ...]

    def _repr_html_(self) -> str:
        rows = zip_longest(range(len(self.rows)), self.columns, self.rows, fillvalue=0)
        return html_table(("k", "column", "row"), list(rows))


def visits(start: Start) -> Visits:
    """The chance of each column and row."""
    _require_size(start)
    found, _ = _run(start)
    convert = _converter(start, found.scale)
    return Visits(tuple(map(convert, found.columns)), tuple(map(convert, found.rows)))


def reward(start: Start, errors: Errors | None) -> mpq | Expr:
    """c̃_{m,n}, with a symbol for each error if none are given."""
    count = start.n if 0 < start.m < start.n else 0  # of the errors that it depends on
    _require_size(start)
    sizes = None
    if errors is not None:
        errors.require(count - 1)
        if (sizes := fractions(errors, count)) is None:
            raise InputError("an exact value assumes rational errors; give a whole power a")
    found, (top, bottom) = _run(start)
    convert = _converter(start, found.scale)
    pairs = zip_longest(found.rows[:count], found.columns[:count], fillvalue=0)
    win, weights = convert(found.win), [convert((v + h) * bottom // top) for v, h in pairs]
    if sizes is not None and start.is_numeric:
        return sum((weight * size for weight, size in zip(weights, sizes, strict=True)), win)

    from sympy import Add, Symbol

    from kmexact.core.symbols import rational

    if start.is_numeric:
        win, weights = rational(win), list(map(rational, weights))
    if sizes is None:
        return Add(win, *(weight * Symbol(f"epsilon_{k}") for k, weight in enumerate(weights)))
    return Add(win, *(w * rational(size) for w, size in zip(weights, sizes, strict=True)))


def _run(start: Start) -> tuple[double_recursion.Visits, tuple[Any, Any]]:
    """The visits, and ℓ as a numerator and a denominator."""
    ring = fmpq_mpoly_ctx.get(("alpha", "ell"), "lex")
    alpha, ell = (
        (symbol, 1)
        if x is None
        else (x.numerator if start.is_numeric else int(x.numerator), int(x.denominator))
        for x, symbol in zip((start.alpha, start.ell), ring.gens(), strict=True)
    )
    return double_recursion.visits(start.m, start.n, alpha, ell), ell


def _converter(start: Start, scale: int) -> Callable[[Any], Any]:
    if start.is_numeric:
        return lambda x: mpq(x, scale)

    from kmexact.analysis.symbolic import expression
    from kmexact.core.symbols import alpha, ell

    return lambda x: expression(x / scale, (alpha, ell))


def _require_size(start: Start) -> None:
    m, n, alpha, ell = start
    task = f"the chain from ({brief(m)}, {brief(n)})"
    way_out = "give smaller indices" + ("" if start.is_numeric else ", or fix alpha and ell")
    short = [1 if x is None else height(x) for x in (alpha, ell)]
    bits = (m + n) * short[0] + m * short[1]
    terms = (m + n + 1 if alpha is None else 1) * (m + 1 if ell is None else 1)
    require_memory(4 * (n + 1) * terms * (bits // 8 + _SYMPY_TERM_BYTES // 4), task, way_out)
    cell = 8 * terms * linear_seconds(bits) * (1 + max(short) / 64)
    results = 10 * product_seconds(bits) + (0 if start.is_numeric else _SYMPY_TERM_SECONDS)
    require_work((m + 1) * (n - m / 2) * cell + (m + n) * terms * results, task, way_out)
