"""Differential equations and terminal control."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import partial
from types import SimpleNamespace
from typing import Any

from numpy.typing import ArrayLike

from corbel import _display
from corbel._arrays import Array, real
from corbel._component import checked_call
from corbel._errors import here
from corbel._expression import Expression, Operand, native
from corbel._library import core
from corbel._model import Subsystem
from corbel._result import Status


def integrate(
    subsystem: Subsystem,
    rates: Callable[[float, Array, Array], Any],
    states: Mapping[str, Operand],
    parameters: Sequence[Operand] = (),
    *,
    duration: Operand = 1,
    tolerance: float = 1e-11,
    trapezoidal_steps: int = 0,
) -> list[Expression]:
    """Gives `subsystem` an output for each state of dx/dt = rates(t, x, p): its final value.

    Args:
        rates: Several threads may call it at once.
        states: Their names, and their values at t = 0.
        parameters: p, each a single number that may depend on the design.
        tolerance: The error allowed in a step, relative to each state.
        trapezoidal_steps: If not 0, that many equal implicit steps, which suits stiff systems.
    """
    function = partial(checked_call, rates, "`rates`")
    subsystem._functions.append(function)
    starts = [(name, native(start)) for name, start in states.items()]
    ends = core.integrate(
        subsystem._native, starts, [native(each) for each in parameters], native(duration),
        function, tolerance, trapezoidal_steps, here(),
    )  # fmt: skip
    return [subsystem._sized(end, 1) for end in ends]


@dataclass(frozen=True, eq=False)
class OptimalControl:
    """The best control: it is `control[k]` from the end before, or from 0, until `ends[k]`.

    Attributes:
        suboptimality: No admissible control, of any shape, costs less by more than this.
        multipliers: y in the Lagrangian, cost + yᵀ(H x(T) - g).
    """

    status: Status
    cost: float
    suboptimality: float
    initial_state: Array
    final_state: Array
    ends: Array
    control: Array
    multipliers: Array

    def _repr_html_(self) -> str:
        states = {"Initial": self.initial_state, "Final": self.final_state}
        tables = [
            _display.columns("Arc", range(self.ends.size), {"u": self.control, "Until": self.ends}),
            _display.columns("State", range(self.final_state.size), states),
        ]
        return _display.page(f"Control: {self.status}", [f"Cost {self.cost:.7g}."], tables)


@dataclass(frozen=True, eq=False)
class TerminalControl:
    """Minimize ½ x(T)ᵀQ x(T) + cᵀx(T) with H x(T) = g, where dx/dt = A x + b u and |u| <= 1.

    The initial state z is free within G z = gamma and the finite bounds lower <= z <= upper.
    """

    A: ArrayLike
    b: ArrayLike
    _: KW_ONLY
    lower: ArrayLike
    upper: ArrayLike
    duration: float = 1
    Q: ArrayLike = ()
    c: ArrayLike = ()
    H: ArrayLike = ()
    g: ArrayLike = ()
    G: ArrayLike = ()
    gamma: ArrayLike = ()

    def solve(self, epsilon: float = 0) -> OptimalControl:
        """Finds the best control, or the first whose `suboptimality` is within `epsilon`."""
        return OptimalControl(**core.solve_control(self._as_lists(), epsilon))

    def add_to(self, subsystem: Subsystem, A: Operand, b: Operand) -> Expression:
        """Gives `subsystem` the output `cost`, the optimum for a plant that depends on the design.

        `A`, a list of rows, and `b` take the place of the problem's own.
        """
        plant = native(A), native(b)
        cost = core.terminal_control(subsystem._native, self._as_lists(), *plant, here())
        return subsystem._sized(cost, 1)

    def _as_lists(self) -> SimpleNamespace:
        return SimpleNamespace(**{name: real(part).tolist() for name, part in vars(self).items()})
