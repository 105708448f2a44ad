"""Solving, analysing and checking."""

from collections.abc import Callable
from typing import Any, TypeVar, Unpack

from corbel._library import core
from corbel._model import File, Model, as_model
from corbel._options import Options, override
from corbel._result import Analysis, Findings, Iteration, Result
from corbel._values import Values

Outcome = TypeVar("Outcome")


def solve(
    model: Model | File,
    *,
    verbose: bool = False,
    observer: Callable[[Iteration], object] | None = None,
    checkpoint: Callable[[Values], object] | None = None,
    should_stop: Callable[[], object] | None = None,
    **options: Unpack[Options],
) -> Result:
    """Finds the best design. Every numerical outcome is a status; the GIL is free meanwhile.

    Args:
        model: A `Model`, or a file that `load` reads.
        verbose: Whether to print the iteration table.
        observer: Called after each iteration.
        checkpoint: Likewise, with the variables of the design that was just accepted.
        should_stop: Polled. Once it is true, the best point is returned as "interrupted".
        options: See `Options`.

    Raises:
        InputError: For a faulty model or option, before any work.
        KeyboardInterrupt: On Ctrl-C. Its attribute `result` has the best point so far.
    """

    def observe(fields: dict[str, Any], text: str) -> None:
        if verbose:
            print(text, end="", flush=True)
        if observer is not None:
            observer(Iteration(**fields))

    def keep(design: core.Values) -> None:
        if checkpoint is not None:
            checkpoint(Values(design))

    model = as_model(model)
    settings = override(model._native.options(), options)
    observed = observe if verbose or observer is not None else None
    kept = None if checkpoint is None else keep
    result, error = core.solve(model._native, settings, observed, kept, should_stop)
    return unless(error, Result._of(model, result, settings))


def analyze(model: Model | File, **options: Unpack[Options]) -> Analysis:
    """Evaluates the model's start. Of the options, `parameters`, `start` and `threads` count."""
    model = as_model(model)
    analysis, error = core.analyze(model._native, override(model._native.options(), options))
    return unless(error, Analysis._of(model, analysis))


def check(model: Model | File, **options: Unpack[Options]) -> Findings:
    """Validates the model, finds its structure, and tests its derivatives against differences."""
    model = as_model(model)
    fields, error = core.check(model._native, override(model._native.options(), options))
    return unless(error, Findings(**fields))


def unless(error: Any, outcome: Outcome) -> Outcome:
    """Raises the exception that stopped the work, if one did."""
    if error is None:
        return outcome
    if isinstance(error, KeyboardInterrupt):
        vars(error)["result"] = outcome
    raise error
