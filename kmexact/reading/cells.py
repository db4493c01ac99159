"""The text in a spreadsheet's cell: numbers as locales spell them, and what would be a formula."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable

from gmpy2 import mpq

from kmexact.core.errors import InputError, LimitError, quoted
from kmexact.core.limits import MAX_FILE_BYTES
from kmexact.core.numbers import read_rational
from kmexact.core.spool import batched

ERROR_CELL = r"#(?:N/A|NV\b|[A-ZÀ-Я¡¿/0_]{3,14}[!?]|#{2,}+(?=[,;\t|]))"
"""What a spreadsheet shows for a failed formula. It is no comment."""

_SIMPLE = re.compile(r"-?(?:0|[1-9][0-9]{0,99})(?:\.[0-9]{1,99})?(?:e[+-]?[0-9]{1,3})?")
_NUMBER_LIKE = re.compile(
    r"""[\s+−(.,=$'"-]*+\d|[+−-]?(?i:nan|<?n/?a>?|null|none|inf|infinity|pi|-|\?)$"""
    rf"|{ERROR_CELL}|(?:sqrt|exp|log|sin|cos)\([0-9]"
    # Slips of the finger: letters for 0 and 1, or a stray sign in front.
    r"|(?=[OoIl]*+[0-9.,/])[-OoIl0-9.,/]++(?:[eE][+-]?[Oo0-9]+)?$"
    r"|\D{1,2}[0-9]*+(?:[.,/][0-9]++(?:[eE][+-]?[0-9]+)?|[eE]-[0-9]+)$"
)
_PRECISION = re.compile(r"(?<=[0-9.])``?[0-9.]*")  # Mathematica's
_EXPONENT = re.compile(r"[eEdD^*]\(?[+−-]?([0-9]{4,7})(?![0-9])")
_DECIMAL = re.compile(r"[+-]?[0-9]*([.,])[0-9]*(?:[eE][+-]?[0-9]+)?")
_AMBIGUOUS = re.compile(r"\+?[1-9][0-9]{0,2}([.,])[0-9]{3}")
_GROUPED = re.compile(r"([+-]?[1-9][0-9]{0,2}([., '’])[0-9]{3}(?:\2[0-9]{3})*)(?!\2)([.,][0-9]+)?")
_MONTHS = "jan|feb|m[aä]r|mrz|apr|ma[iy]|jun|jul|aug|sep|o[ck]t|nov|de[cz]|ene|f[eé]v|avr|gen|set"
_DATE = re.compile(
    r"(?:[0-9]{4}([-/.])[0-9]{1,2}\1[0-9]{1,2}|[0-9]{1,2}([-/.])[0-9]{1,2}\2(?:[0-9]{2}){1,2})"
    r"(?:[ T][0-9:.]+.*)?|0[1-9][-/][0-9]{1,4}|[0-9]{1,2}[-/]0[1-9]"
    rf"|(?:[0-9]{{1,2}}[-/. ]*)?(?:{_MONTHS})[a-z]*\.?[-/. ,0-9]*",
    re.IGNORECASE,
)
# Full-width forms and dashes. Unicode's own folding would also turn 10² into 102.
_ASCII = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | str.maketrans("−–", "--")
_AS_TEXT = re.compile(r"""=?"(.*)"|['=](.*)""")
_POWER = re.compile(r"(?<=[0-9.])(?:[dD]|\*\^)(?=[+-]?[0-9]+$)")  # Fortran's and Mathematica's

# A spreadsheet set to another delimiter starts a new cell after ; or a tab or a line end.
_STARTS, _FORMULA = r"(^|[;\t\r\n])", r"""(?=[ "']*[-=+@＝＋－＠])"""
_UNGUARDED, _GUARDED = re.compile(_STARTS + _FORMULA), re.compile(f"{_STARTS}'{_FORMULA}")
_SIGNED = re.compile(r"[+-](?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")


def folded(heading: str) -> str:
    r"""A heading without its case, its font or LaTeX's marks.

    >>> folded(" ℓ "), folded(r"$\Alpha$")
    ('l', 'alpha')
    """
    return unicodedata.normalize("NFKC", heading).casefold().strip(" \t\n$\\'\u200b\ufeff")


def is_number_like(cell: str) -> bool:
    """Whether a cell was meant for a number, as against a heading or a label.

    >>> [is_number_like(x) for x in ("0.5", "O.1", "#NUM!", "NA", "V1", "a(n)")]
    [True, True, True, True, False, False]
    """
    return bool(_NUMBER_LIKE.match(cell))


def rational(cell: str, name: str, mark: str = "") -> mpq:
    """The number in a cell. `mark` is the decimal mark, if it is declared."""
    if mark != "," and _SIMPLE.fullmatch(cell):
        return mpq(cell)
    if re.match(ERROR_CELL, cell):
        raise InputError(f"{quoted(cell)} is a spreadsheet's error; mend that cell")
    return read_rational(plain(cell, mark), name)


def require_room(cells: Iterable[str], name: str) -> None:
    """Refuse short cells that stand for too many digits in all, such as a million of 1e-999999."""
    texts = map(" ".join, batched(cells, 4096))
    if sum(int(x) for text in texts for x in _EXPONENT.findall(text)) > MAX_FILE_BYTES:
        raise LimitError(
            f"written out, the numbers of {name} would have over {MAX_FILE_BYTES:.0e} digits, "
            "the limit; give fewer, or smaller exponents"
        )


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """The marks that some cell uses for decimals beyond doubt.

    >>> decimal_marks(["1.000", "0,5", "7"])
    {','}
    """
    matches = (_DECIMAL.fullmatch(x.rstrip("% ")) for x in cells if not _AMBIGUOUS.fullmatch(x))
    return {match[1] for match in matches if match}


def plain(cell: str, mark: str = "") -> str:
    """A cell as `kmexact.core.parser` reads numbers. A lone comma or point marks decimals.

    If the decimal `mark` is declared, the other one may only stand between thousands.

    >>> plain("0,5"), plain("1.000.000"), plain("99,9 %"), plain("1.5D-3")
    ('0.5', '1000000', '0.999', '1.5e-3')
    """
    if not mark and _SIMPLE.fullmatch(cell):
        return cell
    text = _bare(cell)
    if mark and (grouped := _GROUPED.fullmatch(text)) and grouped[2] != mark:
        text = text.replace(grouped[2], "")
    if _DATE.fullmatch(text):
        raise InputError(
            f"{quoted(cell)} looks like a date, as spreadsheets make of fractions; "
            "type it again as a decimal, or in a column formatted as text"
        )
    if text == "000":
        raise InputError("'000' looks like the end of a number such as 1,000; write 1000")
    if percent := re.fullmatch(r"([0-9]+)(?:[.,]([0-9]*))? ?%", text):
        whole = percent[1].zfill(3)
        return f"{whole[:-2]}.{whole[-2:]}{percent[2] or ''}"
    if _DECIMAL.fullmatch(text := _POWER.sub("e", text)):
        return text.replace(",", ".")
    if grouped := _GROUPED.fullmatch(text):
        return grouped[1].replace(grouped[2], "") + (grouped[3] or "").replace(",", ".")
    # In an expression, a comma before three digits may still stand between thousands.
    return re.sub(r"(?<![0-9.,])0,(?=[0-9])|(?<=[0-9]),(?![0-9]{3}(?![0-9]))(?=[0-9])", _dot, text)


def is_ambiguous(cell: str) -> bool:
    """Whether the one mark in a cell may stand for decimals or for thousands."""
    return bool(_AMBIGUOUS.fullmatch(cell))


def plain_count(cell: str, column_marks: set[str], sheet_marks: set[str]) -> str:
    """Like `plain`, where 1,000 and 1.000 may well be a thousand.

    The marks are the `decimal_marks` of the cell's own column, and of all columns of numbers.
    """
    if not (match := _AMBIGUOUS.fullmatch(text := _bare(cell))) or column_marks == {match[1]}:
        return plain(cell)
    whole = text.replace(match[1], "")
    if sheet_marks and match[1] not in sheet_marks:
        return whole
    raise InputError(
        f"the {quoted(match[1])} in {quoted(cell)} may mark decimals or thousands; "
        f"write {whole} or {text[:-4]}"
    )


def _dot(match: re.Match[str]) -> str:
    return match[0].replace(",", ".")


def _bare(cell: str) -> str:
    """Without the marks that keep a cell as text, and in ASCII where it has a plain equal."""
    if marked := _AS_TEXT.fullmatch(cell):
        cell = marked[1] or marked[2] or ""
    return " ".join(_PRECISION.sub("", cell).translate(_ASCII).split()).removeprefix("+")


def guarded(cell: str) -> str:
    """A cell that no spreadsheet takes for a formula. A plain signed number is left alone.

    >>> guarded("=1+1"), guarded("-2.5"), unguarded(guarded("'=1"))
    ("'=1+1", '-2.5', "'=1")
    """
    return cell if _SIGNED.fullmatch(cell) else _UNGUARDED.sub(r"\1'", cell)


def guarded_row(cells: list[str]) -> list[str]:
    """Each cell guarded. Most rows need no guard, which one search shows."""
    return list(map(guarded, cells)) if _UNGUARDED.search("\n".join(cells)) else cells


def unguarded(cell: str) -> str:
    """The cell that `guarded` was given."""
    return _GUARDED.sub(r"\1", cell) if "'" in cell else cell
