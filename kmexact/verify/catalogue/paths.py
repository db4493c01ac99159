"""The counts of lattice paths and of plays. Each obeys the recursion that its formula obeys."""

from kmexact.formulas.paper import counts
from kmexact.verify.catalogue.distances import LATTICE_FORMULA
from kmexact.verify.catalogue.entries import Identity
from kmexact.verify.catalogue.plans import Cases, Embed, Lemma, Summation, Use
from kmexact.verify.checker.rules.use import HYPOTHESIS

_WINS = "recursion of wins"


def _neighbours(first: str, second: str, call: str) -> Embed:
    """The hypothesis at the three neighbours, and at the diagonal one with a turn fewer."""
    one, two = (call.format(*at, "k") for at in ((first, f"{second}+1"), (f"{first}+1", second)))
    both, fewer = (call.format(first, second, k) for k in ("k", "k-1"))
    return Embed(f"{one} + {two} - {both} + when(k >= 1, {fewer})", (HYPOTHESIS,))


def _at(lemma: str, at: str) -> Summation:
    return Summation((Use(lemma, at),))


_TURNS = Lemma(
    f"{counts.EN_PATHS} == {counts.EN_BINOMIAL} for 0 <= b <= a <= c, b <= d <= c+1, k >= 0",
    Cases(
        "c+1-d",
        _at("wall of paths", "a=a; b=b; c=c; k=k"),
        Cases(
            "d-1-b",
            _at("edge of paths", "a=a; b=b; c=c; k=k"),
            Cases(
                "c-a",
                _at("start of paths", "a=a; b=b; c=a; d=d; k=k"),
                Summation(
                    (
                        Use("recursion of paths", "a=a; b=b; c=c+1; d=d; k=k"),
                        _neighbours("c", "d-1", "lemma1(a,b,{},{},{})"),
                    )
                ),
            ),
        ),
    ),
)
_PLAYS = Lemma(
    f"{counts.L_PATHS} == {counts.L_BINOMIAL} for 0 <= m <= n, j >= 0, k >= 0",
    Cases(
        "m",
        _at(_WINS, "j=j; k=k; m=0; n=n"),
        Cases(
            "n-m-1",
            _at(_WINS, "j=j; k=k; m=m+1; n=m+1"),
            Summation(
                (
                    Embed(
                        "lemma1(j,k,m+1,n+1) - lemma1(j,k,m+1,n) - lemma1(j,k,m,n+1)"
                        " + lemma1(j,k,m,n)",
                        (_WINS,),
                    ),
                    _neighbours("m", "n", "lemma1(j,{2},{0},{1})"),
                )
            ),
        ),
    ),
)
_LEVELS = "for 0 <= k <= m < n, 0 <= j < n"
_WEIGHT = "alpha*(alpha^2*ell)^k*beta^(n+m-1-j-2*k)"

CLAIMS = (
    Identity(
        id="path-count",
        source="Sections 2.3 and 2.5",
        title="L counts the winning paths, and the reflected paths by their turns",
        idea="The count of plays obeys a short recursion, and by Pascal's rule so does L.",
        parts=(
            Lemma(
                f"{counts.L_PATHS} == {counts.L_BINOMIAL} {_LEVELS}",
                (Use(_PLAYS, "j=j; k=k; m=m; n=n"),),
            ),
            Lemma(
                f"{counts.L_TURNS} == {counts.L_BINOMIAL} {_LEVELS}",
                (Use(_TURNS, "a=j; b=0; c=n-1; d=m; k=k"),),
            ),
        ),
        not_checked=("the reflection as a bijection: the two counts are shown equal without it",),
    ),
    Identity(
        id="path-probability",
        source="Lemma 2, (14)",
        title="c is the total probability of the winning paths, counted one by one",
        idea="Put L for the count of plays, which gives the lattice-path sum.",
        parts=(
            Lemma(
                f"c(m,n) == sum(sum(wins(k,j,m,n)*{_WEIGHT}, k, 0, n-1-j), j, 0, n-1)"
                " for 0 <= m < n",
                (
                    Use(LATTICE_FORMULA, "m=m; n=n"),
                    Embed(
                        f"-sum(sum(lemma1(j,k,m,n)*{_WEIGHT}, k, 0, n-1-j), j, 0, n-1)", (_PLAYS,)
                    ),
                ),
            ),
        ),
        not_checked=("the probability of each single path: the claim is on their total",),
    ),
    Identity(
        id="turn-counting",
        source="Theorem 3",
        title="Krattenthaler's count of paths by their east-north turns",
        idea="The formula obeys the recursion by a path's last step, and is 0 above the diagonal.",
        parts=(
            Lemma(
                f"{counts.EN_PATHS} == {counts.EN_BINOMIAL}"
                " for 0 <= b <= a <= c, b <= d <= c, k >= 0",
                (Use(_TURNS, "a=a; b=b; c=c; d=d; k=k"),),
            ),
        ),
    ),
)
