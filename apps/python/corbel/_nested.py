"""A whole solve as a part of another model."""

from collections.abc import Iterable
from typing import Unpack

from numpy.typing import ArrayLike

from corbel._arrays import flat
from corbel._errors import here
from corbel._expression import Expression, Operand, native
from corbel._library import core
from corbel._model import File, Model, Subsystem, as_model
from corbel._options import Options, override
from corbel._result import Result
from corbel._solve import unless


class Nested:
    """A child that is optimized by a solver of its own, for each design of its parent.

    Args:
        child: A `Model`, or a file that `load` reads.
        fed: The parameters of the child that the parent feeds, each a single number.
        options: For the child's solves; see `Options`.
    """

    def __init__(self, child: Model | File, fed: Iterable[str], **options: Unpack[Options]) -> None:
        self._child = as_model(child)
        names = [fed] if isinstance(fed, str) else list(fed)
        settings = override(self._child._native.options(), options)
        self._native = core.Nested(self._child._native, names, settings)

    def add_to(self, subsystem: Subsystem, inputs: Operand) -> Expression:
        """Gives `subsystem` the output `optimum`, the child's optimal value, and returns it.

        Its derivatives come from the child's multipliers. Where the child does not end "optimal"
        there is no value, and the parent steps back.
        """
        subsystem._functions.append(self._child)
        return subsystem._sized(self._native.add_to(subsystem._native, native(inputs), here()), 1)

    def solve(self, values: ArrayLike) -> Result:
        """The child's design for those values of its fed parameters."""
        result, error = self._native.solve(flat(values))
        return unless(error, Result._of(self._child, result))
