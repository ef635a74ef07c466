import json
import logging
from collections.abc import Iterable, Iterator, Sequence
from copy import copy
from itertools import chain, zip_longest
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._files import ColumnMeanings, Files, reading_settings, to_paths
from ._frame import BoxLike, Disks, Frame, HasFrame, require_one_history, share_history, to_frame
from ._notebook import counted, progress_of
from ._observables import Observables, to_callbacks
from ._results import Caveat, Estimate, Report, Results
from ._tables import Table
from ._values import Array, to_settings, to_vectors


class Clusters(NamedTuple):
    """Clusters are numbered from 0, in the order of their lowest disk."""

    #: By disk: its cluster.
    labels: NDArray[np.uint32]
    #: By cluster: its number of disks.
    sizes: NDArray[np.uint32]
    #: The clusters that touch their own periodic image.
    wrapping: NDArray[np.uint32]


class ClusterShapes(NamedTuple):
    """By cluster, as `find_clusters` numbers them."""

    gyration_radius: Array
    end_to_end: Array


def analyze(
    source: Disks | Iterable[Disks] | Files,
    *,
    box: BoxLike | None = None,
    times: Iterable[float] | None = None,
    unwrapped: bool = False,
    measure: str | Sequence[str] = "all",
    tau: float | None = None,
    contact_gap: float | None = None,
    q: ArrayLike | None = None,
    tracers: int | None = None,
    threads: int | None = None,
    diameter: float | None = None,
    columns: ColumnMeanings | None = None,
    periodic: str | None = None,
    remove_drift: bool = False,
    pair_range: float | None = None,
    density_window: float | None = None,
    overlap_distance: float | None = None,
    observables: Observables | None = None,
) -> Report:
    """The measurements of `activedisks analyze`, in memory.

    `source` is what `read_frames` takes, with its keywords; or one set of disks, or any iterable of
    them, such as an array of shape (frames, N, 2). Bare arrays need `box`. Their dynamics needs
    `unwrapped=True`, and their `times` are 0, 1, 2, … unless given. `observables` are as in `run`.
    """
    keywords = locals()
    settings = to_settings(
        **{key: keywords[key] for key in ("tau", "threads", *_core.measure_keys())}
    )
    callbacks = to_callbacks(observables)
    if paths := to_paths(source.folder if isinstance(source, Results) else source):
        if times is not None or unwrapped:
            raise ValueError("times and unwrapped are for bare arrays: a frame has its own")
        reading = reading_settings(box, diameter, columns, periodic)
        with progress_of("frames") as show:
            fields = _core.analyze_files(paths, settings | reading, callbacks, lambda n: show(n, 0))
        fields["reading"] = json.loads(fields["reading"])
        for warning in fields["warnings"]:
            if warning.startswith(tuple(str(path) for path in paths)):
                logging.getLogger("activedisks").warning(warning)
    else:
        if (diameter, columns, periodic) != (None, None, None):
            raise ValueError("diameter, columns and periodic describe a file; a Frame has its own")
        frames = _frames_of(source, box, times, unwrapped)
        first = next(frames, None)
        if first is None:
            raise ValueError("there are no frames to analyze")
        defaults = to_settings(tau=first.tau, contact_gap=first.contact_gap)
        changes: list[int] = []
        followed = chain([first], _followed_from(first, frames, changes))
        fields = _core.analyze(counted(followed, "frames"), defaults | settings, callbacks)
        if changes:
            _mark_as_mixed(fields, changes[0])
    results = {key: pair and Estimate(*pair) for key, pair in fields.pop("results").items()}
    caveats = {key: Caveat(*why) for key, why in fields.pop("caveats").items()}
    tables = {name: Table(columns) for name, columns in fields.pop("tables").items()}
    return Report(results=results, tables=tables, caveats=caveats, **fields)


def _frames_of(
    source: Any, box: BoxLike | None, times: Iterable[float] | None, unwrapped: bool
) -> Iterator[Frame]:
    if isinstance(source, Frame | HasFrame) or _is_one_frame(source):
        source = [source]
    for time, disks in enumerate(source) if times is None else _timed(source, times):
        if box is not None and not isinstance(disks, Frame | HasFrame):
            yield Frame(disks, box, time=time, unwrapped=unwrapped)
            continue
        frame = to_frame(disks, box)
        if times is not None or unwrapped:
            raise ValueError("times and unwrapped are for bare arrays: a frame has its own")
        yield frame


def _mark_as_mixed(fields: dict[str, Any], time: int) -> None:
    """Means over states with different parameters have no error, and give no pressure."""
    fields["warnings"].append(
        f"the parameters had changed by sweep {time}, so the means mix states"
    )
    results = fields["results"]
    if results["pressure"]:
        results["pressure"], fields["missing"]["pressure"] = None, "the parameters change"
        fields["tables"].get("series", {}).pop("pressure", None)
    fields["results"] = {key: pair and (pair[0], np.nan) for key, pair in results.items()}
    caveat = ("transient", "it is a mean over states that differ")
    fields["caveats"] = {key: caveat for key, pair in results.items() if pair}


def _followed_from(first: Frame, frames: Iterator[Frame], changes: list[int]) -> Iterator[Frame]:
    """Frames of another history have a structure to measure, but no displacements.

    The times of those that follow another rule than the first are added to `changes`.
    """
    for frame in frames:
        if share_history(first, frame):
            if first._origin and frame._origin and frame._origin.rule != first._origin.rule:
                changes.append(frame.time)
            yield frame
        else:
            stranger = copy(frame)
            stranger.unwrapped = False
            yield stranger


def _timed(frames: Iterable[Any], times: Iterable[float]) -> Iterator[tuple[float, Any]]:
    for time, disks in zip_longest(times, frames):
        if time is None or disks is None:
            raise ValueError("times must have one value for each frame")
        yield time, disks


def _is_one_frame(source: Any) -> bool:
    if hasattr(source, "__array__"):
        return np.ndim(source) < 3
    return isinstance(source, Sequence) and len(source) > 0 and np.ndim(source[0]) == 1


def find_clusters(
    disks: Disks, *, box: BoxLike | None = None, contact_gap: float | None = None
) -> Clusters:
    """Two disks touch when their surfaces are closer than contact_gap, by default δ0."""
    return Clusters(*_core.find_clusters(*_with_gap(disks, box, contact_gap)))


def cluster_shapes(
    disks: Disks, *, box: BoxLike | None = None, contact_gap: float | None = None
) -> ClusterShapes:
    """R_g and the largest distance within each cluster, made whole across the boundary.

    A cluster in `find_clusters(...).wrapping` is infinite, and gets the extent of one copy.
    """
    return ClusterShapes(*_core.cluster_shapes(*_with_gap(disks, box, contact_gap)).T)


def _with_gap(disks: Disks, box: BoxLike | None, contact_gap: float | None) -> tuple[Frame, float]:
    frame = to_frame(disks, box)
    return frame, frame.contact_gap if contact_gap is None else contact_gap


def hexatic_order(disks: Disks, *, box: BoxLike | None = None) -> NDArray[np.complex128]:
    """By disk: ψ₆ = ⟨exp(6iθ)⟩ over the bonds to its six nearest neighbours."""
    return _core.hexatic_order(to_frame(disks, box))


def voronoi_sides(disks: Disks, *, box: BoxLike | None = None) -> NDArray[np.uint32]:
    """By disk: the sides of its Voronoi cell, or 0 if an open edge of the box leaves it unknown."""
    return _core.voronoi_sides(to_frame(disks, box))


def structure_factor(disks: Disks, wave_vectors: ArrayLike, *, box: BoxLike | None = None) -> Array:
    """S(q) = |Σ exp(i q·r)|² / N at each wave vector, by the direct sum."""
    return _core.structure_factor(to_frame(disks, box), to_vectors("wave_vectors", wave_vectors))


def mean_squared_displacement(before: Disks, after: Disks) -> Estimate:
    """⟨|Δr|²⟩ between two sets of unwrapped positions."""
    return Estimate(*_core.mean_squared_displacement(*_pair(before, after)))


def self_scattering(before: Disks, after: Disks, q: float = 1.2) -> Estimate:
    """F_s(q) = ⟨J₀(q |Δr|)⟩ between two sets of unwrapped positions."""
    return Estimate(*_core.self_scattering(*_pair(before, after), q))


def non_gaussian_parameter(before: Disks, after: Disks) -> Estimate:
    """α₂ = ⟨|Δr|⁴⟩ / 2⟨|Δr|²⟩² − 1 between two sets of unwrapped positions."""
    return Estimate(*_core.non_gaussian_parameter(*_pair(before, after)))


def van_hove(before: Disks, after: Disks) -> Table:
    """G_s(x) = ⟨δ(x − |Δx|)⟩ over both axes: the columns x_low, x_high, x, g_s and error."""
    return Table(_core.van_hove(*_pair(before, after)))


def _pair(before: Disks, after: Disks) -> tuple[Array, Array]:
    """The unwrapped positions of the same disks at two times."""
    one, other = (d.frame() if isinstance(d, HasFrame) else d for d in (before, after))
    if isinstance(one, Frame) and isinstance(other, Frame):
        require_one_history(one, other)
    return _unwrapped(one), _unwrapped(other)


def _unwrapped(disks: Frame | ArrayLike) -> Array:
    return disks.unwrapped_positions if isinstance(disks, Frame) else to_vectors("positions", disks)
