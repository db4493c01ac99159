"""The order properties of d for α ≥ 1/2, by induction over its recursion, as in Appendix E."""

from collections.abc import Callable

from kmexact.verify.catalogue.plans import (
    Bound,
    Cases,
    Embed,
    Lemma,
    Recurrences,
    Summation,
    Unfold,
    Unwinding,
    Use,
)
from kmexact.verify.checker.rules.use import HYPOTHESIS

HALF = "1/2 <= alpha"


def fallen(count: str) -> str:
    """1 − β^count, in a form that shows it to be ≥ 0."""
    return f"((beta + alpha)^({count}) - beta^({count}))"


def _step(value: Callable[[str, str], str], m: str = "m", n: str = "n") -> str:
    """The recursion's right side, with every coefficient nonnegative."""
    return (
        f"{fallen(f'{n}-({m})')}*(beta^({m})"
        f" + ell*sum(weight(i,{m})*{value('i-1', f'{n}-1')}, i, 1, {m}-1))"
        f" + ell*sum(weight(j,{n})*{value(f'{m}-1', 'j-1')}, j, {m}+1, {n}-1)"
    )


def _d(m: str, n: str) -> str:
    return f"d({m},{n})"


_CORNER = "(2*alpha - 1 + beta^(n+1-m))"
RECURSION = Lemma(
    f"d(m,n) == {_step(_d)} + ell*{_CORNER}*d(m-1,n-1) for 1 <= m <= n, {HALF}",
    Cases("n-m", Unwinding(), Unwinding((Use("recursion of d", "m=m; n=n+1"),))),
)
CORNER = Lemma(
    f"2*alpha - 1 + beta^k > 0 for k >= 0, {HALF}",
    Cases(
        "k",
        (Bound("2*alpha", strict=True),),
        (Bound(f"lemma1(k)/2 + (2*alpha-1)*{fallen('k')}/2", (HYPOTHESIS,), True),),
    ),
)
_EDGE = Lemma("1 - beta^(n+1) > 0 for n >= 0", (Bound(f"alpha + beta*{fallen('n')}", strict=True),))
POSITIVE = Lemma(
    f"d(m,n) > 0 for 0 <= m < n, {HALF}",
    Cases(
        "m",
        (Unfold("edge of d"), Bound("lemma1(n-1)", (_EDGE,), True)),
        (
            Use(RECURSION, "m=m+1; n=n"),
            Bound(
                _step(lambda m, n: f"lemma1({m},{n})", "m+1") + " + ell*lemma2(n-m)*lemma1(m,n-1)",
                (HYPOTHESIS, CORNER),
                strict=True,
            ),
        ),
    ),
)


def quadrangle(h: str, i: str, j: str, n: str) -> str:
    return f"(d({i},{n}) - d({i},{j}) - d({h},{n}) + d({h},{j}))"


def _cells(h: str, i: str, j: str, n: str, cell: str = "lemma1(u,v)") -> str:
    return f"sum(sum({cell}, v, {j}, {n}-1), u, {h}+1, {i})"


_CELL = quadrangle("u-1", "u", "v", "v+1")
_BY_CELLS = Lemma(
    f"{_cells('h', 'i', 'j', 'n', _CELL)} == {quadrangle('h', 'i', 'j', 'n')}"
    " for 0 <= h <= i <= j <= n",
    Unwinding(),
)


def _telescoped(h: str, i: str, j: str, n: str) -> str:
    return f"(-lemma1({h},{i},{j},{n}))"


def _inner_cell(of: Callable[..., str], m: str, edge: str) -> str:
    """The cell at (m, n) for m ≥ 2, from larger quadrangles nearer the corner: Lemma 8."""
    above, left = f"{m}-2", f"{m}-1"
    return (
        f"ell*(alpha*sum(weight(j,n)*{of(above, left, 'j-1', 'n-1')}, j, {m}+1, n-1)"
        f" + alpha*sum(weight(i,{left})*{of('i-1', above, 'n-1', 'n')}, i, 1, {left})"
        f" + (2*alpha-1)*{fallen(f'n-({m})')}*{of(above, left, 'n-1', 'n')}"
        f" + alpha*beta^({left})*({edge} + {of('0', above, 'n-1', 'n')})"
        f" + alpha*weight({m},n)*{of(above, left, left, 'n')})"
    )


_RISE = "alpha*beta^(n-1)"
_INNER_CELL = Lemma(
    f"{quadrangle('m-1', 'm', 'n', 'n+1')} == {_inner_cell(quadrangle, 'm', _RISE)}"
    f" for 2 <= m <= n, {HALF}",
    Unwinding(
        (Embed("lemma1(m,n+1) - lemma1(m,n) - lemma1(m-1,n+1) + lemma1(m-1,n)", (RECURSION,)),)
    ),
)


def _first_cell(n: str) -> str:
    """The paper prints d(0,n) for the d(0,n−1) in the second term."""
    return (
        f"ell*alpha*(sum(weight(j,{n})*beta^(j-1)*{fallen(f'{n}-j')}, j, 2, {n})"
        f" + weight(1,{n})*{fallen(f'{n}-1')} + ((2*alpha - 1) + beta^({n}+1))*beta^({n}-1))"
    )


_FIRST_CELL = Lemma(
    f"{quadrangle('0', '1', 'n', 'n+1')} == {_first_cell('n')} for n >= 1, {HALF}",
    Summation(
        (
            Embed(
                "lemma1(1,n+1) - lemma1(1,n) + ell*sum(weight(j,n+1)*lemma2(j-1), j, 2, n)"
                " - ell*sum(weight(j,n)*lemma2(j-1), j, 2, n-1)",
                (RECURSION, "edge of d"),
            ),
            Recurrences(),
        )
    ),
)
_CELL_NONNEGATIVE = Lemma(
    f"{quadrangle('m-1', 'm', 'n', 'n+1')} >= 0 for 1 <= m <= n, {HALF}",
    Cases(
        "m-1",
        (Use(_FIRST_CELL, "n=n"), Bound(_first_cell("n"))),
        (
            Use(_INNER_CELL, "m=m+1; n=n"),
            Embed(_inner_cell(_telescoped, "m+1", "0"), (_BY_CELLS,)),
            Bound(_inner_cell(_cells, "m+1", _RISE), (HYPOTHESIS,)),
        ),
    ),
)
QUADRANGLE = Lemma(
    f"{quadrangle('h', 'i', 'j', 'n')} >= 0 for 0 <= h <= i <= j <= n, {HALF}",
    (
        Use(_BY_CELLS, "h=h; i=i; j=j; n=n", "-1"),
        Bound(_cells("h", "i", "j", "n"), (_CELL_NONNEGATIVE,)),
    ),
)
RISING = Lemma(
    f"d(m,j) <= d(m,n) for 0 <= m <= j <= n, {HALF}",
    (Bound(f"lemma1(0,m,j,n) + beta^j*{fallen('n-j')}", (QUADRANGLE,)), Recurrences()),
)

_BY_ROWS = Lemma(
    "sum(d(u,n) - d(u+1,n), u, i, m-1) == d(i,n) - d(m,n) for 0 <= i <= m <= n", Unwinding()
)


def _drop(of: Callable[[str, str, str], str], m: str, rest: str) -> str:
    """d(m,n) − d(m+1,n) for m ≥ 1, from such differences nearer the corner."""
    return (
        f"alpha*beta^({m})*({rest} + ell*{of('0', f'{m}-1', 'n-1')})"
        f" + ell*alpha*sum(weight(i,{m})*{of('i-1', f'{m}-1', 'n-1')}, i, 1, {m})"
        f" + ell*((2*alpha - 1) + beta^(n-({m})))*{of(f'{m}-1', m, 'n-1')}"
        f" + ell*sum(weight(j,n)*{of(f'{m}-1', m, 'j-1')}, j, {m}+1, n-1)"
    )


_REST = "(1-ell) + ell*beta^(n-1)"
_DROP = Lemma(
    f"d(m,n) - d(m+1,n) == {_drop(lambda i, m, n: f'(d({i},{n}) - d({m},{n}))', 'm', _REST)}"
    f" for 1 <= m < n, {HALF}",
    Unwinding((Embed("lemma1(m,n) - lemma1(m+1,n)", (RECURSION,)),)),
)
_FIRST = "alpha*(1-ell) + ell*beta^(n-1)*(alpha*(n-1) + (2*alpha - 1) + beta^n)"
_FIRST_DROP = Lemma(
    f"d(0,n) - d(1,n) == {_FIRST} for n >= 1, {HALF}",
    Summation(
        (
            Embed(
                "-lemma1(1,n) - ell*sum(weight(j,n)*lemma2(j-1), j, 2, n-1)",
                (RECURSION, "edge of d"),
            ),
            Recurrences(),
        )
    ),
)


def _rows(i: str, m: str, n: str) -> str:
    return f"sum(lemma1(u,{n}), u, {i}, {m}-1)"


FALLING = Lemma(
    f"d(m+1,n) <= d(m,n) for 0 <= m < n, {HALF}",
    Cases(
        "m",
        (Use(_FIRST_DROP, "n=n"), Bound(_FIRST)),
        (
            Use(_DROP, "m=m+1; n=n"),
            Embed(_drop(lambda *at: f"(-lemma1({','.join(at)}))", "m+1", "0"), (_BY_ROWS,)),
            Bound(_drop(_rows, "m+1", _REST), (HYPOTHESIS,)),
        ),
    ),
)
FALLEN = Lemma(
    f"d(m,n) <= d(i,n) for 0 <= i <= m <= n, {HALF}",
    (Use(_BY_ROWS, "i=i; m=m; n=n", "-1"), Bound(_rows("i", "m", "n"), (FALLING,))),
)
BELOW_ONE = Lemma(
    f"d(m,n) <= 1 for 0 <= m <= n, {HALF}",
    (Bound("lemma1(0,m,n) + beta^n", (FALLEN,)), Recurrences()),
)
