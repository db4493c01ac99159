"""The stated limits, and the cost model that judges a size by the work it implies.

Costs are estimates in seconds on one core of a current desktop. They depend on the input alone,
so the same input is accepted or refused on every machine.
"""

from kmexact.core.errors import LimitError

MAX_INDEX = 10**100
MAX_DIGITS = 100_000
DEFAULT_DIGITS = 15

MAX_NUMBER_BITS = 2**22  # of an input's numerator or denominator: over a million digits
MAX_RATIONAL_BITS = 2**29  # of an integer on the way to an exact result: 160 million digits
MAX_MEMORY_BYTES = 3 * 2**30
MAX_FILE_BYTES = 2**30
MAX_SECONDS = 1800
MAX_VALUE_SECONDS = 12 * 3600  # of c, R and M; long fractions and irrational input need it


def product_seconds(bits: float) -> float:
    """The cost of multiplying two numbers of `bits` bits, called from Python."""
    return 2e-7 + min(1e-6 * float((bits / 3300) ** 1.4), 6e-9 * bits)


def linear_seconds(bits: float) -> float:
    """The cost of adding to a number of `bits` bits, or of scaling it by a short one."""
    return 2e-7 + 3e-11 * bits


def elementary_seconds(bits: float) -> float:
    """The cost of one exp, log, sin or atan at `bits` bits."""
    return 2e-6 + 60 * (product_seconds(bits) - 2e-7)


def _duration(seconds: float) -> str:
    return f"{seconds / 60:.0f} minutes" if seconds < 7200 else f"{seconds / 3600:.3g} hours"


def require_work(seconds: float, task: str, way_out: str, limit: float = MAX_SECONDS) -> None:
    """Refuse `task` if its estimated cost is past the limit."""
    if seconds > limit:
        raise LimitError(
            f"{task} would take about {_duration(seconds)}, past the limit of "
            f"{_duration(limit)}; {way_out}"
        )


def require_memory(size: float, task: str, way_out: str) -> None:
    """Refuse `task` if it would hold more than the limit, in bytes."""
    if size > MAX_MEMORY_BYTES:
        raise LimitError(f"{task} would need over {MAX_MEMORY_BYTES // 2**30} GiB; {way_out}")


def require_length(bits: float, task: str, way_out: str) -> None:
    """Refuse `task` if one of its integers would be too long."""
    if bits > MAX_RATIONAL_BITS:
        raise LimitError(
            f"{task} needs integers of about {0.301 * bits:.1e} digits, "
            f"past the limit of {0.301 * MAX_RATIONAL_BITS:.1e}; {way_out}"
        )
