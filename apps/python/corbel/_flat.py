"""Problems as other frameworks state them: a vector of variables, and rows between bounds."""

import warnings
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from corbel._arrays import Array
from corbel._expression import Expression
from corbel._model import Model
from corbel._result import Result


def warn_of_notes(result: Result, category: type[Warning], stacklevel: int) -> None:
    """Those frameworks' results have no place for them."""
    for note in result.notes:
        warnings.warn(note.message, category, stacklevel + 1)


class Rows:
    """Requires `lower <= values <= upper` of a model. Bounds may be infinite or equal.

    As for the rows of an `.nl` file, a violation is relative to the row's sides or its slopes.
    """

    def __init__(
        self, model: Model, values: Expression, lower: Array, upper: Array, labels: Sequence[str]
    ) -> None:
        self._size = lower.size
        self._sides: dict[str, tuple[NDArray[np.intp], int]] = {}
        equal = lower == upper
        for name, chosen, bounds, sign in (
            ("equal", equal, upper, 1),
            ("lower", ~equal & (lower != -np.inf), lower, -1),
            ("upper", ~equal & (upper != np.inf), upper, 1),
        ):
            rows = np.flatnonzero(chosen)
            if rows.size:
                left, right = sign * values[rows], sign * bounds[rows]
                relation = left == right if name == "equal" else left <= right
                names = [labels[row] for row in rows.tolist()]
                model.require(name, relation.relative_to_slopes(), names)
                self._sides[name] = rows, sign

    def multipliers(self, result: Result) -> Array:
        """y in ∇objective + Jᵀy: positive at an upper bound, negative at a lower one."""
        signed = np.zeros(self._size)
        for name, (rows, sign) in self._sides.items():
            signed[rows] += sign * result.multipliers.array(name) if result.multipliers else np.nan
        return signed
