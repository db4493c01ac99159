"""`kmexact plot`: its files, its numbers and its refusals."""

import json
import os
import subprocess
import sys
from fractions import Fraction

import pytest
from matplotlib.figure import Figure

import kmexact as km

FIGURES = ["residual", "path", "plans", "tight", "optimal", "ratio"]
OPENINGS = {"png": b"\x89PNG", "svg": b"<?xml", "PDF": b"%PDF"}
SMALL = ["residual", "--m", "2", "--alpha", "1/2", "--ell", "1"]


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_figures_are_listed(shell):
    assert [row["figure"] for row in json.loads(shell("plot", "--json").out)] == FIGURES
    assert [row.split()[0] for row in shell("plot").out.splitlines()[1:]] == FIGURES


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("figure", "kind"), list(zip(FIGURES, 2 * list(OPENINGS), strict=True)))
def test_each_default_is_drawn(shell, tmp_path, figure, kind):
    assert shell("plot", figure, "-o", f"out.{kind}") == (0, f"out.{kind}\n", "")
    assert os.listdir() == [f"out.{kind}"]
    assert (tmp_path / f"out.{kind}").read_bytes().startswith(OPENINGS[kind])


def test_a_file_that_was_not_named_is_never_replaced(shell, tmp_path):
    assert shell("plot", *SMALL).out == "residual.png\n"
    (tmp_path / "residual.png").write_text("mine")
    result = shell("plot", *SMALL)
    assert result.status == 2 and "--output residual.png" in result.err
    assert (tmp_path / "residual.png").read_text() == "mine"


def test_a_failure_while_saving_loses_nothing(shell, tmp_path, monkeypatch):
    def interrupted(self, stream, **options):
        stream.write(b"half")
        raise KeyboardInterrupt

    monkeypatch.setattr(Figure, "savefig", interrupted)
    (tmp_path / "old.png").write_text("mine")
    assert shell("plot", *SMALL, "-o", "old.png").status == 130
    assert os.listdir() == ["old.png"] and (tmp_path / "old.png").read_text() == "mine"


def test_json_gives_the_rounded_numbers_and_no_file(shell):
    panel = {"alpha": "0.5", "ell": "1", "m": ["0", "1", "2"], "picard": ["1.0e+0"] * 3}
    assert json.loads(shell("plot", *SMALL, "--digits", 2, "--json").out) == {
        "format": 1,
        "figure": "residual",
        "output": None,
        "panels": [panel | {"R": ["1.0e+0", "7.5e-1", "6.2e-1"]}],
    }
    assert os.listdir() == []
    assert json.loads(shell("plot", *SMALL, "--json", "-o", "a.svg").out)["output"] == "a.svg"
    assert os.listdir() == ["a.svg"]


@pytest.mark.parametrize("alpha", ["1/5", "3/5", "1"])
def test_both_plans_are_feasible_and_cost_what_they_say(shell, alpha):
    data = json.loads(shell("plot", "plans", "--m", 3, "--n", 7, "--alpha", alpha, "--json").out)
    for name, bound in (("optimal", km.d), ("proportional", km.c)):
        flows = {(x["from"], x["to"]): Fraction(x["mass"]) for x in data[name]["flows"]}
        for side, marginal in enumerate((data["supply"], data["demand"])):
            for node, mass in enumerate(marginal):
                assert sum(x for pair, x in flows.items() if pair[side] == node) == Fraction(mass)
        cost = sum(
            mass * (Fraction(str(bound.exact(i - 1, j - 1, alpha, 0.9))) * 9 / 10 if i else 1)
            for (i, j), mass in flows.items()
            if i != j
        )
        assert cost == Fraction(data[name]["value"])


def test_the_map_is_read_from_a_sweeps_file(shell):
    grid = ["--m", "4,9", "--alpha", "0.5", "--ell", "0.9,1"]
    swept = json.loads(shell("sweep", *grid, "--workers", 1, "-o", "s.jsonl", "--json").out)
    data = json.loads(shell("plot", "ratio", "--sweep", "s.jsonl", "--m", 9, "--json").out)
    assert [p["ratio"] for p in data["points"]] == [p["ratio"] for p in swept["points"][2:]]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("figure1", "choose from residual, path"),
        ("--m 5", "no figure is named"),
        ("residual --n 4", "takes no n; it takes m, alpha, ell, scale"),
        ("residual -o a.jpg", ".png, .svg or .pdf"),
        ("residual -o -", ".png, .svg or .pdf"),
        ("residual -o absent/a.png", "cannot write"),
        ("residual --alpha 2", "out of range"),
        ("residual --ell $x$", "cannot read ell"),
        ("residual --m 0", "two values of m"),
        ("residual --m -3", "too small"),
        ("residual --m 0:9999", "over 20,000 points"),
        ("residual --alpha 0.1:1:0.1", "over 24 panels"),
        ("residual --scale loglog", "auto, linear or log"),
        ("residual --digits 1000", "digits <= 100"),
        ("tight --ell 0.9", "two values of ell"),
        ("tight --m 10^9 --alpha 1/3", "past the limit"),
        ("tight --m 20000 --alpha 0.4 --ell 0.9999:1:1e-7", "past the limit"),
        ("optimal --m 0:5", "m >= 1"),
        ("optimal --ell 0.5:1:0.01", "over 10 curves"),
        ("path --m 3", "both m and n"),
        ("path --m 3 --n 3", "m < n"),
        ("path --m 3 --n 1000", "n <= 60"),
        ("path --m 1 --n 2 --stops 1,2,-1,1", "either stops"),
        ("path --stops 7,9,5", "not pairs"),
        ("path --stops 7,9,5,7", "has not won"),
        ("path --stops 7,9,-1,3", "no phase leads"),
        ("plans --m 9", "m <= n"),
        ("plans --n 41", "n <= 40"),
        ("plans --alpha sqrt(1/2)", "rational"),
        ("ratio --sweep absent.jsonl", "cannot read absent.jsonl"),
        ("ratio --m 10^6 --alpha 1/3", "past the limit"),
    ],
)
def test_bad_input_gets_one_line_and_no_file(shell, arguments, cause):
    result = shell("plot", *arguments.split())
    assert (result.status, result.out, result.err.count("\n")) == (2, "", 1)
    assert cause in result.err
    assert os.listdir() == []


def test_without_matplotlib_only_the_picture_is_missing():
    script = f"""if True:
        import sys
        sys.modules["matplotlib"] = None
        from kmexact.cli.main import main
        assert main(["plot", "--help"]) == main(["plot", *{SMALL}, "--json"]) == 0
        sys.exit(main(["plot", "residual"]))
    """
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, encoding="utf-8")
    assert done.returncode == 2 and "6.25000000000000e-1" in done.stdout
    assert done.stderr.count("\n") == 1 and "kmexact[plot]" in done.stderr
    assert os.listdir() == []
