"""The residual bound R and the moments M: recurrences, the integral, and the two extreme cases."""

from kmexact.formulas.paper import residual
from kmexact.verify.catalogue.distances import (
    AS_LATTICE_SUMS,
    EDGE,
    POSITIVE_POWERS,
    SHORT_RECURSION,
)
from kmexact.verify.catalogue.entries import Identity
from kmexact.verify.catalogue.plans import Cases, Induction, Lemma, Recurrences, Rule, Unfold, Use
from kmexact.verify.checker.rules.use import HYPOTHESIS

_GENERIC = Induction((Recurrences(special=False),))

DIAGONAL_STEP = Lemma(
    "c(m+1,n+1) - ell_alpha*c(m,n) == beta*(W(m,n+1) - W(m+1,n)) for 0 <= m <= n", AS_LATTICE_SUMS
)
RESIDUAL_RECURRENCE = Lemma(
    "R(m+1) == ell_alpha*R(m) - alpha*beta*ell*M(m) for m >= 0",
    (
        Unfold("definition of R"),
        Use(DIAGONAL_STEP, "m=m; n=m+1", "1/alpha"),
        Unfold("definition of M"),
    ),
)
MOMENT_RECURRENCE = Lemma(
    "(m+3)*M(m+1) == (2*m+3)*p*M(m) - m*q*M(m-1) for m >= 1", (Unfold("definition of M"),)
)
MOMENT_INTEGRAL = Lemma(residual.MOMENT_INTEGRAL, _GENERIC)
CAUCHY = Rule("cauchy")
POISSON = Lemma("integral(sin(theta)^2/D(theta), theta, 0, pi) == pi/2", (CAUCHY,))
RESIDUAL_INTEGRAL = Lemma(
    f"R(m) == {residual.TRIG} for m >= 0",
    Cases(
        "m",
        zero=(Use(POISSON, times="-2*ell/pi"),),
        positive=(
            Use(RESIDUAL_RECURRENCE, "m=m"),
            Use(HYPOTHESIS, "m=m", "ell_alpha"),
            Unfold(MOMENT_INTEGRAL),
        ),
    ),
)

NONEXPANSIVE_RELATION = Lemma(
    "2*R(m) == (m+3)*M(m+1) - ((m+1)*q - 2*alpha*beta)*M(m) for m >= 0, ell == 1", _GENERIC
)
PICARD_DISTANCE = Lemma(
    "c(m,n) == ell^m for 0 <= m < n, alpha == 1",
    Cases(
        "m",
        zero=(Unfold(EDGE),),
        positive=(Use(SHORT_RECURSION, "m=m+1; n=n"), Use(HYPOTHESIS, "m=m; n=n-1", "ell")),
    ),
)
PICARD_RESIDUAL = Lemma(
    "R(m) == ell^m for m >= 0, alpha == 1", (Unfold("definition of R"), Unfold(PICARD_DISTANCE))
)
PICARD_MOMENT = Lemma("M(m) == ell^m for m >= 0, alpha == 1", _GENERIC)
POSITIVE_TERMS = (
    "sum(sum((j+1)/(m+1)*binomial(m+1,k)*binomial(m+1,k+j+1)"
    "*ell^k*alpha^(2*k+j)*beta^(2*m-2*k-j), j, 0, m-k), k, 0, m)"
)
RESIDUAL_POSITIVE = Lemma(
    f"R(m) == {POSITIVE_TERMS} for m >= 0", (Unfold("definition of R"), Unfold(POSITIVE_POWERS))
)
BAILLON_BRUCK = Lemma(
    f"R(m) == {residual.NONEXPANSIVE} for m >= 0, ell == 1", Induction((Recurrences(),))
)

CLAIMS = (
    Identity(
        id="residual-recurrence",
        source="follows from Theorem 1",
        title="The recurrences of R and M, on which the engine rests",
        idea="A step along the diagonal changes c by two sums, which telescope to M.",
        parts=(
            RESIDUAL_RECURRENCE,
            MOMENT_RECURRENCE,
            Lemma("R(0) == 1"),
            Lemma("M(0) == 1"),
            Lemma("M(1) == p"),
        ),
    ),
    Identity(
        id="residual-convolution",
        source="follows from Theorem 1",
        title="R as a convolution of M with a geometric sequence",
        idea="The convolution solves the first-order recurrence of R.",
        parts=(
            Lemma(
                "R(m) == ell_alpha^m - alpha*beta*ell*sum(ell_alpha^(m-1-k)*M(k), k, 0, m-1)"
                " for m >= 0",
                _GENERIC,
            ),
        ),
    ),
    Identity(
        id="residual-positive",
        source="follows from Theorem 1",
        title="R as a sum of positive terms",
        idea="Next to the diagonal, each coefficient of c is a single product of binomials.",
        parts=(RESIDUAL_POSITIVE,),
    ),
    Identity(
        id="moment-integral",
        source="follows from Theorem 2",
        title="The Narayana sum M is a moment of K",
        idea="Integration by parts shows that the moments obey the recurrence of M.",
        parts=(MOMENT_INTEGRAL,),
    ),
    Identity(
        id="residual-integral",
        source="Theorem 2, (7)",
        title="The integral formula for R",
        idea="The integral obeys the recurrence of R, and at m = 0 it is Poisson's.",
        parts=(RESIDUAL_INTEGRAL,),
    ),
    Identity(
        id="baillon-bruck",
        source="Theorem 2, (9)",
        title="At ell = 1, R is Baillon and Bruck's 2F1",
        idea="At ell = 1, R and the 2F1 obey one recurrence of the second order.",
        parts=(BAILLON_BRUCK,),
    ),
    Identity(
        id="nonexpansive-moments",
        source="follows from Theorem 2",
        title="At ell = 1, R is a combination of two values of M",
        idea="At ell = 1, the combination obeys the recurrence of R, by that of M.",
        parts=(NONEXPANSIVE_RELATION,),
    ),
    Identity(
        id="banach-picard",
        source="Section 1.1",
        title="At alpha = 1, the bounds are those of Banach and Picard",
        idea="At alpha = 1, each recursion multiplies by ell at every step.",
        parts=(PICARD_DISTANCE, PICARD_RESIDUAL, PICARD_MOMENT),
    ),
)
