"""A user's program against the Python API of the first release.

It is frozen: if a change makes it fail, the change breaks users. Add to it, and change nothing.
Expected values are closed forms.
"""

import csv
import json
from math import pi, sqrt
from pathlib import Path

import corbel
import numpy as np
import pytest
from corbel import subsystems
from pytest import approx


def tie() -> corbel.Model:
    """The least area is load/strength."""
    model = corbel.Model(title="A tie")
    load = model.parameter(name="load", value=6)
    area = model.variable(name="area", lower=0.1, upper=100, start=10)
    stress = model.output(name="stress", value=load / area)
    model.require(name="strong", relation=stress <= model.parameter("strength", 2))
    model.minimize(objective=area)
    return model


def test_the_names():
    names = """
        Analysis Case Component Diagnostic EvaluationError Expression Findings InputError Interval
        Iteration Model Operand Options Output Progress Relation Result Samples Status Study
        StudyResult Subsystem Truss Values acos analyze asin atan between check concat cos exp
        formula if_else load load_study log log10 relation run_study scipy_method sin solve sqrt
        subsystems sum tan tanh"""
    assert set(names.split()) <= set(corbel.__all__)
    assert corbel.__version__[0].isdigit()


def test_a_result():
    seen: list[corbel.Iteration] = []
    options: corbel.Options = {
        "method": "dual",
        "tolerance": 1e-9,
        "feasibility": 1e-9,
        "max_iterations": 50,
        "threads": 1,
        "parameters": {"load": 8},
        "start": {"area": 20},
        "sensitivities": ["load"],
        "sequence": {"printed": False},
        "ks": {"printed": False, "rho": 80, "move_limit": 0.5, "parent": "dual"},
        "reduced_gradient": {"search": "golden-section"},
        "interpolation": {"variant": "full"},
        "differences": {"scheme": "forward", "step": 1e-7},
    }
    result = corbel.solve(
        model=tie(), verbose=False, observer=seen.append, should_stop=lambda: False, **options
    )
    assert (result.status, result.method, result.title) == ("optimal", "dual", "A tie")
    assert (result.objective, result.variables["area"]) == approx((4, 4))
    assert (result.lower["area"], result.upper["area"]) == (0.1, 100)
    assert (result.outputs["stress"], result.sizes["strong"]) == approx((2, 2))
    assert (result.constraints["strong"], result.utilisation["strong"]) == approx((0, 1), abs=1e-8)
    assert (result.multipliers["strong"], result.sensitivities["load"]) == approx((2, 0.5))
    assert max(result.max_violation, result.kkt_residual) <= 1e-9
    assert (result.message, result.notes, result.conflict, result.trusses) == ("", [], [], [])
    assert result.history == seen and result.analyses > result.iterations > 0 < result.seconds
    first = seen[0]
    assert (first.number, first.method, first.analyses, first.objective) == (0, "dual", 1, 20)
    assert (first.max_violation, first.step, first.inner_steps) == (0, 0, 0)
    assert first.kkt_residual > 0

    result.write_json(file="tie.json")
    result.write_report(file=Path("tie.html"))
    assert json.loads(Path("tie.json").read_text())["objective"] == result.objective
    assert "A tie" in Path("tie.html").read_text()
    assert corbel.analyze(model=tie(), start="tie.json").objective == result.objective


@pytest.mark.parametrize("method", ["auto", "ks", "reduced-gradient", "interpolation", "qp"])
def test_the_methods(method):
    model = corbel.Model()
    x, y = model.variables(name="x", labels=["a", "b"], lower=0.1, upper=9, start=[0.5, 1])
    model.require("sum", (x + y <= 3).relative_to(size=3))
    model.maximize(objective=-((x - 2) ** 2) - (y - 3) ** 2)
    result = corbel.solve(model, method=method)
    assert dict(result.variables) == approx({"x[a]": 1, "x[b]": 2}, rel=1e-4)
    assert result.variables.array(bare_path="x").tolist() == result.variables.array().tolist()


def test_expressions():
    model = corbel.Model()
    x = model.variables("x", 3, start=np.array([0.25, 0.5, 4]))
    a = x[1]
    outputs = {
        "arithmetic": (-(1 + a) * 2 / (3 - a) + 2**a + abs(-a), -1.2 + sqrt(2) + 0.5),
        "lists": (corbel.sum(corbel.concat([x[1:], x[[0]], x[-1], 1])), 9.75),
        "product": ((np.array([[1, 2, 3]]) @ x)[0] + x @ x, 13.25 + 16.3125),
        "numpy": (np.sum(np.sqrt(x)), 2.5 + sqrt(0.5)),
        "choice": (corbel.if_else(condition=a < 1, then=7, otherwise=8), 7),
        "text": (corbel.formula(text="2*choice"), 14),
    }
    for name in "sqrt exp log log10 sin cos tan asin acos atan tanh".split():
        reference = getattr(np, "arc" + name[1:] if name[0] == "a" else name)
        outputs[f"{name}_of"] = (getattr(corbel, name)(a), reference(0.5))
    for name, (value, _) in outputs.items():
        model.output(name, value)
    model.require("range", corbel.between(lower=0, value=a, upper=2))
    model.require("each", x >= 1, labels=["p", "q", "r"])
    model.require("equal", corbel.relation(text="choice == 5"))
    analysis = corbel.analyze(model)
    assert dict(analysis.outputs) == approx({name: pair[1] for name, pair in outputs.items()})
    assert dict(analysis.constraints) == {
        "range:lower": -0.5, "range:upper": -1.5, "each[p]": 0.75, "each[q]": 0.5, "each[r]": -3,
        "equal": 2,
    }  # fmt: skip


def test_subsystems_copies_and_loops():
    model = corbel.Model()
    frame = model.subsystem(name="frame")
    bar = frame.copies(name="bar", count=2)
    force = bar.deal(name="force", values=[3, 5], counts=[1, 1])
    factor = bar.input(name="factor", value=2)
    area = bar.variable("area", 0.1, 100)
    bar.require("strong", factor * force * bar.index / area <= 1)
    frame.copies("pin", ["left", "right"]).variable("d", 1, 1)
    model.output("fixed_point", corbel.formula("fixed_point/2 + 1"), start=0)
    model.minimize(corbel.sum(area))
    result = corbel.solve(model)
    assert (bar.path, model.title) == ("frame.bar", "")
    assert result.variables.array("frame.bar.area") == approx([6, 20], rel=1e-5)
    assert (result.variables["frame.pin[left].d"], result.outputs["fixed_point"]) == approx((1, 2))

    found = corbel.check(model=model)
    assert (found.passed, found.problems, found.constant_constraints) == (True, [], [])
    assert (found.loops, found.unused_variables) == ([["fixed_point"]], ["frame.pin.d"])
    assert "bar" in found.summary and "digraph" in found.dot


def reciprocals(x):
    if (x <= 0).any():
        raise corbel.EvaluationError("not positive")
    return 1 / x


@pytest.mark.parametrize(
    "derivatives",
    [
        {"step": 1e-5, "thread_safe": True},
        {"jacobian": lambda x: -1 / x**2, "pattern": [(0, 0), (1, 1)]},
        {"product": lambda x, v: -v / x**2, "transposed_product": lambda x, v: -v / x**2},
    ],
)
def test_components(derivatives):
    model = corbel.Model()
    x = model.variables("x", 2, 0.1, 10, 5)
    output = corbel.Output(name="inverse", size=2, start=None)
    analysis = corbel.Component(outputs=[output], values=reciprocals, **derivatives)
    (inverse,) = model.component(inputs=x, component=analysis)
    model.require("stiff", inverse <= [1, 0.5])
    model.minimize(corbel.sum(x))
    assert corbel.solve(model).variables.array() == approx([1, 2], rel=1e-5)


def test_sections():
    model = corbel.Model()
    bars = subsystems.Bars(area=pi, length=2, stress=-1)
    hollow = subsystems.Hollow(
        modulus=100, size=(1, 9, 4), wall_min=0.1, wall_max=1, wall_ratio=0.25, crippling=0.5,
        effective_length=2,
    )  # fmt: skip
    subsystems.tube(section=model.subsystem("round"), bars=bars, properties=hollow)
    subsystems.square_hollow(section=model.subsystem("square"), bars=bars, properties=hollow)
    solid = subsystems.Solid(modulus=100, effective_length=2)
    subsystems.solid_bar(section=model.subsystem("solid"), bars=bars, properties=solid)
    analysis = corbel.analyze(model)
    assert dict(analysis.variables) == {"round.d": 4, "square.b": 4}
    assert dict(analysis.outputs) == approx({"round.t": 0.25, "square.t": pi / 16, "solid.d": 2})
    assert analysis.utilisation["round.buckling"] == approx(8 / (100 * pi**2))


def test_a_truss_from_files():
    Path("nodes.csv").write_text("id,x,y,fixed\nwall,0,0,xy\ntip,2,0,y\n")
    Path("members.csv").write_text("id,node_a,node_b,group\nbar,wall,tip,ties\n")
    Path("loads.csv").write_text("case,node,fx\npull,tip,6\n")
    Path("truss.toml").write_text("""objective.minimize = "truss.mass"
        [subsystems.truss]
        type = "truss"
        nodes = "nodes.csv"
        members = "members.csv"
        loads = "loads.csv"
        modulus = 100
        density = 5
        area = { start = 1 }
        tension_limit = 2
        compression_limit = 2""")
    (truss,) = corbel.solve(corbel.load(file="truss.toml")).trusses
    assert (truss.path, truss.cases, truss.nodes) == ("truss", ["pull"], ["wall", "tip"])
    assert (truss.members, truss.group, truss.governing_limit) == (["bar"], ["ties"], ["tension"])
    found = (truss.area[0], truss.stress[0, 0], truss.displacement[1, 0, 0], truss.utilisation[0])
    assert (truss.mass, *found) == approx((30, 3, 2, 0.04, 1), rel=1e-5)


def test_bad_input():
    Path("bad.toml").write_text("title = 'Bad'\nvariabels.x = {}\n")
    with pytest.raises(corbel.InputError) as caught:
        corbel.load("bad.toml")
    (fault,) = (fault for fault in caught.value.faults if fault.line == 2)
    assert isinstance(caught.value, ValueError) and isinstance(fault, corbel.Diagnostic)
    assert fault.file == "bad.toml" and "variables" in fault.message


def test_studies():
    load = corbel.Interval(first=2, last=8, steps=3, logarithmic=True)
    study = corbel.Study(
        model=tie(), title="Ties", table={"strength": [1, 2]}, grid={"load": load}, starts=2,
        seed=1, record=["area"],
    )  # fmt: skip
    seen: list[corbel.Progress] = []
    end = corbel.run_study(
        study=study, folder="out", observer=seen.append, should_stop=lambda: False, mpi=False
    )
    assert (end.cases, end.finished, end.resumed, end.statuses) == (12, 12, 0, {"optimal": 12})
    assert (end.folder, end.notes, seen[-1].finished) == (Path("out"), [], 12) and end.seconds > 0
    assert end.best is not None and end.best.number in (7, 8)
    assert (end.best.objective, end.best.values["load"]) == approx((1, 2), rel=1e-5)

    samples = corbel.Samples(count=4, factors={"load": corbel.Interval(2, 8)}, method="sobol")
    corbel.run_study(corbel.Study(tie(), samples=samples), "sampled", threads=1)
    rows = list(csv.DictReader(Path("sampled/results.csv").read_text().splitlines()))
    assert [float(row["area"]) / float(row["load"]) for row in rows] == approx([0.5] * 4, rel=1e-5)

    Path("least.toml").write_text(
        "parameters.p = 1\nvariables.x.lower = 'p'\nobjective.minimize = 'x'"
    )
    Path("study.toml").write_text("model = 'least.toml'\ngrid.p = [3, 2]")
    best = corbel.run_study(corbel.load_study(file="study.toml"), "loaded").best
    assert best is not None and best.objective == approx(2)


def test_scipy():
    from scipy.optimize import minimize

    limit = {"type": "ineq", "fun": lambda x: x[0] - 2}
    found = minimize(
        lambda x: x[0] ** 2, [5], method=corbel.scipy_method, constraints=limit, tol=1e-8,
        options={"maxiter": 50, "disp": False},
    )  # fmt: skip
    assert (found.success, found.status, found.message) == (True, 0, "optimal")
    assert (found.x[0], found.fun, found.multipliers[0], found.v[0][0]) == approx((2, 4, 4, -4))
    assert found.nfev > found.nit > 0 == found.njev and found.optimality <= 1e-8


def test_openmdao():
    import openmdao.api as om
    from corbel.openmdao import CorbelDriver

    driver = CorbelDriver(method="auto", tol=1e-8, maxiter=50, disp=False)
    driver.opt_settings["feasibility"] = 1e-8
    problem = om.Problem(driver=driver)
    problem.model.add_subsystem("f", om.ExecComp(["y = x**2", "z = x"]), promotes=["*"])
    problem.model.add_design_var("x", lower=0.1, upper=10)
    problem.model.add_objective("y")
    problem.model.add_constraint("z", lower=2)
    problem.setup()
    problem.run_driver()
    assert (problem["x"][0], driver.multipliers["z"][0]) == approx((2, -4))
    assert driver.corbel_result is not None and driver.corbel_result.status == "optimal"
