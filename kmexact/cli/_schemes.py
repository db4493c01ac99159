"""The flags that describe a Mann scheme."""

from collections.abc import Callable
from functools import partial, wraps
from typing import Annotated, Any, TypeAlias, TypeVar

import typer

from kmexact.cli._files import Flagged, reads_files
from kmexact.cli._options import OptionalAlpha, with_flags
from kmexact.core.errors import InputError
from kmexact.core.numbers import read_unit
from kmexact.quantities.mann import Mann
from kmexact.quantities.weights import is_rule

T = TypeVar("T")
Chosen: TypeAlias = Callable[[], Mann]
"""Reads the scheme that the command line describes."""

Alphas = Annotated[
    str | None,
    typer.Option(
        "--alphas",
        metavar="LIST",
        help="The steps for n = 1, 2, …: 1/2,2/3,3/4 or 'n/(n+1)'; with --halpern, also optimal.",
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

_FLAGS = {
    "alpha": (OptionalAlpha, None),
    "alphas": (Alphas, None),
    "file": (StepsFile, None),
    "halpern": (Halpern, False),
    "weights": (Weights, None),
}


def takes_scheme(function: Callable[..., T]) -> Callable[..., T]:
    """The command with these flags, and those for files, in place of its parameter `scheme`."""

    @wraps(function)
    def command(**arguments: Any) -> T:
        flags = {name: arguments.pop(name) for name in (*_FLAGS, "flagged")}
        return function(scheme=partial(_scheme, **flags, ell=arguments["ell"]), **arguments)

    return reads_files(with_flags(command, _FLAGS, instead_of="scheme"))


def _scheme(
    alpha: str | None,
    alphas: str | None,
    halpern: bool,
    weights: str | None,
    file: str | None,
    flagged: Flagged,
    ell: str,
) -> Mann:
    given = sum(flag is not None for flag in (alpha, alphas, weights, file))
    if given > 1 or (halpern and weights is not None) or not (given or halpern):
        raise InputError(
            "name one scheme: --alpha, --alphas, --file or --weights; "
            "--halpern goes alone, or with one of the first three"
        )
    source = flagged(file if weights is None else weights)
    if source and weights is not None:
        return Mann(source)
    rule = source or (alphas if alpha is None else alpha)
    if isinstance(rule, str) and rule.strip().lower() == "optimal":
        if not halpern:
            raise InputError(
                "the optimal steps are Halpern's; add --halpern, or run optimal for a constant step"
            )
        return Mann.optimal_halpern(ell)
    if alpha is not None and not is_rule(alpha) and "," not in alpha:
        read_unit(alpha, "alpha")  # so that an error names the flag
    if rule is None:
        return Mann.halpern()
    return Mann.halpern(rule) if halpern else Mann.varying(rule)
