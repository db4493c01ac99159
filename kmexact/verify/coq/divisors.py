"""What must not be 0 in a relation, and why it is not. Coq gives 1/0 a value, and we use none."""

from __future__ import annotations

from collections.abc import Iterator

from kmexact.language.syntax import Node, names, parse_expression, written
from kmexact.verify.checker.algebra import ONE, Rat
from kmexact.verify.checker.goal import Goal
from kmexact.verify.checker.linear import Linear
from kmexact.verify.checker.reading import Reader
from kmexact.verify.coq.printing import (
    Untranslatable,
    argument,
    integer,
    is_integer,
    is_small_power,
    term,
)
from kmexact.verify.provers import writing

_NEVER_ZERO = ("alpha", "ell", "ell_alpha", "p")


class DividesByBeta(Untranslatable):
    """A certificate holds at α = 1 by continuity alone, so that case needs one of its own."""

    def __init__(self) -> None:
        super().__init__("its certificate divides by 1 - alpha; add the condition alpha < 1")


def factors(node: Node) -> Iterator[Node]:
    """The factors as typed, whatever their powers."""
    if node.kind in ("mul", "neg", "inv", "pow"):
        for arg in node.args[:1] if node.kind == "pow" else node.args:
            yield from factors(arg)
    else:
        yield node


def divisors(node: Node, reader: Reader) -> list[Node]:
    """The factors, other than numbers, that divide or that may have a negative exponent."""
    found: list[Node] = []
    for x in node.walk():
        symbolic = x.kind == "pow" and not is_small_power(x)
        if x.kind == "inv" or (symbolic and not reader.region.implies(reader.integer(x.args[1]))):
            found += filter(names, factors(x.args[0]))
    return list(dict.fromkeys(found))


def assumed(goal: Goal) -> list[Node]:
    """The statement's own divisors that are not known to be nonzero. They become hypotheses."""
    found = divisors(goal.statement.difference, goal.reader)
    for x in found:
        if any(y.kind == "call" for y in x.walk()) or divisors(x, goal.reader):
            raise Untranslatable(f"it divides by {written(x)[:40]}; multiply that out")
    return [x for x in found if x.text not in _NEVER_ZERO and not _in_range(x, goal.reader)]


def _in_range(node: Node, reader: Reader) -> bool:
    """Whether this is an integer that the range of the indices keeps from 0."""
    if not (names(node) <= reader.region.indices and is_integer(node)):
        return False
    form = Linear.read(reader.rational(node))
    return form is not None and reader.region.never_kills(form.rat.num)


def nonzero(factor: Node, given: list[Node], reader: Reader) -> list[str]:
    """Tactics that put `factor <> 0` among the hypotheses, where those `given` are already."""
    if factor in given or factor.text in _NEVER_ZERO:
        return []
    value, claim = reader.rational(factor), f"assert ({term(factor)} <> 0)"
    if value.number:
        return []
    if _in_range(factor, reader):
        return [f"pose proof (not_0_IZR {integer(factor)} ltac:(lia))."]
    for whole in (*given, *map(parse_expression, _NEVER_ZERO)):
        rest = reader.rational(whole) / value
        if rest.den.is_one():
            text = argument(parse_expression(writing.rational(rest)))
            return [
                f"{claim} by (apply (factor_nonzero {argument(whole)} {text}); [easy | algebra])."
            ]
    if (value / (ONE - Rat.of("alpha"))).number:
        raise DividesByBeta
    raise Untranslatable(f"its certificate divides by {written(factor)[:40]}, which may be 0")
