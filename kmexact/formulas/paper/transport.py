"""The tight bounds d and S for α ≥ 1/2, and the quantities in the lemmas of Appendix E."""

from kmexact.formulas import chains
from kmexact.formulas.declaration import Declaration, defined
from kmexact.formulas.paper.costs import transport

_HALF = ("alpha >= 1/2",)
_ORDERED = ("m <= n", *_HALF)

RECURSION = Declaration(
    "d-recursion", "(54)", "The recursion for the tight bound on the distance.",
    defined("d"), transport, _ORDERED, "recursion",
)  # fmt: skip
MARKOV = Declaration(
    "d-markov", "Appendix E", "The probability that the chain Q is absorbed where H wins.",
    lambda x, m, n: chains.visits(x, chains.chain_q, m, n, chains.H_WINS),
    transport, _ORDERED, "enumeration",
)  # fmt: skip
RESIDUAL = Declaration(
    "S-recursion", "Proposition 20", "The tight bound on the residual, from the recursion for d.",
    defined("S"), lambda m: transport(m, m), _HALF, "recursion",
)  # fmt: skip
BY_TIME = Declaration(
    "dk-markov", "Lemmas 8 and 9",
    "d^(k): the probability that H has won in the chain Q by time k.",
    lambda x, m, n, k: chains.won_by(x, m, n, k)[m, n], transport, _ORDERED, "enumeration",
)  # fmt: skip
GAP = Declaration(
    "hk-markov", "Lemma 9", "h^(k) = (P - Q) d^(k).",
    chains.gap, transport, _ORDERED, "enumeration",
)  # fmt: skip
LOCAL_GAP = Declaration(
    "hk-local", "(56)", "h^(k) as a sum of differences of d^(k).",
    chains.local_gap, transport, ("0 < m", "m < n", *_HALF), "enumeration",
)  # fmt: skip
