import json
import multiprocessing
import os
import pickle
import signal
import socket
import subprocess
import sys
import time
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from fractions import Fraction
from pathlib import Path

import pytest
from gmpy2 import mpq
from oracles import random_unit, recursion, rounded
from tight.transport_oracles import constant_step, inside_out

import kmexact as km
from kmexact.core.numbers import read_real
from kmexact.core.real import Real
from kmexact.explore.sweep import running

SAMPLE = Path(__file__).parents[1] / "data" / "sweeps" / "format1.jsonl"
GRID = {"m": "3,20", "alpha": "1/2,3/4", "ell": "0.9,1"}
FLAGS = [word for name, axis in GRID.items() for word in (f"--{name}", axis)]
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")


class Counting(Executor):
    """Works inside `submit`, and notes each point."""

    def __init__(self):
        self.seen = []

    def submit(self, function, task):
        self.seen += [(m, task.alpha, task.ell) for m in task.indices]
        future = Future()
        future.set_result(function(task))
        return future


def test_every_number_is_correctly_rounded(rng):
    for _ in range(30):
        alpha, ell, digits = random_unit(rng), random_unit(rng), rng.randint(1, 25)
        c, d = recursion(alpha, ell), inside_out(constant_step(alpha), ell)
        for point in km.sweep("0:6", alpha, ell, digits=digits, workers=1):
            R, S = (bound(point.m, point.m + 1) / alpha for bound in (c, d))
            found = point.R, point.S, point.gap, point.ratio
            for enclosure, value in zip(found, (R, S, R - S, R / S), strict=True):
                assert str(enclosure) == rounded(value, digits)
                ends = (
                    Fraction(int(x.man)) * Fraction(2) ** int(x.exp)
                    for x in (enclosure.lower, enclosure.upper)
                )
                assert next(ends) <= value <= next(ends)
            assert point.verdict == ("holds" if 2 * R**2 <= 3 * S**2 else "fails")
            assert point.in_range == (point.m > 0 and 2 * min(alpha, ell) >= 1)


def test_a_gap_far_below_the_bounds():
    (point,) = km.sweep(150, "1/2", "1/1024", digits=20)
    gap = km.R.exact(150, "1/2", "1/1024") - km.S.exact(150, "1/2", "1/1024")
    assert str(point.gap) == rounded(gap, 20) and point.gap < 1e-40 * point.R


def test_a_ratio_past_the_bound_outside_the_range_refutes_nothing(shell):
    result = shell("sweep", "--m", 200, "--alpha", "0.3,0.5", "--ell", 1, "--digits", 1, "--json")
    found = json.loads(result.out)
    assert 2 * km.R.exact(200, "0.3", 1) ** 2 > 3 * km.S.exact(200, "0.3", 1) ** 2
    assert [(p["verdict"], p["in_range"]) for p in found["points"]] == [
        ("fails", False),
        ("holds", True),
    ]
    assert (result.status, found["verdict"], found["largest"]["alpha"]) == (0, "holds", "0.3")


def test_a_counterexample_or_an_undecided_point_sets_the_status(shell, monkeypatch):
    monkeypatch.setattr(running, "CONJECTURED", Real(mpq(11, 10)))
    result = shell("sweep", *FLAGS, "--workers", 1)
    assert result.status == 1 and "The conjecture fails at 2 of 8 points" in result.out
    too_close = read_real("sqrt(2)*sqrt(2)/2-1e-30000", "bound")  # the ratio is 1 at α = 1
    monkeypatch.setattr(running, "CONJECTURED", too_close)
    assert shell("sweep", "--m", 3, "--alpha", 1, "--ell", 1).status == 3


def test_every_executor_gives_the_same(tmp_path):
    wanted = km.sweep(**GRID, workers=1)
    with ThreadPoolExecutor(3) as threads:
        assert km.sweep(**GRID, executor=threads) == wanted
        assert threads.submit(int).result() == 0
    assert km.sweep(**GRID, workers=2, output=tmp_path / "saved") == wanted
    assert km.load_sweep(tmp_path / "saved") == pickle.loads(pickle.dumps(wanted)) == wanted
    assert (wanted.largest.m, wanted.largest.alpha, wanted.largest.ell) == (20, "0.5", "1")


@pytest.mark.filterwarnings("ignore")
def test_dask(shell, tmp_path):
    distributed = pytest.importorskip("distributed")
    options = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": None}
    with distributed.LocalCluster(host="127.0.0.1", scheduler_port=0, **options) as cluster:
        address, path = cluster.scheduler_address, tmp_path / "saved"
        result = shell("sweep", *FLAGS, "--scheduler", address, "--output", path)
        assert cluster.scheduler.n_tasks == 8
        with distributed.Client(cluster) as client:
            assert km.sweep(**GRID, executor=client) == km.load_sweep(path)
    assert (result.status, result.out) == shell("sweep", *FLAGS, "--workers", 1)[:2]


def test_dask_is_optional(shell, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    result = shell("sweep", *FLAGS, "--scheduler", "unused")
    assert result.status == 2 and "kmexact[dask]" in result.err


def test_a_file_cut_anywhere_resumes_with_nothing_lost_or_repeated(tmp_path, rng):
    path, grid = tmp_path / "saved", GRID | {"m": "3:5"}
    wanted = km.sweep(**grid, output=path, workers=1)
    whole = path.read_bytes()
    for cut in [0, 9, len(whole) - 1, len(whole), *rng.sample(range(len(whole)), 12)]:
        path.write_bytes(whole[:cut])
        kept, executor = max(whole[: cut + 1].count(b"\n") - 1, 0), Counting()
        found = km.sweep(**grid, output=path, executor=executor)
        assert (found, found.resumed, len(executor.seen)) == (wanted, kept, 12 - kept)
        assert sorted(path.read_bytes().splitlines()) == sorted(whole.splitlines())


def test_the_frozen_sample_opens_and_resumes_however_it_was_saved(tmp_path):
    wanted, path = km.sweep("2,10", "1/3,1/2", 0.9, digits=8, workers=1), tmp_path / "saved"
    assert km.load_sweep(SAMPLE) == wanted
    path.write_bytes(SAMPLE.read_text().replace("\n", "\r\n").encode("utf-16"))
    assert km.sweep([10, 2], [0.5, "2/6"], "9/10", digits=8, output=path).resumed == 4
    assert path.read_text() == SAMPLE.read_text()


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"m": ["2", "10"]', '"m": ["2", "10", "11"]', "another grid"),
        ('"format": 1', '"format": 2', "upgrade"),
        ('"kind"', '"sort"', "not a sweep's file"),
        ('"m": 2', '"m": 3', "line 2"),
        ('"holds"', '"true"', "line 2"),
        ('"R": "', '"R": "x', "line 2"),
        ("false}", "", "line 2"),
    ],
)
def test_other_files_are_refused_and_left_alone(tmp_path, old, new, cause):
    (path := tmp_path / "saved").write_text(text := SAMPLE.read_text().replace(old, new, 1))
    with pytest.raises(km.InputError, match=cause):
        km.sweep("2,10", "1/3,1/2", 0.9, digits=8, output=path)
    assert path.read_text() == text


@pytest.mark.parametrize(
    "extra",
    [
        ["--m", "10^9", "--alpha", "1/3"],
        ["--alpha", "0.5:2:0.5"],
        ["--workers", 0],
        ["--workers", 2, "--scheduler", "unused"],
        ["--scheduler", " "],
        ["--output", "-"],
        ["--output", "."],
        ["--output", "missing/saved"],
        ["--m", "2,10", "--alpha", "1/3,1/2", "--ell", 0.9, "--output", "saved"],  # other digits
    ],
)
def test_refusals(shell, extra, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("saved").write_text(SAMPLE.read_text())
    result = shell("sweep", *FLAGS, *extra)
    assert (result.status, result.out, result.err.count("\n")) == (2, "", 1)


LONG = ["sweep", "--m", "3,20000,30000", "--alpha", "0.45", "--ell", "1", "--workers", "2"]


def wait_for(condition):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def is_running(pid):
    with suppress(OSError):
        return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2][0] != "Z"
    return False


@contextmanager
def long_sweep(path):
    """A process and its two workers, once the first point is saved."""
    command = [sys.executable, "-m", "kmexact", *LONG, "--output", path]
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            wait_for(lambda: path.exists() and path.read_text().count("\n") == 2)
            children = Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text()
            workers = list(map(int, children.split()))
            assert len(workers) == 2
            yield process, workers
            wait_for(lambda: not any(map(is_running, workers)))
            assert [point.m for point in km.load_sweep(path)] == [3]
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


@on_linux
def test_a_kill_leaves_no_worker_and_a_second_writer_is_refused(tmp_path, shell):
    with long_sweep(tmp_path / "saved") as (process, _):
        assert "another sweep is writing" in shell(*LONG, "--output", tmp_path / "saved").err
        process.kill()


@on_linux
def test_ctrl_c_is_quiet(tmp_path):
    with long_sweep(tmp_path / "saved") as (process, _):
        os.killpg(process.pid, signal.SIGINT)
        assert (process.communicate(timeout=30), process.returncode) == (("", ""), 130)


@on_linux
def test_a_dead_worker_is_reported_in_one_line(tmp_path):
    with long_sweep(tmp_path / "saved") as (process, workers):
        os.kill(workers[0], signal.SIGKILL)
        message = process.communicate(timeout=30)[1]
        assert (process.returncode, message.count("\n")) == (2, 1) and "a worker stopped" in message


def test_the_summary_keeps_the_conjectures_range_apart(shell, tmp_path):
    found = km.sweep(200, "0.3,0.5", 1, digits=3, workers=1, output=tmp_path / "saved")
    inside, outside = (
        rounded(km.R.exact(200, a, 1) / km.S.exact(200, a, 1), 3) for a in (0.5, 0.3)
    )
    assert repr(found) == (
        f"Sweep(1 point in the conjecture's range: largest ratio {inside}, verdict 'holds'; "
        f"1 point outside it: largest ratio {outside})"
    )
    flags = "sweep", "--m", 200, "--ell", 1, "--digits", 3, "--workers", 1, "--alpha"
    assert f"Largest ratio in its range: {inside} at" in shell(*flags, "0.3,0.5").out
    assert json.loads(shell(*flags, "0.3,0.5", "--json").out)["largest_in_range"]["ratio"] == inside
    assert json.loads(shell(*flags, "0.3", "--json").out)["largest_in_range"] is None
    (tmp_path / "empty").write_text((tmp_path / "saved").read_text().splitlines()[0])
    empty = km.load_sweep(tmp_path / "empty")
    assert repr(empty) == "Sweep(no points)"
    with pytest.raises(km.InputError, match="no points yet"):
        empty.largest  # noqa: B018


def test_the_dearest_corner_of_a_grid_is_judged_first(monkeypatch):
    judged, judge = [], running.require_reach
    monkeypatch.setattr(running, "require_reach", lambda *x: judged.append(judge(*x)))
    with pytest.raises(km.LimitError, match=r"0\.000000001"):
        km.sweep(5000, "0.5:0.9:0.01,1e-9", "0.9:1:0.01")
    assert len(judged) < 4


@on_linux
def test_the_lock_outlasts_a_read_and_keeps_out_its_own_process(tmp_path):
    path, refusals = tmp_path / "saved", []

    class Meddling(Counting):
        def submit(self, function, task):
            if not refusals:
                km.load_sweep(path)
                command = [sys.executable, "-m", "kmexact", "sweep", *FLAGS, "--output", path]
                refusals.append(subprocess.run(command, capture_output=True, text=True).stderr)
                with pytest.raises(km.InputError, match="another sweep"):
                    km.sweep(**GRID, output=path, workers=1)
            return super().submit(function, task)

    km.sweep(**GRID, output=path, executor=Meddling())
    assert "another sweep is writing" in refusals[0] and path.read_text().count("\n") == 9


@on_linux
def test_workers_that_outlive_a_sweep_do_not_keep_its_lock(tmp_path):
    with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as pool:
        km.sweep(**GRID, output=tmp_path / "saved", executor=pool)
        assert km.sweep(**GRID, output=tmp_path / "saved", executor=pool).resumed == 8


def test_a_script_without_a_main_guard_is_told_so(tmp_path):
    (script := tmp_path / "script.py").write_text(
        "import multiprocessing, kmexact as km\n"
        "from concurrent.futures import ProcessPoolExecutor\n"
        "km.sweep(3, 1, 1, executor=ProcessPoolExecutor(1, multiprocessing.get_context('spawn')))\n"
    )
    errors = subprocess.run([sys.executable, script], capture_output=True, text=True).stderr
    (ours,) = (line for line in errors.splitlines() if "KmexactError: " in line)
    assert "__main__" in ours and "memory" not in ours


@pytest.mark.parametrize(
    ("protocol", "settings", "cause"),
    [
        ("tls", {}, "needs TLS credentials"),
        ("tls", {"distributed.comm.tls.ca-file": "absent.pem"}, "needs TLS credentials"),
        ("tcp", {"distributed.comm.require-encryption": True}, "Dask"),
        ("nonsense", {}, "Dask"),
    ],
)
@pytest.mark.filterwarnings("ignore")
def test_a_scheduler_that_cannot_be_used(shell, monkeypatch, protocol, settings, cause):
    dask = pytest.importorskip("dask")
    monkeypatch.setattr("kmexact.explore.cluster.CONNECT_SECONDS", 0.2)
    with socket.create_server(("127.0.0.1", 0)) as server, dask.config.set(settings):
        address = f"{protocol}://127.0.0.1:{server.getsockname()[1]}"
        result = shell("sweep", *FLAGS, "--scheduler", address)
    assert (result.status, result.out, result.err.count("\n")) == (2, "", 1) and cause in result.err
