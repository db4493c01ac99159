"""Say what was skipped or assumed. The shell prints these warnings on standard error."""

import sys
import warnings


class InputWarning(UserWarning):
    """Part of the input was skipped, or it has a second reading."""


def warn(message: str) -> None:
    """Warn at the line that called kmexact."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("kmexact."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, InputWarning, stacklevel=level)
