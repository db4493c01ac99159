"""Evaluators for finite checks: with the engine's values at a point, or with free parameters."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial

from flint import acb, arb, ctx, fmpq

from kmexact.analysis.optimal import optimal
from kmexact.analysis.profile import profile
from kmexact.core.arithmetic import to_fmpq, to_mpq
from kmexact.core.enclosure import Enclosure
from kmexact.core.errors import InputError, LimitError
from kmexact.core.work import WORK, spend
from kmexact.formulas.paths import COUNTS
from kmexact.language.definitions import SEQUENCES, uses_sigma, variables
from kmexact.language.evaluation.evaluator import Evaluator
from kmexact.language.evaluation.values import Quotient, Undefined, Unreached, Value
from kmexact.language.syntax import Statement
from kmexact.quantities import recursive, tight
from kmexact.verify.checker.conditions import fixed, indices, parameter_ranges

_EXACT_SEQUENCE_BITS = 2**16
_LONG_RECURSION_UP_TO = 9
_RECURSION_UP_TO = 40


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


def _given(explicit_plan: bool) -> dict[str, Callable[..., Value]]:
    given = {name: partial(_sequence, name, explicit_plan) for name in SEQUENCES}
    given |= {f"best_{x}": partial(_best, x) for x in ("alpha", "bound", "c", "profile")}
    return {**given, **COUNTS}


def _sequence(name: str, explicit_plan: bool, x: Evaluator, *at: int) -> Value:
    """At a point, by the engine. Otherwise by the definitions, which for d need α ≥ 1/2."""
    if isinstance(x.alpha, fmpq) and isinstance(x.ell, fmpq):
        return _from_engine(name[0], at, x.alpha, x.ell)
    if at[-1] > _RECURSION_UP_TO or (name == "d" and 0 < at[0] < at[1] and not explicit_plan):
        raise Unreached
    return x.call("c_short", *at) if name == "c" and at[1] > _LONG_RECURSION_UP_TO else None


def _from_engine(name: str, at: tuple[int, ...], alpha: fmpq, ell: fmpq) -> Value:
    """Exactly while that is short, and as a ball beyond."""
    is_tight, point = name in ("d", "S"), (to_mpq(alpha), to_mpq(ell))
    quantity = getattr(tight if is_tight else recursive, name)
    degree = at[-1] ** 2 // 4 + at[-1] if is_tight else at[-1]
    if degree * (alpha.height_bits() + ell.height_bits()) <= _EXACT_SEQUENCE_BITS:
        spend(2000 + 100 * degree * (1 + is_tight * at[-1] // 8))
        return to_fmpq(quantity.exact(*at, *point))
    spend(10**5 + is_tight * 100 * at[-1] * min(at[-1], 1000))
    return _enclosed(quantity.value(*at, *point, ctx.prec // 3))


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
