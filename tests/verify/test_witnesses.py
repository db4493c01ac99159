"""The search for witnesses, and what a partial verdict says."""

import csv
import json
import math
from fractions import Fraction
from pathlib import Path

import pytest
from flint import arb, fmpq

import kmexact as km
from kmexact.core.work import WORK, budget
from kmexact.language.evaluation.values import Unreached
from kmexact.language.syntax import parse_expression, parse_statement
from kmexact.verify.checker import ranges
from kmexact.verify.provers import positivity
from kmexact.verify.stating.completion import complete
from kmexact.verify.witnesses import evaluators, search
from kmexact.verify.witnesses.domain import Domain
from kmexact.verify.witnesses.trials import Trials

CASES = Path(__file__).resolve().parents[3] / "shared" / "cases" / "claims.tsv"


def R(m, alpha, ell):
    return km.R.value(m, alpha, ell, digits=40).lower


def sought(claim):
    return search.witness(Trials(complete(parse_statement(claim))))


@pytest.mark.parametrize(
    ("claim", "fails"),
    [
        (
            "R(m) >= 1/10 for ell == 1, alpha == 1/2",
            lambda m, **_: R(m, "1/2", 1) < 0.1 <= R(m - 1, "1/2", 1),
        ),
        ("R(m) >= 10^(-40) for ell == 1, alpha == 1/2", lambda m, **at: R(m, **at) < 1e-40),
        (
            "R(m) <= 0.999/sqrt(pi*alpha*beta*m) for 1 <= m <= 1000",
            lambda m, alpha, ell: (
                m <= 1000
                and R(m, alpha, ell) ** 2 * math.pi * float(alpha * (1 - alpha)) * m > 0.999**2
            ),
        ),
        ("m*(1-ell)*ell^m <= 0.3678", lambda m, ell: m * (1 - ell) * float(ell) ** m > 0.3678),
        (
            "c(m,n) <= 10/sqrt(m+1) for alpha == 1/2",
            lambda m, n, **at: km.c.exact(m, n, **at) ** 2 * (m + 1) > 100,
        ),
        (
            "diff(R(m), alpha) <= 100 for alpha == 1",
            lambda m, alpha, ell: m * ell ** (m - 1) * (2 * ell - 1) > 100,
        ),
        (
            "S(m) >= 10^(-9) for alpha == 1/2, ell == 1",
            lambda m, **at: R(m, **at) / 2 < 1e-9 and km.S.value(m, **at).upper < 1e-9,
        ),
        ("xi <= 10^50", lambda ell: 1 - Fraction(2, 10**24) < ell < 1),
        ("abs(x - 1000) == 1000 - x", lambda x: x > 1000),
        ("abs(3*m - 21003) >= 1", lambda m: m == 7001),
        ("m^2 - 2000003*m + 1000003000002 != 0", lambda m: m in (10**6 + 1, 10**6 + 2)),
        ("m^2 != 2*n^2 + 1 for n >= 3", lambda m, n: m * m == 2 * n * n + 1 and n >= 3),
        ("(701*alpha - 100)^2 > 0", lambda alpha: 701 * alpha == 100),
        ("abs(13*x-5) + abs(17*y+3) > 0", lambda x, y: (13 * x, 17 * y) == (5, -3)),
        ("gamma(x) >= 0.88561 for real x, x > 0", lambda x: 0 < math.gamma(x) < 0.88561),
        ("sum(1/factorial(k), k, 0, 100) == exp(1)", lambda: True),
        ("min(alpha, 3*beta) < 3/4", lambda alpha: 4 * alpha == 3),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_witness_is_found_and_an_independent_formula_bears_it_out(claim, fails):
    witness = sought(claim).witness
    assert fails(**{x: witness[x] for x in witness.keys() - {"left", "right", "difference"}})


@pytest.mark.parametrize(
    ("claim", "root"), [("(2*alpha^2-1)^2 > 0", math.sqrt(0.5)), ("exp(alpha) != 2", math.log(2))]
)
def test_an_irrational_witness_is_a_ball_round_the_root(claim, root):
    assert abs(arb(km.check(claim).witness["alpha"]) - root) < 1e-15


@pytest.mark.parametrize(
    "claim",
    [
        "R(m) <= 1/sqrt(pi*alpha*beta*m) for m >= 1",
        "(701*alpha - 100)^2 > 0 for 1/2 <= alpha",
        "(7*x - 1)^2 > 0 for real x, x != 1/7",
        "(x^2 - 2)^2 > 0 for real x, 0 <= x <= 1.414213562373",
        "(x^2 - 2)^2/(x^2 - 2) != 0",
        "1/cos(x) != 0",
        "floor(x) != 1/2",
        "abs(x^2 - 2)/(x^2 - 2) != 0",
        "atan2(x^2 - 2, -1) != 0",
        "log(x*y) == log(x) + log(y)",
        "sqrt(x)^2 >= 0",
        "(x^y)^z == x^(y*z) for real x, y, z",
        "hyp2f1(a,b,c,z) == (1-z)^(-a)*hyp2f1(a,c-b,c,z/(z-1)) for real a, b, c",
    ],
)
def test_no_witness_is_outside_the_range_at_a_jump_or_on_a_branch(claim):
    assert sought(claim) is None


def test_a_planted_dip_is_found_and_a_shallower_one_is_not(rng):
    for _ in range(2):
        a, b = (Fraction(rng.randint(100, 900), 1009) for _ in "ab")
        bowl = f"exp((alpha - {a})^2 + 5*(ell - alpha*{b})^2)"
        at = sought(f"{bowl} >= 1 + 10^(-9)").witness
        assert (at["alpha"] - a) ** 2 + 5 * (at["ell"] - at["alpha"] * b) ** 2 < 1e-9
        assert sought(f"{bowl} >= 1 - 10^(-9)") is None


def test_shells_hold_every_point_of_a_range_once():
    domain = Domain(parse_statement("i + m == n for 0 <= i < m <= n <= 6, 2*i <= n, m != 3"))
    points = [point for _, shell in domain.shells() for point in shell]
    assert sorted(map(str, points)) == sorted(map(str, ranges.every(domain.region)))
    assert all(domain.at(domain.offsets(point)) == point for point in points)


def test_the_slope_of_a_far_residual_is_that_of_its_polynomial():
    evaluator = evaluators.at_point(fmpq(2, 3), fmpq(4, 5))
    slopes = ("diff(R(12), alpha)", "diff(1*R(12), alpha)")
    assert len({evaluator(parse_expression(text)) for text in slopes}) == 1


def test_an_integrand_with_no_value_at_an_end_is_given_up_at_once():
    integral = parse_expression("integral(sin(theta)^2/D(theta), theta, 0, pi)")
    with pytest.raises(Unreached), budget(WORK // 10**5):
        evaluators.at_point(fmpq(1), fmpq(1))(integral)


@pytest.mark.parametrize(
    ("claim", "grade", "opening"),
    [
        ("n^2 >= n", "exact", "not shown for n > 20; shown: n >= 0, n <= 20"),
        ("exp(x) >= 1 + x", "enclosed", "not shown for other x; shown: at (x = 1/7)"),
        ("sin(1)^2 + cos(1)^2 == 1", "enclosed", "not shown past 18 digits"),
        ("binomial(m,30)*m >= 0", "exact", "not shown for m > 31;"),
        ("sqrt(m-5) >= 0", "enclosed", "not shown for m > 7, nor where a side has no value"),
        ("sqrt(n) >= m for n >= 9*m, m >= 0, n >= 0, m <= 1", "enclosed", "not shown for n > 10;"),
        ("binomial(m,10^6)*log(m+1) >= 0", "unknown", "no witness was found, but only trivial"),
        ("floor(alpha/2) >= 0", "unknown", "no witness was found, but only trivial"),
    ],
)
def test_a_partial_verdict_opens_with_what_is_not_shown_and_is_never_trivial(claim, grade, opening):
    verdict = km.check(claim)
    assert (verdict.grade, verdict.complete) == (grade, False) and verdict.scope.startswith(opening)


@pytest.mark.parametrize(
    "claim",
    [
        "R(m) <= 1/sqrt(pi*m/4) for 1 <= m <= 100, alpha == 1/2, ell == 1",
        "floor(sqrt(n^2 + n)) == n for n <= 200",
        "R(m+1) <= R(m) for m == 5",
        "sin(1) < 1",
    ],
)
def test_a_bounded_range_is_covered_whole(claim):
    verdict = km.check(claim)
    assert verdict.complete and "not shown" not in verdict.scope


def test_a_hopeless_range_is_told_from_a_long_one():
    assert positivity._is_hopeless(40, 67, 1000) and not positivity._is_hopeless(40, 67, 120)


def test_strict_asks_for_the_whole_range(shell):
    for claim, whole, loose, strict in [
        ("n^2 >= n", False, 0, 3),
        ("n^2 >= n for n <= 30", True, 0, 0),
        ("n^2 > n", False, 1, 1),
        ("n + n == 2*n", True, 0, 0),
    ]:
        done = shell("check", claim, "--json")
        assert (json.loads(done.out)["complete"], done.status) == (whole, loose)
        assert shell("check", claim, "--strict").status == strict


def test_a_catalogued_claim_cut_short_is_not_complete(shell, tmp_path):
    done = shell("verify", "conjecture", "--strict", "--json", "--certificates", tmp_path)
    (row,) = json.loads(done.out)
    assert (done.status, row["complete"]) == (3, False) and row["scope"].startswith("not shown")
    (row,) = json.loads(shell("recheck", tmp_path, "--json").out)
    assert row["accepted"] and not row["complete"] and "recursion of d" in row["uses"]
    assert shell("verify", "half-angle", "--strict").status == 0


def test_recheck_names_files_that_exist(shell, tmp_path):
    shell("verify", "gauss-sum", "--certificates", tmp_path)
    rules = shell("recheck", tmp_path).out.splitlines()[1]
    files = [word.strip("(),") for word in rules.split() if "/" in word]
    assert files and all((Path(km.__file__).parent / name).is_file() for name in files)


@pytest.mark.parametrize(
    ("claim", "words"),
    [
        ("x^2 >= x for 0 <= x <= 1", "x is taken as an integer; write 'for real x'"),
        ("e^n >= 1 + n", "e is a variable here; write exp(1)"),
        ("ln(x) < tan(x) - 9", "read as log(x) < sin(x)/cos(x) - 9"),
    ],
)
def test_a_reading_that_may_surprise_is_named(claim, words):
    assert words in str(km.check(claim))


_RIGHT = {
    "not refuted": lambda v: v.grade in ("proved", "exact", "enclosed"),
    "enclosed or better": lambda v: v.grade in ("proved", "exact", "enclosed"),
    "refuted": lambda v: v.grade == "refuted",
    "not proved": lambda v: v.grade == "refuted",
    "as with /": lambda v: v.grade == "proved",
    "the verdict names the paper's convention": lambda v: "paper's convention" in v.scope,
    "the scope shows m <= 1": lambda v: "m <= 1" in v.scope,
}


@pytest.mark.skipif(not CASES.exists(), reason="the shared cases are absent")
def test_the_shared_cases_get_their_right_verdicts():
    rows = list(csv.reader(CASES.read_text("utf-8").splitlines(), delimiter="\t"))
    first = next(i for i, row in enumerate(rows) if row[0].startswith("hyp2f1(a,b,c,z) =="))
    for claim, right, _ in rows[first:]:
        if right.startswith("refused"):
            with pytest.raises(km.InputError, match="range of"):
                km.check(claim)
        elif right != "proved":
            is_right = next(test for words, test in _RIGHT.items() if right.startswith(words))
            assert is_right(km.check(claim)), claim
            if "declared real" in right:
                assert is_right(km.check(f"{claim} for real a, b, c")), claim
