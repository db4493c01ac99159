"""Evaluate syntax trees. Each tree is turned into nested closures once, and those are kept."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, lru_cache, partial
from typing import TypeAlias

from flint import acb, ctx, fmpq

from kmexact.core.limits import MAX_NUMBER_BITS
from kmexact.core.progress import track
from kmexact.core.work import spend
from kmexact.language.definitions import (
    CONSTANTS,
    DEFINITIONS,
    GLOBALS,
    SEQUENCES,
    VARIABLES,
    Definition,
    Pole,
    defining_fact,
    factors,
    mentions,
)
from kmexact.language.evaluation import series
from kmexact.language.evaluation.functions import FUNCTIONS
from kmexact.language.evaluation.quadrature import euler_integral, integrate
from kmexact.language.evaluation.values import (
    Quotient,
    Undefined,
    Unreached,
    Value,
    ball,
    integer,
    multiply,
    power,
    simplest,
    size,
    whole,
)
from kmexact.language.syntax import (
    COMPARISONS,
    Node,
    listed,
    literal,
    names,
    parse_expression,
    parse_statement,
)

Names: TypeAlias = dict[str, Value]
Code: TypeAlias = Callable[["Evaluator", Names], Value]

_SERIES = ("hyp2f1", "appellf1")
_WORD = 2**64  # a smaller factor is multiplied in with no count of its work
_EULER_WEIGHT = parse_expression("sqrt(x*(1-x))")


@dataclass
class Evaluator:
    """Values at one α and ℓ. Balls are at Arb's current precision.

    `given` has functions of (evaluator, *arguments) that go before a name's definition; one that
    returns None leaves the value to the definition. "diff R" there is R's derivative in α.
    `bound` is at least any integrand's size.
    """

    alpha: Value
    ell: Value
    given: Mapping[str, Callable[..., Value]] = field(default_factory=dict)
    definitions: Mapping[str, Definition] = field(default_factory=lambda: DEFINITIONS)
    exact_bits: float = MAX_NUMBER_BITS
    bound: Node | None = None
    analytic: bool = False
    doubtful: bool = False
    """Set when a part with variables gets its value by convention: `_series`, `_radicand`."""
    integrating: bool = False
    known: dict[object, Value] = field(default_factory=dict)
    _callees: dict[str, Callable[..., Value]] = field(default_factory=dict, init=False)

    def __call__(self, node: Node, values: Mapping[str, Value] | None = None) -> Value:
        """Indices are given as `int`s, and parameters never are. α and ℓ are the evaluator's."""
        return _compiled(node)(self, {k: x for k, x in (values or {}).items() if k not in GLOBALS})

    def constant(self, name: str) -> Value:
        if name not in self.known:
            body = self.definitions[name].body if name in self.definitions else None
            self.known[name] = (
                self(body) if body else acb.pi() if name == "pi" else vars(self)[name]
            )
        return self.known[name]

    def call(self, name: str, *args: Value) -> Value:
        """A function at integers where it takes integers, which must be in its range."""
        if len(args) > 2 or type(args[0]) is not int or type(args[-1]) is not int:
            return self.callee(name)(self, args)
        if (value := self.known.get(key := (name, *args))) is None:
            value = self.callee(name)(self, args)
            if name not in FUNCTIONS:
                self.known[key] = value
        return value

    def callee(self, name: str) -> Callable[..., Value]:
        """A function of an evaluator and the arguments, which keeps no values."""
        if name not in self._callees:
            self._callees[name] = _callee(self.definitions[name], self.given.get(name))
        return self._callees[name]


def _callee(definition: Definition, given: Callable[..., Value] | None) -> Callable[..., Value]:
    name, formals, reals = definition.name, definition.formals, definition.reals
    in_range = _condition(definition.range) if definition.range else None
    body = definition.body and _compiled(definition.body)

    def called(x: Evaluator, args: Sequence[Value]) -> Value:
        at = dict(zip(formals, args, strict=True)) if in_range or body else {}
        if in_range and not in_range(x, at):
            call = f"{name}({','.join(formals)})"
            raise Undefined(f"{call} is used outside its range, {listed(definition.range)}")
        if given and (value := given(x, *args)) is not None:
            return value
        if body:
            for key in reals:
                if type(at[key]) is int:
                    at[key] = fmpq(at[key])
            return body(x, at)
        if name in SEQUENCES:
            return _sequence(x, name, tuple(args))
        if name in FUNCTIONS:
            return FUNCTIONS[name](x, *args)
        raise Unreached

    return called


def _sequence(x: Evaluator, name: str, at: tuple[int, ...]) -> Value:
    """By the facts that define it. A table is filled from its corner, to keep calls shallow."""
    if len(at) == 2 and (name, max(at[0] - 1, 0), at[1] - 1) not in x.known:
        spend((at[0] + 1) * at[1])
        for n in track(range(at[1]), "Filling the table"):
            for m in range(min(at[0], n) + 1):
                x.call(name, m, n)
    return _right_side(defining_fact(name, at).text)(x, dict(zip("mn", at, strict=False)))


@cache
def _right_side(fact: str) -> Code:
    """By its text, which is far quicker to look up than an equal tree."""
    return _compiled(parse_statement(fact).right)


@lru_cache(maxsize=2**13)
def _compiled(node: Node) -> Code:
    name, args = node.text, node.args
    match node.kind:
        case "number":
            number = int(literal(name).p) if literal(name).q == 1 else literal(name)
            return lambda x, at: number
        case "name" if name in CONSTANTS:
            return lambda x, at: at[name] if name in at else x.constant(name)
        case "name":
            return lambda x, at: at[name]
        case "neg":
            inner = _compiled(args[0])
            return lambda x, at: -inner(x, at)
        case "inv":
            return _power(args[0], parse_expression("-1"))
        case "all":
            return _condition(args)
    if (node.kind if node.kind != "call" else name) in _FORMS:
        return _FORMS[node.kind if node.kind != "call" else name](*args)
    return _call(DEFINITIONS[name], args)


def _call(definition: Definition, args: tuple[Node, ...]) -> Code:
    name = definition.name
    are_real = [
        formal in definition.reals or name in ("min", "max") for formal in definition.formals
    ]
    parts = [
        (_compiled(arg), simplest if is_real else integer)
        for arg, is_real in zip(args, are_real, strict=True)
    ]
    if name in ("sqrt", "log"):
        parts = [(_radicand(args[0]), simplest)]
    if name == "binomial":
        (top, _), (bottom, _), binomial = *parts, FUNCTIONS[name]
        return lambda x, at: binomial(x, integer(top(x, at)), integer(bottom(x, at)))
    reals = [arg for arg, is_real in zip(args, are_real, strict=True) if is_real]
    constants = frozenset(arg.text for arg in reals)
    is_fixed = all(arg.kind == "name" for arg in reals) and constants <= CONSTANTS
    is_kept = definition.body is not None and bool(reals) and is_fixed
    indices = [k for k, is_real in enumerate(are_real) if not is_real]

    def call(x: Evaluator, at: Names) -> Value:
        values = []
        for part, kind in parts:
            values.append(value if type(value := part(x, at)) is int else kind(value))
        # `Evaluator.call` would find this too, but a table's recursion looks up little else.
        if not reals and (found := x.known.get((name, *values))) is not None:
            return found
        if not is_kept or not constants.isdisjoint(at):
            return x.call(name, *values)
        # Such as mass(k, n, alpha), which its indices determine.
        if (found := x.known.get(key := (call, *[values[k] for k in indices]))) is None:
            found = x.known[key] = x.callee(name)(x, values)
        return found

    return call


@lru_cache(maxsize=256)
def _condition(comparisons: tuple[Node, ...]) -> Code:
    tests = [(COMPARISONS[c.text], *map(_compiled, c.args)) for c in comparisons]

    def holds(x: Evaluator, at: Names) -> bool:
        for test, left, right in tests:
            a, b = left(x, at), right(x, at)
            if not (test(a, b) if type(a) is type(b) is int else test(integer(a), integer(b))):
                return False
        return True

    return holds


def _add(*terms: Node) -> Code:
    signed = [(-1, term.args[0]) if term.kind == "neg" else (1, term) for term in terms]
    if all(x.text.isdigit() or (x.kind == "name" and x.text in VARIABLES) for _, x in signed):
        constant = sum(sign * int(literal(x.text)) for sign, x in signed if x.kind == "number")
        slopes = [(sign, x.text) for sign, x in signed if x.kind == "name"]

        def shift(x: Evaluator, at: Names) -> Value:
            """Most sums are such as n − 1 − j, so these get no closure for each part."""
            total = constant
            for sign, name in slopes:
                total += sign * at[name]
            return total

        return shift
    plus, minus = ([_compiled(x) for sign, x in signed if sign == side] for side in (1, -1))

    def add(x: Evaluator, at: Names) -> Value:
        total: Value = 0
        for term in plus:
            total = total + term(x, at)
        for term in minus:
            total = total - term(x, at)
        return total

    return add


def _mul(*nodes: Node) -> Code:
    parts = list(map(_compiled, nodes))

    def mul(x: Evaluator, at: Names) -> Value:
        scale = 1
        others: list[Value] = []
        for value in factors(parts, lambda part: part(x, at), 0):
            if type(value) is int and -_WORD < value < _WORD:
                scale *= value
            else:
                others.append(value)
        if not others:
            return scale
        result = others.pop(0) if scale == 1 else scale
        for value in others:
            result = result * value if type(value) is acb else multiply(result, value, x.exact_bits)
        return result

    return mul


def _radicand(node: Node) -> Code:
    """What a root, a logarithm or a fractional power is taken of. Below 0 that needs a branch."""
    code = _compiled(node)

    def radicand(x: Evaluator, at: Names) -> Value:
        value = simplest(code(x, at))
        if isinstance(value, acb) and value.imag.contains(0) and not x.integrating:
            x.doubtful |= not value.real >= 0
        elif isinstance(value, acb):
            x.doubtful |= value.imag.is_zero() and value.real < 0
        elif not isinstance(value, Quotient):
            x.doubtful |= value < 0
        return value

    return radicand if names(node) - {"pi"} else code


def _power(base_node: Node, exponent_node: Node) -> Code:
    base, radicand, exponent = _compiled(base_node), _radicand(base_node), _compiled(exponent_node)
    root = base_node.args[0] if base_node.kind == "call" and base_node.text == "modulus" else None
    square = root and _compiled(Node("call", (root,), "K"))
    free, is_variable = names(base_node), bool(names(exponent_node))
    is_constant = free <= CONSTANTS and mentions(base_node).isdisjoint(_SERIES)

    def raised(x: Evaluator, at: Names) -> Value:
        if (count := whole(value := exponent(x, at))) is None:
            low = radicand(x, at)
            x.doubtful |= is_variable and isinstance(low, int | fmpq) and low < 0
            return ball(low).pow(ball(value), analytic=x.analytic)
        try:
            if square:  # an even power has no branch cut
                even = power(square(x, at), count // 2, x.exact_bits)
                return even * base(x, at) if count % 2 else even
            if not is_constant or not free.isdisjoint(at):
                return power(base(x, at), count, x.exact_bits)
            if (found := x.known.get(key := (base, count))) is None:
                found = x.known[key] = power(base(x, at), count, x.exact_bits)
            return found
        except ZeroDivisionError:
            if free and not any(type(at.get(name)) is int for name in free):
                raise Pole("a division by zero") from None
            raise Undefined("a division by zero") from None

    return raised


def _when(condition: Node, body: Node) -> Code:
    holds, value = _compiled(condition), _compiled(body)
    return lambda x, at: value(x, at) if holds(x, at) else 0


def _repeated(is_sum: bool, body: Node, variable: Node, low: Node, high: Node) -> Code:
    term, first, last = map(_compiled, (body, low, high))
    name, work = variable.text, 10 + 5 * sum(1 for _ in body.walk())

    def repeated(x: Evaluator, at: Names) -> Value:
        indices = range(integer(first(x, at)), integer(last(x, at)) + 1)
        spend(20 + work * max(indices.stop - indices.start, 0))
        total: Value = 0 if is_sum else 1
        inner = dict(at)
        for inner[name] in track(indices, "Summing"):
            value = term(x, inner)
            total = total + value if is_sum else multiply(total, value, x.exact_bits)
            if (bits := size(total)) > 512:
                spend(bits // 8)
        return total

    return repeated


def _integral(body: Node, variable: Node, low: Node, high: Node) -> Code:
    is_euler = body.kind == "mul" and body.args[0] == _EULER_WEIGHT
    is_euler = is_euler and (variable.text, low.text, high.text) == ("x", "0", "1")
    code = _mul(*body.args[1:]) if is_euler else _compiled(body)
    work = 50 * sum(1 for _ in body.walk())

    def integral(x: Evaluator, at: Names) -> Value:
        if isinstance(x.alpha, Quotient) or isinstance(x.ell, Quotient):
            raise Unreached
        outer, each = (x.analytic, x.integrating), work * (1 + ctx.prec**2 // 400**2)

        def integrand(t: acb, analytic: bool) -> acb:
            spend(each)
            x.analytic, x.integrating = analytic or outer[0], True
            try:
                return ball(code(x, {**at, variable.text: t}))
            finally:
                x.analytic, x.integrating = outer

        bound = abs(ball(x(x.bound, at))) if x.bound else None
        if is_euler:
            return euler_integral(2, 2, integrand, bound)
        return integrate(integrand, ball(x(low, at)), ball(x(high, at)), bound)

    return integral


def _series(name: str, *args: Node) -> Code:
    """Two values are matters of convention: that at a pole of the lower parameter, of a series
    that stops there, and that outside the disc. A true identity in variables may fail at both."""
    parts, lower = list(map(_compiled, args)), len(args) // 2
    function = series.gauss if name == "hyp2f1" else series.appell

    def value(x: Evaluator, at: Names) -> Value:
        values = [simplest(part(x, at)) for part in parts]
        lasts = [series.last_term(values[0], b) for b in values[1:lower]]
        if x.analytic and None in lasts:
            raise Unreached
        if (pole := series.last_term(values[lower])) is not None and names(args[lower]):
            x.doubtful |= type(values[lower]) is not int or pole in lasts
        for last, node, z in zip(lasts, args[lower + 1 :], values[lower + 1 :], strict=True):
            if last is None and names(node) - CONSTANTS:
                x.doubtful |= not abs(ball(z)) < 1
        return x.given[name](x, *values) if name in x.given else function(*values)

    return value


def _diff(body: Node, variable: Node) -> Code:
    def slope(x: Evaluator, at: Names) -> Value:
        """In α, of the rational function that the body is."""
        inner, known = x, x.given.get(f"diff {body.text}") if body.kind == "call" else None
        if known and not isinstance(x.alpha, Quotient):
            indices = (integer(x(arg, at)) for arg in body.args)
            if (given := known(x, *indices)) is not None:
                return given
        if not isinstance(x.alpha, Quotient):
            if "free" not in x.known:
                like = (v for v in (x.ell, *at.values()) if isinstance(v, Quotient))
                ring = next((v.num.context().names() for v in like), ["alpha"])
                if "alpha" not in ring:
                    raise Unreached
                alpha = Quotient.variables(ring)["alpha"]
                x.known["free"] = replace(x, alpha=alpha, known={})
            inner = x.known["free"]
        if isinstance(value := inner(body, at), acb) or isinstance(x.alpha, acb):
            raise Unreached
        if not isinstance(value, Quotient):
            return fmpq(0)
        value = value.derivative("alpha")
        if inner is not x:
            top, bottom = (part.subs({"alpha": x.alpha}) for part in (value.num, value.den))
            if bottom.is_zero():
                raise Pole("a division by zero")
            value = Quotient(top, bottom)
        return simplest(value)

    return slope


_FORMS: dict[str, Callable[..., Code]] = {
    "add": _add,
    "mul": _mul,
    "pow": _power,
    "when": _when,
    "sum": partial(_repeated, True),
    "product": partial(_repeated, False),
    "integral": _integral,
    **{name: partial(_series, name) for name in _SERIES},
    "diff": _diff,
}
