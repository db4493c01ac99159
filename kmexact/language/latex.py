"""Syntax trees as LaTeX. Brackets are of fixed size, so that long formulas can break over lines."""

from __future__ import annotations

import re
from collections.abc import Mapping

from kmexact.language.definitions import DEFINITIONS, Definition
from kmexact.language.syntax import Node, Statement, chains, parse_expression, parse_statement

_NAMES = {name: f"\\{name}" for name in ("alpha", "ell", "pi", "theta")}
_NAMES |= {name: x.latex for name, x in DEFINITIONS.items() if not x.formals}
RELATIONS = {"==": "=", "!=": r"\ne", "<=": r"\le", ">=": r"\ge", "<": "<", ">": ">"}
_SUPERSCRIPTED = (
    *("L", "visit", "weight", "flow", "potential", "best_c", "choose"),
    *("sum", "product", "integral", "when", "factorial", "diff"),
)
_WIDEST = 64
"""In symbols, of a part that cannot break over lines."""


def expression(given: str | Node, names: Mapping[str, str] | None = None) -> str:
    """`names` gives the LaTeX of variables, and of functions with #0, #1, … for their arguments."""
    return _Printer(names or {})(parse_expression(given) if isinstance(given, str) else given)


def statement(given: str | Statement) -> str:
    parsed, show = parse_statement(given) if isinstance(given, str) else given, _Printer({})
    body = f"{show(parsed.left)} {RELATIONS[parsed.relation]} {show(parsed.right)}"
    return body + show.aside(parsed.conditions)


def definition(defined: Definition) -> str:
    """The name, what it stands for, and its range."""
    show, formals = _Printer({}), tuple(Node("name", text=name) for name in defined.formals)
    head = show(Node("call" if formals else "name", formals, defined.name))
    return (f"{head} = {show(defined.body)}" if defined.body else head) + show.aside(defined.range)


def width(text: str) -> int:
    """Roughly, in symbols."""
    return len(
        re.sub(r"\\[a-zA-Z]+", "x", re.sub(r"\\,|\\allowbreak|\\[Bb]ig[lr]|[{}^_ ]", "", text))
    )


def bracket(text: str) -> str:
    if any(tall in text for tall in (r"\sum", r"\prod", r"\int", r"\binom", r"\frac")):
        return rf"\Bigl({text}\Bigr)"
    return rf"\bigl({text}\bigr)" if "(" in text else f"({text})"


def _is_open(factor: Node) -> bool:
    """Whether a factor after it would seem a part of its argument, as in cos θ z."""
    base = factor.args[0] if factor.kind == "pow" else factor
    return base.text in ("sin", "cos", "exp", "log") and not base.args[0].args


class _Printer:
    def __init__(self, names: Mapping[str, str]) -> None:
        self.names = {**_NAMES, **names}

    def __call__(self, node: Node) -> str:
        match node.kind:
            case "number":
                digits = re.sub(r"\d{40}(?=\d)", r"\g<0>\\allowbreak ", node.text.replace("_", ""))
                return re.sub(r"([^eE]*\d\.?)[eE]([-+]?\d+)$", r"(\1\\cdot 10^{\2})", digits)
            case "name":
                return self.names.get(node.text) or re.sub(r"(\d+)$", r"_{\1}", node.text)
            case "add":
                return "+".join(map(self, node.args)).replace("+-", "-")
            case "neg":
                return "-" + self._factor(node.args[0])
            case "mul":
                return self._product(node.args)
            case "pow":
                return self._power(*node.args)
            case "all":
                return self.chain(node.args)
        return self._call(node)

    def chain(self, comparisons: tuple[Node, ...]) -> str:
        texts = []
        for run in chains(comparisons):
            if [x.text for x in run] == ["<=", "<="] and run[0].args[0] == run[1].args[1]:
                texts.append(f"{self(run[0].args[1])} = {self(run[0].args[0])}")
                continue
            links = (
                rf" {RELATIONS[x.text]} {self(x.args[1])}" if x.text else r"\in\mathbb{R}"
                for x in run
            )
            texts.append(self(run[0].args[0]) + "".join(links))
        return r",\ ".join(texts)

    def aside(self, conditions: tuple[Node, ...]) -> str:
        text = self.chain(conditions)
        whole = f"{{({text})}}" if width(text) < _WIDEST else f"({text})"
        return rf" \qquad\allowbreak {whole}" if text else ""

    def _factor(self, node: Node) -> str:
        text = self(node)
        return bracket(text) if node.kind == "add" or text.startswith("-") else text

    def _run(self, factors: list[Node]) -> str:
        text = ""
        for place, factor in enumerate(sorted(factors, key=_is_open), 1):
            word = self._factor(factor)
            if re.search(r"\\sum|\\prod", word) and factor.kind != "add" and place < len(factors):
                word = bracket(word)
            text += (r"\cdot " if word[0].isdigit() else r"\,\allowbreak ") * bool(text) + word
        return text

    def _product(self, factors: tuple[Node, ...]) -> str:
        if factors[0].kind == "neg":
            rest = self._product((factors[0].args[0], *factors[1:]))
            return "-" + (bracket(rest) if rest.startswith("-") else rest)
        above = [factor for factor in factors if factor.kind != "inv"]
        below = [factor.args[0] for factor in factors if factor.kind == "inv"]
        if not below:
            return self._run(above)
        # What follows the last divisor stands beside the fraction, as it was written.
        cut = max(place for place, factor in enumerate(factors) if factor.kind == "inv") + 1
        after = list(factors[cut:])
        above = above[: len(above) - len(after)]
        top, bottom = (self(p[0]) if len(p) == 1 else self._run(p) for p in (above, below))
        if width(bottom) > _WIDEST:
            return rf"{self._run([*above, *after])}\,\allowbreak {bracket(bottom)}^{{-1}}"
        if width(top) > _WIDEST or re.search(r"\\(sum|int)_", top):
            return rf"\frac{{1}}{{{bottom}}}\,{self._run([*above, *after])}"
        style = "t" * (len(top + bottom) <= 3 and (top + bottom).isdigit())
        return rf"\{style}frac{{{top}}}{{{bottom}}}" + (rf"\,{self._run(after)}" if after else "")

    def _power(self, base: Node, exponent: Node) -> str:
        text = self(base)
        if base.kind == "call" and base.text in ("sin", "cos") and base.args[0].kind == "name":
            return rf"\{base.text}^{{{self(exponent)}}}{self(base.args[0])}"
        if base.kind not in ("name", "number", "call") or base.text in _SUPERSCRIPTED:
            text = bracket(text)
        return f"{text}^{{{self(exponent)}}}"

    def _call(self, node: Node) -> str:
        name, args = node.text, [self(arg) for arg in node.args]
        simple = node.args[0].kind in ("name", "number") if args else False
        match name:
            case "sum" | "product":
                limits = rf"\{name[:4]}_{{{args[1]}={args[2]}}}^{{{args[3]}}}"
                return f"{limits} {self._factor(node.args[0])}"
            case "integral":
                return rf"\int_{{{args[2]}}}^{{{args[3]}}} {self._factor(node.args[0])}\,d{args[1]}"
            case "when":
                rest = "" if args[1] == "1" else rf"\,{self._factor(node.args[1])}"
                return rf"\mathbf{{1}}_{{\{{{args[0]}\}}}}{rest}"
            case "diff":
                order, body = 1, node.args[0]
                while body.kind == "call" and body.text == "diff":
                    order, body = order + 1, body.args[0]
                inner = self(body) if body.kind in ("call", "name") else bracket(self(body))
                return r"\partial_\alpha" + f"^{{{order}}}" * (order > 1) + f" {inner}"
            case "factorial":
                return f"{args[0]}!" if simple else f"({args[0]})!"
            case "sin" | "cos" | "exp" | "log":
                return rf"\{name} {args[0]}" if simple else rf"\{name}{bracket(args[0])}"
        if not (template := self.names.get(name) or DEFINITIONS[name].latex):
            return rf"\operatorname{{{name}}}({','.join(args)})"
        text = re.sub(r"#(\d+)", lambda found: args[int(found[1])], template)
        return f"{{{text}}}" if width(text) < _WIDEST else text
