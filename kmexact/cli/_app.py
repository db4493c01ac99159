"""The Typer application, with usage errors cut to one line."""

from __future__ import annotations

import os
import re
from itertools import pairwise
from typing import Annotated, Any

import typer

from kmexact.core.errors import InputError

_HELP = """Exact, certified error bounds for the Krasnosel'skii–Mann iteration.

Exit status: 0 fine; 1 refuted, rejected or nothing found; 2 bad input; 3 undecided; 70 a crash.

Example: kmexact value R 10^12 --alpha 3/4 --ell 1-1e-12 --digits 50
"""
_SETTINGS: dict[str, Any] = {"help_option_names": ["-h", "--help"]}


def _print_version(context: typer.Context, wanted: bool) -> None:
    if wanted and not context.resilient_parsing:
        from importlib.metadata import version

        print("kmexact", version("kmexact"))
        raise typer.Exit


def _set_up_completion(
    context: typer.Context, parameter: typer.CallbackParam, shell: str | None
) -> None:
    if shell is not None and not context.resilient_parsing:  # as it is while a tab is answered
        from kmexact.cli._completion import set_up

        set_up(shell, install=parameter.name == "install_completion")
        raise typer.Exit


def _completion_flag(help: str) -> Any:
    return typer.Option(metavar="[SHELL]", help=help, callback=_set_up_completion, is_eager=True)


def _root(
    version: Annotated[
        bool,
        typer.Option(
            "--version", help="Print the version.", callback=_print_version, is_eager=True
        ),
    ] = False,
    install_completion: Annotated[
        str | None, _completion_flag("Install tab completion for bash, zsh, fish or pwsh.")
    ] = None,
    show_completion: Annotated[str | None, _completion_flag("Print the script for it.")] = None,
) -> None:
    """Options that come before any command."""


def invoke(commands: list[tuple[str, str, Any]], arguments: list[str]) -> int:
    """Parse the arguments, run the command, and return its exit status."""
    app = typer.Typer(add_completion=False, context_settings=_SETTINGS)
    app.callback(help=_HELP)(_root)
    for group, name, function in commands:
        app.command(name, rich_help_panel=group)(function)
    root = typer.main.get_command(app)
    _adjust(root)
    if not arguments and (request := os.environ.get("_KMEXACT_COMPLETE")):
        from kmexact.cli._completion import answer

        return answer(root, request)
    words = _protect_negatives(root, arguments) or ["--help"]
    if words in (["--install-completion"], ["--show-completion"]):
        words.append("")  # Typer has no option whose value may be left out
    try:
        with root.make_context("kmexact", words) as context:
            root.invoke(context)
    except typer.Exit as stop:
        return stop.exit_code
    except SystemExit as stop:
        if isinstance(stop.__context__, BrokenPipeError):  # how Rich ends a help text cut short
            raise stop.__context__ from None
        raise
    except typer.TyperException as error:
        command = f"kmexact {commands[0][1]}" if len(commands) == 1 else "kmexact"
        raise InputError(f"{error.format_message().rstrip('.')}; see {command} --help") from None
    return 0


class _AsTyped:
    """Stands in for Typer's validator, whose import would take a third of a short run."""

    @staticmethod
    def coerce(value: Any, **_: Any) -> Any:
        return value


def _adjust(root: Any) -> None:
    for command in root, *root.commands.values():
        for parameter in command.get_params(root.context_class(command, **_SETTINGS)):
            kind = getattr(getattr(parameter, "type_descriptor", None), "annotation", None)
            if getattr(parameter, "is_flag", False):
                parameter.metavar = " "  # or the help shows `<bool>`, as if a flag took a value
            if kind in (bool, str, list[str]):
                parameter.get_runtime_param = _AsTyped


def _protect_negatives(root: Any, arguments: list[str]) -> list[str]:
    """Put a space before `-3` or `-R(m) == …`, which would otherwise be taken for options."""
    parameters = (p for command in root.commands.values() for p in command.params)
    valued = {name for p in parameters if not getattr(p, "is_flag", True) for name in p.opts}
    return [
        f" {word}"
        if before not in valued and re.match(r"-([0-9.(]|[^-].*(==|[<>(]))", word)
        else word
        for before, word in pairwise(["", *arguments])
    ]
