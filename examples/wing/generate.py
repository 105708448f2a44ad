"""Writes a swept, tapered wing box as a Nastran deck, with its table of panels. Units: m, N, kg."""

import argparse
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import product
from pathlib import Path

SPAN, SWEEP = 14.0, math.radians(25)
ROOT_WIDTH, ROOT_DEPTH, TAPER = 2.6, 0.6, 0.35
# The lift of one wing in level flight, and the load factors of the subcases.
LIFT, LOAD_FACTORS = 180e3, (2.5, -1.0)
MODULUS, POISSON, DENSITY, THICKNESS = 72e9, 0.33, 2780.0, 0.008

# Steps along the span, the chord and the depth.
Place = tuple[int, int, int]
Vector = tuple[float, float, float]


@dataclass
class Panel:
    name: str
    axis: Vector
    quads: list[list[int]]


@dataclass
class WingBox:
    """Each bay has a rib, two spars and `strips` panels in each skin. Normals point outwards."""

    bays: int
    strips: int
    # Along each side of a panel.
    elements: int
    numbers: dict[Place, int] = field(default_factory=dict)
    panels: list[Panel] = field(default_factory=list)

    def __post_init__(self) -> None:
        for bay in range(self.bays):
            self.add_bay(bay)

    def position(self, place: Place) -> Vector:
        along, across, up = (
            step / (self.elements * count)
            for step, count in zip(place, (self.bays, self.strips, 1), strict=True)
        )
        scale = 1 - (1 - TAPER) * along
        camber = 0.85 + 0.6 * across * (1 - across)
        x = SPAN * along * math.tan(SWEEP) + ROOT_WIDTH * scale * across
        return x, SPAN * along, ROOT_DEPTH * scale * camber * (up - 0.5)

    def add_panel(self, name: str, axis: Vector, corner: Place, u: Place, v: Place) -> None:
        def node(i: int, j: int) -> int:
            a, b, c = (corner[k] + i * u[k] + j * v[k] for k in range(3))
            return self.numbers.setdefault((a, b, c), len(self.numbers) + 1)

        width = self.elements * (self.strips if name.startswith("rib") else 1)
        quads = [
            [node(i, j), node(i + 1, j), node(i + 1, j + 1), node(i, j + 1)]
            for i, j in product(range(self.elements), range(width))
        ]
        self.panels.append(Panel(name, axis, quads))

    def add_bay(self, bay: int) -> None:
        n, first = self.elements, bay * self.elements
        span, chord, depth = (1, 0, 0), (0, 1, 0), (0, 0, 1)
        outboard, upright = (math.sin(SWEEP), math.cos(SWEEP), 0.0), (0.0, 0.0, 1.0)
        for strip in range(self.strips):
            name = f"{bay + 1}.{strip + 1}"
            self.add_panel(f"upper {name}", outboard, (first, strip * n, n), chord, span)
            self.add_panel(f"lower {name}", outboard, (first, strip * n, 0), span, chord)
        self.add_panel(f"front spar {bay + 1}", upright, (first, 0, 0), depth, span)
        self.add_panel(f"rear spar {bay + 1}", upright, (first, self.strips * n, 0), span, depth)
        self.add_panel(f"rib {bay + 1}", upright, (first + n, 0, 0), depth, chord)

    def root(self) -> list[int]:
        return [number for place, number in self.numbers.items() if place[0] == 0]

    def lift(self) -> dict[int, float]:
        """Elliptic along the span, and stronger at the front. It enters along the ribs."""
        steps, width = self.bays * self.elements, self.strips * self.elements
        shares = {
            number: math.sqrt(1 - ((i - self.elements / 2) / steps) ** 2) * (1.5 - j / width)
            for (i, j, k), number in self.numbers.items()
            if i > 0 and i % self.elements == 0 and k in (0, self.elements)
        }
        total = sum(shares.values())
        return {number: LIFT * share / total for number, share in shares.items()}


def deck(wing: WingBox) -> Iterator[str]:
    yield "$ Written by generate.py.\nSOL 101\nCEND\nSPC = 1"
    for case in range(1, len(LOAD_FACTORS) + 1):
        yield f"SUBCASE {case}\n  LOAD = {case}"
    yield f"BEGIN BULK\nMAT1,1,{MODULUS:.2e},,{POISSON},{DENSITY}"
    for place, number in wing.numbers.items():
        yield f"GRID,{number},," + ",".join(f"{part:.5f}" for part in wing.position(place))
    element = 0
    for number, panel in enumerate(wing.panels, 1):
        yield f"PSHELL,{number},1,{THICKNESS},1,,1"
        for quad in panel.quads:
            element += 1
            yield f"CQUAD4,{element},{number}," + ",".join(map(str, quad))
    yield from (f"SPC1,1,123456,{number}" for number in wing.root())
    yield from (f"FORCE,10,{node},,{lift:.3f},0.,0.,1." for node, lift in wing.lift().items())
    yield "GRAV,11,,9.81,0.,0.,-1."
    for case, factor in enumerate(LOAD_FACTORS, 1):
        yield f"LOAD,{case},{factor},1.,10,1.,11"
    yield "ENDDATA"


def panel_table(wing: WingBox) -> Iterator[str]:
    yield "group,name,axis_x,axis_y,axis_z"
    for number, panel in enumerate(wing.panels, 1):
        yield f"{number},{panel.name}," + ",".join(f"{part:.4g}" for part in panel.axis)


def write_wing(wing: WingBox, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    files: dict[str, Callable[[WingBox], Iterator[str]]] = {
        "wing.bdf": deck,
        "panels.csv": panel_table,
    }
    for name, lines in files.items():
        (folder / name).write_text("\n".join(lines(wing)) + "\n")
    (folder / "model.toml").write_text(Path(__file__).with_name("model.toml").read_text())


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--bays", type=int, default=12)
    parser.add_argument("--strips", type=int, default=1, help="panels across each skin")
    parser.add_argument("--elements", type=int, default=3, help="along each side of a panel")
    given = parser.parse_args()
    write_wing(WingBox(given.bays, given.strips, given.elements), given.folder)
