"""Arb's rigorous quadrature, made safe against exceptions and Ctrl-C.

python-flint does not unwind when the integrand raises: it goes on with a value that was never set,
and may lose the exception. So nothing is allowed to raise inside it.

Reference: F. Johansson, Numerical integration in arbitrary-precision ball arithmetic (2018).
"""

from __future__ import annotations

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from flint import acb, arb, ctx

from kmexact.core.errors import UndecidedError
from kmexact.language.definitions import Pole
from kmexact.language.evaluation.values import TooWide, Undefined, Unreached

Integrand = Callable[[acb, bool], acb]
_SINGULAR = "an integrand is singular, or oscillates too much"


def evaluation_limit(bits: int) -> int:
    """The count of values after which an integral is given up."""
    return 300_000 + bits**2


@contextmanager
def _interrupts_kept(failures: list[BaseException]) -> Iterator[None]:
    """Collect what the SIGINT handler raises, since it may strike outside any `try`."""
    handler = signal.getsignal(signal.SIGINT)
    if not callable(handler) or threading.current_thread() is not threading.main_thread():
        yield
        return

    def keep(*arguments: object) -> None:
        try:
            handler(*arguments)  # type: ignore[arg-type]
        except BaseException as error:
            failures.append(error)

    signal.signal(signal.SIGINT, keep)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)


def integrate(integrand: Integrand, start: acb, end: acb, bound: arb | None = None) -> acb:
    """A ball round the integral. The integrand is as `acb.integral` wants it, and may raise.

    `bound` is at least |integrand| on the path, which accounts for the neighbourhood of a removable
    singularity. With it the error is about `bound` in the last place; without it, a third of the
    working precision is sought.
    """
    failures: list[BaseException] = []
    limit, calls, length = evaluation_limit(ctx.prec), 0, end - start
    narrowest = arb(2) ** (-ctx.prec // 3)

    def enclose(t: acb, analytic: bool) -> acb:
        try:
            value = acb(integrand(start + length * t, analytic))
        except TooWide:
            value = acb(arb.nan())
        except (Pole, Undefined):
            if not t.is_exact():
                raise
            value = acb(arb.nan())  # at one point, which the integral may well survive
        if bound is None and not (analytic or value.is_finite()) and t.rad() < narrowest:
            raise Unreached(_SINGULAR)
        if bound is None or analytic or not t.imag.is_zero() or abs(value) < 4 * bound:
            return value
        return acb(arb(0, 1) * bound, arb(0, 1) * bound)

    def guarded(t: acb, analytic: bool) -> acb:
        nonlocal calls
        calls += 1
        if not failures:
            try:
                return enclose(t, analytic)
            except BaseException as error:
                failures.append(error)
        return acb(0)  # Arb accepts this at once on what is left; the result is thrown away

    with _interrupts_kept(failures):
        if bound is None:
            for t in (0, 1):  # no subdivision gets past a pole at an end, even a removable one
                guarded(acb(t), False)
            goal = arb(2) ** (-3 * ctx.prec // 8)
            small, most = goal * goal.sqrt(), 40 * ctx.prec
            total = acb.integral(guarded, 0, 1, rel_tol=goal, abs_tol=small, eval_limit=most)
        else:
            total = acb.integral(
                guarded, 0, 1, abs_tol=bound * arb(2) ** -ctx.prec, eval_limit=limit
            )
    if failures:
        raise failures[0]
    if calls >= limit:
        raise UndecidedError(f"the integral was not settled by {limit} values")
    if bound is None and not total.is_finite():
        raise Unreached(_SINGULAR)
    result: acb = length * total
    return result


def euler_integral(p: int, q: int, factor: Integrand, bound: arb | None) -> acb:
    """∫ x^((p−1)/2) (1 − x)^((q−1)/2) factor(x) dx from 0 to 1. x = sin²(θ/2) removes the roots.

    `bound` is at least x^(p/2) (1 − x)^(q/2) |factor(x)|.
    """

    def integrand(theta: acb, analytic: bool) -> acb:
        sine, cosine = (theta / 2).sin_cos()
        result: acb = sine**p * cosine**q * factor(sine * sine, analytic)
        return result

    return integrate(integrand, acb(0), acb.pi(), bound)
