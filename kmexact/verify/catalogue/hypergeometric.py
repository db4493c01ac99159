"""Gauss's and Appell's series, and c and R in terms of them."""

from kmexact.formulas.paper import distance, lemmas, residual
from kmexact.verify.catalogue.distances import AS_LATTICE_SUMS, EDGE
from kmexact.verify.catalogue.entries import Identity
from kmexact.verify.catalogue.plans import Cases, Lemma, Unfold, Use

CONTIGUOUS = Lemma(
    "a*appellf1(a+1, b1, b2, c, u, v) - (a-b1-b2)*appellf1(a, b1, b2, c, u, v)"
    " == b1*appellf1(a, b1+1, b2, c, u, v) + b2*appellf1(a, b1, b2+1, c, u, v)"
)
APPELL_C = Lemma(
    f"c(m,n) == {distance.APPELL} for 1 <= m < n",
    AS_LATTICE_SUMS,
)
# At m = 0 the second series does not terminate, and its factor m removes it.
_APPELL_EDGE = Lemma(
    f"c(0,n) == alpha*beta^(n-1)*n*appellf1(1-n, 0, 1, 2, {distance.APPELL_POINT}) for n >= 1",
    (Unfold(EDGE),),
)

CLAIMS = (
    Identity(
        id="gauss-binomial",
        source="proof of Proposition 4",
        title="A terminating 2F1 as a sum of products of binomials",
        idea="Written with factorials, the two series have the same terms.",
        parts=(
            Lemma(
                "hyp2f1(-a, -b, 1, z) == sum(binomial(a,k)*binomial(b,k)*z^k, k, 0, a)"
                " for a >= 0, b >= 0"
            ),
        ),
    ),
    Identity(
        id="vandermonde",
        source="proof of Lemma 5",
        title="Vandermonde's identity, and the Taylor expansion that it gives",
        idea="In each identity, both sides have the same rational generating function.",
        parts=(
            Lemma(
                "sum(binomial(j,l)*binomial(a-j,k), j, l, a-k) == binomial(a+1,k+l+1)"
                " for a >= 0, k >= 0, l >= 0"
            ),
            Lemma(
                "sum(binomial(a-j,k)*t^j, j, 0, a-k)"
                " == sum(binomial(a+1,k+l+1)*(t-1)^l, l, 0, a-k) for a >= 0, k >= 0"
            ),
        ),
    ),
    Identity(
        id="gauss-sum",
        source="Lemma 5, (45)",
        title="A sum of 2F1 is an F1",
        idea="Both sides have the same generating function, by the binomial series.",
        parts=(Lemma(f"{lemmas.SERIES_GAUSS} == {lemmas.SERIES_APPELL} for a >= 0"),),
    ),
    Identity(
        id="appell-contiguous",
        source="proof of Proposition 4",
        title="A contiguous relation of F1, for general parameters",
        idea="Over common factorials, the relation holds for each term of the double series.",
        parts=(CONTIGUOUS,),
        not_checked=("its analytic continuation beyond |u| < 1 and |v| < 1",),
    ),
    Identity(
        id="gauss-c",
        source="proof of Proposition 4",
        title="c as a sum of 2F1",
        idea="Expanding each 2F1 gives the lattice-path sum.",
        parts=(
            Lemma(
                f"c(m,n) == {distance.GAUSS} for 0 <= m < n",
                AS_LATTICE_SUMS,
            ),
        ),
    ),
    Identity(
        id="appell-c",
        source="Proposition 4, (16)",
        title="The F1 form of c",
        idea="The F1 form has the generating function of the lattice-path sum.",
        parts=(APPELL_C, _APPELL_EDGE),
    ),
    Identity(
        id="appell-residual",
        source="Proposition 4, (17)",
        title="The F1 form of R",
        idea="Take the F1 form of c next to the diagonal, and apply the contiguous relation.",
        parts=(
            Lemma(
                f"R(m) == {residual.APPELL} for m >= 0",
                Cases(
                    "m",
                    positive=(
                        Unfold("definition of R"),
                        Unfold(APPELL_C),
                        Use(
                            CONTIGUOUS,
                            "a=-m-1; b1=-m-2; b2=1; c=2; u=u_alpha; v=-alpha/beta",
                            "beta^(2*m+2)",
                        ),
                    ),
                ),
            ),
        ),
    ),
)
