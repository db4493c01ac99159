"""Formulas of one quantity agree with each other, and with values found without them."""

import itertools
from fractions import Fraction
from math import comb

import pytest
import sympy
from gmpy2 import mpq

import kmexact as km
from kmexact.formulas import get, representations

FINITE = [f for f in representations() if f.kind != "integral"]
SHARED = sorted({f.quantity for f in FINITE} - {"S", "dk"})
EDGES = [("1/2", 1), (1, "0.9"), (1, 1), ("2/3", "1/4"), ("1/7", "2/3")]


def answers(quantity, ask):
    """What each finite formula of a quantity says, where its assumptions hold."""
    found = {}
    for formula in representations(quantity):
        try:
            if formula.kind != "integral":
                found[formula.name] = ask(formula)
        except km.InputError as error:
            assert " assumes " in str(error)
    return found


def box(quantity):
    count = len(representations(quantity)[0].indices)
    return itertools.product(range(5 if count > 2 else 6), repeat=count)


@pytest.mark.parametrize("quantity", SHARED)
def test_exact_values_agree_at_all_small_indices(quantity, rng):
    compared = set()
    for indices in box(quantity):
        for alpha, ell in rng.sample(EDGES, 1 if len(indices) > 3 else 3):
            given = {"alpha": alpha, "ell": ell}
            if quantity == "series":
                given = {name: Fraction(rng.randint(-3, 3), rng.randint(1, 2)) for name in "bzt"}
            found = answers(quantity, lambda f: f.exact(*indices, **given))  # noqa: B023
            assert len(set(found.values())) <= 1, (indices, given, found)
            if len(found) > 1 and any(found.values()):
                compared.update(found)
    assert compared == {f.name for f in FINITE if f.quantity == quantity}


@pytest.mark.parametrize(
    ("quantity", "indices"),
    [
        ("c", (3, 6)),
        ("p", (4, 7, 0, 2)),
        ("p", (3, 7, 1, 4)),
        ("column", (4, 6, 1)),
        ("row", (4, 5, 2)),
        ("window", (6, 3, 2)),
        ("series", (4,)),
        ("d", (3, 6)),
        ("hk", (3, 6, 2)),
    ],
)
def test_polynomials_agree(quantity, indices):
    found = answers(quantity, lambda f: f.poly(*indices))
    first, *others = found.values()
    assert first and others
    assert all(other == first for other in others)


def test_polynomials_known_by_hand():
    alpha, ell = km.alpha, km.ell
    assert get("c-long").poly(0, 3) == sympy.Poly(1 - (1 - alpha) ** 3, alpha, ell)
    assert get("R-appell").poly(1) == sympy.Poly(1 - alpha + alpha**2 * ell, alpha, ell)
    assert get("c-binomial").poly(4, 4).is_zero
    assert get("L-binomial").poly(7, 9, 2, 3).as_expr() == 21 * 10 - 36 * 3


def test_the_engine_agrees(rng):
    for _ in range(10):
        m, gap = rng.randrange(25), rng.randrange(1, 9)
        given = {"alpha": Fraction(rng.randint(1, 12), 13), "ell": Fraction(rng.randint(1, 7), 7)}
        assert get("c-appell").exact(m, m + gap, **given) == km.c.exact(m, m + gap, **given)
        assert get("R-appell").exact(m, **given) == km.R.exact(m, **given)
    assert get("c-short").poly(5, 9) == km.c.poly(5, 9)


def test_picard_iteration_and_the_central_binomial():
    assert get("R-lattice").exact(9, alpha=1, ell="2/3") == mpq(2, 3) ** 9
    assert get("R-nonexpansive").exact(30, alpha="1/2") == mpq(comb(61, 30), 4**30)


def test_a_binomial_with_a_negative_top_is_zero():
    assert get("L-binomial").exact(2, 6, 2, 3) == 1  # C(-2, 2) = 3 would give -44
    assert get("L-binomial").exact(10**30, 10**30 + 1, 1, 10**30 - 1) == 10**30


def test_tight_bounds_match_the_papers_table():
    tight = get("S-recursion")
    assert str(tight.value(10, alpha="0.75", ell="0.9", digits=3)) == "1.84e-1"
    assert str(tight.value(10, alpha="0.5", ell="0.5", digits=3)) == "3.15e-2"
    given = {"alpha": "3/5", "ell": "7/8"}
    assert tight.exact(6, **given) == get("d-recursion").exact(6, 7, **given) / mpq(3, 5)


@pytest.mark.parametrize("alpha", [mpq(1, 2), mpq(4, 5)])
def test_the_inequalities_of_appendix_e(alpha):
    given = {"alpha": alpha, "ell": mpq(9, 10)}
    rate = 1 - alpha / 10
    for m, n in itertools.combinations(range(6), 2):
        by_time = [get("dk-markov").exact(m, n, k, **given) for k in range(m + 2)]
        assert by_time[0] == 0 and by_time == sorted(set(by_time))
        assert by_time[-1] == get("d-recursion").exact(m, n, **given) <= rate**m
        assert 0 <= get("hk-markov").exact(m, n, m, **given) <= (1 - alpha) ** 2 * rate**m


def test_a_window_may_reach_far_past_its_terms():
    window, huge = km.formulas.get("window-sum"), 10**30
    assert window.exact(6, huge, 2, alpha="1/2") == Fraction(20 + 15 + 6 + 1, 64)
    assert window.exact(6, 3, huge, alpha="1/2") == 0
