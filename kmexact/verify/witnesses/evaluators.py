"""Evaluators for finite checks: with the engine's values at a point, or with free parameters."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial

from flint import acb, arb, ctx, fmpq

from kmexact.analysis.optimal import optimal
from kmexact.analysis.profile import profile
from kmexact.core.arithmetic import to_fmpq, to_mpq
from kmexact.core.backends import ARB
from kmexact.core.enclosure import Enclosure
from kmexact.core.errors import InputError, LimitError
from kmexact.core.limits import MAX_INDEX
from kmexact.core.real import Real
from kmexact.core.work import WORK, spend
from kmexact.engine.point import Point
from kmexact.formulas.paths import COUNTS
from kmexact.language.definitions import SEQUENCES, uses_sigma, variables
from kmexact.language.evaluation.evaluator import Evaluator
from kmexact.language.evaluation.values import Quotient, Undefined, Unreached, Value
from kmexact.language.syntax import Statement, parse_expression
from kmexact.quantities import recursive, tight
from kmexact.quantities.quantity import kernel_of
from kmexact.verify.checker.conditions import fixed, indices, parameter_ranges

_EXACT_SEQUENCE_BITS = 2**16
_LONG_RECURSION_UP_TO = 9
_RECURSION_UP_TO = 40
_SLOPE = parse_expression("m*((2*alpha-1)*ell*M(m-1) - (1-ell)*R(m-1))")
_PER_SECOND = WORK // 10
_CHOICE = 5000
"""The work of choosing a method."""


def at_point(alpha: fmpq, ell: fmpq) -> Evaluator:
    return Evaluator(alpha, ell, _given(2 * alpha >= 1))


def generic(statement: Statement) -> tuple[Evaluator, Mapping[str, Value]]:
    """With the value of each parameter other than α and ℓ. Those not fixed are variables."""
    others = sorted(set(variables(statement)) - set(indices(statement)))
    free = Quotient.variables(["alpha", "ell", "sigma", "pi", *others])
    if uses_sigma(statement.difference):
        free["ell"] = free["sigma"] * free["sigma"]
    values = free | {name: value.number for name, value in fixed(statement).items()}
    given = _given(2 * parameter_ranges(statement)["alpha"].start >= 1)
    evaluator = Evaluator(values["alpha"], values["ell"], given, known={"pi": free["pi"]})
    return evaluator, {name: free[name] for name in others}


def along(statement: Statement, point: Mapping[str, Value]) -> Evaluator:
    """At a point where one parameter is a variable, or a ball."""
    alpha, ell = (point.get(name, fmpq(1)) for name in ("alpha", "ell"))
    least = parameter_ranges(statement)["alpha"].start if isinstance(alpha, Quotient) else alpha
    return Evaluator(alpha, ell, _given(2 * (least.real if type(least) is acb else least) >= 1))


def _given(explicit_plan: bool) -> dict[str, Callable[..., Value]]:
    given = {name: partial(_sequence, name, explicit_plan) for name in SEQUENCES}
    given |= {f"best_{x}": partial(_best, x) for x in ("alpha", "bound", "c", "profile")}
    return {**given, **COUNTS, "diff R": _residual_slope}


def _residual_slope(x: Evaluator, m: int) -> Value:
    """By `residual-derivative` of the catalogue, where R_m is long to expand, or α is a ball."""
    if m < 1 or (m <= _LONG_RECURSION_UP_TO and not isinstance(x.alpha, acb)):
        return None
    return x(_SLOPE, {"m": m})


def _sequence(name: str, explicit_plan: bool, x: Evaluator, *at: int) -> Value:
    """At a point, by the engine. Otherwise by the definitions, which for d need α ≥ 1/2."""
    if isinstance(x.alpha, fmpq) and isinstance(x.ell, fmpq):
        return _from_engine(name[0], at, x)
    if at[-1] > _RECURSION_UP_TO or (name == "d" and 0 < at[0] < at[1] and not explicit_plan):
        raise Unreached
    return x.call("c_short", *at) if name == "c" and at[1] > _LONG_RECURSION_UP_TO else None


def _from_engine(name: str, at: tuple[int, ...], x: Evaluator) -> Value:
    """Exactly while that is short, and as a ball beyond. The work is the engine's own estimate."""
    is_tight, alpha, ell = name in ("d", "S"), to_mpq(x.alpha), to_mpq(x.ell)
    if at[-1] > MAX_INDEX:
        raise Unreached("an index is past 10^100")
    kernel = kernel_of(getattr(tight if is_tight else recursive, name))
    degree = at[-1] ** 2 // 4 + at[-1] if is_tight else at[-1]
    bits = degree * (x.alpha.height_bits() + x.ell.height_bits())
    if bits <= min(_EXACT_SEQUENCE_BITS, x.exact_bits):
        spend(1000 + bits // 2 + 60 * degree * (1 + is_tight * at[-1] // 4))
        return to_fmpq(kernel.rational(at, alpha, ell))
    spend(_CHOICE * (3 if at[1:] or is_tight else 1))
    if "point" not in x.known:
        x.known["point"] = Point(Real(alpha), Real(ell))
    kernel, point = kernel.simplest(at, x.known["point"])
    method = kernel.method(at, point, ctx.prec)
    spend(int(min(method.seconds, 1e9) * _PER_SECOND))
    return acb(method.enclose(ARB))


def _enclosed(enclosure: Enclosure) -> acb:
    lower, upper = (arb((int(x.man), int(x.exp))) for x in (enclosure.lower, enclosure.upper))
    return acb(lower.union(upper))


def _best(field: str, x: Evaluator, *values: Value) -> Value:
    """α_ℓ(m), R_m there, c*_ℓ or Ψ_ℓ there. The last argument is ℓ."""
    if not isinstance(ell := values[-1], int | fmpq):
        raise Unreached
    spend(WORK // 200)
    try:
        if values[:-1]:
            best = optimal(values[0], to_mpq(fmpq(ell)), digits=ctx.prec // 4)
            return _enclosed(getattr(best, field))
        limit = profile(to_mpq(fmpq(ell)), digits=ctx.prec // 4)
    except LimitError:
        raise
    except InputError as error:
        raise Undefined(str(error).split(";")[0]) from None
    return _enclosed(limit.c if field == "c" else limit.value)
