"""The peers in their best forms, and the race that finds the fastest of them."""

import hashlib
import json
import math
from dataclasses import asdict, dataclass

from problems import WORK, Problem
from runs import Bench, Run, announce, quickest, trial

# How far a peer may fall behind the fastest. Stating the problem must fit in this too.
GRACE_SECONDS = 4


@dataclass
class Peer:
    name: str
    # For bench_peer. {n} stands for the problem's size, and {target} for the worst objective that
    # is accepted: a peer that is given it stops on reaching it, with no proof of optimality.
    arguments: str
    program: str = "bench_peer"


def ipopt(name: str, problem: str, options: str, is_current: bool = True) -> Peer:
    """Ipopt 3.14 from the casadi wheel, or the system's own."""
    # The tolerance is so tight that the target, not Ipopt's own test, ends the run.
    common = "solver=ipopt print_level=0 tol=1e-11 fast_step_computation=yes"
    arguments = f"problem={problem} {common} {options}"
    if is_current:
        return Peer(f"Ipopt 3.14, {name}", arguments, "bench_current_peer")
    return Peer(f"The system's Ipopt, {name}", arguments)


def nlopt(algorithm: str, problem: str, options: str) -> Peer:
    return Peer(f"NLopt {algorithm}", f"problem={problem} solver={algorithm.lower()} {options}")


TARGET = "target={target}"
QAMD = f"{TARGET} mumps_pivot_order=6"
SCOTCH = f"{TARGET} mumps_pivot_order=3"
METIS = f"{TARGET} mumps_pivot_order=5"
MONOTONE = "mu_strategy=monotone obj_scaling_factor={n}"
ADAPTIVE = "mu_strategy=adaptive"


def sparse_peers(problem: str, **barriers: str) -> list[Peer]:
    """QAMD is first: a dissection factorizes faster, but its ordering of a dense row is slow."""
    orderings = (
        ("QAMD", QAMD, True),
        ("QAMD", QAMD, False),
        ("METIS", METIS, True),
        ("Scotch", SCOTCH, False),
    )
    return [
        ipopt(f"{barrier} barrier, {name}", problem, f"{ordering} {options}", is_current)
        for name, ordering, is_current in orderings
        for barrier, options in barriers.items()
    ]


def dense_peers(problem: str) -> list[Peer]:
    weighted = TARGET + " objective_weight={n}"
    return [nlopt("SLSQP", problem, weighted), nlopt("MMA", problem, TARGET)]


BEAM = [
    *sparse_peers("beam", monotone=MONOTONE, adaptive=ADAPTIVE + " obj_scaling_factor={n}"),
    *dense_peers("beam"),
]
MANY_TRUSSES = [
    *sparse_peers("many_trusses", adaptive=ADAPTIVE + " obj_scaling_factor=30", monotone=MONOTONE),
    *dense_peers("many_trusses"),
]
ROOF = [
    *sparse_peers("simultaneous", monotone=MONOTONE, adaptive=ADAPTIVE + " obj_scaling_factor={n}"),
    ipopt("nested", "nested", f"{QAMD} {MONOTONE}"),
    *dense_peers("nested"),
]
# Ipopt's own test ends these, at Corbel's default tolerance.
LATTICE = [
    ipopt(f"{form}, {barrier}", form, f"mumps_pivot_order=6 tol=1e-6 {options}", is_current)
    for is_current in (True, False)
    for form, barrier, options in (
        ("simultaneous", "monotone barrier", MONOTONE),
        ("simultaneous", "adaptive barrier", ADAPTIVE + " obj_scaling_factor={n}"),
        ("nested", "monotone barrier", MONOTONE),
    )
]
THREE_BAR = [
    nlopt("SLSQP", "three_bar", "ftol_rel=1e-5 objective_weight=3 repeats=2000"),
    ipopt("adaptive barrier", "three_bar", f"{ADAPTIVE} tol=1e-6 repeats=5"),
]
CLASSIC_TRUSSES = [
    nlopt("SLSQP", "nested", "ftol_rel=1e-7 objective_weight=5 repeats=200"),
    nlopt("MMA", "nested", "ftol_rel=1e-7"),
    ipopt("nested", "nested", f"{ADAPTIVE} tol=1e-6"),
]


def peer_seconds(run: Run) -> float:
    """A busy machine does not count against a peer."""
    return min(run.wall, run.cpu or run.wall)


def run_peer(bench: Bench, problem: Problem, peer: Peer, limit: int) -> Run:
    """Every result is saved. One that ran out of time is reused only under no longer a limit."""
    arguments = peer.arguments.format(n=problem.size, target=problem.accepted[1])
    key = hashlib.sha256(f"{peer.program} {problem.name} {arguments}".encode()).hexdigest()[:16]
    file = WORK / f"peer_{key}.json"
    if bench.reuse_peers and file.exists():
        saved = json.loads(file.read_text())
        if saved["format"] == 1 and (not saved["run"]["fault"] or saved["limit"] >= limit):
            return announce(Run(**saved["run"] | {"note": "saved earlier"}))
    command = [str(bench.programs / peer.program), f"input={problem.peer_input}"]
    [run] = quickest(lambda: trial(problem, peer.name, command + arguments.split(), limit))
    file.write_text(json.dumps({"format": 1, "limit": limit, "run": asdict(run)}))
    return announce(run)


def race(bench: Bench, sizes: list[Problem], peers: list[Peer]) -> tuple[Problem, Run] | None:
    """The largest of the problems that a peer solves, and the fastest run on it.

    The peers run in their order, so the likely winner should be first. One that falls behind is
    stopped, and one that is stopped or fails is not tried at the larger sizes.
    """
    winner = None
    for problem in sizes:
        fastest, remaining = math.inf, []
        for peer in peers:
            run = run_peer(bench, problem, peer, int(min(bench.limit, fastest + GRACE_SECONDS)))
            if problem is sizes[-1]:
                bench.report(run)
            elif run.fault:
                bench.report(run).note = "not tried at larger sizes"
            else:
                remaining.append(peer)
            if not run.fault and peer_seconds(run) < fastest:
                winner, fastest = (problem, run), peer_seconds(run)
        peers = remaining
    if winner:
        bench.report(winner[1])
    return winner
