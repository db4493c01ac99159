"""A formula at checked input, as a SymPy object. Importing this module imports SymPy."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import sympy

from kmexact.core.errors import InputError
from kmexact.core.real import Real
from kmexact.core.symbols import rational
from kmexact.formulas import cost
from kmexact.formulas.declaration import Declaration
from kmexact.formulas.evaluation import Evaluation
from kmexact.language.symbolic.writing import to_sympy


def polynomial(evaluation: Evaluation) -> sympy.Poly:
    """A finite formula as a polynomial in the parameters without a value; there must be one."""
    free = [sympy.Symbol(name) for name, value in evaluation.parameters.items() if value is None]
    terms = {powers: rational(number) for powers, number in evaluation.exactly().items()}
    return sympy.Poly.from_dict(terms, *free)


def expression(
    formula: Declaration, indices: tuple[Any, ...], parameters: Mapping[str, Real | None]
) -> sympy.Expr:
    """The formula as printed, or its polynomial where only running it gives the answer."""
    evaluation = Evaluation(formula, indices, parameters)
    integers = [index for index in indices if isinstance(index, int)]
    if len(integers) < len(indices):
        if formula.kind == "enumeration":
            names = ", ".join(formula.indices)
            raise InputError(f"{formula.name} has no closed form; give the indices {names}")
        # The integers alone decide how much is written out; judge them as one size.
        largest = max(integers, default=0)
        evaluation = Evaluation(formula, (largest,) * len(indices), parameters)
        written = (largest + 1) ** 2 if formula.kind != "integral" else 0
    elif formula.kind in ("recursion", "enumeration"):
        if None in parameters.values():
            return polynomial(evaluation).as_expr()
        return rational(evaluation.exactly().get((), 0))
    elif formula.kind == "integral" and indices[1:] == indices[:1]:
        return sympy.S.Zero
    else:
        written = 0 if formula.kind == "integral" or formula.euler else evaluation.terms
    # A power stays a power while a parameter is free, unless a sum is being written out.
    multiplied_out = written or None not in parameters.values()
    evaluation.require(cost.expression(written, evaluation.bits if multiplied_out else 0))
    values = {name: rational(x) for name, x in evaluation.rationals.items() if x is not None}
    values |= dict(zip(formula.indices, indices, strict=True))
    return to_sympy(formula.tree, values, definitions=formula.definitions)
