"""The building's frame in stock sections, checked to EN 1993-1-1 under 20 combinations."""

from pathlib import Path

from building import WINDS, building_tables, combinations
from problems import WORK
from runs import Bench, Run
from tables import Rows, template, write_structure

# It cuts the 5,040 members into 200 groups.
GROUP_SIZE = 25.32


def further_combinations() -> Rows:
    rows: list[tuple[object, ...]] = []
    for name, (axis, sign) in WINDS.items():
        for title, dead, live, wind in (
            (f"{name}_empty", 1, 0, 1.5),
            (f"{name}_calm", 1.35, 1.5, 0.1),
        ):
            rows += [(title, "dead", dead), (title, f"wind_{axis}", sign * wind)]
            rows += [(title, "live", live)] * (live > 0)
    return rows


def write_steel_building(members: int, folder: Path) -> Path:
    tables = building_tables(members, GROUP_SIZE)
    del tables["masses"]
    tables["combinations"] = [*combinations(), *further_combinations()]
    groups = dict.fromkeys(str(member[3]) for member in tables["members"][1:])
    tables["groups"] = [
        ("group", "sections", "unbraced"),
        *((g, "HE* SHS*", 1) if g.startswith("C") else (g, "IPE* HE*", 0.5) for g in groups),
    ]
    return write_structure(folder, template("steel_building.toml"), tables)


def run_steel_building(bench: Bench, members: int) -> Run:
    model = write_steel_building(members, WORK / f"steel_building_{members}")
    return bench.solve_command(f"Stock sections for {members:,} members", model, 2, bench.limit)
