"""Our GSD files as the gsd package reads them, and its files as we read them."""

import csv
import os
import subprocess
from pathlib import Path

import gsd.hoomd
import numpy as np
import pytest

COMMAND = os.environ.get("ACTIVEDISKS", str(Path(__file__).parents[2] / "build" / "activedisks"))
BOX = 10.0


def activedisks(*arguments, status=0):
    """Returns everything that the command printed."""
    command = [COMMAND, *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == status, done.stderr
    return done.stdout + done.stderr


def load(path):
    with gsd.hoomd.open(path) as trajectory:
        return list(trajectory)


def save(path, frames):
    with gsd.hoomd.open(path, "w") as trajectory:
        trajectory.extend(frames)
    return path


def hoomd_frame(positions, step=0, box=(BOX, BOX, 0, 0, 0, 0), **particles):
    frame = gsd.hoomd.Frame()
    frame.configuration.step = step
    frame.configuration.box = box
    frame.particles.N = len(positions)
    frame.particles.position = [(*r, 0)[:3] for r in positions]
    for name, values in particles.items():
        setattr(frame.particles, name, values)
    return frame


def as_we_read(path):
    """The columns of the last frame, and what was printed while exporting it."""
    table = path.with_suffix(".csv")
    printed = activedisks("export", path, table)
    with table.open(newline="") as file:
        rows = list(csv.DictReader(file))
    return {name: [float(row[name]) for row in rows] for name in rows[0]}, printed


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("gsd") / "run"
    options = "--disks 100 --phi 0.3 --tau 10 --sweeps 100 --trajectory-every 10"
    activedisks("run", *options.split(), "--out", folder)
    return folder


def test_trajectory_follows_the_hoomd_schema(run):
    frames = load(run / "trajectory.gsd")
    assert len(frames) >= 10
    assert set(np.diff([frame.configuration.step for frame in frames])) == {10}
    for frame in frames:
        frame.validate()
        side = frame.configuration.box[0]
        assert side == pytest.approx(np.sqrt(100 * np.pi / 4 / 0.3), rel=1e-5)
        assert list(frame.configuration.box) == [side, side, 0, 0, 0, 0]
        assert frame.configuration.dimensions == 2
        assert frame.particles.N == 100
        assert frame.particles.type_shapes == [{"type": "Sphere", "diameter": 1}]
        assert np.all(frame.particles.position >= -side / 2)
        assert np.all(frame.particles.position < side / 2)
        assert frame.log["particles/cluster_id"].shape == (100,)


def test_positions_and_images_agree_with_the_exact_log(run):
    for frame in load(run / "trajectory.gsd"):
        side = frame.log["activedisks/box"][0]
        unwrapped = frame.particles.position + side * frame.particles.image + side / 2
        exact = frame.log["particles/exact_position"]
        np.testing.assert_allclose(unwrapped[:, :2], exact, rtol=0, atol=side * 2**-23)


def test_velocity_and_orientation_are_the_step_vector(run):
    frame = load(run / "trajectory.gsd")[-1]
    steps = frame.log["particles/step_vector"]
    np.testing.assert_array_equal(frame.particles.velocity[:, :2], steps.astype(np.float32))
    w, x, y, z = frame.particles.orientation.T
    assert not x.any() and not y.any()
    heading = np.column_stack([w * w - z * z, 2 * w * z])
    np.testing.assert_allclose(heading, steps / np.hypot(*steps.T)[:, None], atol=1e-6)


@pytest.mark.parametrize("extension", ["gsd", "xyz", "lammpstrj", "csv"])
def test_every_export_keeps_every_bit(run, tmp_path, extension):
    activedisks("export", run, tmp_path / f"state.{extension}")
    activedisks("export", tmp_path / f"state.{extension}", tmp_path / "again.gsd")
    (again,) = load(tmp_path / "again.gsd")
    last = load(run / "trajectory.gsd")[-1]
    assert again.configuration.step == last.configuration.step
    for name in ["activedisks/box", "particles/exact_position", "particles/step_vector"]:
        np.testing.assert_array_equal(again.log[name], last.log[name])


def test_a_coordinate_that_rounds_to_the_edge_stays_inside(tmp_path):
    (tmp_path / "edge.csv").write_text("xu,yu\n9.9999999999,-1e-10\n")
    activedisks("export", tmp_path / "edge.csv", tmp_path / "edge.gsd", "--box", BOX)
    (frame,) = load(tmp_path / "edge.gsd")
    assert frame.particles.position.tolist() == [[-5, -5, 0]]
    assert frame.particles.image.tolist() == [[1, 0, 0]]


@pytest.mark.parametrize("height", [0, 1])
def test_chunks_are_inherited_from_frame_0(tmp_path, height):
    box = (BOX, BOX, height, 0, 0, 0)
    velocity = [(0.125, 0, 0), (0, -0.25, 0)]
    first = hoomd_frame([(4.5, 1), (-2, 3)], 0, box, velocity=velocity)
    second = hoomd_frame([(-4.5, 1), (-2, 2)], 2**40, box, image=[(3, 0, 0), (0, -1, 0)])
    columns, _ = as_we_read(save(tmp_path / "a.gsd", [first, second]))
    assert (columns["x"], columns["y"]) == ([0.5, 3], [6, 7])
    assert (columns["xu"], columns["yu"]) == ([30.5, 3], [6, -3])
    assert (columns["step_x"], columns["step_y"]) == ([0.125, 0], [0, -0.25])
    assert (columns["time"], columns["box"]) == ([2**40] * 2, [BOX] * 2)


def test_chunks_are_not_inherited_across_a_change_of_n(tmp_path):
    first = hoomd_frame([(1, 1), (2, 2)], velocity=[(1, 0, 0), (1, 0, 0)])
    columns, _ = as_we_read(save(tmp_path / "a.gsd", [first, hoomd_frame([(3, 3)], 1)]))
    assert columns["x"] == [8]
    assert "step_x" not in columns


def test_default_images_are_not_unwrapped_motion(tmp_path):
    frames = [hoomd_frame([(4.5, 1)]), hoomd_frame([(-4.5, 1)], 1)]
    columns, _ = as_we_read(save(tmp_path / "a.gsd", frames))
    assert "xu" not in columns


def test_images_frozen_at_frame_0_are_not_unwrapped_motion(tmp_path):
    frames = [hoomd_frame([(4.5, 1)], image=[(2, 0, 0)]), hoomd_frame([(-4.5, 1)], 1)]
    columns, printed = as_we_read(save(tmp_path / "a.gsd", frames))
    assert "xu" not in columns
    assert "jump by a box length" in printed


def test_lengths_are_converted_to_diameters(tmp_path):
    frame = hoomd_frame([(1, 1), (-3, 1)], diameter=[2, 2])
    columns, printed = as_we_read(save(tmp_path / "a.gsd", [frame]))
    assert (columns["x"], columns["box"]) == ([3, 1], [5, 5])
    assert "diameter 2" in printed


def test_a_copy_stays_exact_until_its_positions_are_edited(run, tmp_path):
    frames = load(run / "trajectory.gsd")
    last = frames[-1]
    columns, _ = as_we_read(save(tmp_path / "copy.gsd", frames))
    assert columns["xu"] == last.log["particles/exact_position"][:, 0].tolist()

    last.particles.position[7] = (0, 0, 0)
    columns, _ = as_we_read(save(tmp_path / "edited.gsd", frames))
    assert columns["x"][7] == pytest.approx(columns["box"][7] / 2)


def test_the_gsd_package_can_append_to_our_file(run, tmp_path):
    path = tmp_path / "state.gsd"
    activedisks("export", run, path)
    (frame,) = load(path)
    frame.configuration.step = 12345
    with gsd.hoomd.open(path, "a") as trajectory:
        trajectory.append(frame)
    assert len(load(path)) == 2
    assert as_we_read(path)[0]["time"][0] == 12345


@pytest.mark.parametrize("share", [0.3, 0.6, 0.999])
def test_a_cut_trajectory_is_read_up_to_the_cut(tmp_path, share):
    """The gsd package moves its index to the end of the file, so a cut can remove that too."""
    positions = np.random.default_rng(1).uniform(-5, 5, (200, 50, 2)).astype(np.float32)
    path = tmp_path / "cut.gsd"
    sizes = []
    with gsd.hoomd.open(path, "w") as trajectory:
        for step, rows in enumerate(positions):
            trajectory.append(hoomd_frame(rows, step))
            trajectory.flush()
            sizes.append(path.stat().st_size)
    cut = int(share * sizes[-1])
    os.truncate(path, cut)

    columns, printed = as_we_read(path)
    last_whole = np.searchsorted(sizes, cut, side="right") - 1
    assert columns["time"][0] == last_whole
    assert columns["x"] == (positions[last_whole, :, 0].astype(float) + 5).tolist()
    assert "cut short" in printed


@pytest.mark.parametrize(
    ("frame", "cause"),
    [
        (hoomd_frame([(1, 1, 0), (2, 2, 3)], box=(BOX, BOX, BOX, 0, 0, 0)), "three-dimensional"),
        (hoomd_frame([(1, 1)], box=(BOX, BOX, 0, 0.5, 0, 0)), "tilted"),
        (hoomd_frame([(1, np.nan)]), "not finite"),
    ],
)
def test_what_is_not_a_flat_rectangle_is_refused(tmp_path, frame, cause):
    path = save(tmp_path / "bad.gsd", [frame])
    assert cause in activedisks("export", path, tmp_path / "out.csv", status=2)
    assert not (tmp_path / "out.csv").exists()
