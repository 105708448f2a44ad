"""The problems: each one's model file, its known optimum, and a check that owes Corbel nothing."""

import math
import tomllib
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache, partial
from pathlib import Path
from typing import TypeAlias

import numpy as np
from lattice import write_lattice
from roof import write_roof
from truss import Truss

ROOT = Path(__file__).resolve().parents[2]
WORK = ROOT / "build/bench"

FEASIBILITY = 2e-6
ACCURACY = 5e-6

Numbers: TypeAlias = np.ndarray | float
# The lesser and the greater side of each constraint and bound.
Sides = list[tuple[Numbers, Numbers]]


@dataclass(eq=False)
class Problem:
    name: str
    model: Path
    # The variables' paths, in the order that `evaluate` and the peers use.
    design: str
    evaluate: Callable[[np.ndarray], tuple[float, Sides]]
    # The least and the greatest objective that count as the answer.
    accepted: tuple[float, float]
    # Further arguments for bench_corbel, and the `input` of bench_peer.
    settings: str = ""
    peer_input: int | Path = 0
    # The number of segments, trusses or members.
    size: int = field(default=1, kw_only=True)

    def fault(self, design: np.ndarray) -> str:
        """What is wrong with this design as an answer; empty if nothing is."""
        objective, sides = self.evaluate(design)
        if not (violation := worst_violation(sides)) <= FEASIBILITY:
            return f"violates a constraint by {violation:.1e}"
        if not self.accepted[0] <= objective <= self.accepted[1]:
            return f"ends at {objective:.8g}"
        return ""


def worst_violation(sides: Sides) -> float:
    """Relative to the larger of the two sides."""
    excess = [np.max((a - b) / np.maximum(np.abs(a), np.abs(b)).clip(1e-300)) for a, b in sides]
    return float(np.max(excess))


def around(optimum: float) -> tuple[float, float]:
    return optimum - ACCURACY * abs(optimum), optimum + ACCURACY * abs(optimum)


def between(lower: Numbers, value: Numbers, upper: Numbers) -> Sides:
    return [(lower, value), (value, upper)]


def tube_sides(
    area: Numbers, d: Numbers, length: Numbers, stress: Numbers, modulus: float, k: Numbers = 0.2
) -> Sides:
    """Buckling, crippling, and the thickest wall that counts as thin."""
    wall = area / (np.pi * d)
    buckling = np.pi**2 * modulus * d**2 / (8 * length**2)
    return [(-stress, buckling), (-stress, k * modulus * wall / d), (wall, 0.2 * d)]


def three_bar_sides(
    areas: np.ndarray,
    diameters: np.ndarray,
    load: tuple[Numbers, Numbers],
    strength: Numbers = 1e9,
    k: Numbers = 0.2,
) -> Sides:
    across, along = load[0] / (math.sqrt(3) * areas[0]), load[1] / (areas[0] + 4 * areas[1])
    sides = between(1e-6, areas, 0.1) + between(1e-3, diameters, 1)
    for bar, length, stress in (
        (0, 4, across - along),
        (1, 2, -4 * along),
        (0, 4, -across - along),
    ):
        sides += tube_sides(areas[bar], diameters[bar], length, stress, 2.2e11, k)
        sides += [(abs(stress), strength), (1e-3, areas[bar] / (np.pi * diameters[bar]))]
    return sides


THREE_BAR_LOADS = (2e5, 2e5), (0.0, 3e5)
THREE_BAR_OPTIMUM = 4.625282974e-3


@cache
def three_bar() -> Problem:
    def evaluate(x: np.ndarray) -> tuple[float, Sides]:
        sides = [side for load in THREE_BAR_LOADS for side in three_bar_sides(x[:2], x[2:], load)]
        return 8 * x[0] + 2 * x[1], sides

    model, design = ROOT / "examples/three_bar.toml", "A1,A2,outer.d,middle.d"
    return Problem("Three-bar truss", model, design, evaluate, around(THREE_BAR_OPTIMUM))


@cache
def many_trusses(n: int) -> Problem:
    def evaluate(x: np.ndarray) -> tuple[float, Sides]:
        angle = np.pi / 2 * np.arange(1, n + 1) / n
        load = 3e5 * np.cos(angle), 3e5 * np.sin(angle)
        return 8 * x[0] + 2 * x[1], three_bar_sides(x[:2], x[2:].reshape(2, n), load)

    # From N = 500 on, the optimum changes by less than the accuracy asked for.
    accepted = around({10: 5.017020573e-3}.get(n, 5.019673556e-3))
    model, design = ROOT / "examples/many_trusses.toml", "A1,A2,truss.d1,truss.d2"
    name = f"many_trusses, N = {n:,}"
    return Problem(name, model, design, evaluate, accepted, f"method=ks N={n}", n, size=n)


@cache
def stepped_beam(n: int) -> Problem:
    def evaluate(x: np.ndarray) -> tuple[float, Sides]:
        b, h = x.reshape(2, n)
        length = 500 / n
        arm = 500 - length * np.arange(n)
        tip = np.sum(4 * 5e4 * (arm**3 - (arm - length) ** 3) / (2e7 * b * h**3))
        sides: Sides = [(6 * 5e4 * arm / (b * h**2), 14000), (h, 20 * b), (tip, 2.5)]
        return length * b @ h, sides + between(1, b, 100) + between(5, h, 100)

    # From N = 5,000 on, the optimum changes by less than the accuracy asked for.
    accepted = around({50: 63704.473, 500: 63665.624}.get(n, 63665.106))
    model, design = ROOT / "examples/stepped_beam.toml", "segment.b,segment.h"
    return Problem(
        f"stepped_beam, N = {n:,}", model, design, evaluate, accepted, f"N={n}", n, size=n
    )


def evaluate_truss(truss: Truss, x: np.ndarray) -> tuple[float, Sides]:
    groups = len(truss.area_bounds)
    mass, stress, moves = truss.analyze(x[:groups])
    limited = truss.displacement_limit > 0
    sides = between(truss.area_bounds[:, 0], x[:groups], truss.area_bounds[:, 1])
    sides += between(-truss.stress_limits[:, 1], stress.T, truss.stress_limits[:, 0])
    sides += [(abs(moves[limited].T), truss.displacement_limit[limited])]
    if truss.has_tubes:
        area, d = x[truss.group], x[groups + truss.group]
        sides += tube_sides(area, d, truss.length, stress.T, truss.modulus)
        sides += between(0.03, d, 1) + [(0.002, area / (np.pi * d))]
    return mass, sides


def truss_problem(name: str, model: Path, accepted: tuple[float, float]) -> Problem:
    truss, matrices = Truss(model), WORK / f"{model.parent.name}.txt"
    truss.write_matrices(matrices)
    design = "truss.area,truss.section.d" if truss.has_tubes else "truss.area"
    evaluate = partial(evaluate_truss, truss)
    return Problem(name, model, design, evaluate, accepted, "", matrices, size=len(truss.group))


@cache
def roof(bays: int) -> Problem:
    # The lightest known designs; none is known for the largest roof.
    lightest = {3: 216.3542, 10: 3579.988, 20: 16828.92, 50: 104183.9, 100: math.inf}[bays]
    model = write_roof(bays, WORK / f"roof_{bays}")
    return truss_problem(f"Roof of {8 * bays**2:,} tubes", model, (0, around(lightest)[1]))


def lattices() -> list[Problem]:
    """No optimum is known, so the solvers' masses are compared with each other."""
    sizes = [((15, 1, 4), 4), ((20, 1, 4), 8), ((7, 3, 3), 9), ((26, 1, 5), 2), ((11, 3, 3), 7)]
    sizes += [((11, 4, 4), 4), ((40, 1, 9), 2), ((16, 5, 5), 4)]
    problems = []
    for k, (shape, cases) in enumerate(sizes):
        problem = truss_problem(
            "", write_lattice(shape, cases, WORK / f"lattice_{k}"), (0, math.inf)
        )
        problem.name = f"Lattice of {problem.size:,} members, {cases} cases"
        problems.append(problem)
    return problems


def classic_trusses() -> list[Problem]:
    # The ten-bar truss has two local optima, and either will do.
    accepted = {
        "ten": (around(5060.85366)[0], around(5076.6693)[1]),
        "twenty_five": around(545.1627102),
        "seventy_two": around(379.6148024),
    }
    folder = ROOT / "examples/trusses"
    return [
        truss_problem(f"{bars}_bar", folder / f"{bars}_bar/model.toml", masses)
        for bars, masses in accepted.items()
    ]


def thesis_problem(name: str, optimum: float) -> Problem:
    """These files have a root and one child, and formulas that Python reads once ^ is **."""
    model = ROOT / f"tests/cases/thesis/{name}.toml"
    root = tomllib.loads(model.read_text())
    child = root["subsystems"]["local"]
    variables = root["variables"] | child["variables"]

    def evaluate(x: np.ndarray) -> tuple[float, Sides]:
        def value(formula: str) -> float:
            point = dict(zip(variables, x, strict=True))
            return eval(formula.replace("^", "**"), {"exp": math.exp} | point)

        lower, upper = np.array([(v["lower"], v["upper"]) for v in variables.values()]).T
        sides = between(lower, x, upper)
        for text in (root.get("constraints", {}) | child["constraints"]).values():
            lesser, greater = text.split("<=") if "<=" in text else text.split(">=")[::-1]
            sides.append((value(lesser), value(greater)))
        return value(root["objective"]["minimize"]), sides

    design = ",".join([*root["variables"], *(f"local.{v}" for v in child["variables"])])
    # In res19 a violation within the tolerance moves the objective ten times as far.
    low, high = around(optimum)
    return Problem(name, model, design, evaluate, (optimum + 10 * (low - optimum), high))


def thesis_problems() -> list[Problem]:
    optima = {"res1": 5, "res2": -10, "res18": 5, "res19": -7070.474871, "res22": 1}
    optima |= {"res34": -0.8340324452, "res37": -3470.420009, "reciprocal": 2}
    return [thesis_problem(name, optimum) for name, optimum in optima.items()]
