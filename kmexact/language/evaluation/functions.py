"""The built-in functions, but for the hypergeometric series. Each takes the context first."""

from __future__ import annotations

from collections.abc import Callable
from typing import Protocol

from flint import acb, arb, fmpq, fmpz
from gmpy2 import comb

from kmexact.core.work import spend
from kmexact.language.evaluation.values import (
    Quotient,
    Undefined,
    Unreached,
    Value,
    ball,
    inverse,
    multiply,
    whole,
)

_LONGEST_PRODUCT = 5000


class Context(Protocol):
    exact_bits: float
    """A rational that would be longer than this becomes a ball."""
    analytic: bool
    """As Arb's quadrature asks: a ball that meets a branch cut gives no value."""


def rising(context: Context, x: Value, count: int) -> Value:
    if count > _LONGEST_PRODUCT and not isinstance(x, Quotient):
        return ball(x).rising(count)
    spend(30 * count)
    result: Value = 1
    for step in range(count):
        result = multiply(result, x + step, context.exact_bits)
    return result


def binomial(context: Context, n: int, k: int) -> Value:
    if not 0 <= k <= n:
        return 0
    count = min(k, n - k)
    if (bits := min(n, count * n.bit_length())) > context.exact_bits:
        return acb(n - count + 1).rising(count) / arb(count).fac()
    if bits > 512:
        spend(bits // 8 + bits * bits // 10**6)
    return int(comb(n, count))


def choose(context: Context, x: Value, k: int) -> Value:
    if type(x) is int:
        return (
            binomial(context, x, k) if x >= 0 else (-1) ** (k % 2) * binomial(context, k - x - 1, k)
        )
    return 0 if k < 0 else rising(context, x - k + 1, k) * inverse(rising(context, 1, k))


def chebyshev(context: Context, degree: int, x: Value) -> Value:
    if isinstance(x, acb) and degree >= 0:
        return x.chebyshev_u(degree)
    spend(100 * degree)
    before, current = -1, 0
    for _ in range(degree + 1):
        before, current = current, multiply(2 * x, current) - before
    return current


def sqrt(context: Context, x: Value) -> Value:
    if isinstance(x, Quotient):
        if "sigma" in (names := x.num.context().names()):
            sigma = Quotient(x.num.context().gen(names.index("sigma")))
            if not x - sigma * sigma:
                return sigma
    elif not isinstance(x, acb) and x >= 0 and fmpz(x.numerator * x.denominator).is_square():
        return fmpq(fmpz(x.numerator).isqrt(), fmpz(x.denominator).isqrt())
    return ball(x).sqrt(analytic=context.analytic and isinstance(x, acb))


def atan2(context: Context, y: Value, x: Value) -> Value:
    y, x, i = ball(y), ball(x), acb(0, 1)
    if not context.analytic and y.imag.is_zero() and x.imag.is_zero():
        return acb(arb.atan2(y.real, x.real))
    return ((x + i * y).log(analytic=True) - (x - i * y).log(analytic=True)) / (2 * i)


def absolute(context: Context, x: Value) -> Value:
    if isinstance(x, int | fmpq):
        return abs(x)
    return ball(x).real_abs(analytic=True) if context.analytic else acb(abs(ball(x)))


def floor(context: Context, x: Value) -> int:
    if isinstance(x, int | fmpq):
        return int(fmpq(x).floor())
    if context.analytic or (found := ball(x).real.floor().unique_fmpz()) is None:
        raise Unreached
    return int(found)


def minimum(context: Context, x: Value, y: Value) -> Value:
    if isinstance(x, int | fmpq) and isinstance(y, int | fmpq):
        return min(x, y) if type(x) is type(y) else fmpq(min(x, y))
    a, b = ball(x), ball(y)
    if a.real < b.real or b.real < a.real:
        return a if a.real < b.real else b
    return acb(arb.nan()) if context.analytic else a.union(b)


def gamma(context: Context, x: Value) -> Value:
    if (n := whole(x)) is None:
        return ball(x).gamma()
    if n <= 0:
        raise Undefined("a pole of gamma")
    return rising(context, fmpq(1), n - 1)


def log(context: Context, x: Value) -> acb:
    if ball(x).is_zero():
        raise Undefined("the logarithm of 0")
    return ball(x).log(analytic=context.analytic)


FUNCTIONS: dict[str, Callable[..., Value]] = {
    "binomial": binomial,
    "choose": choose,
    "factorial": lambda context, n: rising(context, 1, n),
    "rf": rising,
    "chebyshev_u": chebyshev,
    "sqrt": sqrt,
    "atan2": atan2,
    "abs": absolute,
    "floor": floor,
    "ceil": lambda context, x: -floor(context, -x),
    "min": minimum,
    "max": lambda context, x, y: -minimum(context, -x, -y),
    "gamma": gamma,
    "log": log,
    "exp": lambda _, x: ball(x).exp(),
    "cos": lambda _, x: ball(x).cos(),
    "sin": lambda _, x: ball(x).sin(),
}
