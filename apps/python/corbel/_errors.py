"""Faults, and the places in the user's program to which they point."""

import inspect
from collections.abc import Iterable
from typing import NamedTuple

from corbel._library import core


class Diagnostic(NamedTuple):
    """Something to tell the user about their input. Line 0 stands for the whole file."""

    file: str
    line: int
    message: str

    def __str__(self) -> str:
        place = f"{self.file}:{self.line}" if self.line else self.file
        return f"{place}: {self.message}" if self.file else self.message


class InputError(ValueError):
    """Bad input, raised before any work is done. `faults` lists all that were found."""

    def __init__(self, faults: Iterable[tuple[str, int, str]]) -> None:
        self.faults = [Diagnostic(*fault) for fault in faults]
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


class EvaluationError(Exception):
    """Raised by a component that has no value at a point, so that the solver steps back."""


def here() -> core.Location:
    """The line of the user's program that called into this package."""
    frame = inspect.currentframe()
    while frame is not None and frame.f_globals.get("__package__") == "corbel":
        frame = frame.f_back
    return (
        core.Location(frame.f_code.co_filename, frame.f_lineno) if frame else core.Location("", 0)
    )
