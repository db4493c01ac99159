"""Steps that vary: x_m = (1−α_m)·x_{m−1} ⊕ α_m·Tx_{m−1}, in a normed or a convex metric space."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any, TypeAlias

from gmpy2 import mpq

from kmexact.analysis.calling import first_that_fits
from kmexact.core.display import Rows
from kmexact.core.errors import InputError
from kmexact.core.limits import (
    linear_seconds,
    product_seconds,
    require_memory,
    require_work,
)
from kmexact.core.numbers import Number, brief, read_integer, read_pair, read_unit_rational
from kmexact.engine.exact import double_recursion
from kmexact.reading.lists import MAX_LENGTH, STEPS, Numbers, read_list

Steps: TypeAlias = Numbers | Callable[[int], Number]


class Varying:
    """Exact bounds for the steps `alphas` = α_1, α_2, …, as a list or as the path of a file.

    α_m is the step that leads to x_m. The paper's α_0 = 1 is not listed. `c` and `R` also take a
    function of m. As in the shell, a call with no index, one or two is `residuals`, `R` or `c`:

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

    def c(self, m: Number, n: Number, alphas: Steps, ell: Number) -> mpq:
        """c_{m,n}, for which d(x_m, x_n) ≤ κ·c_{m,n}. It needs α_1 to α_n.

        >>> import kmexact as km
        >>> km.varying.c(0, 2, alphas=["1/2", "2/3"], ell=1)
        mpq(5,6)
        """
        first, last = read_pair(m, n)
        steps, lipschitz = read_steps(alphas, last, first), read_unit_rational(ell, "ell")
        _require_size(first, last, double_recursion.size(first, steps, lipschitz))
        return double_recursion.distance(first, steps, lipschitz)

    def R(self, m: Number, alphas: Steps, ell: Number) -> mpq:
        """R_m = c_{m,m+1}/α_{m+1}, for which d(x_m, Tx_m) ≤ κ·R_m. It needs α_1 to α_m.

        >>> import kmexact as km
        >>> km.varying.R(2, alphas=["1/2", "1/2"], ell=1)
        mpq(5,8)
        """
        index = read_integer(m, "m")
        return self.c(index, index + 1, [*read_steps(alphas, index), 1], ell)

    def residuals(self, alphas: Numbers, ell: Number) -> tuple[mpq, ...]:
        """R_0, …, R_n for a list of n steps, at the cost of R_n alone."""
        steps, lipschitz = read_steps(alphas), read_unit_rational(ell, "ell")
        _require_size(len(steps), len(steps), double_recursion.size(len(steps), steps, lipschitz))
        return Rows(double_recursion.residuals(steps, lipschitz))


def read_steps(alphas: Steps, count: int | None = None, m: int | None = None) -> list[mpq]:
    """α_1 to α_count, or the whole list. A function or an iterator is read only that far.

    They are wanted for c_{m,count}, or without `m` for R_count.
    """
    if callable(alphas) or isinstance(alphas, Iterator):
        if count is not None:  # judged before the steps are made, as if they were all short
            read_integer(count, "the number of steps", high=MAX_LENGTH)
            _require_size(count if m is None else m, count, count)
        if callable(alphas):
            if count is None:
                raise InputError("a rule for the steps has no last term; give a list, or an index")
            alphas = map(alphas, range(1, count + 1))
        if count == 0:
            return []
        alphas = islice(alphas, count)
    steps = read_list(alphas, STEPS)
    if count is not None and count > len(steps):
        raise InputError(
            f"this needs alpha_1 to alpha_{brief(count)}, but the steps end at alpha_{len(steps)}; "
            "give more, or a smaller index"
        )
    return steps[:count]


def _require_size(m: int, n: int, bits: float) -> None:
    task, way_out = f"the recursion for {n} steps", "give fewer steps, or shorter fractions"
    require_memory(n * bits / 2, task, way_out)
    cell = 4 * linear_seconds(bits) * (1 + bits / (64 * (m + n + 1)))
    require_work((m + 1) * ((n - m / 2) * cell + 10 * product_seconds(bits)), task, way_out)


varying = Varying()
