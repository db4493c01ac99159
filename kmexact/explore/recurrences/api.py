"""`recurrence`: find what a sum obeys, and have the checker prove it."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from kmexact.core.display import Result
from kmexact.core.errors import LimitError, UndecidedError
from kmexact.core.numbers import Number
from kmexact.core.work import WORK, budget
from kmexact.explore.recurrences import operators, sums
from kmexact.explore.recurrences.establishing import (
    combination,
    established,
    guessed,
    initial_points,
    singular_points,
)
from kmexact.explore.recurrences.solving import Proved, closed_forms_of, value_of
from kmexact.explore.recurrences.sums import Sum
from kmexact.explore.sequences.relations import Broken
from kmexact.language.syntax import parse_statement
from kmexact.verify.checker import certificate
from kmexact.verify.checker.errors import Rejected, require
from kmexact.verify.provers import writing
from kmexact.verify.provers.prover import gather
from kmexact.verify.rechecking import recheck_data
from kmexact.verify.stating import scopes

if TYPE_CHECKING:
    from sympy import Basic, Symbol


@dataclass(frozen=True, kw_only=True, repr=False)
class Recurrence(Result):
    """What the checker has proved of a sum a(n), where n is `index`.

    `recurrence` holds on `range`, and `coefficients[i]` is that of a(n+i). `initial_values` maps
    indices to values, and with the recurrence they fix the sequence. `closed_forms` maps "n", or
    else each of "2*n", "2*n+1" and so on, to a formula and the range on which it is proved; it
    is empty if none was found. All are text in the language of claims. `scope` says for which
    parameters they hold, and `certificate` is what `recheck` reads.
    """

    sum: str
    index: str
    recurrence: str
    range: str
    coefficients: tuple[str, ...] = field(repr=False)
    initial_values: dict[str, str] = field(hash=False)
    closed_forms: dict[str, tuple[str, str]] = field(hash=False)
    scope: str = field(repr=False)
    certificate: dict[str, Any] = field(repr=False, hash=False)
    notes: tuple[str, ...] = field(repr=False)

    @property
    def order(self) -> int:
        """The order of the recurrence."""
        return len(self.coefficients) - 1

    @property
    def closed_form(self) -> str | None:
        """The formula for a(n), if one serves for every residue of n."""
        return self.closed_forms[self.index][0] if self.index in self.closed_forms else None

    def __str__(self) -> str:
        lines = [f"proved{': ' * bool(self.scope)}{self.scope}", *self.notes]
        lines.append(f"recurrence: {self.recurrence} for {self.range}")
        if values := ", ".join(f"a({at}) = {x}" for at, x in self.initial_values.items()):
            lines.append(f"initial values: {values}")
        lines += [
            f"closed form: a({at}) = {text} for {where}"
            for at, (text, where) in self.closed_forms.items()
        ] or ["closed form: none found"]
        return "\n".join(lines)


def recurrence(
    sum: str | Basic,
    index: str | Symbol | None = None,
    *,
    alpha: Number | None = None,
    ell: Number | None = None,
) -> Recurrence:
    """A hypergeometric sum's recurrence, initial values and closed form, all proved.

    The sum is text, in our syntax or another system's, or a SymPy expression. `index` is n, or the
    only free index, unless it is given. Where nothing is proved, `UndecidedError` says why.

    >>> import kmexact as km
    >>> print(km.recurrence("sum(C(n,k)/(k+1), k, 0, n)"))
    proved
    recurrence: (n + 3)*a(n+2) - 3*(n + 2)*a(n+1) + 2*(n + 1)*a(n) = 0 for n >= 0
    initial values: a(0) = 1, a(1) = 3/2
    closed form: a(n) = 2*2^n/(n + 1) - 1/(n + 1) for n >= 0
    """
    sequence, notes = sums.read(sum, index, alpha=alpha, ell=ell)
    try:
        with budget(4 * WORK):
            return _proved(sequence, notes)
    except (Rejected, ZeroDivisionError) as error:
        reason = str(error) or "a step divides by zero"
    except LimitError:
        reason = "the algebra is past the limit of work"
    raise UndecidedError(f"no recurrence is proved, since {reason}; try guess on its terms")


def _proved(sequence: Sum, notes: tuple[str, ...]) -> Recurrence:
    operator = operators.annihilator(sequence.goal, sequence.index)
    found = established(sequence, operator)
    with suppress(Rejected, LimitError, Broken):
        if guess := guessed(sequence, found):
            shorter = established(sequence, guess)
            if len(initial_points(sequence, shorter)) <= len(initial_points(sequence, found)):
                found = shorter
    points, is_determined = singular_points(sequence, found)
    points = [*initial_points(sequence, found), *points]
    initial = {writing.linear(point): value_of(sequence, point) for point in points}
    if not is_determined:
        notes += ("where the leading coefficient is 0, the recurrence does not give the next term",)
    closed: dict[str, Proved] = {}
    try:
        closed = closed_forms_of(sequence, found, operator.modulus)
    except LimitError:
        notes += ("the search for a closed form stopped at its limit",)
    lemmas = [found.lemma, *(x.lemma for x in (*initial.values(), *closed.values()))]
    lemmas = list({lemma.statement: lemma for lemma in lemmas}.values())
    texts = [lemma.text for lemma in lemmas]
    built = certificate.build(certificate.OWN_CLAIM, texts, "identities", gather(lemmas))
    answer = recheck_data(built, None)
    require(answer.accepted, f"the checker rejects the proof ({answer.reason})")
    unknowns = [f"a({writing.linear(sequence.n + i)})" for i in range(len(found.coefficients))]
    return Recurrence(
        sum=sequence.text,
        index=sequence.index,
        recurrence=f"{combination(found.coefficients, unknowns)} = 0",
        range=scopes.index_range(found.lemma.statement),
        coefficients=tuple(map(writing.bare, found.coefficients)),
        initial_values={at: text for at, (text, _) in initial.items()},
        closed_forms={at: (x, scopes.index_range(y.statement)) for at, (x, y) in closed.items()},
        scope=scopes.parameters(*map(parse_statement, texts)),
        certificate=built,
        notes=notes,
    )
