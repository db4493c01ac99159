"""`--kappa` where a command prints a bound for κ = 1, which scales with κ."""

from gmpy2 import mpq

from kmexact.core.errors import InputError
from kmexact.core.numbers import read_positive, read_rational
from kmexact.core.real import Real


def read_kappa(kappa: str, quantity: str) -> Real:
    """κ, which may be irrational."""
    diameter = read_positive(kappa, "kappa")
    if quantity == "M" and diameter.rational != 1:
        raise InputError("M bounds no distance, so it has no kappa; leave --kappa out")
    return diameter


def rational_kappa(kappa: str, quantity: str) -> mpq:
    """κ for a result that is a fraction."""
    return read_kappa(kappa, quantity).rational or read_rational(kappa, "kappa")


def kappa_field(kappa: str) -> dict[str, object]:
    """The JSON field that says that a value is scaled."""
    return {} if kappa == "1" else {"kappa": kappa}
