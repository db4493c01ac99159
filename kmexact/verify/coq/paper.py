"""The catalogue's claims that have a proof in `theories/`, and the theorem on normed spaces."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cache

from kmexact.core.files import PathLike
from kmexact.language.definitions import fact
from kmexact.language.syntax import Statement, parse_statement
from kmexact.verify.catalogue import claims
from kmexact.verify.coq import folder
from kmexact.verify.coq.folder import Theorem
from kmexact.verify.coq.printing import Untranslatable, with_facts

PROOFS = {
    "short-recursion": ("Recursion", "c_edge c_diagonal c_short_recursion c_unique"),
    "lattice-formula": ("Lattice", "c_lattice"),
    "residual-recurrence": ("Residual", "R_recurrence M_recurrence R_zero M_zero M_one"),
    "nonexpansive-moments": ("Residual", "R_nonexpansive"),
    "banach-picard": ("Residual", "c_picard R_picard M_picard"),
    "geometric-bound": ("Residual", "R_geometric R_positive"),
    "moment-integral": ("Integral", "M_integral"),
    "residual-integral": ("Integral", "R_integral"),
    "baillon-bruck": ("Gauss", "R_gauss"),
    "square-root-bound": ("SquareRoot", "R_square_root"),
}
"""For each id, the theory and the lemma for each of its statements."""

EVERY_ITERATION = (
    "forall (X : NormedModule R_AbsRing) C T kappa (x : Z -> X), iteration C T kappa x"
)

ITERATES = Theorem(
    name="iterates_bound",
    title="Theorem 1: c and R bound the iterates. This statement alone is written by hand.",
    parts=[
        f"{EVERY_ITERATION} -> forall m n : Z, (0 <= m <= n)%Z"
        " -> norm (minus (x m) (x n)) <= kappa * c m n"
        " /\\ norm (minus (x m) (T (x m))) <= kappa * R m"
    ],
    proof=["intros. split; [eapply distance_below | eapply residual_below]; eauto; lia."],
    theories=["Iteration"],
)


def theorems(ids: Iterable[str]) -> list[Theorem]:
    """The theorem that gives c and R their meaning, and those of these claims that have a proof."""
    return [ITERATES, *(_theorem(id) for id in ids if id in PROOFS)]


def write(ids: Sequence[str], path: PathLike) -> list[str]:
    """Write the folder for these claims. Gives those that are left out, having no proof."""
    missing = [id for id in ids if id not in PROOFS]
    if len(missing) == len(ids):
        raise Untranslatable(f"there is none of {ids[0]}; choose among {', '.join(PROOFS)}")
    folder.write(theorems(ids), path)
    return missing


def _theorem(id: str) -> Theorem:
    claim, (theory, lemmas) = claims()[id], PROOFS[id]
    *others, last = (f"by_lemma @{name}" for name in lemmas.split())
    return Theorem(
        name=id.replace("-", "_"),
        title=f"{claim.title} ({claim.source})",
        parts=[with_facts(parse_statement(text)) for text in claim.statements],
        proof=[*(f"split; [{step} |]." for step in others), f"{last}."],
        theories=[theory],
    )


@cache
def library() -> dict[Statement, tuple[str, str]]:
    """The theory and the lemma that prove a statement."""
    found = {fact(f"definition of {x}"): ("Relations", f"{x}_definition") for x in "cRM"}
    for id, (theory, lemmas) in PROOFS.items():
        for text, lemma in zip(claims()[id].statements, lemmas.split(), strict=True):
            found[parse_statement(text)] = theory, lemma
    return found
