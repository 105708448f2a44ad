"""The stiffest half of a simply supported beam that fills 45 % of its box.

Each square element has a density. Its stiffness grows with the cube of that, so that shades of grey
do not pay (SIMP), and a filter averages the densities over neighbours (Bruns and Tortorelli).
"""

from functools import lru_cache
from itertools import product

import corbel
import numpy as np
from numpy.typing import NDArray
from scipy import sparse, spatial
from scipy.sparse.linalg import spsolve

Array = NDArray[np.float64]

COLUMNS, ROWS, FILL, RADIUS = 48, 16, 0.45, 1.8
POISSON, VOID = 0.3, 1e-6
CORNERS = np.array([(0, 0), (1, 0), (1, 1), (0, 1)])


def element_stiffness() -> Array:
    """Of a bilinear unit square in plane stress, by Gauss's rule."""
    law = np.array([[1, POISSON, 0], [POISSON, 1, 0], [0, 0, (1 - POISSON) / 2]]) / (1 - POISSON**2)
    signs = 2 * CORNERS - 1
    stiffness = np.zeros((8, 8))
    for point in product((-(3**-0.5), 3**-0.5), repeat=2):
        by_x, by_y = (signs * (1 + signs * point)[:, ::-1] / 2).T
        strain = np.zeros((3, 8))
        strain[0, ::2] = strain[2, 1::2] = by_x
        strain[1, 1::2] = strain[2, ::2] = by_y
        stiffness += strain.T @ law @ strain / 4
    return stiffness


cells = np.array(list(product(range(COLUMNS), range(ROWS))))
nodes = (cells[:, None] + CORNERS) @ (ROWS + 1, 1)
freedoms = (2 * nodes[..., None] + (0, 1)).reshape(-1, 8)
element = element_stiffness()

# The left edge is the plane of symmetry, with the load at its top. A roller is at the lower right.
load = np.zeros(freedoms.max() + 1)
load[2 * ROWS + 1] = -1
held = [*range(0, 2 * (ROWS + 1), 2), 2 * COLUMNS * (ROWS + 1) + 1]
free = np.setdiff1d(np.arange(load.size), held)

weights = np.maximum(RADIUS - spatial.distance.cdist(cells, cells), 0)
smooth = sparse.csr_array(weights / weights.sum(axis=1, keepdims=True))


@lru_cache(maxsize=1)
def analyse(design: bytes) -> tuple[float, Array]:
    """The compliance and its gradient, which share one solve."""
    density = smooth @ np.frombuffer(design)
    entries = np.outer(VOID + density**3, element).ravel()
    places = np.repeat(freedoms, 8, axis=1).ravel(), np.tile(freedoms, 8).ravel()
    stiffness = sparse.csc_array((entries, places))
    motion = np.zeros(load.size)
    motion[free] = spsolve(stiffness[free][:, free], load[free])
    energy = np.einsum("ei,ij,ej->e", motion[freedoms], element, motion[freedoms])
    return float(load @ motion), smooth.T @ (-3 * density**2 * energy)


model = corbel.Model("Topology of a simply supported beam")
x = model.variables("x", len(cells), lower=1e-3, upper=1, start=FILL)
finite_elements = corbel.Component(
    ["compliance"],
    values=lambda design: analyse(design.tobytes())[0],
    jacobian=lambda design: analyse(design.tobytes())[1],
)
(compliance,) = model.component(x, finite_elements)
model.minimize(compliance)
model.require("volume", smooth.sum(axis=0) @ x <= FILL * len(cells))

result = corbel.solve(model, tolerance=1e-3)
picture = (smooth @ result.variables.array("x")).reshape(COLUMNS, ROWS).T[::-1]
print("\n".join("".join(" .+#"[round(3 * shade)] for shade in row) for row in picture))
print(f"{result.status}: compliance {result.objective:.1f} after {result.analyses} analyses")
