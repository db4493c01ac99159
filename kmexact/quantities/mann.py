"""General Mann schemes, and optimal plans with the dual potentials that prove them optimal."""

from __future__ import annotations

import os
import threading
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import reduce
from itertools import pairwise
from typing import Self

from gmpy2 import lcm, mpq, mpz

from kmexact.core.display import Result, cut, html_table
from kmexact.core.errors import InputError
from kmexact.core.files import PathLike
from kmexact.core.limits import (
    linear_seconds,
    product_seconds,
    require_memory,
    require_work,
)
from kmexact.core.numbers import Number, read_integer, read_unit_rational
from kmexact.core.real import height
from kmexact.engine.transport.schemes import Table, Weights, descends
from kmexact.quantities import weights as reading
from kmexact.quantities.weights import Array, Steps
from kmexact.reading.records import is_table

MAX_SCHEME_INDEX = 100_000

_SHOWN_ROWS = 5
_WAY_OUT = "ask for smaller indices, or at a constant step use value d or value S"


@dataclass(frozen=True, repr=False)
class Plan(Result):
    """An optimal transport from π^m (`supply`) to π^n (`demand`), whose cost `value` is d_{m,n}.

    `flows[i, j]` is the mass shipped from i to j, where it is not 0, and `costs[i][j]` is
    ℓ·d_{i−1,j−1}. The dual potentials `u` and `v` prove that no plan costs less.
    """

    m: int
    n: int
    value: mpq
    flows: dict[tuple[int, int], mpq] = field(hash=False)
    u: tuple[mpq, ...]
    v: tuple[mpq, ...]
    supply: tuple[mpq, ...] = field(repr=False)
    demand: tuple[mpq, ...] = field(repr=False)
    costs: tuple[tuple[mpq, ...], ...] = field(repr=False)

    def _repr_html_(self) -> str:
        flows = [(i, j, mass, self.costs[i][j]) for (i, j), mass in self.flows.items()]
        title = f"<p>An optimal plan for d({self.m}, {self.n}) = {cut(str(self.value))}</p>"
        return title + html_table(("from", "to", "mass", "unit cost"), flows)

    def is_optimal(self) -> bool:
        """Check in exact arithmetic that the plan and the potentials are feasible and agree.

        That is: the flows have the right marginals, u_i + v_j ≤ costs[i][j] for all i and j, and
        Σ flows·costs = value = Σ supply·u + Σ demand·v.
        """
        sent, received = [mpq(0)] * (self.m + 1), [mpq(0)] * (self.n + 1)
        for (i, j), mass in self.flows.items():
            sent[i] += mass
            received[j] += mass
        primal = sum(mass * self.costs[i][j] for (i, j), mass in self.flows.items())
        pairs = zip((*self.supply, *self.demand), (*self.u, *self.v), strict=True)
        return (
            all(mass >= 0 for mass in self.flows.values())
            and (tuple(sent), tuple(received)) == (self.supply, self.demand)
            and all(
                u + v <= cost
                for u, row in zip(self.u, self.costs, strict=True)
                for v, cost in zip(self.v, row, strict=True)
            )
            and bool(primal == self.value == sum(mass * price for mass, price in pairs))
        )


class Mann:
    """The scheme x_n = Σ_{i≤n} π^n_i·Tx_{i−1}, where Tx_{−1} stands for x_0.

    `weights` is a list of the rows π^n, a function from n to its row, a DataFrame, or the path of
    a file. Row n has n+1 entries, which are at least 0 and add up to 1, the last positive.

    >>> import kmexact as km
    >>> km.Mann([[1], ["1/2", "1/2"], ["3/4", 0, "1/4"]]).d(1, 2, ell=1)
    mpq(3,8)
    """

    def __init__(self, weights: Array | PathLike) -> None:
        if isinstance(weights, str | os.PathLike) or is_table(weights):
            rows, eager = iter(reading.from_table(weights)), True
        else:
            rows, eager = reading.from_array(weights), hasattr(weights, "__len__")
        self._start(rows, "general weights", eager=eager)
        if eager:
            self._kind = f"weights up to x_{len(self._rows) - 1}"

    def __repr__(self) -> str:
        return f"<Mann scheme: {self._kind}>"

    def _repr_html_(self) -> str:
        """The first rows, as far as the scheme has them."""
        rows = []
        with suppress(InputError):
            for n in range(_SHOWN_ROWS):
                rows.append((n, *self.weights(n), *[""] * (_SHOWN_ROWS - 1 - n)))
        header = ("n", *(f"π_{i}" for i in range(len(rows))))
        table = html_table(header, [row[: len(header)] for row in rows])
        return f"<p>Mann scheme: {self._kind}. Its first rows:</p>{table}"

    def _start(self, source: Iterator[Weights], kind: str, *, eager: bool = False) -> Self:
        self._source, self._kind, self._lock = source, kind, threading.RLock()
        self._rows: list[Weights] = list(source) if eager else []
        self._failure: Exception | None = None
        return self

    @classmethod
    def varying(cls, alphas: Steps) -> Self:
        """x_n = (1−α_n)·x_{n−1} + α_n·Tx_{n−1}, with `alphas` giving α_1, α_2, … in (0, 1].

        `alphas` is a list, a function of n, text such as "1/(n+1)", or one number for every n.

        >>> import kmexact as km
        >>> km.Mann.varying(["1/2", "2/3", "3/4"]).S(3, ell=1)
        mpq(247,432)
        """
        return cls.__new__(cls)._start(
            reading.averaged(reading.read_steps(alphas)), "varying steps"
        )

    @classmethod
    def halpern(cls, alphas: Steps = "n/(n+1)") -> Self:
        """Halpern's x_n = (1−β_n)·x_0 + β_n·Tx_{n−1}, with `alphas` giving β_n as in `varying`.

        >>> import kmexact as km
        >>> km.Mann.halpern().S(2, ell=1)
        mpq(11,18)
        """
        return cls.__new__(cls)._start(reading.anchored(reading.read_steps(alphas)), "Halpern")

    def weights(self, n: Number) -> tuple[mpq, ...]:
        """The row π^n."""
        index = _read_index(n, "n")
        row = self._up_to(index)[index]
        return tuple(row.get(i, mpq(0)) for i in range(index + 1))

    def is_monotone(self, n: Number) -> bool:
        """Whether π^k_i ≤ π^(k−1)_i for all i < k ≤ n, which makes the optimal plans nested."""
        return all(descends(*pair) for pair in pairwise(self._up_to(_read_index(n, "n"))))

    def d(self, m: Number, n: Number, ell: Number) -> mpq:
        """The least bound with ‖x_m − x_n‖ ≤ κ·d_{m,n} for every ℓ-Lipschitz map, for m ≤ n."""
        pair = _read_pair(m, n)
        return self._table(*pair, ell).distance(*pair)

    def S(self, m: Number, ell: Number) -> mpq:
        """The least bound with ‖x_m − Tx_m‖ ≤ κ·S_m for every ℓ-Lipschitz map."""
        index = _read_index(m, "m")
        return self._table(index, index, ell).residual(index)

    def plan(self, m: Number, n: Number, ell: Number) -> Plan:
        """An optimal plan for d_{m,n}, with its proof."""
        m, n = _read_pair(m, n)
        table = self._table(m, n, ell, whole=True)
        flows, u, v = table.plan(m, n)
        value, costs = table.distance(m, n), tuple(map(tuple, table.costs(m, n)))
        result = Plan(m, n, value, flows, u, v, self.weights(m), self.weights(n), costs)
        if not result.is_optimal():
            raise AssertionError(f"the plan for d({m}, {n}) fails its own check")
        return result

    def _row(self, n: int) -> Weights:
        """π^n, where the rows before it have been read. A row that failed fails again."""
        with self._lock:
            if n == len(self._rows) and not self._failure:
                try:
                    self._rows.append(next(self._source))
                except StopIteration:
                    pass
                except Exception as error:
                    self._failure = error
                except KeyboardInterrupt:
                    self._failure = InputError("this scheme was interrupted; build it again")
                    raise
            if n < len(self._rows):
                return self._rows[n]
        raise self._failure or InputError(
            f"the scheme ends at x_{n - 1}; give more steps or rows, or ask for a smaller index"
        )

    def _up_to(self, n: int) -> list[Weights]:
        rows = []
        for index in range(n + 1):
            rows.append(row := self._row(index))
            require_memory(
                n * len(row) * (height(min(row.values())) / 8 + 100),
                f"the weights up to x_{n}",
                _WAY_OUT,
            )
        return rows

    def _table(self, m: int, n: int, ell: Number, *, whole: bool = False) -> Table:
        """The table up to x_n. The work is judged after each row, so a refusal comes early."""
        lipschitz = read_unit_rational(ell, "ell")
        size = _Size(m, n, height(lipschitz), whole)
        for index in range(1, n + 1):
            size.admit(self._row(index - 1), self._row(index))
        return Table(self._up_to(n), lipschitz)


class _Size:
    """What d_{m,n} will cost, going by the rows seen so far."""

    def __init__(self, m: int, n: int, ell_bits: int, whole: bool) -> None:
        self._m, self._n, self._whole = m, n, whole
        self._bits, self._common = float((m + 1) * ell_bits), mpz(1)
        self._anchored = self._monotone = True

    def admit(self, earlier: Weights, row: Weights) -> None:
        """Take in one more row, and refuse if the work is now past the limits."""
        m, n = self._m, self._n
        self._anchored &= row.keys() <= {0, max(row)}
        self._monotone &= descends(earlier, row)
        common = reduce(lcm, (weight.denominator for weight in row.values()))
        self._common = common if self._anchored else lcm(self._common, common)
        self._bits += self._common.bit_length() * min(1, 2 * (m + 1) / n) / 2
        cells = (m + 1) * (n - m / 2) if self._whole or not self._anchored else m + 1
        if self._anchored:
            each = 2e-5 + 40 * linear_seconds(self._bits)
            each += self._whole * 8 * product_seconds(self._bits)
        else:
            each = n * (3e-6 + 3 * product_seconds(self._bits))
            if not self._monotone:
                each += (m + 1) * n * n * linear_seconds(self._bits) / 10
        task = f"this scheme's transport up to x_{n}"
        require_work(cells * each, task, _WAY_OUT)
        require_memory(cells * (self._bits / 8 + 200), task, _WAY_OUT)


def plan(m: Number, n: Number, alpha: Number, ell: Number) -> Plan:
    """The nested optimal plan for d_{m,n} at the constant step 0 < α ≤ 1, with its proof.

    >>> import kmexact as km
    >>> found = km.plan(1, 3, alpha="1/2", ell=1)
    >>> found.value, found.flows[0, 3], found.is_optimal()
    (mpq(19,32), mpq(3,8), True)
    """
    return Mann.varying(read_unit_rational(alpha, "alpha")).plan(m, n, ell)


def _read_index(index: Number, name: str) -> int:
    return read_integer(index, name, high=MAX_SCHEME_INDEX)


def _read_pair(m: Number, n: Number) -> tuple[int, int]:
    first, second = _read_index(m, "m"), _read_index(n, "n")
    if first > second:
        raise InputError(
            f"d({first}, {second}) has m > n; swap them: the bound on a distance is symmetric"
        )
    return first, second
