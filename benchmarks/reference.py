"""Tables of reference values, against mpmath's integrator and on all cores against one."""

import random

import mpmath
from harness import agree, report, timed

import kmexact as km

DIGITS = 30


def sample(count, largest):
    rng = random.Random(1)
    return [
        (
            int(largest ** rng.random()),
            f"{rng.uniform(0.05, 0.95):.6f}",
            f"1-1e-{rng.randint(1, 9)}",
        )
        for _ in range(count)
    ]


def integrated(m, alpha, ell):
    """R_m = (1−ℓ)ℓ_α^m + (2ℓ/π)∫₀^π K(θ)^m sin²θ/(1 + ℓ − 2√ℓ cos θ) dθ, not certified."""
    alpha, ell = mpmath.mpf(alpha), 1 - mpmath.mpf(ell[2:])
    beta, root = 1 - alpha, mpmath.sqrt(ell)

    def integrand(theta):
        K = beta**2 + alpha**2 * ell + 2 * alpha * beta * root * mpmath.cos(theta)
        return K**m * mpmath.sin(theta) ** 2 / (1 + ell - 2 * root * mpmath.cos(theta))

    cuts = [0, *(mpmath.pi / 30**k for k in range(7, -1, -1))]
    integral = mpmath.quad(integrand, cuts)
    return (1 - ell) * (beta + alpha * ell) ** m + 2 * ell / mpmath.pi * integral


def main():
    points = sample(20, 10**3)
    ours, table = timed(lambda: km.reference(points, digits=DIGITS, workers=1))
    with mpmath.workdps(DIGITS + 20):
        theirs, values = timed(lambda: [integrated(*point) for point in points])
        errors = [abs(value / point.value - 1) for value, point in zip(values, table, strict=True)]
    work = f"R at 20 points, m ≤ 1000, {DIGITS} digits, one core"
    agree(max(errors) < 10.0 ** (1 - DIGITS), work)
    report(work, ours, "mpmath.quad", theirs)

    points = sample(300, 10**12)
    one, slow = timed(lambda: km.reference(points, digits=3000, workers=1))
    every, quick = timed(lambda: km.reference(points, digits=3000))
    agree(slow.records() == quick.records(), "workers")
    report("R at 300 points, 3000 digits, all cores", every, "the same on one core", one)


if __name__ == "__main__":
    main()
