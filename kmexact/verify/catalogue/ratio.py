"""The ratio of R to S, by the arguments of docs/math/ratio.md."""

from kmexact.verify.catalogue.distances import AS_LATTICE_SUMS
from kmexact.verify.catalogue.entries import Identity, Inequality, Sampled
from kmexact.verify.catalogue.plans import Lemma, Summation, Unfold

_SOURCE = "beyond the paper"
_HALF = "1/2 <= alpha"
_BY_LATTICE = Summation((Unfold("definition of R"), *AS_LATTICE_SUMS))
_RISE = "(mass(k,m,alpha) - mass(k-1,m,alpha))"
_G = "((1-ell)*sum(mass(k,m,r), k, 0, j-1) + mass(j,m,r))"
_BOUNDS = (
    f"ell_alpha^m*{_G} <= S(m) for 0 <= j <= m",
    "R(m) <= (1+ell)*S(m) for m >= 0",
    "R(m) <= 3/2*S(m) for m >= 0",
)

CLAIMS = (
    Identity(
        id="residual-means",
        source=_SOURCE,
        title="R as two binomial means of g, whose largest value is the residual of a shift",
        parts=(
            Lemma(
                f"R(m) == ell_alpha^m*(sum(mass(j,m,alpha)*{_G}, j, 0, m)"
                " + ell*sum(mass(j,m,alpha)*mass(j-1,m,r), j, 0, m)) for m >= 0",
                _BY_LATTICE,
            ),
            Lemma(f"ell_alpha^m*{_G} == sum(ell^k*{_RISE}, k, 0, j) for 0 <= j <= m"),
        ),
    ),
    Identity(
        id="residual-powers",
        source=_SOURCE,
        title="R by powers of ell, from which the constant 3/2 starts",
        parts=(
            Lemma(
                f"R(m) == sum(ell^k*({_RISE}*tail(k-1,m) + mass(k,m,alpha)*mass(k-1,m,alpha)),"
                " k, 0, m) for m >= 0",
                _BY_LATTICE,
            ),
        ),
    ),
    Inequality(
        id="ratio-bound",
        source=_SOURCE,
        title="S is at least the residual of a shift, and R is at most 1 + ell and 3/2 times S",
        parts=tuple((f"{text}, {_HALF}", "m <= 12") for text in _BOUNDS),
        not_checked=("every larger m, where the proof on paper takes a maximum and runs a map",),
    ),
    Sampled(
        id="ratio-small-steps",
        source=_SOURCE,
        title="The same bounds for alpha < 1/2, where S is not one polynomial",
        statements=tuple(f"{text}, alpha < 1/2" for text in _BOUNDS),
    ),
    Sampled(
        id="ratio-limit",
        source=_SOURCE,
        title="At ell = 1, the ratio approaches sqrt(2 - alpha)",
        statements=tuple(
            "abs(R(10000^k)/S(10000^k) - sqrt(2-alpha)) <= 3/10000^k"
            f" for 1 <= k <= 3, alpha == {step}, ell == 1"
            for step in ("1/2", "9/10")
        ),
        not_checked=("the limit in m itself, and other alpha",),
    ),
    Inequality(
        id="sharper-conjecture",
        source=_SOURCE,
        title="The ratio is at most sqrt(2 - alpha), which would imply the paper's conjecture",
        parts=((f"R(m)^2 <= (2-alpha)*S(m)^2 for m >= 0, {_HALF}", "m <= 12"),),
        not_checked=("every larger m: it stays a conjecture there",),
    ),
)
