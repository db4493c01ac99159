"""The certified number that `value` returns."""

from __future__ import annotations

import operator
from functools import cached_property
from typing import TYPE_CHECKING, Any

from kmexact.core.arithmetic import Dyadic, endpoints, precision, to_mpf
from kmexact.core.decimals import printed_bounds
from kmexact.core.mixing import ActsAsMpf

if TYPE_CHECKING:
    import mpmath
    from flint import arb


_LONGEST_REPR = 200


class Enclosure(ActsAsMpf):
    """A real number between `lower` and `upper`, whose `str` is correctly rounded.

    `digits` is the count of significant digits in that text, and `method` names the algorithm.
    In arithmetic and comparisons it acts as `mpf`, and the results are plain mpmath numbers,
    no longer certified. `format`, `round`, `int`, `floor` and `ceil` give true digits, or raise
    `UndecidedError`.
    """

    _text: str
    digits: int
    method: str

    # Not a dataclass, which `dataclasses.asdict` and pandas would take apart.
    def __init__(self, text: str, lower: Dyadic, upper: Dyadic, *, digits: int, method: str):
        vars(self).update(_text=text, _lower=lower, _upper=upper, digits=digits, method=method)

    @staticmethod
    def of_ball(text: str, ball: arb, bits: int, digits: int, method: str) -> Enclosure:
        """One whose ends, at `bits` bits, are worked out when they are first wanted."""
        made = object.__new__(Enclosure)
        fields = made.__dict__
        fields["_text"], fields["digits"], fields["method"] = text, digits, method
        fields["_ball"], fields["_bits"] = ball, bits
        return made

    if not TYPE_CHECKING:
        _lower = cached_property(lambda self: self._both()[0])
        _upper = cached_property(lambda self: self._both()[1])

    def _both(self) -> tuple[Dyadic, Dyadic]:
        fields = self.__dict__
        if "_ball" not in fields:
            return self._lower, self._upper
        with precision(fields["_bits"]):
            return endpoints(fields["_ball"])

    def __getstate__(self) -> dict[str, object]:
        """With the ends in place of the ball, which does not pickle."""
        lower, upper = self._both()
        ends = {"_lower": lower, "_upper": upper}
        return {"_text": self._text, "digits": self.digits, "method": self.method, **ends}

    def __setattr__(self, name: str, value: object = None) -> None:
        raise AttributeError("an Enclosure cannot be changed")

    __delattr__ = __setattr__

    @property
    def lower(self) -> mpmath.mpf:
        """A number that is at most the true value."""
        return to_mpf(self._lower)

    @property
    def upper(self) -> mpmath.mpf:
        """A number that is at least the true value."""
        return to_mpf(self._upper)

    def _sympy_(self) -> Any:
        from sympy import Float

        return Float(self.mpf, self.digits)

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        if self.digits <= _LONGEST_REPR:
            return f"Enclosure({self._text})"
        return f"Enclosure({self._ends('…')}, digits={self.digits})"

    def _ends(self, dots: str) -> str:
        """The text, with the middle digits of a long one left out."""
        mantissa, e, exponent = self._text.partition("e")
        if len(mantissa) > _LONGEST_REPR + 2:
            mantissa = f"{mantissa[:32]}{dots}{mantissa[-10:]}"
        return mantissa + e + exponent

    def _repr_latex_(self) -> str:
        mantissa, _, exponent = self._ends(r"\ldots ").partition("e")
        if not int(exponent or 0):
            return f"${mantissa}$"
        return rf"${mantissa} \times 10^{{{int(exponent)}}}$"

    def __format__(self, spec: str) -> str:
        from kmexact.core.formatting import formatted

        return formatted(self._text, printed_ends(self), spec) if spec else self._text

    def __bool__(self) -> bool:
        return self._text != "0"

    def __round__(self, places: int | None = None) -> Any:
        """True digits or `UndecidedError`, in a float if that holds them and else in an `mpf`."""
        from kmexact.core.formatting import to_number, to_places

        found = to_places(self._text, printed_ends(self), operator.index(places or 0), "HALF_EVEN")
        return int(found) if places is None else to_number(found)

    def round(self, decimals: int = 0, out: None = None) -> Any:
        """What `numpy.round` calls."""
        return round(self, decimals)

    rint = round

    def _whole(self, mode: str) -> int:
        from kmexact.core.formatting import to_places

        return int(to_places(self._text, printed_ends(self), 0, mode))

    def __floor__(self) -> int:
        return self._whole("FLOOR")

    def __ceil__(self) -> int:
        return self._whole("CEILING")

    def __int__(self) -> int:
        return self._whole("DOWN")

    __trunc__ = __int__


def printed_ends(result: Enclosure) -> tuple[str, str]:
    """Decimal bounds on the true value."""
    return printed_bounds(result._lower, result._upper, result.digits)
