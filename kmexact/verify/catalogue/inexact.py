"""Inexact iterations: the columns and rows that the chain visits, and the bound that they give.

c̃ is linear in the errors, so each claim on it is one on the coefficient of a single error.
"""

from kmexact.formulas.paper import lemmas
from kmexact.verify.catalogue.entries import Identity, Sampled
from kmexact.verify.catalogue.plans import Bound, Embed, Lemma, Summation, Unfold, Use
from kmexact.verify.catalogue.visits import COLUMN, MARGIN, TOP_ROW, VISIT_LATTICE

_HALF_WEIGHT = "alpha^2*ell*R(m-1-k)"


def _visits(m: str, n: str) -> str:
    """The coefficient of ε_k/ℓ in c̃(m,n)."""
    return f"(when(k < {m}, column(k,{m},{n})) + when(k < {n}, row(k,{m},{n})))"


_CONTIGUOUS = Lemma(
    f"column(k,m,m+1) == {_HALF_WEIGHT} for 0 <= k < m",
    (Use(COLUMN, "i=k; m=m; n=m+1"), Unfold("definition of R")),
)
_DOMINATION = Lemma(
    "row(j,m,m+1) <= column(j,m,m+1) for 0 <= j < m",
    (Use(MARGIN, "j=j; m=m"), Bound(f"alpha^2*ell*ell_alpha^(m-j-1)*{lemmas.MARGIN}")),
)

CLAIMS = (
    Identity(
        id="column-formula",
        source="Lemma 4",
        title="The probability of visiting a column is a shifted c",
        idea="The column's sum has the generating function of a shifted lattice-path sum.",
        parts=(COLUMN, _CONTIGUOUS),
    ),
    Identity(
        id="row-column-domination",
        source="Proposition 16",
        title="A row is visited at most as often as the column of the same number",
        idea="The difference is a sum of probabilities.",
        parts=(_DOMINATION,),
        once=("m <= 8",),
    ),
    Identity(
        id="inexact-decomposition",
        source="Section 5",
        title="Each error enters the inexact c with the weights of its column and its row",
        idea="Add up the first-step equations of the states in the column and in the row.",
        parts=(
            Lemma(
                f"{_visits('m', 'n')} == sum(sum(ell*weight(a+1,m)*weight(b+1,n)"
                f"*({_visits('a', 'b')} + when(k <= a <= k, 1) + when(k <= b <= k, 1)),"
                " b, m, n-1), a, 0, m-1) for 0 <= m < n, 0 <= k < n",
                Summation(
                    (
                        Embed(
                            "when(k < m, sum(lemma1(k,j,m,n), j, k+1, n-1))"
                            " + sum(lemma1(i,k,m,n), i, 0, min(k-1,m-1))",
                            (VISIT_LATTICE,),
                        ),
                    )
                ),
            ),
        ),
        once=("n <= 6",),
        not_checked=("the normed-space argument that the inexact recursion bounds the distance",),
    ),
    Identity(
        id="convolution-bound",
        source="Theorem 14",
        title="The weight of each error is at most that in the convolution bound",
        idea="A column's weight is a shifted R, and a row's is at most its column's.",
        parts=(
            Lemma(
                f"column(k,m,m+1) + row(k,m,m+1) <= 2*{_HALF_WEIGHT} for 1 <= k < m",
                (Use(_CONTIGUOUS, "k=k; m=m", "-2"), Bound("lemma1(k,m)", (_DOMINATION,))),
            ),
            Lemma(
                "column(0,m,m+1) + row(0,m,m+1) == alpha^2*ell*R(m-1) for m >= 1",
                (Use(_CONTIGUOUS, "k=0; m=m"),),
            ),
            Lemma(
                "row(m,m,m+1) <= alpha*ell for m >= 0",
                (Use(TOP_ROW, "m=m", "-1"), Bound("alpha*ell*beta^m")),
            ),
        ),
        once=("m <= 6",) * 3,
        not_checked=("the triangle inequality that leads from the inexact c to the residual",),
    ),
    Sampled(
        id="power-law",
        source="Proposition 15",
        title="The convolution of R with errors that fall like a power",
        statements=(
            "sum(R(m-1-i)/(i+1)^a, i, 0, m-1) <= 2^a*exp(1)*(1 + a*gamma(a))"
            "/((alpha*(1-ell))^(a+1)*m^a) for m >= 1, ell < 1, real a, a > 0",
        ),
        not_checked=("other indices and parameters: a power of an index is beyond the rules",),
    ),
)
