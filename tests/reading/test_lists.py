from fractions import Fraction

import numpy
import pytest

import kmexact as km
from kmexact.analysis.perturbations import read_errors

pytestmark = pytest.mark.filterwarnings("ignore::kmexact.InputWarning")

WANTED = (Fraction(1, 2), Fraction(1, 4), Fraction(1, 1000))


def read(tmp_path, text, encoding="utf-8"):
    path = tmp_path / "errors.txt"
    path.write_bytes(text.encode(encoding))
    return read_errors(path).terms


@pytest.mark.parametrize(
    "text",
    [
        "0.5\n0.25\n0.001\n",
        "1/2\r\n\r\n 1/4 \r\n1e-3",
        "0.5, 0.25, 1e-3,\n",
        "0.5 0.25\xa0 1.0D-03",
        "[0.5,\n 0.25,\n 0.001]",
        "[5.e-01 2.5e-01\n 1.e-03]",
        "# measured\nRun 3, 2024\n\nepsilon\n0.5\n0.25 # halved\n0.001\n",
        "m,epsilon\n0,0.5\n1,0.25\n2,0.001\n,\n",
        '"","x"\n"1",0.5\n"2",0.25\n"3",0.001\n',
        ",0\n0,0.5\n1,0.25\n2,0.001\n",
        "0\t0.5\n1\t0.25\n2\t0.001\n",
        "time,Error,residual\n3,0.5,9\n4,0.25,8\n9,0.001,7\n",
        "solver,epsilon\ncg,0.5\ncg,0.25\nlu,0.001\n",
        "sep=;\ni;ε_i\n0;0,5\n1;0,25\n2;1,0E-03\n",
        "0,5\n0,25\n0,001\n",
        'Report\n""\nepsilon\n0.5\n0.25\n0.001\n',
        "```csv\nepsilon\n0.5\n0.25\n0.001\n```\n",
        'epsilon\n"0,5"\n"0,25"\n"0,001"\n',
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_files_as_people_have_them(tmp_path, text, encoding):
    assert read(tmp_path, text, encoding) == WANTED


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("", "no numbers"),
        ("epsilon\n", "no numbers"),
        ("epsilon\nO.5\n0.25\n", "line 2"),
        ("[[0, 0.5], [2, 0.25]]", "which column"),
        ("[1] 0.5 0.25\n[4] 0.1", r"line 2: this does not start with \[3\]"),
        ('epsilon\n""\n0.25\n', "line 2: a number is missing"),
        ("m,epsilon\n0,\n1,\n", "line 2: a number is missing"),
        ("m\n0\n1\n", "index column alone"),
        ("0,big\n1,small\n", "index column alone"),
        ("0.5x\n0.25\n", "line 1"),
        ("nan\n0.25\n", "line 1"),
        ("0.5\n#N/A\n0.25\n", "line 2"),
        ("0.5\n0.25\nTotal\n", "line 3"),
        ("0.5\n-0.25\n", "line 2 is negative"),
        ("m,epsilon\n0,0.5\n1,\n2,0.1\n", "line 3: a number is missing"),
        ("m,epsilon\n0,\n1,0.5\n", "line 2: a number is missing"),
        ("m,epsilon\n0,0.5\n2,0.1\n", "in order"),
        ("0,5\n1,25\n", "one number or two"),
        ("epsilon\n1,234\n", "decimals or thousands"),
        ("0.5,0.1\n0.25,0.2\n", "which column"),
    ],
)
def test_what_is_unclear_is_refused(tmp_path, text, named):
    with pytest.raises(km.InputError, match=named):
        read(tmp_path, text)


def test_sequences():
    assert read_errors(numpy.array([0.5, 0.25, 0.001])).terms == WANTED
    assert read_errors(iter(["1/2", 0.25, "1e-3"])).terms == WANTED
    for unordered in ({0.5, 0.25}, {0: 0.5}, 0.5, []):
        with pytest.raises(km.InputError):
            read_errors(unordered)
