"""The tight bound S against the paper's recursion as printed, and against a linear program.

At large m, the peer of the contour integral is kmexact's own recursion.
"""

import time
from fractions import Fraction
from functools import partial
from itertools import accumulate

import flint
import harness
from flint import arb, fmpq
from harness import agree, report

import kmexact as km
from kmexact.core.rounding import bits_for
from kmexact.engine.transport import choice
from kmexact.quantities.tight import RESIDUAL

SMALL = 100
timed = partial(harness.timed, clock=time.process_time)


def as_printed(m, alpha, ell):
    """S_m by the paper's recursion for d, in any arithmetic: O(m) work a cell, so O(m³) in all.

    The weights and their partial sums are tabulated, which favours this peer.
    """
    pi = [
        [(alpha if i else 1) * (1 - alpha) ** (n - i) for i in range(n + 1)] for n in range(m + 2)
    ]
    below = [list(accumulate(row, initial=0)) for row in pi]
    d = [[1 - row[0] for row in pi]]
    for r in range(1, m + 1):
        cells = [0] * (r + 1)
        for n in range(r + 1, m + 2):
            total = sum((pi[r][i] - pi[n][i]) * d[i - 1][n - 1] for i in range(1, r))
            total += sum(pi[n][j] * d[r - 1][j - 1] for j in range(r + 1, n))
            total += (pi[r][r] - below[n][n] + below[n][r]) * d[r - 1][n - 1]
            cells.append(pi[r][0] - pi[n][0] + ell * total)
        d.append(cells)
    return d[m][m + 1] / alpha


def by_highs(m, alpha, ell):
    """S_m in floats, from one linear program a cell."""
    import numpy
    from scipy.optimize import linprog
    from scipy.sparse import eye, kron, vstack

    pi = [
        [(alpha if i else 1) * (1 - alpha) ** (n - i) for i in range(n + 1)] for n in range(m + 1)
    ]
    cost = 1 - numpy.eye(m + 2)
    for n in range(m + 1):
        for r in range(n):
            sums = vstack(
                [kron(eye(r + 1), numpy.ones(n + 1)), kron(numpy.ones(r + 1), eye(n + 1))]
            )
            found = linprog(cost[: r + 1, : n + 1].ravel(), A_eq=sums, b_eq=pi[r] + pi[n])
            cost[r + 1, n + 1] = cost[n + 1, r + 1] = ell * found.fun
    return cost[: m + 1, m + 1] @ pi[m]


def certified(alpha, ell):
    def peer():
        with flint.ctx.workprec(160):
            return as_printed(SMALL, arb(fmpq(alpha)), arb(fmpq(ell)))

    work = f"S_{{}} to 30 digits, α = {alpha}, ℓ = {ell}"
    theirs, ball = timed(peer)
    ours, value = timed(lambda: km.S.value(SMALL, alpha, ell, 30), 0.5)
    with flint.ctx.workprec(160):
        agree(abs(ball / arb(str(value)) - 1) < 1e-29, work.format(SMALL))
    report(work.format(SMALL), ours, "the recursion as printed, in Arb", theirs)


def by_contour():
    """The recursion cannot reach these indices, so it is timed at m = 2,000."""
    point = RESIDUAL.read_point("1/2", 1)
    theirs, (ball,) = timed(lambda: choice.residuals([2000], point, bits_for(30)))
    with flint.ctx.workprec(160):
        agree(abs(ball / arb(str(km.S.value(2000, "1/2", 1, 30))) - 1) < 1e-29, "S_2000")
    peer = "kmexact's recursion at m = 2,000"
    for question in [
        ("2000", "1/2", "1"),
        ("10^12", "1/2", "1"),
        ("10^100", "1/2", "1"),
        ("10^100", "1/2", "1-1e-60"),
        ("10^100", "1-1e-60", "1-1e-20"),
    ]:
        work = "S at m = {}, α = {}, ℓ = {}, 30 digits".format(*question)
        ours, value = timed(lambda question=question: km.S.value(*question, 30), 0.5)
        report(work, ours, peer, theirs, value.method)
        peer = "the same"
    ours, _ = timed(lambda: km.S.value(10**12, "1/2", 1, 1000), 1e-9)
    report("S at m = 10^12, α = 1/2, ℓ = 1, 1000 digits", ours)


def main():
    certified("1/2", "1")
    certified("3/4", "99/100")

    ours, value = timed(lambda: km.S.exact(60, "3/4", "9/10"), 0.5)
    theirs, other = timed(lambda: as_printed(60, fmpq(3, 4), fmpq(9, 10)))
    agree(str(value) == str(other), "exact S_60")
    report("exact S_60, α = 3/4, ℓ = 9/10", ours, "the recursion as printed, in FLINT", theirs)

    ours, value = timed(lambda: km.S.value(25, Fraction(1, 5), "0.9", 30), 0.5)
    theirs, other = timed(lambda: by_highs(25, 0.2, 0.9))
    agree(abs(float(value) - other) < 1e-6, "S_25")
    report("S_25 to 30 digits, α = 1/5, ℓ = 9/10", ours, "SciPy's HiGHS, in floats", theirs)

    by_contour()


if __name__ == "__main__":
    main()
