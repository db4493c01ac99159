"""One checked proof as a paper would tell it: its cases, its recurrence and its initial values."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from kmexact.language import latex
from kmexact.verify.checker import proof as checker
from kmexact.verify.checker.errors import Rejected
from kmexact.verify.checker.goal import Goal, expression
from kmexact.verify.checker.linear import Linear
from kmexact.verify.checker.reading import averaged
from kmexact.verify.checker.rules import DIVIDING
from kmexact.verify.checker.rules.use import HYPOTHESIS
from kmexact.verify.provers import writing
from kmexact.verify.report.citing import Step
from kmexact.verify.report.formats import Display, Told, listed
from kmexact.verify.report.notation import Notation
from kmexact.verify.report.steps import ROUTINE, Steps, rule_of

_IDEAS = {
    "bound": "The larger side less the smaller is written in a form that shows its sign.",
    "induct": "The difference of the two sides obeys a recurrence, and its initial values are 0.",
    HYPOTHESIS: "By induction on the indices.",
    "series": "The two sides have the same generating function.",
    "telescope": "The difference of the two sides is a sum that telescopes.",
    "gosper": "The difference of the two sides is a sum that telescopes.",
    "cauchy": "The integrals are worked out by residues.",
    "integrate": "The difference of the two sides is the integral of a derivative.",
    "use": "The claim is a combination of definitions and of known identities.",
    "embed": "The claim is a combination of definitions and of known identities.",
}
"""The first whose key is in a proof says what it comes to."""
_MOST_NAMED = 6
_WIDEST_VALUE = 40


@dataclass(frozen=True)
class Branch:
    """A case that is not empty. Its conditions, form = 0 or form ≥ 0, are in the variables of the
    goal that it is a case of, and its steps in those after the `shifts`."""

    goal: Goal
    conditions: tuple[tuple[Linear, str], ...]
    shifts: dict[str, Linear]
    steps: list[Step]
    parts: list[list[Branch]]
    """The branches of each case of the last step, if that divides the goal."""

    def rules(self) -> set[str]:
        cites = (x.get("lemma") for step in self.steps for x in step.data.get("cites", [step.data]))
        own = {*map(rule_of, self.steps), *(x for x in cites if x == HYPOTHESIS)}
        return own.union(*(branch.rules() for part in self.parts for branch in part))

    @property
    def is_routine(self) -> bool:
        return self.rules() <= ROUTINE.keys()


def branches(
    goal: Goal,
    proof: Mapping[str, Any],
    cases: Iterator[checker.Case],
    conditions: tuple[tuple[Linear, str], ...] = (),
    shifts: Mapping[str, Linear] | None = None,
) -> list[Branch]:
    """The checker's cases, which come in the order of the proof, put back into its tree."""
    shifts = shifts or {}
    if "split" in proof:
        form = goal.notation().integer(expression(proof["split"]))
        outer = form.substitute({x: Linear.of(x) * 2 - new for x, new in shifts.items()})
        (zero, above), (name, _) = goal.split(form), form.solve(goal.region.indices)
        moved = {**shifts, name: shifts.get(name, Linear.of(name)) + form.slope(name)}
        weaker = [x for x in conditions if x != (outer, r"\ge")]
        return [
            *branches(zero, proof["zero"], cases, (*weaker, (outer, "=")), shifts),
            *branches(above, proof["positive"], cases, (*weaker, (outer - 1, r"\ge")), moved),
        ]
    done, parts = next(cases).steps, []
    forms = [*(before for _, before in done), {}]
    steps = [Step(data, *forms[place : place + 2]) for place, (data, _) in enumerate(done)]
    if steps and (last := steps[-1]).data["rule"] in DIVIDING:
        goals = checker.divide(
            replace(goal, left_over=last.before) if done[1:] else goal, last.data
        )
        pairs = zip(goals, last.data["cases"], strict=True)
        parts = [branches(case, its_proof, cases) for case, its_proof in pairs]
    free = goal.region.indices
    kept = {name: new for name, new in shifts.items() if name in free and new != Linear.of(name)}
    return [] if goal.region.is_empty() else [Branch(goal, conditions, kept, steps, parts)]


def idea(proofs: Sequence[list[Branch]]) -> str:
    rules = {rule for proof in proofs for branch in proof for rule in branch.rules()}
    found = (text for rule, text in _IDEAS.items() if rule in rules)
    return next(found, "Written out, the two sides have the same terms.")


@dataclass(frozen=True)
class Narrator:
    notation: Notation
    labels: Sequence[str]
    own: str
    case: str = ""
    """The number of the case that is being told, such as "2.1."."""

    def _steps(self, goal: Goal) -> Steps:
        return Steps(goal, self.notation, self.labels, self.own)

    def tell(self, proof: list[Branch], subject: str = "The margin") -> Told:
        """The routine cases come last, in one sentence."""
        if len(proof) == 1:
            yield from self._branch(proof[0], subject)
            return
        hard = [branch for branch in proof if not branch.is_routine]
        for number, branch in enumerate(hard, 1):
            inner = replace(self, case=f"{self.case}{number}.")
            lead = f"Case {inner.case[:-1]}: {self._case(branch)}."
            yield from ("", lead) if number > 1 or self.case else (lead,)
            yield from inner._branch(branch, subject)
        if easy := [branch for branch in proof if branch.is_routine]:
            how = self._steps(easy[0].goal).closing(set().union(*(x.rules() for x in easy)))
            if not hard:
                yield f"The range falls into {len(easy)} cases, and in each the terms cancel{how}."
                return
            rest = f"the rest of case {self.case[:-1]}" if self.case else "the rest of the range"
            where = f", where {' or '.join(map(self._case, easy))}" * (len(easy) <= _MOST_NAMED)
            yield from ("", f"In {rest}{where}, the terms cancel{how}.")

    def _case(self, branch: Branch) -> str:
        say = self._steps(branch.goal).relation
        return "$" + r",\ ".join(say(*condition) for condition in branch.conditions) + "$"

    def _branch(self, branch: Branch, subject: str) -> Told:
        if branch.shifts and not branch.is_routine:
            show = self.notation.expression
            words = (
                f"${show(writing.linear(y))}$ for ${show(x)}$" for x, y in branch.shifts.items()
            )
            yield f"Write {listed(words)}."
        teller, steps = self._steps(branch.goal), branch.steps[: -1 if branch.parts else None]
        rules = list(map(rule_of, steps))
        cut = rules.index("bound") if "bound" in rules else len(steps)
        if before := list(teller.tell(steps[:cut])):
            yield from before
            subject += " then" * (subject == "The margin")
        after = list(teller.tell(steps[cut:]))
        divided = not all(x.is_routine for part in branch.parts for x in part)
        divided = divided or (bool(branch.parts) and rule_of(branch.steps[-1]) != "cases")
        if "bound" in rules:
            yield from teller.bound([x for x in steps if rule_of(x) == "bound"], subject)
            if not after and not divided:
                how = teller.closing(branch.rules())
                yield from [f"The equality is seen{how}."] * bool(how)
                return
            yield from ("It remains to check the equality.", *after)
            subject = "What remains"
        if divided:
            if how := teller.closing(set(rules)):
                yield f"Simplify by{how.removeprefix(' on')}."
            yield from self._divided(branch, subject)
        elif how := teller.closing(branch.rules()):
            yield (
                f"The terms cancel{how}." if rules[-1:] != ["series"] else f"The terms arise{how}."
            )
        elif rules[-1:] not in (["series"], ["telescope"]):
            yield "The two sides agree."

    def _divided(self, branch: Branch, subject: str) -> Told:
        step, teller = branch.steps[-1].data, self._steps(branch.goal)
        if step["rule"] == "induct":
            yield from self._recurrence(branch, step)
            return
        if step["rule"] == "cases":
            (form,) = branch.goal.forms([step["sign"]])
            signs = ((form, r"\ge"), (-form - 1, r"\ge"))
            yield from self.tell(_under(signs, branch.parts), subject)
            return
        name, modulus = teller.show(step["variable"]), step["modulus"]
        if len(branch.parts) > 1:
            yield f"Take ${name}$ by its remainder modulo {modulus}."
        for rest, part in enumerate(branch.parts):
            yield from ("", f"Write ${modulus}{name}{f'+{rest}' * bool(rest)}$ for ${name}$.")
            yield from self.tell(part, subject)

    def _recurrence(self, branch: Branch, step: dict[str, Any]) -> Told:
        teller, n = self._steps(branch.goal), step["index"]
        bounds, zeros = (branch.goal.forms(step[key]) for key in ("from", "except"))
        words = (
            {"1": "", "-1": "-"}.get(x, f"{x}*" if expression(x).kind != "add" else f"({x})*")
            + f"lemma1({writing.linear(Linear.of(n) - back)})"
            for back, x in enumerate(step["coefficients"])
            if x != "0"
        )
        recurrence = self.notation.expression(writing.added(words), {"lemma1": r"\Delta(#0)"})
        where = r",\ ".join(teller.relation(x, r"\ge") for x in bounds)
        what = "what remains of " * bool(branch.steps[1:] or branch.goal.left_over)
        yield rf"Let $\Delta({teller.show(n)})$ be {what}the left side less the right."
        yield "It obeys the recurrence"
        yield Display(f"{recurrence} = 0" + rf" \qquad\allowbreak {{({where})}}" * bool(where))
        yield from ("To see this, write out its left side.", *self.tell(branch.parts[0]))
        conditions = [*((-x - 1, r"\ge") for x in bounds), *((x, "=") for x in zeros)]
        starts = _under(conditions, branch.parts[1:])
        if not starts:
            yield r"So $\Delta=0$, with no need of an initial value."
            return
        singular = ", and those where the leading coefficient is 0" * bool(zeros)
        yield from ("", f"It remains to check the initial values{singular}.")
        easy = [x for x in starts if x.is_routine]
        for start in easy[:_MOST_NAMED]:
            yield f"For {self._case(start)} {self._value(start)}."
        if len(easy) > _MOST_NAMED:
            yield f"They agree in the {len(easy) - _MOST_NAMED} other such cases too."
        for start in starts:
            if not start.is_routine:
                yield from ("", f"Let {self._case(start)}.", *self._branch(start, ""))
        yield r"So $\Delta=0$ by induction."

    def _value(self, branch: Branch) -> str:
        goal = branch.goal
        for side in () if branch.shifts else (goal.statement.right, goal.statement.left):
            with suppress(Rejected):
                form = goal.reader.read(side)
                if goal.left_over is None and not averaged(form) and not any(x.sums for x in form):
                    text = self._steps(goal).form(form)
                    if latex.width(text) <= _WIDEST_VALUE:
                        return f"both sides are ${text}$"
        return "the two sides have the same terms"


def _under(conditions: Sequence[tuple[Linear, str]], parts: Sequence[list[Branch]]) -> list[Branch]:
    """The branches of all the parts, each with its part's condition unless its own imply that."""

    def with_condition(branch: Branch, x: Linear, relation: str) -> Branch:
        fixed = [form for form, sign in branch.conditions if sign == "="]
        if any(not (form + x).slopes or not (form - x).slopes for form in fixed):
            return branch
        return replace(branch, conditions=((x, relation), *branch.conditions))

    pairs = zip(conditions, parts, strict=True)
    return [with_condition(branch, *condition) for condition, part in pairs for branch in part]
