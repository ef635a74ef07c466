"""What measurements found, in memory or in the folder of a run, an analysis or a scan."""

import csv
import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from math import nan
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._files import read_last_frame
from ._frame import Frame
from ._values import StrPath

#: Columns by name, which pandas.DataFrame takes as they are. An empty field is NaN.
Table: TypeAlias = dict[str, NDArray[Any]]

FORMAT_VERSION = 1
TEXT_COLUMNS = (
    "group",
    "init",
    "engine",
    "measure",
    "q",
    "trajectory_spacing",
    "until",
    "caveats",
    "remove_drift",
)


class Estimate(NamedTuple):
    """A value and its standard error, which is NaN where the data cannot give one."""

    value: float
    error: float


class Caveat(NamedTuple):
    """Why a result has a value but no error."""

    #: "few_samples", "correlated", "constant" or "poor_fit".
    kind: str
    reason: str


@dataclass(frozen=True, eq=False, repr=False)
class Report:
    #: By key in summary.json. None where the data cannot support the result.
    results: dict[str, Estimate | None]
    #: By the name of the CSV file.
    tables: dict[str, Table]
    #: Numbers that qualify a result, such as the range of a fit.
    details: dict[str, float]
    #: Why a result is None, by its key.
    missing: dict[str, str]
    #: Reasons to distrust the results.
    warnings: list[str]
    #: How a file was understood, as in summary.json.
    reading: dict[str, Any] | None = field(default=None, kw_only=True)
    #: By the key of a result.
    caveats: dict[str, Caveat] = field(default_factory=dict, kw_only=True)

    def __repr__(self) -> str:
        def error(key: str, result: Estimate) -> str:
            caveat = self.caveats.get(key)
            return f"(no error: {caveat.reason})" if caveat else f"± {result.error:.2g}"

        lines = [f"{key} = {r.value:.6g} {error(key, r)}" for key, r in self.results.items() if r]
        lines.append(f"tables: {', '.join(self.tables) or 'none'}")
        return "\n".join(lines + [f"warning: {warning}" for warning in self.warnings])


@dataclass(frozen=True, eq=False, repr=False)
class Results(Report):
    """The folder of a run or an analysis."""

    folder: Path
    parameters: dict[str, Any]
    #: False if the run stopped early, and can be resumed.
    complete: bool
    #: All of summary.json.
    summary: dict[str, Any]

    @property
    def steady(self) -> bool | None:
        """False if the state still changes or remembers its start, or the run is too short to tell.

        None for an analysis, and for a run of a release that did not say.
        """
        return self.summary.get("steady")

    @property
    def evidence(self) -> list[str]:
        """What shows that a steady run has forgotten its start, and for which results."""
        return list(self.summary.get("evidence", []))

    def frame(self) -> Frame:
        """The latest state of a run."""
        return read_last_frame(self.folder)


class ScanPoint(NamedTuple):
    folder: Path
    #: Its replicas share this, and so does its row of the table.
    group: str
    finished: bool


@dataclass(frozen=True, eq=False, repr=False)
class Scan:
    """The folder of a scan."""

    folder: Path
    #: The keys that take more than one value.
    varied: list[str]
    #: scan.csv: a row for each set of parameters, with its finished replicas combined.
    table: Table
    points: list[ScanPoint]
    #: A line for each set of replicas or of starts that disagree.
    warnings: list[str] = field(default_factory=list)

    @property
    def complete(self) -> bool:
        return all(point.finished for point in self.points)

    def runs(self, **parameters: object) -> list[Results]:
        """Loads the finished points that have these values, as in `scan.runs(phi=0.12)`."""
        groups = self.table["group"]
        wanted = np.ones(len(groups), dtype=bool)
        for key, value in parameters.items():
            if key not in self.table:
                raise ValueError(f"the scan has no column '{key}'; it varies {self.varied}")
            wanted &= self.table[key] == value
        chosen = set(groups[wanted])
        return [load_run(p.folder) for p in self.points if p.finished and p.group in chosen]

    def __repr__(self) -> str:
        finished = sum(point.finished for point in self.points)
        head = f"<Scan over {self.varied}: {finished} of {len(self.points)} points finished>"
        return "\n".join([head, *(f"warning: {warning}" for warning in self.warnings)])


def load(folder: StrPath) -> Results | Scan:
    """Reads the folder of a run, an analysis or a scan."""
    if (Path(folder) / "scan.json").exists():
        return load_scan(folder)
    return load_run(folder)


def load_run(folder: StrPath) -> Results:
    """As `load`, for a folder known to hold a run or an analysis."""
    folder = Path(folder)
    with _index(folder / "summary.json") as summary:
        # Releases 0.1 and 0.2 did not list their tables.
        files = [
            folder / f"{name}.csv" for name in summary.get("tables", sorted(_core.known_tables()))
        ]
        return Results(
            results={key: _estimate(result) for key, result in summary["results"].items()},
            tables={file.stem: _read_table(file) for file in files if file.exists()},
            details={key: nan if x is None else x for key, x in summary["details"].items()},
            missing=summary["missing"],
            warnings=summary["warnings"] + _core.known_faults(json.dumps(summary)),
            reading=summary.get("reading"),
            caveats={key: Caveat(**why) for key, why in summary.get("caveats", {}).items()},
            folder=folder,
            parameters=summary["parameters"],
            complete=summary.get("complete", True),
            summary=summary,
        )


def load_scan(folder: StrPath) -> Scan:
    """As `load`, for a folder known to hold a scan."""
    folder = Path(folder)
    with _index(folder / "scan.json") as index:
        points = [
            ScanPoint(folder / point["folder"], point["group"], point["finished"])
            for point in index["points"]
        ]
        table = _read_table(folder / "scan.csv", TEXT_COLUMNS)
        return Scan(folder, index["varied"], table, points, index.get("warnings", []))


@contextmanager
def _index(file: Path) -> Iterator[dict[str, Any]]:
    """A folder's JSON file. What the block cannot find in it is reported as damage."""
    if not file.parent.is_dir():
        raise ValueError(f"{file.parent} is not a folder")
    if not file.exists():
        raise ValueError(f"{file.parent} has no {file.name}: no run or scan has ended there")
    try:
        index = json.loads(file.read_bytes())
        if index["format_version"] > FORMAT_VERSION:
            raise ValueError(f"{file} is from a newer activedisks, {index['version']}")
        yield index
    except (json.JSONDecodeError, UnicodeError, AttributeError, KeyError, TypeError) as error:
        raise ValueError(f"{file} is damaged: {error!r}") from error


def _estimate(result: dict[str, Any] | None) -> Estimate | None:
    if result is None or result["value"] is None:
        return None
    return Estimate(result["value"], nan if result["error"] is None else result["error"])


def _read_table(file: Path, text_columns: tuple[str, ...] = ()) -> Table:
    try:
        with file.open(newline="", encoding="utf-8") as stream:
            header, *rows = csv.reader(stream)
        return {
            name: np.array(fields if name in text_columns else [float(x or nan) for x in fields])
            for name, *fields in zip(header, *rows, strict=True)
        }
    except (ValueError, csv.Error) as error:
        raise ValueError(f"{file} is damaged: {error}") from error
