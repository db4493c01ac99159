"""Linear forms, and what follows from linear inequalities among integers."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache, reduce
from math import gcd

from flint import fmpq, fmpq_mpoly

from kmexact.core.limits import MAX_INDEX
from kmexact.core.work import spend
from kmexact.language.definitions import VARIABLES
from kmexact.verify.checker.algebra import (
    BOUND,
    NAMES,
    OPEN,
    Rat,
    coefficients,
    factors,
    names_in,
    total,
)
from kmexact.verify.checker.errors import require


@dataclass(frozen=True, order=True)
class Linear:
    """Σ slope·variable + constant, with integer slopes."""

    slopes: tuple[tuple[str, int], ...] = ()
    constant: Fraction | int = 0

    @staticmethod
    def of(name: str) -> Linear:
        return Linear(((name, 1),))

    @staticmethod
    def read(value: Rat) -> Linear | None:
        if not value.den.is_one() or value.num.total_degree() > 1:
            return None
        slopes, constant = [], Fraction(0)
        for exponents, number in value.num.terms():
            if number.height_bits() > MAX_INDEX.bit_length() or (any(exponents) and number.q != 1):
                return None
            if any(exponents):
                slopes.append((NAMES[exponents.index(1)], int(number.p)))
            else:
                constant = Fraction(int(number.p), int(number.q))
        return Linear(tuple(sorted(slopes)), constant if constant % 1 else int(constant))

    def __add__(self, other: Linear | int) -> Linear:
        if isinstance(other, int):
            return Linear(self.slopes, self.constant + other)
        slopes = dict(self.slopes)
        for name, slope in other.slopes:
            slopes[name] = slopes.get(name, 0) + slope
        kept = sorted(item for item in slopes.items() if item[1])
        return Linear(tuple(kept), self.constant + other.constant)

    def __mul__(self, scale: int) -> Linear:
        slopes = tuple((name, slope * scale) for name, slope in self.slopes if scale)
        return Linear(slopes, self.constant * scale)

    def __neg__(self) -> Linear:
        return self * -1

    def __sub__(self, other: Linear | int) -> Linear:
        return self + -other

    def slope(self, name: str) -> int:
        return dict(self.slopes).get(name, 0)

    @property
    def names(self) -> frozenset[str]:
        return frozenset(name for name, _ in self.slopes)

    @property
    def rat(self) -> Rat:
        constant = Rat.of(fmpq(self.constant.numerator, self.constant.denominator))
        return total([constant, *(Rat.of(name) * Rat.of(slope) for name, slope in self.slopes)])

    def substitute(self, images: Mapping[str, Linear]) -> Linear:
        parts = (images.get(name, Linear.of(name)) * slope for name, slope in self.slopes)
        return sum(parts, Linear((), self.constant))

    def solve(self, among: Iterable[str]) -> tuple[str, Linear]:
        """The last of these variables with slope ±1, and its value where the form is 0."""
        units = [name for name in sorted(among) if abs(self.slope(name)) == 1]
        require(units, "no variable has slope 1 or -1")
        return units[-1], Linear.of(units[-1]) - self * self.slope(units[-1])


@dataclass(frozen=True)
class Region:
    """The integer points at which every bound is ≥ 0 and no hole is 0."""

    indices: frozenset[str]
    bounds: frozenset[Linear] = frozenset()
    holes: frozenset[Linear] = frozenset()

    @property
    def integers(self) -> frozenset[str]:
        return self.indices.union(OPEN, BOUND)

    def is_integer(self, form: Linear) -> bool:
        return form.constant.denominator == 1 and form.names <= self.integers

    def is_small(self, base: Rat) -> bool:
        """Whether this is a monomial in users' parameters, so that its powers make a series."""
        is_monomial = base.den.is_one() and len(base.num) == 1 and bool(base.names)
        return is_monomial and base.names <= set(VARIABLES) - self.indices

    def where(self, *bounds: Linear) -> Region:
        return replace(self, bounds=self.bounds.union(bounds))

    def is_empty(self) -> bool:
        """True only if there is no point; False where that is not shown."""
        spend(200 * len(self.bounds))
        return _contradictory(self.bounds)

    def implies(self, *bounds: Linear) -> bool:
        return all(self.where(-bound - 1).is_empty() for bound in bounds)

    def avoids(self, form: Linear) -> bool:
        """Whether the form is shown to be nonzero at every point."""
        return form in self.holes or -form in self.holes or self.where(form, -form).is_empty()

    def never_kills(self, poly: fmpq_mpoly) -> bool:
        """Whether it is shown that at no point is `poly` the zero polynomial in the parameters."""
        present = names_in(poly)
        if poly.is_zero() or present.isdisjoint(self.integers):
            return not poly.is_zero()
        parts = list(coefficients(poly, sorted(present - self.integers)).values())
        if len(present & self.integers) == 1:
            parts = [reduce(fmpq_mpoly.gcd, parts)]
        return any(all(self._rootless(f) for f, _ in factors(part)[1]) for part in parts)

    def _rootless(self, irreducible: Rat) -> bool:
        if irreducible.num.total_degree() > 1:
            # In one variable, a rational root would be a linear factor.
            return len(irreducible.names) == 1 or self._keeps_sign(irreducible)
        if len(irreducible.names) == 1 and abs(irreducible.num.leading_coefficient()) != 1:
            return True  # a·m + b with a and b coprime
        form = Linear.read(irreducible)
        return form is not None and self.avoids(form)

    def _keeps_sign(self, poly: Rat) -> bool:
        """Whether, with each index counted from 0 or 1, it has a constant term and one sign."""
        if not self.implies(*map(Linear.of, poly.names)):
            return False
        later = {x: (Linear.of(x) + 1).rat for x in poly.names if self.implies(Linear.of(x) - 1)}
        shifted = poly.substitute(later).num
        return len({x > 0 for x in shifted.coeffs()}) == 1 and not any(shifted.monoms()[-1])


@lru_cache(maxsize=2**14)
def _contradictory(bounds: frozenset[Linear]) -> bool:
    """Fourier–Motzkin elimination, rounding each constant down as integers allow."""
    while True:
        tightest: dict[tuple[tuple[str, int], ...], int] = {}
        for bound in bounds:
            common = gcd(*(slope for _, slope in bound.slopes)) or 1
            slopes = tuple((name, slope // common) for name, slope in bound.slopes)
            constant = bound.constant // common
            tightest[slopes] = min(constant, tightest.get(slopes, constant))
        if tightest.pop((), 0) < 0:
            return True
        if not tightest:
            return False
        forms = [Linear(*item) for item in tightest.items()]
        name = max(form.slopes[-1][0] for form in forms)
        lower = [form for form in forms if form.slope(name) > 0]
        upper = [form for form in forms if form.slope(name) < 0]
        require(len(lower) * len(upper) <= 400, "there are too many inequalities")
        combined = [a * -b.slope(name) + b * a.slope(name) for a in lower for b in upper]
        bounds = frozenset([*combined, *(form for form in forms if not form.slope(name))])
