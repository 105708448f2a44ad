import inspect
import math

import corbel
import numpy as np
import pytest
import scipy.sparse
from corbel import subsystems
from pytest import approx

POINT = np.array([0.3, 0.5, 0.8])
MATRIX = np.array([[1.0, 0, 2], [0, 0, 0], [0, -3, 1], [4, 5, 6]])


def evaluated(function):
    model = corbel.Model()
    x = model.variables("x", 3, start=POINT)
    model.minimize(x[0])
    model.output("y", function(x))
    return corbel.analyze(model).outputs.array("y")


@pytest.mark.parametrize(
    "function",
    [
        lambda x: (1 - x) * (x + 2) / (3 + x) - 2 / x + 2**x + (-x) ** 2 - abs(x - 0.4),
        lambda x: POINT * x - np.float32(2) / x + [1, 2, 3],
        lambda x: x[::-1] - x[-1] + x[[2, 2, 0]],
        lambda x: x[POINT > 0.4],
        lambda x: MATRIX @ x,
        lambda x: x @ MATRIX.T,
        lambda x: scipy.sparse.csc_array(MATRIX) @ x,
        lambda x: x @ x + POINT @ x + np.dot(x, POINT) + np.sum(x) + sum(x),
        lambda x: np.concatenate([x, np.square(x)]),
        lambda x: np.arctan(np.exp(x)),
    ],
)
def test_operators_agree_with_numpy(function):
    assert evaluated(function) == approx(np.ravel(function(POINT)))


@pytest.mark.parametrize("name", "sqrt exp log log10 sin cos tan asin acos atan tanh".split())
def test_functions_agree_with_math(name):
    assert evaluated(getattr(corbel, name)) == approx([getattr(math, name)(x) for x in POINT])


def test_if_else():
    assert evaluated(lambda x: corbel.if_else(x < 0.4, 1, x)) == approx([1, 0.5, 0.8])
    assert evaluated(lambda x: corbel.if_else(POINT[::-1] > x, 1, x)) == approx([1, 0.5, 0.8])


def test_a_long_chain_of_additions():
    assert evaluated(lambda x: sum(x[0] * k for k in range(30_000))) == approx(
        0.3 * 15_000 * 29_999
    )


@pytest.mark.parametrize(
    "mistake, error",
    [
        (lambda x: 0 <= x <= 1, TypeError),
        (lambda x: max(x[0], x[1]), TypeError),
        (lambda x: x != 1, TypeError),
        (lambda x: x + None, TypeError),
        (lambda x: x + "x", TypeError),
        (lambda x: x + 1j, TypeError),
        (lambda x: math.sqrt(x), TypeError),
        (lambda x: np.mean(x), TypeError),
        (lambda x: list(corbel.formula("x")), TypeError),
        (lambda x: x * MATRIX, ValueError),
        (lambda x: MATRIX.T @ x, ValueError),
        (lambda x: x[3], IndexError),
    ],
)
def test_what_would_be_misread_is_refused(mistake, error):
    with pytest.raises(error):
        evaluated(mistake)


def test_a_fault_points_to_the_users_line():
    model = corbel.Model()
    line = inspect.currentframe().f_lineno + 1
    model.minimize(model.variable("x", lower=2, upper=1))
    with pytest.raises(corbel.InputError) as caught:
        corbel.solve(model)
    assert caught.value.faults[0][:2] == (__file__, line)


def test_maximum_and_multiplier():
    model = corbel.Model()
    x, y = model.variables("side", ["a", "b"], lower=0.1, start=1)
    model.maximize(x * y)
    model.require("perimeter", corbel.between(1, x + y, 6))
    result = corbel.solve(model)
    assert result.objective == approx(9, rel=1e-5)
    assert result.multipliers["perimeter:upper"] == approx(3, rel=1e-4)


def test_copies_and_dealing():
    model = corbel.Model()
    parts = model.copies("part", ["left", "right"])
    least = parts.deal("least", model.parameter("loads", [1, 5, 3]), [2, 1])
    size = parts.variable("size", start=10)
    parts.require("strong", size >= least * parts.index)
    model.minimize(corbel.sum(size))
    variables = corbel.solve(model).variables
    assert dict(variables) == approx({"part[left].size": 5, "part[right].size": 6})


def test_a_loop():
    model = corbel.Model()
    model.minimize(model.variable("x", lower=1, upper=2))
    model.output("y", corbel.cos(corbel.formula("x*y")), start=1)
    assert corbel.solve(model).outputs["y"] == approx(0.7390851332)


def test_three_bar_truss_with_ready_made_tubes():
    model = corbel.Model()
    a1, a2 = model.variables("A", 2, lower=1e-6, upper=0.1, start=1e-3)
    model.minimize(8 * a1 + 2 * a2)
    across = np.array([2e5, 0]) / (math.sqrt(3) * a1)
    along = np.array([2e5, 3e5]) / (a1 + 4 * a2)
    outer, middle = [across - along, -across - along], -4 * along
    model.require("stress", corbel.between(-1e9, [outer, middle], 1e9))
    steel = subsystems.Hollow(2.2e11, size=(1e-3, 1, 0.1), wall_min=1e-3, wall_max=1)
    subsystems.tube(model.subsystem("outer"), subsystems.Bars(a1, 4, outer), steel)
    subsystems.tube(model.subsystem("middle"), subsystems.Bars(a2, 2, middle), steel)
    assert corbel.solve(model).objective == approx(0.004625283, rel=1e-5)


def test_solid_bar_reaches_eulers_load():
    model = corbel.Model()
    area = model.variable("area", lower=1e-6, start=1e-2)
    model.minimize(area)
    bars = subsystems.Bars(area, 2, -1e5 / area)
    subsystems.solid_bar(model.subsystem("bar"), bars, subsystems.Solid(2e11))
    assert math.pi * 2e11 * corbel.solve(model).objective ** 2 / 16 == approx(1e5, rel=1e-5)
