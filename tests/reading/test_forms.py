"""Every form for every command, on files that pandas, NumPy and openpyxl really wrote."""

import json
import shutil
from datetime import date
from fractions import Fraction
from math import comb

import numpy
import openpyxl
import pandas
import pytest

import kmexact as km
from kmexact.reading.lists import ERRORS, STEPS, read_list
from kmexact.reading.terms import read_terms

pytestmark = pytest.mark.filterwarnings("ignore::kmexact.InputWarning")

TERMS = [comb(2 * n + 1, n) for n in range(14)]
VALUES = [0.5, 0.25, 0.125, 0.75]
WEIGHTS = [[1, 0, 0, 0], [0.5, 0.5, 0, 0], [0.75, 0, 0.25, 0], [0.1, 0.4, 0.3, 0.2]]
POINTS = {"m": [10, 1000], "alpha": [0.5, 0.75], "ell": [0.9, 1.0]}
INEXACT = "inexact", "--alpha", "1/2", "--ell", "0.9", "--file"

WRITERS = {
    "csv": lambda x, path: x.to_csv(path),
    "german": lambda x, path: x.to_csv(path, sep=";", decimal=",", encoding="utf-8-sig"),
    "tabs": lambda x, path: x.to_csv(path, sep="\t", encoding="utf-16"),
    "quoted": lambda x, path: x.to_csv(path, quoting=1),
    "xlsx": lambda x, path: x.to_excel(path),
    "xlsx at C4": lambda x, path: x.to_excel(path, startrow=3, startcol=2),
    "json": lambda x, path: x.to_json(path),
    "json split": lambda x, path: x.to_json(path, orient="split"),
    "json index": lambda x, path: x.to_json(path, orient="index"),
    "json records": lambda x, path: x.to_json(path, orient="records"),
    "json lines": lambda x, path: pandas.DataFrame(x).to_json(path, orient="records", lines=True),
    "printed": lambda x, path: path.write_text(pandas.DataFrame(x).to_string()),
}


@pytest.fixture
def path(tmp_path):
    """The name is that of a workbook, whatever the content."""
    return tmp_path / "data.xlsx"


def shapes(values, name):
    index = range(len(values))
    return [
        pandas.Series(values),
        pandas.Series(values, name=name),
        pandas.DataFrame({"n": index, name: values}),
        pandas.DataFrame({"n": index, "x": values}),
        pandas.DataFrame({"solver": "cg", name: values, "seconds": 7}),
        pandas.DataFrame(zip(index, values, strict=True)),
    ]


@pytest.mark.parametrize("writer", WRITERS)
def test_lists_and_terms_from_pandas(path, writer):
    for kind in ERRORS, STEPS:
        for shape in shapes(VALUES, kind.symbol):
            WRITERS[writer](shape, path)
            assert read_list(path, kind) == read_list(shape, kind) == VALUES, shape
    for shape in shapes(TERMS, "term"):
        WRITERS[writer](shape, path)
        for found in read_terms(path), read_terms(shape):
            assert (found.values, found.offset or 0, found.rows) == (TERMS, 0, ()), shape


@pytest.mark.parametrize("writer", WRITERS)
def test_weights_and_points_from_pandas(path, writer):
    ragged = [row[: n + 1] + [None] * (3 - n) for n, row in enumerate(WEIGHTS)]
    for frame in map(pandas.DataFrame, (WEIGHTS, ragged)):
        # By its index, a square array with numbered columns is written as its transpose is.
        WRITERS[writer](frame.add_prefix("w") if writer == "json index" else frame, path)
        assert km.Mann(path).S(3, 0.9) == km.Mann(frame).S(3, 0.9) == Fraction(26203, 40000)
    WRITERS[writer](frame := pandas.DataFrame(POINTS), path)
    wanted = [str(km.R.value(*point)) for point in zip(*POINTS.values(), strict=True)]
    for source in path, frame, frame.set_index("m"), POINTS:
        assert [str(point.value) for point in km.reference(source)] == wanted


@pytest.mark.parametrize(
    "write",
    [
        lambda path, x: numpy.savetxt(path, x),
        lambda path, x: numpy.savetxt(path, x, delimiter=",", header="my run"),
        lambda path, x: path.write_text(str(numpy.array(x))),
        lambda path, x: path.write_text(repr(numpy.array(x))),
        lambda path, x: path.write_text(json.dumps(x, indent=1)),
        lambda path, x: path.write_text("\n".join(map(json.dumps, x))),
        lambda path, x: path.write_text(json.dumps(x).replace("[", "{").replace("]", "}")),
    ],
)
def test_arrays_and_pairs(path, write):
    for shape in TERMS, list(enumerate(TERMS)):
        write(path, shape)
        assert read_terms(path).values == read_terms(shape).values == TERMS
        assert read_terms(numpy.array(shape)).values == TERMS
    for shape in VALUES, list(enumerate(VALUES)):
        write(path, shape)
        assert read_list(path, ERRORS) == read_list(shape, ERRORS) == VALUES
    write(path, WEIGHTS)
    assert km.Mann(path).S(3, 0.9) == Fraction(26203, 40000)


@pytest.mark.parametrize(
    "text",
    [
        "{0.5, 2.5`20.*^-1, 1/8,\n 0.7\\\n5`}",
        " [1] 0.500 0.250\n [3] 0.125 0.750",
        '"x"\n"1" 0.5\n"2" 0.25\n"3" 0.125\n"4" 0.75',
        "c(0.5, 0.25, 0.125, 0.75)",
        "[np.float64(0.5), Fraction(1, 4), 1/(2^3), mpq(3,4)]",
        "[(1, 0.5), (2, 0.25), (3, 0.125), (4, 0.75)]",
        "[0, 1/2; 1, 1/4; 2, 1/8; 3, 3/4]",
        "# k epsilon t\n0 0.5 9\n1 0.25 9\n2 0.125 9\n3 0.75 9",
        "# epsilon values\n0 0.5\n1 0.25\n2 0.125\n3 0.75",
        "Error (abs)\n0.5\n0.25\n0.125\n0.75",
        "a,0.5\nb,0.25\nc,0.125\nd,0.75",
        "epsilon,0.5,0.25,0.125,0.75",
        '"0.5"\n"0.25" # halved\n"0.125"\n"0.75"',
        "(1-1/2)\n1/4\n1/8\n3/4",
    ],
)
def test_lists_as_other_programs_print_them(path, text):
    path.write_text(text)
    assert read_list(path, ERRORS) == VALUES


def test_pairs_give_the_offset_and_row_numbers_do_not(path):
    assert km.guess(list(enumerate(TERMS, 5))).offset == 5
    path.write_text('"","x"\n' + "".join(f'"{n}",{x}\n' for n, x in enumerate(TERMS, 1)))
    assert km.guess(path).recurrence == km.guess(TERMS).recurrence


def test_a_triangle_whose_first_column_counts_comes_back_whole(shell, path):
    options = {"m": 1, "sum": "j", "part": "first"}
    flags = [word for name, x in options.items() for word in (f"--{name}", x)]
    path.write_text(shell("seq", "lattice", *flags, "--format", "triangle").out)
    triangle = km.seq("lattice", **options)
    assert [row[0] for row in triangle.rows[:3]] == [2, 3, 4]
    assert read_terms(path).values == list(triangle)


def test_the_header_that_pandas_writes_has_two_readings(shell, path):
    pandas.Series(VALUES).to_csv(path, index=False)
    typed = ("inexact", "--alpha", "1/2", "--ell", "0.9", "--errors")
    kept, skipped = (shell(*typed, x + "0.5,0.25,0.125,0.75").out for x in ("0,", ""))
    result = shell(*INEXACT, path)
    assert result.out == kept and "line 1" in result.err and "--header" in result.err
    assert shell(*INEXACT, path, "--header") == (0, skipped, "")
    assert shell(*INEXACT, path, "--no-header") == (0, kept, "")
    with pytest.warns(km.InputWarning, match=r"km\.File\(path, header=True\)") as caught:
        km.inexact.bound(None, "1/2", 0.9, path)
    assert caught[0].filename == __file__
    assert km.inexact.bound(None, "1/2", 0.9, km.File(path, header=True)).m == 3
    steps = shell("varying", "--file", path, "--ell", 1)
    assert steps.out == shell("varying", "--alphas", "1/2,1/4,1/8,3/4", "--ell", 1).out
    assert "skipped the header '0' (line 1)" in steps.err


@pytest.mark.parametrize(
    ("text", "flags", "asks", "errors"),
    [
        ("a,b\n0.5,0.1\n0.25,0.2\n", ["--column", "b"], "--column 2", "0.1,0.2"),
        ("0.5 0.1\n0.25 0.2\n", ["--column", 1], "--column 2", "0.5,0.25"),
        ("0,5\n1,25\n", ["--decimal", "comma"], "--decimal comma", "0.5,1.25"),
        ("0,5\n1,25\n", ["--decimal", "point"], "--decimal point", "5,25"),
        ("epsilon\n1,234\n", ["--decimal", "comma"], "--decimal comma", "1.234"),
        ("O.1\n0.2\n", ["--header"], "--header", "0.2"),
        ("m,epsilon\n5,0.1\n7,0.2\n", ["--column", "epsilon"], "--column 2", "0.1,0.2"),
    ],
)
def test_a_refusal_names_the_flag_that_decides(shell, path, text, flags, asks, errors):
    path.write_text(text)
    refused = shell(*INEXACT, path)
    assert (refused.status, refused.out) == (2, "") and asks in refused.err
    assert shell(*INEXACT, path, *flags).out == shell(*INEXACT[:-1], "--errors", errors).out


@pytest.mark.parametrize("slip", ["O.1", "o,1", "l.5", "~0.1", "x1e-3", "O,0.1\n1,0.2\n2,"])
def test_a_mistyped_first_value_is_no_header(path, slip):
    path.write_text(f"{slip}0.01" if slip.endswith(",") else f"{slip}\n0.01\n")
    with pytest.raises(km.InputError, match="line 1"):
        read_list(path, ERRORS)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("Run seven\nepsilon\n0.1\n0.2\n", "the title 'Run seven' (line 1)"),
        ("size\n0.1\n0.2\n", "the header 'size' (line 1)"),
        ("0.1\n\n0.2\n", "an empty line (line 2)"),
        ("m,epsilon\n1,0.1\n2,0.2\n", "whose row 1 is epsilon_0"),
        ("t,epsilon\n7,0.1\n9,0.2\n", "column 1 ('t')"),
        ("m,epsilon\n0,0.1\n1,0.2\n", ""),
        ("# a remark\n0.1\n0.2\n\n", ""),
    ],
)
def test_what_is_skipped_is_said(shell, path, text, said):
    path.write_text(text)
    result = shell(*INEXACT, path)
    assert result.out == shell(*INEXACT[:-1], "--errors", "0.1,0.2").out
    assert said in result.err and result.err.count("\n") == bool(said)


def test_indices_in_a_row_above_the_terms(path):
    path.write_text("1,2,3,4\n1,3,10,35\n")
    with pytest.warns(km.InputWarning, match="header=True"):
        assert len(read_terms(path).values) == 8
    assert read_terms(km.File(path, header=True)).values == TERMS[:4]


def test_an_index_can_be_declared_or_denied(path):
    path.write_text("1,5\n2,7\n3,9\n")
    assert read_terms(path) == ([5, 7, 9], 1, ())
    assert read_terms(km.File(path, index=False)) == ([1, 5, 2, 7, 3, 9], None, (2, 2, 2))
    path.write_text("1,1\n2,1,1\n3,1,2,1\n")
    assert read_terms(km.File(path, index=True)) == ([1, 1, 1, 1, 2, 1], 1, (1, 2, 3))


@pytest.mark.parametrize("cell", ["#NUM!", "#DIV/0!", "#N/A", "#WERT!", "1.23457E+11", "1e+16"])
def test_a_lost_term_is_refused(path, cell):
    path.write_text(f"1\n3\n{cell}\n35\n")
    with pytest.raises(km.InputError, match="line 3"):
        read_terms(path)


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def test_the_sheet_is_found_or_asked_for(shell, path):
    workbook(path, notes=[["see the next sheet"]], run=[["epsilon"], [0.5], ["1/4"]])
    with pytest.warns(km.InputWarning, match="skipped the sheet 'notes'"):
        assert read_list(path, ERRORS) == VALUES[:2]
    workbook(path, a=[[0.5]], b=[[0.25]])
    assert "--sheet" in shell(*INEXACT, path).err
    assert read_list(km.File(path, sheet="b"), ERRORS) == [0.25]
    assert read_list(km.File(path, sheet=2), ERRORS) == [0.5]


@pytest.mark.parametrize(
    ("cell", "cause"),
    [("=A1*2", "A1"), ("#NUM!", "#NUM!"), (date(2024, 1, 2), "date"), (2**60, "rounded")],
)
def test_a_last_cell_that_is_no_term_is_not_overlooked(path, cell, cause):
    with pytest.raises(km.InputError, match=f"row 3: .*{cause}"):
        read_terms(workbook(path, terms=[[1], [3], [cell]]))


def test_points_without_a_header(shell, path):
    wanted = shell("reference", "--m", 10, "--alpha", 0.5, "--ell", 0.9).out
    path.write_text("10 0.5 0.9\n")
    assert "--no-header" in shell("reference", path).err
    assert shell("reference", path, "--no-header") == (0, wanted, "")
    path.write_text("{{10, 0.5, 0.9}}")
    assert shell("reference", path).out == wanted


def test_schemes_take_steps_from_a_table(shell, path):
    pandas.Series(VALUES).to_excel(path)
    wanted = km.Mann.varying(VALUES).S(4, 1)
    assert shell("mann", "S", 4, "--file", path, "--ell", 1).out == f"{wanted}\n"
    for source in path, pandas.DataFrame({"alpha": VALUES}), list(enumerate(VALUES, 1)):
        assert km.Mann.varying(source).S(4, 1) == wanted


def test_the_gathered_cases(shell, shared, tmp_path):
    folder = shutil.copytree(shared / "cases" / "files", tmp_path / "files")
    for path in set(folder.glob("terms-*")) - {folder / "terms-error-cell.txt"}:
        assert read_terms(path).values == TERMS, path.name
    for path in folder.glob("weights*"):
        assert km.Mann(path).S(3, 0.9) == Fraction(26203, 40000), path.name
    for path in folder.glob("points*"):
        assert str(km.reference(path)[0].value) == str(km.R.value(10, 0.5, 0.9)), path.name
    for name in "errors-mathematica.txt", "errors.xlsx":
        assert read_list(folder / name, ERRORS)[2:3] == [Fraction(1, 200)]
    assert len(read_list(folder / "steps-pandas.csv", STEPS)) == 3
    assert "line 3" in shell("lookup", folder / "terms-error-cell.txt").err
    assert "line 1" in shell(*INEXACT, folder / "errors-typo.txt").err
    assert "--header" in shell(*INEXACT, folder / "errors-pandas.csv").err
