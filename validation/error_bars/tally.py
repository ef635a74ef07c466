"""Compares what the runs state with what they scatter by, and with the truth."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from activedisks import Results

from .panel import State, Way

Array = NDArray[np.float64]

MEANS = ("acceptance", "mean_cluster_size", "weighted_cluster_size", "diffusion", "pressure")
#: A fit reaches rarer sizes in a longer run, so its truth is the mean of runs of the same length.
FITS = ("cluster_size_slope", "cluster_size_exponent")


def estimates(runs: list[Results], key: str) -> tuple[Array, Array]:
    """The values and the errors, which are NaN in the runs that have none."""
    values, errors = np.array([run.results.get(key) or (np.nan, np.nan) for run in runs]).T
    return values, errors


@dataclass(frozen=True)
class Cell:
    """One result, in the runs of one case that have it."""

    key: str
    #: The scatter between the seeds over the root mean square of their errors.
    ratio: float
    relative_scatter: float
    #: By run: the distance from the truth in errors, or NaN. The truth's own error is included.
    distances: Array


@dataclass(frozen=True)
class Case:
    state: State
    way: Way
    runs: list[Results]
    long_runs: list[Results]

    def _cell(self, key: str) -> Cell | None:
        values, errors = estimates(self.runs, key)
        known = errors > 0
        if known.sum() < len(self.runs) / 2:
            return None
        truths, doubts = estimates(self.long_runs, key)
        if key in FITS:
            values = values - self._length_trend(values, known)
            truths, doubts = values[known], errors[known]
        doubt = np.linalg.norm(doubts) / len(doubts)
        scatter = values[known].std(ddof=1)
        return Cell(
            key,
            scatter / np.sqrt(np.mean(errors[known] ** 2)),
            scatter / abs(values[known].mean()),
            (values - truths.mean()) / np.hypot(errors, doubt),
        )

    @property
    def measured(self) -> Array:
        return np.array([run.summary["sweep"] - run.summary["warmup_sweeps"] for run in self.runs])

    def _length_trend(self, values: Array, known: NDArray[np.bool_]) -> Array:
        """The part of the values that is a straight line in the logarithm of the run's length."""
        lengths: Array = np.log(self.measured / self.measured[0])
        if not lengths[known].any():
            return lengths
        return float(np.polyfit(lengths[known], values[known], 1)[0]) * lengths

    @cached_property
    def cells(self) -> list[Cell]:
        return [cell for cell in map(self._cell, MEANS + FITS) if cell]

    @property
    def warned(self) -> NDArray[np.bool_]:
        return np.array([bool(run.warnings) for run in self.runs])

    @property
    def far_out(self) -> NDArray[np.bool_]:
        """By run: whether any mean is over three errors, stated or true, from the truth."""
        far = np.zeros(len(self.runs), dtype=bool)
        for key in MEANS:
            values, errors = estimates(self.runs, key)
            truths, doubts = estimates(self.long_runs, key)
            if np.isfinite(values).sum() < len(self.runs) / 2:
                continue
            # No widening or withholding of the stated error can hide a bias from the scatter.
            error = np.fmin(errors, np.nanstd(values, ddof=1))
            doubt = np.linalg.norm(doubts) / len(doubts)
            far |= abs(values - truths.mean()) > 3 * np.hypot(error, doubt)
        return far

    @property
    def sweeps(self) -> float:
        return float(np.mean([run.summary["sweep"] for run in self.runs]))

    @property
    def hindsight(self) -> float:
        """The least that would do: no warm-up, then enough for the precision and its error."""
        asked = self.runs[0].parameters
        scatter = max(cell.relative_scatter for cell in self.cells if cell.key in asked["until"])
        shortest = np.mean([run.details["shortest_measurement"] for run in self.runs])
        return float(max(self.measured.mean() * (scatter / asked["precision"]) ** 2, shortest))


def pooled_ratio(cells: list[Cell]) -> float:
    return float(np.sqrt(np.mean([cell.ratio**2 for cell in cells])))


def covered(cells: list[Cell]) -> float:
    """The share of the results within two errors of the truth."""
    distances = np.concatenate([cell.distances for cell in cells])
    return float(np.mean(abs(distances[np.isfinite(distances)]) <= 2))
