"""The tight bounds d and S. For α ≥ 1/2 they are polynomials, given by the explicit plan."""

from kmexact.verify.catalogue.entries import Identity, Inequality, Sampled
from kmexact.verify.catalogue.plans import (
    Bound,
    Cases,
    Embed,
    Lemma,
    Recurrences,
    Unfold,
    Unwinding,
)
from kmexact.verify.catalogue.quadrangle import (
    BELOW_ONE,
    FALLEN,
    FALLING,
    POSITIVE,
    QUADRANGLE,
    RECURSION,
    RISING,
    fallen,
)

_HALF = "1/2 <= alpha"
_SQUARE = f"{_HALF}, 1/2 <= ell"
_PAIRS = "0 <= m < n"
_CELLS = f"{_PAIRS}, 0 <= i <= m, 0 <= j <= n, {_HALF}"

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

_COST_QUADRANGLE = Lemma(
    f"cost(h,n) + cost(i,j) <= cost(h,j) + cost(i,n) for 0 <= h <= i <= j <= n, {_HALF}",
    Unwinding(
        (
            Bound(
                "ell*(when(h >= 1, lemma1(h-1,i-1,j-1,n-1))"
                " + when(h <= 0 < i, lemma2(j-1,i-1,n-1)))",
                (QUADRANGLE, RISING),
            ),
        )
    ),
)
_COST_FALLS = Lemma(
    f"cost(i,n) <= cost(h,n) for 0 <= h <= i <= n, {_HALF}",
    Unwinding(
        (
            Bound(
                "when(h >= 1, ell*lemma1(h-1,i-1,n-1))"
                " + when(h <= 0 < i, (1-ell) + ell*lemma2(i-1,n-1))",
                (FALLEN, BELOW_ONE),
            ),
        )
    ),
)
_BY_RECURSION = Unwinding((Embed("-when(m >= 1, lemma1(m,n))", (RECURSION,)),))
_PLAN = (
    Lemma(
        f"flow(i,j,m,n) >= 0 for {_CELLS}",
        Unwinding(
            (
                Bound(
                    f"when(i <= j <= i, weight(i,n)) + when(m <= i < j < n, weight(j,n))"
                    f" + when(i < m < n <= j, weight(i,m)*{fallen('n-m')})"
                    " + when(m <= i < n <= j, when(m <= 0, alpha)"
                    " + when(m >= 1, (2*alpha - 1) + beta^(n+1-m)))"
                ),
            )
        ),
    ),
    Lemma(f"sum(flow(i,j,m,n), j, 0, n) == weight(i,m) for 0 <= i <= m < n, {_HALF}", Unwinding()),
    Lemma(
        f"sum(flow(i,j,m,n), i, 0, m) == weight(j,n) for {_PAIRS}, 0 <= j <= n, {_HALF}",
        Unwinding(),
    ),
    Lemma(
        f"sum(sum(flow(i,j,m,n)*cost(i,j), j, 0, n), i, 0, m) == d(m,n) for {_PAIRS}, {_HALF}",
        _BY_RECURSION,
    ),
    Lemma(
        f"potential(j,m,n) - potential(i,m,n) <= cost(i,j) for {_CELLS}",
        Unwinding(
            (
                Bound(
                    "when(i <= j <= m, lemma1(i,j,j,n)) + when(j > m, lemma1(i,m,j,n))"
                    " + when(j < i, lemma2(j,i,n) + when(j <= 0, 1)"
                    " + when(j >= 1, ell*lemma3(j-1,i-1)))",
                    (_COST_QUADRANGLE, _COST_FALLS, POSITIVE),
                ),
            )
        ),
    ),
    Lemma(
        "sum(weight(j,n)*potential(j,m,n), j, 0, n)"
        f" - sum(weight(i,m)*potential(i,m,n), i, 0, m) == d(m,n) for {_PAIRS}, {_HALF}",
        _BY_RECURSION,
    ),
)

CLAIMS = (
    Identity(
        id="optimal-plan",
        source="Section 2.7",
        title="The explicit plan is optimal: it is feasible, and potentials match its cost",
        idea="The potentials are feasible by the quadrangle inequality and by monotonicity.",
        parts=_PLAN,
        once=("n <= 6",) * 6,
        not_checked=(
            "weak duality, by which such potentials bound the cost of every plan",
            "that d bounds the iterates' distance, and that some map attains it",
        ),
    ),
    Identity(
        id="tight-residual",
        source="Proposition 20",
        title="S is d next to the diagonal, over alpha",
        idea="Next to the diagonal, the recursion of d is alpha times the sum that defines S.",
        parts=(TIGHT_RESIDUAL,),
    ),
    Identity(
        id="tight-metric",
        source="Section 2.7",
        title="d is a metric with values in [0, 1]",
        idea="The recursion has nonnegative coefficients, and a triangle is a flat quadrangle.",
        parts=(
            POSITIVE,
            Lemma(f"d(m,n) <= 1 for {_PAIRS}, {_HALF}", (Bound("lemma1(m,n)", (BELOW_ONE,)),)),
            Lemma(
                f"{_TRIANGLE}, {_HALF}", (Bound("lemma1(i,j,j,k)", (QUADRANGLE,)), Recurrences())
            ),
        ),
        once=("n <= 8", "n <= 8", "k <= 8"),
        not_checked=("the other two orders of a triangle, which follow from tight-monotone",),
    ),
    Identity(
        id="tight-monotone",
        source="Theorem 6",
        title="d falls with m and rises with n",
        idea="By the recursion, a difference is a nonnegative combination of earlier ones.",
        parts=(FALLING, Lemma(f"{_MONOTONE[1]}, {_HALF}", (Bound("lemma1(n,m,n+1)", (RISING,)),))),
        once=("n <= 8", "n <= 8"),
    ),
    Identity(
        id="tight-quadrangle",
        source="Theorem 6, (Q)",
        title="The convex quadrangle inequality",
        idea="A quadrangle is a sum of unit cells, and each cell a combination of earlier ones.",
        parts=(Lemma(f"{_QUADRANGLE}, {_HALF}", (Bound("lemma1(i,j,k,l)", (QUADRANGLE,)),)),),
        once=("l <= 8",),
    ),
    Identity(
        id="tight-differences",
        source="Lemma 8",
        title="The differences of d along a row are nonnegative, and grow with the row",
        idea="A quadrangle is a sum of unit cells, and each cell a combination of earlier ones.",
        parts=(RISING, QUADRANGLE),
        not_checked=("the same for the chain stopped at a time k <= m, which no claim here needs",),
    ),
    Sampled(
        id="tight-small-steps",
        source="Section 2.7",
        title="The same properties for alpha < 1/2, where d is not one polynomial",
        statements=tuple(
            f"{text}, alpha < 1/2" for text in (_BELOW_C, _TRIANGLE, *_MONOTONE, _QUADRANGLE)
        ),
        not_checked=("other indices and parameters: d has no explicit recursion there",),
    ),
    Sampled(
        id="tight-residual-small-steps",
        source="Section 2.7",
        title="For alpha < 1/2 too, the sum that defines S is d next to the diagonal, over alpha",
        statements=(
            "beta^m + sum(ell*weight(i,m)*d(i-1,m), i, 1, m) == d(m,m+1)/alpha"
            " for m >= 0, alpha < 1/2",
        ),
        not_checked=("other indices and parameters: d has no explicit recursion there",),
    ),
    Inequality(
        id="conjecture",
        source="Section 2.7, Appendix E.1",
        title="The open conjecture on the ratio of R to S",
        parts=((f"R(m)/S(m) <= sqrt(3/2) for m >= 1, {_SQUARE}", "m <= 20"),),
        not_checked=("every larger m: it stays a conjecture there",),
    ),
)
