"""Decide whether some terms are an OEIS entry in disguise, and say which disguise."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count, islice
from typing import NamedTuple

from gmpy2 import lcm, mpq, mpz

from kmexact.core.display import Result, html_table, written
from kmexact.core.errors import InputError
from kmexact.reading.terms import Terms

MIN_TERMS = 4
MIN_OVERLAP = 6  # terms compared, unless all of the user's are
_LONG_OVERLAP = 30  # or this many, if they take fewer than MIN_TERMS different sizes
MAX_EXTRA = 8  # of the user's terms before the entry's first
COMPARED = 500  # more than any line of the dump holds


@dataclass(frozen=True, repr=False)
class Match(Result):
    """An OEIS entry that agrees with the terms wherever both are known.

    The terms, with their rows reversed if `reversed_rows`, are `factor` times the entry from its
    place `shift` on, up to `signs`: "same", "negated", "alternating" or "ignored". A negative
    `shift` counts terms that come before the entry's first. With `zeros_dropped`, zeros are taken
    out of both beforehand. `matched` terms were compared, and `transform` says all this in words.
    """

    id: str
    transform: str
    matched: int
    shift: int
    factor: mpq
    signs: str
    zeros_dropped: bool
    reversed_rows: bool
    name: str | None = None
    family: str | None = None


class Matches(list[Match]):
    """A list of matches, which shows itself briefly."""

    def __repr__(self) -> str:
        names = [f"{match.id}: {match.transform}" for match in self]
        return f"Matches({written(names, short=True)})" if self else "[]"

    def __str__(self) -> str:
        return written(self, short=False)

    def _repr_html_(self) -> str:
        rows = [(x.id, x.transform, x.matched, x.name or x.family or "") for x in self]
        return html_table(("entry", "transform", "terms", "name"), rows)


class Reading(NamedTuple):
    """One way to read the user's terms: as integers, `unit` times which are the terms."""

    terms: list[mpz]
    unit: mpq
    zeros_dropped: bool
    reversed_rows: bool


def readings(given: Terms) -> list[Reading]:
    """The terms as they are, then without zeros, then both again for each way to reverse rows."""
    values = given.values[:COMPARED]
    if len(values) < MIN_TERMS:
        raise InputError(f"{len(values)} terms match too much; give at least {MIN_TERMS}")
    denominator = lcm(*(x.denominator for x in values))
    whole = [x.numerator * (denominator // x.denominator) for x in values]
    orders = [whole]
    for lengths in _shapes(given.rows):
        turned = list(_reversed_rows(whole, lengths))
        if len(turned) >= MIN_OVERLAP and all(turned != order[: len(turned)] for order in orders):
            orders.append(turned)
    found = []
    for order in orders:
        found.append(Reading(order, mpq(1, denominator), False, order is not whole))
        if len(nonzero := [x for x in order if x]) >= min(MIN_OVERLAP, len(order)):
            found.append(found[-1]._replace(terms=nonzero, zeros_dropped=True))
    return found


def _shapes(rows: Sequence[int]) -> Iterator[Iterable[int]]:
    """The lengths of rows to try: those given, whose last may be cut short, and the usual ones."""
    if len(rows) > 2:
        yield rows if rows[-1] - rows[-2] == rows[-2] - rows[-3] else rows[:-1]
    yield from (count(1), count(2), count(1, 2), (n // 2 for n in count(2)))


def _reversed_rows(terms: list[mpz], lengths: Iterable[int]) -> Iterator[mpz]:
    rest = iter(terms)
    for length in lengths:
        if len(row := list(islice(rest, length))) < length:
            return
        yield from reversed(row)


def rank(match: Match) -> tuple[bool, int, int, int, str]:
    """Short overlaps come last; otherwise fewer disguises, then more terms, come first."""
    signs = {"same": 0, "ignored": 2}.get(match.signs, 1)
    steps = signs + bool(match.shift) + (match.factor != 1)
    steps += 2 * match.zeros_dropped + 2 * match.reversed_rows
    return match.matched < 2 * MIN_OVERLAP, steps, -match.matched, abs(match.shift), match.id


def best_match(id: str, entry: list[mpz], ways: Sequence[Reading]) -> Match | None:
    """The plainest match with `entry`, the terms of `id`."""
    nonzero = [x for x in entry if x]
    found = (
        match
        for way in ways
        for match in _matches(id, nonzero if way.zeros_dropped else entry, way)
    )
    return min(found, key=rank, default=None)


def _matches(id: str, entry: list[mpz], way: Reading) -> Iterator[Match]:
    terms = way.terms
    least = min(MIN_OVERLAP, len(terms))
    if len(entry) < least:
        return
    for shift in range(-min(MAX_EXTRA, len(terms) - least), len(entry) - least + 1):
        i, j = (0, shift) if shift >= 0 else (-shift, 0)
        compared = min(len(terms) - i, len(entry) - j)
        x = y = 0
        for place in range(compared):
            a, b = abs(terms[i + place]), abs(entry[j + place])
            if a or b:
                x, y = x or a, y or b
                if not (a and b) or a * y != b * x:
                    break
        else:
            sizes = set(map(abs, terms[i : i + compared]))
            if compared < min(len(terms), _LONG_OVERLAP) and len(sizes) < MIN_TERMS:
                continue  # a few zeros and ones at the edge of an entry say little
            if not x and (shift or any(terms)):
                continue
            factor, signs = mpq(x or 1, y or 1) * way.unit, _signs(terms[i:], entry[j:])
            facts = shift, factor, signs, way.zeros_dropped, way.reversed_rows
            yield Match(id, _in_words(*facts), compared, *facts)


def _signs(terms: list[mpz], entry: list[mpz]) -> str:
    pairs = enumerate(zip(terms, entry, strict=False))
    flips = [(place % 2, (a < 0) != (b < 0)) for place, (a, b) in pairs if a]
    if len({flip for _, flip in flips}) < 2:
        return "negated" if flips and flips[0][1] else "same"
    return "alternating" if len({odd ^ flip for odd, flip in flips}) == 1 else "ignored"


def _in_words(shift: int, factor: mpq, signs: str, zeros: bool, turned: bool) -> str:
    words = ["rows reversed"] * turned + ["zeros dropped"] * zeros
    words += [f"shift {shift:+d}"] * bool(shift) + [f"common factor {factor}"] * (factor != 1)
    return ", ".join(words + [f"signs {signs}"] * (signs != "same")) or "exact"
