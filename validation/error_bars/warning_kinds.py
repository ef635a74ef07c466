"""Tells the kinds of warning apart. A run that is too short is warned of whatever its state."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from activedisks import Results

#: How each begins.
KINDS = {
    "drift": "the state is not steady",
    "start": "the run has not been seen to forget",
    "length": "the run is too short",
    "other": "",
}


def _kind(warning: str) -> str:
    return next(kind for kind, beginning in KINDS.items() if warning.startswith(beginning))


def warned_of(kind: str, runs: Sequence[Results]) -> NDArray[np.bool_]:
    return np.array([kind in map(_kind, run.warnings) for run in runs])


def counts_by_kind(runs: Sequence[Results]) -> list[int]:
    return [int(warned_of(kind, runs).sum()) for kind in KINDS]
