"""Read a formula's indices and parameters, and hold them to its assumptions."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from kmexact.core.errors import InputError, quoted
from kmexact.core.numbers import (
    Number,
    read_integer,
    read_rational,
    read_real,
    read_unit,
)
from kmexact.core.real import Real, combine
from kmexact.formulas.declaration import Declaration
from kmexact.language.evaluation.evaluator import Evaluator
from kmexact.language.syntax import COMPARISONS, names, parse_conditions, written

_UNIT = ("alpha", "ell")


def read_indices(
    formula: Declaration, given: Sequence[Any], *, symbolic: bool = False
) -> tuple[Any, ...]:
    """Integers from 0 up; where `symbolic` allows, SymPy expressions with symbols too."""
    letters = formula.indices
    if len(given) != len(letters):
        wanted = "one index" if len(letters) == 1 else f"{len(letters)} indices"
        raise InputError(
            f"{formula.name} takes {wanted}, not {len(given)}; give {', '.join(letters)}"
        )
    known = {
        name: read_integer(index, name)
        for name, index in zip(letters, given, strict=True)
        if not (symbolic and getattr(index, "free_symbols", None))
    }
    _check(formula, known)
    if formula.reduced and len(known) == len(letters):
        return formula.reduced(*known.values())
    return tuple(known.get(name, index) for name, index in zip(letters, given, strict=True))


def read_parameters(
    formula: Declaration,
    given: Mapping[str, Number | None],
    *,
    required: bool = True,
    rational: bool = True,
) -> dict[str, Real | None]:
    """The formula's parameters, in order. Every formula accepts alpha and ell, used or not."""
    known: dict[str, Real] = {}
    for name, number in given.items():
        if name not in (*formula.parameters, *_UNIT):
            takes = ", ".join(formula.parameters) or "none"
            raise InputError(f"{formula.name} has no parameter {quoted(name)}; it takes {takes}")
        if number is not None:
            known[name] = (read_unit if name in _UNIT else read_real)(number, name)
            if rational and name in formula.parameters:
                read_rational(number, name)
    missing = [name for name in formula.parameters if name not in known]
    if required and missing:
        raise InputError(f"{formula.name} needs a number for {' and '.join(missing)}; give one")
    _check(formula, known)
    return {name: known.get(name) for name in formula.parameters}


def _check(formula: Declaration, known: Mapping[str, Any]) -> None:
    """Test every assumption whose names are all known."""
    for assumption in formula.assumes:
        (test,) = parse_conditions(assumption.replace(" = ", " == "))
        if not known.keys() >= names(test):
            continue
        left, right = test.args
        if left.text in _UNIT:
            sides = [combine("-", known[left.text], read_real(written(right), "a bound")).sign(), 0]
        else:
            sides = [Evaluator(None, None)(side, known) for side in test.args]
        if not COMPARISONS[test.text](*sides):
            raise InputError(
                f"{formula.name} assumes {assumption}; give such input, or see the other "
                f"formulas with: kmexact formula {formula.quantity}"
            )
