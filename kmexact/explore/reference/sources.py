"""Where points come from: a grid, or the ready-made hard set, if not from the user's rows."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from itertools import product
from typing import Any, TypeAlias

from kmexact.core.errors import InputError, LimitError
from kmexact.core.files import PathLike
from kmexact.core.numbers import Number
from kmexact.explore.grids import MAX_GRID_POINTS, Axis, Grid, read_indices
from kmexact.quantities.kernel import Kernel
from kmexact.reading.table import Row, Table

Points: TypeAlias = PathLike | Iterable[Mapping[str, Any] | Iterable[Number]]
"""A path, or rows: mappings from headings to cells, or tuples (m, α, ℓ) or (m, n, α, ℓ)."""

_HARD_ALPHA = ("1e-15", "1e-6", "0.5", "0.75", "1-1e-6", "1-1e-15")
_HARD_ELL = ("1e-12", "0.5", "0.999", "1-1e-8", "1-1e-15", "1")
_HARD_M = (1, 10, 1000, 10**6, 10**9, 10**12, 10**15, 10**18)
_HARD_TIGHT_M = (1, 3, 10, 30)  # d and S cost a power of m


def from_grid(kernel: Kernel, m: Axis, n: Axis | None, alpha: Axis, ell: Axis) -> Table:
    """Every point of a grid, with ℓ changing fastest. Pairs with m > n are left out."""
    if (n is not None) != ("n" in kernel.index_names):
        way_out = "give an axis n too" if n is None else "leave n out, or choose c or d"
        raise InputError(f"{kernel.name} takes {' and '.join(kernel.index_names)}; {way_out}")
    grid = Grid.read(m, alpha, ell, zero_alpha=kernel.takes_zero_alpha)
    indices: list[tuple[int, ...]] = [(k,) for k in grid.m]
    if n is not None:
        seconds = read_indices(n, "n")
        _require_count(len(grid) * len(seconds))
        if not (indices := [(k, j) for k, j in product(grid.m, seconds) if k <= j]):
            raise InputError("every pair of the grid has m > n; swap the two axes")
    return _crossed("the grid", kernel, indices, grid.alpha, grid.ell)


def hard_points(kernel: Kernel) -> Table:
    """Where floating-point formulas fail: ℓ near 1, α near 0 and 1, and huge m."""
    firsts = _HARD_TIGHT_M if kernel.name in ("d", "S") else _HARD_M
    indices: list[tuple[int, ...]] = [(m,) for m in firsts]
    if "n" in kernel.index_names:
        indices = [(m, n) for m in firsts for n in (m + 2, 2 * m + 2)]
    return _crossed("the hard points", kernel, indices, _HARD_ALPHA, _HARD_ELL)


def _crossed(
    name: str,
    kernel: Kernel,
    indices: Iterable[tuple[int, ...]],
    alphas: Iterable[str],
    ells: Iterable[str],
) -> Table:
    cells = ([*map(str, index), alpha, ell] for index, alpha, ell in product(indices, alphas, ells))
    rows = [Row(*row) for row in enumerate(cells, 1)]
    return Table(name, rows, [*kernel.index_names, "alpha", "ell"])


def _require_count(count: int) -> None:
    if count > MAX_GRID_POINTS:
        raise LimitError(f"there are over {MAX_GRID_POINTS:,} points; split them into several runs")
