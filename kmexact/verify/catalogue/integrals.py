"""The other integral representations, and the classical integrals that the paper quotes."""

from kmexact.formulas.paper import distance, residual
from kmexact.verify.catalogue.entries import Identity
from kmexact.verify.catalogue.plans import Lemma, Use

_EULER_WEIGHT = "sqrt(x*(1-x))"

CLAIMS = (
    Identity(
        id="distance-integral",
        source="Proposition 8, (20)",
        title="The trigonometric integral for c",
        parts=(Lemma(f"c(m,n) == {distance.TRIG} for 0 <= m <= n"),),
        provable=False,
        not_checked=("the limit ell -> 1 under the integral sign",),
    ),
    Identity(
        id="distance-chebyshev",
        source="remark after Proposition 8",
        title="The integral for c with Chebyshev polynomials",
        parts=(Lemma(f"c(m,n) == {distance.CHEBYSHEV} for 0 <= m <= n"),),
        provable=False,
    ),
    Identity(
        id="polar-form",
        source="Sections 3.2 and 4.1",
        title="The modulus and the phase of the curve z",
        parts=(
            Lemma("modulus(t)*sin(phase(t)) == alpha*sigma*sin(t)"),
            Lemma("modulus(t)*cos(phase(t)) == beta + alpha*sigma*cos(t)"),
        ),
        provable=False,
    ),
    Identity(
        id="half-angle",
        source="Section 4.1",
        title="K and D in terms of x, where cos(theta) = 1 - 2x",
        parts=(
            Lemma("p + 2*alpha*beta*sigma*(1-2*x) == (1 - eta*x)*s_alpha"),
            Lemma("1 + ell - 2*sigma*(1-2*x) == (1-sigma)^2*(1 + xi*x)"),
            Lemma("s_alpha - 4*alpha*beta*sigma == (beta - alpha*sigma)^2"),
        ),
    ),
    Identity(
        id="residual-euler",
        source="Theorem 2, (8)",
        title="The Euler integral for R",
        parts=(Lemma(f"R(m) == {residual.EULER} for m >= 0"),),
        provable=False,
    ),
    Identity(
        id="residual-contractive",
        source="Theorem 2, (9)",
        title="The F1 form of R for ell < 1",
        parts=(Lemma(f"R(m) == {residual.CONTRACTIVE} for m >= 0"),),
        provable=False,
        not_checked=("its continuity as ell -> 1",),
    ),
    Identity(
        id="poisson-integral",
        source="Section 4.2, and the proof of Corollary 9",
        title="Poisson's integral, which the checker takes as a classical fact",
        parts=(
            Lemma("integral(sin(theta)^2/D(theta), theta, 0, pi) == pi/2"),
            Lemma(f"8/pi*integral({_EULER_WEIGHT}/((1-sigma)^2 + 4*sigma*x), x, 0, 1) == 1"),
        ),
        provable=False,
    ),
    Identity(
        id="poisson-moment",
        source="Section 4.2",
        title="The first moment of Poisson's integral",
        parts=(
            Lemma(
                "integral(cos(theta)*sin(theta)^2/D(theta), theta, 0, pi) == pi*sigma/4",
                (Use("Poisson integral", times="(1+ell)/(2*sigma)"),),
            ),
        ),
    ),
    Identity(
        id="euler-integrals",
        source="Appendix A",
        title="Euler's integrals for 2F1 and F1, with a = 3/2 and c = 3",
        parts=(
            Lemma(f"hyp2f1(3/2, b, 3, z) == 8/pi*integral({_EULER_WEIGHT}/(1-z*x)^b, x, 0, 1)"),
            Lemma(
                f"appellf1(3/2, -2, 1, 3, u, v) == 8/pi*integral({_EULER_WEIGHT}"
                "*(1-u*x)^2/(1-v*x), x, 0, 1)"
            ),
        ),
        provable=False,
    ),
    Identity(
        id="beta-integrals",
        source="proof of Corollary 9",
        title="The Euler integrals behind the simpler bounds, the singular ones with x = y^2",
        parts=(
            Lemma(
                "4/pi*integral((1-eta*y^2)^m*sqrt(1-y^2), y, 0, 1) == hyp2f1(1/2, -m, 2, eta)"
                " for m >= 0"
            ),
            Lemma("2*integral((1-y^2)^m, y, 0, 1) == sqrt(pi)*gamma(m+1)/gamma(m+3/2) for m >= 0"),
            Lemma(
                "integral(sqrt(y)*(1-y)^m, y, 0, 1) == sqrt(pi)/2*gamma(m+1)/gamma(m+5/2)"
                " for m >= 0"
            ),
        ),
        provable=False,
    ),
)
