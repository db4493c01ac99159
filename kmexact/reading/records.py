"""Data whose rows and columns are already apart: JSON objects, DataFrames, and Python's rows."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Iterator, Mapping, Set
from itertools import islice, zip_longest
from typing import Any

from kmexact.core.enclosure import Enclosure
from kmexact.core.errors import InputError, LimitError
from kmexact.core.numbers import read_real
from kmexact.reading.table import MAX_ROWS, TITLE_ROWS, Row, Table, Wanted, gathered, require_size

_GAP = r"(?:\s*+(?:#|//).*+)*+\s*+"
_JSON = re.compile(_GAP + r'(?:\[\s*+)?\{\s*+(?:"(?:[^"\\]|\\.)*+"\s*+:|\})')
_LONG_LIST = re.compile(r"\[[^][{}]{1000000,}+")
_SPACE = re.compile(_GAP)


def is_json(text: str) -> bool:
    """Whether the text starts with an object, or with a list of them."""
    return bool(_JSON.match(text))


def json_values(text: str, name: str, wanted: Wanted) -> list[Any] | None:
    """The one value of JSON, or those of JSON Lines; None if the text holds no object."""
    if not is_json(text):
        return None

    def unique(pairs: list[tuple[str, object]]) -> dict[str, object]:
        if len(record := dict(pairs)) < len(pairs):
            raise InputError(f"{name}: an object has the same key twice; remove one")
        return record

    require_size(name, wanted, cells=text.count(","))
    for found in _LONG_LIST.finditer(text):
        require_size(name, wanted, rows=found[0].count(","))
    decoder = json.JSONDecoder(
        parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=unique
    )
    values: list[Any] = []
    end = 0
    try:
        while (gap := _SPACE.match(text, end)) and gap.end() < len(text):
            value, end = decoder.raw_decode(text, gap.end())
            values.append(value)
            if len(values) == wanted.head:
                break
            require_size(name, wanted, rows=len(values))
    except json.JSONDecodeError as error:
        raise InputError(f"{name}, line {error.lineno}: the JSON is broken; mend it") from None
    except RecursionError:
        raise InputError(f"{name}: the JSON is nested too deeply; give an object a row") from None
    return values


def from_json(values: list[Any], name: str, wanted: Wanted) -> Table:
    """Objects that are rows, or one that holds the columns, as pandas writes them."""
    data = values[0] if len(values) == 1 else values
    if isinstance(data, dict):
        inner = list(data.values())
        if isinstance(rows := data.get("data"), list) and data.keys() & {"columns", "schema"}:
            header = data.get("columns", [])
            data = [dict(zip(header, x, strict=False)) if isinstance(x, list) else x for x in rows]
        elif data.keys() == {"name", "index", "data"}:
            data = {"index": data["index"], data["name"] or "0": data["data"]}
        elif all(key.isdigit() for key in data) and wanted.missing(data) and "1" in data:
            if not isinstance(inner[0], dict | list):
                data = {"index": list(data), "0": inner}
            elif isinstance(row := inner[0], dict) and (
                len(row) < len(inner) or not "".join(row).isdigit()
            ):
                data = inner  # rows by their index; a table is not wider than it is long
        elif not any(isinstance(x, dict | list) for x in inner) or (
            not wanted.missing(k for k, x in data.items() if isinstance(x, str))
        ):
            data = [data]
    if isinstance(data, list) and not all(isinstance(x, dict) for x in data):
        raise InputError(f"{name} is JSON of another shape; give an object a row")
    return from_object(data, name, wanted, as_json=True)


def is_list(x: object) -> bool:
    """Whether `x` has items in an order."""
    is_scalar = isinstance(x, str | bytes | Mapping | Set) or getattr(x, "shape", None) == ()
    return isinstance(x, Iterable) and not is_scalar


def is_table(x: object) -> bool:
    """Whether `x` has columns with names: a DataFrame, or a mapping of lists."""
    if isinstance(x, Mapping):
        return bool(x) and all(is_list(each) or isinstance(each, Mapping) for each in x.values())
    return hasattr(x, "columns") and hasattr(x, "reset_index")


def from_object(data: Any, name: str, wanted: Wanted, *, as_json: bool = False) -> Table:
    """The table of named columns, or of rows that are mappings or sequences."""
    text = _json_text if as_json else as_text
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


def _json_text(x: Any) -> str:
    if not isinstance(x, str):
        return "" if x is None else json.dumps(x)
    # JSON can spell half a surrogate pair, which no file can hold.
    return (x if x.isascii() else re.sub("[\ud800-\udfff]", "\ufffd", x)).strip()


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
