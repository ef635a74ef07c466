"""Run files, and starting from another run's disks."""

import csv
import os

import gsd.hoomd
import numpy as np
import pytest

CLEAN = "disks = 200\nphi = 0.25\ntau = 15\nsweeps = 40\nmeasure = ['msd', 'gr']\nengine = 'cpu'\n"


def test_flags_override_the_file_and_a_run_writes_its_own(shell):
    (shell.folder / "mine.toml").write_text(CLEAN)
    shell.run("run --config mine.toml --tau 3 --seed 18446744073709551615 --q 1,2.5 --out first")
    parameters = shell.summary("first")["parameters"]
    assert (parameters["tau"], parameters["phi"], parameters["q"]) == (3, 0.25, [1, 2.5])
    shell.run("run --config first/run.toml --out again")
    assert shell.outcome("again") == shell.outcome("first")
    assert shell.summary("again")["parameters"] == parameters


@pytest.mark.parametrize(
    "saved",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.replace("\n", "\r\n\r\n").replace(" = ", "\t=\t").encode(),
        ("My first run\n# Température\n" + CLEAN).encode("latin-1"),
        CLEAN.replace("0.25", "0,25").replace("200", "2e2").encode(),
        CLEAN.replace("0.25", ".25").replace("15", "1.5D+01").encode(),
        CLEAN.replace("'cpu'", "cpu").replace("40", "40;").encode(),
        CLEAN.replace("phi", "PHI").replace("'cpu'", "“CPU”").encode(),
        f"```toml\n{CLEAN}```\n".encode(),
    ],
    ids=["bom", "utf16", "spacing", "title", "comma", "fortran", "bare", "case", "fence"],
)
def test_reads_run_files_as_people_save_them(shell, saved):
    (shell.folder / "clean.toml").write_text(CLEAN)
    (shell.folder / "saved.toml").write_bytes(saved)
    shell.run("run --config clean.toml --out clean")
    shell.run("run --config saved.toml --out saved")
    assert shell.outcome("saved") == shell.outcome("clean")


@pytest.mark.parametrize(
    ("line", "phrase"),
    [
        ("sampel_every = 5", "did you mean sample_every?"),
        ("eta = nan", "finite"),
        ("eta = 1,000", "1,000"),
        ("eta = [0, 1]", "scan"),
        ("eta 0.5", "expected '='"),
        ("tau = 3", "redefine"),
        ("[model]", "sections"),
    ],
)
def test_names_the_line_of_a_mistake(shell, line, phrase):
    (shell.folder / "bad.toml").write_text(CLEAN + line)
    shell.refuses("run --config bad.toml --out out", "bad.toml:7", phrase)


@pytest.mark.parametrize("line", ["init lattice", "eta 0.5  # noise", "etta 0.5", "seed: 4"])
def test_takes_no_mistake_for_a_title(shell, line):
    (shell.folder / "bad.toml").write_text(f"{line}\n{CLEAN}")
    shell.refuses("run --config bad.toml --out out", "bad.toml:1")


@pytest.mark.parametrize(
    "name", [b"caf\xe9", "é".encode() + b"\x96\xee", "9\u202fAM \uefe9".encode()]
)
def test_a_run_file_names_its_start_byte_for_byte(shell, name):
    start = os.fsdecode(name + b".csv")
    (shell.folder / start).write_text("x,y\n1,1\n5,5\n")
    shell.run(f"run --init '{start}' --box 10 --tau 1 --sweeps 10 --out first", errors="replace")
    shell.run("run first/run.toml --out again", errors="replace")
    assert shell.outcome("again") == shell.outcome("first")


def test_a_run_file_outlives_the_run_that_it_started_from(shell):
    shell.run("run --disks 100 --phi 0.3 --tau 0 --sweeps 20 --out parent")
    shell.run("run --init parent --sweeps 20 --out child")
    shell.run("resume parent --sweeps 40")
    shell.run("run --config child/run.toml --out again")
    assert shell.summary("again")["state_hash"] == shell.summary("child")["state_hash"]
    shell.run("run --config parent/run.toml --tau 5 --delta0 0.02 --out changed")
    assert shell.summary("changed")["parameters"]["contact_gap"] == 0.02


def positions(shell, out):
    shell.run(f"export {out} {out}.csv")
    with open(shell.folder / f"{out}.csv") as file:
        return np.array([[float(row["x"]), float(row["y"])] for row in csv.DictReader(file)])


@pytest.mark.parametrize(
    "source", ["first", "first/checkpoint.bin", "a.gsd", "a.xyz", "a.lammpstrj", "a.csv"]
)
def test_starts_from_any_format(shell, source):
    shell.run("run --disks 300 --phi 0.4 --tau 50 --sweeps 200 --out first")
    if source.startswith("a."):
        shell.run(f"export first {source}")
    shell.run(f"run --init {source} --tau 7 --eta 1 --sweeps 0 --out second")
    assert shell.summary("second")["parameters"]["phi"] == pytest.approx(0.4)
    np.testing.assert_allclose(positions(shell, "second"), positions(shell, "first"), atol=1e-9)
    shell.refuses(f"run --init {source} --tau 7 --phi 0.3 --sweeps 0 --out third", "--phi")


def test_does_not_replay_the_random_numbers(shell):
    shell.run("run --disks 1000 --phi 0 --tau 0 --sweeps 0 --out start")
    shell.run("run --disks 1000 --phi 0 --tau 0 --sweeps 20 --out first")
    shell.run("run --init first --sweeps 20 --out second")
    box = shell.summary("first")["box"]
    start, first, second = (positions(shell, out) for out in ("start", "first", "second"))
    legs = (np.array([first - start, second - first]) + box / 2) % box - box / 2
    assert abs(np.corrcoef(legs.reshape(2, -1))[0, 1]) < 4 / np.sqrt(2000)


def test_repairs_single_precision_and_refuses_real_overlaps(shell):
    for name, spacing in (("rounded", 1 - 2e-5), ("squeezed", 0.99)):
        frame = gsd.hoomd.Frame()
        frame.configuration.box = [1000, 1000, 0, 0, 0, 0]
        frame.particles.N = 3
        frame.particles.position = [[0, 0, 0], [400, 9, 0], [400 + spacing, 9, 0]]
        with gsd.hoomd.open(shell.folder / f"{name}.gsd", "w") as file:
            file.append(frame)
    assert "repaired 1" in shell.run("run --init rounded.gsd --tau 1 --sweeps 1 --out a").stderr
    shell.refuses("run --init squeezed.gsd --tau 1 --sweeps 1 --out b", "disks 1 and 2")
