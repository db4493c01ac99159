"""Where a convention of the paper decides a verdict: say which, and how to get round it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from kmexact.core.errors import InputError
from kmexact.language.definitions import CONSTANTS, DEFINITIONS, SEQUENCES, variables
from kmexact.language.syntax import Node, Statement, names, stated, written
from kmexact.verify.checker.conditions import indices, reals

BINOMIAL = (
    "this rests on the paper's convention that binomial(n,k) is 0 for n < 0; "
    "write choose(n,k) for the polynomial in n"
)
_LETTERS = ("p", "q", "r")
_CONSTANTS = {"e": "exp(1)", "E": "exp(1)", "I": "sqrt(-1)"}


def reserved(letter: str) -> str:
    body = DEFINITIONS[letter].body
    meaning = written(body) if body else "tight bound"
    own = "use another letter for a variable" if body else "write a sequence out"
    return f"{letter} is reserved for the paper's {meaning}; {own} of your own"


def refuse_reserved(counting: frozenset[str]) -> None:
    """`counting` holds the names that are used as only a variable can be."""
    if letters := sorted(counting.intersection(_LETTERS)):
        raise InputError(reserved(letters[0]))


def on_letters(statement: Statement) -> Iterator[str]:
    """Letters that have the paper's meaning in a claim that has nothing else of the paper."""
    trees = (statement.difference, *statement.conditions)
    calls = {x.text for x in statement.difference.walk() if x.kind == "call"}
    used = (CONSTANTS & frozenset().union(*map(names, trees))) | calls.intersection(SEQUENCES)
    if used - {"pi"} <= {*_LETTERS, "S"}:
        yield from map(reserved, sorted(used - {"pi"}))


def on_constants(statement: Statement) -> Iterator[str]:
    """Parameters that a writer may have meant as constants."""
    bases = (x.args[0] for x in statement.difference.walk() if x.kind == "pow")
    for letter in sorted({x.text for x in bases if x.kind == "name"} & set(_CONSTANTS)):
        if letter in variables(statement) and letter not in indices(statement) + reals(statement):
            yield f"{letter} is a variable here; write {_CONSTANTS[letter]} for the constant"


def generalised(statement: Statement) -> Statement | None:
    """The statement with `choose` for each `binomial` that it has, if it has any."""

    def swapped(node: Node) -> Node:
        text = "choose" if (node.kind, node.text) == ("call", "binomial") else node.text
        return replace(node, text=text, args=tuple(map(swapped, node.args)))

    left, right = swapped(statement.left), swapped(statement.right)
    if (left, right) == (statement.left, statement.right):
        return None
    return stated(left, statement.relation, right, statement.conditions)
