"""Claims as they are written in Mathematica, PARI, Maple, SymPy, the OEIS and on paper.

Text in the language itself is never read any other way. What has two readings is refused.
"""

from __future__ import annotations

import re
from dataclasses import replace
from functools import reduce
from itertools import pairwise
from typing import ClassVar

from kmexact.core.errors import InputError, LimitError
from kmexact.core.grammar import DECIMAL, Token
from kmexact.language.definitions import DEFINITIONS, variables
from kmexact.language.syntax import (
    BINDERS,
    COMPARISONS,
    Node,
    Statement,
    StatementParser,
    located,
    names,
    parse_statement,
    stated,
)

_FUNCTIONS = {
    alias: name
    for name, aliases in {
        "sum": "add",
        "product": "Product prod mul",
        "integral": "Integral Integrate int",
        "diff": "Derivative",
        "binomial": "C binom",
        "choose": "Binomial",
        "rf": "Pochhammer RisingFactorial",
        "catalan": "CatalanNumber Catalan",
        "hyper": "hypergeom HypergeometricPFQ",
        "hyp2f1": "Hypergeometric2F1 ₂F₁",
        "appellf1": "AppellF1 F₁",
        "chebyshev_u": "ChebyshevU chebyshevu",
        "log": "ln",
        "tan": "Tan",
        "ceil": "Ceiling ceiling",
        "gamma": "Gamma GAMMA",
    }.items()
    for alias in aliases.split()
} | {x.title(): x for x in ("factorial", "floor", "sqrt", "abs", "min", "max")}
_FUNCTIONS |= {x.title(): x for x in ("cos", "sin", "exp", "log")}
_WORDS = {"=": "==", "<>": "!=", "Pi": "pi", r"\[Alpha]": "alpha", r"\[Beta]": "beta"}
_WORDS |= {"and": ",", "&&": ",", "if": "for", "where": "for"}
_HINTS = {
    r"\b[RMScd]_[{\w]": "write R(m) and c(m,n)",
    r"\|": "write abs(x)",
    r"\bfor (all|every) [\w, ]+$": "drop 'for all', which is understood",
    r"\b(oo|inf|[Ii]nfinity)\b|∞": "only finite sums can be checked",
}
_MATHEMATICA = re.compile(r"\b[A-Z][A-Za-z0-9]{2,20}\[")
_SYSTEM = re.compile(r"\b(Eq|Ne|Integral|hyper|hypergeom)\(|\b(sum|prod)\( ?\w ?=[^=]")
"""PARI, Maple or SymPy, whose `binomial` goes on to a negative top."""
_BRACKETS = {"(": ")", "[": "]", "{": "}"}
_OPPOSITES = {"<": ">=", ">=": "<", ">": "<=", "<=": ">", "==": "!=", "!=": "=="}
_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_OEIS = {"Sum_": "sum", "sum_": "sum", "Product_": "product", "Prod_": "product"}
_ZERO, _ONE = Node("number", text="0"), Node("number", text="1")


def read(text: str) -> Statement:
    """The statement, with all its names known. Its text is another one if it was translated.

    >>> read("Sum[Binomial[n,k]^2, {k,0,n}] == (2n)!/n!^2").text
    'sum(choose(n,k)^2, k, 0, n) == factorial(2*n)/factorial(n)^2'
    """
    try:
        variables(statement := parse_statement(text))
        return statement
    except LimitError:
        raise
    except InputError as error:
        if "▶==" in str(error) and text.count("(") > text.count(")"):
            raise
    try:
        found = _Parser(text).statement()
        statement = stated(found.left, found.relation, found.right, found.conditions)
    except RecursionError:
        raise LimitError("the text is nested too deeply; write it more flatly") from None
    except InputError as error:
        hint = next((hint for key, hint in _HINTS.items() if re.search(key, text)), None)
        raise type(error)(f"{error}; {hint}" if hint else str(error)) from None
    return statement


class _Parser(StatementParser):
    """Lists and ranges are parsed wherever they stand. The function they belong to uses them up."""

    pattern = re.compile(
        r"(?P<name>2F1|₂?F₁|[A-Za-z][A-Za-z0-9_]*|ℓ_α|[αβℓσθπηξ]|\\\[(?:Alpha|Beta)\])"
        rf"|(?P<number>{DECIMAL})|(?P<sign>\*\*|\.\.|&&|<>|!(?===)|[=!<>]=|[{_SUPERSCRIPTS}]+|\S)"
    )
    spellings: ClassVar = {
        **{x: y for x, y in StatementParser.spellings.items() if x != "binom"},
        **_WORDS,
    }

    def __init__(self, text: str) -> None:
        super().__init__(text.rstrip().removesuffix(".").removesuffix(";"))
        self.is_mathematica = bool(_MATHEMATICA.search(text))
        self.is_system = bool(_SYSTEM.search(text)) or (".." in text and "_{" not in text)
        self.is_sympy = "Integral(" in text
        self.bare = {x.text for after, x in pairwise(self.tokens) if after.text != "("}
        self.bracketed: Node | None = None
        self.exponents = {x.at for x, before in pairwise(self.tokens) if before.text == "^"}

    def is_operand(self, token: Token) -> bool:
        return super().is_operand(token) and token.text != ","

    def refuse(self, at: int, one: str, other: str) -> InputError:
        return located(self.text, at, f"this has two readings; write {one} or {other}")

    def touches(self, token: Token) -> bool:
        """Whether no space comes before it."""
        return not self.text[token.at - 1].isspace()

    def statement(self) -> Statement:
        claim = self.item()
        if claim.kind == "all":
            raise located(
                self.text, claim.args[1].at, "expected one == or <=; check each on its own"
            )
        if claim.kind != "compare":
            raise self.error("one == between two sides, or an operator such as *")
        if self.text.startswith("!=", claim.at) and not self.text[claim.at - 1].isspace():
            raise self.refuse(claim.at, "n! == … for a factorial", "n != … with spaces")
        conditions = []
        if self.take("for", ","):
            self.take("for")
            self.take("all", "every")
            conditions = self.conditions()
        self.expect("", "an operator such as *, or the end of the claim")
        found = Statement(claim.args[0], claim.text, claim.args[1], tuple(conditions), self.text)
        for side in (*claim.args, *(x for condition in conditions for x in condition.args)):
            self.require_plain(side)
        ends = (x.args[2:] for x in claim.walk() if x.text in ("sum", "product"))
        indices = set().union(*map(names, conditions), *(names(x) for end in ends for x in end))
        for name in sorted({"I", "E"}.intersection(variables(found)) - indices):
            at = next(x.at for x in claim.walk() if x.text == name)
            raise self.refuse(at, "sqrt(-1)" if name == "I" else "exp(1)", "another letter")
        return found

    def require_plain(self, node: Node) -> None:
        if node.kind in ("list", "range", "compare", "all"):
            raise located(self.text, node.at, "expected a number here, not a list or a comparison")
        is_when = node.text == "when" and node.args and node.args[0].kind == "all"
        compared = [x for c in node.args[0].args for x in c.args] if is_when else []
        for arg in (*compared, *node.args[bool(is_when) :]):
            self.require_plain(arg)

    def item(self) -> Node:
        """An expression, a comparison, a chain of them, or a range `k = a..b`."""
        first = self.expression()
        if self.tokens[-1].text in COMPARISONS:
            chain = self.comparisons(first)
            if chain[0].text == "==" and not chain[1:] and self.take(".."):
                return Node("range", (*chain[0].args, self.expression()), at=first.at)
            return Node("all", tuple(chain), at=first.at) if chain[1:] else chain[0]
        both = [first]
        while first.kind == "compare" and self.take("&"):
            both.append(self.primary())
        return Node("all", tuple(both), at=first.at) if both[1:] else first

    def items(self, opening: str) -> tuple[list[Node], bool]:
        """Up to the closing bracket, and whether a comma stood among them."""
        found, closing, comma = [self.item()], _BRACKETS[opening], False
        while self.take(",", ";") and (comma := True) and self.tokens[-1].text != closing:
            found.append(self.item())
        self.expect(closing, f"'{closing}', ',' or an operator")
        return found, comma

    def product(self) -> Node:
        factors = [self.power()]
        while True:
            token = self.tokens[-1]
            if self.take("*", "/"):
                factor = self.power()
                factors.append(factor if token.text == "*" else Node("inv", (factor,), at=token.at))
            elif self.take("\\"):
                quotient = Node("mul", (*factors, Node("inv", (self.power(),))))
                factors = [Node("call", (quotient,), "floor", token.at)]
            elif self.juxtaposed(factors[-1], token):
                factors.append(self.power())
            else:
                return Node("mul", tuple(factors), at=factors[0].at) if factors[1:] else factors[0]

    def juxtaposed(self, last: Node, token: Token) -> bool:
        if not (token.text == "(" or self.is_operand(token)):
            return False
        before = self.text[token.at - 1]
        if before.isdigit() and token.kind == "name" and self.tokens[-2].text == "!":
            raise self.refuse(token.at, "(2*n)!", "2*n!")
        if self.is_mathematica:
            return True
        if last.kind == "inv" and token.kind != "number":
            raise self.refuse(token.at, "1/(2*n)", "1/2*n")
        last = last.args[0] if last.kind == "neg" else last
        if last.kind == "pow" and before not in f"){_SUPERSCRIPTS}" and self.touches(token):
            raise self.refuse(token.at, "x^(2*n)", "x^2*n")
        return token.kind != "number"

    def primary(self) -> Node:
        is_exponent = self.tokens[-1].at in self.exponents
        node = self.atom()
        if mark := self.take("!"):
            if self.tokens[-1].text == "!":
                raise self.refuse(mark.at, "(n!)!", "the double factorial as a product")
            if is_exponent and not self.is_mathematica:
                raise self.refuse(mark.at, "x^(n!)", "(x^n)!")
            node = Node("call", (node,), "factorial", node.at)
        if (raised := self.tokens[-1].text) and raised[0] in _SUPERSCRIPTS:
            digits = "".join(str(_SUPERSCRIPTS.index(x)) for x in self.tokens.pop().text)
            node = Node("pow", (node, Node("number", text=digits)), at=node.at)
        return node

    def atom(self) -> Node:
        if opening := self.take(*_BRACKETS):
            found, comma = self.items(opening.text)
            if comma or opening.text != "(":
                return Node("list", tuple(found), at=opening.at)
            self.bracketed = found[0]
            return found[0]
        if not self.is_operand(self.tokens[-1]):
            raise self.error("a number, a name or '('")
        kind, name, at = self.tokens.pop()
        if name in _OEIS and self.take("{"):
            return self.oeis(_OEIS[name], at)
        if kind == "name" and self.is_call(name, at):
            return self.call(name, self.items(self.tokens.pop().text)[0], at)
        if name == "I" and self.is_sympy:
            return Node("call", (Node("neg", (_ONE,)),), "sqrt", at)
        return Node(kind, text=name, at=at)

    def is_call(self, name: str, at: int) -> bool:
        if self.tokens[-1].text != "(":
            return self.tokens[-1].text == "["
        is_function = name == "C" or (name in DEFINITIONS and bool(DEFINITIONS[name].formals))
        if len(name) > 1:
            return name not in ("alpha", "beta", "ell") and (is_function or name not in self.bare)
        if is_function and self.is_mathematica:
            raise self.refuse(at, f"{name}[…] for the paper's function", f"{name}*(…)")
        if not (is_function or self.is_mathematica or name in self.bare):
            raise self.refuse(at, f"{name}*(…) for a product", f"what {name}(…) stands for")
        return is_function

    def oeis(self, name: str, at: int) -> Node:
        ranges = self.items("{")[0]
        if any(x.kind != "range" for x in ranges):
            raise located(self.text, at, "expected a finite range, as in Sum_{k=0..n}")
        body = self.product()
        if body is not self.bracketed:
            if self.tokens[-1].text in ("+", "-") and self.tokens[-2].text not in _OEIS:
                raise self.refuse(self.tokens[-1].at, "Sum_{…} (f + g)", "(Sum_{…} f) + g")
            bound = {x.args[0].text for x in ranges}
            if name == "product" and body.kind == "mul" and bound.isdisjoint(names(body.args[-1])):
                raise self.refuse(body.args[-1].at, "Product_{…} (f*g)", "(Product_{…} f)*g")
        return self.bind(name, body, [x.args for x in reversed(ranges)], at)

    def bind(self, name: str, body: Node, ranges: list[tuple[Node, ...]], at: int) -> Node:
        """The first range is the innermost. A count up to a fraction stops at its floor."""
        for variable, *ends in ranges:
            if len(ends) not in (1, 2) or (name == "integral" and not ends[1:]):
                raise located(self.text, at, "expected a variable and its limits, with no step")
            low, high = (_ONE, *ends)[-2:]
            if name != "integral" and _is_fraction(high):
                high = Node("call", (high,), "floor", high.at)
            body = Node("call", (body, variable, low, high), name, at)
        return body

    def call(self, spelled: str, args: list[Node], at: int) -> Node:
        name = _FUNCTIONS.get(spelled, spelled)
        name = "choose" if spelled == "binomial" and self.is_system else name
        first, *rest = args
        kinds = [x.kind for x in args]
        if name in BINDERS and first.text == "==" and len(rest) == 2:  # PARI
            return self.bind(name, rest[1], [(*first.args, rest[0])], at)
        if name in BINDERS and rest and {"list", "range"}.issuperset(kinds[1:]):
            outermost_first = self.text[rest[0].at] == "{"
            return self.bind(
                name, first, [x.args for x in rest[:: -1 if outermost_first else 1]], at
            )
        if name == "hyper":
            if kinds[:2] != ["list"] * 2 or [len(x.args) for x in args[:2]] != [2, 1]:
                raise located(self.text, at, "only 2F1 is known; write any other series as a sum")
            return Node("call", (*first.args, *rest[0].args, *rest[1:]), "hyp2f1", at)
        if name in ("Eq", "Ne") and len(args) == 2:
            return Node("compare", tuple(args), "==" if name == "Eq" else "!=", at)
        if name == "tan" and not rest:
            sine, cosine = (Node("call", (first,), x, at) for x in ("sin", "cos"))
            return Node("mul", (sine, Node("inv", (cosine,))), at=at)
        if name == "Rational" and len(args) == 2:
            return Node("mul", (first, Node("inv", tuple(rest))), at=at)
        if name in ("min", "max") and rest:
            return reduce(lambda a, b: Node("call", (a, b), name, at), args)
        if name == "Piecewise":
            return self.cases(args, at)
        if name == "when":
            args[0] = Node("all", self.tests(first), at=first.at)
        return Node("call", tuple(args), name, at)

    def tests(self, node: Node) -> tuple[Node, ...]:
        found = node.args if node.kind == "all" else (node,)
        if any(x.kind != "compare" for x in found):
            raise located(self.text, node.at, "expected a comparison such as m >= 1")
        return found

    def cases(self, pieces: list[Node], at: int) -> Node:
        def when(value: Node, test: Node) -> Node:
            return Node("call", (Node("all", (test,)), value), "when", at)

        shapes = {(x.kind, len(x.args)) for x in pieces}
        if shapes != {("list", 2)} or pieces[-1].args[1].text != "True":
            raise located(self.text, at, "expected Piecewise((a, condition), …, (b, True))")
        node = pieces[-1].args[0]
        for value, holds in (x.args for x in reversed(pieces[:-1])):
            test, *more = tests = self.tests(holds)
            if more and node != _ZERO:
                raise located(self.text, holds.at, "write these cases as a sum of when(…, …)")
            here, other = reduce(when, tests, value), replace(test, text=_OPPOSITES[test.text])
            node = here if node == _ZERO else Node("add", (here, when(node, other)))
        return node


def _is_fraction(node: Node) -> bool:
    if node.kind == "call" and node.text in ("floor", "ceil"):
        return False
    return node.kind == "inv" or any(map(_is_fraction, node.args))
