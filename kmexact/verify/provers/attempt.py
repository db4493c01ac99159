"""A proof in the making. The checker's own rules apply each step, so a wrong one fails at once."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from kmexact.verify.catalogue.plans import Bound, Embed, Lemma
from kmexact.verify.checker import proof
from kmexact.verify.checker.errors import require
from kmexact.verify.checker.goal import Goal
from kmexact.verify.checker.linear import Linear
from kmexact.verify.checker.rules import use
from kmexact.verify.checker.terms import Atom, Form, Shape
from kmexact.verify.provers import writing

Step = dict[str, Any]
"""As in a certificate, but citing a `Lemma` itself: numbers are given at the end."""


@dataclass
class Attempt:
    goal: Goal
    left_over: Form
    steps: list[Step] = field(default_factory=list)

    def copy(self) -> Attempt:
        return replace(self, steps=list(self.steps))

    def _citing(self, lemma: Lemma | str) -> tuple[Goal, int | str]:
        if isinstance(lemma, str):
            return self.goal, lemma
        return replace(self.goal, lemmas=[lemma.statement]), 1

    def do(self, rule: str, **data: object) -> None:
        step = {"rule": rule, **data}
        self.left_over = proof.apply(self.goal, self.left_over, step)
        self.steps.append(step)

    def use(self, lemma: Lemma | str, at: Mapping[str, str], times: str, rule: str = "use") -> None:
        goal, name = self._citing(lemma)
        step = {"rule": rule, "lemma": name, "at": dict(at), "times": times}
        self.left_over = proof.apply(goal, self.left_over, step)
        self.steps.append({**step, "lemma": lemma})

    def embed(self, hint: Embed) -> None:
        lemmas = [x for x in hint.cites if isinstance(x, Lemma)]
        numbered = [lemmas.index(x) + 1 if isinstance(x, Lemma) else x for x in hint.cites]
        step: Step = {"rule": "embed", "in": hint.text}
        if isinstance(hint, Bound):
            step = {"rule": "bound", "by": hint.text, "strict": hint.strict}
        goal = replace(self.goal, lemmas=[x.statement for x in lemmas])
        self.left_over = proof.apply(
            goal, self.left_over, {**step, "cites": [{"lemma": x} for x in numbered]}
        )
        self.steps.append({**step, "cites": [{"lemma": x} for x in hint.cites]})

    def eliminate(self, shape: Shape, atom: Atom, lemma: Lemma | str, **at: Linear) -> None:
        """Use the multiple of the lemma that takes one factor `atom` out of this term."""
        texts = {name: writing.linear(form) for name, form in at.items()}
        instance, alone = use.instance(*self._citing(lemma), texts), Shape(atoms=(atom,))
        require(alone in instance, "the lemma does not speak of this value")
        atoms = list(shape.atoms)
        atoms.remove(atom)
        factor = self.left_over[shape] / instance[alone]
        self.use(lemma, texts, writing.term(factor, replace(shape, atoms=tuple(atoms))))

    def atoms(self) -> list[tuple[Shape, Atom]]:
        """The values of sequences that stand outside every sum."""
        shapes = (shape for shape in self.left_over if not shape.sums)
        return [(shape, atom) for shape in shapes for atom in shape.atoms]
