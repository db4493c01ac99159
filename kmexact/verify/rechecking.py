"""Hand a certificate to the checker, with the catalogue's own statements for its id."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

from kmexact.core.errors import InputError, LimitError
from kmexact.core.files import PathLike, decode, read_bytes, source_name
from kmexact.language.definitions import mentions
from kmexact.language.syntax import Statement, parse_statement
from kmexact.verify.catalogue import claims
from kmexact.verify.catalogue.entries import Identity
from kmexact.verify.catalogue.plans import cited
from kmexact.verify.checker import certificate
from kmexact.verify.checker.errors import Rejected, require
from kmexact.verify.stating.scopes import clauses, established
from kmexact.verify.verdict import Recheck

BERNSTEIN = "Bernstein coefficients"
_VERSION_1 = (
    "only by the definitions of format version 1, in which weight, flow, visit and their like "
    "follow their formulas outside the paper's ranges"
)
_SHORT = ("edge of c_short", "diagonal of c_short", "recursion of c_short")
_PLAN = ("edge of d", "diagonal of d", "recursion of d")
_EXPANDED_BY = {
    "c_short": _SHORT,
    "c": ("c = c_short (short-recursion)", *_SHORT),
    "R": ("definition of R", "c = c_short (short-recursion)", *_SHORT),
    "M": ("definition of M",),
    "d": _PLAN,
    "S": ("definition of S", *_PLAN),
    "pi": ("3.14159265 < pi < 3.14159266",),
}


def catalogued(id: str, method: str) -> tuple[str, ...] | None:
    claim = claims().get(id)
    if isinstance(claim, Identity) and claim.once and method == "positivity":
        return tuple(map(", ".join, zip(claim.statements, claim.once, strict=True)))
    return None if claim is None else claim.certified


@cache
def _catalogued_lemmas() -> set[Statement]:
    parts = tuple(claim.parts for claim in claims().values() if isinstance(claim, Identity))
    return {parse_statement(text) for text in {lemma.text for lemma in cited(parts)}}


def recheck_data(
    data: Any, filed_as: str | None, known: dict[object, Any] | None = None
) -> Recheck:
    """`filed_as` is the file's name: one named after a claim must hold that claim."""
    try:
        checked, by_version_1 = certificate.check(
            dict(data) if isinstance(data, Mapping) else data, catalogued, known
        )
        if data["id"] in claims() and data["method"] == "identities":
            altered = any(lemma not in _catalogued_lemmas() for lemma, _ in checked)
            require(not altered, "a lemma is not as the catalogue states it")
        misfiled = filed_as in claims() and filed_as != data["id"]
        require(not misfiled, f"the file is named for {filed_as}, but it proves {data['id']}")
    except Rejected as error:
        return Recheck(accepted=False, reason=str(error))
    texts = tuple(data["statements"])
    statements = list(map(parse_statement, texts))
    grade, scope = established(statements, data["method"])
    scope, uses = clauses(scope, _VERSION_1 * by_version_1), tuple(certificate.uses(data["proof"]))
    claim = claims().get(data["id"])
    if data["method"] == "positivity":
        uses += tuple(_signs_rest_on(statements))
    else:
        goals = (case.goal for _, cases in checked for case in cases)
        uses += tuple(sorted({fact for goal in goals for fact in goal.reader.domain.facts}))
    return Recheck(
        accepted=True,
        id=data["id"],
        statements=texts,
        grade=grade,
        scope=scope,
        uses=uses,
        complete=claim is None or catalogued(claim.id, data["method"]) == claim.statements,
    )


def _signs_rest_on(statements: list[Statement]) -> list[str]:
    """A certificate of positivity names nothing: the checker expands its statements by these."""
    used = frozenset().union(*(mentions(x.difference) for x in statements))
    facts = (fact for name, its in _EXPANDED_BY.items() if name in used for fact in its)
    return [BERNSTEIN, *dict.fromkeys(facts)]


def recheck_file(path: PathLike, known: dict[object, Any] | None = None) -> Recheck:
    """A file that cannot be opened is bad input; whatever it holds is accepted or rejected."""
    try:
        raw = read_bytes(path, limit=certificate.MAX_BYTES)
    except LimitError as error:
        return Recheck(accepted=False, reason=str(error))
    try:
        data = certificate.load(decode(raw, source_name(path)))
    except (Rejected, InputError) as error:
        return Recheck(accepted=False, reason=str(error))
    return recheck_data(data, Path(path).stem, known)
