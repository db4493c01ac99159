"""The integrands' names in forms that balls can follow at any m. Tests hold each to its definition.

As printed, K and D cancel just where the integrand peaks, and the phase meets its branch cut.
"""

from __future__ import annotations

from collections.abc import Callable

from flint import acb

from kmexact.language.evaluation.evaluator import Evaluator
from kmexact.language.evaluation.series import by_euler_integral
from kmexact.language.evaluation.values import Value


def _square(x: Value) -> Value:
    return x * x


def _k(x: Evaluator, theta: acb) -> Value:
    """Expanded round the nearer of 0 and π."""
    scale, eta = x.constant("s_alpha"), x.constant("eta")
    if theta.real.mid() < 1.5:
        return scale * (1 - eta * _square((theta / 2).sin()))
    least = x.constant("beta") - x.alpha * x.constant("sigma")
    return _square(least) + scale * eta * _square((theta / 2).cos())


def _d(x: Evaluator, theta: acb) -> Value:
    sigma = x.constant("sigma")
    return _square(1 - sigma) + 4 * sigma * _square((theta / 2).sin())


def _phase(x: Evaluator, theta: acb) -> Value:
    """For |θ| < π. The larger of β and ασ·e^(iθ) is factored out."""
    turning, beta, turn = x.alpha * x.constant("sigma"), x.constant("beta"), acb(0, 1) * theta
    turns_round = turning.real > beta.real
    w = beta / turning if turns_round else turning / beta
    above, below = 1 + w * turn.exp(), 1 + w * (-turn).exp()
    argument = (above.log(analytic=True) - below.log(analytic=True)) / acb(0, 2)
    return theta - argument if turns_round else argument


INTEGRANDS: dict[str, Callable[..., Value]] = {"K": _k, "D": _d, "phase": _phase}
SERIES: dict[str, Callable[..., Value]] = {
    "hyp2f1": lambda x, a, b, c, z: by_euler_integral(a, b, 0, c, z, 0),
    "appellf1": lambda x, a, b1, b2, c, u, v: by_euler_integral(a, b1, b2, c, u, v),
}
