"""What is to be shown: that a statement's margin is 0, ≥ 0 or > 0 on a region."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from kmexact.language.definitions import DEFINITIONS, GLOBALS, Definition, mentions, variables
from kmexact.language.syntax import Node, Statement, parse_expression
from kmexact.verify.checker.algebra import BOUND, Rat
from kmexact.verify.checker.calculus import Calculus
from kmexact.verify.checker.conditions import fixed, index_range, indices, parameter_ranges
from kmexact.verify.checker.domain import Domain
from kmexact.verify.checker.errors import Rejected, require, typed
from kmexact.verify.checker.linear import Linear, Region
from kmexact.verify.checker.terms import Form, substituted


@dataclass(frozen=True)
class Goal:
    """One case of a statement: `reader` holds its region and the value of each of its names."""

    statement: Statement
    reader: Calculus
    lemmas: Sequence[Statement] = ()
    left_over: Form | None = None
    """What earlier steps have left of left − right, if this case comes after some."""
    has_hypothesis: bool = True

    @staticmethod
    def of(
        statement: Statement,
        lemmas: Sequence[Statement] = (),
        definitions: Mapping[str, Definition] = DEFINITIONS,
    ) -> Goal:
        values = {name: Rat.of(name) for name in (*GLOBALS, *variables(statement))}
        given = fixed(statement)
        if "sqrt" in mentions(statement.difference) or statement.relation != "==":
            values["ell"] = Rat.of("sigma") ** 2
        reader = Calculus(
            Region(frozenset(indices(statement))),
            values | given,
            definitions,
            domain=Domain(parameter_ranges(statement)),
        )
        bounds, holes = index_range(statement, reader)
        region = Region(reader.region.indices, frozenset(bounds), frozenset(holes))
        return Goal(statement, replace(reader, region=region), lemmas)

    @property
    def region(self) -> Region:
        return self.reader.region

    def difference(self) -> Form:
        require(
            self.statement.relation != "!=",
            "the statement is neither an equality nor an inequality",
        )
        excluded = Linear() in self.region.holes or self.region.is_empty()
        if self.left_over is not None and not excluded:
            return substituted(self.left_over, {}, self.region)
        return {} if excluded else self.reader.read(self.statement.margin)

    def notation(self, sums: int = 0) -> Calculus:
        """The reader of a certificate's text, where each variable stands for itself."""
        values = {**self.reader.values, **{x: Rat.of(x) for x in variables(self.statement)}}
        for name in indices(self.statement):
            del values[name]
        values.update({name: Rat.of(name) for name in (*self.region.indices, *BOUND[:sums])})
        return replace(self.reader, values=values)

    def forms(self, texts: object, sums: int = 0) -> list[Linear]:
        """A certificate's list of linear forms in the indices."""
        notation = self.notation(sums)
        return [notation.integer(expression(x)) for x in typed(texts, list, "linear forms")]

    def where(self, *bounds: Linear) -> Goal:
        return replace(self, reader=replace(self.reader, region=self.region.where(*bounds)))

    def split(self, bound: Linear) -> tuple[Goal, Goal]:
        """The cases bound = 0, with an index eliminated, and bound ≥ 1, with that index shifted."""
        require(self.region.implies(bound), "the cases do not cover the range")
        name, value = bound.solve(self.region.indices)
        zero = self.substitute({name: value}, self.region.indices - {name})
        above = self.substitute({name: Linear.of(name) + bound.slope(name)}, self.region.indices)
        if zero.region.is_empty():
            raise Rejected("a case is empty")
        return zero, above.where(bound)

    def substitute(self, images: Mapping[str, Linear], free: frozenset[str]) -> Goal:
        bounds = frozenset(form.substitute(images) for form in self.region.bounds)
        holes = frozenset(form.substitute(images) for form in self.region.holes)
        rats = {name: image.rat for name, image in images.items()}
        values = {name: value.substitute(rats) for name, value in self.reader.values.items()}
        region, left_over = Region(free, bounds, holes), self.left_over
        if left_over is not None:
            left_over = {} if Linear() in holes else substituted(left_over, images, region)
        reader = replace(self.reader, region=region, values=values)
        return replace(self, reader=reader, left_over=left_over)


def expression(text: object) -> Node:
    """An expression from a certificate."""
    return parse_expression(typed(text, str, "an expression"))
