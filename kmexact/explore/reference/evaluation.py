"""What `reference` makes of each row: its digits, its double and its grade."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from flint import arb

from kmexact.core.enclosure import Enclosure
from kmexact.core.errors import LimitError, UndecidedError, quoted
from kmexact.core.real import Real
from kmexact.core.rounding import bits_for, extra_bits, round_balls
from kmexact.explore.reference.columns import Columns
from kmexact.explore.reference.doubles import DOUBLE_BITS, settle_double
from kmexact.explore.reference.grading import Grade, grade
from kmexact.explore.reference.questions import Item, Question, Survey, read_questions, survey
from kmexact.explore.reference.results import ReferencePoint, Settings
from kmexact.quantities.kernel import Kernel
from kmexact.quantities.many.jobs import Job
from kmexact.quantities.many.running import Work
from kmexact.reading.notes import warn
from kmexact.reading.table import Table

Badness = tuple[float, float]
"""Greater for a worse result."""

_WORST = math.inf, math.inf


@dataclass(frozen=True)
class Rows(Work):
    """Each row gives its `Badness` and its `ReferencePoint`. `notes` is complete once checked."""

    settings: Settings
    columns: Columns
    survey: Survey
    prefix: str  # of a row's number, in messages
    notes: list[str]

    @classmethod
    def of(cls, sheet: Table, columns: Columns, kernel: Kernel, digits: int, doubles: bool) -> Rows:
        against = None if columns.against is None else columns.carried[columns.against]
        settings = Settings(kernel.name, digits, doubles, against)
        found, notes = survey(sheet, columns, settings), sheet.notes()
        if any(heading.lower() == "n" for heading in columns.carried.values()):
            notes.append(
                f"{kernel.name} has one index, so the column n is only carried over; c and d use it"
            )
        if found.garbled:
            notes.append(
                f"{sheet.name} is not UTF-8, so some letters became \ufffd; save it as CSV UTF-8"
            )
        # One ball serves the digits, the double and the grade.
        bits = max(bits_for(max(digits, found.depth)), DOUBLE_BITS * doubles)
        prefix = f"{sheet.name}, {sheet.unit} "
        return cls(kernel, bits, "arb", settings, columns, found, prefix, notes)

    def read(self, items: list[Item]) -> Iterator[Question]:
        doubles = self.settings.doubles
        return read_questions(items, self.columns, self.kernel, self.survey, doubles=doubles)

    def place(self, position: int, item: Item) -> str:
        return f"{self.prefix}{item[0]}"

    def notice(self, questions: list[Any]) -> dict[str, tuple[int, str]]:
        """For α and ℓ: how many inside (0, 1) are 0 or 1 as doubles, and the first of them."""
        found = {}
        for name in ("alpha", "ell") if self.settings.doubles else ():
            if moved := [x for x in questions if getattr(x, name).reached_end]:
                first = getattr(moved[0], name)
                text = f"{name} = {quoted(first.text)} is {first.double:.0f} as a double"
                found[name] = len(moved), f"{self.place(0, moved[0].item)}: {text}"
        return found

    def checked(self, notices: list[dict[str, tuple[int, str]]]) -> None:
        for name in ("alpha", "ell"):
            if moved := [notice[name] for notice in notices if name in notice]:
                more = sum(count for count, _ in moved) - 1
                self.notes.append(moved[0][1] + f", and {more} more rows reach an end" * bool(more))
        for note in self.notes:
            warn(note)

    def finish(self, job: Job, balls: list[arb], questions: list[Any]) -> list[Any]:
        rounded = round_balls(balls, self.settings.digits, job.name)
        each = zip(job.positions, balls, rounded, strict=True)
        return [self._answer(questions[k], job, ball, value) for k, ball, value in each]

    def _answer(
        self, question: Question, job: Job, ball: arb, rounded: Enclosure | None
    ) -> tuple[Badness, ReferencePoint]:
        """All that can be settled. What cannot is None, and `problem` says why."""
        _, digits, doubles, _ = self.settings
        indices, _, _, alpha, ell, claimed, (number, cells) = question
        double, graded, problems = None, None, []
        if rounded is None or doubles or claimed is not None:
            value = self.real(question, job, ball)
            try:
                rounded = value.rounded(digits) if rounded is None else rounded
            except (UndecidedError, LimitError) as error:
                problems.append(str(error))
            try:
                if claimed is not None:
                    graded = grade(claimed, _accurate(value, claimed.bits))
                if doubles and rounded is not None:
                    double = settle_double(value.ball, value.side)
            except (UndecidedError, LimitError) as error:
                problems.append(str(error))
        return _badness(graded, doubles), ReferencePoint(
            row=number,
            m=indices[0],
            n=indices[1] if len(indices) == 2 else None,
            alpha=alpha.text,
            ell=ell.text,
            value=rounded,
            alpha_double=alpha.double,
            ell_double=ell.double,
            double=double,
            correct_digits=graded.correct_digits if graded else None,
            ulps=graded.ulps if graded else None,
            problem=f"undecided: {problems[0]}" if problems else None,
            columns={heading: cells[k] for k, heading in self.columns.carried.items()},
        )


def _accurate(value: Real, bits: int) -> arb:
    """A ball that is checked to have the accuracy, which a method only aims at."""
    for extra in extra_bits():
        if (ball := value.ball(bits + extra)).rel_accuracy_bits() >= bits - 4:
            return ball
    raise UndecidedError("the value cannot be enclosed closely enough to grade the result")


def _badness(graded: Grade | None, doubles: bool) -> Badness:
    """A double is judged in ulps, since 0 is the best that it can give for 10^-400."""
    if graded is None:
        return _WORST
    return graded.ulps if doubles else 0, graded.log_relative
