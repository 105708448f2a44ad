import csv
import gc
import os
import signal
import threading
import time
import traceback
import weakref
from concurrent.futures import ThreadPoolExecutor

import corbel
import numpy as np
import pytest
import scipy.sparse
from pytest import approx

# Svanberg's cantilever, whose optimum has a closed form.
TERMS = np.array([61.0, 37, 19, 7, 1])
LIGHTEST = 0.0624 * np.sum(TERMS**0.25) ** (4 / 3)
DIAGONAL = [(k, k) for k in range(5)]


def deflections(x):
    return TERMS / x**3


def slopes(x):
    return -3 * TERMS / x**4


def cantilever(values=deflections, **keys):
    model = corbel.Model()
    x = model.variables("x", 5, lower=1, upper=10, start=5)
    (parts,) = model.component(x, corbel.Component([corbel.Output("parts", 5)], values, **keys))
    model.require("stiff", corbel.sum(parts) <= 1)
    model.minimize(0.0624 * corbel.sum(x))
    return model


def many_copies(function, thread_safe=True):
    model = corbel.Model()
    target = model.parameter("target", 2)
    parts = model.copies("part", 32)
    x = parts.variable("x", lower=0.1, upper=10, start=5)
    (y,) = parts.component([x, target], corbel.Component(["y"], function, thread_safe=thread_safe))
    parts.require("enough", y <= 1)
    model.minimize(corbel.sum(x))
    return model


def ratio(inputs):
    time.sleep(0)
    return inputs[1] / inputs[0]


@pytest.mark.parametrize(
    "derivatives",
    [
        {},
        {"pattern": DIAGONAL},
        {"jacobian": lambda x: np.diag(slopes(x))},
        {"jacobian": slopes, "pattern": DIAGONAL},
        {"jacobian": lambda x: scipy.sparse.diags(slopes(x)), "pattern": DIAGONAL},
        {"jacobian": lambda x: scipy.sparse.diags(slopes(x))},
        {"product": lambda x, v: slopes(x) * v},
        {"transposed_product": lambda x, v: slopes(x) * v},
    ],
)
def test_every_kind_of_derivative(derivatives):
    result = corbel.solve(cantilever(**derivatives))
    assert (result.status, result.objective) == ("optimal", approx(LIGHTEST, rel=1e-5))


@pytest.mark.parametrize(
    "keys, error, message",
    [
        ({"values": lambda x: x[:4]}, ValueError, "4 numbers instead of 5"),
        ({"values": lambda x: None}, TypeError, "not None"),
        ({"jacobian": lambda x: np.ones((1, 25))}, ValueError, r"instead of \(5, 5\)"),
        ({"jacobian": lambda x: np.ones((5, 5)), "pattern": DIAGONAL}, ValueError, "outside"),
    ],
)
def test_a_wrong_return_value_is_explained(keys, error, message):
    with pytest.raises(error, match=message):
        corbel.solve(cantilever(**keys))


def test_check_finds_a_wrong_jacobian():
    assert corbel.check(cantilever(jacobian=slopes, pattern=DIAGONAL)).passed
    findings = corbel.check(cantilever(jacobian=lambda x: 2 * slopes(x), pattern=DIAGONAL))
    assert not findings.passed and findings.problems and findings.dot.startswith("digraph")


def test_no_value_makes_the_solver_step_back():
    calls = []

    def fails_once(x):
        calls.append(x)
        if len(calls) == 2:
            raise corbel.EvaluationError("no mesh")
        return deflections(x)

    result = corbel.solve(cantilever(fails_once, jacobian=slopes, pattern=DIAGONAL))
    assert len(calls) > 2 and result.objective == approx(LIGHTEST, rel=1e-5)


def test_no_value_at_the_start():
    def fails(x):
        raise corbel.EvaluationError("no mesh")

    result = corbel.solve(cantilever(fails))
    assert result.status == "evaluation_failed" and "no mesh" in result.message
    assert "no mesh" in result._repr_html_()


@pytest.mark.parametrize("thread_safe", [True, False])
@pytest.mark.parametrize("threads", [0, 1, 2, 8])
@pytest.mark.parametrize("share", [0, 0.2, 0.8])
def test_an_exception_arrives_as_itself(share, threads, thread_safe):
    error = LookupError("mine")
    calls = []
    good_calls = float("inf")

    def breaks(inputs):
        calls.append(inputs)
        if len(calls) > good_calls:
            raise error
        return ratio(inputs)

    corbel.solve(many_copies(breaks, thread_safe), threads=threads)
    good_calls = share * len(calls)
    calls.clear()
    with pytest.raises(LookupError) as caught:
        corbel.solve(many_copies(breaks, thread_safe), threads=threads)
    assert caught.value is error
    assert traceback.extract_tb(error.__traceback__)[-1].name == "breaks"


@pytest.mark.parametrize("method", ["dual", "ks", "reduced-gradient", "interpolation"])
def test_an_exception_passes_through_every_method(method):
    with pytest.raises(ZeroDivisionError):
        corbel.solve(cantilever(lambda x: deflections(x) * (1 / int(x.min() > 4))), method=method)


@pytest.mark.parametrize("threads", [0, 2])
@pytest.mark.parametrize("callback", ["observer", "should_stop"])
def test_an_exception_in_an_observer(callback, threads):
    with pytest.raises(ZeroDivisionError):
        corbel.solve(many_copies(ratio), threads=threads, **{callback: lambda *_: 1 / 0})


def test_solves_at_once_keep_their_exceptions_apart():
    def refuses_odd_targets(inputs):
        if round(inputs[1]) % 2 and inputs[0] != 5:
            raise LookupError(inputs[1])
        return ratio(inputs)

    model = many_copies(refuses_odd_targets)
    with ThreadPoolExecutor(4) as pool:
        solves = {
            t: pool.submit(corbel.solve, model, parameters={"target": t}) for t in range(1, 9)
        }
    for target, solve in solves.items():
        if target % 2:
            assert solve.exception().args == (target,)
        else:
            assert solve.result().objective == approx(32 * target, rel=1e-5)


def test_calls_do_not_overlap_unless_allowed():
    busy = threading.Lock()

    def alone(inputs):
        assert busy.acquire(blocking=False)
        value = ratio(inputs)
        busy.release()
        return value

    assert corbel.solve(many_copies(alone, thread_safe=False), threads=4).status == "optimal"


def test_a_component_may_solve_another_model():
    inner = cantilever(jacobian=slopes, pattern=DIAGONAL)
    outer = cantilever(lambda x: deflections(x) * corbel.solve(inner).objective / LIGHTEST)
    assert corbel.analyze(outer).outputs.array("parts") == approx(TERMS / 125, rel=1e-5)


def test_ctrl_c_in_a_component_keeps_the_best_point():
    seen = []

    def slow_after_two_iterations(x):
        if len(seen) > 2:
            os.kill(os.getpid(), signal.SIGINT)
            time.sleep(600)
        return deflections(x)

    with pytest.raises(KeyboardInterrupt) as caught:
        corbel.solve(cantilever(slow_after_two_iterations), observer=seen.append, threads=1)
    assert caught.value.result.objective in [iteration.objective for iteration in seen]


def test_ctrl_c_from_a_thread_that_runs_meanwhile():
    """The study calls no Python but an observer, and would take hours."""
    study = corbel.Study("examples/three_bar.toml", grid={"E": corbel.Interval(1e11, 2e11, 10**7)})
    threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt) as caught:
        corbel.run_study(study, "study", threads=2)
    assert caught.value.result.finished < 10**7


def test_ctrl_c_in_a_solve_without_callbacks():
    model = corbel.Model()
    x = model.variable("x", lower=0.1, upper=10, start=5)
    model.minimize((x - 1) ** 2)
    endless = {"method": "dual", "sequence": {"printed": True}, "max_iterations": 10**9}
    threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt) as caught:
        corbel.solve(model, **endless)
    assert caught.value.result.status == "interrupted"


def test_a_study_resumes_after_an_exception_with_no_case_spoiled():
    broken = [True]

    def breaks_above_three(inputs):
        if broken and inputs[1] > 3.5:
            raise LookupError
        return ratio(inputs)

    study = corbel.Study(many_copies(breaks_above_three), grid={"target": [1, 2, 3, 4, 5]})
    with pytest.raises(LookupError):
        corbel.run_study(study, "study", threads=2)
    broken.clear()
    assert corbel.run_study(study, "study").statuses == {"optimal": 5}
    with open("study/results.csv", encoding="utf-8-sig") as table:
        objectives = [float(row["objective"]) for row in csv.DictReader(table)]
    assert objectives == approx([32, 64, 96, 128, 160], rel=1e-5)


def test_a_model_that_its_component_refers_to_is_collected():
    class Owner:
        def __init__(self):
            self.model = cantilever(self.values)

        def values(self, x):
            return deflections(x)

    owner = Owner()
    model, alive = owner.model, weakref.ref(owner)
    del owner
    gc.collect()
    assert corbel.solve(model).status == "optimal"
    del model
    gc.collect()
    assert alive() is None
