"""A real number known through balls: a rational, an expression, or the result of a computation."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterator
from typing import Any

from flint import arb
from gmpy2 import iroot, mpq

from kmexact.core.arithmetic import dyadic, precision, to_arb
from kmexact.core.decimals import Scientific
from kmexact.core.enclosure import Enclosure
from kmexact.core.errors import InputError, LimitError, UndecidedError
from kmexact.core.limits import MAX_NUMBER_BITS
from kmexact.core.rounding import Side, aside, extra_bits, round_rational, settle
from kmexact.core.ties import Tree, multiple, same_size, tree_of

_OPERATIONS: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": operator.pow,
    "exp": arb.exp,
    "log": arb.log,
    "cos": arb.cos,
    "sin": arb.sin,
    "pi": arb.pi,
}
FUNCTIONS = ("sqrt", "exp", "log", "cos", "sin")

# By Niven's theorem, these are the rational values of cos(rπ) at rational r in [0, 1].
_COSINES = {mpq(0): 1, mpq(1, 3): mpq(1, 2), mpq(1, 2): 0, mpq(2, 3): mpq(-1, 2), mpq(1): -1}
_TINY, _HUGE = mpq(1, 2**1000), mpq(2**1000)
_MAX_CANCELLED_BITS = 2**17
_SLACK_BITS = 16  # by which a computed ball may fall short of the accuracy that it aims at

BALLS = "ball arithmetic"


class Real:
    """A number that gives balls on demand, and so can be rounded and compared for certain.

    `rational` holds the value where it is plainly rational, and is None otherwise. The other
    numbers are made by `combine`, `apply` and `Computed`.
    """

    __slots__ = ("_operands", "_operation", "rational")

    def __init__(
        self, rational: mpq | None, operation: str = "", operands: tuple[Real, ...] = ()
    ) -> None:
        self.rational = rational
        self._operation = operation
        self._operands = operands

    def ball(self, bits: int) -> arb:
        """A ball with at least `bits` correct bits, however much the expression cancels.

        One with a `Computed` part may have a few less.
        """
        if self.rational is not None:
            with precision(bits + 2):
                return to_arb(self.rational)
        extra = 32
        while extra <= _MAX_CANCELLED_BITS:
            with precision(bits + extra):
                ball = self._evaluate(bits + extra - 32)
            short = bits - ball.rel_accuracy_bits() if ball.is_finite() else math.inf
            if short <= 0 or (short <= _SLACK_BITS and any(self._computed())):
                return ball
            extra *= 8
        raise UndecidedError(
            "an expression cannot be told from 0 or from an end of its range; "
            "write that number as a fraction or a decimal"
        )

    def _evaluate(self, bits: int) -> arb:
        """A ball at the working precision, with `bits` bits asked of each computed part."""
        if self.rational is not None:
            return to_arb(self.rational)
        result: arb = _OPERATIONS[self._operation](*[x._evaluate(bits) for x in self._operands])
        return result

    def _computed(self) -> Iterator[Computed]:
        return (part for x in self._operands for part in x._computed())

    def _tree(self) -> Tree:
        if self.rational is not None:
            return mpq(self.rational)
        return self._operation, *(x._tree() for x in self._operands)

    @property
    def method(self) -> str:
        """What a rounding names as its algorithm."""
        first = next(self._computed(), None)
        return (
            "closed form" if not first else "quotient" if self._operation == "/" else first.method
        )

    def exact(self) -> mpq | None:
        """The value, where it is rational and within reach. This may take many seconds."""
        if self._operation not in ("+", "-", "*", "/"):
            return self.rational
        left = self._operands[0].exact()
        right = None if left is None else self._operands[1].exact()
        return None if right is None else _OPERATIONS[self._operation](left, right)

    def side(self, boundary: Scientific) -> int | None:
        """The sign of x minus a number that its balls hold, where exact arithmetic can tell."""
        if self._operation == "*" and (factor := self._operands[1].rational) and factor > 0:
            return self._operands[0].side(boundary._replace(mantissa=boundary.mantissa / factor))
        if (exact := self.exact()) is not None:
            return boundary.compare(exact)
        return 0 if same_size(self._tree(), tree_of(boundary)) else None

    def rounded(self, digits: int) -> Enclosure:
        """Correctly rounded. Raises `UndecidedError` on a tie that cannot be settled."""
        if self.rational is not None:
            return round_rational(self.rational, digits, self.method)
        return settle(lambda bits: (self.ball(bits), self.method), digits, self.side)

    def rounded_aside(self, digits: int) -> Enclosure:
        """Correctly rounded, with one digit more on such a tie: for a field beside the answer."""
        return aside(self.rounded, digits)

    def exceeds(self, other: Real, bits: int = 64) -> bool:
        """Whether x is strictly above `other`, starting the search at `bits` bits."""
        for extra in extra_bits():
            ours, theirs = self.ball(bits + extra), other.ball(bits + extra)
            if not ours.overlaps(theirs):
                return bool(ours > theirs)
            if extra == 64 and (sign := self._tie_with(other)) is not None:
                return sign > 0
        raise UndecidedError(
            "two numbers, such as a bound and tol, cannot be told apart within the limits; "
            "change one of them slightly"
        )

    def _tie_with(self, other: Real) -> int | None:
        if other.rational is not None:
            return self.side(Scientific(other.rational, 0))
        if self.rational is not None:
            return (sign := other._tie_with(self)) and -sign
        return 0 if same_size(self._tree(), other._tree()) else None

    def times(self, factor: Real) -> Real:
        """The product, with no limit on its size and nothing worked out yet."""
        return self if factor.rational == 1 else Real(None, "*", (self, factor))

    def over(self, divisor: Real) -> Real:
        """The quotient by a number that is known not to be 0, in the same way."""
        return Real(None, "/", (self, divisor))

    def sign(self) -> int:
        """−1, 0 or 1. Raises `UndecidedError` for an expression that is 0 in disguise."""
        x = self.ball(8 + _SLACK_BITS) if self.rational is None else self.rational
        return int(x > 0) - int(x < 0)

    def log(self) -> float:
        """Roughly the natural logarithm of |x|, far outside the range of floats too."""
        if self.rational is None:
            mantissa, exponent = dyadic(self.ball(53).mid())
            exponent = max(-(10**300), min(exponent, 10**300))
            return math.log(abs(mantissa)) + exponent * math.log(2) if mantissa else -math.inf
        if not self.rational:
            return -math.inf
        if _TINY < self.rational < _HUGE:
            return math.log(self.rational)
        numerator, denominator = int(self.rational.numerator), int(self.rational.denominator)
        return math.log(abs(numerator)) - math.log(denominator)

    def complement(self) -> Real:
        """1 − x."""
        if self.rational is None:
            return Real(None, "-", (ONE, self))
        return Real(1 - self.rational)


class Computed(Real):
    """The result of a computation, where `enclose(bits)` aims at that relative accuracy.

    No ball can tell a number from one that it equals. For those ties, `side` is asked first, and
    then `exact`. The best ball so far is kept; `known` is one to start from.
    """

    __slots__ = ("_best", "_bits", "_enclose", "_exact", "_side", "name")

    def __init__(
        self,
        enclose: Callable[[int], arb],
        name: str = BALLS,
        exact: Callable[[], mpq | None] = lambda: None,
        side: Side = lambda boundary: None,
        *,
        known: arb | None = None,
    ) -> None:
        super().__init__(None)
        self._enclose, self.name, self._exact, self._side = enclose, name, exact, side
        self._best, self._bits = known, 0 if known is None else known.rel_accuracy_bits()

    def ball(self, bits: int) -> arb:
        if self._best is None or bits > self._bits:
            self._best, self._bits = self._enclose(bits), bits
        return self._best

    def start(self, ball: arb, bits: int, name: str) -> Computed:
        """The same number, given what the method `name` found when it aimed at `bits` bits."""
        self._best, self._bits, self.name = ball, bits, name
        return self

    def _evaluate(self, bits: int) -> arb:
        return self.ball(bits)

    def _computed(self) -> Iterator[Computed]:
        yield self

    def _tree(self) -> Tree:
        return "computed", id(self)

    @property
    def method(self) -> str:
        return self.name

    def exact(self) -> mpq | None:
        return self._exact()

    def side(self, boundary: Scientific) -> int | None:
        sign = self._side(boundary)
        return super().side(boundary) if sign is None else sign

    def sign(self) -> int:
        return 1 if self.exceeds(ZERO) else -1 if ZERO.exceeds(self) else 0


PI = Real(None, "pi")
ZERO, HALF, ONE = Real(mpq(0)), Real(mpq(1, 2)), Real(mpq(1))


def height(x: mpq) -> int:
    """The bits in the longer of a rational's numerator and denominator."""
    return int(max(x.numerator.bit_length(), x.denominator.bit_length()))


def require_height(bits: float) -> None:
    """Refuse an input whose numerator or denominator would have too many bits."""
    if bits > MAX_NUMBER_BITS:
        raise LimitError(
            f"it needs more than {int(MAX_NUMBER_BITS * math.log10(2)):,} digits; "
            "give a shorter number"
        )


def _irrational(operation: str, *operands: Real) -> Real:
    if operation in ("exp", "^"):
        scale = 0.0 if operation == "exp" else math.log(abs(operands[0].log()) + 1e-300)
        require_height(math.exp(min(operands[-1].log() + scale, 100)) / math.log(2))
    return Real(None, operation, operands)


def combine(operation: str, x: Real, y: Real) -> Real:
    """x + y, x − y, x·y, x/y or x^y, kept rational where it is plainly so."""
    if operation == "^":
        return _power(x, y)
    if operation == "/" and y.sign() == 0:
        raise InputError("it divides by zero; give a finite number")
    if x.rational is not None and y.rational is not None:
        result = _OPERATIONS[operation](x.rational, y.rational)
        require_height(height(result))
        return Real(result)
    if operation in "*/" and (x.rational == 0 or y.rational == 0):
        return ZERO
    return _irrational(operation, x, y)


def _power(x: Real, y: Real) -> Real:
    base, exponent = x.rational, y.rational
    if exponent == 0 or base == 1:
        return ONE
    whole = exponent is not None and exponent.denominator == 1
    if base == 0:
        if y.sign() < 0:
            raise InputError("it divides by zero; give a finite number")
        return x
    if not whole and x.sign() < 0:
        raise InputError("it takes a root of a negative number; give a real number")
    if exponent is not None and x._operation == "^" and x._operands[0].sign() > 0:
        return _power(x._operands[0], combine("*", x._operands[1], y))
    if base is None or exponent is None or exponent.denominator > height(base):
        return _irrational("^", x, y)
    if not whole:
        top, top_exact = iroot(base.numerator, exponent.denominator)
        bottom, bottom_exact = iroot(base.denominator, exponent.denominator)
        if not (top_exact and bottom_exact):
            return _irrational("^", x, y)
        base = mpq(top, bottom)
    count = exponent.numerator % 2 if base == -1 else exponent.numerator
    require_height(abs(count) * (height(base) - 1))
    result = base ** int(count)
    require_height(height(result))
    return Real(result)


def apply(function: str, x: Real) -> Real:
    """One of `FUNCTIONS` at x, kept rational where it is plainly so."""
    if function == "sqrt":
        return _power(x, HALF)
    if function == "log" and x.sign() <= 0:
        raise InputError("it takes the log of a number that is not positive; give a real number")
    if {function, x._operation} == {"exp", "log"}:
        return x._operands[0]
    if (function, x.rational) in (("exp", 0), ("log", 1)):
        return Real(mpq(int(function == "exp")))
    if function in ("cos", "sin"):
        ratio, rest = multiple(x._tree())
        turn = (ratio - mpq(int(function == "sin"), 2)) % 2
        value = _COSINES.get(min(turn, 2 - turn))
        if value is not None and (not ratio or rest == PI._tree()):
            return Real(mpq(value))
    return _irrational(function, x)
