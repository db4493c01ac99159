"""The simpler bounds on R, for all m. Each margin is a sum or an integral of nonnegative terms."""

from kmexact.verify.catalogue.entries import Identity
from kmexact.verify.catalogue.integrals import BETA, GAUSS_IN_COSINES, arcs
from kmexact.verify.catalogue.plans import Bound, Cases, Induction, Lemma, Unfold, Use
from kmexact.verify.catalogue.residuals import (
    BAILLON_BRUCK,
    MOMENT_INTEGRAL,
    POSITIVE_TERMS,
    RESIDUAL_INTEGRAL,
    RESIDUAL_POSITIVE,
    RESIDUAL_RECURRENCE,
)
from kmexact.verify.checker.rules.use import HYPOTHESIS

K = "((beta + alpha*sigma*cos(theta))^2 + alpha^2*ell*sin(theta)^2)"
"""K(θ) as a sum of squares."""
_EXCESS = "(R(m) - (1-ell)*ell_alpha^m)"
_AS_INTEGRAL = Unfold(RESIDUAL_INTEGRAL)
_GAUSS = ("hyp2f1(1/2, -m, 2, {})", "hyp2f1(3/2, -m, 3, {})")
_B = arcs(0)[2]

C_NONNEGATIVE = Lemma(
    "c(m,n) >= 0 for 0 <= m <= n",
    (
        Use("definition of c", "m=m; n=n"),
        Bound(
            "beta^m*((beta + alpha)^(n-m) - beta^(n-m))"
            " + sum(sum(ell*weight(i,m)*weight(j,n)*lemma1(i-1,j-1), j, m+1, n), i, 1, m)",
            (HYPOTHESIS,),
        ),
    ),
)
M_NONNEGATIVE = Lemma(
    "M(m) >= 0 for m >= 0",
    (Unfold(MOMENT_INTEGRAL), Bound(f"2/pi*integral({K}^m*sin(theta)^2, theta, 0, pi)")),
)
_EXCESS_POSITIVE = Lemma(
    f"{_EXCESS} > 0 for m >= 0",
    (
        _AS_INTEGRAL,
        Bound(f"2*ell/pi*integral({K}^m*sin(theta)^2/D(theta), theta, 0, pi)", strict=True),
    ),
)
R_POSITIVE = Lemma(
    "R(m) > 0 for m >= 0", (Bound("(1-ell)*ell_alpha^m + lemma1(m)", (_EXCESS_POSITIVE,), True),)
)
GEOMETRIC = Lemma(
    "R(m) <= ell_alpha^m for m >= 0",
    Cases(
        "m",
        positive=(
            Use(RESIDUAL_RECURRENCE, "m=m", "-1"),
            Bound("ell_alpha*lemma1(m) + alpha*beta*ell*lemma2(m)", (HYPOTHESIS, M_NONNEGATIVE)),
        ),
    ),
)

_HALF_ANGLE = "(1 - z*(1 - cos(theta))/2)^m"
_GAUSS_IN_HALVES = (
    Lemma(
        f"1/pi*integral({_HALF_ANGLE}*(1 + cos(theta)), theta, 0, pi) == {_GAUSS[0].format('z')}"
        " for m >= 0",
        Induction(),
    ),
    Lemma(
        f"2/pi*integral({_HALF_ANGLE}*sin(theta)^2, theta, 0, pi) == {_GAUSS[1].format('z')}"
        " for m >= 0",
        Induction(),
    ),
)
_BELOW_GAUSS = (
    Lemma(
        f"R(m) <= (1-ell)*ell_alpha^m + sigma*{_GAUSS[0].format('eta')}*s_alpha^m for m >= 0",
        (
            _AS_INTEGRAL,
            Use(_GAUSS_IN_HALVES[0], "m=m; z=eta", "-sigma*s_alpha^m"),
            Bound(f"sigma/pi*integral({K}^m*(1 + cos(theta))*(1-sigma)^2/D(theta), theta, 0, pi)"),
        ),
    ),
    Lemma(
        f"(1-sigma)^2*{_EXCESS} <= ell*{_GAUSS[1].format('eta')}*s_alpha^m for m >= 0",
        (
            _AS_INTEGRAL,
            Use(_GAUSS_IN_HALVES[1], "m=m; z=eta", "-ell*s_alpha^m"),
            Bound(
                f"4*ell*sigma/pi*integral({K}^m*(1 - cos(theta))*sin(theta)^2/D(theta),"
                " theta, 0, pi)"
            ),
        ),
    ),
)


def _below_beta(j: int) -> Lemma:
    """Drop the weight √(1−y²), and let the integral run on to 1."""
    _, beyond, whole = arcs(j)
    y = "(w*cos(theta))"
    dropped = f"w*integral({f'{y}^2*' * j}(1 - {y}^2)^m*sin(theta)*(1 - sin(theta)), theta, 0, pi)"
    return Lemma(
        f"pi*w^{2 * j + 1}*{_GAUSS[j].format('w^2')}/{4 ** (j + 1)} <= {whole}"
        " for m >= 0, real w, 0 <= w <= 1",
        (
            Use(GAUSS_IN_COSINES[j], "m=m; z=w^2", f"pi*w^{2 * j + 1}/{4 ** (j + 1)}"),
            Use(BETA[j], "m=m; w=w", "-1/2"),
            Bound(f"({beyond} + {dropped})/2"),
        ),
    )


_BELOW_BETA = (_below_beta(0), _below_beta(1))
_SCALES = ("pi*sqrt(eta)*rf(1/2, m+1)", "pi*sqrt(eta)^3*rf(1/2, m+2)*(1-sigma)^2")
_CLEARED = (
    Lemma(
        f"{_SCALES[0]}*{_EXCESS} <= 2*sigma*factorial(m)*s_alpha^m for m >= 0",
        (
            Bound(
                "rf(1/2, m+1)*(pi*sqrt(eta)*lemma1(m) + 4*sigma*s_alpha^m*lemma2(m, sqrt(eta)))",
                (_BELOW_GAUSS[0], _BELOW_BETA[0]),
            ),
        ),
    ),
    Lemma(
        f"{_SCALES[1]}*{_EXCESS} <= 4*ell*factorial(m)*s_alpha^m for m >= 0",
        (
            Bound(
                "rf(1/2, m+2)*(pi*sqrt(eta)^3*lemma1(m) + 16*ell*s_alpha^m*lemma2(m, sqrt(eta)))",
                (_BELOW_GAUSS[1], _BELOW_BETA[1]),
            ),
        ),
    ),
)


def _both_squared(j: int) -> tuple[Bound]:
    small = f"({_SCALES[j]}*lemma1(m))"
    return (Bound(f"({small} + lemma2(m))^2 - {small}^2", (_EXCESS_POSITIVE, _CLEARED[j])),)


_WALLIS_INTEGRAL = Lemma(
    "integral(sin(theta)^(2*m), theta, 0, pi) == pi*rf(1/2,m)/factorial(m) for m >= 0", Induction()
)
_WALLIS = Lemma(
    f"2*{_B} <= pi*rf(1/2,m)/factorial(m) for m >= 0",
    (
        Use(_WALLIS_INTEGRAL, "m=m", "-1"),
        Use(BETA[0], "m=m; w=1"),
        Bound("integral(sin(theta)^(2*m)*(1 - sin(theta)), theta, 0, pi)"),
    ),
)
_AT_ONE = _GAUSS[0].format("4*alpha*beta")
_SUMMED_AT_ONE = Lemma(
    f"{_AT_ONE} == {POSITIVE_TERMS.replace('*ell^k', '')} for m >= 0, ell == 1",
    (Use(BAILLON_BRUCK, "m=m", "-1"), Use(RESIDUAL_POSITIVE, "m=m")),
)
NONEXPANSIVE_BOUND = Lemma(
    f"R(m) <= {_AT_ONE} for m >= 0",
    (
        Use(_SUMMED_AT_ONE, "m=m"),
        Unfold(RESIDUAL_POSITIVE),
        Bound(POSITIVE_TERMS.replace("ell^k", "((ell + (1-ell))^k - ell^k)")),
    ),
)
_SMALL = "(pi*sqrt(alpha*beta)*lemma1(m)/2)"
_SLACK = "(pi*sqrt(alpha*beta)*lemma2(m)/2 + lemma3(m, 2*sqrt(alpha*beta)))"
SQUARE_ROOT = Lemma(
    "pi*alpha*beta*m*R(m)^2 <= 1 for m >= 1",
    (
        Bound(
            f"4*m/pi*(({_SMALL} + {_SLACK})^2 - {_SMALL}^2) + 2*m/pi*{_B}*lemma4(m) + 1/(2*m+1)",
            (R_POSITIVE, NONEXPANSIVE_BOUND, _BELOW_BETA[0], _WALLIS),
        ),
    ),
)

CLAIMS = (
    Identity(
        id="geometric-bound",
        source="Corollary 9",
        title="R is positive, and at most the geometric bound",
        idea="Each step of the recurrence takes a multiple of M away; R's integrand is positive.",
        parts=(GEOMETRIC, R_POSITIVE),
        once=("m <= 20", "m <= 20"),
    ),
    Identity(
        id="gauss-bound",
        source="Corollary 9",
        title="The bound on R by a 2F1",
        idea="The 2F1 is an integral too, and the difference of the integrands is nonnegative.",
        parts=(_BELOW_GAUSS[0],),
        once=("m <= 12",),
    ),
    Identity(
        id="gamma-bounds",
        source="Corollary 9",
        title="The bounds on R by quotients of gamma functions, as printed",
        idea="Bound R by a 2F1, drop its integral's weight, and extend it to a beta integral.",
        parts=(
            Lemma(
                "R(m) <= (1-ell)*ell_alpha^m"
                " + 2*sigma/sqrt(pi*eta)*gamma(m+1)/gamma(m+3/2)*s_alpha^m for m >= 0, alpha < 1",
                (Bound(f"lemma1(m)/({_SCALES[0]})", (_CLEARED[0],)),),
            ),
            Lemma(
                "R(m) <= (1-ell)*ell_alpha^m + 4*ell/(sqrt(pi)*eta^(3/2)*(1-sigma)^2)"
                "*gamma(m+1)/gamma(m+5/2)*s_alpha^m for m >= 0, alpha < 1, ell < 1",
                (Bound(f"lemma1(m)/({_SCALES[1]})", (_CLEARED[1],)),),
            ),
        ),
    ),
    Identity(
        id="gamma-bounds-squared",
        source="Corollary 9",
        title="The same bounds, squared and cleared of denominators",
        idea="Both sides of each bound are nonnegative, so they may be squared.",
        parts=(
            Lemma(
                f"eta*(pi*rf(1/2, m+1)*{_EXCESS})^2 <= (2*sigma*factorial(m)*s_alpha^m)^2"
                " for m >= 0",
                _both_squared(0),
            ),
            Lemma(
                f"eta^3*(pi*rf(1/2, m+2)*(1-sigma)^2*{_EXCESS})^2"
                " <= (4*ell*factorial(m)*s_alpha^m)^2 for m >= 0",
                _both_squared(1),
            ),
        ),
        once=("m <= 5", "m <= 5"),
    ),
    Identity(
        id="nonexpansive-bound",
        source="Section 1, (3)",
        title="R is at most Baillon and Bruck's 2F1, for every ell",
        idea="R is a sum of positive terms, each of which rises with ell.",
        parts=(NONEXPANSIVE_BOUND,),
    ),
    Identity(
        id="square-root-bound",
        source="Section 1.2",
        title="Baillon and Bruck's square-root bound, squared",
        idea="Bound R by the 2F1, that by a beta integral, and that by Wallis's inequality.",
        parts=(SQUARE_ROOT,),
        once=("m <= 8",),
    ),
)
