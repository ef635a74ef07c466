"""Forces, walls, obstacles and the other step rules, from the command line and from Python."""

import csv
import json
import pickle
import shutil

import numpy as np
import pytest

import activedisks as ad
from activedisks import plot

BAR = "x1,y1,x2,y2,radius\n5,5,15,8,0.5\n20,20,20,20,3\n"
ROWS = ((5, 5, 15, 8, 0.5), (20, 20, 20, 20, 3))
SMALL = "run -N 300 --phi 0.2 --tau 5"
EVERYTHING = (
    f"{SMALL} --walls y --force-y=-1 --force-x 0.5 --trap 0.01 --obstacles bar.csv "
    "--steps brownian --turn 0.1 --fraction-b 0.3 --diameter-b 1.4 --cell 9"
)


@pytest.fixture(autouse=True)
def _obstacle_file(shell):
    (shell.folder / "bar.csv").write_text(BAR)


def least_gap(frame):
    """Between the surface of a disk and a wall or an obstacle."""
    sides = np.broadcast_to(np.array(frame.box, dtype=float), 2)
    radii = 0.5 * (1 if frame.diameters is None else frame.diameters)
    out, walls = frame.positions - sides / 2, frame.environment.walls
    gaps = [np.inf]
    if walls == "circle":
        gaps.append(np.min(sides[0] / 2 - np.hypot(*out.T) - radii))
    for axis in (k for k, name in enumerate("xy") if name in walls):
        gaps.append(np.min(sides[axis] / 2 - np.abs(out[:, axis]) - radii))
    for *ends, radius in frame.environment.obstacles:
        first, last = np.reshape(ends, (2, 2))
        way, span = frame.positions - first, last - first
        along = np.clip(way @ span / max(span @ span, 1e-30), 0, 1)
        gaps.append(np.min(np.hypot(*(way - np.outer(along, span)).T) - radius - radii))
    return min(gaps)


@pytest.mark.parametrize(
    ("text", "phrase"),
    [
        ("", "no obstacles"),
        ("x1,y1,x2,y2,radius\n", "no obstacles"),
        ("x,y,r\n1,2,3\n", "x1,y1,x2,y2,radius"),
        ("1,2,3,4\n", "4 values"),
        ("1,2,3,4,1\n1,2,three,4,1\n", "x2 must be a number"),
        ("#DIV/0!,2,3,4,1\n", "x1 must be a number"),
        ("1,2,3,4,nan\n", "radius must be a number"),
        ("1,2,3,4,-1\n", "radius must be 0 or more"),
        ("0,0,5000,0,1\n", "must be in diameters"),
        ("17,17,17,17,30\n", "no room"),
        ("17,17,17,17,17\n", "do not fit"),
    ],
)
def test_bad_obstacles_are_refused_before_anything_is_written(shell, text, phrase):
    (shell.folder / "bad.csv").write_text(text)
    shell.refuses(f"{SMALL} --obstacles bad.csv --sweeps 1 --out out", phrase)
    assert not (shell.folder / "out").exists()


@pytest.mark.parametrize(
    ("options", "phrase"),
    [
        ("--obstacles absent.csv", "absent.csv"),
        ("--obstacles 1,1,9,1,0.2 --delta0 1", "can jump obstacle 1"),
        ("--obstacles bar.csv --delta0 0.5 --eta 3", "--eta"),
        ("--walls circle --aspect 2", "square box"),
        ("--walls z", "circle"),
        ("--turn 0.1", "--steps"),
        ("--steps tumble --fraction-b 0.5 --tau-b 0", "--tau-b must be 1 or more"),
        ("--trap=-1", "--trap"),
        ("--obstacles bar.csv --stage sweeps=5,phi=0.1", "among obstacles"),
        ("--stage sweeps=5,walls=x", "walls"),
    ],
)
def test_models_that_cannot_be_run_are_refused(shell, options, phrase):
    shell.refuses(f"{SMALL} {options} --sweeps 1 --out out", phrase)


@pytest.mark.parametrize(
    "text",
    [
        "5 5 15 8 0.5\n20 20 20 20 3\n",
        "My funnel,,,,\n,,,,\n" + BAR,
        "# x1 y1 x2 y2 radius\n5 5 15 8 0.5  # a bar\n\n20 20 20 20 3\n",
        "\ufeffRadius;X1;Y1;X2;Y2;name\r\n0,5;5;5;15;8;bar\r\n3;20;20;20;20;pillar\r\n",
    ],
)
def test_an_obstacle_file_may_be_saved_in_many_ways(shell, text):
    (file := shell.folder / "other.txt").write_text(text)
    assert (
        ad.Simulation(disks=300, phi=0.2, tau=0, obstacles=file).frame().environment.obstacles
        == ROWS
    )


@pytest.mark.parametrize("init", ["random", "lattice", "slab", "compress"])
@pytest.mark.parametrize("walls", ["none", "x", "xy", "circle"])
def test_no_disk_is_ever_in_a_solid(init, walls):
    mixed = {} if init == "lattice" else {"fraction_b": 0.3, "diameter_b": 1.4}
    sim = ad.Simulation(disks=500, phi=0.5, tau=30, walls=walls, obstacles=ROWS, init=init, **mixed)
    assert least_gap(sim.frame()) >= 0
    sim.run(500)
    assert 0 <= least_gap(sim.frame()) < 0.01


def test_phi_is_over_the_area_inside_the_walls():
    sim = ad.Simulation(disks=400, phi=0.25, tau=0, walls="circle", obstacles=ROWS)
    assert sim.box == pytest.approx(40)


def test_a_run_resumes_and_repeats_without_its_obstacle_file(shell):
    shell.run(f"{EVERYTHING} --measure all --sweeps 600 --out whole")
    shell.run(f"{EVERYTHING} --measure all --sweeps 300 --out parts")
    (shell.folder / "bar.csv").unlink()
    shell.run("resume parts --sweeps 600")
    assert shell.outcome("parts") == shell.outcome("whole")
    shutil.move(shell.folder / "whole", shell.folder / "moved")
    shell.run("run moved/run.toml --threads 2 --out again")
    assert shell.outcome("again") == shell.outcome("parts")


def test_a_trajectory_keeps_what_acts_on_the_disks(shell):
    shell.run(f"{EVERYTHING} --sweeps 1000 --sample-every 50 --trajectory-every 50 --out out")
    shutil.copy(shell.folder / "out/trajectory.gsd", shell.folder / "alone.gsd")
    frame = ad.read_last_frame(shell.folder / "alone.gsd")
    assert frame.environment == ad.Environment("y", ROWS, 0.5, -1, 0.01)

    shell.run("analyze alone.gsd --out read")
    ran, read = shell.summary("out"), shell.summary("read")
    for key in ("mean_height_a", "mean_square_radius", "mean_cluster_size"):
        assert read["results"][key]["value"] == pytest.approx(ran["results"][key]["value"])
    assert read["results"]["diffusion"] is None

    shell.run("run --init alone.gsd --tau 0 --sweeps 100 --out next")
    assert ad.load(shell.folder / "next").frame().environment == ad.Environment("y", ROWS)
    assert "only a .gsd file keeps" in shell.run("export out last.xyz").stderr
    assert 'pbc="T F F"' in (shell.folder / "last.xyz").read_text()


def test_a_start_whose_disks_are_in_a_solid_is_refused(shell):
    shell.run(f"{SMALL} --sweeps 10 --out open")
    shell.refuses("run --init open --obstacles bar.csv --sweeps 1 --out out", "into a wall")


def test_stages_do_what_python_does_between_sweeps(shell):
    first = "sweeps=50,force_y=3,steps=tumble,turn=0.2,phi=0.1"
    shell.run(f"{SMALL} --walls circle --trap 0.1 --stage {first} --sweeps 50 --out out")
    model = {"disks": 300, "tau": 5, "walls": "circle", "trap": 0.1}
    sim = ad.Simulation(**model, phi=0.1, force_y=3, steps="tumble", turn=0.2)
    sim.run(50)
    sim = pickle.loads(pickle.dumps(sim))
    sim.change(phi=0.2, force_y=0, steps="walk", turn=0)
    sim.run(50)
    assert sim.state_hash == shell.summary("out")["state_hash"]
    assert least_gap(sim.frame()) >= 0


def test_a_scan_varies_words_and_obstacle_files(shell):
    (shell.folder / "pillar.csv").write_text("9,9,9,9,2\n")
    (shell.folder / "scan.toml").write_text(
        'disks = 100\nphi = 0.1\ntau = 5\nsweeps = 300\nsteps = ["walk", "tumble"]\n'
        'walls = ["none", "x"]\nobstacles = ["bar.csv", "pillar.csv"]\n'
    )
    assert "8 points finished" in shell.run("scan scan.toml --out out").stdout
    with (shell.folder / "out/scan.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert len({(row["steps"], row["walls"], row["obstacles"]) for row in rows}) == 8
    assert len({row["acceptance"] for row in rows}) == 8
    assert "contact_density" in [chart.name for chart in plot.charts(ad.load(shell.folder / "out"))]


def test_what_would_be_wrong_is_left_out_with_the_reason(shell):
    told = shell.run(f"{SMALL} --walls y --measure msd,gr,sq --sweeps 300 --out out").stderr
    assert "--measure gr gives nothing here: it assumes a uniform density" in told
    run = ad.load(shell.folder / "out")
    assert run.results["diffusion"] is run.results["domain_length"] is None
    assert run.missing["diffusion"] == "walls bound the motion"
    assert "uniform density" in run.missing["pair_correlation"]
    assert "pair_correlation" not in run.tables
    assert "--measure gr gives nothing" in shell.run("analyze out --measure gr --out read").stderr


def test_a_run_under_gravity_is_steady_only_when_its_profile_is(shell):
    # The disks fall about 0.04 in a sweep, and the box is 280 high.
    column = "run -N 1000 --phi 0 --tau 0 --delta0 0.5 --walls y --force-y=-1"
    shell.run(f"{column} --warmup 2000 --sweeps 2000 --out early")
    assert not shell.summary("early")["steady"]
    shell.run(f"{column} --until mean_height --out late")
    late = ad.load(shell.folder / "late")
    height = late.results["mean_height"]
    assert late.steady
    assert height.value == pytest.approx(1.5, abs=4 * height.error)


def test_disks_that_fall_onto_an_obstacle_are_steady_only_when_they_have_landed(shell):
    falling = "--box 60 --phi 0.1 --tau 0 --delta0 0.5 --force-y=-0.2 --obstacles 0,0,60,0,0.25"
    shell.run(f"run {falling} --until acceptance --precision 0.03 --out out")
    run = ad.load(shell.folder / "out")
    assert run.steady
    assert run.frame().positions[:, 1].mean() < 15
    velocity = run.results["velocity_y"]
    assert velocity.value == pytest.approx(0, abs=4 * velocity.error)


def test_a_mixture_is_steady_only_when_each_species_is(shell):
    # The passive disks take 6 / K δ0² = 60000 sweeps to feel the trap, and the others 1000.
    slow = "-N 400 --phi 0 --tau 30 --tau-b 0 --fraction-b 0.1 --trap 0.01"
    shell.run(f"run {slow} --max-warmup 3e4 --out out")
    assert not shell.summary("out")["steady"]


def test_a_profile_that_wanders_in_equilibrium_is_not_said_to_drift(tmp_path):
    model = {"disks": 200, "phi": 0, "tau": 0, "delta0": 0.5, "walls": "y"}
    assert all(ad.run(**model, seed=seed, out=tmp_path / str(seed)).steady for seed in range(20))


@pytest.mark.parametrize(
    ("rows", "diffuses"), [("0,0,0,150,0.25;0,0,150,0,0.25", False), ("9,9,9,9,1", True)]
)
def test_there_is_no_diffusion_before_the_disks_know_the_obstacles(shell, rows, diffuses):
    common = "--box 150 --phi 0.01 --tau 0 --delta0 0.5 --sweeps 1e4"
    shell.run(f"run {common} --obstacles '{rows}' --out out")
    assert (shell.summary("out")["results"]["diffusion"] is not None) == diffuses


@pytest.mark.parametrize(("height", "is_clear"), [(1, False), (20, True)])
def test_obstacles_spoil_what_is_fitted_to_a_profile(shell, height, is_clear):
    gravity = f"--walls y --force-y=-1 --obstacles 9,{height},9,{height},2"
    shell.run(f"{SMALL} {gravity} --sweeps 500 --out out")
    run = ad.load(shell.folder / "out")
    assert "obstacles" in run.missing["sedimentation_length"]
    assert (run.results["contact_density"] is not None) == is_clear


@pytest.mark.parametrize(("measure", "warns"), [("msd,fs", True), ("msd,velocity", False)])
def test_a_drift_is_warned_of_where_it_enters_a_result(shell, measure, warns):
    told = shell.run(f"{SMALL} --force-x 20 --measure {measure} --sweeps 2000 --out out").stderr
    assert ("drift as a whole" in told) == warns


def test_bench_has_default_states_for_every_step_rule(shell):
    shell.run("bench --steps tumble --disks 100 --seconds 0 --engine cpu --out bench.json")
    rows = json.loads((shell.folder / "bench.json").read_text())["rows"]
    assert {(row["steps"], row["tau"]) for row in rows if row["phi"] == 0.7} == {("tumble", 1)}


def test_every_table_has_a_figure(shell):
    shell.run(f"{EVERYTHING} --sweeps 500 --out out")
    names = {chart.name for chart in plot.charts(ad.load(shell.folder / "out"))}
    assert {"wall_profile", "radial_profile", "msd"} <= names


@pytest.mark.parametrize(
    ("model", "is_drawn"),
    [
        ("", True),
        ("steps = 'tumble'", False),
        ("obstacles = 'bar.csv'", False),
        ("force_x = 9", False),
    ],
)
def test_a_scan_is_compared_with_the_papers_theory_only_for_its_model(shell, model, is_drawn):
    common = "disks = 300\nphi = 0.1\ndelta0 = 0.5\ntau = [1, 2]\nsweeps = 2000\n"
    (shell.folder / "scan.toml").write_text(common + model)
    shell.run("scan scan.toml --out out")
    charts = plot.charts(ad.load(shell.folder / "out"))
    (axes,) = next(chart for chart in charts if chart.name == "diffusion").figure.axes
    assert any("Free disks" in line.get_label() for line in axes.lines) == is_drawn


def test_a_scan_does_not_warn_of_a_wait_that_is_over(shell):
    column = "disks = 300\nphi = 0\ntau = 0\ndelta0 = 0.5\nwalls = 'y'\nforce_y = -0.5\n"
    (shell.folder / "one.toml").write_text(column + "max_warmup = 1e5\nuntil = 'mean_height'\n")
    assert "It will wait" in shell.run("run one.toml --out run").stderr
    told = shell.run("scan one.toml --out scan")
    assert "warning" not in told.stdout + told.stderr
