"""The paper's claims. A topic is a module of this package, named in `TOPICS`, with `CLAIMS`."""

from __future__ import annotations

from functools import cache
from importlib import import_module

from kmexact.verify.catalogue.entries import Claim

TOPICS = (
    "distances",
    "paths",
    "hypergeometric",
    "residuals",
    "integrals",
    "visits",
    "bounds",
    "analysis",
    "inexact",
    "tight",
    "gap",
    "ratio",
)


@cache
def claims() -> dict[str, Claim]:
    """Every claim by its id, topic by topic."""
    modules = (import_module(f"{__name__}.{topic}") for topic in TOPICS)
    return {claim.id: claim for module in modules for claim in module.CLAIMS}
