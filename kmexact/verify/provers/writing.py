"""Normal forms back to text in the language of claims, for certificates and for the report."""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import cache

from flint import fmpq, fmpq_mpoly

from kmexact.language.syntax import parse_expression
from kmexact.verify.checker.algebra import COSINE, ONE, ROOT_PI, SINE, Rat, coefficients, factors
from kmexact.verify.checker.calculus import Calculus
from kmexact.verify.checker.linear import Linear, Region
from kmexact.verify.checker.terms import PLAIN, Shape

_SPELLED = {COSINE: "cos(theta)", SINE: "sin(theta)", ROOT_PI: "sqrt(pi)"}
_FACTOR_UP_TO = 200
"""Longer polynomials are written expanded."""


def linear(form: Linear) -> str:
    parts = [(slope, name) for name, slope in form.slopes]
    parts.sort(key=lambda part: part[0] < 0)
    words = [f"{slope:+}*{name}" for slope, name in parts]
    words = [word[0] + word[3:] if word[1:3] == "1*" else word for word in words]
    if form.constant or not words:
        words.append(f"{'-' if form.constant < 0 else '+'}{abs(form.constant)}")
    return "".join(words).removeprefix("+")


@cache
def _named() -> dict[Rat, str]:
    """The polynomials that the paper has a name for."""
    names = {}
    for ell, more in ((Rat.of("ell"), []), (Rat.of("sigma") ** 2, ["K(theta)", "D(theta)"])):
        values = {"alpha": Rat.of("alpha"), "ell": ell, "pi": Rat.of("pi")}
        reader = Calculus(Region(frozenset()), values, in_integral=True)
        for name in ("beta", "ell_alpha", "p", "beta^2 - alpha^2*ell", *more):
            names[reader.read(parse_expression(name))[PLAIN]] = name
    return names


def _factored(poly: fmpq_mpoly, rising: bool) -> tuple[Rat, list[str]]:
    if len(poly) > _FACTOR_UP_TO or poly.total_degree() > _FACTOR_UP_TO // 4:
        return ONE, [f"({_expanded(poly)})"]
    constant, found = factors(poly)
    words = []
    for factor, power in found:
        negative = factor.num.coeffs()[-1] < 0
        flip = negative and (rising or factor.num.total_degree() > 1)
        if factor not in _named() and (flip or -factor in _named()):
            factor, constant = -factor, constant * (-ONE) ** power
        word = _named().get(factor) or _collected(factor, rising)
        word = f"({word})" if " " in word else word
        words.append(word if power == 1 else f"{word}^{power}")
    return constant, sorted(words, key=lambda word: word.startswith("("))


def _expanded(poly: fmpq_mpoly) -> str:
    return re.sub(r"[a-z]{4,}", lambda word: _SPELLED.get(word[0], word[0]), str(poly))


def _collected(polynomial: Rat, rising: bool) -> str:
    """By powers of the variables other than α and ℓ, with each coefficient in factors."""
    names = sorted(polynomial.names - {"alpha", "ell", "sigma"})
    if not names:
        return _expanded(polynomial.num)
    words = []
    parts = coefficients(polynomial.num, names)
    for exponents in sorted(parts, key=lambda key: (sum(key), key), reverse=not rising):
        powers = (Rat.of(name) ** power for name, power in zip(names, exponents, strict=True))
        monomial = tuple(_expanded(power.num) for power in powers if power != ONE)
        words.append(rational(Rat(parts[exponents]), monomial))
    return added(words)


def rational(
    value: Rat, more: tuple[str, ...] = (), under: tuple[str, ...] = (), *, rising: bool = False
) -> str:
    """The value in factors, times `more` and over `under`; with `rising`, low powers first."""
    if not value:
        return "0"
    (top, above), (bottom, below) = _factored(value.num, rising), _factored(value.den, rising)
    number = (top / bottom).number or fmpq(0)
    above, below = [*above, *more], [*below, *under]
    if abs(number.p) != 1 or not above:
        above.insert(0, str(abs(number.p)))
    if number.q != 1:
        below.insert(0, str(number.q))
    divisor = "" if not below else f"/{below[0]}" if len(below) == 1 else f"/({'*'.join(below)})"
    return ("-" if number < 0 else "") + "*".join(above) + divisor


def bare(value: Rat) -> str:
    """With no brackets round the whole."""
    if (form := Linear.read(value)) is not None:
        return linear(form)
    text = rational(value)
    return text[1:-1] if text[0] + text[-1] == "()" and text.count("(") == 1 else text


def added(words: Iterable[str]) -> str:
    return " + ".join(words).replace("+ -", "- ") or "0"


def _atom(name: str, args: tuple[Linear, ...]) -> str:
    if name.endswith("'"):
        return f"diff({_atom(name[:-1], args)}, alpha)"
    return f"{name}({','.join(map(linear, args))})"


def summand(value: Rat, shape: Shape, region: Region | None = None, *, rising: bool = False) -> str:
    """A term without its sums and guards. With a region, x! is Γ(x+1) where x is no integer."""
    above = [f"({rational(base, rising=rising)})^{name}" for name, base in shape.powers]
    below: list[str] = []
    for argument, power in shape.factorials:
        is_whole = region is None or region.is_integer(argument)
        word = f"factorial({linear(argument)})" if is_whole else f"gamma({linear(argument + 1)})"
        (above if power > 0 else below).append(word + f"^{abs(power)}" * (abs(power) > 1))
    above += [_atom(*atom) for atom in shape.atoms]
    return rational(value, tuple(above), tuple(below), rising=rising)


def term(value: Rat, shape: Shape, region: Region | None = None) -> str:
    """A term without its sums."""
    text = summand(value, shape, region)
    for guard in shape.guards:
        text = f"when({linear(guard)} >= 0, {text})"
    return text
