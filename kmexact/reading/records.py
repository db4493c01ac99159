"""Data whose rows and columns are already apart: DataFrames, and Python's rows and mappings."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Set
from itertools import islice, zip_longest
from typing import Any

from kmexact.core.enclosure import Enclosure
from kmexact.core.errors import InputError, LimitError
from kmexact.core.numbers import read_real
from kmexact.reading.table import MAX_ROWS, TITLE_ROWS, Row, Table, Wanted, gathered, require_size


def is_list(x: object) -> bool:
    """Whether `x` has items in an order."""
    is_scalar = isinstance(x, str | bytes | Mapping | Set) or getattr(x, "shape", None) == ()
    return isinstance(x, Iterable) and not is_scalar


def is_table(x: object) -> bool:
    """Whether `x` has columns with names: a DataFrame, or a mapping of lists."""
    if isinstance(x, Mapping):
        return bool(x) and all(is_list(each) or isinstance(each, Mapping) for each in x.values())
    return hasattr(x, "columns") and hasattr(x, "reset_index")


def from_object(
    data: Any, name: str, wanted: Wanted, text: Callable[[Any], str] | None = None
) -> Table:
    """The table of named columns, or of rows that are mappings or sequences."""
    text = text or as_text
    most = wanted.head or MAX_ROWS + TITLE_ROWS + 1
    if is_table(data):
        header, columns = _columns(data, name)
        require_size(name, wanted, width=len(header))
        rows = (map(text, row) for row in zip_longest(*columns))
        return Table(name, gathered(_numbered(rows), name, wanted), list(map(text, header)))
    if not is_list(data):
        raise InputError(
            f"a {type(data).__name__} is no list of {wanted.noun}; give a list or a path"
        )
    items = [x._asdict() if hasattr(x, "_asdict") else x for x in islice(data, most)]
    require_size(name, wanted, rows=len(items))
    if not any(isinstance(x, Mapping) for x in items):
        rows = (map(text, islice(x, wanted.width + 1) if is_list(x) else [x]) for x in items)
        return Table(name, gathered(_numbered(rows), name, wanted), bracketed=True)
    if odd := next((k for k, x in enumerate(items, 1) if not isinstance(x, Mapping)), None):
        raise InputError(f"{name}, row {odd}: this is no mapping, as others are; make them alike")
    keys = list(dict.fromkeys(key for record in items for key in record))
    require_size(name, wanted, width=len(keys), cells=len(keys) * len(items))
    cells = _numbered(map(text, map(record.get, keys)) for record in items)
    return Table(name, list(cells), list(map(text, keys)))


def _columns(data: Any, name: str) -> tuple[list[Any], list[Iterable[Any]]]:
    if not isinstance(data, Mapping):
        if any(x is not None and x not in data.columns for x in data.index.names):
            data = data.reset_index()
        return list(data.columns), [column.tolist() for _, column in data.items()]
    columns = list(data.values())
    if isinstance(first := columns[0], Mapping):
        if not all(isinstance(x, Mapping) and x.keys() == first.keys() for x in columns):
            raise InputError(f"{name}: the columns differ in their rows; give an object a row")
        columns = [[x[key] for key in first] for x in columns]
    return list(data), columns


def _numbered(rows: Iterable[Iterable[str]]) -> Iterator[Row]:
    return (Row(number, list(cells)) for number, cells in enumerate(rows, 1))


def as_text(x: Any) -> str:
    """A cell as text that reads back as the same number."""
    if x is None or isinstance(x, str | Enclosure):
        return "" if x is None else str(x).strip()
    if isinstance(x, float):
        return float.__repr__(x)
    if type(x).__module__.partition(".")[0] in ("decimal", "numpy"):
        return str(x)
    if type(x).__module__.startswith("mpmath") and getattr(x, "_mpf_", (0, 0))[1]:
        negative, mantissa, exponent, _ = x._mpf_  # the exponent may be too large to expand
        return f"{'-' * negative}{int(mantissa):#x}p{exponent:+d}"
    if type(x) is int and x.bit_length() < 64:
        return str(x)
    try:
        exact = read_real(x, "a cell").rational
    except LimitError:
        raise
    except InputError:
        exact = None
    return str(x if exact is None else exact)
