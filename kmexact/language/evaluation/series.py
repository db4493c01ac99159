"""Gauss's ₂F₁ and Appell's F₁.

    F₁(a; b₁, b₂; c; u, v) = Σ (a)_(k+l) (b₁)_k (b₂)_l u^k v^l / ((c)_(k+l) k! l!)

and ₂F₁(a, b; c; z) = F₁(a; b, 0; c; z, 0). A variable in which the series does not terminate must
be below 1 if it is real. At −1 and below, the value is that of the analytic continuation.
"""

from __future__ import annotations

from flint import acb, acb_poly, arb, ctx, fmpq

from kmexact.core.progress import track
from kmexact.core.work import spend
from kmexact.language.definitions import Pole
from kmexact.language.evaluation.quadrature import euler_integral
from kmexact.language.evaluation.values import (
    Undefined,
    Unreached,
    Value,
    ball,
    inverse,
    multiply,
    power,
    whole,
)


def last_term(*uppers: Value) -> int | None:
    """The last index of a series with these upper parameters, if it terminates."""
    return min((-n for n in map(whole, uppers) if n is not None and n <= 0), default=None)


def _terms(
    uppers: tuple[Value, ...], lowers: tuple[Value, ...], z: Value, last: int
) -> list[Value]:
    """Π (upper)_k / Π (lower)_k · z^k for 0 ≤ k ≤ last."""
    spend(100 * last * len((*uppers, *lowers)))
    terms: list[Value] = [1]
    for k in range(last):
        step = z
        for upper in uppers:
            step *= upper + k
        for lower in lowers:
            step *= inverse(lower + k)
        terms.append(multiply(terms[-1], step))
    return terms


def _require_value(last: int | None, c: Value, *arguments: Value) -> None:
    """`arguments` are those in which the series does not terminate."""
    if (pole := last_term(c)) is not None and (last is None or pole < last):
        raise Undefined("the lower parameter of a series is 0 or a negative integer")
    for z in map(ball, arguments):
        if z.imag.contains(0) and z.real > 1:
            raise Pole("a series is taken outside its disc")


def gauss(a: Value, b: Value, c: Value, z: Value) -> Value:
    if (last := last_term(a, b)) is not None:
        _require_value(last, c)
        return sum(_terms((a, b), (c, 1), z, last))
    _require_value(None, c, z)
    largest = sum(abs(ball(x)) for x in (a, b, c))
    if not largest < 10**6:
        raise Unreached
    spend((5000 + 200 * int(float(largest))) * (1 + ctx.prec**2 // 256**2))
    return ball(z).hypgeom_2f1(ball(a), ball(b), ball(c))


def appell(a: Value, b1: Value, b2: Value, c: Value, u: Value, v: Value) -> Value:
    if (last := last_term(a)) is not None:
        _require_value(last, c)
        spend(30 * last * last)
        left, right = _terms((b1,), (1,), u, last), _terms((b2,), (1,), v, last)
        ratios = track(list(enumerate(_terms((a,), (c,), 1, last))), "Summing")
        return sum(x * sum(left[k] * right[n - k] for k in range(n + 1)) for n, x in ratios)
    if last_term(b1) is None:
        b1, b2, u, v = b2, b1, v, u
    if (last := last_term(b1)) is None:
        _require_value(None, c, u, v)
        return _in_the_bidisc(*map(ball, (a, b1, b2, c, u, v)))
    if last > 20 and has_euler_integral(a, b1, b2, c, u, v):
        return by_euler_integral(a, b1, b2, c, u, v)
    _require_value(last, c)
    outer = enumerate(_terms((a, b1), (c, 1), u, last))
    return sum(x * gauss(a + k, b2, c + k, v) for k, x in outer)


def _in_the_bidisc(a: acb, b1: acb, b2: acb, c: acb, u: acb, v: acb) -> acb:
    """The terms with k + l = n add up to at most t_n = |(a)_n/(c)_n|·(|b₁| + |b₂|)_n ρ^n/n!.

    Here ρ = max(|u|, |v|). From n > |c| on, t_(n+1)/t_n is at most the `ratio` below, which falls.
    """
    rho, width = abs(u).max(abs(v)), abs(b1) + abs(b2)
    if not rho < 1:
        raise Unreached
    n = 32
    while True:
        spend(1000 * n)
        ratio = rho * (1 + (abs(a) + abs(c)) / (n - abs(c))) * (1 + width / n)
        first = abs(a.rising(n) / c.rising(n)) * width.rising(n) * rho**n / arb(n).fac()
        if n > abs(c) and ratio < 1 and (rest := first / (1 - ratio)) < arb(2) ** -ctx.prec:
            break
        n *= 2
    left, right = (acb_poly(_terms((b,), (1,), z, n - 1)) for b, z in ((b1, u), (b2, v)))
    pairs = zip(_terms((a,), (c,), 1, n - 1), (left * right).coeffs(), strict=False)
    error, is_real = arb(0, 1) * rest, all(x.imag.is_zero() for x in (a, b1, b2, c, u, v))
    return sum((x * y for x, y in pairs), acb(error, 0 if is_real else error))


def has_euler_integral(a: Value, b1: Value, b2: Value, c: Value, u: Value, v: Value) -> bool:
    """For a half-integer 0 < a < c, integers b₁ ≤ 0 ≤ b₂ < a, 0 ≤ u < 2 and v ≤ 0."""
    if not isinstance(a, fmpq) or a.q != 2 or None in map(whole, (b1, b2, c)):
        return False
    u, v = ball(u), ball(v)
    is_real = u.imag.is_zero() and v.imag.is_zero()
    return bool(b1 <= 0 <= b2 < a < c and is_real and 0 <= u.real < 2 and v.real <= 0)


def by_euler_integral(a: fmpq, b1: Value, b2: Value, c: Value, u: Value, v: Value) -> Value:
    """Γ(c)/(Γ(a) Γ(c − a)) ∫ x^(a−1) (1 − x)^(c−a−1) (1 − ux)^(−b₁) (1 − vx)^(−b₂) dx.

    Unlike the series it does not cancel. x^b₂ (1 − vx)^(−b₂) ≤ (1 − v)^(−b₂) bounds the integrand.
    """
    first, second, u, v = -int(b1), -int(b2), ball(u), ball(v)

    def factor(x: acb, analytic: bool) -> Value:
        return acb(power(1 - u * x, first)) * (1 - v * x) ** second

    integral = euler_integral(int(2 * a - 1), int(2 * (c - a) - 1), factor, abs(1 - v) ** second)
    return acb(c).gamma() / (acb(a).gamma() * acb(c - a).gamma()) * integral
