"""Measurements of the user's own."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, SupportsFloat, TypeAlias

import numpy as np

from ._frame import Frame, frame_from

#: By the key of its result: a function that gives one number for a frame.
Observables: TypeAlias = Mapping[str, Callable[[Frame], SupportsFloat]]


def to_callbacks(observables: Observables | None) -> dict[str, Callable[[dict[str, Any]], float]]:
    """As the C++ library calls them."""
    if observables is None:
        return {}
    if not isinstance(observables, Mapping) or not all(
        isinstance(name, str) and callable(function) for name, function in observables.items()
    ):
        raise ValueError('observables must map names to functions, as in {"mine": function}')
    return {name: partial(_observe, name, function) for name, function in observables.items()}


def _observe(
    name: str, function: Callable[[Frame], SupportsFloat], fields: dict[str, Any]
) -> float:
    given = function(frame_from(fields))
    value = np.asarray(given)
    if value.ndim != 0 or value.dtype.kind not in "biuf":
        kind = f"an array of shape {value.shape}" if value.ndim else type(given).__name__
        raise ValueError(f"the observable {name} must return one real number, not {kind}")
    return float(value)
