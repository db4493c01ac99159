"""Typed numbers: the grammar with hex floats, `pi` and a few functions, folded into a `Real`."""

import re

from gmpy2 import mpq, mpz

from kmexact.core.errors import InputError, LimitError, quoted
from kmexact.core.grammar import DECIMAL, Node, Parser, Token
from kmexact.core.limits import MAX_NUMBER_BITS
from kmexact.core.real import FUNCTIONS, PI, Real, apply, combine, height, require_height

_HEX = r"0x(?:[0-9a-f]+\.?[0-9a-f]*|\.[0-9a-f]+)(?:p[+-]?[0-9]+)?"
_PLAIN = re.compile(DECIMAL)
_MAX_TOKENS = 200
_EXAMPLES = "write a number such as 0.9, 9/10, 1-1e-12 or 10^12"
_INVERSES = {("add", "neg"): "-", ("mul", "inv"): "/"}
_OPERATORS = {"add": "+", "mul": "*", "pow": "^"}


def parse(text: str) -> Real:
    """The number that `text` stands for.

    >>> parse("1 - 1e-3").rational
    mpq(999,1000)
    """
    require_height(len(text))
    if _PLAIN.fullmatch(text):
        value = literal(text)
        require_height(height(value))
        return Real(value)
    parser = _NumberParser(text.lower().replace("−", "-"))
    if len(parser.tokens) > _MAX_TOKENS + 1:
        raise LimitError(f"it has more than {_MAX_TOKENS} symbols; give a shorter expression")
    return parser.fold(parser.whole())


def literal(token: str) -> mpq:
    """The value of a decimal or of a hex float."""
    if token.startswith("0x"):
        body, _, exponent = token[2:].partition("p")
        radix, base, per_place = 16, 2, 4
    else:
        body, _, exponent = token.lower().replace("_", "").partition("e")
        radix, base, per_place = 10, 10, 1
    whole, _, places = body.partition(".")
    value = mpq(mpz(whole + places, radix))
    if value and (exponent or places):
        shift = mpz(exponent or 0) - per_place * len(places)
        require_height(abs(shift) * (base.bit_length() - 1))
        value *= mpq(base) ** int(shift)
    return value


class _NumberParser(Parser):
    pattern = re.compile(rf"(?P<number>{_HEX}|{DECIMAL})|(?P<name>[a-z]+|π)|(?P<sign>\*\*|\S)")
    max_depth = _MAX_TOKENS + 1
    _bits_built = 0

    def is_operand(self, token: Token) -> bool:
        if token.text == "pi" or token.text in FUNCTIONS:
            if (self.tokens[-2].text == "(") == (token.text != "pi"):
                return True
            self.tokens.pop()  # the fault is in what follows
            return False
        return token.kind == "number"

    def error(self, wanted: str) -> InputError:
        token = self.tokens[-1].text
        if token in ("nan", "snan", "inf", "infinity", "oo", "∞"):
            return InputError(f"it is not finite; {_EXAMPLES}")
        if token == ",":
            return InputError("it has a comma; use a point for decimals and _ between thousands")
        cause = f"{quoted(token)} is not expected there" if token else "it ends too soon"
        return InputError(f"{cause}; {_EXAMPLES}")

    def fold(self, node: Node) -> Real:
        if node.kind == "number":
            return self._counted(Real(literal(node.text)))
        if node.kind == "name":
            return PI
        x = self.fold(node.args[0])
        if node.kind == "call":
            return apply(node.text, x)
        if node.kind == "neg":
            return combine("*", Real(mpq(-1)), x)
        for arg in node.args[1:]:
            inverse = _INVERSES.get((node.kind, arg.kind))
            operand = self.fold(arg.args[0] if inverse else arg)
            x = self._counted(combine(inverse or _OPERATORS[node.kind], x, operand))
        return x

    def _counted(self, x: Real) -> Real:
        """Bound the total work as well as each number's size."""
        if x.rational is not None:
            bits = height(x.rational)
            self._bits_built += bits
            require_height(max(bits, self._bits_built - 4 * MAX_NUMBER_BITS))
        return x
