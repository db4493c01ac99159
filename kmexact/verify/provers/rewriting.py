"""Rewrite the values of c, R and M: by a lemma, by their definitions, or down to a basis.

Over the rational functions of m, every shift of R and M and every c(m+i, m+j) is a combination
of R(m), M(m) and M(m+1). These three are independent, of each other and of geometric terms,
except in three cases that have rules of their own: at α = 1 all are ℓ^m; at ℓ = 1, R is a
combination of M(m) and M(m+1); at q = 0, M(m+1) is a multiple of M(m). So a linear relation is
true exactly when it rewrites to 0. No verdict rests on that: what does not rewrite to 0 is
refuted only by a witness.
"""

from __future__ import annotations

from collections.abc import Iterable

from kmexact.language.definitions import FACTS, fact
from kmexact.verify.catalogue import analysis, distances, residuals, tight
from kmexact.verify.catalogue.plans import Cases, Lemma, Use
from kmexact.verify.checker.algebra import BOUND, ONE
from kmexact.verify.checker.goal import Goal
from kmexact.verify.checker.linear import Linear
from kmexact.verify.checker.terms import MAX_EXPANSION, Atom, Form
from kmexact.verify.provers import writing
from kmexact.verify.provers.attempt import Attempt
from kmexact.verify.provers.telescoping import is_family
from kmexact.verify.stating.scopes import has_explicit_plan

Rule = tuple[Lemma | str, dict[str, Linear]]


def unfold(attempt: Attempt, lemma: Lemma | str) -> None:
    left = (fact(lemma) if isinstance(lemma, str) else lemma.statement).left
    for shape, atom in attempt.atoms():
        if atom[0] == left.text and shape in attempt.left_over:
            pairs = zip(left.args, atom[1], strict=True)
            at = {formal.text: actual for formal, actual in pairs if formal.kind == "name"}
            attempt.eliminate(shape, atom, lemma, **at)


def peel(attempts: list[Attempt], *, every: bool) -> None:
    """Split off boundary terms until sums that differ only by a few terms have the same bounds."""
    for _ in range(MAX_EXPANSION):
        shapes = [shape for attempt in attempts for shape in attempt.left_over]
        guards = {
            guard
            for shape in shapes
            for guard in shape.guards
            if (every or not is_family(shape)) and not guard.names.isdisjoint(BOUND)
        }
        loose = [a for a in guards if any(a.slopes == b.slopes and a > b for b in guards)]
        if not loose:
            return
        guard = min(loose, key=lambda form: (form.slopes, -form.constant))
        for attempt in attempts:
            if any(guard in shape.guards for shape in attempt.left_over):
                attempt.do("peel", guard=writing.linear(guard))


def evaluate_constants(attempt: Attempt) -> None:
    """Unfold the definitions of the values at constant indices, the largest first."""
    while found := [
        (shape, (name, args))
        for shape, (name, args) in attempt.atoms()
        if f"definition of {name}" in FACTS and not any(arg.slopes for arg in args)
    ]:
        shape, (name, args) = max(found, key=lambda item: (item[1][0] != "c", item[1][1][::-1]))
        at = dict(zip("mn", args, strict=False))
        attempt.eliminate(shape, (name, args), f"definition of {name}", **at)


def reduce(attempt: Attempt, *, special: bool, beside: Iterable[Form] = ()) -> None:
    """Rewrite to the basis at the lowest index that occurs here or in the forms `beside`."""
    lowest: dict[object, Linear] = {(): Linear()}
    for shape in (shape for form in (attempt.left_over, *beside) for shape in form):
        for _, (index, *_) in shape.atoms:
            lowest[index.slopes] = min(index, lowest.get(index.slopes, index))
    degenerate = _Degenerate(attempt.goal, special)
    while True:
        for shape, atom in sorted(attempt.atoms(), key=lambda item: _rank(item[1]), reverse=True):
            index = atom[1][0]
            height = int((index - lowest.get(index.slopes, index)).constant)
            if rule := _rule(atom, height, degenerate):
                attempt.eliminate(shape, atom, rule[0], **rule[1])
                break
        else:
            return


def _rank(atom: Atom) -> tuple[object, ...]:
    """Every rule leads to values of lower rank, so that none is rewritten twice."""
    name, args = atom
    return name, args[-1] - args[0], args[0]


class _Degenerate:
    """Which of the extra relations hold at the goal's α and ℓ."""

    def __init__(self, goal: Goal, wanted: bool) -> None:
        alpha, ell = goal.reader.values["alpha"], goal.reader.values["ell"]
        self.region = goal.region
        self.explicit_plan = has_explicit_plan(goal.statement)
        self.alpha_is_one = wanted and alpha == ONE
        self.ell_is_one = wanted and ell == ONE
        self.two_terms: Lemma | None = None
        if wanted and (ONE - alpha) ** 2 == alpha**2 * ell:
            self.two_terms = Lemma(
                "(m+3)*M(m+1) == (2*m+3)*p*M(m) for m >= 0, "
                f"alpha == {writing.rational(alpha)}, ell == {writing.rational(ell)}",
                Cases("m", positive=(Use(residuals.MOMENT_RECURRENCE, "m=m+1"),)),
            )


def _rule(atom: Atom, height: int, degenerate: _Degenerate) -> Rule | None:
    name, (m, *rest) = atom
    if name == "c":
        n, gap = rest[0], rest[0] - m
        if gap.slopes:
            return (distances.EDGE, {"n": n}) if m == Linear() else None
        if gap.constant == 0:
            return distances.DIAGONAL, {"n": n}
        if degenerate.alpha_is_one:
            return residuals.PICARD_DISTANCE, {"m": m, "n": n}
        if gap.constant == 1:
            return "definition of R", {"m": m}
        return distances.SHORT_RECURSION, {"m": m + 1, "n": n}
    if name == "d" and m in (Linear(), rest[0]):
        return f"{'diagonal' if m == rest[0] else 'edge'} of d", {"n": rest[0]}
    if name == "S":
        return (tight.TIGHT_RESIDUAL, {"m": m}) if degenerate.explicit_plan else None
    if name == "R'":
        return (analysis.RESIDUAL_SLOPE, {"m": m}) if degenerate.region.implies(m - 1) else None
    if name == "R":
        if degenerate.alpha_is_one:
            return residuals.PICARD_RESIDUAL, {"m": m}
        if degenerate.ell_is_one:
            return residuals.NONEXPANSIVE_RELATION, {"m": m}
        return (residuals.RESIDUAL_RECURRENCE, {"m": m - 1}) if height > 0 else None
    if name == "M":
        if degenerate.alpha_is_one:
            return residuals.PICARD_MOMENT, {"m": m}
        if degenerate.two_terms and height > 0:
            return degenerate.two_terms, {"m": m - 1}
        return (residuals.MOMENT_RECURRENCE, {"m": m - 1}) if height > 1 else None
    return None
