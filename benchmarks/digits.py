"""How the CPU time of `value` grows with the digits: at named points, and over random hard ones.

Each row has our time, that of one `arb.exp` at the same precision, and ours over that.

    python benchmarks/digits.py [POINTS]
"""

import math
import random
import statistics
import sys
import time
from fractions import Fraction

import flint
from flint import arb
from harness import agree, duration, timed

import kmexact as km
from kmexact.quantities.names import kernel_named

ONCE = 1e-9


def hard_point(seed, digits):
    """(name, indices, α, ℓ), where the methods meet: the same case, scaled to any `digits`.

    With P the precision in nats, the variance mαβ is often within a factor of 30 of P. Both
    (n−m)α and mαβ(1−ℓ) are often near √(mαβP), which is where a tail bound starts to be enough.
    """
    rng, nats = random.Random(seed), digits * math.log(10)

    def short(x):
        return Fraction(f"{x:.2e}")

    name, alpha = rng.choice("RMccc"), Fraction(rng.randint(1, 99), 100)
    variance = nats * 10 ** rng.choice([rng.uniform(-1.5, 1.5)] * 3 + [rng.uniform(1, 90)])
    if rng.random() < 0.5:
        alpha = short(10 ** -rng.uniform(0, 91 - math.log10(variance / nats)))
        alpha = rng.choice([alpha, 1 - alpha])
    m = int(variance / (alpha * (1 - alpha)))
    edge = math.sqrt(2 * nats / variance)
    gaps = [0, rng.random(), edge * rng.uniform(0, 1.5), edge * 10 ** -rng.uniform(0, 3)]
    gap = short(rng.choice(gaps))
    ell = 1 - gap if gap < 1 else short(1 / (1 + float(gap) ** 2))
    width = variance * edge / alpha * rng.choice([rng.uniform(0, 2), 10 ** -rng.uniform(0, 3)])
    indices = (m, m + 2 + int(width)) if name == "c" else (m,)
    return name, tuple(min(index, 10**100) for index in indices), alpha, ell


def cpu(point, digits, budget=ONCE):
    name, indices, alpha, ell = point
    quantity = getattr(km, name)
    return timed(lambda: quantity.value(*indices, alpha, ell, digits), budget, time.process_time)


def exp_seconds(digits):
    with flint.ctx.workprec(int(digits * math.log2(10))):
        x = arb(3).sqrt() / 3
        x.exp()  # Arb keeps some logarithms after its first call
        return timed(x.exp, 0.5, time.process_time)[0]


def confirm(point, digits, value):
    """The other back end, at a hundredth of the digits, must give the leading ones."""
    name, indices, alpha, ell = point
    fewer = getattr(km, name).value(*indices, alpha, ell, digits // 100, backend="mpmath")
    agree(format(value, f".{digits // 100 - 1}e") == format(fewer, f".{digits // 100 - 1}e"), point)


def row(work, ours, one_exp, note=""):
    cells = work, duration(ours), duration(one_exp), f"{ours / one_exp:,.0f}×", note
    print("| " + " | ".join(cells) + " |", flush=True)


def named_points():
    ell = 1 - Fraction(1, 10**12)
    for work, name, indices in (
        ("R at m = 10¹², ℓ = 1−10⁻¹²", "R", (10**12,)),
        ("M there", "M", (10**12,)),
        ("c there, n−m = 10⁶", "c", (10**12, 10**12 + 10**6)),
    ):
        point = name, indices, Fraction(3, 4), ell
        for digits in 10_000, 100_000:
            ours, value = cpu(point, digits, 2)
            confirm(point, digits, value)
            theirs = exp_seconds(digits)
            row(f"{work}, {digits:,} digits", ours, theirs)


def random_points(count):
    """All the points at 1,000 and 10,000 digits, and then the two slowest at 100,000."""
    seeds, before, medians = range(count), {}, []
    for digits in 1000, 10_000, 100_000:
        times = {}
        for seed in seeds:
            point = hard_point(seed, digits)
            times[seed], value = cpu(point, digits)
            confirm(point, digits, value)
        worst, one_exp = max(times.values()), exp_seconds(digits)
        note = f"{worst / max(before.values()):.0f}× the row above" if before else ""
        row(f"the slowest of {len(times)} hard points, {digits:,} digits", worst, one_exp, note)
        if len(times) == count:
            medians.append((digits, statistics.median(times.values()), one_exp))
        if digits == 10_000:
            seeds = sorted(times, key=times.get)[-2:]
        before = times
    for digits, median, one_exp in medians:
        row(f"the median of {count} hard points, {digits:,} digits", median, one_exp)


def estimates(count=1000, digits=100_000):
    """What the cost model expects where α is moved a little, to a long or irrational number."""
    for kind, shift in (
        ("as drawn", "0"),
        ("a fraction of 300 digits", "1/(10^300+7)"),
        ("a fraction of 1,000 digits", "1/(10^1000+7)"),
        ("irrational", "pi/10^9"),
    ):
        seconds = {name: [] for name in "RMc"}
        for seed in range(count):
            name, indices, alpha, ell = hard_point(seed, digits)
            kernel = kernel_named(name)
            point = kernel.read_point(f"{alpha}-{min(alpha, 1 - alpha)}*{shift}", ell)
            method = kernel.method(indices, point, int(digits * math.log2(10)))
            seconds[name].append(method.seconds)
        parts = seconds["R"] + seconds["M"], seconds["c"]
        cells = [duration(f(part)) for part in parts for f in (statistics.median, max)]
        print("| " + " | ".join([kind, *cells]) + " |", flush=True)


def main():
    named_points()
    estimates()
    random_points(int(sys.argv[1]) if sys.argv[1:] else 120)


if __name__ == "__main__":
    main()
