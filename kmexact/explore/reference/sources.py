"""Where points come from: a grid, or the ready-made hard set, if not from the user's rows."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeAlias

from kmexact.core.errors import InputError
from kmexact.core.files import PathLike
from kmexact.core.numbers import Number
from kmexact.explore.grids import Axis, read_long_indices, read_parameters, require_count
from kmexact.quantities.kernel import Kernel
from kmexact.reading.table import Table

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
    firsts = read_long_indices(m, "m")
    alphas = read_parameters(alpha, "alpha", zero=kernel.takes_zero_alpha)
    ells = read_parameters(ell, "ell")
    if n is None:
        require_count(len(firsts) * len(alphas) * len(ells), "the grid")
        return _Grid(partial(zip, firsts), alphas, ells).table("the grid", kernel)
    seconds = read_long_indices(n, "n")
    require_count(len(firsts) * len(seconds) * len(alphas) * len(ells), "the grid")
    if min(firsts) > max(seconds):
        raise InputError("every pair of the grid has m > n; swap the two axes")
    grid = _Grid(lambda: ((k, j) for k in firsts for j in seconds if k <= j), alphas, ells)
    return grid.table("the grid", kernel)


def hard_points(kernel: Kernel) -> Table:
    """Where floating-point formulas fail: ℓ near 1, α near 0 and 1, and huge m."""
    firsts = _HARD_TIGHT_M if kernel.name in ("d", "S") else _HARD_M
    indices: list[tuple[int, ...]] = [(m,) for m in firsts]
    if "n" in kernel.index_names:
        indices = [(m, n) for m in firsts for n in (m + 2, 2 * m + 2)]
    return _Grid(lambda: indices, _HARD_ALPHA, _HARD_ELL).table("the hard points", kernel)


@dataclass(frozen=True)
class _Grid:
    """Rows that are made afresh each time that they are read."""

    indices: Callable[[], Iterable[tuple[int, ...]]]
    alphas: Sequence[str]
    ells: Sequence[str]

    def __len__(self) -> int:
        return sum(1 for _ in self.indices()) * len(self.alphas) * len(self.ells)

    def __iter__(self) -> Iterator[tuple[int, list[str]]]:
        rows = (
            [*map(str, index), alpha, ell]
            for index in self.indices()
            for alpha in self.alphas
            for ell in self.ells
        )
        return enumerate(rows, 1)

    def table(self, name: str, kernel: Kernel) -> Table:
        return Table(name, [], [*kernel.index_names, "alpha", "ell"], rest=self)
