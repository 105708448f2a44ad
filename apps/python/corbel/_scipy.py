"""Corbel as a method of `scipy.optimize.minimize`. SciPy is imported only when that is used."""

import inspect
import warnings
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple, get_args

import numpy as np

from corbel._arrays import Array, flat
from corbel._component import Component, Output
from corbel._errors import EvaluationError
from corbel._expression import Expression, expression
from corbel._flat import Rows, warn_of_notes
from corbel._model import Model
from corbel._options import Options
from corbel._result import Iteration, Status
from corbel._solve import solve

_OUR_NAMES = {"tol": "tolerance", "maxiter": "max_iterations", "disp": "verbose"}


def scipy_method(
    fun: Callable[..., Any],
    x0: Array,
    args: tuple[Any, ...] = (),
    jac: Callable[..., Any] | None = None,
    hess: object = None,
    hessp: object = None,
    bounds: Any = None,
    constraints: Any = (),
    callback: Callable[..., Any] | None = None,
    **options: Any,
) -> Any:
    """Pass this as the `method` of `scipy.optimize.minimize`.

    It takes every form of bounds and constraints. Hessians are not used. `options` are SciPy's
    `maxiter` and `disp`, and those of `corbel.Options`. The result has the constraints'
    multipliers twice: `v` as trust-constr gives them, and `multipliers` as SLSQP does.
    """
    from scipy.optimize import OptimizeResult, OptimizeWarning

    design = _Design(flat(x0), bounds)
    objective = _Objective(fun, jac, args)
    gradient = None if jac is None else objective.gradient
    design.model.minimize(design.function("objective", 1, objective.value, gradient))

    if isinstance(constraints, dict) or not isinstance(constraints, Iterable):
        constraints = [] if constraints is None else [constraints]
    limits = [_limit(design, f"constraint{k}", given) for k, given in enumerate(constraints)]
    rows = _require(design.model, limits) if limits else None

    settings = _options(options)
    if callback is not None:
        watcher = _Watcher(callback, objective, design.start)
        settings |= {"observer": watcher.observe, "should_stop": watcher.stopped}
    result = solve(design.model, **settings)
    warn_of_notes(result, OptimizeWarning, 3)

    ends = np.cumsum([limit.lower.size for limit in limits])
    v = np.split(rows.multipliers(result), ends[:-1]) if rows else []
    return OptimizeResult(
        x=result.variables.array(),
        fun=result.objective,
        success=result.status == "optimal",
        status=get_args(Status).index(result.status),
        message=f"{result.status}: {result.message}" if result.message else result.status,
        nit=result.iterations,
        nfev=objective.values,
        njev=objective.gradients,
        optimality=result.kkt_residual,
        v=v,
        multipliers=_as_slsqp(limits, v),
    )


class _Design:
    """A model with the variables `x`."""

    def __init__(self, start: Array, bounds: Any) -> None:
        if bounds is None:
            bounds = [(None, None)] * start.size
        if hasattr(bounds, "lb"):
            lower, upper = bounds.lb, bounds.ub
        else:
            pairs = list(bounds)
            lower = [-np.inf if bound is None else bound for bound, _ in pairs]
            upper = [np.inf if bound is None else bound for _, bound in pairs]
        self.lower, self.upper = _spread(lower, upper, start.size)
        self.start = np.clip(start, self.lower, self.upper)
        self.model = Model()
        self.x = self.model.variables("x", range(start.size), self.lower, self.upper, self.start)

    def function(
        self,
        name: str,
        size: int,
        values: Callable[[Array], Any],
        jacobian: Callable[[Array], Any] | None,
        pattern: Any = None,
    ) -> Expression:
        """As under SciPy's own methods, `values` is called only within the bounds."""
        lower, upper = self.lower, self.upper

        def within_bounds(x: Array) -> Any:
            if np.any(((x < lower) | (x > upper)) & (lower < upper)):
                raise EvaluationError("outside the bounds")
            return values(np.clip(x, lower, upper))

        component = Component(
            [Output("value", size)], within_bounds, jacobian, pattern=pattern, thread_safe=True
        )
        return self.model.subsystem(name).component(self.x, component)[0]


class _Objective:
    """Counts the calls, and if asked to remembers at which point each value arose."""

    def __init__(
        self, fun: Callable[..., Any], jac: Callable[..., Any] | None, args: tuple[Any, ...]
    ) -> None:
        self._fun: Any = fun
        self._jac: Any = jac
        self._args = args
        self.values = self.gradients = 0
        self.points: dict[float, Array] | None = None

    def value(self, x: Array) -> Array:
        self.values += 1
        value = flat(self._fun(x.copy(), *self._args))
        if self.points is not None and value.size == 1:
            self.points[value.item()] = x
        return value

    def gradient(self, x: Array) -> Array:
        self.gradients += 1
        return flat(self._jac(x, *self._args))


class _Watcher:
    """Calls either form of SciPy's callback, which may raise StopIteration."""

    def __init__(self, callback: Any, objective: _Objective, start: Array) -> None:
        self._callback = callback
        self._objective = objective
        self._x = start
        self._stopped = False
        objective.points = {}

    def observe(self, iteration: Iteration) -> None:
        from scipy.optimize import OptimizeResult

        points, self._objective.points = self._objective.points or {}, {}
        self._x = points.get(iteration.objective, self._x)
        if iteration.number == 0:
            return
        try:
            if self._wants_result():
                now = OptimizeResult(
                    x=self._x.copy(), fun=iteration.objective, nit=iteration.number
                )
                self._callback(intermediate_result=now)
            else:
                self._callback(self._x.copy())
        except StopIteration:
            self._stopped = True

    def stopped(self) -> bool:
        return self._stopped

    def _wants_result(self) -> bool:
        try:
            return set(inspect.signature(self._callback).parameters) == {"intermediate_result"}
        except ValueError:  # Some built-in functions have no signature.
            return False


class _Limit(NamedTuple):
    values: Expression
    lower: Array
    upper: Array


def _limit(design: _Design, name: str, given: Any) -> _Limit:
    from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint

    if isinstance(given, dict):
        given = NonlinearConstraint(*_from_dict(given))
    if isinstance(given, Bounds):
        return _Limit(design.x, *_spread(given.lb, given.ub, design.start.size))
    if isinstance(given, LinearConstraint):
        return _Limit(design.x.__rmatmul__(given.A), *_spread(given.lb, given.ub, given.A.shape[0]))
    if not isinstance(given, NonlinearConstraint):
        raise TypeError(f"{given!r:.80} is not one of SciPy's forms of constraint")
    size = flat(given.fun(design.start.copy())).size
    jacobian = given.jac if callable(given.jac) else None
    # As in SciPy, the pattern is for differences alone.
    sparsity = given.finite_diff_jac_sparsity if jacobian is None else None
    if sparsity is not None:
        sparsity = np.transpose(
            (sparsity if hasattr(sparsity, "nnz") else np.atleast_2d(sparsity)).nonzero()
        )
    values = design.function(name, size, given.fun, jacobian, sparsity) if size else expression([])
    return _Limit(values, *_spread(given.lb, given.ub, size))


def _from_dict(given: dict[str, Any]) -> tuple[Any, ...]:
    kind = str(given.get("type")).lower()
    if kind not in ("eq", "ineq") or "fun" not in given:
        raise ValueError("a constraint needs a 'fun', and the 'type' 'eq' or 'ineq'")
    args = given.get("args", ())
    jacobian = (lambda x: given["jac"](x, *args)) if callable(given.get("jac")) else None
    return lambda x: given["fun"](x, *args), 0, 0 if kind == "eq" else np.inf, jacobian


def _spread(lower: Any, upper: Any, size: int) -> tuple[Array, Array]:
    lower, upper = flat(lower), flat(upper)
    if not {lower.size, upper.size} <= {1, size}:
        raise ValueError(f"{max(lower.size, upper.size)} bounds do not go with {size} values")
    return np.resize(lower, size), np.resize(upper, size)


def _require(model: Model, limits: list[_Limit]) -> Rows:
    values, lower, upper = zip(*limits, strict=True)
    labels = [f"{k}, {row}" for k, part in enumerate(lower) for row in range(part.size)]
    return Rows(model, expression(values), flat(lower), flat(upper), labels)


def _options(given: dict[str, Any]) -> dict[str, Any]:
    from scipy.optimize import OptimizeWarning

    options = {_OUR_NAMES.get(key, key): value for key, value in given.items() if value is not None}
    if unknown := options.keys() - Options.__optional_keys__ - {"verbose"}:
        warnings.warn(f"Unknown solver options: {', '.join(sorted(unknown))}", OptimizeWarning, 4)
    # On one thread, the user's functions need no lock, and so hold up no other solve.
    return {key: options[key] for key in options.keys() - unknown} | {"threads": 1}


def _as_slsqp(limits: list[_Limit], v: list[Array]) -> Array:
    """λ in ∇f = Σ λ ∇c, for the equalities c = 0 and then the inequalities c >= 0."""
    equalities: list[Array] = []
    inequalities: list[Array] = []
    of_mixed: list[Array] = []
    for (_, lower, upper), y in zip(limits, v, strict=True):
        equal = lower == upper
        equalities.append(-y[equal])
        sides = [-y[~equal & (lower > -np.inf)], y[~equal & (upper < np.inf)]]
        (of_mixed if equal.any() else inequalities).append(np.maximum(flat(sides), 0))
    return flat([*equalities, *inequalities, *of_mixed])
