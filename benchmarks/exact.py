"""`poly` against PARI/GP and `exact` against the plain recurrence, at α = 3/4."""

import shutil
import subprocess

from gmpy2 import divexact, mpq, mpz
from harness import agree, report, timed

import kmexact as km

GP_SCRIPT = """
m = 300; n = m + 1; a; l; b; start = getwalltime();
B = vector(n + 1, i, binomial(i - 1));
C = (i, k) -> if(k > i, 0, B[i + 1][k + 1]);
row = k -> Pol(vector(n - k, j, C(m, k) * C(n - j, k) - C(n, k) * C(m - j, k)), b);
R = vector(m + 1, k, a^(2*k - 2) * subst(row(k - 1), b, 1 - a) * (1 - a)^(m - k + 1));
print(getwalltime() - start); print(subst(Polrev(subst(R, a, 3), l), l, 5));
"""


def against_pari():
    km.R.poly(1)  # imports SymPy
    ours, poly = timed(lambda: km.R.poly(300))
    if not shutil.which("gp"):
        report("`R.poly(300)`", ours, note="PARI/GP is not installed")
        return
    command = ["gp", "-qf", "-s", "1G"]
    runs = [subprocess.check_output(command, input=GP_SCRIPT, text=True).split() for _ in range(3)]
    agree(int(runs[0][1]) == poly(3, 5), "R.poly(300)")
    theirs = min(int(milliseconds) for milliseconds, _ in runs) / 1000
    report("`R.poly(300)`", ours, "PARI/GP, lattice formula", theirs)


def plain_recurrence(m):
    """At α = 3/4 and ℓ = 99/100, times 1600^m."""
    R, moment, previous = mpz(1), mpz(1), mpz(0)
    for k in range(m):
        R = 1588 * R - 297 * moment
        moment, previous = (
            divexact((2 * k + 3) * 991 * moment - k * 791**2 * previous, k + 3),
            moment,
        )
    return mpq(R, mpz(1600) ** m)


def against_gmpy2():
    ours, value = timed(lambda: km.R.exact(10**5, alpha="3/4", ell="99/100"))
    theirs, reference = timed(lambda: plain_recurrence(10**5), budget=8)
    agree(value == reference, "R.exact(10**5)")
    report("`R.exact(10**5)`, ℓ = 99/100", ours, "plain recurrence in gmpy2", theirs)


def main():
    against_pari()
    against_gmpy2()


if __name__ == "__main__":
    main()
