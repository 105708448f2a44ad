"""Ready-made sections, for the bars of a truss and the beams of a frame."""

from dataclasses import KW_ONLY, dataclass

from corbel._errors import here
from corbel._expression import Expression, Operand, native
from corbel._library import core
from corbel._model import Subsystem, bounds


@dataclass(frozen=True, eq=False)
class Bars:
    """What a parent gives a section. `length` and `stress` (tension positive) may be lists, with
    one entry for each bar and load case."""

    area: Operand
    length: Operand
    stress: Operand


@dataclass(frozen=True, eq=False)
class Beams:
    """What a frame gives a section: lists by member, and then case.

    Attributes:
        axial_force: At ends a and b. Tension is positive.
        moment_y: At end a, the middle and end b, with a parabola between; likewise `moment_z`.
    """

    length: Expression
    axial_force: tuple[Expression, ...]
    torque: Expression
    moment_y: tuple[Expression, ...]
    moment_z: tuple[Expression, ...]


@dataclass(frozen=True, eq=False)
class Hollow:
    """A thin-walled hollow section. What is left out is as in the model file.

    Attributes:
        size: The lower bound, upper bound and start of the diameter or width, at mid-wall.
        wall_ratio: The greatest wall thickness over size.
        crippling: K in the local buckling stress: K E t/d for a tube, K E (t/b)² for a square.
        effective_length: The buckling length over the bar's length.
    """

    modulus: Operand
    _: KW_ONLY
    size: tuple[Operand | None, Operand | None, Operand | None] = (None, None, None)
    wall_min: Operand | None = None
    wall_max: Operand | None = None
    wall_ratio: Operand | None = None
    crippling: Operand | None = None
    effective_length: Operand | None = None


@dataclass(frozen=True, eq=False)
class Solid:
    """A solid round bar. `effective_length` is the buckling length over the bar's length."""

    modulus: Operand
    _: KW_ONLY
    effective_length: Operand = 1


def tube(section: Subsystem, bars: Bars, properties: Hollow) -> None:
    """Makes `section` a round tube: variable `d`, output `t`, and the constraints `buckling`,
    `crippling`, `thin_wall` and, if the wall has limits, `wall`."""
    core.tube(section._native, _bars(bars), _hollow(properties), here())


def square_hollow(section: Subsystem, bars: Bars, properties: Hollow) -> None:
    """As `tube`, for a square hollow section, whose variable is the width `b`."""
    core.square_hollow(section._native, _bars(bars), _hollow(properties), here())


def solid_bar(section: Subsystem, bars: Bars, properties: Solid) -> None:
    """Makes `section` a solid round bar: output `d` and the constraint `buckling`."""
    solid = core.Solid(native(properties.modulus), native(properties.effective_length))
    core.solid_bar(section._native, _bars(bars), solid, here())


def i_beam(section: Subsystem, h: Operand, b: Operand, tw: Operand, tf: Operand) -> None:
    """Gives a frame's `section` the properties of an I, from its outer sizes."""
    core.i_beam(section._native, native(h), native(b), native(tw), native(tf), here())


def box(section: Subsystem, h: Operand, b: Operand, t: Operand) -> None:
    """As `i_beam`, for a box with square corners."""
    core.box(section._native, native(h), native(b), native(t), here())


def pipe(section: Subsystem, d: Operand, t: Operand) -> None:
    """As `i_beam`, for a round pipe."""
    core.pipe(section._native, native(d), native(t), here())


def rectangle(section: Subsystem, b: Operand, h: Operand) -> None:
    """As `i_beam`, for a solid rectangle."""
    core.rectangle(section._native, native(b), native(h), here())


def _bars(bars: Bars) -> core.Bars:
    return core.Bars(native(bars.area), native(bars.length), native(bars.stress))


def _hollow(properties: Hollow) -> core.Hollow:
    hollow = core.Hollow(native(properties.modulus), bounds(*properties.size))
    for name, value in vars(properties).items():
        if name not in ("modulus", "size") and value is not None:
            setattr(hollow, name, native(value))
    return hollow
