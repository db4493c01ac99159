"""Open a certificate and check it. Whatever is wrong with it, the answer is `Rejected`."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterator, Sequence
from importlib import import_module
from typing import Any, NamedTuple

from kmexact.core.errors import InputError
from kmexact.core.work import budget
from kmexact.language.definitions import DEFINITIONS
from kmexact.language.syntax import parse_statement
from kmexact.verify.checker import version_1
from kmexact.verify.checker.errors import Rejected, fields, require, typed
from kmexact.verify.checker.goal import Goal
from kmexact.verify.checker.ranges import is_void

FORMAT, VERSION = "kmexact-certificate", 2
OWN_CLAIM = "user"
"""The id of a claim from outside the catalogue. Its statements are the certificate's own."""
MAX_BYTES = 2**22
METHODS = ("identities", "positivity")
"""Each is a module of this package with `check(statements, proof, definitions, known)`, which
raises `Rejected`, and with `WORK`, its budget."""


class Accepted(NamedTuple):
    checked: Any
    """What the method returns."""
    by_version_1: bool = False
    """Whether the proof needs the definitions of that version."""


def build(id: str, statements: Sequence[str], method: str, proof: object) -> dict[str, Any]:
    head = {"format": FORMAT, "version": VERSION, "id": id, "statements": list(statements)}
    return {**head, "method": method, "uses": uses(proof), "proof": proof}


def uses(proof: object) -> list[str]:
    """The rules and the facts that a proof names."""

    def named(data: object) -> Iterator[str]:
        for key, value in data.items() if isinstance(data, dict) else ():
            if key in ("rule", "lemma") and isinstance(value, str):
                yield value
            yield from named(value)
        for item in data if isinstance(data, list) else ():
            yield from named(item)

    return sorted(set(named(proof)), key=str.lower)


def load(text: str) -> object:
    def unique(pairs: list[tuple[str, object]]) -> dict[str, object]:
        require(len(dict(pairs)) == len(pairs), "a field is given twice")
        return dict(pairs)

    try:
        return json.loads(text, object_pairs_hook=unique)
    except json.JSONDecodeError as error:
        raise Rejected(f"not JSON (line {error.lineno}: {error.msg})") from None
    except (ValueError, RecursionError):
        raise Rejected("a number is too long, or the JSON is nested too deeply") from None


def check(
    certificate: object,
    catalogued: Callable[[str, str], Sequence[str] | None],
    known: dict[object, Any] | None = None,
) -> Accepted:
    """`catalogued(id, method)` gives the statements that an id stands for.

    Certificates that share one `known`, at first empty, have a common lemma checked once.
    """
    known = {} if known is None else known
    head = typed(certificate, dict, "a certificate")
    require(head.get("format") == FORMAT, f"not a certificate: its format is not {FORMAT}")
    version = typed(head.get("version"), int, "the version")
    require(version <= VERSION, f"the format is newer than version {VERSION}; upgrade kmexact")
    require(version >= 1, "there is no such version of the format")
    names = ("format", "version", "id", "statements", "method", "proof")
    _, _, id, texts, method, proof, *listed = fields(certificate, *names, *["uses"] * (version > 1))
    require(method in METHODS, f"the method must be one of {', '.join(METHODS)}")
    try:
        texts = typed(texts, list, "statements")
        statements = [parse_statement(typed(text, str, "a statement")) for text in texts]
        require(statements, "nothing is claimed")
        if id != OWN_CLAIM:
            expected = catalogued(typed(id, str, "the id"), method)
            require(expected, "the catalogue has no such id")
            same = statements == [parse_statement(text) for text in expected or ()]
            require(same, f"the statements are not those of {id} in the catalogue")
        module = import_module(f"{__package__}.{method}")
        with budget():
            void = id == OWN_CLAIM and any(is_void(Goal.of(s).region) for s in statements)
        require(not void, "a statement has no indices in its range")
        try:
            with budget(module.WORK):
                accepted = Accepted(module.check(statements, proof, DEFINITIONS, known))
        except (Rejected, InputError):
            if version > 1:
                raise
            with budget(module.WORK):
                accepted = Accepted(
                    module.check(statements, proof, version_1.DEFINITIONS, {}), True
                )
        require(
            listed in ([], [uses(proof)]), "uses does not list exactly the rules and facts used"
        )
        return accepted
    except InputError as error:
        raise Rejected(str(error)) from None
    except (ZeroDivisionError, RecursionError):
        raise Rejected("a division by zero, or a proof nested too deeply") from None
