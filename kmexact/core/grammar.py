"""The grammar of all typed text. Numbers and claims extend it, and neither is ever run as code.

expression = product (("+" | "-") product)*
product    = power (("*" | "/") power)*
power      = ("+" | "-") power | primary ("^" power)?
primary    = number | name | name "(" expression ("," expression)* ")" | "(" expression ")"
"""

from __future__ import annotations

import re
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import ClassVar, NamedTuple

from kmexact.core.errors import InputError, LimitError

_DIGITS = r"[0-9]+(?:_[0-9]+)*"
DECIMAL = rf"(?:{_DIGITS}(?:\.(?!\.)(?:{_DIGITS})?)?|\.{_DIGITS})(?:[eE][+-]?{_DIGITS})?"


@dataclass(frozen=True)
class Node:
    """A syntax tree. `kind` is number, name, call, add, mul, neg, inv or pow; claims add more.

    a − b is add(a, neg(b)), and a/b is mul(a, inv(b)). `at` is the place in the text.
    """

    kind: str
    args: tuple[Node, ...] = ()
    text: str = ""
    at: int = field(default=0, compare=False)

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        return hash((self.kind, self.args, self.text))

    def __reduce__(self) -> tuple[object, ...]:
        return Node, (self.kind, self.args, self.text, self.at)  # a hash holds in one process only

    def walk(self) -> Iterator[Node]:
        """This node and all below it."""
        yield self
        for arg in self.args:
            yield from arg.walk()


class Token(NamedTuple):
    """`kind` is name, number, sign or end."""

    kind: str
    text: str
    at: int


class Parser(ABC):
    """`pattern` has the groups name, number and sign. `tokens` is a stack, with the end below."""

    pattern: ClassVar[re.Pattern[str]]
    spellings: ClassVar[Mapping[str, str]] = {"**": "^", "−": "-", "π": "pi"}
    max_depth: ClassVar[int]

    def __init__(self, text: str) -> None:
        self.text, self.depth = text, 0
        tokens = [
            Token(found.lastgroup or "", self.spellings.get(found[0], found[0]), found.start())
            for found in self.pattern.finditer(text)
        ]
        self.tokens = [Token("end", "", len(text)), *reversed(tokens)]

    @abstractmethod
    def error(self, wanted: str) -> InputError:
        """The error for the next token, where `wanted` should stand."""

    def take(self, *texts: str) -> Token | None:
        return self.tokens.pop() if self.tokens[-1].text in texts else None

    def expect(self, text: str, wanted: str) -> None:
        if not self.take(text):
            raise self.error(wanted)

    def whole(self) -> Node:
        """The one expression that the text is."""
        node = self.expression()
        self.expect("", "an operator such as *")
        return node

    def expression(self) -> Node:
        terms = [self.product()]
        while sign := self.take("+", "-"):
            term = self.product()
            terms.append(term if sign.text == "+" else Node("neg", (term,), at=sign.at))
        return terms[0] if len(terms) == 1 else Node("add", tuple(terms), at=terms[0].at)

    def product(self) -> Node:
        factors = [self.power()]
        while sign := self.take("*", "/"):
            factor = self.power()
            factors.append(factor if sign.text == "*" else Node("inv", (factor,), at=sign.at))
        return factors[0] if len(factors) == 1 else Node("mul", tuple(factors), at=factors[0].at)

    def power(self) -> Node:
        self.depth += 1
        if self.depth > self.max_depth:
            raise LimitError(f"the text is nested over {self.max_depth} deep; write it more flatly")
        if sign := self.take("+", "-"):
            node = self.power() if sign.text == "+" else Node("neg", (self.power(),), at=sign.at)
        else:
            node = self.primary()
            if self.take("^"):
                node = Node("pow", (node, self.power()), at=node.at)
        self.depth -= 1
        return node

    def primary(self) -> Node:
        if self.take("("):
            node = self.expression()
            self.expect(")", "')' or an operator")
            return node
        if not self.is_operand(self.tokens[-1]):
            raise self.error("a number, a name or '('")
        kind, text, at = self.tokens.pop()
        if kind == "number" or not self.take("("):
            return Node(kind, text=text, at=at)
        args = self.arguments(text)
        self.expect(")", "')', ',' or an operator")
        return Node("call", tuple(args), text, at)

    def is_operand(self, token: Token) -> bool:
        return token.kind in ("name", "number")

    def arguments(self, function: str) -> list[Node]:
        return [self.expression()]
