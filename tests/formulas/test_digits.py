"""Digits are correctly rounded, or refused."""

import pickle
import signal
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import mpmath
import pytest
from flint import acb, arb

import kmexact as km
from kmexact.core.arithmetic import precision
from kmexact.core.numbers import read_real
from kmexact.core.rounding import round_rational
from kmexact.formulas import evaluation, get, representations, stable
from kmexact.language.evaluation import evaluator, quadrature
from kmexact.language.evaluation.evaluator import Evaluator

INTEGRALS = [f for f in representations() if f.kind == "integral"]
INDICES = {
    "c": [(0, 0), (0, 1), (4, 4), (2, 7), (3, 5)],
    "R": [(0,), (1,), (20,)],
    "p": [(1, 2, 0, 1), (5, 8, 1, 3), (3, 8, 1, 5)],
}
# In turn: Picard, an isometry, r(π) = 0 with and without ℓ = 1, z(π) > 0, z(π) < 0, a near pole.
POINTS = [
    (1, "0.9"),
    (1, 1),
    ("1/2", 1),
    ("2/3", "1/4"),
    ("1/5", "1/2"),
    ("0.9", "0.8"),
    ("3/4", "1-1e-9"),
]


@pytest.mark.slow
@pytest.mark.parametrize("formula", INTEGRALS, ids=lambda f: f.name)
def test_integrals_round_like_the_finite_sum(formula, rng):
    for alpha, ell in POINTS:
        if formula.name == "R-contractive" and ell == 1:
            continue
        for indices in INDICES[formula.quantity]:
            digits = rng.randint(1, 20)
            exact = get(f"{formula.quantity}-lattice").exact(*indices, alpha=alpha, ell=ell)
            value = formula.value(*indices, alpha=alpha, ell=ell, digits=digits)
            assert str(value) == str(round_rational(exact, digits)), (indices, alpha, ell)
            with mpmath.workdps(200):
                assert value.lower <= mpmath.mpf(exact.numerator) / exact.denominator <= value.upper


@pytest.mark.parametrize("formula", INTEGRALS, ids=lambda f: f.name)
def test_integrals_do_not_lean_on_the_finite_sum(formula, monkeypatch):
    monkeypatch.setattr(evaluation, "_FINITE_TWIN", {})
    indices, given = INDICES[formula.quantity][-1], {"alpha": "2/7", "ell": "5/7", "digits": 60}
    value = formula.value(*indices, **given)
    assert value.method == "Arb quadrature"
    assert str(value) == str(get(f"{formula.quantity}-lattice").value(*indices, **given))


@pytest.mark.parametrize("formula", INTEGRALS, ids=lambda f: f.name)
def test_the_stated_bound_holds_for_each_integrand(formula, rng, monkeypatch):
    ratios = []

    def sample(integrand, start, end, bound):
        for angle in (1e-4, 3.1415, *(rng.uniform(0, 3.14) for _ in range(20))):
            ratios.append(float(abs(acb(integrand(acb(angle), False))) / bound))
        return acb(0)

    for module in (quadrature, evaluator):
        monkeypatch.setattr(module, "integrate", sample)
    for point in [(1, 0.999), (0.5, 0.999), (0.9, 0.5), (0.1, 0.01)]:
        parameters = {x: read_real(y, x) for x, y in zip(("alpha", "ell"), point, strict=True)}
        for indices in INDICES[formula.quantity]:
            if indices[1:] != indices[:1]:
                evaluation.Evaluation(formula._declared, indices, parameters)._ball(100)
    assert 0.4 < max(ratios) <= 1 + 1e-12


@pytest.mark.parametrize("name", stable.INTEGRANDS)
def test_a_stable_form_has_the_value_of_its_definition(name, rng):
    with precision(100):
        for _ in range(30):
            alpha, ell, theta = (acb(rng.uniform(0, top)) for top in (1, 1, 3.14))
            ours = stable.INTEGRANDS[name](Evaluator(alpha, ell), theta)
            assert abs(ours - Evaluator(alpha, ell).call(name, theta)) < 1e-20


@pytest.mark.parametrize(
    ("name", "m", "ell"),
    [
        ("R-contractive", 1000, "0.999"),  # mpmath.appellf1 is off by 10^178
        ("R-nonexpansive", 10**6, 1),  # mpmath.hyp2f1 fails
        ("R-trig", 10**12, "1-1e-12"),  # mpmath.quad loses digits
        ("R-euler", 10**12, "1-1e-12"),
        ("R-trig", 10**40, "0.9"),
    ],
)
def test_where_mpmath_goes_wrong(name, m, ell):
    given = {"alpha": "3/4", "ell": ell, "digits": 54}
    assert str(get(name).value(m, **given)) == str(km.R.value(m, **given))


@pytest.mark.parametrize(
    ("quantity", "indices"), [("c", (3, 6)), ("R", (7,)), ("p", (5, 8, 1, 3)), ("d", (3, 6))]
)
def test_irrational_parameters(quantity, indices):
    given = {"alpha": "sqrt(1/2)", "ell": "cos(1)", "digits": 30}
    formulas = [f for f in representations(quantity) if "ell = 1" not in f.assumptions]
    (text,) = {str(f.value(*indices, **given)) for f in formulas}
    with mpmath.workdps(50):
        alpha, ell = mpmath.sqrt(0.5), mpmath.cos(1)
        terms = formulas[0].poly(*indices).terms()
        expected = sum(int(c) * alpha**i * ell**j for (i, j), c in terms)
        assert abs(mpmath.mpf(text) / expected - 1) < 1e-29


def test_ties_go_to_even():
    assert str(get("R-trig").value(2, alpha="1/2", ell=1, digits=2)) == "6.2e-1"  # 0.625
    assert str(get("R-euler").value(1, alpha="1/2", ell=1, digits=1)) == "8e-1"  # 0.75
    assert str(get("c-trig").value(0, 2, alpha="1/2", ell="sqrt(1/2)", digits=1)) == "8e-1"


def test_zeros_that_no_ball_shows():
    irrational = "sqrt(1/2)"
    assert str(get("c-binomial").value(4, 4, alpha=irrational, ell=irrational)) == "0"
    assert str(get("p-binomial").value(5, 8, 1, 3, alpha=1, ell=irrational)) == "0"
    assert str(get("p-trig").value(5, 8, 1, 3, alpha=1, ell=irrational)) == "0"
    assert str(get("c-trig").value(10**12, 10**12, alpha="1/3", ell="1/2")) == "0"


def test_long_sums_in_balls_survive_cancellation():
    given = {"alpha": Fraction(3, 10), "ell": "1-1e-40", "digits": 25}
    value = get("c-short").value(90, 91, **given)
    assert value.method == "Arb sum"
    assert str(value) == str(km.c.value(90, 91, **given))
    long, given = (1500, 1502, 3, 4), {"alpha": "0.9", "ell": "0.9"}
    assert str(get("p-lattice").value(*long, **given)) == str(get("p-trig").value(*long, **given))


def test_an_unsettled_integral_is_refused(monkeypatch):
    monkeypatch.setattr(quadrature, "evaluation_limit", lambda bits: 50)
    with pytest.raises(km.UndecidedError, match="use another formula for R"):
        get("R-trig").value(50, alpha="1/2", ell=1, digits=40)


@pytest.mark.parametrize(
    ("mishap", "error"),
    [
        (lambda: signal.raise_signal(signal.SIGINT), KeyboardInterrupt),
        (lambda: 1 / 0, ArithmeticError),
    ],
)
def test_a_failure_inside_the_integrand_is_not_lost(mishap, error):
    calls = []

    def integrand(t, analytic):
        calls.append(t)
        if len(calls) == 5:
            mishap()
        return t.sqrt(analytic=analytic)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(error):
        quadrature.integrate(integrand, acb(0), acb(1), arb(1))
    assert signal.signal(signal.SIGINT, before) is signal.default_int_handler
    assert len(calls) == 5


def test_threads_and_mpmath_precision_do_not_change_digits():
    def text(digits):
        return str(get("R-trig").value(40, alpha="2/7", ell="0.9", digits=digits))

    counts = [5, 80, 12, 60] * 3
    expected = [str(km.R.value(40, alpha="2/7", ell="0.9", digits=d)) for d in counts]
    with mpmath.workdps(3), ThreadPoolExecutor(4) as pool:
        assert list(pool.map(text, counts)) == expected
        assert mpmath.mp.dps == 3


def test_formulas_pickle():
    assert pickle.loads(pickle.dumps(get("c-trig"))) is get("c-trig")
