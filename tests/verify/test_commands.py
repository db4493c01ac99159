"""verify, recheck and check from the shell, and the report."""

import json
import shutil
import subprocess

import pytest

import kmexact as km
from kmexact.language import latex
from kmexact.verify.report import document, formats


def test_verify_writes_what_recheck_accepts(shell, tmp_path):
    folder = tmp_path / "new" / "proofs"
    done = shell("verify", "gauss-sum", "power-law", "--certificates", folder, "--json")
    rows = json.loads(done.out)
    assert (done.status, [row["grade"] for row in rows]) == (0, ["proved", "enclosed"])
    assert all(row.keys() >= {"id", "source", "statement", "scope"} for row in rows)
    assert [path.name for path in folder.iterdir()] == ["gauss-sum.json"]
    good, bad = folder / "gauss-sum.json", tmp_path / "bad.json"
    bad.write_text(good.read_text().replace("(a+1)", "(a+2)"))
    scope = "all indices with a >= 0; all b, t, z; wherever both sides are defined"
    said = f"{good}: accepted: gauss-sum (proved: {scope}): {rows[0]['statement']}\n"
    done = shell("recheck", folder)
    assert (done.status, done.err) == (0, "") and done.out.startswith(f"{said}  rules: ")
    done = shell("recheck", good, bad, "--json")
    answers = [(row["file"], row["accepted"]) for row in json.loads(done.out)]
    assert (done.status, answers) == (1, [(str(good), True), (str(bad), False)])


@pytest.mark.parametrize("columns", [60, 80, 120])
@pytest.mark.parametrize("arguments", [["--list"], ["appell-contiguous", "tail-window"]])
def test_verify_fits_the_terminal_and_loses_no_word(shell, monkeypatch, columns, arguments):
    monkeypatch.delenv("COLUMNS", raising=False)
    whole = shell("verify", *arguments).out
    monkeypatch.setenv("COLUMNS", str(columns))
    fitted = shell("verify", *arguments).out
    assert max(map(len, fitted.splitlines())) <= columns and fitted.split() == whole.split()


def test_verify_gives_sympys_opinion(shell):
    done = shell("verify", "baillon-bruck", "geometric-bound", "--sympy", "--json")
    outcomes = [[x["outcome"] for x in row["sympy"]] for row in json.loads(done.out)]
    assert (done.status, outcomes) == (0, [["agrees"], []])
    assert "SymPy agrees" in shell("verify", "gauss-sum", "--sympy").out


def test_check_gives_each_grade_its_exit_status(shell, tmp_path):
    path = tmp_path / "mine.json"
    assert shell("check", "-R(m) == -ell^m", "--alpha", 1, "--certificate", path).status == 0
    assert "-R(m) == -ell^m for m >= 0, alpha == 1 (proved" in shell("recheck", path).out
    done = shell("check", "R(m) == M(m)", "--json")
    witness = {"m": 1, "alpha": "1/2", "ell": "1/3", "left": "7/12", "right": "1/3"}
    assert (done.status, json.loads(done.out)["witness"]) == (1, witness)
    assert shell("check", "sum(k, k, 0, 10^12) == 1").status == 3


def test_recheck_says_that_positivity_holds_at_the_stated_indices_only(shell, tmp_path):
    path = tmp_path / "mine.json"
    done = shell("check", "R(m+1) <= R(m) for m <= 5", "--certificate", path)
    assert (done.status, done.out) == (0, "exact: m <= 5, m >= 0; all alpha, ell\n")
    assert "(exact, at these indices and no others: m <= 5," in shell("recheck", path).out
    (row,) = json.loads(shell("recheck", path, "--json").out)
    assert (row["accepted"], row["grade"]) == (True, "exact")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["verify", "lattice"], "did you mean lattice-formula"),
        (["verify", "--report", "proofs.pdf"], ".tex or .md"),
        (["recheck", "absent.json"], "cannot read"),
        (["check", "R(m) =="], "column 8"),
    ],
)
def test_bad_input_exits_2(shell, arguments, message):
    done = shell(*arguments)
    assert (done.status, done.out, done.err.count("\n")) == (2, "", 1) and message in done.err


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a - (b - c)", "a-(b-c)"),
        ("a - -b", "a-(-b)"),
        ("-(a+b)/c*d", r"-\frac{a+b}{c}\,d"),
        ("(-1)^k", "(-1)^{k}"),
        ("(a^b)^c", "(a^{b})^{c}"),
        ("2*3", r"2\cdot 3"),
        ("a/(b/c)", r"\frac{a}{\frac{b}{c}}"),
        ("sum(k+1, k, 0, m)", r"\sum_{k=0}^{m} (k+1)"),
        ("diff(diff(R(m), alpha), alpha)^2", r"(\partial_\alpha^{2} {R_{m}})^{2}"),
        ("1e-3", r"(1\cdot 10^{-3})"),
    ],
)
def test_latex_keeps_the_brackets_that_matter(text, expected):
    assert latex.expression(text) == expected


def test_the_markdown_report_tells_the_proof(shell, tmp_path):
    path = tmp_path / "proof.md"
    assert shell("verify", "moment-integral", "--report", path).status == 0
    text = path.read_text("utf-8")
    assert "induction hypothesis" in text and "finite support" in text and text.count("$") % 2 == 0


def test_the_markdown_report_works_one_case_of_an_inequality():
    text = document.report([km.check("R(m) <= ell_alpha^m for 0 <= m <= 4")], formats.Markdown())
    assert "Bernstein" in text and "each of the 5 choices" in text and "pmatrix" in text


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is absent")
def test_the_whole_report_compiles(verdicts, tmp_path):
    source = document.report(list(verdicts.values()), formats.Latex())
    (tmp_path / "report.tex").write_text(source, "utf-8")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "report.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0 and "Overfull" not in done.stdout, done.stdout[-2000:]
