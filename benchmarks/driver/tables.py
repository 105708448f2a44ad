"""Writes a generated structure: its tables, beside a copy of its model file."""

import csv
from collections.abc import Mapping, Sequence
from pathlib import Path

Rows = Sequence[Sequence[object]]


def write_structure(folder: Path, model: str, tables: Mapping[str, Rows]) -> Path:
    """`model` is the text of the model file, and each table starts with its header."""
    folder.mkdir(parents=True, exist_ok=True)
    for name, rows in tables.items():
        with (folder / f"{name}.csv").open("w", newline="") as out:
            csv.writer(out).writerows(rows)
    (folder / "model.toml").write_text(model)
    return folder / "model.toml"


def template(name: str) -> str:
    return (Path(__file__).parents[1] / name).read_text()
