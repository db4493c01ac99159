"""The worst map: it attains the bounds, and is what it says on the whole cube."""

import json
import pickle
from fractions import Fraction
from itertools import combinations

import numpy
import pytest
from gmpy2 import mpq
from oracles import random_unit
from tight.test_mann import ROWS, random_array

import kmexact as km


def distance(x, y):
    return max(abs(a - b) for a, b in zip(x, y, strict=True))


def random_scheme(rng, last):
    steps = [Fraction(rng.randint(1, 6), 6) for _ in range(last)]
    makers = km.Mann.varying(steps), km.Mann.halpern(steps), km.Mann(random_array(rng, last))
    return rng.choice([*makers, km.Mann.varying(random_unit(rng))])


def run(worst, alpha, **changes):
    options = {"alpha": alpha, "ell": worst.ell, "kappa": 1, "norm": worst.norm} | changes
    return km.iterate(worst.T, worst.x0, worst.m, **options)


@pytest.mark.parametrize(
    ("m", "alpha", "ell"),
    [(30, "1/2", 1), (12, 0.1, 0.9), (9, "3/4", "1/3"), (5, 1, 1), (5, 1, "1/2"), (0, "1/2", 1)],
)
def test_iterate_meets_S_exactly(m, alpha, ell):
    worst = km.extremal(m, alpha, ell)
    found = run(worst, alpha)
    assert found.residuals == worst.residuals
    assert list(found.residuals) == [km.S.exact(k, alpha, ell) for k in range(m + 1)]
    assert found.x == worst.points[m] and {type(entry) for entry in found.x} == {Fraction}
    for j in range(0, m, 4):
        assert distance(worst.points[j], found.x) == km.d.exact(j, m, alpha, ell)


def test_any_scheme_meets_every_bound(rng):
    """The scheme is run here from its definition, on T and x0 alone."""
    for _ in range(25):
        m, ell = rng.randint(1, 6), Fraction(rng.randint(1, 4), 4)
        scheme = random_scheme(rng, m)
        worst = km.extremal(m, scheme, ell)
        images, points = [worst.x0], []
        for n in range(m + 1):
            row = scheme.weights(n)
            columns = zip(*images, strict=True)
            points.append([sum(w * y for w, y in zip(row, f, strict=True)) for f in columns])
            images.append(worst.T(points[n]))
            assert distance(points[n], images[-1]) == scheme.S(n, ell)
        for j, k in combinations(range(m + 1), 2):
            assert distance(points[j], points[k]) == scheme.d(j, k, ell)
        found = run(worst, scheme, digits=8)
        assert found.residuals == worst.residuals and list(worst.images) == images[1:]
        assert str(found.bounds[m]) == str(scheme.S(m, ell, digits=8))


def test_it_is_lipschitz_and_maps_the_cube_to_itself(rng):
    attained = 0
    for _ in range(12):
        m, ell = rng.randint(1, 5), Fraction(rng.randint(1, 10), 10)
        worst = km.extremal(m, random_scheme(rng, m), ell)
        size = worst.dimension

        def near(x, reach):
            moves = (Fraction(rng.randint(-9, 9), rng.randint(9, 30) * reach) for _ in x)
            return [min(1, max(0, a + b)) for a, b in zip(x, moves, strict=True)]

        corners = [[rng.randint(0, 1) for _ in range(size)] for _ in range(3)]
        sample = [*worst.points, *worst.images, *corners]
        assert all(0 <= entry <= 1 for x in sample for entry in x)
        sample += [near(x, rng.choice([1, 10, 1000])) for x in sample]
        images = [worst.T(x) for x in sample]
        assert all(len(y) == size and 0 <= min(y) <= max(y) <= 1 for y in images)
        for _ in range(80):
            i, j = rng.sample(range(len(sample)), 2)
            after, allowed = distance(images[i], images[j]), ell * distance(sample[i], sample[j])
            assert after <= allowed
            attained += after == allowed > 0
    assert attained > 20


def test_the_json_defines_the_same_map(shell, tmp_path):
    (path := tmp_path / "weights.json").write_text(json.dumps(ROWS))
    words = "extremal", 3, "--weights", path, "--ell", "0.9"
    found = json.loads(shell(*words, "--json").out)
    points, images = ([list(map(mpq, x)) for x in found[key]] for key in ("points", "images"))
    assert found["residuals"][3] == str(distance(points[3], images[3])) == "26203/40000"
    x = [entry * mpq(9, 10) for entry in points[2]]
    reaches = [mpq(9, 10) * distance(x, point) for point in points]
    wanted = [
        min(1, *(image[f] + reach for image, reach in zip(images, reaches, strict=True)))
        for f in range(found["dimension"])
    ]
    assert shell(*words, "--at", ",".join(map(str, x))).out == ",".join(map(str, wanted)) + "\n"


def test_long_entries_print_and_the_result_is_short(shell):
    assert shell("extremal", 3, "--alpha", "1/2", "--ell", "1-1e-2000", "--json").status == 0
    worst = km.extremal(8, "1/3", "1-1e-999")
    assert len(repr(worst)) < 600 and len(repr(worst.points)) < 2000
    assert "<table>" in worst._repr_html_()
    assert pickle.loads(pickle.dumps(worst)).T(worst.x0) == worst.images[0]


def test_points_of_any_kind():
    worst = km.extremal(1, "1/2", 1)
    assert worst.T(numpy.array([0.5, 0.1])) == worst.T(["1/2", Fraction(1, 10)])
    assert worst.T((7, -7)) == (1, 1) and worst.norm((-3, "1/2")) == 3
    for x, cause in ((1,), "give 2"), (0.5, "not a point"), (("pi", 0), "entry 0"):
        with pytest.raises(km.InputError, match=cause):
            worst.T(x)


def test_a_scheme_needs_a_norm_and_takes_no_errors():
    worst = km.extremal(2, halpern := km.Mann.halpern(), "1/2")
    with pytest.raises(km.InputError, match="give norm"):
        run(worst, halpern, norm=None, metric=distance, average=lambda x, y, t: x)
    with pytest.raises(km.InputError, match="constant alpha"):
        run(worst, halpern, errors=[worst.x0] * 2)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("200 --alpha 1/2 --ell 1", "smaller m"),
        ("400 --halpern --alphas 1/(n+1) --ell 1", "smaller m"),
        ("10^5 --alpha 1/2 --ell 1", "smaller"),
        ("3 --alpha 1/2,1/2 --ell 1", "ends at x_2"),
        ("3 --alpha 1/sqrt(2) --ell 1", "give a fraction"),
        ("3 --alpha 0 --ell 1", "out of range"),
        ("1 --alpha 1/2 --ell 1 --at 1,0,0", "give 2"),
    ],
)
def test_refusals(shell, arguments, cause):
    result = shell("extremal", *arguments.split())
    assert (result.status, result.out) == (2, "") and cause in result.err
