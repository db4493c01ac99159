"""`kmexact seq`."""

from typing import Annotated, Any

import typer

from kmexact.cli import _options as option
from kmexact.cli._output import aligned, note
from kmexact.cli._report import Report, chosen_format
from kmexact.core.files import atomic_write
from kmexact.explore.sequences.stream import DEFAULT_TERMS


def _flag(name: str, metavar: str, help: str) -> Any:
    return typer.Option(f"--{name}", metavar=metavar, help=help, rich_help_panel="Which terms")


def command(
    name: Annotated[
        str | None, typer.Argument(metavar="[NAME]", help="A family. Without one, list them.")
    ] = None,
    terms: Annotated[
        str, typer.Option(metavar="N", help="How many terms, for triangles too.")
    ] = str(DEFAULT_TERMS),
    format: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="list, bfile, triangle, oeis, json, or a table: csv, tsv, jsonl, xlsx.",
        ),
    ] = None,
    alpha: option.OptionalAlpha = None,
    ell: option.OptionalEll = None,
    part: Annotated[
        str | None,
        _flag(
            "part",
            "NAME",
            "residual, moment: scaled, numerators, denominators, fractions or complement. "
            "lattice: both, first or second of its products.",
        ),
    ] = None,
    basis: Annotated[
        str | None, _flag("basis", "NAME", "monomial, or positive for α, 1−α and ℓ.")
    ] = None,
    m: Annotated[str | None, _flag("m", "M", "Fix m. By default it numbers the rows.")] = None,
    n: Annotated[str | None, _flag("n", "N", "Fix n, as in 7 or m+2. Default: m+1.")] = None,
    k: Annotated[str | None, _flag("k", "K", "Fix k, the power of ℓ.")] = None,
    j: Annotated[str | None, _flag("j", "J", "Fix j: the power of α, or L's level.")] = None,
    sum: Annotated[str | None, _flag("sum", "WHAT", "Sum over k, j, k,j or rows.")] = None,
    row: Annotated[str | None, _flag("row", "R", "One row.")] = None,
    column: Annotated[str | None, _flag("column", "C", "One column.")] = None,
    diagonal: Annotated[
        str | None, _flag("diagonal", "D", "The terms D places before the rows' ends.")
    ] = None,
    unsigned: Annotated[bool, _flag("unsigned", "", "Drop the signs.")] = False,
    output: option.Output = None,
    json: option.Json = False,
) -> None:
    """Print the terms of a sequence or triangle, or list the families.

    Example: kmexact seq residual --alpha 1/2 --ell 1 --terms 20 | kmexact lookup -
    """
    from kmexact.explore.sequences.families import generate
    from kmexact.explore.sequences.formats import FORMATS, Writer

    if name is None:
        chosen = chosen_format(
            output, None if format in FORMATS and format != "json" else format, json
        )
        with atomic_write(output) as target:
            _families().write(target, chosen)
        return
    asked = format and format.lower().replace("b-file", "bfile")
    chosen = chosen_format(output, asked, json, (*FORMATS, "csv", "tsv", "jsonl", "xlsx"))
    indices = {"m": m, "n": n, "k": k, "j": j, "sum": sum}
    view = {"row": row, "column": column, "diagonal": diagonal, "unsigned": unsigned}
    stream = generate(name, terms, alpha=alpha, ell=ell, part=part, basis=basis, **indices, **view)
    writer = Writer(stream, chosen)
    with atomic_write(output) as target:
        writer.write(target)
        target.flush()
    for line in writer.notes():
        note(line)


def _families() -> Report:
    from kmexact.explore.sequences.families import FAMILIES
    from kmexact.explore.sequences.known import KNOWN

    records: list[dict[str, Any]] = [
        {
            "name": name,
            "summary": family.summary,
            "options": family.options,
            "known": [{"id": k.id, "command": k.command} for k in KNOWN if k.family == name],
        }
        for name, family in FAMILIES.items()
    ]
    summaries = aligned(("family", "terms"), ((r["name"], r["summary"]) for r in records))
    known = aligned(("OEIS", "kmexact seq"), ((k.id, k.command) for k in KNOWN))
    return Report(records, [*summaries, "", *known])
