"""What is told of a structure of stock sections: its members' checks, and its quantities."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from corbel import _display


class MemberCheck(NamedTuple):
    """One check in the case that governs it. For a sum of ratios, the capacity is 1."""

    name: str
    clause: str
    demand: float
    capacity: float
    case: str

    @property
    def utilisation(self) -> float:
        return self.demand / self.capacity


class SectionQuantity(NamedTuple):
    """How much of one section a structure takes."""

    section: str
    members: int
    length: float
    mass: float


class SheetLine(NamedTuple):
    """One step of the working. `numbers` is the formula with numbers for its symbols."""

    clause: str
    symbol: str
    formula: str
    numbers: str
    value: float
    remark: str

    def __str__(self) -> str:
        (formula, _, condition), numbers = self.formula.partition(" if "), self.numbers
        steps = dict.fromkeys([self.symbol, formula, numbers.partition(" if ")[0]])
        remarks = filter(None, [condition and f"as {condition}", self.remark])
        equation = " = ".join([*filter(None, steps), f"{self.value:.5g}"])
        return f"{self.clause:<12} {'; '.join([equation, *remarks])}"


@dataclass(frozen=True)
class CalculationSheet:
    """A member's checks with all their working. Printing it gives the sheet as text.

    Attributes:
        given: The material, the section and the lengths.
        parts: The working in each combination that governs a check.
    """

    member: str
    group: str
    section: str
    checks: list[MemberCheck]
    given: list[SheetLine]
    parts: dict[str, list[SheetLine]]

    def __str__(self) -> str:
        lines = [f"Member {self.member}: {self.section}", *map(str, self.given)]
        for title, part in self.parts.items():
            lines += ["", f"Combination {title}", *map(str, part)]
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        checks = {
            heading.title(): [getattr(check, heading) for check in self.checks]
            for heading in ("clause", "case", "demand", "capacity", "utilisation")
        }
        table = _display.columns("Check", [check.name for check in self.checks], checks)
        return _display.page(f"Member {self.member}: {self.section}", [], [table])


def read_sheet(fields: tuple[Any, ...]) -> CalculationSheet:
    member, group, section, checks, given, parts = fields
    return CalculationSheet(
        member,
        group,
        section,
        [MemberCheck(*check) for check in checks],
        [SheetLine(*line) for line in given],
        {title: [SheetLine(*line) for line in lines] for title, lines in parts},
    )
