"""The answer to a claim."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

from kmexact.core.display import Result

if TYPE_CHECKING:
    from sympy import Basic

Grade = Literal["proved", "exact", "enclosed", "unknown", "refuted"]
GRADES: tuple[Grade, ...] = ("proved", "exact", "enclosed", "unknown", "refuted")


@dataclass(frozen=True, kw_only=True, repr=False)
class Verdict(Result):
    """How far a claim is established. As a truth value, it is true only if the claim is proved.

    `grade` is "proved" (for all indices), "exact" (for all α and ℓ, at the indices in `scope`),
    "enclosed" (rigorously, at the points in `scope`), "refuted" or "unknown". `witness` maps each
    variable, and "left" and "right", to its value where the claim fails. `certificate` is what
    `recheck` reads, ready for `json.dump`. `not_checked` lists what is left to pen and paper.
    `notes` says how the claim was read, if it had to be translated. `complete` says whether the
    whole range asked for is established; if it is only in part, `scope` opens with what is not.
    `coq` says that a claim of the catalogue also has a Coq proof, for its whole range.
    """

    id: str | None = None
    source: str | None = None
    statement: str
    grade: Grade
    scope: str
    witness: dict[str, Any] | None = field(default=None, hash=False)
    certificate: dict[str, Any] | None = field(default=None, repr=False, hash=False)
    not_checked: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    complete: bool = False
    coq: bool = False

    def __post_init__(self) -> None:
        if self.grade not in ("exact", "enclosed"):
            object.__setattr__(self, "complete", self.grade == "proved")

    @property
    def expr(self) -> Basic:
        """The statement in SymPy. Several statements are joined by `And`."""
        from kmexact.quantities.symbolic import statements

        return statements(self.statement.splitlines())

    def __bool__(self) -> bool:
        return self.grade == "proved"

    def __str__(self) -> str:
        return "\n".join([f"{self.grade}: {self.scope}", *self.notes])

    def _repr_html_(self) -> None:
        """Jupyter is to show the statement as mathematics."""

    def _repr_markdown_(self) -> str:
        from kmexact.language.latex import statement

        shown = "\n\n".join(f"$${statement(text)}$$" for text in self.statement.splitlines())
        shown = shown.replace(r"\allowbreak ", "")  # which not every Markdown renderer knows
        return f"{shown}\n\n**{self.grade}**: `{self.scope}`"


@dataclass(frozen=True, kw_only=True, repr=False)
class Recheck(Result):
    """The checker's answer: the id and statements that it accepted, or its reason for not.

    `grade` is "proved" where the statements hold for all indices in their range, and "exact" where
    they were checked one by one at the finitely many indices in `scope`, and at no others. `uses`
    names the rules and the facts that the proof draws on. `complete` is false where the
    statements are only a part of the catalogue's claim.
    """

    accepted: bool
    id: str | None = None
    statements: tuple[str, ...] = ()
    grade: Grade | None = None
    scope: str | None = None
    reason: str | None = None
    uses: tuple[str, ...] = ()
    complete: bool = False

    def __bool__(self) -> bool:
        return self.accepted
