import gc
import math
import pickle
import subprocess
import sys
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from flint import arb
from gmpy2 import mpq
from oracles import random_unit, recursion, rounded

import kmexact as km
from kmexact.core import workers
from kmexact.core.arithmetic import precision, to_arb
from kmexact.core.numbers import read_real
from kmexact.core.parser import parse
from kmexact.core.real import Real
from kmexact.core.rounding import round_balls
from kmexact.engine.digits import distance_sequence, residual_sequence
from kmexact.engine.point import Point
from kmexact.quantities.many import running


def texts(values):
    return [texts(x) for x in values] if isinstance(values, list) else str(values)


def test_shapes_are_numpys(rng):
    for _ in range(60):
        full = [rng.randint(0, 3) for _ in range(3)]
        shapes = [[rng.choice([x, x, 1]) for x in full[rng.randint(0, 3) :]] for _ in range(4)]
        pools = range(4), range(3, 9), (0.25, 0.5, 0.9), (0.3, 1.0)
        given = [
            np.array(rng.choices(pool, k=math.prod(shape)), type(pool[0])).reshape(shape)
            for pool, shape in zip(pools, shapes, strict=True)
        ]
        if not any(shapes):
            continue
        found = km.c.value(*given, 5)
        alone = np.frompyfunc(lambda *x: str(km.c.value(*x, 5)), 4, 1)(*given)
        assert (found.shape, found.dtype) == (alone.shape, object)
        assert texts(found.tolist()) == alone.tolist()
        if all(x.size for x in given):
            assert texts(km.c.value(*(x.tolist() for x in given), 5)) == alone.tolist()


@pytest.mark.parametrize("name", "cRMdS")
def test_each_entry_has_the_single_calls_digits(name, rng):
    quantity = getattr(km, name)
    ms = [rng.randint(0, 40) for _ in range(25)] + [0, 1, 2]
    indices = [ms, [m + rng.choice([0, 1, 1, 3]) for m in ms]] if name in "cd" else [ms]
    for alpha, ell in ("1/2", 1), (0.3, "sqrt(1/2)"), (1, 0.9), ("1-1e-30", 0.999):
        digits = rng.choice([2, 3, 15, 40])
        alone = [quantity.value(*at, alpha, ell, digits) for at in zip(*indices, strict=True)]
        for backend in "arb", "mpmath":
            assert texts(quantity.value(*indices, alpha, ell, digits, backend=backend)) == texts(
                alone
            )


@pytest.mark.parametrize("name", "RM")
def test_far_runs_agree_with_the_series(name, rng):
    for _ in range(12):
        first, digits = int(10 ** rng.uniform(2, 60)), rng.choice([8, 15, 60])
        alpha = rng.choice([rng.random(), "1e-9", "1/2", "1-1e-9"])
        ell = rng.choice([1, rng.random(), 1 - mpq(1, first), "exp(-1/10^6)"])
        ms = range(first, first + 600, 2)
        found = getattr(km, name).value(ms, alpha, ell, digits)
        assert {x.method for x in found} == {"recurrence"}
        for k in 0, 1, rng.randrange(300), 299:
            alone = getattr(km, name).value(ms[k], alpha, ell, digits + 30)
            assert found[k].lower <= alone.upper and alone.lower <= found[k].upper
            assert str(found[k]) == str(getattr(km, name).value(ms[k], alpha, ell, digits))


def test_a_run_holds_the_exact_values_and_keeps_its_bits(rng):
    for _ in range(12):
        alpha, ell, first = mpq(random_unit(rng)), mpq(random_unit(rng)), rng.choice([0, 77])
        wanted = [first, first + 1, first + 900]
        for quantity in km.R, km.M:
            task = wanted, first, wanted[-1], Point(Real(alpha), Real(ell)), 70
            balls = residual_sequence.run(*task, moments=quantity is km.M)
            for m, ball in zip(wanted, balls, strict=True):
                with precision(400):
                    assert ball.overlaps(to_arb(quantity.exact(m, alpha, ell)))
                assert ball.rel_accuracy_bits() >= 70


@pytest.mark.parametrize("diagonal", [False, True])
def test_a_run_of_c_holds_the_exact_values_and_keeps_its_bits(diagonal, rng):
    for _ in range(25):
        alpha, ell = mpq(random_unit(rng)) * (1 - mpq(1, 10**40)), mpq(random_unit(rng))
        point, defined = Point(Real(alpha), Real(ell)), recursion(alpha, ell)
        short, long = rng.randint(5, 8), rng.randint(1, 600) + 600 * (not diagonal)
        for n, wanted, exact in (
            (short, [0, 1, 1, 4], defined),
            (long, [3, 600], lambda *at, a=alpha, b=ell: km.c.exact(*at, a, b)),
        ):
            balls = distance_sequence.run(wanted, n, point, 70, diagonal=diagonal)
            for m, ball in zip(wanted, balls, strict=True):
                with precision(400):
                    assert ball.overlaps(to_arb(exact(m, n + m * diagonal)))
                assert ball.rel_accuracy_bits() >= 70


@pytest.mark.parametrize("diagonal", [False, True])
def test_runs_of_c_agree_with_the_series(diagonal, rng):
    for _ in range(10):
        n, digits = 2000 + int(10 ** rng.uniform(0, rng.choice([3, 99]))), rng.choice([8, 15, 60])
        alpha = rng.choice([rng.random(), mpq(1, n), "1e-120", "pi/4", "1-1e-9"])
        ell = rng.choice([1, rng.random(), "1e-30", "exp(-1/10^6)"])
        ms = [*range(0, 2000, 4), n - 1]
        ns = [n + m * diagonal for m in ms]
        found = km.c.value(ms, ns, alpha, ell, digits)
        assert sum(x.method == "recurrence" for x in found) > 450
        for k in 0, 1, rng.randrange(500), 499, 500:
            assert str(found[k]) == str(km.c.value(ms[k], ns[k], alpha, ell, digits))


def test_a_triangle_of_c_is_rounded_as_its_fractions():
    alpha, ell = mpq(1, 2), mpq(4, 5)  # short decimals, so that many values are ties
    cells, defined = [(m, n) for n in range(14) for m in range(n + 1)], recursion(alpha, ell)
    for digits in 1, 2, 3, 4, 20:
        found = km.c.value(*map(list, zip(*cells, strict=True)), alpha, ell, digits)
        assert texts(found) == [rounded(defined(*cell), digits) for cell in cells]
        assert "recurrence" in {x.method for x in found}


def test_rounding_a_list_of_balls(rng):
    for digits in 1, 2, 4:
        near = [10**digits, 10 ** (digits - 1), 5 * 10 ** (digits - 1), 37]
        numbers = [
            (rng.choice(near) + mpq(rng.randint(-19, 19), 20))
            * mpq(10) ** rng.choice([0, 0, -1, -900])
            for _ in range(800)
        ]
        with precision(90):
            found = round_balls([to_arb(x) for x in numbers], digits, "test")
        settled = [(x, y) for x, y in zip(numbers, found, strict=True) if y is not None]
        assert len(settled) > 300 and all(str(y) == rounded(x, digits) for x, y in settled)
    assert round_balls([arb(3), arb(-3), arb(0), arb.nan(), arb(3, 1)], 1, "test")[1:] == [None] * 4


def test_short_numbers_skip_the_parser_and_mean_the_same(rng):
    for _ in range(500):
        a, b = ("".join(rng.choices("0019", k=rng.randint(1, 4))) for _ in "ab")
        text = rng.choice(["", "1-"]) + rng.choice(
            [a, f"{a}.{b}", f"{a}/1{b}", f"{a}.{b}e-0{b[0]}"]
        )
        assert read_real(text, "x").rational == parse(text).rational


def test_entries_of_any_type():
    given = [Fraction(1, 10), mpmath.mpf(0.5), arb(0.25), "sqrt(1/2)", np.float32(0.1), True + 0]
    assert km.R.value(5, given, 1) == [km.R.value(5, x, 1) for x in given]
    assert km.R.value(5, np.array([0.1], np.float32), 1)[0] == km.R.value(5, "0.1", 1)
    assert km.R.value([], 0.5, 1) == [] and km.R.value([[], []], 0.5, 1) == [[], []]
    assert km.R.value(3, 0.5, 1, workers=2) == km.R.value(np.array(3), 0.5, 1)
    (found,) = km.R.value((10**12,), 0.5, 1)
    again = pickle.loads(pickle.dumps(found))
    assert (str(again), again.lower, again.upper) == (str(found), found.lower, found.upper)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: km.R.value([1, 2], [0.1, 0.2, 0.3], 1), km.InputError, r"m \(2,\), alpha \(3,\)"),
        (lambda: km.R.value([[1], 2], 0.5, 1), km.InputError, "lists in m differ"),
        (
            lambda: km.R.value([[1], [2]], [0.5, 2], 1),
            km.InputError,
            r"entry \[0, 1\]: alpha = '2'",
        ),
        (lambda: km.R.value([1, -1], 0.5, 1), km.InputError, r"entry \[1\]: m = '-1'"),
        (lambda: km.R.value([1, True], 0.5, 1), km.InputError, r"m\[1\]: .* bool"),
        (lambda: km.R.value(1, np.array([0.5, np.nan]), 1), km.InputError, "not finite"),
        (lambda: km.R.value(np.ma.array([1, 2], mask=[0, 1]), 1, 1), km.InputError, r"m\[1\]"),
        (lambda: km.c.value([1, 5], 3, 0.5, 1), km.InputError, r"entry \[1\]: .* m > n"),
        (lambda: km.S.value([1, 10**9], "1/3", 1), km.LimitError, r"entry \[1\]"),
        (lambda: km.R.value(range(10**30), 0.5, 1), km.LimitError, "kmexact reference"),
        (lambda: km.R.value([2, 1], "sqrt(2)*sqrt(2)/4", 1, 1), km.UndecidedError, r"entry \[1\]"),
    ],
)
def test_a_fault_names_its_entry(call, error, message):
    with pytest.raises(error, match=message):
        call()


def test_workers_give_the_same_and_report_the_first_fault(monkeypatch, rng):
    pools, start = [], workers._local_pool
    monkeypatch.setattr(workers, "_local_pool", lambda *x: pools.append(x[0]) or start(*x))
    monkeypatch.setattr(running, "_BLOCK", 100)
    monkeypatch.setattr(running, "_WORKER_SECONDS", 1e-3)
    alphas = [rng.random() for _ in range(600)]
    assert km.M.value(10**6, alphas, 1, 25, workers=2) == km.M.value(
        10**6, alphas, 1, 25, workers=1
    )
    assert pools == [2]
    alphas[399] = alphas[400] = 2
    with pytest.raises(km.InputError, match=r"entry \[399\]"):
        km.M.value(10**6, alphas, 1, workers=2)


UNGUARDED = """
import multiprocessing, sys, threading
sys.modules["numpy"] = None
import kmexact as km
from kmexact.core import interpreters
from kmexact.quantities.many import running

running._WORKER_SECONDS = 1e-3
multiprocessing.set_start_method("spawn")
started, start = [], interpreters.Interpreters.__init__
interpreters.Interpreters.__init__ = lambda *x: started.append(start(*x))
alphas = [k / 601 for k in range(1, 601)]
alone = km.R.value(10**9, alphas, 1, workers=1)

def check():
    print(km.R.value(10**9, alphas, 1, workers=2) == alone, len(started), flush=True)

def run(task):
    task.start()
    task.join()

check()
run(multiprocessing.get_context("fork").Process(target=check, daemon=True))
run(threading.Thread(target=check))
sys.executable = "/absent/python"
run(threading.Thread(target=check))
"""


@pytest.mark.skipif(sys.platform != "linux", reason="it forks")
def test_a_script_needs_no_guard_or_numpy_and_may_use_threads_and_daemons(tmp_path):
    (script := tmp_path / "script.py").write_text(UNGUARDED)
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=100)
    assert (done.stdout.splitlines(), done.stderr) == (["True 0", "True 0", "True 1", "True 1"], "")


@pytest.mark.parametrize("enabled", [True, False])
def test_the_cycle_collector_is_left_as_found(enabled):
    (gc.enable if enabled else gc.disable)()
    try:
        with pytest.raises(km.InputError):
            km.R.value([1, 2], 0.5, [1, 2])
        assert gc.isenabled() == enabled
    finally:
        gc.enable()
