"""The rules for integrals, roots and inequalities: held to numbers, and able to say no."""

import itertools

import mpmath
import pytest
from flint import acb, fmpq

import kmexact as km
from kmexact.core.arithmetic import precision
from kmexact.formulas.paths import COUNTS
from kmexact.language.definitions import FACTS, fact, variables
from kmexact.language.evaluation.evaluator import Evaluator
from kmexact.language.syntax import COMPARISONS, parse_expression, parse_statement
from kmexact.verify.catalogue import bounds, claims, integrals, quadrangle, residuals
from kmexact.verify.catalogue.plans import Bound, Lemma
from kmexact.verify.checker import certificate
from kmexact.verify.checker.domain import Sign
from kmexact.verify.checker.errors import Rejected
from kmexact.verify.checker.goal import Goal
from kmexact.verify.checker.rules.bound import sign
from kmexact.verify.provers import inequalities, prover
from kmexact.verify.witnesses import evaluators


def own(*lemmas):
    records = [
        {"statement": text, "proof": {"steps": proof} if isinstance(proof, list) else proof}
        for text, proof in lemmas
    ]
    return certificate.build("user", [lemmas[-1][0]], "identities", records)


def bound(text, *cites, strict=False):
    return {"rule": "bound", "by": text, "strict": strict, "cites": [{"lemma": x} for x in cites]}


def embed(text, *cites):
    return {"rule": "embed", "in": text, "cites": [{"lemma": x} for x in cites]}


HYPOTHESIS, CAUCHY = "induction hypothesis", {"rule": "cauchy"}
SMALL = ("x*(1-x) >= 0 for real x, 0 <= x <= 1", [bound("x*(1-x)")])
UNSOUND = [
    ("only an inequality", ("alpha == 0", [bound("alpha")])),
    ("nonnegative", ("2*alpha >= 1", [bound("2*alpha - 1")])),
    ("nonnegative", ("m >= 1 for m >= 0", [bound("m - 1")])),
    ("nonnegative", ("x >= 0", [bound("x")])),
    ("nonnegative", ("x <= 10^201 for real x, x >= 0", [bound("10^201 - x")])),
    ("nonnegative", ("(-1)^m >= 0 for m >= 0", [bound("(-1)^m")])),
    ("nonnegative", ("sqrt(-1)^2 >= 0", [bound("sqrt(-1)^2")])),
    ("nonnegative", ("sqrt(2) >= 3/2", [bound("sqrt(2) - 3/2")])),
    ("nonnegative", ("cos(x) >= 0", [bound("cos(x)")])),
    ("nonnegative", ("2^m >= 1 for m <= 0, m >= -5", [bound("(1 + 1)^m - 1^m")])),
    ("nonnegative", ("4^m >= 9^m for m >= 0", [bound("(-3 + 1)^(2*m) - (-3)^(2*m)")])),
    (
        "nonnegative",
        (
            "integral(cos(theta)^3, theta, 0, pi) >= 0",
            [bound("integral(cos(theta)^3, theta, 0, pi)")],
        ),
    ),
    ("positive", ("beta > 0", [bound("beta", strict=True)])),
    ("positive", ("beta^m > 0 for m >= 0", [bound("beta^m", strict=True)])),
    ("positive", ("sum(1, k, 1, m) > 0 for m >= 0", [bound("sum(1, k, 1, m)", strict=True)])),
    ("positive", ("binomial(m,3) > 0 for m >= 0", [bound("binomial(m,3)", strict=True)])),
    ("positive", ("when(m >= 1, 1) > 0 for m >= 0", [bound("when(m >= 1, 1)", strict=True)])),
    ("positive", ("beta >= 0", [bound("beta")]), ("beta > 0", [bound("lemma1", 1, strict=True)])),
    ("not an integer", ("-1 >= 0", [bound("((-1)^(1/2))^2")])),
    ("nonnegative", ("1 - z >= 0 for real z, z >= 2", [bound("hyp2f1(-1/2,1,1,z)^2")])),
    (
        "may have a pole",
        (
            "1/(1-v) >= 0 for real v, 2 <= v <= 3",
            [bound("integral(sin(theta)/2/(1 - v*(1-cos(theta))/2)^2, theta, 0, pi)")],
        ),
    ),
    (
        "outside its assumptions",
        ("x^2 >= 0", [bound("x^2")]),
        ("-1 >= 0", [bound("lemma1(sqrt(-1))", 1)]),
    ),
    ("may not be real", ("sqrt(-1) <= 0", {"squared": {"steps": [bound("1")]}})),
    ("needs a strict bound", ("beta > 0", [bound("beta")])),
    ("not smaller", ("-R(m) >= 0 for m >= 0", [bound("lemma1(m)", HYPOTHESIS)])),
    ("not smaller", ("m >= 9 for m >= 0", [bound("sum(lemma1(k), k, 0, m)", HYPOTHESIS)])),
    ("outside its assumptions", SMALL, ("-2 >= 0", [bound("lemma1(2)", 1)])),
    ("outside its assumptions", SMALL, ("sqrt(2) >= 2", [bound("lemma1(sqrt(2))", 1)])),
    (
        "outside its assumptions",
        ("sqrt(x^2) == x for real x, x >= 0", []),
        ("2 == 0", [embed("lemma1(-1)", 1)]),
    ),
    ("used as an equality", ("alpha >= 0", [bound("alpha")]), ("alpha == 0", [embed("lemma1", 1)])),
    (
        "used as an equality",
        ("alpha >= 0", [bound("alpha")]),
        ("alpha == 0", [{"rule": "use", "lemma": 1, "at": {}, "times": "1"}]),
    ),
    ("do not bring", ("1 == 1", []), ("1 == 0", [embed("1 + lemma1", 1)])),
    ("may be negative", ("1 <= -2", {"squared": {"steps": [bound("3")]}})),
    ("only an inequality is squared", ("1 == -1", {"squared": {"steps": []}})),
    ("may not be real", ("sqrt((2*alpha-1)^2) == 2*alpha - 1", [])),
    ("division by zero", ("1/(sin(x)^2 + cos(x)^2 - 1) == 0", [])),
    ("no integral is left", ("cos(x) == 0", [CAUCHY])),
    ("not a multiple", ("cos(x) == cos(y)", [])),
    ("not even", ("integral(sqrt(-1)*sin(theta), theta, 0, pi) == 0", [CAUCHY])),
    ("not a function of", ("integral(sin(theta), theta, 0, pi) == 0", [CAUCHY])),
    ("may have a pole", ("integral((1-ell)/D(theta), theta, 0, pi) == pi", [CAUCHY])),
    ("may have a pole", ("integral(1/K(theta), theta, 0, pi) == 0", [])),
    ("may have a pole", ("integral(K(theta)^(m-1), theta, 0, pi) == 0 for m >= 0", [])),
    ("may have a pole", ("1 == 0", [{"rule": "integrate", "primitive": "1/cos(theta)"}])),
    (
        "do not bring",
        (
            "integral(sin(theta), theta, 0, pi) == 0",
            [{"rule": "integrate", "primitive": "-pi*cos(theta)"}],
        ),
    ),
    ("root", ("integral(x*sqrt(1-x^2), x, 0, 1) == 0", [])),
    (
        "not a power series",
        ("k == k for k >= 0", []),
        ("1 == 0", [embed("sum(2^k*(1 + lemma1(k)), k, 0, oo)", 1)]),
    ),
]


@pytest.mark.parametrize("case", UNSOUND, ids=lambda case: case[-1][0])
def test_an_unsound_proof_is_rejected_for_the_right_reason(case):
    reason, *lemmas = case
    answer = km.recheck(own(*lemmas))
    assert not answer and reason in answer.reason


@pytest.mark.parametrize(
    "lemma",
    [bounds.C_NONNEGATIVE, quadrangle.CORNER, residuals.POISSON, integrals.EULER_MOMENTS],
    ids=lambda lemma: lemma.text[:20],
)
def test_no_mutant_of_a_proof_is_accepted(lemma, mutants, rng):
    proof = prover.gather([lemma])
    good = certificate.build("user", [lemma.text], "identities", proof)
    assert km.recheck(good)
    found = list(mutants(proof[-1]["proof"]))
    for what, mutant in rng.sample(found, min(len(found), 30)):
        changed = [*proof[:-1], {**proof[-1], "proof": mutant}]
        assert not km.recheck({**good, "proof": changed}), what


def signed(rng, depth=3):
    leaves = ["alpha", "beta", "(2*alpha-1)", "(1-ell)", "(sigma-ell)", "(ell-sigma)", "m", "(m-2)"]
    leaves += ["x", "(x-1)", "sqrt(alpha)", "(sqrt(alpha)-alpha)", "(1-sqrt(x))", "binomial(m,2)"]
    if not depth:
        return rng.choice(leaves)
    a, b = signed(rng, depth - 1), signed(rng, rng.randrange(depth))
    shapes = [f"({a}+{b})", f"({a}*{b})", f"({a}-{b})", f"{a}^2", f"(({a}+{b})^m-({a})^m)"]
    return "(" + rng.choice([*shapes, f"when(m >= 1,{a})", f"sum({a},k,1,m)"]) + ")"


def test_a_sign_that_is_shown_holds_on_the_whole_range(rng):
    goal = Goal.of(parse_statement("x >= m for m >= 0, real x, 0 <= x <= 2"))
    grid = [fmpq(1, 9), fmpq(1, 4), fmpq(9, 16), fmpq(1)]
    counts = dict.fromkeys(Sign, 0)
    for _ in range(150):
        node = parse_expression(signed(rng, rng.randint(1, 2)))
        counts[shown := sign(node, goal.reader, set())] += 1
        points = itertools.product(grid, grid[1::2], (0, grid[1], fmpq(16, 9)), (0, 1, 3))
        for alpha, ell, x, m in points if shown else ():
            value = Evaluator(alpha, ell)(node, {"x": fmpq(x), "m": m})
            assert value > 0 if shown == Sign.POSITIVE else value >= 0
    assert min(counts.values()) > 3


def test_the_prover_proves_no_false_inequality(rng):
    """No search for a witness comes first here."""
    rights = ["R(m-1)", "ell_alpha^m", "1/sqrt(pi*alpha*beta*m)", "M(m)"]
    proved = 0
    for right in rights * 3:
        relation, factor = rng.choice(["<=", "<"]), rng.choice(["0.99", "1", "1.01"])
        statement = parse_statement(f"R(m) {relation} {factor}*{right} for m >= 1, alpha < 1")
        if inequalities.planned(statement):
            proved += 1
            for alpha, ell, m in itertools.product(
                (fmpq(1, 2), fmpq(99, 100)), (1, fmpq(1, 9)), (1, 900)
            ):
                with precision(128):
                    gap = acb(evaluators.at_point(alpha, fmpq(ell))(statement.difference, {"m": m}))
                assert COMPARISONS[relation](gap.real, 0), statement.text
    assert 0 < proved < 12


def mean(form, point):
    """By mpmath, with the values of the checker's own variables put in."""

    def number(x, at):
        parts = (
            sum(
                mpmath.mpf(int(c.p))
                / int(c.q)
                * mpmath.fprod(
                    at[n] ** int(k) for n, k in zip(p.context().names(), e, strict=True) if k
                )
                for e, c in p.terms()
            )
            for p in (x.num, x.den)
        )
        return next(parts) / next(parts)

    def value(theta):
        at = {**point, "cosine": mpmath.cos(theta), "sine": abs(mpmath.sin(theta))}
        at |= {"turn": mpmath.expj(theta), "pi": mpmath.pi}
        return sum(
            number(x, at) * mpmath.fprod(number(base, at) ** at[n] for n, base in shape.powers)
            for shape, x in form.items()
        )

    return mpmath.quad(value, [-mpmath.pi, 0, mpmath.pi], method="gauss-legendre") / (2 * mpmath.pi)


@pytest.mark.parametrize(
    "text",
    [
        "integral(sqrt(x*(1-x))*(1-eta*x)^m/(1+xi*x), x, 0, 1)",
        "integral(y^m*(alpha+y), y, -1/2, ell)",
        "integral((1-alpha*y^2)^m*sqrt(1-y^2), y, 0, 1)",
        "integral(sqrt(y)*(1-y)^m, y, 0, 1)",
        "integral(modulus(theta)^(m+1)*cos((m+1)*phase(theta) - theta), theta, 0, pi)",
        "integral(modulus(theta)^m*chebyshev_u(m, cos(phase(theta)))*sin(theta)^2, theta, 0, pi)",
        "integral(cos(m*theta)*cos(theta)^m + sin(3*theta)^2, theta, -pi, pi)",
    ],
)
def test_an_integral_is_read_as_a_mean_with_its_value(text):
    statement = parse_statement(f"{text} + 0*sigma == 0 for m >= 0")
    form = Goal.of(statement).difference()
    with precision(80):
        expected = Evaluator(fmpq(2, 5), fmpq(1, 4))(statement.left, {"m": 3})
    found = mean(form, {"alpha": 0.4, "sigma": 0.5, "m": 3})
    assert abs(found - float(expected.real)) < 1e-9 < abs(found)


@pytest.mark.parametrize("name", [x for x in FACTS if x.endswith(("paths", "wins"))])
def test_the_facts_on_counts_hold_when_every_path_is_walked(name):
    statement, evaluator = fact(name), Evaluator(None, None, COUNTS)
    free, nonzero = variables(statement), 0
    for values in itertools.product(range(5), repeat=len(free)):
        at = dict(zip(free, values, strict=True))
        sides = ((x.text, [evaluator(y, at) for y in x.args]) for x in statement.conditions)
        if all(COMPARISONS[relation](*pair) for relation, pair in sides):
            assert evaluator(statement.difference, at) == 0, at
            nonzero += evaluator(statement.left, at) != 0
    assert (nonzero > 10) == (name != "wall of paths")


@pytest.mark.parametrize("id", ["geometric-bound", "gauss-bound", "square-root-bound", "tight-gap"])
def test_the_plan_of_a_true_inequality_does_not_prove_a_sharper_one(id):
    part = claims()[id].parts[0]
    with pytest.raises(Rejected):
        prover.proof_of(Lemma(part.text.replace(" <= ", "*1001/1000 <= ", 1), part.plan))


@pytest.mark.parametrize(
    "claim",
    [
        "R(m) <= 1/sqrt(pi*alpha*beta*m) for m >= 1, alpha < 1",
        "R(n) < 0.6/sqrt(alpha*beta*n) for n >= 1, alpha < 1",
        "R(m+1) <= R(m)",
        "c(m,n) >= 0",
        "R(m)^2 + M(m) > 0",
        "sin(2*x) == 2*sin(x)*cos(x)",
    ],
)
def test_users_claims_that_these_rules_prove(claim):
    assert km.check(claim).grade == "proved"


def test_a_range_with_an_upper_end_alone():
    assert km.recheck(own(("1 - x > 0 for real x, x < 1", [bound("1 - x", strict=True)])))
    assert not km.recheck(own(("1 - x > 0 for real x, x <= 1", [bound("1 - x", strict=True)])))
    assert not km.recheck(own(("1 + x >= 0 for real x, x <= 1", [bound("1 + x")])))


def test_recheck_names_the_classical_facts_that_reading_needs():
    lemma = Lemma("gamma(1/2)^2 > 3", (Bound("pi - 3", strict=True),))
    built = certificate.build("user", [lemma.text], "identities", prover.gather([lemma]))
    assert km.recheck(built).uses == ("bound", "gamma(1/2) = sqrt(pi)")
