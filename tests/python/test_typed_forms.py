"""Each way of typing an option gives exactly the run that the plain form gives."""

import csv
import json
import math
import os

import pytest

PLAIN = "--disks 200 --phi 0.2 --tau 2.5 --warmup 10 --sweeps 50 --sample-every 5 --measure msd,gr"
REST = "--tau 2.5 --warmup 10 --sweeps 50 --sample-every 5 --measure msd,gr"
MODEL = "--disks 200 --phi 0.2 --tau 2.5"
FILE = """N = 200
phi = 0.2
tau = 2.5
init = "RANDOM"
warmup = "4 tau"
sweeps = 20 Tau
sample_every = "2τ"
measure = ["MSD", "gr"]
checkpoint_every = 00:10:00
max_time = 1-12:00:00
"""


def record(shell, out):
    return shell.outcome(out), (shell.folder / out / "run.toml").read_text()


@pytest.mark.parametrize(
    "line",
    [
        f"run -N 200 --phi 0.2 {REST}",
        f"run --N=2e2 --phi 0.2 {REST}",
        f"run --box 28 --phi 0.2 {REST}",
        f"run -L 28 -N 200 --phi 0.2 {REST}",
        f"run {MODEL} --warmup 4tau --sweeps '20 tau' --sample-every 2*TAU --measure msd,gr",
        f"run {MODEL} --warmup '5 + 2 tau' --sweeps '8tau+30' --sample_every 5 --measure msd,gr",
        f"RUN {PLAIN.upper()} --init Random --engine AUTO --checkpoint-every 10min",
        "run typed.toml",
        "run --config typed.toml",
        "run larger.toml --box 28",
    ],
)
def test_gives_the_plain_run(shell, line):
    (shell.folder / "typed.toml").write_text(FILE)
    (shell.folder / "larger.toml").write_text(FILE.replace("200", "5000"))
    shell.run(f"run {PLAIN} --out plain")
    shell.run(f"{line} --out typed")
    assert record(shell, "typed") == record(shell, "plain")


def test_a_box_can_stand_in_for_phi(shell):
    shell.run("run -N 200 --box 28 --tau 1 --sweeps 0 --out out")
    assert shell.summary("out")["parameters"]["phi"] == pytest.approx(math.pi * 50 / 28**2)
    assert shell.summary("out")["box"] == pytest.approx(28)


def test_tau_comes_from_the_run_that_is_continued(shell):
    shell.run(f"run {MODEL} --sweeps 10 --out first")
    shell.run("run --init first --sweeps 8tau --out second")
    shell.run("resume first --sweeps 12tau")
    assert [shell.summary(out)["sweep"] for out in ("first", "second")] == [30, 20]


def test_a_file_named_like_a_start_is_still_a_file(shell):
    shell.run(f"run {MODEL} --sweeps 1 --out Lattice")
    shell.run("run --init Lattice --sweeps 1 --out out")
    assert shell.summary("out")["parameters"]["init"] == "start.gsd"


def test_a_scan_over_boxes_is_one_over_disks(shell):
    for name, size in (("boxes", "box = [14, 28]"), ("disks", "disks = [50, 200]")):
        (shell.folder / f"{name}.toml").write_text(f"{size}\nphi = 0.2\ntau = 1\nsweeps = 20\n")
        shell.run(f"scan {name}.toml --out {name}")
    boxes, disks = (shell.folder / name / "scan.csv" for name in ("boxes", "disks"))
    assert boxes.read_text() == disks.read_text()
    assert [row["disks"] for row in csv.DictReader(boxes.open())] == ["50", "200"]
    assert json.loads((shell.folder / "boxes/scan.json").read_text())["varied"] == ["disks"]


@pytest.mark.parametrize(
    ("text", "seconds"),
    [
        ("90", 90),
        ("1e3", 1000),
        ("30:15", 1815),
        ("23:50:00", 85800),
        ("1-12", 129600),
        ("1-12:30", 131400),
        ("1-12:00:05", 129605),
        ("2h", 7200),
        ("90min", 5400),
        ("1.5 Hours", 5400),
        ("1d12h", 129600),
        ("1m 30s", 90),
    ],
)
def test_times(shell, text, seconds):
    shell.run(f"run {MODEL} --sweeps 0 --checkpoint-every '{text}' --max-time '{text}' --out out")
    assert shell.summary("out")["parameters"]["checkpoint_every"] == seconds


def test_a_limit_with_units_stops_the_run(shell):
    shell.run(f"run {MODEL} --sweeps 1e12 --max-time 0.001min --out out", status=3)


@pytest.mark.parametrize(
    ("words", "phrases"),
    [
        ("--max-time 2fortnights", ["--max-time", "23:50:00", "2fortnights"]),
        ("--max-time 1:2:3:4", ["--max-time", "1:2:3:4"]),
        ("--max-time 1h30", ["--max-time", "1h30"]),
        ("--max-time 0:00", ["--max-time must be above 0"]),
        ("--warmup tau5", ["--warmup", "20 tau"]),
        ("--warmup=-5tau", ["--warmup", "0 or more"]),
        ("--tau 0 --warmup 5tau", ["--warmup is 0 sweeps"]),
        ("--box 10", ["holds 25 disks", "--disks is 200"]),
        ("--box 10 --phi 0", ["free disks"]),
        ("a.toml --config b.toml", ["one run file"]),
        ("0.3", ["unexpected '0.3'"]),
        ("--seed ''", ["--seed is empty"]),
        ("--seed=", ["--seed is empty"]),
        ("--init ' '", ["--init is empty"]),
        ("--config ''", ["--config is empty"]),
        ("--seed --eta 1", ["--seed", "empty"]),
        ("--q 1,,2", ["--q", "is empty"]),
        ("''", ["FILE.toml", "is empty"]),
        ("blank.toml", ["blank.toml:1", "--seed is empty"]),
    ],
)
def test_refusals(shell, words, phrases):
    (shell.folder / "blank.toml").write_text("seed =\n")
    shell.refuses(f"run {MODEL} --sweeps 1 --out out {words}", *phrases)
    assert not (shell.folder / "out").exists()


@pytest.mark.skipif(len(os.sched_getaffinity(0)) < 2, reason="needs two cores")
@pytest.mark.parametrize(
    ("setting", "flag", "threads"),
    [("1", "", 1), ("1,4", "", 1), ("2", "", 2), ("1", "--threads 2", 2)],
)
def test_omp_num_threads_is_the_default(shell, setting, flag, threads):
    line = f"run -N 2e4 --phi 0.2 --tau 1 --sweeps 0 --engine cpu {flag} --out out"
    noted = shell.run(line, env={**os.environ, "OMP_NUM_THREADS": setting}).stderr
    assert f"({threads} thread" in noted
