"""The whole of `verify` and `recheck` as fresh processes, and one user's claim beside SymPy."""

import json
import subprocess
import sys
import tempfile

import sympy
from harness import agree, report, timed

import kmexact as km

CLAIM = "R(m+1) == (1-alpha+alpha*ell)*R(m) - alpha*(1-alpha)*ell*M(m)"
SYMPY_UP_TO = 12
CONJECTURE_UP_TO = 30
CONJECTURE = f"R(m)/S(m) <= sqrt(3/2) for 1 <= m <= {CONJECTURE_UP_TO}, 1/2 <= alpha, 1/2 <= ell"


def shell(*arguments):
    command = [sys.executable, "-m", "kmexact", *arguments, "--json"]
    return json.loads(subprocess.run(command, check=True, capture_output=True).stdout)


def sympy_at_small_indices():
    """SymPy has no creative telescoping, so what it can do is expand both sides at each m."""
    alpha, ell = km.alpha, km.ell
    beta, C = 1 - alpha, sympy.binomial

    def residual(m):
        return sum(
            (C(m, k) * C(m - j, k) - (j < m) * C(m + 1, k) * C(m - 1 - j, k))
            * (alpha**2 * ell) ** k
            * beta ** (2 * m - j - 2 * k)
            for j in range(m + 1)
            for k in range(m - j + 1)
        )

    def moment(m):
        return sum(
            C(m + 1, k) * C(m + 1, k + 1) / (m + 1) * (alpha**2 * ell) ** k * beta ** (2 * (m - k))
            for k in range(m + 1)
        )

    sympy.core.cache.clear_cache()
    step, drain = beta + alpha * ell, alpha * beta * ell
    gaps = (
        residual(m + 1) - step * residual(m) + drain * moment(m) for m in range(SYMPY_UP_TO + 1)
    )
    return all(sympy.expand(gap) == 0 for gap in gaps)


def main():
    with tempfile.TemporaryDirectory() as folder:
        seconds, rows = timed(lambda: shell("verify", "--certificates", folder))
        proved = sum(row["grade"] == "proved" for row in rows)
        report(f"verify: {len(rows)} claims, {proved} proved", seconds)
        seconds, answers = timed(lambda: shell("recheck", folder))
        agree(all(answer["accepted"] for answer in answers), "recheck")
        report(f"recheck: {len(answers)} certificates", seconds)
        path = f"{folder}/far.json"
        seconds, verdict = timed(lambda: shell("check", CONJECTURE, "--certificate", path))
        agree(verdict["grade"] == "exact" and "limit" not in verdict["scope"], "the conjecture")
        report(f"check: the conjecture on its square, m ≤ {CONJECTURE_UP_TO}", seconds)
    ours, verdict = timed(lambda: shell("check", CLAIM))
    theirs, holds = timed(sympy_at_small_indices)
    agree(holds and verdict["grade"] == "proved", "the recurrence of R")
    peer = f"SymPy `expand`, m ≤ {SYMPY_UP_TO} only"
    report("check: the recurrence of R, all m", ours, peer, theirs, "ours includes start-up")


if __name__ == "__main__":
    main()
