"""A plane or space girder with jittered nodes, random bracing and scattered loads."""

import random
from itertools import product
from pathlib import Path

from tables import Rows, template, write_structure

BAY = 2


def write_lattice(shape: tuple[int, int, int], cases: int, folder: Path) -> Path:
    """`shape` counts the nodes along x, y and z. With one along y, it is plane."""
    draw = random.Random(str((shape, cases)))
    points = list(product(*map(range, shape)))
    number = {point: k for k, point in enumerate(points, 1)}
    is_plane, last = shape[1] == 1, shape[0] - 1

    def jittered(point: tuple[int, ...]) -> list[float]:
        x, y, z = (round(BAY * (k + draw.uniform(-0.2, 0.2)), 3) for k in point)
        return [x, 0 if is_plane else y, z]

    nodes = [(number[p], *jittered(p), "y" * is_plane if p[0] % last else "xyz") for p in points]
    ends = []
    # The forward steps brace every cell; the others are redundant.
    for point, step in product(points, product((0, 1), (-1, 0, 1), (-1, 0, 1))):
        other = tuple(a + b for a, b in zip(point, step, strict=True))
        is_wanted = step > (0, 0, 0) and (min(step) >= 0 or draw.random() < 0.4)
        if is_wanted and other in number and (point[0] % last or other[0] % last):
            ends.append((number[point], number[other]))
    free = [number[point] for point in points if point[0] % last]
    forces = (0, 5e4), (0, 0 if is_plane else 5e4), (-5e4, 5e4)
    loads = [
        (f"case{case}", node, *(round(draw.gauss(mean, spread)) for mean, spread in forces))
        for case in range(1, cases + 1)
        for node in draw.sample(free, 2 + len(free) // 10)
    ]
    tables: dict[str, Rows] = {
        "nodes": [("id", "x", "y", "z", "fixed"), *nodes],
        "members": [("id", "node_a", "node_b"), *((k, *pair) for k, pair in enumerate(ends, 1))],
        "loads": [("case", "node", "fx", "fy", "fz"), *loads],
    }
    model = template("lattice.toml").replace("DEFLECTION", f"{BAY * last / 500:g}")
    return write_structure(folder, model, tables)
