"""Results in a notebook: a screenful of plain HTML, in the notebook's own colours."""

import re
from collections.abc import Iterable, Mapping, Sequence
from html import escape
from typing import Any

from corbel._values import Values

MOST_ROWS = 12


def table(
    heading: str,
    columns: dict[str, Values],
    rows: Iterable[int] | None = None,
    units: Mapping[str, str] | None = None,
) -> str:
    """The columns have the same paths, or none. `units` are by path without brackets."""
    columns = {name: values for name, values in columns.items() if values}
    if not columns:
        return ""
    first = next(iter(columns.values()))
    lines = []
    for k in range(min(len(first), MOST_ROWS)) if rows is None else rows:
        path = first._native.path(k)
        unit = (units or {}).get(re.sub(r"\[[^]]*]", "", path))
        cells = [values._numbers[k] for values in columns.values()]
        lines.append([f"{path} [{unit}]" if unit else path, *cells])
    return _grid([heading, *columns], lines, len(first))


def columns(heading: str, names: Sequence[object], cells: Mapping[str, Any]) -> str:
    """Each of `cells` is a list of numbers or texts, with an entry for each name."""
    shown = range(min(len(names), MOST_ROWS))
    lines = [[str(names[k]), *(column[k] for column in cells.values())] for k in shown]
    return _grid([heading, *cells], lines, len(names)) if lines else ""


def _grid(header: Sequence[str], lines: Sequence[Sequence[Any]], total: int) -> str:
    rest = [[f"and {total - MOST_ROWS:,} more", *[""] * (len(header) - 1)]] * (total > MOST_ROWS)
    body = "".join(_row("td", *line) for line in [*lines, *rest])
    return f"<table><thead>{_row('th', *header)}</thead><tbody>{body}</tbody></table>"


def _row(tag: str, name: str, *cells: Any) -> str:
    texts = [escape(cell) if isinstance(cell, str) else f"{cell:.6g}" for cell in cells]
    rest = "".join(f'<{tag} style="text-align:right">{text}</{tag}>' for text in texts)
    return f'<tr><{tag} style="text-align:left">{escape(name)}</{tag}>{rest}</tr>'


def page(heading: str, lines: Sequence[str], tables: Sequence[str]) -> str:
    text = "".join(f"<p>{escape(line)}</p>" for line in lines if line)
    side_by_side = "".join(f"<div>{table}</div>" for table in tables if table)
    return (
        f"<div><h4>{escape(heading)}</h4>{text}"
        f'<div style="display:flex;flex-wrap:wrap;gap:0 3em">{side_by_side}</div></div>'
    )
