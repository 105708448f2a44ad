import csv

import corbel
import numpy as np
import pytest
from pytest import approx


def rectangle():
    """The least of x + y with x y >= area is 2 sqrt(area), if the sides may be that long."""
    model = corbel.Model()
    x, y = model.variables("side", 2, lower=0.1, upper=model.parameter("longest", 10), start=1)
    model.require("large", x * y >= model.parameter("area", 1))
    model.minimize(x + y)
    return model


def rows(result):
    with open(result.folder / "results.csv", encoding="utf-8-sig") as table:
        return list(csv.DictReader(table))


def test_a_grid_is_solved_once():
    grid = {"area": corbel.Interval(1, 16, 3, logarithmic=True), "longest": np.array([3, 10])}
    study = corbel.Study(rectangle(), grid=grid)
    seen = []
    result = corbel.run_study(study, "out", observer=seen.append)
    assert result.statuses == {"optimal": 5, "infeasible": 1}
    assert (result.best.objective, result.best.values["area"]) == approx((2, 1))
    assert seen[-1].finished == seen[-1].cases == 6
    assert "6 of 6 cases" in result._repr_html_()
    assert corbel.run_study(study, "out").resumed == 6
    with pytest.raises(corbel.InputError):
        corbel.run_study(study, "out", parameters={"longest": 4})


@pytest.mark.parametrize("method", ["latin-hypercube", "sobol"])
def test_samples_and_a_table(method):
    samples = corbel.Samples(4, {"area": corbel.Interval(1, 9)}, method)
    study = corbel.Study(rectangle(), samples=samples, table={"longest": [5, 6]}, record=["side"])
    cases = rows(corbel.run_study(study, "out"))
    assert len(cases) == 8
    for case in cases:
        assert float(case["side[1]"]) ** 2 == approx(float(case["area"]), rel=1e-4)


def test_a_study_file():
    result = corbel.run_study("examples/studies/three_bar_sweep.toml", "out")
    assert result.statuses == {"optimal": 12, "infeasible": 3}
