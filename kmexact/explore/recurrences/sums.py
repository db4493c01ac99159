"""A user's sum as a sequence in one index: its values, and claims about it with their proofs."""

from __future__ import annotations

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from kmexact.core.errors import InputError, LimitError, quoted
from kmexact.core.numbers import Number
from kmexact.language import pasted
from kmexact.language.syntax import (
    BINDERS,
    Node,
    Statement,
    listed,
    names,
    parse_conditions,
    parse_expression,
    parse_statement,
    stated,
    written,
)
from kmexact.verify.api import MAX_LENGTH
from kmexact.verify.catalogue.plans import Lemma, Summation
from kmexact.verify.checker.conditions import indices
from kmexact.verify.checker.errors import Rejected
from kmexact.verify.checker.goal import Goal
from kmexact.verify.checker.linear import Linear
from kmexact.verify.checker.ranges import lowest
from kmexact.verify.checker.terms import Form
from kmexact.verify.provers import writing
from kmexact.verify.provers.attempt import Attempt
from kmexact.verify.provers.collecting import least, tidy
from kmexact.verify.provers.prover import proof_of
from kmexact.verify.stating.completion import complete

_NAMED = re.compile(r"^\s*[a-z]\(\s*[A-Za-z]\s*\)\s*=(?!=)")
_CONDITIONS = re.compile(r"\s(for|if|where)\b|[.;]?\s*$")


def read(given: Any, index: object, **point: Number | None) -> tuple[Sum, tuple[str, ...]]:
    """The sum in text or in SymPy, and notes on how it was read."""
    if isinstance(given, str):
        statement, notes = _from_text(given), tuple[str, ...]()
    else:
        statement, notes = _from_sympy(given)
    completed = complete(statement, **point)
    if not (isinstance(given, str) and _is_ours(given)) or completed.left != statement.left:
        notes = (f"read as {written(completed.left)} for {listed(completed.conditions)}", *notes)
    free = [name for name in indices(completed) if name in names(completed.left)]
    if not free:
        raise InputError("the sum has no free index; write one such as n, as in sum(C(n,k),k,0,n)")
    chosen = str(index) if index is not None else "n" if "n" in free or free[1:] else free[0]
    if chosen not in free:
        raise InputError(f"{quoted(chosen)} is no index of the sum; choose {' or '.join(free)}")
    if any(x.names == {chosen} and x.slope(chosen) < 0 for x in Goal.of(completed).region.bounds):
        raise InputError(f"{chosen} has an upper bound; leave that out, or use check")
    return Sum(completed, chosen), notes


def _is_ours(text: str) -> bool:
    with suppress(InputError):
        return bool(parse_statement(f"0 == {text}"))
    return False


def _from_text(text: str) -> Statement:
    if len(text) > MAX_LENGTH:
        raise LimitError(f"the sum is over {MAX_LENGTH} characters long; shorten it")
    text = _NAMED.sub(lambda found: " " * len(found[0]), text)  # the OEIS writes a(n) = …
    end = next(_CONDITIONS.finditer(text)).start()
    if not text[:end].strip() or "==" in re.sub(r"when\(.*", "", text[:end]):
        raise InputError("give one sum, such as sum(C(n,k)^3, k, 0, n); for an equation use check")
    try:
        return pasted.read(f"{text[:end]} == 0{text[end:]}")
    except InputError as error:
        raise type(error)(re.sub(" ?== 0", "", str(error))) from None


def _from_sympy(given: Any) -> tuple[Statement, tuple[str, ...]]:
    import sympy

    from kmexact.language.symbolic.reading import from_sympy

    if not isinstance(given, sympy.Expr):
        raise InputError("a sum is text or a SymPy expression; for an equation use check")
    return from_sympy(sympy.Eq(given, 0, evaluate=False))


def _put(node: Node, name: str, image: Node) -> Node:
    """With the image, which has no other variable, wherever the name stands free."""
    if node.kind == "name":
        return image if node.text == name else node
    is_bound = node.kind == "call" and node.text in BINDERS and node.args[1].text == name
    kept = node.args[: 2 * is_bound]
    return replace(node, args=(*kept, *(_put(x, name, image) for x in node.args[len(kept) :])))


@dataclass(frozen=True)
class Sum:
    """The left side of `statement`, on that statement's range, as a sequence in `index`."""

    statement: Statement
    index: str

    @cached_property
    def goal(self) -> Goal:
        return Goal.of(self.statement)

    @property
    def n(self) -> Linear:
        return Linear.of(self.index)

    @cached_property
    def start(self) -> Linear:
        """The first index, past every point that is left out. It may depend on other indices."""
        region, name = self.goal.region, self.index
        gaps = [x * x.slope(name) for x in region.holes if x.names == {name}]
        bounds = least(sorted(region.bounds), replace(region, bounds=frozenset()))
        lower = [x for x in bounds if x.slope(name) > 0]
        if all(x.names == {name} for x in lower):
            ends = (1 - int(x.constant // x.slope(name)) for x in gaps)
            return Linear((), max([lowest(region, name), *ends]))
        if len(lower) > 1 or lower[0].slope(name) > 1:
            raise Rejected(f"{name} has no one first value, as it has in {name} >= m")
        return self.n - lower[0]

    def at(self, image: Linear) -> Sum:
        """The sum with a form in the index put for the index."""
        node, old = parse_expression(writing.linear(image)), self.statement
        left, *conditions = (_put(x, self.index, node) for x in (old.left, *old.conditions))
        return Sum(stated(left, "==", old.right, conditions), self.index)

    def value(self, point: Linear) -> Form:
        """With its sums written out where they are short."""
        goal = self.goal.substitute({self.index: point}, self.goal.region.indices - {self.index})
        tidy(attempt := Attempt(goal, goal.difference()))
        return attempt.left_over

    @property
    def text(self) -> str:
        return written(self.statement.left)

    def claim(
        self, equation: str, start: Linear, also: Iterable[Sum] = (), *, once: bool = False
    ) -> Lemma:
        """The equation from `start` on, or there alone, wherever these sums too are in range."""
        first = writing.linear(start)
        text = f"{first} <= {self.index} <= {first}" if once else f"{self.index} >= {first}"
        conditions = list(parse_conditions(text))

        def range_of(conditions: list[Node]) -> Goal:
            return Goal.of(parse_statement(f"0 == 0 for {listed(conditions)}"))

        for condition in dict.fromkeys(x for y in (self, *also) for x in y.statement.conditions):
            is_implied = False
            if self.index in names(condition):
                goal = range_of([*conditions, condition])
                region, sides = (
                    range_of(conditions).region,
                    map(goal.reader.integer, condition.args),
                )
                if condition.text == "!=":
                    is_implied = region.avoids(next(sides) - next(sides))
                else:
                    is_implied = region.implies(goal.reader.bound(condition))
            conditions += [condition] * (not is_implied)
        return Lemma(f"{equation} for {listed(conditions)}", Summation())


def holds(lemma: Lemma) -> bool:
    with suppress(Rejected, ZeroDivisionError):
        return bool(proof_of(lemma))
    return False
