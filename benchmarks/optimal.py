"""The best step, against mpmath's root finder over its quadrature."""

import mpmath
from harness import agree, report, timed

import kmexact as km


def by_mpmath(m, ell, digits):
    """The root of R_m′ in c = m(1−α), from the paper's integral, started at its guess for c."""
    with mpmath.workdps(digits + 10):
        ell = mpmath.mpf(ell)
        sigma = mpmath.sqrt(ell)

        def slope(c):
            beta = c / m
            alpha = 1 - beta
            ell_alpha = beta + alpha * ell

            def integrand(theta):
                cosine, sine = mpmath.cos_sin(theta)
                D = 1 + ell - 2 * sigma * cosine
                rate = (2 * alpha - 1) * D - (1 - ell)
                return (1 - alpha * beta * D / ell_alpha) ** (m - 1) * rate * sine**2 / D

            integral = mpmath.quad(integrand, [0, 0.03, 0.3, mpmath.pi])
            return 2 * ell / mpmath.pi * integral - (1 - ell) ** 2

        return 1 - mpmath.findroot(slope, ell / (2 * (1 - ell))) / m


def main():
    work = "Best step at m = 10^6, ℓ = 0.99, 30 digits"
    ours, best = timed(lambda: km.optimal(10**6, "0.99", 30))
    theirs, alpha = timed(lambda: by_mpmath(10**6, "0.99", 30))
    agree(abs(best.alpha - alpha) < 1e-30, work)
    report(work, ours, "mpmath findroot over quad", theirs, "ours is certified and gives R_m too")
    for work, run in {
        "Best step at m = 10^30, ℓ = 1−1e-30, 30 digits": lambda: km.optimal(10**30, "1-1e-30", 30),
        "Best step at m = 10^6, ℓ = 0.99, 1000 digits": lambda: km.optimal(10**6, "0.99", 1000),
        "Minimal polynomial at m = 100, ℓ = 0.99": km.optimal(100, "0.99").minimal_polynomial,
        "Profile's minimiser at ℓ = 0.9, 1000 digits": lambda: km.profile("0.9", digits=1000),
        "Steps to 1e-1000 at ℓ = 1−1e-60, best step": lambda: km.steps(
            tol="1e-1000", ell="1-1e-60"
        ),
    }.items():
        report(work, timed(run, budget=0.5)[0])


if __name__ == "__main__":
    main()
