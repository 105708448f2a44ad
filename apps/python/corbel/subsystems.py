"""Ready-made subsystems: trusses and frames, their sections and stock sizes, and control."""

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
    "Bars", "Beams", "DisplacementLimit", "DriftLimit", "FrameDesign", "FrameOutputs",
    "FrequencyLimit", "Group", "Hollow", "Layout", "Load", "Member", "MemberLoad", "Node",
    "OptimalControl", "Settlement", "Solid", "StockDesign", "StockSection", "TerminalControl",
    "TrussDesign", "TrussOutputs", "box", "choose_stock", "frame", "i_beam", "integrate", "pipe",
    "rectangle", "solid_bar", "square_hollow", "truss", "tube",
]  # fmt: skip
