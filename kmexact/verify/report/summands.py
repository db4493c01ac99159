"""A term of the checker's normal form as a paper writes it: with binomials, and each base once."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from itertools import combinations_with_replacement

from kmexact.verify.checker.algebra import ONE, Rat
from kmexact.verify.checker.linear import Linear, Region
from kmexact.verify.checker.terms import Shape
from kmexact.verify.provers import writing

_BASES = {name: Rat.of(name) for name in ("ell", "sigma", "alpha")} | {
    "beta": ONE - Rat.of("alpha")
}


def with_factorials(value: Rat, shape: Shape, region: Region) -> str:
    value, shape, powers = _powers(value, shape)
    return "*".join([writing.summand(value, shape, region), *powers])


def with_binomials(value: Rat, shape: Shape, region: Region) -> tuple[str, list[Linear]]:
    """The term without its sums, and the guards that its binomials do not enforce."""
    shape, binomials = _binomials(shape, region)
    words = [with_factorials(value, shape, region)]
    for (low, high), power in binomials.items():
        word = f"binomial({writing.linear(low + high)},{writing.linear(low)})"
        words.append(word + f"^{power}" * (power > 1))
    support = region.where(*(x for pair in binomials for x in pair))
    guards = [guard for guard in shape.guards if not support.implies(guard)]
    return "*".join(words), guards


def _powers(value: Rat, shape: Shape) -> tuple[Rat, Shape, list[str]]:
    bases, words = dict(shape.powers), []
    for name, base in _BASES.items():
        exponent = Linear()
        for index in bases:
            bases[index], order = _without(bases[index], base)
            exponent += Linear.of(index) * order
        if exponent.slopes:
            value, order = _without(value, base)
            words.append(f"{name}^({writing.linear(exponent + order)})")
    return value, replace(shape, powers=tuple(x for x in bases.items() if x[1] != ONE)), words


def _without(value: Rat, base: Rat) -> tuple[Rat, int]:
    order = 0
    while value and (value.num % base.num).is_zero():
        value, order = value / base, order + 1
    while (value.den % base.num).is_zero():
        value, order = value * base, order - 1
    return value, order


def _binomials(shape: Shape, region: Region) -> tuple[Shape, Counter[tuple[Linear, Linear]]]:
    """(a+b)!/(a!·b!) is one binomial, and (a+b+c)!/(a!·b!·c!) is two."""
    left, found = Counter(dict(shape.factorials)), Counter[tuple[Linear, Linear]]()
    below = [x for x, power in shape.factorials if power < 0 and region.is_integer(x)]
    below.sort(key=lambda x: (len(x.slopes), x))
    for size in (2, 3):
        for parts in combinations_with_replacement(below, size):
            top = sum(parts, Linear())
            while left[top] > 0 and all(-left[x] >= parts.count(x) for x in parts):
                left.update(parts)
                left[top] -= 1
                found.update((parts[i], sum(parts[i + 1 :], Linear())) for i in range(size - 1))
    return replace(shape, factorials=tuple(x for x in left.items() if x[1])), found
