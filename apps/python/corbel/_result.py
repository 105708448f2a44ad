"""What a solve or an analysis gives."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, Self

import numpy as np

from corbel import _display
from corbel._errors import Diagnostic
from corbel._library import core
from corbel._model import File, Model
from corbel._truss import Truss, read_truss
from corbel._values import Values

Status = Literal[
    "optimal",
    "infeasible",
    "unbounded",
    "stalled",
    "iteration_limit",
    "evaluation_failed",
    "interrupted",
]


@dataclass(frozen=True)
class Iteration:
    """One line of the iteration table. Iteration 0 is the start."""

    number: int
    method: str
    analyses: int
    objective: float
    max_violation: float
    kkt_residual: float
    step: float
    inner_steps: int
    subproblem_solver: str = ""


@dataclass(frozen=True)
class Decomposition:
    """How `ks` has split a model: its child problems, and the variables left to the root."""

    children: int
    priced_children: int
    root_variables: int


@dataclass(frozen=True, eq=False)
class LocalOptimum:
    """One of the distinct optima from several starts, which `count` solves have reached."""

    objective: float
    count: int
    variables: Values


@dataclass(frozen=True)
class StockSearch:
    """How the search over discrete values or stock sections has ended.

    Attributes:
        mass: The objective; for a structure from a catalogue, its mass.
        excess: By how much the objective is worse than `continuous_objective`: 0.05 for 5 %.
        exhaustive: Whether every choice was analysed, so that none is better.
        sections: By the path of each discrete variable, its value or the name of its section.
    """

    mass: float
    continuous_objective: float
    excess: float
    analyses: int
    exhaustive: bool
    sections: dict[str, str]


@dataclass(frozen=True, repr=False)
class Findings:
    """What can be said of a model before it is solved. Printing it gives `summary`.

    Attributes:
        problems: What keeps it from having `passed`, such as a wrong derivative.
        loops: The outputs in each loop.
        dot: The graph of the subsystems, for Graphviz.
    """

    passed: bool
    problems: list[str]
    loops: list[list[str]]
    unused_variables: list[str]
    constant_constraints: list[str]
    summary: str
    dot: str

    def __repr__(self) -> str:
        return self.summary.rstrip()


@dataclass(frozen=True, eq=False, repr=False)
class Analysis:
    """The true model at one point. Printing it gives a summary.

    Attributes:
        lower: The variables' lower bounds, and likewise `upper`.
        constraints: The lesser side minus the greater, so at most 0 where met; left minus right
            for an equality. The two halves of `between` end in `:lower` and `:upper`.
        utilisation: For each constraint: 1 at the limit, and demand over capacity where both
            are positive.
        sizes: For each constraint, what its violation is relative to.
        message: Why the model has no value here, or why the solve ended other than "optimal".
        notes: Warnings and remarks on the input.
        units: By path without brackets, those that are stated or follow from stated ones.
    """

    _model: Model
    _native: core.Analysis
    title: str
    objective: float
    max_violation: float
    variables: Values
    lower: Values
    upper: Values
    outputs: Values
    constraints: Values
    utilisation: Values
    sizes: Values
    message: str
    notes: list[Diagnostic]
    units: dict[str, str] = field(default_factory=dict, kw_only=True)
    objective_unit: str = field(default="", kw_only=True)
    _settings: core.Options | None = field(default=None, kw_only=True)

    @classmethod
    def _of(cls, model: Model, native: core.Analysis, settings: core.Options | None = None) -> Self:
        fields: dict[str, Any] = {
            name: Values(value) if isinstance(value, core.Values) else value
            for name, value in native.fields().items()
        }
        fields["notes"] = [Diagnostic(*note) for note in fields["notes"]]
        if "history" in fields:
            fields["history"] = [Iteration(**iteration) for iteration in fields["history"]]
        if "decomposition" in fields:
            fields["decomposition"] = Decomposition(*fields["decomposition"])
        if "stock" in fields:
            fields["stock"] = StockSearch(*fields["stock"])
        if "optima" in fields:
            fields["optima"] = [
                LocalOptimum(objective, count, Values(variables))
                for objective, count, variables in fields["optima"]
            ]
        return cls(model, native, _settings=settings, **fields)

    @cached_property
    def _structures(self) -> core.Structures:
        return core.Structures(self._model._native, self._native)

    @cached_property
    def trusses(self) -> list[Truss]:
        """Every truss and frame of the model, in an engineer's terms."""
        return [read_truss(each) for each in self._structures.fields()]

    def write_json(self, file: File) -> None:
        """Writes the file whole or not at all, and never over one of the model's inputs."""
        self._model._native.check_output(file)
        self._native.write_json(file)

    def write_schedule(self, file: File) -> None:
        """Writes a CSV table with a row for each member of each structure."""
        self._structures_for(file).write_schedule(file)

    def write_quantities(self, file: File) -> None:
        """Writes a CSV table with a row for each stock section of each structure."""
        self._structures_for(file).write_quantities(file)

    def write_vtk(self, file: File) -> None:
        """Writes the structures for ParaView, with each load case and each mode."""
        self._structures_for(file).write_vtk(file)

    def write_deck(self, file: File) -> None:
        """Writes the Nastran deck that the model came from, with the sizes of this design."""
        self._model._native.check_output(file)
        core.write_deck(file, self._model._native, self._native)

    def _structures_for(self, file: File) -> core.Structures:
        self._model._native.check_output(file)
        if not self.trusses:
            raise ValueError("the model has no structure, or no value at this design")
        return self._structures

    def _objective(self) -> str:
        return f"Objective {self.objective:.7g} {self.objective_unit}".rstrip()

    def __repr__(self) -> str:
        return self._native.summary().rstrip()

    def _repr_html_(self) -> str:
        facts = f"{self._objective()}, violation {self.max_violation:.1g}."
        lines = [facts, *self._remarks()]
        return _display.page(self.title or "Analysis", lines, self._tables({}))

    def _remarks(self) -> list[str]:
        return [self.message, *map(str, self.notes[: _display.MOST_ROWS])]

    def _tables(self, beside_utilisation: dict[str, Values]) -> list[str]:
        variables = {"Value": self.variables, "Lower": self.lower, "Upper": self.upper}
        constraints = {"Utilisation": self.utilisation, **beside_utilisation}
        most_used = np.argsort(-self.utilisation.array(), kind="stable")[: _display.MOST_ROWS]
        return [
            _display.table("Variable", variables, units=self.units),
            _display.table("Constraint", constraints, most_used),
        ]


@dataclass(frozen=True, eq=False, repr=False)
class Result(Analysis):
    """The optimum, or for any other status the best point seen.

    Attributes:
        status: "optimal" means that the true model passed the optimality test.
        method: The one that ended the solve.
        multipliers: What the objective gains for each unit by which a constraint may exceed 0.
        sensitivities: d(objective)/d(parameter), for the parameters that were asked for.
        conflict: When infeasible, the constraints that cannot hold together.
        analyses: Every evaluation of the model, rejected steps included.
        component_runs: How often its components computed their values, differences included.
        noise: The relative noise in its values, where that limited the accuracy; otherwise 0.
        optima: With several `starts`, the distinct optima, the best first.
        stock: For a model with discrete variables, of which this is then the discrete design.
    """

    _native: core.Result
    status: Status
    method: str
    kkt_residual: float
    multipliers: Values
    sensitivities: Values
    conflict: list[str]
    iterations: int
    analyses: int
    seconds: float
    history: list[Iteration]
    component_runs: int = 0
    noise: float = 0
    decomposition: Decomposition | None = None
    optima: list[LocalOptimum] = field(default_factory=list)
    stock: StockSearch | None = None

    def write_report(self, file: File) -> None:
        """Writes one HTML page that needs no network, with a drawing of each structure."""
        self._model._native.check_output(file)
        core.write_report(file, self._model._native, self._native, self._structures)

    def _repr_html_(self) -> str:
        facts = (
            f"{self._objective()} by {self.method}, after {self.iterations} iterations "
            f"and {self.analyses} analyses in {self.seconds:.2g} s. "
            f"Violation {self.max_violation:.1g}, Kuhn-Tucker residual {self.kkt_residual:.1g}."
        )
        chosen = self.stock.sections if self.stock else {}
        conflict = ", ".join(self.conflict[: _display.MOST_ROWS])
        optima = {
            "Objective": [optimum.objective for optimum in self.optima],
            "Solves": [optimum.count for optimum in self.optima],
        }
        return _display.page(
            f"{self.title or 'Result'}: {self.status.replace('_', ' ')}",
            [facts, conflict and f"In conflict: {conflict}", *self._remarks()],
            [
                _display.columns("Variable", list(chosen), {"Choice": list(chosen.values())}),
                *self._tables({"Multiplier": self.multipliers}),
                _display.table("Parameter", {"Sensitivity": self.sensitivities}),
                _display.columns("Optimum", range(1, len(self.optima) + 1), optima),
            ],
        )
