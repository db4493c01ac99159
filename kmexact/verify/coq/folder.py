"""A folder that builds by itself: statements, their theorems, and the theories that they need."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from pathlib import Path
from string import Template

from kmexact.core.errors import InputError
from kmexact.core.files import PathLike, atomic_write
from kmexact.verify.coq.printing import DEFINED, definition, wrapped

BUILD = "coq_makefile -f _CoqProject -o CoqMakefile && make -f CoqMakefile"

_THEORIES = files(__package__) / "theories"
# The warning is Coquelicot's, and would come once for each file.
_OPTIONS = "-Q . KM\n-arg -w -arg -ambiguous-paths\n"


@dataclass(frozen=True)
class Theorem:
    """`parts` are propositions that hold together. `proof` may cite `lemmas` and `theories`."""

    name: str
    title: str
    parts: Sequence[str]
    proof: Sequence[str]
    theories: Sequence[str]
    lemmas: Sequence[str] = ()

    def stated(self) -> str:
        if len(self.parts) == 1:
            body = wrapped(f"Definition {self.name} := {self.parts[0]}.")
        else:
            parts = (wrapped(f"  ({part})", "    ") for part in self.parts)
            body = f"Definition {self.name} :=\n" + " /\\\n".join(parts) + "."
        return f"(* {self.title} *)\n{body}"

    def proved(self) -> str:
        return "\n".join(
            [
                *self.lemmas,
                f"Theorem {self.name}_holds : forall P : Parameters, {self.name}.",
                "Proof.",
                f"  intros P. unfold {self.name}.",
                *(wrapped(f"  {line}", "      ") for line in self.proof),
                "Qed.",
                f"Print Assumptions {self.name}_holds.",
            ]
        )


@cache
def theory(name: str) -> str:
    return (_THEORIES / name).read_text(encoding="utf-8")


def _with_imports(theories: Iterable[str]) -> list[str]:
    """Each of these theories, after those that it imports."""
    found: list[str] = []
    for name in theories:
        imported = re.findall(r"^From KM Require Export (.*)\.$", theory(f"{name}.v"), re.MULTILINE)
        found += [*_with_imports(x for x in imported[0].split() if x != "Statements"), name]
    return list(dict.fromkeys(found))


def contents(theorems: Sequence[Theorem]) -> dict[str, str]:
    """The text of each file, by its name."""
    theories = _with_imports(name for x in theorems for name in x.theories)
    sources = {
        "Statements.v": Template(theory("Statements.v.in")).substitute(
            definitions="\n".join(wrapped(definition(name)) for name in DEFINED),
            statements="\n".join(x.stated() for x in theorems),
        ),
        **{f"{name}.v": theory(f"{name}.v") for name in theories},
        "Theorems.v": "\n\n".join(
            [
                "(* Each statement of Statements.v, with its proof and its axioms. *)",
                f"From KM Require Import {' '.join(theories)}.",
                *(x.proved() for x in theorems),
            ]
        )
        + "\n",
    }
    return sources | {"_CoqProject": _OPTIONS + "".join(f"{name}\n" for name in sources)}


def write(theorems: Sequence[Theorem], folder: PathLike) -> None:
    """Write into a new folder, an empty one, or one that was written so before."""
    if str(folder) in ("", "-"):
        raise InputError("a Coq proof is several files; name a folder for them")
    texts, path = contents(theorems), Path(folder)
    try:
        path.mkdir(parents=True, exist_ok=True)
        project = path / "_CoqProject"
        ours = project.is_file() and project.read_bytes().startswith(_OPTIONS.encode())
        taken = [name for name in texts if (path / name).exists()]
    except OSError as error:
        raise InputError(f"cannot write into {path}: {error.strerror}; name a folder") from None
    if taken and not ours:
        raise InputError(
            f"{path / taken[0]} is not kmexact's, and would be lost; name a new folder"
        )
    for name in reversed(texts):  # _CoqProject first: it marks the folder as ours
        with atomic_write(path / name) as stream:
            stream.write(texts[name])
