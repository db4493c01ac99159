"""The probabilities that the chain started at (m, n) visits a state, a column or a row."""

import math

from kmexact.formulas import chains
from kmexact.formulas.declaration import Declaration
from kmexact.formulas.paper import distance
from kmexact.formulas.paper.costs import all_jumps, grid

_STATE, _COLUMN = ("m < n", "i < m", "i < j", "j < n"), ("m < n", "i < m")
_RADIUS = "(beta + alpha*sigma)"
_Q = f"alpha*sigma/{_RADIUS}"
_Z, _Z_BAR = (f"(beta + alpha*sigma*(cos(theta) {sign} sqrt(-1)*sin(theta)))" for sign in "+-")
_BOUND = f"2*{_RADIUS}^(m+n-i-j-2)"
_SHIFTED = "alpha*ell*c(m-1-i,n-1-i)"


def _single_sum(m: int, n: int, i: int, j: int) -> int:
    return 20 * (m - i + 1)


MARKOV = Declaration(
    "p-markov", "Section 5", "The probability that the Markov chain visits (i, j).",
    lambda x, m, n, i, j: chains.visits(x, chains.chain_p, m, n, (i, j)),
    all_jumps, _STATE, "enumeration",
)  # fmt: skip
LATTICE = Declaration(
    "p-lattice", "(37), (38)", "The lattice-path sum.", "visit(i,j,m,n)", _single_sum, _STATE
)
GAUSS = Declaration(
    "p-gauss", "Appendix C", "A difference of two terminating 2F1.",
    "alpha^2*ell*beta^(m+n-i-j-2)*(hyp2f1(j+1-n, i+1-m, 1, u_alpha)"
    " - when(j < m, hyp2f1(i+1-n, j+1-m, 1, u_alpha)))",
    _single_sum, _STATE + distance.RELAXED,
)  # fmt: skip
BINOMIAL = Declaration(
    "p-binomial", "Proposition 17, (48)",
    "A difference of the probabilities that two binomials are equal.",
    f"alpha^2*ell*{_RADIUS}^(m+n-i-j-2)*(ties(n-1-j, m-1-i, {_Q})"
    f" - when(j < m, ties(n-1-i, m-1-j, {_Q})))",
    _single_sum, _STATE,
)  # fmt: skip
FOURIER = Declaration(
    "p-fourier", "Appendix C", "The inversion integral of the characteristic function.",
    f"alpha^2*ell/(2*pi)*integral({_Z}^(n-1-j)*{_Z_BAR}^(m-1-i)"
    f" - when(j < m, {_Z}^(n-1-i)*{_Z_BAR}^(m-1-j)), theta, -pi, pi)",
    # The two powers wind in opposite senses, which balls do not see.
    lambda m, n, i, j: n - m + j - i + 4 * math.isqrt(m), _STATE, "integral", bound=_BOUND,
)  # fmt: skip
TRIG = Declaration(
    "p-trig", "Appendix C", "The trigonometric integral.",
    "alpha^2*ell/pi*integral(modulus(theta)^(n+m-i-j-2)*(cos((n-m+i-j)*phase(theta))"
    " - when(j < m, cos((n-m+j-i)*phase(theta)))), theta, 0, pi)",
    lambda m, n, i, j: n - m + j - i, _STATE, "integral", bound=_BOUND,
)  # fmt: skip
COLUMN_SUM = Declaration(
    "column-sum", "Section 5", "P(H), the probability of visiting column i, as a sum of p.",
    "column(i,m,n)", lambda m, n, i: 2 * grid(m, n), _COLUMN,
)  # fmt: skip
COLUMN_SHIFT = Declaration(
    "column-shift", "Lemma 4", "P(H) as a multiple of c at shifted indices.",
    _SHIFTED, lambda m, n, i: grid(m - i, n - i), _COLUMN, c=distance.LATTICE,
)  # fmt: skip
COLUMN_BINOMIAL = Declaration(
    "column-binomial", "(46)", "P(H) by two binomial probabilities.",
    _SHIFTED, lambda m, n, i: grid(m - i, n - i), _COLUMN, c=distance.BINOMIAL,
)  # fmt: skip
ROW_SUM = Declaration(
    "row-sum", "Section 5", "P(V), the probability of visiting row j, as a sum of p.",
    "row(j,m,n)", lambda m, n, j: 2 * grid(m, j), ("m < n", "j < n"),
)  # fmt: skip
ROW_BINOMIAL = Declaration(
    "row-binomial", "proof of Proposition 16",
    "P(V) for n = m + 1, by four binomial probabilities.",
    "alpha*ell*(ell_alpha^(m-j)*(exceeds(m,m-j) - exceeds(m-j,m-j))"
    " - ell_alpha^(m-j-1)*(exceeds(m+1,m-j-1) - exceeds(m-j+1,m-j-1)))",
    lambda m, n, j: 4 * grid(m - j, n), ("n = m + 1", "j < m"),
)  # fmt: skip
ROW_TOP = Declaration(
    "row-top", "proof of Theorem 14", "P(V) for n = m + 1 and the top row j = m.",
    "alpha*ell*(1 - beta^m)", lambda m, n, j: 4, ("n = m + 1", "j = m"),
)  # fmt: skip
