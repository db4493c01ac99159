"""Every formula, by name."""

from __future__ import annotations

import copyreg
import difflib

from kmexact.core.errors import InputError, quoted
from kmexact.formulas.declaration import INDICES, Declaration
from kmexact.formulas.formula import Formula
from kmexact.formulas.paper import counts, distance, lemmas, residual, transport, visits

_FORMULAS = {
    member.name: Formula.of(member)
    for module in (distance, residual, counts, visits, lemmas, transport)
    for member in vars(module).values()
    if isinstance(member, Declaration)
}
QUANTITIES = tuple(INDICES)


def get(name: str) -> Formula:
    """The formula of that name.

    >>> get("R-appell").assumptions
    ('alpha < 1',)
    """
    if isinstance(name, str) and name in _FORMULAS:
        return _FORMULAS[name]
    near = difflib.get_close_matches(str(name)[:100], _FORMULAS, n=1)
    if name in QUANTITIES:
        near = [formula.name for formula in representations(name)]
    hint = f"try {', '.join(near)}, or " if near else ""
    raise InputError(
        f"there is no formula {quoted(str(name))}; {hint}list them all with: kmexact formula"
    )


def representations(quantity: str | None = None) -> tuple[Formula, ...]:
    """The formulas for one quantity, or all of them.

    >>> [formula.name for formula in representations("L")]
    ['L-binomial', 'L-paths', 'L-turns']
    """
    if quantity is not None and quantity not in QUANTITIES:
        raise InputError(
            f"there is no quantity {quoted(str(quantity))}; choose from {', '.join(QUANTITIES)}"
        )
    return tuple(f for f in _FORMULAS.values() if quantity in (None, f.quantity))


copyreg.pickle(Formula, lambda formula: (get, (formula.name,)))
