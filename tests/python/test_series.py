"""Results against time, and against age."""

import shutil

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import activedisks as ad
from activedisks import plot

MODEL = {"disks": 200, "phi": 0.4, "tau": 0, "seed": 2, "cell": 5}


def test_each_row_is_what_that_frame_gives_from_the_start(tmp_path):
    measure = ["clusters", "pressure", "psi6", "voronoi", "sq", "gr"]
    mine = {"height": lambda frame: frame.positions[0, 1]}
    run = ad.run(**MODEL, warmup=250, sweeps=300, measure=measure, observables=mine, out=tmp_path)
    series = run.tables["series"]
    assert_array_equal(
        series["sweep"], [0, 1, 2, 3, 5, 7, 10, 20, 30, 50, 70, 150, 250, 350, 450, 550]
    )
    assert {"mean_cluster_size", "pressure", "psi6_global", "domain_length", "height"} < set(series)
    simulation = ad.Simulation(**MODEL)
    for row, sweep in enumerate(series["sweep"]):
        acceptance = simulation.run(sweep - simulation.sweep).acceptance
        results = ad.analyze(simulation, measure=measure, observables=mine).results
        expected = [sweep, acceptance, *(results[key].value for key in list(series)[2:])]
        assert_array_equal([column[row] for column in series.values()], expected)


def test_the_rows_are_log_spaced_unless_even_ones_are_asked_for(tmp_path):
    small = MODEL | {"disks": 10, "cell": None, "measure": "clusters", "overwrite": True}
    sweeps = ad.run(**small, sweeps=409_600, out=tmp_path).tables["series"]["sweep"]
    assert (
        np.count_nonzero(sweeps > 204_800)
        == np.count_nonzero((sweeps > 3200) & (sweeps <= 6400))
        == 16
    )
    even = ad.run(**small, warmup=95, sweeps=100, series_every=30, out=tmp_path).tables["series"]
    assert_array_equal(even["sweep"], range(0, 196, 30))


def test_the_pressure_is_blank_in_a_stage_out_of_equilibrium(tmp_path):
    run = ad.run(**MODEL, sweeps=20, stages=[{"sweeps": 15, "tau": 5}], out=tmp_path)
    series = run.tables["series"]
    assert_array_equal(np.isnan(series["pressure"]), series["sweep"] <= 15)
    assert {15, 16, 17, 18, 20} < set(series["sweep"])


def test_analyze_writes_the_series_of_a_trajectory(shell):
    line = "-N 200 --phi 0.3 --tau 9 --sweeps 400 --trajectory-every 100 --series-every 100"
    shell.run(f"run {line} --measure clusters,psi6 --out run")
    shell.run("analyze run --measure clusters,psi6 --out analysis")
    live, read = (ad.load(shell.folder / name).tables["series"] for name in ("run", "analysis"))
    assert set(live) - set(read) == {"acceptance"}
    for key in read:
        assert_allclose(read[key], live[key], rtol=1e-6)


def test_a_stored_run_gets_a_series_from_where_it_was_resumed(shell):
    shutil.unpack_archive(shell.root / "tests/data/checkpoint-v2.tar.xz", shell.folder / "old")
    saved = ad.Simulation.load(shell.folder / "old").sweep
    shell.run("resume old --sweeps 1000")
    assert saved < ad.load(shell.folder / "old").tables["series"]["sweep"][0] <= saved + 100


def test_the_figure_marks_the_stages_and_the_end_of_the_warm_up(tmp_path):
    run = ad.run(**MODEL, warmup=200, sweeps=300, stages=[{"sweeps": 50}], out=tmp_path)
    plain, logarithmic = next(plot.charts(run)).figure.axes[:2]
    marks = {line.get_label(): line.get_xdata()[0] for line in plain.lines[1:]}
    assert marks == {"End of a stage": 50, "End of the warm-up": 250}
    assert logarithmic.get_xscale() == "log" and logarithmic.lines[1].get_xdata()[0] == 200


def test_each_age_is_a_single_origin_counted_from_the_end_of_the_stages(tmp_path):
    lengths = {"warmup": 30, "sweeps": 100, "stages": [{"sweeps": 11}], "ages": [40, 0, 13]}
    run = ad.run(**MODEL, **lengths, q=[7, 9], tracers=100, measure="none", out=tmp_path)
    simulation = ad.Simulation(**MODEL)
    simulation.run(11)
    frames = []
    for _ in range(131):
        frames.append(simulation.unwrapped_positions[::2])
        simulation.run(1)
    msd, scattering = run.tables["msd_by_age"], run.tables["self_scattering_by_age"]
    assert_array_equal(msd["lag"][msd["age"] == 40], [1, 2, 3, 5, 7, 10, 20, 30, 50, 70])
    for age, lag, value, error in zip(*msd.values(), strict=True):
        expected = ad.mean_squared_displacement(frames[int(age)], frames[int(age + lag)])
        assert value == pytest.approx(expected.value) and error > 0
    for age, q, lag, value, _ in zip(*scattering.values(), strict=True):
        expected = ad.self_scattering(frames[int(age)], frames[int(age + lag)], q)
        assert value == pytest.approx(expected.value)
    assert_array_equal(run.tables["relaxation_by_age"]["age"], [0, 0, 13, 13, 40, 40])
    figures = {chart.name: chart.figure for chart in plot.charts(run)}
    assert "q = 7" in figures["self_scattering_by_age"].get_suptitle()


def test_an_age_that_the_run_does_not_reach_is_warned_of(tmp_path):
    run = ad.run(**MODEL, sweeps=50, ages=[10, 1e3], transient=True, out=tmp_path)
    assert run.warnings == ["the run has not passed the age 1000, so that has no MSD or F_s"]
