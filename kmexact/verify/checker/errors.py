"""How the checker says no, and the strict reading of a certificate's JSON."""

from __future__ import annotations

from typing import Any, TypeVar

from kmexact.core.errors import KmexactError
from kmexact.language.definitions import Pole

T = TypeVar("T")
_KINDS = {str: "text", int: "an integer", list: "a list", dict: "an object", bool: "true or false"}


class Rejected(KmexactError):
    """An obligation is not met. That says nothing about whether the statement is true."""


class RejectedPole(Rejected, Pole):
    """A factor may have no value for the parameters. A term that is absent does not need one."""


def require(condition: object, reason: str) -> None:
    if not condition:
        raise Rejected(reason)


def typed(value: object, kind: type[T], what: str) -> T:
    """`value`, which must be exactly of the JSON type `kind`."""
    if type(value) is not kind:
        raise Rejected(f"{what} must be {_KINDS[kind]}")
    return value


def fields(data: object, *names: str) -> list[Any]:
    """The values of an object that has these fields and no other: nothing is ever ignored."""
    record: dict[str, Any] = typed(data, dict, f"the record of {', '.join(names) or 'nothing'}")
    require(set(record) == set(names), f"expected exactly the fields: {', '.join(names)}")
    return [record[name] for name in names]
