"""Verdicts and certificates as the shell gives them."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from typing import Any

from kmexact.core.files import PathLike, atomic_write
from kmexact.verify.verdict import Verdict

_EXACT_IN_JSON = 2**53


def record(verdict: Verdict) -> dict[str, Any]:
    """The JSON of a verdict. The certificate is left out: it goes to a file of its own."""
    data: dict[str, Any] = {"id": verdict.id, "source": verdict.source} if verdict.id else {}
    data |= {"statement": verdict.statement, "grade": verdict.grade, "scope": verdict.scope}
    data["complete"] = verdict.complete
    if verdict.notes:
        data["notes"] = list(verdict.notes)
    if verdict.witness is not None:
        data["witness"] = {
            name: value if isinstance(value, int) and abs(value) < _EXACT_IN_JSON else str(value)
            for name, value in verdict.witness.items()
        }
    if verdict.id:
        data |= {"not_checked": list(verdict.not_checked), "coq": verdict.coq}
    return data


def table(records: Sequence[Mapping[str, Any]]) -> list[dict[str, Any]]:
    """Records with the same keys: a field that only some verdicts have is empty in the others."""
    keys = dict.fromkeys(key for record in records for key in record)
    return [{key: record.get(key) for key in keys} for record in records]


def exit_status(verdicts: Sequence[Verdict], *, strict: bool = False) -> int:
    """With `strict`, a claim that is established only in part counts as undecided."""
    if any(x.grade == "refuted" for x in verdicts):
        return 1
    return 3 * any(x.grade == "unknown" or (strict and not x.complete) for x in verdicts)


def write_certificate(certificate: Mapping[str, Any], path: PathLike) -> None:
    with atomic_write(path) as stream:
        print(json.dumps(certificate, indent=1), file=stream)
