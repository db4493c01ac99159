"""How far d is below c, for α ≥ 1/2: Lemma 9 and Proposition 20, once the chains have ended."""

from kmexact.verify.catalogue.entries import Identity
from kmexact.verify.catalogue.plans import Bound, Embed, Lemma, Unfold, Unwinding, Use
from kmexact.verify.catalogue.quadrangle import HALF, POSITIVE, QUADRANGLE, RECURSION, RISING
from kmexact.verify.catalogue.tight import TIGHT_RESIDUAL
from kmexact.verify.checker.rules.use import HYPOTHESIS

_ALL, _PAIRS = f"for 0 <= m <= n, {HALF}", f"for 0 <= m < n, {HALF}"
_LONG = Use("definition of c", "m=m; n=n", "-1")


def _after_a_step(value: str, last: str = "m-1") -> str:
    """The mean of a value at (i, j), after one step of the chain P."""
    return f"sum(sum(ell*weight(i+1,m)*weight(j+1,n)*{value}, j, m, n-1), i, 0, {last})"


_LOCAL = f"(beta^m - beta^n + {_after_a_step('d(i,j)')} - d(m,n))"
"""h = (P − Q)d."""
_LAST_ROW = "sum(weight(j+1,n)*{}, j, m, n-2)"
_LOCAL_NONNEGATIVE = Lemma(
    f"{_LOCAL} >= 0 {_ALL}",
    Unwinding(
        (
            Embed("-when(1 <= m < n, lemma1(m,n))", (RECURSION,)),
            Bound(
                f"when(1 <= m < n, {_after_a_step('lemma1(i,m-1,j,n-1)')}"
                f" + ell*beta^m*{_LAST_ROW.format('lemma2(j,m-1,n-1)')})",
                (QUADRANGLE, RISING),
            ),
        )
    ),
)
_BELOW_C = Lemma(
    f"d(m,n) <= c(m,n) {_ALL}",
    (
        Use("definition of c", "m=m; n=n"),
        Bound(f"lemma1(m,n) + {_after_a_step('lemma2(i,j)')}", (_LOCAL_NONNEGATIVE, HYPOTHESIS)),
    ),
)
_C_GEOMETRIC = Lemma(
    "c(m,n) <= ell_alpha^m for 0 <= m <= n",
    Unwinding(
        (_LONG, Bound(f"beta^(n-m)*ell_alpha^m + {_after_a_step('lemma1(i,j)')}", (HYPOTHESIS,)))
    ),
)
_D_GEOMETRIC = Lemma(
    f"d(m,n) <= ell_alpha^m {_ALL}", (Bound("lemma1(m,n) + lemma2(m,n)", (_BELOW_C, _C_GEOMETRIC)),)
)
_LOCAL_SMALL = Lemma(
    f"{_LOCAL} <= beta^2*ell_alpha^m {_ALL}",
    Unwinding(
        (
            Embed("when(1 <= m < n, lemma1(m,n))", (RECURSION,)),
            Bound(
                f"when(1 <= m < n, {_after_a_step('lemma1(j,i,n-1)', 'm-2')}"
                f" + ell*beta*{_LAST_ROW.format('lemma2(m-1,j)')} + ell*beta^2*lemma3(m-1,n-1)"
                " + ell*beta^(n-m+1)*lemma2(m-1,n-1) + beta^3*(1-ell)*ell_alpha^(m-1))"
                " + beta^2*ell_alpha^m*(when(m <= 0, 1) + when(1 <= n <= m, 1))",
                (RISING, POSITIVE, _D_GEOMETRIC),
            ),
        )
    ),
)
_GAP = Lemma(
    f"c(m,n) - d(m,n) <= beta^2*(m+1)*ell_alpha^m {_ALL}",
    Unwinding(
        (
            _LONG,
            Bound(
                f"lemma1(m,n) + {_after_a_step('(lemma2(i,j) + beta^2*(m-1-i)*ell_alpha^i)')}"
                " + beta^2*m*(beta^m + beta^(n-m)*((beta + alpha*ell)^m - beta^m))",
                (_LOCAL_SMALL, HYPOTHESIS),
            ),
        )
    ),
)
_CONTIGUOUS = (Unfold("definition of R"), Unfold(TIGHT_RESIDUAL))
S_BELOW_R = Lemma(
    f"S(m) <= R(m) for m >= 0, {HALF}", (*_CONTIGUOUS, Bound("lemma1(m,m+1)/alpha", (_BELOW_C,)))
)

CLAIMS = (
    Identity(
        id="tight-local-gap",
        source="Lemma 9",
        title="d is at most the geometric bound, and one step of P gains little on one of Q",
        idea="The gain is a mean of quadrangles; dropping its negative terms bounds it above.",
        parts=(_D_GEOMETRIC, _LOCAL_NONNEGATIVE, _LOCAL_SMALL),
        not_checked=("the same for the chain stopped at a time k <= m, which no claim here needs",),
    ),
    Identity(
        id="tight-gap",
        source="Proposition 20",
        title="d is at most c, and the estimate of the gap between them",
        idea="The gap is what one step gains, and the mean of the gap after that step.",
        parts=(
            Lemma(f"d(m,n) <= c(m,n) {_PAIRS}", (Bound("lemma1(m,n)", (_BELOW_C,)),)),
            Lemma(
                f"c(m,n) - d(m,n) <= beta^2*(m+1)*ell_alpha^m {_PAIRS}",
                (Bound("lemma1(m,n)", (_GAP,)),),
            ),
            S_BELOW_R,
            Lemma(
                f"R(m) - S(m) <= beta^2*(m+1)*ell_alpha^m/alpha for m >= 0, {HALF}",
                (*_CONTIGUOUS, Bound("lemma1(m,m+1)/alpha", (_GAP,))),
            ),
        ),
        once=("n <= 10", "n <= 10", "m <= 10", "m <= 10"),
    ),
)
