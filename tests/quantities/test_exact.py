from fractions import Fraction
from itertools import islice
from math import comb, prod

import gmpy2
import pytest
from gmpy2 import mpq, mpz
from oracles import random_unit, recursion

import kmexact as km
from kmexact.core.threads import shared
from kmexact.engine.exact import binary_splitting
from kmexact.engine.exact.lowest_terms import fraction
from kmexact.engine.exact.rationals import Recurrence


def test_the_defining_recursion(rng):
    for _ in range(25):
        alpha, ell = random_unit(rng), random_unit(rng)
        c = recursion(mpq(alpha), mpq(ell))
        for n in range(9):
            for m in range(n + 1):
                assert km.c.exact(m, n, alpha=alpha, ell=ell) == c(m, n)
        assert list(islice(km.R.terms(alpha, ell), 8)) == [c(m, m + 1) / alpha for m in range(8)]
        assert km.R.exact(7, alpha=alpha, ell=ell) == c(7, 8) / alpha


def test_M_is_the_narayana_sum(rng):
    for m in 0, 1, 2, 9, 1030:
        alpha, ell = mpq(rng.randint(0, 7), 7), mpq(rng.randint(1, 5), 5)
        up, down = alpha**2 * ell, (1 - alpha) ** 2
        total = sum(
            comb(m + 1, k) * comb(m + 1, k + 1) * up**k * down ** (m - k) for k in range(m + 1)
        )
        assert km.M.exact(m, alpha, ell) == total / (m + 1)
        assert next(islice(km.M.terms(alpha, ell), m, None)) == total / (m + 1)


@pytest.mark.parametrize("m", [17, 18, 121, 128, 1056, 1701, 3168, 3333])
def test_binary_splitting_agrees_with_stepping(m):
    short = ("3/4", "99/100"), ("2/3", "1/4"), ("1/2", 1), ("1/3", 1), ("5/6", "2/5")
    long = (mpq(1, 10**99), "1/3"), (1 - mpq(1, 10**99), mpq(1, (10**99 - 1) ** 2))
    for alpha, ell in short + long * (m < 1000):
        recurrence = Recurrence.at(mpq(alpha), mpq(ell))
        pair = next(islice(recurrence.scaled_terms(), m, None))
        for quantity, scaled in zip((km.R, km.M), pair, strict=True):
            expected = mpq(scaled, recurrence.unit**m).as_integer_ratio()
            assert quantity.exact(m, alpha, ell).as_integer_ratio() == expected


@pytest.mark.parametrize("count", [1, 2, 64, 65, 80, 529, 1600, 1611])
def test_sums_agree_with_adding_their_terms(rng, count):
    """The sizes are on both sides of one block, of the tree, and of the finite differences."""
    m, n = count - 1 + rng.choice([0, 5]), count + rng.choice([0, 10**6])
    x, y, z = (rng.choice([1, 6, 35, 2**70 + 1]) for _ in "xyz")
    outer = [comb(m, k) * (k + 7) for k in range(count)]
    single, strict, loose, inner = (mpz(0),) * 4
    for k, term in enumerate(outer):
        single = single * y + term * mpz(x) ** k
        strict = strict * z + term * inner
        inner += comb(n, k) * mpz(x) ** k
        loose, inner = loose * z + term * inner, inner * y

    def weighted(k):
        return m - k, k + 1, (k + 1) * (k + 7)

    assert binary_splitting.single_sum(weighted, 2, count, x, y) == single
    for expected, flag in (strict, True), (loose, False):
        series = weighted, lambda i: (n - i, i + 1, i + 1)
        assert binary_splitting.nested_sum(*series, 3, count, (x, y, z), strict=flag) == expected


def test_fractions_come_in_lowest_terms(rng):
    for _ in range(200):
        primes = rng.sample([2, 3, 5, 7, 2**61 - 1], rng.randint(1, 4))
        top, bottom = (prod(mpz(p) ** rng.choice([0, 1, 4, 5, 900]) for p in primes) for _ in "ab")
        top *= rng.choice([0, 1, -1, rng.getrandbits(3000)])
        found = fraction(top, bottom, prod(primes) * rng.choice([1, 6]))
        assert found.as_integer_ratio() == mpq(top, bottom).as_integer_ratio()


def test_threads_change_nothing(monkeypatch):
    results = []
    for count in 1, 3:
        monkeypatch.setattr(binary_splitting, "cores", lambda count=count: count)
        results.append(km.R.exact(40_001, "3/4", "99/100"))
    assert results[0] == results[1]
    assert not gmpy2.get_context().allow_release_gil
    with pytest.raises(ZeroDivisionError):
        shared(lambda x: 1 // x, [1, 2, 0, 3], 3)


def test_large_indices_obey_closed_forms_and_the_short_recursion():
    m = 30_000
    assert km.R.exact(m, "1/2", 1) == mpq(comb(2 * m + 1, m), 4**m)
    alpha, ell, m = mpq(3, 4), mpq(9, 10), 2100
    for n in m + 2, 5000:
        c = [km.c.exact(m - i, n - j, alpha, ell) for i in (0, 1) for j in (0, 1)]
        assert c[0] == (1 - alpha) * (c[1] + c[2]) + (ell * alpha**2 - (1 - alpha) ** 2) * c[3]


def test_trivial_results_come_at_any_index():
    huge = 10**100
    assert km.R.exact(huge, 0, "0.9") == km.R.exact(huge, 1, 1) == 1
    assert km.c.exact(huge, huge, "1/3", "0.9") == 0
    assert km.c.exact(2, huge, 1, "1/3") == Fraction(1, 9)
    assert type(km.R.exact(0, "1/2", 1)) is mpq


@pytest.mark.parametrize(
    "call",
    [
        lambda: km.R.exact(10**12, "3/4", "0.9"),
        lambda: km.R.exact(10**100, 1, "0.9"),
        lambda: km.R.exact(10**5, "3/4", "1-1e-100000"),
        lambda: km.M.exact(10**8, "1/2", 1),
        lambda: km.c.exact(1, 10**12, "1/2", 1),
    ],
)
def test_too_much_work_points_to_value(call):
    with pytest.raises(km.LimitError, match="use value"):
        call()
