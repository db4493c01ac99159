"""Inexact iterations: the columns and rows that the chain visits, and the bound that they give.

c̃ is linear in the errors, so each claim on it is one on the coefficient of a single error.
"""

from kmexact.formulas.paper import visits
from kmexact.verify.catalogue.distances import AS_LATTICE_SUMS
from kmexact.verify.catalogue.entries import Identity, Inequality
from kmexact.verify.catalogue.plans import Lemma, Unfold, Use

_HALF_WEIGHT = "alpha^2*ell*R(m-1-k)"


def _visits(m: str, n: str) -> str:
    """The coefficient of ε_k/ℓ in c̃(m,n)."""
    return f"(when(k < {m}, column(k,{m},{n})) + when(k < {n}, row(k,{m},{n})))"


COLUMN = Lemma(f"{visits.COLUMN_SUM} == {visits.COLUMN_SHIFT} for 0 <= i < m < n", AS_LATTICE_SUMS)

CLAIMS = (
    Identity(
        id="column-formula",
        source="Lemma 4",
        title="The probability of visiting a column is a shifted c",
        parts=(
            COLUMN,
            Lemma(
                f"column(k,m,m+1) == {_HALF_WEIGHT} for 0 <= k < m",
                (Use(COLUMN, "i=k; m=m; n=m+1"), Unfold("definition of R")),
            ),
        ),
    ),
    Inequality(
        id="row-column-domination",
        source="Proposition 16",
        title="A row is visited at most as often as the column of the same number",
        parts=(("row(j,m,m+1) <= column(j,m,m+1) for 0 <= j < m", "m <= 8"),),
        not_checked=("the inequality beyond these indices, which rests on margin-formula",),
    ),
    Inequality(
        id="inexact-decomposition",
        source="Section 5",
        title="Each error enters the inexact c with the weights of its column and its row",
        parts=(
            (
                f"{_visits('m', 'n')} == sum(sum(ell*weight(a+1,m)*weight(b+1,n)"
                f"*({_visits('a', 'b')} + when(k <= a <= k, 1) + when(k <= b <= k, 1)),"
                " b, m, n-1), a, 0, m-1) for 0 <= m < n, 0 <= k < n",
                "n <= 6",
            ),
        ),
        not_checked=("the normed-space argument that the inexact recursion bounds the distance",),
    ),
    Inequality(
        id="convolution-bound",
        source="Theorem 14",
        title="The weight of each error is at most that in the convolution bound",
        parts=(
            (f"column(k,m,m+1) + row(k,m,m+1) <= 2*{_HALF_WEIGHT} for 1 <= k < m", "m <= 6"),
            ("column(0,m,m+1) + row(0,m,m+1) == alpha^2*ell*R(m-1) for m >= 1", "m <= 6"),
            ("row(m,m,m+1) <= alpha*ell for m >= 0", "m <= 6"),
        ),
        not_checked=("the triangle inequality that leads from the inexact c to the residual",),
    ),
)
