"""Typed and computed numbers are one type, with one way to settle a tie."""

from math import prod

import pytest
from gmpy2 import mpq
from oracles import rounded

import kmexact as km
from kmexact.core.numbers import read_real
from kmexact.core.real import ONE, Computed, Real, apply, combine
from kmexact.core.ties import same_size


def hidden(x, told=True):
    return Computed(Real(x).ball, "test", lambda: x if told else None)


def test_expressions_in_computed_numbers_against_fractions(rng):
    """Few digits and short decimals make many ties."""
    for _ in range(300):
        x, y, z = (mpq(rng.choice([-1, 1]) * rng.randint(1, 40), 20) for _ in range(3))
        digits, sign = rng.randint(1, 3), rng.choice("+-*/")
        wanted = combine(sign, Real(x), Real(y)).rational * z
        if wanted:
            found = combine(sign, hidden(x), rng.choice([Real, hidden])(y)).times(Real(z))
            assert str(found.rounded(digits)) == rounded(wanted, digits)
            assert found.sign() == Real(wanted).sign()
            for hair in -1, 0, 1:
                near = Real(wanted + mpq(hair, 10**6000))
                assert (found.exceeds(near), near.exceeds(found)) == (hair < 0, hair > 0)


def test_a_computed_number_goes_wherever_a_typed_one_does():
    x = hidden(1 - mpq(1, 10**200), told=False)
    assert str(x.complement().rounded(30)) == rounded(mpq(1, 10**200), 30)
    assert str(apply("log", x).rounded(5)) == "-1.0000e-200"
    assert str(km.R.value(10**50, x, x)) == str(km.R.value(10**50, *["1-1e-200"] * 2))


def test_a_tie_that_cannot_be_settled_costs_a_side_field_one_digit():
    x = hidden(mpq(3, 20), told=False)
    with pytest.raises(km.UndecidedError):
        x.rounded(1)
    assert (str(x.rounded_aside(1)), str(x.rounded_aside(3))) == ("1.5e-1", "1.50e-1")


def test_products_of_powers_against_fractions(rng):
    outcomes = set()
    for _ in range(2000):
        trees, values = [], []
        for _ in range(2):
            pairs = [(mpq(rng.choice([2, 4, 6, 9]), rng.choice([1, 3])), rng.randint(-2, 2))]
            pairs.append((mpq(rng.choice([2, 3, 12])), rng.randint(-2, 2)))
            trees.append(("*", *(("^", base, mpq(k, 7)) for base, k in pairs)))
            values.append(prod(base**k for base, k in pairs))
        assert same_size(*trees) == (values[0] == values[1])
        outcomes.add(values[0] == values[1])
    assert outcomes == {False, True}


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ("exp(-1/1000)^10000", "1/exp(10)"),
        ("exp(-pi/7)^14", "exp(-2*pi)"),
        ("cos(1)^5*pi", "pi*cos(1)^2*cos(1)^3"),
        ("sqrt(2)*sqrt(6)", "2*sqrt(3)"),
        ("sqrt(2)*sqrt(8)", "4"),
        ("2^pi*2^pi", "2^(2*pi)"),
    ],
)
def test_the_laws_of_exponents_settle_a_tie(left, right):
    x, y = read_real(left, "x"), read_real(right, "y")
    assert not x.exceeds(y) and not y.exceeds(x)
    with pytest.raises(km.UndecidedError):
        x.times(read_real("1+1e-6000", "a hair")).over(y).exceeds(ONE)
