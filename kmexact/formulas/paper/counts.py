"""Numbers of lattice paths: by formula, and by walking every path."""

from kmexact.formulas.declaration import Declaration
from kmexact.formulas.paper.costs import game_steps, lattice_steps, words

_LEVEL, _BELOW = ("m <= n", "j < n"), ("a >= b", "c >= d")

L_BINOMIAL = Declaration(
    "L-binomial", "Theorem 1, (5)", "L as a difference of products of binomials.",
    "L(k,j,m,n)", lambda m, n, k, j: words(n, k), _LEVEL, parameters=(),
)  # fmt: skip
L_PATHS = Declaration(
    "L-paths", "Section 2.3",
    "H-winning paths to level j with k unsettled phases, counted one by one.",
    "wins(k,j,m,n)", game_steps, _LEVEL, "enumeration", (),
)  # fmt: skip
L_TURNS = Declaration(
    "L-turns", "Section 2.5",
    "Reflected paths from (j, 0) to (n-1, m) with k turns, counted one by one.",
    "paths(j,0,n-1,m,k)",
    lambda m, n, k, j: lattice_steps(j, 0, n - 1, m), _LEVEL, "enumeration", (),
)  # fmt: skip
EN_BINOMIAL = Declaration(
    "EN-binomial", "Theorem 3",
    "Krattenthaler's count of the paths from (a, b) to (c, d) with k east-north turns.",
    "binomial(c-a,k)*binomial(d-b,k) - binomial(c-b+1,k)*binomial(d-a-1,k)",
    lambda a, b, c, d, k: words(c + 1, k), _BELOW, parameters=(),
)  # fmt: skip
EN_PATHS = Declaration(
    "EN-paths", "Definition 1",
    "Paths from (a, b) to (c, d) with k east-north turns, counted one by one.",
    "paths(a,b,c,d,k)", lattice_steps, _BELOW, "enumeration", (),
)  # fmt: skip
