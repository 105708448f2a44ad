"""Trusses and frames as subsystems."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import partial
from typing import Any, NamedTuple

from corbel._errors import here
from corbel._expression import Expression, Operand
from corbel._layout import Id, Layout
from corbel._library import core
from corbel._model import Subsystem, bounds
from corbel._sections import Bars, Beams


@dataclass(frozen=True, eq=False)
class Group:
    """What differs for one group. Its section is one of the design's `sections`, if it names one,
    and finds `values` under their names. The areas and the two limits are for trusses."""

    name: Id
    _: KW_ONLY
    section: str = ""
    values: Mapping[str, float] = field(default_factory=dict)
    modulus: float | None = None
    density: float | None = None
    area_min: float | None = None
    area_max: float | None = None
    area_start: float | None = None
    tension_limit: float | None = None
    compression_limit: float | None = None


@dataclass(frozen=True, eq=False)
class DisplacementLimit:
    """On the size of each named component. No nodes, or no cases, stand for all."""

    limit: Operand
    directions: str = "xyz"
    nodes: Sequence[Id] = ()
    cases: Sequence[Id] = ()


@dataclass(frozen=True, eq=False)
class DriftLimit:
    """Likewise on the difference between a member's ends, over its length."""

    limit: Operand
    directions: str = "xyz"
    members: Sequence[Id] = ()
    cases: Sequence[Id] = ()


@dataclass(frozen=True, eq=False)
class FrequencyLimit:
    """On a natural frequency. Modes count from 1 for the lowest, with repeats."""

    mode: int = 1
    lower: Operand | None = None
    upper: Operand | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class _Design:
    modulus: Operand | None = None
    density: Operand | None = None
    groups: Sequence[Group] = ()
    displacement_limits: Sequence[DisplacementLimit] = ()
    frequency_limits: Sequence[FrequencyLimit] = ()
    buckling_limit: Operand | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class TrussDesign(_Design):
    """What a truss is made of, and the limits within which it is sized.

    Attributes:
        area: The lower bound, upper bound and start of each group's area.
        section: Declares a group's section, as `tube` does. It is called once, for all groups.
        sections: Others, for the groups that name them.
        buckling_limit: The least linear buckling factor of the whole, in every case.
    """

    area: tuple[Operand | None, Operand | None, Operand | None] = (None, None, None)
    tension_limit: Operand | None = None
    compression_limit: Operand | None = None
    section: Callable[[Subsystem, Bars], object] | None = None
    sections: Mapping[str, Callable[[Subsystem, Bars], object]] = field(default_factory=dict)
    lumped_mass: bool = False


@dataclass(frozen=True, eq=False, kw_only=True)
class FrameDesign(_Design):
    """What a frame is made of, and the limits within which it is sized.

    Attributes:
        plane: Whether it lies in z = 0, with its sections' depth in that plane.
        section: Declares a group's sizes and properties, as `i_beam` does. It is called once.
        sections: Others, for the groups that name them.
        stress_limit: On |N|/A + |My|/Wy + |Mz|/Wz all along each member.
    """

    plane: bool = False
    poisson: Operand = 0.3
    section: Callable[[Subsystem, Beams], object] | None = None
    sections: Mapping[str, Callable[[Subsystem, Beams], object]] = field(default_factory=dict)
    stress_limit: Operand | None = None
    drift_limits: Sequence[DriftLimit] = ()


class TrussOutputs(NamedTuple):
    """`area` is by group, `stress` by member and case, `displacement` by node, case and axis."""

    mass: Expression
    area: Expression
    stress: Expression
    displacement: Expression


class FrameOutputs(NamedTuple):
    """`displacement` and `rotation` are by node, then case, then x, y and z."""

    mass: Expression
    displacement: Expression
    rotation: Expression


def truss(subsystem: Subsystem, layout: Layout, design: TrussDesign) -> TrussOutputs:
    """Makes `subsystem` a truss, with the variables `area[GROUP]` and children `section[GROUP]`."""
    sections = _sections(subsystem, design, Bars)
    made = core.truss(subsystem._native, layout, design, bounds(*design.area), sections, here())
    return TrussOutputs(*map(Expression, made))


def frame(subsystem: Subsystem, layout: Layout, design: FrameDesign) -> FrameOutputs:
    """Makes `subsystem` a frame of Euler-Bernoulli beams, with the children `section[GROUP]`."""
    sections = _sections(subsystem, design, _beams)
    return FrameOutputs(
        *map(Expression, core.frame(subsystem._native, layout, design, sections, here()))
    )


def _beams(*parts: Expression) -> Beams:
    return Beams(parts[0], parts[1:3], parts[3], parts[4:7], parts[7:])


def _sections(
    owner: Subsystem, design: TrussDesign | FrameDesign, given: Callable[..., object]
) -> dict[str, object]:
    def declare(function: Any, section: core.Subsystem, parts: list[core.Expression]) -> None:
        function(Subsystem(section, owner._functions, True), given(*map(Expression, parts)))

    named = {"": design.section, **design.sections}
    sections: dict[str, object] = {
        name: partial(declare, function) for name, function in named.items() if function
    }
    owner._functions.append(sections)
    return sections
