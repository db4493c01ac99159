"""An entry of the catalogue. Entries are data: loading them loads no prover and no engine."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass

from kmexact.verify.catalogue.plans import Lemma


@dataclass(frozen=True, kw_only=True)
class Claim(ABC):
    """A new kind of claim is a subclass that gives `statements`, and a case in `grading`."""

    id: str
    source: str
    title: str
    idea: str = ""
    """Of the proof, in a sentence."""
    not_checked: tuple[str, ...] = ()

    @property
    @abstractmethod
    def statements(self) -> tuple[str, ...]:
        """In the language of claims. The LaTeX and the checker's goals both come from these."""

    @property
    def certified(self) -> tuple[str, ...]:
        """The statements of the claim's certificate."""
        return self.statements


@dataclass(frozen=True, kw_only=True)
class Identity(Claim):
    """Statements for all indices: equalities, or inequalities whose margin is one with a sum of
    nonnegative terms. With `provable` off, no proof is looked for: the rules fall short of one."""

    parts: tuple[Lemma, ...]
    provable: bool = True
    once: tuple[str, ...] = ()
    """For each part, the condition to which stored certificates of positivity cut it down."""

    @property
    def statements(self) -> tuple[str, ...]:
        return tuple(part.text for part in self.parts)


@dataclass(frozen=True, kw_only=True)
class Inequality(Claim):
    """Signs of polynomials, zero included, for all α and ℓ in their range at finitely many indices.

    A part is a statement, and the condition that cuts its indices down to those certified.
    """

    parts: tuple[tuple[str, str], ...]

    @property
    def statements(self) -> tuple[str, ...]:
        return tuple(text for text, _ in self.parts)

    @property
    def certified(self) -> tuple[str, ...]:
        return tuple(", ".join(part) for part in self.parts)


@dataclass(frozen=True, kw_only=True)
class Sampled(Claim):
    """Statements that are not polynomial, and are borne out at points only."""

    statements: tuple[str, ...] = ()
