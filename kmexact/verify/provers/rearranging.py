"""Notice that a sum is another one with its indices exchanged or reversed.

Recurrences would show that too, but at far more cost, and not for series.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations, permutations

from kmexact.verify.checker import terms
from kmexact.verify.checker.algebra import BOUND, ONE
from kmexact.verify.checker.linear import Linear
from kmexact.verify.checker.terms import Shape
from kmexact.verify.provers import writing
from kmexact.verify.provers.attempt import Attempt
from kmexact.verify.provers.collecting import alike, narrow

_MOST_SUMS = 4


def cancel_rearranged(attempt: Attempt) -> bool:
    """Rewrite one of the deepest sums so that it is like an earlier one, if that can be done."""
    form, region = attempt.left_over, attempt.goal.region
    sums = max((shape.sums for shape in form), default=0)
    shapes = [x for x in form if x.sums == sums and not any(narrow(x.guards, region))]
    for one, other in combinations(sorted(shapes, key=Shape.order), 2):
        for images in _changes(other) if 0 < sums <= _MOST_SUMS else ():
            if alike(one, terms.moved(ONE, other, images)[1], region):
                text = writing.term(-form[other], replace(other, sums=0), region)
                at = [writing.linear(images.get(k, Linear.of(k))) for k in BOUND[:sums]]
                attempt.do("reindex", summand=text, at=at)
                return True
    return False


def _changes(shape: Shape) -> Iterator[dict[str, Linear]]:
    """Each new order of the indices, and each reflection of one index between two of its bounds."""
    names = BOUND[: shape.sums]
    for order in list(permutations(names))[1:]:
        yield dict(zip(names, map(Linear.of, order), strict=True))
    for name in names:
        for low, high in permutations(shape.guards, 2):
            if (low.slope(name), high.slope(name)) == (1, -1):
                yield {name: high - low + Linear.of(name)}
