"""A truss model file read and analysed without Corbel, for the checks and for the peers."""

import csv
import tomllib
from pathlib import Path

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu


def read_table(file: Path) -> list[dict[str, str]]:
    with file.open(newline="") as lines:
        return list(csv.DictReader(lines))


class Truss:
    """Knows just the keys that the benchmark's trusses use."""

    def __init__(self, model: Path) -> None:
        file = tomllib.loads(model.read_text())
        self.keys = file["subsystems"]["truss"]
        self.parameters = file.get("parameters", {})
        self.modulus = self.number(self.keys["modulus"])
        self.has_tubes = "section" in self.keys
        tables = {
            name: read_table(model.parent / self.keys[name]) if name in self.keys else []
            for name in ("nodes", "members", "loads", "groups")
        }
        free = [
            (n["id"], axis) for n in tables["nodes"] for axis in "xyz" if axis not in n["fixed"]
        ]
        self.freedoms = {freedom: k for k, freedom in enumerate(free)}
        self.read_geometry(tables["nodes"], tables["members"])
        self.read_groups(tables["members"], tables["groups"])
        self.read_loads(tables["loads"])
        (rule,) = self.keys["displacement_limits"]
        limited = [
            axis in rule["directions"] and ("nodes" not in rule or int(node) in rule["nodes"])
            for node, axis in free
        ]
        self.displacement_limit = self.number(rule["limit"]) * np.array(limited)

    def number(self, value: str | float) -> float:
        return float(self.parameters.get(value, value))

    def read_geometry(self, nodes: list[dict[str, str]], members: list[dict[str, str]]) -> None:
        position = {node["id"]: np.array([float(node[a]) for a in "xyz"]) for node in nodes}
        spans = np.array([position[m["node_b"]] - position[m["node_a"]] for m in members])
        self.length = np.linalg.norm(spans, axis=1)
        self.stretch_entries = np.array(
            [
                (k, self.freedoms[member[end], axis], sign * extent / self.length[k])
                for k, member in enumerate(members)
                for end, sign in (("node_a", -1), ("node_b", 1))
                for axis, extent in zip("xyz", spans[k], strict=True)
                if extent != 0 and (member[end], axis) in self.freedoms
            ]
        )

    def read_groups(self, members: list[dict[str, str]], groups: list[dict[str, str]]) -> None:
        names = [member.get("group", member["id"]) for member in members]
        order = {name: k for k, name in enumerate(dict.fromkeys(names))}
        self.group = np.array([order[name] for name in names])
        area = self.keys["area"]
        defaults = self.keys | {"area_min": area.get("lower"), "area_max": area.get("upper")}
        given = {row["group"]: row for row in groups}
        columns = ("area_min", "area_max", "tension_limit", "compression_limit")
        table = np.array([[float(given.get(name, defaults)[c]) for c in columns] for name in order])
        self.area_bounds, self.stress_limits = table[:, :2], table[self.group, 2:]

    def read_loads(self, loads: list[dict[str, str]]) -> None:
        cases = list(dict.fromkeys(load["case"] for load in loads))
        self.force = np.zeros((len(self.freedoms), len(cases)))
        for load in loads:
            for axis in "xyz":
                if (row := self.freedoms.get((load["node"], axis))) is not None:
                    self.force[row, cases.index(load["case"])] += float(load["f" + axis])

    def analyze(self, areas: np.ndarray) -> tuple[float, np.ndarray, np.ndarray]:
        """The mass, then the stresses and the displacements, with a column for each load case."""
        member, freedom, cosine = self.stretch_entries.T
        shape = len(self.length), len(self.freedoms)
        stretch = sparse.csr_matrix((cosine, (member.astype(int), freedom.astype(int))), shape)
        stress = sparse.diags(self.modulus / self.length) @ stretch
        stiffness = (stretch.T @ sparse.diags(areas[self.group]) @ stress).tocsc()
        factors = splu(stiffness, "MMD_AT_PLUS_A", 0, options={"SymmetricMode": True})
        moves = factors.solve(self.force)
        return self.keys["density"] * areas[self.group] @ self.length, stress @ moves, moves

    def write_matrices(self, file: Path) -> None:
        """What peers/truss.cpp reads: four numbers, then each matrix after its shape."""
        members = np.column_stack([self.group, self.length, self.stress_limits])
        limits = self.displacement_limit[:, None]
        with file.open("w") as out:
            start = self.keys["area"]["start"]
            print(self.modulus, self.keys["density"], start, int(self.has_tubes), file=out)
            for matrix in (self.area_bounds, members, limits, self.force, self.stretch_entries):
                print(*matrix.shape, file=out)
                np.savetxt(out, matrix, "%.17g")
