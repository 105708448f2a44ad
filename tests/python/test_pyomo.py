import pyomo.environ as pyo
import pytest
from pytest import approx


@pytest.fixture
def solver():
    return pyo.SolverFactory("asl:corbel")


def distance(sense, limits=(4, 1, 2)):
    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(5), bounds=(0.1, 10), initialize=1)
    model.objective = pyo.Objective(
        expr=sense * sum((x - 3) ** 2 for x in model.x.values()), sense=sense
    )
    model.lower = pyo.Constraint(expr=model.x[0] ** 2 >= limits[0] ** 2)
    model.upper = pyo.Constraint(expr=model.x[1] <= limits[1])
    model.equal = pyo.Constraint(expr=model.x[2] == limits[2])
    model.band = pyo.Constraint(expr=(5, model.x[3] + model.x[4], 5.5))
    model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    return model


@pytest.mark.parametrize("sense", [pyo.minimize, pyo.maximize])
def test_a_dual_is_the_objectives_slope_in_the_bound(solver, sense):
    model = distance(sense)
    pyo.assert_optimal_termination(solver.solve(model))
    assert [x.value for x in model.x.values()] == approx([4, 1, 2, 2.75, 2.75], abs=1e-4)
    duals = [model.dual[row] for row in (model.lower, model.upper, model.equal, model.band)]
    assert duals == approx([sense * slope for slope in (0.25, -4, -2, -0.5)], rel=1e-3)


def test_statuses_and_options(solver):
    def ending(model, **options):
        return solver.solve(model, load_solutions=False, options=options).solver

    assert ending(distance(pyo.minimize, (11, 1, 2))).termination_condition == "infeasible"
    assert ending(distance(pyo.minimize), max_iterations=1).termination_condition == "maxIterations"
