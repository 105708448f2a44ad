"""Expressions and relations, built with Python's operators."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import pairwise
from numbers import Real
from typing import Any, NoReturn, TypeAlias, Union

import numpy as np
from numpy.typing import NDArray

from corbel._arrays import real
from corbel._library import core

Operand: TypeAlias = Union["Expression", float, NDArray[Any], Sequence["Operand"]]
"""What may stand for an expression. The parts of a sequence are joined into one list."""


class Relation:
    """`a <= b`, `a >= b` or `a == b`, for `Subsystem.require` and `if_else`."""

    __slots__ = ("_native",)

    def __init__(self, native: core.Relation) -> None:
        self._native = native

    def relative_to(self, size: float) -> Relation:
        """The same relation, with its violation measured against `size`, not its own sides."""
        return Relation(self._native.relative_to(size))

    def relative_to_slopes(self) -> Relation:
        """The same, measured against its sides or its largest term x ∂g/∂x, whichever is more."""
        return Relation(self._native.relative_to_slopes())

    def __bool__(self) -> NoReturn:
        raise TypeError(
            "a relation is neither true nor false until the model is solved: write "
            "corbel.between(a, b, c) for a <= b <= c, and corbel.if_else for a choice"
        )


class Expression:
    """A number or a list of numbers that may depend on the design.

    Operators and NumPy's functions act element by element, and a single number goes with a list
    of any length. `x[k]` takes entries, counted from 0, and `a @ x` is the matrix product.
    """

    __slots__ = ("_native", "_length")

    def __init__(self, native: core.Expression, length: int | None = None) -> None:
        self._native = native
        self._length = length

    def __neg__(self) -> Expression:
        return apply(core.negative, self)

    def __pos__(self) -> Expression:
        return self

    def __abs__(self) -> Expression:
        return apply(core.absolute, self)

    def __add__(self, other: Operand) -> Expression:
        return apply(core.add, self, other)

    def __radd__(self, other: Operand) -> Expression:
        return apply(core.add, other, self)

    def __sub__(self, other: Operand) -> Expression:
        return apply(core.subtract, self, other)

    def __rsub__(self, other: Operand) -> Expression:
        return apply(core.subtract, other, self)

    def __mul__(self, other: Operand) -> Expression:
        return apply(core.multiply, self, other)

    def __rmul__(self, other: Operand) -> Expression:
        return apply(core.multiply, other, self)

    def __truediv__(self, other: Operand) -> Expression:
        return apply(core.divide, self, other)

    def __rtruediv__(self, other: Operand) -> Expression:
        return apply(core.divide, other, self)

    def __pow__(self, other: Operand) -> Expression:
        return apply(core.power, self, other)

    def __rpow__(self, other: Operand) -> Expression:
        return apply(core.power, other, self)

    def __matmul__(self, other: Operand) -> Expression:
        return _product(self, other)

    def __rmatmul__(self, other: Operand) -> Expression:
        return _product(other, self)

    def __le__(self, other: Operand) -> Relation:
        return Relation(core.less_equal(self._native, native(other)))

    def __ge__(self, other: Operand) -> Relation:
        return Relation(core.greater_equal(self._native, native(other)))

    def __lt__(self, other: Operand) -> Relation:
        return Relation(core.less(self._native, native(other)))

    def __gt__(self, other: Operand) -> Relation:
        return Relation(core.greater(self._native, native(other)))

    def __eq__(self, other: Operand) -> Relation:  # type: ignore[override]
        return Relation(core.equal(self._native, native(other)))

    def __bool__(self) -> NoReturn:
        raise TypeError("an expression has no value until the model is solved: use corbel.if_else")

    def __float__(self) -> NoReturn:
        raise TypeError(
            "an expression has no value until the model is solved: use the functions of corbel or "
            "NumPy, not those of math, and look results up by path"
        )

    def __xor__(self, other: Operand) -> NoReturn:
        raise TypeError("a power is written a**b in Python")

    def __getitem__(
        self, index: int | slice | Sequence[int] | NDArray[Any] | Expression
    ) -> Expression:
        if isinstance(index, Expression):
            return Expression(core.entry(self._native, (index + 1)._native))
        if isinstance(index, slice):
            index = np.arange(*index.indices(self._known_length()))
        positions = np.asarray(index)
        if positions.dtype == bool and positions.ndim == 1:
            positions = np.arange(self._known_length())[positions]
        if positions.dtype.kind not in "iu" or positions.ndim > 1 or isinstance(index, tuple):
            raise TypeError(f"an index is a whole number, a list of them or a slice, not {index!r}")
        if self._length is not None or (positions < 0).any():
            length = self._known_length()
            if ((positions < -length) | (positions >= length)).any():
                raise IndexError(f"{index} is outside a list of {length}")
            positions = positions % length
        taken = core.take(self._native, positions.ravel().tolist())
        if positions.ndim == 0:
            taken = core.sum(taken)  # A number, not a list of one.
        return Expression(taken, positions.size if self._length is not None else None)

    def __iter__(self) -> Iterator[Expression]:
        return (self[k] for k in range(self._known_length()))

    def __array_ufunc__(self, function: np.ufunc, method: str, *operands: Any, **keys: Any) -> Any:
        name = function.__name__
        if method != "__call__" or keys:
            return NotImplemented
        if name == "matmul":
            return _product(*operands)
        if name == "square":
            return self**2
        if name in ("less", "less_equal", "equal", "greater_equal", "greater"):
            return Relation(getattr(core, name)(*map(native, operands)))
        return apply(getattr(core, name), *operands) if hasattr(core, name) else NotImplemented

    def __array_function__(self, function: Any, types: Any, operands: Any, keys: Any) -> Any:
        known: dict[Any, Any] = {
            np.sum: total,
            np.dot: _product,
            np.concatenate: expression,
            np.min: partial(extreme, core.min),
            np.max: partial(extreme, core.max),
        }
        return known[function](*operands) if function in known and not keys else NotImplemented

    def _known_length(self) -> int:
        if self._length is None:
            raise TypeError(
                "the length of this expression is not known until the model is solved: "
                "use corbel.sum, or positions counted from 0"
            )
        return self._length


def expression(operand: Operand) -> Expression:
    if isinstance(operand, Expression):
        return operand
    if isinstance(operand, Real):
        return Expression(core.number(float(operand)), 1)
    if isinstance(operand, list | tuple | np.ndarray) and _holds_expressions(operand):
        parts = [expression(part) for part in operand]
        lengths = [part._length for part in parts if part._length is not None]
        length = sum(lengths) if len(lengths) == len(parts) else None
        return Expression(core.concat([part._native for part in parts]), length)
    if isinstance(operand, str):
        raise TypeError(f"text is not an expression: write corbel.formula({operand!r})")
    numbers = real(operand)  # type: ignore[arg-type]
    if numbers.ndim > 1:
        raise ValueError(f"an expression is a number or a list, not of shape {numbers.shape}")
    if numbers.ndim == 0:
        return expression(float(numbers))
    return Expression(core.numbers(np.ascontiguousarray(numbers)), numbers.size)


def native(operand: Operand) -> core.Expression:
    return expression(operand)._native


def apply(function: Callable[..., core.Expression], *operands: Operand) -> Expression:
    """An operation that acts element by element."""
    parts = [expression(operand) for operand in operands]
    lengths = [part._length for part in parts if part._length is not None]
    length = max(lengths) if len(lengths) == len(parts) else None
    return Expression(function(*(part._native for part in parts)), length)


def total(operand: Operand) -> Expression:
    terms = expression(operand)
    return Expression(core.sum(terms._native), None if terms._length is None else 1)


def extreme(function: Callable[..., core.Expression], *operands: Operand) -> Expression:
    if not operands:
        raise TypeError("min and max need an operand")
    result = apply(lambda *parts: function(list(parts)), *operands)
    return Expression(result._native, result._length and 1) if len(operands) == 1 else result


def table(function: Callable[..., core.Expression], *arguments: Operand) -> Expression:
    if len(arguments) not in (3, 5):
        raise TypeError("a table is read as (x, xs, values) or (x, y, xs, ys, values)")
    *rest, values = arguments
    if isinstance(values, np.ndarray) and values.ndim == 2:
        points = tuple(expression(axis)._length for axis in rest[2:])
        if None not in points and points != values.shape:
            raise ValueError(f"values of shape {values.shape} do not go with {points} points")
        values = values.ravel()
    return Expression(function(*map(native, rest), native(values)))


def _holds_expressions(sequence: Sequence[Any] | NDArray[Any]) -> bool:
    if isinstance(sequence, np.ndarray):
        return sequence.dtype == object and sequence.ndim == 1
    return not all(isinstance(part, Real) for part in sequence)


def _product(left: Any, right: Any) -> Expression:
    """A dot product, or an expression times a dense or SciPy sparse matrix."""
    if getattr(right, "ndim", 0) == 2:
        left, right = right.T, left
    if getattr(left, "ndim", 0) != 2:
        return total(apply(core.multiply, left, right))
    vector = expression(right)
    if vector._length not in (None, left.shape[1]):
        raise ValueError(
            f"a matrix of shape {left.shape} does not go with a list of {vector._length}"
        )
    return expression(
        [total(vector[columns] * row) if columns.size else 0 for columns, row in _rows(left)]
    )


def _rows(matrix: Any) -> Iterator[tuple[NDArray[Any], NDArray[Any]]]:
    """For each row, the columns and the values of its nonzero entries."""
    if not hasattr(matrix, "tocsr"):
        return ((np.flatnonzero(row), row[row != 0]) for row in real(matrix))
    rows = matrix.tocsr()
    return ((rows.indices[a:b], rows.data[a:b]) for a, b in pairwise(rows.indptr))
