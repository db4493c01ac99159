"""A rigorous bracket round the one positive root of an increasing function.

Newton's method in log x finds the root and proves nothing. The bracket is accepted only when balls
show the function to be negative at one end and positive at the other.
"""

from __future__ import annotations

from collections.abc import Callable

from flint import arb
from gmpy2 import mpq

from kmexact.core.arithmetic import dyadic, precision, to_arb
from kmexact.core.errors import UndecidedError
from kmexact.core.progress import track

Balance = Callable[[mpq, int], arb]
"""Given x and a count of bits, a ball of radius about 2^−bits times the slope in log x."""

_MAX_STEPS = 100


class Root:
    """`guess` should be within a small factor of the root. Each bracket starts from the last."""

    def __init__(self, balance: Balance, guess: arb) -> None:
        self._balance = balance
        self._x = _midpoint(guess)
        self._accuracy = 0  # the bits of x that seem to be right
        self._proved: tuple[int, mpq, mpq] | None = None

    @property
    def estimate(self) -> mpq:
        """Where the search stands. Nothing is proved of it."""
        return self._x

    def bracket(self, bits: int) -> tuple[mpq, mpq]:
        """low < root < high, each within a relative 2^−bits of it."""
        if self._proved and self._proved[0] >= bits:
            return self._proved[1:]
        margin = 8
        for _ in track(range(_MAX_STEPS), "Narrowing the bracket", total=bits.bit_length() + 2):
            if self._accuracy >= bits + 4:
                low, high = (self._x * (1 + mpq(side, 2 << bits)) for side in (-1, 1))
                if self._balance(low, bits + margin) < 0 < self._balance(high, bits + margin):
                    self._proved = bits, low, high
                    return low, high
                margin += 32
            self._improve(min(max(2 * self._accuracy, 48), bits) + 2 * margin)
        raise UndecidedError("no bracket was found round the minimiser; try nearby input")

    def ball(self, bits: int) -> arb:
        """The bracket as a ball."""
        low, high = self.bracket(bits)
        with precision(bits + 8):
            return to_arb(low).union(to_arb(high))

    def _improve(self, bits: int) -> None:
        """One step of Newton's method, with a difference quotient for the slope."""
        shift = mpq(1, 1 << bits // 2)
        here, there = (self._balance(x, bits) for x in (self._x, self._x * (1 + shift)))
        with precision(bits):
            step = (here.mid() * to_arb(shift) / (there - here).mid()).mid()
            if not abs(step) < 0.5:
                step = arb(0.5 if here.mid() > 0 else -0.5)
            self._x = _midpoint(to_arb(self._x) * (-step).exp())
        mantissa, exponent = dyadic(step)
        before = -exponent - mantissa.bit_length() if mantissa else bits
        self._accuracy = min(2 * before - 1, bits - 8)


def _midpoint(ball: arb) -> mpq:
    mantissa, exponent = dyadic(ball.mid())
    return mantissa * mpq(2) ** exponent
