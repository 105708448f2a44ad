"""Users' numbers as the arrays that the compiled module takes."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]


def real(numbers: ArrayLike) -> Array:
    """Refuses what NumPy would turn into floats silently: None, text and complex numbers."""
    array = np.asarray(numbers)
    if array.dtype.kind not in "biuf":
        raise TypeError(f"expected real numbers, not {numbers!r:.80}")
    return array.astype(np.float64, copy=False)


def flat(numbers: ArrayLike) -> Array:
    """A number, an array or a list of these as one contiguous array, in row-major order."""
    if isinstance(numbers, list | tuple) and not all(map(np.isscalar, numbers)):
        return np.concatenate([flat(part) for part in numbers])
    return real(numbers).ravel()
