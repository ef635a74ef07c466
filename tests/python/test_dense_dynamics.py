"""The measurements of glasses and of collective motion, against exact cases and plain sums."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial import cKDTree
from scipy.special import j0

import activedisks as ad

BOX = 30.0
STEP = 0.1


def walks(disks, frames, together=1, seed=1):
    """Gaussian walkers. So many at a time share their steps."""
    random = np.random.default_rng(seed)
    steps = random.normal(0, STEP, (frames, disks // together, 2))
    steps = np.repeat(steps, together, axis=1)[:, random.permutation(disks)]
    return random.uniform(0, BOX, (disks, 2)) + steps.cumsum(axis=0)


def analyze(frames, measure, **options):
    return ad.analyze(frames, box=BOX, unwrapped=True, measure=measure, **options)


def relative_moves(before, after):
    neighbours = cKDTree(before % BOX, boxsize=BOX).query(before % BOX, 7)[1][:, 1:]
    return (after - before) - (after - before)[neighbours].mean(axis=1)


@pytest.mark.parametrize("tracers", [400, 100])
def test_cage_relative_motion_is_the_plain_sum(tracers):
    frames = walks(400, 2)
    tables = analyze(frames, "cage", tracers=tracers, q=[7]).tables
    distance = np.hypot(*relative_moves(*frames)[:: 400 // tracers].T)
    assert_allclose(tables["msd_cage"]["msd"], np.mean(distance**2), rtol=1e-9)
    assert_allclose(tables["self_scattering_cage"]["f_s"], np.mean(j0(7 * distance)), atol=1e-7)


def test_cage_relative_motion_of_each_species_and_of_disks_that_leave():
    before, after = walks(400, 2)
    species, ids = np.arange(400) % 2, 3 * np.arange(400)
    stays = np.arange(400) % 17 != 0
    frames = [
        ad.Frame(before, BOX, time=0, unwrapped=True, species=species, ids=ids),
        ad.Frame(after[stays], BOX, time=1, unwrapped=True, species=species[stays], ids=ids[stays]),
    ]
    tables = ad.analyze(frames, measure="cage").tables
    squares = (relative_moves(before, np.where(stays[:, None], after, np.nan)) ** 2).sum(axis=1)
    for name, chosen in (("", species >= 0), ("_a", species == 0), ("_b", species == 1)):
        assert_allclose(tables[f"msd_cage{name}"]["msd"], np.nanmean(squares[chosen]), rtol=1e-9)


def test_a_cage_takes_out_common_motion_and_adds_a_sixth_to_independent_motion():
    frames = walks(600, 60) + np.arange(60)[:, None, None] * [0.5, 0]
    report = analyze(frames, "cage", q=[5])
    table = report.tables["msd_cage"]
    pulls = (table["msd"] - 7 / 6 * 2 * STEP**2 * table["lag"]) / table["error"]
    assert np.abs(pulls).max() < 4
    time = report.results["relaxation_time_cage"]
    assert time.value == pytest.approx(np.log(5) / (7 / 6 * STEP**2 / 2 * 25), abs=4 * time.error)
    assert time.error < 0.05 * time.value


def test_six_disks_have_no_cage():
    assert "six neighbours" in analyze(walks(6, 3), "cage").missing["relaxation_time_cage"]


@pytest.mark.parametrize(("together", "tracers"), [(1, 400), (10, 400), (10, 100)])
def test_chi4_counts_the_disks_that_move_together(together, tracers):
    report = analyze(walks(400, 4000, together), "overlap", tracers=tracers, overlap_distance=0.2)
    table = report.tables["overlap"]
    exact = 1 - np.exp(-(0.2**2) / (2 * STEP**2 * table["lag"]))
    short = table["lag"] <= 20
    assert np.abs((table["q"] - exact)[short] / table["error"][short]).max() < 4
    pulls = (table["chi4"] - together * exact * (1 - exact)) / table["chi4_error"]
    assert np.abs(pulls[short]).max() < 4
    assert table["chi4_error"][1] < 0.1 * table["chi4"][1]
    assert np.isnan(table["chi4"][table["lag"] > 800]).all()
    assert any("--tracers 400" in warning for warning in report.warnings) == (tracers < 400)


@pytest.mark.parametrize("disks", [800, 20_000])
def test_a_wave_of_displacements_has_a_bessel_correlation(disks):
    random, k = np.random.default_rng(2), 2 * np.pi * 2 / BOX
    frames = [random.uniform(0, BOX, (disks, 2))]
    for _ in range(10):
        phase = k * frames[-1][:, 0] + random.uniform(0, 2 * np.pi)
        frames.append(frames[-1] + 0.01 * np.stack([np.cos(phase), np.sin(phase)], axis=1))
    table = analyze(frames, "flow").tables["displacement_correlation"]
    assert set(table["lag"]) == {1, 10}
    first = table["lag"] == 1
    assert table["r"][first][-1] == BOX / 2 - 0.125
    # Pairs by chance, and the spread of r within a bin.
    noise = 4 / np.sqrt(disks**2 / BOX**2 * np.pi * table["r"][first] / 4) + 0.02
    assert (np.abs(table["correlation"][first] - j0(k * table["r"][first])) < noise).all()


def test_independent_disks_have_no_flow_within_its_errors():
    table = analyze(walks(300, 200), "flow").tables["displacement_correlation"]
    pulls = (table["correlation"] / table["error"])[table["lag"] == 1]
    assert 0.6 < np.sqrt(np.mean(pulls**2)) < 1.4
    assert np.isnan(table["error"][table["lag"] == 100]).all()


def test_origins_that_overlap_give_a_flow_no_error():
    frames = [
        ad.Frame(r, 2 * BOX, time=t, unwrapped=True, periodic="none")
        for t, r in enumerate(walks(300, 16) + 5)
    ]
    table = ad.analyze(frames, measure="flow").tables["displacement_correlation"]
    assert np.isnan(table["error"][table["lag"] == 10]).all()
    assert np.isfinite(table["error"][table["lag"] == 1]).any()


def test_a_live_run_of_free_disks_gives_the_exact_values(tmp_path):
    model = {"disks": 2000, "phi": 0, "tau": 0, "sweeps": 5000, "tracers": 1000}
    tables = ad.run(**model, measure="cage,overlap,flow", out=tmp_path).tables
    short = tables["msd"]["lag"] <= 100
    exact = 7 / 6 * ad.theory.free_msd(tables["msd"]["lag"], 0, 0.1)
    assert (
        np.abs((tables["msd_cage"]["msd"] - exact) / tables["msd_cage"]["error"])[short].max() < 4
    )
    overlap = tables["overlap"]
    falling = short & (overlap["q"] < 0.99)
    excess = overlap["chi4"] - overlap["q"] * (1 - overlap["q"])
    assert np.abs(excess[falling] / overlap["chi4_error"][falling]).max() < 4
    flow = tables["displacement_correlation"]
    assert np.abs(np.median(flow["correlation"][flow["lag"] == 10])) < 0.005
