"""A statement at given indices, multiplied out to a quotient of polynomials on a box.

The variables are β = 1−α; ℓ, or σ where the statement has √ℓ; two real parameters; π; and one
square root of a rational. The last two range over short intervals that hold their true values.
"""

from __future__ import annotations

from collections.abc import Mapping
from functools import reduce
from math import comb
from typing import NamedTuple

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from kmexact.core.limits import require_memory
from kmexact.core.work import spend
from kmexact.language.definitions import (
    DEFINITIONS,
    SEQUENCES,
    Definition,
    defining_fact,
    factors,
    uses_sigma,
)
from kmexact.language.syntax import COMPARISONS, Node, Statement, literal
from kmexact.verify.checker.algebra import afford
from kmexact.verify.checker.bernstein import AROUND_PI, ENDLESS, Box, Interval, shows
from kmexact.verify.checker.conditions import parameter_ranges, reals
from kmexact.verify.checker.errors import Rejected, RejectedPole, require

RING = fmpq_mpoly_ctx.get(("beta", "ell", "x", "y", "pi", "root"), "lex")
_BETA, _ELL, *_REALS, _PI, _ROOT = RING.gens()
_UNIT = RING.constant(1)
_ROOT_SCALE = 2**32


class Quotient(NamedTuple):
    """`den` is positive on the whole box. `bits` estimates a coefficient's length."""

    num: fmpq_mpoly
    den: fmpq_mpoly = _UNIT
    bits: int = 0


Value = fmpq | Quotient
_ZERO: Value = fmpq(0)
_ONE: Value = fmpq(1)
Names = Mapping[str, Value]


class Tables(dict[tuple[bool, Box], dict[object, Value]]):
    """Values of sequences and abbreviations, which statements on the same box share."""

    size = 0

    def kept(self, value: Value) -> Value:
        self.size += (len(quotient(value).num) + 8) * (64 + quotient(value).bits // 4)
        require_memory(2 * self.size, "the table of polynomials", "use smaller indices")
        return value


def quotient(x: Value) -> Quotient:
    return x if isinstance(x, Quotient) else Quotient(RING.constant(x), _UNIT, x.height_bits())


def _product(a: fmpq_mpoly, b: fmpq_mpoly, bits: int) -> fmpq_mpoly:
    if a.is_one() or b.is_one():
        return b if a.is_one() else a
    afford(int(a.total_degree() + b.total_degree()), bits)
    spend(40 + len(a) * len(b) * (1 + bits // 256))
    return a * b


def _add(x: Value, y: Value) -> Value:
    if isinstance(x, fmpq) and isinstance(y, fmpq):
        afford(0, x.height_bits() + y.height_bits())
        return x + y
    a, b = quotient(x), quotient(y)
    spend(40 + (len(a.num) + len(b.num)) * (1 + max(a.bits, b.bits) // 256))
    if a.den == b.den:
        return Quotient(a.num + b.num, a.den, max(a.bits, b.bits))
    bits = a.bits + b.bits
    top = _product(a.num, b.den, bits) + _product(b.num, a.den, bits)
    return Quotient(top, _product(a.den, b.den, bits), bits)


def _multiply(x: Value, y: Value) -> Value:
    if isinstance(x, fmpq) and isinstance(y, fmpq):
        afford(0, x.height_bits() + y.height_bits())
        return x * y
    for number, other in ((x, y), (y, x)):
        if isinstance(number, fmpq) and number in (0, 1):
            return other if number else number
    a, b = quotient(x), quotient(y)
    bits = a.bits + b.bits
    top, bottom = _product(a.num, b.num, bits), _product(a.den, b.den, bits)
    if not bottom.is_one():
        spend(len(top) * len(bottom))
        whole, rest = divmod(top, bottom)
        top, bottom = (whole, _UNIT) if rest.is_zero() else (top, bottom)
    return Quotient(top, bottom, bits)


def _root(x: fmpq) -> Interval:
    """√x itself if it is rational, and otherwise two rationals round it."""
    require(x >= 0, "a square root of a negative number")
    scale = x.q * _ROOT_SCALE
    below = (x.p * x.q * _ROOT_SCALE**2).isqrt()
    return Interval(fmpq(below, scale), fmpq(below + (fmpq(below, scale) ** 2 != x), scale))


class Expander:
    """Every divisor is shown to keep one sign on the box, so every value is defined there."""

    def __init__(
        self,
        statement: Statement,
        tables: Tables,
        definitions: Mapping[str, Definition] = DEFINITIONS,
    ) -> None:
        self.statement, self.sigma = statement, uses_sigma(statement.difference)
        self.definitions = definitions
        self.alpha, ell, *others = parameter_ranges(statement).values()
        require(len(others) <= len(_REALS), "there are too many real parameters")
        require(all(ENDLESS not in (-x.start, x.end) for x in others), "a real range has no end")
        others += [_root(fmpq(0))] * (len(_REALS) - len(others))
        if self.sigma:
            low, high = _root(ell.start), _root(ell.end)
            require(low.start == low.end and high.start == high.end, "ell's ends are not squares")
            ell = ell._replace(start=low.start, end=high.start)
        beta = self.alpha._replace(start=1 - self.alpha.start, end=1 - self.alpha.end)
        self.box: Box = (beta, ell, *others, AROUND_PI, _root(fmpq(0)))
        self.radicand: fmpq | None = None
        self.constants: dict[str, Value] = {
            "alpha": Quotient(1 - _BETA, bits=1),
            "beta": Quotient(_BETA),
            "ell": Quotient(_ELL**2 if self.sigma else _ELL),
            "pi": Quotient(_PI),
        }
        self.reals: Names = dict(zip(reals(statement), map(Quotient, _REALS), strict=False))
        self.kept, self.known = tables.kept, tables.setdefault((self.sigma, self.box), {})

    def margin(self, at: Mapping[str, int]) -> fmpq_mpoly:
        """A polynomial with the sign, all over the box, of the larger side less the smaller."""
        names = {**self.reals, **{name: fmpq(index) for name, index in at.items()}}
        gap = quotient(self(self.statement.difference, names)).num
        return -gap if "<" in self.statement.relation else gap

    def __call__(self, node: Node, names: Names) -> Value:
        name, args = node.text, node.args
        if node.kind == "number":
            return literal(name)
        if node.kind == "name" and (name in names or name in self.constants):
            return names[name] if name in names else self.constants[name]
        spend(30 + 30 * len(args))
        match node.kind:
            case "add":
                return reduce(_add, (self(arg, names) for arg in args))
            case "neg":
                value = self(args[0], names)
                return -value if isinstance(value, fmpq) else value._replace(num=-value.num)
            case "mul":
                return reduce(_multiply, factors(args, lambda arg: self(arg, names), _ZERO))
            case "inv":
                return self._inverse(self(args[0], names))
            case "pow":
                return self._power(self(args[0], names), self._index(args[1], names))
            case "call" if name in SEQUENCES:
                return self._sequence(name, tuple(self._index(arg, names) for arg in args))
            case "name" | "call" if name in self.definitions and self.definitions[name].body:
                return self._defined(self.definitions[name], [self(arg, names) for arg in args])
        return self._function(name, args, names)

    def _index(self, node: Node, names: Names) -> int:
        value = self(node, names)
        if not isinstance(value, fmpq) or value.q != 1:
            raise Rejected("an index is not an integer")
        return int(value.p)

    def _inverse(self, x: Value) -> Value:
        if isinstance(x, fmpq):
            require(x, "a division by zero")
            return 1 / x
        for sign in (1, -1):
            if shows(">", sign * x.num, self.box):
                return Quotient(sign * x.den, sign * x.num, x.bits)
        raise RejectedPole("a divisor may vanish in the range")

    def _power(self, base: Value, exponent: int) -> Value:
        base = base if exponent >= 0 else self._inverse(base)
        if isinstance(base, Quotient) and base.num in (_BETA, _ELL) and base.den.is_one():
            afford(abs(exponent), 0)
            return Quotient(base.num ** abs(exponent))
        spend(100 * exponent.bit_length())
        result: Value = fmpq(1)
        for bit in f"{abs(exponent):b}":
            result = _multiply(result, result)
            result = _multiply(result, base) if bit == "1" else result
        return result

    def _holds(self, comparisons: tuple[Node, ...], names: Names) -> bool:
        sides = ((test.text, [self._index(x, names) for x in test.args]) for test in comparisons)
        return all(COMPARISONS[relation](*values) for relation, values in sides)

    def _defined(self, definition: Definition, values: list[Value]) -> Value:
        key = (definition.name, *map(str, values)) if all(type(x) is fmpq for x in values) else None
        if key in self.known:
            return self.known[key]
        names = dict(zip(definition.formals, values, strict=True))
        require(
            self._holds(definition.range, names), f"{definition.name} is used outside its range"
        )
        assert definition.body
        value = self(definition.body, names)
        if key:
            self.known[key] = self.kept(value)
        return value

    def _sequence(self, name: str, at: tuple[int, ...]) -> Value:
        """By the facts that define it. For c that is the short recursion, proved equivalent."""
        in_range = self._holds(
            DEFINITIONS[name].range, dict(zip("mn", map(fmpq, at), strict=False))
        )
        require(in_range, f"{name} is used outside its range")
        name = "c_short" if name == "c" else name
        if (name, at) not in self.known:
            spend((at[0] + 1) * (at[-1] + 1))
            table = ((i, j) for j in range(at[-1] + 1) for i in range(min(at[0], j) + 1))
            for cell in table if at[1:] else [at]:
                if (name, cell) not in self.known:
                    fact = defining_fact(name, cell)
                    inside = parameter_ranges(fact)["alpha"].covers(self.alpha)
                    require(inside, "d and S are polynomials only for 1/2 <= alpha")
                    names = dict(zip("mn", map(fmpq, cell), strict=False))
                    self.known[name, cell] = self.kept(self(fact.right, names))
        return self.known[name, at]

    def _function(self, name: str, args: tuple[Node, ...], names: Names) -> Value:
        if name == "when":
            return self(args[1], names) if self._holds(args[0].args, names) else _ZERO
        if name in ("sum", "product"):
            ks = range(self._index(args[2], names), self._index(args[3], names) + 1)
            spend(30 * max(ks.stop - ks.start, 0))
            terms = (self(args[0], {**names, args[1].text: fmpq(k)}) for k in ks)
            return reduce(_add, terms, _ZERO) if name == "sum" else reduce(_multiply, terms, _ONE)
        if name in ("min", "max"):
            return fmpq((min if name == "min" else max)(self._index(arg, names) for arg in args))
        if name in ("floor", "ceil") and isinstance(x := self(args[0], names), fmpq):
            return fmpq(x.floor() if name == "floor" else x.ceil())
        if name == "binomial":
            n, k = (self._index(arg, names) for arg in args)
            afford(0, max(min(k, n - k), 0) * n.bit_length())
            return fmpq(comb(n, k) if 0 <= k <= n else 0)
        if name in ("factorial", "rf"):
            start = self(args[0], names) if name == "rf" else fmpq(1)
            require((count := self._index(args[-1], names)) >= 0, "a negative factorial")
            spend(count * (100 + count // 16))
            return reduce(_multiply, (_add(start, fmpq(k)) for k in range(count)), _ONE)
        if name == "hyp2f1":
            return self._gauss(*(self(arg, names) for arg in args))
        if name == "sqrt":
            return self._sqrt(self(args[0], names))
        require(
            name == "diff" and args[1] == Node("name", text="alpha"), f"{name} is no polynomial"
        )
        num, den, bits = quotient(self(args[0], names))
        top = _product(num, den.derivative(0), bits) - _product(num.derivative(0), den, bits)
        return Quotient(top, _product(den, den, bits), bits)

    def _gauss(self, a: Value, b: Value, c: Value, z: Value) -> Value:
        """A series that terminates, by Horner's rule."""
        ends = [-int(x.p) for x in (a, b) if isinstance(x, fmpq) and x.q == 1 and x <= 0]
        require(ends, "a series does not terminate")
        spend(100 * min(ends))
        result: Value = fmpq(1)
        for k in map(fmpq, reversed(range(min(ends)))):
            parts = (_add(a, k), _add(b, k), self._inverse(_add(c, k)), 1 / (k + 1), z, result)
            result = _add(fmpq(1), reduce(_multiply, parts))
        return result

    def _sqrt(self, x: Value) -> Value:
        if isinstance(x, Quotient):
            is_ell = self.sigma and x.num == _ELL**2 and x.den.is_one()
            require(is_ell, "a square root is neither of ell nor of a number")
            return Quotient(_ELL)
        if (around := _root(x)).start == around.end:
            return around.start
        require(self.radicand is None or self.radicand == x, "two numbers have irrational roots")
        self.radicand, self.box = x, (*self.box[:-1], around)
        return Quotient(_ROOT)
