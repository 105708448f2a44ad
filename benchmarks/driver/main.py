"""Runs Corbel and its peers side by side, checks every answer, and prints Markdown tables."""

import argparse
import os
import re
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

from problems import ROOT, WORK
from rows import RACES, ROWS
from runs import Bench, Run


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="scripts/bench", description=__doc__)
    add = parser.add_argument
    add("rows", nargs="*", metavar="ROW", help=f"{', '.join(ROWS)} (default: all)")
    add("--limit", type=int, default=600, metavar="SECONDS", help="of CPU for one run (600)")
    add("--small", action="store_true", help="small sizes only: a quick test of the benchmark")
    add("--peers-only", action="store_true", help=f"just race the peers of {', '.join(RACES)}")
    add(
        "--reuse-peers",
        action="store_true",
        help="use the peers' saved results where there are any",
    )
    add(
        "--programs",
        type=Path,
        default=ROOT / "build/release/bin",
        metavar="FOLDER",
        help="build nothing, and run the programs there",
    )
    arguments = parser.parse_args()
    known = RACES if arguments.peers_only else ROWS
    if unknown := [row for row in arguments.rows if row not in known]:
        parser.error(f"'{unknown[0]}' is none of {', '.join(known)}")
    if arguments.limit < 1:
        parser.error("--limit must be at least 1")
    arguments.rows = arguments.rows or list(known)
    return arguments


def print_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    print(f"\n| {' | '.join(header)} |\n{'|---' * len(header)}|")
    for row in rows:
        print(f"| {' | '.join(row)} |")


def machine() -> str:
    processor = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    gigabytes = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    return (
        f"{processor[1] if processor else os.uname().machine}, "
        f"{len(os.sched_getaffinity(0))} cores, {gigabytes:.0f} GiB. "
        f"Load average at the start: {os.getloadavg()[0]:.1f}."
    )


def duration(seconds: float) -> str:
    scale, unit = (1e6, "µs") if seconds < 1e-3 else (1e3, "ms") if seconds < 1 else (1, "s")
    return f"{float(f'{seconds * scale:.3g}'):g} {unit}" if seconds else ""


def run_cells(run: Run) -> list[str]:
    outcome = "; ".join(filter(None, [run.fault or "passed", run.note]))
    figures = [*map(duration, (run.wall, run.slowest, run.cpu))]
    figures += [str(run.analyses or ""), f"{run.megabytes:.0f}"]
    return [run.problem, run.solver, *figures, outcome]


def main() -> int:
    arguments = parse_arguments()
    WORK.mkdir(parents=True, exist_ok=True)
    bench = Bench(arguments.programs, arguments.limit, arguments.small, arguments.reuse_peers)
    print(machine())
    if arguments.peers_only:
        for name in arguments.rows:
            RACES[name].run_peers(bench)
    else:
        rows = [row for name in arguments.rows for row in ROWS[name](bench)]
        print_table(("Work", "Measured"), [(row.work, row.measured) for row in rows])
    columns = "Problem", "Solver", "Time", "Slowest", "CPU time", "Analyses", "Peak MB", "Check"
    print_table(columns, map(run_cells, bench.runs.values()))
    return any(run.fault and run.solver.startswith("Corbel") for run in bench.runs.values())


if __name__ == "__main__":
    sys.exit(main())
