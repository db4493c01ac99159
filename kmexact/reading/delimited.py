"""Text with a row a line: its comments, its delimiter and its quotation marks."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain

from kmexact.core.errors import InputError
from kmexact.reading.cells import ERROR_CELL
from kmexact.reading.layout import named_header
from kmexact.reading.table import TITLE_ROWS, Row, Table, Wanted, gathered, require_size

_MARKS = "\t;|,"
_SAMPLE = 2**14  # characters of a line that decide the delimiter
_DECLARED = re.compile(r'"?sep=([^"])"?[,;\t ]*', re.IGNORECASE)
_COMMENT = re.compile(rf'[ \t"]*+(?:(?!{ERROR_CELL})#|%|//|```)')
_REMARK = re.compile(rf'"[^"]*"?|(?!{ERROR_CELL})#')
_QUOTED = re.compile(r'"[^"]*"')
_NUMBERS = re.compile(r'[\s"+−.-]*+[0-9]')


def is_comment(line: str) -> bool:
    """A spreadsheet's error, such as #NUM!, is none."""
    return bool(_COMMENT.match(line))


def without_remark(line: str) -> str:
    """The line up to a # that is outside quotation marks."""
    marks = _REMARK.finditer(line) if "#" in line else ()
    return next((line[: found.start()] for found in marks if found[0] == "#"), line)


def find_header(lines: list[str], wanted: Wanted, marks: str) -> tuple[int, str] | None:
    """(line, delimiter) of a header that names the wanted columns and others."""
    head, found = [line[:_SAMPLE] for line in lines[: TITLE_ROWS + 4]], []
    if not wanted.prose and _voted(head, marks) != " ":
        marks = marks.strip(" ")
    for mark in marks:
        rows = [_probe(head, k, mark, wanted) for k in range(min(len(head), TITLE_ROWS))]
        if (k := named_header(rows, wanted)) is not None and len(rows[k]) > 1:
            found.append((not any(row[1:] for row in rows[k + 1 :]), -k, mark))
    best = min(found, key=lambda item: item[:2], default=None)
    return best and (-best[1], best[2])


def _probe(lines: list[str], k: int, mark: str, wanted: Wanted) -> list[str]:
    """The cells from line k on. NumPy and gnuplot put a header in a comment."""
    with suppress(csv.Error):
        cells = _split(_uncommented(lines[k], mark), iter(lines[k + 1 : k + 4]), mark)
        if not is_comment(lines[k]) or (len(cells) > 2 and not wanted.missing(cells)):
            return cells
    return []


def _uncommented(line: str, mark: str) -> str:
    """A lone # before a delimiter heads a column."""
    bare = line.lstrip()
    return bare[1:] if bare[:1] in ("#", "%") and (mark == " " or bare[1:2] != mark) else line


def possible_marks(lines: list[str], decimal: str) -> str:
    """The delimiters to try, the least likely to be anything else first."""
    declared = _DECLARED.fullmatch(lines[0])
    return declared[1] if declared else _MARKS.replace(decimal, "") + " "


def read_delimited(
    lines: list[str], name: str, wanted: Wanted, marks: str, header: tuple[int, str] | None
) -> Table:
    """The table of `lines`, given what `possible_marks` and `find_header` said of them."""
    table, rows = begin_delimited(lines, (), name, wanted, marks, header)
    table.rows = gathered(rows, name, wanted)
    return table


def begin_delimited(
    lines: list[str],
    more: Iterable[str],
    name: str,
    wanted: Wanted,
    marks: str,
    header: tuple[int, str] | None,
) -> tuple[Table, Iterator[Row]]:
    """The same table with its rows still to be read, from `lines` and then from `more`."""
    tail = last_lines(lines)
    start, mark = header or (0, _voted(tail, marks))
    if header:
        lines[start] = _uncommented(lines[start], mark)
    own = marks if wanted.ragged and not header else ""
    rows = _rows(chain(lines, more), start, mark, own, name, wanted)
    unit = "row" if wanted.prose else "line"
    return Table(name, [], unit=unit, delimiter=mark, last_line="".join(tail[-1:])), rows


def last_lines(lines: list[str]) -> list[str]:
    """Those that show the delimiter, where no header does."""
    return [x.strip() for x in lines[-TITLE_ROWS:] if x.strip() and not is_comment(x)]


def _voted(lines: list[str], marks: str) -> str:
    """The first mark that stands between cells, in the lines of numbers if there are any."""
    bare = [_QUOTED.sub("0", without_remark(line[:_SAMPLE])).strip() for line in lines]
    sample = "\n".join([line for line in bare if _NUMBERS.match(line)] or bare)
    return next((mark for mark in marks if mark in sample), marks[-1])


def _rows(
    lines: Iterable[str], start: int, mark: str, own: str, name: str, wanted: Wanted
) -> Iterator[Row]:
    """Each row with the number that a spreadsheet shows for it. It may use its `own` marks."""
    rest = iter(lines)
    for number, line in enumerate(rest, 1):
        if number == 1 and _DECLARED.fullmatch(line):
            continue
        # Free text may start a row with #3 or %, but not with a # and a space.
        if _COMMENT.match(line) and not (
            wanted.prose and number > start and _is_row(line.strip(' "'), mark)
        ):
            continue
        if number <= start:
            title = line[:_SAMPLE].strip(f'{mark} "')
            yield Row(number, [title] if title else [])
            continue
        if not wanted.prose and number != start + bool(start):
            line = without_remark(line)
        used = mark if mark in line and mark != " " else _own_mark(line, own, mark)
        if len(line) > wanted.width:
            count = line.count(used) if used != " " else len(line.split(None, wanted.width))
            require_size(name, wanted, width=count)
        try:
            cells = _split(line, rest, used)
        except csv.Error as error:
            cause = (
                "a cell is too long" if "limit" in str(error) else "a quotation mark is unmatched"
            )
            unit = "row" if wanted.prose else "line"
            raise InputError(f"{name}, {unit} {number}: {cause}; mend that cell") from None
        if len(line) > _SAMPLE:
            require_size(name, wanted, length=max(map(len, cells), default=0))
        # A file of one column writes a missing value as "".
        yield Row(number, cells if any(cells) or line.strip() == '""' else [])


def _is_row(line: str, mark: str) -> bool:
    first, _, others = line.partition(mark)
    return first[:2] != "# " and bool(others.strip(mark)) and (first != "#" or mark != " ")


def _own_mark(line: str, marks: str, default: str) -> str:
    if not marks:
        return default
    bare = _QUOTED.sub("", line) if '"' in line else line
    for mark in marks:
        if mark in bare:
            return mark
    return " "


def _split(line: str, rest: Iterator[str], mark: str) -> list[str]:
    """A row's cells. A quoted one may go on in the `rest` of the lines."""
    if mark == " " and "/" in line:
        line = "/".join(part.strip() for part in line.split("/"))
    if '"' not in line:
        return line.split() if mark == " " else [cell.strip() for cell in line.split(mark)]
    lines = (f"{_tidied(each, mark)}\n" for each in chain([line], rest))
    reader = csv.reader(lines, delimiter=mark, skipinitialspace=True, strict=True)
    return [cell.strip() for cell in next(reader)]


def _tidied(line: str, mark: str) -> str:
    """Without the spaces after a closing quotation mark, which the csv module refuses."""
    if mark == " ":
        return " ".join(line.split())
    if '" ' not in line:
        return line
    # A line with an odd count holds one end of a cell that has several lines.
    closed = r'(?<=\S)(")' if line.count('"') % 2 else '("[^"]*")'
    return re.sub(rf"{closed}(?: ++(?={re.escape(mark)}|$))?", r"\1", line)
