"""Search the OEIS files `stripped` and `names`, plain or gzipped, without parsing every line.

Two sieves pick the lines that `matching` then judges. Both ignore signs and zeros. One looks for
the terms as text, anywhere in an entry. The other compares the ratios of the first
few terms of each entry, and so sees through any common factor.
"""

from __future__ import annotations

import codecs
import math
import os
import re
import zlib
from collections.abc import Collection, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from functools import partial
from itertools import pairwise

from gmpy2 import gcd, mpz

from kmexact.core.errors import InputError, LimitError, quoted
from kmexact.core.files import PathLike, decode, read_bytes, source_name
from kmexact.core.limits import MAX_FILE_BYTES
from kmexact.core.progress import track
from kmexact.core.workers import completed, read_workers
from kmexact.explore.sequences.matching import MAX_EXTRA, Match, Reading, best_match

_BLOCK = 2**21
_MOST_WORKERS = 4  # unpacking, which one process does, keeps no more busy
_HEAD = 8  # the first test of ratios takes the last three of this many terms
_COMPARED = 20  # and the second takes this many
_NEEDLE_BYTES = 32
_ENTRY = re.compile(rb"\s*(A[0-9]{6,7})\s+,?((?:\s*-?[0-9]++\s*(?:,|$))*+)[\s,]*")
_SHORT_ENTRY = re.compile(rb"A[0-9]{6,7}(,[0-9]+){,2},?")
_ESCAPES = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")


def _inflated(data: bytes, name: str) -> Iterator[bytes]:
    inflater, size = zlib.decompressobj(wbits=31), 0
    try:
        for start in range(0, len(data), _BLOCK):
            rest = data[start : start + _BLOCK]
            while rest := rest.lstrip(b"\0") if inflater.eof else rest:
                inflater = zlib.decompressobj(wbits=31) if inflater.eof else inflater
                yield (block := inflater.decompress(rest, 8 * _BLOCK))
                rest = inflater.unused_data if inflater.eof else inflater.unconsumed_tail
                if (size := size + len(block)) > MAX_FILE_BYTES:
                    raise LimitError(f"{name} unpacks to over 1 GiB; give the OEIS's own file")
        yield inflater.flush()
    except zlib.error:
        raise InputError(f"{name} is a damaged gzip file; download it again") from None
    if not inflater.eof:
        raise InputError(f"{name} is a gzip file that was cut short; download it again")


def _blocks(path: PathLike) -> Iterator[bytes]:
    """The file as UTF-8, in runs of whole lines. The next is unpacked while one is in use."""
    data, name = read_bytes(path), source_name(path)
    if data.startswith(b"\x1f\x8b"):
        source = _inflated(data, name)
    else:
        if b"\0" in data[:4096] or b"\n" not in data[:4096]:  # UTF-16, or lines that end in CR
            data = decode(data, name, legacy=True).encode()
        source = (data[start : start + _BLOCK] for start in range(0, len(data), _BLOCK))
    with ThreadPoolExecutor(1) as pool:
        held, ahead = b"", pool.submit(next, source, None)
        while (block := ahead.result()) is not None:
            ahead = pool.submit(next, source, None)
            whole, newline, held = (held + block).rpartition(b"\n")
            if newline:
                yield whole.removeprefix(codecs.BOM_UTF8)
            elif len(held) > 16 * _BLOCK:
                raise InputError(f"{name} is not made of lines; give the OEIS's own file")
        yield held.removeprefix(codecs.BOM_UTF8)


class _Sieve:
    def __init__(self, ways: Sequence[Reading]) -> None:
        dense = [way for way in ways if way.zeros_dropped]
        self._keeps_zeros = not ways[1:] or not ways[1].zeros_dropped
        literal = ways[:1] if self._keeps_zeros else dense
        self._needles = {
            needle for way in literal for needle in _needles(way.terms, way.reversed_rows)
        }
        self._head = min(_HEAD, len(dense[0].terms)) if dense else _HEAD
        # By a ratio and the one before it: a reading's ratios, and the place of that ratio.
        self._windows: dict[float, dict[float, list[tuple[list[float], int]]]] = {}
        for way in dense:
            ratios = _ratios([abs(int(x)) for x in way.terms[: _COMPARED + MAX_EXTRA]])
            for place, (before, ratio) in enumerate(pairwise(ratios[: _HEAD + MAX_EXTRA]), 1):
                self._windows.setdefault(ratio, {}).setdefault(before, []).append((ratios, place))

    def lines(self, block: bytes) -> set[int]:
        """The numbers of the lines that may match, and of those that look wrong."""
        plain = block.translate(None, b"- \r")
        nonzero = plain.replace(b",0", b"")
        kept = self._by_ratios(nonzero.split(b"\n"))
        text = plain if self._keeps_zeros else nonzero
        for needle in self._needles:
            line = at = 0
            while (hit := text.find(needle, at)) >= 0:
                kept.add(line := line + text.count(b"\n", at, hit))
                if (at := text.find(b"\n", hit)) < 0:
                    break
        return kept

    def _by_ratios(self, lines: list[bytes]) -> set[int]:
        kept, windows, cuts = set(), self._windows, self._head + 1
        for number, line in enumerate(lines):
            cells = line.split(b",", cuts)
            try:
                if (
                    (earlier := windows.get(int(cells[-2]) / int(cells[-3])))
                    and (places := earlier.get(int(cells[-3]) / int(cells[-4])))
                    and _agrees(line, len(cells) - 4, places)
                ):
                    kept.add(number)
            except (ValueError, IndexError, ArithmeticError):  # short, huge, or no entry at all
                if not _SHORT_ENTRY.fullmatch(line):
                    kept.add(number)
        return kept


def _agrees(line: bytes, at: int, places: list[tuple[list[float], int]]) -> bool:
    """Whether a line's first ratios, with the one `at` laid on a reading's place, agree with it."""
    own = _ratios(list(map(int, line.split(b",", _COMPARED + 1)[1:-1])))
    for ratios, place in places:
        back, ahead = min(at, place), min(len(own) - at, len(ratios) - place)
        if own[at - back : at + ahead] == ratios[place - back : place + ahead]:
            return True
    return False


def _ratios(sizes: list[int]) -> list[float]:
    """Each over the one before, correctly rounded, so that equal ratios give equal floats."""
    return [y / x if y < x << 1000 else math.inf for x, y in pairwise(sizes)]


def _needles(terms: list[mpz], turned: bool) -> Iterator[bytes]:
    """The first terms as text: in lowest terms, doubled, as given, and a few steps between."""
    content = gcd(*terms) or 1
    multiples = [m for m in range(3, 100) if content % m == 0][:4]
    for multiple in (1, content) if turned else (1, 2, *multiples, content):
        needle = b""
        for place, term in enumerate(terms):
            if place >= 3 and len(needle) >= _NEEDLE_BYTES and any(terms[:place]):
                break
            needle += f",{abs(term) // content * multiple}".encode()
        yield needle


def search(path: PathLike, ways: Sequence[Reading]) -> Iterator[Match]:
    """The entries of a `stripped` file that match. A large file is shared among the cores."""
    name = source_name(path)
    large = os.path.isfile(path) and os.path.getsize(path) > _BLOCK
    work = partial(_search_block, _Sieve(ways), ways, name)
    workers = min(read_workers(None), _MOST_WORKERS) if large else 1
    with closing(completed(work, _numbered(_blocks(path)), None, workers)) as results:
        found = {before: result for (before, _), result in track(results, "Searching the dump")}
    if all(result is None for result in found.values()):
        raise InputError(f"{name} has no entries; give the OEIS file stripped or stripped.gz")
    for before in sorted(found):
        if isinstance(result := found[before], InputError):
            raise result
        yield from result or ()


def _numbered(blocks: Iterator[bytes]) -> Iterator[tuple[int, bytes]]:
    """Each block with the count of lines before it."""
    before = 0
    for block in blocks:
        yield before, block
        before += block.count(b"\n") + 1


def _search_block(
    sieve: _Sieve, ways: Sequence[Reading], name: str, task: tuple[int, bytes]
) -> list[Match] | InputError | None:
    """The matches, or the first fault, or None if the block has no entries."""
    before, block = task
    lines, matches = block.split(b"\n"), []
    if (first := next((i for i, line in enumerate(lines) if _has_data(line)), None)) is None:
        return None
    for number in sorted(sieve.lines(block) | {first}):
        if not _has_data(line := lines[number]):
            continue
        if not (entry := _ENTRY.fullmatch(line)):
            shown = quoted(line.decode(errors="replace").strip())
            return InputError(
                f"{name}, line {before + number + 1}: {shown} is not like `A000045 ,0,1,1,2,`; "
                "give the OEIS file stripped or stripped.gz"
            )
        terms = list(map(mpz, entry[2].replace(b",", b" ").split()))
        if match := best_match(entry[1].decode(), terms, ways):
            matches.append(match)
    return matches


def _has_data(line: bytes) -> bool:
    return line.lstrip()[:1] not in (b"", b"#")


def read_names(path: PathLike, ids: Collection[str]) -> dict[str, str]:
    """The names of `ids`, with control characters written out so that they stay text."""
    wanted, found, seen = {id.encode() for id in ids}, {}, False
    for block in _blocks(path):
        for line in block.split(b"\n"):
            if (line[:7] in wanted or not seen) and (
                entry := re.match(r"(A[0-9]{6,7})\s+([^,\s].*)", line.decode(errors="replace"))
            ):
                found[entry[1]] = _ESCAPES.sub(lambda hit: ascii(hit[0])[1:-1], entry[2].strip())
                seen = True
    if not seen:
        raise InputError(f"{source_name(path)} has no names; give the OEIS file names or names.gz")
    return found
