import csv
import json
import tracemalloc
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import kmexact as km
from kmexact.quantities.many import running
from kmexact.reading import points, source


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def outcome(path):
    try:
        table = points.read_points(path)
    except km.InputError as error:
        return str(error)
    return table.header, list(table.every_row()), table.notes()


def test_a_file_reads_the_same_in_pieces(rng, monkeypatch):
    odd = [
        "",
        "# remark",
        "m,alpha,ell,note",
        '1,1,1,"a\n\nb"',
        "1,0.\\\n5,1,2",
        "1,1",
        "1,1,1,é",
        ",,,",
    ]
    faults = ["1,1,1,x,7", '1,1,1,"open']
    streamed = 0
    for k in range(16):
        lines = [rng.choice(odd) if rng.random() < 0.1 else f"{j},0.5,1,x" for j in range(600)]
        lines += faults[k % 8 : k % 8 + 1]
        text = "\n".join([*["A title"] * (k % 2), "m,alpha,ell,note", *lines]) + rng.choice(
            ["", "\n\n"]
        )
        text = text.replace(",", rng.choice(",;\t")).replace("\n", rng.choice(["\n", "\r\n"]))
        data = text.encode(rng.choice(["utf-8", "utf-8-sig", "cp1252", "utf-16"]))
        streamed += same_in_pieces(data, monkeypatch)
    assert streamed > 5


def same_in_pieces(data, monkeypatch):
    """Whether it was streamed, too."""
    Path("points.csv").write_bytes(data)
    with monkeypatch.context() as patch:
        patch.setattr(points, "stream_table", lambda *given: (source.read_table(*given), ()))
        whole = outcome(km.File("points.csv", header=None if b"l" in data else False))
    with monkeypatch.context() as patch:
        pieces = [data[at : at + 97] for at in range(0, len(data), 97)]
        patch.setattr(source, "read_pieces", lambda *_, **__: iter(pieces))
        file = km.File("points.csv", header=None if b"l" in data else False)
        assert outcome(file) == whole
        return not isinstance(whole, str) and bool(points.read_points(file).rest)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "utf-16-be", "utf-32"])
def test_points_without_a_header_read_the_same_in_pieces(encoding, monkeypatch):
    lines = [f"{j} 0.5 1" if j % 50 else "" for j in range(1, 600)]
    for end in "\n", "\r", "\r\n":
        assert same_in_pieces(end.join(lines).encode(encoding), monkeypatch)
    assert not same_in_pieces("\n".join([*lines, "1 2 0.5 1"]).encode(encoding), monkeypatch)
    assert "row 600: this is no point" in outcome(km.File("points.csv", header=False))


@pytest.mark.parametrize("layout", ["lines", "one line", "indented"])
def test_json_reads_the_same_in_pieces(layout, monkeypatch):
    records = [{"m": j, "alpha": 0.5, "ell": "1", "note": "}, é {"} for j in range(500)]
    records[450] = {"late": [1, {"a": 2}], "ell": 1, "alpha": 1, "m": 7}
    text = "\n".join(map(json.dumps, records)) + "\n# the end }, of it\n"
    if layout != "lines":
        text = json.dumps(records, indent=1 if layout == "indented" else None)
    assert same_in_pieces(text.encode(), monkeypatch)
    header, rows, _ = outcome("points.csv")
    assert header == ["m", "alpha", "ell", "note", "late"]
    assert rows[450] == (451, ["7", "1", "1", "", '["1", {"a": "2"}]'])
    assert rows[499] == (500, ["499", "0.5", "1", "}, é {", ""])
    cut = text.rindex('"m"')
    for broken, message in (
        (text[:cut], f"line {text.count(chr(10), 0, cut) + 1}: the JSON is broken"),
        (text.replace('"m": 480', '"m" 480'), "the JSON is broken"),
        (text.replace('"m": 480', '"m": 1, "m": 480'), "the same key twice"),
        (text + " [1]", "another shape"),
    ):
        assert not same_in_pieces(broken.encode(), monkeypatch)
        assert message in outcome("points.csv")


def test_blocks_change_nothing(shell, rng, monkeypatch):
    rows = [
        f"{rng.randint(1, 300)},{rng.choice(['0.5', '1-1e-20'])},0.9,0.0{k % 7}" for k in range(90)
    ]
    rows += ["1.000,0.5,0.9,0.12345678901234567890123", "2,0.5,1,nan"]
    Path("points.csv").write_text(
        "\n".join(["m;alpha;ell;x", *rows])
        .replace(",", ";")
        .replace("0.", "0,")
        .replace("1.00,", "1.000")
    )
    flags = "reference", "points.csv", "--against", "x", "--doubles", "--json"
    whole = shell(*flags)
    assert whole.status == 0 and "more rows reach an end" in whole.err
    monkeypatch.setattr(running, "_BLOCK", 7)
    monkeypatch.setattr(running, "_QUICK_SECONDS", 1e-4)
    assert shell(*flags) == whole
    with warnings.catch_warnings(action="ignore"), ThreadPoolExecutor(3) as pool:
        table = km.reference("points.csv", against="x", doubles=True, executor=pool)
    assert table.records() == json.loads(whole.out)
    with pytest.raises(km.InputError, match="give only one"):
        km.reference("points.csv", executor=pool, workers=2)


@pytest.mark.parametrize("layout", ["csv", "utf-16", "json"])
def test_memory_does_not_grow_with_the_rows(layout, shell, monkeypatch):
    monkeypatch.setattr(running, "_BLOCK", 50)
    peaks = []
    for count in 1, 900, 1500:
        rows = (f"{k},1/3,1,{'1' * 3000}\n" for k in range(count))
        text = "".join(["m,alpha,ell,note\n", *rows])
        if layout == "json":
            text = json.dumps(list(csv.DictReader(text.splitlines())))
        Path("points.csv").write_text(text, "utf-16" if layout == "utf-16" else "utf-8")
        tracemalloc.start()
        assert shell("reference", "points.csv", "-o", "out.csv", "--workers", 1).status == 0
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] < peaks[1] + 900_000  # the further notes alone are 1.8 MB


@pytest.mark.filterwarnings("ignore")
def test_a_dask_scheduler(shell):
    distributed = pytest.importorskip("distributed")
    flags = "reference", "--quantity", "S", "--m", "1:60", "--alpha", "0.4,0.6", "--ell", "0.9"
    with distributed.LocalCluster(
        n_workers=1, processes=False, protocol="tcp", host="127.0.0.1", dashboard_address=None
    ) as cluster:
        assert shell(*flags, "--scheduler", cluster.scheduler_address) == shell(*flags)
        assert (
            "give one"
            in shell(*flags, "--scheduler", cluster.scheduler_address, "--workers", 1).err
        )
