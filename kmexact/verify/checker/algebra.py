"""Rational functions over ℚ in lowest terms, on FLINT's polynomials, within a budget of work."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import cached_property, lru_cache
from math import comb
from operator import add

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from kmexact.core.errors import LimitError
from kmexact.core.limits import MAX_NUMBER_BITS
from kmexact.core.work import spend
from kmexact.language.definitions import GLOBALS, VARIABLES

MAX_SUMS = 6
OPEN = tuple(f"j{i + 1}" for i in range(MAX_SUMS))
"""The variables of the sums being read, outermost first."""
BOUND = tuple(f"k{i + 1}" for i in range(MAX_SUMS))
"""The variables that a term is summed over, innermost first."""
COSINE, SINE, TURN = "cosine", "sine", "turn"
ANGULAR = frozenset((COSINE, SINE, TURN))
"""cos θ, sin θ and e^(iθ). A term that contains one stands for its mean over θ."""
ANGLE, ROOT_PI, ROOTS = "angle", "rootpi", tuple(f"root{i + 1}" for i in range(6))
"""e^(it) for a parameter t, √π, and other square roots: see `domain`."""

NAMES = (*OPEN, *BOUND, *VARIABLES, COSINE, *GLOBALS, "sigma", SINE, TURN, ANGLE, ROOT_PI, *ROOTS)
RING = fmpq_mpoly_ctx.get(NAMES, "lex")
MAX_DEGREE = 2000

_GENERATORS = dict(zip(NAMES, RING.gens(), strict=True))
_ALL = frozenset(NAMES)
_UNIT = RING.constant(1)


def afford(degree: int, bits: int) -> None:
    """Allow a result of this degree, with numbers of this length."""
    if bits > MAX_NUMBER_BITS or degree > MAX_DEGREE:
        raise LimitError(
            f"a degree is over {MAX_DEGREE}, or a number over a million digits; use smaller powers"
        )
    if bits >= 8:
        spend(bits // 8)


def _times(a: fmpq_mpoly, b: fmpq_mpoly) -> fmpq_mpoly:
    if a.is_one() or b.is_one():
        return b if a.is_one() else a
    bits = sum(max(map(fmpq.height_bits, x.coeffs()), default=0) for x in (a, b))
    afford(int(a.total_degree() + b.total_degree()), bits)
    spend(100 + 5 * (len(a) + len(b)) + len(a) * len(b) * (1 + bits // 128))
    return a * b


class Rat:
    """num/den, coprime and with den monic, so that equal functions have equal parts."""

    def __init__(self, num: fmpq_mpoly, den: fmpq_mpoly = _UNIT) -> None:
        if not den.is_one():
            if den.is_zero():
                raise ZeroDivisionError
            spend(200 + 30 * (len(num) + len(den)))
            common = num.gcd(den) * den.leading_coefficient()
            num, den = num / common, den / common
        self.num, self.den = num, den

    @staticmethod
    @lru_cache(maxsize=1024, typed=True)
    def of(value: int | fmpq | str) -> Rat:
        """A number, or the variable of that name."""
        return Rat(_GENERATORS[value] if isinstance(value, str) else RING.constant(value))

    def __add__(self, other: Rat) -> Rat:
        spend(50 + len(self.num) + len(other.num))
        if self.den == other.den:
            return Rat(self.num + other.num, self.den)
        common = self.den.gcd(other.den)
        mine, theirs = self.den / common, other.den / common
        return Rat(_times(self.num, theirs) + _times(other.num, mine), _times(self.den, theirs))

    def __neg__(self) -> Rat:
        return Rat(-self.num, self.den)

    def __sub__(self, other: Rat) -> Rat:
        return self + -other

    def __mul__(self, other: Rat) -> Rat:
        return Rat(_times(self.num, other.num), _times(self.den, other.den))

    def __truediv__(self, other: Rat) -> Rat:
        return Rat(_times(self.num, other.den), _times(self.den, other.num))

    def __pow__(self, exponent: int) -> Rat:
        monomial = self.den.is_one() and len(self.num) == 1 and self.num.leading_coefficient() == 1
        if monomial and 0 <= exponent * max(int(self.num.total_degree()), 1) <= MAX_DEGREE:
            return Rat(self.num**exponent)
        result = ONE
        for bit in f"{abs(exponent):b}":
            result = result * result * self if bit == "1" else result * result
        return result if exponent >= 0 else ONE / result

    def __bool__(self) -> bool:
        return not self.num.is_zero()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Rat) and self.num == other.num and self.den == other.den

    def __hash__(self) -> int:
        return hash((len(self.num), len(self.den)))

    def __repr__(self) -> str:
        return f"({self.num})/({self.den})"

    @cached_property
    def names(self) -> frozenset[str]:
        return names_in(self.num) | names_in(self.den)

    @property
    def number(self) -> fmpq | None:
        """The value, if this is a constant."""
        if self.den.is_one() and self.num.is_constant():
            return self.num.leading_coefficient() if self else fmpq(0)
        return None

    def substitute(self, images: Mapping[str, Rat]) -> Rat:
        """Put polynomials for variables, all at once."""
        if self.names.isdisjoint(images):
            return self
        width = max(len(image.num) for image in images.values())
        for part in (self.num, self.den):
            spend(2000 + len(part) * (int(part.total_degree()) + 2) ** max(width - 1, 1))
        ring = _ring_of(self.names)
        values = [
            images[name].num if name in images else _GENERATORS[name] for name in ring.names()
        ]
        num, den = (
            x if x.is_constant() else x.project_to_context(ring).compose(*values, ctx=RING)
            for x in (self.num, self.den)
        )
        return Rat(num, den)

    def derivative(self, name: str) -> Rat:
        change = Rat(self.num.derivative(name)) - self * Rat(self.den.derivative(name))
        return change / Rat(self.den)


ZERO, ONE = Rat.of(0), Rat.of(1)


def names_in(poly: fmpq_mpoly) -> frozenset[str]:
    return frozenset() if poly.is_constant() else _ALL.difference(poly.unused_gens())


@lru_cache(maxsize=256)
def _ring_of(names: frozenset[str]) -> fmpq_mpoly_ctx:
    """FLINT is several times faster without the variables that do not occur."""
    return fmpq_mpoly_ctx.get(tuple(name for name in NAMES if name in names) or NAMES[:1], "lex")


def total(values: Iterable[Rat]) -> Rat:
    """The sum, by halves: a long polynomial then costs n log n."""
    items = list(values) or [ZERO]
    while len(items) > 1:
        items = [sum(items[i + 1 : i + 2], items[i]) for i in range(0, len(items), 2)]
    return items[0]


def product(values: Iterable[Rat]) -> Rat:
    result = ONE
    for value in values:
        result *= value
    return result


def coefficients(poly: fmpq_mpoly, names: Iterable[str]) -> dict[tuple[int, ...], fmpq_mpoly]:
    """`poly` as a polynomial in `names`: their exponents → a polynomial in the other variables."""
    spend(100 * len(poly))
    ring = _ring_of(names_in(poly).union(names := list(names)))
    places = [ring.names().index(name) for name in names]
    groups: dict[tuple[int, ...], dict[tuple[int, ...], fmpq]] = {}
    for exponents, value in poly.project_to_context(ring).terms():
        rest = list(exponents)
        for place in places:
            rest[place] = 0
        groups.setdefault(tuple(int(exponents[i]) for i in places), {})[tuple(rest)] = value
    return {key: ring.from_dict(group).project_to_context(RING) for key, group in groups.items()}


def factors(poly: fmpq_mpoly) -> tuple[Rat, list[tuple[Rat, int]]]:
    """A constant, and the irreducible factors (with integer coefficients) with their powers."""
    present, degree = names_in(poly), int(poly.total_degree())
    spend(2000 + 20 * len(poly) * (degree + 1) * (len(present) + 1))
    poly = poly.project_to_context(ring := _ring_of(present))
    # FLINT tries small values for all variables but one. The coefficients of a recurrence have many
    # factors there, and recombining those takes hours; so a dense polynomial is moved first.
    is_dense = (
        degree > 12 and len(present) > 1 and comb(degree + len(present), degree) < 30 * len(poly)
    )
    moves = [is_dense * (37 + 64 * place**2) for place in range(ring.nvars())]
    constant, found = poly.compose(*map(add, ring.gens(), moves)).factor()
    back = [_GENERATORS[name] - move for name, move in zip(ring.names(), moves, strict=True)]
    return Rat.of(constant), [(Rat(x.compose(*back, ctx=RING)), int(power)) for x, power in found]
