"""Tell the data in a table from what surrounds it: titles, the header, an index and labels."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise

from kmexact.core.errors import InputError, quoted
from kmexact.reading.cells import folded, is_number_like
from kmexact.reading.table import TITLE_ROWS, Row, Table, Wanted

_INDEX_NAMES = ("", "i", "j", "k", "m", "n", "#", "index", "iter", "iteration", "unnamed: 0")
_WHOLE = re.compile(r"[+-]?[0-9]{1,101}")
_FLOAT = re.compile(r"-?[0-9]{1,15}(?:[.,][0-9]*)?(?:[eE][+-]?[0-9]{1,2})?")


def title_of(heading: str) -> str:
    """A heading in the form in which it is compared: ε_i is ε."""
    return re.sub(r"_\{?[ikmn]\}?$", "", folded(heading))


def named_header(rows: list[list[str]], wanted: Wanted) -> int | None:
    """The position of the row that names the wanted columns, above rows of numbers.

    A title may name them too, but no numbers follow it.
    """
    found = []
    for k, cells in enumerate(rows):
        if not wanted.prose and is_number_like(next(filter(None, cells), "")):
            break
        if not wanted.missing(cells if wanted.prose else map(title_of, cells[:TITLE_ROWS])):
            found.append(k)
    for k in found:
        below = next((j for j in range(k + 1, len(rows)) if any(map(_is_filled, rows[j]))), k)
        if wanted.prose:
            if below not in found and rows[below][1:] and re.search(r"\d", "".join(rows[below])):
                return k
        elif not any(map(is_number_like, rows[k])) and below not in found:
            width = len(_trimmed(rows[k]))
            if width == len(_trimmed(rows[below])) or width == len(rows[below]) or width == 1:
                return k if any(map(is_number_like, rows[below])) else None
    return found[0] if found and wanted.prose else None


def _is_filled(cell: str) -> bool:
    return bool(cell.strip("-: "))


def _trimmed(cells: list[str]) -> list[str]:
    end = len(cells)
    while end > 1 and not cells[end - 1]:
        end -= 1
    return cells if end == len(cells) else cells[:end]


def unpadded(cells: list[str], *more: str) -> list[str]:
    """A row of a triangle, without the missing values that pad it to a square."""
    while cells and cells[-1] in ("", "NA", "nan", "NaN", "<NA>", "None", "null", *more):
        cells.pop()
    return cells


def take_header(table: Table, wanted: Wanted) -> None:
    """Move the header out of the rows, and drop the titles above it and the empty rows."""
    rows = [row for row in table.rows if row.cells]
    if not wanted.prose:
        rows = [row if row.cells[-1] else Row(row.number, _trimmed(row.cells)) for row in rows]
    start, declared = 0, table.options.header
    if rows and not table.header and declared is not False and (declared or not table.flat):
        named = named_header([row.cells for row in rows[:TITLE_ROWS]], wanted)
        if named is not None:
            start = named + 1
        elif not wanted.prose:
            start = _first_row(rows, wanted) or int(bool(declared))
        if start:
            table.skip("the title", [row for row in rows[: start - 1] if any(row.cells)])
            table.header = rows[start - 1].cells
            if named is None and not declared:
                table.skip("the header", rows[start - 1 : start])
            if named is None and table.delimiter == " ":
                table.header = _in_words(table.header, len(rows[-1].cells), wanted)
    empty, table.rows = [row for row in table.rows if not row.cells], rows[start:]
    if table.rows and len(table.rows[0].cells) == len(table.rows[-1].cells) == 1:
        # In one column, an empty line may be a missing value.
        first, last = table.rows[0].number, table.rows[-1].number
        table.skip(f"an empty {table.unit}", [row for row in empty if first < row.number < last])
    _head_row_names(table)


def _in_words(header: list[str], width: int, wanted: Wanted) -> list[str]:
    """Where spaces part the cells, a header with too many has spaces in its headings."""
    if len(header) <= width or (width > 1 and not wanted.missing(header[:width])):
        return header
    return [" ".join(header)] if width == 1 else []


def _first_row(rows: list[Row], wanted: Wanted) -> int:
    """The count of rows that titles and a header of unknown words take up."""
    start, width = 0, len(rows[-1].cells)
    for k, (_, cells) in enumerate(rows[:TITLE_ROWS]):
        numbers = sum(map(is_number_like, cells[:TITLE_ROWS]))
        if _heads_index(cells, rows[k + 1 : k + 2]):
            return k + 1
        worded = is_number_like(rows[-1].cells[0]) and re.search(r"[^\W\d]{3}", cells[0])
        alike = width > 1 and (
            (len(cells) == width and not worded) or (wanted.ragged and numbers > 1)
        )
        if numbers and (alike or is_number_like(next(filter(None, cells)))):
            break
        start = k + 1 if any(cells) else start
    return start


def _heads_index(cells: list[str], below: list[Row]) -> bool:
    """Whether a row is a header such as pandas' `,0,1`: numbers after the name of an index."""
    first = next((k for k, cell in enumerate(cells) if is_number_like(cell)), 0)
    under = "".join(below[0].cells[first - 1 : first]) if below else ""
    if not first or not under or folded(cells[first - 1]) not in _INDEX_NAMES:
        return False
    return is_numbering(cells[first:]) or (bool(cells[first - 1]) and whole(under) is not None)


def is_numbering(cells: list[str]) -> bool:
    """Whether these are the names that pandas or R gives to columns that have none."""
    patterns = (("{}", 0), ("V{}", 1), ("X{}", 1), ("[,{}]", 1))
    return bool(cells) and any(
        all(cell == pattern.format(k) for k, cell in enumerate(cells, start))
        for pattern, start in patterns
    )


def _head_row_names(table: Table) -> None:
    """R's write.table and a printed DataFrame give the column of row names no heading."""
    rows, width = table.rows, len(table.header) + 1
    if table.header and table.delimiter and all(len(row.cells) == width for row in rows):
        counted = table.delimiter in "\t " and len(rows) > 1 and count_of(table, 0) in (0, 1)
        quoted_name = re.match(r'"[^".,/]+"', table.last_line) and all(x.cells[-1] for x in rows)
        if rows and (counted or quoted_name or table.header[0] == "[,1]"):
            table.header = ["", *table.header]


def take_numbered_header(table: Table, is_data: Callable[[Table], bool], reading: str) -> None:
    """A first row 0 or 0,1,2 may be pandas' header. It is one unless it can be data.

    `reading` says what it then is.
    """
    rows = table.rows
    if table.header or table.options.header is not None or not table.file or table.flat:
        return
    if len(rows) < 2 or table.bracketed or not is_numbering(cells := rows[0].cells):
        return
    widths, body = {len(row.cells) for row in rows[1:]}, replace(table, rows=rows[1:])
    # A printed DataFrame has no heading above its index.
    printed = table.delimiter == " " and widths == {len(cells) + 1} and bool(rows[2:])
    printed = printed and count_of(body, 0) == 0
    if len(cells) < max(widths) and not printed:
        return
    if printed or not is_data(table):
        table.skip("the header", rows[:1])
        table.header, table.rows = [""] * printed + cells, body.rows
    elif table.delimiter != " " or len(cells) != 2:
        yes, no = (table.file.option("header", x) for x in (True, False))
        table.doubts.append(
            f"{table.place(rows[0])}: {quoted(','.join(cells))} is read as {reading}, but may be "
            f"the header that pandas writes; give {yes} to skip it, or {no} to keep it"
        )


def whole(cell: str) -> int | None:
    """The integer in a cell of an index, which may be written as a float."""
    if _WHOLE.fullmatch(cell):
        return int(cell)
    value = float(cell.replace(",", ".")) if _FLOAT.fullmatch(cell) else 0.5
    return int(value) if value.is_integer() else None


def cell_at(row: Row, k: int) -> str:
    return row.cells[k] if k < len(row.cells) else ""


def break_in_count(table: Table, k: int) -> Row | None:
    """The first row at which column k fails to count up in ones."""
    if (first := whole(cell_at(table.rows[0], k))) is None:
        return table.rows[0]
    numbered = ((n, row, cell_at(row, k)) for n, row in enumerate(table.rows, first))
    return next((row for n, row, cell in numbered if cell != str(n) and whole(cell) != n), None)


def count_of(table: Table, k: int) -> int | None:
    """The start of column k, if it counts up in ones."""
    return None if break_in_count(table, k) else whole(cell_at(table.rows[0], k))


def mostly_counts(table: Table, k: int) -> bool:
    """Whether column k looks like an index, perhaps with a fault."""
    values = [whole(cell_at(row, k)) for row in table.rows[:100]]
    return 2 * sum(a is not None and b == a + 1 for a, b in pairwise(values)) > len(values)


def find_columns(
    table: Table, wanted: Wanted, is_index: Callable[[int], bool]
) -> tuple[list[int], int | None]:
    """The columns that may hold the values, and the index. Columns of labels are neither.

    `is_index` judges a column that no heading explains.
    """
    options, titles = table.options, dict(enumerate(map(title_of, table.header)))
    used: set[int] = set()
    for row in table.rows:
        if not used.issuperset(range(len(row.cells))):
            used.update(k for k, cell in enumerate(row.cells) if cell)
    if len(used) < 2 and (not used or count_of(table, min(used)) in (0, 1) or titles.get(0) == ""):
        used.update(k for k, title in titles.items() if title)  # the values are all missing
    used.update(k for k, title in titles.items() if not wanted.missing([title]))
    everything = sorted(used) or [0]
    if titles and not table.delimiter:  # no cell can have slipped
        titles = dict.fromkeys(everything, "") | titles
    aligned = bool(titles) and max(titles) >= everything[-1]
    values = [k for k in everything if not _is_label(table, k)] or everything
    named = [k for k in everything if aligned and not wanted.missing([titles[k]])]
    if named[:1] == everything[:1] != everything and mostly_counts(table, named[0]):
        del named[0]  # such as `step` above 1, 2, 3, …
    index = None
    if options.index is not False:
        for k in values[: min(2, len(values) - 1)]:
            by_name = aligned and titles[k] in _INDEX_NAMES
            if index is None and (options.index or by_name or (k not in named and is_index(k))):
                index = k
            elif index is not None and not titles.get(index) and len(values) == 3:
                # pandas' own index stands before the user's.
                index = k if by_name or (k not in named and is_index(k)) else index
    values = [k for k in values if index is None or k > index or k in named[:2]]
    if options.column is not None or len(named) == 1:
        values = named if options.column is None else [_asked(table, everything[-1] + 1)]
        index = None if index in values else index
    others = sorted({*everything} - {*values} - {index})
    if options.column is None and index is None and len(values) == 1 and values != named:
        by_name = titles.get(values[0]) in _INDEX_NAMES[1:]
        beside_words = len(table.rows) > 1 and others and others[-1] > values[0]
        if (by_name or beside_words) and count_of(table, values[0]) in (0, 1):
            raise InputError(f"{table.name} has an index column alone; add the {wanted.noun}")
    if others and options.column is None:
        more = f", and {len(others) - 4} more" * (len(others) > 4)
        listed = ", ".join(column_name(table, k) for k in others[:4])
        table.skipped.append(f"{listed}{more}")
    return values, index


def _is_label(table: Table, k: int) -> bool:
    """Whether column k holds words alone."""
    if is_number_like(cell_at(table.rows[0], k)):
        return False
    cells = [cell_at(row, k) for row in table.rows[: 10 if k > TITLE_ROWS else TITLE_ROWS]]
    return any(cells) and not any(map(is_number_like, cells))


def _asked(table: Table, width: int) -> int:
    asked = str(table.options.column)
    if not isinstance(table.options.column, int) and asked in table.header:
        return table.header.index(asked)
    if (found := whole(asked)) is not None and 1 <= found <= width:
        return found - 1
    if (found := table.find(asked)) is not None:
        return found
    names = "".join(f"{quoted(heading)}, " for heading in table.header[:12] if heading)
    raise InputError(f"{table.name} has no column {quoted(asked)}; give {names}1 to {width}")


def column_name(table: Table, k: int) -> str:
    heading = "".join(table.header[k : k + 1])
    return f"column {k + 1}{f' ({quoted(heading)})' * bool(heading)}"


def which_column(table: Table, values: list[int], wanted: Wanted) -> InputError:
    """The error for a table with several columns of numbers."""
    row = next((row for row in table.rows if cell_at(row, values[1])), table.rows[0])
    choice = table.file.option("column", values[-1] + 1) if table.file else "that column alone"
    return table.error(
        row,
        f"it is unclear which column to read; give {choice}, "
        f"or head it {quoted(next(iter(wanted.headings)))}",
    )


def missing(table: Table, row: Row) -> InputError:
    return table.error(row, "a number is missing; fill it in")


def header_hint(table: Table, row: Row) -> str:
    """What to add to an error in a first row, which may be a header after all."""
    if not table.file or table.header or row.number != table.rows[0].number or not table.rows[1:]:
        return ""
    return f"; if this is a header, give {table.file.option('header', True)}"
