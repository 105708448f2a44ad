"""Python functions as analyses."""

from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import partial
from typing import Any

import numpy as np

from corbel._arrays import Array, flat, real
from corbel._errors import EvaluationError
from corbel._library import core


@dataclass(frozen=True)
class Output:
    """A component's output of `size` numbers. `start` is the first guess, if it is in a loop."""

    name: str
    size: int = 1
    start: float | None = None


@dataclass(frozen=True)
class Component:
    """A user's own analysis: numbers in, numbers out, with or without derivatives.

    Each function gets all the inputs as one array, in the order of their declaration. Where it
    returns NaN or raises `EvaluationError`, the solver steps back. Any other exception ends the
    solve and is raised to its caller.

    Attributes:
        outputs: Their names, or an `Output` for one that is a list or in a loop.
        values: `values(x)` gives the outputs: a number, an array, or a list of these.
        jacobian: `jacobian(x)` gives d(outputs)/d(inputs) as a dense or SciPy sparse matrix, or
            as the entries of `pattern`. With neither this nor a product, differences are taken.
        pattern: The (output, input) positions in the Jacobian that may be nonzero.
        product: `product(x, v)` gives J v, for a Jacobian that is too large to form.
        transposed_product: `transposed_product(x, v)` gives Jᵀ v.
        step: The relative step for differences, if the values have few digits.
        thread_safe: If false, the functions run on the thread that called `solve`, and never
            while those of another such component run. True pays if they release the GIL.
    """

    outputs: Sequence[str | Output]
    values: Callable[[Array], Any]
    jacobian: Callable[[Array], Any] | None = None
    _: KW_ONLY
    pattern: Sequence[tuple[int, int]] | np.ndarray | None = None
    product: Callable[[Array, Array], Any] | None = None
    transposed_product: Callable[[Array, Array], Any] | None = None
    step: float = 0
    thread_safe: bool = False


def declared_outputs(component: Component) -> list[Output]:
    outputs = (
        [component.outputs] if isinstance(component.outputs, str | Output) else component.outputs
    )
    return [Output(output) if isinstance(output, str) else output for output in outputs]


def native_component(component: Component, keep: list[object]) -> core.Component:
    """The result only borrows its functions. They are added to `keep`, which must outlive it."""
    result = core.Component()
    result.thread_safe = component.thread_safe
    result.step = component.step
    outputs = declared_outputs(component)
    for output in outputs:
        result.add_output(output.name, output.size, output.start)

    pattern = None if component.pattern is None else _positions(component.pattern)
    if pattern is not None:
        result.set_pattern(pattern.tolist())
    functions = {
        "values": component.values,
        "jacobian": component.jacobian
        and partial(_entries, component.jacobian, sum(output.size for output in outputs), pattern),
        "product": component.product,
        "transposed_product": component.transposed_product,
    }
    for role, function in functions.items():
        if function is not None:
            keep.append(partial(checked_call, function, f"`{role}` of '{outputs[0].name}'"))
            getattr(result, f"set_{role}")(keep[-1])
    return result


def _positions(pattern: Sequence[tuple[int, int]] | np.ndarray) -> np.ndarray:
    positions = np.asarray(pattern)
    if positions.shape[1:] != (2,) or positions.dtype.kind not in "iu" or (positions < 0).any():
        raise ValueError("a pattern is a list of (output, input) positions, counted from 0")
    return positions


def checked_call(function: Callable[..., Any], what: str, size: int, *arrays: Any) -> Array | str:
    try:
        result = flat(function(*arrays))
    except EvaluationError as error:
        return str(error) or "no value"
    if result.size != size:
        raise ValueError(f"the function {what} gave {result.size} numbers instead of {size}")
    return result


def _entries(
    jacobian: Callable[[Array], Any], outputs: int, pattern: np.ndarray | None, inputs: Array
) -> Any:
    """The Jacobian in the order of its pattern, or output by output."""
    shape = (outputs, inputs.size)
    matrix: Any = jacobian(inputs)
    sparse = hasattr(matrix, "tocsr")
    matrix = matrix.tocsr() if sparse else real(matrix)
    if matrix.ndim < 2:
        return matrix
    if matrix.shape != shape:
        raise ValueError(f"the Jacobian has the shape {matrix.shape} instead of {shape}")
    if pattern is None:
        return matrix.toarray() if sparse else matrix
    entries = np.asarray(matrix[pattern[:, 0], pattern[:, 1]])
    if np.count_nonzero(entries) < np.count_nonzero(matrix.data if sparse else matrix):
        raise ValueError("the Jacobian has a nonzero entry outside its pattern")
    return entries
