import os
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple, cast

from . import _core
from ._files import read_frames, read_last_frame
from ._frame import BoxLike, Disks, Frame, HasFrame, require_one_history, to_frame
from ._notebook import counted
from ._values import StrPath, to_text


class Style(NamedTuple):
    """As the C++ library takes it."""

    color: str
    crop: list[float]
    pixels: str
    contact_gap: float
    inset: bool
    scale_bar: bool


def render(
    source: Disks | StrPath | Iterable[Frame],
    out: StrPath,
    *,
    box: BoxLike | None = None,
    color: str | None = None,
    crop: Sequence[float] = (),
    pixels: int = 0,
    contact_gap: float | None = None,
    earlier: Frame | None = None,
    plain: bool = False,
    inset: bool = True,
    fps: float = 15,
) -> None:
    """Draws the disks, or the last frame of a file or run, as a PNG.

    If `out` ends in .mp4 or .gif, it makes a movie, with ffmpeg, at `fps` frames a second. The
    source is then a file, a run with a trajectory, or any iterable of frames.

    `color` is cluster, species, direction, psi6, voronoi, or mobility, which is measured from
    `earlier`, or in a movie from the frame before. By default it is species if there are two, and
    otherwise cluster. `crop` is (x, y, width, height). `pixels` is the longer side, or 0 for one
    that suits the view. A view whose disks are too small to see gets an inset and scale bars.
    `inset=False` gives any view a scale bar and no inset, and `plain` leaves out both.
    """

    def style_for(frame: Frame) -> Style:
        return Style(
            color or ("cluster" if frame.species is None else "species"),
            list(crop),
            to_text(pixels),
            frame.contact_gap if contact_gap is None else contact_gap,
            inset=inset and not plain,
            scale_bar=not inset and not plain,
        )

    suffix = Path(out).suffix.lower()
    if suffix in (".mp4", ".gif"):
        frames = _Reel(source, box)
        if (first := next(frames.rewind(), None)) is None:
            raise ValueError("there are no frames to draw")
        _core.render_movie(lambda: counted(frames.rewind(), "frames"), out, style_for(first), fps)
        return
    if suffix != ".png":
        raise ValueError(f"out must end in .png, .mp4 or .gif, not '{out}'")
    if isinstance(source, str | os.PathLike):
        frame = read_last_frame(source, box=box)
    else:
        frame = to_frame(cast(Disks, source), box)
    if earlier is not None:
        require_one_history(earlier, frame)
    _core.render(frame, out, style_for(frame), [] if earlier is None else [earlier])


class _Reel:
    """Frames that can be gone through more than once. Those of a file are read again."""

    def __init__(self, source: object, box: BoxLike | None) -> None:
        self._box = box
        self._path = (
            source if isinstance(source, str | os.PathLike) else getattr(source, "folder", None)
        )
        if self._path is None:
            items = (
                [source] if isinstance(source, Frame | HasFrame) else cast(Iterable[Disks], source)
            )
            self._frames = [to_frame(disks, box) for disks in items]

    def rewind(self) -> Iterator[Frame]:
        return iter(self._frames) if self._path is None else read_frames(self._path, box=self._box)


def thumbnail(frame: Frame, pixels: int = 420) -> bytes:
    """A small PNG, for a notebook or a page."""
    with TemporaryDirectory() as folder:
        file = Path(folder, "frame.png")
        render(frame, file, pixels=pixels)
        return file.read_bytes()
