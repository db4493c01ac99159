import re
from fractions import Fraction
from pathlib import Path

import pytest
from gmpy2 import mpq, mpz

import kmexact as km
from kmexact.reading.terms import read_terms

pytestmark = pytest.mark.filterwarnings("ignore::kmexact.InputWarning")

TERMS = [1, -3, 10, 35]


@pytest.mark.parametrize(
    "text, offset",
    [
        ("1, -3, 10, 35", None),
        ("1,-3,\n10,35,\n", None),
        ("1 −3 +10\u00a035.", None),
        ("1\n-3\n\n10\n35", None),
        ("[1, -3,\n 10, 35]", None),
        ("{1, -3, 10, 35, …}", None),
        ("{1, -3, 1\\\n0, 35}", None),
        ('["1"; "-3"; "10"; "70 / 2"]', None),
        ("A000001 ,1,-3,10,35,", None),
        ("# a, b\n\n2 1\n3\t-3 # odd\n 4   10 \n5 35\n\n", 2),
        ("-1,1\n0,-3\n1,10\n2,35\n", -1),
        ("%I A000000\n%S A000000 1,-3,\n%T A000000 10,35\n%N A000000 x 2\n%O A000000 3,2", 3),
    ],
)
@pytest.mark.parametrize(
    "encoding, newline", [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n")]
)
def test_terms_as_people_have_them(tmp_path, text, offset, encoding, newline):
    (path := tmp_path / "some terms").write_text(text, encoding=encoding, newline=newline)
    assert read_terms(str(path))[:2] == (TERMS, offset)


def test_rationals_and_long_terms():
    found = read_terms(f"3/4, -0.25, 6/3, 1{'0' * 5000}")
    assert found.values == [mpq(3, 4), mpq(-1, 4), 2, mpz(10) ** 5000]


@pytest.mark.parametrize(
    "source",
    ["1\n1 2\n1 2 3\n", "{{1}, {1, 2},\n{1, 2,\n3}}", [[1], (1, 2), [1, "2", Fraction(3)]]],
)
def test_rows(source):
    assert read_terms(source) == ([1, 1, 2, 1, 2, 3], None, (1, 2, 3))


@pytest.mark.parametrize(
    "text, message",
    [
        ("# x\n0 1\n1 3\n3 35\n", "line 4: index 3 follows 1"),
        ("0 1\n2 3\n", "line 2: index 2 follows 0"),
        ("0 1\n1 3\n1 3\n", "line 3: index 1 follows 1"),
        ("0 1\n1 3\n2\n3 35\n", "line 3: this is not `n a(n)`"),
        ("0 1 1\n1 3\n2 4\n3 5\n4 6\n", "line 1: this is not `n a(n)`"),
        ("0 1\n1 3\n2 ten\n", "line 3: 'ten'"),
        ("1, 3,\n\nand 10", "line 3: 'and'"),
        ("1, 3,, 10", "line 1: a term is missing"),
        ("1, 3, ..., 10", "line 1: ... leaves terms out"),
        ("1 1,000", "thousands separators"),
        ("1\n1.2E+15", "line 2: '1.2E+15' may have been rounded"),
        ("1, 1/0", "divides by zero"),
        ("[1, 2,\n3", "line 1: a bracket is never closed"),
        ("[1, 2}", "closes nothing"),
        ("1, __import__", "'__import__' is not an integer"),
        ("# nothing\n", "has no terms"),
        ('{"format": 2, "terms": ["1"]}', "upgrade kmexact"),
        ('{"terms": ["1",\n', "line 2"),
        ('{"terms": 3}', 'no list "terms"'),
    ],
)
def test_errors_name_the_line(tmp_path, text, message):
    (path := tmp_path / "terms").write_text(text)
    with pytest.raises(km.InputError, match=re.escape(message)):
        read_terms(path)


def test_the_frozen_json_sample():
    found = read_terms(Path(__file__).parents[1] / "data" / "sequence-v1.json")
    assert found == ([1, 1, 1, 1, 3, 1, 1, 6, 6, 1], 1, (1, 2, 3, 4))


def test_real_bfiles(shared):
    paths = sorted((shared / "oeis" / "bfiles").glob("b*.txt"))
    assert paths
    for path in paths:
        lines = [line.split() for line in path.read_text().splitlines()]
        pairs = [line for line in lines if line and not line[0].startswith("#")]
        assert read_terms(path)[:2] == ([mpz(term) for _, term in pairs], int(pairs[0][0]))
