"""The normal form: a sum of terms, each of them

    Σ over k1 … kn in ℤ, where every guard is ≥ 0, of
    coefficient · Π base^index · Π (linear form)!^power · Π sequence(linear forms).

Wherever its guards hold, a term's denominators are not zero, and the argument of each factorial
is either an integer ≥ 0 or no integer at all (x! is Γ(x+1), and a parameter is generic).
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from math import factorial

from kmexact.core.work import spend
from kmexact.verify.checker.algebra import BOUND, MAX_SUMS, ONE, ZERO, Rat, product, total
from kmexact.verify.checker.errors import require, typed
from kmexact.verify.checker.linear import Linear, Region

MAX_EXPANSION = 1000
"""The most factors or terms that are ever written out one by one."""
MAX_MODULUS = 60
"""The most residue classes that an index is divided into."""

Atom = tuple[str, tuple[Linear, ...]]


@dataclass(frozen=True)
class Shape:
    """All of a term but its coefficient."""

    sums: int = 0
    guards: tuple[Linear, ...] = ()
    powers: tuple[tuple[str, Rat], ...] = ()
    factorials: tuple[tuple[Linear, int], ...] = ()
    atoms: tuple[Atom, ...] = ()

    def order(self) -> tuple[object, ...]:
        """The order in which a certificate lists what it has to say about each term."""
        return self.sums, self.atoms, self.factorials, self.guards, repr(self.powers)


Form = dict[Shape, Rat]
PLAIN = Shape()


def numbered(form: Form, number: object) -> Shape:
    """The term that a certificate names by its place in `Shape.order`, from 1."""
    place = typed(number, int, "the number of a term")
    require(1 <= place <= len(form), "there is no term of that number")
    return sorted(form, key=Shape.order)[place - 1]


def plain(value: Rat) -> Form:
    return {PLAIN: value} if value else {}


def plain_value(form: Form) -> Rat | None:
    return form.get(PLAIN, ZERO) if set(form) <= {PLAIN} else None


def add(forms: Iterable[Form]) -> Form:
    groups: dict[Shape, list[Rat]] = {}
    for form in forms:
        spend(50 * len(form))
        for shape, value in form.items():
            groups.setdefault(shape, []).append(value)
    return {shape: value for shape, group in groups.items() if (value := total(group))}


def scale(form: Form, factor: Rat) -> Form:
    return {shape: value * factor for shape, value in form.items() if factor}


def derivative(form: Form, name: str) -> Form:
    """In a parameter, term by term, with the values of sequences held constant."""
    parts = []
    for shape, value in form.items():
        require(
            not any(x.slope(name) for x, _ in shape.factorials), "a factorial is differentiated"
        )
        growth = total(Rat.of(index) * base.derivative(name) / base for index, base in shape.powers)
        parts.append({shape: value.derivative(name) + value * growth})
    return add(parts)


def rising(start: Linear, count: int) -> Rat:
    """(start + count)!/start!, for a count ≥ 0."""
    require(count <= MAX_EXPANSION, "two factorials are too far apart")
    return product((start + step).rat for step in range(1, count + 1))


def term(value: Rat, shape: Shape, region: Region) -> Form:
    """One term, tidied: no guard that follows from the rest, and like factors merged."""
    spend(1000 * (1 + len(shape.factorials) + len(shape.atoms)))
    guards = sorted(set(shape.guards))
    if not value or region.where(*guards).is_empty():
        return {}
    for guard in list(guards):
        if region.where(*(other for other in guards if other != guard)).implies(guard):
            guards.remove(guard)
    counts = count_factorials(shape.factorials)
    for top in sorted(counts):
        if not top.slopes and region.is_integer(top) and 0 <= top.constant <= MAX_EXPANSION:
            value *= Rat.of(factorial(int(top.constant))) ** counts.pop(top)
        for bottom in sorted(counts):
            gap, times = top - bottom, min(counts[top], -counts[bottom])
            if times > 0 and not gap.slopes and gap.constant in range(-50, 51):
                ratio = rising(min(top, bottom), abs(int(gap.constant)))
                value *= ratio ** (times if gap.constant > 0 else -times)
                counts.update({top: -times, bottom: times})
    factorials = tuple(sorted(item for item in counts.items() if item[1]))
    powers, atoms = merge_powers(shape.powers), tuple(sorted(shape.atoms))
    return {Shape(shape.sums, tuple(guards), powers, factorials, atoms): value}


def count_factorials(factorials: Iterable[tuple[Linear, int]]) -> Counter[Linear]:
    counts: Counter[Linear] = Counter()
    for argument, power in factorials:
        counts[argument] += power
    return Counter({argument: power for argument, power in counts.items() if power})


def merge_powers(powers: Iterable[tuple[str, Rat]]) -> tuple[tuple[str, Rat], ...]:
    bases: dict[str, Rat] = {}
    for name, base in powers:
        bases[name] = bases.get(name, ONE) * base
    return tuple((name, bases[name]) for name in sorted(bases) if bases[name] != ONE)


def raised(base: Rat, exponent: Linear) -> tuple[Rat, tuple[tuple[str, Rat], ...]]:
    """base^exponent as a coefficient and powers, for a base that is not zero."""
    require(exponent.constant.denominator == 1, "an exponent is not an integer")
    return base ** int(exponent.constant), tuple((n, base**slope) for n, slope in exponent.slopes)


def moved(value: Rat, shape: Shape, images: Mapping[str, Linear]) -> tuple[Rat, Shape]:
    """A term with linear forms put for its indices, all at once. It is not tidied."""
    if present := value.names.intersection(images):
        value = value.substitute({name: images[name].rat for name in present})
    powers: list[tuple[str, Rat]] = []
    for name, base in shape.powers:
        factor, more = raised(base, images.get(name, Linear.of(name)))
        value *= factor
        powers += more
    return value, Shape(
        shape.sums,
        tuple(guard.substitute(images) for guard in shape.guards),
        merge_powers(powers),
        tuple((argument.substitute(images), power) for argument, power in shape.factorials),
        tuple((name, tuple(a.substitute(images) for a in args)) for name, args in shape.atoms),
    )


def substituted(form: Form, images: Mapping[str, Linear], region: Region) -> Form:
    """The form with linear forms put for its indices. A term that is absent there is not read."""
    return add(
        term(*moved(value, shape, images), region)
        for shape, value in form.items()
        if not region.where(*(guard.substitute(images) for guard in shape.guards)).is_empty()
    )


def multiply(first: Form, second: Form, region: Region) -> Form:
    for one, other in ((first, second), (second, first)):
        if (factor := plain_value(one)) is not None:
            return scale(other, factor)
    terms = []
    for a, x in first.items():
        for shape, value in second.items():
            require(a.sums + shape.sums <= MAX_SUMS, "a term has too many sums")
            apart = {BOUND[i]: Linear.of(BOUND[i + a.sums]) for i in range(shape.sums)}
            y, b = moved(value, shape, apart) if a.sums else (value, shape)
            joined = Shape(
                a.sums + b.sums,
                a.guards + b.guards,
                a.powers + b.powers,
                a.factorials + b.factorials,
                a.atoms + b.atoms,
            )
            terms.append(term(x * y, joined, region))
    return add(terms)


def guarded(form: Form, guards: Iterable[Linear], region: Region) -> Form:
    """The form where the guards hold, and 0 elsewhere."""
    extra = tuple(guards)
    return add(term(x, replace(s, guards=s.guards + extra), region) for s, x in form.items())


def summed(form: Form, name: str, region: Region) -> Form:
    """The sum of a form over every integer value of `name`."""
    terms = []
    for shape, value in form.items():
        alone = [guard for guard in shape.guards if guard.names == {name}]
        lows = [-(g.constant // g.slope(name)) for g in alone if g.slope(name) > 0]
        highs = [g.constant // -g.slope(name) for g in alone if g.slope(name) < 0]
        if lows and highs and min(highs) - max(lows) < MAX_EXPANSION:
            for point in range(max(lows), min(highs) + 1):
                terms.append(term(*moved(value, shape, {name: Linear((), point)}), region))
            continue
        require(shape.sums < MAX_SUMS, "a term has too many sums")
        # Shift the variable so that Σ c(k−1, …) and Σ c(k, …) come out alike.
        offsets = [a.constant for _, args in shape.atoms for a in args if a.slopes == ((name, 1),)]
        image = Linear.of(BOUND[shape.sums]) - int(min(offsets, default=0))
        value, shape = moved(value, shape, {name: image})
        terms.append(term(value, replace(shape, sums=shape.sums + 1), region))
    return add(terms)
