"""Exact, certified error bounds for the Krasnosel'skii–Mann iteration x ← (1−α)x + αTx.

>>> import kmexact as km
>>> km.R.exact(2, alpha="1/2", ell=1)
mpq(5,8)

Public is what `__all__` lists. Each name is loaded on first use, which keeps start-up short.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__all__ = [
    "Enclosure",
    "File",
    "InputError",
    "InputWarning",
    "KmexactError",
    "LimitError",
    "M",
    "Mann",
    "MissingExtraError",
    "R",
    "S",
    "UndecidedError",
    "Verdict",
    "alpha",
    "beta",
    "bounds",
    "c",
    "check",
    "d",
    "ell",
    "expansion",
    "extremal",
    "formulas",
    "guess",
    "inexact",
    "iterate",
    "load_sweep",
    "lookup",
    "optimal",
    "plan",
    "plot",
    "profile",
    "recheck",
    "recurrence",
    "reference",
    "seq",
    "steps",
    "sweep",
    "tables",
    "varying",
    "verify_paper",
]

_HOMES = {
    "core.enclosure": "Enclosure",
    "core.errors": "InputError KmexactError LimitError MissingExtraError UndecidedError",
    "core.symbols": "alpha beta ell",
    "reading.file": "File",
    "reading.notes": "InputWarning",
    "quantities.recursive": "M R c",
    "quantities.tight": "S d",
    "quantities.extremal": "extremal",
    "quantities.mann": "Mann plan",
    "analysis.api": "bounds expansion inexact iterate optimal profile steps varying",
    "verify.api": "Verdict check recheck verify_paper",
    "explore.sequences.api": "guess lookup seq",
    "explore.recurrences.api": "recurrence",
    "explore.tables": "tables",
    "explore.sweep": "load_sweep sweep",
    "explore.reference": "reference",
    "explore.plots": "plot",
}

if TYPE_CHECKING:
    from kmexact import formulas
    from kmexact.analysis.api import (
        bounds,
        expansion,
        inexact,
        iterate,
        optimal,
        profile,
        steps,
        varying,
    )
    from kmexact.core.enclosure import Enclosure
    from kmexact.core.errors import (
        InputError,
        KmexactError,
        LimitError,
        MissingExtraError,
        UndecidedError,
    )
    from kmexact.core.symbols import alpha, beta, ell
    from kmexact.explore.plots import plot
    from kmexact.explore.recurrences.api import recurrence
    from kmexact.explore.reference import reference
    from kmexact.explore.sequences.api import guess, lookup, seq
    from kmexact.explore.sweep import load_sweep, sweep
    from kmexact.explore.tables import tables
    from kmexact.quantities.extremal import extremal
    from kmexact.quantities.mann import Mann, plan
    from kmexact.quantities.recursive import M, R, c
    from kmexact.quantities.tight import S, d
    from kmexact.reading.file import File
    from kmexact.reading.notes import InputWarning
    from kmexact.verify.api import Verdict, check, recheck, verify_paper
else:

    def __getattr__(name: str) -> object:
        if name == "formulas":
            return import_module("kmexact.formulas")
        if name == "__version__":
            return import_module("importlib.metadata").version("kmexact")
        for home, names in _HOMES.items():
            if name in names.split():
                globals()[name] = value = getattr(import_module(f"kmexact.{home}"), name)
                return value
        raise AttributeError(f"module 'kmexact' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
