"""The absorbing Markov chains P (for c) and Q (for d), run state by state."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import TypeAlias

from kmexact.core.progress import track
from kmexact.formulas.paths import walk_game
from kmexact.language.evaluation.evaluator import Evaluator
from kmexact.language.evaluation.values import Value

State: TypeAlias = tuple[int, int] | str
Row: TypeAlias = dict[State, Value]
Chain: TypeAlias = Callable[[Evaluator, int, int], Row]

H_WINS = "H wins"
"""The other absorbing state, where V wins, takes what is left of each row."""


def chain_p(x: Evaluator, m: int, n: int) -> Row:
    """The transition probabilities P((m, n); ·) of equation (13)."""
    pi, row = partial(x.call, "weight"), Row()
    row.update({(i, j): x.ell * pi(i + 1, m) * pi(j + 1, n) for i in range(m) for j in range(m, n)})
    return row | {H_WINS: pi(0, m) - pi(0, n)}


def chain_q(x: Evaluator, m: int, n: int) -> Row:
    """The transition probabilities Q((m, n); ·) of Appendix E."""
    pi, row = partial(x.call, "weight"), Row()
    if 0 < m < n:
        row.update({(i - 1, n - 1): x.ell * (pi(i, m) - pi(i, n)) for i in range(1, m)})
        row.update({(m - 1, j - 1): x.ell * pi(j, n) for j in range(m + 1, n)})
        row[m - 1, n - 1] = x.ell * (pi(m, m) - sum(pi(j, n) for j in range(m, n)))
    return row | {H_WINS: pi(0, m) - pi(0, n)}


def visits(x: Evaluator, chain: Chain, m: int, n: int, target: State) -> Value:
    """The probability that the chain started at (m, n) ever reaches `target`.

    Each jump lowers the first coordinate, so the mass is pushed forward a column at a time.
    """
    reached: Row = {(m, n): 1}
    for i in track(range(m, -1, -1), "Running the chain"):
        for j in range(i, n + 1):
            if (i, j) in reached:
                for state, probability in chain(x, i, j).items():
                    reached[state] = reached.get(state, 0) + reached[i, j] * probability
    return reached.get(target, 0)


def by_paths(x: Evaluator, m: int, n: int) -> Value:
    """The probabilities of the plays that H wins, added one by one."""
    pi = partial(x.call, "weight")
    return sum(
        math.prod(
            (pi(i + 1, a) * pi(j + 1, b) for (a, b), (i, j) in pairwise(path.stops)),
            start=math.prod([x.ell] * path.unsettled),
        )
        for path in walk_game(m, n)
    )


def _mean(row: Row, values: Row) -> Value:
    return sum(probability * values[state] for state, probability in row.items())


def won_by(x: Evaluator, m: int, n: int, time: int) -> Row:
    """The probability that H has won in Q by a given time, from each state (i, j) ≤ (m, n)."""
    rows = {(i, j): chain_q(x, i, j) for i in range(m + 1) for j in range(i, n + 1)}
    values: Row = {H_WINS: 1, **dict.fromkeys(rows, 0)}
    for _ in range(min(time, m + 1)):  # absorption takes at most m + 1 steps
        values.update({state: _mean(row, values) for state, row in rows.items()})
    return values


def gap(x: Evaluator, m: int, n: int, time: int) -> Value:
    d = won_by(x, m, n, time)
    return _mean(chain_p(x, m, n), d) - _mean(chain_q(x, m, n), d)


def local_gap(x: Evaluator, m: int, n: int, time: int) -> Value:
    pi, d = partial(x.call, "weight"), won_by(x, m, n, time)

    def row(i: int) -> Value:
        return sum(pi(j + 1, n) * (d[i, j] - d[i, n - 1]) for j in range(m, n - 1))

    inner = sum(pi(i + 1, m) * row(i) for i in range(m - 1))
    return x.ell * (inner - x.constant("beta") * row(m - 1))
