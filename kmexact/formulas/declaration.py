"""How a representation is declared: once, for its expression, its number and its proof."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

from kmexact.language.definitions import DEFINITIONS, FACTS, Definition
from kmexact.language.evaluation.values import Value
from kmexact.language.syntax import Node, parse_expression

INDICES = {
    "c": "mn",
    "R": "m",
    "L": "mnkj",
    "EN": "abcdk",
    "p": "mnij",
    "column": "mni",
    "row": "mnj",
    "tail": "nk",
    "window": "mjk",
    "balance": "n",
    "margin": "mj",
    "series": "a",
    "d": "mn",
    "S": "m",
    "dk": "mnk",
    "hk": "mnk",
}
"""Each quantity, with the indices that all its formulas take."""


@dataclass(frozen=True)
class Declaration:
    """A formula in the language; or, for an enumeration, as code of an evaluator and the indices.

    It prints as its text, which is how the catalogue's statements take it in. `terms` estimates,
    from the indices, the operations of one evaluation, or the oscillations of an integrand.
    """

    name: str
    source: str
    summary: str
    body: str | Callable[..., Value]
    terms: Callable[..., int]
    assumes: tuple[str, ...] = ()
    kind: Literal["sum", "recursion", "enumeration", "integral"] = "sum"
    parameters: tuple[str, ...] = ("alpha", "ell")
    bound: str | None = None
    """At least |integrand| on the path, or x(1−x) times it beside Euler's weight."""
    euler: bool = False
    """Whether the digits of its series come from Euler's integral, because the sum cancels."""
    c: Declaration | None = None
    """The formula that gives the values of c in it."""
    reduced: Callable[..., tuple[int, ...]] | None = None
    """Smaller indices that only leave out terms which are 0."""

    def __str__(self) -> str:
        return str(self.body)

    @property
    def quantity(self) -> str:
        return self.name.rpartition("-")[0]

    @property
    def indices(self) -> tuple[str, ...]:
        return tuple(INDICES[self.quantity])

    @property
    def tree(self) -> Node:
        return parse_expression(str(self))

    @cached_property
    def definitions(self) -> Mapping[str, Definition]:
        return DEFINITIONS | ({"c": replace(DEFINITIONS["c"], body=self.c.tree)} if self.c else {})


def defined(name: str) -> str:
    """The right side of the facts that define a sequence, at its indices m and n."""

    def right(fact: str) -> str:
        return FACTS[f"{fact} of {name}"].split(" == ")[1].split(" for ")[0]

    if f"definition of {name}" in FACTS:
        return right("definition")
    return f"when(m < 1, {right('edge')}) + when(1 <= m < n, {right('recursion')})"
