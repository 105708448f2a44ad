"""Starts the timed programs, measures them and checks their answers."""

import hashlib
import json
import os
import subprocess
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from problems import WORK, Problem


@dataclass
class Run:
    problem: str
    solver: str
    # Why this is no answer; empty if it passed the check.
    fault: str = ""
    wall: float = 0
    # Of the same run repeated; 0 if it ran once.
    slowest: float = 0
    # 0 if too short to measure.
    cpu: float = 0
    megabytes: float = 0
    analyses: int = 0
    objective: float = 0
    # Of the answer's bytes.
    digest: str = ""
    note: str = ""


def execute(run: Run, command: Sequence[object], limit: int) -> None:
    """Fills in a whole process's times and peak memory. The limit is on its CPU seconds."""
    usage = WORK / f"usage.{os.getpid()}"
    # Linux counts a parent's memory into its child's peak, so the parent is GNU time.
    measured = ["time", "-qf", "%e %U %S %M", "-o", usage, "prlimit", f"--cpu={limit}", *command]
    environment = {"OPENBLAS_NUM_THREADS": "1"} | dict(os.environ)
    done = subprocess.run(list(map(str, measured)), capture_output=True, text=True, env=environment)
    run.wall, user, system, kilobytes = map(float, usage.read_text().split())
    usage.unlink()
    run.cpu, run.megabytes = user + system, kilobytes * 1024 / 1e6
    if done.returncode != 0 and run.cpu > 0.98 * limit - 0.5:
        run.fault = f"not finished in {limit} s"
    elif done.returncode != 0:
        run.fault = f"exit status {done.returncode}: {' '.join(done.stderr.split())[-200:]}"


def trial(problem: Problem, solver: str, command: list[str], limit: int, status: str = "") -> Run:
    """It must end with the given status, if there is one."""
    run, out = Run(problem.name, solver), WORK / f"answer.{os.getpid()}"
    execute(run, [*command, f"out={out}"], limit)
    if not run.fault:
        head, _, design = out.read_bytes().partition(b"\n")
        answer = json.loads(head)
        run.wall, run.cpu, run.analyses = answer["wall"], answer["cpu"], answer["analyses"]
        run.digest = hashlib.sha256(design).hexdigest()
        run.objective = problem.evaluate(np.frombuffer(design))[0]
        fault = problem.fault(np.frombuffer(design))
        if fault or status not in ("", answer["status"]):
            run.fault = f"{fault or 'is not declared optimal'} ({answer['status']})"
    out.unlink(missing_ok=True)
    return run


def quickest(*attempts: Callable[[], Run]) -> list[Run]:
    """The best of eight runs of each, or of as many as start within ten seconds for each.

    They take turns, so that a drift in the machine's speed meets all alike. Any fault counts.
    """
    rounds: list[list[Run]] = []
    while len(rounds) < 8 and sum(run.wall for runs in rounds for run in runs) < 10 * len(attempts):
        rounds.append([attempt() for attempt in attempts])
        if any(run.fault for run in rounds[-1]):
            break
    best = [
        min(runs, key=lambda run: (not run.fault, run.wall)) for runs in zip(*rounds, strict=True)
    ]
    for k, run in enumerate(best if len(rounds) > 1 else []):
        run.slowest = max(runs[k].wall for runs in rounds)
    return best


def corbel_on(count: int, worker: str) -> str:
    return f"Corbel, {count} {worker}{'s' * (count > 1)}" if count else "Corbel"


def announce(run: Run) -> Run:
    outcome = run.fault or f"{run.wall:.3g} s, {run.cpu:.3g} s of CPU, {run.analyses} analyses"
    print(f"{run.problem}: {run.solver}: {outcome}", file=sys.stderr)
    return run


class Bench:
    """The settings of one benchmark, and the runs that it reports."""

    def __init__(self, programs: Path, limit: int, small: bool, reuse_peers: bool) -> None:
        self.programs, self.limit = programs, limit
        self.small, self.reuse_peers = small, reuse_peers
        self.runs: dict[tuple[str, str], Run] = {}

    def report(self, run: Run) -> Run:
        self.runs[run.problem, run.solver] = run
        return run

    def in_turns(self, *attempts: Callable[[], Run]) -> list[Run]:
        return [self.report(announce(run)) for run in quickest(*attempts)]

    def once(self, problem: Problem, threads: int, repeats: int = 1) -> Run:
        """One run of Corbel. With 0 threads, their number is left at its default."""
        command = [str(self.programs / "bench_corbel"), f"model={problem.model}"]
        command += f"design={problem.design} threads={threads} repeats={repeats}".split()
        command += problem.settings.split()
        return trial(problem, corbel_on(threads, "thread"), command, self.limit, "optimal")

    def corbel(self, problem: Problem, threads: int = 2, repeats: int = 1) -> Run:
        key = problem.name, corbel_on(threads, "thread")
        if key not in self.runs:
            self.in_turns(lambda: self.once(problem, threads, repeats))
        return self.runs[key]

    def solve_command(self, name: str, model: Path, threads: int, limit: int) -> Run:
        """The whole command, once. Only Corbel's own test checks this answer."""
        run, out = Run(name, corbel_on(threads, "thread")), model.with_suffix(".json")
        command = [self.programs / "corbel", "solve", model, "--threads", threads, "--quiet"]
        execute(run, [*command, "--no-constraints", "--json", out], limit)
        if not run.fault:
            result = json.loads(out.read_text())
            run.analyses, run.objective = result["analyses"], result["objective"]
            run.digest = hashlib.sha256(json.dumps(result["variables"]).encode()).hexdigest()
        return announce(run)
