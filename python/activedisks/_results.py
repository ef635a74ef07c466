"""What measurements found, in memory or in the folder of a run, an analysis or a scan."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from math import nan
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from . import _core
from ._files import read_last_frame
from ._frame import Frame
from ._markup import Html, estimate_text, html_table, tag
from ._tables import Table, optional, read_table
from ._values import StrPath

FORMAT_VERSION = 1
#: What a pooled folder has in place of summary.json.
POOLED_SUMMARY = "pooled.json"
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
    "stage",
    "transient",
    "ages",
    "steps",
    "walls",
    "obstacles",
)


class Estimate(NamedTuple):
    """A value and its standard error, which is NaN where the data cannot give one."""

    value: float
    error: float


class Caveat(NamedTuple):
    """Why a result has a value but no error."""

    #: "few_samples", "correlated", "constant", "poor_fit" or "transient".
    kind: str
    reason: str


@dataclass(frozen=True, eq=False, repr=False)
class Report:
    """What the measurements found."""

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

    def to_pandas(self) -> Any:
        """The results that there are, as a `pandas.DataFrame` of value, error and caveat by key."""
        rows = {
            key: (*result, self.caveats[key].reason if key in self.caveats else "")
            for key, result in self.results.items()
            if result
        }
        columns = ["value", "error", "caveat"]
        return optional("pandas").DataFrame.from_dict(rows, orient="index", columns=columns)

    def _repr_html_(self) -> str:
        def remark(key: str) -> str:
            return f"No error: {self.caveats[key].reason}" if key in self.caveats else ""

        rows = [(key, estimate_text(*r), remark(key)) for key, r in self.results.items() if r]
        tables = tag("p", f"Tables: {', '.join(self.tables) or 'none'}")
        return tag("div", *_warning_lines(self.warnings), html_table(rows), tables)

    def __repr__(self) -> str:
        def error(key: str, result: Estimate) -> str:
            caveat = self.caveats.get(key)
            return f"(no error: {caveat.reason})" if caveat else f"± {result.error:.2g}"

        lines = [f"{key} = {r.value:.6g} {error(key, r)}" for key, r in self.results.items() if r]
        lines.append(f"tables: {', '.join(self.tables) or 'none'}")
        return "\n".join(lines + [f"warning: {warning}" for warning in self.warnings])


@dataclass(frozen=True, eq=False, repr=False)
class Results(Report):
    """The folder of a run or an analysis, or that of the pooled replicas of a row of a scan."""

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

    def _repr_html_(self) -> str:
        verdict = {True: ": steady", False: ": not steady", None: ""}[self.steady]
        heading = tag(
            "p", tag("b", self.folder), verdict, "" if self.complete else ", stopped early"
        )
        return tag("div", heading, Html(super()._repr_html_()))


class ScanPoint(NamedTuple):
    """One run of a scan."""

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
    #: Of replicas or starts that disagree, and of replicas that a mean leaves out.
    warnings: list[str] = field(default_factory=list)
    #: By group: the folder in which its finished replicas are pooled.
    pooled_folders: dict[str, Path] = field(default_factory=dict)

    @property
    def complete(self) -> bool:
        """Whether every point is finished."""
        return all(point.finished for point in self.points)

    def runs(self, **parameters: object) -> list[Results]:
        """Loads the finished points that have these values, as in `scan.runs(phi=0.12)`."""
        chosen = set(self._groups_with(parameters))
        return [load_run(p.folder) for p in self.points if p.finished and p.group in chosen]

    def pooled(self, **parameters: object) -> list[Results]:
        """Loads the rows that have these values, each with its curves averaged over its replicas.

        They are in the order of the table, less any row in which no replica has finished.
        """
        finished = {point.group for point in self.points if point.finished}
        groups = [group for group in self._groups_with(parameters) if group in finished]
        if not all(group in self.pooled_folders for group in groups):
            raise ValueError(
                f"{self.folder} lacks pooled curves. Run the scan again to write them, which "
                "repeats no finished point"
            )
        return [load_run(self.pooled_folders[group]) for group in groups]

    def _groups_with(self, parameters: dict[str, object]) -> list[str]:
        groups = self.table["group"]
        wanted = np.ones(len(groups), dtype=bool)
        for key, value in parameters.items():
            if key not in self.table:
                raise ValueError(f"the scan has no column '{key}'; it varies {self.varied}")
            wanted &= self.table[key] == value
        return list(groups[wanted])

    def to_pandas(self) -> Any:
        """The table, as a `pandas.DataFrame`."""
        return Table(self.table).to_pandas()

    def to_xarray(self) -> Any:
        """The table, as an `xarray.Dataset` with a dimension for each key that is varied."""
        optional("xarray")
        keys = [key for key in self.varied if key in self.table] or ["group"]
        return self.to_pandas().set_index(keys).to_xarray()

    def _repr_html_(self) -> str:
        heading = tag("p", repr(self).splitlines()[0].strip("<>"))
        table = Html(Table(self.table)._repr_html_())
        return tag("div", heading, *_warning_lines(self.warnings), table)

    def __repr__(self) -> str:
        finished = sum(point.finished for point in self.points)
        head = f"<Scan over {self.varied}: {finished} of {len(self.points)} points finished>"
        return "\n".join([head, *(f"warning: {warning}" for warning in self.warnings)])


def _warning_lines(warnings: list[str]) -> list[Html]:
    return [tag("p", tag("b", "Warning: "), warning) for warning in warnings]


def load(folder: StrPath) -> Results | Scan:
    """Reads the folder of a run, an analysis or a scan."""
    if (Path(folder) / "scan.json").exists():
        return load_scan(folder)
    return load_run(folder)


def load_run(folder: StrPath) -> Results:
    """As `load`, for a folder known to hold a run, an analysis or pooled replicas."""
    folder = Path(folder)
    name = POOLED_SUMMARY if (folder / POOLED_SUMMARY).exists() else "summary.json"
    with _index(folder / name) as summary:
        # Releases 0.1 and 0.2 did not list their tables.
        files = [
            folder / f"{name}.csv" for name in summary.get("tables", sorted(_core.known_tables()))
        ]
        return Results(
            results={key: _estimate(result) for key, result in summary["results"].items()},
            tables={file.stem: read_table(file) for file in files if file.exists()},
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
        table = read_table(folder / "scan.csv", TEXT_COLUMNS)
        # An earlier release lists none, and leaves any that are there to go out of date.
        folders = {group: folder / "pooled" / group for group in index.get("pooled", [])}
        pooled = {
            group: path for group, path in folders.items() if (path / POOLED_SUMMARY).exists()
        }
        return Scan(folder, index["varied"], table, points, index.get("warnings", []), pooled)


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
