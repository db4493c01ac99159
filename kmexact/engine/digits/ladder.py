"""The integrals ∫ K^N·v^k dμ, with v = 2p − K − q/K, which follow from H_0, E_0 and I_0.

    H_k = ∫ K^(N−1)·v^k dμ        E_k = ∫ K^(N−1)·(K−p)·v^k dμ        I_k = ∫ K^N·v^k/D dμ

    (N−k−1)·H_{k+1} = (2k+3)·E_k
    (N+k+3)·E_{k+1} = (2k+3)·Δ·H_k − (2k+4)·p·H_{k+1}
    I_{k+1} = v*·I_k + αβ·(E_k + κ·H_k)

Every coefficient is rational in α and ℓ. docs/math/algorithms.md has the derivation.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from kmexact.core.arithmetic import LOG2
from kmexact.engine.point import Point, log_sum


def coefficients(alpha: Any, beta: Any, ell: Any, gap: Any) -> tuple[Any, Any, Any, Any]:
    """p, Δ = p² − q, v* = v at D = 0, and κ = p − q/ℓ_α; as balls or as fractions."""
    mixed, arm = alpha * beta, alpha * ell
    shift = mixed * gap
    pole = -shift * shift / (beta + arm)
    return beta * beta + alpha * arm, 4 * mixed * mixed * ell, pole, mixed * (1 + ell) + pole


def logarithms(point: Point) -> tuple[float, float, float]:
    """Roughly log p, log Δ and log |v*|."""
    mixed = 2 * (point.log_alpha + point.log_beta)
    return (
        log_sum(2 * point.log_beta, 2 * point.log_alpha + point.log_ell),
        2 * LOG2 + mixed + point.log_ell,
        mixed + 2 * point.log_gap - point.log_ell_alpha,
    )


def strides(count: int) -> Iterator[tuple[int, int]]:
    """(k, width): a coarse rule for Σ f(k) over k < count, a little high where f falls."""
    k = 0
    while k < count:
        width = min(1 + k // 3, count - k)
        yield k + 2 * width // 5, width
        k += width
