"""What a statement's conditions say: which variables are indices, and the range of each."""

from __future__ import annotations

from functools import lru_cache

from flint import fmpq

from kmexact.language.definitions import GLOBALS, variables
from kmexact.language.syntax import Node, Statement, names
from kmexact.verify.checker.algebra import Rat
from kmexact.verify.checker.bernstein import ENDLESS as ENDLESS
from kmexact.verify.checker.bernstein import Interval
from kmexact.verify.checker.errors import Rejected, require
from kmexact.verify.checker.linear import Linear, Region
from kmexact.verify.checker.reading import Reader

_MIRROR = str.maketrans("<>", "><")


def reals(statement: Statement) -> list[str]:
    """The variables that are declared `real`."""
    found = sorted({x.args[0].text for x in statement.conditions if x.kind == "real"})
    require(set(found) <= set(variables(statement)), "only a variable can be declared real")
    return found


def indices(statement: Statement) -> list[str]:
    """The other variables that the conditions speak of. These are integers."""
    spoken_of = frozenset().union(*map(names, statement.conditions))
    return sorted(spoken_of.intersection(variables(statement)).difference(reals(statement)))


def on_indices(statement: Statement) -> list[Node]:
    parameters = {"alpha", "ell", *reals(statement)}
    return [x for x in statement.conditions if names(x).isdisjoint(parameters)]


def index_range(statement: Statement, reader: Reader) -> tuple[list[Linear], list[Linear]]:
    """The range of the indices, as forms that are ≥ 0 and forms that are not 0."""
    require(
        all(x.text != "==" for x in on_indices(statement)),
        "only alpha and ell can be fixed with ==",
    )
    bounds = [reader.bound(x) for x in on_indices(statement) if x.text != "!="]
    unequal = [x.args for x in on_indices(statement) if x.text == "!="]
    return bounds, [reader.integer(left) - reader.integer(right) for left, right in unequal]


@lru_cache(maxsize=256)
def on_parameters(statement: Statement) -> list[tuple[str, str, fmpq]]:
    """Each of the other comparisons as (parameter, relation, number)."""
    found, theirs = [], on_indices(statement)
    for condition in statement.conditions:
        if condition.kind == "compare" and condition not in theirs:
            relation, (side, other) = condition.text, condition.args
            if side.kind != "name":
                relation, side, other = relation.translate(_MIRROR), other, side
            reader = Reader(Region(frozenset()), {name: Rat.of(name) for name in GLOBALS})
            number = None if names(other) else reader.rational(other).number
            unit = side.text in ("alpha", "ell")
            if number is None or side.kind != "name" or (unit and relation == "!="):
                raise Rejected("a parameter can only be bounded by a number, or fixed to one")
            require(unit or relation != "==", "only alpha and ell can be fixed with ==")
            found.append((side.text, relation, number))
    return found


def fixed(statement: Statement) -> dict[str, Rat]:
    """The values that conditions such as `ell == 1` give to α and ℓ."""
    values: dict[str, Rat] = {}
    for name, relation, number in on_parameters(statement):
        if relation == "==":
            require(name not in values, f"{name} is fixed twice")
            require(0 < number <= 1, f"{name} must be a rational in (0, 1]")
            values[name] = Rat.of(number)
    return values


@lru_cache(maxsize=256)
def parameter_ranges(statement: Statement) -> dict[str, Interval]:
    """The ranges of α and ℓ, which are within (0, 1], and those of the real parameters."""
    widest = dict.fromkeys(("alpha", "ell"), Interval(fmpq(0), fmpq(1), False))
    widest |= dict.fromkeys(reals(statement), Interval(-ENDLESS, ENDLESS, False, False))
    found, points = {}, fixed(statement)
    for name, side in widest.items():
        own = [(r, x) for key, r, x in on_parameters(statement) if key == name and r != "!="]
        low, left_out = max([(side.start, True), *((x, r == ">") for r, x in own if "<" not in r)])
        high, closed = min([side[1::2], *((x, r != "<") for r, x in own if ">" not in r)])
        point = name in points and low == high and closed and not left_out
        require(low < high or point, f"the range of {name} is empty, or one point without ==")
        found[name] = Interval(low, high, not left_out, closed)
    return found
