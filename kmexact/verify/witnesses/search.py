"""The thorough search for a witness, for a claim that has no proof. Each stage has its own work."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import partial

from kmexact.core.errors import LimitError
from kmexact.core.progress import track
from kmexact.core.work import WORK, budget, spend
from kmexact.verify.verdict import Verdict
from kmexact.verify.witnesses import candidates, descent, roots
from kmexact.verify.witnesses.probing import Found, Probe
from kmexact.verify.witnesses.shrinking import shrunk
from kmexact.verify.witnesses.trials import Trials

_UNIT = WORK // 200
_SHARPER = (2, 8, 32)


def witness(trials: Trials) -> Verdict | None:
    """A refutation, or None, which shows nothing."""
    probe = Probe(trials)
    sweep = 20 if trials.domain.is_bounded else 6
    stages: list[tuple[Callable[[Probe], None], int]] = [
        (partial(_follow, candidates.edges, 1), 6),
        (roots.on_lines, 3),
        (partial(_follow, candidates.landmarks, 4), 8),
        (partial(_follow, candidates.far, 1), 10),
        (partial(_follow, candidates.leaps, 4), 10),
        (partial(_follow, candidates.sweep, sweep), sweep),
        (partial(_follow, candidates.scatter, 1), 4),
        (_sharpen, 12),
        (roots.at_crossings, 6),
        (descent.descend, 8),
    ]
    try:
        for stage, units in track(stages, "Seeking a witness"):
            with suppress(LimitError), budget(units * _UNIT):
                stage(probe)
    except Found as found:
        if found.verdict is not None:
            return found.verdict
        return trials.refuted(*shrunk(probe, found.point, found.outcome))
    return None


def _follow(rays: Callable[[Probe], candidates.Rays], units: int, probe: Probe) -> None:
    """Each ray, until its own work is spent."""
    for ray in rays(probe):
        spend(_UNIT // 500)
        point = None
        try:
            with budget(units * _UNIT):
                for point in ray:
                    probe(point)
        except LimitError:
            if point and rays is candidates.far and probe.reach(point) > 12:
                probe.too_far = max(probe.too_far or 0, probe.reach(point))


def _sharpen(probe: Probe) -> None:
    """More digits, at a few points where balls could not tell the sides apart."""
    samples = probe.domain.samples[:1]
    points = [x | sample for x in candidates.first_indices(probe)[:2] for sample in samples]
    for factor in _SHARPER:
        for point in list(points):
            outcome = probe.compare(point, factor)
            if outcome and outcome.holds is False:
                raise Found(point, outcome)
            if not outcome or outcome.is_exact or not outcome.gap.contains(0):
                points.remove(point)
