"""The representations of c(m, n), the bound on the distance between iterates."""

from kmexact.formulas import chains
from kmexact.formulas.declaration import Declaration, defined
from kmexact.formulas.paper.costs import all_jumps, game_steps, grid

ORDERED, APART, RELAXED = ("m <= n",), ("m < n",), ("alpha < 1",)
APPELL_POINT = "u_alpha, -alpha/beta"
# It bounds both integrands: |sin kφ| ≤ k sin φ, r sin φ = ασ sin θ, and sin²θ ≤ D(θ).
_BOUND = "(n-m)*(beta + alpha*sigma)^(m+n-1)"

LONG = Declaration(
    "c-long", "(11)", "The long recursion, which defines c.",
    defined("c"), all_jumps, ORDERED, "recursion",
)  # fmt: skip
SHORT = Declaration(
    "c-short", "(12)", "The short recursion, in three neighbours.",
    defined("c_short"), grid, ORDERED, "recursion",
)  # fmt: skip
MARKOV = Declaration(
    "c-markov", "Lemma 1, (13)", "The probability that the Markov chain is absorbed where H wins.",
    lambda x, m, n: chains.visits(x, chains.chain_p, m, n, chains.H_WINS),
    all_jumps, ORDERED, "enumeration",
)  # fmt: skip
PATHS = Declaration(
    "c-paths", "(14)", "The probabilities of the H-winning paths, added one by one.",
    chains.by_paths, game_steps, ORDERED, "enumeration",
)  # fmt: skip
LATTICE = Declaration(
    "c-lattice", "Theorem 1, (4)", "The lattice-path sum.",
    "alpha*sum(sum(L(k,j,m,n)*(alpha^2*ell)^k*beta^(n+m-1-j-2*k), k, 0, m), j, 0, n-1)",
    grid, ORDERED,
)  # fmt: skip
GAUSS = Declaration(
    "c-gauss", "proof of Proposition 4", "A sum over the levels of differences of 2F1.",
    "sum(alpha*beta^(m+n-1-j)*(hyp2f1(j+1-n, -m, 1, u_alpha)"
    " - when(j < m, hyp2f1(j+1-m, -n, 1, u_alpha))), j, 0, n-1)",
    lambda m, n: 2 * grid(m, n), APART + RELAXED,
)  # fmt: skip
APPELL = Declaration(
    "c-appell", "Proposition 4, (16)", "A difference of two terminating F1.",
    f"alpha*beta^(m+n-1)*(n*appellf1(1-n, -m, 1, 2, {APPELL_POINT})"
    f" - m*appellf1(1-m, -n, 1, 2, {APPELL_POINT}))",
    lambda m, n: 2 * n * n, APART + RELAXED,
)  # fmt: skip
BINOMIAL = Declaration(
    "c-binomial", "Proposition 7", "A difference of two binomial probabilities.",
    "ell_alpha^m*exceeds(n,m) - ell_alpha^n*exceeds(m,n)",
    grid, ORDERED,
)  # fmt: skip
TRIG = Declaration(
    "c-trig", "Proposition 8, (20)", "The trigonometric integral.",
    "ell_alpha^m - ell_alpha^n + 2*sigma/pi*integral(modulus(theta)^(m+n)"
    "*sin((n-m)*phase(theta))*sin(theta)/D(theta), theta, 0, pi)",
    lambda m, n: n - m, ORDERED, "integral", bound=_BOUND,
)  # fmt: skip
CHEBYSHEV = Declaration(
    "c-chebyshev", "remark after Proposition 8", "The integral of a Chebyshev polynomial.",
    "ell_alpha^m - ell_alpha^n + 2*alpha*ell/pi*integral(modulus(theta)^(m+n-1)"
    "*chebyshev_u(n-m-1, (beta + alpha*sigma*cos(theta))/modulus(theta))"
    "*sin(theta)^2/D(theta), theta, 0, pi)",
    lambda m, n: n - m, ORDERED, "integral", bound=_BOUND,
)  # fmt: skip
