"""How a certified number mixes with the numbers of Python, mpmath, FLINT and NumPy."""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from flint import arb

from kmexact.core.arithmetic import Dyadic, to_mpf

if TYPE_CHECKING:
    import mpmath

Operation = Callable[[Any, Any], Any]

_TRIGONOMETRIC = [name + h for name in ("sin", "cos", "tan") for h in ("", "h")]
_FUNCTIONS = {
    **{name: name for name in ("sqrt", "cbrt", "exp", "expm1", "log", "log10", "log1p")},
    **{name: name for name in (*_TRIGONOMETRIC, "fabs", "degrees", "radians")},
    **{f"arc{name}": f"a{name}" for name in _TRIGONOMETRIC},
}
"""NumPy computes f(x) for an object as x.f(). These are the names f, and mpmath's for them."""


def _mixed(operation: Operation, *, swap: bool = False) -> Callable[..., Any]:
    def method(self: ActsAsMpf, other: Any) -> Any:
        from mpmath import mpf

        if getattr(other, "ndim", 0):
            return NotImplemented  # so that the array asks for each entry
        if _is_fraction(other):
            other = mpf(int(other.numerator)) / int(other.denominator)
        pair = self._beside(other)
        return operation(*(pair[::-1] if swap else pair))

    return method


def _comparison(operation: Operation) -> Callable[..., Any]:
    def method(self: ActsAsMpf, other: Any) -> Any:
        from mpmath import fmul

        if type(other).__name__ == "Decimal" and other.is_finite():
            from fractions import Fraction

            other = Fraction(other)
        if _is_fraction(other):
            scaled = fmul(self.mpf, int(other.denominator), exact=True)
            return operation(scaled, int(other.numerator))
        return operation(*self._beside(other))

    return method


def _is_fraction(x: object) -> bool:
    return not isinstance(x, int) and hasattr(x, "denominator") and not hasattr(x, "_mpi_")


def _floor_quotient(x: Any, y: Any) -> Any:
    from mpmath import floor

    return floor(x / y)


class ActsAsMpf:
    """A number between two ends. It acts as their midpoint, but beside an interval as one."""

    _lower: Dyadic
    _upper: Dyadic

    @property
    def mpf(self) -> mpmath.mpf:
        """The midpoint of `lower` and `upper`, at full precision whatever `mp.dps` is."""
        (a, i), (b, j) = self._lower, self._upper
        k = min(i, j)
        return to_mpf(((a << (i - k)) + (b << (j - k)), k - 1))

    @property
    def _mpf_(self) -> Any:
        return self.mpf._mpf_

    @property
    def _mpi_(self) -> Any:
        return to_mpf(self._lower)._mpf_, to_mpf(self._upper)._mpf_

    def _beside(self, other: Any) -> tuple[Any, Any]:
        """This number and `other`, in forms that work together."""
        from mpmath import iv, mpmathify

        library, name = type(other).__module__.partition(".")[0], type(other).__name__
        if isinstance(other, ActsAsMpf):
            return self.mpf, other.mpf
        if isinstance(other, iv.mpf | iv.mpc):
            return iv.make_mpf(self._mpi_), other
        if library == "flint" and name in ("arb", "acb"):
            return arb(self._lower).union(arb(self._upper)), other
        if library == "decimal":
            return self.mpf, mpmathify(other)
        return self.mpf, other

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Callable[[], Any]:
            if name not in _FUNCTIONS:
                raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")
            import mpmath

            return lambda: getattr(mpmath, _FUNCTIONS[name])(self.mpf)

    def log2(self) -> mpmath.mpf:
        from mpmath import log

        return log(self.mpf, 2)

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        from numpy import array

        if ufunc.__name__ in ("isfinite", "isinf", "isnan"):  # which NumPy has for no object
            return getattr(ufunc, method)(0.0, **options)
        boxed = (array(x, dtype=object) if isinstance(x, ActsAsMpf) else x for x in inputs)
        return getattr(ufunc, method)(*boxed, **options)

    def __array_function__(self, function: Any, types: Any, arguments: Any, options: Any) -> Any:
        from numpy import empty, ndarray

        if function.__name__ in ("isclose", "allclose"):
            arguments = tuple(float(x) if isinstance(x, ActsAsMpf) else x for x in arguments)
        return empty(0).__array_function__(function, (ndarray,), arguments, options)

    def __float__(self) -> float:
        return float(self.mpf)

    def __hash__(self) -> int:
        return hash(self.mpf)

    def __neg__(self) -> mpmath.mpf:
        return -self.mpf

    def __pos__(self) -> mpmath.mpf:
        return +self.mpf

    def __abs__(self) -> mpmath.mpf:
        return abs(self.mpf)

    real = property(lambda self: self)
    imag = 0

    def conjugate(self) -> ActsAsMpf:
        return self

    __add__ = __radd__ = _mixed(operator.add)
    __mul__ = __rmul__ = _mixed(operator.mul)
    __sub__, __rsub__ = _mixed(operator.sub), _mixed(operator.sub, swap=True)
    __truediv__, __rtruediv__ = _mixed(operator.truediv), _mixed(operator.truediv, swap=True)
    __floordiv__, __rfloordiv__ = _mixed(_floor_quotient), _mixed(_floor_quotient, swap=True)
    __mod__, __rmod__ = _mixed(operator.mod), _mixed(operator.mod, swap=True)
    __pow__, __rpow__ = _mixed(operator.pow), _mixed(operator.pow, swap=True)
    __eq__ = _comparison(operator.eq)
    __lt__ = _comparison(operator.lt)
    __le__ = _comparison(operator.le)
    __gt__ = _comparison(operator.gt)
    __ge__ = _comparison(operator.ge)

    def __divmod__(self, other: Any) -> tuple[Any, Any]:
        return self // other, self % other

    def __rdivmod__(self, other: Any) -> tuple[Any, Any]:
        return other // self, other % self
