"""Give a claim the best grade that it reaches. Only the checker's acceptance makes it "proved"."""

from __future__ import annotations

import json
import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from kmexact.core.errors import LimitError
from kmexact.core.limits import MAX_INDEX
from kmexact.core.work import WORK, budget
from kmexact.language.definitions import mentions
from kmexact.language.syntax import Statement, parse_statement
from kmexact.verify.catalogue.entries import Claim, Identity, Inequality
from kmexact.verify.catalogue.plans import Lemma
from kmexact.verify.checker import certificate
from kmexact.verify.checker.errors import Rejected
from kmexact.verify.checker.expanding import Tables
from kmexact.verify.provers import automatic, inequalities, positivity, prover
from kmexact.verify.rechecking import recheck_data
from kmexact.verify.stating import conventions
from kmexact.verify.stating.scopes import (
    clauses,
    established,
    is_piecewise,
    merged,
    parameters,
    partial,
)
from kmexact.verify.verdict import GRADES, Verdict
from kmexact.verify.witnesses import covering, search
from kmexact.verify.witnesses.late_failures import at_guards, is_false_somewhere, suspects
from kmexact.verify.witnesses.trials import Trials

# How far each finite check goes from the corner of the range, for 1, 2, 3, … indices.
_QUICK = (6, 4, 3, 2, 1)
_EXACT = (16, 8, 6, 5, 5, 2)
_ENCLOSED = (3, 2, 1)
_SAMPLED = (6, 4, 3)


def grade_claim(claim: Claim) -> Verdict:
    """The best grade that a claim of the catalogue reaches, found afresh."""
    if isinstance(claim, Identity):
        verdict = _identity(claim)
    elif isinstance(claim, Inequality):
        verdict = _inequality(claim)
    else:
        trials = [Trials(parse_statement(text)) for text in claim.statements]
        verdict = _worst(claim, [covering.enclosed(trial, *_SAMPLED) for trial in trials])
    return replace(verdict, id=claim.id, source=claim.source, not_checked=claim.not_checked)


def _identity(claim: Identity) -> Verdict:
    trials = [Trials(part.statement) for part in claim.parts]
    if claim.provable:
        found = [covering.exact(trial, *_QUICK) for trial in trials]
        if all(verdict is None or verdict.grade == "exact" for verdict in found):
            with suppress(Rejected, LimitError):
                return _proved(claim.id, claim.parts)
    return _worst(claim, [_finite(trial, samples=2) for trial in trials])


def _inequality(claim: Inequality) -> Verdict:
    trials = [Trials(parse_statement(text)) for text in claim.certified]
    tables = Tables()
    found = [positivity.search(trial.statement, tables) for trial in trials]
    if all(x.statement == trial.statement for x, trial in zip(found, trials, strict=True)):
        verdict = _certified(claim.id, claim.certified, "positivity", [x.cuts for x in found])
        complete = claim.certified == claim.statements
        scope = verdict.scope if complete else partial(["for larger indices"], verdict.scope)
        text = "\n".join(claim.statements)
        return replace(verdict, statement=text, scope=scope, complete=complete)
    failures = [
        trial.verdict("unknown", x.obstacle) if (refuted := _failure(trial, x)) is None else refuted
        for x, trial in zip(found, trials, strict=True)
        if x.statement != trial.statement
    ]
    return _worst(claim, failures)


def _failure(trials: Trials, signs: positivity.Signs) -> Verdict | None:
    if signs.suspect is None:
        return None
    return trials.refutation([signs.suspect[0]], [signs.suspect[1]])


def _worst(claim: Claim, verdicts: list[Verdict]) -> Verdict:
    worst = max(verdicts, key=lambda verdict: GRADES.index(verdict.grade))
    scopes = [v.scope for v in verdicts] if worst.grade in ("exact", "enclosed") else [worst.scope]
    return replace(
        worst,
        statement="\n".join(claim.statements),
        scope=merged(scopes),
        complete=all(verdict.complete for verdict in verdicts),
    )


def grade_statement(statement: Statement) -> Verdict:
    """A user's statement, whose range is written out. The scope names a convention that decides."""
    verdict = _statement(statement)
    decisive = [conventions.BINOMIAL] * _binomials_decide(statement, verdict)
    decisive += conventions.on_letters(statement)
    decisive += conventions.on_constants(statement) if verdict.grade == "refuted" else ()
    return replace(verdict, scope=clauses(verdict.scope, *decisive))


def _binomials_decide(statement: Statement, verdict: Verdict) -> bool:
    """Whether the other reading of a binomial at a negative top turns the verdict round."""
    if verdict.grade == "unknown" or (other := conventions.generalised(statement)) is None:
        return False
    trials = Trials(other)
    if verdict.witness is None:
        return trials.refutation(trials.near(*_ENCLOSED)) is not None
    return trials.holds_at(verdict.witness)


def _statement(statement: Statement) -> Verdict:
    trials, note, is_heavy = Trials(statement), "", False
    # The cheap searches for a witness and for a proof come before the dear ones.
    for thorough in (False, True):
        if thorough:
            points = suspects(trials, reduce=not is_heavy)
        else:
            points = [*trials.near(*_QUICK), *at_guards(trials)]
        if (refuted := trials.refutation(points, thorough=thorough)) is not None:
            return refuted
        if not (thorough or trials.domain.is_bounded) and (proved := _for_all_indices(trials)):
            return proved
        if statement.relation == "==" and not note:
            try:
                with budget(_proof_work(statement, thorough)):
                    lemma = _catalogued(statement) or automatic.planned(
                        statement, thorough=thorough
                    )
                if lemma:
                    return _proved(certificate.OWN_CLAIM, [lemma])
            except automatic.Unproved as reason:
                note = f"; no proof, since {reason}"
            except (LimitError, Rejected):
                note, is_heavy = "; the search for a proof stopped at its limit", True
    verdict = _unproved(trials)
    return verdict if verdict.grade == "refuted" else replace(verdict, scope=verdict.scope + note)


def _proof_work(statement: Statement, thorough: bool) -> float:
    """Reducing c(m,m+20) to R and M is dear, and seldom cancels a sum or another sequence."""
    used = mentions(statement.difference)
    is_mixed = "c" in used and not used.isdisjoint(("sum", "integral", "c_short", "d"))
    return WORK // 4 if is_mixed and not thorough else math.inf


def _for_all_indices(trials: Trials) -> Verdict | None:
    """An inequality in indices, as a sum of nonnegative terms."""
    with suppress(Rejected, LimitError):
        if trials.corner and (lemma := inequalities.planned(trials.statement)):
            return _proved(certificate.OWN_CLAIM, [lemma])
    return None


def _unproved(trials: Trials) -> Verdict:
    """A small range is settled whole. Otherwise, a partial grade only if no witness is found."""
    statement = trials.statement
    if trials.domain.is_bounded and statement.relation not in ("==", "!="):
        found = positivity.search(statement, Tables(), work=WORK // 100)
        if found.statement == statement:
            return _by_signs(trials, found)
        if (proved := _for_all_indices(trials)) is not None:
            return proved
    if (refuted := search.witness(trials)) is not None:
        return refuted
    if is_false_somewhere(trials):
        return trials.verdict(
            "unknown", "the relation does not reduce to 0, but no witness was found"
        )
    if (verdict := covering.exact(trials, *_EXACT)) is not None:
        return verdict
    found = positivity.Signs()
    if statement.relation != "!=":
        # With no parameter free, a range is covered sooner by its values than by a certificate.
        by_values = trials.domain.is_bounded and not trials.domain.sides
        sampled = covering.enclosed(trials, *_ENCLOSED) if by_values else None
        if sampled is not None and sampled.grade == "refuted":
            return sampled
        work = WORK // 4 if sampled is not None and sampled.complete else None
        width = covering.wanted_width(trials, positivity.WIDTHS)
        found = positivity.search(statement, Tables(), width=width, work=work)
        if sampled is not None and sampled.complete and found.statement != statement:
            return sampled
    return _by_signs(trials, found)


def _by_signs(trials: Trials, found: positivity.Signs) -> Verdict:
    """By a certificate of positivity, or else at sample points, with the reason for that."""
    statement = trials.statement
    if (refuted := _failure(trials, found)) is not None:
        return refuted
    if found.statement is not None:
        shown = [parameters(statement, defined=True), found.obstacle]
        reach = MAX_INDEX if found.statement == statement else found.reach
        if (verdict := covering.partly(trials, "exact", reach, shown)).grade == "exact":
            texts = [found.statement.text]
            accepted = _certified(certificate.OWN_CLAIM, texts, "positivity", [found.cuts])
            return replace(verdict, certificate=accepted.certificate)
    verdict = covering.enclosed(trials, *_ENCLOSED)
    expected = statement.relation != "==" or is_piecewise(statement)
    if verdict.grade == "enclosed" and found.obstacle and expected:
        return replace(verdict, scope=f"{verdict.scope}; no certificate, since {found.obstacle}")
    return verdict


def _finite(trials: Trials, samples: int) -> Verdict:
    verdict = covering.exact(trials, *_EXACT)
    return covering.enclosed(trials, *_ENCLOSED, samples=samples) if verdict is None else verdict


def _catalogued(statement: Statement) -> Lemma | None:
    return next((x for x in automatic.catalogued() if x.statement == statement), None)


def _proved(id: str, parts: Sequence[Lemma]) -> Verdict:
    verdict = _certified(id, [part.text for part in parts], "identities", prover.gather(parts))
    _, scope = established([part.statement for part in parts], "identities", poles=True)
    return replace(verdict, scope=scope)


def _certified(id: str, texts: Sequence[str], method: str, proof: object) -> Verdict:
    """The verdict that the checker gives on this proof."""
    built = certificate.build(id, texts, method, proof)
    if len(json.dumps(built, indent=1)) > certificate.MAX_BYTES:
        raise Rejected("the certificate is too long")
    answer = recheck_data(built, None)
    if answer.grade is None or answer.scope is None:
        raise Rejected(answer.reason)
    return Verdict(
        statement="\n".join(texts), grade=answer.grade, scope=answer.scope, certificate=built
    )
