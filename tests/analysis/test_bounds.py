import json
from fractions import Fraction

import mpmath
from oracles import random_unit, recursion, rounded

import kmexact as km


def as_printed(m, alpha, ell):
    a, ell = (mpmath.mpf(x.numerator) / x.denominator for x in (alpha, ell))
    sigma, pi, half = mpmath.sqrt(ell), mpmath.pi, mpmath.mpf(1) / 2
    s, geometric = (1 - a + a * sigma) ** 2, (1 - a + a * ell) ** m
    eta, first = 4 * a * (1 - a) * sigma / s, (1 - ell) * geometric
    slow, fast = (mpmath.gammaprod([m + 1], [m + k + half]) * s**m for k in (1, 2))
    return {
        "picard": ell**m,
        "geometric": geometric,
        "gauss": first + sigma * mpmath.hyp2f1(half, -m, 2, eta) * s**m,
        "gamma-1/2": first + 2 * sigma / mpmath.sqrt(pi * eta) * slow,
        "gamma-3/2": first + 4 * ell / (mpmath.sqrt(pi * eta**3) * (1 - sigma) ** 2) * fast,
        "baillon-bruck": 1 / mpmath.sqrt(pi * a * (1 - a) * m),
    }


def test_against_the_printed_formulas(rng):
    for _ in range(40):
        m, alpha, ell = rng.randint(1, 9), random_unit(rng), random_unit(rng)
        if 1 in (alpha, ell):
            continue
        table, R = km.bounds(m, alpha, ell, 30), recursion(alpha, ell)(m, m + 1) / alpha
        assert str(table["R"].value) == rounded(R, 30)
        with mpmath.workdps(150):
            for name, wanted in as_printed(m, alpha, ell).items():
                assert abs(table[name].value / wanted - 1) < 1e-29
                assert abs(table[name].ratio * R.numerator / R.denominator / wanted - 1) < 1e-29


def test_very_large_m():
    """At m(1−ℓ) = 1 and α = 1/2, R_m·√m tends to 2e^(−1/2)/√π."""
    table = km.bounds(10**60, "1/2", "1-1e-60", 8)
    ratios = {name: float(row.ratio) for name, row in table.items()}
    assert str(table["baillon-bruck"].ratio) == "1.6487213e+0"
    assert abs(ratios["gauss"] - 1) < 1e-7 and abs(ratios["gamma-1/2"] - 1) < 1e-7
    assert abs(ratios["gamma-3/2"] / 8e60 - 1) < 1e-7


def test_ties():
    assert str(km.bounds(2, "1/2", 1, 2)["gauss"].value) == "6.2e-1"
    assert str(km.bounds(3, "1/2", "1/2", 2)["picard"].value) == "1.2e-1"
    # ℓ_α^m/R_m is below 1/(1−ℓ) = 1.25 or 2.5, by less than any ball can show.
    assert str(km.bounds(10**30, "1/2", "0.2", 2)["geometric"].ratio) == "1.2e+0"
    assert str(km.bounds(10**30, "3/4", Fraction(5, 7), 1)["geometric"].ratio) == "3e+0"


def test_a_bound_outside_its_assumptions_is_withheld(shell):
    rows = json.loads(shell("bounds", 0, "--alpha", 1, "--ell", 1, "--json").out)
    assert {row["name"]: row["unmet"] for row in rows if row["value"] is None} == {
        "gauss": "alpha < 1",
        "gamma-1/2": "alpha < 1",
        "gamma-3/2": "alpha < 1 and ell < 1",
        "baillon-bruck": "alpha < 1 and m >= 1",
    }
    assert "assumes ell < 1" in shell("bounds", 5, "--alpha", 0.5, "--ell", 1).out


def test_a_power_of_a_root_may_lie_on_a_rounding_boundary():
    assert str(km.bounds(6, "1/2", "sqrt(1/2)", digits=2)["picard"].value) == "1.2e-1"


def test_parameters_far_closer_to_an_end_than_any_precision():
    assert str(km.bounds(2, "1/2", "1-1e-50000", digits=4)["gauss"].value) == "6.250e-1"
    assert str(km.bounds(2, "1e-50000", "1/2", digits=4)["gauss"].value) == "1.207e+0"


def test_kappa_scales_each_value_and_no_ratio(shell):
    plain, scaled = (km.bounds(2, "1/2", 1, 3, kappa=k) for k in (1, 3))
    assert (str(scaled["R"].value), str(scaled["picard"].value)) == ("1.88e+0", "3.00e+0")  # 15/8
    assert [str(row.ratio) for row in scaled.values()] == [str(row.ratio) for row in plain.values()]
    words = "bounds", 2, "--alpha", "1/2", "--ell", 1, "--digits", 4, "--kappa"
    assert "8.839e-1" in shell(*words, "sqrt(2)").out
    assert shell(*words, 0).status == 2
