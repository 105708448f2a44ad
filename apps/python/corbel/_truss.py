"""A truss or a frame at one design."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from corbel import _display
from corbel._arrays import Array
from corbel._calculation import CalculationSheet, MemberCheck, SectionQuantity, read_sheet
from corbel._errors import Diagnostic


def _empty() -> Any:
    return field(default_factory=lambda: np.empty(0))


@dataclass(frozen=True, eq=False)
class Truss:
    """One truss or frame at one design. What a structure lacks is empty.

    Attributes:
        displacement: By node, then load case, then x, y and z; likewise a frame's `rotation`.
        group: By member, as are `area` and each of the section's `dimensions`.
        stress: By member, then load case. Tension is positive. In a frame it is the peak.
        utilisation: Of the member's limits, the nearest to 1; `governing_limit` names it.
        total_mass: With the masses at the nodes.
        position: By node, then x, y and z.
        reaction: By node, then load case: the support's force, and then its moment.
        forces: In a frame, by member and then load case: N at ends a and b; T; and My, then Mz,
            at end a, the middle and end b.
        frequencies: Rising. `mode_shapes` is by mode, then node, then x, y and z.
        buckling_factors: By load case, rising; likewise `buckling_shapes`.
        stock: By member, the catalogue's name for its section, if it has one.
        checks: Under a design code, by member: each kind of check that applies to it.
        quantities: Of each stock section, by rising area.
        shell_stress: In a deck, by shell and then load case; 0 in a panel, which has its limits.
        modal_cases: In a deck, by subcase: its frequencies or its buckling factors.
    """

    path: str
    mass: float
    cases: list[str]
    nodes: list[str]
    displacement: Array
    members: list[str]
    group: list[str]
    area: Array
    stress: Array
    utilisation: Array
    governing_limit: list[str]
    total_mass: float = 0
    position: Array = _empty()
    dimensions: dict[str, Array] = field(default_factory=dict)
    rotation: Array = _empty()
    reaction: Array = _empty()
    forces: Array = _empty()
    frequencies: Array = _empty()
    mode_shapes: Array = _empty()
    buckling_factors: list[Array] = field(default_factory=list)
    buckling_shapes: list[Array] = field(default_factory=list)
    notes: list[Diagnostic] = field(default_factory=list)
    stock: list[str] = field(default_factory=list)
    checks: list[list[MemberCheck]] = field(default_factory=list)
    quantities: list[SectionQuantity] = field(default_factory=list)
    shells: list[str] = field(default_factory=list)
    shell_stress: Array = _empty()
    shell_utilisation: Array = _empty()
    modal_cases: dict[str, Array] = field(default_factory=dict)
    _sheet: Callable[[int], tuple[Any, ...]] | None = field(default=None, repr=False)

    def sheet(self, member: object) -> CalculationSheet:
        """The calculation sheet of the member with that id."""
        if self._sheet is None:
            raise ValueError("only a structure under a design code has calculation sheets")
        if str(member) not in self.members:
            raise KeyError(f"the structure has no member {member!r}")
        return read_sheet(self._sheet(self.members.index(str(member))))

    def _members(self) -> str:
        cells = {"Section": self.stock} if any(self.stock) else {}
        limits = {"Utilisation": self.utilisation, "Limit": self.governing_limit}
        return _display.columns("Member", self.members, {**cells, "Area": self.area, **limits})

    def _repr_html_(self) -> str:
        facts = f"{len(self.members)} members, {len(self.nodes)} nodes, mass {self.mass:.7g}."
        numbers = range(1, self.frequencies.size + 1)
        modes = _display.columns("Mode", numbers, {"Frequency": self.frequencies})
        return _display.page(self.path or "Structure", [facts], [self._members(), modes])


def read_truss(fields: dict[str, Any]) -> Truss:
    """Gives the library's flat arrays their shapes."""
    nodes, members, cases = (len(fields[name]) for name in ("nodes", "members", "cases"))
    for name, shape in {
        "position": (nodes, 3),
        "displacement": (nodes, cases, 3),
        "rotation": (nodes, cases, 3),
        "reaction": (nodes, cases, 6),
        "stress": (members, cases),
        "shell_stress": (len(fields["shells"]), cases),
        "forces": (members, cases, 9),
        "mode_shapes": (len(fields["frequencies"]), nodes, 3),
    }.items():
        if fields[name].size == np.prod(shape):
            fields[name] = fields[name].reshape(shape)
    fields["buckling_shapes"] = [each.reshape(-1, nodes, 3) for each in fields["buckling_shapes"]]
    fields["notes"] = [Diagnostic(*note) for note in fields["notes"]]
    fields["checks"] = [[MemberCheck(*check) for check in own] for own in fields["checks"]]
    fields["quantities"] = [SectionQuantity(*row) for row in fields["quantities"]]
    return Truss(**fields)
