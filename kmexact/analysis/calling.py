"""Let an object that groups several functions be called as one."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from inspect import signature
from typing import Any

from kmexact.core.errors import InputError


def first_that_fits(
    functions: Iterable[Callable[..., Any]],
    arguments: Sequence[Any],
    options: Mapping[str, Any],
    usage: str,
) -> Any:
    """Call the first function that takes these arguments. If none does, the error is `usage`."""
    for function in functions:
        try:
            signature(function).bind(*arguments, **options)
        except TypeError:
            continue
        return function(*arguments, **options)
    raise InputError(usage)
