"""Results in a notebook: a screenful of plain HTML, in the notebook's own colours."""

from collections.abc import Iterable, Sequence
from html import escape

from corbel._values import Values

MOST_ROWS = 12


def table(heading: str, columns: dict[str, Values], rows: Iterable[int] | None = None) -> str:
    """The columns have the same paths, or none."""
    columns = {name: values for name, values in columns.items() if values}
    if not columns:
        return ""
    first = next(iter(columns.values()))
    lines = [_row("th", heading, list(columns))]
    for k in range(min(len(first), MOST_ROWS)) if rows is None else rows:
        numbers = [f"{values._numbers[k]:.6g}" for values in columns.values()]
        lines.append(_row("td", first._native.path(k), numbers))
    if len(first) > MOST_ROWS:
        lines.append(_row("td", f"and {len(first) - MOST_ROWS:,} more", [""] * len(columns)))
    return f"<table><thead>{lines[0]}</thead><tbody>{''.join(lines[1:])}</tbody></table>"


def _row(tag: str, name: str, cells: Sequence[str]) -> str:
    rest = "".join(f'<{tag} style="text-align:right">{cell}</{tag}>' for cell in cells)
    return f'<tr><{tag} style="text-align:left">{escape(name)}</{tag}>{rest}</tr>'


def page(heading: str, lines: Sequence[str], tables: Sequence[str]) -> str:
    text = "".join(f"<p>{escape(line)}</p>" for line in lines if line)
    side_by_side = "".join(f"<div>{table}</div>" for table in tables if table)
    return (
        f"<div><h4>{escape(heading)}</h4>{text}"
        f'<div style="display:flex;flex-wrap:wrap;gap:0 3em">{side_by_side}</div></div>'
    )
