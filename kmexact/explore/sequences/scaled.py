"""R_m and M_m at one rational point, as sequences of integers."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

from flint import fmpq_poly, fmpz_poly
from gmpy2 import divexact, gcd, lcm, mpq, mpz

from kmexact.core.arithmetic import to_fmpq
from kmexact.core.errors import InputError, quoted
from kmexact.engine.exact.rationals import Recurrence
from kmexact.explore.sequences import expressions
from kmexact.explore.sequences.stream import Stream, require_size, term_seconds
from kmexact.reading.terms import Term

PARTS = ("scaled", "numerators", "denominators", "fractions", "complement")


def least_factor(alpha: mpq, ell: mpq) -> mpz:
    """The least positive integer Q for which every Q^m·R_m is an integer; the same Q serves M.

    Q is the common denominator of u = β² and v = α²ℓ. It is enough, since R_m and M_m are forms
    of degree m in u, v and αβ with integer coefficients. No smaller one is, although it can take
    many terms to show. Were Q/p enough for M or (when 0 < α < 1) for R, with p prime, all but
    finitely many Q^m·M_m would be multiples of p. Their generating function would be a polynomial
    F modulo p with F = (1 + Qu·t·F)(1 + Qv·t·F), whose right side has the higher degree, since p
    does not divide both Qu and Qv. At α = 1, R_m = M_m = ℓ^m.

    >>> least_factor(mpq(2, 3), mpq(1, 4))
    mpz(9)
    """
    return lcm(alpha.denominator**2, (alpha * alpha * ell).denominator)


def scaled(name: str, alpha: mpq, ell: mpq, part: str, count: int) -> Stream:
    """`count` terms of one part of R or M."""
    if part not in PARTS:
        raise InputError(f"there is no part {quoted(part)}; choose from {', '.join(PARTS)}")
    factor = least_factor(alpha, ell)
    bits = count * float((factor - 1).bit_length())
    require_size(count * term_seconds(bits) * (10 if part == "fractions" else 1), count * bits / 2)
    subject = {
        "scaled": f"{factor}^n*{name}_n",
        "complement": f"{factor}^n*(1 - {name}_n)",
        "fractions": f"{name}_n",
    }.get(part, f"{part[:-1]} of {name}_n")
    description = f"a(n) = {subject} at alpha = {alpha}, ell = {ell}"
    if geometric := part in ("scaled", "complement"):
        description += f"; the factor {factor} is the least integer that makes all terms integers"
    formulas = _formulas(name, alpha, ell, factor, "a" if part == "scaled" else "b")
    return Stream(
        enumerate(islice(_terms(name, alpha, ell, factor, part), count)),
        description,
        0,
        formulas if part == "scaled" else (f"Let b(n) = {factor}^n*{name}_n.", *formulas),
        factor=factor if geometric else None,
        integral=part != "fractions" or factor == 1,
    )


def _terms(name: str, alpha: mpq, ell: mpq, factor: mpz, part: str) -> Iterator[Term]:
    recurrence = Recurrence.at(alpha, ell)
    excess, surplus, scale = recurrence.unit // factor, mpz(1), mpz(1)
    for m, pair in enumerate(recurrence.scaled_terms()):
        term = divexact(pair[name == "M"], surplus)
        if part in ("numerators", "denominators"):
            yield divexact(term if part == "numerators" else scale, _shared(term, factor, m))
        elif part == "fractions":
            yield mpq(term, scale)
        else:
            yield term if part == "scaled" else scale - term
        surplus, scale = surplus * excess, scale * factor


def _shared(term: mpz, factor: mpz, m: int) -> mpz:
    """gcd(term, factor^m). It is nearly always short, so try small powers until it settles."""
    exponent, common = min(8, m), mpz(1)
    while (larger := gcd(term, factor**exponent)) != common:
        exponent, common = min(2 * exponent, m), larger
    return common


def _formulas(name: str, alpha: mpq, ell: mpq, factor: mpz, a: str) -> tuple[str, ...]:
    """The recurrence and the generating function of a(n) = factor^n·R_n, or of factor^n·M_n."""
    beta = 1 - alpha
    parts = beta * beta, alpha * alpha * ell, beta + alpha * ell, alpha * beta * ell
    u, v, rate, coupling = (to_fmpq(factor * part) for part in parts)
    if not coupling:
        pole = expressions.polynomial(fmpz_poly([-1, (u + v).p]), "x")
        return f"{a}(n) = {u + v}^n.", f"G.f. of {a}: -1/({pole})."
    n = x = fmpq_poly([0, 1])
    steps = [(n + 1) * (u - v) ** 2, -(2 * n + 5) * (u + v), n + 4]
    rest, root, below = 1 - (u + v) * x, fmpq_poly([-1]), 2 * u * v * x * x
    if name == "R":  # put coupling·M_n = rate·R_n − R_{n+1} into both
        zero = fmpq_poly()
        steps = [p - rate * q for p, q in zip([zero, *steps], [*steps, zero], strict=True)]
        below = 2 * u * v * x
        rest, root, below = below - coupling * rest, -coupling * root, below * (1 - rate * x)
        if ell == 1:  # R_n is a ₂F₁, whose contiguous relation is one step shorter
            middle = (4 * n + 6) * coupling - (2 * n + 4) * rate
            steps = [(n + 1) * (u - v) ** 2, middle, n + 3]
    if u == v:  # the first coefficient is 0, and the relation holds from n = −1
        steps = [p(n - 1) for p in steps[1:]]
    radicand = (1 - 2 * (u + v) * x + (u - v) ** 2 * x * x).numer()
    root_z, below_z, rest_z = expressions.primitive([root, below, rest])
    surd = f"sqrt({expressions.polynomial(radicand, 'x')})"
    above = expressions.combination([root_z, rest_z], "x", [surd, ""])
    return (
        f"{expressions.recurrence(expressions.primitive(steps), a)} = 0 for n >= 0.",
        f"G.f. of {a}: ({above})/({expressions.polynomial(below_z, 'x')}).",
    )
