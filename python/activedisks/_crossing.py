"""The percolation threshold of a scan, where the wrapping probabilities of several sizes cross."""

from dataclasses import dataclass, field
from itertools import combinations, pairwise
from math import nan
from typing import Any, NamedTuple

import numpy as np

from ._markup import estimate_text
from ._results import Estimate, Scan
from ._scaling import NU, ScalingFit, first_guess, fit_scaling
from ._tables import Columns, Table, rows_where
from ._values import Array

KEY = "wrapping_probability"
#: A probability nearer than this to 0 or 1 says little of where the curve rises.
TAIL = 0.02
#: A run whose probability has no error counts as so many independent frames.
FRAMES_WITHOUT_ERROR = 3
#: With fewer independent frames on its rise, a size's curve may be far too steep by chance.
FEWEST_FRAMES = 50
#: A difference of more than so many errors is not put down to chance.
PLAINLY = 3


@dataclass(frozen=True, eq=False, repr=False)
class Crossing:
    """Where the wrapping probabilities against φ cross, for systems of several sizes."""

    #: The values of the scan's other varied keys.
    parameters: dict[str, Any]
    #: The rows of the scan's table that have those values and a wrapping probability.
    table: Table
    #: φ_c, from all the sizes together. None if the data show no crossing, and a warning says why.
    phi: Estimate | None = None
    #: The wrapping probability at φ_c.
    probability: Estimate | None = None
    #: The exponent ν with which the curves steepen, as L^(1/ν) for a box of side L.
    nu: Estimate | None = None
    #: φ_c from each size and the next alone, by their two N, if those two show a crossing.
    pairs: dict[tuple[int, int], Estimate] = field(default_factory=dict)
    #: Reasons to distrust φ_c, or why there is none.
    warnings: list[str] = field(default_factory=list)

    def __repr__(self) -> str:
        where = "".join(f", {key} = {value}" for key, value in self.parameters.items())
        found = f"phi = {estimate_text(*self.phi)}" if self.phi else "none"
        return "\n".join([f"<Crossing: {found}{where}>", *(f"warning: {w}" for w in self.warnings)])


def find_crossings(scan: Scan) -> list[Crossing]:
    """The percolation threshold of a scan over `phi` and `disks`.

    There is one for each combination of the other keys that the scan varies. The list is empty if
    it does not vary those two, or has no wrapping probability.
    """
    if not {"phi", "disks"} <= set(scan.varied) or KEY not in scan.table:
        return []
    table = rows_where(scan.table, np.isfinite(scan.table[KEY]) & (scan.table["phi"] > 0))
    others = [key for key in scan.varied if key in table and key not in ("phi", "disks")]
    rows: dict[tuple[Any, ...], list[int]] = {}
    for row in range(len(table[KEY])):
        rows.setdefault(tuple(table[key][row].item() for key in others), []).append(row)
    return [
        _crossing(dict(zip(others, values, strict=True)), Table(rows_where(table, chosen)))
        for values, chosen in rows.items()
    ]


class _NoCrossing(Exception):
    """It carries the reason."""


class _Fit(NamedTuple):
    scaling: ScalingFit
    #: The rows that it rests on.
    used: Any
    errors: Array
    misfit: float
    #: Whether some size has too few frames.
    is_scant: bool

    def estimate(self, parameter: int) -> Estimate:
        return Estimate(float(self.scaling.parameters[parameter]), float(self.errors[parameter]))


def _crossing(parameters: dict[str, Any], table: Table) -> Crossing:
    pairs = _fit_pairs(table)
    by_pair = {sizes: fit.estimate(0) for sizes, (fit, _) in pairs.items()}
    try:
        fit = _fit(table)
    except _NoCrossing as reason:
        return Crossing(parameters, table, pairs=by_pair, warnings=[str(reason)])
    inverse_nu = fit.estimate(1)
    nu = Estimate(1 / inverse_nu.value, inverse_nu.error / inverse_nu.value**2)
    warnings = _doubts(table, fit)
    if _pairs_disagree(list(pairs.values())):
        warnings.append(
            "pairs of sizes cross at different φ, so the error is too small: the crossing still "
            "moves with N, and the largest pair is the nearest to its limit"
        )
    return Crossing(parameters, table, fit.estimate(0), _height(fit), nu, by_pair, warnings)


def _is_rising(probability: Array) -> Any:
    return np.abs(probability - 0.5) < 0.5 - TAIL


def _independent_frames(table: Columns) -> Array:
    """How many would give each probability its error."""
    probability, error = table[KEY], table[f"{KEY}_error"]
    known = (error > 0) & (probability > 0) & (probability < 1)
    frames = FRAMES_WITHOUT_ERROR * table["replicas"]
    frames[known] = (probability * (1 - probability))[known] / error[known] ** 2
    # A few replicas can agree closely by chance, and that point must not rule the fit.
    for size in np.unique(table["disks"][known]):
        alike = known & (table["disks"] == size)
        frames[alike] = np.minimum(frames[alike], 2 * np.median(frames[alike]))
    return frames


def _shared_range(table: Columns) -> tuple[float, float]:
    """The packing fractions that at least two sizes reach down to, and up to."""
    each = [table["phi"][table["disks"] == size] for size in np.unique(table["disks"])]
    return sorted(phi.min() for phi in each)[1], sorted(phi.max() for phi in each)[-2]


def _fit_curve(table: Columns) -> _Fit:
    phi, probability, frames = table["phi"], table[KEY], _independent_frames(table)
    length = np.sqrt(table["disks"] / table["disks"].max())

    def refined(used: Any, start: Array, expected: Array) -> ScalingFit:
        # A point's own error shrinks if it strays towards 0 or 1, and as a weight would drag the
        # curve after it. So the errors are those of the curve, and are found along with it.
        for _ in range(4):
            error = np.sqrt(np.maximum(expected * (1 - expected), TAIL / 2) / frames[used])
            fit = fit_scaling(phi[used], length[used], probability[used], error, start)
            start, expected = fit.parameters, fit.fitted
        return fit

    straight = refined(slice(None), first_guess(phi, length, probability), 0.5 + 0 * phi)
    # A polynomial may turn back in the far tails, which fix nothing anyway.
    used = _is_rising(straight.fitted) | (np.abs(probability - straight.fitted) > TAIL)
    used |= _is_rising(probability)
    points = int(used.sum())
    sizes = table["disks"][used]
    is_scant = any(frames[used][sizes == size].sum() < FEWEST_FRAMES for size in set(sizes))
    # Up to two more terms bend f, as long as two degrees of freedom are left.
    more_terms = 0 if is_scant else min(2, max(0, points - 6))
    bent = refined(used, np.pad(straight.parameters, (0, more_terms)), straight.fitted[used])
    return _Fit(bent, used, bent.errors(points), bent.misfit(points), is_scant)


def _fit(table: Columns) -> _Fit:
    """Raises _NoCrossing unless the data show one."""
    _, rising = np.unique(table["disks"][_is_rising(table[KEY])], return_counts=True)
    if np.count_nonzero(rising >= 2) < 2:
        raise _NoCrossing(
            f"fewer than two sizes have two wrapping probabilities between {TAIL} and {1 - TAIL}: "
            "scan the φ at which they rise, in finer steps"
        )
    fit = _fit_curve(table)
    phi_c, inverse_nu = fit.estimate(0), fit.estimate(1)
    if not inverse_nu.value > 2 * inverse_nu.error:
        raise _NoCrossing(
            "the larger systems' curves are not clearly steeper, so they may cross anywhere: run "
            "for longer, add replicas, or use sizes that differ more"
        )
    low, high = _shared_range(table)
    if not low <= phi_c.value <= high:
        raise _NoCrossing(
            f"the curves do not cross between φ = {low:g} and {high:g}: extend the scan to "
            f"{'lower' if phi_c.value < low else 'higher'} φ"
        )
    return fit


def _height(fit: _Fit) -> Estimate:
    constant = fit.estimate(2)
    probability = float(1 + np.tanh(constant.value / 2)) / 2
    return Estimate(probability, probability * (1 - probability) * constant.error)


def _fit_pairs(table: Columns) -> dict[tuple[int, int], tuple[_Fit, Array]]:
    """Each fit comes with the pull of every row of the table on its φ_c."""
    pairs = {}
    for small, large in pairwise(np.unique(table["disks"])):
        rows = np.flatnonzero(np.isin(table["disks"], (small, large)))
        try:
            fit = _fit(rows_where(table, rows))
        except _NoCrossing:
            continue
        pulls = np.zeros(len(table[KEY]))
        pulls[rows[fit.used]] = fit.scaling.pulls[0] * np.sqrt(max(1, fit.misfit))
        pairs[int(small), int(large)] = fit, pulls
    return pairs


def _pairs_disagree(pairs: list[tuple[_Fit, Array]]) -> bool:
    # Two pairs that share a size have opposite errors from it, so theirs do not add in quadrature.
    return any(
        abs(a.estimate(0).value - b.estimate(0).value) > PLAINLY * np.linalg.norm(on_a - on_b)
        for (a, on_a), (b, on_b) in combinations(pairs, 2)
    )


def _doubts(table: Columns, fit: _Fit) -> list[str]:
    phi_c, inverse_nu = fit.estimate(0), fit.estimate(1)
    low, high = _shared_range(table)
    used = rows_where(table, fit.used)
    freedom = len(used[KEY]) - len(fit.errors)
    unsteady = np.count_nonzero(used.get("steady", nan) < used["replicas"])
    checks = [
        (
            not low <= phi_c.value - 2 * phi_c.error < phi_c.value + 2 * phi_c.error <= high,
            "the crossing is within two errors of the end of the range of φ: extend the scan",
        ),
        (
            inverse_nu.value < 4 * inverse_nu.error,
            "the curves differ so little in steepness that the error of the crossing is rough",
        ),
        (
            fit.is_scant,
            f"some size has fewer than {FEWEST_FRAMES} independent frames on its rise, so the "
            "error may be too small: run for longer, or add replicas",
        ),
        (
            freedom < 2,
            "too few points lie on the rise to test the fit: scan φ in finer steps",
        ),
        (
            fit.misfit > 1 + PLAINLY * np.sqrt(2 / max(1, freedom)),
            f"no one curve describes all the sizes: χ² is {fit.misfit:.1f} per degree of freedom, "
            "and the errors are widened by its root",
        ),
        (
            abs(inverse_nu.value - 1 / NU) > PLAINLY * inverse_nu.error,
            "ν is not the 4/3 of ordinary percolation, so these sizes may be too small to scale",
        ),
        (unsteady > 0, f"{unsteady} of the {len(used[KEY])} points have runs that are not steady"),
    ]
    return [warning for fails, warning in checks if fails]
