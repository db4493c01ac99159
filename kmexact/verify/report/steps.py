"""One checked list of steps, in words and formulas. Routine steps share a sentence."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby

from kmexact.language import latex
from kmexact.language.definitions import SEQUENCES, variables
from kmexact.language.syntax import Node
from kmexact.verify.checker import terms
from kmexact.verify.checker.algebra import BOUND, Rat
from kmexact.verify.checker.goal import expression
from kmexact.verify.checker.linear import Linear
from kmexact.verify.checker.rules import series, telescope
from kmexact.verify.checker.terms import Form, Shape
from kmexact.verify.provers import writing
from kmexact.verify.report import summands, trees
from kmexact.verify.report.citing import Citing, Step
from kmexact.verify.report.formats import Display, Told, listed

ROUTINE = {
    "cases": "dividing the range",
    "edges": "putting in the values of $d$ on the edge and the diagonal",
    "reindex": "reindexing the sums",
    "geometric": "summing the geometric series",
    "peel": "splitting off the boundary terms",
    "unroll": "writing out the sums of few terms",
    "collect": "collecting like terms",
}
_EDGES = ("edge of d", "diagonal of d")
_MOST_SHOWN = 4
"""Of the formulas that one sentence introduces."""
_WIDEST_CERTIFICATE = 1200


def rule_of(step: Step) -> str:
    """The rule as it is told. Of the ways to reindex, only Gosper's needs its certificate."""
    rule: str = step.data["rule"]
    if rule == "reindex":
        moved = [(x, k) for x, k in zip(step.data["at"], BOUND, strict=False) if x != k]
        calls = {x.text for x in expression(step.data["summand"]).walk() if x.kind == "call"}
        if len(moved) == 1 and moved[0][0] == f"{moved[0][1]}+1" and calls.isdisjoint(SEQUENCES):
            return "geometric" if _is_geometric(expression(step.data["summand"])) else "gosper"
    if rule == "use" and step.data["lemma"] in _EDGES:
        return "edges"
    return "use" if rule == "differentiate" else rule


def _is_geometric(node: Node) -> bool:
    """Whether the summed indices stand only in exponents and guards."""
    parts = {"pow": node.args[:1], "when": node.args[1:]}.get(node.text or node.kind, node.args)
    return node.text not in BOUND and all(map(_is_geometric, parts))


@dataclass(frozen=True)
class Steps(Citing):
    def tell(self, steps: list[Step]) -> Told:
        """All but the routine steps and the bounds."""
        told = [step for step in steps if rule_of(step) not in (*ROUTINE, "bound")]
        for rule, run in groupby(told, key=rule_of):
            yield from _RULES[rule](self, list(run))

    def closing(self, rules: set[str]) -> str:
        """The routine steps among the rules, as the end of a sentence."""
        for name in _EDGES * ("edges" in rules):
            self.notation.label(name)
        done = [text for rule, text in ROUTINE.items() if rule in rules]
        return f" on {listed(done)}" if done else ""

    @cached_property
    def _dummies(self) -> dict[str, str]:
        """Letters for the checker's k1, k2, …, if the statement leaves enough of them."""
        free = [x for x in "kjihlst" if x not in variables(self.goal.statement)]
        return dict(zip(BOUND, free, strict=False))

    def show(self, given: str | Node) -> str:
        return self.notation.expression(given, self._dummies)

    def relation(self, form: Linear, sign: str) -> str:
        """form = 0 or form ≥ 0, with no minus sign on either side."""
        plus, minus = (
            Linear(tuple(x for x in y.slopes if x[1] > 0), max(y.constant, y.constant * 0))
            for y in (form, -form)
        )
        if not plus.slopes:
            plus, minus, sign = minus, plus, sign.replace("ge", "le")
        return f"{self.show(writing.linear(plus))}{sign} {self.show(writing.linear(minus))}"

    def term(self, value: Rat, shape: Shape, *, guarded: bool = True) -> str:
        text, guards = summands.with_binomials(value, shape, self.goal.region)
        if guards and guarded:
            self.notation.used.add("when")
        where = r",\ ".join(self.relation(guard, r"\ge") for guard in guards * guarded)
        indicator = rf"\,\allowbreak \mathbf{{1}}_{{\{{{where}\}}}}" * bool(where)
        return self.show(trees.tidy(expression(text))) + indicator

    def form(self, form: Form) -> str:
        """Of one without sums."""
        return "+".join(self.term(x, shape) for shape, x in form.items()).replace("+-", "-") or "0"

    def _gosper(self, steps: list[Step]) -> Told:
        shown = []
        for step in steps:
            at = step.data["at"]
            k = self.show(next(k for x, k in zip(at, BOUND, strict=False) if x != k))
            form = self.goal.notation(len(at)).read(expression(step.data["summand"]))
            shown.append((k, self.form(form)))
        k = shown[0][0] if len({k for k, _ in shown}) == 1 else r"\nu"
        yield rf"Subtract $\sum_{{{k}}}\bigl(G({k}+1)-G({k})\bigr)$, which telescopes to 0, with"
        yield "each of the certificates" if steps[1:] else "the certificate"
        yield from _some([f"G({k}) = {text}" for k, text in shown])

    def _series(self, steps: list[Step]) -> Told:
        ((step, left_over, _),) = steps
        marks = {name: f"x_{name}" for name in sorted(self.goal.region.indices)}
        monomial = "".join(f"{mark}^{name}" for name, mark in marks.items())

        def closed(form: Form) -> str:
            texts = (writing.summand(x, shape, rising=True) for shape, x in form.items())
            return self.notation.expression(writing.added(texts), marks)

        functions = series.generating_functions(self.goal, left_over, step)
        shapes, sums = sorted(left_over, key=Shape.order), []
        for shape, cone, function in zip(shapes, step["cones"], functions, strict=True):
            below = ",\\;".join(map(self.show, cone))
            summand = self.term(left_over[shape], shape, guarded=False)
            sign, summand = ("-", summand[1:]) if summand.startswith("-") else ("", summand)
            term = rf"{summand}\,{monomial}".removeprefix(r"1\,")
            sums.append(rf"{sign}\sum_{{{below}\;\ge\;0}} {term} = {closed(function)}")
        yield "Pass to generating functions. Each term of the difference of the two sides is summed"
        yield "by the binomial series, over the forms under its sum in turn:"
        yield from _some(sums)
        if rest := terms.add(functions):
            yield "They add up to a series that has no term in the range:"
            yield from _some([closed(rest)])
        else:
            yield "They add up to 0."

    def _telescope(self, steps: list[Step]) -> Told:
        k, region, certificates = self.show(BOUND[0]), self.goal.region, []
        for step, left_over, _ in steps:
            found = telescope.families([left_over], region)
            for (shape, _), text in zip(found, step["antidifferences"], strict=True):
                if y := self.goal.notation(len(BOUND)).rational(expression(text)):
                    merged = tuple(terms.count_factorials(shape.factorials).items())
                    value = y * telescope.ratio(shape, region)[1]
                    text = summands.with_factorials(
                        value, replace(shape, factorials=merged), region
                    )
                    certificates.append(f"G({k}) = {self.show(trees.tidy(expression(text)))}")
        if not certificates:
            yield "Over common factorials, the sums cancel term by term."
            return
        yield "Over common factorials, with $1/x!=0$ at $x=-1,-2,\\dots$, each summand is 0 or"
        yield f"$G({k}+1)-G({k})$, for a certificate $G$ of finite support, so the sums telescope:"
        yield from _some(certificates)

    def _integrate(self, steps: list[Step]) -> Told:
        yield r"Integrate by parts: subtract $\frac1\pi\int_0^\pi G'(\theta)\,d\theta"
        yield r"-\frac1\pi\bigl(G(\pi)-G(0)\bigr)$, which is 0, for"
        for step, _, _ in steps:
            text = step.get("primitive") or f"({step['antiderivative']})*sin(theta)"
            yield Display(r"G(\theta) = " + self.show(trees.tidy(expression(text))))

    def _cauchy(self, _: list[Step]) -> Told:
        yield r"Each integrand is a rational function of $w=e^{i\theta}$ with no pole on $|w|=1$,"
        yield "so Cauchy's residue theorem gives its integral."


def _some(formulas: list[str]) -> Told:
    shown = [x for x in formulas if latex.width(x) <= _WIDEST_CERTIFICATE]
    shown = shown[: 2 if len(shown) > _MOST_SHOWN else None]
    yield from map(Display, shown)
    if more := len(formulas) - len(shown):
        yield f"(The certificate file has {more} more.)" if shown else "(see the certificate file)."


_RULES: dict[str, Callable[[Steps, list[Step]], Told]] = {
    "use": Steps.use,
    "embed": Steps.embed,
    "gosper": Steps._gosper,
    "series": Steps._series,
    "telescope": Steps._telescope,
    "integrate": Steps._integrate,
    "cauchy": Steps._cauchy,
}
