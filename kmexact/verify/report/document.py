"""The whole report. Its proofs are told from the certificates, as the checker goes through them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from kmexact.language import latex
from kmexact.language.definitions import DEFINITIONS, FACTS
from kmexact.language.syntax import Statement, parse_statement
from kmexact.verify.catalogue import claims
from kmexact.verify.checker import certificate
from kmexact.verify.rechecking import catalogued
from kmexact.verify.report import bernstein
from kmexact.verify.report.formats import Markdown, prose
from kmexact.verify.report.steps import Narrator
from kmexact.verify.verdict import Verdict

_GRADES = (
    "A claim is proved if it holds for all indices in its range; exact if it holds for all "
    r"parameters at the indices stated; and enclosed if rigorous enclosures bear it out at the "
    "points stated. Numbers of theorems and equations are those of M. Bravo and R. Cominetti, "
    "Krasnosel'skii–Mann iterations beyond asymptotics: a combinatorial analysis."
)
_CONVENTIONS = (
    r"Throughout, $0<\alpha\le1$ and $0<\ell\le1$. A binomial coefficient $\binom nk$ is 0 unless "
    r"$0\le k\le n$, a term with such a factor 0 is absent, and $0^0=1$. Each proof is a "
    "computation with rational functions of the parameters, so by continuity its result holds "
    r"wherever both sides are defined. A case $m\mapsto m+1$ puts $m+1$ for $m$. The induction "
    "hypothesis is the lemma itself, at indices with a smaller sum. The notation is:"
)
_GIVEN = (
    "These definitions and one classical integral are cited without proof. The recursion of $d$ is "
    "the cost of the paper's explicit transport plan:"
)
_MINIMISERS = (
    r"As in the paper, $\alpha_\ell(m)$ is the $\alpha$ that minimises $R_m$, and $c^*_\ell$ "
    r"minimises the profile $\Psi_\ell$."
)


def report(verdicts: Sequence[Verdict], out: Markdown) -> str:
    return out.document("Proofs for the Krasnosel'skii–Mann error bounds", _blocks(verdicts, out))


def _blocks(verdicts: Sequence[Verdict], out: Markdown) -> Iterator[str]:
    yield out.heading(1, "Summary")
    yield out.paragraph(_GRADES)
    rows = [(v.id or "your claim", v.grade, prose(v.source or "")) for v in verdicts]
    yield out.table(("claim", "grade", "place in the paper"), rows)
    yield out.heading(1, "Notation, and what is taken as given")
    yield out.paragraph(_CONVENTIONS)
    yield out.items(f"${latex.definition(x)}$" for x in DEFINITIONS.values() if x.body)
    yield out.paragraph(_GIVEN)
    for name, text in FACTS.items():
        yield out.paragraph(f"The {name}:".replace("c_short", r"$\hat c$"))
        yield out.display(latex.statement(text))
    yield out.paragraph(_MINIMISERS)
    if any(v.certificate and v.certificate["method"] == "positivity" for v in verdicts):
        yield out.heading(1, "Certificates of positivity")
        yield out.paragraph(bernstein.METHOD)
    yield out.heading(1, "The claims")
    names: dict[Statement, str] = {}
    for verdict in verdicts:
        yield from _claim(verdict, out, names)


def _claim(verdict: Verdict, out: Markdown, names: dict[Statement, str]) -> Iterator[str]:
    title = f"{prose(claims()[verdict.id].title)} ({verdict.id})" if verdict.id else "Your claim"
    yield out.heading(2, title)
    yield from (out.display(latex.statement(text)) for text in verdict.statement.splitlines())
    place = f" Source: {prose(verdict.source)}." if verdict.source else ""
    yield out.paragraph(f"{prose(verdict.scope)}.{place}", f"{verdict.grade.capitalize()}:")
    if verdict.not_checked:
        yield out.paragraph(prose("; ".join(verdict.not_checked)) + ".", "Not machine-checked:")
    if verdict.certificate is None:
        return
    checked = certificate.check(verdict.certificate, catalogued).checked
    if verdict.certificate["method"] == "positivity":
        parts = list(
            zip(verdict.certificate["statements"], verdict.certificate["proof"], strict=True)
        )
        for number, (text, record) in enumerate(parts, 1):
            lead = f"Statement {number}." if parts[1:] else "Certificate."
            yield from bernstein.tell(parse_statement(text), record, out, lead)
        return
    stated = verdict.statement.splitlines()
    for lemma, cases in checked:
        if lemma in names:
            if lemma.text in stated:
                which = f"Statement {stated.index(lemma.text) + 1}" if stated[1:] else "This"
                yield out.paragraph(f"{which} is {names[lemma]} above.")
            continue
        names[lemma] = f"Lemma P{len(names) + 1}"
        if [lemma.text] == stated:
            yield out.paragraph("The claim above.", f"{names[lemma]}.")
        else:
            yield out.paragraph("", f"{names[lemma]}.")
            yield out.display(latex.statement(lemma.text))
        yield from Narrator(out, [names.get(cited, "") for cited, _ in checked]).proof(cases)
