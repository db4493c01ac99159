import gzip
import re
from itertools import accumulate

import pytest
from gmpy2 import mpq, mpz

import kmexact as km
from kmexact.explore.sequences import dump, known
from kmexact.explore.sequences.matching import best_match, readings
from kmexact.reading.terms import read_terms

PLAIN = [n**4 + 3**n + 1 for n in range(24)]
ROWS = [[(n + 2) ** k + 5 * n for k in range(n + 1)] for n in range(9)]
ENTRIES = {
    "A900001": PLAIN,
    "A900002": [x for row in ROWS for x in row],
    "A900003": [x for n in range(14) for x in (5**n + n, 0)],
    "A900004": [34 * (7**n - n * n) for n in range(20)],
    "A900005": [1] + [0] * 40,
    "A900006": [0] * 40,
}


def text_of(entries):
    lines = (f"{id} ,{','.join(map(str, terms))},\n" for id, terms in entries.items())
    return "# made-up entries\n" + "".join(lines)


@pytest.fixture
def db(tmp_path):
    (path := tmp_path / "stripped").write_text(text_of(ENTRIES))
    return path


@pytest.mark.parametrize(
    "terms, id, transform",
    [
        (PLAIN[:4], "A900001", "exact"),
        ([*PLAIN, 1, 2, 3], "A900001", "exact"),
        (PLAIN[13:20], "A900001", "shift +13"),
        ([9, 4, 7, *PLAIN], "A900001", "shift -3"),
        ([-x for x in PLAIN], "A900001", "signs negated"),
        ([(-1) ** n * x for n, x in enumerate(PLAIN)], "A900001", "signs alternating"),
        ([(-1) ** (n // 3) * x for n, x in enumerate(PLAIN)], "A900001", "signs ignored"),
        ([1009 * x for x in PLAIN[11:]], "A900001", "shift +11, common factor 1009"),
        ([mpq(x, 7) for x in PLAIN], "A900001", "common factor 1/7"),
        ([7**n - n * n for n in range(2, 12)], "A900004", "shift +2, common factor 1/34"),
        ([x for term in PLAIN for x in (term, 0)], "A900001", "zeros dropped"),
        ([5**n + n for n in range(10)], "A900003", "zeros dropped"),
        ([x for row in ROWS for x in row[::-1]][:-3], "A900002", "rows reversed"),
        ([row[::-1] for row in ROWS[3:]], "A900002", "rows reversed, shift +6"),
        (
            [[0, *(-3 * x for x in row[::-1])] for row in ROWS],
            "A900002",
            "rows reversed, zeros dropped, common factor 3, signs negated",
        ),
        ([1] + [0] * 9, "A900005", "exact"),
        ([0] * 10, "A900006", "exact"),
    ],
)
def test_each_transform_is_found_and_named(db, terms, id, transform):
    assert [(match.id, match.transform) for match in km.lookup(terms, db)] == [(id, transform)]


@pytest.mark.parametrize("place", [0, 1, 7, 19])
def test_one_wrong_term_is_no_match(db, place):
    assert km.lookup([x + 2 * (n == place) for n, x in enumerate(PLAIN[:20])], db) == []


def test_the_sieves_lose_no_match(tmp_path, rng, monkeypatch):
    monkeypatch.setattr(dump, "_BLOCK", 300)
    entries = {
        f"A{i:06d}": list(accumulate(rng.randint(-i, 2 * i) for _ in range(rng.randint(10, 30))))
        for i in range(2, 60)
    }
    (path := tmp_path / "stripped.gz").write_bytes(gzip.compress(text_of(entries).encode()))
    for id, entry in entries.items():
        start, times = rng.randint(0, len(entry) - 10), rng.choice([1, -1, 6, 101])
        terms = [times * x for x in entry[start : start + rng.randint(8, 30)]]
        ways = readings(read_terms(terms))
        slow = {
            key for key, other in entries.items() if best_match(key, list(map(mpz, other)), ways)
        }
        assert id in slow
        assert {match.id for match in km.lookup(terms, path)} == slow


@pytest.mark.parametrize(
    "save",
    [
        lambda text: gzip.compress(text.encode()),
        lambda text: gzip.compress(text[:50].encode()) + gzip.compress(text[50:].encode()),
        lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.rstrip().encode(),
    ],
)
def test_a_dump_as_it_may_be_saved(db, save):
    db.write_bytes(save(db.read_text()))
    assert [match.id for match in km.lookup(PLAIN, db)] == ["A900001"]


@pytest.mark.parametrize(
    "data, message",
    [
        (b"", "has no entries"),
        (b"# names\nA000001 Some name, 1,2,3,4,5,6,7,8,9,\n", "line 2"),
        (text_of(ENTRIES).encode() + b"oops\n", "line 8: 'oops'"),
        (gzip.compress(text_of(ENTRIES).encode())[:-20], "cut short"),
        (b"\x1f\x8bnot gzip at all", "damaged"),
    ],
)
def test_a_bad_dump_is_refused(db, data, message):
    db.write_bytes(data)
    with pytest.raises(km.InputError, match=re.escape(message)):
        km.lookup(PLAIN, db)


def test_names_stay_text(db, tmp_path, shell):
    text = "# names\nA900000 Other.\nA900001 [bold]x[/bold] \x1b[31m\x9b2J\u202e é\n"
    (names := tmp_path / "names.gz").write_bytes(gzip.compress(text.encode()))
    (query := tmp_path / "terms").write_text(str(PLAIN))
    out = shell("lookup", query, "--db", db, "--names", names).out
    assert out == "A900001  exact  24 terms  [bold]x[/bold] \\x1b[31m\\x9b2J\\u202e é\n"
    with pytest.raises(km.InputError, match="has no names"):
        km.lookup(PLAIN, db, names=db)


def test_too_few_terms():
    with pytest.raises(km.InputError, match="at least 4"):
        km.lookup([1, 2, 3])


@pytest.mark.parametrize("entry", known.KNOWN, ids=lambda entry: entry.id)
def test_known_entries_are_named_without_a_dump(entry):
    found = km.lookup(km.seq(entry.family, **entry.options))
    assert (entry.id, entry.command) in [(match.id, match.family) for match in found]


def test_known_entries_are_the_real_ones(shared):
    lines = (shared / "oeis" / "stripped").read_text().splitlines()
    real = {line[:7]: [int(x) for x in line[9:-1].split(",")] for line in lines}
    for entry in known.KNOWN:
        assert entry.terms()[: len(real[entry.id])] == real[entry.id], entry.id


@pytest.mark.parametrize(
    "name, options, id, transform",
    [
        ("residual", {"alpha": "1/2", "ell": 1}, "A001700", "exact"),
        ("narayana", {}, "A001263", "exact"),
        ("nonexpansive", {}, "A098474", "signs ignored"),
        ("motzkin", {}, "A055151", "exact"),
    ],
)
def test_terms_and_offsets_against_the_real_entries(shared, name, options, id, transform):
    found = km.seq(name, 40, **options)
    best = km.lookup(found, shared / "oeis" / "stripped")[0]
    assert (best.id, best.transform) == (id, transform)
    assert f"{id}\t{found.offset}\t" in (shared / "oeis" / "offsets.tsv").read_text()


def test_lines_of_the_real_dumps(shared):
    folder = shared / "oeis"
    best = km.lookup([1] * 20, folder / "stripped.fragment", names=folder / "names.head")[0]
    assert (best.id, best.transform) == ("A000012", "exact")
    assert f"\nA000012 {best.name}\n" in (folder / "names.head").read_text()


def test_a_few_ones_at_the_end_of_an_entry_are_no_match(db):
    db.write_text(text_of({"A900007": [9, 7, 1, 0, 1, 1, 0, 1, 1, 2]}))
    assert km.lookup([1, 1, 1, 1, 1, 2, 1, 3, 4, 1, 1, 5], db) == []
