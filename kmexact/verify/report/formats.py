"""The two formats of a report. Both take prose in which mathematics stands between dollar signs."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from kmexact.core.errors import InputError, quoted
from kmexact.language.latex import RELATIONS

_SYMBOLS = {
    **{sign: RELATIONS[sign] for sign in ("<=", ">=", "!=", "<", ">")},
    "->": r"\to",
    "|": r"\mid",
    "alpha": r"\alpha",
    "ell": r"\ell",
    "theta": r"\theta",
    "2F1": "{}_2F_1",
    "F1": "F_1",
    "sigma": r"\sigma",
    "*": r"\cdot",
    "−": "-",
    "…": r"\dots",
    "β": r"\beta",
    "π": r"\pi",
    "σ": r"\sigma",
    "θ": r"\theta",
    "α": r"\alpha",
    "ℓ": r"\ell",
    "≤": r"\le",
    "≥": r"\ge",
}
_SYMBOL = re.compile(
    r"->|[<>!]=|[<>|*−…αβπσθℓ≤≥]|(?<![\w-])(?:alpha|ell|theta|sigma|2F1|F1)(?![\w-])"
    r"|(?<![\w'-])(?:[b-zDK-MP-SWXY]|a(?= [<>=]))(?![\w'-])"
)
_UNSET = re.compile(rf"[^ -#%-~–é{''.join(x for x in _SYMBOLS if not x.isascii())}]")
"""The dollar sign, which would open a formula, and what pdflatex may have no glyph for."""
_SHORT_BRACKET = re.compile(r"(?<!igl)\([^()]{1,48}\)")
"""No line is to break inside one."""
_ESCAPES = {
    **{sign: f"\\{sign}" for sign in "&%#_{}"},
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "\\": r"\textbackslash{}",
}


def prose(text: str) -> str:
    """Plain text, such as a title or a scope, with its symbols set as mathematics."""
    text = _UNSET.sub("?", text)
    return _SYMBOL.sub(lambda found: f"${_SYMBOLS.get(found[0], found[0])}$", text).replace(
        "$$", " "
    )


def listed(words: Iterable[str]) -> str:
    """As in "a, b and c", each once."""
    *first, last = dict.fromkeys(words)
    return f"{', '.join(first)} and {last}" if first else last


class Display(NamedTuple):
    formula: str
    label: str = ""


Told = Iterator[str | Display]
"""Sentences, and the formulas that stand between them on lines of their own."""


class Markdown:
    def document(self, title: str, blocks: Iterable[str]) -> str:
        return "\n\n".join([f"# {title}", *blocks]).replace(r"\allowbreak", "") + "\n"

    def heading(self, level: int, text: str) -> str:
        return f"{'#' * (level + 1)} {text}"

    def paragraph(self, text: str, lead: str = "") -> str:
        return f"**{lead}** {text}".strip() if lead else text

    def display(self, formula: str, label: str = "") -> str:
        tag = rf" \tag{{{label}}}" if label else ""
        return f"$$\n{formula}{tag}\n$$"

    def passage(self, told: Iterable[str | Display], lead: str = "") -> Iterator[str]:
        """Sentences in a row make a paragraph. An empty one starts the next."""
        for is_text, run in groupby(told, key=lambda x: isinstance(x, str) and x != ""):
            if is_text:
                yield self.paragraph(" ".join(map(str, run)), lead)
                lead = ""
            else:
                yield from (self.display(*x) for x in run if isinstance(x, Display))

    def items(self, texts: Iterable[str]) -> str:
        return "\n".join(f"- {text}" for text in texts)

    def table(self, header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
        lines = (header, ["---"] * len(header), *rows)
        return "\n".join(f"| {' | '.join(line)} |" for line in lines)


class Latex(Markdown):
    def document(self, title: str, blocks: Iterable[str]) -> str:
        head = [
            r"\documentclass[10pt]{article}",
            r"\usepackage[margin=2.4cm]{geometry}",
            r"\usepackage{amsmath,amssymb,longtable}",
            r"\setlength{\parindent}{0pt}\setlength{\parskip}{5pt}\raggedright",
            r"\setlength{\lineskiplimit}{2pt}\setlength{\lineskip}{4pt}",
            r"\binoppenalty=0\relpenalty=0\renewcommand{\allowbreak}{\penalty300\relax}",
            r"\renewcommand{\labelitemi}{$\bullet$}",
            rf"\title{{{self._escaped(title)}}}\author{{}}\date{{}}",
            r"\begin{document}\maketitle",
        ]
        return "\n\n".join(["\n".join(head), *blocks, r"\end{document}"]) + "\n"

    def _escaped(self, text: str) -> str:
        parts = text.split("$")
        parts[::2] = ["".join(_ESCAPES.get(sign, sign) for sign in part) for part in parts[::2]]
        return "$".join(parts).replace("–", "--")

    def heading(self, level: int, text: str) -> str:
        return rf"\{'sub' * (level - 1)}section*{{{self._escaped(text)}}}"

    def paragraph(self, text: str, lead: str = "") -> str:
        bold = rf"\textbf{{{self._escaped(lead)}}} " if lead else ""
        leads_on = not text.endswith(".")
        return bold + self._escaped(text) + r"\par\nopagebreak" * leads_on

    def display(self, formula: str, label: str = "") -> str:
        formula = _SHORT_BRACKET.sub(r"{\g<0>}", formula)
        tag = rf"\llap{{\makebox[4em][l]{{({label})}}}}" if label else ""
        line = rf"{{\leftskip=4em\hangindent=2em\leavevmode{tag}$\displaystyle {formula}$\par}}"
        return r"\medskip" * bool(label) + line

    def items(self, texts: Iterable[str]) -> str:
        lines = [rf"\item {self._escaped(text)}" for text in texts]
        return "\n".join([r"\begin{itemize}\setlength{\itemsep}{0pt}", *lines, r"\end{itemize}"])

    def table(self, header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
        lines = (header, *rows)
        top, *rest = (" & ".join(map(self._escaped, line)) + r" \\" for line in lines)
        sizes = [max(len(line[place]) for line in lines) + 2 for place in range(len(header))]
        columns = "".join(rf"p{{{0.88 * size / sum(sizes):.3f}\linewidth}}" for size in sizes)
        begin = rf"\begin{{longtable}}{{{columns}}}"
        return "\n".join([begin, top, r"\hline\endhead", *rest, r"\end{longtable}"])


def format_of(path: str) -> Markdown:
    suffix = Path(path).suffix.lower()
    if suffix in (".tex", ".latex"):
        return Latex()
    if suffix in (".md", ".markdown"):
        return Markdown()
    raise InputError(f"the report {quoted(path)} has no known format; end its name in .tex or .md")
