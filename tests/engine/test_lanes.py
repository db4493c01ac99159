import operator

import numpy as np
import pytest
from flint import arb
from gmpy2 import mpq

import kmexact as km
from kmexact.core.arithmetic import precision, to_arb
from kmexact.engine.lanes import residuals as lanes
from kmexact.engine.lanes.balls import PI, Balls
from kmexact.quantities.many import jobs


def ends(balls):
    parts = zip(balls.hi.tolist(), balls.lo.tolist(), balls.radius.tolist(), strict=True)
    return [(mpq(a) + mpq(b) - mpq(r), mpq(a) + mpq(b) + mpq(r)) for a, b, r in parts]


def random_balls(rng, count, width):
    tops = [
        rng.choice([1, -1]) * (2**150 + rng.getrandbits(rng.choice([60, 99, 150])))
        for _ in range(count)
    ]
    balls = Balls.ratios((top, 2 ** rng.choice([150, 150, 140, 300])) for top in tops)
    return Balls(balls.hi, balls.lo, abs(balls.hi) * width)


@pytest.mark.parametrize("width", [0, 2.0**-80, 0.25])
def test_each_operation_holds_the_exact_result(width, rng):
    x, y = random_balls(rng, 600, width), random_balls(rng, 600, width)
    for operation in operator.add, operator.sub, operator.mul, operator.truediv:
        for (low, high), xs, ys in zip(ends(operation(x, y)), ends(x), ends(y), strict=True):
            assert all(low <= operation(a, b) <= high for a in xs for b in ys)
    for (low, high), (a, b) in zip(ends((x * x).sqrt()), ends(x * x), strict=True):
        assert max(low, 0) ** 2 <= max(a, 0) and b <= high**2
    assert width or max((x / y).radius / abs((x / y).hi)) < 2.0**-99


def test_the_constants_hold_their_values(rng):
    fractions = [
        (rng.getrandbits(70), rng.getrandbits(rng.choice([9, 1200])) + 1) for _ in range(99)
    ]
    for (low, high), pair in zip(ends(Balls.ratios(fractions)), fractions, strict=True):
        assert low <= mpq(*pair) <= high
    with precision(200):
        assert (arb(PI.lo, PI.radius) + PI.hi).contains(arb.pi())


def unit(rng):
    small = mpq(rng.randint(1, 999), 10 ** rng.randint(3, 14))
    return rng.choice([small, 1 - small, mpq(rng.randint(1, 15), 16)])


@pytest.mark.parametrize("bits", [6, 24, 77])  # with few bits, the bounds on the tails decide
def test_the_balls_hold_the_exact_rationals(bits, rng):
    points = [
        (int(700 ** rng.random()), unit(rng), rng.choice([mpq(1), unit(rng)])) for _ in range(100)
    ]
    points += [
        (rng.randint(201, 900), mpq(1, 2), 1 - mpq(rng.randint(0, 40), 64)) for _ in range(60)
    ]
    with precision(300):
        for point, ball in zip(points, lanes.residuals(points, bits), strict=True):
            assert (
                ball.contains(to_arb(km.R.exact(*point))) and ball.rel_accuracy_bits() >= bits - 2
            )


def test_far_and_extreme_points_have_the_single_calls_digits(rng, monkeypatch):
    monkeypatch.setattr(jobs, "_FEWEST_LANES", 50)
    points = [
        (int(1e15 ** rng.random()), unit(rng), rng.choice([1, unit(rng)])) for _ in range(400)
    ]
    edges = "1e-400", "1e-160", "1/2", "1-1e-160", "1-1e-400", 1
    points += [(m, a, b) for m in (0, 3, 10**9, 10**16) for a in edges for b in (*edges, "pi/4")]
    with np.errstate(all="raise"):
        found = km.R.value(*zip(*points, strict=True), 20)
    assert {x.method for x in found[:400]} == {"double-double series"}
    for x, point in zip(found, points, strict=True):
        alone = km.R.value(*point, 20)
        assert str(x) == str(alone) and x.lower <= alone.upper and alone.lower <= x.upper
