from pathlib import Path

import corbel
import numpy as np
import pytest
from corbel import subsystems as parts
from pytest import approx
from scipy import sparse


@pytest.mark.parametrize("form", [np.array, sparse.csr_array])
def test_a_quadratic_program_meets_its_kuhn_tucker_system(form):
    hessian, cost, row = np.array([[4.0, 1], [1, 2]]), np.array([-8.0, -6]), np.array([[1.0, 2]])
    exact = np.linalg.solve(np.block([[hessian, row.T], [row, 0]]), [*-cost, 3])
    result = corbel.solve_qp(form(hessian), cost, lower=0, matrix=form(row), row_upper=3)
    assert result.status == "optimal" and [*result.x, *result.multipliers] == approx(exact)
    again = corbel.solve_qp(hessian, cost, lower=0, matrix=row, row_upper=3, start=result)
    assert again.steps < result.steps and "Multiplier" in again._repr_html_()
    with pytest.raises(corbel.InputError, match="convex"):
        corbel.solve_qp(-hessian, cost, lower=0, upper=1)


def test_a_nested_child():
    # The least of p/y + y is 2 √p.
    child = corbel.Model()
    y = child.variable("y", lower=0.01, upper=100)
    child.minimize(child.parameter("p", 1) / y + y)
    nested = corbel.Nested(child, ["p"])
    model = corbel.Model()
    x = model.variable("x", lower=0.1, upper=100)
    model.minimize(nested.add_to(model.subsystem("child"), [x]) + 8 / x)
    assert corbel.solve(model).variables["x"] == approx(4, rel=1e-4)
    assert nested.solve([4]).variables["y"] == approx(2, rel=1e-4)


def test_a_differential_equation():
    model = corbel.Model()
    rate = model.variable("rate", lower=0.01, upper=10, start=1)
    (left,) = parts.integrate(model, lambda t, x, p: -p * x, {"left": 1}, [rate], duration=2)
    model.require("decay", left <= 0.1)
    model.minimize(rate)
    assert corbel.solve(model).objective == approx(np.log(10) / 2, rel=1e-5)


def test_terminal_control():
    # To go furthest and stop, push for half the time and then brake.
    problem = parts.TerminalControl(
        [[0, 1], [0, 0]],
        [0, 1],
        lower=[0, 0],
        upper=[0, 0],
        duration=2,
        c=[-1, 0],
        H=[[0, 1]],
        g=[0],
    )
    best = problem.solve()
    assert best.cost == approx(-1) and best.ends == approx([1, 2])
    assert best.control.tolist() == [1, -1] and "Until" in best._repr_html_()
    model = corbel.Model()
    force = model.variable("force", lower=0.1, upper=5, start=2)
    model.minimize(force**2 + problem.add_to(model, [[0, 1], [0, 0]], [0, force]))
    assert corbel.solve(model).variables["force"] == approx(0.5, rel=1e-4)


def bracket(height):
    nodes = [parts.Node("foot", (0, 0), "xy"), parts.Node("head", (0, height), "xy")]
    members = [parts.Member("strut", "foot", 3), parts.Member("<tie>", "head", 3)]
    return parts.Layout(
        [*nodes, parts.Node(3, np.array([4.0, 0]))], members, [parts.Load("hoist", 3, (0, -30))]
    )


DESIGN = {"modulus": 1e4, "density": 1, "tension_limit": 10, "compression_limit": 10}


def test_a_truss_with_a_free_shape():
    # The mass is 3 (32 + h²)/h.
    model = corbel.Model()
    layout = bracket(model.variable("height", lower=1, upper=20, start=3))
    design = parts.TrussDesign(area=(0.1, 100, None), **DESIGN)
    model.minimize(parts.truss(model.subsystem("bracket"), layout, design).mass)
    assert corbel.solve(model).variables["height"] == approx(np.sqrt(32), rel=1e-3)


def test_stock_sizes_follow_the_solves_parameters():
    model = corbel.Model()
    limits = {"tension_limit": model.parameter("limit", 20)}
    design = parts.TrussDesign(area=(0.1, 100, None), **DESIGN | limits)
    model.minimize(parts.truss(model.subsystem("bracket"), bracket(3), design).mass)
    result = corbel.solve(model, parameters={"limit": 10})
    assert result.trusses[0].area == approx([4, 5], rel=1e-5)
    Path("stock.csv").write_text("name,area\nS,3\nM,4.5\nL,6\n")
    listed = [parts.StockSection(*row) for row in (("S", 3), ("M", 4.5), ("L", 6))]
    for catalogue in ("stock.csv", listed):
        stock = parts.choose_stock(result, catalogue)
        assert stock.feasible and stock.mass == approx(4.5 * 4 + 6 * 5)
        assert stock.analysis.trusses[0].stock == ["M", "L"]
    assert "&lt;tie&gt;" in stock._repr_html_()
    stock.analysis.write_schedule("schedule.csv")
    assert ",L," in Path("schedule.csv").read_text()


def test_a_frame_with_a_section_of_its_own():
    def section(group, beams):
        depth = group.variable("h", lower=0.1, upper=10)
        parts.rectangle(group, 1, depth)
        group.output("root", abs(beams.moment_y[0]))

    layout = parts.Layout(
        [parts.Node("wall", (0, 0), "fixed"), parts.Node("tip", (100, 0))],
        [parts.Member("arm", "wall", "tip")],
        [parts.Load("side", "tip", (0, -1))],
        combinations={"twice": {"side": 2}},
    )
    design = parts.FrameDesign(plane=True, modulus=1e6, density=1, stress_limit=75, section=section)
    model = corbel.Model()
    model.minimize(parts.frame(model.subsystem("frame"), layout, design).mass)
    result = corbel.solve(model)
    assert result.variables["frame.section[arm].h"] == approx(4, rel=1e-5)
    assert result.outputs.array("frame.section.root") == approx([200])
    assert "Frequency" in result.trusses[0]._repr_html_()
    with pytest.raises(TypeError, match="`roll` of a Member"):
        wrong = parts.Layout(layout.nodes, [parts.Member("arm", "wall", "tip", roll="far")])
        parts.frame(model.subsystem("other"), wrong, design)


def test_a_deck_is_written_back():
    result = corbel.solve("examples/trusses/bracket/bracket.bdf")
    result.write_deck("sized.bdf")
    result.write_vtk("sized.vtk")
    assert corbel.analyze("sized.bdf").trusses[0].area == approx(result.trusses[0].area, rel=1e-4)
    assert Path("sized.vtk").read_text().startswith("# vtk")
