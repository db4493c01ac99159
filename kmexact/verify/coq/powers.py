"""Geometric factors in one form, so that Coq sees 4^m and 2^(2m+1) as powers of the same 2^m."""

from __future__ import annotations

from flint import fmpz

from kmexact.language.syntax import Node, names, parse_expression
from kmexact.verify.checker.ranges import lowest
from kmexact.verify.checker.reading import Reader
from kmexact.verify.coq.divisors import factors
from kmexact.verify.coq.printing import Untranslatable, argument, term, variable
from kmexact.verify.provers import writing

_MAX_BITS = 64


def in_factors(power: Node, reader: Reader) -> tuple[str, list[Node]]:
    """A tactic that rewrites the power for `split_powers`, and the factors that must not be 0.

    Each index counts from its least value. So an exponent that is never negative is a sum of
    terms that are not, and its base may be 0.
    """
    value, form = reader.rational(power.args[0]), reader.integer(power.args[1])
    if not value.names.isdisjoint(reader.region.indices):
        raise Untranslatable("a power has an index in both its base and its exponent")
    base = parse_expression(writing.rational(value))
    terms, constant = [], int(form.constant)
    for name, slope in form.slopes:
        low = lowest(reader.region, name)
        constant += slope * low
        multiple = f"{abs(slope)} * ({variable(name)} - ({low}))"
        terms.append(multiple if slope > 0 else f"- ({multiple})")
    exponent = " + ".join([*terms, f"({constant})"])
    plain = constant >= 0 and all(slope > 0 for _, slope in form.slopes)
    dividing = [x.args[0] for x in base.walk() if x.kind == "inv"] if plain else [base]
    if not value and not plain:
        raise Untranslatable("a power of 0 may have a negative exponent; narrow the range")
    step = f"replace {argument(power)} with ({_product(base)} ** ({exponent})) by same_power."
    return step, [x for part in dividing for x in factors(part) if names(x)]


def _product(node: Node) -> str:
    """As a product of powers and inverses, with each number in its primes."""
    match node.kind:
        case "mul":
            return f"({' * '.join(map(_product, node.args))})"
        case "neg":
            return f"((-1) * {_product(node.args[0])})"
        case "inv":
            return f"(/ {_product(node.args[0])})"
        case "number" if (number := fmpz(node.text)) > 1:
            primes = number.factor() if number.bit_length() <= _MAX_BITS else [(number, 1)]
            return f"({' * '.join(f'{prime} ^ {count}' for prime, count in primes)})"
    return f"({term(node)})"
