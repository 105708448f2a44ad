"""The geometry of a truss or a frame, and what acts on it. Ids are names or whole numbers."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, TypeAlias

from numpy.typing import NDArray

from corbel._expression import Expression

Id: TypeAlias = str | int
Vector: TypeAlias = Sequence[float | Expression] | NDArray[Any]


@dataclass(frozen=True, eq=False)
class Node:
    """`fixed` has any of "xyz", or is "pinned"; in a frame also "rx", "ry", "rz" or "fixed".
    A coordinate may be an expression."""

    id: Id
    position: Vector
    fixed: str = ""


@dataclass(frozen=True)
class Member:
    """Members of one `group` share a section. In a frame, `roll` turns it, in degrees, and
    `pinned` names the ends that carry no moment: "a", "b" or "ab"."""

    id: Id
    node_a: Id
    node_b: Id
    group: Id = ""
    _: KW_ONLY
    roll: float = 0
    pinned: str = ""


@dataclass(frozen=True, eq=False)
class Load:
    """A force on a node, whose components may be expressions, and in a frame a moment."""

    case: Id
    node: Id
    force: Vector
    moment: Vector = (0, 0, 0)


@dataclass(frozen=True, eq=False)
class Settlement:
    """A movement of a support, and in a frame its rotation."""

    case: Id
    node: Id
    movement: Vector
    rotation: Vector = (0, 0, 0)


@dataclass(frozen=True, eq=False)
class MemberLoad:
    """A uniform force for each unit of a member's length, in the global axes."""

    case: Id
    member: Id
    force: Vector


@dataclass(frozen=True, eq=False)
class Layout:
    """A truss or a frame, and what acts on it.

    Attributes:
        gravity: The acceleration that gives members their weight: in `gravity_cases`, or in all.
        combinations: For each, the factor of each load case. If given, only these are analysed.
        masses: By node. They vibrate with it, and have no weight.
    """

    nodes: Sequence[Node]
    members: Sequence[Member]
    loads: Sequence[Load] = ()
    _: KW_ONLY
    settlements: Sequence[Settlement] = ()
    member_loads: Sequence[MemberLoad] = ()
    gravity: Vector = (0, 0, 0)
    gravity_cases: Sequence[Id] = ()
    combinations: Mapping[Id, Mapping[Id, float]] = field(default_factory=dict)
    masses: Mapping[Id, float] = field(default_factory=dict)
