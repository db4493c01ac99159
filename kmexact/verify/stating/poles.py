"""Where, among its parameters, an identity that holds in the algebra may have no value."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, field

from kmexact.core.errors import LimitError
from kmexact.core.work import budget
from kmexact.language.definitions import GLOBALS
from kmexact.language.syntax import Node, Statement, parse_expression
from kmexact.verify.checker.algebra import ANGLE, ANGULAR, Rat, factors
from kmexact.verify.checker.calculus import Calculus
from kmexact.verify.checker.domain import Sign
from kmexact.verify.checker.errors import Rejected, RejectedPole
from kmexact.verify.checker.goal import Goal
from kmexact.verify.checker.linear import Linear
from kmexact.verify.checker.terms import Form, plain_value

DEFINED = "both sides are defined"
NO_POLE = "no lower parameter is 0, -1, ..."
CONVERGENT = "the series converge"
_POSITIVE = ("ell_alpha", "p")


def caveats(statement: Statement) -> set[str]:
    """Those of the three phrases above that the statement's scope needs."""
    reader, found = Goal.of(statement).reader, set[str]()
    for strict in (True, False):
        with suppress(Rejected, LimitError, ZeroDivisionError), budget():
            _Watcher(
                reader.region, reader.values, domain=reader.domain, strict=strict, found=found
            ).read(statement.margin)
            break
        found.add(DEFINED)
    return found | ({CONVERGENT} if "the binomial series" in reader.domain.facts else set())


@dataclass(frozen=True)
class _Watcher(Calculus):
    """Reads as the checker does, and notes each step that takes a parameter to be generic.

    If `strict`, a divisor that some parameters make 0 is a pole, as it would be for fixed ones.
    """

    strict: bool = False
    found: set[str] = field(default_factory=set)

    def inverse(self, form: Form) -> Form:
        for shape, value in form.items():
            for divisor in (value, *(base for _, base in shape.powers)):
                self._divides_by(divisor)
            if not all(self.region.is_integer(x) for x, _ in shape.factorials if x.names):
                self.found.add(DEFINED)
        return super().inverse(form)

    def geometric(self, form: Form, exponent: Linear) -> Form:
        if (base := plain_value(form)) and not self.region.implies(exponent):
            self._divides_by(base)
        return super().geometric(form, exponent)

    def hypergeometric(self, a: Node, c: Node, pairs: list[tuple[Node, Node]]) -> Form:
        if not self.linear(c).names <= self.region.integers:
            self.found.add(NO_POLE)
        if not all(self.terminates(self.linear(a), self.linear(b)) for b, _ in pairs):
            self.found.add(CONVERGENT)
        return super().hypergeometric(a, c, pairs)

    def _divides_by(self, value: Rat) -> None:
        for factor, _ in factors(value.num)[1] if value.names - self.region.integers else ():
            if self.strict and not (
                factor.names <= self.region.integers or self._is_nonzero(factor)
            ):
                raise RejectedPole

    def _is_nonzero(self, factor: Rat) -> bool:
        """On 0 < α, ℓ ≤ 1; or, with cos θ in it, at almost every θ."""
        if (
            factor.names & {*ANGULAR, *self.domain.complex, ANGLE}
            or self.domain.sign(self.domain.canonical(factor * factor), self.region)
            == Sign.POSITIVE
            or (len(factor.num) == 1 and factor.names <= {*GLOBALS, "sigma"})
        ):
            return True
        plain = Calculus(self.region, {name: self.values[name] for name in GLOBALS})
        known = [plain.rational(parse_expression(text)) for text in _POSITIVE]
        known.append(Rat.of(1) - self.values["alpha"] * (Rat.of(1) - Rat.of("sigma")))
        return any((factor / positive).number is not None for positive in known)
