"""value and poly against Arb's integrator, mpmath and SymPy, at α = 3/4."""

import subprocess
import sys
from pathlib import Path

import flint
import mpmath
import sympy
from flint import acb, arb
from gmpy2 import mpq
from harness import agree, duration, report, timed

import kmexact as km

M, ELL = 10**6, "1-1e-6"


def arb_integral(digits):
    """The paper's integral for R at m = 10^6, with just the precision that the digits need."""
    goal = int(digits * 3.33) + 4
    with flint.ctx.workprec(goal + 50):
        alpha, ell = arb(3) / 4, 1 - arb(1) / M
        sigma = ell.sqrt()
        s = (1 - alpha + alpha * sigma) ** 2
        eta, floor = 4 * alpha * (1 - alpha) * sigma / s, (1 - sigma) ** 2

        def integrand(theta, _):
            x = (theta / 2).sin() ** 2  # written in cos θ, it does not converge
            return (1 - eta * x) ** M * 4 * x * (1 - x) / (floor + 4 * sigma * x)

        tolerance = arb(2) ** -goal
        integral = acb.integral(
            integrand, 0, arb.pi(), rel_tol=tolerance, abs_tol=tolerance / 2048, eval_limit=10**6
        )
        return (1 - ell) * (
            1 - alpha + alpha * ell
        ) ** M + 2 * ell / arb.pi() * s**M * integral.real


def against_arb():
    for digits in 50, 1000:
        work = f"R at m = 10⁶, ℓ = 1−10⁻⁶, {digits} digits"
        ours, value = timed(lambda d=digits: km.R.value(M, alpha="3/4", ell=ELL, digits=d))
        theirs, ball = timed(lambda d=digits: arb_integral(d))
        with flint.ctx.workprec(4 * digits):
            agree(abs(arb(str(value)) / ball - 1) < arb(10) ** (1 - digits), work)
        report(work, ours, "`acb.integral`", theirs)


def against_ourselves():
    small, _ = timed(lambda: km.R.value(M, alpha="3/4", ell=ELL, digits=50))
    large, value = timed(lambda: km.R.value(10**100, alpha="3/4", ell="1-1e-100", digits=50))
    with mpmath.workdps(60):  # the leading term, whose relative error is about 1/√m
        leading = mpmath.exp(-0.75) / mpmath.sqrt(mpmath.pi * 3 / 16 * 10**100)
        agree(abs(value / leading - 1) < 1e-48, "R at m = 10^100")
    report("R at m = 10¹⁰⁰, ℓ = 1−1/m, 50 digits", large, "ourselves at m = 10⁶", small)


def whole_process():
    program = Path(sys.executable).with_name("kmexact")
    command = [
        program,
        "value",
        "R",
        "10^12",
        "--alpha",
        "3/4",
        "--ell",
        "1-1e-12",
        "--digits",
        "50",
    ]
    ours, text = timed(lambda: subprocess.check_output(command, text=True), budget=4)
    theirs, _ = timed(
        lambda: subprocess.check_call([sys.executable, "-c", "import sympy"]), budget=4
    )
    agree(text.strip() == str(km.R.value(10**12, "3/4", "1-1e-12", 50)), "the shell")
    report("`kmexact value`, whole process", ours, '`python -c "import sympy"`', theirs)


def mpmath_quad(m, alpha, ell):
    sigma = mpmath.sqrt(ell)

    def integrand(theta):
        K = (1 - alpha) ** 2 + 2 * alpha * (1 - alpha) * sigma * mpmath.cos(theta) + alpha**2 * ell
        return K**m * mpmath.sin(theta) ** 2 / (1 + ell - 2 * sigma * mpmath.cos(theta))

    integral = mpmath.quad(integrand, [0, mpmath.pi])
    return (1 - ell) * (1 - alpha + alpha * ell) ** m + 2 * ell / mpmath.pi * integral


def mpmath_appellf1(m, alpha, ell):
    sigma = mpmath.sqrt(ell)
    s = (1 - alpha + alpha * sigma) ** 2
    eta, xi = 4 * alpha * (1 - alpha) * sigma / s, 4 * sigma / (1 - sigma) ** 2
    F1 = mpmath.appellf1(1.5, -m, 1, 3, eta, -xi)
    return (1 - ell) * (1 - alpha + alpha * ell) ** m + ell / (1 - sigma) ** 2 * F1 * s**m


def mpmath_hyp2f1(m, alpha, ell):
    return mpmath.hyp2f1(0.5, -m, 2, 4 * alpha * (1 - alpha))


def against_mpmath():
    """These peers certify nothing, so the note counts their correct digits."""
    for peer, power, gap in (
        (mpmath_quad, 6, 6),
        (mpmath_quad, 12, 12),
        (mpmath_appellf1, 3, 3),
        (mpmath_hyp2f1, 3, None),
        (mpmath_hyp2f1, 6, None),
    ):
        m, ell = 10**power, 1 - mpq(1, 10**gap) if gap else mpq(1)
        ours, _ = timed(lambda m=m, ell=ell: km.R.value(m, "3/4", ell, 50), budget=0.5)

        def attempt(peer=peer, m=m, ell=ell):
            with mpmath.workdps(54):
                try:
                    return peer(m, mpmath.mpf(0.75), mpmath.mpf(ell.numerator) / ell.denominator)
                except (ValueError, mpmath.libmp.NoConvergence):
                    return None

        theirs, answer = timed(attempt, budget=0.5)
        work = f"R at m = 10^{power}, ℓ = {'1−1/m' if gap else 1}, 50 digits"
        name = f"`{peer.__name__.replace('_', '.')}`"
        if answer is None:
            report(work, ours, name, note=f"gives up after {duration(theirs)}")
            continue
        with mpmath.workdps(70):
            error = abs(answer / km.R.value(m, "3/4", ell, 70).mpf - 1)
        right = max(0, min(50, int(-mpmath.log10(error))))
        report(work, ours, name, theirs, f"{right} digits right")


def sympy_lattice(m):
    """The lattice formula in SymPy's own polynomials, by Horner's rule in 1−α."""
    alpha, ell = (sympy.Poly(x, km.alpha, km.ell) for x in (km.alpha, km.ell))
    total, choose = 0 * alpha, lambda a, k: sympy.binomial(a, k) if a >= 0 else 0
    for k in range(m + 1):
        row = 0 * alpha
        for j in range(m + 1 - k):
            paths = choose(m, k) * choose(m - j, k) - choose(m + 1, k) * choose(m - 1 - j, k)
            row = row * (1 - alpha) + paths
        total += row * (1 - alpha) ** (m - k) * (alpha**2 * ell) ** k
    return total


def against_sympy():
    ours, poly = timed(lambda: km.R.poly(100))
    theirs, reference = timed(lambda: sympy_lattice(100))
    agree(poly == reference, "R.poly(100)")
    report("`R.poly(100)`", ours, "SymPy's `Poly`, lattice formula", theirs, "exact")


def main():
    against_arb()
    against_ourselves()
    whole_process()
    against_mpmath()
    against_sympy()


if __name__ == "__main__":
    main()
