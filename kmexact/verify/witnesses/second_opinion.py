"""An identity at small indices, by SymPy alone. Importing this module imports SymPy.

It shares the syntax and the definitions with the checker, and no algebra. It proves nothing.
"""

from __future__ import annotations

import random
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, partial
from itertools import islice
from typing import Any, Literal

import mpmath
import sympy
from sympy import Rational

from kmexact.formulas.paths import walk_game, walk_lattice
from kmexact.language.definitions import SEQUENCES, defining_fact, mentions, uses_sigma, variables
from kmexact.language.symbolic.functions import appellf1
from kmexact.language.symbolic.writing import NoValue, to_sympy
from kmexact.language.syntax import Node, Statement, names

_POINTS, _ORDER, _DIGITS, _LARGEST_NUMBER = 6, 3, 15, 20
_ALPHA, _ELL, _T = sympy.Dummy("alpha"), sympy.Dummy("ell"), sympy.Dummy("t")
_SAMPLES = [Rational(k, 101) for k in (61, 29, 83, 47, 7, 97)]
_WIDER = [*_SAMPLES, *(k * x for k in (-1, 3, -3, 20) for x in _SAMPLES)]
_EXACT, _NUMERIC = "expanded exactly", f"compared by mpmath at points, to {_DIGITS} decimals"
_SERIES = f"as power series to order {_ORDER}"


@dataclass(frozen=True)
class Opinion:
    """`indices` are those tried; where SymPy differs, it does so at the last. `detail` is how it
    compared the sides, where they differ, or why it has no opinion."""

    outcome: Literal["agrees", "differs", "not applicable"]
    detail: str
    indices: tuple[dict[str, int], ...] = ()

    def __str__(self) -> str:
        if self.outcome == "not applicable":
            return f"SymPy has no opinion: {self.detail}"
        if self.outcome == "differs" or not any(self.indices):
            return f"SymPy {self.outcome}: {self.detail}"
        top = max(x for at in self.indices for x in at.values())
        return f"SymPy agrees at {len(self.indices)} set(s) of indices up to {top}: {self.detail}"


class _NoOpinion(Exception):
    pass


def second_opinion(statement: Statement) -> Opinion:
    """The statement must be complete: its conditions give the range of each index.

    >>> from kmexact.language.syntax import parse_statement
    >>> print(second_opinion(parse_statement("R(m) == ell_alpha^m for m >= 0")))
    SymPy differs: at m = 1, the left side less the right is alpha*ell*(alpha - 1)
    """
    tried: list[dict[str, int]] = []
    methods: set[str] = set()
    sides, telling = (statement.left, statement.right), 0
    try:
        for at, values, points in _cases(statement):
            try:
                left, right = (to_sympy(x, values, sequences=_SEQUENCES) for x in sides)
                found = _discrepancy(left - right, points, methods)
            except NoValue:
                continue
            tried.append(at)
            if found:
                place = ", ".join(f"{name} = {x}" for name, x in at.items())
                return Opinion("differs", f"at {place}, {found}" if at else found, tuple(tried))
            telling += (left, right) != (0, 0)
            if telling == _POINTS:
                break
        if not tried:
            raise _NoOpinion("it has a value at none of the small indices and sample points")
    except _NoOpinion as reason:
        return Opinion("not applicable", str(reason), tuple(tried))
    return Opinion("agrees", "; ".join(sorted(methods)), tuple(tried))


def _cases(statement: Statement) -> Iterator[tuple[dict[str, int], dict[str, Any], list[Any]]]:
    """Small indices, the value of every name there, and points for the symbols among those."""
    used = mentions(statement.difference)
    if statement.relation != "==" or any(name.startswith("best_") for name in used):
        raise _NoOpinion("it is not an identity between expressions that SymPy can expand")
    for node in statement.difference.walk():
        args = {"call": node.args, "pow": node.args[1:]}.get(node.kind, ())
        numbers = (x for arg in args for x in arg.walk() if x.kind in ("number", "pow"))
        if any(not names(x) and abs(to_sympy(x, {}).evalf()) > _LARGEST_NUMBER for x in numbers):
            raise _NoOpinion(f"an argument or exponent has a number over {_LARGEST_NUMBER}")
    tests = [x for x in statement.conditions if x.kind == "compare"]
    reals = {x.args[0].text for x in statement.conditions if x.kind == "real"}
    indices = sorted(set().union(*map(names, tests)).intersection(variables(statement)) - reals)
    values = {x: sympy.Symbol(x, real=True) for x in variables(statement) if x not in indices}
    alpha, ell, sigma = (sympy.Symbol(x, positive=True) for x in ("alpha", "ell", "sigma"))
    values |= {"alpha": alpha, "ell": sigma**2 if uses_sigma(statement.difference) else ell}
    for name, value in (pair for x in tests if x.text == "==" for pair in (x.args, x.args[::-1])):
        if name.kind == "name" and name.text in values and not names(value):
            values[name.text] = to_sympy(value, {})
    tuples = sorted(_tuples(indices, tests, {}), key=lambda at: sum(at.values()))
    spread = {i * (len(tuples) - 1) // (_POINTS - 1) for i in range(_POINTS)} if tuples else set()
    spare = random.Random(0).sample(range(len(tuples)), min(len(tuples), 5 * _POINTS))
    for at in (tuples[i] for i in dict.fromkeys([*sorted(spread), *spare])):
        holds = sympy.And(*(to_sympy(x, values | at) for x in tests))
        below_half = Rational(499, 1000) if values["alpha"].is_Symbol else values["alpha"]
        lowest = (to_sympy(x, {"alpha": below_half}) for x in tests if names(x) == {"alpha"})
        if {"d", "S"} & used and below_half < Rational(1, 2) and all(lowest):
            raise _NoOpinion("d has its recursion only for alpha >= 1/2")
        symbols = sorted(sympy.Tuple(*values.values()).free_symbols, key=str)
        if points := list(islice(_points(symbols, holds), 2)):
            yield at, values | at, points


def _tuples(indices: list[str], tests: list[Node], at: dict[str, int]) -> Iterator[dict[str, int]]:
    if not all(to_sympy(x, at) for x in tests if names(x) <= at.keys()):
        return
    if len(at) == len(indices):
        yield at
        return
    for value in range(-1, 6 if len(indices) < 3 else 5 if len(indices) < 5 else 4):
        yield from _tuples(indices, tests, at | {indices[len(at)]: value})


def _points(symbols: list[Any], holds: Any) -> Iterator[dict[Any, Any]]:
    """Values in (0, 1) come first, since every series converges there."""
    rng = random.Random(0)
    for pool in [_SAMPLES] * 30 + [_WIDER] * 100:
        point = {x: rng.choice(_SAMPLES if x.is_positive else pool) for x in symbols}
        if holds.subs(point) is sympy.true:
            yield point


@cache
def _polynomial(name: str, at: tuple[int, ...]) -> Any:
    values = {"alpha": _ALPHA, "ell": _ELL, **dict(zip("mn", at, strict=False))}
    if at[-1] > 12:
        raise _NoOpinion(f"it needs {name} at an index over 12")
    side = to_sympy(defining_fact(name, at).right, values, sequences=_SEQUENCES)
    return sympy.field((_ALPHA, _ELL), sympy.ZZ)[0](side).as_expr()


def _sequence(name: str, *args: Any) -> Any:
    *at, alpha, ell = args
    if not all(type(x) is int for x in at):
        raise _NoOpinion(f"an index of {name} is not an integer with a range")
    if name == "wins":
        return sum([play.unsettled, play.level] == at[:2] for play in walk_game(*at[2:]))
    if name == "paths":
        return sum(len(x.turns) == at[4] for x in walk_lattice((at[0], at[1]), (at[2], at[3])))
    return _polynomial(name, tuple(at)).xreplace({_ALPHA: alpha, _ELL: ell})


_SEQUENCES = {name: partial(_sequence, name) for name in (*SEQUENCES, "wins", "paths")}


def _discrepancy(x: Any, points: list[dict[Any, Any]], methods: set[str]) -> str | None:
    """How the difference of the sides is not 0, if it is not. The `methods` used are added."""
    x = x.replace(lambda y: isinstance(y, sympy.hyper | appellf1), _written_out)
    x = x.replace(lambda y: isinstance(y, sympy.Derivative | sympy.Subs), lambda y: y.doit())
    if x.has(sympy.nan, sympy.zoo):
        raise NoValue
    if coefficients := _taylor(x):
        methods.add(_SERIES)
        return next(filter(None, (_discrepancy(y, points, methods) for y in coefficients)), None)
    x = x.replace(sympy.Integral, _integral)
    symbols = sorted(x.free_symbols, key=str)
    if not x.has(sympy.Integral, sympy.Function):
        exact = sympy.together(x).as_numer_denom()[0].expand()
        polynomial = exact.as_poly(*symbols, _T)
        if polynomial is not None and (polynomial.domain.is_ZZ or polynomial.domain.is_QQ):
            methods.add(_EXACT)
            return f"the left side less the right is {sympy.factor(x)}" if exact else None
    methods.add(_NUMERIC)
    for point in points:
        if abs(value := _number(x, point)) > 10**-_DIGITS:
            where = "".join(f"{y} = {point[y]}, " for y in symbols)
            return f"{where}the left side less the right is about {sympy.N(value, 6)}"
    return None


def _written_out(series: Any, order: int | None = None) -> Any:
    """The terms of a series that terminates, or else those up to `order`."""
    if isinstance(series, appellf1):
        a, b1, b2, c, u, v = series.args
        uppers, lowers, z = (a, b1), (c,), u
    else:
        uppers, lowers, z = series.ap, series.bq, series.argument
    last = min((-a for a in uppers if a.is_Integer and a <= 0), default=order)
    if last is None:
        return series
    total = sympy.S.Zero
    for k in range(last + 1):
        above, below = (sympy.Mul(*(sympy.rf(x, k) for x in row)) for row in (uppers, (*lowers, 1)))
        rest = isinstance(series, appellf1) and sympy.hyper((a + k, b2), (c + k,), v)
        total += above / below * z**k * (_written_out(rest, order) if rest else 1)
    return total


def _taylor(x: Any) -> list[Any]:
    """The first homogeneous parts in the arguments of the series, if those vanish together."""
    series = x.atoms(sympy.hyper, appellf1)
    arguments = sympy.Tuple(*(z for y in series for z in y.args[2 if len(y.args) == 3 else 4 :]))
    small = {y: y * _T for y in arguments.free_symbols}
    if not small or any(y.is_positive for y in small) or any(arguments.xreplace(small).subs(_T, 0)):
        return []
    x = x.xreplace({y: _written_out(y, _ORDER) for y in series}).xreplace(small)
    found = [x.diff(_T, k).subs(_T, 0) / sympy.factorial(k) for k in range(_ORDER + 1)]
    return [] if sympy.Tuple(*found).has(sympy.nan, sympy.zoo, sympy.hyper, appellf1) else found


def _integral(body: Any, *limits: Any) -> Any:
    """Exact for a polynomial in x, cos x and sin x, and otherwise left for mpmath."""
    (x, low, high), *outer = limits
    generators = (sympy.cos(x), sympy.sin(x), x)
    polynomial = body.as_poly(*generators)
    if outer or polynomial is None or x in polynomial.free_symbols_in_domain:
        return sympy.Integral(body, *limits)
    monomials = ((sympy.Mul(*map(pow, generators, powers)), y) for powers, y in polynomial.terms())
    return sympy.Add(*(y * _moment(monomial, x, low, high) for monomial, y in monomials))


@cache
def _moment(monomial: Any, *limit: Any) -> Any:
    return sympy.integrate(monomial, limit)


def _number(x: Any, point: dict[Any, Any]) -> Any:
    def area(body: Any, *limits: Any) -> Any:
        (variable, *ends), *outer = limits
        if outer or sympy.Tuple(body, *ends).free_symbols - {variable}:
            raise _NoOpinion("it has one integral inside another")
        integrand = sympy.lambdify(variable, body, "mpmath")
        value, error = mpmath.quad(integrand, [y.evalf(40) for y in ends], error=True)
        if not error < 10 ** -(_DIGITS + 3):
            raise _NoOpinion("mpmath's quadrature does not settle")
        return sympy.sympify(value, strict=True)

    with mpmath.workdps(_DIGITS + 10):
        value = x.subs(point).replace(sympy.Integral, area)
        value = value.replace(appellf1, sympy.appellf1).evalf(_DIGITS + 10)
    if not (value.is_number and value.is_finite) or value.has(sympy.Function):
        raise _NoOpinion("SymPy finds no number for it at a sample point")
    return value
