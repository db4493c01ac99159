"""How the objects and their results meet a person: help, calls, reprs and Jupyter."""

import inspect
import pickle
import pydoc
from fractions import Fraction
from xml.etree import ElementTree

import pytest
import sympy
from gmpy2 import mpq, mpz
from IPython.core.formatters import DisplayFormatter

import kmexact as km

LONG = "1-1e-5000"
RESULTS = {
    "steps": lambda: km.steps(tol="0.1", ell=LONG),
    "optimal": lambda: km.optimal(1, LONG, 5000),
    "profile": lambda: km.profile("0.9", 1, 300),
    "bounds": lambda: km.bounds(3, "1/2", 1, 300),
    "bound": lambda: km.bounds(3, "1/2", 1, 300)["gauss"],
    "expansion": lambda: km.expansion(6),
    "long expansion": lambda: km.expansion(12, "1e-400", 1),
    "inexact": lambda: km.inexact(2, "1/2", "0.9", [1, 1, 1], digits=5000),
    "inexact rows": lambda: km.inexact.bounds(300, "1/2", "0.9", km.inexact.power_law(1)),
    "visits": lambda: km.inexact.visits(2, 9, ell=LONG),
    "varying": lambda: km.varying(["1/3"] * 8, LONG),
    "iterate": lambda: km.iterate(
        lambda x: {"<b>": -x["<b>"] / 10**200},
        {"<b>": Fraction(1)},
        30,
        alpha="1/2",
        ell=1,
        kappa=2,
        norm=lambda x: abs(x["<b>"]),
    ),
}


@pytest.mark.parametrize("name", RESULTS)
def test_a_result_prints_is_short_and_renders(name):
    result = RESULTS[name]()
    assert len(repr(result)) < 800 and "\n" not in repr(result)
    assert "…" not in str(result)
    assert repr(pickle.loads(pickle.dumps(result))) == repr(result)
    shown, _ = DisplayFormatter().format(result)
    assert shown.pop("text/plain") == repr(result)
    ((kind, body),) = shown.items()
    assert len(body) < 5000
    if kind == "text/html":
        assert len(ElementTree.fromstring(body).findall("tbody/tr")) >= 3
    else:
        assert (name, kind) == ("expansion", "text/latex")


def test_integers_past_pythons_limit_print_whole():
    found = km.steps(tol="0.1", ell=LONG)
    digits = str(mpz(found.picard))
    assert len(digits) == 5001 and digits in str(found) and f"{found.picard}" == digits
    polynomial = km.R.poly(1, ell=LONG)
    assert (
        str(polynomial) == f"Poly({1 - mpq(1, 10**5000)}*alpha**2 - alpha + 1, alpha, domain='QQ')"
    )
    assert polynomial == sympy.Poly(polynomial.as_expr(), km.alpha)
    assert "9" * 5000 in DisplayFormatter().format(polynomial)[0]["text/plain"]
    assert type(km.R.poly(1)) is sympy.Poly


@pytest.mark.parametrize("name", "RMScd")
def test_help_shows_the_meaning_and_each_method_with_an_example(name):
    text = pydoc.plain(pydoc.render_doc(getattr(km, name)))
    assert f"{name}_" in text
    for method in "poly", "exact", "value":
        assert f"{method}(self, m" in text and f">>> km.{name}.{method}(" in text


def test_calling_inexact_and_varying():
    errors, steps = [1, "1/2", 0], ["1/2", "2/3", "3/4"]
    last = km.inexact.bound(2, "1/2", "0.9", errors)
    assert km.inexact("1/2", "0.9", errors) == km.inexact(2, "1/2", "0.9", errors) == last
    assert km.inexact(m=1, alpha="1/2", ell="0.9", errors=errors).m == 1
    assert km.varying(steps, 1) == km.varying.residuals(steps, 1)
    assert km.varying(2, steps, ell=1) == km.varying.R(2, steps, 1)
    assert km.varying(1, 3, alphas=steps, ell=1) == km.varying.c(1, 3, steps, 1)
    for call, pointer in (km.inexact, "inexact.bounds, .closed, .c"), (km.varying, "residuals"):
        with pytest.raises(km.InputError, match=pointer):
            call(2, 3, alpha="1/2")


def test_steps_takes_ell_before_alpha():
    assert list(inspect.signature(km.steps).parameters)[:3] == ["tol", "ell", "alpha"]
