"""Frames and trusses of stock sections, under a design code."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Literal

from corbel._errors import here
from corbel._expression import Expression, Operand
from corbel._layout import Id, Layout
from corbel._library import core
from corbel._model import File, Subsystem, bounds
from corbel._sections import Bars
from corbel._structures import FrameDesign, TrussDesign, _beams, _sections


@dataclass(frozen=True, eq=False)
class DesignCode:
    """The rules by which members are analysed and checked, with the keys of a model file's `code`.

    Attributes:
        factors: Any of phi_t, phi_c, phi_b, phi_v and phi_torsion; or of gamma_m0 and gamma_m1.
    """

    name: Literal["aisc360", "en1993"]
    yield_strength: Operand
    _: KW_ONLY
    order: Literal[1, 2] = 1
    imperfections: bool = False
    effective_length: float | Literal["sway"] = 1
    slenderness: float | None = None
    tension_slenderness: float | None = None
    lateral_torsional: Literal["general", "rolled", "rolled_modified"] = "general"
    factors: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class SteelGroup:
    """What differs for one group.

    Attributes:
        sections: Names in which `*` stands for any text. Left empty, it may have any section.
        unbraced: The length between a member's lateral braces, over its own.
    """

    name: Id
    sections: Sequence[str] = ()
    _: KW_ONLY
    unbraced: float = 1
    yield_strength: float | None = None
    effective_length: float | None = None


@dataclass(frozen=True, eq=False)
class SteelDesign:
    """The sections that a structure may be built of, and the code that they must meet.

    Attributes:
        catalogue: A CSV file, or a list of the families "IPE", "HE", "CHS", "SHS" and "L".
        length_unit: The model's: "mm", "cm", "m", "in" or "ft". Left empty, it is the catalogue's.
    """

    catalogue: File | Sequence[str]
    code: DesignCode
    _: KW_ONLY
    length_unit: str = ""
    groups: Sequence[SteelGroup] = ()


def steel_frame(
    subsystem: Subsystem, layout: Layout, design: FrameDesign, steel: SteelDesign
) -> Expression:
    """Makes `subsystem` a frame whose sections `solve` chooses, and gives its mass."""
    sections = _sections(subsystem, design, _beams)
    native = _native(steel)
    return Expression(core.steel_frame(subsystem._native, layout, design, sections, native, here()))


def steel_truss(
    subsystem: Subsystem, layout: Layout, design: TrussDesign, steel: SteelDesign
) -> Expression:
    """The same for a truss."""
    sections, area = _sections(subsystem, design, Bars), bounds(*design.area)
    return Expression(
        core.steel_truss(subsystem._native, layout, design, area, sections, _native(steel), here())
    )


def _native(steel: SteelDesign) -> core.SteelDesign:
    if isinstance(steel.catalogue, str | os.PathLike):
        return core.SteelDesign(steel, core.read_sections(steel.catalogue), here())
    return core.SteelDesign(steel, core.standard_sections(list(steel.catalogue), here()), here())
