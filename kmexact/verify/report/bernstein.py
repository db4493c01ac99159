"""A checked certificate of positivity, in words, with one case worked through."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping

from flint import fmpq_mpoly

from kmexact.core.work import budget
from kmexact.language import latex
from kmexact.language.syntax import Statement
from kmexact.verify.checker import positivity, ranges
from kmexact.verify.checker.bernstein import coefficients
from kmexact.verify.checker.expanding import Expander, Tables
from kmexact.verify.checker.goal import Goal
from kmexact.verify.report.formats import Markdown

METHOD = (
    "A certificate of positivity treats each index on its own. The margin is the numerator of the "
    "larger side less the smaller, over a denominator that is shown to be positive. Let $x$ and "
    r"$y$ run from 0 to 1 as $\alpha$ and $\ell$ (or $\sigma$, where it occurs) run up their "
    r"ranges, and write the margin as $\sum b_{ij}\,x^i(1-x)^{p-i}\,y^j(1-y)^{q-j}$. If no "
    "Bernstein coefficient $b_{ij}$ is negative, neither is the margin. A strict inequality also "
    "needs a positive coefficient on each edge and corner that is in the range, and an equality "
    r"needs all to be 0. An irrational constant, $\pi$ or a square root, is one more variable, on "
    "a short interval round its value. Where the coefficients do not settle the sign, steps are "
    r"listed in prefix notation: A and L halve the range of $\alpha$ and of $\ell$ "
    "(X and Y those of real parameters), "
    r"P multiplies "
    r"by $\beta+\ell$ (or $\beta+\sigma$), S divides by the largest square factor, and a dot is a "
    "box on which the coefficients settle it."
)
_EXAMPLE_INDICES = 8
_EXAMPLE_SIZE = (5, 4)
_EXAMPLE_BITS = 14
_LISTED = 6


def tell(
    statement: Statement, record: Mapping[str, str], out: Markdown, lead: str
) -> Iterator[str]:
    others: dict[str, list[str]] = defaultdict(list)
    for label, steps in record.items():
        if steps != ".":
            others[steps].append(label)
    plain = len(record) - sum(map(len, others.values()))
    where = f"each of the {len(record)} choices of indices" if len(record) > 1 else "its one case"
    if statement.relation == "==":
        yield out.paragraph(f"For {where}, the margin multiplies out to 0.", lead)
        return
    if not others:
        yield out.paragraph(
            f"For {where}, the coefficients on the whole box settle the sign.", lead
        )
    else:
        count = f"The coefficients on the whole box settle {plain} of {len(record)} cases."
        yield out.paragraph(f"{count} The others take these steps:", lead)
        yield out.items(_steps(steps, labels) for steps, labels in others.items())
    with budget(positivity.WORK):
        yield from _example(statement, record, out)


def _steps(steps: str, labels: list[str]) -> str:
    more = f"; and {len(labels) - _LISTED} more" if len(labels) > _LISTED else ""
    places = "; ".join(f"${label}$" for label in labels[:_LISTED] if label)
    return " ".join(steps.upper()) + (f" (at {places}{more})" if places else "")


def _example(statement: Statement, record: Mapping[str, str], out: Markdown) -> Iterator[str]:
    """The largest of the first few cases that fits on a line."""
    expander = positivity.expander_of(statement, Tables())
    points = ranges.every(Goal.of(statement).region)[:_EXAMPLE_INDICES]
    for point in reversed(points):
        label, margin = positivity.label(point), expander.margin(point)
        if record[label] == "." and (matrix := _matrix(margin, expander)):
            names = {"ell": r"\sigma"} if expander.sigma else {}
            at = f"at ${label}$ " if label else ""
            yield out.paragraph(f"For example, {at}the margin and its $b_{{ij}}$ are:")
            yield out.display(rf"{latex.expression(str(margin), names)}\qquad {matrix}")
            return


def _matrix(margin: fmpq_mpoly, expander: Expander) -> str:
    """With j down the page, or nothing where that would be trivial or long."""
    p, q, *constants = map(int, margin.degrees())
    if margin.is_constant() or any(constants) or p >= _EXAMPLE_SIZE[0] or q >= _EXAMPLE_SIZE[1]:
        return ""
    table = coefficients(margin, expander.box)
    if any(value.height_bits() > _EXAMPLE_BITS for value in table.values()):
        return ""
    rows = (
        " & ".join(str(table.get((i, j, *constants), 0)) for i in range(p + 1))
        for j in range(q + 1)
    )
    return r"b^{\top}=\begin{pmatrix}" + r" \\ ".join(rows) + r"\end{pmatrix}"
