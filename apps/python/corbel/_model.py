"""Models and their subsystems."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from numbers import Integral
from typing import TypeAlias

from numpy.typing import ArrayLike

from corbel._arrays import real
from corbel._component import Component, declared_outputs, native_component
from corbel._errors import here
from corbel._expression import Expression, Operand, Relation, native
from corbel._library import core

File: TypeAlias = str | os.PathLike[str]


class Subsystem:
    """One subsystem of a model, or a batch of copies of one.

    Inside a batch, an expression stands for the copy's own value; outside, for the list over all
    copies. Faults in what is declared are raised together, when the model is first used.

    With a `unit`, such as "mm", the numbers of a parameter, a variable or an output are in that
    unit, as given and in results, while expressions read it in SI.
    """

    def __init__(self, handle: core.Subsystem, functions: list[object], in_batch: bool) -> None:
        self._native = handle
        self._functions = functions
        self._in_batch = in_batch

    @property
    def path(self) -> str:
        """From the root, without copy numbers: `storey.leg`."""
        return self._native.path()

    @property
    def index(self) -> Expression:
        """The number, from 1, of the copy in the nearest enclosing batch."""
        return Expression(self._native.index())

    def parameter(self, name: str, value: ArrayLike, *, unit: str = "") -> Expression:
        """A number or a list of numbers, which a solve or a study may override."""
        numbers = real(value)
        if numbers.ndim > 1:
            raise ValueError(f"a parameter is a number or a list, not of shape {numbers.shape}")
        if numbers.ndim == 0:
            declared = self._native.parameter(name, float(numbers), here())
        else:
            declared = self._native.parameters(name, numbers.tolist(), here())
        return Expression(self._in_unit(declared, unit))

    def variable(
        self,
        name: str,
        lower: Operand | None = None,
        upper: Operand | None = None,
        start: Operand | None = None,
        *,
        unit: str = "",
        values: Iterable[float] | None = None,
        integer: bool = False,
    ) -> Expression:
        """A design variable. Its bounds and start are numbers, or expressions of parameters.

        With `values`, a solve gives it one of those; with `integer`, a whole number.
        """
        declared = self._native.variable(name, bounds(lower, upper, start, values, integer), here())
        return self._sized(self._in_unit(declared, unit), 1)

    def variables(
        self,
        name: str,
        labels: int | Iterable[object],
        lower: Operand | None = None,
        upper: Operand | None = None,
        start: Operand | None = None,
        *,
        unit: str = "",
        values: Iterable[float] | None = None,
        integer: bool = False,
    ) -> Expression:
        """A list of variables, `name[label]`. A count stands for the labels 1, 2 and so on."""
        names = _labels(range(1, labels + 1) if isinstance(labels, int | Integral) else labels)
        declared = self._native.variables(
            name, names, bounds(lower, upper, start, values, integer), here()
        )
        return self._sized(self._in_unit(declared, unit), len(names))

    def output(
        self, name: str, value: Operand, start: float | None = None, *, unit: str = ""
    ) -> Expression:
        """Names a value, and reports it in results. One in a loop needs a first guess, `start`."""
        if start is None:
            declared = self._native.output(name, native(value), here())
        else:
            declared = self._native.loop_output(name, native(value), start, here())
        return Expression(self._in_unit(declared, unit))

    def input(self, name: str, value: Operand) -> Expression:
        """Gives a name here to a value of the parent's, for formulas to use."""
        return Expression(self._native.input(name, native(value), here()))

    def deal(self, name: str, values: Operand, counts: Iterable[int]) -> Expression:
        """Deals a list of the parent's out to the copies: `counts[k]` entries to copy k."""
        return Expression(self._native.deal(name, native(values), list(counts), here()))

    def require(
        self, name: str, relation: Relation, labels: Iterable[object] | None = None
    ) -> None:
        """Adds a constraint, or for lists one for each entry: `name[1]`, or `name[label]`."""
        if not isinstance(relation, Relation):
            raise TypeError(f"'{name}' must compare expressions, as in a <= b, not be {relation!r}")
        if labels is None:
            self._native.require(name, relation._native, here())
        else:
            self._native.require_labelled(name, _labels(labels), relation._native, here())

    def component(self, inputs: Operand, component: Component) -> list[Expression]:
        """Runs the user's analysis, once for each copy. Its outputs become this subsystem's."""
        if not isinstance(component, Component):
            raise TypeError("wrap the function, as in corbel.Component(['y'], values=function)")
        parts = inputs if isinstance(inputs, list | tuple) else [inputs]
        analysis = native_component(component, self._functions)
        results = self._native.component([native(part) for part in parts], analysis, here())
        outputs = zip(results, declared_outputs(component), strict=True)
        return [self._sized(result, output.size) for result, output in outputs]

    def subsystem(self, name: str) -> Subsystem:
        """Adds a child."""
        return Subsystem(self._native.subsystem(name, here()), self._functions, self._in_batch)

    def copies(self, name: str, count: Expression | int | Sequence[str]) -> Subsystem:
        """Adds a batch of children: `name[1]` to `name[count]`, or one for each of some labels."""
        if isinstance(count, Expression | int | Integral):
            batch = self._native.copies(name, native(count), here())
        else:
            batch = self._native.labelled_copies(name, _labels(count), here())
        return Subsystem(batch, self._functions, True)

    def _in_unit(self, declared: core.Expression, unit: str) -> core.Expression:
        return self._native.in_unit(declared, unit, here()) if unit else declared

    def _sized(self, declared: core.Expression, length: int) -> Expression:
        """What a batch declares has one length inside it and another outside."""
        return Expression(declared, None if self._in_batch else length)


class Model(Subsystem):
    """The root subsystem. Any number of threads may solve it at once, if none changes it."""

    _native: core.Model

    def __init__(self, title: str = "") -> None:
        super().__init__(core.Model(title, here()), [], False)

    @property
    def title(self) -> str:
        """The heading of summaries and reports."""
        return self._native.title()

    def minimize(self, objective: Operand) -> None:
        """States the objective, a single number."""
        self._native.minimize(native(objective), here())

    def maximize(self, objective: Operand) -> None:
        """States the objective, a single number."""
        self._native.maximize(native(objective), here())

    def __repr__(self) -> str:
        return f"Model({self.title!r})"


def load(file: File) -> Model:
    """Reads a model file (TOML), a Nastran deck, an AMPL `.nl` file or a QPS file."""
    return wrap(core.load(file))


def wrap(handle: core.Model) -> Model:
    model = Model()
    model._native = handle
    return model


def as_model(model: Model | File) -> Model:
    if not isinstance(model, Model | str | os.PathLike):
        raise TypeError(f"expected a corbel.Model or the name of a file, not {model!r:.80}")
    return model if isinstance(model, Model) else load(model)


def bounds(
    lower: Operand | None,
    upper: Operand | None,
    start: Operand | None,
    values: Iterable[float] | None = None,
    integer: bool = False,
) -> core.Range:
    result = core.Range()
    result.integer = bool(integer)
    if values is not None:
        result.values = [float(value) for value in values]
        if not result.values:
            raise ValueError("`values` needs one number or more")
    for part, value in (("lower", lower), ("upper", upper), ("start", start)):
        if value is not None:
            setattr(result, part, native(value))
    return result


def _labels(labels: Iterable[object]) -> list[str]:
    if isinstance(labels, str):
        raise TypeError(f"expected a count or a list of labels, not {labels!r}")
    return [str(label) for label in labels]
