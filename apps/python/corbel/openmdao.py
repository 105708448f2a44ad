"""A driver for OpenMDAO: `problem.driver = corbel.openmdao.CorbelDriver()`."""

from typing import Any

import numpy as np
from openmdao.core.analysis_error import AnalysisError
from openmdao.core.driver import Driver, RecordingDebugging

from corbel._arrays import Array, flat
from corbel._component import Component, Output
from corbel._errors import EvaluationError
from corbel._flat import Rows, warn_of_notes
from corbel._model import Model
from corbel._result import Result
from corbel._solve import solve

__all__ = ["CorbelDriver"]

_OPTIONS = {"method": "method", "tolerance": "tol", "max_iterations": "maxiter", "verbose": "disp"}


class CorbelDriver(Driver):
    """Optimizes with the model's total derivatives, and steps back at an `AnalysisError`.

    Its options are `method`, `tol`, `maxiter` and `disp`.

    Attributes:
        opt_settings: Any further `corbel.Options`.
        multipliers: After a run, y in ∇objective + Jᵀy for each constraint, without the driver's
            scaling, as from `compute_lagrange_multipliers`: positive at an upper bound.
        corbel_result: After a run, Corbel's own result, with the driver's scaling.
    """

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        for feature in (
            "optimization", "gradients", "inequality_constraints", "equality_constraints",
            "two_sided_constraints", "simultaneous_derivatives",
        ):  # fmt: skip
            self.supports[feature] = True
        self.supports["integer_design_vars"] = False
        self.supports["distributed_design_vars"] = False
        self.opt_settings: dict[str, Any] = {}
        self.multipliers: dict[str, Array] = {}
        self.corbel_result: Result | None = None
        self._point: Array | None = None

    def _declare_options(self) -> None:
        self.options.declare("method", "auto", types=str, desc="Corbel's method.")
        self.options.declare("tol", 1e-6, lower=0.0, desc="On the Kuhn-Tucker residual.")
        self.options.declare("maxiter", 1000, lower=0, desc="The most iterations.")
        self.options.declare("disp", True, types=(bool, int), desc="Whether to print the progress.")

    def _get_name(self) -> str:
        return "Corbel"

    def _get_ordered_nl_responses(self) -> list[str]:
        # Linear constraints too: OpenMDAO converts units and colours for this very list alone.
        return [*self._objs, *self._cons]

    def get_exit_status(self) -> str:
        """As from OpenMDAO's own drivers: "SUCCESS" only for an optimum."""
        optimal = self.corbel_result is not None and self.corbel_result.status == "optimal"
        return "SUCCESS" if optimal else "FAIL"

    def run(self) -> bool:
        """Leaves the model at the best point. Returns whether that is short of an optimum."""
        self.result.reset()
        self.iter_count = 0
        self._total_jac = self._point = self.corbel_result = None
        self._check_for_missing_objective()
        self._check_for_invalid_desvar_values()
        if sum(objective["size"] for objective in self._objs.values()) > 1:
            raise RuntimeError(f"{self.msginfo} needs a single objective.")

        model, rows = self._corbel_model()
        options = {ours: self.options[theirs] for ours, theirs in _OPTIONS.items()}
        # Models and recorders belong to the calling thread, where they need no lock.
        options |= self.opt_settings | {"threads": 1}
        self.corbel_result = result = solve(model, **options)
        warn_of_notes(result, RuntimeWarning, 2)

        if result.history:
            self._move_to(result.variables.array())
        self.multipliers = self._unscaled(rows.multipliers(result))
        if self.options["disp"]:
            print(f"\n{result}")
        return result.status != "optimal"

    def _corbel_model(self) -> tuple[Model, Rows]:
        model = Model()
        lower, upper = self._bounds("design_var", self._designvars)
        start = np.clip(flat(list(self.get_design_var_values().values())), lower, upper)
        x = model.variables("design", _labels(self._designvars), lower, upper, start)

        labels = _labels(self._cons)
        analysis = Component(
            [Output("responses", 1 + len(labels))], self._values, self._jacobian, thread_safe=True
        )
        (responses,) = model.subsystem("openmdao").component(x, analysis)
        model.minimize(responses[0])
        lower, upper = self._bounds("constraint", self._cons)
        return model, Rows(model, responses[1:], lower, upper, labels)

    def _bounds(self, kind: str, metadata: dict[str, Any]) -> tuple[Array, Array]:
        scaled = self._autoscaler.get_bounds_scaling(kind)
        lower, upper = [], []
        for name, meta in metadata.items():
            bounds = scaled[name]
            pair = (bounds.lower, bounds.upper) if bounds.equals is None else (bounds.equals,) * 2
            lower.append(np.resize(-np.inf if pair[0] is None else pair[0], meta["size"]))
            upper.append(np.resize(np.inf if pair[1] is None else pair[1], meta["size"]))
            if bounds.equals is None:
                _turn_bounds(meta, lower[-1], upper[-1])
        return flat(lower), flat(upper)

    def _move_to(self, x: Array) -> None:
        if self._point is not None and np.array_equal(x, self._point):
            return
        self._point = None
        self._vectors["design_var"].set_data(x, driver_scaling=True)
        self._set_design_vars(driver_scaling=True)
        with RecordingDebugging(self._get_name(), self.iter_count, self):
            self.iter_count += 1
            with self._problem().model._relevance.nonlinear_active("iter"):
                self._run_solve_nonlinear()
        self._point = x

    def _values(self, x: Array) -> list[Array]:
        try:
            self._move_to(x)
        except AnalysisError as error:
            raise EvaluationError(str(error)) from error
        return [*self.get_objective_values().values(), *self.get_constraint_values().values()]

    def _jacobian(self, x: Array) -> Array:
        try:
            self._move_to(x)
            self._problem().get_total_coloring(self._coloring_info, run_model=False)
            responses = self._get_ordered_nl_responses()
            return self._compute_totals(responses, list(self._designvars), return_format="array")
        except AnalysisError as error:
            raise EvaluationError(str(error)) from error

    def _unscaled(self, multipliers: Array) -> dict[str, Array]:
        ends = np.cumsum([meta["size"] for meta in self._cons.values()], dtype=int)
        (objective,) = self._objs.values()
        scaled = zip(self._cons.items(), np.split(multipliers, ends)[:-1], strict=True)
        return {name: y * _scaler(meta) / _scaler(objective) for (name, meta), y in scaled}


def _scaler(meta: dict[str, Any]) -> Array:
    scaler = meta["total_scaler"]
    return np.resize(flat(1 if scaler is None else scaler), meta["size"])


def _turn_bounds(meta: dict[str, Any], lower: Array, upper: Array) -> None:
    """Under a negative scaler each bound becomes the other, which OpenMDAO overlooks."""
    scaler = _scaler(meta)
    adder = flat(0 if meta["total_adder"] is None else meta["total_adder"])
    for scaled, side, none in ((lower, "upper", np.inf), (upper, "lower", -np.inf)):
        bound = flat(none if meta[side] is None else meta[side])
        np.copyto(scaled, (bound + adder) * scaler, where=scaler < 0)


def _labels(metadata: dict[str, Any]) -> list[str]:
    return [
        f"{name}, {k}" if meta["size"] > 1 else name
        for name, meta in metadata.items()
        for k in range(meta["size"])
    ]
