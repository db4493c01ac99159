"""From a syntax tree to its normal form, showing on the way that it is defined on the region."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import reduce
from math import lcm
from typing import Self

from kmexact.core.work import spend
from kmexact.language.definitions import (
    COUNTS,
    DEFINITIONS,
    GLOBALS,
    SEQUENCES,
    VARIABLES,
    Definition,
    Pole,
    mentions,
)
from kmexact.language.syntax import Node, literal, names, written
from kmexact.verify.checker import algebra, terms
from kmexact.verify.checker.algebra import ANGULAR, ONE, OPEN, Rat
from kmexact.verify.checker.errors import Rejected, RejectedPole, require
from kmexact.verify.checker.linear import Linear, Region
from kmexact.verify.checker.terms import Atom, Form, Shape, plain, plain_value, term

_POLYNOMIAL_UP_TO = 50  # binomial(n, k) with a constant k is written out as a polynomial in n


class Unsettled(Rejected):
    """Reading needs a division into cases: by the sign of a form, or to clear a denominator."""

    def __init__(self, reason: str, sign: Linear | None = None, fraction: Rat = ONE) -> None:
        super().__init__(reason)
        linear = fraction.den.is_one() and fraction.num.total_degree() == 1
        slopes = {x: fraction.derivative(x).number for x in sorted(fraction.names) if linear}
        self.sign, self.moduli = sign, {x: int(y.q) for x, y in slopes.items() if y and y.q > 1}


def averaged(form: Form) -> bool:
    """Whether θ occurs."""
    bases = (base for shape in form for _, base in shape.powers)
    return any(value.names & ANGULAR for value in (*form.values(), *bases))


@dataclass(frozen=True)
class Reader:
    """Reads expressions with `values` for their names, at the points of `region`."""

    region: Region
    values: Mapping[str, Rat]
    definitions: Mapping[str, Definition] = field(default_factory=lambda: DEFINITIONS)
    depth: int = 0
    in_integral: bool = False
    is_instance: bool = False
    """Whether parameters have been given values, at which a lemma holds only by continuity."""

    def read(self, node: Node) -> Form:
        spend(50)
        name, args = node.text, node.args
        match node.kind:
            case "number":
                return plain(Rat.of(literal(name)))
            case "name" if name in self.values:
                return plain(self.values[name])
            case "add":
                return terms.add(map(self.read, args))
            case "neg":
                return terms.scale(self.read(args[0]), -ONE)
            case "mul":
                return self.product(args)
            case "inv":
                return self.inverse(self.read(args[0]))
            case "pow":
                return self.power(*args)
            case "name" | "call" if name in self.definitions:
                definition = self.definitions[name]
                require(len(args) == len(definition.formals), f"{name} has the wrong arguments")
                if definition.body:
                    return self.inside(definition, args).read(definition.body)
                if name in (*SEQUENCES, *COUNTS):
                    self.inside(definition, args)
                    return {Shape(atoms=((name, tuple(map(self.integer, args))),)): ONE}
                if name in _FUNCTIONS:
                    return _FUNCTIONS[name](self, *args)
        raise Rejected(f"no rule gives a meaning to {name[:20] or node.kind} here")

    def rational(self, node: Node) -> Rat:
        value = plain_value(self.read(node))
        if value is None or (value.names & ANGULAR and not self.in_integral):
            raise Rejected("an argument is not a rational function")
        return value

    def linear(self, node: Node) -> Linear:
        form = Linear.read(value := self.rational(node))
        if form is None or not form.names <= {*VARIABLES, "alpha", "ell", *self.region.integers}:
            raise Unsettled(f"{written(node)[:30]} is not linear in the variables", fraction=value)
        return form

    def integer(self, node: Node) -> Linear:
        if node.text.isdigit() and len(node.text) < 10:
            return Linear((), int(node.text))
        form = self.linear(node)
        if not self.region.is_integer(form):
            raise Rejected(f"{written(node)[:30]} is not an integer")
        return form

    def bound(self, comparison: Node) -> Linear:
        """The form that is ≥ 0 exactly where an inequality holds."""
        require(comparison.text in ("<=", "<", ">=", ">"), "expected an inequality")
        left, right = map(self.integer, comparison.args)
        return (right - left if "<" in comparison.text else left - right) - (
            "=" not in comparison.text
        )

    def product(self, factors: tuple[Node, ...]) -> Form:
        """By the rule of `definitions.factors`: a pole counts only where the term is not absent."""
        try:
            return self.times(*map(self.read, factors))
        except Pole:
            counts = [factor for factor in factors if self._is_count(factor)]
            if not counts:
                raise
        rest = Node("mul", tuple(factor for factor in factors if factor not in counts))
        return terms.add(
            self.times({shape: value}, self.within(list(shape.guards), lambda x: x.read(rest)))
            for shape, value in self.times(*map(self.read, counts)).items()
        )

    def _is_count(self, factor: Node) -> bool:
        """Whether a factor depends on indices alone, and has no sum."""
        return mentions(factor).isdisjoint((*GLOBALS, *SEQUENCES, *COUNTS, "sum")) and all(
            name in self.values and self.values[name].names <= self.region.integers
            for name in names(factor)
        )

    def times(self, *forms: Form) -> Form:
        require(self.in_integral or sum(map(averaged, forms)) < 2, "two integrals are multiplied")
        return reduce(lambda a, b: terms.multiply(a, b, self.region), forms, plain(ONE))

    def inverse(self, form: Form) -> Form:
        if not form:
            raise RejectedPole("a division by zero")
        require(self.in_integral or not averaged(form), "a division by an integral")
        (shape, value), *rest = form.items()
        require(not (rest or shape.sums or shape.guards or shape.atoms), "a divisor may be zero")
        require(self.region.never_kills(value.num), "a denominator may vanish in the range")
        powers = tuple((name, ONE / base) for name, base in shape.powers)
        factorials = tuple((argument, -power) for argument, power in shape.factorials)
        return {Shape(powers=powers, factorials=factorials): ONE / value}

    def power(self, base_node: Node, exponent_node: Node) -> Form:
        exponent = self.integer(exponent_node)
        count = int(exponent.constant)
        form = self.read(base_node)
        require(self.in_integral or not averaged(form), "a power of an integral")
        if exponent.slopes:
            return self.geometric(form, exponent)
        form = form if count >= 0 else self.inverse(form)
        if (value := plain_value(form)) is not None:
            return plain(value ** abs(count))
        require(abs(count) <= terms.MAX_EXPANSION, "a power is too high")
        return self.times(*[form] * abs(count))

    def geometric(self, form: Form, exponent: Linear) -> Form:
        base = plain_value(form)
        if base is None or base.names & self.region.integers:
            raise Rejected("both the base and the exponent of a power vary")
        if not base:  # 0⁰ = 1
            if not self.region.implies(exponent):
                raise RejectedPole("a negative power of zero")
            return term(ONE, Shape(guards=(-exponent,)), self.region)
        value, powers = terms.raised(base, exponent)
        return term(value, Shape(powers=powers), self.region)

    def inside(self, definition: Definition, args: tuple[Node, ...]) -> Self:
        """The reader of a definition at these arguments, which are shown to be in its range."""
        values = {name: self.values[name] for name in GLOBALS}
        for formal, actual in zip(definition.formals, args, strict=True):
            values[formal] = self.rational(actual)
        inner = replace(self, values=values)
        in_range = self.region.implies(*map(inner.bound, definition.range))
        require(in_range, f"{definition.name} is used outside its range")
        return inner

    def within(self, bounds: list[Linear], body: Callable[[Self], Form]) -> Form:
        """The body where the bounds hold, and 0 elsewhere."""
        inner = replace(self, region=self.region.where(*bounds))
        return {} if inner.region.is_empty() else terms.guarded(body(inner), bounds, self.region)

    def ends(self, node: Node, k: Linear, side: int) -> list[Linear]:
        """The forms that are ≥ 0 where k ≤ node, or for the `side` −1 where k ≥ node."""
        if node.kind == "call" and node.text == ("min" if side > 0 else "max"):
            return [form for arg in node.args for form in self.ends(arg, k, side)]
        if node.kind != "call" or node.text not in ("floor", "ceil"):
            return [(self.integer(node) - k) * side]
        scale = lcm(*(int(x.q) for x in self.rational(node.args[0]).num.coeffs()))
        top = self.integer(Node("mul", (Node("number", text=str(scale)), node.args[0])))
        return [(top - k * scale) * side + (scale - 1) * ((node.text == "ceil") == (side > 0))]

    def next_index(self) -> Linear:
        require(self.depth < len(OPEN), "sums are nested too deeply")
        return Linear.of(OPEN[self.depth])

    def naming(self, dummy: Node, k: Linear) -> Self:
        require(dummy.kind == "name" and dummy.text not in (*GLOBALS, "theta"), "a misnamed index")
        return replace(self, values={**self.values, dummy.text: k.rat})

    def ranging(self, dummy: Node, low: Node, high: Node) -> Self:
        """The reader of a body whose variable runs from low to high."""
        k = self.next_index()
        region = self.region.where(*self.ends(low, k, -1), *self.ends(high, k, 1))
        return replace(self, region=region, depth=self.depth + 1).naming(dummy, k)

    def series(self, bounds: list[Linear], body: Callable[[Self, Linear], Form]) -> Form:
        """The sum of the body over the values of the next index within the bounds."""
        k = self.next_index()
        if [bound.slopes for bound in bounds] == [k.slopes, (-k).slopes]:
            low, high = -int(bounds[0].constant), int(bounds[1].constant)
            if high - low < terms.MAX_EXPANSION:
                return terms.add(body(self, Linear((), point)) for point in range(low, high + 1))
        form = replace(self, depth=self.depth + 1).within(bounds, lambda inner: body(inner, k))
        return terms.summed(form, OPEN[self.depth], self.region)

    def pochhammer(self, x: Linear, k: Linear) -> Form:
        """(x)_k = (x+k−1)!/(x−1)!, or (−1)^k (−x)!/(−x−k)! for an integer x ≤ 0."""
        require(self.region.implies(k), "a rising factorial of negative length")
        if not self.region.is_integer(x) or self.region.implies(x - 1):
            return term(ONE, Shape(factorials=((x + k - 1, 1), (x - 1, -1))), self.region)
        if not self.region.implies(-x):
            signs = (x - 1, -x)
            return terms.add(self.within([g], lambda inner: inner.pochhammer(x, k)) for g in signs)
        sign, powers = terms.raised(-ONE, k)
        return term(sign, Shape(0, (-x - k,), powers, ((-x, 1), (-x - k, -1))), self.region)

    def terminates(self, *uppers: Linear) -> bool:
        return any(self.region.is_integer(x) and self.region.implies(-x) for x in uppers)

    def _stops(self, upper: Linear, lower: Linear) -> bool:
        return self.terminates(upper) and self.region.implies(upper - lower)

    def least(self, a: Linear, b: Linear) -> Linear:
        if self.region.implies(b - a) or self.region.implies(a - b):
            return a if self.region.implies(b - a) else b
        raise Unsettled("it is not known which of two indices is the smaller", sign=b - a)

    def hypergeometric(self, a: Node, c: Node, pairs: list[tuple[Node, Node]]) -> Form:
        """Σ (a)_N/(c)_N · Π (b)_k z^k/k! over one k for each pair (b, z), N being their sum."""
        top, bottom = self.linear(a), self.linear(c)
        rest = [(self.linear(b), self.rational(z)) for b, z in pairs]
        if self.region.is_integer(bottom) and not self.region.implies(bottom - 1):
            # ₂F₁ has a value if it stops before the pole, but is not continuous there.
            if len(rest) == 1 and not self._stops(top, bottom):
                top, rest = rest[0][0], [(top, rest[0][1])]
            require(len(rest) == 1 and self._stops(top, bottom) and not self.is_instance, "a pole")
        for b, z in rest:
            if not (self.terminates(top, b) or self.region.is_small(z)):
                raise RejectedPole("a series neither terminates nor is a power series")

        def nested(reader: Reader, ks: list[Linear]) -> Form:
            if len(ks) < len(rest):
                k = reader.next_index()
                bounds = [k, -top - k] if self.terminates(top) else [k]
                return reader.series(bounds, lambda inner, k: nested(inner, [*ks, k]))
            length = sum(ks, Linear())
            parts = [reader.pochhammer(top, length)]
            parts.append(reader.inverse(reader.pochhammer(bottom, length)))
            for (b, z), k in zip(rest, ks, strict=True):
                parts += [reader.pochhammer(b, k), reader.geometric(plain(z), k)]
                parts.append(term(ONE, Shape(factorials=((k, -1),)), reader.region))
            return reader.times(*parts)

        return nested(self, [])


def _binomial(reader: Reader, n: Linear, k: Linear) -> Form:
    """The paper's convention: 0 unless 0 ≤ k ≤ n."""
    if not k.slopes and 0 <= k.constant <= _POLYNOMIAL_UP_TO and reader.region.implies(n):
        count = int(k.constant)
        return plain(terms.rising(n - k, count) / terms.rising(Linear(), count))
    shape = Shape(guards=(k, n - k), factorials=((n, 1), (k, -1), (n - k, -1)))
    return term(ONE, shape, reader.region)


def _written_out(reader: Reader, node: Node, k: Linear, step: int) -> Form:
    """x·(x + step)·… with a few factors, for an x that is not linear."""
    x = reader.rational(node)
    if k.slopes or not 0 <= k.constant <= _POLYNOMIAL_UP_TO or Linear.read(x) is not None:
        return {}
    return plain(algebra.product(x + Rat.of(step * i) for i in range(int(k.constant))))


def _rf(reader: Reader, start: Node, count: Node) -> Form:
    k = reader.integer(count)
    return _written_out(reader, start, k, 1) or reader.pochhammer(reader.linear(start), k)


def _choose(reader: Reader, top: Node, bottom: Node) -> Form:
    k = reader.integer(bottom)
    if falling := _written_out(reader, top, k, -1):
        return terms.scale(falling, ONE / terms.rising(Linear(), int(k.constant)))
    x = reader.linear(top)
    if not reader.region.is_integer(x):
        return term(ONE, Shape(0, (k,), (), ((x, 1), (k, -1), (x - k, -1))), reader.region)
    negative = reader.times(reader.geometric(plain(-ONE), k), _binomial(reader, k - x - 1, k))
    return terms.add([_binomial(reader, x, k), negative])


def _sum(reader: Reader, body: Node, dummy: Node, low: Node, high: Node) -> Form:
    k = reader.next_index()
    bounds = [*reader.ends(low, k, -1), *reader.ends(high, k, 1)]
    (name,) = k.names

    def over(bounds: list[Linear], index: Callable[[Linear], Linear]) -> Form:
        """The sum is divided, by sign or by residue, where abs(n−k) or floor(k/2) calls for it."""
        try:
            return reader.series(bounds, lambda x, k: x.naming(dummy, index(k)).read(body))
        except Unsettled as error:
            sign, modulus = error.sign, error.moduli.get(name, 0)
            if sign and name in sign.names and sign.names.isdisjoint(OPEN[reader.depth + 1 :]):
                return terms.add(over([*bounds, side], index) for side in (sign, -sign - 1))
            if not 0 < modulus * index(k).slope(name) <= terms.MAX_MODULUS:
                raise

        def of_class(rest: int) -> Form:
            own = [bound.substitute({name: k * modulus + rest}) for bound in bounds]
            return over(own, lambda k: index(k * modulus + rest))

        return terms.add(map(of_class, range(modulus)))

    return over(bounds, lambda k: k)


def _product(reader: Reader, body: Node, dummy: Node, low: Node, high: Node) -> Form:
    """Of linear factors: Π (a·k + b) is a^count times a rising factorial."""
    k, first = reader.next_index(), reader.integer(low)
    count = reader.integer(high) - first + 1
    if not reader.region.implies(count):
        forwards = reader.within([count], lambda inner: _product(inner, body, dummy, low, high))
        return terms.add([forwards, reader.within([-count - 1], lambda _: plain(ONE))])
    value = reader.ranging(dummy, low, high).rational(body)
    (name,), parts = k.names, []
    for poly, sign in ((value.num, 1), (value.den, -1)):
        for factor, power in algebra.factors(poly)[1]:
            if slope := factor.derivative(name):
                start = Linear.read(root := (factor / slope).substitute({name: first.rat}))
                if start is None or slope.number is None:
                    raise Unsettled("a product's factors are not linear", fraction=root)
                rising = reader.pochhammer(start, count)
                parts += [rising if sign > 0 else reader.inverse(rising)] * power
                value /= (factor / slope) ** (sign * power)
    return reader.times(reader.geometric(plain(value), count), *parts)


def _when(reader: Reader, condition: Node, body: Node) -> Form:
    ways: list[list[Linear]] = [[]]
    for x in condition.args:
        options = {"==": [["<=", ">="]], "!=": [["<"], [">"]]}.get(x.text, [[x.text]])
        more = [[reader.bound(replace(x, text=text)) for text in option] for option in options]
        spend(1000 * len(ways))
        ways = [way + bounds for way in ways for bounds in more]
    return terms.add(reader.within(way, lambda inner: inner.read(body)) for way in ways)


def _gamma(reader: Reader, node: Node) -> Form:
    x = reader.linear(node) - 1
    if reader.region.is_integer(x):
        return reader.pochhammer(Linear((), 1), x)
    return reader.inverse({Shape(factorials=((x, -1),)): ONE})  # it is 1/Γ that has no poles


def _floor(reader: Reader, node: Node) -> Form:
    x = reader.linear(node)
    require(x.names <= reader.region.integers, "a parameter is rounded")
    return plain(Linear(x.slopes, x.constant // 1).rat)


def _abs(reader: Reader, node: Node) -> Form:
    x = reader.integer(node)
    return plain(-reader.least(x, -x).rat)


def primed(atom: Atom) -> Atom:
    """The derivative in α of a sequence's value. d and S have corners, so they are left out."""
    require(atom[0] not in ("d", "S"), "d or S is differentiated")
    return f"{atom[0]}'", atom[1]


def _diff(reader: Reader, body: Node, variable: Node) -> Form:
    bare = body.kind == "call" and body.text in (*SEQUENCES, "diff")
    require(bare and variable == Node("name", text="alpha"), "a derivative is not of a sequence")
    (shape,) = reader.read(body)
    return {Shape(atoms=(primed(shape.atoms[0]),)): ONE}


_FUNCTIONS: dict[str, Callable[..., Form]] = {
    "binomial": lambda reader, n, k: _binomial(reader, reader.integer(n), reader.integer(k)),
    "choose": _choose,
    "factorial": lambda reader, n: reader.pochhammer(Linear((), 1), reader.integer(n)),
    "rf": _rf,
    "hyp2f1": lambda reader, a, b, c, z: reader.hypergeometric(a, c, [(b, z)]),
    "appellf1": lambda reader, a, b1, b2, c, u, v: reader.hypergeometric(a, c, [(b1, u), (b2, v)]),
    "sum": _sum,
    "product": _product,
    "when": _when,
    "gamma": _gamma,
    "floor": _floor,
    "ceil": lambda reader, x: terms.scale(_floor(reader, Node("neg", (x,))), -ONE),
    "abs": _abs,
    "min": lambda reader, a, b: plain(reader.least(reader.integer(a), reader.integer(b)).rat),
    "max": lambda reader, a, b: plain(-reader.least(-reader.integer(a), -reader.integer(b)).rat),
    "diff": _diff,
}
