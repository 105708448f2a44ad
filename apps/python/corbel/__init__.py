"""Multilevel structural design: state a system once, and get its best design with evidence.

`solve` takes a model file or a `Model`. `corbel.subsystems` has structures and control,
`scipy_method` serves `scipy.optimize.minimize`, and `corbel.openmdao` has a driver.

The public API is what `__all__` lists. `Expression`, `Relation`, `Subsystem`, `Values` and the
results are made by the package: their constructors are no part of it.
"""

from corbel import subsystems
from corbel._component import Component, Output
from corbel._errors import Diagnostic, EvaluationError, InputError
from corbel._expression import Expression, Operand, Relation
from corbel._functions import (
    acos,
    asin,
    atan,
    between,
    concat,
    cos,
    exp,
    formula,
    if_else,
    interpolate,
    log,
    log10,
    max,
    min,
    next,
    previous,
    relation,
    sin,
    spline,
    sqrt,
    sum,
    tan,
    tanh,
)
from corbel._library import core
from corbel._model import Model, Subsystem, load
from corbel._nested import Nested
from corbel._options import Options
from corbel._quadratic import QuadraticResult, solve_qp
from corbel._result import (
    Analysis,
    Decomposition,
    Findings,
    Iteration,
    LocalOptimum,
    Result,
    Status,
    StockSearch,
)
from corbel._scipy import scipy_method
from corbel._solve import analyze, check, solve
from corbel._study import (
    Case,
    Distribution,
    Interval,
    Progress,
    Risk,
    Samples,
    Scatter,
    Study,
    StudyResult,
    load_study,
    run_study,
)
from corbel._truss import Truss
from corbel._values import Values

__version__: str = core.version

__all__ = [
    "Analysis", "Case", "Component", "Decomposition", "Diagnostic", "Distribution",
    "EvaluationError", "Expression", "Findings", "InputError", "Interval", "Iteration",
    "LocalOptimum", "Model", "Nested", "Operand", "Options", "Output", "Progress",
    "QuadraticResult", "Relation", "Result", "Risk", "Samples", "Scatter", "Status", "StockSearch",
    "Study", "StudyResult", "Subsystem", "Truss", "Values", "acos", "analyze", "asin", "atan",
    "between", "check", "concat", "cos", "exp", "formula", "if_else", "interpolate", "load",
    "load_study", "log", "log10", "max", "min", "next", "previous", "relation", "run_study",
    "scipy_method", "sin", "solve", "solve_qp", "spline", "sqrt", "subsystems", "sum", "tan",
    "tanh",
]  # fmt: skip
