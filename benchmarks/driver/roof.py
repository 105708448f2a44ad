"""A double-layer grid roof of 8 bays^2 tubes, on its edges and a column every ten bays."""

from itertools import product
from pathlib import Path

from tables import Rows, template, write_structure


def grid(rows: int, columns: int) -> list[tuple[int, int]]:
    return list(product(range(rows), range(columns)))


def write_roof(n: int, folder: Path) -> Path:
    """Writes the model file and tables for n by n bays, and returns the model file."""

    def top(i: int, j: int) -> int:
        return 1 + i * (n + 1) + j

    def bottom(i: int, j: int) -> int:
        return 1 + (n + 1) ** 2 + i * n + j

    def fixed(i: int, j: int) -> str:
        supported = i in (0, n) or j in (0, n) or (i % 10 == 0 and j % 10 == 0)
        return "x" * (i == 0) + "y" * (j == 0) + "z" * supported

    nodes = [(top(i, j), 2 * i, 2 * j, 1.5, fixed(i, j)) for i, j in grid(n + 1, n + 1)]
    nodes += [(bottom(i, j), 2 * i + 1, 2 * j + 1, 0, "") for i, j in grid(n, n)]
    ends = [(top(i, j), top(i + 1, j)) for i, j in grid(n, n + 1)]
    ends += [(top(i, j), top(i, j + 1)) for i, j in grid(n + 1, n)]
    ends += [(bottom(i, j), bottom(i + 1, j)) for i, j in grid(n - 1, n)]
    ends += [(bottom(i, j), bottom(i, j + 1)) for i, j in grid(n, n - 1)]
    ends += [(bottom(i, j), top(i + a, j + b)) for i, j in grid(n, n) for a, b in grid(2, 2)]
    loads = [("snow", top(i, j), 0, 0, -10000) for i, j in grid(n + 1, n + 1)]
    loads += [("wind", top(i, j), 1000, 0, 4000) for i, j in grid(n + 1, n + 1)]
    tables: dict[str, Rows] = {
        "nodes": [("id", "x", "y", "z", "fixed"), *nodes],
        "members": [("id", "node_a", "node_b"), *((k, *pair) for k, pair in enumerate(ends, 1))],
        "loads": [("case", "node", "fx", "fy", "fz"), *loads],
    }
    return write_structure(folder, template("roof.toml"), tables)
