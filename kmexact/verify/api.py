"""The public functions on proofs. Provers load only when asked for, so `recheck` runs without."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from difflib import get_close_matches
from typing import TYPE_CHECKING, Any

from kmexact.core.errors import InputError, LimitError, quoted
from kmexact.core.files import PathLike
from kmexact.core.numbers import Number
from kmexact.core.progress import track
from kmexact.verify.catalogue import claims
from kmexact.verify.catalogue.entries import Claim
from kmexact.verify.catalogue.paper import in_order
from kmexact.verify.rechecking import recheck_data, recheck_file
from kmexact.verify.verdict import Recheck, Verdict

if TYPE_CHECKING:
    from sympy import Basic

__all__ = ["Verdict", "check", "recheck", "verify_paper"]

MAX_LENGTH = 200_000


def check(claim: str | Basic, *, alpha: Number | None = None, ell: Number | None = None) -> Verdict:
    """Prove or refute a claim, for all α and ℓ or at the rationals given.

    The claim is a SymPy relation, or text: in our own syntax or as other systems write it.
    Every linear relation among shifts of R(m), M(m) and c(m+i, m+j) is decided for all m. Other
    claims get the best grade within reach: a polynomial inequality is "exact", for all α and ℓ in
    its range at the indices in `scope`, with a certificate.

    >>> import kmexact as km
    >>> print(km.check("R(m+1) == (1-alpha+alpha*ell)*R(m) - alpha*(1-alpha)*ell*M(m)"))
    proved: all indices with m >= 0; all alpha, ell
    >>> print(km.check("4^m*R(m) == binomial(2*m+1, m)", alpha="1/2", ell=1))
    proved: all indices with m >= 0; alpha = 1/2, ell = 1
    >>> print(km.check("R(m) == M(m)"))
    refuted: fails at m = 1, alpha = 1/2, ell = 1/3
    >>> print(km.check("S(m) <= R(m) for 0 <= m <= 5, 1/2 <= alpha"))
    exact: 0 <= m <= 5; all alpha, ell with 1/2 <= alpha <= 1
    """
    from kmexact.language import pasted
    from kmexact.verify.grading import grade_statement
    from kmexact.verify.stating.completion import complete, taken_as_integers

    if isinstance(claim, str):
        if len(claim) > MAX_LENGTH:
            raise LimitError(f"the claim is over {MAX_LENGTH} characters long; shorten it")
        statement, notes = pasted.read(claim), tuple[str, ...]()
    else:
        from kmexact.language.symbolic.reading import from_sympy

        statement, notes = from_sympy(claim)
    completed = complete(statement, alpha=alpha, ell=ell)
    if (
        not isinstance(claim, str)
        or statement.text != claim
        or completed.difference != statement.difference
    ):
        notes = (f"read as {completed.text}", *notes)
    verdict = grade_statement(completed)
    if isinstance(claim, str) and verdict.grade != "refuted":
        notes += tuple(
            f"{x} is taken as an integer; write 'for real {x}' if it is not"
            for x in taken_as_integers(completed)
        )
    return replace(verdict, notes=notes)


def verify_paper(*ids: str) -> list[Verdict]:
    """Grade the catalogue's claims with these ids, or all of them.

    >>> import kmexact as km
    >>> [(verdict.id, verdict.grade) for verdict in km.verify_paper("baillon-bruck")]
    [('baillon-bruck', 'proved')]
    """
    from kmexact.verify.coq.paper import PROOFS
    from kmexact.verify.grading import grade_claim

    found = track(chosen(ids), "Verifying")
    return [replace(grade_claim(claim), coq=claim.id in PROOFS) for claim in found]


def chosen(ids: Sequence[str]) -> list[Claim]:
    """The catalogue's claims with these ids, or for none all of them, in the paper's order."""
    for id in ids:
        if not isinstance(id, str):
            raise InputError("an id is text; give each as an argument of its own")
        if id not in claims():
            near = [known for known in claims() if id and known.startswith(id)]
            near += get_close_matches(id[:100], claims(), n=1)
            hint = f"did you mean {near[0]}?" if near else "see kmexact verify --list"
            raise InputError(f"no claim has the id {quoted(id)}; {hint}")
    return [claims()[id] for id in dict.fromkeys(ids)] or in_order(claims().values())


def recheck(certificate: PathLike | Mapping[str, Any] | Verdict) -> Recheck:
    """Check a certificate, given as a file, as its JSON data or by the verdict that holds it.

    The result has `accepted`, which is also its truth value, and either `id`, `statements`,
    `grade` and `scope`, or the `reason` for rejection.

    >>> import kmexact as km
    >>> km.recheck(km.check("c(m,m+1) == alpha*R(m)").certificate).statements
    ('c(m,m+1) == alpha*R(m) for m >= 0',)
    """
    if isinstance(certificate, str | os.PathLike):
        return recheck_file(certificate)
    data = certificate.certificate if isinstance(certificate, Verdict) else certificate
    return recheck_data(data, None)
