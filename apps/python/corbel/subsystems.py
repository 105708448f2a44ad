"""Ready-made subsystems: trusses and frames, their sections and stock sizes, and control."""

from corbel._calculation import CalculationSheet, MemberCheck, SectionQuantity, SheetLine
from corbel._control import OptimalControl, TerminalControl, integrate
from corbel._layout import Layout, Load, Member, MemberLoad, Node, Settlement
from corbel._sections import (
    Bars,
    Beams,
    Hollow,
    Solid,
    box,
    i_beam,
    pipe,
    rectangle,
    solid_bar,
    square_hollow,
    tube,
)
from corbel._steel import DesignCode, SteelDesign, SteelGroup, steel_frame, steel_truss
from corbel._stock import StockDesign, StockSection, choose_stock
from corbel._structures import (
    DisplacementLimit,
    DriftLimit,
    FrameDesign,
    FrameOutputs,
    FrequencyLimit,
    Group,
    TrussDesign,
    TrussOutputs,
    frame,
    truss,
)

__all__ = [
    "Bars", "Beams", "CalculationSheet", "DesignCode", "DisplacementLimit", "DriftLimit",
    "FrameDesign", "FrameOutputs", "FrequencyLimit", "Group", "Hollow", "Layout", "Load", "Member",
    "MemberCheck", "MemberLoad", "Node", "OptimalControl", "SectionQuantity", "Settlement",
    "SheetLine", "Solid", "SteelDesign", "SteelGroup", "StockDesign", "StockSection",
    "TerminalControl", "TrussDesign", "TrussOutputs", "box", "choose_stock", "frame", "i_beam",
    "integrate", "pipe", "rectangle", "solid_bar", "square_hollow", "steel_frame", "steel_truss",
    "truss", "tube",
]  # fmt: skip
