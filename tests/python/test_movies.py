"""Movies, and the marks on a picture."""

import os
import shutil
import subprocess

import numpy as np
import pytest
from PIL import Image, ImageSequence

import activedisks as ad

needs_ffmpeg = pytest.mark.skipif(not shutil.which("ffmpeg"), reason="there is no ffmpeg")
RUN = "run -N 200 --phi 0.3 --tau 50 --sweeps 500 --trajectory-every 100 --out run"


def frames_of(gif):
    with Image.open(gif) as movie:
        return [np.array(frame.convert("RGB")) for frame in ImageSequence.Iterator(movie)]


@needs_ffmpeg
def test_a_movie_has_every_frame_and_leaves_nothing_else(shell):
    shell.run(RUN)
    assert "6 frames" in shell.run("render run --out '100%.MP4' --pixels 301").stdout
    decode = ["ffmpeg", "-i", "100%.MP4", "-f", "rawvideo", "-pix_fmt", "gray", "-"]
    pixels = subprocess.run(decode, cwd=shell.folder, capture_output=True, check=True).stdout
    assert len(pixels) == 6 * 302 * 302
    shell.run("render run --out moved.gif --color mobility --pixels 200")
    assert len(frames_of(shell.folder / "moved.gif")) == 5
    shell.refuses("render run --out moved.gif", "--overwrite")
    shell.refuses("render run/checkpoint.bin --out one.gif", "--trajectory-every")
    assert sorted(os.listdir(shell.folder)) == ["100%.MP4", "moved.gif", "run"]


@needs_ffmpeg
def test_a_cluster_keeps_its_colour_while_others_grow_and_the_clock_runs(tmp_path):
    def frame(time, length):
        trio = [[12, 2], [13, 2], [14, 2]]
        row = [[1 + i * (1.01 if i < length else 1.5), 10] for i in range(12)]
        return ad.Frame(trio + row, 20, time=time)

    ad.render((frame(7**n, n) for n in (0, 6, 12)), tmp_path / "a.gif", pixels=400)
    first, middle, last = frames_of(tmp_path / "a.gif")
    np.testing.assert_array_equal(first[300:], last[300:])
    assert np.ptp(first[360, 260].astype(int)) > 15
    assert (first[:20, :120] != middle[:20, :120]).any()


@needs_ffmpeg
def test_a_cluster_keeps_its_colour_while_all_its_members_are_exchanged(tmp_path):
    places = [[8 + i, 10] for i in range(5)] + [[2 + 3 * i, 3] for i in range(5)]
    frames = [ad.Frame(np.roll(places, time, axis=0), 20, time=time) for time in range(7)]
    ad.render(frames, tmp_path / "a.gif", pixels=400)
    assert len({tuple(frame[200, 200]) for frame in frames_of(tmp_path / "a.gif")}) == 1


def test_without_ffmpeg_the_remedy_is_named(shell):
    shell.run(RUN)
    shell.refuses(
        "render run --out a.mp4", "needs ffmpeg", "--frames all", env={"PATH": "/nowhere"}
    )
    assert os.listdir(shell.folder) == ["run"]


def test_the_inset_can_be_left_out_without_the_scale_bar(shell):
    shell.run("run -N 5e4 --phi 0.3 --tau 0 --sweeps 0 --measure none --out run")
    pictures = {}
    for flag in ("", "--plain", "--no-inset"):
        shell.run(f"render run --pixels 500 {flag} --out a.png --overwrite")
        pictures[flag] = np.array(Image.open(shell.folder / "a.png"))
    np.testing.assert_array_equal(pictures["--no-inset"][:250], pictures["--plain"][:250])
    np.testing.assert_array_equal(pictures["--no-inset"][400:], pictures[""][400:])
    assert (pictures["--no-inset"] != pictures["--plain"]).any()
    ad.render(shell.folder / "run", shell.folder / "b.png", pixels=500, inset=False)
    np.testing.assert_array_equal(Image.open(shell.folder / "b.png"), pictures["--no-inset"])
