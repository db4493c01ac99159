"""Reading roots, angles and integrals. Every integral becomes a mean over 0 ≤ θ ≤ π.

An integrand is written in cos θ and sin θ; or, if it has a phase, in w = e^(iθ). Then
x + iy = r·e^(iφ) has roots A = √(x + iy) and B = √(x − iy), with r = A·B and e^(iφ) = A/B.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace

from flint import fmpq

from kmexact.language.definitions import GLOBALS, VARIABLES, Definition, Pole, mentions
from kmexact.language.syntax import Node, names, parse_expression
from kmexact.verify.checker import algebra, terms
from kmexact.verify.checker.algebra import (
    ANGLE,
    ANGULAR,
    COSINE,
    ONE,
    SINE,
    TURN,
    ZERO,
    Rat,
)
from kmexact.verify.checker.domain import Domain, at
from kmexact.verify.checker.errors import Rejected, require
from kmexact.verify.checker.linear import Linear, Region
from kmexact.verify.checker.reading import Reader
from kmexact.verify.checker.terms import Form, Shape, plain

THETA = Node("name", text="theta")
_C, _S, _W, _HALF = Rat.of(COSINE), Rat.of(SINE), Rat.of(TURN), Rat.of(fmpq(1, 2))
_I = parse_expression("sqrt(-1)")
_EULER = parse_expression("8/pi*integral(sqrt(x*(1-x))*(1-u*x)^(-b1)*(1-v*x)^(-b2), x, 0, 1)")


def mapped(form: Form, change: Callable[[Rat], Rat]) -> Form:
    """The form with its coefficients and its bases changed."""
    parts = []
    for shape, value in form.items():
        powers = terms.merge_powers((name, change(base)) for name, base in shape.powers)
        require(all(base for _, base in powers), "a base is 0")
        parts.append({replace(shape, powers=powers): change(value)})
    return terms.add(parts)


def variables_in(form: Form) -> frozenset[str]:
    bases = (base for shape in form for _, base in shape.powers)
    return frozenset().union(*(x.names for x in (*form.values(), *bases)))


def is_plainly_real(node: Node) -> bool:
    """Whether an expression has no root, series or integral that could make it complex."""
    risky = ("sqrt", "hyp2f1", "appellf1", "integral", "oo")
    return all(x.text not in risky for x in node.walk())


def poles(value: Rat, shape: Shape, region: Region) -> dict[Rat, Linear]:
    """The factors with θ in them whose exponent in a term is not shown to be ≥ 0, with it."""
    exponents: dict[Rat, Linear] = {}
    parts = [(value.den, Linear((), -1))]
    for name, base in shape.powers:
        parts += [(base.num, Linear.of(name)), (base.den, -Linear.of(name))]
    for poly, weight in parts:
        for factor, power in algebra.factors(poly)[1] if Rat(poly).names & ANGULAR else ():
            if factor.names & ANGULAR:
                exponents[factor] = exponents.get(factor, Linear()) + weight * power
    for factor in exponents:
        rest = value.num
        while (rest % factor.num).is_zero():
            rest, exponents[factor] = rest / factor.num, exponents[factor] + 1
    inside = region.where(*shape.guards)
    return {factor: x for factor, x in exponents.items() if not inside.implies(x)}


@dataclass(frozen=True)
class Calculus(Reader):
    """`cosine` and `sine` are those of θ, or `turn` is e^(iθ). `cited` reads lemmas' names."""

    domain: Domain = field(default_factory=Domain)
    cosine: Rat = _C
    sine: Rat = _S
    turn: Rat | None = None
    first_quadrant: bool = False
    expands: bool = True
    """Whether an integrand may be read as a power series, which holds only near 0."""
    cited: Mapping[str, Callable[[Calculus, tuple[Node, ...]], Form]] = field(default_factory=dict)

    def read(self, node: Node) -> Form:
        if node.text in self.cited:
            return self.cited[node.text](self, node.args)
        special = _READERS.get(node.text if node.kind == "call" else node.kind)
        form = special(self, *node.args) if special and self._is_whole(node) else None
        if form is None and node.kind not in ("call", "pow"):
            return super().read(node)
        return self.canonical(super().read(node) if form is None else form)

    def _is_whole(self, node: Node) -> bool:
        return node.kind != "call" or len(node.args) == len(self.definitions[node.text].formals)

    def canonical(self, form: Form) -> Form:
        return mapped(form, self.domain.canonical) if self._has_roots(form) else form

    def _has_roots(self, form: Form) -> bool:
        return bool(self.domain.squares and variables_in(form) & self.domain.squares.keys())

    def times(self, *forms: Form) -> Form:
        return self.canonical(super().times(*forms))

    def inverse(self, form: Form) -> Form:
        result = self.canonical(super().inverse(form))
        if self._has_roots(form):
            defined = all(self.region.never_kills(value.den) for value in result.values())
            require(defined, "a denominator may vanish in the range")
        return result

    def inside(self, definition: Definition, args: tuple[Node, ...]) -> Calculus:
        if definition.formals == ("theta",):
            require(self._is_angle(args[0]), "an angle is not theta or a parameter")
            return replace(self, values={name: self.values[name] for name in GLOBALS})
        return super().inside(definition, args)

    def _is_angle(self, node: Node) -> bool:
        """Outside an integral, the one parameter that is taken for an angle goes by θ too."""
        if node == THETA or self.in_integral or node.kind != "name":
            return node == THETA and (self.in_integral or self.domain.angle is not None)
        value = self.values.get(node.text)
        if value in [Rat.of(name) for name in VARIABLES if name not in self.region.indices]:
            self.domain.angle = self.domain.angle or value
        return value is not None and value == self.domain.angle

    def turning(self, angle: Node) -> Form:
        """e^(i·angle), for integer multiples of θ and of the phase."""
        if angle.kind == "add":
            return self.times(*map(self.turning, angle.args))
        if angle.kind == "neg":
            return self.inverse(self.turning(angle.args[0]))
        if angle.kind == "mul":
            for place, factor in enumerate(angle.args):
                with suppress(Rejected):
                    rest = Node("mul", angle.args[:place] + angle.args[place + 1 :])
                    return self.canonical(self.geometric(self.turning(factor), self.integer(rest)))
        if angle.text == "phase" and self._is_angle(angle.args[0]):
            first, second = self._polar()
            return self.canonical(plain(first / second))
        turn = self.turn if self.in_integral else Rat.of(ANGLE)
        if turn is None or not self._is_angle(angle):
            raise Rejected("an angle is not a multiple of theta or of the phase")
        return plain(turn)

    def _polar(self) -> tuple[Rat, Rat]:
        """A and B, for the point (x, y) whose atan2 the phase is defined to be."""
        require(self.values["alpha"] != ONE, "the two roots are not independent at alpha = 1")
        body = self.definitions["phase"].body
        y, x, i = map(self.rational, (*(body.args if body else ()), _I))
        a, b = (self.domain.canonical(z) for z in (x + i * y, x - i * y))
        return self.domain.root(a, real=False), self.domain.root(b, real=False)

    def integrand(self, node: Node, weight: Rat = ONE, *, smooth: bool = False) -> Form:
        """It is shown to be bounded, uniformly up to ℓ = 1, so that its mean is continuous.

        At each index it is a polynomial in θ's functions; or, unless it is to be `smooth`, one over
        D(θ) whose value at θ = 0 has no pole at ℓ = 1. For D = (1−σ)² + 2σ(1 − cos θ).
        """
        require(not self.in_integral and "theta" not in self.values, "integrals are nested")
        self.domain.root(ONE - _C * _C)  # which is sin θ
        inner = replace(self, in_integral=True)
        form = inner.times(inner.read(node), plain(weight))
        require(
            variables_in(form).isdisjoint({*self.domain.complex, ANGLE}), "an integrand is not real"
        )
        for shape, value in form.items():
            for factor, exponent in poles(value, shape, self.region).items():
                if factor != _W:
                    of_d = (inner.rational(Node("call", (THETA,), "D")).num % factor.num).is_zero()
                    simple = exponent == Linear((), -1) and (value.den % factor.num).is_zero()
                    require(of_d and simple and not smooth, "an integrand may have a pole")
                    require(self._is_finite(value), "an integrand may have a pole")
        return form

    def _is_finite(self, value: Rat) -> bool:
        with suppress(ZeroDivisionError):
            return bool(at(Rat(at(at(value, COSINE, ONE), TURN, ONE).den), "sigma", ONE))
        return False


def _cos(reader: Calculus, angle: Node, sign: Rat = ONE) -> Form:
    if reader.in_integral and reader.turn is None:
        require(angle == THETA, "an angle is not the theta of an integral")
        return plain(reader.cosine if sign == ONE else reader.sine)
    turn = reader.turning(angle)
    both = terms.add([turn, terms.scale(reader.inverse(turn), sign)])
    return terms.scale(both, _HALF if sign == ONE else _HALF / reader.rational(_I))


def _chebyshev(reader: Calculus, degree: Node, argument: Node) -> Form:
    """U_n(cos φ) = sin((n+1)φ)/sin φ, at the phase."""
    phase, count = Node("call", (THETA,), "phase"), Node("add", (degree, parse_expression("1")))
    is_cosine = reader.read(argument) == reader.canonical(_cos(reader, phase))
    require(is_cosine and reader.region.implies(reader.integer(count)), "U is not at the phase")
    top, bottom = (
        reader.canonical(_cos(reader, x, -ONE)) for x in (Node("mul", (count, phase)), phase)
    )
    return reader.times(top, reader.inverse(bottom))


def _sqrt(reader: Calculus, node: Node) -> Form:
    value = reader.rational(node)
    if value == -ONE:
        return plain(reader.domain.root(value, real=False))
    if value.names.isdisjoint((TURN, ANGLE)):
        return plain(reader.domain.sqrt(value, first_quadrant=reader.first_quadrant))
    first, second = reader._polar()
    require(value == reader.domain.canonical((first * second) ** 2), "a root is not the modulus")
    return plain(first * second)


def _power(reader: Calculus, base: Node, exponent: Node) -> Form | None:
    """At half an integer; or, for a base 1 − z·g(θ) with a small z, by the binomial series."""
    if exponent.kind == "number" and exponent.text.isdigit():
        return None
    with suppress(Rejected):
        form = reader.linear(exponent)
        if not form.slopes and form.constant.denominator == 2:
            root = reader.domain.sqrt(reader.rational(base), first_quadrant=reader.first_quadrant)
            return reader.geometric(plain(root), form * 2)
        if reader.in_integral and not (
            reader.region.is_integer(form) and reader.region.implies(form)
        ):
            rest = ONE - reader.rational(base)
            if reader.expands and rest.names & ANGULAR and _is_small(rest, reader.region):
                reader.domain.facts.add("the binomial series")
                return _endless(
                    reader,
                    Linear(),
                    lambda inner, k: inner.times(
                        inner.pochhammer(-form, k),
                        inner.geometric(plain(rest), k),
                        inner.inverse(inner.pochhammer(Linear((), 1), k)),
                    ),
                )
    return None


def _inverse(reader: Calculus, node: Node) -> Form | None:
    base, exponent = node.args if node.kind == "pow" else (node, parse_expression("1"))
    return _power(reader, base, Node("neg", (exponent,))) if reader.in_integral else None


def _is_small(base: Rat, region: Region) -> bool:
    """Whether a parameter of the user's divides it."""
    return base.den.is_one() and not Rat(base.num.term_content()).names.isdisjoint(
        set(VARIABLES) - region.indices
    )


def _endless(reader: Calculus, low: Linear, body: Callable[[Calculus, Linear], Form]) -> Form:
    """A sum without end, as a power series: only finitely many terms reach each degree."""
    (name,) = reader.next_index().names

    def term(inner: Calculus, k: Linear) -> Form:
        form = body(inner, k)
        small = all(_is_small(dict(x.powers).get(name, ONE), reader.region) for x in form)
        require(small, "a sum without end is not a power series")
        return form

    return reader.series([reader.next_index() - low], term)


def _sum(reader: Calculus, body: Node, dummy: Node, low: Node, high: Node) -> Form | None:
    """A certificate may write `oo` for the upper bound."""
    if high.text != "oo":
        return None
    return _endless(reader, reader.integer(low), lambda x, k: x.naming(dummy, k).read(body))


def _gamma(reader: Calculus, node: Node) -> Form | None:
    x = reader.linear(node) - 1
    if not reader.region.is_integer(x * 2) or x.constant.denominator != 2:
        return None
    reader.domain.facts.add("gamma(1/2) = sqrt(pi)")
    shape = Shape(factorials=((x, 1), (Linear((), x.constant % 1 - 1), -1)))
    return terms.term(reader.domain.root(Rat.of("pi")), shape, reader.region)


def _appell(reader: Calculus, *args: Node) -> Form | None:
    """Outside its disc, F₁(3/2; b₁, b₂; 3; u, v) is continued by Euler's integral."""
    a, b1, b2, c, u, v = map(reader.rational, args)
    with suppress(Pole):
        return Reader.read(reader, Node("call", args, "appellf1"))
    if (a, c) != (ONE + _HALF, Rat.of(3)) or not reader.domain.sign(-v, reader.region):
        return None
    reader.domain.facts.add("Euler's integral continues F1")
    values = {name: reader.values[name] for name in GLOBALS} | {"b1": b1, "b2": b2, "u": u, "v": v}
    return replace(reader, values=values).read(_EULER)


def _integral(reader: Calculus, body: Node, dummy: Node, low: Node, high: Node) -> Form:
    pi, start, end = Rat.of("pi"), reader.rational(low), reader.rational(high)
    if dummy != THETA:
        return terms.scale(_substituted(reader, body, dummy, start, end), pi)
    require(end == pi and start in (ZERO, -pi), "an integral in theta is not from 0 or -pi to pi")
    angles = (x.args[0] for x in body.walk() if x.text in ("cos", "sin") and x.args)
    if (
        not start
        and _I not in body.walk()
        and "phase" not in mentions(body)
        and "chebyshev_u" not in mentions(body)
        and all(x == THETA for x in angles)
    ):
        return terms.scale(reader.integrand(body), pi)
    form = replace(reader, turn=_W).integrand(body)
    require(
        start or form == mapped(form, lambda x: at(x, TURN, ONE / _W)), "an integrand is not even"
    )
    return terms.scale(form, end - start)


def _substituted(reader: Calculus, body: Node, dummy: Node, start: Rat, end: Rat) -> Form:
    """With y from end to end as cos θ goes from 1 to −1, which takes in √(y(1−y)) on [0, 1].

    For √(1−y²) and √y, y = cos θ or cos²θ on half of the range, which is mirrored in the other.
    """
    require(dummy.kind == "name" and dummy.text not in GLOBALS, "a misnamed variable")
    require("theta" not in names(body), "theta is not the variable")
    reader.domain.facts.add("substitution in an integral")

    def read(y: Rat, weight: Rat, first_quadrant: bool) -> Form:
        inner = replace(
            reader, values={**reader.values, dummy.text: y}, first_quadrant=first_quadrant
        )
        return inner.integrand(body, weight)

    try:
        return read(start + (end - start) * (ONE - _C) * _HALF, (end - start) * _S * _HALF, False)
    except Rejected:
        for y, weight in (
            ((_C, _S * _HALF), (_C * _C, _C * _S)) if (start, end) == (ZERO, ONE) else ()
        ):
            with suppress(Rejected):
                form = read(y, weight, True)
                if form == mapped(form, lambda x: at(x, COSINE, -_C)):
                    return form
        raise


_READERS: dict[str, Callable[..., Form | None]] = {
    "cos": _cos,
    "sin": lambda reader, angle: _cos(reader, angle, -ONE),
    "chebyshev_u": _chebyshev,
    "sqrt": _sqrt,
    "pow": _power,
    "inv": _inverse,
    "sum": _sum,
    "gamma": _gamma,
    "appellf1": _appell,
    "integral": _integral,
}
