import math
import pickle

import corbel
import numpy as np
import pytest
import scipy.sparse
from pytest import approx
from scipy.optimize import (
    Bounds,
    LinearConstraint,
    NonlinearConstraint,
    OptimizeWarning,
    minimize,
    rosen,
    rosen_der,
)

# Problem 71 of Hock and Schittkowski.
START, BOUNDS = [1, 5, 5, 1], [(1, 5)] * 4
OPTIMUM = [1, 4.7429994, 3.8211503, 1.3794082]
AS_DICTS = [
    {"type": "ineq", "fun": lambda x, least: np.prod(x) - least, "args": (25,)},
    {"type": "eq", "fun": lambda x: x @ x - 40, "jac": lambda x: 2 * x},
]
AS_OBJECTS = [
    NonlinearConstraint(np.prod, 25, np.inf),
    NonlinearConstraint(lambda x: x @ x, 40, 40, jac=lambda x: scipy.sparse.csr_array([2 * x])),
]
AS_ONE = NonlinearConstraint(lambda x: [np.prod(x), x @ x], [25, 40], [100, 40])


def hs71(x):
    return x[0] * x[3] * x[:3].sum() + x[2]


def ours(*arguments, **keys):
    return minimize(*arguments, method=corbel.scipy_method, **keys)


@pytest.mark.filterwarnings("ignore:Equality and inequality")
@pytest.mark.parametrize("bounds", [BOUNDS, Bounds(1, 5)])
@pytest.mark.parametrize("constraints", [AS_DICTS, AS_OBJECTS, AS_ONE])
def test_every_form_and_the_multipliers_of_slsqp(constraints, bounds):
    result = ours(hs71, START, bounds=bounds, constraints=constraints)
    assert result.success and result.status == 0
    assert result.fun == approx(17.0140173, rel=1e-5) and result.x == approx(OPTIMUM, abs=1e-3)
    theirs = minimize(
        hs71, START, method="SLSQP", bounds=bounds, constraints=constraints, tol=1e-10
    )
    assert result.multipliers == approx(theirs.multipliers, abs=1e-3)
    assert pickle.loads(pickle.dumps(result)).fun == result.fun


@pytest.mark.parametrize("matrix", [np.array, scipy.sparse.csr_array])
def test_the_multipliers_of_trust_constr(matrix):
    """An upper bound, a lower bound and an equality are active, and one row is not."""
    rows = matrix([[1.0, 1, 0, 0], [0, 1, -1, 0], [1, 0, 0, 0]])
    problem = {
        "fun": lambda x: np.sum((x - [3, 1, 2, 4]) ** 2),
        "x0": np.ones(4),
        "jac": lambda x: 2 * (x - [3, 1, 2, 4]),
        "hess": lambda x: 2 * np.eye(4),
        "constraints": [
            LinearConstraint(rows, [-np.inf, 0, -9], [2, np.inf, 9]),
            LinearConstraint(matrix([[0.0, 0, 0, 2]]), 1, 1),
        ],
    }
    theirs = minimize(**problem, method="trust-constr", options={"gtol": 1e-10})
    result = ours(**problem)
    assert theirs.v[0][0] > 0.1 and theirs.v[0][1] < -0.1
    assert np.concatenate(result.v) == approx(np.concatenate(theirs.v), abs=1e-3)


def test_rosenbrock_with_arguments_and_both_values_at_once():
    calls = []

    def scaled(x, scale):
        calls.append(x)
        return scale * rosen(x), scale * rosen_der(x)

    result = ours(scaled, [-1.2, 1], args=(3,), jac=True)
    assert result.success and result.x == approx([1, 1], abs=1e-3)
    assert result.nfev >= len(calls) - result.njev and result.njev > 0


def test_functions_are_called_only_within_the_bounds():
    def undefined_outside(x):
        return math.sqrt(x[0]) ** 2 + math.sqrt(2 - x[1]) ** 2 + math.sqrt(-((x[2] - 3) ** 2))

    result = ours(undefined_outside, [-1, 0, 0], bounds=[(0, None), (None, 2), (3, 3)])
    assert result.success and result.x == approx([0, 2, 3], abs=1e-6)


def test_a_sparsity_pattern_saves_calls():
    calls = []

    def squares(x):
        calls.append(x)
        return x**2

    counts = []
    for sparsity in (None, scipy.sparse.eye(30)):
        limit = NonlinearConstraint(squares, 4, np.inf, finite_diff_jac_sparsity=sparsity)
        assert ours(np.sum, np.full(30, 3), bounds=Bounds(1, 9), constraints=limit).fun == approx(
            60
        )
        counts.append(len(calls))
        calls.clear()
    assert counts[1] < counts[0] / 5


def test_both_forms_of_callback():
    points = []
    result = ours(rosen, [-1.2, 1], callback=points.append)
    assert len(points) == result.nit and points[-1] == approx(result.x)

    def stop(intermediate_result):
        assert intermediate_result.fun == rosen(intermediate_result.x)
        raise StopIteration

    stopped = ours(rosen, [-1.2, 1], callback=stop)
    assert (stopped.success, stopped.nit) == (False, 1)


def test_failures_and_options():
    assert ours(rosen, [-1.2, 1], options={"maxiter": 2}).message.startswith("iteration_limit")
    impossible = ours(np.sum, [0.5], bounds=[(0, 1)], constraints=LinearConstraint([[1]], 2))
    assert not impossible.success and impossible.message.startswith("infeasible")
    nothing = {"type": "ineq", "fun": lambda x: []}
    assert ours(hs71, START, bounds=BOUNDS, constraints=[nothing, *AS_DICTS]).v[0].size == 0
    with pytest.warns(OptimizeWarning, match="ftol"):
        ours(rosen, [1, 1], options={"ftol": 1e-3})
    with pytest.raises(ZeroDivisionError):
        ours(lambda x: 1 / 0, [1])
    with pytest.raises(ValueError, match="3 bounds"):
        ours(rosen, [1, 1], bounds=[(0, 1)] * 3)


def test_a_row_in_small_units_is_met():
    stiff = NonlinearConstraint(lambda side: side[0] ** 4 / 12, 5e-7, np.inf)
    found = minimize(
        lambda side: 7850 * side[0] ** 2,
        [0.005],
        method=corbel.scipy_method,
        bounds=[(0.005, 0.2)],
        constraints=stiff,
    )
    assert found.success
    assert found.x[0] == approx(6e-6**0.25, rel=1e-5)


def test_a_gradient_of_zeros_gets_a_warning():
    with pytest.warns(OptimizeWarning, match="derivatives look wrong"):
        minimize(
            lambda x: (x[0] - 1) ** 2, [5.0], jac=lambda x: np.zeros(1), method=corbel.scipy_method
        )


@pytest.mark.parametrize(
    "form",
    [
        lambda: {"bounds": zip([1, 1], [5, 5], strict=True)},
        lambda: {"constraints": ({"type": "ineq", "fun": lambda x, i=i: x[i] - 1} for i in (0, 1))},
        lambda: {"constraints": {"a": {"type": "ineq", "fun": lambda x: x.sum() - 2}}.values()},
        lambda: {
            "constraints": NonlinearConstraint(
                np.sum, 2, np.inf, jac=np.ones_like, finite_diff_jac_sparsity=[[1, 0]]
            )
        },
    ],
)
def test_bounds_and_constraints_may_be_any_iterable(form):
    found = minimize(lambda x: x @ x, [3.0, 2], method=corbel.scipy_method, **form())
    assert found.success and found.x == approx([1, 1], rel=1e-4)
