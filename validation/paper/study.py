"""Runs scans through the activedisks command, and reads what they wrote."""

import json
import os
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.image import imread

from activedisks import Results, load_scan

from .estimates import UNKNOWN, Array, Curve, Estimate

T = TypeVar("T")


class Point:
    """One run."""

    def __init__(self, run: Results) -> None:
        self.run = run
        self.parameters = run.parameters

    @property
    def steady(self) -> bool:
        return bool(self.run.summary["steady"])

    def result(self, key: str) -> Estimate:
        value, error = self.run.results.get(key) or UNKNOWN
        if key.endswith("_probability") and np.isnan(error):
            # A fit needs every point, so this is the error that three independent frames leave.
            error = float(np.sqrt(value * (1 - value) / 3))
        return Estimate(value, error)

    def curve(self, name: str, x: str, y: str, error: str = "error", **fixed: float) -> Curve:
        table = self.run.tables[name]
        keep = np.isfinite(table[y])
        for column, value in fixed.items():
            keep &= table[column] == value
        rows = np.flatnonzero(keep)[np.argsort(table[x][keep])]
        return Curve(table[x][rows], table[y][rows], table[error][rows])


@dataclass
class Points:
    """Some runs, such as a scan."""

    all: list[Point]

    def __add__(self, other: "Points") -> "Points":
        return Points(self.all + other.all)

    def __iter__(self) -> Iterator[Point]:
        return iter(self.all)

    def steady(self) -> "Points":
        return Points([point for point in self.all if point.steady])

    def between(self, parameter: str, low: float, high: float = np.inf) -> "Points":
        return Points([p for p in self.all if low <= p.parameters[parameter] <= high])

    def around(self, parameter: str, value: float) -> "Points":
        """The nearest on each side of a value."""
        below = [x for x in self.values(parameter) if x <= value][-1:]
        above = [x for x in self.values(parameter) if x > value][:1]
        return Points([p for p in self.all if p.parameters[parameter] in below + above])

    def where(self, **fixed: object) -> "Points":
        return Points([p for p in self.all if all(p.parameters[k] == v for k, v in fixed.items())])

    def one(self, **fixed: object) -> Point:
        (point,) = self.where(**fixed).all
        return point

    def values(self, parameter: str) -> list[Any]:
        return sorted({point.parameters[parameter] for point in self.all})

    def curve(self, parameter: str, result: str) -> Curve:
        x = self.values(parameter)
        return Curve.of(x, [self.one(**{parameter: value}).result(result) for value in x])


class Study:
    def __init__(self, out: Path, quick: bool, seed: int) -> None:
        self.out = out
        self.quick = quick
        self.seed = seed
        self._scans: dict[str, Points] = {}
        self._replicas: set[str] = set()
        (out / "scans").mkdir(parents=True, exist_ok=True)

    def choose(self, full: T, quick: T) -> T:
        return quick if self.quick else full

    def command(self, *words: object) -> None:
        program = os.environ.get("ACTIVEDISKS", "activedisks")
        status = subprocess.run([program, *map(str, words)], stdout=subprocess.DEVNULL, check=False)
        if status.returncode != 0:
            sys.exit(f"activedisks {words[0]} did not finish. Run this command again to continue.")

    def scan(self, name: str, **settings: object) -> Points:
        """Runs what is not yet finished. The keywords are the keys of a scan file."""
        if name not in self._scans:
            file, folder = self.out / f"scans/{name}.toml", self.out / "scans" / name
            settings = {"engine": "cpu", "seed": self.seed, "checkpoint_every": 60} | settings
            file.write_text("".join(f"{k} = {json.dumps(v)}\n" for k, v in settings.items()))
            print(f"Scan {name}", file=sys.stderr)
            self.command("scan", file, "--out", folder, "--quiet")
            self._scans[name] = Points([Point(run) for run in load_scan(folder).runs()])
        return self._scans[name]

    def replicas(self, name: str, count: int, **settings: object) -> Points:
        """A scan of short runs, whose errors come from their scatter. They need not be steady."""
        self._replicas.add(name)
        return self.scan(name, replicas=count, **settings)

    def describe_runs(self) -> str:
        runs = [(name, point) for name, points in self._scans.items() for point in points]
        trials = sum(p.parameters["disks"] * p.run.summary["sweep"] for _, p in runs)
        judged = [point for name, point in runs if name not in self._replicas]
        unsteady = [f"\n  {point.run.folder}" for point in judged if not point.steady]
        return (
            f"{len(judged)} runs and {len(runs) - len(judged)} short replicas made {trials:.2g} "
            f"trials. Runs that are not steady: {len(unsteady)}{''.join(unsteady)}"
        )

    def show(self, axes: Axes, point: Point, *flags: str) -> None:
        """Draws the run's last state."""
        picture = point.run.folder / "small.png"
        self.command(
            "render", point.run.folder, "--out", picture, "--pixels", 600, "--overwrite", *flags
        )
        axes.imshow(imread(picture))
        axes.set(xticks=[], yticks=[])

    @contextmanager
    def figure(self, name: str, panels: int, columns: int = 3) -> Iterator[Sequence[Axes]]:
        columns = min(columns, panels)
        rows = -(-panels // columns)
        figure = Figure(figsize=(4.2 * columns, 3.5 * rows), layout="constrained")
        axes = [figure.add_subplot(rows, columns, i + 1) for i in range(panels)]
        yield axes
        for panel in axes:
            if panel.get_legend_handles_labels()[0]:
                panel.legend(fontsize="small", frameon=False)
        figure.savefig(self.out / f"{name}.png", dpi=90)


def draw(axes: Axes, curve: Curve, label: str | None = None, style: str = "o-") -> None:
    axes.errorbar(*curve[:2], np.nan_to_num(curve.error), fmt=style, ms=3, lw=1, label=label)


def guide(axes: Axes, x: Array, y: Array, label: str | None = None, style: str = "k--") -> None:
    axes.plot(x, y, style, lw=1, label=label)
