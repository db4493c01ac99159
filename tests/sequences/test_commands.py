import json
import re
import shlex
import subprocess
import sys

import pytest

import kmexact as km
from kmexact.explore.sequences.families import FAMILIES
from kmexact.explore.sequences.formats import FORMATS
from kmexact.reading.terms import read_terms

RESIDUAL = "seq", "residual", "--alpha", "1/2", "--ell", "1"


def test_the_families_are_listed(shell):
    assert [record["name"] for record in json.loads(shell("seq", "--json").out)] == list(FAMILIES)
    assert set(FAMILIES) <= set(shell("seq").out.split())


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize(
    "name, options",
    [
        ("residual", {"alpha": "1/2", "ell": 1}),
        ("narayana", {}),
        ("motzkin", {}),
        ("R", {"k": 2}),
        ("lattice", {"m": 1, "j": 0}),
    ],
)
def test_every_format_reads_back(shell, format, name, options):
    flags = [word for key, value in options.items() for word in (f"--{key}", value)]
    wanted = km.seq(name, 18, **options)
    out = shell("seq", name, *flags, "--terms", 18, "--format", format).out
    found = read_terms(out)
    assert found.values == list(wanted)
    assert found.offset == (None if format in ("list", "triangle") else wanted.offset)


def test_the_offset_the_factor_and_the_search_are_stated(shell):
    done = shell(*RESIDUAL, "--terms", 6)
    assert done.out == "1, 3, 10, 35, 126, 462\n"
    for fact in ("factor 4", "offset 0", "A001700", "https://oeis.org/search?q=1,3,10,35,126,462"):
        assert fact in done.err
    record = json.loads(shell(*RESIDUAL, "--json").out)
    assert (record["factor"], record["offset"], record["known"][0]["id"]) == ("4", 0, "A001700")


def test_a_bfile_obeys_the_rules(shell, tmp_path):
    done = shell("seq", "narayana", "--format", "bfile", "-o", path := tmp_path / "b.txt")
    assert (done.out, "warning" in done.err) == ("", False)
    data = path.read_bytes()
    assert re.fullmatch(rb"#[ -~]*\n([0-9]+ -?[0-9]+\n){30}", data)
    assert re.findall(rb"^[0-9]+", data, re.M) == [b"%d" % n for n in range(1, 31)]


def test_a_bfile_warns_once_past_1000_digits(shell):
    done = shell(*RESIDUAL, "--terms", 1700, "--format", "bfile")
    lengths = [len(line.split()[1]) for line in done.out.splitlines()[1:]]
    first = next(n for n, length in enumerate(lengths) if length > 1000)
    assert done.err.count("warning") == 1 and f"a({first}) has over 1000 digits" in done.err
    assert "warning" not in shell(*RESIDUAL, "--terms", first, "--format", "bfile").err


def test_a_bfile_of_fractions_is_refused_and_the_old_file_kept(shell, tmp_path):
    (path := tmp_path / "b.txt").write_text("old")
    done = shell(*RESIDUAL, "--part", "fractions", "--format", "bfile", "-o", path)
    assert (done.status, path.read_text()) == (2, "old") and "integers" in done.err


def test_the_draft_entry(shell):
    out = shell("seq", "nonexpansive", "--terms", 500, "--format", "oeis").out
    assert out.isascii() and re.fullmatch(r"(%[A-Za-z] A000000( .+)?\n)+", out)
    fields = {line[1]: line[11:] for line in out.splitlines()}
    assert "".join(fields).startswith("ISTUN") and fields["F"].startswith("G.f.")
    assert (fields["K"], fields["O"], fields["Y"]) == ("sign,tabl", "0,5", "Cf. A098474.")
    recurrence = "%F A000000 (n + 2)*a(n+1) - (4*n + 6)*a(n) = 0 for n >= 0."
    assert recurrence in shell(*RESIDUAL, "--format", "oeis").out


def test_nothing_found_exits_1(shell, tmp_path):
    (path := tmp_path / "primes").write_text("2 3 5 7 11 13 17 19 23 29 31 37 41 43")
    looked, guessed = shell("lookup", path, "--json"), shell("guess", path, "--json")
    assert (looked.status, json.loads(looked.out)) == (1, [])
    assert "https://oeis.org/search?q=2,3,5,7," in looked.err
    assert (guessed.status, json.loads(guessed.out)["recurrence"]) == (1, None)


def test_the_claim_can_be_pasted_into_check(shell, tmp_path):
    point = "--alpha", "3/4", "--ell", "0.9"
    shell("seq", "residual", *point, "-o", path := tmp_path / "terms")
    line = shell("guess", path, *point).out.splitlines()[-1]
    assert shell(*shlex.split(line)[1:]).out.startswith("proved")
    record = json.loads(shell("guess", path, *point, "--prove", "--json").out)
    assert (record["status"], record["grade"], record["order"]) == ("guess", "proved", 3)
    assert shell("guess", path, "--prove").status == 2


def test_a_real_pipe(shell):
    command = [sys.executable, "-m", "kmexact", "lookup", "-", "--json"]
    done = subprocess.run(command, input=shell(*RESIDUAL).out.encode(), capture_output=True)
    best = json.loads(done.stdout)[0]
    assert (done.returncode, best["id"], best["transform"]) == (0, "A001700", "exact")


def test_refusals_come_before_any_output(shell):
    for arguments in (
        ("seq", "R", "--m", 5000, "--json"),
        ("guess", "1,2,4,8,16,32,64,128", "--alpha", "", "--ell", 1, "--prove"),
    ):
        done = shell(*arguments)
        assert (done.status, done.out, done.err.count("\n")) == (2, "", 1)
