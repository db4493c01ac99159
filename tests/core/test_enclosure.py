"""An `Enclosure` among other numbers."""

import dataclasses
import decimal
import math
import operator
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from flint import arb
from gmpy2 import mpq

import kmexact as km
from kmexact.core.rounding import round_rational

MODES = [name for name in dir(decimal) if name.startswith("ROUND_")]


@pytest.mark.parametrize("mode", MODES)
def test_formats_and_roundings_are_true_under_any_decimal_context(mode, rng):
    hostile = decimal.Context(2, mode, -3, 3, capitals=0, traps=list(decimal.getcontext().traps))
    for _ in range(40):
        exact = Fraction(7 * rng.randint(-(10**6), 10**6) + 1, 7 * 10 ** rng.randint(0, 7))
        x, places = round_rational(mpq(exact), 25), rng.randint(0, 5)
        with decimal.localcontext(hostile):
            found = f"{x:+014.{places}f}", f"{x:,.{places}f}", f"{x:.{places}e}"
            numbers = round(x, places - 2), round(x), int(x), math.floor(x), math.ceil(x)
        near = float(exact)
        scientific = str(round_rational(mpq(exact), places + 1))
        assert found == (f"{near:+014.{places}f}", f"{near:,.{places}f}", scientific)
        wholes = round(exact), int(exact), math.floor(exact), math.ceil(exact)
        assert numbers == (float(round(exact, places - 2)), *wholes)


def test_rounding_never_gives_a_digit_that_is_not_certified():
    below_one = km.R.value(5, "1e-60", 1)
    for operation in int, math.floor, lambda x: round(x, 70):
        with pytest.raises(km.UndecidedError, match="not certified"):
            operation(below_one)
    assert (round(below_one), int(km.R.value(5, "1e-60", 1, 70))) == (1, 0)
    assert round(km.R.value(1, 1, "0.15", 1), 1) == 0.2
    with mpmath.workdps(40):
        assert mpmath.nstr(round(km.R.value(1, 1, "2/3", 50), 30), 35) == "0." + "6" * 29 + "7"
    tiny = km.R.value(10**22, "1/2", "0.9")
    assert (round(tiny, 3), int(tiny), math.ceil(tiny)) == (0, 0, 1)


@pytest.mark.parametrize(
    "name",
    [
        "log",
        "log2",
        "log10",
        "log1p",
        "exp",
        "sqrt",
        "sin",
        "arctan",
        "tanh",
        "square",
        "abs",
        "floor",
        "rint",
        "isnan",
    ],
)
def test_numpy_functions(name):
    x, function = km.R.value(30, "1/2", "0.9"), getattr(np, name)
    assert float(function(x)) == pytest.approx(float(function(float(x))), rel=1e-14)


def test_numpy_arrays():
    x, tiny = km.R.value(3, "1/2", 1), km.R.value(10**22, 1, "0.1")
    assert list(np.log10([tiny, x])) == pytest.approx([-1e22, math.log10(35 / 64)], rel=1e-14)
    assert list(x * np.array([1, 2])) == list(np.array([1, 2]) * x) == [35 / 64, 35 / 32]
    assert np.isclose(35 / 64, x) and not np.allclose([0.5, 0.6], x)
    assert (np.round(x, 2), np.std([x, x])) == (0.55, 0)


@pytest.mark.parametrize("name", ["add", "sub", "mul", "truediv", "pow"])
def test_beside_an_interval_it_is_an_interval(name):
    """Three digits leave a width that the result must show."""
    x, operation = km.R.value(1, 1, "1/3", 3), getattr(operator, name)
    with mpmath.workdps(40):
        third = mpmath.mpf(1) / 3
        ahead, behind = operation(third, 2), operation(2, third)
    assert ahead in operation(x, mpmath.iv.mpf(2)) and behind in operation(mpmath.iv.mpf(2), x)
    assert operation(x, arb(2)).contains(arb(ahead))
    assert ahead in operation(x, mpmath.iv.mpf([1, 2]))


def test_other_numbers():
    x = km.R.value(3, "1/2", 1)
    assert x * decimal.Decimal(64) == 35 and x == decimal.Decimal("0.546875")
    assert (divmod(x, 0.5), divmod(2, x)) == ((1, 3 / 64), (3, 23 / 64))
    assert dataclasses.asdict(km.profile(0.9, 0))["value"] == 1


def test_a_long_one_is_short_at_the_prompt_and_whole_in_print():
    x = km.R.value(1, 1, "1/3", 5000)
    assert str(x) == "3." + "3" * 4999 + "e-1"
    assert repr(x) == f"Enclosure(3.{'3' * 30}…{'3' * 10}e-1, digits=5000)"
    assert len(x._repr_latex_()) < 80
