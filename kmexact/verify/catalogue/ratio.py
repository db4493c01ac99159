"""The ratio of R to S, by the arguments of docs/math/ratio.md.

The lower bound on S needs no map here. The mass that the iterates of the shift leave on its first
h vertices is a potential for the explicit plan, so the recursion of d carries the bound along.
"""

from kmexact.verify.catalogue.distances import AS_LATTICE_SUMS
from kmexact.verify.catalogue.entries import Identity, Inequality, Sampled
from kmexact.verify.catalogue.plans import (
    Bound,
    Cases,
    Embed,
    Lemma,
    Recurrences,
    Summation,
    Unfold,
    Use,
)
from kmexact.verify.catalogue.quadrangle import HALF, POSITIVE, RECURSION, fallen
from kmexact.verify.catalogue.tight import TIGHT_RESIDUAL
from kmexact.verify.checker.rules.use import HYPOTHESIS

_SOURCE = "beyond the paper"
_BY_LATTICE = Summation((Unfold("definition of R"), *AS_LATTICE_SUMS))
_RISE = "(mass(k,m,alpha) - mass(k-1,m,alpha))"
_G = "((1-ell)*sum(mass(k,m,r), k, 0, j-1) + mass(j,m,r))"
_RATIOS = "R(m) <= (1+ell)*S(m) for m >= 0", "R(m) <= 3/2*S(m) for m >= 0"


def _head(h: str, m: str) -> str:
    """The mass of x_m on the first h vertices."""
    return f"sum(ell^k*mass(k,{m},alpha), k, 0, {h}-1)"


def _rises(h: str) -> str:
    """The same for x_m − Tx_m."""
    return f"sum(ell^k*{_RISE}, k, 0, {h}-1)"


def _planned(value: str, m: str, n: str) -> str:
    """The mean of `value` at ({0}, {1}) under the explicit plan, but for what leaves node 0."""
    at = value.format
    return (
        f"ell*({fallen(f'{n}-({m})')}*sum(weight(i,{m})*{at('i-1', f'{n}-1')}, i, 1, {m}-1)"
        f" + sum(weight(j,{n})*{at(f'{m}-1', 'j-1')}, j, {m}+1, {n}-1)"
        f" + ((2*alpha - 1) + beta^({n}+1-({m})))*{at(f'{m}-1', f'{n}-1')})"
    )


MEANS = Lemma(
    f"R(m) == ell_alpha^m*(sum(mass(j,m,alpha)*{_G}, j, 0, m)"
    " + ell*sum(mass(j,m,alpha)*mass(j-1,m,r), j, 0, m)) for m >= 0",
    _BY_LATTICE,
)
_SHIFTED = Lemma(
    f"{_head('h+1', 'm')} == beta^m + sum(ell*weight(i,m)*{_head('h', 'i-1')}, i, 1, m)"
    " for h >= 0, m >= 0"
)
_BETWEEN = Lemma("sum(weight(i,n), i, m+1, n-1) == beta - beta^(n-m) for 0 <= m < n")
_FALL = f"({_head('h', '{0}')} - {_head('h', '{1}')})"
_TRANSPORTED = Lemma(
    f"{_head('h+1', 'm')} - {_head('h+1', 'n')} == {_planned(_FALL, 'm', 'n')}"
    f" + {fallen('n-m')}*beta^m*(1 - ell*{_head('h', 'n-1')}) for h >= 0, 1 <= m < n",
    Summation(
        (
            Use(_SHIFTED, "h=h; m=m"),
            Use(_SHIFTED, "h=h; m=n", "-1"),
            Embed(
                f"ell*{fallen('n-m')}*{_head('h', 'n-1')}*lemma1(0,m)"
                f" - ell*{_head('h', 'm-1')}*lemma1(m,n)",
                (_BETWEEN,),
            ),
        )
    ),
)
_ABOVE_SHIFT = Lemma(
    f"d(m,n) >= {_FALL.format('m', 'n')} for h >= 0, 0 <= m <= n, {HALF}",
    Cases(
        "h",
        Cases("n-m", (Recurrences(),), (Bound("lemma1(m,n+1)", (POSITIVE,)),)),
        Cases(
            "m",
            (
                Unfold("edge of d"),
                Use(_SHIFTED, "h=h; m=n"),
                Use(_SHIFTED, "h=h; m=0", "-1"),
                Bound(f"sum(ell*weight(i,n)*{_head('h', 'i-1')}, i, 1, n)"),
            ),
            Cases(
                "n-m-1",
                (Recurrences(),),
                (
                    Use(RECURSION, "m=m+1; n=n+1"),
                    Use(_TRANSPORTED, "h=h; m=m+1; n=n+1", "-1"),
                    Bound(
                        f"{_planned('lemma1(h,{0},{1})', 'm+1', 'n+1')}"
                        f" + ell*{fallen('n-m')}*beta^(m+1)*{_head('h', 'n')}",
                        (HYPOTHESIS,),
                    ),
                ),
            ),
        ),
    ),
)
_RISES = Lemma(f"{_FALL.format('m', 'm+1')} == alpha*{_rises('h')} for h >= 0, m >= 0")
_LOWER = f"S(m) >= {_rises('h')} for h >= 0, m >= 0"
LOWER = Lemma(
    f"{_LOWER}, {HALF}",
    (
        Unfold(TIGHT_RESIDUAL),
        Bound("lemma1(h,m,m+1)/alpha", (_ABOVE_SHIFT,)),
        Use(_RISES, "h=h; m=m", "1/alpha"),
    ),
)
_TOTAL = Lemma("sum(mass(j,m,alpha), j, 0, m) == 1 for m >= 0")
RATIO = Lemma(
    f"{_RATIOS[0]}, {HALF}",
    Summation(
        (
            Unfold(MEANS),
            Bound(
                "sum(mass(j,m,alpha)*(lemma1(j+1,m) + ell*lemma1(j,m)"
                f" + ell*(1-ell)*{_head('j-1', 'm')}), j, 0, m)",
                (LOWER,),
            ),
            Embed("-(1+ell)*S(m)*lemma1(m)", (_TOTAL,)),
        )
    ),
)

CLAIMS = (
    Identity(
        id="residual-means",
        source=_SOURCE,
        title="R as two binomial means of g, whose largest value is the residual of a shift",
        idea="Put in the lattice-path sum; then both sides obey one recurrence.",
        parts=(MEANS, Lemma(f"ell_alpha^m*{_G} == sum(ell^k*{_RISE}, k, 0, j) for 0 <= j <= m")),
    ),
    Identity(
        id="residual-powers",
        source=_SOURCE,
        title="R by powers of ell, from which the constant 3/2 starts",
        idea="Put in the lattice-path sum; then both sides obey one recurrence.",
        parts=(
            Lemma(
                f"R(m) == sum(ell^k*({_RISE}*tail(k-1,m) + mass(k,m,alpha)*mass(k-1,m,alpha)),"
                " k, 0, m) for m >= 0",
                _BY_LATTICE,
            ),
        ),
    ),
    Identity(
        id="ratio-bound",
        source=_SOURCE,
        title="S is at least the residual of a shift, and so R is at most 1 + ell times S",
        idea="The recursion of d keeps it above the shift's iterates, and R is two means of those.",
        parts=(LOWER, RATIO),
    ),
    Inequality(
        id="ratio-three-halves",
        source=_SOURCE,
        title="R is at most 3/2 times S",
        parts=((f"{_RATIOS[1]}, {HALF}", "m <= 12"),),
        not_checked=("every larger m, where the proof on paper rests on Stirling's formula",),
    ),
    Sampled(
        id="ratio-small-steps",
        source=_SOURCE,
        title="The same bounds for alpha < 1/2, where S is not one polynomial",
        statements=tuple(f"{text}, alpha < 1/2" for text in (_LOWER, *_RATIOS)),
    ),
    Sampled(
        id="ratio-limit",
        source=_SOURCE,
        title="At ell = 1, the ratio approaches sqrt(2 - alpha)",
        statements=tuple(
            "abs(R(10000^k)/S(10000^k) - sqrt(2-alpha)) <= 3/10000^k"
            f" for 1 <= k <= 3, alpha == {step}, ell == 1"
            for step in ("1/2", "9/10")
        ),
        not_checked=("the limit in m itself, and other alpha",),
    ),
    Inequality(
        id="sharper-conjecture",
        source=_SOURCE,
        title="The ratio is at most sqrt(2 - alpha), which would imply the paper's conjecture",
        parts=((f"R(m)^2 <= (2-alpha)*S(m)^2 for m >= 0, {HALF}", "m <= 12"),),
        not_checked=("every larger m: it stays a conjecture there",),
    ),
)
