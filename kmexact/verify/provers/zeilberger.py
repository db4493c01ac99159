"""Creative telescoping for hypergeometric terms with any number of sums.

Given terms t and an index n, look for polynomials c_0 … c_r, the same for all the terms, with

    c_0·t(n) + … + c_r·t(n−r) = Σ_v (G_v(k_v + 1) − G_v(k)),

where G_v is t times a rational function. For one sum, Gosper's normal form gives G's denominator
and its degree, so a failure means that there is no such relation of that order (Petkovšek, Wilf and
Zeilberger, A = B, chapters 5 and 6). For several sums the denominators are guessed, as by Apagodu
and Zeilberger, and `reach` says how boldly. With no sum, this is a recurrence for the terms.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import product as tuples
from math import comb, lcm
from random import Random
from typing import Any, NamedTuple

from flint import fmpq_mpoly, fmpq_mpoly_ctx, nmod_mpoly_ctx

from kmexact.core.work import spend
from kmexact.verify.checker import terms
from kmexact.verify.checker.algebra import (
    BOUND,
    NAMES,
    ONE,
    RING,
    ZERO,
    Rat,
    factors,
    product,
    total,
)
from kmexact.verify.checker.errors import require
from kmexact.verify.checker.linear import Linear, Region
from kmexact.verify.checker.rules.collect import over_common
from kmexact.verify.checker.terms import Shape
from kmexact.verify.provers import nullspace
from kmexact.verify.provers.nullspace import PRIME

Term = tuple[Rat, Shape]
MAX_UNKNOWNS = 700
MAX_SHIFT = 200


class Telescoper(NamedTuple):
    coefficients: list[Rat]
    certificates: list[tuple[Shape, list[Rat]]]
    """For each term an H, and G_v/H for each of its sums."""


class _Axis(NamedTuple):
    """G = y·`factor`·H has the difference y(k+1)·`above` − y(k)·`below`, in the targets' units."""

    above: Rat
    below: Rat
    factor: Rat
    degree: int


@dataclass
class _Equation:
    shape: Shape
    targets: list[Rat]
    axes: list[_Axis]


def shifts(term: Term, index: str | None, order: int, step: int = 1) -> list[Term]:
    if index is None:
        return [term]
    below = ({index: Linear.of(index) - back * step} for back in range(1, order + 1))
    return [term, *(terms.moved(*term, images) for images in below)]


def telescoper(shifted: Sequence[list[Term]], region: Region, reach: int = 0) -> Telescoper | None:
    """`shifted` has t(n) … t(n−r) for each term. In the answer, c_0 is not 0."""
    return _telescoper([_equation(items, region, reach) for items in shifted])


def _telescoper(equations: list[_Equation]) -> Telescoper | None:
    unknowns = [
        (number, axis, powers)
        for number, equation in enumerate(equations)
        for axis, (*_, degree) in enumerate(equation.axes)
        for powers in tuples(range(degree + 1), repeat=len(equation.axes))
        if sum(powers) <= degree
    ]
    unknowns.sort(key=lambda unknown: (sum(unknown[2]), unknown[2]))
    count = len(equations[0].targets)
    unknowns += [(-1, back, ()) for back in (*range(1, count), 0)]
    found = _solve(equations, unknowns)
    if found is None:
        return None
    ys = [[ZERO] * len(equation.axes) for equation in equations]
    weights = [ZERO] * count
    for (number, axis, powers), value in found.items():
        if number < 0:
            weights[axis] = -value
        else:
            ys[number][axis] += value * product(map(pow, map(Rat.of, BOUND), powers))
    common = content(weights)
    return Telescoper(
        [weight / common for weight in weights],
        [
            (
                equation.shape,
                [y / common * x.factor for y, x in zip(row, equation.axes, strict=True)],
            )
            for equation, row in zip(equations, ys, strict=True)
        ],
    )


def content(polys: Sequence[Rat]) -> Rat:
    """What leaves coprime polynomials with integer coefficients, the first leading with a plus."""
    common = reduce(fmpq_mpoly.gcd, (x.num for x in polys)) * polys[0].num.leading_coefficient()
    numbers = (x for poly in polys for x in (poly.num / common).coeffs())
    return Rat(common / lcm(*(int(x.q) for x in numbers)))


def relation(rows: Sequence[Sequence[Rat]]) -> list[Rat] | None:
    """Polynomials c with c_0 ≠ 0 and Σ c_i·row[i] = 0 in each row, for every value of k1."""
    unders = (_lcm(x.den for x in row) for row in rows)
    cleared = ([x * under for x in row] for row, under in zip(rows, unders, strict=True))
    found = _telescoper([_Equation(terms.PLAIN, row, []) for row in cleared])
    return found.coefficients if found else None


def desingularised(weights: Sequence[Rat], factor: Rat, n: str) -> list[Rat] | None:
    """A recurrence of the next order, whose c_0 has one free of n in place of this factor.

    It is (a·L(n) + b(n)·L(n−1))/factor, as in Abramov and van Hoeij's removal of apparent
    singularities. Such a factor comes from a polynomial in the summand.
    """
    here, below = [*weights, ZERO], [ZERO, *(shifted_by(x, n, -1) for x in weights)]
    if len(weights) < 2 or not (width := degree_in(factor, [n])):
        return None
    height = max(degree_in(here[1], [n]) - width + 1, degree_in(below[1], [n]))
    row = [here[1], *(below[1] * Rat.of(n) ** i for i in range(width))]
    row += [factor * Rat.of(n) ** i for i in range(height)]
    if (found := relation([[x.substitute({n: Rat.of(BOUND[0])}) for x in row]])) is None:
        return None
    b = total(x * Rat.of(n) ** i for i, x in enumerate(found[1 : width + 1]))
    merged = [(found[0] * x + b * y) / factor for x, y in zip(here, below, strict=True)]
    return [x / content(merged) for x in merged] if all(x.den.is_one() for x in merged) else None


def shifted_by(value: Rat, name: str, step: int) -> Rat:
    return value.substitute({name: (Linear.of(name) + step).rat})


def growth(shape: Shape, name: str) -> Rat:
    """H(name + 1)/H."""
    ratio = dict(shape.powers).get(name, ONE)
    for argument, power in shape.factorials:
        if slope := argument.slope(name):
            step = terms.rising(min(argument, argument + slope), abs(slope))
            ratio *= step ** (power if slope > 0 else -power)
    return ratio


def _lcm(polys: Iterable[fmpq_mpoly]) -> Rat:
    return reduce(lambda a, b: a * Rat(b / a.num.gcd(b)), polys, ONE)


def _equation(items: list[Term], region: Region, reach: int) -> _Equation:
    shape, ratios = over_common(items, region)
    names, under = BOUND[: shape.sums], _lcm(ratio.den for ratio in ratios)
    steps = [growth(shape, name) for name in names]
    if reach and shape.sums > 1:  # the denominators that neighbouring terms have
        near = [x / shifted_by(under, k, 1) for k, x in zip(names, steps, strict=True)]
        if reach > 1:
            near += [ONE / shifted_by(x * under, k, -1) for k, x in zip(names, steps, strict=True)]
        under = _lcm([under.num, *(x.den for x in near)])
    forms = [
        gosper_form(step * under / shifted_by(under, k, 1), k)
        for k, step in zip(names, steps, strict=True)
    ]
    clear = _lcm(extra.num for _, _, extra in forms)
    targets = [ratio * under * clear for ratio in ratios]
    top, axes = max(degree_in(x, names) for x in targets), []
    for above, below, extra in forms:
        factor, above, below = below / extra / under, above * clear / extra, below * clear / extra
        degree = top - max(degree_in(above, names), degree_in(below, names))
        if shape.sums == 1:
            degree = _bound(degree, above, below)
            require(degree <= MAX_UNKNOWNS, "the certificate would be of too high a degree")
        else:
            degree = max(degree, 0) + 2 + reach
            while comb(degree + shape.sums, degree) * shape.sums > MAX_UNKNOWNS:
                degree -= 1
        axes.append(_Axis(above, below, factor, degree))
    return _Equation(shape, targets, axes)


def gosper_form(ratio: Rat, k: str) -> tuple[Rat, Rat, Rat]:
    """A, B and C with ratio = A(k)/B(k+1) · C(k+1)/C(k), and A(k) prime to B(k+h) for h ≥ 1."""
    above, below, extra = Rat(ratio.num), Rat(ratio.den), ONE
    tops, bottoms = (Counter(dict(factors(x.num)[1])) for x in (above, below))
    pairs = [(h, a, b) for a in tops for b in bottoms if (h := distance(a, b, k)) and h > 0]
    for h, a, b in sorted(pairs, key=lambda pair: pair[0]):
        if times := min(tops[a], bottoms[b]):
            require(h <= MAX_SHIFT, "two factors of a summand are too far apart")
            tops[a], bottoms[b] = tops[a] - times, bottoms[b] - times
            above, below = above / shifted_by(b, k, h) ** times, below / b**times
            extra *= product(shifted_by(b, k, step) for step in range(h)) ** times
    return above, shifted_by(below, k, -1), extra


def distance(a: Rat, b: Rat, k: str) -> int | None:
    """The integer h for which the irreducible a(k) is b(k+h), if there is one."""
    if not (degree := degree_in(a, [k])) or a.names != b.names or degree != degree_in(b, [k]):
        return None
    slope = coefficient(b, k, degree) * Rat.of(degree)
    h = (coefficient(a - b, k, degree - 1) / slope).number
    return int(h.p) if h is not None and h.q == 1 and shifted_by(b, k, int(h.p)) == a else None


def degree_in(poly: Rat, names: Sequence[str]) -> int:
    places = [NAMES.index(name) for name in names]
    if len(places) == 1:
        return int(poly.num.degrees()[places[0]])
    return max((sum(int(x[i]) for i in places) for x in poly.num.monoms()), default=-1)


def coefficient(poly: Rat, name: str, power: int) -> Rat:
    if power < 0:
        return ZERO
    return Rat((poly.num // Rat.of(name).num ** power).subs({name: 0}))


def _bound(degree: int, above: Rat, below: Rat) -> int:
    """Gosper's bound on the degree of y, which is higher where the leading terms cancel."""
    k, top = BOUND[0], max(degree_in(x, BOUND[:1]) for x in (above, below))
    if coefficient(above - below, k, top):
        return degree
    root = (coefficient(below - above, k, top - 1) / coefficient(above, k, top)).number
    return max(degree + 1, int(root.p) if root is not None and root.q == 1 else 0)


Unknown = tuple[int, int, tuple[int, ...]]
"""An equation, an axis, and a monomial of its y; or −1 and the number of a coefficient."""


def _solve(equations: list[_Equation], unknowns: list[Unknown]) -> dict[Unknown, Rat] | None:
    polys = [[*x.targets, *(p for axis in x.axes for p in axis[:2])] for x in equations]
    names = BOUND[: max(1, *(len(x.axes) for x in equations))]
    others = sorted(frozenset().union(*(p.names for row in polys for p in row)).difference(names))
    ring, rng = fmpq_mpoly_ctx.get((*names, *others), "lex"), Random(len(unknowns))
    exact = [[p.num.project_to_context(ring) for p in row] for row in polys]
    point: dict[str | int, int] = {name: rng.randrange(PRIME) for name in others}
    field = nmod_mpoly_ctx.get(ring.names(), modulus=PRIME)

    def modular(poly: fmpq_mpoly) -> Any:
        spend(50 * len(poly))
        residues = {key: int(x.p) * pow(int(x.q), -1, PRIME) % PRIME for key, x in poly.terms()}
        return field.from_dict(residues).subs(point)

    def column(unknown: Unknown, table: list[list[Any]], ks: Sequence[Any]) -> dict[int, Any]:
        number, axis, powers = unknown
        if number < 0:
            return {place: row[axis] for place, row in enumerate(table)}
        above, below = table[number][len(equations[number].targets) + 2 * axis :][:2]
        spend(20 * (len(above) + len(below)) * (powers[axis] + 1))
        for place, (k, power) in enumerate(zip(ks, powers, strict=False)):
            above, below = above * (k + (place == axis)) ** power, below * k**power
        return {number: above - below}

    table, width = [list(map(modular, row)) for row in exact], len(names)
    images: list[dict[Hashable, int]] = [
        {
            (place, key[:width]): value
            for place, poly in column(unknown, table, field.gens()).items()
            for key, value in poly.terms()
        }
        for unknown in unknowns
    ]
    if (needed := nullspace.support(images)) is None:
        return None
    rows: dict[Hashable, nullspace.Row] = {key: {} for key in needed[1]}
    for number in needed[0]:
        entries: dict[Hashable, dict[tuple[int, ...], Any]] = {}
        for place, poly in column(unknowns[number], exact, ring.gens()).items():
            spend(30 * len(poly))
            for key, value in poly.terms():
                if (row := (place, key[:width])) in rows:
                    entries.setdefault(row, {})[(0,) * width + key[width:]] = value
        for key, entry in entries.items():
            rows[key][number] = ring.from_dict(entry)
    values = nullspace.solution(list(rows.values()), needed[0], ring.constant(1))
    return {unknowns[number]: Rat(x.project_to_context(RING)) for number, x in values.items()}
