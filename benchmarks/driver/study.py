"""A study of many three-bar trusses, run by the command on threads or on MPI ranks."""

import csv
import hashlib
import tempfile
from pathlib import Path

import numpy as np
import problems
from runs import Bench, Run, corbel_on, execute

# The grid holds the model file's own case, K = 0.2 and sigma_max = 1e9.
STUDY = """model = "{model}"
grid.K = {{ from = 0.1, to = 0.3, steps = 125 }}
grid.sigma_max = {{ from = 2e8, to = 1e9, steps = {steps} }}
"""
MPIRUN = (
    "mpirun --allow-run-as-root --oversubscribe --bind-to none"
    " --mca btl self,vader --mca pml ob1 --mca oob_tcp_if_include lo"
).split()


def check(run: Run, results: Path, cases: int) -> None:
    """Every case must be optimal and feasible, and the one with a known optimum must reach it."""
    run.digest = hashlib.sha256(results.read_bytes()).hexdigest()
    with results.open(newline="") as lines:
        rows = [row for row in csv.DictReader(lines) if row["status"] == "optimal"]
    if len(rows) != cases:
        run.fault = f"{len(rows):,} cases are optimal"
        return
    names = ["K", "sigma_max", "analyses", *problems.three_bar().design.split(",")]
    table = np.array([[float(row[name]) for row in rows] for name in names])
    (k, strength, analyses), x = table[:3], table[3:]
    run.analyses = int(analyses.sum())
    run.fault = problems.three_bar().fault(x[:, np.argmin(abs(k - 0.2) + abs(strength / 1e9 - 1))])
    for load in problems.THREE_BAR_LOADS:
        sides = problems.three_bar_sides(x[:2], x[2:], load, strength, k)
        if not problems.worst_violation(sides) <= problems.FEASIBILITY:
            run.fault = "a case violates a constraint"


def run_study(bench: Bench, cases: int, threads: int, ranks: int = 0) -> Run:
    """Times the whole command: its start, its store, results.csv and the report.

    With no ranks, it runs without the launcher.
    """
    solver = corbel_on(ranks, "rank") if ranks else corbel_on(threads, "thread")
    run = Run(f"Study of {cases:,} cases", solver)
    with tempfile.TemporaryDirectory(dir=problems.WORK) as scratch:
        file, out = Path(scratch, "study.toml"), Path(scratch, "out")
        file.write_text(STUDY.format(model=problems.three_bar().model, steps=cases // 125))
        command = [bench.programs / "corbel", "study", file, "--out", out, "--threads", threads]
        execute(run, [*([*MPIRUN, "-n", ranks] if ranks else []), *command], bench.limit)
        if not run.fault:
            check(run, out / "results.csv", cases)
    return run
