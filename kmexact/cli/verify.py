"""`kmexact verify`."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from kmexact.cli._output import fitted, note
from kmexact.cli._report import Report, reporting
from kmexact.core.errors import InputError
from kmexact.core.files import atomic_write
from kmexact.core.progress import track

if TYPE_CHECKING:
    from kmexact.verify.verdict import Verdict


@reporting
def command(
    ids: Annotated[
        list[str] | None, typer.Argument(metavar="[ID]…", help="Claims to verify. Default: all.")
    ] = None,
    certificates: Annotated[
        str | None, typer.Option(metavar="DIR", help="Write each certificate to DIR/ID.json.")
    ] = None,
    report: Annotated[
        str | None, typer.Option(metavar="FILE", help="Write the proofs out, as .tex or .md.")
    ] = None,
    listing: Annotated[
        bool, typer.Option("--list", help="List the claims in the paper's order; verify none.")
    ] = False,
    sympy: Annotated[
        bool, typer.Option("--sympy", help="Also have SymPy alone expand each identity.")
    ] = False,
    strict: Annotated[
        bool, typer.Option("--strict", help="Exit 3 unless the whole range is established.")
    ] = False,
    coq: Annotated[
        str | None, typer.Option(metavar="DIR", help="Write the claims' Coq proofs to DIR.")
    ] = None,
) -> Report:
    """Prove the paper's identities and inequalities, and print the grade that each reaches.

    Example: kmexact verify lattice-formula --certificates proofs --report proofs.tex
    """
    from kmexact.language.syntax import parse_statement
    from kmexact.verify import api
    from kmexact.verify.catalogue import paper
    from kmexact.verify.report import output
    from kmexact.verify.report.formats import format_of

    if listing:
        if (certificates, report, coq) != (None, None, None):
            raise InputError("--list verifies nothing, so it writes no files; leave it out")
        chosen = api.chosen(ids or [])
        listed = [
            {"id": c.id, "source": c.source, "title": c.title, "place": paper.place_of(c)}
            | {"not_checked": list(c.not_checked)}
            for c in chosen
        ]
        return Report(listed, fitted((), paper.listing(chosen, whole=not ids)))
    form = None if report is None else format_of(report)
    if coq is not None:
        from kmexact.verify.coq.paper import write

        if (missing := write([x.id for x in api.chosen(ids or [])], coq)) and ids:
            note(f"no Coq proof is written for {', '.join(missing)}, since there is none")
    verdicts = api.verify_paper(*ids or [])
    if certificates is not None:
        Path(certificates).mkdir(parents=True, exist_ok=True)
        for verdict in verdicts:
            if verdict.certificate is not None:
                path = Path(certificates, f"{verdict.id}.json")
                output.write_certificate(verdict.certificate, path)
    if form is not None:
        from kmexact.verify.report import document

        with atomic_write(report) as stream:
            stream.write(document.report(verdicts, form))
    opinions = {}
    if sympy:
        from kmexact.verify.witnesses.second_opinion import second_opinion

        for verdict in track(verdicts, "Asking SymPy"):
            equalities = [
                x
                for x in map(parse_statement, verdict.statement.splitlines())
                if x.relation == "=="
            ]
            opinions[verdict.id] = list(map(second_opinion, equalities))
    said = ({"sympy": list(map(asdict, opinions[v.id]))} if sympy else {} for v in verdicts)
    records = [output.record(v) | more for v, more in zip(verdicts, said, strict=True)]
    differs = any(x.outcome == "differs" for found in opinions.values() for x in found)
    status = 1 if differs else output.exit_status(verdicts, strict=strict)
    return Report(records, _lines(verdicts, opinions), output.table(records), status)


def _lines(
    verdicts: Sequence[Verdict], opinions: Mapping[str | None, Sequence[object]]
) -> Iterator[str]:
    table = [(v.id, v.grade, "yes" if v.coq else "no", v.source, v.scope) for v in verdicts]
    yield from fitted(("id", "grade", "coq", "source", "scope"), table)
    if left := [(f"  {v.id}", text) for v in verdicts for text in v.not_checked]:
        yield "\nNot machine-checked:"
        yield from fitted((), left)
    if any(opinions.values()):
        yield "\nA second opinion:"
        yield from fitted((), [(f"  {id}", x) for id, found in opinions.items() for x in found])
    counts = Counter(verdict.grade for verdict in verdicts)
    yield "\n" + ", ".join(f"{count} {grade}" for grade, count in counts.items())
