"""The steps that cite other statements: substitutions, combinations, and bounds on the margin."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any, NamedTuple

from kmexact.language import latex
from kmexact.language.definitions import COUNTS, SEQUENCES, variables
from kmexact.language.syntax import Node
from kmexact.verify.checker.goal import Goal, expression
from kmexact.verify.checker.rules import use
from kmexact.verify.checker.terms import Form
from kmexact.verify.report import trees
from kmexact.verify.report.formats import Display, Told, listed
from kmexact.verify.report.notation import Notation

_WIDEST_SPELLED = 110
"""In symbols. In a wider formula, margins are cited by their labels."""
_GROUP = "group"


class Step(NamedTuple):
    data: dict[str, Any]
    before: Form
    after: Form


@dataclass(frozen=True)
class Citing:
    """`labels` holds the report's label of each lemma of the certificate, and `own` this one's."""

    goal: Goal
    notation: Notation
    labels: Sequence[str]
    own: str

    def use(self, steps: list[Step]) -> Told:
        for rewrites, run in groupby(steps, key=lambda step: bool(self._rewritten(step))):
            if rewrites:
                by_lemma: dict[str, list[str]] = {}
                for step in run:
                    values = by_lemma.setdefault(self._name(step.data["lemma"]), [])
                    values.append(self._rewritten(step))
                ways = (f"{listed(values)} by {name}" for name, values in by_lemma.items())
                yield f"Rewrite {'; '.join(ways)}."
            else:
                yield from self._combined([step.data for step in run])

    def _rewritten(self, step: Step) -> str:
        """The value of a sequence that stands alone on the lemma's left, if the step removes it."""
        left = use.cited(self.goal, step.data["lemma"]).left
        if step.data["rule"] != "use" or left.kind != "call" or left.text not in SEQUENCES + COUNTS:
            return ""
        at = {name: expression(text) for name, text in step.data["at"].items()}
        value = trees.tidy(trees.substituted(left, at))
        atom = (value.text, tuple(map(self.goal.notation().integer, value.args)))
        before, after = (any(atom in shape.atoms for shape in form) for form in step[1:])
        return f"${self.notation.expression(value)}$" if before and not after else ""

    def _combined(self, steps: list[dict[str, Any]]) -> Told:
        names, parts = {}, []
        for number, step in enumerate(steps):
            lemma = use.cited(self.goal, step["lemma"])
            at = tuple(expression(step["at"][name]) for name in variables(lemma))
            slope = step["rule"] == "differentiate"
            if len(steps) == 1:
                place, times = self._place(step["lemma"], at), step["times"]
                factor = f", times ${self.notation.expression(times)}$" * (times not in ("1", "-1"))
                what = self._name(step["lemma"]) + f" at ${place}$" * bool(place)
                verb = r"Differentiate {} in $\alpha$, and apply it" if slope else "Apply {}"
                yield verb.replace("{}", what) + f"{factor}."
                return
            names[f"cited{number}"] = r"\partial_\alpha" * slope + self._bracket(step["lemma"], at)
            cited = Node("name", text=f"cited{number}")
            plain = {"1": cited, "-1": Node("neg", (cited,))}.get(step["times"])
            parts.append(plain or Node("mul", (expression(step["times"]), cited)))
        yield f"Apply {self._names(step['lemma'] for step in steps)}, in the combination"
        yield Display(self.notation.expression(trees.tidy(Node("add", tuple(parts))), names))

    def embed(self, steps: list[Step]) -> Told:
        for step in steps:
            cited = self._names(x["lemma"] for x in step.data["cites"])
            yield f"Apply {cited}, in the combination"
            yield Display(self._spelled(step.data["in"], step.data["cites"]))

    def bound(self, steps: list[Step], subject: str) -> Told:
        whole = expression(steps[0].data["by"])
        if len(steps) == 1 and whole.text == "lemma1" and subject == "The margin":
            lemma = steps[0].data["cites"][0]["lemma"]
            place = self._place(lemma, whole.args)
            yield f"This is {self._name(lemma)}{f' at ${place}$' * bool(place)}."
            return
        self.notation.used.add("margin")
        yield f"{subject} equals"
        parts = (self._spelled(step.data["by"], step.data["cites"]) for step in steps)
        yield Display("+".join(parts))
        sign = "positive" if any(step.data["strict"] for step in steps) else "nonnegative"
        cites = [x["lemma"] for step in steps for x in step.data["cites"]]
        yield f"This is {sign} by {self._names(cites)}." if cites else f"This is visibly {sign}."

    def _spelled(self, text: str, cites: list[dict[str, Any]]) -> str:
        """With the margins of the cited inequalities written out, if that is short."""
        lemmas = {f"lemma{number}": x["lemma"] for number, x in enumerate(cites, 1)}
        brackets: dict[str, tuple[str | int, tuple[Node, ...]]] = {}

        def spell(node: Node, in_full: bool) -> Node:
            if node.text not in lemmas:
                return replace(node, args=tuple(spell(x, in_full) for x in node.args))
            lemma = use.cited(self.goal, lemmas[node.text])
            margin = trees.margin(lemma)
            if in_full and lemma.relation != "==" and not trees.has_binder(margin):
                values = dict(zip(variables(lemma), node.args, strict=True))
                margin = trees.tidy(trees.substituted(margin, values))
                is_inner = margin.kind == "add" and node is not whole
                return Node("call", (margin,), _GROUP) if is_inner else margin
            key = f"cited{len(brackets)}"
            brackets[key] = (lemmas[node.text], node.args)
            return Node("name", text=key)

        whole, names = trees.tidy(expression(text)), {_GROUP: r"\bigl(#0\bigr)"}
        node = spell(whole, in_full=True)
        if latex.width(latex.expression(node, names)) > _WIDEST_SPELLED:
            brackets.clear()
            node = spell(whole, in_full=False)
        names |= {key: self._bracket(*cited) for key, cited in brackets.items()}
        return self.notation.expression(node, names)

    def _label(self, lemma: str | int) -> str:
        if lemma == use.HYPOTHESIS:
            self.notation.used.add("induction")
            return self.own
        return self.notation.label(lemma) if isinstance(lemma, str) else self.labels[lemma - 1]

    def _name(self, lemma: str | int) -> str:
        label = self._label(lemma)
        return f"the {lemma}" if lemma == use.HYPOTHESIS else f"({label})"

    def _names(self, lemmas: Iterable[str | int]) -> str:
        return listed(map(self._name, lemmas))

    def _place(self, lemma: str | int, at: tuple[Node, ...]) -> str:
        show = self.notation.expression
        pairs = zip(map(show, variables(use.cited(self.goal, lemma))), map(show, at), strict=True)
        return r",\,".join(rf"{old}\mapsto {new}" for old, new in pairs if old != new)

    def _bracket(self, lemma: str | int, at: tuple[Node, ...]) -> str:
        self.notation.used |= {"margin", "bracket"}
        place = self._place(lemma, at)
        return rf"{{\langle\mathrm{{{self._label(lemma)}}}\rangle{f'_{{{place}}}' * bool(place)}}}"
