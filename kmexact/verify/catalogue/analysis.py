"""R as a function of α: its derivative, its convexity, simpler bounds on it, and its minimiser."""

from kmexact.verify.catalogue.entries import Identity, Inequality, Sampled
from kmexact.verify.catalogue.plans import Cases, Differentiate, Lemma, Recurrences, Unfold, Use
from kmexact.verify.catalogue.residuals import (
    PICARD_MOMENT,
    PICARD_RESIDUAL,
    RESIDUAL_RECURRENCE,
)
from kmexact.verify.checker.rules.use import HYPOTHESIS

_SLOPE = "diff(R(m), alpha)"
_EXCESS = "(R(m) - (1-ell)*ell_alpha^m)"
_BEYOND = "the inequalities beyond these indices, which the paper derives from the Euler integral"

MOMENT_SLOPE = Lemma(
    "alpha*beta*diff(M(m), alpha) == m*((1-2*alpha)*M(m) + (alpha^2*ell - beta^2)*M(m-1))"
    " for m >= 1",
    (Differentiate("definition of M", "m=m", "alpha*beta"), Unfold("definition of M")),
)
RESIDUAL_SLOPE = Lemma(
    f"{_SLOPE} == m*((2*alpha-1)*ell*M(m-1) - (1-ell)*R(m-1)) for m >= 1",
    Cases(
        "m-1",
        zero=(Differentiate(Lemma("R(1) == beta + alpha^2*ell")),),
        positive=(
            Differentiate(RESIDUAL_RECURRENCE, "m=m"),
            Use(HYPOTHESIS, "m=m", "ell_alpha"),
            Use(MOMENT_SLOPE, "m=m", "-ell"),
            Recurrences(),
        ),
    ),
)
_BY_SLOPE = Use(RESIDUAL_SLOPE, "m=m")


def _near_the_profile(ell: str, step: str, bound: str) -> tuple[str, str]:
    """At m = 10², 10⁴, 10⁶ and 10⁸, with constants for the paper's O(…)."""
    m, where = "100^k", f"for 1 <= k <= 4, ell == {ell}"
    return (
        f"abs(best_alpha({m}, ell) - 1 + best_c(ell)/{m}) <= {step}/1000^k {where}",
        f"abs(best_bound({m}, ell)/ell^({m}) - best_profile(ell)) <= {bound}/{m} {where}",
    )


CLAIMS = (
    Identity(
        id="residual-derivative",
        source="follows from Theorem 2",
        title="The derivative of R in alpha, on which the search for the best step rests",
        parts=(RESIDUAL_SLOPE,),
    ),
    Identity(
        id="derivative-at-one",
        source="proof of Proposition 10",
        title="The derivative of R at alpha = 1",
        parts=(
            Lemma(
                f"{_SLOPE} == m*ell^(m-1)*(2*ell-1) for m >= 1, alpha == 1",
                (_BY_SLOPE, Unfold(PICARD_RESIDUAL), Unfold(PICARD_MOMENT)),
            ),
        ),
    ),
    Identity(
        id="derivative-at-half",
        source="proof of Proposition 10",
        title="The derivative of R at alpha = 1/2",
        parts=(Lemma(f"{_SLOPE} == -m*(1-ell)*R(m-1) for m >= 1, alpha == 1/2", (_BY_SLOPE,)),),
    ),
    Inequality(
        id="strict-convexity",
        source="Proposition 10",
        title="R is strictly convex in alpha",
        parts=((f"diff({_SLOPE}, alpha) > 0 for m >= 1", "m <= 20"),),
        not_checked=("convexity beyond these indices, which the paper derives from the integral",),
    ),
    Inequality(
        id="minimiser-range",
        source="Proposition 10",
        title="The best step is above 1/2 for ell < 1, and is 1 just when ell <= 1/2",
        parts=(
            (f"{_SLOPE} < 0 for m >= 1, alpha <= 1/2, ell < 1", "m <= 12"),
            (f"{_SLOPE} <= 0 for m >= 1, ell <= 1/2", "m <= 12"),
            (f"{_SLOPE} > 0 for m >= 1, alpha == 1, 1/2 < ell", "m <= 12"),
        ),
    ),
    Inequality(
        id="geometric-bound",
        source="Corollary 9",
        title="R is positive, and at most the geometric bound",
        parts=(("R(m) <= ell_alpha^m for m >= 0", "m <= 20"), ("R(m) > 0 for m >= 0", "m <= 20")),
        not_checked=(_BEYOND,),
    ),
    Inequality(
        id="gauss-bound",
        source="Corollary 9",
        title="The bound on R by a 2F1",
        parts=(
            (
                "R(m) <= (1-ell)*ell_alpha^m + sigma*hyp2f1(1/2, -m, 2, eta)*s_alpha^m for m >= 0",
                "m <= 12",
            ),
        ),
        not_checked=(_BEYOND,),
    ),
    Sampled(
        id="gamma-bounds",
        source="Corollary 9",
        title="The bounds on R by quotients of gamma functions, as printed",
        statements=(
            "R(m) <= (1-ell)*ell_alpha^m"
            " + 2*sigma/sqrt(pi*eta)*gamma(m+1)/gamma(m+3/2)*s_alpha^m for m >= 0, alpha < 1",
            "R(m) <= (1-ell)*ell_alpha^m + 4*ell/(sqrt(pi)*eta^(3/2)*(1-sigma)^2)"
            "*gamma(m+1)/gamma(m+5/2)*s_alpha^m for m >= 0, alpha < 1, ell < 1",
        ),
    ),
    Inequality(
        id="gamma-bounds-squared",
        source="Corollary 9",
        title="The same bounds, squared and cleared of denominators",
        parts=(
            (
                f"eta*(pi*rf(1/2, m+1)*{_EXCESS})^2 <= (2*sigma*factorial(m)*s_alpha^m)^2"
                " for m >= 0",
                "m <= 5",
            ),
            (
                f"eta^3*(pi*rf(1/2, m+2)*(1-sigma)^2*{_EXCESS})^2"
                " <= (4*ell*factorial(m)*s_alpha^m)^2 for m >= 0",
                "m <= 5",
            ),
        ),
        not_checked=("the gamma function's values at half-integers, which lead to this form",),
    ),
    Inequality(
        id="square-root-bound",
        source="Section 1.2",
        title="Baillon and Bruck's square-root bound, squared",
        parts=(("pi*alpha*beta*m*R(m)^2 <= 1 for m >= 1", "m <= 8"),),
    ),
    Sampled(
        id="minimiser-large-m",
        source="Proposition 11",
        title="The best step and its bound approach those of the profile as m grows",
        statements=(*_near_the_profile("3/4", "1", "1"), *_near_the_profile("9/10", "2", "1")),
        not_checked=("the limit in m itself, and the constants at other m and ell",),
    ),
    Sampled(
        id="minimiser-limit",
        source="Section 4.2.1",
        title="The best step approaches 1/2 as ell -> 1",
        statements=(
            "abs(best_alpha(m, 1 - 1/1000^k) - 1/2) <= m/1000^k for 1 <= m <= 3, 1 <= k <= 3",
        ),
        not_checked=("the limit ell -> 1 itself, by the uniform convergence of R",),
    ),
    Sampled(
        id="profile-limit",
        source="Proposition 12",
        title="The minimiser of the profile grows like ell/(2(1 - ell)) as ell -> 1",
        statements=("abs(best_c(1 - 1/100^k)/(100^k - 1) - 1/2) <= 1/10^k for 1 <= k <= 4",),
        not_checked=("the limit ell -> 1 itself, by dominated convergence",),
    ),
)
