"""`kmexact check`."""

from typing import Annotated

import typer

from kmexact.cli import _options as option
from kmexact.cli._output import note
from kmexact.cli._report import Report, reporting
from kmexact.core.files import atomic_write, read_text

_LONGEST_SIDE = 60


@reporting
def command(
    claim: Annotated[
        str, typer.Argument(metavar="CLAIM", help='"LEFT == RIGHT" in quotes, or - for input.')
    ],
    alpha: option.OptionalAlpha = None,
    ell: option.OptionalEll = None,
    certificate: Annotated[
        str | None, typer.Option(metavar="FILE", help="Write the proof's certificate to FILE.")
    ] = None,
    report: Annotated[
        str | None, typer.Option(metavar="FILE", help="Write the proof out, as .tex or .md.")
    ] = None,
    strict: Annotated[
        bool, typer.Option("--strict", help="Exit 3 unless the whole range is established.")
    ] = False,
    coq: Annotated[
        str | None, typer.Option(metavar="DIR", help="Write a Coq proof of the claim to DIR.")
    ] = None,
) -> Report:
    """Prove or refute your own claim about R, M, c, d, S, binomials and finite sums.

    An inequality may bound its indices and parameters: "S(m) <= R(m) for 1/2 <= alpha, m <= 30".

    Example: kmexact check "R(m+1) == (1-alpha+alpha*ell)*R(m) - alpha*(1-alpha)*ell*M(m)"
    """
    from kmexact.verify import api
    from kmexact.verify.report import output
    from kmexact.verify.report.formats import format_of

    form = None if report is None else format_of(report)
    verdict = api.check(read_text("-") if claim == "-" else claim, alpha=alpha, ell=ell)
    if certificate is not None and verdict.certificate is not None:
        output.write_certificate(verdict.certificate, certificate)
    elif certificate is not None:
        note(f"no certificate is written, because the grade is {verdict.grade}")
    if form is not None:
        from kmexact.verify.report import document

        with atomic_write(report) as stream:
            stream.write(document.report([verdict], form))
    lines = [str(verdict)] + [
        f"{name:>5} = {_short(value)}"
        for name, value in (verdict.witness or {}).items()
        if name in ("left", "right", "difference")
    ]
    printed = certificate == "-" and verdict.certificate is not None
    status, refusal = output.exit_status([verdict], strict=strict), ""
    if coq is not None:
        from kmexact.verify.coq import folder, own, printing

        try:
            folder.write([own.theorem(verdict)], coq)
        except printing.Untranslatable as reason:
            status, refusal = output.exit_status([verdict]) or 2, str(reason)
    return Report(output.record(verdict), [] if printed else lines, None, status, refusal)


def _short(value: object) -> str:
    """A long fraction to 25 digits; --json has it whole."""
    from kmexact.core.rounding import round_rational

    if isinstance(value, str) or len(str(value)) <= _LONGEST_SIDE:
        return str(value)
    return f"{round_rational(value, 25)} (rounded)"
