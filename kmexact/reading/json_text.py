"""JSON and JSON Lines, a record at a time. Numbers stay text, so that no digit is lost."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import Any

from kmexact.core.errors import InputError
from kmexact.reading.records import from_object
from kmexact.reading.table import Row, Table, Wanted, require_size

_GAP = r"(?:\s*+(?:#|//).*+)*+\s*+"
_JSON = re.compile(_GAP + r'(?:\[\s*+)?\{\s*+(?:"(?:[^"\\]|\\.)*+"\s*+:|\})')
_LONG_LIST = re.compile(r"\[[^][{}]{1000000,}+")
_SPACE = re.compile(_GAP)


def is_json(text: str) -> bool:
    """Whether the text starts with an object, or with a list of them."""
    return bool(_JSON.match(text))


def only_object(text: str, name: str, wanted: Wanted) -> dict[str, Any] | None:
    """The object, if that is all that the text holds."""
    values = _Scanner(iter([text]), name, wanted).values() if is_json(text) else ()
    found = list(islice(values, 2))
    return found[0] if len(found) == 1 and isinstance(found[0], dict) else None


def begin_json(
    texts: Iterable[str], name: str, wanted: Wanted, most: int | None
) -> tuple[Table, Iterator[Row]]:
    """The table of the first `most` records, and the rows still to be read.

    A key that first occurs among those joins the table's header as it is read.
    """
    scanner = _Scanner(iter(texts), name, wanted)
    listed = scanner.take("[")
    values = scanner.items() if listed else scanner.values()
    head = list(islice(values, most and max(most, 2)))
    table = _table_of(head if listed or head[1:] else head[0], name, wanted)
    return table, _later_rows(values, head, table.header, name, wanted)


def _later_rows(
    values: Iterator[Any], head: list[Any], header: list[str], name: str, wanted: Wanted
) -> Iterator[Row]:
    keys = dict.fromkeys(chain.from_iterable(head))
    for number, record in enumerate(values, len(head) + 1):
        if not isinstance(record, dict):
            raise _misshapen(name)
        if record.keys() - keys.keys():
            header += [_text(key) for key in record if key not in keys]
            keys |= dict.fromkeys(record)
            require_size(name, wanted, width=len(keys))
        yield Row(number, [_text(record.get(key)) for key in keys] or [""])


class _Scanner:
    """Holds the text from the value that it is at, and fetches more when that runs out."""

    def __init__(self, texts: Iterator[str], name: str, wanted: Wanted) -> None:
        self._texts, self._name, self._wanted = texts, name, wanted
        self._text, self._at, self._lines, self._commas, self._count = "", 0, 1, 0, 0
        self._decoder = json.JSONDecoder(
            parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=self._unique
        )

    def _unique(self, pairs: list[tuple[str, object]]) -> dict[str, object]:
        if len(record := dict(pairs)) < len(pairs):
            raise InputError(f"{self._name}: an object has the same key twice; remove one")
        return record

    def _fetch(self) -> bool:
        """At least double what is left, so that a long value is scanned only a few times."""
        left, more, size = self._text[self._at :], [], 0
        for text in self._texts:
            more.append(text)
            if (size := size + len(text)) > len(left):
                break
        if size:
            self._lines += self._text.count("\n", 0, self._at)
            self._text, self._at = "".join([left, *more]), 0
            self._commas += self._text.count(",", len(left))
            require_size(self._name, self._wanted, cells=self._commas)
            for found in _LONG_LIST.finditer(self._text):
                require_size(self._name, self._wanted, rows=found[0].count(","))
        return size > 0

    def _next(self) -> str:
        """Skip to the next character that is no space and in no comment."""
        while (gap := _SPACE.match(self._text, self._at)) and gap.end() == len(self._text):
            if not self._fetch():
                return ""
        self._at = gap.end() if gap else self._at
        return self._text[self._at]

    def take(self, mark: str) -> bool:
        found = self._next() == mark
        self._at += found
        return found

    def _broken(self, at: int) -> InputError:
        line = self._lines + self._text.count("\n", 0, at)
        return InputError(f"{self._name}, line {line}: the JSON is broken; mend it")

    def _value(self) -> Any:
        self._count += 1
        require_size(self._name, self._wanted, rows=self._count)
        self._next()
        while True:
            try:
                value, self._at = self._decoder.raw_decode(self._text, self._at)
                return value
            except json.JSONDecodeError as error:
                if not self._fetch():
                    raise self._broken(error.pos) from None
            except RecursionError:
                raise InputError(
                    f"{self._name}: the JSON is nested too deeply; give an object a row"
                ) from None

    def values(self) -> Iterator[Any]:
        """Those that stand one after another, to the end."""
        while self._next():
            yield self._value()

    def items(self) -> Iterator[Any]:
        """Those of a list that is open, and that nothing may follow."""
        yield self._value()
        while self.take(","):
            yield self._value()
        if not self.take("]"):
            raise self._broken(self._at if self._next() else len(self._text))
        if self._next():
            self._value()
            raise _misshapen(self._name)


def _table_of(data: Any, name: str, wanted: Wanted) -> Table:
    """Objects that are rows, or one that holds the columns, as pandas writes them."""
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
        raise _misshapen(name)
    return from_object(data, name, wanted, _text)


def _misshapen(name: str) -> InputError:
    return InputError(f"{name} is JSON of another shape; give an object a row")


def _text(x: Any) -> str:
    if not isinstance(x, str):
        return "" if x is None else json.dumps(x)
    # JSON can spell half a surrogate pair, which no file can hold.
    return (x if x.isascii() else re.sub("[\ud800-\udfff]", "\ufffd", x)).strip()
