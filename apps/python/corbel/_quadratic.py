"""Convex quadratic programs, given as matrices."""

from collections.abc import Callable
from dataclasses import dataclass, field
from types import SimpleNamespace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from corbel import _display
from corbel._arrays import Array, flat, real
from corbel._library import core
from corbel._result import Status
from corbel._solve import unless


@dataclass(frozen=True, eq=False)
class QuadraticResult:
    """What `solve_qp` gives.

    Attributes:
        suboptimality: The objective is proven to be at most this far above its minimum.
        multipliers: y in ∇objective + Aᵀy: positive where a row is at its upper bound.
        conflict: When infeasible, the rows that cannot hold together, counted from 0.
    """

    status: Status
    message: str
    x: Array
    objective: float
    suboptimality: float
    multipliers: Array
    conflict: list[int]
    steps: int
    _support: tuple[list[int], list[int]] = field(repr=False)

    def _repr_html_(self) -> str:
        facts = f"Objective {self.objective:.7g}, after {self.steps} steps."
        tables = [
            _display.columns("Variable", range(self.x.size), {"Value": self.x}),
            _display.columns("Row", range(self.multipliers.size), {"Multiplier": self.multipliers}),
        ]
        return _display.page(f"Quadratic program: {self.status}", [facts, self.message], tables)


def solve_qp(
    hessian: Any,
    cost: ArrayLike,
    *,
    lower: ArrayLike = -np.inf,
    upper: ArrayLike = np.inf,
    matrix: Any = None,
    row_lower: ArrayLike = -np.inf,
    row_upper: ArrayLike = np.inf,
    epsilon: float = 0,
    start: QuadraticResult | ArrayLike | None = None,
    max_steps: int | None = None,
    should_stop: Callable[[], object] | None = None,
) -> QuadraticResult:
    """Minimizes ½ xᵀDx + cᵀx with row_lower <= Ax <= row_upper and lower <= x <= upper.

    Args:
        hessian: D, dense or SciPy sparse, with both its triangles. None gives a linear program.
        cost: c.
        matrix: A, dense or SciPy sparse.
        epsilon: Stop once the objective is proven to be within this much of its minimum.
        start: A point, which need not be feasible, or the result for a similar program.

    Raises:
        InputError: If the program is not convex.
    """
    size = flat(cost).size
    squares, terms = _entries(hessian, size)
    rows, coefficients = _entries(matrix, size)
    if hessian is not None and squares != size:
        raise ValueError(f"the Hessian has {squares} rows for {size} variables")
    support = start._support if isinstance(start, QuadraticResult) else (None, None)
    point = start.x if isinstance(start, QuadraticResult) else start
    program = SimpleNamespace(
        # The library takes an entry off the diagonal for its mirror image too.
        hessian=[(i, j, value if i == j else value / 2) for i, j, value in terms],
        cost=flat(cost).tolist(),
        lower=_spread(lower, size),
        upper=_spread(upper, size),
        matrix=coefficients,
        row_lower=_spread(row_lower, rows),
        row_upper=_spread(row_upper, rows),
        epsilon=epsilon,
        max_steps=max_steps,
        start=None if point is None else flat(point).tolist(),
        constraint_support=support[0],
        objective_support=support[1],
    )
    fields, error = core.solve_quadratic(program, should_stop)
    return unless(error, QuadraticResult(**fields))


def _spread(bounds: ArrayLike, size: int) -> list[float]:
    numbers = flat(bounds)
    if numbers.size not in (1, size) or (size == 0 and np.isfinite(numbers).any()):
        raise ValueError(f"{numbers.size} bounds do not go with {size} values")
    return np.resize(numbers, size).tolist()


def _entries(matrix: Any, columns: int) -> tuple[int, list[tuple[int, int, float]]]:
    """The number of rows, and the entries that are not 0."""
    if matrix is None:
        return 0, []
    if hasattr(matrix, "tocoo"):
        matrix = matrix.tocoo()
        i, j, values = matrix.row, matrix.col, real(matrix.data)
    else:
        matrix = np.atleast_2d(real(matrix))
        i, j = matrix.nonzero()
        values = matrix[i, j]
    if matrix.shape[1] != columns:
        raise ValueError(f"a matrix of shape {matrix.shape} does not go with {columns} variables")
    return matrix.shape[0], list(zip(i.tolist(), j.tolist(), values.tolist(), strict=True))
