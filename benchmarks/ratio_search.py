"""Look for a point with α ≥ 1/2 at which R_m/S_m is above √(2−α). Each verdict is rigorous.

The points are random, and crowd where the bound is nearly attained: ℓ at or near 1, and α at 1/2
or near 1. The one argument is their number.
"""

import math
import random
import sys
import time

from gmpy2 import isqrt, mpq

from kmexact.core.real import Real, apply
from kmexact.explore.comparison import Comparison
from kmexact.quantities.tight import RESIDUAL


def random_point(rng):
    """Half of the indices are below 10^9. β is on the scale 1/m too, and 1−ℓ on 1/√(mβ)."""

    def power(low, high):
        return mpq(10 ** rng.uniform(low, high))

    m = int(power(0.5, rng.choice([3, 9, 100, 100])))
    half, unit = mpq(1, 2), mpq(rng.randint(1, 999), 1000)
    betas = [half, half - power(-6, -1), unit / 2, power(-2, 3) / m, power(-math.log10(m), 0)]
    beta = min(rng.choice(betas), half)
    gap = min(power(-5, 1) / (1 + isqrt(int(m * beta))), half)
    return m, 1 - beta, rng.choice([1, 1, 1 - gap, 1 - gap, mpq(rng.randint(1, 999), 1000)])


def main(count=2000):
    rng, start, above = random.Random(0), time.process_time(), []
    for _ in range(count):
        m, alpha, ell = random_point(rng)
        ratio = Comparison(m, RESIDUAL.read_point(alpha, ell)).ratio
        if ratio.exceeds(apply("sqrt", Real(2 - alpha)), 30 + m.bit_length()):
            above.append((m, alpha, ell))
    seconds = time.process_time() - start
    print(f"{len(above)} of {count} points are above sqrt(2 - alpha), in {seconds:.0f} s", *above)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
