"""The words of a verdict's scope, from the statement's syntax tree."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence

from kmexact.language import syntax
from kmexact.language.definitions import SEQUENCES, fact, mentions, variables
from kmexact.language.syntax import Node, Statement
from kmexact.verify.checker import conditions
from kmexact.verify.checker.conditions import ENDLESS, fixed, indices, parameter_ranges
from kmexact.verify.stating.poles import CONVERGENT, DEFINED, NO_POLE, caveats
from kmexact.verify.verdict import Grade

NO_VARIABLES = "the claim has no variables"
_SHOWN = "; shown: "


def clauses(*parts: str) -> str:
    return "; ".join(filter(None, parts))


def partial(gaps: Sequence[str], shown: str) -> str:
    """The scope of a claim that is established in part. It opens with what is not."""
    return f"not shown {', nor '.join(gaps)}" + f"{_SHOWN}{shown}" * bool(shown)


def merged(scopes: Sequence[str]) -> str:
    """The scopes of a claim's statements as one, whether or not they are `partial`."""
    parts = [x.partition(_SHOWN)[::2] if x.startswith("not shown") else ("", x) for x in scopes]
    shown = joined(rest.partition("; ")[::2] for _, rest in parts)
    gaps = {gap.removeprefix("not shown ") for gap, _ in parts if gap}
    return partial([*gaps] if len(gaps) == 1 else ["beyond what follows"], shown) if gaps else shown


def listed(values: Mapping[str, object]) -> str:
    return ", ".join(f"{name} = {value}" for name, value in values.items())


def index_range(statement: Statement) -> str:
    """Every condition on the indices. A lone `1 >= m` is turned round."""
    runs = syntax.chains(conditions.on_indices(statement))
    for run in runs:
        if len(run) == 1 and ">" in run[0].text and not syntax.names(run[0].args[0]):
            run[0] = Node("compare", run[0].args[::-1], run[0].text.replace(">", "<"))
    return ", ".join(map(syntax.listed, runs))


def has_explicit_plan(statement: Statement) -> bool:
    """Whether α ≥ 1/2 on the whole range, so that d and S are polynomials."""
    allowed = parameter_ranges(fact("recursion of d"))["alpha"]
    return allowed.covers(parameter_ranges(statement)["alpha"])


def is_piecewise(statement: Statement) -> bool:
    """Whether d or S occurs, with α allowed below 1/2, and α or ℓ free."""
    tight = not mentions(statement.difference).isdisjoint(("d", "S"))
    return tight and not has_explicit_plan(statement) and len(fixed(statement)) < 2


def established(
    statements: Sequence[Statement], method: str, *, poles: bool = False
) -> tuple[Grade, str]:
    """The grade and the scope that an accepted certificate gives to its statements.

    With `poles`, it is worked out whether some parameters must be left out; that takes algebra.
    """
    proved, scopes = method == "identities", []
    for statement in statements:
        alike = (s for s in statements if parameter_ranges(s) == parameter_ranges(statement))
        where = parameters(*alike, defined=not (proved and poles))
        scopes.append((index_range(statement), where))
    text = joined(scopes)
    if not proved:
        return "exact", text or NO_VARIABLES
    opening = "all indices with " if any(ranged for ranged, _ in scopes) else ""
    return "proved", clauses(opening + text, "" if poles else f"wherever {DEFINED}") or NO_VARIABLES


def joined(scopes: Iterable[tuple[str, str]]) -> str:
    """Several scopes as one. If all end in the same clauses, those are said once."""
    parts = list(dict.fromkeys(scopes))
    if len({tail for _, tail in parts}) == 1:
        return clauses(" | ".join(head for head, _ in parts if head), parts[0][1])
    return " | ".join(clauses(*part) for part in parts)


def used_parameters(statement: Statement) -> list[str]:
    used = mentions(statement.difference)
    ours = [name for name in ("alpha", "ell") if name in used or not used.isdisjoint(SEQUENCES)]
    return ours + sorted(set(variables(statement)) - set(indices(statement)))


def _narrowed(statement: Statement) -> Iterator[str]:
    """The ranges of the parameters, where they are less than the widest and more than a point."""
    for name, (low, high, has_low, has_high) in parameter_ranges(statement).items():
        widest = (0, 1, True) if name in ("alpha", "ell") else (-ENDLESS, ENDLESS, False)
        if low < high and (low, high, has_high) != widest:
            below = f"{low} <{'=' * has_low} " * (low > -ENDLESS)
            yield below + name + f" <{'=' * has_high} {high}" * (high < ENDLESS)
    yield from (
        f"{x} != {at}"
        for x, relation, at in conditions.on_parameters(statement)
        if relation == "!="
    )


def parameters(*statements: Statement, defined: bool = False) -> str:
    """The parameters that are free, and those that are fixed. `defined`: say nothing of poles."""
    given = {name: value.number for s in statements for name, value in fixed(s).items()}
    free = dict.fromkeys(n for s in statements for n in used_parameters(s) if n not in given)
    narrowed = ", ".join(dict.fromkeys(text for s in statements for text in _narrowed(s)))
    where = f" with {narrowed}" * bool(narrowed)
    if free and not defined and (needed := set().union(*map(caveats, statements))):
        phrases = (phrase for phrase in (DEFINED, NO_POLE, CONVERGENT) if phrase in needed)
        where += f" where {' and '.join(phrases)}"
    return clauses(f"all {', '.join(free)}{where}" if free else narrowed, listed(given))
