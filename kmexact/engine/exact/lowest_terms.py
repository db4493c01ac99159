"""A fraction in lowest terms without a long gcd, where its denominator's primes are known."""

from __future__ import annotations

import numbers
from fractions import Fraction
from typing import Any, NamedTuple

from gmpy2 import divexact, gcd, mpq, mpz

_SHORT_BITS = 2000  # up to here GMP's own gcd is quicker


@numbers.Rational.register
class _Coprime(NamedTuple):
    """A `Rational` is in lowest terms by contract, so `Fraction` and `mpq` take it as it is."""

    numerator: int
    denominator: int


def fraction(numerator: mpz, denominator: mpz, base: int) -> mpq:
    """numerator/denominator, where each prime of the positive denominator divides `base`.

    The common factor is the part of it that divides base^k, once a larger k adds nothing.

    >>> fraction(mpz(6) ** 1000, mpz(12) ** 1001, 6) == mpq(1, 12 * 2**1000)
    True
    """
    if denominator.bit_length() <= _SHORT_BITS or not numerator:
        return mpq(numerator, denominator)
    twos = min(numerator.bit_scan1(), denominator.bit_scan1())
    numerator, denominator = numerator >> twos, denominator >> twos
    power, common = mpz(base) >> mpz(base).bit_scan1(), mpz(1)
    while (wider := gcd(gcd(numerator, power), denominator)) != common:
        power, common = power**4, wider
    coprime: Any = _Coprime(int(divexact(numerator, common)), int(divexact(denominator, common)))
    return mpq(Fraction(coprime))
