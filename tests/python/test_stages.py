"""Stages before the warm-up: quenches and compression."""

import numpy as np
import pytest
from scipy.spatial import cKDTree

import activedisks as ad

MODEL = "disks = 300\nphi = 0.3\ntau = 20\neta = 0.5\nseed = 3\n"
QUENCH = (
    MODEL + "sweeps = 400\n[[stage]]\nsweeps = 150\ntau = 0\n[[stage]]\nsweeps = 70\nphi = 0.2\n"
)


def run_file(shell, text, line="", out="out", **options):
    (shell.folder / "run.toml").write_text(text)
    return shell.run(f"run run.toml {line} --out {out}", **options)


def least_gap(frame):
    radii = np.full(len(frame), 0.5) if frame.diameters is None else frame.diameters / 2
    distances, others = cKDTree(frame.positions, boxsize=frame.box).query(frame.positions, 7)
    return (distances - radii[:, None] - radii[others])[:, 1:].min()


@pytest.mark.parametrize("engine", ["--engine cpu", "--cell 5", "--engine sequential", "--phi 0"])
def test_a_stage_that_changes_nothing_gives_the_bits_of_an_unbroken_run(shell, engine):
    stages = (
        "[[stage]]\nsweeps = 33\n[[stage]]\nsweeps = 0\n[[stage]]\nsweeps = '2 tau'\ntau = 20\n"
    )
    run_file(shell, MODEL + "warmup = 27\nsweeps = 300\n" + stages, engine, "staged")
    run_file(shell, MODEL + "warmup = 100\nsweeps = 300\n", engine, "plain")
    staged, plain = (ad.load(shell.folder / name) for name in ("staged", "plain"))
    for key in ("state_hash", "sweep", "warmup_sweeps", "trials"):
        assert staged.summary[key] == plain.summary[key]
    np.testing.assert_equal(staged.tables["msd"], plain.tables["msd"])
    assert staged.results["acceptance"].value == plain.results["acceptance"].value


def test_a_run_and_a_simulation_change_by_the_same_mechanism(shell):
    printed = run_file(shell, QUENCH, "--cell 6")
    simulation = ad.Simulation(disks=300, phi=0.3, tau=0, eta=0.5, seed=3, cell=6)
    simulation.run(150)
    assert simulation.change(tau=20, phi=0.2) == 0
    simulation.run(70)
    sweeps = simulation.change(phi=0.3)
    simulation.run(400)
    summary = shell.summary("out")
    assert summary["state_hash"] == simulation.state_hash and summary["sweep"] == 620
    assert summary["details"]["compression_sweeps"] == sweeps > 0
    assert f"from phi = 0.2 to 0.3 took {sweeps} sweeps" in printed.stderr
    assert summary["parameters"]["stage"] == [{"sweeps": 150, "tau": 0}, {"sweeps": 70, "phi": 0.2}]


def test_flags_keywords_and_the_run_file_that_is_written_all_give_the_same_run(shell):
    run_file(shell, QUENCH)
    shell.run("run out/run.toml --out again")
    run_file(
        shell, MODEL, "--sweeps 400 --stage sweeps=150,tau=0 --stage phi=0.2,sweeps=70", "flags"
    )
    stages = [{"sweeps": 150, "tau": 0}, {"sweeps": 70, "phi": 0.2}]
    ad.run(shell.folder / "run.toml", sweeps=400, stages=stages, out=shell.folder / "python")
    for name in ("again", "flags", "python"):
        assert shell.outcome(name) == shell.outcome("out"), name


def test_a_run_that_is_stopped_at_every_chance_equals_an_unbroken_one(shell):
    line = "--ages 0,15 --measure msd,clusters,psi6 --trajectory-every 100"
    run_file(shell, QUENCH, line, "whole")
    run_file(shell, QUENCH, f"{line} --max-time 1e-9", "parts", status=3)
    stops = set()
    while not (summary := shell.summary("parts"))["complete"]:
        stops.add(summary["sweep"])
        ad.resume(shell.folder / "parts", max_time=1e-9 if summary["sweep"] < 240 else None)
    assert {149, 150, 219, 220, 221} <= stops
    assert shell.outcome("parts") == shell.outcome("whole")


def test_a_run_that_decides_its_length_does_so_after_its_stages(shell):
    run_file(shell, MODEL + "precision = 0.1\n[[stage]]\nsweeps = 5050\ntau = 0\n")
    summary = shell.summary("out")
    assert summary["steady"] and summary["warmup_sweeps"] > 5050
    assert int(summary["evidence"][0].split()[2].strip(",")) > 5050
    shell.run("run out/run.toml --out again")
    assert shell.outcome("again") == shell.outcome("out")


def test_compression_leaves_no_overlap_and_keeps_each_disk_in_its_image():
    simulation = ad.Simulation(
        disks=200, phi=0.5, tau=0, delta0=0.5, fraction_b=0.5, diameter_b=1.4
    )
    simulation.run(30000)
    before = simulation.frame()
    assert np.abs(before.unwrapped_positions - before.positions).max() > before.box
    simulation.phi = 0.8
    after = simulation.frame()
    assert after.box == pytest.approx(before.box * np.sqrt(0.5 / 0.8)) and least_gap(after) >= 0
    assert after.time == before.time and np.array_equal(after.steps, before.steps)
    moved = after.unwrapped_positions / after.box - before.unwrapped_positions / before.box
    assert np.abs(moved).max() < 0.5
    with pytest.raises(ValueError, match="boxes"):
        ad.mean_squared_displacement(before, after)


def test_disks_that_jam_are_refused_and_nothing_is_lost(shell):
    ad.write_frame(
        ad.Simulation(disks=60, phi=0.6, tau=0, fraction_b=0.5, diameter_b=1.4),
        shell.folder / "a.gsd",
    )
    text = "init = 'a.gsd'\nphi = 0.89\ntau = 0\nsweeps = 10\n[[stage]]\nsweeps = 25\nphi = 0.6\n"
    assert "after stage 1, the disks jammed at phi = 0.8" in run_file(shell, text, status=2).stderr
    simulation = ad.Simulation.load(shell.folder / "out")
    state = simulation.state_hash
    with pytest.raises(ValueError, match="jammed"):
        simulation.phi = 0.89
    assert (simulation.sweep, simulation.state_hash) == (25, state)
    assert simulation.phi == pytest.approx(0.6)


def test_a_crystal_that_grew_in_a_compression_is_not_called_steady(tmp_path):
    model = {"disks": 120, "phi": 0.78, "tau": 0, "warmup": 20000, "sweeps": 40000, "seed": 3}
    grown = ad.run(**model, stages=[{"sweeps": 100, "phi": 0.6}], out=tmp_path / "grown")
    assert not grown.steady and any("keeps its defects" in line for line in grown.warnings)
    stages = [{"sweeps": 100, "phi": 0.76}]
    assert ad.run(**model, init="lattice", stages=stages, out=tmp_path / "lattice").steady


def test_stages_follow_the_tau_of_a_start_and_can_be_taken_away(shell):
    start = ad.Simulation(disks=20, phi=0.2, tau=7)
    stages = [{"sweeps": "2 tau", "eta": 1}, {"sweeps": 3, "tau": 0}]
    mine = {"tau": lambda frame: frame.tau}
    run = ad.run(init=start, stages=stages, sweeps=5, observables=mine, out=shell.folder / "a")
    series = run.tables["series"]
    assert run.summary["sweep"] == 22 and list(series["sweep"][series["tau"] == 0]) == [15, 16, 17]
    (shell.folder / "run.toml").write_text(QUENCH)
    fluid = ad.Simulation(disks=300, phi=0.3, tau=0)
    frame = ad.Frame(fluid.positions, fluid.box)
    run = ad.run(shell.folder / "run.toml", init=frame, stages=[], out=shell.folder / "b")
    assert (run.summary["sweep"], run.parameters["tau"]) == (400, 20)


def test_the_cells_are_wide_enough_for_every_stage(shell):
    run_file(
        shell, "disks = 30\nphi = 0.3\ntau = 1\nsweeps = 5\n[[stage]]\nsweeps = 5\ndelta0 = 1\n"
    )
    assert shell.summary("out")["parameters"]["cell"] == 21
    shell.refuses("run run.toml --cell 4 --out other", "--cell must be from 21")


@pytest.mark.parametrize(
    ("stage", "message"),
    [
        ("[[stage]]\ntau = 0", "stage 1: it needs its length"),
        ("[[stage]]", "needs its length"),
        ("[stage]\nsweeps = 1", "two brackets"),
        ("[[stage]]\nsweeps = 1\nmeasure = 'sq'", "go above the first [[stage]]"),
        ("[[stage]]\nsweeps = 1\ndisks = 5", "not disks"),
        ("[[stage]]\nsweeps = 1\ntau = [1, 2]", "lists are for"),
        ("[[stage]]\nsweeps = 1\n[[stage]]\nsweeps = 1\ntau = -1", "stage 2: tau must be"),
        ("[[stage]]\nsweeps = 1\nphi = 0", "to or from 0"),
        ("[[stage]]\nsweeps = 1\n[[stage]]\nsweeps = 1\nphi = 0.84", "jam just above"),
    ],
)
def test_a_bad_stage_is_named(shell, stage, message):
    (shell.folder / "run.toml").write_text(f"{MODEL}sweeps = 1\n{stage}\n")
    shell.refuses("run run.toml --out out", message)
    assert not (shell.folder / "out").exists()


def test_a_scan_can_vary_a_stage(shell):
    text = "disks = 50\nphi = [0.2, 0.3]\ntau = 5\nsweeps = 20\ntransient = true\nages = [0, 5]\n"
    (shell.folder / "scan.toml").write_text(text + "[[stage]]\nsweeps = 10\ntau = [0, 50]\n")
    shell.run("scan scan.toml --out out")
    scan = ad.load(shell.folder / "out")
    assert scan.varied == ["phi", "stage"] and not scan.table["warnings"].any()
    assert len({run.parameters["seed"] for run in scan.runs()}) == 4
    assert {run.summary["sweep"] for run in scan.runs(stage="sweeps=10,tau=50")} == {30}
    assert "4 were already" in shell.run("scan scan.toml --out out").stdout
    shell.run("plot out")
    assert (shell.folder / "out/figures/series_mean_cluster_size.png").exists()


def test_a_transient_is_not_told_to_wait_and_gets_no_errors(shell):
    line = "run -N 1000 --phi 0.3 --tau 300 --sweeps 3000 --out out --overwrite"
    assert "not steady" in shell.run(line).stderr
    assert "warning" not in shell.run(f"{line} --transient").stderr
    run = ad.load(shell.folder / "out")
    assert run.steady is False and np.isnan(run.results["mean_cluster_size"].error)
    assert run.caveats["mean_cluster_size"].kind == "transient"
    shell.run(f"{line} --transient --trajectory-every 100")
    assert (
        ad.analyze(shell.folder / "out", measure="psi6").caveats["psi6_local"].kind == "transient"
    )
    shell.refuses(f"{line} --transient --precision 0.1", "no steady state to wait for")
