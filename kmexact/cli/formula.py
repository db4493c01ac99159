"""`kmexact formula`: the paper's representations."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING, Annotated, Any

import typer

from kmexact.cli._options import OptionalAlpha, OptionalEll
from kmexact.cli._output import aligned
from kmexact.cli._report import Report, reporting
from kmexact.core.errors import InputError, quoted

if TYPE_CHECKING:
    from kmexact.formulas import Formula

_FACTS = ("name", "quantity", "indices", "parameters", "assumptions", "kind", "source", "summary")


@reporting
def command(
    name: Annotated[
        str | None,
        typer.Argument(metavar="NAME", help="A formula; or a quantity, to list its formulas."),
    ] = None,
    indices: Annotated[
        list[str] | None,
        typer.Argument(metavar="INDEX", help="Integers. Without them, symbols."),
    ] = None,
    alpha: OptionalAlpha = None,
    ell: OptionalEll = None,
    others: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="NAME=X", help="Another parameter, such as z=1/3."),
    ] = None,
    digits: Annotated[
        str | None,
        typer.Option(
            "--digits", metavar="D", help="Print D significant digits, correctly rounded."
        ),
    ] = None,
    exact: Annotated[bool, typer.Option("--exact", help="Print the exact rational.")] = False,
    latex: Annotated[bool, typer.Option("--latex", help="Print the expression as LaTeX.")] = False,
) -> Report:
    """List the paper's formulas, or print one as an expression or a number.

    With indices and every parameter, it prints the number. Otherwise it prints the expression.

    Example: kmexact formula c-trig 3 7 --alpha 3/4 --ell 0.9 --digits 30
    """
    from kmexact.formulas import get, representations
    from kmexact.formulas.catalogue import QUANTITIES

    given = _parameters(alpha, ell, others or [])
    if exact + latex + (digits is not None) > 1:
        raise InputError("--digits, --exact and --latex exclude each other; give one")
    if (name is None or name in QUANTITIES) and not (indices or given or digits or exact or latex):
        return _list(representations(name))
    if name is None:
        raise InputError("no formula is named; give one of those listed by: kmexact formula")
    formula, indices = get(name), indices or []
    complete = bool(indices) and given.keys() >= set(formula.parameters)
    counted = complete and not formula.parameters and digits is None
    if exact or (counted and not latex):
        result = {"exact": str(formula.exact(*indices, **given))}
    elif digits is not None or (complete and not latex):
        options = given if digits is None else {**given, "digits": digits}
        value = formula.value(*indices, **options)
        result = {"value": str(value), "method": value.method}
    else:
        result = _printed(formula.expr(*indices, **given), latex)
    data = {"name": name, "indices": indices, "parameters": given, **result}
    return Report(data, [next(iter(result.values()))])


def _parameters(alpha: str | None, ell: str | None, others: list[str]) -> dict[str, str]:
    given = {name: x for name, x in (("alpha", alpha), ("ell", ell)) if x is not None}
    for setting in others:
        name, equals, number = (part.strip() for part in setting.partition("="))
        if not equals or name in given or name in ("digits", "self"):
            raise InputError(f"cannot use --set {quoted(setting)}; set each parameter once: z=1/3")
        given[name] = number
    return given


def _list(formulas: tuple[Formula, ...]) -> Report:
    table = aligned(
        ("name", "indices", "assumes", "in the paper", "summary"),
        (
            (f.name, " ".join(f.indices), ", ".join(f.assumptions), f.source, f.summary)
            for f in formulas
        ),
    )
    return Report([{fact: getattr(f, fact) for fact in _FACTS} for f in formulas], table)


def _printed(expression: Any, latex: bool) -> dict[str, str]:
    import sympy

    limit = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)  # SymPy's printers call str(int)
    try:
        return {"latex": sympy.latex(expression)} if latex else {"expression": str(expression)}
    finally:
        sys.set_int_max_str_digits(limit)
