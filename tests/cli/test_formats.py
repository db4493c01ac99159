"""The same flags in every command, and files in the format that their extension names."""

import csv
import io
import json
from fractions import Fraction

import openpyxl
import pandas
import pytest

import kmexact as km

POINT = "--alpha 3/4 --ell 0.9"
COMMANDS = [
    f"exact R 3 {POINT}",
    f"value R 3 {POINT}",
    f"reference --m 1,2 {POINT}",
    "optimal 3 --ell 0.9",
    "profile --ell 0.9",
    f"steps --tol 0.1 {POINT}",
    f"bounds 3 {POINT}",
    f"expansion 1 {POINT}",
    f"inexact --errors 0.1,0.2 --all {POINT}",
    f"inexact 1 2 --visits {POINT}",
    "varying --alphas 1/2,2/3 --ell 1",
    f"plan 1 2 {POINT}",
    f"mann S 2 {POINT}",
    f"mann S 2 {POINT} --digits 5",
    f"extremal 2 {POINT}",
    "tables 3",
    "seq narayana --terms 6",
    "lookup 1,3,10,35,126,462",
    "guess 1,2,4,8,16,32,64,128",
    "check R(m+1)==c(m+1,m+2)/alpha",
    "verify short-recursion baillon-bruck",
    "verify --list",
    "formula R",
    f"formula c-trig 1 2 {POINT}",
    "recurrence sum(C(n,k)^2,k,0,n)",
]


@pytest.mark.parametrize("command", COMMANDS)
def test_every_format_of_every_command(shell, tmp_path, command):
    words = command.split()
    if words[0] in ("lookup", "guess"):
        (terms := tmp_path / "terms").write_text(words.pop())
        words.append(terms)
    for format in "json", "csv":
        printed = shell(*words, "--format", format)
        path = tmp_path / f"o.{format}"
        assert shell(*words, "--output", path)[:2] == (0, "")
        assert path.read_text() == printed.out
    assert json.loads(shell(*words, "--json").out) == json.loads((tmp_path / "o.json").read_text())
    shell(*words, "-o", tmp_path / "o.xlsx")
    options = {"dtype": str, "keep_default_na": False}
    sheet, table = (
        pandas.read_excel(tmp_path / "o.xlsx", **options),
        pandas.read_csv(path, **options),
    )
    assert len(table) and sheet.map(str.lower).equals(table.map(lambda x: x.lower().lstrip("'")))
    assert "o.parquet is written as" in shell(*words, "-o", tmp_path / "o.parquet").err


def test_a_flag_beats_the_extension_with_a_note(shell, tmp_path):
    result = shell("poly", "R", 1, "--json", "-o", path := tmp_path / "p.tex")
    assert "is written as json" in result.err and json.loads(path.read_text())["format"] == 1
    assert shell("poly", "R", 1, "-o", path).err == ""
    assert path.read_text() == shell("poly", "R", 1, "--format", "latex").out


@pytest.mark.parametrize("extension", ["csv", "tsv", "json", "jsonl", "xlsx"])
def test_a_stored_table_comes_back_whole_and_holds_no_formula(tmp_path, extension):
    rows = [{"m": 10**30, "alpha": "1/3", "ell": 1, "note": x} for x in ("=1+1", "a\tb;-c", "@x")]
    (table := km.reference(rows, digits=40)).save(path := tmp_path / f"t.{extension}")
    assert km.reference(path).records() == table.records()
    if extension == "xlsx":
        assert {x.data_type for row in openpyxl.load_workbook(path).active for x in row} == {*"sn"}


def test_a_workbook_is_never_cut_short(shell, tmp_path):
    (path := tmp_path / "o.xlsx").write_text("old")
    result = shell("exact", "R", 20000, *POINT.split(), "-o", path)
    assert (result.status, path.read_text()) == (2, "old") and "write CSV" in result.err


def test_a_certificate_is_neither_mixed_with_a_verdict_nor_written_over(shell, tmp_path):
    words, path = ("check", "c(m,m+1) == alpha*R(m)", "--certificate"), tmp_path / "proof.json"
    assert shell(*words, "-", "--format", "csv").status == 2
    assert shell(*words, path, "--output", path).status == 2
    shell(*words, path)
    proof = path.read_text()
    for source in path, tmp_path:
        assert shell("recheck", source, "-o", path).status == 2 and path.read_text() == proof
    assert pandas.read_csv(io.StringIO(shell("recheck", path, "--format", "csv").out)).accepted[0]


def test_the_input_is_not_written_over(shell, tmp_path):
    (path := tmp_path / "steps.csv").write_text("1/2\n")
    assert shell("varying", "--file", path, "--ell", 1, "-o", path).status == 2
    assert path.read_text() == "1/2\n"


@pytest.mark.parametrize("command", ["exact R 3", "value R 3", "varying 3", "mann S 3"])
def test_kappa_scales_the_bound(shell, command):
    words = *command.split(), "--alpha", "1/2", "--ell", 1
    one, scaled = (Fraction(shell(*words, "--kappa", k).out) for k in (1, "5/2"))
    assert scaled == one * Fraction(5, 2) and 0 < one <= Fraction(35, 64)
    assert shell(*words, "--kappa", 0).status == 2


@pytest.mark.parametrize("command", ["varying 2", "mann S 2", "plan 1 2"])
@pytest.mark.parametrize("steps", ["1/2,2/3", "n/(n+1)"])
def test_alpha_takes_what_alphas_takes(shell, command, steps):
    new, old = (shell(*command.split(), "--ell", 1, x, steps) for x in ("--alpha", "--alphas"))
    assert new == old and new.status == 0


def test_a_sweep_as_a_table_can_be_resumed_and_loaded(shell, tmp_path):
    words = "sweep", "--m", "3,5", "--alpha", "1/2", "--ell", "0.9,1", "--workers", 1
    printed, path = shell(*words, "--format", "csv").out, tmp_path / "s.csv"
    assert "s.csv.jsonl" in shell(*words, "-o", path).err and path.read_text() == printed
    assert "4 of 4 points were already" in shell(*words, "-o", path).err
    rows = list(csv.DictReader(io.StringIO(printed)))
    assert [row["S"] for row in rows] == [str(point.S) for point in km.load_sweep(path)]
    assert rows[1]["S"] == str(km.S.value(3, "1/2", 1))
    # The first release kept its points in the file that was named, whatever its extension.
    (tmp_path / "s.csv.jsonl").replace(path)
    assert "4 of 4" in (result := shell(*words, "-o", path)).err and "JSON Lines" in result.err
    assert len(km.load_sweep(path)) == 4
    path.write_text("mine")
    assert (shell(*words, "-o", path).status, path.read_text()) == (2, "mine")


def test_results_have_a_short_repr_and_a_rendering():
    long = km.seq("residual", 400, alpha="3/4", ell="0.9")
    table = km.reference(
        [{"m": m, "alpha": 1, "ell": 1, "x": "<b>"} for m in range(99)], digits=999
    )
    sweep, cells = km.sweep("1:30", "1/2", 1, workers=1), km.tables(3)
    matches = km.lookup(km.seq("narayana"))
    results = [long, km.seq("narayana", 999), km.guess(long), table, table[0], sweep, cells]
    results += [sweep.points[0], cells[0], matches, matches[0], km.plan(20, 30, "1/3", "0.9")]
    for result in *results, km.Mann.halpern(), km.Mann([[1], [0.5, 0.5]]):
        assert len(repr(result)) < 1500 and " at 0x" not in repr(result), type(result)
        assert "<b>" not in (page := result._repr_html_()) and 50 < len(page) < 12_000
    assert "not proved" in km.guess(long)._repr_html_() and "A001263" in matches._repr_html_()
