"""The functions of formulas."""

from collections.abc import Iterable, Iterator

from corbel._errors import here
from corbel._expression import (
    Expression,
    Operand,
    Relation,
    apply,
    expression,
    extreme,
    native,
    table,
    total,
)
from corbel._library import core


def formula(text: str) -> Expression:
    """Parses the model file's notation. Its names may be declared later, as a loop needs."""
    return Expression(core.formula(text, here()))


def relation(text: str) -> Relation:
    """Parses a constraint in the model file's notation."""
    return Relation(core.relation(text, here()))


def between(lower: Operand, value: Operand, upper: Operand) -> Relation:
    """`lower <= value <= upper`, which Python's operators cannot express."""
    return Relation(core.chain(core.less_equal(native(lower), native(value)), native(upper)))


def if_else(condition: Relation, then: Operand, otherwise: Operand) -> Expression:
    """`then` where the condition holds, `otherwise` elsewhere. The other may be undefined."""
    return Expression(core.if_else(condition._native, native(then), native(otherwise)))


def concat(parts: Iterable[Operand]) -> Expression:
    """One list of all the parts' entries."""
    return expression(list(parts))


def sum(terms: Operand | Iterator[Operand]) -> Expression:
    """The sum of a list's entries, of all copies' values, or of what a generator gives."""
    return total(list(terms) if isinstance(terms, Iterator) else terms)


def sqrt(a: Operand, /) -> Expression:
    """The square root."""
    return apply(core.sqrt, a)


def exp(a: Operand, /) -> Expression:
    """The exponential."""
    return apply(core.exp, a)


def log(a: Operand, /) -> Expression:
    """The natural logarithm."""
    return apply(core.log, a)


def log10(a: Operand, /) -> Expression:
    """The logarithm to base 10."""
    return apply(core.log10, a)


def sin(a: Operand, /) -> Expression:
    """The sine of an angle in radians."""
    return apply(core.sin, a)


def cos(a: Operand, /) -> Expression:
    """The cosine of an angle in radians."""
    return apply(core.cos, a)


def tan(a: Operand, /) -> Expression:
    """The tangent of an angle in radians."""
    return apply(core.tan, a)


def asin(a: Operand, /) -> Expression:
    """The inverse sine, in radians."""
    return apply(core.arcsin, a)


def acos(a: Operand, /) -> Expression:
    """The inverse cosine, in radians."""
    return apply(core.arccos, a)


def atan(a: Operand, /) -> Expression:
    """The inverse tangent, in radians."""
    return apply(core.arctan, a)


def tanh(a: Operand, /) -> Expression:
    """The hyperbolic tangent."""
    return apply(core.tanh, a)


def min(*operands: Operand) -> Expression:
    """The least entry of one list, or of several operands element by element."""
    return extreme(core.min, *operands)


def max(*operands: Operand) -> Expression:
    """The largest entry of one list, or of several operands element by element."""
    return extreme(core.max, *operands)


def previous(value: Operand, first: Operand) -> Expression:
    """In a batch: the value in the copy before, or `first` in the first copy.

    An output reads itself by its name, as in `previous(formula("load"), 0)`.
    """
    return Expression(core.previous(native(value), native(first)))


def next(value: Operand, last: Operand) -> Expression:
    """In a batch: the value in the copy after, or `last` in the last copy."""
    return Expression(core.next(native(value), native(last)))


def interpolate(*arguments: Operand) -> Expression:
    """Reads a table along straight lines: `(x, xs, values)`, or `(x, y, xs, ys, values)`.

    In two dimensions, `values` has a row for each of `xs`. Outside its points the table goes
    straight on, and the result has a note.
    """
    return table(core.interpolate, *arguments)


def spline(*arguments: Operand) -> Expression:
    """As `interpolate`, along a cubic spline with the not-a-knot condition."""
    return table(core.spline, *arguments)
