"""The probability that the chain visits a state, and the lemmas of the appendices."""

from kmexact.formulas.paper import lemmas, visits
from kmexact.verify.catalogue.distances import AS_LATTICE_SUMS, BINOMIAL_FORM
from kmexact.verify.catalogue.entries import Identity
from kmexact.verify.catalogue.plans import Cases, Embed, Lemma, Summation, Use
from kmexact.verify.catalogue.residuals import CAUCHY
from kmexact.verify.checker.rules.use import HYPOTHESIS

_STATES = "for 0 <= i < m < n, i < j < n"
_WINDOW = f"{lemmas.WINDOW_SUM} == {lemmas.WINDOW_TAILS}"
_CROSS = "(ell*alpha^2 - beta^2)"
_Z, _Z_BAR = (f"(beta + alpha*sigma*(cos(theta) {sign} sqrt(-1)*sin(theta)))" for sign in "+-")

_HOCKEY_STICK = Lemma(
    "sum(binomial(h-1-j,k), h, m, n-1) == binomial(n-1-j,k+1) - binomial(m-1-j,k+1)"
    " for 0 <= m <= n, j >= 0, k >= 0",
    Summation(),
)
_TERM = "(ell*alpha^2)^(k+2)*beta^(n+m-i-j-2*k-4)"
VISIT_LATTICE = Lemma(
    "visit(i,j,m,n) == when(j >= m, ell*weight(i+1,m)*weight(j+1,n))"
    " + sum(sum(when(b > j, ell*weight(a+1,m)*weight(b+1,n)*visit(i,j,a,b)),"
    f" b, m, n-1), a, i+1, m-1) {_STATES}",
    Summation(
        (
            Embed(
                f"sum({_TERM}*(sum(binomial(a-1-j,k)*lemma1(i,k,m,n)"
                " - binomial(a-1-i,k)*lemma1(j,k,m,n), a, i+1, m-1)"
                " + (binomial(n-1-i,k+1) - binomial(m-1-i,k+1))*lemma1(j,k,i+1,m)"
                " - (binomial(n-1-j,k+1) - binomial(m-1-j,k+1))*lemma1(i,k,i+1,m)), k, 0, m)",
                (_HOCKEY_STICK,),
            ),
        )
    ),
)

_W_RECURSION = Lemma(
    f"W(a+1,b+1) == beta*(W(a+1,b) + W(a,b+1)) + {_CROSS}*W(a,b) for a >= 0, b >= 0", Summation()
)
_CONSTANT_TERM = Lemma(
    f"integral({_Z}^a*{_Z_BAR}^b, theta, -pi, pi) == 2*pi*W(a,b) for a >= 0, b >= 0",
    Cases(
        "a",
        Summation((CAUCHY,)),
        Cases(
            "b",
            Summation((CAUCHY,)),
            (
                Embed(
                    f"beta*(lemma1(a+1,b) + lemma1(a,b+1)) + {_CROSS}*lemma1(a,b)"
                    " - 2*pi*lemma2(a,b)",
                    (HYPOTHESIS, _W_RECURSION),
                ),
            ),
        ),
    ),
)
_FREE, _CROSSING = "lemma1(n-1-j,m-1-i)", "when(j < m, lemma1(n-1-i,m-1-j))"
_MIRRORED = "lemma1(m-1-i,n-1-j) - when(j < m, lemma1(m-1-j,n-1-i))"

TOP_ROW = Lemma(f"sum(visit(i,m,m,m+1), i, 0, m-1) == {visits.ROW_TOP} for m >= 0")
_NEAR_WINDOW = Lemma(f"{_WINDOW} for 0 <= j <= m, k >= 0")
ROW_FORMULA = Lemma(
    f"sum(visit(i,j,m,m+1), i, 0, j-1) == {visits.ROW_BINOMIAL} for 0 <= j < m",
    Summation(
        (
            Embed(
                "alpha*ell*(ell_alpha^(m-j)*sum(mass(k,m-j,r)*lemma1(j,k,m), k, 0, m-j)"
                " - ell_alpha^(m-j-1)*sum(mass(k,m-j-1,r)*lemma1(j,k,m+1), k, 0, m-j-1))",
                (_NEAR_WINDOW,),
            ),
        )
    ),
)
COLUMN = Lemma(f"{visits.COLUMN_SUM} == {visits.COLUMN_SHIFT} for 0 <= i < m < n", AS_LATTICE_SUMS)
_BALANCE = Lemma(f"{lemmas.BEHIND} == {lemmas.AHEAD} for n >= 0")
_ONE_TRIAL = Lemma(
    "exceeds(m+1,n) - ell_alpha*exceeds(m,n+1)"
    f" == alpha*{lemmas.MARGIN.replace('m-j-1', 'n')} for m >= 0, n >= 0"
)
_TAIL_STEP = Lemma("tail(k,n+1) == tail(k,n) + alpha*mass(k,n,alpha) for k >= 0, n >= 0")
_EQUAL_TRIALS = Lemma(
    "exceeds(n+1,n) - ell_alpha*exceeds(n,n+1) == exceeds(n+2,n) - ell_alpha*exceeds(n+1,n+1)"
    " for n >= 0",
    Summation(
        (
            Embed(
                "lemma1(n,n) - lemma1(n+1,n) - alpha*(1-ell)*sum(mass(k,n,r)*lemma2(k,n), k, 0, n)",
                (_ONE_TRIAL, _TAIL_STEP),
            ),
        )
    ),
)
_BY_TRIALS = "lemma1(m-1-j,m-j)/ell_alpha^(m-j-1) + lemma2(m,m-j-1) + lemma3(m-j-1)"
_BRACKETS = (BINOMIAL_FORM, _ONE_TRIAL, _EQUAL_TRIALS)
MARGIN = Lemma(
    "sum(visit(j,i,m,m+1), i, j+1, m) - sum(visit(i,j,m,m+1), i, 0, j-1)"
    f" == alpha^2*ell*ell_alpha^(m-j-1)*{lemmas.MARGIN} for 0 <= j < m",
    (
        Embed(
            f"alpha*ell*ell_alpha^(m-j-1)*({_BY_TRIALS}) + lemma4(j,m,m+1) - lemma5(j,m)",
            (*_BRACKETS, COLUMN, ROW_FORMULA),
        ),
    ),
)

CLAIMS = (
    Identity(
        id="visit-lattice",
        source="Section 5, (37) and (38)",
        title="The lattice-path sum p obeys the first-step equations of a visit",
        idea="Sum over the state after one step, by the hockey-stick identity in each coordinate.",
        parts=(VISIT_LATTICE,),
        not_checked=("that the chain's visit probabilities obey these equations",),
    ),
    Identity(
        id="visit-gauss",
        source="Appendix C",
        title="The visit probabilities in terms of 2F1",
        idea="Expanding each 2F1 gives the lattice-path sum.",
        parts=(Lemma(f"{visits.LATTICE} == {visits.GAUSS} {_STATES}"),),
    ),
    Identity(
        id="visit-binomial",
        source="Proposition 17, (48)",
        title="The visit probabilities in terms of ties between binomial variables",
        idea="Expanding the probability of each tie gives the lattice-path sum.",
        parts=(Lemma(f"{visits.LATTICE} == {visits.BINOMIAL} {_STATES}"),),
    ),
    Identity(
        id="visit-integral",
        source="Appendix C",
        title="The visit probabilities as trigonometric integrals",
        idea="The mean of a product of powers of z and of its conjugate obeys the recursion of W.",
        parts=(
            Lemma(
                f"{visits.LATTICE} == {visits.TRIG} {_STATES}",
                (
                    Embed(
                        f"-alpha^2*ell/(4*pi)*({_FREE} - {_CROSSING} + {_MIRRORED})",
                        (_CONSTANT_TERM,),
                    ),
                ),
            ),
            Lemma(
                f"{visits.LATTICE} == {visits.FOURIER} {_STATES}",
                (Embed(f"-alpha^2*ell/(2*pi)*({_FREE} - {_CROSSING})", (_CONSTANT_TERM,)),),
            ),
        ),
    ),
    Identity(
        id="top-row",
        source="proof of Theorem 14",
        title="The probability of visiting the top row",
        idea="On the top row, the sum over the columns is a geometric one.",
        parts=(TOP_ROW,),
    ),
    Identity(
        id="row-formula",
        source="proof of Proposition 16",
        title="The probability of visiting a row, in terms of binomial variables",
        idea="Exchange the two sums, and apply Lemma 6 to the inner one.",
        parts=(ROW_FORMULA,),
    ),
    Identity(
        id="margin-formula",
        source="proof of Proposition 16",
        title="By how much a column is likelier than a row, as a sum of probabilities",
        idea="Write the column and the row by binomial variables, and take one trial from each.",
        parts=(Lemma(MARGIN.text.replace("for 0", "for 1"), (Use(MARGIN, "j=j; m=m"),)),),
    ),
    Identity(
        id="margin-brackets",
        source="proof of Proposition 16",
        title="The same margin in the paper's two brackets, of which Lemma 7 cancels the second",
        idea="Write the column by binomial variables, and take one trial from each.",
        parts=(
            Lemma(
                f"{lemmas.MARGIN_DIFFERENCE} == {lemmas.MARGIN_BRACKETS} for 0 <= j < m",
                (Embed(f"{_BY_TRIALS} + alpha^2*lemma4(m-j-1)", (*_BRACKETS, _BALANCE)),),
            ),
        ),
    ),
    Identity(
        id="row-sum",
        source="Section 5",
        title="A row is visited in one of the columns that the chain can reach",
        idea="Outside those columns, the binomial coefficients make each term 0.",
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
        idea="Both sides have the same generating function, as in Lemma 3.",
        parts=(_NEAR_WINDOW, Lemma(f"{_WINDOW} for 0 <= m < j, k >= 0")),
    ),
    Identity(
        id="binomial-balance",
        source="Lemma 7",
        title="P(X = Y - 1) is ell times P(X = Y + 1)",
        idea="After a shift of the index, the two sums have the same terms.",
        parts=(_BALANCE,),
    ),
)
