"""Meshes a tapered steel cantilever, has CalculiX analyse it, and reports the tip's deflection."""

import subprocess
from pathlib import Path

ELEMENTS = 12
COLUMNS = 2 * ELEMENTS + 1


def node(column: int, row: int) -> int:
    """Columns run from the wall to the tip; rows 0 and 2 are the edges, and 1 the axis."""
    return 3 * column + row + 1


def deck(root: float, tip: float, length: float, thickness: float, load: float) -> list[str]:
    lines = ["*NODE"]
    for column in range(COLUMNS):
        along = column / (COLUMNS - 1)
        depth = root + (tip - root) * along
        for row in range(3):
            x, y = along * length, (row - 1) * depth / 2
            lines.append(f"{node(column, row)}, {x:.12g}, {y:.12g}")

    lines.append("*ELEMENT, TYPE=CPS8, ELSET=PLATE")
    corners_then_sides = [(0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1)]
    for element in range(ELEMENTS):
        nodes = [node(2 * element + column, row) for column, row in corners_then_sides]
        lines.append(", ".join(map(str, [element + 1, *nodes])))

    end = COLUMNS - 1
    lines += ["*NSET, NSET=TIP", str(node(end, 1))]
    lines += ["*MATERIAL, NAME=STEEL", "*ELASTIC", "210000, 0.3"]
    lines += ["*SOLID SECTION, ELSET=PLATE, MATERIAL=STEEL", f"{thickness:.12g}"]
    lines += ["*BOUNDARY", *(f"{node(0, row)}, 1, 2" for row in range(3))]
    lines += ["*STEP", "*STATIC", "*CLOAD"]
    lines += [f"{node(end, row)}, 2, {load * part / 6:.12g}" for row, part in enumerate([1, 4, 1])]
    return [*lines, "*NODE PRINT, NSET=TIP", "U", "*END STEP"]


def main() -> None:
    rows = [line.split() for line in Path("inputs.txt").read_text().splitlines()]
    inputs = {row[0]: float(row[1]) for row in rows if row[0] != "#"}

    Path("plate.inp").write_text("\n".join(deck(**inputs)) + "\n")
    subprocess.run(["ccx", "plate"], check=True)
    _x, y, _z = Path("plate.dat").read_text().split()[-3:]

    Path("outputs.txt").write_text(f"deflection {y}\n")


if __name__ == "__main__":
    main()
