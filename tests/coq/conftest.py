import re
import shutil
import subprocess

import pytest

from kmexact.verify.coq import folder, paper


def _run(command, directory):
    """One core, and a limit that also ends the programs that make starts."""
    return subprocess.run(
        ["timeout", "280", "sh", "-c", command], cwd=directory, capture_output=True, text=True
    )


@pytest.fixture(scope="session")
def make(tmp_path_factory):
    """Build a folder by the documented command."""
    probe = tmp_path_factory.mktemp("probe")
    (probe / "Probe.v").write_text("From Coquelicot Require Rcomplements.\n")
    tools = all(map(shutil.which, ("coqc", "coq_makefile", "make", "timeout")))
    if not tools or _run("coqc Probe.v", probe).returncode:
        pytest.skip("Coq or Coquelicot is not installed")
    return lambda directory: _run(folder.BUILD, directory)


@pytest.fixture(scope="session")
def built(make, tmp_path_factory):
    """The whole development, built once: its folder, and what the build printed."""
    directory = tmp_path_factory.mktemp("coq")
    folder.write(paper.theorems(paper.PROOFS), directory)
    result = make(directory)
    assert result.returncode == 0, result.stderr
    for name in ("Relations.v", "Values.v"):
        (directory / name).write_text(folder.theory(name))
        assert _run(f"coqc -Q . KM {name}", directory).returncode == 0
    return directory, result.stdout


@pytest.fixture
def coqc(built, tmp_path):
    """Check more text against the built development. Gives the error, or None."""

    def check(text):
        head = "From KM Require Import Relations Values Gauss SquareRoot.\n"
        (tmp_path / "More.v").write_text(head + text)
        result = _run(f"coqc -w -ambiguous-paths -Q {built[0]} KM More.v", tmp_path)
        assert result.returncode in (0, 1), "coqc ran out of time"
        if line := re.search(r"line (\d+), .*\nError", result.stderr):
            return "\n".join((head + text).splitlines()[: int(line[1])][-25:]) + result.stderr
        return result.stderr if result.returncode else None

    return check


@pytest.fixture
def judge(coqc):
    """The same for theorems, each stated and proved as its own folder would have it."""

    def check(theorems):
        return coqc(
            "".join(
                f"Module Case{i}.\nSection Statements.\nContext {{P : Parameters}}.\n{x.stated()}\n"
                f"End Statements.\n{x.proved().partition('Print Assumptions')[0]}End Case{i}.\n"
                for i, x in enumerate(theorems)
            )
        )

    return check
