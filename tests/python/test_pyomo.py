import subprocess
from pathlib import Path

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


@pytest.mark.parametrize(
    "options", ["max_iterations 1", "MAX_ITERATIONS = 1 wantsol=9", "quiet max_iterations='1'"]
)
def test_options_are_read_as_by_the_ampl_library(options, monkeypatch):
    distance(pyo.minimize).write("stub.nl")
    monkeypatch.setenv("corbel_options", f'json "a ""b"".json" {options}')
    subprocess.run(["corbel", "stub", "-AMPL", "method", "dual", "report=c d.html"], check=True)
    assert Path("stub.sol").read_text().endswith("objno 0 400\n")
    assert '"dual"' in Path('a "b".json').read_text() and Path("c d.html").exists()


def test_a_stalled_solve_is_loaded_but_not_optimal(solver):
    model = pyo.ConcreteModel()
    model.x = pyo.Var(bounds=(0, 10), initialize=2.1)
    model.objective = pyo.Objective(expr=model.x + pyo.Expr_if(model.x <= 2, 100 - 2 * model.x, 0))
    outcome = solver.solve(model, options={"method": "dual"})
    assert "stalled" in outcome.solver.message and not pyo.check_optimal_termination(outcome)
    assert model.x.value == approx(2, abs=1e-2)
