"""Statements as syntax trees, from text and back.

statement  = expression relation expression ["for" condition {"," condition}]
condition  = comparison | "real" name {"," name}
comparison = expression {relation expression}

Beside the grammar's own kinds of node there are `compare`, `real` (of a name), and `all` (of the
comparisons that are the first argument of `when`).
"""

from __future__ import annotations

import operator
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, ClassVar

from flint import fmpq, fmpz

from kmexact.core import grammar
from kmexact.core.arithmetic import to_fmpq
from kmexact.core.errors import InputError
from kmexact.core.grammar import Node as Node
from kmexact.core.numbers import read_rational

COMPARISONS: dict[str, Callable[[Any, Any], Any]] = {
    "==": operator.eq,
    "!=": operator.ne,
    "<=": operator.le,
    ">=": operator.ge,
    "<": operator.lt,
    ">": operator.gt,
}
BINDERS = ("sum", "product", "integral")
"""Each is written f(body, variable, low, high)."""

_GREEK = {"α": "alpha", "β": "beta", "ℓ": "ell", "ℓ_α": "ell_alpha", "σ": "sigma", "θ": "theta"}
_SIGNS = {"·": "*", "×": "*", "≤": "<=", "≥": ">=", "≠": "!=", "η": "eta", "ξ": "xi"}
_ALIASES = {"Sum": "sum", "binom": "binomial", "2F1": "hyp2f1", "F1": "appellf1"}


@dataclass(frozen=True)
class Statement:
    left: Node
    relation: str
    right: Node
    conditions: tuple[Node, ...]
    text: str = field(compare=False)

    @property
    def difference(self) -> Node:
        return Node("add", (self.left, Node("neg", (self.right,))))

    @property
    def margin(self) -> Node:
        """The larger side less the smaller; for an equality, left − right."""
        return Node("neg", (self.difference,)) if "<" in self.relation else self.difference

    def where(self, *conditions: str) -> Statement:
        """The same statement under more conditions."""
        joint = (", " if self.conditions else " for ") if conditions else ""
        return parse_statement(" ".join(self.text.split()) + joint + ", ".join(conditions))


class StatementParser(grammar.Parser):
    pattern = re.compile(
        r"(?P<name>2F1|[A-Za-z][A-Za-z0-9_]*|ℓ_α|[αβℓσθπηξ])"
        rf"|(?P<number>{grammar.DECIMAL})|(?P<sign>\*\*|[=!<>]=|\S)"
    )
    spellings: ClassVar[Mapping[str, str]] = {
        **grammar.Parser.spellings,
        **_GREEK,
        **_SIGNS,
        **_ALIASES,
        "pochhammer": "rf",
    }
    max_depth = 50

    def error(self, wanted: str) -> InputError:
        return located(self.text, self.tokens[-1].at, f"expected {wanted}")

    def is_operand(self, token: grammar.Token) -> bool:
        return super().is_operand(token) and token.text != "for"

    def primary(self) -> Node:
        node = super().primary()
        is_binomial = node.kind == "call" and node.text == "C"
        return Node("call", node.args, "binomial", node.at) if is_binomial else node

    def statement(self) -> Statement:
        left = self.expression()
        relation = self.take(*COMPARISONS)
        if relation is None:
            raise self.error("== between the two sides, or an operator such as *")
        right = self.expression()
        conditions = self.conditions() if self.take("for") else []
        self.expect("", "an operator such as *, or the end of the claim")
        return Statement(left, relation.text, right, tuple(conditions), self.text)

    def conditions(self) -> list[Node]:
        found: list[Node] = []
        while not found or self.take(","):
            declared = self.take("real")
            first = self.expression()
            listed = found and found[-1].kind == "real" and self.tokens[-1].text in (",", "")
            if not (declared or listed):
                found += self.comparisons(first)
            elif first.kind == "name":
                found.append(Node("real", (first,), at=first.at))
            else:
                raise located(self.text, first.at, "expected a letter, as in 'real z'")
        return found

    def comparisons(self, left: Node) -> list[Node]:
        """`a <= b < c` as the two comparisons `a <= b` and `b < c`."""
        chain = []
        while relation := self.take(*COMPARISONS):
            right = self.expression()
            chain.append(Node("compare", (left, right), relation.text, relation.at))
            left = right
        if not chain:
            raise self.error("a comparison such as m >= 1")
        return chain

    def arguments(self, function: str) -> list[Node]:
        args = [self.expression()]
        if function == "when":
            args = [Node("all", tuple(self.comparisons(args[0])), at=args[0].at)]
        while self.take(",", ";"):
            # SymPy's way to write the range: Sum(term, (k, low, high)).
            grouped = function == "sum" and len(args) == 1 and self.take("(")
            args.append(self.expression())
            while grouped and not self.take(")"):
                self.expect(",", "',' or ')'")
                args.append(self.expression())
        return args


@lru_cache(maxsize=1024)
def parse_expression(text: str) -> Node:
    return StatementParser(text).whole()


@lru_cache(maxsize=512)
def parse_statement(text: str) -> Statement:
    return StatementParser(text).statement()


def parse_conditions(text: str) -> tuple[Node, ...]:
    return parse_statement(f"0 == 0 for {text}").conditions if text else ()


def located(text: str, at: int, problem: str, kind: str = "syntax") -> InputError:
    """An error that points at a place in the text, on one line."""
    before, after = text[max(0, at - 20) : at], text[at : at + 20]
    excerpt = " ".join(f"{before}▶{after}".split())
    return InputError(f"{kind} error at column {at + 1}, {excerpt!r}: {problem}")


@lru_cache(maxsize=256)
def literal(text: str) -> fmpq:
    """The value of a node of the kind `number`."""
    return fmpq(fmpz(text)) if text.isdigit() else to_fmpq(read_rational(text, "a number"))


@lru_cache(maxsize=2**14)
def names(node: Node) -> frozenset[str]:
    """The names that stand free in an expression, constants such as `alpha` included."""
    if node.kind == "call" and node.text in BINDERS and len(node.args) == 4:
        body, variable, *ends = node.args
        return (names(body) - {variable.text}).union(*map(names, ends))
    return frozenset([node.text] if node.kind == "name" else ()).union(*map(names, node.args))


def written(node: Node, spaced: bool = True) -> str:
    """Text that parses to this tree. Only the outermost sum is spaced out.

    >>> written(parse_expression("Sum(C(n, k)**2, (k, 0, n - 1)) - (a-b)/(-c)"))
    'sum(binomial(n,k)^2, k, 0, n-1) - (a-b)/(-c)'
    """

    def operand(x: Node, *loose: str) -> str:
        return f"({written(x, False)})" if x.kind in loose else written(x, False)

    args = node.args
    match node.kind:
        case "add":
            signed = (("-", x.args[0]) if x.kind == "neg" else ("+", x) for x in args[1:])
            rest = (f"{sign:^{1 + 2 * spaced}}{operand(x, 'add', 'neg')}" for sign, x in signed)
            return operand(args[0], "add") + "".join(rest)
        case "mul":
            signed = (("/", x.args[0]) if x.kind == "inv" else ("*", x) for x in args[1:])
            rest = (sign + operand(x, "add", "mul", "neg", "inv") for sign, x in signed)
            return operand(args[0], "add", "mul") + "".join(rest)
        case "neg" | "inv":
            return ("-" if node.kind == "neg" else "1/") + operand(args[0], "add", "mul", "neg")
        case "pow":
            return "^".join(operand(x, "add", "mul", "neg", "inv", "pow") for x in args)
        case "all" | "compare" | "real":
            return listed(args if node.kind == "all" else [node])
        case "call":
            comma = ", " if len(args) > 3 or node.text in ("when", "diff") else ","
            return f"{node.text}({comma.join(written(x, False) for x in args)})"
    return node.text


def chains(conditions: Iterable[Node]) -> list[list[Node]]:
    """The conditions in runs such as `0 <= m < n`, where they were written so."""
    runs: list[list[Node]] = []
    for condition in conditions:
        before = runs[-1][-1] if runs else None
        if before and before.kind == "compare" and before.args[1] is condition.args[0]:
            runs[-1].append(condition)
        else:
            runs.append([condition])
    return runs


def listed(conditions: Iterable[Node]) -> str:
    """Conditions as text."""
    texts = []
    for run in chains(conditions):
        first = written(run[0].args[0], False)
        links = (f" {x.text} {written(x.args[-1], False)}" for x in run)
        texts.append(f"real {first}" if run[0].kind == "real" else first + "".join(links))
    return ", ".join(texts)


def stated(left: Node, relation: str, right: Node, conditions: Sequence[Node] = ()) -> Statement:
    """The statement with these parts. It is read back from its text, so the two cannot differ."""
    where = f" for {listed(conditions)}" if conditions else ""
    return parse_statement(f"{written(left)} {relation} {written(right)}{where}")
