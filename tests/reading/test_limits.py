import pytest

import kmexact as km
from kmexact.core.numbers import read_rational
from kmexact.reading import cells, terms
from kmexact.reading.lists import ERRORS, read_list

N = 5 * 10**6
READERS = km.reference, km.guess, km.Mann, lambda path: read_list(path, ERRORS)


@pytest.mark.parametrize(
    "piece",
    ["1", ",", "1,", "1 ", "1\n", '"', "[]"],
)
def test_a_huge_line_or_row_is_past_a_limit(tmp_path, piece):
    (path := tmp_path / "huge").write_text(piece * N)
    for read in READERS:
        sooner = (
            read is km.reference and piece == "1\n"
        )  # its first rows show that it has no header
        with pytest.raises(km.InputError if sooner else km.LimitError):
            read(path)


def test_short_cells_that_stand_for_long_numbers(tmp_path):
    (path := tmp_path / "tiny").write_text("1e-999999\n" * 2000)
    for source in path, ["1e-999999"] * 2000:
        with pytest.raises(km.LimitError, match="written out"):
            read_list(source, ERRORS)


def test_few_cells_that_would_fill_a_large_table():
    with pytest.raises(km.LimitError, match="cells"):
        km.reference([{"m": 1, "alpha": 1, "ell": 1, f"x{k}": 1} for k in range(7000)])


@pytest.mark.parametrize("form", ["{} {}\n", "{},{}\n", "[{}, {}]\n", '{{"n": {}, "a": {}}}\n'])
def test_lookup_reads_only_the_terms_that_it_compares(tmp_path, form):
    rows = "".join(form.format(n + 1, n * n) for n in range(2000))
    (path := tmp_path / "long").write_text(rows + form.format(7, "oops"))
    with pytest.warns(km.InputWarning) as caught:
        assert km.lookup(path) == []
        assert terms.read_terms(path, 500).values == [n * n for n in range(500)]
    assert "all but the first 500" in str(caught[0].message)
    with pytest.raises(km.InputError):
        km.guess(path)


def test_the_quick_way_to_a_number_agrees_with_the_parser(rng):
    for _ in range(2000):
        text = rng.choice(["", "-"]) + str(rng.randrange(10 ** rng.randint(1, 25)))
        text += rng.choice(["", f".{rng.randrange(10**6):0{rng.randint(1, 9)}}"])
        text += rng.choice(["", f"e{rng.randint(-400, 400):+03}", f"e{rng.randrange(99)}"])
        assert cells.rational(text, "x") == read_rational(text, "x"), text


def test_a_table_of_two_long_rows(tmp_path):
    (path := tmp_path / "wide").write_text(2 * ("7," * 10**5 + "\n"))
    assert terms.read_terms(path).rows == (10**5, 10**5)
