"""The formulas of a report are set here, so that it opens with just the notation that they use."""

from __future__ import annotations

from collections.abc import Mapping

from kmexact.language import latex
from kmexact.language.definitions import DEFINITIONS, FACTS, GLOBALS, fact, mentions
from kmexact.language.syntax import Node, Statement, parse_expression
from kmexact.verify.report.formats import Display, Told, listed

_MEANINGS = {
    "binomial": r"A binomial coefficient $\binom nk$ is 0 unless $0\le k\le n$, and a term with "
    "such a factor 0 is absent.",
    "choose": r"With a star, $\binom xk^{\!*}=x(x-1)\cdots(x-k+1)/k!$ for any $x$.",
    "rf": r"The rising factorial is $(x)_k=x(x+1)\cdots(x+k-1)$.",
    "when": r"The indicator $\mathbf{1}_{\{A\}}$ is 1 where $A$ holds, and 0 elsewhere.",
    "chebyshev_u": "$U_n$ is Chebyshev's polynomial of the second kind.",
    "appellf1": "$F_1$ is Appell's series.",
    "c": "$c_{m,n}$ is the paper's bound on the distance between two iterates.",
    "R": "$R_m$ is the paper's bound on the residual.",
    "d": r"$d_{m,n}$ is the tight bound on the distance: for $\alpha\ge1/2$, the cost of the "
    "paper's explicit transport plan.",
    "S": "$S_m$ is the tight bound on the residual.",
    "paths": "$EN_k$ counts the lattice paths weakly below the diagonal with $k$ east-north turns.",
    "wins": r"$|\mathcal{P}^{k,j}_{m,n}|$ counts the paper's winning paths.",
    "best_alpha": r"$\alpha_\ell(m)$ is the $\alpha$ that minimises $R_m$.",
    "best_c": r"$c^*_\ell$ minimises the paper's profile $\Psi_\ell$.",
    "margin": "The margin of a statement is its larger side less its smaller, or for an equality "
    "its left side less its right.",
    "bracket": r"A label in angle brackets, $\langle\,\cdot\,\rangle$, stands for the margin of "
    "the statement with that label, after the substitutions in the subscript.",
    "induction": "The induction hypothesis is the statement itself, at indices with a smaller sum.",
    "proof": "The proofs compute with generic parameters; by continuity, each result holds "
    "wherever both its sides are defined.",
}


class Notation:
    def __init__(self) -> None:
        self.used: set[str] = set()
        """Names of the language, and the other keys of `_MEANINGS`."""
        self._facts: list[str] = []

    def expression(self, given: str | Node, names: Mapping[str, str] | None = None) -> str:
        node = parse_expression(given) if isinstance(given, str) else given
        self.used |= mentions(node)
        return latex.expression(node, names)

    def statement(self, statement: Statement) -> str:
        self.used.update(*map(mentions, (statement.difference, *statement.conditions)))
        return latex.statement(statement)

    def label(self, name: str) -> str:
        """Of a fact, which the report will then state."""
        if name not in self._facts:
            self._facts.append(name)
        return f"D{self._facts.index(name) + 1}"

    def tell(self) -> Told:
        """To be called once all else is set."""
        for name in ("R", "S", "M", "c"):  # R is defined by c
            if name in self.used:
                self.label(f"definition of {name}")
                self.statement(fact(f"definition of {name}"))
        facts = [Display(self.statement(fact(x)), self.label(x)) for x in self._facts]
        if ranges := [rf"$0<\{name}\le1$" for name in GLOBALS[:2] if name in self.used]:
            yield f"Throughout, {listed(ranges)}."
        yield from (text for name, text in _MEANINGS.items() if name in self.used)
        if defined := [x for x in DEFINITIONS.values() if x.body and x.name in self.used]:
            yield from ("", "We write")
            if constants := [latex.definition(x) for x in defined if not x.formals]:
                yield Display(r",\qquad\allowbreak ".join(f"{{{x}}}" for x in constants))
            yield from (Display(latex.definition(x)) for x in defined if x.formals)
        if facts:
            classical = ", and one classical integral," * (list(FACTS)[-1] in self._facts)
            yield from ("", f"These definitions{classical} are taken as given:")
            yield from facts
