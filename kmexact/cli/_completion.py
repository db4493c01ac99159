"""Tab completion, by Typer's scripts. This is loaded only when it is asked for."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any

from typer import completion

from kmexact.core.errors import InputError, quoted

SHELLS = ("bash", "zsh", "fish", "powershell", "pwsh")
"""Those that Typer has a script for."""

_REQUEST = "_KMEXACT_COMPLETE"


def set_up(shell: str, *, install: bool) -> None:
    """Print the script for a shell, or install it there. Without a name, the shell is $SHELL."""
    name = shell or Path(os.environ.get("SHELL", "")).name
    if name not in SHELLS:
        cause = f"there is no completion for {quoted(name)}" if name else "the shell is not known"
        raise InputError(f"{cause}; give one of {', '.join(SHELLS)} after the flag")
    names = {"shell": name, "prog_name": "kmexact", "complete_var": _REQUEST}
    if install:
        _, path = completion.install(**names)  # type: ignore[attr-defined]
        print(f"Completion is installed in {path}, and works in each new {name}.")
    else:
        print(completion.get_completion_script(**names))  # type: ignore[attr-defined]


def answer(root: Any, request: str) -> int:
    """Print the words that the shell's script asks for."""
    completion.completion_init()  # type: ignore[attr-defined]
    try:
        failed = completion.shell_complete(root, {}, "kmexact", _REQUEST, request)
    except SystemExit as stop:  # how fish is told whether there are any
        return int(stop.code or 0)
    if failed:
        raise InputError(f"{_REQUEST} is for the completion script alone; unset it")
    return 0
