"""The objects `R`, `M`, `S`, `c` and `d`: the same three questions, for one index or two."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from typing import TYPE_CHECKING, Any, Literal, Protocol, TypeAlias, overload

from gmpy2 import mpq

from kmexact.core.backends import BackendName
from kmexact.core.enclosure import Enclosure
from kmexact.core.limits import DEFAULT_DIGITS
from kmexact.core.numbers import Number, is_array, read_unit_rational
from kmexact.quantities.kernel import KERNELS, Kernel

if TYPE_CHECKING:
    from sympy import Expr, Poly

Basis = Literal["monomial", "positive"]
Numbers: TypeAlias = Number | Collection[Any]
"""One number, or a list or an array of them."""


class _Quantity:
    """Each quantity has a subclass of its own, whose docstring is what `help` shows first."""

    def __init__(self, kernel: Kernel) -> None:
        self._kernel = KERNELS[kernel.name] = kernel

    def __repr__(self) -> str:
        return f"kmexact.{self._kernel.name}"

    def _value(
        self, given: tuple[Any, ...], digits: Number, backend: str, workers: Number | None
    ) -> Any:
        if workers is None and not any(map(is_array, given)):
            return self._kernel.value(given[:-2], given[-2], given[-1], digits, backend)
        from kmexact.quantities.many.arrays import values

        return values(self._kernel, given, digits, backend, workers)


class OneIndex(_Quantity):
    """A quantity indexed by m."""

    def __call__(self, m: Number, alpha: Number | None = None, ell: Number | None = None) -> Expr:
        """The SymPy function, of `km.alpha` and `km.ell` unless others are given.

        >>> import kmexact as km
        >>> km.R(1), km.R(1).doit(), km.R(3, "1/2", 1)
        (R(1, alpha, ell), alpha**2*ell - alpha + 1, 35/64)
        """
        from kmexact.quantities.symbolic import call

        return call(self._kernel, (m,), alpha, ell)

    def poly(
        self,
        m: Number,
        alpha: Number | None = None,
        ell: Number | None = None,
        *,
        basis: Basis = "monomial",
    ) -> Poly:
        """The polynomial in `km.alpha` and `km.ell`, or in one of them if the other is given.

        The positive basis adds the generator `km.beta`, which stands for 1−α.

        >>> import kmexact as km
        >>> km.R.poly(1)
        Poly(alpha**2*ell - alpha + 1, alpha, ell, domain='ZZ')
        """
        return self._kernel.polynomial((m,), alpha, ell, basis).to_sympy()

    def exact(self, m: Number, alpha: Number, ell: Number) -> mpq:
        """The exact rational.

        >>> import kmexact as km
        >>> km.R.exact(3, alpha="1/2", ell=1)
        mpq(35,64)
        """
        return self._kernel.exact((m,), alpha, ell)

    @overload
    def value(
        self, m: Number, alpha: Number, ell: Number, digits: Number = ...,
        *, backend: BackendName = ..., workers: Number | None = ...,
    ) -> Enclosure: ...  # fmt: skip

    @overload
    def value(
        self, m: Numbers, alpha: Numbers, ell: Numbers, digits: Number = ...,
        *, backend: BackendName = ..., workers: Number | None = ...,
    ) -> Any: ...  # fmt: skip

    def value(
        self,
        m: Numbers,
        alpha: Numbers,
        ell: Numbers,
        digits: Number = DEFAULT_DIGITS,
        *,
        backend: BackendName = "arb",
        workers: Number | None = None,
    ) -> Any:
        """The value, correctly rounded to `digits` significant digits.

        Lists and arrays broadcast as in NumPy, and give the same digits in that shape. Many
        points are shared among `workers` processes, by default one a core.

        >>> import kmexact as km
        >>> km.R.value(3, alpha="1/2", ell=1, digits=5)
        Enclosure(5.4688e-1)
        >>> km.R.value([1, 2], alpha="1/2", ell=[["0.9"], [1]], digits=2)
        [[Enclosure(7.2e-1), Enclosure(5.8e-1)], [Enclosure(7.5e-1), Enclosure(6.2e-1)]]
        """
        return self._value((m, alpha, ell), digits, backend, workers)


class _Terms(Protocol):
    def __call__(self, alpha: mpq, ell: mpq) -> Iterator[mpq]: ...


class Recurrent(OneIndex):
    """A quantity indexed by m that obeys a short recurrence."""

    def __init__(self, kernel: Kernel, terms: _Terms) -> None:
        super().__init__(kernel)
        self._terms = terms

    def terms(self, alpha: Number, ell: Number) -> Iterator[mpq]:
        """The exact values at m = 0, 1, 2, … without end, at one step of the recurrence each.

        >>> import itertools, kmexact as km
        >>> [str(x) for x in itertools.islice(km.R.terms(alpha="1/2", ell=1), 4)]
        ['1', '3/4', '5/8', '35/64']
        """
        return self._terms(self._kernel.read_alpha(alpha), read_unit_rational(ell, "ell"))


class TwoIndices(_Quantity):
    """A quantity indexed by m ≤ n."""

    def __call__(
        self, m: Number, n: Number, alpha: Number | None = None, ell: Number | None = None
    ) -> Expr:
        """The SymPy function, of `km.alpha` and `km.ell` unless others are given."""
        from kmexact.quantities.symbolic import call

        return call(self._kernel, (m, n), alpha, ell)

    def poly(
        self,
        m: Number,
        n: Number,
        alpha: Number | None = None,
        ell: Number | None = None,
        *,
        basis: Basis = "monomial",
    ) -> Poly:
        """The polynomial in `km.alpha` and `km.ell`, or in one of them if the other is given.

        The positive basis adds the generator `km.beta`, which stands for 1−α.

        >>> import kmexact as km
        >>> km.c.poly(0, 2, basis="positive").as_expr()
        alpha**2 + 2*alpha*beta
        """
        return self._kernel.polynomial((m, n), alpha, ell, basis).to_sympy()

    def exact(self, m: Number, n: Number, alpha: Number, ell: Number) -> mpq:
        """The exact rational.

        >>> import kmexact as km
        >>> km.c.exact(0, 2, alpha="1/2", ell="0.9")
        mpq(3,4)
        """
        return self._kernel.exact((m, n), alpha, ell)

    @overload
    def value(
        self, m: Number, n: Number, alpha: Number, ell: Number, digits: Number = ...,
        *, backend: BackendName = ..., workers: Number | None = ...,
    ) -> Enclosure: ...  # fmt: skip

    @overload
    def value(
        self, m: Numbers, n: Numbers, alpha: Numbers, ell: Numbers, digits: Number = ...,
        *, backend: BackendName = ..., workers: Number | None = ...,
    ) -> Any: ...  # fmt: skip

    def value(
        self,
        m: Numbers,
        n: Numbers,
        alpha: Numbers,
        ell: Numbers,
        digits: Number = DEFAULT_DIGITS,
        *,
        backend: BackendName = "arb",
        workers: Number | None = None,
    ) -> Any:
        """The value, correctly rounded to `digits` significant digits.

        Lists and arrays broadcast as in NumPy, and give the same digits in that shape. Many
        points are shared among `workers` processes, by default one a core.

        >>> import kmexact as km
        >>> km.c.value(0, 2, alpha="1/2", ell="0.9", digits=1)
        Enclosure(8e-1)
        """
        return self._value((m, n, alpha, ell), digits, backend, workers)


def kernel_of(quantity: _Quantity) -> Kernel:
    """The kernel behind a quantity, for code that takes its indices as a sequence."""
    return quantity._kernel
