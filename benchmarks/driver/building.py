"""A building's space frame with uneven bays, in groups of ten members, under 12 combinations."""

import random
from itertools import accumulate, product
from pathlib import Path

from problems import WORK
from runs import Bench, Run
from tables import Rows, template, write_structure

STOREY = 3.6
# For each square metre: of a floor, and of the facade.
DEAD, LIVE, WIND = 3500, 2500, 900
WINDS = {"east": ("x", 1), "north": ("y", 1), "west": ("x", -1), "south": ("y", -1)}
# Column lines along x and y, and storeys, by the number of members that they give, nearly.
PLANS = {1_000: (7, 6, 9), 5_000: (10, 10, 18), 10_000: (15, 13, 18)}


def combinations() -> Rows:
    rows: list[tuple[object, ...]] = [("combination", "case", "factor")]
    for name, (axis, sign) in WINDS.items():
        for title, dead, live, wind in (
            (name, 1, 0.5, 1),
            (f"{name}_gale", 1.35, 1.05, 1.5),
            (f"{name}_crowd", 1.35, 1.5, 0.9),
        ):
            rows += [(title, "dead", dead), (title, "live", live)]
            rows.append((title, f"wind_{axis}", sign * wind))
    return rows


def building_tables(members: int, group_size: float = 10) -> dict[str, Rows]:
    draw = random.Random(1)
    nx, ny, storeys = PLANS[members]
    xs, ys = ([0, *accumulate(draw.uniform(5, 8) for _ in range(n - 1))] for n in (nx, ny))

    def share(lines: list[float], k: int) -> float:
        return (lines[min(k + 1, len(lines) - 1)] - lines[max(k - 1, 0)]) / 2

    def node(i: int, j: int, level: int) -> str:
        return f"{i}-{j}-{level}"

    nodes: list[tuple[object, ...]] = [("id", "x", "y", "z", "fixed")]
    masses: list[tuple[object, ...]] = [("node", "mass")]
    loads: list[tuple[object, ...]] = [("case", "node", "fx", "fy")]
    line_loads: list[tuple[object, ...]] = [("case", "member", "wz")]
    kinds: dict[str, list[tuple[str, str, str]]] = {"C": [], "X": [], "Y": []}
    for level, j, i in product(range(storeys + 1), range(ny), range(nx)):
        here = node(i, j, level)
        nodes.append((here, xs[i], ys[j], STOREY * level, "fixed" * (level == 0)))
        if level == 0:
            continue
        masses.append((here, DEAD / 9.81 * share(xs, i) * share(ys, j)))
        loads += [("wind_x", here, WIND * STOREY * share(ys, j), 0)] * (i == 0)
        loads += [("wind_y", here, 0, WIND * STOREY * share(xs, i))] * (j == 0)
        kinds["C"].append((f"C{here}", node(i, j, level - 1), here))
        for kind, (a, b), width in (
            ("X", (i - 1, j), share(ys, j)),
            ("Y", (i, j - 1), share(xs, i)),
        ):
            if min(a, b) >= 0:
                kinds[kind].append((kind + here, node(a, b, level), here))
                line_loads.append(("dead", kind + here, -DEAD * width / 2))
                line_loads.append(("live", kind + here, -LIVE * width / 2))
    bars: list[tuple[object, ...]] = [("id", "node_a", "node_b", "group")]
    for kind, own in kinds.items():
        bars += [(*bar, f"{kind}{int(k / group_size)}") for k, bar in enumerate(own)]
    return {
        "nodes": nodes,
        "members": bars,
        "loads": loads,
        "member_loads": line_loads,
        "masses": masses,
        "combinations": combinations(),
    }


def write_building(members: int, folder: Path) -> Path:
    # A period of a fifth of a second for each storey, which the lightest design would exceed.
    model = template("building.toml").replace("FREQUENCY", f"{5 / PLANS[members][2]:.3g}")
    return write_structure(folder, model, building_tables(members))


def run_building(bench: Bench, members: int, threads: int = 2) -> Run:
    model = write_building(members, WORK / f"building_{members}")
    return bench.solve_command(f"Frame of {members:,} members", model, threads, 6 * bench.limit)
