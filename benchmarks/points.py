"""Many points, as arrays and as a table, against a loop over `value`. Needs NumPy and Linux."""

import random
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from harness import agree, report, timed

import kmexact as km

PEER = "a loop over `value`"
WITHOUT = "the same, without NumPy"


def sample(count):
    """m up to 10^12 and 1−ℓ down to 10^−9, both log-uniform."""
    rng = random.Random(1)
    return [
        (int(1e12 ** rng.random()), rng.uniform(0.05, 0.95), 1 - 10 ** -rng.uniform(0.01, 9))
        for _ in range(count)
    ]


def compare(work, ours, peer):
    """The note gives CPU time: this process's, then its workers', against the loop's."""
    theirs, their_cpu, expected = peer

    def measured():
        before = time.process_time(), children()
        return ours(), time.process_time() - before[0], children() - before[1]

    seconds, (values, own, workers) = timed(measured, budget=1.5)
    agree(list(map(str, values)) == expected, work)
    cpu = f"{own:.2f}" + f" + {workers:.2f}" * (workers > 0)
    report(work, seconds, PEER, theirs, f"CPU {cpu} s against {their_cpu:.1f} s")


def children():
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])


def loop(quantity, points, digits=15):
    """Its seconds, its CPU seconds and its digits."""
    start = time.process_time()
    seconds, values = timed(lambda: [quantity.value(*x, digits) for x in points], budget=1e-9)
    return seconds, time.process_time() - start, list(map(str, values))


def shell(*arguments, numpy=True):
    """The peak memory of `kmexact reference`, in MiB, in its largest process."""
    probe = (
        "import resource as r, subprocess as s, sys; s.run(sys.argv[1:], check=True); "
        "print(r.getrusage(r.RUSAGE_CHILDREN).ru_maxrss >> 10)"
    )
    start = "from kmexact.cli.main import run; run()"
    hidden = "import sys; sys.modules['numpy'] = None; " * (not numpy)
    command = [sys.executable, "-c", hidden + start, "reference", *arguments]
    return int(subprocess.check_output([sys.executable, "-c", probe, *command]))


def write(path, points):
    path.write_text("m,alpha,ell\n" + "".join(f"{m},{a!r},{b!r}\n" for m, a, b in points))


def random_points(folder):
    points = sample(40_000)
    half, rest = loop(km.R, points[:20_000]), loop(km.R, points[20_000:])
    whole = [x + y for x, y in zip(half, rest, strict=True)]
    arrays = [np.array(column) for column in zip(*points, strict=True)]
    for workers, cores in (1, "one core"), (None, "all cores"):
        work = f"R at 40,000 random points as arrays, {cores}"
        compare(work, lambda x=workers: km.R.value(*arrays, workers=x), whole)

    write(source := folder / "points.csv", points[:20_000])
    work = "`km.reference`, 20,000 of them from CSV"
    compare(work, lambda: [point.value for point in km.reference(source)], half)
    target = folder / "values.csv"
    for work, numpy in ("`kmexact reference`, the same, whole process", True), (WITHOUT, False):
        seconds, peak = timed(lambda x=numpy: shell(source, "-o", target, numpy=x), budget=4)
        agree([x.split(",")[3] for x in target.read_text().split()[1:]] == half[2], work)
        report(work, seconds, PEER, half[0], f"{peak} MiB")
    for count in 100_000, 400_000:
        write(source, sample(count))
        seconds, peak = timed(lambda: shell(source, "-o", target), budget=0.1)
        report(f"`kmexact reference`, {count:,} rows", seconds, note=f"{peak} MiB")
    shell(source, "-o", stored := folder / "values.json")
    seconds, peak = timed(lambda: shell(stored, "-o", target), budget=0.1)
    report("the same, from a stored table in JSON", seconds, note=f"{peak} MiB")

    work, few = "R at 10,000 of them as arrays, 30 digits", [x[:10_000] for x in arrays]
    compare(work, lambda: km.R.value(*few, 30), loop(km.R, points[:10_000], 30))


def runs():
    for quantity, last in (km.R, 10**5), (km.S, 200):
        ms, work = (
            range(last + 1),
            f"{repr(quantity)[-1]} at m = 0, …, {last:,}, α = 3/4, ℓ = 1−10⁻⁶",
        )
        peer = loop(quantity, [(m, 0.75, 0.999999) for m in ms])
        compare(work, lambda q=quantity, ms=ms: q.value(ms, 0.75, 0.999999), peer)
    ms = range(10_001)
    for work, ns in ("n = 10,000", [10_000] * len(ms)), ("n = m+100", range(100, 10_101)):
        peer = loop(km.c, [(m, n, 0.75, 0.999999) for m, n in zip(ms, ns, strict=True)])
        work = f"c at m = 0, …, 10,000, {work}, α = 3/4, ℓ = 1−10⁻⁶"
        compare(work, lambda ns=ns: km.c.value(ms, ns, 0.75, 0.999999), peer)


def main():
    with tempfile.TemporaryDirectory() as folder:
        random_points(Path(folder))
    runs()


if __name__ == "__main__":
    main()
