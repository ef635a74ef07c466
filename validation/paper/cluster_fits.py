"""Exponents of P(n) and fractal dimensions, over any range of cluster sizes."""

import numpy as np

from .estimates import UNKNOWN, Curve, Estimate, combine, exponent, inverse
from .study import Point

#: A bin with fewer clusters is left out.
FEWEST = 10
#: No bin of P(n) outweighs one that is known this well, as in the simulator's own fit.
BEST_KNOWN = 0.05


def size_distribution(point: Point) -> Curve:
    """P(n) by count, in logarithmic bins."""
    return point.curve("cluster_sizes_log", "size", "probability", "probability_error")


def power(distribution: Curve) -> Estimate:
    """α in P(n) ∝ n^−α."""
    slope = exponent(distribution, one_run=True)
    return Estimate(-slope.value, slope.error)


def power_with_cutoff(distribution: Curve) -> Estimate:
    """α in P(n) ∝ n^−α exp(−n/n*)."""
    n, probability, error = distribution
    if len(n) < 4:
        return UNKNOWN
    weight = 1 / np.hypot(error / probability, BEST_KNOWN)
    terms = np.column_stack([-np.log(n), -n, np.ones_like(n)])
    coefficients = np.linalg.pinv(terms * weight[:, None])[0] * weight
    return combine(coefficients, np.log(probability), error / probability, one_run=True)


def lengths(point: Point, length: str) -> Curve:
    """The mean of a length against n, in four bins an octave."""
    table = point.run.tables["cluster_shapes"]
    bins = np.floor(4 * np.log2(table["size"]))
    sizes, means = [], []
    for rows in (bins == each for each in np.unique(bins[bins > 0])):
        n, count, y, error = (table[k][rows] for k in ("size", "count", length, f"{length}_error"))
        if count.sum() < FEWEST:
            continue
        share = count / count.sum()
        # A size that was seen once has no error. Its distance from the rest of the bin stands in.
        error = np.where(np.isfinite(error), error, y - share @ y * np.sqrt(n / (share @ n)))
        sizes.append(share @ n)
        means.append(combine(share, y, error, one_run=False))
    return Curve.of(sizes, means)


def dimension(point: Point, length: str, low: float, high: float = np.inf) -> Estimate:
    """d in n ∝ length^d."""
    curve = lengths(point, length).between(low, high)
    return inverse(exponent(curve, one_run=True)) if len(curve.x) >= 4 else UNKNOWN
