"""From what a caller passes to what the C++ library takes."""

import os
from collections.abc import Iterable, Mapping
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core

Array: TypeAlias = NDArray[np.float64]
StrPath: TypeAlias = str | os.PathLike[str]


def to_text(value: object) -> str:
    """A value as the command line would have it, so that both check it with the same code."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, str | os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, Mapping):  # A stage.
        return ",".join(f"{key}={to_text(item)}" for key, item in value.items())
    if isinstance(value, Iterable):
        items = list(value)
        are_rows = items and isinstance(items[0], Mapping | list | tuple | np.ndarray)
        return (";" if are_rows else ",").join(map(to_text, items))
    return str(value)


def to_settings(**keywords: object) -> dict[str, str]:
    """None leaves an option at its default."""
    settings = {key: to_text(value) for key, value in keywords.items() if value is not None}
    if settings.get("obstacles") == "" and not isinstance(keywords["obstacles"], str):
        settings["obstacles"] = "none"
    return settings


def to_count(name: str, value: float) -> int:
    """Takes a whole float such as 1e6."""
    return _core.to_count(name, to_text(value))


def to_vectors(name: str, values: ArrayLike) -> Array:
    """A read-only copy of shape (N, 2)."""
    array = np.asarray(values)
    if array.dtype.kind not in "iuf":
        raise ValueError(f"{name} must be real numbers, not {array.dtype}")
    if array.ndim != 2 or array.shape[1] not in (2, 3):
        raise ValueError(f"{name} must have the shape (N, 2) or (N, 3), not {array.shape}")
    if not np.isfinite(array).all():
        raise ValueError(f"{name} must be finite")
    if array[:, 2:].any():
        raise ValueError(f"{name} must lie in the plane z = 0")
    return read_only(np.array(array[:, :2], dtype=np.float64, order="C"))


def read_only(array: Array) -> Array:
    array.flags.writeable = False
    return array
