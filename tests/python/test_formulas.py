import runpy

import corbel
import numpy as np
import pytest
from pytest import approx
from scipy import interpolate, optimize, stats


def test_a_chain_reads_its_neighbours_and_entries():
    model = corbel.Model()
    weights = model.parameter("weights", [3, 4, 5], unit="kN")
    storey = model.copies("storey", 3)
    above = corbel.previous(corbel.formula("load"), 0)
    load = storey.output("load", above + weights[storey.index - 1], unit="N")
    storey.output("below", corbel.next(load, 0))
    analysis = corbel.analyze(model)
    assert analysis.outputs.array("storey.load").tolist() == [3000, 7000, 12000]
    assert analysis.outputs.array("storey.below").tolist() == [7000, 12000, 0]
    assert analysis.units["storey.below"] == "N"


@pytest.mark.parametrize("seed", range(4))
def test_tables_agree_with_scipy(seed):
    draw = np.random.default_rng(seed)
    xs, ys = np.cumsum(draw.uniform(0.2, 1, 25)), np.cumsum(draw.uniform(0.2, 1, 5))
    values = draw.normal(size=(25, 5))
    x, y = draw.uniform(xs[0], xs[-1], 30), draw.uniform(ys[0], ys[-1], 30)
    model = corbel.Model()
    model.output("line", corbel.interpolate(x, xs, values[:, 0]))
    model.output("curve", corbel.spline(x, xs, values[:, 0]))
    model.output("facets", corbel.interpolate(x, y, xs, ys, values))
    model.output("surface", corbel.spline(x, y, xs, ys, values))
    found = corbel.analyze(model).outputs.array
    assert found("line") == approx(np.interp(x, xs, values[:, 0]))
    assert found("curve") == approx(interpolate.CubicSpline(xs, values[:, 0])(x))
    assert found("facets") == approx(interpolate.interpn((xs, ys), values, np.c_[x, y]))
    assert found("surface") == approx(interpolate.RectBivariateSpline(xs, ys, values).ev(x, y))


@pytest.mark.parametrize("seed", range(6))
def test_a_minimax_fit_agrees_with_a_linear_program(seed):
    draw = np.random.default_rng(seed)
    basis, data = draw.normal(size=(20, 4)), draw.normal(size=20)
    model = corbel.Model()
    model.minimize(np.max(abs(basis @ model.variables("x", 4) - data)))
    rows = np.c_[np.r_[basis, -basis], -np.ones(40)]
    exact = optimize.linprog(np.eye(5)[4], rows, np.r_[data, -data], bounds=(None, None))
    result = corbel.solve(model)
    assert result.status == "optimal" and result.objective == approx(exact.fun, rel=1e-5)


def test_starts_and_checkpoints():
    seen = []
    result = corbel.solve("examples/trusses/ten_bar/model.toml", starts=8, checkpoint=seen.append)
    assert result.optima[0].objective == result.objective == approx(5060.85, abs=0.01)
    assert "Optimum" in result._repr_html_() and seen[0].keys() == result.variables.keys()


def test_a_study_of_a_fixed_design():
    # The logarithm of strength over stress is normal.
    factors = {
        "load": corbel.Distribution("lognormal", 450, 60),
        "strength": corbel.Distribution("lognormal", 390, 30),
    }
    study = corbel.Study(
        "examples/studies/tie.toml",
        mode="analyze",
        design={"area": 1500},
        samples=corbel.Samples(5000, factors),
    )
    outcome = corbel.run_study(study, "out")
    load, strength = np.log1p((60 / 450) ** 2), np.log1p((30 / 390) ** 2)
    exact = stats.norm.cdf((np.log(300 / 390) + (strength - load) / 2) / np.sqrt(load + strength))
    assert outcome.risks["yield"].lower < exact < outcome.risks["yield"].upper
    assert outcome.scatter["stress"].mean == approx(300, rel=1e-3)
    assert "Any limit" in outcome._repr_html_()


def test_the_topology_example_is_far_stiffer_than_an_even_spread():
    example = runpy.run_path("examples/topology.py")
    result = example["result"]
    assert result.status == "optimal" and not result.notes
    assert result.objective < 0.3 * result.history[0].objective
    assert example["picture"].mean() == approx(0.45, rel=1e-3)
