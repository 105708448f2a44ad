"""The rows of the table: what each one runs, and what it reports."""

import statistics
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import peers
from building import run_building
from decomposition import run_beam, run_children, run_subproblem
from machine_limits import beam_limit, wing_limit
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
from runs import Bench, Run
from steel_building import run_steel_building
from study import run_study
from tower import wind_tower
from wing import run_sizing, run_statics, written


@dataclass
class Row:
    work: str
    measured: str


def checked(work: str, runs: list[Run], measure: Callable[[], str]) -> Row:
    """A figure counts only if each run behind it passed its check."""
    faults = [f"{run.problem}: {run.fault}" for run in runs if run.fault]
    return Row(work, faults[0] if faults else measure())


def cost(run: Run) -> Row:
    text = f"{run.analyses} analyses, {run.wall:.3g} s, {run.megabytes:.0f} MB"
    return checked(run.problem, [run], lambda: text)


def growth(base: Run, large: Run) -> Row:
    def measure() -> str:
        return f"{cost(large).measured}; {large.wall / base.wall:.1f} times as long as a tenth"

    return checked(large.problem, [base, large], measure)


def speed_against(ours: Run, peer: Run) -> Row:
    def measure() -> str:
        return f"{peers.peer_seconds(peer) / ours.wall:.3g} times as fast as {peer.solver}"

    return checked(ours.problem, [ours, peer], measure)


def speed_up(work: str, one: Run, two: Run) -> Row:
    def measure() -> str:
        gain, same = one.wall / two.wall, one.digest == two.digest
        # Amdahl's law on two workers: 1 / gain = serial + (1 - serial) / 2.
        serial = min(max(2 / gain - 1, 0), 1)
        return f"{gain:.2f} times, {'same' if same else 'other'} bits; serial share {serial:.0%}"

    return checked(f"{one.problem}: two {work} against one", [one, two], measure)


@dataclass
class Race:
    """A problem in growing sizes. A small benchmark uses the first two."""

    problem: Callable[[int], Problem]
    sizes: list[int]
    peers: list[peers.Peer]

    def problems(self, bench: Bench) -> list[Problem]:
        return [self.problem(size) for size in self.sizes[: 2 if bench.small else None]]

    def run_peers(self, bench: Bench) -> tuple[Problem, Run] | None:
        return peers.race(bench, self.problems(bench), self.peers)


RACES = {
    "beam": Race(stepped_beam, [50, 500, 5_000, 50_000], peers.BEAM),
    "many_trusses": Race(many_trusses, [10, 500, 5_000, 20_000, 100_000], peers.MANY_TRUSSES),
    "roof": Race(roof, [3, 10, 20], peers.ROOF),
}


def against_peers(race: Race, bench: Bench) -> list[Row]:
    """The ratio is taken at the largest size that a peer finishes."""
    rows = [cost(bench.corbel(race.problems(bench)[-1]))]
    if winner := race.run_peers(bench):
        rows.append(speed_against(bench.corbel(winner[0]), winner[1]))
    return rows


def large_beam(bench: Bench) -> list[Row]:
    n = RACES["beam"].problems(bench)[-1].size
    return [growth(bench.corbel(stepped_beam(n)), bench.corbel(stepped_beam(10 * n)))]


def long_chain(bench: Bench) -> list[Row]:
    n = 1_000 if bench.small else 10_000
    return [growth(bench.corbel(wind_tower(n)), bench.corbel(wind_tower(10 * n)))]


def large_roof(bays: int, bench: Bench) -> list[Row]:
    return [cost(bench.corbel(roof(10 if bench.small else bays)))]


def irregular_trusses(bench: Bench) -> list[Row]:
    runs, ratios, excess = [], [], 0.0
    for problem in lattices()[: 2 if bench.small else None]:
        runs.append(ours := bench.corbel(problem))
        # A peer that stops early, at a feasible but heavier design, has not solved it.
        problem.accepted = 0, 1.001 * ours.objective
        if winner := peers.race(bench, [problem], peers.LATTICE):
            ratios.append(peers.peer_seconds(winner[1]) / ours.wall)
            excess = max(excess, ours.objective / winner[1].objective - 1)

    def measure() -> str:
        if not ratios:
            return "no peer finished"
        return (
            f"geometric mean {statistics.geometric_mean(ratios):.1f} times, from "
            f"{min(ratios):.1f} to {max(ratios):.0f}, on the {len(ratios)} of {len(runs)} that "
            f"Ipopt solved; at most {excess:.3%} heavier"
        )

    return [checked("Irregular trusses against Ipopt", runs, measure)]


def building_frames(bench: Bench) -> list[Row]:
    base = bench.report(run_building(bench, 1_000))
    if bench.small:
        return [cost(base)]
    return [cost(base), growth(base, bench.report(run_building(bench, 10_000)))]


def steel_building(bench: Bench) -> list[Row]:
    return [cost(bench.report(run_steel_building(bench, 1_000 if bench.small else 5_000)))]


def threads(bench: Bench) -> list[Row]:
    attempts: list[Callable[[int], Run]] = [
        partial(bench.once, RACES[name].problems(bench)[-1]) for name in ("beam", "many_trusses")
    ]
    attempts.append(partial(run_building, bench, 1_000))
    attempts.append(partial(run_sizing, bench, 10_000 if bench.small else 100_000))
    return [
        speed_up("threads", *bench.in_turns(partial(attempt, 1), partial(attempt, 2)))
        for attempt in attempts
    ]


def repeated_solves(bench: Bench) -> list[Row]:
    """From a loaded model, whose time for loading is shared among the solves."""
    ours = bench.corbel(three_bar(), threads=0, repeats=2000)
    slsqp, *_ = (bench.report(peers.run_peer(bench, three_bar(), p, 60)) for p in peers.THREE_BAR)
    return [speed_against(ours, slsqp)]


def analyses(work: str, runs: list[Run]) -> Row:
    counts = [run.analyses for run in runs]
    return checked(work, runs, lambda: f"{sum(counts)} analyses = {' + '.join(map(str, counts))}")


def thesis(bench: Bench) -> list[Row]:
    runs = [bench.corbel(problem, threads=1) for problem in thesis_problems()]
    return [analyses("The 1987 thesis's eight problems", runs)]


def trusses(bench: Bench) -> list[Row]:
    runs, rows = [], []
    for problem in classic_trusses():
        runs.append(bench.corbel(problem, threads=0, repeats=200))
        slsqp, *_ = (
            bench.report(peers.run_peer(bench, problem, peer, bench.limit))
            for peer in peers.CLASSIC_TRUSSES
        )
        rows.append(speed_against(runs[-1], slsqp))
    return [*rows, analyses("10-, 25- and 72-bar trusses", runs)]


def study(bench: Bench) -> list[Row]:
    cases = 2_500 if bench.small else 100_000
    [tenth] = bench.in_turns(partial(run_study, bench, cases // 10, 2))
    one, two = bench.in_turns(*(partial(run_study, bench, cases, count) for count in (1, 2)))
    ranks = bench.in_turns(*(partial(run_study, bench, cases, 1, ranks=count) for count in (1, 2)))
    memory = f"{two.megabytes:.0f} MB, against {tenth.megabytes:.0f} MB for a tenth of the cases"
    return [
        speed_up("threads", one, two),
        speed_up("ranks", *ranks),
        checked(f"{one.problem}: memory", [tenth, two], lambda: memory),
    ]


def decomposition(bench: Bench) -> list[Row]:
    dual, ks = bench.in_turns(*(partial(run_beam, bench, method) for method in ("dual", "ks")))
    one, two = bench.in_turns(*(partial(run_children, bench, ranks) for ranks in (1, 2)))
    closed, barrier = map(bench.report, run_subproblem(bench))
    return [speed_against(closed, barrier), speed_against(dual, ks), speed_up("ranks", one, two)]


def wing_statics(bench: Bench) -> list[Row]:
    return [speed_against(*run_statics(bench, 10_000 if bench.small else 100_000))]


def wing(freedoms: int, bench: Bench) -> list[Row]:
    return [cost(bench.report(run_sizing(bench, 10_000 if bench.small else freedoms)))]


def machine_limits(bench: Bench) -> list[Row]:
    n = 5_000 if bench.small else 500_000
    beam = bench.corbel(stepped_beam(n))
    _, folder = written(10_000 if bench.small else 100_000)
    return [
        checked(f"{beam.problem}: against the memory", [beam], lambda: beam_limit(beam, n)),
        Row(
            "The wing's factorization: against the machine", wing_limit(bench, folder / "wing.bdf")
        ),
    ]


ROWS: dict[str, Callable[[Bench], list[Row]]] = {
    "beam": partial(against_peers, RACES["beam"]),
    "large_beam": large_beam,
    "tower": long_chain,
    "many_trusses": partial(against_peers, RACES["many_trusses"]),
    "roof": partial(against_peers, RACES["roof"]),
    "large_roof": partial(large_roof, 50),
    "huge_roof": partial(large_roof, 100),
    "lattices": irregular_trusses,
    "building": building_frames,
    "steel": steel_building,
    "wing_statics": wing_statics,
    "wing": partial(wing, 100_000),
    "huge_wing": partial(wing, 1_000_000),
    "machine_limits": machine_limits,
    "decomposition": decomposition,
    "threads": threads,
    "three_bar": repeated_solves,
    "thesis": thesis,
    "trusses": trusses,
    "study": study,
}
