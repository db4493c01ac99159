"""Ties: those of a side field never cost the answer, and those of repeating errors are settled."""

import json
from fractions import Fraction
from itertools import islice

import pytest
from gmpy2 import mpq
from oracles import rounded

import kmexact as km
from kmexact.analysis.convolution import Convolution

HIDDEN = "0.15*(sin(1)^2+cos(1)^2)"


@pytest.mark.parametrize(
    ("arguments", "field"),
    [
        (f"steps --tol 1 --kappa {HIDDEN} --ell 0.9", "bound"),
        (f"steps --tol 0.14 --kappa {HIDDEN} --ell 0.9", "previous"),
        (f"optimal 1 --ell {HIDDEN}", "bound"),
        (f"profile {HIDDEN} --ell 0.9", "c"),
        (f"inexact --alpha 1 --ell {HIDDEN}/3 --errors 0.1,0", None),
    ],
)
def test_a_side_field_that_ties_gets_one_digit_more(shell, arguments, field):
    status, out, _ = shell(*arguments.split(), "--digits", 1, "--json")
    if field is None:  # `bound` is 0.25, and it is the answer
        assert status == 3
    else:
        assert (status, json.loads(out)[field]) == (0, "1.5e-1")


def test_no_entry_of_a_table_costs_the_others():
    table = km.bounds(1, "1/2", HIDDEN, digits=1)
    assert (str(table["picard"].value), str(table["R"].value)) == ("1.5e-1", "5e-1")
    rows = km.inexact.bounds(None, 1, HIDDEN, [0, 0, 0], digits=1)
    assert [str(row.bound) for row in rows] == ["1e+0", "1.5e-1", "2e-2"]
    row = km.inexact.bound(None, 1, f"{HIDDEN}*2/3", ["0.05", 0], digits=1)
    assert (str(row.bound), str(row.sharpened)) == ("2e-1", "1.5e-1")
    run = km.iterate(lambda x: 0, 0.1, 1, alpha="1/2", ell=1, kappa=HIDDEN, norm=abs, digits=1)
    assert [str(bound) for bound in run.bounds] == ["1.5e-1", "1e-1"]


def test_a_side_field_past_its_own_limit_is_left_out(shell):
    status, out, err = shell(
        "inexact", 2, "--alpha", 1, "--ell", 0.5, "--power", 1, "--digits", 20001
    )
    assert (status, out.split()[::2]) == (0, ["m", "bound", "sharpened"])
    assert "closed bound is left out" in err


@pytest.fixture
def no_fractions(monkeypatch):
    """Sums in fractions, and balls of many bits, cost too much at every row of a long table."""
    balls = Convolution._balls

    def short(self, m, bits):
        assert bits < 200
        return balls(self, m, bits)

    monkeypatch.setattr(Convolution, "_exact", lambda *_: None)
    monkeypatch.setattr(Convolution, "_balls", short)


@pytest.mark.parametrize(
    ("alpha", "ell", "period", "kappa"),
    [
        ("1", "1/2", ["0.025"], 1),
        ("1", "1/10", ["0.03375"], "20/19"),
        ("1", "1/2", ["0.015", "0.0325"], "45/41"),
        ("1", "1/10", ["0"], "3/2"),
        ("1", "1/2", ["1/4"], 1),
        ("1/2", "0.55", ["0.028125"], 1),
    ],
)
def test_repeating_errors_against_the_sum_in_fractions(
    alpha, ell, period, kappa, rng, no_fractions
):
    """Each limit is a boundary, and the first errors decide the side."""
    m = 450 if alpha == "1/2" else 160
    alpha, kappa = mpq(alpha), mpq(kappa)
    R = list(islice(km.R.terms(alpha, ell), m + 1))
    for trial in range(4):
        head = [mpq(rng.randint(0, 9), 10) for _ in range(trial)] if trial < 3 else [0] * 9
        errors = (head + list(map(mpq, period)) * (m + 1))[: m + 1]
        rows = km.inexact.bounds(None, alpha, ell, errors, kappa=kappa, digits=1)
        for k in 1, 2, m // 2, m - 1, m:
            bound = R[k] + 2 * alpha * sum(R[k - 1 - i] * errors[i] for i in range(k))
            bound += 2 * errors[k]
            forms = bound, bound - alpha * R[k - 1] * errors[0]
            wanted = [rounded(kappa * x, 1) for x in forms]
            for row in rows[k], km.inexact.bound(k, alpha, ell, errors, kappa=kappa, digits=1):
                assert [str(row.bound), str(row.sharpened)] == wanted


def test_fifty_thousand_equal_errors():
    """The bound is 0.15 + 0.9/2^m."""
    found = km.inexact.bound(None, 1, "0.5", [Fraction(1, 40)] * 50_001, digits=1)
    assert str(found.bound) == str(found.sharpened) == "2e-1"


def test_the_first_bound_is_rational_at_any_parameters():
    assert str(km.inexact.bound(0, "1/pi", "1/pi", ["1/4"], digits=1).bound) == "2e+0"
    assert str(km.steps(tol=1, ell="1/pi", kappa="0.15", digits=1).bound) == "2e-1"
