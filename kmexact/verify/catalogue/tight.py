"""The tight bounds d and S. For α ≥ 1/2 they are polynomials, given by the explicit plan."""

from kmexact.verify.catalogue.entries import Identity, Inequality, Sampled
from kmexact.verify.catalogue.plans import Cases, Lemma, Unfold

_HALF = "1/2 <= alpha"
_SQUARE = f"{_HALF}, 1/2 <= ell"
_PAIRS = "0 <= m < n"
_CELLS = f"{_PAIRS}, 0 <= i <= m, 0 <= j <= n, {_HALF}"
_PLAN_REACH = "n <= 6"
_BEYOND = "the inequalities beyond these indices"
_OPTIMAL = (
    "that the explicit plan, by which d is computed, is optimal past the indices of optimal-plan"
)

_BELOW_C = f"d(m,n) <= c(m,n) for {_PAIRS}"
_TRIANGLE = "d(i,k) <= d(i,j) + d(j,k) for 0 <= i < j < k"
_MONOTONE = ("d(m+1,n) <= d(m,n) for 0 <= m < n", "d(m,n) <= d(m,n+1) for 0 <= m <= n")
_QUADRANGLE = "d(i,l) + d(j,k) <= d(i,k) + d(j,l) for 0 <= i < j <= k < l"

TIGHT_RESIDUAL = Lemma(
    f"S(m) == d(m,m+1)/alpha for m >= 0, {_HALF}",
    Cases(
        "m",
        zero=(Unfold("definition of S"), Unfold("edge of d")),
        positive=(Unfold("recursion of d"), Unfold("definition of S")),
    ),
)

CLAIMS = (
    Inequality(
        id="optimal-plan",
        source="Section 2.7",
        title="The explicit plan is optimal: it is feasible, and potentials match its cost",
        parts=tuple(
            (text, _PLAN_REACH)
            for text in (
                f"flow(i,j,m,n) >= 0 for {_CELLS}",
                f"sum(flow(i,j,m,n), j, 0, n) == weight(i,m) for 0 <= i <= m < n, {_HALF}",
                f"sum(flow(i,j,m,n), i, 0, m) == weight(j,n) for {_PAIRS}, 0 <= j <= n, {_HALF}",
                "sum(sum(flow(i,j,m,n)*cost(i,j), j, 0, n), i, 0, m) == d(m,n)"
                f" for {_PAIRS}, {_HALF}",
                f"potential(j,m,n) - potential(i,m,n) <= cost(i,j) for {_CELLS}",
                "sum(weight(j,n)*potential(j,m,n), j, 0, n)"
                f" - sum(weight(i,m)*potential(i,m,n), i, 0, m) == d(m,n) for {_PAIRS}, {_HALF}",
            )
        ),
        not_checked=(
            "weak duality, by which such potentials bound the cost of every plan",
            "that d bounds the iterates' distance, and that some map attains it",
        ),
    ),
    Identity(
        id="tight-residual",
        source="Proposition 20",
        title="S is d next to the diagonal, over alpha",
        parts=(TIGHT_RESIDUAL,),
        not_checked=(_OPTIMAL,),
    ),
    Inequality(
        id="tight-metric",
        source="Section 2.7",
        title="d is a metric with values in [0, 1]",
        parts=(
            (f"d(m,n) > 0 for {_PAIRS}, {_HALF}", "n <= 8"),
            (f"d(m,n) <= 1 for {_PAIRS}, {_HALF}", "n <= 8"),
            (f"{_TRIANGLE}, {_HALF}", "k <= 8"),
        ),
        not_checked=("the other two orders of a triangle, which follow from tight-monotone",),
    ),
    Inequality(
        id="tight-monotone",
        source="Theorem 6",
        title="d falls with m and rises with n",
        parts=tuple((f"{text}, {_HALF}", "n <= 8") for text in _MONOTONE),
        not_checked=(_BEYOND,),
    ),
    Inequality(
        id="tight-quadrangle",
        source="Theorem 6, (Q)",
        title="The convex quadrangle inequality",
        parts=((f"{_QUADRANGLE}, {_HALF}", "l <= 8"),),
        not_checked=(_BEYOND,),
    ),
    Inequality(
        id="tight-gap",
        source="Proposition 20",
        title="d is at most c, and the estimate of the gap between them",
        parts=(
            (f"{_BELOW_C}, {_HALF}", "n <= 10"),
            (f"c(m,n) - d(m,n) <= beta^2*(m+1)*ell_alpha^m for {_PAIRS}, {_HALF}", "n <= 10"),
            (f"S(m) <= R(m) for m >= 0, {_HALF}", "m <= 10"),
            (f"R(m) - S(m) <= beta^2*(m+1)*ell_alpha^m/alpha for m >= 0, {_HALF}", "m <= 10"),
        ),
        not_checked=(f"{_BEYOND}, which the paper shows by comparing two Markov chains",),
    ),
    Sampled(
        id="tight-small-steps",
        source="Section 2.7",
        title="The same properties for alpha < 1/2, where d is not one polynomial",
        statements=tuple(
            f"{text}, alpha < 1/2" for text in (_BELOW_C, _TRIANGLE, *_MONOTONE, _QUADRANGLE)
        ),
    ),
    Sampled(
        id="tight-residual-small-steps",
        source="Section 2.7",
        title="For alpha < 1/2 too, the sum that defines S is d next to the diagonal, over alpha",
        statements=(
            "beta^m + sum(ell*weight(i,m)*d(i-1,m), i, 1, m) == d(m,m+1)/alpha"
            " for m >= 0, alpha < 1/2",
        ),
    ),
    Inequality(
        id="conjecture",
        source="Section 2.7, Appendix E.1",
        title="The open conjecture on the ratio of R to S",
        parts=((f"R(m)/S(m) <= sqrt(3/2) for m >= 1, {_SQUARE}", "m <= 20"),),
        not_checked=("every larger m: it stays a conjecture there", _OPTIMAL),
    ),
)
