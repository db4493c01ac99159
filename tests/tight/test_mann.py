import json
from dataclasses import replace
from fractions import Fraction

import pytest
from gmpy2 import mpq
from oracles import random_unit
from tight.transport_oracles import inside_out, linear_program

import kmexact as km

ROWS = [[1], ["1/2", "1/2"], ["3/4", 0, "1/4"], ["0.1", "0.4", "0.3", "0.2"]]


def random_array(rng, last):
    """Small integers, so that ties and zeros are common."""
    rows = [[rng.randint(0, 3) for _ in range(n)] + [rng.randint(1, 3)] for n in range(last + 1)]
    return [[Fraction(x, sum(row)) for x in row] for row in rows]


def assert_proved(plan, first, second, cost):
    """Weak duality, with nothing taken from the plan but its flows and potentials."""
    for i, mass in enumerate(first):
        assert sum(z for (a, _), z in plan.flows.items() if a == i) == mass
    for j, mass in enumerate(second):
        assert sum(z for (_, b), z in plan.flows.items() if b == j) == mass
    assert min(plan.flows.values()) > 0
    assert all(u + v <= cost(i, j) for i, u in enumerate(plan.u) for j, v in enumerate(plan.v))
    dual = sum(mass * price for mass, price in zip(first + second, plan.u + plan.v, strict=True))
    assert sum(z * cost(*edge) for edge, z in plan.flows.items()) == dual == plan.value


def unit_cost(d, ell):
    return lambda i, j: ell * d(min(i, j) - 1, max(i, j) - 1) if i and j else int(i != j)


def test_any_array_matches_highs_and_comes_with_a_proof(rng):
    greedy_fails = 0
    for _ in range(6):
        rows, ell = random_array(rng, 7), Fraction(rng.randint(5, 10), 10)
        scheme, d = km.Mann(rows), linear_program(rows.__getitem__, ell)
        greedy_fails += not scheme.is_monotone(7)
        for n in range(8):
            for m in range(n + 1):
                assert float(scheme.d(m, n, ell)) == pytest.approx(d(m, n), abs=1e-9)
            wanted = sum(float(weight * ell) * d(i - 1, n) for i, weight in enumerate(rows[n]))
            assert float(scheme.S(n, ell)) == pytest.approx(wanted, abs=1e-9)
        m = rng.randint(0, 7)
        cost = unit_cost(lambda i, j, scheme=scheme, ell=ell: scheme.d(i, j, ell), ell)
        assert_proved(scheme.plan(m, 7, ell), rows[m], rows[7], cost)
    assert greedy_fails


def test_plans_at_a_constant_step_are_nested_and_proved(rng):
    for _ in range(25):
        alpha, ell, m = random_unit(rng), random_unit(rng), rng.randint(0, 5)
        n = m + rng.randint(0, 4)
        plan = km.plan(m, n, alpha, ell)
        weights = [
            [(alpha if i else 1) * (1 - alpha) ** (k - i) for i in range(k + 1)] for k in (m, n)
        ]
        cost = unit_cost(lambda i, j, a=alpha, ell=ell: km.d.exact(i, j, a, ell), ell)
        assert_proved(plan, *weights, cost)
        assert plan.value == km.d.exact(m, n, alpha, ell)
        assert not any(i < j < k < last for i, k in plan.flows for j, last in plan.flows)


def test_a_spoilt_plan_fails_its_check():
    plan = km.plan(2, 5, "1/3", "0.9")
    crumb, flows = mpq(1, 10**30), plan.flows
    crossed = flows | {(1, 3): crumb, (2, 5): crumb}
    crossed |= {(1, 5): flows[1, 5] - crumb, (2, 3): flows[2, 3] - crumb}
    shifted = (plan.u[0] + crumb / plan.supply[0], plan.u[1] - crumb / plan.supply[1], plan.u[2])
    assert plan.is_optimal()
    for change in ({"flows": crossed}, {"u": shifted}, {"value": plan.value + crumb}):
        assert not replace(plan, **change).is_optimal()
    assert not replace(plan, flows=flows | {(0, 0): flows[0, 0] + crumb}).is_optimal()


def test_varying_steps(rng):
    steps = [Fraction(rng.randint(1, 6), 6) for _ in range(8)]
    rows = [[Fraction(1)]]
    for step in steps:
        rows.append([(1 - step) * weight for weight in rows[-1]] + [step])
    scheme, d = km.Mann.varying(steps), linear_program(rows.__getitem__, 0.9)
    assert scheme.is_monotone(8) and scheme.weights(8) == tuple(rows[8])
    assert scheme.d(5, 8, 0.9) == inside_out(rows.__getitem__, Fraction(9, 10))(5, 8)
    assert float(scheme.d(5, 8, 0.9)) == pytest.approx(d(5, 8), abs=1e-9)
    assert scheme.S(7, 0.9) == scheme.d(7, 8, 0.9) / steps[7]
    assert km.Mann.varying("1/3").S(9, "0.7") == km.S.exact(9, "1/3", "0.7")


def test_steps_may_be_written_in_any_way():
    ways = ["n/(n+2)", "1/3, 1/2, 3/5", ["1/3", 0.5, 0.6], lambda n: Fraction(n, n + 2)]
    assert len({km.Mann.halpern(steps).S(3, 1) for steps in ways}) == 1
    assert km.Mann(lambda n: [Fraction(1, n + 1)] * (n + 1)).S(5, 1) == km.Mann.varying(
        "1/(n+1)"
    ).S(5, 1)


def test_halpern_matches_its_closed_form_far_past_the_depth_of_python_recursion():
    """With β_n = n/(n+2) and ℓ = 1, S_n = 4/(n+1)·(1 − H_{n+2}/(n+2))."""
    for n in (0, 1, 5, 1500):
        harmonic = sum(mpq(1, k) for k in range(1, n + 3))
        assert km.Mann.halpern("n/(n+2)").S(n, 1) == mpq(4, n + 1) * (1 - harmonic / (n + 2))


def test_halpern_with_steps_that_fall():
    scheme = km.Mann.halpern(["3/4", "1/4", "1", "1/2", "2/3"])
    d = linear_program(scheme.weights, 0.8)
    assert not scheme.is_monotone(5)
    for m in range(5):
        assert float(scheme.d(m, 5, 0.8)) == pytest.approx(d(m, 5), abs=1e-9)


@pytest.mark.parametrize(
    "data",
    [
        b"1\n1/2 1/2\n3/4 0 1/4\n0.1 0.4 0.3 0.2\n",
        b"# from x_1\n1/2, 1/2\n\n3/4, 0, 1/4 # falls\n0.1,0.4,0.3,0.2",
        b'\xef\xbb\xbfsep=;\r\n1;;;\r\n0.5;0.5;0;0\r\n"0.75";0;0.25;\r\n0.1;0.4;0.3;0.2\r\n;;;\r\n',
        "1\n.5\t.5\n.75\t0\t.25\n.1\t.4\t.3\t.2\n".encode("utf-16"),
        b'[[1], ["1/2", 0.5], [0.75, 0, 0.25], [0.1, 0.4, 0.3, 0.2]]',
    ],
)
def test_weights_from_a_file(shell, tmp_path, data):
    (path := tmp_path / "weights").write_bytes(data)
    result = shell("mann", "S", 3, "--weights", path, "--ell", "0.9")
    assert result.out == f"{km.Mann(ROWS).S(3, 0.9)}\n"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1\n0.5 0.4\n", "line 2: the weights add up to '9/10'"),
        ("1\n-1 2\n", "line 2: a weight is negative"),
        ("1\n1 0\n", "the last of them positive"),
        ("1\n01-Feb;0,5\n", "date"),
        ("1\n1/2 1/2\n", "ends at x_1"),
        ("pi0,pi1\n1\n", "line 1"),
        ("1\n#DIV/0!,1\n", "line 2"),
        ("[[1], 3]", "row 2: the weights add up"),
        ("[[1]", "never closed"),
        ("", "holds no weights"),
    ],
)
def test_bad_files(shell, tmp_path, text, cause):
    (path := tmp_path / "weights").write_text(text)
    result = shell("mann", "S", 3, "--weights", path, "--ell", 1)
    assert result.status == 2 and cause in result.err


@pytest.mark.parametrize(
    "arguments",
    [
        "mann S 3 --ell 1",
        "mann R 3 --halpern --ell 1",
        "mann S 3 --alpha 1/2 --alphas 1/2 --ell 1",
        "mann S 1 --alphas 1/2,2 --ell 1",
        "mann S 3 --alphas __import__(n) --ell 1",
        "mann d 3 2 --halpern --ell 1",
        "mann S 10^9 --halpern --ell 1",
        "mann S 10^5 --alphas 1/(n+1) --ell 1",
        "plan 5000 5001 --alpha 1/2 --ell 1",
        "plan 50000 50001 --halpern --ell 1",
        "plan 1 2 --alpha 1/2 --ell 0",
    ],
)
def test_refusals(shell, arguments):
    result = shell(*arguments.split())
    assert (result.status, result.out, result.err.count("\n")) == (2, "", 1)


def test_a_failed_row_fails_again_and_leaves_the_earlier_ones():
    scheme = km.Mann.varying("n/2")
    for _ in range(2):
        with pytest.raises(km.InputError, match="step 3"):
            scheme.S(3, 1)
    assert scheme.weights(2) == (0, 0, 1)


def test_json(shell):
    found = json.loads(
        shell("mann", "d", 2, 4, "--halpern", "--ell", 1, "--digits", 3, "--json").out
    )
    assert (mpq(found["value"]), found["monotone"]) == (km.Mann.halpern().d(2, 4, 1), True)
    assert float(found["rounded"]) == round(float(mpq(found["value"])), 3)
    found = json.loads(shell("plan", 2, 5, "--alpha", "1/3", "--ell", "0.9", "--json").out)
    cost = sum(mpq(f["mass"]) * mpq(found["costs"][f["from"]][f["to"]]) for f in found["flows"])
    pairs = zip(found["supply"] + found["demand"], found["u"] + found["v"], strict=True)
    assert (
        cost == sum(mpq(mass) * mpq(price) for mass, price in pairs) == km.d.exact(2, 5, "1/3", 0.9)
    )


def test_weights_may_have_decimal_commas(tmp_path):
    (path := tmp_path / "weights").write_text("1\n0,25;75%\n")
    assert km.Mann(path).weights(1) == (Fraction(1, 4), Fraction(3, 4))
