"""SymPy relations as statements. Objects are walked, and no text is ever evaluated."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from itertools import combinations
from typing import Any

import sympy
from gmpy2 import mpz
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational

from kmexact.core.errors import InputError, LimitError, quoted
from kmexact.core.numbers import read_rational
from kmexact.core.symbols import rational
from kmexact.language.definitions import DEFINITIONS, SEQUENCES, mentions, variables
from kmexact.language.symbolic.functions import FiniteSum, Quantity
from kmexact.language.symbolic.letters import Letters
from kmexact.language.symbolic.writing import FUNCTIONS, to_sympy
from kmexact.language.syntax import Node, Statement, stated, written

_MAX_NODES = 100_000
_NAMES = {f: name for name, f in FUNCTIONS.items()} | {sympy.appellf1: "appellf1"}
_OPAQUE = {*SEQUENCES, "paths", "wins", *(x for x in DEFINITIONS if x.startswith("best_"))}
_K = sympy.Dummy("k")
_SPELLED_OUT: dict[Any, Callable[..., Any]] = {
    sympy.ff: lambda x, k: sympy.rf(x - k + 1, k),
    sympy.harmonic: lambda n, power=1: sympy.Sum(_K**-power, (_K, 1, n)),
    sympy.tan: lambda x: sympy.sin(x) / sympy.cos(x),
    sympy.Mod: lambda a, b: a - b * sympy.floor(a / b),
    sympy.KroneckerDelta: lambda i, j: sympy.Piecewise((1, sympy.Eq(i, j)), (0, True)),
    sympy.UnevaluatedExpr: lambda x: x,
}
_ZERO, _ONE = Node("number", text="0"), Node("number", text="1")
_ATOMS = {
    sympy.pi: Node("name", text="pi"),
    sympy.E: Node("call", (_ONE,), "exp"),
    sympy.I: Node("call", (Node("neg", (_ONE,)),), "sqrt"),
}


def from_sympy(relation: Any) -> tuple[Statement, tuple[str, ...]]:
    """The statement that a relation makes, and notes on how it was read.

    >>> n, nu = sympy.Symbol("n", integer=True, positive=True), sympy.Symbol("nu", real=True)
    >>> statement, notes = from_sympy(sympy.rf(nu, n) <= sympy.factorial(n))
    >>> statement.text, notes
    ('rf(a,n) <= factorial(n) for n >= 1, real a', ('the symbol nu is written a',))
    """
    claim, premises = relation, []
    while isinstance(claim, sympy.Implies):
        premises += sympy.ordered(sympy.And.make_args(claim.args[0]))
        claim = claim.args[1]
    if isinstance(claim, bool | sympy.logic.boolalg.BooleanAtom):
        raise InputError(
            f"the claim was already {claim} before it came here; write sympy.Eq(left, right, "
            "evaluate=False), since Python's == compares forms and SymPy decides what it can"
        )
    if not all(isinstance(x, Relational) for x in (claim, *premises)):
        raise InputError(
            "a claim is text or one SymPy relation; write sympy.Eq(left, right), left <= right, "
            "or sympy.Implies(sympy.And(comparisons), relation)"
        )
    try:
        read = _Reader(relation, premises)
        left, right = map(read, claim.args)
        given = [*map(read, premises)]
        conditions = read.letters.conditions((left, right), given, read.agreements)
        statement = stated(left, claim.rel_op, right, conditions)
    except RecursionError:
        raise LimitError("the expression is nested too deeply; write it more flatly") from None
    variables(statement)
    return statement, tuple(dict.fromkeys(read.letters.notes))


class _Reader:
    def __init__(self, relation: Any, premises: list[Any]) -> None:
        self.letters, self.premises, self.count = Letters(relation), premises, 0
        self.ranges: list[tuple[Any, Any, Any]] = []
        self.agreements: list[Node] = []
        self.known = _ATOMS | dict(self._abbreviations(relation))

    def _abbreviations(self, relation: Any) -> Iterator[tuple[Any, Node]]:
        """The paper's names, by what `to_sympy` writes for them."""
        point = self.letters.point
        for name in ("beta", "ell_alpha", "u_alpha", "s_alpha", "eta", "xi"):
            node = Node("name", text=name)
            if all(point[x].is_Symbol for x in mentions(node) & point.keys()):
                yield to_sympy(node, point), node
        for cosine in relation.atoms(sympy.cos):
            for name in ("K", "D", "phase") if cosine.args[0].is_Symbol else ():
                node = _call(name, Node("name", text="theta"))
                if (form := to_sympy(node, point | {"theta": cosine.args[0]})).has(cosine):
                    yield form, node

    def __call__(self, x: Any) -> Node:
        self.count += 1
        if self.count > _MAX_NODES:
            raise LimitError(f"the expression has over {_MAX_NODES} parts; shorten it")
        if node := self.known.get(x):
            angle = node.args and not x.is_Atom and min(x.atoms(sympy.cos), key=str).args[0]
            return _call(node.text, self(angle)) if angle else node
        kind, args = type(x), x.args
        if x.is_Symbol:
            return Node("name", text=self.letters.names[x])
        if x.is_Float:
            self.letters.notes.append(f"the Float {x} is its exact binary value; use Rational")
            return self(rational(read_rational(x, "a Float")))
        if x.is_Integer and x >= 0:
            return Node("number", text=str(mpz(x.p)))
        if x.is_Add:
            first, *rest = sorted(args, key=lambda term: (_is_negated(term), term.is_Number))
            terms = (Node("neg", (self(-y),)) if _is_negated(y) else self(y) for y in rest)
            return Node("add", (self(first), *terms))
        if x.is_Rational or x.is_Mul or x.is_Pow:
            return self._product(x)
        if isinstance(x, Relational):
            return Node("compare", tuple(map(self, args)), x.rel_op)
        if isinstance(x, sympy.Sum | sympy.Product | sympy.Integral):
            return self._bind(x, x.limits)
        if kind is sympy.Piecewise:
            return self._cases(args)
        if kind is sympy.hyper:
            return self._series(x)
        if isinstance(x, Quantity):
            indices, _, _, (order, in_ell) = x.split(args)
            return self._slope(_call(kind.__name__, *map(self, indices)), order, in_ell)
        if kind is sympy.Derivative and all(n.is_Integer for _, n in x.variable_count):
            order = x.variables.count(self.letters.point["alpha"])
            return self._slope(self(x.expr), order, len(x.variables) - order)
        if kind in _SPELLED_OUT:
            return self(_SPELLED_OUT[kind](*args))
        if kind in (sympy.Min, sympy.Max):
            return reduce(lambda a, b: _call(_NAMES[kind], a, b), map(self, args))
        name = kind.__name__
        if isinstance(x, AppliedUndef) and name in _OPAQUE:
            return _call(name, *map(self, args))
        if kind in _NAMES:
            return _call(_NAMES[kind], *map(self, args))
        raise InputError(
            f"SymPy's {quoted(name)} is not in the language of claims; write it with finite sums, "
            "binomial, rf, factorial or hyper, by .rewrite() or .doit() if need be"
        )

    @staticmethod
    def _slope(node: Node, order: int, others: int) -> Node:
        if others:
            raise InputError("only derivatives in alpha can be checked; call .doit() on the others")
        return reduce(lambda y, _: _call("diff", y, Node("name", text="alpha")), range(order), node)

    def _product(self, x: Any) -> Node:
        above: list[Node] = []
        below: list[Node] = []
        for factor in sympy.Mul.make_args(x):
            if factor.is_Rational:
                above += [self(sympy.Integer(abs(factor.p)))] * (abs(factor.p) != 1)
                below += [self(sympy.Integer(factor.q))] * (factor.q != 1)
            elif not factor.is_Pow or factor in self.known:
                above.append(self(factor))
            elif factor.exp.is_Rational and factor.exp < 0:
                below.append(self._power(factor.base, -factor.exp))
            else:
                above.append(self._power(*factor.args))
        first, *rest = *(above or [_ONE]), *(Node("inv", (y,)) for y in below)
        if sum(bool(y.is_Rational and y < 0) for y in sympy.Mul.make_args(x)) % 2:
            first = Node("neg", (first,))
        return Node("mul", (first, *rest)) if rest else first

    def _power(self, base: Any, exponent: Any) -> Node:
        if base.is_Add and base**2 in self.known and _denominator(exponent / 2) == 1:
            base, exponent = base**2, exponent / 2
        node = self(base)
        if _denominator(exponent) == 2 and (node.kind, node.text) in (
            ("call", "K"),
            ("name", "ell"),
        ):
            node = _call("modulus", *node.args) if node.args else Node("name", text="sigma")
            exponent *= 2
        if exponent is sympy.S.Half:
            return _call("sqrt", node)
        return node if exponent == 1 else Node("pow", (node, self(exponent)))

    def _cases(self, pieces: Sequence[Any]) -> Node:
        if not pieces:
            raise InputError("the Piecewise has no value somewhere; end it with (value, True)")
        value, holds = pieces[0]
        return self._branch(holds.to_nnf(), lambda: self(value), lambda: self._cases(pieces[1:]))

    def _branch(self, holds: Any, then: Callable[[], Node], otherwise: Callable[[], Node]) -> Node:
        if holds is sympy.true:
            return then()
        if isinstance(holds, sympy.Eq | sympy.Ne):  # the checker's cases are half-spaces
            a, b = holds.args
            holds = (a <= b) & (a >= b) if holds.is_Equality else (a < b) | (a > b)
            return self._branch(holds, then, otherwise)
        if holds is sympy.false:
            return otherwise()
        if isinstance(holds, sympy.And | sympy.Or):
            first, rest = holds.args[0], holds.func(*holds.args[1:])
            if isinstance(holds, sympy.And):
                return self._branch(first, lambda: self._branch(rest, then, otherwise), otherwise)
            return self._branch(first, then, lambda: self._branch(rest, then, otherwise))
        test = self(holds)
        if test.kind != "compare":
            raise InputError("a Piecewise's condition is not a comparison; write one such as j < m")
        cases = [(test, then()), (self(holds.negated), otherwise())]
        terms = [_call("when", Node("all", (c,)), y) for c, y in cases if y != _ZERO] or [_ZERO]
        return Node("add", tuple(terms)) if terms[1:] else terms[0]

    def _series(self, x: Any) -> Node:
        if (len(x.ap), len(x.bq)) == (2, 1):
            return _call("hyp2f1", *map(self, (*x.ap, *x.bq, x.argument)))
        ends = [-a for a in x.ap if a.is_polynomial() and self._is_count(-a, self.ranges)]
        if not ends:
            raise InputError("of series that may not terminate, only 2F1 is known; write a Sum")
        rising = [sympy.Mul(*(sympy.rf(a, _K) for a in row)) for row in (x.ap, (*x.bq, 1))]
        return self(FiniteSum(rising[0] / rising[1] * x.argument**_K, (_K, 0, ends[0])))

    def _bind(self, x: Any, limits: Sequence[Any]) -> Node:
        """SymPy's sum from a to b < a − 1 is minus that from b + 1 to a − 1, where ours is 0."""
        if not limits:
            return self(x.function)
        *inner, limit = limits
        if len(limit) != 3 or limit.has(sympy.oo, -sympy.oo):
            raise InputError(f"the {type(x).__name__} has no finite limits; give (k, low, high)")
        variable, low, high = limit
        kinds = {"sum": sympy.Sum, "product": sympy.Product, "integral": sympy.Integral}
        name = next(name for name, kind in kinds.items() if isinstance(x, kind))

        def between(low: Any, high: Any) -> Node:
            ends = self(low), self(high)
            with self.letters.binding(variable) as letter:
                self.ranges.append((variable, low, high))
                body = self._bind(x, inner)
                self.ranges.pop()
            return _call(name, body, Node("name", text=letter), *ends)

        if name != "integral" and isinstance(high, sympy.Max) and low - 1 in high.args:
            return between(low, sympy.Max(*(y for y in high.args if y != low - 1)))
        count = high - low + 1
        if name == "integral" or isinstance(x, FiniteSum) or self._is_count(count, self.ranges):
            return between(low, high)
        free = count.free_symbols
        is_linear = free and count.is_polynomial() and count.as_poly(*free).is_linear
        if is_linear and free.isdisjoint(y for y, _, _ in self.ranges):
            self.agreements.append(self(sympy.Ge(high, low - 1, evaluate=False)))
            self.letters.notes.append(
                f"{written(self.agreements[-1])} is assumed: below that, SymPy's {name} is not "
                "empty but runs backwards"
            )
            return between(low, high)
        kind, undo = ("add", "neg") if name == "sum" else ("mul", "inv")
        return Node(kind, (between(low, high), Node(undo, (between(high + 1, low - 1),))))

    def _is_count(self, form: Any, ranges: Sequence[Any]) -> bool:
        """Whether SymPy sees that the form is an integer ≥ 0 throughout the ranges."""
        if ranges:
            *outer, (x, low, high) = ranges
            t = sympy.Dummy(integer=True, nonnegative=True)
            forms = {form.xreplace({x: end}) for end in (low + t, high - t)}
            return any(self._is_count(y, outer) for y in forms)
        ranged = set().union(*(x.free_symbols for x in self.premises))
        signs = dict.fromkeys(form.free_symbols, True) | {x: x.is_nonnegative for x in ranged}
        whole = {
            x: sympy.Dummy(integer=True, nonnegative=sign) + int(bool(x.is_positive))
            for x, sign in signs.items()
        }
        slacks = [x.gts - x.lts for x in self.premises[:8] if x.rel_op not in ("==", "!=")]
        uses = (sum(some) for size in range(3) for some in combinations(slacks, size))
        rests = ((form - used).xreplace(whole).expand() for used in uses)
        is_whole = form.xreplace(whole).is_integer
        return bool(is_whole) and any(rest.is_nonnegative for rest in rests)


def _call(name: str, *args: Node) -> Node:
    return Node("call", args, name)


def _denominator(exponent: Any) -> int:
    return int(exponent.as_content_primitive()[0].q)


def _is_negated(term: Any) -> bool:
    return bool(term.as_coeff_Mul()[0].is_negative)
