"""The rows of the table: what each one runs, and the goal that it is held to."""

import statistics
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import peers
from building import run_building
from decomposition import run_beam, run_children, run_subproblem
from problems import (
    Problem,
    classic_trusses,
    lattices,
    many_trusses,
    roof,
    stepped_beam,
    thesis_problems,
    three_bar,
)
from runs import Bench, Run, corbel_on
from steel_building import run_steel_building
from study import run_study
from tower import wind_tower
from wing import run_sizing, run_statics


@dataclass
class Row:
    work: str
    must_reach: str
    aim: str
    measured: str
    holds: bool


def judged(
    goal: tuple[str, str, str], runs: list[Run], measure: Callable[[], tuple[str, bool]]
) -> Row:
    """A figure counts only if each run behind it passed its check."""
    faults = [f"{run.problem}: {run.fault}" for run in runs if run.fault]
    return Row(*goal, *((faults[0], False) if faults else measure()))


@dataclass
class Race:
    """A problem in growing sizes. A small benchmark uses the first two."""

    problem: Callable[[int], Problem]
    sizes: list[int]
    peers: list[peers.Peer]
    must_reach: int
    aim: int

    def problems(self, bench: Bench) -> list[Problem]:
        return [self.problem(size) for size in self.sizes[: 2 if bench.small else None]]

    def run_peers(self, bench: Bench) -> tuple[Problem, Run] | None:
        return peers.race(bench, self.problems(bench), self.peers)


RACES = {
    "beam": Race(stepped_beam, [50, 500, 5_000, 50_000], peers.BEAM, 20, 100),
    "many_trusses": Race(
        many_trusses, [10, 500, 5_000, 20_000, 100_000], peers.MANY_TRUSSES, 20, 100
    ),
    "roof": Race(roof, [3, 10, 20], peers.ROOF, 10, 50),
}


def against_peers(race: Race, bench: Bench) -> list[Row]:
    largest = race.problems(bench)[-1]
    goal = largest.name, f"{race.must_reach} times the fastest peer", f"{race.aim} times"
    full = bench.corbel(largest)
    if not (winner := race.run_peers(bench)):
        return [Row(*goal, "no peer finished", False)]
    problem, peer = winner
    ours = bench.corbel(problem)
    ratio = peers.peer_seconds(peer) / ours.wall
    text = f"{ratio:.1f} times {peer.solver}"
    if problem is not largest:
        text += f", on {problem.name}: no peer finished a larger one"
    return [judged(goal, [full, ours], lambda: (text, ratio >= race.must_reach))]


def large_beam(bench: Bench) -> list[Row]:
    n = RACES["beam"].problems(bench)[-1].size
    base, large = bench.corbel(stepped_beam(n)), bench.corbel(stepped_beam(10 * n))
    goal = large.problem, f"at most 13 times N = {n:,}; under 1 GB", "10 times; 400 MB"

    def measure() -> tuple[str, bool]:
        ratio = large.wall / base.wall
        return f"{ratio:.1f} times; {large.megabytes:.0f} MB", ratio <= 13 and large.megabytes < 1e3

    return [judged(goal, [base, large], measure)]


def long_chain(bench: Bench) -> list[Row]:
    n = 1_000 if bench.small else 10_000
    base, large = bench.corbel(wind_tower(n)), bench.corbel(wind_tower(10 * n))

    def measure() -> tuple[str, bool]:
        ratio = large.wall / base.wall
        return f"{ratio:.1f} times; {large.megabytes:.0f} MB", ratio <= 13

    goal = large.problem, f"at most 13 times N = {n:,}", "10 times"
    return [judged(goal, [base, large], measure)]


def large_roof(bays: int, seconds: int, gigabytes: int, bench: Bench) -> list[Row]:
    run = bench.corbel(roof(10 if bench.small else bays))
    text = f"solved in {run.wall:.3g} s and {run.megabytes:.0f} MB"
    holds = run.wall < seconds and run.megabytes < 1e3 * gigabytes
    return [judged((run.problem, f"{seconds} s, {gigabytes} GB", ""), [run], lambda: (text, holds))]


def irregular_trusses(bench: Bench) -> list[Row]:
    goal = "Irregular trusses against Ipopt", "none slower; geometric mean 10 times", "50 times"
    runs, ratios, excess = [], [], 0.0
    for problem in lattices()[: 2 if bench.small else None]:
        runs.append(ours := bench.corbel(problem))
        # A peer that stops early, at a feasible but heavier design, has not solved it.
        problem.accepted = 0, 1.001 * ours.objective
        if winner := peers.race(bench, [problem], peers.LATTICE):
            ratios.append(peers.peer_seconds(winner[1]) / ours.wall)
            excess = max(excess, ours.objective / winner[1].objective - 1)

    def measure() -> tuple[str, bool]:
        if not ratios:
            return "no peer finished", False
        mean = statistics.geometric_mean(ratios)
        text = (
            f"{mean:.1f} times, from {min(ratios):.1f} to {max(ratios):.0f}, on the {len(ratios)} "
            f"of {len(runs)} that Ipopt solved; at most {excess:.3%} heavier"
        )
        return text, mean >= 10 and min(ratios) >= 1

    return [judged(goal, runs, measure)]


def building_frames(bench: Bench) -> list[Row]:
    runs = [
        bench.report(run_building(bench, n)) for n in (1_000, 10_000)[: 1 if bench.small else 2]
    ]
    base, large = runs[0], runs[-1]
    goal = large.problem, "100 analyses, 2 minutes, 2 GB", "40 analyses"

    def measure() -> tuple[str, bool]:
        text = (
            f"{large.analyses} analyses, {large.wall:.0f} s, {large.megabytes:.0f} MB: "
            f"{large.wall / base.wall:.0f} times as long as 1,000 members"
        )
        return text, large.analyses <= 100 and large.wall <= 120 and large.megabytes <= 2e3

    return [judged(goal, runs, measure)]


def steel_building(bench: Bench) -> list[Row]:
    run = bench.report(run_steel_building(bench, 1_000 if bench.small else 5_000))
    text = f"{run.analyses} analyses, {run.wall:.0f} s, {run.megabytes:.0f} MB"
    return [judged((run.problem, "2 minutes", ""), [run], lambda: (text, run.wall <= 120))]


def speed_up(goal: tuple[str, str, str], least: float, one: Run, two: Run) -> Row:
    def measure() -> tuple[str, bool]:
        gain, same = one.wall / two.wall, one.digest == two.digest
        # Amdahl's law on two workers: 1 / gain = serial + (1 - serial) / 2.
        serial = min(max(2 / gain - 1, 0), 1)
        text = f"{gain:.2f} times, {'same' if same else 'other'} bits; serial share {serial:.0%}"
        return text, same and gain >= least

    return judged(goal, [one, two], measure)


def threads(bench: Bench) -> list[Row]:
    rows = []
    for name in ("beam", "many_trusses"):
        problem = RACES[name].problems(bench)[-1]
        goal = f"Two threads against one: {problem.name}", "1.6 times, same bits", "1.9 times"
        one, two = bench.in_turns(
            *(bench.attempt(problem, corbel_on(n, "thread") + ", in turns", n) for n in (1, 2))
        )
        rows.append(speed_up(goal, 1.6, one, two))
    return rows


def repeated_solves(bench: Bench) -> list[Row]:
    ours = bench.corbel(three_bar(), threads=0, repeats=2000)
    slsqp, *_ = (bench.report(peers.run_peer(bench, three_bar(), p, 60)) for p in peers.THREE_BAR)
    goal = "Three-bar truss, solved repeatedly", "faster than SLSQP", "3 times"
    ratio = peers.peer_seconds(slsqp) / ours.wall
    return [judged(goal, [ours, slsqp], lambda: (f"{ratio:.2f} times SLSQP", ratio > 1))]


def analyses(work: str, most: int, aim: int, runs: list[Run]) -> Row:
    total = sum(run.analyses for run in runs)
    text = f"{total} = " + " + ".join(str(run.analyses) for run in runs)
    return judged((work, f"{most} analyses in all", str(aim)), runs, lambda: (text, total <= most))


def thesis(bench: Bench) -> list[Row]:
    runs = [bench.corbel(problem, threads=1) for problem in thesis_problems()]
    return [analyses("The 1987 thesis's eight problems", 72, 50, runs)]


def trusses(bench: Bench) -> list[Row]:
    runs = []
    for problem in classic_trusses():
        runs.append(bench.corbel(problem, threads=1))
        for peer in peers.CLASSIC_TRUSSES:
            bench.report(peers.run_peer(bench, problem, peer, bench.limit))
    return [analyses("10-, 25- and 72-bar trusses", 60, 40, runs)]


def study(bench: Bench) -> list[Row]:
    cases = 2_500 if bench.small else 100_000
    [tenth] = bench.in_turns(partial(run_study, bench, cases // 10, 2))
    one, two = bench.in_turns(*(partial(run_study, bench, cases, count) for count in (1, 2)))
    ranks = bench.in_turns(*(partial(run_study, bench, cases, 1, ranks=count) for count in (1, 2)))
    memory = f"{two.megabytes:.0f} MB, against {tenth.megabytes:.0f} MB for a tenth of the cases"
    # Under 100 bytes for each further case: less than its row of results.csv.
    is_level = (two.megabytes - tenth.megabytes) * 1e6 < 100 * 0.9 * cases
    return [
        speed_up((f"{one.problem}: two threads against one", "1.7 times", ""), 1.7, one, two),
        speed_up((f"{one.problem}: two ranks against one", "1.7 times", ""), 1.7, *ranks),
        judged((f"{one.problem}: memory", "level", ""), [tenth, two], lambda: (memory, is_level)),
    ]


def decomposition(bench: Bench) -> list[Row]:
    dual, ks = bench.in_turns(*(partial(run_beam, bench, method) for method in ("dual", "ks")))
    one, two = bench.in_turns(*(partial(run_children, bench, ranks) for ranks in (1, 2)))
    ratio = ks.wall / dual.wall
    goal = f"{ks.problem}: ks against dual", "at most twice as long", ""
    closed, barrier = map(bench.report, run_subproblem(bench))
    gain = barrier.wall / closed.wall
    large = f"{closed.problem}: dual against interior point", "5 times", ""
    return [
        judged(large, [closed, barrier], lambda: (f"{gain:.1f} times", gain >= 5)),
        judged(goal, [dual, ks], lambda: (f"{ratio:.2f} times", ratio <= 2)),
        speed_up((f"{one.problem}: two ranks against one", "1.8 times", ""), 1.8, one, two),
    ]


def wing_statics(bench: Bench) -> list[Row]:
    ours, peer = map(bench.report, run_statics(bench, 10_000 if bench.small else 100_000))
    ratio = peer.wall / ours.wall
    goal = ours.problem, "5 times CalculiX", "15 times"
    return [judged(goal, [ours, peer], lambda: (f"{ratio:.1f} times", ratio >= 5))]


def wing(freedoms: int, seconds: int, gigabytes: int, bench: Bench) -> list[Row]:
    run = bench.report(run_sizing(bench, 10_000 if bench.small else freedoms))
    text = f"{run.analyses} analyses, {run.wall:.0f} s, {run.megabytes:.0f} MB"
    holds = run.wall < seconds and run.megabytes < 1e3 * gigabytes
    return [judged((run.problem, f"{seconds} s, {gigabytes} GB", ""), [run], lambda: (text, holds))]


ROWS: dict[str, Callable[[Bench], list[Row]]] = {
    "beam": partial(against_peers, RACES["beam"]),
    "large_beam": large_beam,
    "tower": long_chain,
    "many_trusses": partial(against_peers, RACES["many_trusses"]),
    "roof": partial(against_peers, RACES["roof"]),
    "large_roof": partial(large_roof, 50, 20, 1),
    "huge_roof": partial(large_roof, 100, 300, 4),
    "lattices": irregular_trusses,
    "building": building_frames,
    "steel": steel_building,
    "wing_statics": wing_statics,
    "wing": partial(wing, 100_000, 120, 3),
    "huge_wing": partial(wing, 1_000_000, 900, 16),
    "decomposition": decomposition,
    "threads": threads,
    "three_bar": repeated_solves,
    "thesis": thesis,
    "trusses": trusses,
    "study": study,
}
