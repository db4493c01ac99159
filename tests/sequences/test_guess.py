from fractions import Fraction
from math import comb, factorial, prod

import pytest
import sympy
from flint import fmpz_poly

import kmexact as km
from kmexact.explore.sequences.guessing import terms_needed

N, X, A = sympy.symbols("n x A")


def planted(rng, order, degree, count, size=9):
    steps = [[rng.randint(1, size) for _ in range(degree + 1)] for _ in range(order + 1)]
    steps[-1][0] = 1
    terms = [Fraction(rng.randint(1, 9)) for _ in range(order)]
    for n in range(count - order):
        *values, last = (sum(c * n**j for j, c in enumerate(p)) for p in steps)
        terms.append(-sum(v * x for v, x in zip(values, terms[n:], strict=True)) / last)
    return steps, terms


@pytest.mark.parametrize(
    "order, degree, count, size", [(1, 0, 8, 9), (2, 3, 25, 9), (3, 1, 20, 10**60), (6, 10, 300, 9)]
)
def test_a_planted_recurrence_comes_back(rng, order, degree, count, size):
    steps, terms = planted(rng, order, degree, count, size)
    found = km.guess(terms)
    assert [list(p) for p in found.coefficients] == steps
    assert (found.order, found.degree) == (order, degree)
    assert found.confirmed >= 4 and found.used + found.confirmed == count
    assert str(found).startswith("guess, not proved")


def test_the_text_of_a_recurrence_uses_the_offset():
    terms = [comb(2 * n, n) * 3 + 2**n for n in range(5, 45)]
    found = km.guess(terms, offset=5)
    left = sympy.sympify(found.recurrence.removesuffix(" = 0"))
    for n in (5, 6, 30):
        assert left.subs(N, n).replace(sympy.Function("a"), lambda i: terms[i - 5]) == 0
    assert km.guess(km.seq("narayana", column=3)).offset == 3


@pytest.mark.parametrize(
    "term, offset",
    [
        (lambda n: comb(2 * n, n) // (n + 1), 0),
        (lambda n: 5, 0),
        (lambda n: n, 0),
        (lambda n: (n - 4) * (n * n + 1) * (-3) ** n, 1),
        (lambda n: Fraction((-1) ** n, n * (n + 2)), 1),
        (lambda n: Fraction(factorial(3 * n), factorial(n) ** 3 * 2**n), 2),
        (lambda n: prod(2 * k * k + 1 for k in range(n)), 0),
        (lambda n: comb(14, n), 0),
        (lambda n: 2**n if n else 7, 0),
        (lambda n: Fraction(-2, 3) ** n, -3),
        (lambda n: 0, 0),
    ],
)
def test_closed_forms(term, offset):
    found = km.guess([term(n) for n in range(offset, offset + 30)], offset=offset)
    form = sympy.sympify(found.closed_form)
    assert found.closed_form_from <= offset + 1
    for n in [*range(found.closed_form_from, 8), 40]:
        assert form.subs(N, n).doit() == term(n)


@pytest.mark.parametrize(
    "term, equation",
    [
        (lambda n: comb(2 * n, n) // (n + 1), "x*A^2 - A + 1 = 0"),
        (lambda n: comb(3 * n, n) // (2 * n + 1), "x*A^3 - A + 1 = 0"),
        (lambda n: int(sympy.fibonacci(n)), "(x^2 + x - 1)*A + x = 0"),
        (lambda n: Fraction(comb(2 * n, n), 8**n), "(x - 2)*A^2 + 2 = 0"),
        (factorial, None),
    ],
)
def test_algebraic_equations(term, equation):
    assert km.guess([term(n) for n in range(30)]).equation == equation


def test_an_equation_whose_recurrence_needs_more_terms():
    x = series = fmpz_poly([0, 1])
    for _ in range(20):
        series = (x + series**2 + x * series**3 - 3 * x * series**4).truncate(20)
    found = km.guess([int(c) for c in series.coeffs()])
    assert found.recurrence is None
    assert found.equation == "3*x*A^4 - x*A^3 - A^2 + A - x = 0"
    with pytest.raises(km.InputError, match="nothing to prove"):
        found.claim(alpha=1, ell=1)


def test_nothing_is_found_where_there_is_nothing(rng):
    sequences = [
        list(sympy.primerange(600)),
        [int(sympy.partition(n)) for n in range(80)],
        [2 ** (n * n) for n in range(40)],
        [int(n & (n - 1) == 0) for n in range(120)],
        [rng.randint(1, 99) for _ in range(15)] + [0] * 15,
        [1, 2, 4],
        [1],
        *([rng.randint(-99, 99) for _ in range(count)] for count in range(5, 40)),
    ]
    assert [km.guess(terms) for terms in sequences] == [None] * len(sequences)


@pytest.mark.parametrize("count, place", [(40, 39), (40, 33), (60, 15), (900, 899)])
def test_one_wrong_term_spoils_a_guess(count, place):
    terms = [comb(2 * n, n) + (n == place) for n in range(count)]
    assert km.guess(terms) is None


def test_bounds(rng):
    _, terms = planted(rng, 2, 3, 40)
    assert km.guess(terms, order=2, degree=3).order == 2
    assert km.guess(terms, order=1) is None and km.guess(terms, order=2, degree=2) is None
    with pytest.raises(km.LimitError, match="unknowns"):
        km.guess(terms, order=100, degree=100)


@pytest.mark.parametrize(
    "name, alpha, ell, part, skipped",
    [
        ("residual", "1/2", 1, "scaled", 0),
        ("residual", "3/4", "0.999", "scaled", 0),
        ("residual", "2/3", "1/4", "fractions", 2),
        ("residual", 1, "2/3", "scaled", 0),
        ("moment", "1/3", "1/2", "scaled", 1),
    ],
)
@pytest.mark.parametrize("renumbered", [False, True])
def test_a_guess_comes_back_proved(name, alpha, ell, part, skipped, renumbered):
    terms = km.seq(name, alpha=alpha, ell=ell, part=part)[skipped:]
    found = km.guess(terms, offset=1 if renumbered else skipped)
    assert found.prove(alpha=alpha, ell=ell).grade == "proved"
    claim = found.claim(alpha=alpha, ell=ell)
    assert km.check(claim, alpha="1/5", ell="1/7").grade == "refuted"


def test_a_claim_needs_the_right_point():
    found = km.guess(km.seq("residual", alpha="1/2", ell="9/10"))
    with pytest.raises(km.InputError, match="not scaled values"):
        found.claim(alpha="1/2", ell="1/2")


def test_too_few_terms_are_told_how_many_are_needed(shell, tmp_path):
    terms = list(km.seq("residual", alpha="1/2", ell=1))
    for count, said in (4, "at least 6 terms"), (7, "order 1 and degree 1 needs 8 terms"):
        (path := tmp_path / "terms").write_text(", ".join(map(str, terms[:count])))
        result = shell("guess", path)
        assert result.status == 1 and said in result.err and "--order" not in result.err
        with pytest.warns(km.InputWarning, match=said):
            assert km.guess(terms[:count]) is None
    path.write_text(", ".join(map(str, terms)))
    assert "raise --order" in shell("guess", path, "--order", 1, "--degree", 0).err


@pytest.mark.filterwarnings("ignore::kmexact.InputWarning")
@pytest.mark.parametrize(("order", "degree"), [(1, 0), (1, 1), (2, 2), (3, 1), (4, 4)])
def test_the_count_of_terms_needed_is_exact(rng, order, degree):
    steps = [[rng.randint(1, 99) for _ in range(degree + 1)] for _ in range(order + 1)]
    terms = [Fraction(rng.randint(1, 99)) for _ in range(order)]
    for n in range(terms_needed(order, degree) - order):
        *lower, top = (sum(c * n**j for j, c in enumerate(p)) for p in steps)
        terms.append(-sum(p * x for p, x in zip(lower, terms[n:], strict=True)) / top)
    found, short = km.guess(terms), km.guess(terms[:-1])
    assert (found.order, found.degree) == (order, degree) and short is None
