"""The bounds c on the distance between iterates: recursions, paths and binomial probabilities."""

from kmexact.formulas.paper import distance, lemmas
from kmexact.verify.catalogue.entries import Identity
from kmexact.verify.catalogue.plans import Cases, Hint, Lemma, Unfold, Use
from kmexact.verify.checker.rules.use import HYPOTHESIS

_LONG = "definition of c"
_CROSS = "ell*alpha^2 - beta^2"

EDGE = Lemma("c(0,n) == 1 - beta^n for n >= 0", (Unfold(_LONG),))
DIAGONAL = Lemma("c(n,n) == 0 for n >= 0", (Unfold(_LONG),))
SHORT_RECURSION = Lemma(
    f"c(m,n) == beta*(c(m,n-1) + c(m-1,n)) + ({_CROSS})*c(m-1,n-1) for 1 <= m < n",
    (
        Use(_LONG, "m=m; n=n"),
        Use(_LONG, "m=m; n=n-1", "-beta"),
        Use(_LONG, "m=m-1; n=n", "-beta"),
        Use(_LONG, "m=m-1; n=n-1", "beta^2"),
    ),
)


def by_short_recursion(
    edge: tuple[Hint, ...] = (), diagonal: tuple[Use, ...] = (), *more: Use
) -> Cases:
    """Show that c is another array by showing that both obey the short recursion."""
    inside = (
        Use(SHORT_RECURSION, "m=m+1; n=n+1"),
        Use(HYPOTHESIS, "m=m+1; n=n", "beta"),
        Use(HYPOTHESIS, "m=m; n=n+1", "beta"),
        Use(HYPOTHESIS, "m=m; n=n", _CROSS),
    )
    return Cases(
        "m",
        zero=(Use(EDGE, "n=n"), *edge),
        positive=Cases("n-m-1", (Use(DIAGONAL, "n=m+1"), *diagonal), (*inside, *more)),
    )


_SAME_ARRAY = Lemma(
    "c(m,n) == c_short(m,n) for 0 <= m <= n",
    by_short_recursion(
        (Use("edge of c_short", "n=n", "-1"),),
        (Use("diagonal of c_short", "n=m+1", "-1"),),
        Use("recursion of c_short", "m=m+1; n=n+1", "-1"),
    ),
)
LATTICE_FORMULA = Lemma(
    f"c(m,n) == {distance.LATTICE} for 0 <= m <= n",
    by_short_recursion(),
)
AS_LATTICE_SUMS = (Unfold(LATTICE_FORMULA),)
POSITIVE_POWERS = Lemma(
    "c(m,n) == sum(sum((binomial(m,k)*binomial(n,k+j+1) - binomial(n,k)*binomial(m,k+j+1))"
    "*ell^k*alpha^(2*k+j+1)*beta^(m+n-2*k-j-1), j, 0, n-k-1), k, 0, m) for 0 <= m <= n",
    AS_LATTICE_SUMS,
)
BINOMIAL_FORM = Lemma(f"c(m,n) == {distance.BINOMIAL} for 0 <= m <= n", AS_LATTICE_SUMS)

CLAIMS = (
    Identity(
        id="weights",
        source="Sections 2.1 and 2.2, and the proof of Lemma 9",
        title="The weights of the iterates",
        idea="Each sum is a geometric one.",
        parts=(
            Lemma("sum(weight(i,m), i, 0, m) == 1 for m >= 0"),
            Lemma(
                "weight(i,m) - weight(i,n) == weight(i,m)*sum(weight(j,n), j, m+1, n)"
                " for 0 <= i <= m <= n",
                Cases("i"),
            ),
            Lemma(
                "beta^m + sum(ell*weight(i,m)*ell_alpha^(i-1), i, 1, m) == ell_alpha^m for m >= 0"
            ),
        ),
    ),
    Identity(
        id="short-recursion",
        source="Section 2.1, (11) and (12)",
        title="The long recursion is equivalent to the short one",
        idea="A second difference of the long recursion leaves one term of its double sum.",
        parts=(EDGE, DIAGONAL, SHORT_RECURSION, _SAME_ARRAY),
    ),
    Identity(
        id="markov-chain",
        source="Lemma 1, (13)",
        title="c obeys the first-step equations of the Markov chain",
        idea="These are the long recursion, with both summation indices shifted by one.",
        parts=(
            Lemma(
                "c(m,n) == weight(0,m) - weight(0,n)"
                " + sum(sum(ell*weight(i+1,m)*weight(j+1,n)*c(i,j), j, m, n-1), i, 0, m-1)"
                " for 0 <= m < n",
                (Use(_LONG, "m=m; n=n"),),
            ),
        ),
        not_checked=("that the chain's absorption probabilities obey these equations",),
    ),
    Identity(
        id="lattice-formula",
        source="Theorem 1, (4) and (5)",
        title="The lattice-path sum equals c",
        idea="The sum has the boundary values of c, and obeys its short recursion.",
        parts=(LATTICE_FORMULA,),
    ),
    Identity(
        id="binomial-tail",
        source="Lemma 3",
        title="The tail of a binomial distribution, by the time of a success",
        idea="Both sides have the same generating function, a product of geometric series.",
        parts=(Lemma(f"{lemmas.TAIL} == {lemmas.TAIL_SUM} for k >= 0, n >= 0"),),
    ),
    Identity(
        id="binomial-form",
        source="Proposition 7",
        title="The two binomial probabilities give c",
        idea="The lattice-path sum and the probabilities have the same generating function.",
        parts=(BINOMIAL_FORM,),
    ),
    Identity(
        id="ell-coefficients",
        source="follows from Theorem 1",
        title="The coefficients of c as a polynomial in ell",
        idea="Each sum has the generating function of the lattice-path sum.",
        parts=(
            Lemma(
                "c(m,n) == sum((alpha*ell)^k*(binomial(m,k)*beta^(m-k)*tail(k,n)"
                " - binomial(n,k)*beta^(n-k)*tail(k,m)), k, 0, m) for 0 <= m <= n",
                AS_LATTICE_SUMS,
            ),
            POSITIVE_POWERS,
        ),
    ),
)
