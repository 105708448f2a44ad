"""Problems as other frameworks state them: a vector of variables, and rows between bounds."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from corbel._arrays import Array
from corbel._expression import Expression
from corbel._model import Model
from corbel._result import Result


class _Side(NamedTuple):
    rows: NDArray[np.intp]
    factors: Array


class Rows:
    """Requires `lower <= values <= upper` of a model. Bounds may be infinite or equal.

    As for the rows of an `.nl` file, a violation is relative to the larger of 1 and the bound.
    """

    def __init__(
        self, model: Model, values: Expression, lower: Array, upper: Array, labels: Sequence[str]
    ) -> None:
        self._size = lower.size
        self._sides: dict[str, _Side] = {}
        equal = lower == upper
        for name, chosen, bounds, sign in (
            ("equal", equal, upper, 1),
            ("lower", ~equal & (lower != -np.inf), lower, -1),
            ("upper", ~equal & (upper != np.inf), upper, 1),
        ):
            rows = np.flatnonzero(chosen)
            if rows.size:
                factors = sign / np.maximum(1, abs(bounds[rows]))
                left, right = values[rows] * factors, bounds[rows] * factors
                relation = left == right if name == "equal" else left <= right
                model.require(name, relation.relative_to(1), [labels[row] for row in rows.tolist()])
                self._sides[name] = _Side(rows, factors)

    def multipliers(self, result: Result) -> Array:
        """y in ∇objective + Jᵀy: positive at an upper bound, negative at a lower one."""
        signed = np.zeros(self._size)
        for name, (rows, factors) in self._sides.items():
            signed[rows] += (
                factors * result.multipliers.array(name) if result.multipliers else np.nan
            )
        return signed
