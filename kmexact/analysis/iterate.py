"""Run the iteration on a user's own map, and set each residual beside its bound."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any

from gmpy2 import mpq

from kmexact.analysis.convolution import MAX_ROWS, Convolution, require_rows
from kmexact.analysis.inexact import every_bound, require_contraction
from kmexact.analysis.perturbations import read_errors
from kmexact.analysis.spaces import Average, Metric, Norm, Space, entrywise, mean, read_space
from kmexact.analysis.terms import residual, table_entry
from kmexact.analysis.varying import read_steps, rounded_residuals
from kmexact.core.display import Result, html_table
from kmexact.core.enclosure import Enclosure
from kmexact.core.errors import InputError
from kmexact.core.limits import DEFAULT_DIGITS, require_work
from kmexact.core.numbers import (
    Number,
    read_digits,
    read_integer,
    read_positive,
    read_rational,
    read_unit,
    read_unit_rational,
)
from kmexact.core.progress import track
from kmexact.core.real import Real
from kmexact.core.rounding import bits_for, round_rational
from kmexact.engine.digits import residual_sequence
from kmexact.engine.point import Point
from kmexact.engine.transport.schemes import Weights
from kmexact.quantities.mann import Mann, read_index, scheme_of
from kmexact.quantities.narrowing import fraction

_SLACK = 1e-6  # times κ: room for rounding in the user's arithmetic, when assumptions are checked


@dataclass(frozen=True, repr=False)
class Run(Result):
    """`residuals[m]` is d(x_m, Tx_m), in the map's own arithmetic, and `bounds[m]` is its bound.

    `x` is the last iterate.
    """

    x: Any
    residuals: tuple[Any, ...]
    bounds: tuple[Enclosure, ...]

    def __str__(self) -> str:
        rows = enumerate(zip(self.residuals, self.bounds, strict=True))
        lines = (f"{m:<7} {_shown(found):<13} {bound}" for m, (found, bound) in rows)
        return "\n".join((f"{'m':<7} {'residual':<13} bound", *lines))

    def _repr_html_(self) -> str:
        rows = zip(range(len(self.bounds)), self.residuals, self.bounds, strict=True)
        return html_table(("m", "residual", "bound"), list(rows))


def _shown(residual: Any) -> str:
    """Seven digits, also of an exact residual that is outside the range of floats."""
    if residual and not isinstance(residual, float) and not 1e-300 < residual < 1e300:
        with suppress(InputError):
            return str(round_rational(read_rational(residual, "a residual"), 7))
    return f"{float(residual):.6e}"


def iterate(
    T: Callable[[Any], Any],
    x0: Any,
    steps: Number,
    *,
    alpha: Number | Iterable[Number] | Callable[[int], Number] | Mann,
    ell: Number,
    kappa: Number,
    norm: Norm | None = None,
    metric: Metric | None = None,
    average: Average | None = None,
    errors: Iterable[Any] | Callable[[int], Any] | None = None,
    digits: Number = DEFAULT_DIGITS,
    check: bool = True,
) -> Run:
    """Take `steps` steps x ← (1−α)x + αTx from x0, for an ℓ-Lipschitz T with d(x0, Tx_m) ≤ κ.

    Give `norm(x)`, or else `metric(x, y)` and `average(x, y, t)` for (1−t)x ⊕ ty. `alpha` is one
    step, or α_1, α_2, … as a list or a function of m. `errors` are the vectors e_m that are added
    to Tx_m, given in the same two ways. With `check`, a run that shows ℓ or κ to be too small is
    refused. With `norm`, T gets a copy of x_m; with `metric`, it must leave its argument as it is.

    The bounds are κ·R_m. With `norm`, `alpha` may also be a `Mann` scheme: they are then κ·S_m.

    >>> import kmexact as km
    >>> run = km.iterate(lambda x: -x, 1.0, 2, alpha="1/4", ell=1, kappa=2, norm=abs, digits=4)
    >>> run.residuals, [str(bound) for bound in run.bounds]
    ((2.0, 1.0, 0.5), ['2.000e+0', '1.625e+0', '1.391e+0'])
    """
    count, wanted = read_integer(steps, "steps", high=MAX_ROWS), read_digits(digits)
    lipschitz, diameter = read_unit(ell, "ell"), read_positive(kappa, "kappa")
    space = read_space(norm, metric, average)
    require_rows(count * (1 if errors is None else 2), bits_for(wanted))
    rows = _read_rows(alpha, count, norm) if isinstance(alpha, Mann) else []
    alphas, point = ([], None) if rows else _read_alphas(alpha, count, lipschitz)
    watch = _Watch(space.distance, x0, lipschitz, diameter) if check else None
    vectors: list[Any] = []
    if errors is None and isinstance(alpha, Mann):
        tight = scheme_of(alpha).residuals(count, fraction(lipschitz, "ell"))
        bounds = [Real(S).times(diameter).rounded_aside(wanted) for S in tight]
    elif errors is None:
        bounds = _exact_bounds(alphas, point, lipschitz, diameter, wanted)
    else:
        if norm is None or point is None:
            raise InputError(
                "the bounds for errors assume a norm and one constant alpha; give both"
            )
        require_contraction(lipschitz.rational)
        vectors, scale = _read_vectors(errors, count), read_rational(kappa, "kappa")

    x, residuals, sizes, images = x0, [], [], [x0]
    for m in track(range(count + 1), "Iterating"):
        target = image = T(space.copy(x))
        if m < len(vectors):
            target = entrywise(operator.add, image, vectors[m])
            sizes.append(_size(vectors[m], image, space, m))
        residuals.append(space.distance(x, image))
        if watch:
            watch.see(m, x, image, target)
        if m < count and rows:
            images.append(space.copy(image))
            x = _next_of_scheme(space, x, images, rows[m], rows[m + 1])
        elif m < count:
            pair = (1 - alphas[m], x), (alphas[m], target)
            x = mean(space, pair, floats=isinstance(alpha, float))
    if errors is not None and point is not None:
        bounds = _inexact_bounds(sizes, point, scale, wanted)
    return Run(x, tuple(residuals), tuple(bounds))


def _read_rows(scheme: Mann, count: int, norm: Norm | None) -> list[Weights]:
    if norm is None:
        raise InputError("the bounds of a Mann scheme assume a normed space; give norm")
    return scheme_of(scheme).rows(read_index(count, "steps"))


def _next_of_scheme(space: Space, x: Any, images: list[Any], earlier: Weights, row: Weights) -> Any:
    """Σ π_i·Tx_{i−1}, in one step from the last iterate where the weights allow it."""
    step = row[len(images) - 1]
    if all(row.get(i, 0) == (1 - step) * weight for i, weight in earlier.items()):
        return mean(space, [(1 - step, x), (step, images[-1])])
    return mean(space, ((weight, images[i]) for i, weight in row.items()))


def _size(error: Any, image: Any, space: Space, m: int) -> mpq:
    """The norm of e_m as it is added: an array spreads one number over all its entries."""
    zero = entrywise(operator.sub, image, image)
    return read_rational(space.distance(error, zero), f"the norm of e_{m}")


def _read_alphas(alpha: Any, count: int, ell: Real) -> tuple[list[mpq], Point | None]:
    """α_1, …, α_count, and the point (α, ℓ) if the step is constant."""
    scalar = isinstance(alpha, str) or getattr(alpha, "shape", None) == ()
    rule = callable(alpha) and not hasattr(alpha, "is_number")  # SymPy's numbers may be callable
    if rule or (isinstance(alpha, Iterable) and not scalar):
        steps = enumerate(read_steps(alpha, count), 1)
        return [fraction(step, f"alpha_{k}") for k, step in steps], None
    step = read_unit_rational(alpha, "alpha")
    return [step] * count, Point(Real(step), ell)


def _read_vectors(errors: Iterable[Any] | Callable[[int], Any], count: int) -> list[Any]:
    if isinstance(errors, str) or not (callable(errors) or isinstance(errors, Iterable)):
        raise InputError(
            "errors are the vectors that are added to Tx_m; give a list or a function of m, "
            "or use inexact.bounds for their sizes alone"
        )
    vectors = list(map(errors, range(count)) if callable(errors) else islice(errors, count))
    if len(vectors) < count:
        raise InputError(f"{count} steps need {count} errors, not {len(vectors)}; give one a step")
    return vectors


def _exact_bounds(
    alphas: list[mpq], point: Point | None, ell: Real, kappa: Real, digits: int
) -> list[Enclosure]:
    """κ·R_0, κ·R_1, …"""
    if point is None:
        return rounded_residuals(list(map(Real, alphas)), ell, kappa, digits)
    bits = bits_for(digits)
    require_work(residual_sequence.seconds(len(alphas), bits), "the bounds", "ask for fewer digits")
    balls = enumerate(residual_sequence.residuals(len(alphas), point, bits))
    return [table_entry(R, kappa, digits, partial(residual, m, point)) for m, R in balls]


def _inexact_bounds(sizes: list[mpq], point: Point, kappa: mpq, digits: int) -> list[Enclosure]:
    """The sharpened bounds. No error is added to the last image, so the last ε is 0."""
    sums = Convolution(point, read_errors([*(size / kappa for size in sizes), 0]))
    return [row.sharpened for row in every_bound(sums, len(sizes), Real(kappa), digits)]


class _Watch:
    """Checks the two assumptions wherever a run shows them. Passing does not prove them."""

    def __init__(self, distance: Metric, x0: Any, ell: Real, kappa: Real) -> None:
        self._distance, self._x0 = distance, x0
        self._ell, self._kappa = float(ell.ball(64)), float(kappa.ball(64))
        self._last: tuple[Any, Any] | None = None

    def see(self, m: int, x: Any, image: Any, target: Any) -> None:
        """Take in x_m, Tx_m and Tx_m + e_m."""
        slack, reach = _SLACK * self._kappa, float(self._distance(self._x0, target))
        if math.isnan(reach):
            raise InputError(f"the distance from x_0 to Tx_{m} is nan; check the map and the norm")
        if not reach <= self._kappa + slack:
            name = f"Tx_{m}" if target is image else f"Tx_{m} + e_{m}"
            raise InputError(
                f"the bounds assume d(x_0, {name}) <= kappa, but it is {reach:.7g}; "
                "give a larger kappa"
            )
        if self._last is not None:
            before = float(self._distance(self._last[0], x))
            after = float(self._distance(self._last[1], image))
            if not after <= self._ell * before + slack:
                raise InputError(
                    f"the bounds assume that T is ell-Lipschitz, but it takes x_{m - 1} and x_{m} "
                    f"from {before:.7g} to {after:.7g} apart; give a larger ell"
                )
        self._last = x, image
