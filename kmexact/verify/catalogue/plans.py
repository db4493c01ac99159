"""Plans of proof: the hints that a catalogue entry gives the prover. Nothing here is trusted.

After a plan's last hint the prover finishes by itself, with generating functions, telescoping
and boundary terms. So the empty plan is often enough.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, fields, is_dataclass
from functools import cached_property
from typing import TypeAlias

from kmexact.language.syntax import Statement, parse_statement


@dataclass(frozen=True)
class Lemma:
    """A statement in the language of claims, with its range, and the plan of its proof."""

    text: str
    plan: Plan = ()
    squared: bool = False
    """Whether the plan is for the inequality with both sides squared."""

    @cached_property
    def statement(self) -> Statement:
        return parse_statement(self.text)


@dataclass(frozen=True)
class Use:
    """Subtract `times` × a lemma, a fact or the hypothesis, taken `at` values: "m=m+1; n=n"."""

    lemma: Lemma | str
    at: str = ""
    times: str = "1"


@dataclass(frozen=True)
class Differentiate(Use):
    """The same with the lemma's derivative in α."""


@dataclass(frozen=True)
class Embed:
    """Subtract an expression in which `lemma1(…)`, `lemma2(…)`, … are the cited equalities."""

    text: str
    cites: tuple[Lemma | str, ...] = ()


@dataclass(frozen=True)
class Bound(Embed):
    """Subtract an expression that is ≥ 0, or > 0. It may cite inequalities too."""

    strict: bool = False


@dataclass(frozen=True)
class Rule:
    """A step as a certificate has it, with its fields as pairs. A tuple stands for a list."""

    name: str
    fields: tuple[tuple[str, object], ...] = ()


@dataclass(frozen=True)
class Unfold:
    """Replace, once, each value of the sequence that stands alone on the lemma's left."""

    lemma: Lemma | str


@dataclass(frozen=True)
class Recurrences:
    """Reduce R, M and c near its diagonal to a basis; `special` adds the degenerate relations."""

    special: bool = True


@dataclass(frozen=True)
class Cases:
    """Prove the case `split` = 0, and the case `split` ≥ 1 with its last index shifted by one."""

    split: str
    zero: Plan = ()
    positive: Plan = ()


@dataclass(frozen=True)
class Induction:
    """Find a recurrence for left − right by creative telescoping, after applying the hints."""

    hints: tuple[Hint, ...] = ()


@dataclass(frozen=True)
class Summation:
    """After the hints only hypergeometric sums are left: decide the claim by their recurrences."""

    hints: tuple[Hint, ...] = ()


@dataclass(frozen=True)
class Unwinding:
    """After the hints, sums of values of d or c are left: bring them to the same ranges."""

    hints: tuple[Hint, ...] = ()


def cited(plan: object) -> Iterator[Lemma]:
    """The lemmas in a plan, or in any part of one, and those that they cite in turn."""
    if isinstance(plan, Lemma):
        yield plan
    if is_dataclass(plan):
        plan = tuple(getattr(plan, part.name) for part in fields(plan))
    for part in plan if isinstance(plan, tuple) else ():
        yield from cited(part)


Hint: TypeAlias = Use | Embed | Rule | Unfold | Recurrences
Plan: TypeAlias = tuple[Hint, ...] | Cases | Induction | Summation | Unwinding
