import json
import os
import pty
import shlex
import signal
import subprocess
import sys
from fractions import Fraction

import pytest

from kmexact.cli.main import COMMANDS

PROGRAM = [sys.executable, "-m", "kmexact"]
POINT = "--alpha", "3/4", "--ell", "1-1e-12"


def test_value_and_its_json(shell):
    plain = shell("value", "R", "10^12", *POINT, "--digits", 50)
    data = json.loads(shell("value", "R", "10^12", *POINT, "--digits", 50, "--json").out)
    assert plain == (0, data["value"] + "\n", "")
    assert (data["m"], data["method"]) == (str(10**12), "asymptotic series")
    assert 0 < Fraction(data["upper"]) - Fraction(data["lower"]) < Fraction(1, 10**57)
    assert shell("value", "R", "10^12", *POINT, "--digits", 50, "--backend", "mpmath") == plain


def test_exact_prints_a_fraction_of_any_length(shell):
    assert shell("exact", "R", 3, "--alpha", "1/2", "--ell", 1).out == "35/64\n"
    assert shell("exact", "c", 3, 3, *POINT).out == "0\n"
    data = json.loads(shell("exact", "R", 1000, *POINT, "--json").out)
    assert len(data["denominator"]) > 10_000
    assert data["value"] == f"{data['numerator']}/{data['denominator']}"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("exact", "R", "10^12", *POINT), "use value"),
        (("value", "R", "-3", *POINT), "m >= 0"),
        (("value", "R", "9^9^9^9", *POINT), "shorter number"),
        (("value", "R", 1, 2, *POINT), "give m"),
        (("value", "c", 1, *POINT), "give m and n"),
        (("value", "Q", 1, *POINT), "choose from"),
        (("value", "R", 1, "--alpha", "-0.5", "--ell", 1), "out of range"),
        (("value", "R", 1, "--alpha", "1/2"), "--ell"),
        (("value", "R", 1, *POINT, "--digit", 3), "--digits"),
        (("poly", "R", 1, "--format", "word"), "choose from"),
        (("poly", "R", 1, *POINT), "use exact"),
        (("valeu",), "kmexact --help"),
    ],
)
def test_bad_input_is_one_line_and_status_2(shell, arguments, cause):
    status, out, err = shell(*arguments)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert cause in err


def test_undecided_is_status_3_with_the_enclosure(shell):
    status, out, err = shell("value", "R", 2, "--alpha", 1, "--ell", "sqrt(0.15)", "--digits", 1)
    assert (status, out) == (3, "")
    assert "[1.4999999999e-1, 1.5000000001e-1]" in err


@pytest.mark.parametrize("name", [name for names in COMMANDS.values() for name in names])
def test_every_command_has_json_and_an_example(shell, name, monkeypatch):
    monkeypatch.setenv("COLUMNS", "200")
    status, out, _ = shell(name, "--help")
    assert status == 0
    assert "--json" in out
    assert f"kmexact {name}" in out.partition("Example")[2]


def test_value_loads_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "kmexact", "value", "R", "10^12", *POINT]
    loaded = subprocess.run(command, capture_output=True, text=True, check=True).stderr.split()
    assert "flint" in loaded
    assert not {"sympy", "mpmath", "rich", "numpy", "pydantic", "kmexact.cli._completion"} & set(
        loaded
    )


def test_a_closed_pipe_is_quiet():
    with subprocess.Popen(
        [*PROGRAM, "poly", "R", "200"], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as process:
        process.stdout.read(10)
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


def test_long_work_shows_progress_and_ctrl_c_is_quiet():
    terminal, inside = pty.openpty()
    command = [*PROGRAM, "value", "R", "10^7", *POINT, "--digits", "100000"]
    environment = {**os.environ, "TERM": "xterm"}
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=inside, env=environment
    ) as process:
        os.close(inside)
        shown = b""
        while b"Summing" not in shown:
            shown += os.read(terminal, 4096)
        process.send_signal(signal.SIGINT)
        assert (process.stdout.read(), process.wait()) == (b"", 130)
    assert b"Traceback" not in shown + os.read(terminal, 65536)
    os.close(terminal)


@pytest.mark.parametrize("rest", ["value R 5 --alpha 1 --ell 1 >&- 2>&- <&-", "--help | true"])
def test_closed_streams_are_no_failure(rest):
    done = subprocess.run(
        ["bash", "-o", "pipefail", "-c", f"{shlex.join(PROGRAM)} {rest}"], capture_output=True
    )
    assert (done.returncode, done.stderr) == (0, b"")


def test_an_options_value_may_start_with_a_dash(shell, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert shell("poly", "R", 0, "-o", "-1.txt").status == 0
    assert (tmp_path / "-1.txt").read_text() == "1\n"


def test_an_exit_from_inside_a_command_is_no_success(shell, monkeypatch):
    monkeypatch.setattr("kmexact.cli.value.kernel_named", lambda name: sys.exit(7))
    with pytest.raises(SystemExit, match="7"):
        shell("value", "R", 1, *POINT)


@pytest.mark.parametrize(
    "error",
    [
        KeyError("x"),
        RecursionError(),
        RuntimeError("a\nb"),
        SystemExit(1),
        SystemExit("why"),
        GeneratorExit(),
    ],
    ids=repr,
)
def test_no_unforeseen_error_looks_like_a_verdict(shell, monkeypatch, error):
    def fail(name):
        raise error

    monkeypatch.setattr("kmexact.cli.value.kernel_named", fail)
    status, out, err = shell("value", "R", 1, *POINT)
    assert (status, out, err.count("\n")) == (70, "", 1)
    assert type(error).__name__ in err
    monkeypatch.setenv("KMEXACT_TRACEBACK", "1")
    assert "in fail" in shell("value", "R", 1, *POINT).err


def test_a_broken_install_or_a_full_error_stream_is_no_verdict(tmp_path):
    full = subprocess.run(["bash", "-c", f"{shlex.join(PROGRAM)} valeu 2>/dev/full"])
    (tmp_path / "typer.py").write_text("raise ImportError('broken')")
    broken = subprocess.run([*PROGRAM, "--help"], cwd=tmp_path, capture_output=True)
    assert (full.returncode, broken.returncode) == (2, 70)


@pytest.mark.parametrize(
    ("words", "wanted"),
    [("va", ["value", "varying"]), ("value R 3 --al", ["--alpha"]), ("exact ''", list("cRMdS"))],
)
def test_bash_completes_by_the_installed_script(words, wanted, tmp_path):
    script = f"""kmexact --install-completion >/dev/null && . ~/.bashrc
        COMP_WORDS=(kmexact {words}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1))
        $(complete -p kmexact | grep -o '_kmexact[a-z_]*') kmexact; echo "${{COMPREPLY[@]}}" """
    path = f"{os.path.dirname(sys.executable)}{os.pathsep}{os.environ['PATH']}"
    environment = {**os.environ, "HOME": str(tmp_path), "SHELL": "/bin/bash", "PATH": path}
    done = subprocess.run(["bash", "-c", script], env=environment, capture_output=True, text=True)
    assert (done.stdout.split(), done.stderr) == (wanted, "")


def test_the_completion_script_is_for_the_shell_named(shell, monkeypatch):
    monkeypatch.delenv("SHELL", raising=False)
    assert "compdef" in shell("--show-completion", "zsh").out
    assert shell("--show-completion").status == shell("--show-completion", "csh").status == 2
