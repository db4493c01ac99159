"""Syntax trees as SymPy expressions, and statements as SymPy relations."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from itertools import count
from typing import Any

import sympy

from kmexact.core.errors import InputError, LimitError
from kmexact.core.symbols import rational
from kmexact.language.definitions import (
    DEFINITIONS,
    SEQUENCES,
    Definition,
    Pole,
    factors,
    mentions,
    variables,
)
from kmexact.language.symbolic.functions import FiniteSum, appellf1, binom
from kmexact.language.syntax import BINDERS, Node, Statement, listed, literal, names

Sequences = Mapping[str, Callable[..., Any]]

FUNCTIONS = {
    "binomial": binom,
    "choose": sympy.binomial,
    "appellf1": appellf1,
    "chebyshev_u": sympy.chebyshevu,
    "abs": sympy.Abs,
    "ceil": sympy.ceiling,
    "min": sympy.Min,
    "max": sympy.Max,
    **{x: getattr(sympy, x) for x in ("factorial", "rf", "catalan", "gamma", "floor", "sqrt")},
    **{x: getattr(sympy, x) for x in ("cos", "sin", "exp", "log", "atan2")},
}
"""The names that are one SymPy function with the same arguments."""

_MAX_CHEBYSHEV = 1950  # SymPy multiplies it out whenever it rebuilds an integral: a minute's work
_MAX_POWER = 10**6
_MAX_COUNT = 1000


class NoValue(InputError):
    """An argument is outside its name's range, or a divisor is 0."""


@dataclass(frozen=True)
class _Writer:
    """What depends on indices alone is a Python integer, so `factors` can tell its zeros."""

    scope: Mapping[str, Any]
    taken: frozenset[str]
    definitions: Mapping[str, Definition]
    sequences: Sequences
    keeps_form: bool = False

    def at(self, values: Mapping[str, Any]) -> _Writer:
        return replace(self, scope={**self.scope, **values})

    def __call__(self, node: Node) -> Any:
        name, args = node.text, node.args
        match node.kind:
            case "number":
                return _plain(rational(literal(name)))
            case "name" if name in self.scope:
                return self.scope[name]
            case "add" | "mul":
                adds = node.kind == "add"
                parts = list(map(self, args)) if adds else factors(args, self, 0)
                if all(type(x) is int for x in parts):
                    return sum(parts) if adds else math.prod(parts)
                return (sympy.Add if adds else sympy.Mul)(*parts)
            case "neg":
                return -self(args[0])
            case "inv":
                return _power(self(args[0]), -1)
            case "pow":
                return _power(*map(self, args))
            case "compare":
                return sympy.Rel(*map(self, args), name)
            case "all":
                return sympy.And(*map(self, args))
        if name in BINDERS:
            return self._bind(name, *args)
        if name == "when":
            holds = self(args[0])
            return 0 if holds is sympy.false else sympy.Piecewise((self(args[1]), holds), (0, True))
        if name == "diff":
            alpha = self.scope["alpha"]
            x = alpha if alpha.is_Symbol else sympy.Dummy("alpha")
            slope = sympy.Derivative(self.at({"alpha": x})(args[0]), x)
            return slope if x is alpha else sympy.Subs(slope, x, alpha)
        return self._call(self.definitions[name], list(map(self, args)))

    def _call(self, definition: Definition, args: list[Any]) -> Any:
        name, given = definition.name, zip(definition.formals, args, strict=True)
        values = {x: sympy.S.One * y if x in definition.reals else y for x, y in given}
        inner = replace(self, scope={x: self.scope[x] for x in ("alpha", "ell", "pi")} | values)
        if any(inner(condition) is sympy.false for condition in definition.range):
            head = f"{name}({','.join(definition.formals)})"
            raise NoValue(f"{head} has no value here; it needs {listed(definition.range)}")
        if name in self.sequences:
            return _plain(self.sequences[name](*args, self.scope["alpha"], self.scope["ell"]))
        if definition.body and not (self.keeps_form and name in FUNCTIONS):
            return inner(definition.body)
        if name == "hyp2f1":
            return sympy.hyper(args[:2], args[2:3], args[3])
        if name == "chebyshev_u":
            if type(args[0]) is int and args[0] > _MAX_CHEBYSHEV:
                raise LimitError(
                    "this Chebyshev polynomial would take more than the limit of 60 s for the "
                    "paper's formulas; use c-trig, or symbolic indices"
                )
            return sympy.chebyshevu(*args, evaluate=False)
        if name not in FUNCTIONS:
            return sympy.Function("c" if name == "c_short" else name)(*args)
        large = any(type(x) is int and abs(x) > _MAX_COUNT for x in args)
        value = FUNCTIONS[name](*args, evaluate=not (large and self.keeps_form))
        return _plain(value) if all(type(x) is int for x in args) else value

    def _bind(self, name: str, body: Node, dummy: Node, *ends: Node) -> Any:
        low, high = (_plain(self(end)) for end in ends)
        if name != "integral" and type(low) is type(high) is int and not self.keeps_form:
            terms = [self.at({dummy.text: k})(body) for k in range(low, high + 1)]
            total = (sympy.Add if name == "sum" else sympy.Mul)(*terms)
            return _plain(total) if all(type(x) is int for x in terms) else total
        letters = (f"{dummy.text}{i or ''}" for i in count())
        x = sympy.Symbol(next(letter for letter in letters if letter not in self.taken))
        term = replace(self.at({dummy.text: x}), taken=self.taken | {x.name})(body)
        if name == "product":  # SymPy's own is a reciprocal where its limits are reversed
            return sympy.Product(term, (x, low, sympy.Max(high, low - 1)))
        return (FiniteSum if name == "sum" else sympy.Integral)(term, (x, low, high))


def _plain(x: Any) -> Any:
    return int(x) if isinstance(x, sympy.Integer) else x


def _power(base: Any, exponent: Any) -> Any:
    exact, exponent = type(base) is type(exponent) is int, sympy.S.One * exponent
    if base == 0 and exponent.is_negative:
        raise NoValue("it divides by 0; leave these indices out") if type(base) is int else Pole()
    if exponent.is_Rational and abs(exponent) > _MAX_POWER:
        coefficient = (sympy.S.One * base).as_coeff_Mul()[0]
        base = base if coefficient in (0, 1, -1) else sympy.UnevaluatedExpr(base)
    return _plain(base**exponent) if exact else base**exponent


def _write(node: Node, values: Mapping[str, Any], *settings: Any) -> Any:
    constants = {name for name, x in settings[0].items() if not x.formals}
    free = {"alpha", "ell"} | names(node) - constants
    scope = {x: sympy.Symbol(x) for x in free} | {x: _plain(y) for x, y in values.items()}
    scope |= {x: sympy.S.One * scope[x] for x in ("alpha", "ell")} | {"pi": sympy.pi}
    taken = {x.name for y in scope.values() for x in getattr(y, "free_symbols", ())}
    try:
        return sympy.sympify(_Writer(scope, frozenset(taken), *settings)(node), strict=True)
    except Pole:
        raise NoValue("it divides by 0 at these parameters; give other values") from None


def to_sympy(
    node: Node,
    values: Mapping[str, Any],
    *,
    definitions: Mapping[str, Definition] = DEFINITIONS,
    sequences: Sequences | None = None,
) -> sympy.Expr:
    """The expression with `values` for its free names, and plain symbols for the rest.

    A sum between integers is written out. Everything else keeps the paper's form. A name in
    `sequences` is called with its arguments, α and ℓ. Raises `NoValue` where there is none.

    >>> from kmexact.language.syntax import parse_expression
    >>> to_sympy(parse_expression("sum(weight(i,m)*R(n-i), i, 0, m)"), {"m": 1})
    alpha*R(n - 1) + (1 - alpha)*R(n)
    """
    return _write(node, values, definitions, sequences or {})


def relation(statement: Statement, sequences: Sequences | None = None) -> sympy.Basic:
    """The statement in SymPy: a relation, or an implication if its symbols cannot say it all.

    >>> from kmexact.language.syntax import parse_statement
    >>> relation(parse_statement("c(m,n) <= 1 for 0 <= m <= n, n <= 9"))
    Implies(n <= 9, c(m, n) <= 1)
    """
    given = dict(sequences or {})
    sides = statement.left, statement.right
    comparisons = [x for x in statement.conditions if x.kind == "compare"]
    values = _symbols(statement, comparisons)

    def write(node: Node) -> Any:
        short = {"c_short": lambda m, n, *_: sympy.Function("c_short")(m, n)}
        return _write(node, values, DEFINITIONS, short | given, True)

    # A fixed parameter is put in only where every function of it shows it as an argument.
    if mentions(statement.difference).isdisjoint({"diff", *SEQUENCES} - given.keys()):
        for x in comparisons:
            for name, value in (x.args, x.args[::-1]):
                if x.text == "==" and name.text in ("alpha", "ell") and not names(value):
                    values[name.text] = write(value)
    claim = sympy.Rel(*map(write, sides), statement.relation, evaluate=False)
    calls = (x for side in sides for x in _outermost(side) if x.text in SEQUENCES and x.args)
    ranges = [[*map(write, x.args)] for x in calls if claim.has(write(x))]
    carried = {form for at in ranges for form in (at[0], at[-1] - at[0])}
    left = [x for x in map(write, comparisons) if x is not sympy.true and _slack(x) not in carried]
    return sympy.Implies(sympy.And(*left), claim, evaluate=False) if left else claim


def _symbols(statement: Statement, comparisons: list[Node]) -> dict[str, Any]:
    """The variables as symbols, with each sign that a chain of conditions gives."""
    kinds = {x: "integer" for condition in comparisons for x in names(condition)}
    kinds |= {x.args[0].text: "real" for x in statement.conditions if x.kind == "real"}
    free = kinds.keys() & variables(statement)
    symbols = {x: sympy.Symbol(x, **{kinds[x]: True}) for x in free}
    for condition in comparisons * len(free):
        low, high = condition.args[:: -1 if ">" in condition.text else 1]
        if condition.text != "!=" and high.kind == "name" and high.text in free:
            bound, strict = to_sympy(low, symbols), "=" not in condition.text
            if bound.is_nonnegative and not symbols[high.text].is_positive:
                sign = "positive" if strict or bound.is_positive else "nonnegative"
                symbols[high.text] = sympy.Symbol(high.text, **{kinds[high.text]: True, sign: True})
    return symbols


def _outermost(node: Node) -> list[Node]:
    """The parts that must have a value whatever the indices are."""
    below = () if node.text in (*BINDERS, "when") else node.args
    return [node, *(x for arg in below for x in _outermost(arg))]


def _slack(condition: Any) -> Any:
    """The form that an inequality between integers says is at least 0."""
    if getattr(condition, "rel_op", "==") in ("==", "!="):
        return None
    form = condition.gts - condition.lts
    return form - int("=" not in condition.rel_op) if form.is_integer else None
