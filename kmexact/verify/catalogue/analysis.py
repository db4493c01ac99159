"""R as a function of α: its derivative, its convexity, and its minimiser."""

from kmexact.verify.catalogue.bounds import M_NONNEGATIVE, R_POSITIVE, K
from kmexact.verify.catalogue.entries import Identity, Sampled
from kmexact.verify.catalogue.plans import (
    Bound,
    Cases,
    Differentiate,
    Lemma,
    Recurrences,
    Rule,
    Unfold,
    Use,
)
from kmexact.verify.catalogue.residuals import (
    PICARD_MOMENT,
    PICARD_RESIDUAL,
    POSITIVE_TERMS,
    RESIDUAL_INTEGRAL,
    RESIDUAL_POSITIVE,
    RESIDUAL_RECURRENCE,
)
from kmexact.verify.checker.rules.use import HYPOTHESIS

_SLOPE = "diff(R(m), alpha)"
_WEIGHT = "sin(theta)^2/D(theta)"
_K_SLOPE = "(2*alpha*ell - 2*beta + 2*(1-2*alpha)*sigma*cos(theta))"
_CURVATURE = f"4*{{m}}*ell/pi*integral({K}^({{m}}-1)*sin(theta)^2, theta, 0, pi)"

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
_SLOPE_AT_ONE = Lemma(
    f"{_SLOPE} == m*ell^(m-1)*(2*ell-1) for m >= 1, alpha == 1",
    (_BY_SLOPE, Unfold(PICARD_RESIDUAL), Unfold(PICARD_MOMENT)),
)
_SLOPE_INTEGRAL = Lemma(
    f"{_SLOPE} == -m*(1-ell)^2*ell_alpha^(m-1)"
    f" + 2*m*ell/pi*integral(K(theta)^(m-1)*{_K_SLOPE}*{_WEIGHT}, theta, 0, pi) for m >= 1",
    (Differentiate(RESIDUAL_INTEGRAL, "m=m"),),
)
M_BELOW_R = Lemma(
    "M(m) <= R(m) for m >= 0",
    (
        Unfold(RESIDUAL_POSITIVE),
        Unfold("definition of M"),
        Bound(POSITIVE_TERMS.replace("j, 0,", "j, 1,")),
        Rule("peel", (("guard", "k1"),)),
    ),
)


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
        idea="Differentiate the recurrence of R, and use the derivative of M.",
        parts=(RESIDUAL_SLOPE,),
    ),
    Identity(
        id="derivative-at-one",
        source="proof of Proposition 10",
        title="The derivative of R at alpha = 1",
        idea="In the formula for the derivative, R and M are then powers of ell.",
        parts=(_SLOPE_AT_ONE,),
    ),
    Identity(
        id="derivative-at-half",
        source="proof of Proposition 10",
        title="The derivative of R at alpha = 1/2",
        idea="In the formula for the derivative, the term with M then drops out.",
        parts=(Lemma(f"{_SLOPE} == -m*(1-ell)*R(m-1) for m >= 1, alpha == 1/2", (_BY_SLOPE,)),),
    ),
    Identity(
        id="strict-convexity",
        source="Proposition 10",
        title="R is strictly convex in alpha",
        idea="K is a nonnegative convex quadratic in alpha, so its powers are convex.",
        parts=(
            Lemma(
                f"diff({_SLOPE}, alpha) > 0 for m >= 1",
                Cases(
                    "m-1",
                    (
                        Differentiate(_SLOPE_INTEGRAL, "m=1"),
                        Bound(_CURVATURE.format(m="1"), strict=True),
                    ),
                    (
                        Differentiate(_SLOPE_INTEGRAL, "m=m+1"),
                        Bound(
                            f"{_CURVATURE.format(m='(m+1)')} + (m+1)*m*((1-ell)^3*ell_alpha^(m-1)"
                            f" + 2*ell/pi*integral({K}^(m-1)*{_K_SLOPE}^2*{_WEIGHT},"
                            " theta, 0, pi))",
                            strict=True,
                        ),
                    ),
                ),
            ),
        ),
        once=("m <= 20",),
    ),
    Identity(
        id="minimiser-range",
        source="Proposition 10",
        title="The best step is above 1/2 for ell < 1, and is 1 just when ell <= 1/2",
        idea="The derivative is a combination of R and M, and 0 <= M <= R.",
        parts=(
            Lemma(
                f"{_SLOPE} < 0 for m >= 1, alpha <= 1/2, ell < 1",
                (
                    Use(RESIDUAL_SLOPE, "m=m", "-1"),
                    Bound(
                        "m*((1-2*alpha)*ell*lemma1(m-1) + (1-ell)*lemma2(m-1))",
                        (M_NONNEGATIVE, R_POSITIVE),
                        strict=True,
                    ),
                ),
            ),
            Lemma(
                f"{_SLOPE} <= 0 for m >= 1, ell <= 1/2",
                (
                    Use(RESIDUAL_SLOPE, "m=m", "-1"),
                    Bound(
                        "m*(2*beta*ell*lemma1(m-1) + (1-2*ell)*lemma2(m-1) + ell*lemma3(m-1))",
                        (M_NONNEGATIVE, R_POSITIVE, M_BELOW_R),
                    ),
                ),
            ),
            Lemma(
                f"{_SLOPE} > 0 for m >= 1, alpha == 1, 1/2 < ell",
                (Use(_SLOPE_AT_ONE, "m=m"), Bound("m*ell^(m-1)*(2*ell-1)", strict=True)),
            ),
        ),
        once=("m <= 12",) * 3,
        not_checked=("the step from these signs and from convexity to the unique minimiser",),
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
