"""Write a sequence term by term: a list, a b-file, a triangle, JSON, a table or an OEIS entry."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterator
from itertools import groupby, islice, takewhile
from operator import itemgetter
from typing import TextIO

from gmpy2 import mpz

from kmexact.core.errors import InputError
from kmexact.explore.sequences import known
from kmexact.explore.sequences.matching import Match
from kmexact.explore.sequences.stream import Stream
from kmexact.explore.writing import write
from kmexact.reading.terms import JSON_FORMAT, Term

_HEAD = 120  # terms kept, to look up afterwards
_LONG = mpz(10) ** 1000
_LINE_BYTES = 70
_NUMBER = "A000000"  # until the OEIS allots one
_PAPER = (
    "M. Bravo and R. Cominetti, Krasnosel'skii-Mann iterations beyond asymptotics: "
    "a combinatorial analysis."
)


class Writer:
    """`write` gives the terms, once. `notes` then says what is not a result."""

    def __init__(self, stream: Stream, format: str) -> None:
        self._format = format
        if self._format in ("bfile", "oeis") and not stream.integral:
            raise InputError(
                f"the format {self._format} takes integers, and these terms are fractions; "
                "choose the format list, or options that give integers"
            )
        self._stream = stream
        self._head: list[Term] = []
        self._lengths: list[int] = []
        self._notes: list[str] = []

    def write(self, target: TextIO) -> None:
        if self._format in FORMATS:
            target.writelines(FORMATS[self._format](self))
        else:
            write(self._records(), target, self._format)

    def _records(self) -> Iterator[dict[str, object]]:
        """The pairs of a b-file, and for a triangle the row of each."""
        for n, (row, term) in enumerate(self._cells(), self._stream.offset):
            yield {"n": n, "term": str(term)} | ({"row": row} if self._stream.shape else {})

    def notes(self) -> list[str]:
        if self._format in ("json", "oeis"):
            return self._notes
        found = ", ".join(f"{match.id} ({match.transform})" for match in self._related())
        search = f"search {known.search_url(self._head)}"
        return [self._heading(), f"{found}; {search}" if found else search, *self._notes]

    def _heading(self) -> str:
        flattened = "; read by rows" * bool(self._stream.shape)
        return f"{self._stream.description}{flattened}; offset {self._stream.offset}"

    def _related(self) -> list[Match]:
        return known.related(self._head, tuple(self._lengths[:_HEAD]))

    def _cells(self) -> Iterator[tuple[int, Term]]:
        last = None
        for row, term in self._stream.cells:
            if len(self._head) < _HEAD:
                self._head.append(term)
            if self._stream.shape:
                if row != last:
                    self._lengths.append(0)
                self._lengths[-1] += 1
            last = row
            yield row, term

    def _list(self) -> Iterator[str]:
        for place, (_, term) in enumerate(self._cells()):
            yield f", {term!s}" if place else str(term)
        yield "\n"

    def _bfile(self) -> Iterator[str]:
        yield f"# {self._heading()}\n"
        for n, (_, term) in enumerate(self._cells(), self._stream.offset):
            if not self._notes and abs(term) >= _LONG:
                self._notes.append(
                    f"warning: a({n}) has over 1000 digits, more than the OEIS wants in a b-file; "
                    f"--terms {n - self._stream.offset} stops before it"
                )
            yield f"{n} {term!s}\n"

    def _triangle(self) -> Iterator[str]:
        separator = " "
        for place, (_, row) in enumerate(groupby(self._cells(), itemgetter(0))):
            texts = [str(term) for _, term in row]
            if not place and len(texts) == 2:  # two bare numbers a line would read as a b-file
                separator = ", "
            yield separator.join(texts) + separator.strip() + "\n"

    def _json(self) -> Iterator[str]:
        stream = self._stream
        before = {
            "format": JSON_FORMAT,
            "description": stream.description,
            "offset": stream.offset,
            "factor": None if stream.factor is None else str(stream.factor),
            "formulas": stream.formulas,
        }
        yield json.dumps(before, indent=2).removesuffix("\n}") + ',\n  "terms": ['
        for place, (_, term) in enumerate(self._cells()):
            yield f'{"," * bool(place)}\n    "{term!s}"'
        after = {
            "row_lengths": self._lengths or None,
            "known": [{"id": match.id, "transform": match.transform} for match in self._related()],
            "search_url": known.search_url(self._head),
        }
        yield "\n  ]"
        yield from (f',\n  "{key}": {json.dumps(value)}' for key, value in after.items())
        yield "\n}\n"

    def _oeis(self) -> Iterator[str]:
        """The fields are those of oeis.org/eishelp1.html. An entry holds three lines of terms."""
        stream, lines = self._stream, [""]
        shown: list[Term] = []
        for _, term in self._cells():
            if lines[-1] and len(lines[-1]) + len(f"{term!s},") > _LINE_BYTES:
                if len(lines) == 3:
                    self._notes.append(f"an entry holds {len(shown)} terms; a b-file holds more")
                    break
                lines.append("")
            lines[-1] += f"{term!s},"
            shown.append(term)
        lines[-1] = lines[-1].rstrip(",")
        big = next((place for place, term in enumerate(shown, 1) if abs(term) > 1), 1)
        keywords = ["sign" if min(shown) < 0 else "nonn", stream.shape, "fini" * stream.finite]
        url, related = known.search_url(shown), ", ".join(match.id for match in self._related())
        fields = [
            ("I", ""),
            *zip("STU", lines, strict=False),
            ("N", f"{'Triangle read by rows: ' * bool(stream.shape)}{stream.description}."),
            ("C", "Arises from the error bounds of the Krasnosel'skii-Mann iteration with step "
             "alpha and Lipschitz constant ell; see Bravo and Cominetti for the notation."),
            ("D", _PAPER),
            ("H", f'<a href="{url}">Search for these terms</a>'),
            *(("F", formula) for formula in stream.formulas),
            *(("e", text) for text in self._example(shown)),
            *[("Y", f"Cf. {related}.")] * bool(related),
            ("K", ",".join(filter(None, keywords))),
            ("O", f"{stream.offset},{big}"),
        ]  # fmt: skip
        yield from (f"%{tag} {_NUMBER} {text}".rstrip() + "\n" for tag, text in fields)

    def _example(self, shown: list[Term]) -> list[str]:
        """The first whole rows of a triangle."""
        terms = iter(shown)
        rows = (", ".join(map(str, islice(terms, n))) for n in self._lengths[:-1][:6])
        short = [f"  {row};" for row in takewhile(lambda row: len(row) < _LINE_BYTES, rows)]
        return ["Triangle begins:", *short] if short else []


FORMATS: dict[str, Callable[[Writer], Iterator[str]]] = {
    "list": Writer._list,
    "bfile": Writer._bfile,
    "triangle": Writer._triangle,
    "json": Writer._json,
    "oeis": Writer._oeis,
}
