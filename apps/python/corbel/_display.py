"""Results in a notebook: a screenful of plain HTML, in the notebook's own colours."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from html import escape
from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from corbel._result import Analysis, Result
    from corbel._study import StudyResult
    from corbel._values import Values

_MOST_ROWS = 12


def analysis(point: Analysis) -> str:
    return _page(
        point.title or "Analysis",
        [
            f"Objective {point.objective:.7g}, violation {point.max_violation:.1g}.",
            *_remarks(point),
        ],
        [_variables(point), _constraints(point, {})],
    )


def result(end: Result) -> str:
    facts = (
        f"Objective {end.objective:.7g} by {end.method}, after {end.iterations} iterations and "
        f"{end.analyses} analyses in {end.seconds:.2g} s. "
        f"Violation {end.max_violation:.1g}, Kuhn-Tucker residual {end.kkt_residual:.1g}."
    )
    conflict = [f"In conflict: {', '.join(end.conflict[:_MOST_ROWS])}"] if end.conflict else []
    return _page(
        f"{end.title or 'Result'}: {end.status.replace('_', ' ')}",
        [facts, *conflict, *_remarks(end)],
        [
            _variables(end),
            _constraints(end, {"Multiplier": end.multipliers}),
            _table("Parameter", {"Sensitivity": end.sensitivities}),
        ],
    )


def study(end: StudyResult) -> str:
    counts = ", ".join(f"{count} {status}" for status, count in end.statuses.items())
    lines = [f"{end.finished} of {end.cases} cases in {end.folder}: {counts}."]
    if end.best is None:
        return _page("Study", lines, [])
    lines.append(f"The best is case {end.best.number}, with {end.best.objective:.7g}.")
    return _page("Study", lines, [_table("Best case", {"Value": end.best.values})])


def _remarks(point: Analysis) -> list[str]:
    return [point.message, *map(str, point.notes[:_MOST_ROWS])]


def _variables(point: Analysis) -> str:
    return _table(
        "Variable", {"Value": point.variables, "Lower": point.lower, "Upper": point.upper}
    )


def _constraints(point: Analysis, more: dict[str, Values]) -> str:
    most_used = np.argsort(-point.utilisation.array(), kind="stable")
    return _table("Constraint", {"Utilisation": point.utilisation, **more}, most_used[:_MOST_ROWS])


def _table(heading: str, columns: dict[str, Values], rows: Iterable[int] | None = None) -> str:
    """The columns have the same paths, or none."""
    columns = {name: values for name, values in columns.items() if values}
    if not columns:
        return ""
    first = next(iter(columns.values()))
    lines = [_row("th", heading, list(columns))]
    for k in range(min(len(first), _MOST_ROWS)) if rows is None else rows:
        numbers = [f"{values._numbers[k]:.6g}" for values in columns.values()]
        lines.append(_row("td", first._native.path(k), numbers))
    if len(first) > _MOST_ROWS:
        lines.append(_row("td", f"and {len(first) - _MOST_ROWS:,} more", [""] * len(columns)))
    return f"<table><thead>{lines[0]}</thead><tbody>{''.join(lines[1:])}</tbody></table>"


def _row(tag: str, name: str, cells: Sequence[str]) -> str:
    rest = "".join(f'<{tag} style="text-align:right">{cell}</{tag}>' for cell in cells)
    return f'<tr><{tag} style="text-align:left">{escape(name)}</{tag}>{rest}</tr>'


def _page(heading: str, lines: Sequence[str], tables: Sequence[str]) -> str:
    text = "".join(f"<p>{escape(line)}</p>" for line in lines if line)
    side_by_side = "".join(f"<div>{table}</div>" for table in tables if table)
    return (
        f"<div><h4>{escape(heading)}</h4>{text}"
        f'<div style="display:flex;flex-wrap:wrap;gap:0 3em">{side_by_side}</div></div>'
    )
