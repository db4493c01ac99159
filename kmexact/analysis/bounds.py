"""R_m beside the simpler bounds on the residual."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from flint import arb
from gmpy2 import mpq

from kmexact.analysis.terms import MAX_GAMMA_DIGITS, power, residual
from kmexact.core.arithmetic import precision
from kmexact.core.decimals import Scientific
from kmexact.core.display import Result, cut, html_table, written
from kmexact.core.enclosure import Enclosure
from kmexact.core.limits import DEFAULT_DIGITS
from kmexact.core.numbers import Number, read_digits, read_integer, read_positive, read_unit
from kmexact.core.real import HALF, ONE, PI, Computed, Real, apply, combine
from kmexact.core.ties import Power
from kmexact.engine.point import Point


@dataclass(frozen=True, repr=False)
class Bound(Result):
    """One bound, and its `ratio` to R_m.

    Where the input is outside its assumptions both are None, and `unmet` names the assumption.
    """

    name: str
    formula: str
    value: Enclosure | None
    ratio: Enclosure | None
    unmet: str | None = None


class Bounds(dict[str, Bound]):
    """The bounds by name."""

    def __repr__(self) -> str:
        shown = (f"{name!r}: {cut(str(row.value), 24)}" for name, row in self.items())
        return f"Bounds({', '.join(shown)})"

    def __str__(self) -> str:
        return written(self, short=False)

    def _repr_html_(self) -> str:
        return html_table(*bounds_table(self))


def bounds_table(table: Mapping[str, Bound]) -> tuple[tuple[str, ...], list[tuple[object, ...]]]:
    """The header and the rows, for a person to read."""
    return ("name", "value", "ratio", "formula"), [
        (row.name, "-", "-", f"assumes {row.unmet}")
        if row.unmet
        else (row.name, row.value, row.ratio, row.formula)
        for row in table.values()
    ]


class _Case:
    """The parts that the bounds share."""

    def __init__(self, m: int, alpha: Real, ell: Real) -> None:
        self.m, self.point = m, Point(alpha, ell)
        self.sigma = apply("sqrt", ell)
        self.ell_alpha = combine("+", self.point.beta, combine("*", alpha, ell))
        self.geometric = power(self.ell_alpha, m)
        self.up = combine("*", alpha, self.sigma)
        self.root = combine("+", self.point.beta, self.up)  # √s_α

    def eta(self, bits: int) -> arb:
        return 4 * self.up.ball(bits) * self.point.beta.ball(bits) / self.root.ball(bits) ** 2

    def corollary(self, factor: Real) -> Real:
        """(1−ℓ)·ℓ_α^m + factor·s_α^m."""
        gap, decay = self.point.gap, power(self.root, 2 * self.m)

        def ball(bits: int) -> arb:
            with precision(bits + 8):
                first = gap.ball(bits) * self.geometric.ball(bits)
                return first + factor.ball(bits) * decay.ball(bits)

        def exact() -> mpq | None:
            if (scale := factor.exact()) is None or (geometric := self.geometric.exact()) is None:
                return None
            rest = None if gap.rational is None else decay.exact()
            return None if rest is None else gap.rational * geometric + scale * rest

        return Computed(ball, "closed form", exact, self._above_first)

    def _above_first(self, boundary: Scientific) -> int | None:
        """Each corollary is strictly above its first term."""
        gap, base = self.point.gap.rational, self.ell_alpha.rational
        return Power(gap, base, self.m, 1).side_of(boundary) if gap and base else None

    def gauss(self) -> Real:
        """2F1(1/2, −m; 2; η) is R_m at ℓ = 1, for a step a with 4a(1−a) = η."""
        smaller = self.up if self.up.log() < self.point.log_beta else self.point.beta
        inner = residual(self.m, Point(combine("/", smaller, self.root), ONE))
        return self.corollary(inner.times(self.sigma))

    def gamma(self, faster: bool) -> Real:
        def factor(bits: int) -> arb:
            bits += 8
            with precision(bits + 2 * self.m.bit_length() + 8):
                top = arb(self.m + 1)
                ratio = (top.lgamma() - (top + 0.5).lgamma()).exp()
                sigma, eta = self.sigma.ball(bits), self.eta(bits)
                slow = 2 * sigma * ratio / (arb.pi() * eta).sqrt()
                if not faster:
                    return slow
                shortfall = self.point.gap.ball(bits) / (1 + sigma)  # 1 − σ
                return slow * 2 * sigma / (eta * shortfall**2 * (top + 0.5))

        return self.corollary(Computed(factor, "closed form"))

    def baillon_bruck(self) -> Real:
        spread = combine("*", combine("*", self.point.alpha, self.point.beta), Real(mpq(self.m)))
        return combine("/", ONE, combine("^", combine("*", PI, spread), HALF))


class _Entry(NamedTuple):
    formula: str
    value: Callable[[_Case], Real]
    assumptions: tuple[str, ...] = ()


_FIRST = "(1−ℓ)ℓ_α^m + "
_ENTRIES = {
    "R": _Entry("R_m", lambda case: residual(case.m, case.point)),
    "picard": _Entry("ℓ^m", lambda case: power(case.point.ell, case.m)),
    "geometric": _Entry("ℓ_α^m", lambda case: case.geometric),
    "gauss": _Entry(_FIRST + "σ·2F1(1/2,−m;2;η)·s_α^m", _Case.gauss, ("alpha < 1",)),
    "gamma-1/2": _Entry(
        _FIRST + "2σ/√(πη)·Γ(m+1)/Γ(m+3/2)·s_α^m",
        partial(_Case.gamma, faster=False),
        ("alpha < 1",),
    ),
    "gamma-3/2": _Entry(
        _FIRST + "4ℓ/(√π·η^(3/2)·(1−σ)²)·Γ(m+1)/Γ(m+5/2)·s_α^m",
        partial(_Case.gamma, faster=True),
        ("alpha < 1", "ell < 1"),
    ),
    "baillon-bruck": _Entry("1/√(πα(1−α)m)", _Case.baillon_bruck, ("alpha < 1", "m >= 1")),
}


def _rows(case: _Case, kappa: Real, digits: int) -> Iterator[Bound]:
    point = case.point
    holds = {
        "alpha < 1": point.alpha.rational != 1,
        "ell < 1": point.ell.rational != 1,
        "m >= 1": case.m >= 1,
    }
    R = residual(case.m, point)
    for name, (formula, build, assumptions) in _ENTRIES.items():
        if unmet := [assumption for assumption in assumptions if not holds[assumption]]:
            yield Bound(name, formula, None, None, " and ".join(unmet))
            continue
        value = R if name == "R" else build(case)
        ratio = value.over(R)
        if name == "geometric" and point.gap.rational and all(holds.values()):
            limit = Power(1 / point.gap.rational, mpq(1), 1, -1)  # ℓ_α^m/R_m rises to 1/(1−ℓ)
            ratio = Computed(ratio.ball, ratio.method, ratio.exact, limit.side_of)
        scaled = value.times(kappa).rounded_aside(digits)
        yield Bound(name, formula, scaled, ratio.rounded_aside(digits))


def bounds(
    m: Number, alpha: Number, ell: Number, digits: Number = DEFAULT_DIGITS, *, kappa: Number = 1
) -> Mapping[str, Bound]:
    """R_m and six simpler expressions by name, each with its ratio to R_m, correctly rounded.

    Each value is κ times its formula, and bounds ‖x_m − Tx_m‖; "picard" does so for the step α = 1.

    >>> import kmexact as km
    >>> table = km.bounds(2, alpha="1/2", ell=1, digits=4)
    >>> print(table["geometric"].ratio, table["gamma-3/2"].unmet)
    1.600e+0 ell < 1
    """
    case = _Case(read_integer(m, "m"), read_unit(alpha, "alpha"), read_unit(ell, "ell"))
    rows = _rows(case, read_positive(kappa, "kappa"), read_digits(digits, high=MAX_GAMMA_DIGITS))
    return Bounds((row.name, row) for row in rows)
