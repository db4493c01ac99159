"""Answer one question, or say beforehand what it will cost."""

from __future__ import annotations

from typing import NamedTuple

from flint import arb

from kmexact.core.backends import ARB
from kmexact.core.enclosure import Enclosure
from kmexact.core.errors import LimitError, UndecidedError
from kmexact.core.real import Real
from kmexact.core.rounding import bits_for, extra_bits
from kmexact.engine.point import Point
from kmexact.explore.reference.doubles import DOUBLE_BITS, settle_double
from kmexact.explore.reference.grading import Grade, grade
from kmexact.explore.reference.questions import Question
from kmexact.quantities.kernel import Kernel
from kmexact.quantities.names import kernel_named


class Settings(NamedTuple):
    quantity: str
    digits: int
    doubles: bool


class Answer(NamedTuple):
    value: Enclosure | None
    double: float | None
    grade: Grade | None
    problem: str | None


def _task(settings: Settings, question: Question) -> tuple[Kernel, Point, int]:
    """The kernel and its point, and the bits at which one ball serves digits, double and grade."""
    point = Point(question.alpha.number, question.ell.number)
    bits = max(
        bits_for(settings.digits),
        DOUBLE_BITS * settings.doubles,
        question.claimed.bits if question.claimed else 0,
    )
    return *kernel_named(settings.quantity).simplest(question.indices, point), bits


def _accurate(value: Real, bits: int) -> arb:
    """A ball that is checked to have the accuracy, which a method only aims at."""
    for extra in extra_bits():
        if (ball := value.ball(bits + extra)).rel_accuracy_bits() >= bits - 4:
            return ball
    raise UndecidedError("the value cannot be enclosed closely enough to grade the result")


def cost(settings: Settings, question: Question) -> float:
    """The estimated seconds. Refuses a point that is past the limits."""
    kernel, point, bits = _task(settings, question)
    try:
        method = kernel.method(question.indices, point, bits)
        method.require(ARB)
    except LimitError as error:
        raise LimitError(f"{question.place}: {error}") from None
    return method.seconds


def answer(settings: Settings, question: Question) -> Answer:
    """All that can be settled. What cannot is None, and `problem` says why."""
    kernel, point, bits = _task(settings, question)
    value = kernel.real(question.indices, point)
    rounded, double, graded, problems = None, None, None, []
    try:
        value.ball(bits)
        rounded = value.rounded(settings.digits)
    except (UndecidedError, LimitError) as error:
        problems.append(str(error))
    try:
        if question.claimed is not None:
            graded = grade(question.claimed, _accurate(value, question.claimed.bits))
        if settings.doubles and rounded is not None:
            double = settle_double(value.ball, value.side)
    except (UndecidedError, LimitError) as error:
        problems.append(str(error))
    return Answer(rounded, double, graded, f"undecided: {problems[0]}" if problems else None)
