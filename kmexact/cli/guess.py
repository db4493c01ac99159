"""`kmexact guess`."""

from typing import Annotated

import typer

from kmexact.cli import _options as option
from kmexact.cli._files import Flagged, reads_files
from kmexact.cli._report import Report, reporting
from kmexact.core.errors import InputError
from kmexact.core.numbers import read_unit_rational

_FIELDS = (
    *("recurrence", "order", "degree", "coefficients", "offset"),
    *("closed_form", "closed_form_from", "equation", "used", "confirmed"),
)


@reporting
@reads_files
def command(
    flagged: Flagged,
    file: option.TermsFile,
    offset: Annotated[
        str | None,
        typer.Option(metavar="N", help="The first term's index. Default: the file's own, or 0."),
    ] = None,
    order: Annotated[
        str | None, typer.Option(metavar="R", help="The highest order to try.")
    ] = None,
    degree: Annotated[
        str | None, typer.Option(metavar="D", help="The highest degree of a coefficient to try.")
    ] = None,
    alpha: option.OptionalAlpha = None,
    ell: option.OptionalEll = None,
    prove: Annotated[
        bool, typer.Option("--prove", help="Prove the recurrence for R or M at --alpha and --ell.")
    ] = False,
) -> Report:
    """Guess a recurrence, an algebraic generating function or a closed form from terms.

    With --alpha and --ell, also state the recurrence as a claim for kmexact check.

    Example: kmexact seq residual --alpha 1/2 --ell 1 | kmexact guess -
    """
    from kmexact.explore.sequences.guessing import Bounds, guess_from, why_none
    from kmexact.reading.terms import read_terms

    if (prove or alpha is not None or ell is not None) and (alpha is None or ell is None):
        raise InputError("a claim needs the point of the terms; give both --alpha and --ell")
    given = {"alpha": alpha, "ell": ell}
    point = {
        k: read_unit_rational(x, k, zero=k == "alpha") for k, x in given.items() if x is not None
    }
    terms = read_terms(flagged(file))
    found = guess_from(terms, offset, bounds := Bounds.read(order, degree))
    record = {"status": "guess" if found else "none"} | {
        k: getattr(found, k, None) for k in _FIELDS
    }
    if found is None:
        return Report(record, [], status=1, remark=why_none(len(terms.values), bounds))

    lines, status = [str(found)], 0
    if point:
        record["claim"] = claim = found.claim(**point)
        lines.append(f'kmexact check "{claim}" --alpha {point["alpha"]} --ell {point["ell"]}')
    if prove:
        from kmexact.verify.report.output import exit_status

        verdict = found.prove(**point)
        record |= {"grade": verdict.grade, "scope": verdict.scope, "witness": verdict.witness}
        lines.append(str(verdict))
        status = exit_status([verdict])
    return Report(record, lines, status=status)
