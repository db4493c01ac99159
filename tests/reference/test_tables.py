import csv
import io
import json
import pickle
import re
from fractions import Fraction
from pathlib import Path

import pytest

import kmexact as km
from kmexact.core import workers
from kmexact.engine.transport import fixed_point
from kmexact.quantities.many import running
from kmexact.reading.cells import guarded, unguarded

DATA = Path(__file__).parents[1] / "data" / "reference"
UNDECIDED = "m,alpha,ell\n2,1/2,1\n1,sqrt(2)*sqrt(2)/4,1\n3,1/2,1\n"  # R_1 = 0.75, in disguise


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("points.csv").write_text("m,alpha,ell\n3,1/2,1\n1E+12,0.75,1-1e-12\n3,1/2,1\n")


def test_json_and_csv_say_the_same(shell):
    arguments = "reference", "points.csv", "--quantity", "R", "--digits", 5
    rows = json.loads(shell(*arguments, "--json").out)
    first = {"m": "3", "alpha": "1/2", "ell": "1", "value": "5.4688e-1"}
    assert rows[0] == rows[2] == first | {"quantity": "R", "digits": 5, "format": 1}
    assert rows[1]["value"] == str(km.R.value(10**12, "3/4", "1-1e-12", 5))
    as_text = [{key: str(x) for key, x in row.items()} for row in rows]
    assert list(csv.DictReader(io.StringIO(shell(*arguments).out))) == as_text


@pytest.mark.parametrize("name", "cRMdS")
def test_the_hard_points(name, rng):
    table = km.reference(hard=True, quantity=name, digits=20, workers=1)
    assert not any(point.problem for point in table)
    for point in rng.sample(table.points, 12):
        indices = (point.m,) if point.n is None else (point.m, point.n)
        alone = getattr(km, name).value(*indices, point.alpha, point.ell, 20)
        assert str(point.value) == str(alone)


def test_a_grid(shell):
    grid = "--m", "1:3", "--n", "2", "--alpha", "1/2", "--ell", "0.9,1"
    rows = json.loads(shell("reference", "--quantity", "d", *grid, "--json").out)
    assert [row["m"] + row["n"] + row["ell"] for row in rows] == ["120.9", "121", "220.9", "221"]
    assert Fraction(rows[1]["value"]) == km.d.exact(1, 2, "1/2", 1)


def test_rows_from_python():
    import mpmath
    import numpy
    import sympy

    rows = [(3, Fraction(1, 2), mpmath.mpf(1)), numpy.array([3, 0.5, 1]), (3, sympy.S.Half, "1")]
    table = km.reference(iter(rows), quantity=km.R, digits=6)
    assert [str(point.value) for point in table] == ["5.46875e-1"] * 3
    assert pickle.loads(pickle.dumps(table)).records() == km.reference(table).records()
    with pytest.raises(km.InputError, match="row 1: this is no point"):
        km.reference((3, 0.5, 1))


def test_workers_keep_the_order_and_small_tables_need_none(monkeypatch):
    pools, start = [], workers._local_pool
    monkeypatch.setattr(workers, "_local_pool", lambda *x: pools.append(x[0]) or start(*x))
    km.reference("points.csv", workers=2)
    assert not pools
    monkeypatch.setattr(running, "_WORKER_SECONDS", 1e-3)
    rows = [{"m": 900 - k, "alpha": f"sqrt(1/{k + 2})", "ell": 0.9, "x": 0} for k in range(900)]
    shared = km.reference(rows, workers=2, doubles=True).records()
    assert pools[:1] == [2]
    assert shared == km.reference(rows, workers=1, doubles=True).records()


@pytest.mark.parametrize("last", ["10^9,1/3,1", "5,2,1"])
def test_every_row_is_checked_before_any_slow_work(shell, monkeypatch, last):
    monkeypatch.setattr(fixed_point, "diagonal", lambda *_: pytest.fail("work began"))
    Path("points.csv").write_text(f"m,alpha,ell\n500,1/2,1\n{last}\n")
    Path("out.csv").write_text("precious")
    status, out, err = shell("reference", "points.csv", "--quantity", "S", "-o", "out.csv")
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert "points.csv, row 3: " in err
    assert Path("out.csv").read_text() == "precious"
    assert shell("reference", "--hard", "-o", "missing/out.csv").status == 2
    assert sorted(path.name for path in Path().iterdir()) == ["out.csv", "points.csv"]


def test_an_undecided_point_costs_no_other(shell):
    Path("points.csv").write_text(UNDECIDED)
    arguments = "reference", "points.csv", "--digits", 1, "-o", "out.json"
    status, _, err = shell(*arguments)
    rows = json.loads(Path("out.json").read_text())
    assert (status, [row["value"] for row in rows]) == (3, ["6e-1", None, "5e-1"])
    assert rows[1]["problem"].startswith("undecided") and "row 3" in err
    Path("out.json").write_text("precious")
    status, out, _ = shell(*arguments)
    assert (status, json.loads(out), Path("out.json").read_text()) == (3, rows, "precious")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("", "just one way"),
        ("points.csv --hard", "just one way"),
        ("--m 1 --ell 1", "no axis alpha"),
        ("--m 1 --alpha 1 --ell 1 --quantity c", "give an axis n"),
        ("--m 2 --n 1 --alpha 1 --ell 1 --quantity c", "m > n"),
        ("--hard --against x", "grades a column of a file"),
        ("points.csv -o ./points.csv", "is the input too"),
        ("--m 1:20000 --alpha 1 --ell 1 --digits 100000", "MiB"),
        ("--m 100000 --n 100002 --alpha 0.5:0.6:1e-4 --ell 1 --quantity d", "hours"),
    ],
)
def test_refusals(shell, arguments, message):
    status, out, err = shell("reference", *arguments.split())
    assert (status, out) == (2, "") and message in err


def test_no_cell_becomes_a_formula(shell):
    cells = ["=1+1", "+a", "-2+3", "@SUM(A1)", "\t=1", "\r=1", "a;=1", "a\n=1", "'=1", "-2.5"]
    rows = [
        {"m": 1, "alpha": "-1/2+1", "ell": 1, "=x": cell, "\t@y": "", "a\r-b": 1} for cell in cells
    ]
    Path("points.json").write_text(json.dumps(rows))
    assert shell("reference", "points.json", "-o", "out.csv").status == 0
    text = Path("out.csv").read_bytes().decode()
    for delimiter in ",;\t":
        seen = [x for row in csv.reader(io.StringIO(text), delimiter=delimiter) for x in row]
        assert {x for x in seen if re.match(r"\s*[-=+@]|[\t\r]", x)} <= {"-2.5"}
    assert [x.columns["=x"] for x in km.reference("out.csv")] == [x.strip() for x in cells]


def test_guarding_is_undone_exactly(rng):
    for _ in range(3000):
        cell = "".join(rng.choices("=-'\" ;\n1a", k=rng.randint(0, 6)))
        assert unguarded(guarded(cell)) == cell


@pytest.mark.parametrize("name", ["format1.csv", "format1.json"])
def test_a_stored_table_opens_whole(shell, name):
    assert shell("reference", DATA / name, "-o", name).status == 0
    assert Path(name).read_text() == (DATA / name).read_text()
    table = km.reference(DATA / name)
    assert (table.quantity, table.digits, table.doubles) == ("c", 20, True)
    assert table[0].columns == {"note": "=A1, café"}
    assert all(x.correct_digits >= 19 for x in km.reference(DATA / name, against="value"))
    assert all(x.ulps <= 0.5 for x in km.reference(DATA / name, against="double"))


def test_a_graded_table_opens_again():
    km.reference(DATA / "format1.csv", against="double").save("graded.csv")
    first, again = (km.reference("graded.csv", against="input_double") for _ in range(2))
    again.save("graded.json")
    last = km.reference("graded.json", against="input_double")
    assert [(x.m, x.ulps, x.columns) for x in last] == [(x.m, x.ulps, x.columns) for x in first]


def test_the_longest_value_opens_again():
    km.reference([(3, "1/3", 1)], digits=100_000).save("long.csv")
    assert km.reference("long.csv", against="value")[0].correct_digits >= 99_999


def test_a_newer_format_is_refused():
    Path("new.csv").write_text("m,alpha,ell,value,format\n1,1,1,1e+0,2\n")
    with pytest.raises(km.InputError, match=r"format 2, .* upgrade kmexact"):
        km.reference("new.csv")
