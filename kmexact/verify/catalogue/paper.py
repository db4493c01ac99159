"""The paper's numbered statements in their order, and where each claim stands among them."""

from __future__ import annotations

import re
from collections.abc import Iterable

from kmexact.verify.catalogue.entries import Claim

_OUTLINE = """
    Section 1, Section 1.1, Theorem 1, Theorem 2, Section 1.2,
    Section 2.1, Lemma 1, Lemma 2, Section 2.3, Theorem 3, Proposition 4,
    Theorem 5, Theorem 6, Section 2.7,
    Lemma 3, Proposition 7, Section 3.2, Proposition 8,
    Section 4.1, Corollary 9, Section 4.2, Proposition 10, Section 4.2.1, Proposition 11,
    Proposition 12, Proposition 13, Section 5, Lemma 4, Theorem 14, Proposition 15,
    Appendix A, Lemma 5, Lemma 6, Lemma 7, Proposition 16, Appendix C, Proposition 17,
    Proposition 18, Corollary 19, Lemma 8, Lemma 9, Proposition 20
"""
PLACES = tuple(place.strip() for place in _OUTLINE.split(","))
"""With the sections from whose running text a claim is taken."""
NUMBERED = tuple(x for x in PLACES if not x.startswith(("Section", "Appendix")))

UNCLAIMED = {
    "Theorem 5": "it is about normed spaces; km.extremal builds maps that attain its bounds",
    "Theorem 6": "weights other than those of a constant step; alpha < 1/2 is only sampled",
    "Proposition 11": "the minimiser's uniqueness, which is the strict convexity of a profile with "
    "exp under its integral: that is beyond the rules",
    "Proposition 13": "it is about normed spaces; inexact-decomposition starts from its recursion",
    "Proposition 15": "the bound on the residual itself, which is Theorem 14 with power-law put in",
    "Proposition 18": "it is about convex metric spaces, which the language of claims cannot state",
    "Corollary 19": "it is about convex metric spaces; its c and R are those of lattice-formula",
}
"""Why a statement has no claim, or which part of it has none. What a claim leaves open of its own
subject is in its `not_checked`."""

_PLACE = re.compile(r"(Theorem|Lemma|Proposition|Corollary|Section|Appendix)s? (\d[\d.]*|[A-E])")


def place_of(claim: Claim) -> str | None:
    """The first place that its source names, or None for a claim beyond the paper."""
    found = None if claim.source.startswith("follows") else _PLACE.search(claim.source)
    return place if found and (place := f"{found[1]} {found[2]}") in PLACES else None


def in_order(claims: Iterable[Claim]) -> list[Claim]:
    """At each place, the statement comes before the steps of its proof."""

    def key(claim: Claim) -> tuple[int, bool]:
        place = place_of(claim)
        return PLACES.index(place) if place else len(PLACES), claim.source[0].islower()

    return sorted(claims, key=key)


def listing(claims: Iterable[Claim], *, whole: bool) -> list[tuple[str, str, str]]:
    """Rows of an id, a source and a text. The `whole` paper has those of `UNCLAIMED` too."""
    rows: dict[str | None, list[tuple[str, str, str]]] = {x: [] for x in (*PLACES, None) if whole}
    for claim in claims:
        own = rows.setdefault(place_of(claim) if whole else None, [])
        own.append((claim.id, claim.source, claim.title))
        own += [("", "", f"not checked: {text}") for text in claim.not_checked]
    for place, text in UNCLAIMED.items() if whole else ():
        rows[place].append(("-", place, f"no claim{' for' if rows[place] else ':'} {text}"))
    return [row for own in rows.values() for row in own]
