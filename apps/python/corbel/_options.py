"""The solver's options, as keyword arguments."""

import json
import os
from collections.abc import Iterable, Mapping
from typing import Any, Literal, TypedDict

import numpy as np
from numpy.typing import ArrayLike

from corbel._arrays import flat
from corbel._library import core
from corbel._model import File
from corbel._values import Values


class Options(TypedDict, total=False):
    """The keys of a model file's `[solver]` table, which they override.

    Attributes:
        method: By default "auto".
        tolerance: On the Kuhn-Tucker residual, which has no units.
        feasibility: On each constraint's violation, relative to the larger of its two sides.
        starts: With more than 1, further starts are tried too, and the best optimum is given.
        threads: 0 uses every core.
        parameters: New values for parameters, by path.
        start: Values for some or all variables: by path, or a JSON result's file.
        sensitivities: The parameters for which the result gives d(objective)/d(parameter).
        ks: That method's own options, as in `ks={"rho": 80}`; likewise the others.
    """

    method: Literal["auto", "dual", "ks", "reduced-gradient", "interpolation", "qp", "newton"]
    tolerance: float
    feasibility: float
    max_iterations: int
    starts: int
    threads: int
    parameters: Mapping[str, ArrayLike]
    start: Mapping[str, float] | File
    sensitivities: Iterable[str]
    sequence: Mapping[str, Any]
    ks: Mapping[str, Any]
    reduced_gradient: Mapping[str, Any]
    interpolation: Mapping[str, Any]
    differences: Mapping[str, Any]


def override(defaults: core.Options, options: Options) -> core.Options:
    """Changes `defaults`. Whatever cannot be large goes through the model file's reader."""
    for key, value in options.items():
        if key == "sensitivities" and isinstance(value, str):
            value = [value]
        if key not in ("parameters", "start"):
            defaults.set(_assignment(key, value))
    for path, numbers in options.get("parameters", {}).items():
        defaults.set_parameter(path, flat(numbers))
    if "start" in options:
        defaults.start = native_start(options["start"])
    return defaults


def native_start(start: Mapping[str, float] | File) -> core.Values:
    if isinstance(start, Values):
        return start._native
    if isinstance(start, str | os.PathLike):
        return core.read_variables(start)
    if not isinstance(start, Mapping) or any(map(np.ndim, start.values())):
        raise TypeError(
            "`start` gives one number for each path, such as 'x[1]', as a result's `variables` does"
        )
    return core.Values([(path, float(value)) for path, value in start.items()])


def _assignment(key: str, value: object) -> str:
    return f"{_toml(key)} = {_toml(value)}"


def _toml(value: object) -> str:
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float):
        return repr(value)
    if isinstance(value, str | int):
        return json.dumps(value, ensure_ascii=False)
    if isinstance(value, Mapping):
        return "{ " + " , ".join(_assignment(*item) for item in value.items()) + " }"
    if isinstance(value, Iterable):
        return "[" + ", ".join(map(_toml, value)) + "]"
    raise TypeError(f"{value!r} is not a value for an option")
