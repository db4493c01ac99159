"""Solve a recurrence of order 1: a hypergeometric term."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product

from flint import fmpq, fmpz_poly

from kmexact.core.arithmetic import to_fmpq
from kmexact.explore.sequences import expressions
from kmexact.reading.terms import Term

_LONGEST_CANCELLATION = 20


def closed_form(
    coefficients: Sequence[fmpz_poly], terms: Sequence[Term], offset: int
) -> tuple[str, int] | None:
    """(text of a(n), the n from which it holds), where p_0(n)·a(n) + p_1(n)·a(n+1) = 0.

    The ratio −p_0/p_1 is factored. Two factors a shift apart telescope to a rational function, a
    linear one gives a rising factorial rf, and any other stays as a product.

    >>> closed_form([fmpz_poly([-6, -4]), fmpz_poly([2, 1])], [1, 3, 10], 0)
    ('4^n*rf(3/2, n)/rf(2, n)', 0)
    """
    above, below = -coefficients[0], coefficients[1]
    start = max([offset, *(int(root) + 1 for root, _ in below.roots())])
    if not above or start >= offset + len(terms):
        return None
    common = above.gcd(below)
    tops, bottoms = _factors(above // common), _factors(below // common)
    numerator, denominator = _telescoped(tops, bottoms, start)
    base = fmpq(above.leading_coefficient(), below.leading_coefficient())
    constant = to_fmpq(terms[start - offset]) * denominator(start) / numerator(start)
    while not (tops or bottoms) and start > offset and denominator(start - 1):
        earlier = constant / base * numerator(start - 1) / denominator(start - 1)
        if earlier != to_fmpq(terms[start - 1 - offset]):
            break
        start, constant = start - 1, constant / base

    steps = expressions.shifted("n", -start)
    power = f"{base if base > 0 and base.q == 1 else f'({base})'}^{f'({steps})' if start else 'n'}"
    upper = [str(abs(constant.p))] * (abs(constant.p) != 1) + [power] * (base != 1)
    lower = [str(constant.q)] * (constant.q != 1)
    for texts, rational, rest in ((upper, numerator, tops), (lower, denominator, bottoms)):
        texts += _collected([expressions.factor(f, "n") for f in _factors(rational)])
        texts += _collected([_running_product(f, start, steps) for f in rest])
    text = "-" * (constant < 0) + ("*".join(upper) or "1")
    if lower:
        text += f"/{lower[0]}" if len(lower) == 1 else f"/({'*'.join(lower)})"
    return text, start


def _factors(p: fmpz_poly) -> list[fmpz_poly]:
    """The irreducible factors, each as often as it divides."""
    return [f for f, times in p.factor()[1] for _ in range(times)]


def _telescoped(
    tops: list[fmpz_poly], bottoms: list[fmpz_poly], start: int
) -> tuple[fmpz_poly, fmpz_poly]:
    """Take out each f(n)/g(n) with f(n) = g(n+h); return the rational function that they make."""
    numerator = denominator = fmpz_poly([1])
    for h, sign in product(range(1, _LONGEST_CANCELLATION + 1), (1, -1)):
        for g in list(bottoms):
            f = g(fmpz_poly([sign * h, 1]))
            if f in tops and all(root < start for root, _ in f.roots()):
                tops.remove(f)
                bottoms.remove(g)
                for i in range(h):
                    if sign > 0:
                        numerator *= g(fmpz_poly([i, 1]))
                    else:
                        denominator *= f(fmpz_poly([i, 1]))
    return numerator, denominator


def _running_product(f: fmpz_poly, start: int, steps: str) -> str:
    """Π_{start ≤ k < n} f(k), with f made monic."""
    lead = f.leading_coefficient()
    if f.degree() == 1:
        first = start + fmpq(f[0], lead)
        return f"factorial({steps})" if first == 1 else f"rf({first}, {steps})"
    body = expressions.factor(f, "k") + f"/{lead}" * (lead != 1)
    return f"Product({body}, (k, {start}, n-1))"


def _collected(texts: list[str]) -> list[str]:
    return [expressions.power(text, texts.count(text)) for text in dict.fromkeys(texts)]
