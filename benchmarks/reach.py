"""The largest sizes that the manual promises for c and R, each run once. These have no peer."""

import resource
import subprocess
import sys

from harness import report, timed

import kmexact as km

ONCE = 1e-9


def main():
    script = "import kmexact as km; km.R.poly(1000)"
    seconds, _ = timed(lambda: subprocess.check_call([sys.executable, "-c", script]), ONCE)
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 2**20
    report("`R.poly(1000)`, whole process", seconds, note=f"{peak:.2f} GiB at its peak")
    near = "10^12", "10^12+10^6"
    for work, call in {
        "`R.exact(10**6)`, ℓ = 99/100": lambda: km.R.exact(10**6, "3/4", "99/100"),
        "`c.exact(10**4, 2*10**4)`, ℓ = 99/100": lambda: km.c.exact(10**4, 20_000, "3/4", "99/100"),
        "c at m = 10¹², n−m = √m, 50 digits": lambda: km.c.value(*near, "3/4", "1-1e-12", 50),
    }.items():
        report(work, timed(call, 0.2)[0])


if __name__ == "__main__":
    main()
