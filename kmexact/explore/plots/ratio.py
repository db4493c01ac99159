"""A map of R_m/S_m over α and ℓ, from a sweep."""

from __future__ import annotations

import math
import os
from typing import TYPE_CHECKING

from kmexact.core.errors import InputError, quoted
from kmexact.core.files import PathLike
from kmexact.explore import sweep as sweeps
from kmexact.explore.grids import Axis, Grid, read_indices, read_parameters
from kmexact.explore.plots import style
from kmexact.explore.plots.chart import MAX_PANELS, require_size
from kmexact.explore.plots.sampling import require_tight_work, rising
from kmexact.explore.sweep import Sweep, SweepPoint

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.collections import QuadMesh
    from matplotlib.figure import Figure

_CONJECTURED = math.sqrt(3 / 2)  # only for the colours: each verdict is the sweep's
_DEFAULTS = {"m": "10,30,100", "alpha": "0.5:1:0.05", "ell": "0.5:1:0.05"}
_MARKS = {  # by verdict, and by whether the conjecture speaks of the point
    ("fails", True): ("X", "the conjecture fails"),
    ("fails", False): ("o", r"above $\sqrt{3/2}$, outside the conjecture"),
    ("undecided", True): ("D", "undecided"),
    ("undecided", False): ("D", "undecided"),
}
_TICKS = 6


class Ratio:
    """R_m/S_m over α and ℓ, in a panel for each m, from a sweep or on a grid."""

    def __init__(
        self,
        digits: int,
        *,
        sweep: Sweep | PathLike | None = None,
        m: Axis | None = None,
        alpha: Axis | None = None,
        ell: Axis | None = None,
    ) -> None:
        axes = {"m": m, "alpha": alpha, "ell": ell}
        given = {name: axis for name, axis in axes.items() if axis is not None}
        if sweep is None:
            grid = Grid.read(*(_DEFAULTS | given).values())
            require_size(1, len(grid))
            require_tight_work(grid, digits, with_gap=True)
            self._points = list(
                sweeps.sweep(grid.m, grid.alpha, grid.ell, digits=digits, workers=1)
            )
        else:
            self._points = _selected(sweep, given)
        self._steps = rising({point.alpha for point in self._points})
        self._constants = rising({point.ell for point in self._points})

    def data(self) -> dict[str, object]:
        fields = ("alpha", "ell", "ratio", "verdict", "in_range")
        rows = ({"m": str(p.m)} | {name: getattr(p, name) for name in fields} for p in self._points)
        return {"points": list(rows)}

    def draw(self, figure: Figure) -> None:
        maps = self._maps()
        grid = style.panels(figure, len(maps), 3, size=(3.7, 3.3))
        top = max(_CONJECTURED, *(float(point.ratio) for point in self._points))
        keys: dict[str, Artist] = {}
        for axes, (title, points) in zip(grid, maps.items(), strict=True):
            mesh = self._draw_map(axes, points, top)
            largest = max(float(point.ratio) for point in points)
            axes.set_title(f"{title},  largest ≈ {largest:.4f}", fontsize="medium")
            handles, labels = axes.get_legend_handles_labels()
            keys |= dict(zip(labels, handles, strict=True))
        bar = figure.colorbar(mesh, ax=grid, label="$R_m\\,/\\,S_m$", aspect=18 + 2 * len(grid))
        ticks = [1 + k / 20 for k in range(0, int(20 * (top - 1)) + 1, math.ceil(2 * (top - 1)))]
        ticks = [tick for tick in ticks if abs(tick - _CONJECTURED) > (top - 1) / 14]
        bar.set_ticks(
            [*ticks, _CONJECTURED], labels=[*(f"{x:.2f}" for x in ticks), r"$\sqrt{3/2}$"]
        )
        figure.legend(
            handles=list(keys.values()), loc="outside lower center", ncols=2, frameon=False
        )

    def _maps(self) -> dict[str, list[SweepPoint]]:
        """Each panel's title and points. Too many m share one, of the worst m in each cell."""
        indices = sorted({point.m for point in self._points})
        if len(indices) <= MAX_PANELS:
            return {
                f"$m$ = {style.index(m)}": [p for p in self._points if p.m == m] for m in indices
            }
        worst = {(p.alpha, p.ell): p for p in sorted(self._points, key=lambda p: p.ratio.lower)}
        return {
            f"worst $m$ of {style.index(indices[0])} to {style.index(indices[-1])}": list(
                worst.values()
            )
        }

    def _draw_map(self, axes: Axes, points: list[SweepPoint], top: float) -> QuadMesh:
        """One cell a point, all of one size, so that values crowded near 1 stay apart."""
        column = {text: place for place, text in enumerate(self._constants)}
        row = {text: place for place, text in enumerate(self._steps)}
        cells = [[math.nan] * len(column) for _ in row]
        for point in points:
            cells[row[point.alpha]][column[point.ell]] = float(point.ratio)
        edges = ([place - 0.5 for place in range(len(axis) + 1)] for axis in (column, row))
        mesh = axes.pcolormesh(*edges, cells, vmin=1, vmax=top, cmap="viridis", rasterized=True)

        def mark(chosen: list[SweepPoint], marker: str, name: str, size: int, colour: str) -> None:
            x, y = [column[p.ell] for p in chosen], [row[p.alpha] for p in chosen]
            axes.scatter(x, y, size, colour, marker=marker, edgecolors="black", lw=0.6, label=name)

        best = max(points, key=lambda point: point.ratio.lower)
        mark([best], "*", "largest ratio in the panel", 190, "white")
        for kind, (marker, name) in _MARKS.items():
            if chosen := [point for point in points if (point.verdict, point.in_range) == kind]:
                mark(chosen, marker, name, 24, style.RED)
        if len(points) < len(row) * len(column):
            axes.set_facecolor(style.PALE)
            mark([], "s", "not computed yet", 80, style.PALE)
        for axis, texts in ((axes.xaxis, self._constants), (axes.yaxis, self._steps)):
            places = _spaced(len(texts))
            axis.set_ticks(places, [style.label(texts[place]) for place in places])
        if max(len(style.label(text)) for text in self._constants) > 4:
            axes.tick_params(axis="x", labelrotation=60)
        axes.set(xlabel=r"Lipschitz constant $\ell$", ylabel=r"step $\alpha$")
        return mesh


def _spaced(count: int) -> list[int]:
    """About `_TICKS` of the places 0 … count−1, with both ends."""
    if count <= _TICKS + 2:
        return list(range(count))
    return [round(k * (count - 1) / (_TICKS - 1)) for k in range(_TICKS)]


def _selected(sweep: Sweep | PathLike, given: dict[str, Axis]) -> list[SweepPoint]:
    """The points of a sweep that lie on the axes given."""
    if isinstance(sweep, str | os.PathLike):
        sweep = sweeps.load_sweep(sweep)
    if not isinstance(sweep, Sweep):
        raise InputError("sweep is neither a sweep nor a path; give the result of km.sweep")
    points = list(sweep)
    if not points:
        raise InputError("the sweep has no points yet; run it, and plot again")
    for name, axis in given.items():
        wanted = (read_indices if name == "m" else read_parameters)(axis, name)
        present = {getattr(point, name) for point in points}
        if missing := [value for value in wanted if value not in present]:
            raise InputError(
                f"the sweep has no point with {name} = {quoted(str(missing[0]))}; "
                "choose values from its grid"
            )
        chosen = set(wanted)
        points = [point for point in points if getattr(point, name) in chosen]
    return points
