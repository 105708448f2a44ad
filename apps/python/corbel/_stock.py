"""Sections from a catalogue."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from corbel import _display
from corbel._errors import Diagnostic
from corbel._library import core
from corbel._model import File
from corbel._result import Analysis, Result
from corbel._solve import unless
from corbel._truss import read_truss


@dataclass(frozen=True, eq=False)
class StockSection:
    """A section that can be bought, with a value for each variable of its type, such as `d`."""

    name: str
    area: float
    dimensions: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class StockDesign:
    """A section for every group.

    Attributes:
        feasible: Whether every limit holds. If not, this is the choice that came nearest.
        analysis: Of that design. Its `trusses` name each member's section in `stock`.
        excess: By how much `mass` exceeds that of the continuous optimum: 0.05 for 5 %.
        notes: Warnings about the catalogue's file.
        result: The design as the result of a solve, for `write_report`.
    """

    feasible: bool
    analysis: Analysis
    mass: float
    excess: float
    analyses: int
    notes: list[Diagnostic]
    result: Result

    def _repr_html_(self) -> str:
        verdict = "every limit holds" if self.feasible else "no choice meets every limit"
        facts = f"Mass {self.mass:.7g}, {self.excess:.2%} above the continuous optimum."
        tables = [truss._members() for truss in self.analysis.trusses[: _display.MOST_ROWS]]
        return _display.page(f"Stock sizes: {verdict}", [facts], tables)


def choose_stock(optimum: Result, catalogue: File | Iterable[StockSection]) -> StockDesign:
    """Chooses every group's section, from a CSV catalogue or a list, starting from the optimum.

    The search is local. It gives a light design that the true model has passed.
    """
    model = optimum._model
    settings = optimum._settings or model._native.options()
    if isinstance(catalogue, str | os.PathLike):
        sections, notes = core.read_catalogue(catalogue, model._native, settings)
    else:
        notes = []
        sections = [core.StockSection(one.name, one.area, {**one.dimensions}) for one in catalogue]
    fields, error = core.choose_stock(model._native, optimum._native, sections, settings)
    structures = fields.pop("structures")
    trusses = [read_truss(each) for each in structures.fields()]
    for name, kind in (("analysis", Analysis), ("result", Result)):
        fields[name] = kind._of(model, fields[name])
        vars(fields[name]).update(_structures=structures, trusses=trusses)
    return unless(error, StockDesign(notes=[Diagnostic(*note) for note in notes], **fields))
