"""Certificates of positivity: the checker's algebra against the engine, and that it can fail."""

import dataclasses
from itertools import product

import pytest
from flint import fmpq
from gmpy2 import mpq

import kmexact as km
from kmexact.core.arithmetic import precision
from kmexact.language.syntax import parse_statement
from kmexact.verify.catalogue import claims
from kmexact.verify.catalogue.entries import Identity, Inequality, Sampled
from kmexact.verify.checker import certificate, positivity, ranges
from kmexact.verify.checker.bernstein import Interval, coefficients
from kmexact.verify.checker.expanding import RING, Expander, Tables, quotient
from kmexact.verify.grading import grade_claim
from kmexact.verify.witnesses import evaluators
from kmexact.verify.witnesses.trials import Trials

INEQUALITIES = [claims()["conjecture"]] + [
    Inequality(
        id=x.id, source=x.source, title=x.title, parts=tuple(zip(x.statements, x.once, strict=True))
    )
    for x in claims().values()
    if isinstance(x, Identity) and x.once
]
"""With those that are proved for all indices, as stored certificates of positivity have them."""
SQUARE = "1/2 <= alpha, 1/2 <= ell"


def by_signs(id):
    return grade_claim(next(claim for claim in INEQUALITIES if claim.id == id))


def own(statement, record):
    record = {"": record} if isinstance(record, str) else record
    return certificate.build("user", [statement], "positivity", [record])


def test_bernstein_coefficients_give_back_the_polynomial(rng):
    def number():
        return fmpq(rng.randint(-9, 9), rng.randint(1, 9))

    for _ in range(20):
        keys = product(
            range(rng.randint(1, 6)),
            range(rng.randint(1, 4)),
            range(2),
            range(1),
            range(2),
            range(1),
        )
        poly = RING.from_dict({key: number() for key in keys if rng.random() < 0.7})
        box, xs = (
            tuple(Interval(number(), number()) for _ in range(6)),
            [number() for _ in range(6)],
        )
        total = fmpq(0)
        for key, term in coefficients(poly, box).items():
            for x, i, degree in zip(xs, key, poly.degrees(), strict=True):
                term *= x**i * (1 - x) ** (int(degree) - i)
            total += term
        assert total == poly(
            *(s.start + (s.end - s.start) * x for s, x in zip(box, xs, strict=True))
        )


@pytest.mark.parametrize("claim", INEQUALITIES, ids=lambda claim: claim.id)
def test_the_checker_expands_each_side_to_what_the_engine_gives(claim, rng):
    """The engine solves the transport problems in its own way, and c by another formula."""
    alpha, sigma, pi, root = fmpq(5, 8), fmpq(4, 5), fmpq(22, 7), fmpq(5, 4)
    for text in claim.certified:
        statement = parse_statement(text.replace("sqrt(3/2)", "5/4"))
        expander = Expander(statement, Tables())
        at = (1 - alpha, sigma if expander.sigma else sigma**2, fmpq(0), fmpq(0), pi, root)
        for point in rng.sample(ranges.every(Trials(statement).region)[:60], 2):
            indices = {name: fmpq(index) for name, index in point.items()}
            engine = evaluators.at_point(alpha, sigma**2)
            engine.known["pi"] = pi
            for side in (statement.left, statement.right):
                num, den, _ = quotient(expander(side, indices))
                with precision(64):
                    assert num(*at) / den(*at) == engine(side, point)


def test_the_conjecture_is_exact_to_twenty_and_never_proved():
    verdict = by_signs("conjecture")
    assert verdict.grade == "exact" and not verdict and "m <= 20" in verdict.scope
    assert "1/2 <= alpha <= 1, 1/2 <= ell <= 1" in verdict.scope
    assert list(verdict.certificate["proof"][0]) == [f"m = {m}" for m in range(1, 21)]


def test_the_constant_of_the_conjecture_is_held_to_the_true_ratio():
    ratio = km.R.exact(8, "1/2", 1) / km.S.exact(8, "1/2", 1)
    above, below = (
        km.check(f"R(8)/S(8) <= sqrt({ratio**2 + sign * mpq(1, 10**6)}) for {SQUARE}")
        for sign in (1, -1)
    )
    assert (above.grade, below.grade) == ("exact", "refuted")


@pytest.mark.parametrize("claim", INEQUALITIES, ids=lambda claim: claim.id)
def test_a_wrong_inequality_in_the_catalogue_is_refuted(claim):
    text, reach = claim.parts[0]
    relation = parse_statement(text).relation
    wrong = text.replace(f" {relation} ", f" {relation} {'-' if '<' in relation else ''}99 + ", 1)
    assert grade_claim(dataclasses.replace(claim, parts=((wrong, reach),))).grade == "refuted"


@pytest.mark.parametrize("id", ["power-law", "minimiser-large-m", "profile-limit"])
def test_a_sampled_claim_can_fail(id):
    claim = claims()[id]
    assert isinstance(claim, Sampled)
    wrong = claim.statements[0].replace(" <= ", "*10^4 <= ", 1)
    assert grade_claim(dataclasses.replace(claim, statements=(wrong,))).grade == "refuted"


@pytest.mark.parametrize("id", ["square-root-bound", "gamma-bounds-squared"])
def test_every_mutant_is_rejected(id, mutants):
    found = list(mutants(by_signs(id).certificate))
    assert len(found) > 50
    assert [what for what, mutant in found if km.recheck(mutant).accepted] == []


def test_a_changed_step_is_rejected():
    claim = "(4*alpha-1)^2*(4*alpha-3)^2 + (2*ell-1)^2 >= 0"
    steps = km.check(claim).certificate["proof"][0][""]
    assert {"a", "l"} <= set(steps) and km.recheck(own(claim, steps))
    for place in range(len(steps)):
        before, after = steps[:place], steps[place + 1 :]
        changed = {before + after, *(before + new + steps[place:] for new in ".alx")}
        changed |= {before + ("a" if steps[place] == "." else ".") + after}
        assert not any(km.recheck(own(claim, other)) for other in changed)


def test_a_certificate_does_not_stretch_to_another_range_or_claim():
    good = by_signs("tight-monotone").certificate
    assert "not those of" in km.recheck({**good, "id": "tight-gap"}).reason
    assert (
        "not those of"
        in km.recheck({**good, "statements": list(claims()[good["id"]].statements)}).reason
    )
    for old, new, reason in [
        ("n <= 8", "n <= 9", "exactly its indices"),
        (", n <= 8", "", "no greatest value"),
        ("1/2 <= alpha", "1/3 <= alpha", "only for 1/2 <= alpha"),
        (") <= d", ") >= d", "do not show"),
    ]:
        changed = [text.replace(old, new) for text in good["statements"]]
        assert reason in km.recheck({**good, "id": "user", "statements": changed}).reason
    assert not km.recheck({**good, "method": "identities"})


@pytest.mark.parametrize(
    ("statement", "steps", "reason"),
    [
        ("beta > 0", ".", "do not show"),  # on an edge
        ("beta + 1 - ell > 0", ".", "do not show"),  # at a corner
        ("(2*alpha-1)^2 > 0", "a..", "do not show"),  # on the cut
        ("(2*alpha-1)^2 > 0", "s.", "do not show"),
        ("-(3*alpha-1)^2 >= 0", "s.", "do not show"),
        ("(3*alpha-1)^3 >= 0", "s.", "do not show"),
        ("2*alpha >= 1", "a.", "do not show"),  # a half is left out
        ("2*alpha >= 1", "", "do not show"),
        ("alpha >= 0", "a..", "do not show"),  # a step to spare
        ("0 > 0", ".", "do not show"),
        ("alpha == 0", ".", "do not show"),
        ("pi <= 3.141592653", ".", "do not show"),
        ("pi >= 3.141592654", ".", "do not show"),
        ("sqrt(2) <= 1.4142135623", ".", "do not show"),
        ("1/(alpha-2) >= 0", ".", "do not show"),
        ("sigma <= ell for 1/4 <= ell", ".", "do not show"),
        ("1/(2*alpha-1) >= 0 for 1/2 <= alpha", ".", "may vanish"),
        ("(2*alpha-1)/(2*alpha-1) >= 0", ".", "may vanish"),
        ("sqrt(2) <= sqrt(3)", ".", "two numbers"),
        ("sqrt(-1) >= 0", ".", "negative number"),
        ("sqrt(ell^2) <= ell", ".", "neither of ell"),
        ("sigma >= 0 for 1/2 <= ell", ".", "not squares"),
        ("hyp2f1(1,1,2,alpha/2) >= 0", ".", "does not terminate"),
        ("hyp2f1(-3,1,-1,alpha) >= 0", ".", "division by zero"),
        ("x^2 >= 0", ".", "neither alpha nor ell"),
        ("alpha != 0", ".", "neither an inequality"),
        ("d(2,1) >= 0", ".", "outside its range"),
        ("c(10^6, 10^7) >= 0", ".", "limit of work"),
        ("9^9^9^9 >= 0", ".", "smaller powers"),
        ("m >= 0 for 0 <= m <= 10^12", {}, "limit of work"),
    ],
)
def test_an_unsound_certificate_is_rejected_for_the_right_reason(statement, steps, reason):
    answer = km.recheck(own(statement, steps))
    assert not answer and reason in answer.reason


@pytest.mark.parametrize(
    ("claim", "steps"),
    [
        ("beta > 0 for alpha < 1", "."),
        ("alpha*ell > 0", "."),
        ("1/(2*alpha-1) > 0 for 1/2 < alpha", "."),
        ("pi < 22/7", "."),
        ("diff(1/alpha, alpha) < 0", "."),
        ("(2*alpha-1)^2 + ell > 0", "a.."),
        ("(alpha - ell)^2 >= 0", "s."),
        ("beta^2 - beta*ell + ell^2 > 0", "p."),
    ],
)
def test_each_step_serves_where_it_is_sound(claim, steps):
    verdict = km.check(claim)
    assert (verdict.grade, verdict.certificate["proof"]) == ("exact", [{"": steps}])


@pytest.mark.parametrize(
    ("claim", "grade"),
    [
        ("d(m,m+1) == alpha*S(m) for 1/2 <= alpha", "proved"),
        ("diff(R(m+1), alpha) == (m+1)*((2*alpha-1)*ell*M(m) - (1-ell)*R(m))", "proved"),
        ("d(0,n) + d(n,n) == 1 - beta^n", "proved"),
        ("d(m,m+1) == alpha*S(m) for alpha == 1/3, m <= 5", "enclosed"),
        ("d(1,3) == 35/81 for alpha == 1/3, ell == 1", "exact"),
        ("d(m,n) <= c(m,n) for α ≥ 1/2, n <= 4", "exact"),
        ("S(m) <= R(m) for m <= 4", "enclosed"),
        ("S(m) == R(m) for 1/2 <= alpha", "refuted"),
        ("R(m+1) < R(m)", "refuted"),
    ],
)
def test_claims_on_the_tight_bounds_and_on_derivatives(claim, grade):
    assert km.check(claim).grade == grade


def test_an_unbounded_claim_is_certified_for_the_start_of_its_range():
    verdict = km.check("S(m+1) <= R(m) for 1/2 <= alpha")
    shown = "m >= 0, m <= 20; all alpha, ell with 1/2 <= alpha <= 1"
    assert str(verdict) == f"exact: not shown for m > 20; shown: {shown}"
    assert km.recheck(verdict).statements == (f"{verdict.statement}, m <= 20",)


def test_a_range_past_the_limit_of_work_is_reported_as_far_as_it_was_reached(monkeypatch):
    monkeypatch.setattr(positivity, "WORK", 10**6)
    verdict = km.check("R(m) <= 2 - M(m) for 0 <= m <= 30")
    reached = len(verdict.certificate["proof"][0]) - 1
    assert verdict.grade == "exact" and 0 < reached < 30 and km.recheck(verdict)
    assert verdict.scope.startswith(f"not shown for m > {reached};") and "limit" in verdict.scope


@pytest.mark.parametrize(
    ("claim", "fails"),
    [
        ("alpha >= 1/10^9", lambda at: 0 < at["alpha"] < mpq(1, 10**9)),
        ("(7*alpha-2)^2 >= ell/10^12", lambda at: (7 * at["alpha"] - 2) ** 2 < at["ell"] / 10**12),
        ("sigma <= 1 - 1/10^9 for ell < 1", lambda at: (1 - mpq(1, 10**9)) ** 2 < at["ell"] < 1),
    ],
)
def test_a_failure_that_no_sample_meets_is_found_in_the_range(claim, fails):
    verdict = km.check(claim)
    assert verdict.grade == "refuted" and fails(verdict.witness)


def test_random_polynomial_inequalities_are_graded_as_a_grid_says(rng):
    grid, grades = [mpq(k, 12) for k in range(1, 13)], set()
    for _ in range(25):
        a, b, c, e = (mpq(rng.randint(-3, 9), 9) for _ in range(4))
        verdict = km.check(f"(alpha - {a})^2 + (ell - {b})^2 + {c}*alpha*ell > {e}/4")
        points = [(x, y) for x in grid for y in grid]
        if verdict.grade == "refuted":
            points = [(verdict.witness["alpha"], verdict.witness["ell"])]
        holds = all((x - a) ** 2 + (y - b) ** 2 + c * x * y > e / 4 for x, y in points)
        assert holds == (verdict.grade != "refuted")
        grades.add(verdict.grade)
    assert grades >= {"exact", "refuted"}
