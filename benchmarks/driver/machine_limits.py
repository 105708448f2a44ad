"""What the memory and the processor allow, and how near the beam and the wing come to that."""

import subprocess
import timeit
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path

import numpy as np
from runs import Bench, Run

# For a segment: 2 variables, their 2 slopes, 2 rows, 2 multipliers and 6 entries of the Jacobian.
# An iteration writes each once and reads it once.
BEAM_BYTES = 14 * 8 * 2


@cache
def bandwidth() -> float:
    """Bytes in a second, as two threads add arrays that are far larger than the cache."""
    arrays = np.ones((2, 3, 20_000_000))
    with ThreadPoolExecutor(2) as pool:
        times = timeit.repeat(lambda: list(pool.map(lambda own: np.add(*own), arrays)), number=1)
    return arrays.nbytes / min(times)


def product_rate() -> float:
    """Flops in a second, of OpenBLAS's product of dense matrices on all cores."""
    n = 2000
    matrix, other = np.ones((2, n, n))
    return 2 * n**3 / min(timeit.repeat(lambda: matrix @ other, number=1))


def beam_limit(run: Run, segments: int) -> str:
    taken, least = run.wall / run.analyses, BEAM_BYTES * segments / bandwidth()
    return (
        f"{1e3 * taken:.3g} ms an iteration, {taken / least:.0f} times the {1e3 * least:.2g} ms "
        f"for {BEAM_BYTES * segments / 1e6:.0f} MB at {bandwidth() / 1e9:.0f} GB/s"
    )


def wing_limit(bench: Bench, deck: Path) -> str:
    """A solve reads the factor twice."""
    printed = subprocess.check_output([bench.programs / "bench_stiffness", deck], text=True)
    flops, entries, factoring, solving = map(float, printed.split())
    rate = product_rate()
    return (
        f"{factoring:.2g} s, {factoring * rate / flops:.1f} times that of {flops / 1e9:.2g} Gflop "
        f"at {rate / 1e9:.0f} Gflop/s; a solve {1e3 * solving:.0f} ms, "
        f"{solving * bandwidth() / (16 * entries):.1f} times that of {16 * entries / 1e6:.0f} MB"
    )
