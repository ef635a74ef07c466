"""Rectangles, two species and blends, from the command and from Python."""

import gsd.hoomd
import matplotlib.image
import numpy as np
import pytest

import activedisks as ad

MODEL = {
    "disks": 400,
    "phi": 0.4,
    "tau": 10,
    "eta": 0.5,
    "aspect": 3,
    "fraction_b": 0.25,
    "diameter_b": 1.4,
}
MODEL |= {"tau_b": 0, "noise_share": 0.2}
FLAGS = " ".join(f"--{key.replace('_', '-')} {value}" for key, value in MODEL.items())


def test_a_run_resumes_repeats_and_is_the_same_in_python(shell):
    line = f"run {FLAGS} --measure all --trajectory-every 50 --cell 6"
    shell.run(f"{line} --sweeps 1000 --out whole")
    shell.run(f"{line} --sweeps 330 --out parts")
    shell.run("resume parts --sweeps 1000")
    shell.run("run whole/run.toml --out again")
    assert shell.outcome("parts") == shell.outcome("whole") == shell.outcome("again")

    summary = shell.summary("whole")
    assert summary["box"] == [summary["box_x"], summary["box_y"]]
    assert summary["box_x"] == pytest.approx(3 * summary["box_y"])
    assert summary["box_x"] * summary["box_y"] * 0.4 == pytest.approx(np.pi / 4 * (300 + 196))
    simulation = ad.Simulation(**MODEL, cell=6)
    simulation.run(1000)
    assert simulation.state_hash == summary["state_hash"]
    assert simulation.box == (summary["box_x"], summary["box_y"])
    assert (simulation.positions < simulation.box).all()


def test_species_have_their_own_dynamics_live_and_from_the_trajectory(shell):
    shell.run(f"run {FLAGS} --measure fs --sweeps 3000 --trajectory-every 50 --out out")
    live = ad.load(shell.folder / "out")
    for report in (live, ad.analyze(live, measure="fs")):
        whole, a, b = (report.tables[name] for name in ("msd", "msd_a", "msd_b"))
        assert list(a) == list(whole)
        assert whole["msd"] == pytest.approx(0.75 * a["msd"] + 0.25 * b["msd"])
        assert report.results["diffusion_a"].value > 1.5 * report.results["diffusion_b"].value
        f_a, f_b = (report.tables[f"self_scattering_{s}"]["f_s"] for s in "ab")
        assert report.tables["self_scattering"]["f_s"] == pytest.approx(0.75 * f_a + 0.25 * f_b)


@pytest.mark.parametrize("extension", ["gsd", "xyz", "lammpstrj", "csv"])
def test_a_run_starts_from_its_export(shell, extension):
    shell.run(f"run {FLAGS} --sweeps 50 --out first")
    shell.run(f"export first disks.{extension}")
    shell.run(f"run --init disks.{extension} --tau 10 --sweeps 0 --out second")
    first, second = (ad.read_last_frame(shell.folder / name) for name in ("first", "second"))
    assert second.box == first.box
    assert second.positions == pytest.approx(first.positions, abs=1e-9)
    assert (second.species == first.species).all() and (second.diameters == first.diameters).all()
    shell.run("run second/run.toml --out third")
    assert shell.summary("third")["state_hash"] == shell.summary("second")["state_hash"]
    shell.refuses(f"run --init disks.{extension} --tau 1 --diameter-b 1.2 --out no", "has 1.4")


def test_the_gsd_package_reads_a_long_trajectory_of_a_mixture(shell):
    shell.run(f"run {FLAGS} --sweeps 40 --trajectory-every 1 --out out")
    with gsd.hoomd.open(shell.folder / "out/trajectory.gsd") as frames:
        assert len(frames) == 41
        particles, box = frames[-1].particles, frames[-1].configuration.box
    assert particles.types == ["A", "B"]
    assert particles.typeid.tolist() == [0] * 300 + [1] * 100
    assert particles.diameter[[0, -1]] == pytest.approx([1, 1.4])
    assert [shape["diameter"] for shape in particles.type_shapes] == [1, 1.4]
    assert (abs(particles.position[:, :2]) <= box[:2] / 2).all()


def test_a_phi_of_unit_disks_starts_a_file_of_several_sizes_as_release_0_1_did(shell):
    (shell.folder / "a.csv").write_text("x,y,diameter,box\n1,1,0.5,10\n5,5,0.7,10\n8,2,0.6,10\n")
    shell.refuses("run --init a.csv --tau 1 --sweeps 5 --quiet --out no", "one size, or two")
    line = f"run --init a.csv --phi {3 * np.pi / 400} --tau 1 --sweeps 5 --out out"
    assert "diameter 1" in shell.run(line).stderr
    assert shell.summary("out")["box"] == 10


def test_the_picture_has_true_sizes_and_a_colour_for_each_species(shell):
    frame = ad.Simulation(**MODEL).frame()
    ad.render(frame, shell.folder / "a.png", pixels=1200)
    image = matplotlib.image.imread(shell.folder / "a.png")
    assert image.shape[:2] == (400, 1200)
    red, blue = image[..., 0], image[..., 2]
    assert (blue - red > 0.25).mean() == pytest.approx(0.4 * 300 / 496, rel=0.06)
    assert (red - blue > 0.3).mean() == pytest.approx(0.4 * 196 / 496, rel=0.06)


def test_a_slab_persists_with_noise_and_melts_at_equilibrium(shell):
    line = (
        "run -N 1500 --phi 0.4 --aspect 4 --init slab --measure profile --warmup 4e4 --sweeps 4e4"
    )
    shell.run(f"{line} --tau 900 --eta 0.5 --out active")
    results = shell.summary("active")["results"]
    assert results["dense_phi"]["value"] > 0.7 and results["dilute_phi"]["value"] < 0.15
    shell.run(f"{line} --tau 0 --delta0 1 --out passive")
    assert shell.summary("passive")["results"]["dense_phi"] is None
    assert ad.load(shell.folder / "passive").tables["profile"]["phi"].mean() == pytest.approx(0.4)


def test_a_scan_varies_them_and_a_default_renames_nothing(shell):
    base = "disks = 100\nphi = 0.3\ntau = 5\nsweeps = 10\n"
    (shell.folder / "plain.toml").write_text(base)
    (shell.folder / "mixed.toml").write_text(base + "fraction_b = [0, 0.5]\naspect = [1, 2]\n")
    shell.run("scan plain.toml --out out")
    assert "3 points finished, 1 were already" in shell.run("scan mixed.toml --out out").stdout
    scan = ad.load(shell.folder / "out")
    assert len({run.parameters["seed"] for run in scan.runs()}) == 4
    assert scan.runs(aspect=2, fraction_b=0.5)[0].frame().species.sum() == 50


@pytest.mark.parametrize(
    ("flags", "phrase"),
    [
        ("--aspect 65", "--aspect must be from"),
        ("--aspect 1/0", "--aspect"),
        ("--fraction-b 1.5", "--fraction-b must be from 0 to 1"),
        ("--diameter-b 0.9", "--diameter-b must be from 1 to 2"),
        ("--tau-b -1", "--tau-b must be"),
        ("--noise-share 2", "--noise-share must be from 0 to 1"),
        ("--tau-b 5 --fraction-b 0.5 --measure pressure", "for every species"),
    ],
)
def test_values_out_of_range(shell, flags, phrase):
    shell.refuses(f"run -N 1000 --phi 0.3 --tau 0 --sweeps 1 --out out {flags}", phrase)


def test_options_that_do_nothing_are_warned_of(shell):
    line = "run -N 100 --phi 0.3 --tau 1 --sweeps 1 --out out --diameter-b 2 --noise-share 0.1"
    warnings = shell.run(line).stderr
    assert "--fraction-b is 0" in warnings and "--eta is 0" in warnings
