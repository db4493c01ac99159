"""Each name's one definition and its range, and the facts that a proof may cite without proof.

Outside its range a name has no value. An expression has none where a part of it has none, with
one exception, which is `factors`.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import TypeVar

from kmexact.language.syntax import (
    BINDERS,
    Node,
    Statement,
    located,
    names,
    parse_conditions,
    parse_expression,
    parse_statement,
)

F = TypeVar("F")
T = TypeVar("T")


@dataclass(frozen=True)
class Definition:
    """A name with its arguments. Without a `body`, it is built in or is fixed by `FACTS`.

    The arguments in `reals` may be any numbers. The others are integers that satisfy `range`.
    In `latex`, #0, #1, … stand for the arguments.
    """

    name: str
    formals: tuple[str, ...]
    reals: frozenset[str]
    range: tuple[Node, ...]
    body: Node | None
    latex: str


def _define(text: str, latex: str = "") -> Definition:
    """From `name(arguments) [:= body] [for range]`."""
    text, _, where = text.partition(" for ")
    head, _, body = text.partition(" := ")
    call, conditions = parse_expression(head), parse_conditions(where)
    return Definition(
        name=call.text,
        formals=tuple(formal.text for formal in call.args),
        reals=frozenset(x.args[0].text for x in conditions if x.kind == "real"),
        range=tuple(x for x in conditions if x.kind != "real"),
        body=parse_expression(body) if body else None,
        latex=latex,
    )


_SEQUENCES = [
    _define("c(m,n) for 0 <= m <= n", "c_{#0,#1}"),
    _define("c_short(m,n) for 0 <= m <= n", r"\hat c_{#0,#1}"),
    _define("R(m) for m >= 0", "R_{#0}"),
    _define("M(m) for m >= 0", "M_{#0}"),
    _define("d(m,n) for 0 <= m <= n", "d_{#0,#1}"),
    _define("S(m) for m >= 0", "S_{#0}"),
]
_PAPER = [
    _define("beta := 1 - alpha", r"\beta"),
    _define("sigma := sqrt(ell)", r"\sigma"),
    _define("ell_alpha := 1 - alpha + alpha*ell", r"\ell_\alpha"),
    _define("p := beta^2 + alpha^2*ell"),
    _define("q := (beta^2 - alpha^2*ell)^2"),
    _define("r := alpha*ell/ell_alpha"),
    _define("u_alpha := (alpha/beta)^2*ell", r"u_\alpha"),
    _define("s_alpha := (beta + alpha*sigma)^2", r"s_\alpha"),
    _define("eta := 4*alpha*beta*sigma/s_alpha", r"\eta"),
    _define("xi := 4*sigma/(1 - sigma)^2", r"\xi"),
    _define("K(theta) := p + 2*alpha*beta*sigma*cos(theta) for real theta", "K(#0)"),
    _define("D(theta) := 1 + ell - 2*sigma*cos(theta) for real theta", "D(#0)"),
    _define("modulus(theta) := sqrt(K(theta)) for real theta", r"r_\alpha(#0)"),
    _define(
        "phase(theta) := atan2(alpha*sigma*sin(theta), beta + alpha*sigma*cos(theta))"
        " for real theta",
        r"\varphi_\alpha(#0)",
    ),
    _define(
        "weight(i,m) := when(0 <= i <= 0, beta^m) + when(1 <= i <= m, alpha*beta^(m-i)) for m >= 0",
        r"\pi_{#0}^{#1}",
    ),
    _define("narayana(n,k) := binomial(n,k)*binomial(n,k-1)/n for n >= 1", "N(#0,#1)"),
    _define(
        "L(k,j,m,n) := binomial(m,k)*binomial(n-1-j,k) - binomial(n,k)*binomial(m-1-j,k)"
        " for 0 <= m <= n, j >= 0",
        "L^{#0,#1}_{#2,#3}",
    ),
    _define(
        "W(a,b) := sum(binomial(a,k)*binomial(b,k)*(alpha^2*ell)^k*beta^(a+b-2*k), k, 0, a)"
        " for a >= 0, b >= 0",
        "W_{#0,#1}",
    ),
    _define(
        "mass(k,n,x) := binomial(n,k)*x^k*(1-x)^(n-k) for n >= 0, real x", r"\mathrm{b}(#0;#1,#2)"
    ),
    _define("tail(k,n) := sum(mass(i,n,alpha), i, k+1, n) for k >= -1", r"\mathbb{P}(X_{#1}>#0)"),
    _define(
        "exceeds(n,m) := sum(mass(k,m,r)*tail(k,n), k, 0, m) for n >= 0, m >= 0",
        r"\mathbb{P}(X_{#0}>Y_{#1})",
    ),
    _define(
        "ties(a,b,x) := sum(mass(k,a,x)*mass(k,b,x), k, 0, min(a,b)) for a >= 0, b >= 0, real x",
        r"\mathrm{T}(#0,#1;#2)",
    ),
    _define(
        "visit(i,j,m,n) := sum((binomial(n-1-j,k)*binomial(m-1-i,k)"
        " - binomial(n-1-i,k)*binomial(m-1-j,k))*(ell*alpha^2)^(k+1)*beta^(n+m-i-j-2*k-2),"
        " k, 0, m-1-i) for 0 <= i < j < n, 0 <= m <= n",
        "p^{#0,#1}_{#2,#3}",
    ),
    _define(
        "column(i,m,n) := sum(visit(i,j,m,n), j, i+1, n-1) for 0 <= i < m <= n",
        r"\mathbb{P}(H^{#0}_{#1,#2})",
    ),
    _define(
        "row(j,m,n) := sum(visit(i,j,m,n), i, 0, j-1) for 0 <= j < n, 0 <= m <= n",
        r"\mathbb{P}(V^{#0}_{#1,#2})",
    ),
    _define(
        "flow(i,j,m,n) := when(i <= j <= i, weight(i,n))"
        " + when(i < m < n <= j, weight(i,m) - weight(i,n))"
        " + when(m <= i < j < n, weight(j,n))"
        " + when(m <= i < n <= j, weight(m,m) - sum(weight(k,n), k, m, n-1))"
        " for 0 <= i <= m <= n, 0 <= j <= n",
        "z^{#0,#1}_{#2,#3}",
    ),
    _define(
        "cost(i,j) := when(i <= 0 < j, 1) + when(j <= 0 < i, 1)"
        " + when(0 < i < j, ell*d(i-1,j-1)) + when(0 < j < i, ell*d(j-1,i-1)) for i >= 0, j >= 0",
        r"\gamma_{#0,#1}",
    ),
    _define(
        "potential(j,m,n) := when(j <= m, -cost(j,n)) + when(j > m, cost(m,j) - cost(m,n))"
        " for 0 <= j <= n, 0 <= m <= n",
        "w^{#0}_{#1,#2}",
    ),
    _define("paths(a,b,c,d,k) for a >= b", "EN_{#4}[(#0,#1);(#2,#3)]"),
    _define("wins(k,j,m,n) for 0 <= m <= n", r"|\mathcal{P}^{#0,#1}_{#2,#3}|"),
    _define("best_alpha(m,x) for m >= 0, real x", r"\alpha_{#1}(#0)"),
    _define("best_bound(m,x) for m >= 0, real x", r"R_{#0}(\alpha_{#1}(#0))"),
    _define("best_c(x) for real x", "c^*_{#0}"),
    _define("best_profile(x) for real x", r"\Psi_{#0}(c^*_{#0})"),
]
_CLASSICAL = [
    _define("binomial(n,k)", r"\binom{#0}{#1}"),  # the paper's: 0 unless 0 <= k <= n
    _define("choose(x,k) for real x", r"\binom{#0}{#1}^{\!*}"),  # x(x−1)…(x−k+1)/k!, or 0 if k < 0
    _define("factorial(n) for n >= 0"),
    _define("rf(x,k) for k >= 0, real x", "(#0)_{#1}"),
    _define("catalan(n) := binomial(2*n,n)/(n+1) for n >= 0", "C_{#0}"),
    _define("hyp2f1(a,b,c,z) for real a, b, c, z", "{}_2F_1(#0,#1;#2;#3)"),
    _define("appellf1(a,b1,b2,c,u,v) for real a, b1, b2, c, u, v", "F_1(#0;#1,#2;#3;#4,#5)"),
    _define("chebyshev_u(n,x) for n >= -1, real x", "U_{#0}(#1)"),
    _define("sqrt(x) for real x", r"\sqrt{#0}"),
    _define("abs(x) for real x", r"\Bigl|#0\Bigr|"),
    _define("floor(x) for real x", r"\lfloor #0\rfloor"),
    _define("ceil(x) for real x", r"\lceil #0\rceil"),
    _define("gamma(x) for real x", r"\Gamma(#0)"),
    *(_define(f"{name}(x) for real x") for name in ("cos", "sin", "exp", "log")),
    _define("atan2(y,x) for real y, x"),
    *(_define(f"{name}(m,n)", rf"\{name}(#0,#1)") for name in ("min", "max")),
    *(_define(f"{name}(x,k,m,n) for real x, k") for name in ("sum", "product")),
    _define("integral(y,x,a,b) for real y, x, a, b"),
    _define("diff(y,x) for real y, x"),
    Definition("when", ("condition", "x"), frozenset("x"), (), None, ""),
]

DEFINITIONS = {x.name: x for x in (*_SEQUENCES, *_PAPER, *_CLASSICAL)}
SEQUENCES = tuple(x.name for x in _SEQUENCES)
COUNTS = ("paths", "wins")
"""Like the sequences these are fixed by `FACTS`, but they have no α or ℓ."""

FACTS = {
    "definition of c": "c(m,n) == beta^m - beta^n"
    " + sum(sum(ell*weight(i,m)*weight(j,n)*c(i-1,j-1), j, m+1, n), i, 1, m) for 0 <= m <= n",
    "definition of R": "R(m) == c(m,m+1)/alpha for m >= 0",
    "definition of M": "M(m) == sum(narayana(m+1,k+1)*(alpha^2*ell)^k*beta^(2*(m-k)), k, 0, m)"
    " for m >= 0",
    "edge of c_short": "c_short(0,n) == 1 - beta^n for n >= 0",
    "diagonal of c_short": "c_short(n,n) == 0 for n >= 0",
    "recursion of c_short": "c_short(m,n) == beta*(c_short(m,n-1) + c_short(m-1,n))"
    " + (ell*alpha^2 - beta^2)*c_short(m-1,n-1) for 1 <= m < n",
    "edge of d": "d(0,n) == 1 - beta^n for n >= 0",
    "diagonal of d": "d(n,n) == 0 for n >= 0",
    "recursion of d": "d(m,n) == beta^m - beta^n"
    " + sum(ell*(weight(i,m) - weight(i,n))*d(i-1,n-1), i, 1, m-1)"
    " + sum(ell*weight(j,n)*d(m-1,j-1), j, m+1, n-1)"
    " + ell*(weight(m,m) - sum(weight(j,n), j, m, n-1))*d(m-1,n-1) for 1 <= m < n, 1/2 <= alpha",
    "definition of S": "S(m) == beta^m + sum(ell*weight(i,m)*d(i-1,m), i, 1, m) for m >= 0",
    "start of paths": "paths(a,b,c,d,k) == when(0 <= k <= 0, 1)"
    " for b <= a <= c <= a, b <= d <= c, k >= 0",
    "edge of paths": "paths(a,b,c,b,k) == when(0 <= k <= 0, 1) for b <= a <= c, k >= 0",
    "wall of paths": "paths(a,b,c,c+1,k) == 0 for b <= a <= c, k >= 0",
    "recursion of paths": "paths(a,b,c,d,k) == paths(a,b,c-1,d,k) + paths(a,b,c,d-1,k)"
    " - paths(a,b,c-1,d-1,k) + when(k >= 1, paths(a,b,c-1,d-1,k-1))"
    " for b <= a < c, b < d <= c, k >= 0",
    "recursion of wins": "wins(k,j,m,n) == when(k <= 0, when(m <= j < n, 1))"
    " + when(k >= 1, sum(sum(wins(k-1,j,i,h), h, m, n-1), i, 0, m-1))"
    " for 0 <= m <= n, j >= 0, k >= 0",
    "Poisson integral": "integral(sin(theta)^2/D(theta), theta, 0, pi) == pi/2",
}
"""All but the last fix a sequence, by a well-founded recursion or outright. That of d is the cost
of the paper's explicit plan, which is the optimal one for α ≥ 1/2. A path's last step is east; or
it is north, and makes a turn unless the step before is north too. A play that H wins ends in its
first phase, or goes on from (i, h). Only stored certificates cite the last fact."""

GLOBALS = ("alpha", "ell", "pi")
CONSTANTS = frozenset(GLOBALS).union(x.name for x in _PAPER if not x.formals)
VARIABLES = (*"abcdefghijklmnostuvwxyz", "b1", "b2", *"ABCDEFGHIJKLMNOPQRSTUVWXYZ")


class Pole(ArithmeticError):
    """A part of a term has no value because of the parameters alone, as 1/β has none at α = 1."""


def factors(product: Iterable[F], read: Callable[[F], T], zero: T) -> list[T]:
    """The values of a product's factors, under the one rule for 0 × undefined.

    A term that its indices make 0 is 0 for all parameters, even at a `Pole` of another factor.
    That is the paper's way with C(m,k)·β^(m−k) at k > m. `zero` is a reader's value for such a
    factor, and has a type that no value of a parameter has.
    """
    values, pole, absent = [], None, False
    for factor in product:
        try:
            values.append(value := read(factor))
            absent = absent or (type(value) is type(zero) and value == zero)
        except Pole as error:
            pole = error
    if pole and not absent:
        raise pole
    return [zero] if absent else values


def fact(name: str) -> Statement:
    return parse_statement(FACTS[name])


def defining_fact(name: str, at: tuple[int, ...]) -> Statement:
    """The fact whose right side gives this value of a sequence, with m and n for its indices."""
    if f"definition of {name}" in FACTS:
        return fact(f"definition of {name}")
    return fact(
        f"{'edge' if at[0] == 0 else 'diagonal' if at[0] == at[1] else 'recursion'} of {name}"
    )


def variables(statement: Statement) -> list[str]:
    """The free variables. An unknown name or a wrong count of arguments is an error."""
    return list(_variables(statement, statement.text))


@lru_cache(maxsize=512)
def _variables(statement: Statement, text: str) -> tuple[str, ...]:
    nodes = (statement.left, statement.right, *statement.conditions)
    return tuple(sorted({name for node in nodes for name in _free(node, text, frozenset())}))


def _free(node: Node, text: str, bound: frozenset[str]) -> Iterator[str]:
    name, args = node.text, node.args
    if node.kind == "name" and name not in bound and name not in CONSTANTS:
        if name not in VARIABLES:
            hint = "it needs arguments" if name in DEFINITIONS else "use alpha, ell or one letter"
            raise located(text, node.at, f"{name[:20]} is not a variable; {hint}")
        yield name
    if node.kind == "call":
        formals = DEFINITIONS[name].formals if name in DEFINITIONS else ()
        if not formals:
            known = "R, M, c, d, S, binomial, sum, hyp2f1 or appellf1, or write * for a product"
            raise located(text, node.at, f"{name[:20]} is not a function; use {known}")
        if len(args) != len(formals):
            problem = f"{name} takes {len(formals)} argument(s)"
            if len(name) == 1:
                problem += f", being the paper's {name}({','.join(formals)}); write your own out"
            raise located(text, node.at, problem)
        if name == "diff" and args[1] != Node("name", text="alpha"):
            raise located(text, args[1].at, "write diff(term, alpha); no other derivative is known")
        if name in BINDERS:
            dummy = args[1].text
            if args[1].kind != "name" or not re.fullmatch("[A-Za-z][0-9]?|theta", dummy):
                raise located(text, args[1].at, f"write {name}(term, k, low, high)")
            yield from _free(args[0], text, bound | {dummy})
            args = args[2:]
    for arg in args:
        yield from _free(arg, text, bound)


@lru_cache(maxsize=2**12)
def mentions(node: Node) -> frozenset[str]:
    """The functions and constants in an expression, definitions looked through."""
    own = {x.text for x in node.walk() if x.kind == "call"} | (names(node) & CONSTANTS)
    bodies = (DEFINITIONS[name].body for name in own if name in DEFINITIONS)
    return frozenset(own).union(*(mentions(body) for body in bodies if body))


def uses_sigma(node: Node) -> bool:
    """Whether ℓ stands under a square root."""
    roots = (x for x in node.walk() if x.kind == "call" and x.text == "sqrt")
    return "sigma" in mentions(node) or any("ell" in mentions(root) for root in roots)
