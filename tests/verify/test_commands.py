"""verify, recheck and check from the shell."""

import json

import pytest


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


def test_recheck_names_the_files_that_show_a_sign(shell, tmp_path):
    shell("verify", "geometric-bound", "--certificates", tmp_path)
    files = "verify/checker/rules/bound.py, verify/checker/{domain,bernstein}.py"
    assert f"bound ({files})" in shell("recheck", tmp_path).out
