"""`kmexact recheck`."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from kmexact.cli._report import Report, reporting
from kmexact.core.errors import InputError
from kmexact.core.progress import track

if TYPE_CHECKING:
    from kmexact.verify.verdict import Recheck

_BEHIND = {
    "series": "the binomial series",
    "integrate": "the fundamental theorem of calculus",
    "cauchy": "the residue theorem",
}
"""The classical fact that a rule takes as given."""


@reporting
def command(
    files: Annotated[
        list[str],
        typer.Argument(metavar="FILE…", help="Certificates, a folder of them, or - for input."),
    ],
) -> Report:
    """Check certificates with the small checker alone: no search, no prover, no engine.

    Example: kmexact recheck proofs/lattice-formula.json
    """
    from kmexact.verify.rechecking import recheck_file

    paths = [path for name in files for path in _files_in(name)]
    known: dict[object, object] = {}
    answers = [(path, recheck_file(path, known)) for path in track(paths, "Rechecking")]
    return Report(
        [{"file": path, **asdict(answer)} for path, answer in answers],
        (line for path, answer in answers for line in _lines(path, answer)),
        status=0 if all(answer for _, answer in answers) else 1,
    )


def _lines(path: str, answer: Recheck) -> Iterator[str]:
    from kmexact.verify.checker.certificate import OWN_CLAIM

    what = answer.reason
    if answer:
        texts = "; ".join(" ".join(text.split()) for text in answer.statements)
        grade = "exact, at these indices and no others" if answer.grade == "exact" else "proved"
        scope = f"({grade}: {answer.scope})"
        what = f"{texts} {scope}" if answer.id == OWN_CLAIM else f"{answer.id} {scope}: {texts}"
    yield f"{path}: {'accepted' if answer else 'rejected'}: {what}"
    yield from (f"  {line}" for line in _grounds(answer.uses))


def _grounds(uses: tuple[str, ...]) -> list[str]:
    """What a proof draws on, with the files of the package that a referee has to read for it."""
    from kmexact.verify.checker.rules import DIVIDING, RULES
    from kmexact.verify.rechecking import BERNSTEIN

    files = {x: f"verify/checker/rules/{x}.py" for x in (*RULES, *DIVIDING)}
    files[BERNSTEIN] = "verify/checker/{bernstein,expanding,positivity}.py"
    files["bound"] += ", verify/checker/{domain,bernstein}.py"
    rules = ", ".join(f"{x} ({files[x]})" for x in uses if x in files)
    facts = ", ".join(x for x in (*uses, *filter(None, map(_BEHIND.get, uses))) if x not in files)
    return [f"rules: {rules}"] * bool(rules) + [f"facts: {facts}"] * bool(facts)


def _files_in(name: str) -> list[str]:
    if name in ("", "-") or not Path(name).is_dir():
        return [name]
    found = sorted(map(str, Path(name).glob("*.json")))
    if not found:
        raise InputError(f"{name} holds no .json file; write some with verify --certificates")
    return found
