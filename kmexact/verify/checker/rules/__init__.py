"""The rules of proof. Each takes from what is left of the goal something that it shows to be 0.

A rule is a module here, named in `RULES`, with `apply(goal, left_over, step) -> Form`.
One in `DIVIDING` has `divide(goal, step) -> list[Goal]` instead, and ends its list of steps.
"""

RULES = (
    "use",
    "differentiate",
    "peel",
    "series",
    "telescope",
    "integrate",
    "reindex",
    "collect",
    "unroll",
    "embed",
    "bound",
    "cauchy",
)
DIVIDING = ("cases", "residues", "induct")
