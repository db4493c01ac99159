"""A verdict is about what the claim means: ranges, poles, real parameters and conventions."""

import pytest
from flint import fmpq
from gmpy2 import mpq

import kmexact as km
from kmexact.language.definitions import DEFINITIONS, Pole
from kmexact.language.evaluation.values import Undefined
from kmexact.language.syntax import parse_expression, parse_statement, stated
from kmexact.verify.catalogue import claims
from kmexact.verify.checker.errors import Rejected
from kmexact.verify.checker.expanding import Expander, Tables
from kmexact.verify.checker.goal import Goal
from kmexact.verify.witnesses import evaluators

EULER = "hyp2f1(a,b,c,z) == (1-z)^(c-a-b)*hyp2f1(c-a,c-b,c,z)"
PFAFF = "hyp2f1(a,b,c,z) == (1-z)^(-a)*hyp2f1(a,c-b,c,z/(z-1))"


@pytest.mark.parametrize(
    ("claim", "grade"),
    [
        ("weight(m+1,m) == alpha/beta", "refuted"),
        ("weight(m+1,m) == 0", "proved"),
        ("weight(-1-i,m) == 0", "proved"),
        ("flow(m,m,m,m) == 2*alpha for m >= 1", "refuted"),
        ("flow(m,m,m,m) == alpha for m >= 1", "proved"),
        ("sum(flow(i,j,m,m), j, 0, m) == weight(i,m) for 0 <= i <= m <= 4", "proved"),
        (EULER, "enclosed"),
        (PFAFF, "enclosed"),
        (f"{EULER} for real a, b, c", "enclosed"),
        (f"{PFAFF} for real a, real b, real c", "enclosed"),
        (f"{EULER} + z^5/1000 for real a, b, c", "refuted"),
        ("hyp2f1(1/2,1/2,1,z^2)*(1+z) == hyp2f1(1/2,1/2,1,4*z/(1+z)^2)", "enclosed"),
        ("hyp2f1(1,1/3,5/3,z) == (1+z)^(-1)*hyp2f1(1/2,1,5/3,4*z/(1+z)^2)", "enclosed"),
        ("hyp2f1(1,1,2,-3) == 5", "refuted"),
        ("appellf1(1,1,1,4,0.9,0.9) == hyp2f1(1,2,4,0.9)", "enclosed"),
        ("appellf1(1,2,3,4,1/2,1/4) == 1", "refuted"),
        ("binomial(n,k+1)*binomial(n,k)^(-1) == (n-k)/(k+1)", "proved"),
        ("binomial(n,k+1)/binomial(n,k) == (n-k)/(k+1)", "proved"),
        ("(m-1)*gamma(m-1) <= gamma(m) + 1 for 0 <= m <= 3", "enclosed"),
        ("z*(1-z) <= 1/4 for real z, 0 <= z <= 1", "exact"),
        ("z*(1-z) < 1/4 for real z, 0 <= z <= 1", "refuted"),
        ("z*(1-z) < 1/4 for real z, 0 <= z < 1/2", "exact"),
        ("abs(z) == z for real z, z > 5", "enclosed"),
        ("abs(z) == z for real z, z < -5", "refuted"),
        ("2^x*2^x == 4^x for real x", "enclosed"),
        ("n^2 >= n for real n", "refuted"),
        ("sum(z^k, k, 0, n) == (1-z^(n+1))/(1-z) for real z, z != 1", "proved"),
        ("sum(binomial(N,K), K, 0, N) == 2^N", "proved"),
        ("product(2*k-1, k, 1, n) == factorial(2*n)/(2^n*factorial(n))", "proved"),
        ("choose(-1,k) == (-1)^k", "proved"),
    ],
)
def test_grades(claim, grade):
    assert km.check(claim).grade == grade


def test_a_witness_is_in_the_range_of_a_real_parameter():
    witness = km.check("z^3 <= z/5 for real z, 0 <= z <= 1/2").witness
    assert 0 <= witness["z"] <= mpq(1, 2) and witness["z"] ** 3 > witness["z"] / 5


@pytest.mark.parametrize(
    ("claim", "message"),
    [
        ("visit(1,0,2,3) < 0 for alpha < 1", r"range of visit\(i,j,m,n\) is 0 <= i < j < n"),
        ("column(3,2,5) == 0", "range of column"),
        ("potential(9,1,2) == 0", "range of potential"),
        ("sum(visit(i,j,2,4), j, 0, 3) == 0", "outside its range"),
        ("binomial(n,r) == binomial(n,n-r)", "r is reserved .* another letter"),
        ("r^2 >= 0 for real r", "r is reserved"),
        ("S(n,k) == 1", "the paper's S"),
        ("S == 1", "the paper's sequence"),
        ("sum(k,k,0,x) == 0 for real x", "where an integer must"),
        ("z <= 1 for 0 <= z <= 1/2", "real z"),
        ("sum(" * 8 + "1" + "".join(f",{k},0,n)" for k in "abcdefgh") + " == 1", "nested over 6"),
    ],
)
def test_refusals_name_the_cause(claim, message):
    with pytest.raises(km.InputError, match=message):
        km.check(claim)


@pytest.mark.parametrize(
    ("claim", "grade", "words"),
    [
        ("C(-1,k) == (-1)^k", "refuted", "binomial(n,k) is 0 for n < 0; write choose"),
        ("C(-1-n,k) == 0", "proved", "binomial(n,k) is 0 for n < 0; write choose"),
        ("sum(r^k,k,0,n) <= n+1", "exact", "r is reserved"),
        ("S(n) == n*(n+1)/2", "refuted", "S is reserved"),
        ("C(n,k) == 1", "refuted", None),
        ("sum(C(n,k),k,0,n) == 2^n", "proved", None),
        ("r*ell_alpha == alpha*ell", "proved", None),
    ],
)
def test_a_convention_is_named_where_it_decides(claim, grade, words):
    verdict = km.check(claim)
    assert verdict.grade == grade
    assert words in verdict.scope if words else "paper's" not in verdict.scope


@pytest.mark.parametrize(
    ("claim", "scope"),
    [
        ("m^2 == m for m >= 0, ell == 1 >= m", "m >= 0, m <= 1; ell = 1"),
        (
            "m + alpha == alpha + m for 1/2 <= alpha <= 1 <= m",
            "1 <= m; all alpha with 1/2 <= alpha <= 1",
        ),
        ("z == z for real z, -1 < z, z != 0", "all z with -1 < z, z != 0"),
    ],
)
def test_check_and_recheck_show_every_condition(claim, scope):
    verdict = km.check(claim)
    assert scope in verdict.scope and scope in km.recheck(verdict).scope


def test_recheck_shows_the_whole_statement_of_a_catalogued_claim(shell, tmp_path):
    shell("verify", "baillon-bruck", "--certificates", tmp_path)
    out = shell("recheck", tmp_path).out
    assert "; ell = 1" in out and claims()["baillon-bruck"].statements[0] in out


@pytest.mark.parametrize(
    ("term", "has_value"),
    [
        ("binomial(1,2)*beta^(-1)", True),
        ("beta^(-1)*binomial(1,2)", True),
        ("(2-2)/beta", True),
        ("binomial(1,2)/binomial(1,2)", False),
        ("binomial(1,2)*binomial(1,2)^(-1)", False),
        ("beta*beta^(-1)", False),
        ("binomial(1,2)*R(-1)", False),
    ],
)
def test_the_three_readers_have_one_rule_for_zero_times_undefined(term, has_value):
    statement = parse_statement(f"{term} == 0 for alpha == 1")
    readers = [
        lambda: Goal.of(statement).difference(),
        lambda: Expander(statement, Tables()).margin({}),
        lambda: evaluators.at_point(fmpq(1), fmpq(1))(statement.left),
    ]
    for read in readers:
        if has_value:
            assert not read()
        else:
            with pytest.raises((Rejected, Undefined, Pole, ZeroDivisionError)):
                read()


def test_every_tree_of_the_catalogue_and_the_definitions_is_written_back_as_it_was():
    for text in (text for claim in claims().values() for text in claim.certified):
        x = parse_statement(text)
        assert stated(x.left, x.relation, x.right, x.conditions) == x
    for tree in (
        parse_expression("-(-a)^(-b)/(c/d)-(e-f)*(-1)"),
        *(x.body for x in DEFINITIONS.values()),
    ):
        assert tree is None or stated(tree, "==", tree).left == tree
