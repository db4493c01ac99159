"""The flags that commands share. Numbers stay text here; the library reads them exactly."""

import inspect
from collections.abc import Callable, Mapping
from typing import Annotated, Any, TypeVar

import typer

from kmexact.core.limits import DEFAULT_DIGITS

F = TypeVar("F", bound=Callable[..., Any])

DIGITS = str(DEFAULT_DIGITS)

_ALPHA = typer.Option("--alpha", metavar="A", help="The step α, such as 3/4 or 0.75.")
_ELL = typer.Option("--ell", metavar="L", help="The Lipschitz constant ℓ, such as 1-1e-12.")

Alpha = Annotated[str, _ALPHA]
OptionalAlpha = Annotated[str | None, _ALPHA]
Ell = Annotated[str, _ELL]
OptionalEll = Annotated[str | None, _ELL]
Digits = Annotated[
    str, typer.Option("--digits", metavar="D", help="Significant digits, correctly rounded.")
]
Json = Annotated[bool, typer.Option("--json", help="Print JSON, with big numbers as strings.")]
Output = Annotated[
    str | None,
    typer.Option("--output", "-o", metavar="FILE", help="Write to FILE, whole or not at all."),
]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler.")
]
Workers = Annotated[
    str | None,
    typer.Option("--workers", metavar="N", help="Processes to use. Default: one a core."),
]
Quantity = Annotated[
    str,
    typer.Argument(
        metavar="QUANTITY", help="c, R, M, d or S.", autocompletion=lambda: list("cRMdS")
    ),
]
Indices = Annotated[
    list[str], typer.Argument(metavar="M [N]", help="m for R, M and S; m and n for c and d.")
]
Kappa = Annotated[
    str, typer.Option("--kappa", metavar="K", help="The diameter κ, or a bound on ‖x_0 − Tx_m‖.")
]
TermsFile = Annotated[
    str, typer.Argument(metavar="FILE", help="Terms as a list, a b-file or a table; - for input.")
]

_M_AXIS = typer.Option("--m", metavar="LIST", help="Such as 10,100 or 1:50.")
_ALPHA_AXIS = typer.Option("--alpha", metavar="LIST", help="Such as 1/2,3/4 or 0.5:1:0.05.")
_ELL_AXIS = typer.Option("--ell", metavar="LIST", help="Such as 0.9,1-1e-6 or 0.5:1:0.1.")

MAxis = Annotated[str, _M_AXIS]
AlphaAxis = Annotated[str, _ALPHA_AXIS]
EllAxis = Annotated[str, _ELL_AXIS]
OptionalMAxis = Annotated[str | None, _M_AXIS]
OptionalAlphaAxis = Annotated[str | None, _ALPHA_AXIS]
OptionalEllAxis = Annotated[str | None, _ELL_AXIS]


def with_flags(command: F, flags: Mapping[str, tuple[Any, Any]], instead_of: str = "") -> F:
    """A wrapper that shows Typer more flags, each (annotation, default), than what it wraps."""
    parameters = inspect.signature(command, eval_str=True).parameters
    kept = [each for name, each in parameters.items() if name != instead_of]
    for name, (annotation, default) in flags.items():
        keyword = inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default)
        kept.append(keyword.replace(annotation=annotation))
    vars(command)["__signature__"] = inspect.Signature(kept)
    command.__annotations__ = {each.name: each.annotation for each in kept}
    return command
