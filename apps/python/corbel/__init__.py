"""Multilevel structural design: state a system once, and get its best design with evidence.

`solve` takes a model file or a `Model`. `corbel.subsystems` has ready-made sections,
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
    log,
    log10,
    relation,
    sin,
    sqrt,
    sum,
    tan,
    tanh,
)
from corbel._library import core
from corbel._model import Model, Subsystem, load
from corbel._options import Options
from corbel._result import Analysis, Decomposition, Findings, Iteration, Result, Status
from corbel._scipy import scipy_method
from corbel._solve import analyze, check, solve
from corbel._study import (
    Case,
    Interval,
    Progress,
    Samples,
    Study,
    StudyResult,
    load_study,
    run_study,
)
from corbel._truss import Truss
from corbel._values import Values

__version__: str = core.version

__all__ = [
    "Analysis", "Case", "Component", "Decomposition", "Diagnostic", "EvaluationError", "Expression",
    "Findings", "InputError", "Interval", "Iteration", "Model", "Operand", "Options", "Output",
    "Progress", "Relation", "Result", "Samples", "Status", "Study", "StudyResult", "Subsystem",
    "Truss", "Values", "acos", "analyze", "asin", "atan", "between", "check", "concat", "cos",
    "exp", "formula", "if_else", "load", "load_study", "log", "log10", "relation", "run_study",
    "scipy_method", "sin", "solve", "sqrt", "subsystems", "sum", "tan", "tanh",
]  # fmt: skip
