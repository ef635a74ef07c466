"""Checks that a sound simulator must pass.

They take their errors from the scatter of replicas, so they fail by chance at a known rate, however
short or correlated the runs are.
"""

import numpy as np
from scipy.stats import t as student

from .claims import Claim, Verdict
from .estimates import Array

#: How often a check fails by chance.
FALSE_ALARMS = 1e-4


def _verdict(text: str, gaps: Array, errors: Array, freedom: int) -> Claim:
    tested = np.isfinite(gaps) & ((errors > 0) | (gaps != 0))
    with np.errstate(divide="ignore"):
        distances = np.abs(gaps[tested] / errors[tested])
    if len(distances) == 0:
        return Claim(text, "-", "-", Verdict.UNDECIDED, exact=True)
    limit = student.isf(FALSE_ALARMS / 2 / len(distances), freedom)
    verdict = Verdict.AGREES if distances.max() < limit else Verdict.DIFFERS
    ours = f"{distances.max():.1f}, of {len(distances)} results"
    return Claim(f"{text}: the worst distance, in errors", f"< {limit:.1f}", ours, verdict, True)


def _error(samples: Array) -> Array:
    return np.asarray(samples.std(axis=0, ddof=1) / np.sqrt(len(samples)))


def equal_to(text: str, samples: Array, exact: Array) -> Claim:
    """`samples` has a row for each replica and a column for each result."""
    return _verdict(text, samples.mean(axis=0) - exact, _error(samples), len(samples) - 1)


def alike(text: str, a: Array, b: Array) -> Claim:
    """Of two sets with as many replicas. A result that any of them lacks is left out."""
    gaps = a.mean(axis=0) - b.mean(axis=0)
    return _verdict(text, gaps, np.hypot(_error(a), _error(b)), 2 * len(a) - 2)
