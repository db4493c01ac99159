"""Lists in brackets, as JSON, Python, NumPy, Mathematica, PARI/GP and R print them."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import chain

from kmexact.core.errors import InputError
from kmexact.reading.delimited import is_comment, without_remark
from kmexact.reading.table import Row, Table, Wanted, gathered, require_size

_CLOSERS = {"[": "]", "{": "}", "(": ")"}
_MAX_DEPTH = 100
_PLAIN = r"""[^][{}(),;\s"']"""
_CALL = r"(?:(?:np\.)?array|c|Matrix|A[0-9]{6,7}:?\s*+)"
_OPENING = re.compile(
    rf"""\s*+{_CALL}?(?:[\[{{]|\((?=[\s\[(]|-?[0-9]++\)(?:[\s,]|$)|[^(),\s]*+[,\s]))"""
    r"""[][{(\s]*+(?:$|[-+−.0-9"'}]|[a-z.0-9]+\()"""
)
_WRAPPER = re.compile(rf"^\s*+{_CALL}(?=[\[{{(])|, *dtype=\w+")
_SCALAR = re.compile(r"\b(?:np\.(?:float|int)[0-9]+|mpz)\(([^(),]++)\)")
_RATIO = re.compile(r"\b(?:Fraction|mpq)\((-?[0-9]++), ?([0-9]++)\)")
# A bracket inside a number, as in 1/(2^3), does not open a list.
_TOKEN = re.compile(
    rf"""(?:\({_PLAIN}++\))?{_PLAIN}++(?:\({_PLAIN}*+\){_PLAIN}*+)*+|"[^"]*+"|'[^']*+'|\S"""
)
_CONSOLE = re.compile(r"\s*+\[([0-9]{1,9})\]\s++(?![\[,])(?=\S)")


def is_nested(lines: list[str]) -> bool:
    """Whether the lines start a list in brackets."""
    first = next((x for x in lines if x.strip() and not is_comment(x)), "")
    return bool(_CONSOLE.match(first) or _OPENING.match(first[:200]))


def read_nested(lines: list[str], name: str, wanted: Wanted) -> Table:
    """The innermost brackets as rows."""
    data = ((k, x) for k, x in enumerate(lines, 1) if x.strip() and not is_comment(x))
    numbered = chain([first := next(data)], data)
    if _CONSOLE.match(first[1]):
        rows = gathered(_console(numbered, name, wanted), name, wanted)
        return Table(name, rows, unit="line", flat=True, skipped=["R's labels, such as [1]"])
    groups = _groups(numbered, name, wanted)
    opening = next(groups, [])
    if (second := next(groups, None)) is None and not re.match(
        r"\s*[\w.(]*[\[{] *[\[{(]", first[1]
    ):
        return Table(name, gathered(opening, name, wanted), unit="line", flat=True)
    whole = filter(None, chain([opening, second], groups))
    joined = (Row(x[0].number, [cell for row in x for cell in row.cells]) for x in whole)
    table = Table(name, gathered(joined, name, wanted), unit="line", bracketed=True)
    if len({row.number for row in table.rows}) < len(table.rows):
        table.unit, table.rows = "row", [Row(k, x.cells) for k, x in enumerate(table.rows, 1)]
    return table


def _console(lines: Iterator[tuple[int, str]], name: str, wanted: Wanted) -> Iterator[Row]:
    """A vector as R prints it: each line starts with the position of its first entry."""
    count = 0
    for number, line in lines:
        if not (label := _CONSOLE.match(line)) or int(label[1]) != count + 1:
            raise InputError(
                f"{name}, line {number}: this does not start with [{count + 1}]; "
                "give all that R printed of one vector"
            )
        cells = line[label.end() :].replace('"', " ").split(None, wanted.width)
        require_size(name, wanted, width=(count := count + len(cells)))
        yield Row(number, cells)


def _groups(lines: Iterator[tuple[int, str]], name: str, wanted: Wanted) -> Iterator[list[Row]]:
    """The cells between one bracket or semicolon and the next, line by line."""
    opened: list[tuple[str, int]] = []
    group: list[Row] = []
    previous, count, brackets = "", 0, 0
    for number, line in lines:
        for match in _TOKEN.finditer(_simplified(line)):
            token, problem = match[0], ""
            if token in _CLOSERS:
                opened.append((_CLOSERS[token], number))
                require_size(name, wanted, rows=(brackets := brackets + 1) // 2)
                problem = "the list is nested too deeply; flatten it" * (len(opened) > _MAX_DEPTH)
            elif token in "]})":
                if not opened or opened.pop()[0] != token:
                    problem = f"{token} closes nothing; match the brackets"
            elif token in ",;":
                problem = f"a number is missing between two {token!r}; add it" * (token == previous)
            else:
                if not group or group[-1].number != number:
                    group.append(Row(number, []))
                group[-1].cells.append(token.strip("\"'").strip())
                if (count := count + 1) > wanted.width or len(token) > wanted.width:
                    require_size(name, wanted, width=count, length=len(token))
            if problem:
                raise InputError(f"{name}, line {number}: {problem}")
            ends = token in "[]{}()" or (token == ";" and count > 1)
            if group and (ends or count == wanted.head):
                yield group
                if not ends:
                    return
                group, count = [], 0
            previous = token
    if opened:
        closer, number = opened[-1]
        raise InputError(f"{name}, line {number}: a bracket is never closed; add {closer}")
    if group:
        yield group


def _simplified(line: str) -> str:
    """Without a remark, the names of Python's types, and spaces in a fraction."""
    line = without_remark(line)
    if "(" in line or "=" in line or "A" in line:
        line = _RATIO.sub(r"\1/\2", _SCALAR.sub(r"\1", _WRAPPER.sub("", line)))
    return line.replace(" /", "/").replace("/ ", "/")
