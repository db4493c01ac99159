"""Users' own claims."""

import pickle
from functools import reduce

import pytest
from flint import fmpq, fmpq_mat, fmpz
from gmpy2 import mpq

import kmexact as km
from kmexact.language.evaluation import functions
from kmexact.verify.witnesses import search
from kmexact.verify.witnesses.trials import Trials

RELATIONS = [
    "R(@+1) - (1-alpha+alpha*ell)*R(@) + alpha*(1-alpha)*ell*M(@)",
    "(@+4)*M(@+2) - (2*@+5)*p*M(@+1) + (@+1)*q*M(@)",
    "c(@,@+1) - alpha*R(@)",
    "c(@+1,@+3) - beta*(c(@+1,@+2) + c(@,@+3)) - (ell*alpha**2 - beta**2)*c(@,@+2)",
]
PARAMETERS = [
    {},
    {"alpha": "3/4", "ell": "0.9"},
    {"ell": 1},
    {"alpha": 1},
    {"alpha": "1/2", "ell": 1},
    {"alpha": "2/3", "ell": "1/4"},  # q = 0
]


@pytest.mark.parametrize("given", PARAMETERS, ids=str)
def test_random_linear_relations_are_decided(given, rng):
    for _ in range(2):
        terms = [
            f"({rng.randint(1, 9)}*m - alpha)/(m + {rng.randint(1, 4)} + ell)"
            f"*({relation.replace('@', f'(m + {rng.randint(-2, 1)})')})"
            for relation in rng.sample(RELATIONS, 3)
        ]
        verdict = km.check(" + ".join(terms) + " == 0", **given)
        assert verdict.grade == "proved" and km.recheck(verdict).accepted
        wrong = km.check(" + ".join(terms) + " == M(m)/10^30", **given)
        assert wrong.grade == "refuted" and wrong.certificate is None


@pytest.mark.parametrize(
    ("claim", "given"),
    [
        ("(m+2)*4^(m+1)*R(m+1) == (4*m+6)*4**m*R(m)", {"alpha": "1/2", "ell": 1}),
        ("(m+3)*M(m+1) == (2*m+3)*p*M(m)", {"alpha": "2/3", "ell": "1/4"}),
        ("c(m,m+5) + R(m) == 2*M(m)", {"alpha": 1}),
        ("(m+3)*R(m+2) == (2*m+4-2*alpha*beta*(2*m+3))*R(m+1) - (m+1)*q*R(m)", {"ell": 1}),
    ],
)
def test_relations_that_hold_only_at_special_parameters(claim, given):
    assert km.check(claim, **given).grade == "proved"
    assert km.check(claim).grade == "refuted"


def test_a_witness_holds_the_values_of_both_sides():
    witness = km.check("R(m+1) == ell_alpha*R(m)").witness
    m, alpha, ell = witness["m"], witness["alpha"], witness["ell"]
    assert witness["left"] == km.R.exact(m + 1, alpha, ell) != witness["right"]
    assert witness["right"] == (1 - alpha + alpha * ell) * km.R.exact(m, alpha, ell)


@pytest.mark.parametrize(
    ("error", "first"),
    [
        ("*".join(f"(m - {i})" for i in range(150)) + "*M(m)", 150),
        ("binomial(m, 900)*c(m,m+3)", 900),
        ("binomial(m, 10^6)*M(m)", 10**6),  # far smaller than either side
        ("binomial(m, 10^6)*c(m,m+40)", 10**6),
        ("binomial(m, 10^12)", 10**12),
        ("when(m > 7*10^5, R(m))", 700_001),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_late_first_failure_is_found(error, first):
    verdict = km.check(f"R(m) + {error} == c(m,m+1)/alpha", alpha="1/2", ell="1/4")
    assert (verdict.grade, verdict.witness["m"]) == ("refuted", first)


def _fitted_relation(zeros, degree):
    """m(m−1)…·(P·R + Q·M), with P and Q chosen so that it is 0 for as long as can be."""
    fitted = range(zeros, zeros + 2 * degree + 1)
    rows = [
        [
            fmpq(str(x.exact(m, "1/2", "1/2"))) * m**k
            for x in (km.R, km.M)
            for k in range(degree + 1)
        ]
        for m in fitted
    ]
    weights = fmpq_mat(rows).numer_denom()[0].nullspace()[0].transpose().tolist()[0]
    terms = (f"m^{k}*{name}(m)" for name in "RM" for k in range(degree + 1))
    body = " + ".join(
        f"({w // reduce(fmpz.gcd, weights)})*{t}" for w, t in zip(weights, terms, strict=True)
    )
    return "*".join(f"(m-{i})" for i in range(zeros)) + f"*({body}) == 0", fitted.stop


def test_a_relation_fitted_to_hold_past_its_common_zeros_is_refuted_where_it_first_fails():
    claim, first = _fitted_relation(45, 5)
    verdict = km.check(claim, alpha="1/2", ell="1/2")
    assert (verdict.grade, verdict.witness["m"]) == ("refuted", first)


def test_a_relation_that_does_not_reduce_to_zero_is_never_a_pass(monkeypatch):
    monkeypatch.setattr(Trials, "refutation", lambda *_, **__: None)
    monkeypatch.setattr(search, "witness", lambda _: None)
    claim = "*".join(f"(m-{i})" for i in range(20)) + "*M(m) == 0"
    assert km.check(claim, alpha="1/2", ell="1/2").grade == "unknown"


@pytest.mark.parametrize(
    ("claim", "ending"),
    [
        ("beta*beta^(m-1) == beta^m", "are defined"),
        ("beta^(-2*m)*beta^(2*m) == 1", "are defined"),
        ("q^(1-m)*q^m == (beta^2 - alpha^2*ell)^2", "are defined"),
        ("integral(1/beta,theta,0,pi)*beta == pi", "are defined"),
        ("hyp2f1(1,1,1,z) == hyp2f1(1,1,1,z)", "the series converge"),
        ("(b-1)*hyp2f1(-5,b,b-1,z) == (b-1)*(1-z)^5 - 5*z*(1-z)^4", "is 0, -1, ..."),
        ("(x-1)*hyp2f1(-5,x,x-1,u) == (x-1)*(1-u)^5 - 5*u*(1-u)^4", "is 0, -1, ..."),
        ("beta*beta^(m-1) == beta^m for m >= 1", "all alpha"),
        ("sum(binomial(m,k)*alpha^k*beta^(m-k), k, 0, m+1) == 1", "all alpha"),
        ("alpha^(m-1)*alpha*ell_alpha/ell_alpha == alpha^m", "all alpha, ell"),
    ],
)
def test_the_scope_says_where_the_parameters_must_be_generic(claim, ending):
    verdict = km.check(claim)
    assert verdict.grade == "proved" and verdict.scope.endswith(ending)


def test_values_that_are_defined_are_not_refused():
    assert km.check("hyp2f1(-2,1,-2,z) == 1+z+z^2").grade == "proved"
    assert km.check("visit(0,1,1,2) == ell", alpha=1).grade == "proved"


@pytest.mark.parametrize("integrand", ["x/beta", "binomial(x,2)", "hyp2f1(1/2,1/2,1,x/2)"])
def test_an_error_inside_an_integrand_is_a_verdict_and_no_crash(integrand):
    assert km.check(f"integral({integrand}, x, 0, 1) == 1", alpha=1).grade == "unknown"


def test_an_interrupt_inside_an_integrand_gets_out(monkeypatch):
    def interrupted(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setitem(functions.FUNCTIONS, "cos", interrupted)
    with pytest.raises(KeyboardInterrupt):
        km.check("integral(cos(x), x, 0, 1) == 1")


def test_a_claim_fitted_to_round_parameters_is_refuted():
    verdict = km.check("R(m) == R(m) + (2*alpha-1)*(4*alpha-3)*(3*alpha-1)")
    assert verdict.witness["alpha"] not in (mpq(1, 2), mpq(3, 4), mpq(1, 3))


@pytest.mark.parametrize(
    ("claim", "indices"),
    [
        ("(m+3)*M(m+1) == (2*m+3)*p*M(m) - m*q*M(m-1)", "m >= 1"),
        ("c(m-7,m-6) == alpha*R(m-7)", "m >= 7"),
        ("R(m)*(m-10^6)/(m-10^6) == R(m)", "m >= 0, m != 1000000"),
        ("R(m)/(m*(m-1)*(m^2-9)) == R(m)*(m^2-m)^-1/(m^2-9)", "m >= 2, m != 3"),
        ("R(m)/(2*m-1) == c(m,m+1)/(2*m-1)/alpha", "m >= 0"),
        ("R(m)/(1 - 1/(m-4)) == R(m)*(m-4)/(m-5)", "m >= 0, m != 5, m != 4"),
        ("sum((-1)^k*binomial(m,k), k, 0, m) == 0 for m >= 1", "m >= 1"),
    ],
)
def test_the_scope_says_which_indices_are_left_out(claim, indices):
    verdict = km.check(claim)
    assert verdict.grade == "proved"
    assert verdict.scope.split(";")[0] == f"all indices with {indices}"
    assert km.recheck(verdict).statements[0].endswith(f"for {indices}")


@pytest.mark.parametrize(
    ("claim", "grade"),
    [
        ("c(m,n) == β·(c(m,n−1) + c(m−1,n)) + (ℓ*α^2 − β^2)*c(m−1,n−1)", "proved"),
        ("R(m)^2 == c(m,m+1)^2/alpha^2", "proved"),
        ("Sum(C(m,k)**2, (k, 0, m)) == binomial(2*m, m)", "proved"),
        ("sum(1/(k*(k+1)), k, 1, m) == m/(m+1)", "proved"),
        ("2F1(-m, b; b; z) == (1-z)^m", "proved"),
        ("R(m) == hyp2f1(1/2, -m, 2, 4*alpha*(1-alpha)) for ell == 1", "proved"),
        ("sum(binomial(m,k)*binomial(n,j-k), k, 0, j) == binomial(m+n,j)", "proved"),
        ("R(m) <= ell_alpha^m", "proved"),
        ("R(m) <= 2 - M(m)", "exact"),
        ("R(m)^(1/2) <= 2", "enclosed"),
        ("sin(x)^2 + cos(x)^2 == 1", "proved"),
        ("exp(x)*exp(-x) == 1", "enclosed"),
        ("sum(k, k, 0, 10^12) == 1", "unknown"),
        ("R(m) <= ell^m", "refuted"),
        ("c(m,n) == c(m,n) + binomial(n,50)", "refuted"),
        ("beta^m == 0 for alpha == 1", "refuted"),
    ],
)
def test_other_claims_get_the_best_grade_within_reach(claim, grade):
    verdict = km.check(claim)
    assert verdict.grade == grade and bool(verdict) == (grade == "proved")
    assert pickle.loads(pickle.dumps(verdict)) == verdict and "$$" in verdict._repr_markdown_()


@pytest.mark.parametrize(
    ("claim", "message"),
    [
        ("R(m+1 == 2", "column 7"),
        ("R(m) == alhpa", "column 9.*alhpa"),
        ("R(m, n) == 1", "takes 1"),
        ("__import__('os') == 1", "column 1"),
        ("", "column 1"),
        ("R(m) == l^m", "write ell"),
        ("c(m+2, m) == 0", "never defined"),
        ("R(m) == 1/0", "divides by zero"),
        ("sum(1/k, k, 0, m) == 1", "no value at m = 0"),
        ("R(m) == R(m) for alpha < ell", "after 'for'.*by a number"),
        ("R(m) <= 1 for 3/4 < alpha < 1/2", "range of alpha is empty"),
        ("R(m) <= 1 for 1/2 <= ell <= 1/2", "without =="),
        ("diff(R(m), ell) <= 0", "column 12"),
        ("c(m,n) == c(n,m)", "only where n == m"),
        ("R(-m) == 1", "only where m == 0"),
        ("R(m) == 0 for m != m", "no indices"),
        ("R(m) == 0 for m != 0, m != 1, m <= 1", "no indices"),
        ("R_m == 1", r"write R\(m\)"),
        ("Sum(x**k, (k, 0, oo)) == 1", "only finite"),
        ("R(m) == R(m) for ell == 2", r"\(0, 1\]"),
        ("m == m for 3 < m < 2", "no indices"),
        ("9^9^9^9 == 1", "smaller powers"),
        (5, "is text"),
    ],
)
def test_bad_claims_are_refused_in_one_line(claim, message):
    with pytest.raises(km.InputError, match=message) as caught:
        km.check(claim)
    assert "\n" not in str(caught.value)


def test_fixed_parameters_are_held_to_their_range():
    for given in ({"alpha": 0}, {"ell": "3/2"}, {"ell": "sqrt(1/2)"}):
        with pytest.raises(km.InputError):
            km.check("R(m) == R(m)", **given)


def test_a_catalogued_identity_is_proved_however_it_is_arranged():
    term = "(j+1)*C(m+1,k)*C(m+1,k+j+1)/(m+1)*ell^k*alpha^(2*k+j)*(1-alpha)^(2*m-2*k-j)"
    total = f"sum(sum({term}, j, 0, m-k), k, 0, m)"
    for claim in f"R(m) == {total}", f"{total} == R(m)":
        verdict = km.check(claim)
        assert verdict.grade == "proved"
        assert km.recheck(verdict)
    assert km.check(f"R(m) == -{total}").grade == "refuted"
