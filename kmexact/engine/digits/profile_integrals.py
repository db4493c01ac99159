"""The integrals behind the profile Ψ_ℓ, by the midpoint rule with an exact pole correction.

    μ_k(y) = (2/π)∫₀^π D^(k−1)·e^(−yD)·sin²θ dθ,    D = 1 + ℓ − 2σ·cos θ

docs/math/asymptotics.md derives the error bound.
"""

from __future__ import annotations

from flint import arb

from kmexact.core.arithmetic import LOG2, precision
from kmexact.core.limits import elementary_seconds, require_work
from kmexact.core.progress import track
from kmexact.core.real import Real


def require_reach(y: arb, count: int, bits: int, *, evaluations: int = 1) -> tuple[int, float]:
    """The working precision of `moments` and its tolerance in nats, unless it costs too much."""
    with precision(64):
        growth = int(float((1 + y).log()) / LOG2) + 1
    working = bits + 2 * bits.bit_length() + 16
    nats = (bits + count * growth + 8) * LOG2
    require_work(
        evaluations * nats * elementary_seconds(working),
        "the profile",
        "ask for fewer digits, or give ell further from 1/2 and 1",
    )
    return working, nats


def moments(y: arb, ell: Real, count: int, bits: int) -> list[arb]:
    """ℓμ_0, …, ℓμ_(count−1) at y > 0, each to within about 2^−bits·(1+y)^(−count)."""
    working, nats = require_reach(y, count, bits)
    with precision(working):
        lipschitz, gap = ell.ball(working), ell.complement().ball(working)
        sigma = lipschitz.sqrt()
        nodes, aliasing = _rule(y, sigma, count, nats)
        least = (gap / (1 + sigma)) ** 2  # D at θ = 0
        negligible = arb(-nats - 2 * count).exp()
        sums, dropped = [arb(0)] * count, arb(0)
        for j in track(range(nodes // 2), "Summing the nodes", total=min(nodes // 2, int(nats))):
            x = (arb(2 * j + 1) / (2 * nodes)).sin_pi() ** 2
            D = least + 4 * sigma * x
            weight = (-y * D).exp()
            if weight < negligible:  # it falls with θ, while sin²θ ≤ D ≤ 4
                dropped = 2 * weight * 4**count
                break
            term = weight * 4 * x * (1 - x) / D
            for k in range(count):
                sums[k] += term
                term *= D
        error = (aliasing + dropped) * arb(0, 1)
        result = [lipschitz * (4 * total / nodes + error) for total in sums]
        if not gap.is_zero():
            log_ell = (-gap).log1p() if gap < 0.5 else lipschitz.log()
            power = (nodes // 2 * log_ell).exp()  # σ^N
            result[0] -= gap * power / (1 + power)
        return result


def _rule(y: arb, sigma: arb, count: int, nats: float) -> tuple[int, arb]:
    """An even number N of nodes on the circle, and a bound on the error of the rule in each μ_k.

    The bound holds for every half-width t of the strip; this t makes it about e^−nats.
    """
    with precision(64):
        t = (2 * (nats / (4 * sigma * y)).sqrt().asinh()).mid()
        growth = (4 * sigma * y * (t / 2).sinh() ** 2).exp()
        size = 4 * t.cosh() ** 2 * (y + (2 + 2 * t.cosh()) ** max(count - 2, 0)) * growth
        nodes = 2 * int(((size.log() + nats) / (2 * t)).mid().ceil().fmpz())
        return nodes, size / (nodes * t).expm1()
