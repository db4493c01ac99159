"""The ways to sum a series, and the bounds on what a series leaves out."""

import math
from fractions import Fraction

import pytest
from flint import arb
from gmpy2 import mpq
from oracles import ball, rounded

import kmexact as km
from kmexact.core.arithmetic import precision
from kmexact.core.backends import ARB, backend_named
from kmexact.core.limits import MAX_SECONDS
from kmexact.core.real import Computed, Real
from kmexact.core.rounding import bits_for
from kmexact.engine.digits import choice, recurrence, series, walks
from kmexact.engine.digits.methods import (
    asymptotic_series,
    binomial_series,
    catalan_series,
    chebyshev_series,
    finite_sum,
    pole_series,
)
from kmexact.engine.point import Point

BACKENDS = ["arb", "mpmath"]


def point_at(alpha, ell):
    return Point(Real(mpq(alpha)), Real(mpq(ell)))


def plain(rng):
    return Fraction(rng.randint(1, 99), 100)


def holds(found, exact):
    with precision(12_000):
        return found.overlaps(ball(exact))


@pytest.fixture(params=["split", "not split"])
def way(request, monkeypatch):
    """Overrule the cost model."""
    seconds = 0 if request.param == "split" else 1e4
    monkeypatch.setattr(recurrence, "split_seconds", lambda *given: seconds)
    return request.param


@pytest.mark.parametrize("name", BACKENDS)
def test_a_recurrence_against_its_fractions(name, way, rng):
    def at(x, y, top):
        def step(k, u, v):
            return (u * x + v * (top - k)) / (k + 2), (v * y - u) / ((k + 1) * (top + k)), u - v

        return step

    backend = backend_named(name)
    for count in 0, 1, rng.randint(2, 40), rng.randint(100, 130):
        constants, top = [mpq(plain(rng)) for _ in "xy"], rng.randint(1, 10**25)
        indices, state, total = range(3, 3 + count), [mpq(1), mpq(2)], 0
        for k in indices:
            *state, term = at(*constants, top)(k, *state)
            total += term
        steps = recurrence.plan(at, recurrence.Shape(2, 8, 2), (top,), indices, 2000, constants)
        assert (steps.exact is not None) == (way == "split" and count > 0)
        with precision(2000):
            backend.set_precision(2000)
            balls = [backend.number(ball(x)) for x in constants]
            found = steps.run(backend, balls, backend.number(1), backend.number(2))
            found = [backend.to_arb(x + backend.number(0)) for x in found]
        assert all(map(holds, found, [*state, mpq(total)]))
        assert not count or found[-1].rel_accuracy_bits() > 1950


def test_single_steps_keep_their_bits_as_the_precision_is_lowered(rng):
    m, alpha, ell = rng.randint(2500, 3000), Fraction(1, rng.randint(90, 300)), plain(rng)
    hidden = Point(Computed(Real(mpq(alpha)).ball), Real(mpq(ell)))
    found = binomial_series.residual(m, hidden, 9000).enclose(ARB)
    assert holds(found, km.R.exact(m, alpha, ell)) and found.rel_accuracy_bits() >= 9000


@pytest.mark.parametrize("name", BACKENDS)
@pytest.mark.parametrize("bits", [50, 3000])
def test_hypergeometric_sums_against_arbs_own(name, bits, way, rng):
    backend = backend_named(name)
    for top in 1, rng.randint(2, 50), 10**30:
        x = mpq(rng.randint(1, 60), 100 * top)
        with precision(bits + 300):
            wanted = ball(x).hypgeom([top + 2, 1], [arb(3) / 2])
            backend.set_precision(bits)
            argument = series.Argument(backend.number(ball(x)), math.log(x), x)
            total = series.hypergeometric(
                backend, bits, lambda k, a: (2 * (a + k), 2 * k + 3), (top + 2,), argument
            )
            found = backend.to_arb(total)
        assert wanted.rel_accuracy_bits() > bits
        assert found.overlaps(wanted) and found.rel_accuracy_bits() > bits - 16


def test_every_series_is_right_whichever_way_it_is_summed(way, rng):
    for d in 2 * rng.randint(10, 99), 2 * rng.randint(10, 99) + 1:
        m, alpha, ell, bits = rng.randint(200, 900), plain(rng), plain(rng), 1500
        point, n = point_at(alpha, ell), m + d
        c, R = km.c.exact(m, n, alpha, ell), km.R.exact(m, alpha, ell)
        for method, exact in (
            (pole_series.residual(m, point, bits, choice.moment_pair), R),
            (binomial_series.residual(m, point, bits), R),
            (catalan_series.moment(m, point, bits), km.M.exact(m, alpha, ell)),
            (chebyshev_series.distance(m, n, point, bits, choice.starts), c),
            (walks.distance(m, n, point, bits), c),
        ):
            with precision(64):
                found = method.run(ARB)
            assert holds(found, exact), (method.name, m, d, alpha, ell)
            assert found.rel_accuracy_bits() > bits - 16


@pytest.mark.parametrize("kind", [asymptotic_series, catalan_series])
def test_the_start_of_the_ladder(kind, rng):
    for m in [1, 2, 3, 40] * (kind is catalan_series) + [900, 1500]:
        alpha, ell = Fraction(rng.randint(30, 70), 100), Fraction(rng.randint(30, 100), 100)
        before, last = (km.M.exact(k, alpha, ell) for k in (m - 1, m))
        with precision(64):
            H, E = kind.moment(m, point_at(alpha, ell), 200, pair=True).run(ARB)
        assert holds(H, before) and holds(E, last - mpq((1 - alpha) ** 2 + alpha**2 * ell) * before)
        assert min(H.rel_accuracy_bits(), E.rel_accuracy_bits()) > 190


def test_the_pole_series_cut_short_stays_within_its_bound(monkeypatch, rng):
    seen = 0
    for _ in range(150):
        m, alpha, ell = rng.choice([1, 3, 30, 400]), plain(rng), plain(rng)
        monkeypatch.setattr(pole_series, "convergent_length", lambda *_: rng.randint(0, 25))
        method = pole_series.residual(m, point_at(alpha, ell), 400, choice.moment_pair)
        found, exact = method.enclose(ARB), km.R.exact(m, alpha, ell)
        assert holds(found, exact), (m, alpha, ell)
        seen += found.is_finite() and not holds(arb(found.mid(), found.rad() / 1000), exact)
    assert seen > 10  # so the bound was at work, and near the truth


def test_the_binomial_series_cut_short_stays_within_its_bound(monkeypatch, rng):
    seen = 0
    for _ in range(200):
        m, alpha, ell = rng.choice([1, 2, 3, 30, 31, 400]), plain(rng), rng.choice([1, plain(rng)])
        monkeypatch.setattr(binomial_series, "_length", lambda m, *_: rng.randint(1, m))
        found = binomial_series.residual(m, point_at(alpha, ell), 2000).enclose(ARB)
        exact = km.R.exact(m, alpha, ell)
        assert holds(found, exact), (m, alpha, ell)
        seen += found.is_finite() and not holds(arb(found.mid(), found.rad() / 2), exact)
    assert seen > 10


def test_the_chebyshev_series_cut_short_stays_within_its_bound(monkeypatch, rng):
    seen = 0
    for _ in range(150):
        m, d, alpha = rng.choice([1, 3, 30, 400]), rng.randint(3, 40), plain(rng)
        ell, count = rng.choice([1, plain(rng)]), rng.randrange((d - 1) // 2)
        monkeypatch.setattr(chebyshev_series, "_sizes", lambda *_, count=count: (count, 0))
        method = chebyshev_series.distance(m, m + d, point_at(alpha, ell), 400, choice.starts)
        found, exact = method.enclose(ARB), km.c.exact(m, m + d, alpha, ell)
        assert holds(found, exact), (m, d, alpha, ell, count)
        seen += not holds(arb(found.mid(), found.rad() / 2), exact)
    assert seen > 10


def test_a_narrow_window_stays_within_its_bound(monkeypatch, rng):
    monkeypatch.setattr(finite_sum, "reach", lambda variance, _: 3 * float(variance) ** 0.5 + 2)
    seen = 0
    for _ in range(30):
        m, alpha, ell = rng.randint(50, 400), plain(rng), 1 - plain(rng) / 10
        n = m + rng.randint(1, 20)
        found = walks.distance(m, n, point_at(alpha, ell), 200).enclose(ARB)
        exact = km.c.exact(m, n, alpha, ell)
        assert holds(found, exact), (m, n, alpha, ell)
        seen += not holds(arb(found.mid(), found.rad() / 1000), exact)
    assert seen > 5


@pytest.mark.parametrize("name", BACKENDS)
def test_ten_thousand_digits_against_exact_fractions(name, monkeypatch):
    monkeypatch.setattr("kmexact.engine.digits.methods.exact.rounded", lambda *given: None)
    for quantity, indices in (km.R, (9000,)), (km.M, (9000,)), (km.c, (3000, 3700)):
        value = quantity.value(*indices, "2/3", "6/7", 10_000, backend=name)
        assert value.method != "exact"
        assert str(value) == rounded(quantity.exact(*indices, "2/3", "6/7"), 10_000)


def test_short_fractions_stay_within_the_common_limit_on_work(rng):
    bits, nats = bits_for(100_000), 230_000
    for _ in range(400):
        variance = nats * 10 ** rng.choice([rng.uniform(-2, 2), rng.uniform(2, 40)])
        small = Fraction(rng.randint(1, 499), 10 ** rng.choice([3, rng.randint(3, 52)]))
        alpha, m = rng.choice([small, 1 - small]), int(variance / small)
        edge = math.sqrt(2 * nats / variance)
        gap = min(Fraction(f"{edge * rng.uniform(0, 1.5):.1e}"), Fraction(rng.randint(90, 99), 100))
        point, n = point_at(alpha, 1 - gap), m + 2 + int(variance * edge / alpha * rng.random() * 2)
        for method in choice.residual(m, point, bits), choice.distance(m, n, point, bits):
            assert method.seconds < MAX_SECONDS / 4, (m, n, alpha, gap)
