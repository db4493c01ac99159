"""The probability that the chain visits a state, and the lemmas of the appendices."""

from kmexact.formulas.paper import lemmas, visits
from kmexact.verify.catalogue.entries import Identity
from kmexact.verify.catalogue.plans import Lemma

_STATES = "for 0 <= i < m < n, i < j < n"
_WINDOW = f"{lemmas.WINDOW_SUM} == {lemmas.WINDOW_TAILS}"

CLAIMS = (
    Identity(
        id="visit-lattice",
        source="Section 5, (37) and (38)",
        title="The lattice-path sum p obeys the first-step equations of a visit",
        parts=(
            Lemma(
                "visit(i,j,m,n) == when(j >= m, ell*weight(i+1,m)*weight(j+1,n))"
                " + sum(sum(when(b > j, ell*weight(a+1,m)*weight(b+1,n)*visit(i,j,a,b)),"
                f" b, m, n-1), a, i+1, m-1) {_STATES}"
            ),
        ),
        provable=False,
        not_checked=("that the chain's visit probabilities obey these equations",),
    ),
    Identity(
        id="visit-gauss",
        source="Appendix C",
        title="The visit probabilities in terms of 2F1",
        parts=(Lemma(f"{visits.LATTICE} == {visits.GAUSS} {_STATES}"),),
    ),
    Identity(
        id="visit-binomial",
        source="Proposition 17, (48)",
        title="The visit probabilities in terms of ties between binomial variables",
        parts=(Lemma(f"{visits.LATTICE} == {visits.BINOMIAL} {_STATES}"),),
    ),
    Identity(
        id="visit-integral",
        source="Appendix C",
        title="The visit probabilities as trigonometric integrals",
        parts=(
            Lemma(f"{visits.LATTICE} == {visits.TRIG} {_STATES}"),
            Lemma(f"{visits.LATTICE} == {visits.FOURIER} {_STATES}"),
        ),
        provable=False,
    ),
    Identity(
        id="top-row",
        source="proof of Theorem 14",
        title="The probability of visiting the top row",
        parts=(Lemma(f"sum(visit(i,m,m,m+1), i, 0, m-1) == {visits.ROW_TOP} for m >= 0"),),
    ),
    Identity(
        id="row-formula",
        source="proof of Proposition 16",
        title="The probability of visiting a row, in terms of binomial variables",
        parts=(Lemma(f"sum(visit(i,j,m,m+1), i, 0, j-1) == {visits.ROW_BINOMIAL} for 0 <= j < m"),),
        provable=False,
    ),
    Identity(
        id="margin-formula",
        source="proof of Proposition 16",
        title="By how much a column is likelier than a row, as a sum of probabilities",
        parts=(
            Lemma(
                "sum(visit(j,i,m,m+1), i, j+1, m) - sum(visit(i,j,m,m+1), i, 0, j-1)"
                f" == alpha^2*ell*ell_alpha^(m-j-1)*{lemmas.MARGIN} for 1 <= j < m"
            ),
        ),
        provable=False,
    ),
    Identity(
        id="margin-brackets",
        source="proof of Proposition 16",
        title="The same margin in the paper's two brackets, of which Lemma 7 cancels the second",
        parts=(Lemma(f"{lemmas.MARGIN_DIFFERENCE} == {lemmas.MARGIN_BRACKETS} for 0 <= j < m"),),
        provable=False,
    ),
    Identity(
        id="row-sum",
        source="Section 5",
        title="A row is visited in one of the columns that the chain can reach",
        parts=(
            Lemma(
                f"{visits.ROW_SUM} == sum(visit(i,j,m,n), i, 0, min(j-1,m-1))"
                " for 0 <= m < n, 0 <= j < n"
            ),
        ),
    ),
    Identity(
        id="tail-window",
        source="Lemma 6, (47)",
        title="A difference of two binomial tails",
        parts=(
            Lemma(f"{_WINDOW} for 0 <= j <= m, k >= 0"),
            Lemma(f"{_WINDOW} for 0 <= m < j, k >= 0"),
        ),
    ),
    Identity(
        id="binomial-balance",
        source="Lemma 7",
        title="P(X = Y - 1) is ell times P(X = Y + 1)",
        parts=(Lemma(f"{lemmas.BEHIND} == {lemmas.AHEAD} for n >= 0"),),
    ),
)
