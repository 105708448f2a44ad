"""Whole commands that compare the two sequential methods, their solvers, and ranks."""

import hashlib
import json
import subprocess
from pathlib import Path

from problems import WORK
from runs import Bench, Run, execute
from study import MPIRUN

BENCHMARKS = Path(__file__).parents[1]


def run_solve(bench: Bench, run: Run, arguments: list[object], ranks: int = 0) -> Run:
    """The time is the solver's own. Only Corbel's own test checks this answer."""
    out = WORK / "decomposition.json"
    launcher = [*MPIRUN, "-n", ranks] if ranks else []
    command = [*launcher, bench.programs / "corbel", "solve", *arguments]
    execute(run, [*command, "--quiet", "--no-constraints", "--json", out], bench.limit)
    if not run.fault:
        result = json.loads(out.read_text())
        run.wall, run.analyses = result["seconds"], result["analyses"]
        run.objective = result["objective"]
        run.digest = hashlib.sha256(json.dumps(result["variables"]).encode()).hexdigest()
    return run


def run_beam(bench: Bench, method: str) -> Run:
    count = 500 if bench.small else 50_000
    model = BENCHMARKS.parent / "examples" / "stepped_beam.toml"
    run = Run(f"Beam of {count:,} segments", f"Corbel, {method}")
    return run_solve(bench, run, [model, "--set", f"N={count}", "--method", method])


def run_children(bench: Bench, ranks: int) -> Run:
    count = 4 if bench.small else 64
    run = Run(f"{count} children of 20 ms", f"Corbel, ranks: {ranks}")
    arguments = [BENCHMARKS / "children.toml", "--set", f"N={count}", "--threads", 1]
    return run_solve(bench, run, arguments, ranks)


def run_subproblem(bench: Bench) -> list[Run]:
    """By the dual method and by the interior-point solver, which must agree."""
    printed = subprocess.check_output([bench.programs / "bench_subproblem"], text=True)
    runs = [
        Run("Subproblem of a million variables", name, wall=float(seconds), objective=float(least))
        for name, seconds, least in map(str.split, printed.splitlines())
    ]
    if abs(runs[0].objective - runs[1].objective) > 1e-6:
        runs[0].fault = "the two solvers disagree"
    return runs
