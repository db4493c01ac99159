"""Syntax trees as Coq terms. Every word that is printed is a name known here, or a number.

Indices are Coq's integers Z, so no subtraction is truncated, and `**` takes any integer exponent.
Each operation agrees with the language's wherever that one has a value.
"""

from __future__ import annotations

import re
from collections.abc import Sequence

from kmexact.core.errors import InputError, quoted
from kmexact.language.definitions import DEFINITIONS, FACTS, VARIABLES, fact, variables
from kmexact.language.syntax import Node, Statement, chains, literal, names, written
from kmexact.verify.checker.conditions import indices

DEFINED = (
    *("beta", "sigma", "ell_alpha", "p", "q", "K", "D", "weight", "narayana", "L"),
    *("c", "R", "M"),
)
"""The names whose definitions are printed, each after those that it uses."""

_BUILT_IN = {
    **{x: x for x in ("alpha", "ell", "binomial", "hyp2f1", "sqrt", "cos", "sin", "theta")},
    "pi": "PI",
}
_RELATIONS = {"==": "=", "!=": "<>"}
_MAX_POWER = 5000  # Coq writes the exponent of ^ in unary
_WIDTH = 100
_BREAK = re.compile(r" (?:(/\\|->(?! [XZ]\b| real))|(<?=)|([-+])|([*/])) ")
_SUM, _PRODUCT, _POWER, _CALL, _ATOM = range(5)


class Untranslatable(InputError):
    """The claim is beyond the translation to Coq."""

    def __init__(self, reason: str) -> None:
        super().__init__(f"no Coq proof is written: {reason}")


def variable(name: str) -> str:
    """With a prime, if it could hide a function such as c, R or Coq's own Z."""
    return f"{name}'" if name == "c" or name.isupper() else name


def _known(name: str) -> str:
    if name not in _BUILT_IN and name not in DEFINED:
        raise Untranslatable(f"{name} has no definition in Coq; keep to R, M and c")
    return _BUILT_IN.get(name, name)


def term(node: Node, level: int = _SUM) -> str:
    """The expression, in parentheses if it binds less tightly than `level`.

    >>> from kmexact.language.syntax import parse_expression
    >>> term(parse_expression("-0.25*c(m-1,n)/beta^2 - ell^(m-1)"))
    '(- (1 / 4)) * c (m - 1) n / beta ^ 2 - ell ** (m - 1)'
    """
    text, own = _term(node)
    return f"({text})" if own < level else text


def argument(node: Node) -> str:
    return term(node, _ATOM)


def is_integer(node: Node) -> bool:
    """Whether Coq can read this in Z. Its division rounds there, so none may stand in it."""
    match node.kind:
        case "number":
            return bool(literal(node.text).q == 1)
        case "name":
            return node.text in VARIABLES
        case "pow":
            return is_small_power(node) and is_integer(node.args[0])
    return node.kind in ("add", "mul", "neg") and all(map(is_integer, node.args))


def integer(node: Node) -> str:
    if not is_integer(node):
        raise Untranslatable(f"{quoted(written(node))} is an integer; write it with + - * alone")
    return argument(node)


def _term(node: Node) -> tuple[str, int]:
    args = node.args
    match node.kind:
        case "number":
            value = literal(node.text)
            return (str(value), _ATOM) if value.q == 1 else (f"{value.p} / {value.q}", _PRODUCT)
        case "name":
            return variable(node.text) if node.text in VARIABLES else _known(node.text), _ATOM
        case "add":
            return _joined(args, "neg", "+-", _SUM), _SUM
        case "mul":
            return _joined(args, "inv", "*/", _PRODUCT), _PRODUCT
        case "neg":
            return f"- {term(args[0], _POWER)}", _SUM
        case "inv":
            return f"1 / {term(args[0], _POWER)}", _PRODUCT
        case "pow":
            sign = "^" if is_small_power(node) else "**"
            return f"{term(args[0], _CALL)} {sign} {integer(args[1])}", _POWER
    return _call(node)


def is_small_power(node: Node) -> bool:
    """Whether the exponent is a natural number as typed, for which Coq has `^`."""
    exponent = node.args[1]
    value = literal(exponent.text) if exponent.kind == "number" else None
    return value is not None and value.q == 1 and value <= _MAX_POWER


def _joined(args: Sequence[Node], inverse: str, signs: str, level: int) -> str:
    rest = (
        f" {signs[x.kind == inverse]} {term(x.args[0] if x.kind == inverse else x, level + 1)}"
        for x in args[1:]
    )
    return term(args[0], level) + "".join(rest)


def _call(node: Node) -> tuple[str, int]:
    args = node.args
    match node.text:
        case "when":
            tests = (f"({term(x.args[0])} {x.text}? {term(x.args[1])})%Z" for x in args[0].args)
            return f"(if {' && '.join(tests)} then {term(args[1])} else 0)", _ATOM
        case "sum":
            return f"sum {integer(args[2])} {integer(args[3])} {_function(node)}", _CALL
        case "integral":
            return f"RInt {_function(node)} {argument(args[2])} {argument(args[3])}", _CALL
        case "c_short" | "earlier":  # bound by Coq, which must be told that these take integers
            typed = (integer(x) + "%Z" * (x.kind != "name") for x in args)
            return " ".join([node.text, *typed]), _CALL
    name, entry = _known(node.text), DEFINITIONS[node.text]
    reals = entry.reals - {"b"} if name == "hyp2f1" else entry.reals
    pairs = zip(entry.formals, args, strict=True)
    return " ".join(
        [name, *(argument(x) if key in reals else integer(x) for key, x in pairs)]
    ), _CALL


def _function(binder: Node) -> str:
    return f"(fun {term(binder.args[1])} => {term(binder.args[0])})"


def comparison(left: Node, relation: str, right: Node) -> str:
    return f"{term(left)} {_RELATIONS.get(relation, relation)} {term(right)}"


def hypotheses(statement: Statement) -> list[str]:
    """The conditions, with a run such as `0 <= m < n` kept whole where Coq can read it."""
    found, integers = [], set(indices(statement))
    for run in chains(x for x in statement.conditions if x.kind == "compare"):
        texts = [comparison(x.args[0], x.text, x.args[1]) for x in run]
        scopes = ["({})%Z" if names(x) <= integers else "{}" for x in run]
        for side in (side for x in run if names(x) <= integers for side in x.args):
            integer(side)
        if len(run) == len(set(scopes)) + 1 == 2 and all(x.text in ("<", "<=") for x in run):
            texts = [f"{texts[0]} {run[1].text} {term(run[1].args[1])}"]
        found += [scope.format(text) for scope, text in zip(scopes, texts, strict=False)]
    return found


def proposition(statement: Statement, assumed: Sequence[str] = ()) -> str:
    """The statement, under more hypotheses. Each integral in it is said to exist.

    >>> proposition(fact("definition of R"))
    'forall m : Z, (m >= 0)%Z -> R m = c m (m + 1) / alpha'
    """
    integers = indices(statement)
    reals = [name for name in variables(statement) if name not in integers]
    kinds = ((integers, "Z"), (reals, "real"))
    bound = (f"forall {' '.join(map(variable, x))} : {kind}, " for x, kind in kinds if x)
    integrals = (x for x in statement.difference.walk() if x.text == "integral")
    conclusion = " /\\ ".join(
        [
            *(f"ex_{term(x)}" for x in integrals),
            comparison(statement.left, statement.relation, statement.right),
        ]
    )
    parts = [*hypotheses(statement), *assumed, conclusion]
    return "".join(bound) + " -> ".join(parts)


def definition(name: str) -> str:
    """From the name's body, or from the fact that fixes it."""
    entry = DEFINITIONS[name]
    body = entry.body or fact(f"definition of {name}").right
    formals = " ".join(entry.formals)
    head = f"{name} ({formals} : {'real' if entry.reals else 'Z'})" if formals else name
    if (step := _renamed(body, name, "earlier")) != body:
        return f"Definition {name} := recursion (fun earlier {formals} => {term(step)})."
    return f"Definition {head} : real := {term(body)}."


def _renamed(node: Node, old: str, new: str) -> Node:
    text = new if (node.kind, node.text) == ("call", old) else node.text
    return Node(node.kind, tuple(_renamed(x, old, new) for x in node.args), text)


def with_facts(statement: Statement) -> str:
    """The proposition. One on `c_short` speaks of every array that obeys its three facts."""
    if not any(x.text == "c_short" for x in statement.difference.walk()):
        return proposition(statement)
    given = (f"({proposition(fact(name))}) -> " for name in FACTS if name.endswith("c_short"))
    return f"forall c_short : Z -> Z -> real, {''.join(given)}{proposition(statement)}"


def wrapped(text: str, indent: str = "  ") -> str:
    """In lines of 100 characters, each broken before the loosest operator in reach."""
    lines = []
    while len(text) > _WIDTH:
        places = _BREAK.finditer(text, _WIDTH // 3, _WIDTH + 3)
        cuts = [
            (text.count("(", 0, at) - text.count(")", 0, at), x.lastindex or 0, -at)
            for x in places
            if (at := x.start()) <= _WIDTH
        ]
        cut = -min(cuts)[2] if cuts else text.find(" ", _WIDTH // 3)
        if cut < 0:
            break
        lines.append(text[:cut])
        text = indent + text[cut + 1 :]
    return "\n".join([*lines, text])
