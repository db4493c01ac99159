"""The two formats of a report. Both take prose in which mathematics stands between dollar signs."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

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
    "α": r"\alpha",
    "ℓ": r"\ell",
    "≤": r"\le",
    "≥": r"\ge",
}
_SYMBOL = re.compile(r"->|[<>!]=|[<>|αℓ≤≥]|(?<![\w-])(?:alpha|ell|theta|2F1|F1)(?![\w-])")
_ESCAPES = {
    **{sign: f"\\{sign}" for sign in "&%#_{}"},
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "\\": r"\textbackslash{}",
}


def prose(text: str) -> str:
    """Plain text, such as a title or a scope, with its symbols set as mathematics."""
    return _SYMBOL.sub(lambda found: f"${_SYMBOLS[found[0]]}$", text).replace("$$", " ")


class Markdown:
    def document(self, title: str, blocks: Iterable[str]) -> str:
        return "\n\n".join([f"# {title}", *blocks]).replace(r"\allowbreak ", "") + "\n"

    def heading(self, level: int, text: str) -> str:
        return f"{'#' * (level + 1)} {text}"

    def paragraph(self, text: str, lead: str = "") -> str:
        return f"**{lead}** {text}".strip() if lead else text

    def display(self, formula: str) -> str:
        return f"$$\n{formula}\n$$"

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
        return rf"\{'sub' * (level - 1)}section{{{self._escaped(text)}}}"

    def paragraph(self, text: str, lead: str = "") -> str:
        bold = rf"\textbf{{{self._escaped(lead)}}} " if lead else ""
        leads_on = not text or text.endswith(":")
        return bold + self._escaped(text) + r"\par\nopagebreak" * leads_on

    def display(self, formula: str) -> str:
        return rf"{{\leftskip=2em\hangindent=2em $\displaystyle {formula}$\par}}"

    def items(self, texts: Iterable[str]) -> str:
        lines = [rf"\item {self._escaped(text)}" for text in texts]
        return "\n".join([r"\begin{itemize}\setlength{\itemsep}{0pt}", *lines, r"\end{itemize}"])

    def table(self, header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
        top, *rest = (" & ".join(map(self._escaped, line)) + r" \\" for line in (header, *rows))
        column = rf"p{{{0.9 / len(header):.2f}\linewidth}}"
        begin = rf"\begin{{longtable}}{{{column * len(header)}}}"
        return "\n".join([begin, top, r"\hline\endhead", *rest, r"\end{longtable}"])


def format_of(path: str) -> Markdown:
    suffix = Path(path).suffix.lower()
    if suffix in (".tex", ".latex"):
        return Latex()
    if suffix in (".md", ".markdown"):
        return Markdown()
    raise InputError(f"the report {quoted(path)} has no known format; end its name in .tex or .md")
