"""Turn a recurrence guessed from scaled values of R or M into a claim that the prover reads."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import islice, pairwise

from flint import fmpq_poly
from gmpy2 import mpq, mpz

from kmexact.core.arithmetic import to_fmpq
from kmexact.core.errors import InputError
from kmexact.core.numbers import Number, read_unit_rational
from kmexact.engine.exact import rationals
from kmexact.explore.sequences import expressions
from kmexact.reading.terms import Term

_LATEST_START = 1000


def claim(
    coefficients: Sequence[Sequence[mpz]],
    terms: Sequence[Term],
    offset: int,
    alpha: Number,
    ell: Number,
) -> str:
    """With a(offset+m) = C·Q^m·R(s+m): Σ_i p_i(offset+m)·Q^i·R(s+m+i) == 0 for m ≥ 0."""
    if not coefficients:
        raise InputError("no recurrence was found, so there is nothing to prove; give more terms")
    point = read_unit_rational(alpha, "alpha", zero=True), read_unit_rational(ell, "ell")
    name, start, factor = _identified(terms, offset, *point)
    moved = fmpq_poly([offset, 1])
    steps = [
        fmpq_poly([int(c) for c in p])(moved) * to_fmpq(factor) ** i
        for i, p in enumerate(coefficients)
    ]
    whole = expressions.primitive([fmpq_poly()] * start + steps)
    return f"{expressions.recurrence(whole, name, 'm')} == 0"


def _identified(terms: Sequence[Term], offset: int, alpha: mpq, ell: mpq) -> tuple[str, int, mpq]:
    """(R or M, s, Q). The terms start at their own offset, or near 0 if they were numbered anew."""
    starts = [*[offset] * (0 <= offset <= _LATEST_START), *range(10)]
    for which, name in enumerate("RM"):
        values = list(islice(rationals.terms(alpha, ell, which), max(starts) + len(terms)))
        for start in starts:
            ratios = [x / y for x, y in zip(terms, values[start:], strict=False)]
            if all(ratios) and len({b / a for a, b in pairwise(ratios)}) == 1:
                return name, start, ratios[1] / ratios[0]
    raise InputError(
        f"the terms are not scaled values of R or M at alpha = {alpha}, ell = {ell}; "
        "give the alpha and ell that they were made with"
    )
