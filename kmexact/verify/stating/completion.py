"""Write out the range that a user's claim leaves unsaid.

Each index starts at 0, or later where a shift such as M(m−1) needs it to, and the zeros of
denominators are left out. The result is the statement that is graded, shown and certified.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import reduce

from flint import fmpq_mpoly

from kmexact.core.errors import InputError, LimitError
from kmexact.core.limits import MAX_INDEX
from kmexact.core.numbers import Number, read_unit_rational
from kmexact.core.work import budget
from kmexact.language.definitions import DEFINITIONS, SEQUENCES, mentions, variables
from kmexact.language.syntax import BINDERS, Node, Statement, listed, located, names, stated
from kmexact.verify.checker import ranges
from kmexact.verify.checker.algebra import MAX_SUMS, Rat, coefficients, factors, names_in
from kmexact.verify.checker.conditions import fixed, indices, reals
from kmexact.verify.checker.errors import Rejected
from kmexact.verify.checker.goal import Goal
from kmexact.verify.checker.linear import Linear, Region
from kmexact.verify.checker.reading import Reader
from kmexact.verify.provers import writing
from kmexact.verify.stating.conventions import refuse_reserved

MAX_INDICES = 6


def complete(statement: Statement, **given: Number | None) -> Statement:
    free, statement = variables(statement), _pinned(statement)
    if _nesting(statement.difference) > MAX_SUMS:
        raise LimitError(f"sums are nested over {MAX_SUMS} deep; work the inner ones out first")
    refuse_reserved(_integers(statement.difference).union(*map(names, statement.conditions)))
    try:
        with budget():
            return _with_binomials(_complete(statement, free, given))
    except Rejected as error:
        raise InputError(
            f"the conditions after 'for' cannot be used ({error}); give linear ones on the "
            "indices, such as 1 <= m <= n or m != 5, and ones such as 1/2 <= alpha, ell == 1 or "
            "real z, z < 1/2"
        ) from None


def taken_as_integers(statement: Statement) -> list[str]:
    """Indices that look like real variables, and could be declared so."""
    return sorted(set("tuvwxyz").intersection(indices(statement)) - _integers(statement.difference))


def _pinned(statement: Statement) -> Statement:
    """With a condition such as `m == 5` on the indices written as `5 <= m <= 5`."""
    parameters = {
        "alpha",
        "ell",
        *(x.args[0].text for x in statement.conditions if x.kind == "real"),
    }
    conditions: list[Node] = []
    for x in statement.conditions:
        if x.text == "==" and names(x) and names(x).isdisjoint(parameters):
            conditions += [replace(x, text="<=", args=x.args[::-1]), replace(x, text="<=")]
        else:
            conditions.append(x)
    if len(conditions) == len(statement.conditions):
        return statement
    return stated(statement.left, statement.relation, statement.right, conditions)


def _complete(statement: Statement, free: list[str], given: dict[str, Number | None]) -> Statement:
    declared, integers = set(reals(statement)), _integers(statement.difference)
    if clash := sorted(declared & integers):
        raise InputError(
            f"{clash[0]} is declared real, but stands where an integer must; drop 'real'"
        )
    counted = {*"ijkmn", *integers, *_usually_integers(statement.difference), *indices(statement)}
    whole = [name for name in free if name in counted - declared]
    if bare := [
        name for name in free if name in SEQUENCES[2:] and name.isupper() and name not in whole
    ]:
        raise InputError(
            f"{bare[0]} is the paper's sequence; write {bare[0]}(m), or use another letter"
        )
    if "l" in free and "l" not in counted | declared:
        raise InputError("the claim has a variable l; write ell for the Lipschitz constant")
    if len(whole) > MAX_INDICES:
        raise LimitError(f"the claim has over {MAX_INDICES} free indices; fix some of them")
    settings, written = [], fixed(statement)
    for name, number in given.items():
        if number is not None:
            value = read_unit_rational(number, name)
            if name in written:
                raise InputError(f"{name} is fixed both in the claim and beside it; drop one")
            settings.append(f"{name} == {value}")

    reader = Goal.of(statement.where(*settings)).reader
    _refuse_huge_numbers(statement.difference, reader)
    region = replace(reader.region, indices=frozenset(whole))
    starts = [Linear.of(n) for n in whole if not region.implies(Linear.of(n) + MAX_INDEX)]
    reader = replace(reader, region=region.where(*starts))
    needs = list(_needs(statement.difference, reader, statement.text))
    bounds = [*starts, *needs, *_supports(statement.difference, reader)]
    reader = replace(reader, region=region.where(*bounds))
    holes = sorted(set(_poles(statement.difference, reader)))
    for _ in holes:  # a hole on the edge moves the edge
        edge = [
            h * sign for h in holes for sign in (1, -1) if region.where(*bounds).implies(h * sign)
        ]
        bounds += [hole - 1 for hole in edge]
        holes = [hole for hole in holes if not region.where(*bounds).avoids(hole)]
        if not edge:
            break
    if ranges.is_void(replace(region.where(*bounds), holes=region.holes.union(holes))):
        raise InputError(
            "no indices are in the claim's range; names have ranges, as c(m,n) has 0 <= m <= n"
        )
    for need in needs:
        if region.where(*bounds).implies(-need) and not region.where(*starts).implies(need, -need):
            raise InputError(
                f"the claim has a value only where {_condition(need, '==')}, since indices start "
                "at 0 and names have ranges, as c(m,n) has m <= n; if you mean that, write it in"
            )
    bounds = list(dict.fromkeys(bounds))
    for bound in reversed(bounds.copy()):
        if region.where(*(other for other in bounds if other != bound)).implies(bound):
            bounds.remove(bound)
    more = [_condition(bound, ">=") for bound in bounds] + [_condition(h, "!=") for h in holes]
    completed = statement.where(*more, *settings)
    ranges.corner(Goal.of(completed).region)
    return completed


def _condition(form: Linear, relation: str) -> str:
    left = Linear(tuple(item for item in form.slopes if item[1] > 0))
    if not left.slopes:
        return _condition(-form, {">=": "<="}.get(relation, relation))
    return f"{writing.linear(left)} {relation} {writing.linear(left - form)}"


def _nesting(node: Node) -> int:
    return (node.text in BINDERS) + max(map(_nesting, node.args), default=0)


def _gathered(
    node: Node, own: Iterable[Node], gather: Callable[[Node], frozenset[str]]
) -> frozenset[str]:
    """The free names of the parts `own`, and what `gather` finds below."""
    found = frozenset().union(*map(names, own), *map(gather, node.args))
    return found & names(node)


def _integers(node: Node) -> frozenset[str]:
    """The names that stand where only an integer can. A binomial's top may be real."""
    own: Iterable[Node] = node.args if node.kind == "compare" else ()
    if node.kind == "call" and node.text not in ("min", "max"):
        pairs = zip(DEFINITIONS[node.text].formals, node.args, strict=True)
        reals = DEFINITIONS[node.text].reals.union("n" * (node.text == "binomial"))
        own = (arg for formal, arg in pairs if formal not in reals)
    return _gathered(node, own, _integers)


def _usually_integers(node: Node) -> frozenset[str]:
    """The names in exponents, tops of binomials, min and max: indices, unless declared real."""
    own = node.args[1:] if node.kind == "pow" else node.args[:1] if node.text == "binomial" else ()
    own = node.args if node.text in ("min", "max") else own
    return _gathered(node, own, _usually_integers)


def _with_binomials(statement: Statement) -> Statement:
    """With `binomial` for `choose` at a top that is an integer ≥ 0, and back at a real top."""
    declared = reals(statement)

    def plain(node: Node, reader: Reader) -> Node:
        name, inner = node.text, reader
        with suppress(Rejected):
            if node.kind == "call" and name in ("sum", "product"):
                inner = reader.ranging(*node.args[1:])
            elif node.kind == "call" and name in ("choose", "binomial"):
                if not names(node.args[0]).isdisjoint(declared):
                    name = "choose"
                elif reader.region.implies(reader.integer(node.args[0])):
                    name = "binomial"
        readers = [inner, *[reader] * len(node.args)]
        return replace(node, text=name, args=tuple(map(plain, node.args, readers)))

    if not declared and "choose" not in mentions(statement.difference):
        return statement
    left, right = (plain(x, Goal.of(statement).reader) for x in (statement.left, statement.right))
    if (left, right) == (statement.left, statement.right):
        return statement
    return stated(left, statement.relation, right, statement.conditions)


def _refuse_huge_numbers(node: Node, reader: Reader) -> None:
    """Raise `LimitError` at a constant such as 9^9^9^9."""
    for arg in node.args:
        _refuse_huge_numbers(arg, reader)
    if node.kind in ("pow", "number") and not names(node):
        with suppress(Rejected):
            reader.read(node)


def _outermost(node: Node) -> Iterator[Node]:
    """The nodes that are evaluated whatever the indices are."""
    yield node
    if node.kind != "call" or node.text not in (*BINDERS, "when"):
        for arg in node.args:
            yield from _outermost(arg)


def _needs(root: Node, reader: Reader, text: str) -> Iterator[Linear]:
    """Forms that must be ≥ 0 for each name to be in its range."""
    for node in _outermost(root):
        if node.kind == "call" and (definition := DEFINITIONS[node.text]).range:
            with suppress(Rejected):
                pairs = zip(definition.formals, node.args, strict=True)
                values = {
                    x: reader.integer(arg).rat for x, arg in pairs if x not in definition.reals
                }
                forms = list(map(replace(reader, values=values).bound, definition.range))
                if reader.region.where(*forms).is_empty():
                    head = f"{node.text}({','.join(definition.formals)})"
                    problem = (
                        f"this is never defined; the range of {head} is {listed(definition.range)}"
                    )
                    raise located(text, node.at, problem, "range")
                yield from (form for form in forms if form.slopes)


def _divisors(root: Node, reader: Reader) -> Iterator[Node]:
    for node in _outermost(root):
        with suppress(Rejected):
            exponent = reader.integer(node.args[1]) if node.kind == "pow" else Linear()
            if node.kind == "inv" or (not exponent.slopes and exponent.constant < 0):
                yield node.args[0]


def _supports(root: Node, reader: Reader) -> Iterator[Linear]:
    """Forms that must be ≥ 0 for the binomials in a divisor not to be 0."""
    for divisor in _divisors(root, reader):
        with suppress(Rejected):
            if len(form := reader.read(divisor)) == 1:
                yield from (guard for shape in form if not shape.sums for guard in shape.guards)


def _poles(root: Node, reader: Reader) -> Iterator[Linear]:
    """Linear forms in the indices at whose zeros a divisor is 0 for all parameters."""
    for divisor in _divisors(root, reader):
        with suppress(Rejected):
            yield from _zeros(divisor, reader)


def _zeros(divisor: Node, reader: Reader) -> Iterator[Linear]:
    # An inner divisor's own zeros are listed apart, so reading may take them as left out.
    region = reader.region
    inner = Region(region.indices, region.bounds, region.holes.union(_poles(divisor, reader)))
    form = replace(reader, region=inner).read(divisor)
    if not form:
        raise InputError(
            "the claim divides by zero; mend it, or give other values of alpha and ell"
        )
    if len(form) == 1:
        (value,) = form.values()
        parts = coefficients(value.num, sorted(names_in(value.num) - region.indices)).values()
        for factor, _ in factors(reduce(fmpq_mpoly.gcd, parts))[1]:
            hole = Linear.read(Rat(factor.num))
            if hole is not None and not region.avoids(hole):
                yield hole
