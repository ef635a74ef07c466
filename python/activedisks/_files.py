import os
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeAlias

from . import _core
from ._frame import BoxLike, Disks, Frame, box_settings, frame_from, to_frame
from ._values import StrPath, to_settings

#: A path, or several that make a series.
Files: TypeAlias = StrPath | Sequence[StrPath]
#: As {"frame": "Slice", "x": 2}, or as the command takes them.
ColumnMeanings: TypeAlias = Mapping[str, str | int] | str


def to_paths(source: object) -> list[StrPath]:
    """Empty unless the source is a path, or a sequence of them."""
    items: Sequence[Any] = source if isinstance(source, list | tuple) else [source]
    return list(items) if all(isinstance(item, str | os.PathLike) for item in items) else []


def reading_settings(
    box: BoxLike | None,
    diameter: float | None,
    columns: ColumnMeanings | None,
    periodic: str | None,
) -> dict[str, str]:
    if isinstance(columns, Mapping):
        columns = ",".join(f"{meaning}={column}" for meaning, column in columns.items()) or None
    return to_settings(diameter=diameter, columns=columns, periodic=periodic, **box_settings(box))


def read_frames(
    source: Files,
    *,
    box: BoxLike | None = None,
    diameter: float | None = None,
    columns: ColumnMeanings | None = None,
    periodic: str | None = None,
) -> Iterator[Frame]:
    """The frames of a file, a series of files, a checkpoint or a run folder, one at a time.

    `box`, which is L or (Lx, Ly), is for a file that does not give it. It and `diameter` are in the
    file's unit. `columns` says what columns mean, and `periodic` is xy, x, y or none.
    """
    stream = _core.FrameStream(to_paths(source), reading_settings(box, diameter, columns, periodic))
    return (frame_from(fields) for fields in iter(stream.next, None))


def read_last_frame(
    source: Files,
    *,
    box: BoxLike | None = None,
    diameter: float | None = None,
    columns: ColumnMeanings | None = None,
    periodic: str | None = None,
) -> Frame:
    """The last frame of what `read_frames` takes, or the latest state of a run."""
    settings = reading_settings(box, diameter, columns, periodic)
    return frame_from(_core.last_frame(to_paths(source), settings))


def guard_file(file: StrPath, overwrite: bool) -> None:
    if not overwrite and Path(file).exists():
        raise ValueError(f"{file} already exists; add overwrite=True to replace it")


def write_frame(
    disks: Disks, file: StrPath, *, box: BoxLike | None = None, overwrite: bool = False
) -> None:
    """Writes the format that the extension names: .gsd, .xyz, .lammpstrj or .csv."""
    guard_file(file, overwrite)
    _core.write_frame(to_frame(disks, box), file)
