"""Values with errors, and the few fits that the claims need."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]


class Estimate(NamedTuple):
    value: float
    error: float

    def __str__(self) -> str:
        if not np.isfinite(self.value):
            return "-"
        if not self.error > 0 or not np.isfinite(self.error):
            return f"{self.value:.3g}"
        decimals = max(0, 1 - int(np.floor(np.log10(self.error * 3))))
        return f"{self.value:.{decimals}f} ± {self.error:.{decimals}f}"


UNKNOWN = Estimate(np.nan, np.nan)


class Curve(NamedTuple):
    x: Array
    y: Array
    error: Array

    @staticmethod
    def of(x: ArrayLike, estimates: Sequence[Estimate]) -> "Curve":
        """Without the points whose value is unknown."""
        y, error = np.array(estimates, dtype=float).reshape(-1, 2).T
        return Curve(np.asarray(x, dtype=float), y, error).where(np.isfinite(y))

    def where(self, keep: NDArray[np.bool_]) -> "Curve":
        return Curve(self.x[keep], self.y[keep], self.error[keep])

    def between(self, low: float, high: float = np.inf) -> "Curve":
        return self.where((self.x >= low) & (self.x <= high))

    def known(self) -> "Curve":
        """The points that are known to a quarter of their value."""
        return self.where(self.error < self.y / 4)

    def at(self, x: float) -> Estimate:
        found = self.between(x, x)
        return Estimate(found.y[0], found.error[0]) if len(found.x) else UNKNOWN

    def scaled(self, x: ArrayLike = 1, y: ArrayLike = 1) -> "Curve":
        """Divided by these."""
        return Curve(self.x / np.asarray(x), self.y / np.asarray(y), self.error / np.asarray(y))


def propagate(statistic: Callable[[Array], float], y: Array, error: Array) -> Estimate:
    """The statistic of y, with its spread when y is redrawn within its errors."""
    noise = np.random.default_rng(1).standard_normal((200, len(y)))
    with np.errstate(invalid="ignore", divide="ignore"):
        value = statistic(y)
        if not np.isfinite(error).all():
            return Estimate(value, np.nan)
        redrawn = np.array([statistic(row) for row in y + error * noise])
    redrawn = redrawn[np.isfinite(redrawn)]
    return Estimate(value, float(redrawn.std()) if len(redrawn) > 100 else np.nan)


def ratio(a: Estimate, b: Estimate) -> Estimate:
    value = a.value / b.value
    return Estimate(value, abs(value) * float(np.hypot(a.error / a.value, b.error / b.value)))


def difference(a: Estimate, b: Estimate) -> Estimate:
    return Estimate(a.value - b.value, float(np.hypot(a.error, b.error)))


def combine(weights: Array, y: Array, error: Array, one_run: bool) -> Estimate:
    """Σ weights × y.

    Points from separate runs are independent. Those of one run are correlated in a way that its
    tables do not tell, so they get the largest error that any correlation could give.
    """
    return Estimate(float(weights @ y), float(np.linalg.norm(weights * error, 1 if one_run else 2)))


def exponent(curve: Curve, one_run: bool = False) -> Estimate:
    """The slope on logarithmic axes, with equal weight for every point."""
    curve = curve.where((curve.x > 0) & (curve.y > 0))
    if len(curve.x) < 2:
        return UNKNOWN
    centred = np.log(curve.x) - np.log(curve.x).mean()
    return combine(centred / (centred @ centred), np.log(curve.y), curve.error / curve.y, one_run)


def misfit_ratio(curve: Curve, form: Array, rival: Array) -> Estimate:
    """The rms misfit of ln y as a straight line in `form`, over that in `rival`."""
    if len(curve.x) < 4:
        return UNKNOWN

    def misfit(x: Array, log_y: Array) -> float:
        return float(np.std(log_y - np.polyval(np.polyfit(x, log_y, 1), x)))

    return propagate(
        lambda y: misfit(form, y) / misfit(rival, y), np.log(curve.y), curve.error / curve.y
    )


def inverse(estimate: Estimate) -> Estimate:
    return ratio(Estimate(1, 0), estimate)


def first_crossing(x: Array, y: Array, level: float) -> float:
    """Where y first rises through the level, by linear interpolation."""
    above = np.flatnonzero(y >= level)
    if len(above) == 0 or above[0] == 0:
        return np.nan
    pair = slice(above[0] - 1, above[0] + 1)
    return float(np.interp(level, y[pair], x[pair]))
