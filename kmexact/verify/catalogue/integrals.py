"""The other integral representations, and the classical integrals that the paper quotes."""

from kmexact.formulas.paper import distance, residual
from kmexact.verify.catalogue.distances import by_short_recursion
from kmexact.verify.catalogue.entries import Identity
from kmexact.verify.catalogue.plans import (
    Cases,
    Embed,
    Hint,
    Induction,
    Lemma,
    Rule,
    Summation,
    Use,
)
from kmexact.verify.catalogue.residuals import CAUCHY, POISSON, RESIDUAL_INTEGRAL
from kmexact.verify.checker.rules.use import HYPOTHESIS

_EULER_WEIGHT = "sqrt(x*(1-x))"
_AS_TRIG = (Use(RESIDUAL_INTEGRAL, "m=m"),)


def _primitive(text: str) -> Hint:
    return Rule("integrate", (("primitive", text),))


DISTANCE_INTEGRAL = Lemma(
    f"c(m,n) == {distance.TRIG} for 0 <= m <= n", by_short_recursion(edge=(CAUCHY,))
)
EULER_MOMENTS = Lemma(
    f"8/pi*integral({_EULER_WEIGHT}*x^k, x, 0, 1) == rf(3/2,k)/rf(3,k) for k >= 0", Induction()
)


def arcs(j: int) -> tuple[str, str, str]:
    """∫ y^(2j)·(1−y²)^m dy: twice its part over [0, w], twice that over [w, 1], and the whole."""
    parts = (("w", "(w*cos(theta))"), ("(1-w)", "(w + (1-w)*(1 - cos(theta))/2)"))
    first, second = (
        f"{scale}*integral({f'{y}^2*' * j}(1 - {y}^2)^m*sin(theta), theta, 0, pi)"
        for scale, y in parts
    )
    return first, second, f"factorial(m)/({2 * j + 1}*rf({2 * j + 3}/2,m))"


def _beta(j: int) -> Lemma:
    first, second, whole = arcs(j)
    near, far = "(w*cos(theta))", "(w + (1-w)*(1 - cos(theta))/2)"

    def primitive(m: str, divisor: str) -> Hint:
        inner, outer = (f"{y}^{2 * j + 1}*(1 - {y}^2)^({m})" for y in (near, far))
        return _primitive(f"pi*(2*{outer} - {inner})/({divisor})")

    earlier = Use(HYPOTHESIS, "m=m; w=w", f"2*(m+1)/(2*m + {2 * j + 3})")
    return Lemma(
        f"{first} + {second} == 2*{whole} for m >= 0",
        Cases(
            "m",
            (primitive("0", str(2 * j + 1)),),
            (earlier, primitive("m+1", f"2*m + {2 * j + 3}")),
        ),
    )


BETA = (_beta(0), _beta(1))
GAUSS_IN_COSINES = (
    Lemma(
        "2/pi*integral((1 - z*cos(theta)^2)^m*sin(theta)^2, theta, 0, pi)"
        " == hyp2f1(1/2, -m, 2, z) for m >= 0",
        Induction(),
    ),
    Lemma(
        "8/pi*integral((1 - z*cos(theta)^2)^m*cos(theta)^2*sin(theta)^2, theta, 0, pi)"
        " == hyp2f1(3/2, -m, 3, z) for m >= 0",
        Induction(),
    ),
)
_BINOMIAL_THEOREM = Lemma("(1-z)^m == sum(binomial(m,j)*(-z)^j, j, 0, m) for m >= 0")

CLAIMS = (
    Identity(
        id="distance-integral",
        source="Proposition 8, (20)",
        title="The trigonometric integral for c",
        idea="The integrand obeys the short recursion, and residues give the edge m = 0.",
        parts=(DISTANCE_INTEGRAL,),
    ),
    Identity(
        id="distance-chebyshev",
        source="remark after Proposition 8",
        title="The integral for c with Chebyshev polynomials",
        idea="It has the same integrand as the trigonometric integral.",
        parts=(
            Lemma(
                f"c(m,n) == {distance.CHEBYSHEV} for 0 <= m <= n",
                (Use(DISTANCE_INTEGRAL, "m=m; n=n"),),
            ),
        ),
    ),
    Identity(
        id="polar-form",
        source="Sections 3.2 and 4.1",
        title="The modulus and the phase of the curve z",
        idea="K is the squared length of the point whose angle the phase is.",
        parts=(
            Lemma("modulus(t)*sin(phase(t)) == alpha*sigma*sin(t)"),
            Lemma("modulus(t)*cos(phase(t)) == beta + alpha*sigma*cos(t)"),
        ),
    ),
    Identity(
        id="half-angle",
        source="Section 4.1",
        title="K and D in terms of x, where cos(theta) = 1 - 2x",
        idea="Multiply out both sides.",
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
        idea="Putting cos(theta) = 1 - 2x turns it into the trigonometric integral.",
        parts=(Lemma(f"R(m) == {residual.EULER} for m >= 0", _AS_TRIG),),
    ),
    Identity(
        id="residual-contractive",
        source="Theorem 2, (9)",
        title="The F1 form of R for ell < 1",
        idea="The paper continues F1 by Euler's integral, which is then the Euler integral for R.",
        parts=(Lemma(f"R(m) == {residual.CONTRACTIVE} for m >= 0", _AS_TRIG),),
        not_checked=("its continuity as ell -> 1",),
    ),
    Identity(
        id="poisson-integral",
        source="Section 4.2, and the proof of Corollary 9",
        title="Poisson's integral",
        idea="The integrand is rational in exp(i theta), so residues give its mean.",
        parts=(
            POISSON,
            Lemma(
                f"8/pi*integral({_EULER_WEIGHT}/((1-sigma)^2 + 4*sigma*x), x, 0, 1) == 1",
                (Use(POISSON, times="2/pi"),),
            ),
        ),
    ),
    Identity(
        id="poisson-moment",
        source="Section 4.2",
        title="The first moment of Poisson's integral",
        idea="The integrand is rational in exp(i theta), so residues give its mean.",
        parts=(
            Lemma(
                "integral(cos(theta)*sin(theta)^2/D(theta), theta, 0, pi) == pi*sigma/4", (CAUCHY,)
            ),
        ),
    ),
    Identity(
        id="euler-integrals",
        source="Appendix A",
        title="Euler's integrals for 2F1 and F1, with a = 3/2 and c = 3",
        idea="Expand the integrand as a power series, and integrate it term by term.",
        parts=(
            Lemma(
                f"hyp2f1(3/2, b, 3, z) == 8/pi*integral({_EULER_WEIGHT}/(1-z*x)^b, x, 0, 1)",
                (Embed("-sum(rf(b,k)/factorial(k)*z^k*lemma1(k), k, 0, oo)", (EULER_MOMENTS,)),),
            ),
            Lemma(
                f"appellf1(3/2, -2, 1, 3, u, v) == 8/pi*integral({_EULER_WEIGHT}"
                "*(1-u*x)^2/(1-v*x), x, 0, 1)",
                (
                    Embed(
                        "-sum(v^k*(lemma1(k) - 2*u*lemma1(k+1) + u^2*lemma1(k+2)), k, 0, oo)",
                        (EULER_MOMENTS,),
                    ),
                ),
            ),
        ),
    ),
    Identity(
        id="euler-appell",
        source="Appendix A",
        title="Euler's integral agrees with the series of the F1 in Theorem 2, at every m",
        idea="Expand the integrand as a power series, and integrate it term by term.",
        parts=(
            Lemma(
                f"appellf1(3/2, -m, 1, 3, u, v) == 8/pi*integral({_EULER_WEIGHT}"
                "*(1-u*x)^m/(1-v*x), x, 0, 1) for m >= 0",
                Summation(
                    (
                        Embed(
                            f"-8/pi*integral({_EULER_WEIGHT}*lemma1(m, u*x)/(1-v*x), x, 0, 1)"
                            " - sum(sum(binomial(m,j)*(-u)^j*v^k*lemma2(j+k), j, 0, m), k, 0, oo)",
                            (_BINOMIAL_THEOREM, EULER_MOMENTS),
                        ),
                    )
                ),
            ),
        ),
    ),
    Identity(
        id="beta-integrals",
        source="proof of Corollary 9",
        title="The Euler integrals behind the simpler bounds, the singular ones with x = y^2",
        idea="Integration by parts gives each a recurrence in m, which its closed form obeys too.",
        parts=(
            Lemma(
                "4/pi*integral((1-eta*y^2)^m*sqrt(1-y^2), y, 0, 1) == hyp2f1(1/2, -m, 2, eta)"
                " for m >= 0",
                (Use(GAUSS_IN_COSINES[0], "m=m; z=eta"),),
            ),
            Lemma(
                "2*integral((1-y^2)^m, y, 0, 1) == sqrt(pi)*gamma(m+1)/gamma(m+3/2) for m >= 0",
                (Use(BETA[0], "m=m; w=0"),),
            ),
            Lemma(
                "integral(sqrt(y)*(1-y)^m, y, 0, 1) == sqrt(pi)/2*gamma(m+1)/gamma(m+5/2)"
                " for m >= 0",
                (Use(BETA[1], "m=m; w=1"),),
            ),
        ),
    ),
)
