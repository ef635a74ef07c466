import os
from collections.abc import Iterator, Sequence
from pathlib import Path

from . import _core
from ._frame import BoxLike, Disks, Frame, box_settings, to_frame
from ._values import StrPath, to_settings, to_text


def read_frames(source: StrPath, *, box: BoxLike | None = None) -> Iterator[Frame]:
    """The frames of a GSD, XYZ, LAMMPS or CSV file, a checkpoint or a run folder, one at a time.

    `box`, which is L or (Lx, Ly), is for a file that does not give it.
    """
    stream = _core.FrameStream(source, to_settings(**box_settings(box)))
    return (Frame(**fields) for fields in iter(stream.next, None))


def read_last_frame(source: StrPath, *, box: BoxLike | None = None) -> Frame:
    """The last frame of a file, or the latest state of a run."""
    return Frame(**_core.last_frame(source, to_settings(**box_settings(box))))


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

    `color` is cluster, species, direction, psi6, or mobility, which is measured from `earlier`. By
    default it is species if there are two, and otherwise cluster. `crop` is (x, y, width, height).
    `pixels` is the longer side, or 0 for one that suits the view. `plain` leaves out the inset and
    scale bars that a view gets when its disks are too small to see.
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
    before = [] if earlier is None else [earlier]
    _core.render(frame, out, color, list(crop), to_text(pixels), gap, before, plain)
