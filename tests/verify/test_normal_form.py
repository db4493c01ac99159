"""The checker's normal form and its inequalities, held to brute force on random input."""

import itertools
import math

import pytest
from flint import fmpq

from kmexact.language.syntax import parse_statement
from kmexact.verify.catalogue.plans import Induction, Lemma
from kmexact.verify.checker.algebra import BOUND
from kmexact.verify.checker.errors import Rejected
from kmexact.verify.checker.goal import Goal
from kmexact.verify.checker.linear import Linear, Region
from kmexact.verify.provers.prover import proof_of
from kmexact.verify.witnesses import evaluators

POINT = {"alpha": fmpq(5, 7), "ell": fmpq(3, 5), "x": fmpq(2, 11)}


def linear(rng, names):
    terms = [f"{rng.choice([-1, 1, 1, 2])}*{n}" for n in rng.sample(names, rng.randint(1, 2))]
    return f"({'+'.join(terms)}+{rng.randint(-1, 2)})"


def expression(rng, names, depth):
    def form():
        return linear(rng, names)

    def inner(*more):
        return expression(rng, [*names, *more], depth - 1)

    leaves = [
        lambda: f"binomial({form()},{form()})",
        lambda: f"binomial({form()},{rng.randint(0, 3)})",
        lambda: f"{rng.choice(['beta', '(-2)', 'ell'])}^{form()}",
        lambda: f"rf({rng.choice(['-m', 'n+1', '3'])},{rng.choice('mn')})",
        lambda: f"hyp2f1(-{rng.choice('mn')},{rng.choice(['-n', 'm+1', '2', '0'])},2,alpha)",
        lambda: f"0^{rng.choice('mn')}",
        lambda: f"choose({rng.choice([form(), 'x', 'x+m'])},{form()})",
        lambda: f"rf({rng.choice(['x', 'x-m', '1/2'])},{rng.choice('mn')})",
        lambda: f"factorial({rng.choice(names)}+1)^{rng.choice([-1, 1, 2])}",
        lambda: f"(x+{rng.choice(names)})/({rng.choice(names)}+{rng.choice(['2', 'x', '1/2'])})",
        lambda: f"product({rng.choice(['2*h-1', 'x+h', 'h/(h+m+1)', 'm-h'])},h,1,n)",
        lambda: f"appellf1(-m,{rng.choice(['x', '-n'])},1,2,alpha,ell)",
        lambda: f"{rng.choice(['weight', 'tail', 'W', 'narayana'])}({form()},{rng.choice('mn')})",
        lambda: f"{rng.choice(['R', 'M', 'catalan'])}({form()})",
        lambda: f"c({rng.choice(names)},m+n+1)",
        lambda: f"mass({form()},m,{rng.choice(['x', 'alpha', 'r'])})",
        lambda: f"rf({form()},{rng.choice('mn')})",
        lambda: f"gamma({rng.choice(names)}+{rng.choice(['0', '2'])})",
        lambda: f"product(h+{rng.choice(['x', '1', 'm'])},h,m,n)",
        lambda: f"hyp2f1({rng.choice(['-m,x', 'x,-m', '-n,-m'])},-m-{rng.choice('n01')},alpha)",
        lambda: f"{rng.choice(['floor', 'ceil'])}({rng.choice(names)}/{rng.choice('123')}+1/2)",
        lambda: f"{rng.choice(['rf', 'choose'])}({rng.choice(['x^2', 'm/2'])},{rng.choice('03')})",
        lambda: f"abs({form()})",
        lambda: f"{rng.choice(['min', 'max'])}({form()},{rng.choice(names)})",
        lambda: f"when({form()} {rng.choice(['==', '!='])} {rng.choice(names)}, x)",
        form,
    ]
    lows = ["0", "1", "m", "ceil(m/2)", "floor((n+1)/3)", "max(0,m-n)"]
    highs = ["m", "n", "2", "floor(n/2)", "ceil((m-1)/2)", "min(m,n)"]
    dummy = "ijk"[depth]
    branches = [
        lambda: f"({inner()}{rng.choice('+-*')}{inner()})",
        lambda: f"when({form()} >= 0,{inner()})",
        lambda: f"sum({inner(dummy)},{dummy},{rng.choice(lows)},{rng.choice(highs)})",
    ]
    return rng.choice(branches if depth else leaves)()


def gamma(argument):
    """x! over f!, for the fractional part f of x. That part cancels within each term."""
    whole = int(argument.floor())
    steps = [argument - whole + i for i in range(min(whole, 0) + 1, max(whole, 0) + 1)]
    return math.prod(steps, start=fmpq(1)) ** (1 if whole >= 0 else -1)


def brute_force(form, indices, point, evaluator):
    total = fmpq(0)
    for shape, coefficient in form.items():
        for bound in itertools.product(range(-3, 6), repeat=shape.sums):
            at = {**point, **indices, **dict(zip(BOUND, bound, strict=False))}

            def index(x, at=at):
                return fmpq(str(x.constant)) + sum(slope * at[name] for name, slope in x.slopes)

            def number(x, at=at):
                top, bottom = (p.subs(at).coeffs() or [0] for p in (x.num, x.den))
                return top[0] / bottom[0]

            if all(index(guard) >= 0 for guard in shape.guards):
                value = number(coefficient)
                for name, base in shape.powers:
                    value *= number(base) ** at[name]
                for argument, power in shape.factorials:
                    value *= gamma(index(argument)) ** power
                for name, args in shape.atoms:
                    value *= evaluator.call(name, *(int(index(x)) for x in args))
                total += value
    return total


@pytest.mark.parametrize("alpha", [POINT["alpha"], fmpq(1)], ids=["free", "at a pole"])
def test_the_normal_form_has_the_value_of_the_expression(alpha, rng):
    """It also vouches that there is a value, so the evaluator must never find none."""
    nonzero, refused, point = 0, 0, POINT | {"alpha": alpha}
    evaluator = evaluators.at_point(alpha, POINT["ell"])
    for _ in range(250):
        text = expression(rng, ["m", "n"], 2)
        statement = parse_statement(
            f"{text} == 0 for m >= 0, n >= 0" + ", alpha == 1" * (alpha == 1)
        )
        try:
            form = Goal.of(statement).difference()
        except Rejected:
            refused += 1
            continue
        for _ in range(2 if max((shape.sums for shape in form), default=0) < 4 else 0):
            indices = {"m": rng.randint(0, 3), "n": rng.randint(0, 3)}
            expected = evaluator(statement.left, {"x": POINT["x"], **indices})
            assert brute_force(form, indices, point, evaluator) == expected, (text, indices)
            nonzero += expected != 0
    assert nonzero > 120 and 20 < refused < 125


def test_whatever_the_rules_prove_is_true(rng):
    """No finite check stands before the prover here, so a rule that is too generous shows."""
    proved = 0
    for _ in range(60):
        low, high, top, start = rng.choices([0, 0, 0, 1], k=4)
        text = rng.choice(
            [
                f"sum(binomial(m+{top},k)*alpha^k, k, {low}, m-{high}) == (1+alpha)^m",
                f"sum((-1)^k*binomial(m+{top},k), k, {low}, m-{high}) == 0",
                f"sum(binomial(m,k)*binomial(m+{top},k), k, {low}, m-{high}) == binomial(2*m,m)",
                f"sum(k*binomial(m+{top},k), k, {low}, m-{high}) == m*2^(m-1)",
            ]
        )
        lemma = Lemma(f"{text} for m >= {start}", rng.choice([(), Induction()]))
        try:
            proof_of(lemma)
        except Rejected:
            continue
        proved += 1
        for m in range(start, 6):
            assert (
                evaluators.at_point(POINT["alpha"], fmpq(1))(lemma.statement.difference, {"m": m})
                == 0
            ), text
    assert 5 < proved < 50


def test_a_region_called_empty_has_no_integer_point(rng):
    empty = 0
    for _ in range(200):
        rows = [[rng.randint(-3, 3) for _ in range(3)] for _ in range(4)]
        bounds = [Linear.of("m") * a + Linear.of("n") * b + c for a, b, c in rows]
        if Region(frozenset("mn"), frozenset(bounds)).is_empty():
            empty += 1
            for m, n in itertools.product(range(-9, 10), repeat=2):
                assert any(a * m + b * n + c < 0 for a, b, c in rows)
    assert 20 < empty < 180
