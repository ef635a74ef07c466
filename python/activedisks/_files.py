import os
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeAlias

from . import _core
from ._frame import BoxLike, Disks, Frame, box_settings, frame_from, require_one_history, to_frame
from ._values import StrPath, to_settings, to_text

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
    return (Frame(**fields) for fields in iter(stream.next, None))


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


def write_frame(
    disks: Disks, file: StrPath, *, box: BoxLike | None = None, overwrite: bool = False
) -> None:
    """Writes the format that the extension names: .gsd, .xyz, .lammpstrj or .csv."""
    if not overwrite and Path(file).exists():
        raise ValueError(f"{file} already exists; add overwrite=True to replace it")
    _core.write_frame(to_frame(disks, box), file)


def render(
    source: Disks | StrPath,
    out: StrPath,
    *,
    box: BoxLike | None = None,
    color: str | None = None,
    crop: Sequence[float] = (),
    pixels: int = 0,
    contact_gap: float | None = None,
    earlier: Frame | None = None,
    plain: bool = False,
) -> None:
    """Draws the disks, or the last frame of a file or run, as a PNG.

    `color` is cluster, species, direction, psi6, voronoi, or mobility, which is measured from
    `earlier`. By default it is species if there are two, and otherwise cluster. `crop` is (x, y,
    width, height). `pixels` is the longer side, or 0 for one that suits the view. `plain` leaves
    out the inset and scale bars that a view gets when its disks are too small to see.
    """
    if Path(out).suffix.lower() != ".png":
        raise ValueError(f"out must end in .png, not '{out}'")
    if isinstance(source, str | os.PathLike):
        frame = read_last_frame(source, box=box)
    else:
        frame = to_frame(source, box)
    gap = frame.contact_gap if contact_gap is None else contact_gap
    if color is None:
        color = "cluster" if frame.species is None else "species"
    if earlier is not None:
        require_one_history(earlier, frame)
    before = [] if earlier is None else [earlier]
    _core.render(frame, out, color, list(crop), to_text(pixels), gap, before, plain)
