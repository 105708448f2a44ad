import json
import math
import pickle
from pathlib import Path

import corbel
import numpy as np
import pytest
from pytest import approx

THREE_BAR = "examples/three_bar.toml"
VOLUME = 0.004625283


@pytest.mark.parametrize("method", ["dual", "ks", "reduced-gradient"])
def test_three_bar_truss(method):
    result = corbel.solve(Path(THREE_BAR), method=method)
    assert (result.status, result.method) == ("optimal", method)
    assert result.objective == approx(VOLUME, rel=1e-5)
    assert 8 * result.variables["A1"] + 2 * result.variables["A2"] == approx(result.objective)
    assert result.history[-1].number == result.iterations


def test_values_are_a_mapping_with_arrays():
    result = corbel.solve("examples/stepped_beam.toml", parameters={"N": 4})
    widths = [result.variables[f"segment[{k}].b"] for k in (1, 2, 3, 4)]
    assert result.variables.array("segment.b").tolist() == widths
    assert list(dict(result.variables).values()) == result.variables.array().tolist()
    assert list(result.multipliers) == list(result.constraints)
    assert "segment[5].b" not in result.variables
    with pytest.raises(KeyError, match="use .array"):
        result.variables["segment.b"]


def test_sensitivity_agrees_with_two_solves():
    model = corbel.load(THREE_BAR)
    slope = corbel.solve(model, sensitivities=["E"]).sensitivities["E"]
    low, high = (
        corbel.solve(model, parameters={"E": e}, tolerance=1e-9, feasibility=1e-9).objective
        for e in (2.19e11, 2.21e11)
    )
    assert slope == approx((high - low) / 2e9, rel=1e-3, abs=0)


def test_start_from_values_a_dictionary_or_a_file():
    optimum = corbel.solve(THREE_BAR)
    optimum.write_json("result.json")
    assert json.loads(Path("result.json").read_text())["objective"] == optimum.objective
    for start in (optimum.variables, dict(optimum.variables), "result.json"):
        assert corbel.analyze(THREE_BAR, start=start).objective == optimum.objective


def test_an_input_is_not_overwritten():
    result = corbel.solve(THREE_BAR)
    for write in (result.write_json, result.write_report):
        with pytest.raises(corbel.InputError):
            write(THREE_BAR)


def test_options_reach_the_solver():
    assert corbel.solve(THREE_BAR, max_iterations=np.int64(1)).status == "iteration_limit"
    printed = corbel.solve(
        THREE_BAR, method="ks", ks={"printed": True, "rho": 20}, max_iterations=20
    )
    assert printed.objective > 1.001 * VOLUME


@pytest.mark.parametrize(
    "options, named",
    [
        ({"tolerence": 1e-3}, "tolerance"),
        ({"method": "reduced_gradient"}, "reduced-gradient"),
        ({"ks": {"roh": 3}}, "rho"),
        ({"tolerance": float("nan")}, "tolerance"),
        ({"threads": -1}, "threads"),
        ({"parameters": {"sigma_mux": 1}}, "sigma_max"),
    ],
)
def test_a_bad_option_is_named(options, named):
    with pytest.raises(corbel.InputError, match=named):
        corbel.solve(THREE_BAR, **options)


def test_faults_keep_their_file_and_line():
    Path("bad.toml").write_text('variables.x = {}\nobjective.minimize = "x +"\n')
    with pytest.raises(corbel.InputError, match="bad.toml:2: ") as caught:
        corbel.load("bad.toml")
    assert pickle.loads(pickle.dumps(caught.value)).faults[0][:2] == ("bad.toml", 2)


def test_a_deck_that_cannot_be_sized_says_why():
    deck = Path("examples/trusses/bracket/bracket.bdf")
    deck.write_text(deck.read_text().replace("SOL 200", "SOL 101"))
    with pytest.raises(corbel.InputError, match="nothing to size"):
        corbel.solve(deck)


def test_progress_is_observed_and_printed(capsys):
    seen = []
    result = corbel.solve(THREE_BAR, verbose=True, observer=seen.append)
    assert seen == result.history
    assert "0.004625283" in capsys.readouterr().out


def test_should_stop_gives_the_best_point():
    seen = []
    result = corbel.solve(THREE_BAR, observer=seen.append, should_stop=lambda: len(seen) > 1)
    assert (result.status, result.iterations) == ("interrupted", 1)


def test_ten_bar_truss():
    result = corbel.solve("examples/trusses/ten_bar/model.toml")
    (truss,) = result.trusses
    assert truss.mass == approx(result.objective)
    assert min(abs(truss.mass - optimum) for optimum in (5060.85, 5076.67)) < 0.05
    assert truss.stress.shape == (10, 1)
    assert abs(truss.displacement).max() == approx(2, rel=1e-5)
    result.write_report("report.html")
    assert "</html>" in Path("report.html").read_text()


def test_display_is_short_and_keeps_names_as_text():
    model = corbel.Model("<script>")
    x = model.variables("x", [f"<b>{k}" for k in range(5000)], lower=0, start=2)
    model.minimize(corbel.sum(x))
    model.require("least", x >= 1)
    for outcome in (corbel.solve(model), corbel.analyze(model)):
        page = outcome._repr_html_()
        assert "&lt;script&gt;" in page and "x[&lt;b&gt;0]" in page and "4,988 more" in page
        assert "<b>" not in page and len(page) < 10_000
        assert len(repr(outcome).splitlines()) < 100 and len(repr(outcome.variables)) < 1000


def test_values_can_go_to_another_process():
    result = corbel.solve("examples/stepped_beam.toml", parameters={"N": 4}, sensitivities="E")
    copy = pickle.loads(pickle.dumps(result.variables))
    assert copy == result.variables
    assert copy.array("segment.b").tolist() == result.variables.array("segment.b").tolist()
    assert list(result.sensitivities) == ["E"]


def test_habits_from_elsewhere_are_answered_with_what_to_write():
    model = corbel.Model()
    x = model.variable("x", lower=1)
    model.minimize(x)
    with pytest.raises(TypeError, match="not those of math"):
        math.sqrt(x)
    with pytest.raises(TypeError, match=r"a\*\*b"):
        x ^ 2
    with pytest.raises(TypeError, match="corbel.Component"):
        model.component(x, math.sqrt)
    with pytest.raises(TypeError, match="one number for each path"):
        corbel.solve(model, start={"x": [1, 2]})
    with pytest.raises(corbel.InputError, match="did you mean 'max_iterations'"):
        corbel.solve(model, maxiter=3)
