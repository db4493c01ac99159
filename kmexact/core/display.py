"""How a result shows itself: whole in `print`, short at the prompt, and as a table in Jupyter.

Python refuses to print an integer of over 4300 digits, inside a `Fraction` or a SymPy expression
too. Nothing here is held to that limit.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields
from html import escape
from typing import Any, ClassVar, TypeVar

from gmpy2 import mpz

T = TypeVar("T")

_WIDTH = 72  # characters of one number or expression
_ITEMS, _ROWS = 4, 20  # of a sequence, in a repr and in a table


class Whole(int):
    """An `int` that prints at any length."""

    def __repr__(self) -> str:
        return str(mpz(self))


def cut(text: str, width: int = _WIDTH) -> str:
    """Text of about that width at most, with its middle left out."""
    return text if len(text) <= width else f"{text[: width // 2]}…{text[-(width // 3) :]}"


def written(x: Any, *, short: bool) -> str:
    """What `repr` gives, or the ends of it if it is to be `short`."""
    if isinstance(x, Result):
        parts = (f"{name}={written(y, short=short)}" for name, y in x._shown().items())
        return f"{type(x).__name__}({', '.join(parts)})"
    if isinstance(x, tuple | list):
        kept = _ends(len(x), _ITEMS) if short else range(len(x))
        body = ", ".join(
            f"… {len(x) - _ITEMS} more …" if k is None else written(x[k], short=short) for k in kept
        )
        return f"[{body}]" if isinstance(x, list) else f"({body}{',' * (len(x) == 1)})"
    if isinstance(x, Mapping):
        keys = list(x)
        kept = _ends(len(x), _ITEMS) if short else range(len(x))
        pairs = (
            "…" if k is None else ": ".join(written(y, short=short) for y in (keys[k], x[keys[k]]))
            for k in kept
        )
        return f"{{{', '.join(pairs)}}}"
    text = _text(x)
    return cut(" ".join(text.split())) if short else text


def _text(x: Any) -> str:
    kind = type(x)
    if kind is int:
        return repr(Whole(x))
    if kind.__name__ == "Fraction":
        return f"Fraction({Whole(x.numerator)!r}, {Whole(x.denominator)!r})"
    if kind.__name__ == "Enclosure":
        return f"Enclosure({x})"
    if kind.__module__.startswith("sympy."):
        from kmexact.core.symbols import text

        return text(x)
    try:
        return repr(x)
    except ValueError:  # a user's own point, with a long integer inside
        return f"<{kind.__name__}>"


def _ends(count: int, most: int) -> Sequence[int | None]:
    """The indices to show, with None for those left out."""
    if count <= most + 1:
        return range(count)
    return [*range(most // 2), None, *range(count - most // 2, count)]


def _cell(x: Any) -> str:
    if isinstance(x, tuple | list | Mapping):
        return written(x, short=True)
    if type(x).__name__ == "Fraction":
        return cut(f"{Whole(x.numerator)!r}/{Whole(x.denominator)!r}".removesuffix("/1"))
    plain = isinstance(x, str) or type(x).__name__ in ("Enclosure", "mpq", "mpf", "float64")
    return cut(str(x)) if plain else written(x, short=True)


def html_table(header: Sequence[str], rows: Sequence[Iterable[Any]]) -> str:
    """A table for Jupyter, with the middle rows of a long one left out. Text stays text."""

    def line(tag: str, cells: Iterable[Any]) -> str:
        return f"<tr>{''.join(f'<{tag}>{escape(_cell(x))}</{tag}>' for x in cells)}</tr>"

    gap = f'<tr><td colspan="{len(header)}">… {len(rows) - _ROWS} more rows …</td></tr>'
    body = "".join(gap if k is None else line("td", rows[k]) for k in _ends(len(rows), _ROWS))
    return f"<table><thead>{line('th', header)}</thead><tbody>{body}</tbody></table>"


class Result:
    """The base of a dataclass with `repr=False`. A field with `repr=False` is not shown."""

    __dataclass_fields__: ClassVar[dict[str, Any]]

    def _shown(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self) if field.repr}

    def __repr__(self) -> str:
        return written(self, short=True)

    def __str__(self) -> str:
        return written(self, short=False)

    def _repr_html_(self) -> str | None:
        return html_table((type(self).__name__, ""), list(self._shown().items()))


class Rows(tuple[T, ...]):
    """A tuple with one entry for each of m = 0, 1, 2, …: a `Result`, or a bare value."""

    __slots__ = ()

    def __repr__(self) -> str:
        return written(self, short=True)

    def __str__(self) -> str:
        return written(self, short=False)

    def _repr_html_(self) -> str:
        if self and isinstance(first := self[0], Result):
            return html_table(list(first._shown()), [vars(row).values() for row in self])
        return html_table(("m", "value"), list(enumerate(self)))
