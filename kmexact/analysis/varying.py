"""Steps that vary: x_m = (1−α_m)·x_{m−1} ⊕ α_m·Tx_{m−1}, in a normed or a convex metric space."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from typing import Any, TypeAlias

from flint import arb
from gmpy2 import mpq

from kmexact.analysis.calling import first_that_fits
from kmexact.core.arithmetic import precision
from kmexact.core.display import Rows
from kmexact.core.enclosure import Enclosure
from kmexact.core.errors import InputError
from kmexact.core.limits import (
    MAX_SECONDS,
    elementary_seconds,
    linear_seconds,
    product_seconds,
    require_memory,
    require_work,
)
from kmexact.core.numbers import Number, brief, read_integer, read_pair
from kmexact.core.real import ONE, Computed, Real
from kmexact.core.rounding import bits_for
from kmexact.engine.digits import varying_steps
from kmexact.engine.exact import double_recursion
from kmexact.quantities import weights
from kmexact.quantities.narrowing import Asked, Balls, attempt, fraction, narrowed
from kmexact.reading.lists import MAX_LENGTH, Numbers, read_step_list

Steps: TypeAlias = Numbers | Callable[[int], Number]


class Varying:
    """The bounds for the steps `alphas` = α_1, α_2, …, as a list or as the path of a file.

    α_m is the step that leads to x_m. The paper's α_0 = 1 is not listed. `c` and `R` also take a
    function of m, or text such as "1/sqrt(n+1)". A result is κ times the bound, as a fraction.
    With `digits` it is correctly rounded, and the steps, ℓ and κ may be irrational.

    As in the shell, a call with no index, one or two is `residuals`, `R` or `c`:

    >>> import kmexact as km
    >>> km.varying(alphas=["1/2", "2/3"], ell=1)
    (mpq(1,1), mpq(3,4), mpq(23,36))
    >>> km.varying(2, alphas=["1/2", "2/3"], ell=1)
    mpq(23,36)
    """

    def __repr__(self) -> str:
        return "kmexact.varying"

    def __call__(self, *arguments: Any, **options: Any) -> Any:
        """What `residuals`, `R` or `c` gives, by the number of indices."""
        return first_that_fits(
            (self.residuals, self.R, self.c),
            arguments,
            options,
            "km.varying takes alphas and ell, after no index, m, or m and n; give those, as for "
            "km.varying.residuals, .R or .c, which help(km.varying) shows",
        )

    def c(
        self,
        m: Number,
        n: Number,
        alphas: Steps,
        ell: Number,
        *,
        digits: Number | None = None,
        kappa: Number = 1,
    ) -> mpq | Enclosure:
        """κ·c_{m,n}, a bound on d(x_m, x_n). It needs α_1 to α_n.

        >>> import kmexact as km
        >>> km.varying.c(0, 2, alphas=["1/2", "2/3"], ell=1)
        mpq(5,6)
        """
        (first, last), asked = read_pair(m, n), Asked(ell, digits, kappa)
        return _bound(first, read_steps(alphas, last, first if digits is None else None), asked)

    def R(
        self,
        m: Number,
        alphas: Steps,
        ell: Number,
        *,
        digits: Number | None = None,
        kappa: Number = 1,
    ) -> mpq | Enclosure:
        """κ·R_m = κ·c_{m,m+1}/α_{m+1}, a bound on d(x_m, Tx_m). It needs α_1 to α_m.

        >>> import kmexact as km
        >>> km.varying.R(2, alphas=["1/2", "1/2"], ell=1)
        mpq(5,8)
        >>> km.varying.R(3000, alphas="1/sqrt(n+1)", ell=1, digits=6)
        Enclosure(5.65063e-2)
        """
        index, asked = read_integer(m, "m"), Asked(ell, digits, kappa)
        steps = read_steps(alphas, index, index if digits is None else None)
        return _bound(index, [*steps, ONE], asked)

    def residuals(
        self, alphas: Numbers, ell: Number, *, digits: Number | None = None, kappa: Number = 1
    ) -> tuple[mpq | Enclosure, ...]:
        """κ·R_0, …, κ·R_n for a list of n steps, in one pass."""
        asked, steps = Asked(ell, digits, kappa), read_steps(alphas)
        if asked.digits is not None:
            return Rows(rounded_residuals(steps, asked.ell, asked.kappa, asked.digits))
        found = _exact_residuals(steps, asked.ell, MAX_SECONDS)
        return Rows(asked.kappa.rational * R for R in found)


def read_steps(alphas: Steps, count: int | None = None, exact_m: int | None = None) -> list[Real]:
    """α_1 to α_count, or the whole list. A rule or an iterator is read only that far.

    If they are for the fraction c_{exact_m,count}, its size is judged before they are made.
    """
    if isinstance(alphas, str) and _is_rule(alphas):
        source: Any = weights.read_steps(alphas)
    else:
        source = map(alphas, range(1, (count or 0) + 1)) if callable(alphas) else alphas
    if count is None and source is not alphas:
        raise InputError("a rule for the steps has no last term; give a list, or an index")
    if isinstance(source, Iterator) and count is not None:
        read_integer(count, "the number of steps", high=MAX_LENGTH)
        if exact_m is not None:
            _require_size(exact_m, count, count, MAX_SECONDS)  # as if all were short
        if count == 0:
            return []
        source = islice(source, count)
    steps = read_step_list(source)
    if count is not None and count > len(steps):
        raise InputError(
            f"this needs alpha_1 to alpha_{brief(count)}, but the steps end at alpha_{len(steps)}; "
            "give more, or a smaller index"
        )
    return steps[:count]


def rounded_residuals(steps: list[Real], ell: Real, kappa: Real, digits: int) -> list[Enclosure]:
    """κ·R_0, …, κ·R_n. One whose ball leaves the rounding open is computed again by itself."""
    n, task = len(steps), f"the bounds for {len(steps)} steps"
    bits = bits_for(digits) + _lost_bits(steps, ell)
    way_out = "give fewer steps or digits, or ask for one index"
    seconds = varying_steps.residuals_seconds(n, bits)
    if exact := attempt(partial(_exact_residuals, steps, ell), min(seconds, MAX_SECONDS)):
        return [Real(R).times(kappa).rounded_aside(digits) for R in exact]
    require_work(seconds, task, way_out)
    require_memory(n * bits, task, way_out)
    with precision(bits):
        balls = varying_steps.residuals([step.ball(bits) for step in steps], ell.ball(bits))

    def residual(m: int, ball: arb) -> Real:
        def alone() -> Real:
            first = [*steps[:m], ONE]
            return narrowed(_balls(m, first, ell), partial(_exact, m, first, ell))

        return Computed(lambda more: alone().ball(more), exact=lambda: alone().exact(), known=ball)

    return [residual(*entry).times(kappa).rounded_aside(digits) for entry in enumerate(balls)]


def _is_rule(text: str) -> bool:
    """Whether text is an expression in n, as against a path."""
    return weights.is_rule(text) and not (os.path.exists(text) or re.search(r"\.[A-Za-z]", text))


def _bound(m: int, steps: list[Real], asked: Asked) -> mpq | Enclosure:
    at = m, steps, asked.ell
    return asked.answer(partial(_exact, *at), lambda: _balls(*at) if m < len(steps) else None)


def _lost_bits(steps: list[Real], ell: Real) -> int:
    """To rounding and reflection, and to 1 − α + αℓ, which cancels if α is near 1 and ℓ near 0."""
    if (log := ell.log()) < -10:
        log = max(log, min((x.complement().log() for x in steps if x.rational != 1), default=0))
    return 2 * len(steps).bit_length() + 16 + int(-1.5 * log)


def _balls(m: int, steps: list[Real], ell: Real) -> Balls:
    n, irrational = len(steps), sum(step.rational is None for step in steps)

    def run(bits: int) -> arb:
        with precision(bits):
            return varying_steps.distance(m, [step.ball(bits) for step in steps], ell.ball(bits))

    return Balls(
        run,
        _lost_bits(steps, ell),
        lambda bits: (
            varying_steps.distance_seconds(n, bits) + irrational * elementary_seconds(bits)
        ),
        lambda bits: n * (bits + 600),
    )


def _exact(m: int, steps: list[Real], ell: Real, seconds: float) -> mpq:
    return double_recursion.distance(m, *_fractions(m, steps, ell, seconds))


def _exact_residuals(steps: list[Real], ell: Real, seconds: float) -> list[mpq]:
    return double_recursion.residuals(*_fractions(len(steps), steps, ell, seconds))


def _fractions(m: int, steps: list[Real], ell: Real, seconds: float) -> tuple[list[mpq], mpq]:
    """The input of the exact recursion up to row m, if that takes no longer than `seconds`."""
    alphas = [fraction(step, f"alpha_{k}") for k, step in enumerate(steps, 1)]
    lipschitz = fraction(ell, "ell")
    _require_size(m, len(steps), double_recursion.size(m, alphas, lipschitz), seconds)
    return alphas, lipschitz


def _require_size(m: int, n: int, bits: float, seconds: float) -> None:
    task = f"the recursion for {n} steps"
    way_out = "ask for digits, or give fewer steps or shorter fractions"
    require_memory(n * bits / 2, task, way_out)
    cell = 4 * linear_seconds(bits) * (1 + bits / (64 * (m + n + 1)))
    work = (m + 1) * ((n - m / 2) * cell + 10 * product_seconds(bits))
    require_work(work, task, way_out, seconds)


varying = Varying()
