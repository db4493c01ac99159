"""The flags that describe a Mann scheme."""

from typing import Annotated

import typer
from gmpy2 import mpq

from kmexact.cli._files import Flagged
from kmexact.core.errors import InputError
from kmexact.core.numbers import read_unit_rational
from kmexact.quantities.mann import Mann
from kmexact.quantities.weights import is_rule

Alphas = Annotated[
    str | None,
    typer.Option(
        "--alphas", metavar="LIST", help="The steps for n = 1, 2, …: 1/2,2/3,3/4 or 'n/(n+1)'."
    ),
]
StepsFile = Annotated[
    str | None,
    typer.Option("--file", metavar="FILE", help="Read the steps from FILE; - is standard input."),
]
Halpern = Annotated[
    bool, typer.Option("--halpern", help="Halpern's iteration, by default with steps n/(n+1).")
]
Weights = Annotated[
    str | None,
    typer.Option(
        "--weights", metavar="FILE", help="A triangular array, a row a line; - reads input."
    ),
]


def scheme(
    alpha: str | None,
    alphas: str | None,
    halpern: bool,
    weights: str | None,
    file: str | None,
    flagged: Flagged,
) -> Mann:
    """The scheme that the flags describe."""
    given = sum(flag is not None for flag in (alpha, alphas, weights, file))
    if given > 1 or (halpern and weights is not None) or not (given or halpern):
        raise InputError(
            "name one scheme: --alpha, --alphas, --file or --weights; "
            "--halpern goes alone, or with one of the first three"
        )
    source = flagged(file if weights is None else weights)
    if source and weights is not None:
        return Mann(source)
    rule = source or (alphas if alpha is None else steps_of(alpha))
    if rule is None:
        return Mann.halpern()
    return Mann.halpern(rule) if halpern else Mann.varying(rule)


def steps_of(alpha: str) -> str | mpq:
    """What --alpha gives: one step for all, or a list or a rule as for --alphas."""
    return alpha if is_rule(alpha) or "," in alpha else read_unit_rational(alpha, "alpha")
