"""One checked proof in words and formulas."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import groupby
from typing import Any

from kmexact.language import latex
from kmexact.verify.checker import terms
from kmexact.verify.checker.algebra import BOUND, Rat
from kmexact.verify.checker.conditions import indices
from kmexact.verify.checker.goal import Goal, expression
from kmexact.verify.checker.linear import Linear, Region
from kmexact.verify.checker.proof import Case
from kmexact.verify.checker.rules import series, telescope
from kmexact.verify.checker.terms import Form, Shape
from kmexact.verify.provers import writing
from kmexact.verify.report.formats import Markdown

Step = tuple[dict[str, Any], Form]


def _linear(form: Linear) -> str:
    return latex.expression(writing.linear(form))


def _summand(value: Rat, shape: Shape, names: dict[str, str] | None = None) -> str:
    return latex.expression(writing.summand(value, shape, rising=bool(names)), names)


class Narrator:
    """`lemmas` holds the report's own name for each lemma of the certificate."""

    def __init__(self, out: Markdown, lemmas: Sequence[str]) -> None:
        self.out, self.lemmas = out, lemmas

    def proof(self, cases: list[Case]) -> Iterator[str]:
        for case in cases:
            lead = f"Case {self._case(case.goal)}." if len(cases) > 1 else "Proof."
            if not case.steps:
                yield self.out.paragraph("Written out, the two sides have the same terms.", lead)
                continue
            for rule, run in groupby(case.steps, key=lambda step: step[0]["rule"]):
                told = _RULES.get(rule, Narrator._other)(self, case.goal, list(run))
                yield self.out.paragraph(next(told), lead)
                yield from told
                lead = ""
            if rule != "series":
                yield self.out.paragraph("Nothing is left.")

    def _case(self, goal: Goal) -> str:
        values = {name: goal.reader.values[name] for name in indices(goal.statement)}
        changes = [
            rf"${name}\mapsto {latex.expression(str(value.num))}$"
            for name, value in values.items()
            if value != Rat.of(name)
        ]
        tidy = terms.term(
            Rat.of(1), Shape(guards=tuple(goal.region.bounds)), Region(goal.region.indices)
        )
        bounds = [rf"${_linear(bound)}\ge 0$" for shape in tidy for bound in shape.guards]
        return ", ".join(changes) + (f", for {' and '.join(bounds)}" if bounds else "")

    def _use(self, goal: Goal, steps: list[Step]) -> Iterator[str]:
        slope = r"the derivative in $\alpha$ of " * (steps[0][0]["rule"] == "differentiate")
        yield f"From left minus right, subtract {slope}left minus right of:"
        lines = []
        for step, _ in steps:
            name = step["lemma"]
            line = (
                f"the {name}".replace("c_short", r"$\hat c$")
                if isinstance(name, str)
                else self.lemmas[name - 1]
            )
            if step["at"]:
                formal, actual = (
                    ",".join(map(latex.expression, x)) for x in (step["at"], step["at"].values())
                )
                pair = (
                    rf"({formal})\mapsto({actual})"
                    if "," in formal
                    else rf"{formal}\mapsto {actual}"
                )
                line += f" at ${pair}$" if formal != actual else ""
            lines.append(
                line + (f", times ${latex.expression(step['times'])}$" * (step["times"] != "1"))
            )
        yield self.out.items(lines)

    def _peel(self, goal: Goal, steps: list[Step]) -> Iterator[str]:
        edges = ", ".join(f"${latex.expression(step['guard'])}=0$" for step, _ in steps)
        yield (
            f"Split the boundary terms off the sums, in turn at {edges}, where $k_1$ is the "
            "innermost index. Sums over equal ranges then cancel."
        )

    def _series(self, goal: Goal, steps: list[Step]) -> Iterator[str]:
        ((step, left_over),) = steps
        marks = {name: f"x_{name}" for name in sorted(goal.region.indices)}
        monomial = "".join(f"{mark}^{name}" for name, mark in marks.items())
        yield (
            f"Multiply each term that is left by ${monomial}$, and sum over all its indices, free "
            "and bound. Taking the forms under the sum as coordinates, in that order, each sum is "
            "a binomial series:"
        )
        functions = series.generating_functions(goal, left_over, step)
        shapes = sorted(left_over, key=Shape.order)
        for shape, cone, function in zip(shapes, step["cones"], functions, strict=True):
            below = ",\\;".join(map(latex.expression, cone))
            summand = _summand(left_over[shape], shape)
            sign, summand = ("-", summand[1:]) if summand.startswith("-") else ("", summand)
            closed = "+".join(_summand(value, form, marks) for form, value in function.items())
            yield self.out.display(
                rf"{sign}\sum_{{{below}\;\ge\;0}} {summand}\,{monomial} = {closed}"
            )
        rest = "+".join(_summand(x, s, marks) for s, x in terms.add(functions).items())
        if rest:
            yield self.out.paragraph("These add up to a series with no term in the range:")
            yield self.out.display(rest)
        else:
            yield self.out.paragraph("These add up to 0, and so do their coefficients.")

    def _telescope(self, goal: Goal, steps: list[Step]) -> Iterator[str]:
        yield "Bring the terms with factorials over common factorials, with $1/x!=0$ for $x<0$."
        for step, left_over in steps:
            found = telescope.families([left_over], goal.region)
            for (shape, _), text in zip(found, step["antidifferences"], strict=True):
                y = goal.notation(len(BOUND)).rational(expression(text))
                if not y:
                    yield self.out.paragraph("Term by term, the multiples of this add up to 0:")
                    yield self.out.display(_summand(Rat.of(1), shape))
                    continue
                yield self.out.paragraph(
                    "The summand is $G(k_1+1)-G(k_1)$ at every integer $k_1$, and the sum is 0 "
                    "because $G$ has finite support. Here $G=PH$ with"
                )
                value = y * telescope.ratio(shape, goal.region)[1]
                yield self.out.display("P = " + latex.expression(writing.rational(value)))
                yield self.out.display("H = " + _summand(Rat.of(1), shape))

    def _integrate(self, goal: Goal, steps: list[Step]) -> Iterator[str]:
        yield (
            r"Subtract $\frac1\pi\int_0^\pi \frac{d}{d\theta}(f\sin\theta)\,d\theta$, which is 0 "
            r"because $f$ is a polynomial in $\cos\theta$:"
        )
        for step, _ in steps:
            yield self.out.display("f = " + latex.expression(step["antiderivative"]))

    def _other(self, goal: Goal, steps: list[Step]) -> Iterator[str]:
        yield f"Apply the rule {steps[0][0]['rule']}, with the data in the certificate."


_RULES: dict[str, Callable[[Narrator, Goal, list[Step]], Iterator[str]]] = {
    "use": Narrator._use,
    "differentiate": Narrator._use,
    "peel": Narrator._peel,
    "series": Narrator._series,
    "telescope": Narrator._telescope,
    "integrate": Narrator._integrate,
}
