"""Both sides of the lemmas on binomial tails and on sums of ₂F₁."""

from kmexact.formulas.declaration import Declaration
from kmexact.formulas.paper import distance, visits
from kmexact.formulas.paper.costs import grid

_BEHIND = "sum(mass(k,{n},alpha)*mass(k+1,{n},r), k, 0, {n})"
_AHEAD = "ell*sum(mass(k+1,{n},alpha)*mass(k,{n},r), k, 0, {n})"
MARGIN = (
    "sum(mass(k,m-j-1,r)*(mass(k,m,alpha) + (1-ell)*tail(k,m) + ell*mass(k+1,m,alpha)),"
    " k, 0, m-j-1)"
)

TAIL = Declaration(
    "tail-probability", "Lemma 3", "P(X_n > k).",
    "tail(k,n)", lambda n, k: 4 * (n + 1), parameters=("alpha",),
)  # fmt: skip
TAIL_SUM = Declaration(
    "tail-sum", "Lemma 3", "P(X_n > k), summed over the time of success k + 1.",
    "alpha*sum(binomial(n-1-j,k)*alpha^k*beta^(n-1-j-k), j, 0, n-1)",
    lambda n, k: 4 * (n + 1), parameters=("alpha",),
)  # fmt: skip
WINDOW_SUM = Declaration(
    "window-sum", "Lemma 6, (47)", "The first j terms of the sum for P(X_m > k).",
    "alpha*sum(binomial(m-1-i,k)*alpha^k*beta^(m-1-i-k), i, 0, j-1)",
    lambda m, j, k: 4 * (m + 1), parameters=("alpha",),
    reduced=lambda m, j, k: (m, min(j, m), min(k, m)),
)  # fmt: skip
WINDOW_TAILS = Declaration(
    "window-tails", "Lemma 6, (47)", "P(X_m > k) - P(X_(m-j) > k).",
    "tail(k,m) - tail(k,m-j)", lambda m, j, k: 8 * (m + 1), parameters=("alpha",),
)  # fmt: skip
BEHIND = Declaration(
    "balance-behind", "Lemma 7", "P(X_n = Y_n - 1).", _BEHIND.format(n="n"), lambda n: 8 * (n + 1)
)
AHEAD = Declaration(
    "balance-ahead", "Lemma 7", "ell P(X_n = Y_n + 1).", _AHEAD.format(n="n"), lambda n: 8 * (n + 1)
)
MARGIN_DIFFERENCE = Declaration(
    "margin-difference", "Proposition 16",
    "Delta: P(H) - P(V) for n = m + 1, over alpha ell ell_alpha^(m-j-1).",
    f"(alpha*ell*c(m-1-j,m-j) - {visits.ROW_BINOMIAL})/(alpha*ell*ell_alpha^(m-j-1))",
    lambda m, j: 5 * grid(m - j, m), ("j < m",), c=distance.BINOMIAL,
)  # fmt: skip
MARGIN_BRACKETS = Declaration(
    "margin-brackets", "proof of Proposition 16",
    "Delta as a nonnegative bracket plus one that Lemma 7 cancels.",
    f"alpha*{MARGIN} + alpha^2*({_AHEAD} - {_BEHIND})".format(n="m-j-1"),
    lambda m, j: 2 * grid(m - j, m), ("j < m",),
)  # fmt: skip
SERIES_GAUSS = Declaration(
    "series-gauss", "Lemma 5, (45)", "The sum of 2F1(j-a, b; 1; z) t^j over j.",
    "sum(hyp2f1(j-a, b, 1, z)*t^j, j, 0, a)", lambda a: grid(a, a), parameters=("b", "z", "t"),
)  # fmt: skip
SERIES_APPELL = Declaration(
    "series-appell", "Lemma 5, (45)", "(a+1) F1(-a; b, 1; 2; z, 1-t).",
    "(a+1)*appellf1(-a, b, 1, 2, z, 1-t)", lambda a: grid(a, a), parameters=("b", "z", "t"),
)  # fmt: skip
