"""The letter that stands for each SymPy symbol, and the conditions that its assumptions set."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import product
from typing import Any

import sympy

from kmexact.core import symbols
from kmexact.core.errors import InputError, LimitError, quoted
from kmexact.language.definitions import DEFINITIONS, VARIABLES
from kmexact.language.symbolic.functions import Quantity
from kmexact.language.syntax import Node, names, parse_conditions

_SPARE = "abefghtuvwxyzABFGHJLNPQTUVWXYZ"
_SIGNS = {"positive": "> 0", "nonnegative": ">= 0", "nonzero": "!= 0"}
_SIGNS |= {"negative": "< 0", "nonpositive": "<= 0", "complex": ""}


def _assumed(symbol: Any) -> frozenset[Any]:
    return frozenset(symbol.assumptions0.items())


_KINDS = {
    _assumed(sympy.Symbol("x", **{kind: True, sign: True})): (kind, text)
    for kind, (sign, text) in product(("real", "integer"), _SIGNS.items())
    if kind == "real" or "<" not in text
} | {_assumed(x): ("", "") for x in (sympy.Symbol("x"), sympy.Symbol("x", complex=True))}
"""The assumptions that can be honoured → the kind of variable, and its comparison with 0."""


class Letters:
    """`point` is what stands for α and for ℓ: a symbol, or a rational."""

    def __init__(self, relation: Any) -> None:
        self.notes: list[str] = []
        free = sorted(relation.free_symbols, key=lambda x: x.name)
        labels = [x.name for x in free if not x.is_Dummy]
        if twice := [label for label in labels if labels.count(label) > 1]:
            raise InputError(
                f"two symbols with different assumptions are both named {quoted(twice[0])}; use "
                "one (km.alpha, km.ell and the indices of a formula's expr() have no assumptions)"
            )
        calls = [x.split(x.args) for x in relation.atoms(Quantity)]
        self.point = {
            name: self._parameter(name, {call[place] for call in calls}, free)
            for name, place in (("alpha", 1), ("ell", 2))
        }
        if self.point["alpha"].is_Symbol and self.point["alpha"] == self.point["ell"]:
            raise InputError("one symbol stands for both alpha and ell; give each its own")
        self.names = {symbols.beta: "beta"} | {x: y for y, x in self.point.items() if x.is_Symbol}
        self.variables = [x for x in free if x not in self.names]
        self.names |= {x: x.name for x in self.variables if x.name in VARIABLES and not x.is_Dummy}
        for x in self.variables:
            if not x.is_Symbol or _assumed(x) not in _KINDS:
                raise InputError(
                    f"the assumptions on {quoted(x.name)} cannot be honoured; make it real, or an "
                    "integer from 0 or 1, and write 2*n or -n for an even or a negative one"
                )
            if x not in self.names:
                self.names[x] = self._spare([y for y in _SPARE if y not in labels])
                self.notes.append(f"the symbol {x.name[:40]} is written {self.names[x]}")

    def _parameter(self, name: str, given: set[Any], free: Sequence[Any]) -> Any:
        value, *others = given | {x for x in free if x.name == name} or {sympy.Symbol(name)}
        if others or not (value.is_Rational or value.is_Float or value in free or not given):
            raise InputError(
                f"{name} is not the same throughout, or is neither a symbol nor a rational; give "
                f"each of R, M, S, c and d the same {name}, and use no other"
            )
        if value.is_Float:
            self.notes.append(f"the Float {value} is its exact binary value; use Rational")
            return sympy.Rational(value)
        if value.is_Symbol and not _assumed(value) <= _assumed(sympy.Dummy(positive=True)):
            raise InputError(f"the assumptions on {name} cannot be honoured; it lies in (0, 1]")
        if value.is_Symbol and value.name != name:
            self.notes.append(f"the symbol {value.name[:40]} stands for {name}, in (0, 1]")
        return value

    def _spare(self, candidates: Sequence[str]) -> str:
        for letter in candidates:
            if letter not in self.names.values():
                return letter
        raise LimitError("the claim has too many symbols; fix some of them")

    @contextmanager
    def binding(self, x: Any) -> Iterator[str]:
        """A letter for a bound variable: its own, less any digit, if that is not in use."""
        if self.names.get(x) in ("alpha", "beta", "ell"):
            raise InputError(f"no sum or integral may run over {self.names[x]}; rename it")
        stem, outside = x.name.rstrip("0123456789"), self.names
        own = [stem] * (stem in VARIABLES or stem == "theta")
        self.names = outside | {x: self._spare([*own, *"kji", *_SPARE])}
        yield self.names[x]
        self.names = outside

    def conditions(self, sides: Sequence[Node], given: list[Node], added: list[Node]) -> list[Node]:
        """What the symbols assume, the premises `given`, those `added`, and the fixed point."""
        counted = {name for side in sides for name in _counted(side)}
        ranged = {name for condition in given for name in names(condition)}
        indices, reals = [], []
        for x in self.variables:
            name, (kind, sign) = self.names[x], _KINDS[_assumed(x)]
            if kind == "real" and name in counted:
                if "<" in sign:
                    raise InputError(f"{name} stands for an index but is negative; write -{name}")
                kind = "integer"
                self.notes.append(f"{name} is taken as an integer, since it stands where one must")
            elif not kind and name in ranged and name not in {*counted, *"ijkmn"}:
                kind = "real"
            if kind == "real":
                reals += [f"real {name}", *[f"{name} {sign}"] * bool(sign)]
            elif sign in ("> 0", ">= 0"):
                indices.append(f"{name} >= {int(sign == '> 0')}")
            elif name not in ranged and (kind or (added and name in counted)):
                indices.append(f"{name} >= {int(bool(sign))}")
                self.notes += [f"{name} is an index, so it is not taken below 0"] * bool(kind)
            elif sign:
                indices.append(f"{name} {sign}")
        fixed = [f"{name} == {symbols.text(x)}" for name, x in self.point.items() if x.is_Rational]
        first, last = (parse_conditions(", ".join(x)) for x in (indices + reals, fixed))
        return list(dict.fromkeys([*first, *given, *added, *last]))


def _counted(node: Node) -> Iterator[str]:
    """The names that stand where the language takes integers alone."""
    for x in node.walk():
        if x.kind == "call" and x.text not in ("when", "min", "max"):
            definition = DEFINITIONS[x.text]
            for formal, arg in zip(definition.formals, x.args, strict=False):
                yield from () if formal in definition.reals else names(arg)
