"""The whole report. Its proofs are told from the certificates, once the checker accepts them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from kmexact.language.syntax import Statement, parse_statement
from kmexact.verify.catalogue import claims
from kmexact.verify.checker import certificate
from kmexact.verify.checker.goal import Goal
from kmexact.verify.checker.proof import Case
from kmexact.verify.checker.squaring import squared
from kmexact.verify.rechecking import catalogued
from kmexact.verify.report import bernstein, proofs, trees
from kmexact.verify.report.formats import Display, Markdown, Told, prose
from kmexact.verify.report.notation import Notation
from kmexact.verify.verdict import Verdict

_GRADES = {
    "proved": "A claim is proved if it holds for all indices in its range.",
    "exact": "A claim is exact if it holds for all parameters at the indices stated.",
    "enclosed": "A claim is enclosed if rigorous enclosures bear it out at the points stated.",
}
_PAPER = (
    "Sources are places in M. Bravo and R. Cominetti, Krasnosel'skii–Mann iterations beyond "
    "asymptotics: a combinatorial analysis."
)
_LONGEST_SIDE = 60


@dataclass(frozen=True)
class _Lemma:
    """As the first certificate that has it proves it, so that no citations go round in a circle."""

    earlier: list[Statement]
    branches: list[proofs.Branch]
    squared: Statement | None

    @staticmethod
    def of(lemma: Statement, earlier: list[Statement], proof: Any, cases: list[Case]) -> _Lemma:
        goal = Goal.of(lemma, earlier)
        if is_squared := "squared" in proof:
            goal, proof = squared(goal), proof["squared"]
        tree = proofs.branches(goal, proof, iter(cases))
        return _Lemma(earlier, tree, goal.statement if is_squared else None)


def report(verdicts: Sequence[Verdict], out: Markdown) -> str:
    from_paper = any(verdict.id for verdict in verdicts)
    title = "Proofs for the Krasnosel'skii–Mann error bounds" if from_paper else "Report on a claim"
    return out.document(title, _Report(verdicts, out).blocks())


class _Report:
    """A statement is proved under the first claim that makes it, or else that needs it."""

    def __init__(self, verdicts: Sequence[Verdict], out: Markdown) -> None:
        self.verdicts, self.out, self.notation = verdicts, out, Notation()
        self.lemmas: dict[Statement, _Lemma] = {}
        self.stated = [list(map(parse_statement, v.statement.splitlines())) for v in verdicts]
        self.needed = [self._read(verdict) for verdict in verdicts]
        self.labels: dict[Statement, str] = {}
        claimed = {x for v, own in zip(verdicts, self.stated, strict=True) if v for x in own}
        for place, verdict in enumerate(verdicts):
            self.needed[place] = [x for x in self.needed[place] if x not in claimed]
            for number, x in enumerate((*self.stated[place], *self.needed[place]), 1):
                if verdict:
                    self.labels.setdefault(x, self._label(place, number))

    def _label(self, place: int, number: int) -> str:
        return f"{place + 1}." * (len(self.verdicts) > 1) + str(number)

    def _read(self, verdict: Verdict) -> list[Statement]:
        """Check the certificate, and give the lemmas that it is the first to prove."""
        if verdict.certificate is None:
            return []
        checked, new = certificate.check(verdict.certificate, catalogued).checked, []
        if verdict.certificate["method"] == "identities":
            for place, (lemma, cases) in enumerate(checked):
                if lemma not in self.lemmas:
                    proof = verdict.certificate["proof"][place]["proof"]
                    earlier = [x for x, _ in checked[:place]]
                    self.lemmas[lemma] = _Lemma.of(lemma, earlier, proof, cases)
                    new.append(lemma)
        return new

    def blocks(self) -> Iterator[str]:
        out, verdicts = self.out, self.verdicts
        body = [block for place in range(len(verdicts)) for block in self._claim(place)]
        grades = [text for x, text in _GRADES.items() if any(v.grade == x for v in verdicts)]
        yield from out.passage(grades + [_PAPER] * any(v.source for v in verdicts))
        if len(verdicts) > 1:
            numbered = enumerate(verdicts, 1)
            rows = [(str(n), v.id or "", v.grade, prose(v.source or "")) for n, v in numbered]
            yield out.table(("", "claim", "grade", "source"), rows)
        if notation := list(out.passage(self.notation.tell())):
            yield from (out.heading(1, "Notation"), *notation)
        if any(v.certificate and v.certificate["method"] == "positivity" for v in verdicts):
            yield out.heading(1, "Certificates of positivity")
            yield out.paragraph(bernstein.METHOD)
        yield from body

    def _claim(self, place: int) -> Iterator[str]:
        out, verdict, stated = self.out, self.verdicts[place], self.stated[place]
        claim = claims()[verdict.id] if verdict.id else None
        title = f"{prose(claim.title)} ({claim.id})" if claim else "The claim"
        yield out.heading(1, f"{place + 1}. " * (len(self.verdicts) > 1) + title)
        labels = [self._label(place, number) for number, _ in enumerate(stated, 1)]
        yield from map(out.display, map(self.notation.statement, stated), labels)
        source = f" Source: {prose(verdict.source)}." if verdict.source else ""
        yield out.paragraph(f"{prose(verdict.scope)}.{source}", f"{verdict.grade.capitalize()}:")
        witness = verdict.witness or {}
        sides = [str(witness[name]) for name in ("left", "right") if name in witness]
        if len(sides) == 2 and max(map(len, sides)) <= _LONGEST_SIDE:
            yield out.paragraph(prose(f"The left side is {sides[0]}, and the right {sides[1]}."))
        if verdict.not_checked:
            yield out.paragraph(prose("; ".join(verdict.not_checked)) + ".", "Not machine-checked:")
        if verdict.certificate is None:
            return
        if verdict.certificate["method"] == "positivity":
            texts, records = verdict.certificate["statements"], verdict.certificate["proof"]
            self.notation.used.add("beta")
            for label, text, record in zip(labels, texts, records, strict=True):
                lead = f"Certificate of ({label})."
                yield from bernstein.tell(parse_statement(text), record, out, lead)
            return
        idea = prose(claim.idea) if claim else ""
        yield out.paragraph(idea or proofs.idea([self.lemmas[x].branches for x in stated]), "Idea.")
        for label, statement in zip(labels, stated, strict=True):
            first = self.labels[statement]
            told = self._proof(statement) if label == first else [f"This is ({first})."]
            yield from out.passage(told, f"Proof of ({label})." if stated[1:] else "Proof.")
        if self.needed[place]:
            yield out.heading(2, "Lemmas")
        for lemma in self.needed[place]:
            tidy = replace(lemma, left=trees.tidy(lemma.left), right=trees.tidy(lemma.right))
            yield out.display(self.notation.statement(tidy), self.labels[lemma])
            yield from out.passage(self._proof(lemma), "Proof.")

    def _proof(self, statement: Statement) -> Told:
        lemma = self.lemmas[statement]
        self.notation.used |= {"proof"} if self.notation.used & {"alpha", "ell"} else set()
        if lemma.squared:
            yield "The last term of the larger side is nonnegative, so it is enough to show"
            yield Display(self.notation.statement(lemma.squared))
        labels = [self.labels[x] for x in lemma.earlier]
        narrator = proofs.Narrator(self.notation, labels, self.labels[statement])
        yield from narrator.tell(lemma.branches)
