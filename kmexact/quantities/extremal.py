"""The worst map: one that makes every tight bound of a scheme an equality."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

from gmpy2 import mpq

from kmexact.core.display import Result, Rows, cut, html_table
from kmexact.core.errors import InputError
from kmexact.core.limits import MAX_SECONDS, linear_seconds, require_memory, require_work
from kmexact.core.numbers import Number, read_rational, read_unit_rational
from kmexact.engine.transport.schemes import Table
from kmexact.engine.transport.worst_map import Scaled, WorstMap, build
from kmexact.quantities.mann import Mann, read_index, scheme_of
from kmexact.quantities.scheme import Size
from kmexact.quantities.weights import Steps
from kmexact.reading.records import is_list

Point = tuple[Fraction, ...]


@dataclass(frozen=True, repr=False)
class Extremal(Result):
    """An ℓ-Lipschitz map `T` of the cube [0, 1]^`dimension` to itself, in the maximum `norm`.

    From `x0`, the scheme has ‖x_k − Tx_k‖ = S_k = `residuals[k]` and ‖x_j − x_k‖ = d_{j,k}, for
    all j, k ≤ m. Points are tuples of `Fraction`s.
    """

    m: int
    ell: mpq
    dimension: int
    residuals: tuple[mpq, ...]
    _map: WorstMap = field(repr=False, hash=False)

    def _repr_html_(self) -> str:
        title = f"A worst map of [0, 1]<sup>{self.dimension}</sup>, for ℓ = {cut(str(self.ell))}"
        return f"<p>{title}</p>" + html_table(("k", "residual"), list(enumerate(self.residuals)))

    @cached_property
    def x0(self) -> Point:
        """The start."""
        return self._point(self._map.points[0])

    @cached_property
    def points(self) -> tuple[Point, ...]:
        """The iterates x_0, …, x_m."""
        return Rows(map(self._point, self._map.points))

    @cached_property
    def images(self) -> tuple[Point, ...]:
        """Tx_0, …, Tx_m."""
        return Rows(map(self._point, self._map.images))

    def T(self, x: Iterable[Number]) -> Point:
        """The image of any point with rational entries, exactly. It lies in the cube."""
        if len(entries := _read_point(x)) != self.dimension:
            raise InputError(
                f"the point has {len(entries)} entries; give {self.dimension}, the map's dimension"
            )
        return tuple(map(_fraction, self._map.at(entries)))

    @staticmethod
    def norm(x: Iterable[Number]) -> Fraction:
        """The largest absolute value of an entry."""
        return _fraction(max(map(abs, _read_point(x)), default=0))

    def _point(self, scaled: Scaled) -> Point:
        return tuple(_fraction(mpq(entry, self._map.unit)) for entry in scaled)


def extremal(m: Number, alpha: Steps | Mann, ell: Number) -> Extremal:
    """A map that attains S_0, …, S_m and every d among x_0, …, x_m at once, for κ = 1.

    `alpha` is one rational step in (0, 1], steps as for `Mann.varying`, or any `Mann` scheme.

    >>> import kmexact as km
    >>> worst = km.extremal(3, alpha="1/4", ell=1)
    >>> run = km.iterate(worst.T, worst.x0, 3, alpha="1/4", ell=1, kappa=1, norm=worst.norm)
    >>> run.residuals[3], km.S.exact(3, alpha="1/4", ell=1)
    (Fraction(157, 256), mpq(157,256))
    """
    last, lipschitz = read_index(m, "m"), read_unit_rational(ell, "ell")
    scheme = scheme_of(alpha if isinstance(alpha, Mann) else Mann.varying(alpha))
    _require_size(last, scheme.size(last, last, lipschitz, MAX_SECONDS, whole=True))
    table = Table(rows := scheme.rows(last), lipschitz)
    found = build(rows, table, lipschitz)
    residuals = Rows(map(table.residual, range(last + 1)))
    return Extremal(last, lipschitz, len(found.points[0]), residuals, found)


def _require_size(m: int, size: Size) -> None:
    """There must be room for each entry as an integer, as a `Fraction` and as text."""
    task, way_out = f"the worst map up to x_{m}", "ask for a smaller m, or give shorter fractions"
    one_sink = size.anchored and size.monotone
    entries = 2 * (m + 1) ** 2 * (1 if one_sink else (m + 2) / 2)
    require_memory(entries * (300 + size.bits), task, way_out)
    work = entries * (2 if size.anchored else m) * linear_seconds(size.bits)
    require_work(2 * (size.seconds(size.bits) + work), task, way_out)


def _read_point(x: Iterable[Number]) -> list[mpq]:
    if not is_list(x):
        raise InputError(f"a {type(x).__name__} is not a point; give a tuple of numbers")
    return [read_rational(entry, f"entry {k}") for k, entry in enumerate(x)]


def _fraction(x: mpq) -> Fraction:
    return Fraction(int(x.numerator), int(x.denominator))
