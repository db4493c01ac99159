"""R_m against S_m over a grid, with a rigorous verdict on the paper's conjecture at each point."""

from kmexact.explore.sweep.results import Sweep, SweepPoint
from kmexact.explore.sweep.running import sweep
from kmexact.explore.sweep.storage import load_sweep

__all__ = ["Sweep", "SweepPoint", "load_sweep", "sweep"]
