"""A directory of results as NumPy arrays."""

import csv
import json
import os
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._library import InputError

Columns = dict[str, NDArray[Any]]

# The apostrophe that keeps a spreadsheet from running a name.
GUARD = re.compile(r"^'(?=[\t\r]|['\s]*[=+\-@])")


class Event(NamedTuple):
    """An end's change from one mode to another."""

    t: float
    side: str
    old: str
    new: str


@dataclass(frozen=True, repr=False)
class Result:
    """What a run wrote. `result["h"]` is short for `result.fields["h"]`."""

    t: NDArray[np.float64]
    """The output times; under `model: dae`, the time of every step."""
    fields: Columns
    """`x` and the variables, by time and cell; under `model: dae`, the unknowns by time."""
    ends: dict[str, Columns]
    """For "left" and "right": `t`, `x`, `speed`, `mode`, `residual`, the variables and states."""
    gauges: dict[str, Columns]
    """For each gauge: `t`, `x` and the variables, which are NaN outside the domain."""
    events: list[Event]
    summary: dict[str, Any]

    def __getitem__(self, name: str) -> NDArray[Any]:
        return self.fields[name]

    def __repr__(self) -> str:
        return f"<brink.Result: {', '.join(self.fields)} at {len(self.t)} times>"


def read_rows(path: Path) -> list[list[str]]:
    with path.open(newline="", encoding="utf-8") as file:
        return [[GUARD.sub("", cell) for cell in row] for row in csv.reader(file)]


def read_numbers(path: Path) -> tuple[list[str], NDArray[np.float64]]:
    with path.open(encoding="utf-8") as file:
        names = file.readline().strip().split(",")
        return names, np.loadtxt(file, delimiter=",", ndmin=2).reshape(-1, len(names))


def read_histories(path: Path, text_column: int = -1) -> dict[str, Columns]:
    """Groups the rows by their second column."""
    names, *rows = read_rows(path)
    groups: dict[str, list[list[str]]] = {}
    for row in rows:
        groups.setdefault(row[1], []).append(row)
    return {
        group: {
            name: np.array([r[i] if i == text_column else float(r[i] or "nan") for r in members])
            for i, name in enumerate(names)
            if i != 1
        }
        for group, members in groups.items()
    }


def read_result(root: Path) -> Result:
    summary = json.loads((root / "summary.json").read_text(encoding="utf-8"))
    if "ends" not in summary:
        names, table = read_numbers(root / "states.csv")
        return Result(table[:, 0], dict(zip(names[1:], table.T[1:])), {}, {}, [], summary)
    names, table = read_numbers(root / "fields.csv")
    table = table.reshape(-1, summary["settings"]["domain"]["cells"], len(names))
    return Result(
        t=table[:, 0, 0].copy(),
        fields={name: table[:, :, i].copy() for i, name in enumerate(names) if i > 0},
        ends=read_histories(root / "ends.csv", text_column=4),
        gauges=read_histories(root / "gauges.csv"),
        events=[Event(float(t), *rest) for t, *rest in read_rows(root / "events.csv")[1:]],
        summary=summary,
    )


def load(directory: "str | os.PathLike[str]") -> Result:
    """Reads the results of a run, by this package or by the command."""
    root = Path(directory)
    if not (root / "summary.json").exists():
        raise InputError(f"{root}: there is no summary.json, so no run has finished there")
    try:
        return read_result(root)
    except (OSError, ValueError, KeyError, IndexError) as error:
        raise InputError(f"{root}: the results are incomplete or damaged: {error}") from error
