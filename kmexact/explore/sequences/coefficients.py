"""The coefficients of ℓ^k·α^j in c, R, M, d and S, and in the gaps R − S and c − d."""

from __future__ import annotations

from collections import defaultdict
from functools import cache
from typing import Any

from flint import fmpq
from gmpy2 import mpq

from kmexact.core.arithmetic import to_mpq
from kmexact.core.errors import InputError, quoted
from kmexact.core.limits import product_seconds
from kmexact.core.numbers import Number, read_unit_rational
from kmexact.engine.exact.polynomials import ALPHA
from kmexact.explore.sequences.slices import Sheet, Slice, sliced
from kmexact.explore.sequences.table import Table
from kmexact.quantities.names import kernel_named
from kmexact.reading.terms import Term, simplest

_SHORT_RECURSION = (
    "c_(m,n) = (1-alpha)*(c_(m,n-1) + c_(m-1,n)) + (ell*alpha^2 - (1-alpha)^2)*c_(m-1,n-1) "
    "for 0 < m < n, with c_(n,n) = 0 and c_(0,n) = 1 - (1-alpha)^n."
)
_MOMENTS = (
    "Sum_{m>=0} M_m*t^m = (1 - (u+v)*t - sqrt(1 - 2*(u+v)*t + (u-v)^2*t^2))/(2*u*v*t^2), "
    "where u = (1-alpha)^2 and v = alpha^2*ell."
)
_RESIDUALS = "R_(m+1) = (1-alpha+alpha*ell)*R_m - alpha*(1-alpha)*ell*M_m, with R_0 = 1."
_FORMULAS = {"c": (_SHORT_RECURSION,), "R": (_RESIDUALS, _MOMENTS), "M": (_MOMENTS,)}


def coefficients(
    names: tuple[str, ...],
    given: dict[str, Number | None],
    summed: frozenset[str],
    basis: str,
) -> Table:
    """The coefficients of the quantity `names[0]`, less those of `names[1]` if there is one.

    Fixing ℓ sums over k with the weights ℓ^k, and fixing α does the same for j.
    """
    if basis not in ("monomial", "positive"):
        raise InputError(f"there is no basis {quoted(basis)}; choose monomial or positive")
    chosen = [kernel_named(name) for name in names]
    pairs, tight = len(chosen[0].index_names) == 2, names[-1] in "dS"
    alpha = None if given["alpha"] is None else chosen[-1].read_alpha(given["alpha"])
    ell = None if given["ell"] is None else read_unit_rational(given["ell"], "ell")
    if alpha is not None and ell is not None:
        raise InputError("with both alpha and ell fixed no coefficient is left; fix only one")
    if alpha is not None and alpha < (least := chosen[-1].polynomial_from):
        raise InputError(
            f"{names[-1]} is this polynomial only from alpha = {least}; give at least that"
        )
    for value, name, axis in ((alpha, "alpha", "j"), (ell, "ell", "k")):
        if value is not None and (given[axis] is not None or axis in summed):
            raise InputError(f"{axis} is the power of {name}, which is fixed; give only one")
        summed |= {axis} if value is not None else set()
    cut = Slice.read(given, summed, pairs=pairs)
    fixed = [x for x in (alpha, ell) if x is not None]
    positive = basis == "positive" and alpha is None

    def sheet(m: int, n: int) -> Sheet:
        indices = (m, n) if pairs else (m,)
        degree = chosen[-1].degree(indices)

        @cache
        def bodies() -> dict[int, list[tuple[int, Any]]]:
            found = defaultdict(list)
            for sign, kernel in zip((1, -1), chosen, strict=False):
                # In the positive basis, powers of α + β = 1 bring both to the same degree.
                weight = sign * (1 + ALPHA) ** (positive * (degree - kernel.degree(indices)))
                for k, shift, body in kernel.polynomial(indices, alpha, ell, basis).rows:
                    if cut.k in (None, k):
                        found[0 if "k" in summed else k].append((shift, body * weight))
            return found

        def entry(k: int, j: int) -> Term:
            parts = (
                body(1) if "j" in summed else body[j - shift] if j >= shift else fmpq()
                for shift, body in bodies()[k]
            )
            return simplest(to_mpq(sum(parts, fmpq())))

        def support(k: int) -> range:
            if "j" in summed or "k" in summed or tight:
                return js
            return range(2 * k + pairs, n + k + 1 if positive else js.stop)

        js = range(1) if "j" in summed else range(pairs, degree + 1)
        held, bits, products = chosen[-1].polynomial_size(indices, alpha, ell)
        seconds = 1e-4 + held * products * product_seconds(bits) / (1 if tight else 5)
        return Sheet(range(1 if "k" in summed else m + 1), js, support, entry, bits, seconds)

    meaning = _meaning(names, pairs, positive, alpha, ell, summed)
    conditions = [f"{name} = {x}" for name, x in (("alpha", alpha), ("ell", ell)) if x is not None]
    conditions += ["alpha >= 1/2"] if tight and alpha is None else []
    formulas = () if tight else _FORMULAS[names[0]]
    return sliced(sheet, cut, meaning, conditions, formulas, all(x.denominator == 1 for x in fixed))


def _meaning(
    names: tuple[str, ...],
    pairs: bool,
    positive: bool,
    alpha: mpq | None,
    ell: mpq | None,
    summed: frozenset[str],
) -> str:
    """`coefficient of ell^k*alpha^j in R_m`, and its like."""
    tight = names[-1] in "dS"
    powers = {"k": "ell^k"} if ell is None else {}
    if alpha is None:
        degree = "D" if tight else "m+n" if pairs else "2*m"
        powers["j"] = "alpha^j" + f"*(1-alpha)^({degree}-j)" * positive
    subject = " - ".join(f"{name}_{'(m,n)' if pairs else 'm'}" for name in names)
    text = f"coefficient of {'*'.join(powers.values())} in {subject}"
    text += f" (D is the degree of {names[-1]} in alpha)" * (positive and tight)
    added = " and ".join(axis for axis in powers if axis in summed)
    return f"sum over {added} of the {text}" if added else text
