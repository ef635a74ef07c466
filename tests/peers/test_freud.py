"""freud, reading our trajectory with the gsd package, finds what we find.

freud works in single precision, so a pair within about 1e-5 of a cutoff may fall on its other side.
The tolerances allow for a few such pairs.
"""

import json
import os
import subprocess

import freud
import gsd.hoomd
import numpy as np
import pytest

COMMAND = os.environ.get("ACTIVEDISKS", "build/activedisks")
DISKS = 1000
CONTACT = 1.1
ROUNDING = 2e-5
SPACING = 200


def activedisks(*arguments):
    subprocess.run([COMMAND, *map(str, arguments)], check=True)


@pytest.fixture(scope="module", params=[0.12, 0.5])
def folder(request, tmp_path_factory):
    root = tmp_path_factory.mktemp("freud")
    options = (
        f"--disks {DISKS} --phi {request.param} --tau 100 --seed 1 --warmup 2000 "
        f"--sweeps {8 * SPACING} --trajectory-every {SPACING} --measure all"
    )
    activedisks("run", *options.split(), "--out", root / "run")
    trajectory = root / "run" / "trajectory.gsd"
    activedisks("analyze", trajectory, "--measure", "all", "--out", root / "analysis")
    return root


@pytest.fixture(scope="module")
def frames(folder):
    with gsd.hoomd.open(folder / "run" / "trajectory.gsd") as trajectory:
        return list(trajectory)


def result(folder, key):
    summary = json.loads((folder / "analysis" / "summary.json").read_text())
    return summary["results"][key]["value"]


def table(folder, name):
    return np.genfromtxt(folder / "analysis" / f"{name}.csv", delimiter=",", names=True)


def system(frame):
    return freud.Box.square(frame.configuration.box[0]), frame.particles.position


def clusters(frame, contact):
    return freud.cluster.Cluster().compute(system(frame), neighbors={"r_max": contact}).cluster_idx


def refines(fine, coarse):
    """Whether every cluster of one labelling lies within a single cluster of the other."""
    return len(set(zip(fine, coarse, strict=True))) == len(set(fine))


def test_cluster_ids(frames):
    for frame in frames:
        ours = frame.log["particles/cluster_id"].ravel()
        assert refines(clusters(frame, CONTACT - ROUNDING), ours)
        assert refines(ours, clusters(frame, CONTACT + ROUNDING))


@pytest.mark.parametrize(
    ("key", "statistic"),
    [
        ("mean_cluster_size", lambda sizes: sizes.mean()),
        ("weighted_cluster_size", lambda sizes: (sizes**2).sum() / DISKS),
        ("largest_cluster_fraction", lambda sizes: sizes.max() / DISKS),
    ],
)
def test_cluster_sizes(folder, frames, key, statistic):
    low, high = (
        np.mean([statistic(np.bincount(clusters(frame, contact))) for frame in frames])
        for contact in (CONTACT - ROUNDING, CONTACT + ROUNDING)
    )
    assert low - 1e-9 <= result(folder, key) <= high + 1e-9


def test_pair_correlation(folder, frames):
    ours = table(folder, "pair_correlation")
    rdf = freud.density.RDF(bins=500, r_max=10)
    for frame in frames:
        rdf.compute(system(frame), reset=False)
    np.testing.assert_allclose(ours["r"], rdf.bin_centers, atol=1e-5)
    density = DISKS / system(frames[0])[0].volume
    one_pair = 2 / (len(frames) * DISKS * density * 2 * np.pi * ours["r"] * 0.02)
    assert np.max(np.abs(ours["g"] - rdf.rdf) / one_pair) < 6


def test_hexatic_order(folder, frames):
    psi = np.array(
        [
            freud.order.Hexatic(k=6).compute(system(frame), {"num_neighbors": 6}).particle_order
            for frame in frames
        ]
    )
    two_disks = 2 / 3 / psi.size
    assert result(folder, "psi6_local") == pytest.approx(np.abs(psi).mean(), abs=two_disks)
    assert result(folder, "psi6_global") == pytest.approx(
        np.abs(psi.mean(axis=1)).mean(), abs=two_disks
    )


def test_voronoi_cells(folder, frames):
    sides = np.concatenate(
        [freud.locality.Voronoi().compute(system(frame)).nlist.neighbor_counts for frame in frames]
    )
    # One side of next to no length changes four cells.
    four_cells = 4 / sides.size
    for key, chosen in (
        ("defect", sides != 6),
        ("five_sided", sides == 5),
        ("seven_sided", sides == 7),
    ):
        assert result(folder, f"{key}_fraction") == pytest.approx(chosen.mean(), abs=four_cells)


def test_hexatic_correlation(folder, frames):
    ours = table(folder, "hexatic_correlation")
    ours = ours[ours["r"] < 16]
    theirs = freud.density.CorrelationFunction(bins=64, r_max=16)
    for frame in frames:
        psi = freud.order.Hexatic(k=6).compute(system(frame), {"num_neighbors": 6}).particle_order
        theirs.compute(system(frame), psi, reset=False)
    bins = (4 * ours["r"]).astype(int)
    filled = theirs.bin_counts[bins] > 100
    assert filled.sum() >= 60
    difference = np.abs(ours["g6"] - theirs.correlation.real[bins]) * theirs.bin_counts[bins]
    assert difference[filled].max() < 12


def test_mean_squared_displacement(folder, frames):
    positions = [frame.particles.position for frame in frames]
    images = [frame.particles.image for frame in frames]
    assert np.any(images[-1] != images[0])
    box = system(frames[0])[0]
    theirs = freud.msd.MSD(box, mode="window").compute(np.array(positions), np.array(images)).msd
    # Below ten frames, every frame is an origin for us too.
    ours = table(folder, "msd")
    assert len(ours) >= 5
    np.testing.assert_allclose(ours["msd"], theirs[ours["lag"].astype(int) // SPACING], rtol=1e-3)
