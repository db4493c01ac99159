"""The families of sequences, the options that each takes, and the way from a name to terms."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import Any, NamedTuple

from kmexact.core.errors import InputError, quoted
from kmexact.core.numbers import Number, read_integer, read_unit_rational
from kmexact.core.progress import track
from kmexact.explore.sequences import table as views
from kmexact.explore.sequences import triangles
from kmexact.explore.sequences.lattice import lattice
from kmexact.explore.sequences.scaled import scaled
from kmexact.explore.sequences.slices import Slice
from kmexact.explore.sequences.stream import Stream
from kmexact.explore.sequences.table import MAX_LABEL, Table
from kmexact.reading.terms import MAX_TERMS

Options = dict[str, Any]


class Family(NamedTuple):
    summary: str
    options: tuple[str, ...]
    build: Callable[[Options, int], Stream]


_VIEWS = {"row": views.row, "column": views.column, "diagonal": views.diagonal}
_TRIANGLE = (*_VIEWS, "sum", "unsigned")
_POINT = ("alpha", "ell", "part")


def _at_point(name: str, options: Options, count: int) -> Stream:
    if "alpha" not in options or "ell" not in options:
        raise InputError("this family needs a point; give both alpha and ell, such as 1/2 and 1")
    alpha = read_unit_rational(options["alpha"], "alpha", zero=True)
    ell = read_unit_rational(options["ell"], "ell")
    return scaled(name, alpha, ell, _word(options, "part", "scaled"), count)


def _word(options: Options, name: str, default: str) -> str:
    return str(options.get(name, default)).strip().lower()


def _sums(options: Options, allowed: tuple[str, ...]) -> frozenset[str]:
    words = frozenset(re.findall(r"[^,\s]+", _word(options, "sum", "")))
    if unknown := words.difference(allowed):
        raise InputError(f"cannot sum over {quoted(min(unknown))}; give {', '.join(allowed)}")
    return words


def _read(table: Table, options: Options, sums: frozenset[str], count: int) -> Stream:
    """Take the signs off if asked, and then at most one view."""
    chosen = [name for name in _VIEWS if name in options]
    if len(chosen) + ("rows" in sums) > 1:
        raise InputError("row, column, diagonal and the sum of rows exclude each other; give one")
    if options.get("unsigned"):
        table = views.unsigned(table)
    for name in chosen:
        table = _VIEWS[name](table, read_integer(options[name], name, high=MAX_LABEL))
    return views.flatten(views.row_sums(table) if "rows" in sums else table, count)


def _triangle(summary: str, make: Callable[[], Table]) -> Family:
    def build(options: Options, count: int) -> Stream:
        return _read(make(), options, _sums(options, ("rows",)), count)

    return Family(summary, _TRIANGLE, build)


def _lattice(options: Options, count: int) -> Stream:
    sums = _sums(options, ("k", "j", "rows"))
    cut = Slice.read(options, sums - {"rows"}, pairs=True)
    return _read(lattice(cut, _word(options, "part", "both")), options, sums, count)


def _polynomials(summary: str, *names: str) -> Family:
    def build(options: Options, count: int) -> Stream:
        from kmexact.explore.sequences.coefficients import coefficients

        sums, basis = _sums(options, ("k", "j", "rows")), _word(options, "basis", "monomial")
        given = {name: options.get(name) for name in ("alpha", "ell", *"mnkj")}
        return _read(coefficients(names, given, sums - {"rows"}, basis), options, sums, count)

    indices = "mnkj" if names[0] in "cd" else "mkj"
    return Family(summary, ("basis", "alpha", "ell", *indices, *_TRIANGLE), build)


FAMILIES = {
    "residual": Family("R_m at a point, scaled to integers", _POINT, partial(_at_point, "R")),
    "moment": Family("M_m at a point, scaled to integers", _POINT, partial(_at_point, "M")),
    "lattice": Family(
        "slices and sums of the path counts L", (*"mnkj", "part", *_TRIANGLE), _lattice
    ),
    "c": _polynomials("coefficients of c_{m,n}", "c"),
    "R": _polynomials("coefficients of R_m", "R"),
    "d": _polynomials("coefficients of d_{m,n}, for α ≥ 1/2", "d"),
    "S": _polynomials("coefficients of S_m, for α ≥ 1/2", "S"),
    "gap": _polynomials("coefficients of R_m − S_m, for α ≥ 1/2", "R", "S"),
    "distance-gap": _polynomials("coefficients of c_{m,n} − d_{m,n}, for α ≥ 1/2", "c", "d"),
    "narayana": _triangle("coefficients of M_m", triangles.narayana),
    "motzkin": _triangle("M_m in powers of β² + α²ℓ and α²β²ℓ", triangles.motzkin),
    "nonexpansive": _triangle("R_m at ℓ = 1 in powers of α(1−α)", triangles.nonexpansive),
    "nonexpansive-moment": _triangle(
        "M_m at ℓ = 1 in powers of α(1−α)", triangles.nonexpansive_moment
    ),
}


def family_named(name: str) -> str:
    """The family's own spelling of a name typed in either case."""
    for known in FAMILIES:
        if known.lower() == str(name).strip().lower():
            return known
    raise InputError(f"there is no family {quoted(str(name))}; choose from {', '.join(FAMILIES)}")


def generate(name: str, terms: Number, **options: Any) -> Stream:
    """The first terms of a family. Options that are None or False count as not given."""
    family = FAMILIES[name := family_named(name)]
    given = {key: value for key, value in options.items() if value is not None}
    if not given.get("unsigned"):
        given.pop("unsigned", None)
    if unknown := [key for key in given if key not in family.options]:
        raise InputError(f"{name} takes no {unknown[0]}; it takes {', '.join(family.options)}")
    count = read_integer(terms, "terms", low=1, high=MAX_TERMS)
    stream = family.build(given, count)
    cells = iter(stream.cells)
    primed = chain([next(cells)], cells)  # so that a refusal comes before any output
    return replace(stream, cells=track(primed, "Generating terms", total=count))
