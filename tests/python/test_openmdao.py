import numpy as np
import openmdao.api as om
import pytest
from corbel.openmdao import CorbelDriver
from openmdao.test_suite.components.sellar import SellarDerivatives
from openmdao.test_suite.test_examples.beam_optimization.multipoint_beam_stress import (
    MultipointBeamGroup,
)
from pytest import approx

pytestmark = pytest.mark.filterwarnings("ignore::openmdao.api.OpenMDAOWarning")


def sellar(objective=None, variable=None, constraint=None):
    model = SellarDerivatives()
    model.nonlinear_solver = om.NonlinearBlockGS(atol=1e-13, rtol=1e-13, maxiter=50, iprint=-1)
    model.linear_solver = om.DirectSolver()
    model.add_design_var("z", lower=np.array([-10, 0]), upper=10, **variable or {})
    model.add_design_var("x", lower=0, upper=10)
    model.add_objective("obj", **objective or {})
    model.add_constraint("con1", upper=0, **constraint or {})
    model.add_constraint("con2", upper=0)
    return om.Problem(model, CorbelDriver(disp=False))


def run(problem):
    problem.setup()
    return problem.run_driver()


@pytest.mark.parametrize("scaling", [(), ({"ref": 7}, {"ref": 3, "ref0": -1}, {"scaler": 20})])
def test_sellar_and_openmdaos_own_multipliers(scaling):
    problem = sellar(*scaling)
    outcome = run(problem)
    assert outcome.success and outcome.exit_status == "SUCCESS" and outcome.model_evals > 0
    assert problem["obj"] == approx(3.183394, abs=1e-5)
    assert problem["z"] == approx([1.977639, 0], abs=1e-4)
    _, theirs = problem.driver.compute_lagrange_multipliers(feas_tol=1e-3)
    assert theirs["con1"]["multipliers"] > 0.1
    assert problem.driver.multipliers["con1"] == approx(theirs["con1"]["multipliers"], rel=1e-3)
    assert problem.driver.multipliers["con2"] == approx(0, abs=1e-5)


def distance():
    model = om.Group()
    formulas = ["f = sum((x - 3)**2)", "y = 2*x"]
    lengths = {"val": np.ones(4), "units": "m"}
    model.add_subsystem("c", om.ExecComp(formulas, x=lengths, y=dict(lengths)), promotes=["*"])
    model.add_design_var("x", units="cm")
    model.add_objective("f")
    return om.Problem(model, CorbelDriver(disp=False))


def test_lower_upper_and_equal_with_indices_and_units():
    problem = distance()
    problem.model.add_constraint("y", indices=[0, 1], lower=[8, 0], upper=[10, 2], linear=True)
    problem.model.add_constraint("y", indices=[2], equals=4, alias="third")
    problem.driver.declare_coloring(show_summary=False)
    assert run(problem).success
    assert problem["x"] == approx([4, 1, 2, 3], abs=1e-4)
    _, theirs = problem.driver.compute_lagrange_multipliers(feas_tol=1e-4)
    for name, expected in {"y": [-1, 2], "third": [1]}.items():
        assert problem.driver.multipliers[name] == approx(expected, rel=1e-3)
        assert theirs[name]["multipliers"] == approx(expected, rel=1e-3)


def test_no_constraints_and_a_recorder():
    problem = distance()
    problem.driver.add_recorder(om.SqliteRecorder("cases.sql"))
    assert run(problem).success
    problem.cleanup()
    last = om.CaseReader(problem.get_outputs_dir() / "cases.sql").get_case(-1)
    assert last["x"] == approx([3] * 4, abs=1e-4)


class FailsOnce(om.ExplicitComponent):
    def __init__(self, error):
        super().__init__()
        self.error = error

    def setup(self):
        self.add_input("x", 1)
        self.add_output("f")
        self.declare_partials("f", "x")

    def compute(self, inputs, outputs):
        if inputs["x"] != 1 and self.error:
            error, self.error = self.error, None
            raise error
        outputs["f"] = (inputs["x"] - 2) ** 2

    def compute_partials(self, inputs, partials):
        partials["f", "x"] = 2 * (inputs["x"] - 2)


def failing(error):
    problem = om.Problem(driver=CorbelDriver(disp=False))
    problem.model.add_subsystem("c", FailsOnce(error), promotes=["*"])
    problem.model.add_design_var("x", lower=0, upper=5)
    problem.model.add_objective("f")
    return problem


def test_an_analysis_error_is_stepped_back_from_and_others_are_raised():
    problem = failing(om.AnalysisError("diverged"))
    assert run(problem).success and problem["x"] == approx(2, abs=1e-4)
    assert problem.model.c.error is None
    with pytest.raises(LookupError, match="mine"):
        run(failing(LookupError("mine")))


def test_an_iteration_limit_is_a_failure():
    problem = sellar()
    problem.driver.options["maxiter"] = 1
    assert run(problem).exit_status == "FAIL"
    assert problem["obj"] == approx(problem.driver.corbel_result.objective)


def test_sellar_by_differences():
    problem = sellar()
    problem.model.approx_totals(method="fd", form="central", step=1e-5)
    assert run(problem).success and problem["obj"] == approx(3.183394, abs=1e-5)


@pytest.mark.parametrize("scaler", [-1.0, np.array([1.0, 0.1, 0.01]), np.array([2.0, -3, 0.5])])
def test_scalers_may_be_arrays_and_negative(scaler):
    problem = om.Problem(driver=CorbelDriver(disp=False))
    squares = om.ExecComp(["f=sum(x**2)", "g=2*x"], x=np.full(3, 5.0), g=np.ones(3))
    problem.model.add_subsystem("squares", squares, promotes=["*"])
    problem.model.add_design_var("x", lower=-10, upper=8, scaler=scaler)
    problem.model.add_objective("f")
    problem.model.add_constraint("g", lower=np.array([1.0, 2, 3]), scaler=scaler)
    problem.setup()
    assert problem.run_driver().success
    assert problem["x"] == approx([0.5, 1, 1.5], rel=1e-4)
    assert problem.driver.multipliers["g"] == approx([-0.5, -1, -1.5], rel=1e-3)


def test_the_dual_method_ends_on_an_aggregate_of_stresses():
    beam = MultipointBeamGroup(
        E=1.0, L=1.0, b=0.1, volume=0.01, max_bending=100.0, num_elements=25, num_cp=5,
        num_load_cases=2,
    )  # fmt: skip
    problem = om.Problem(beam, driver=CorbelDriver(method="dual", disp=False))
    problem.setup()
    assert problem.run_driver().success
    assert problem.driver.corbel_result.objective == approx(0.0349489, rel=1e-5)  # SLSQP's
