"""A run from the command line: its results, its progress and its refusals."""

import csv
import json
import os
import pty
import resource
import subprocess

import pytest

SMALL = "run --disks 1e3 --phi 0.3 --tau 10 --warmup 300 --sweeps 1000"


def test_writes_the_promised_results(shell):
    printed = shell.run(f"{SMALL} --out out")
    summary = shell.summary("out")
    assert {"format_version", "version", "parameters", "state_hash"} <= summary.keys()
    assert summary["parameters"]["disks"] == 1000
    assert summary["trials_per_second"] > 0
    assert summary["moves_beyond_margin"] == 0
    results = summary["results"]
    for key in ("acceptance", "mean_cluster_size", "weighted_cluster_size"):
        assert 0 < results[key]["error"] < 0.1 * results[key]["value"]
        assert key in printed.stdout
    assert results["pressure"] is None
    assert "--tau 0" in summary["missing"]["pressure"]

    with open(shell.folder / "out/msd.csv") as file:
        rows = list(csv.DictReader(file))
    assert list(rows[0]) == ["lag", "msd", "error"]
    assert {1, 10, 100, 1000} <= {int(row["lag"]) for row in rows}
    assert (shell.folder / "out/cluster_sizes.csv").exists()
    assert (shell.folder / "out/snapshot.png").read_bytes().startswith(b"\x89PNG")


def test_measures_everything_alike_live_and_from_the_trajectory(shell):
    shell.run(
        "run --disks 500 --phi 0.4 --tau 0 --warmup 100 --sweeps 400 --sample-every 50"
        " --trajectory-every 50 --measure all --out live"
    )
    shell.run("analyze live --out later")
    live, later = shell.summary("live")["results"], shell.summary("later")["results"]
    for key in ("mean_cluster_size", "spanning_probability", "pressure"):
        for part, number in live[key].items():
            assert later[key][part] == (number and pytest.approx(number, rel=1e-9))

    tables = {path.name for path in (shell.folder / "live").glob("*.csv")}
    assert tables == {path.name for path in (shell.folder / "later").glob("*.csv")}
    shell.run("run --disks 9 --phi 0.1 --tau 1 --sweeps 1 --measure none --out live --overwrite")
    assert [path.name for path in shell.folder.glob("live/*.csv")] == ["series.csv"], (
        "stale tables were left"
    )


def test_gives_no_diffusion_constant_while_ballistic(shell):
    shell.run("run --disks 2000 --phi 0 --tau 1e4 --sweeps 500 --out ballistic")
    assert shell.summary("ballistic")["results"]["diffusion"] is None
    shell.run("run --disks 2000 --phi 0 --tau 0 --sweeps 500 --out diffusive")
    diffusion = shell.summary("diffusive")["results"]["diffusion"]
    assert diffusion["value"] == pytest.approx(0.01 / 6, abs=4 * diffusion["error"])


def test_warns_only_while_unsteady(shell):
    model = "run --disks 4000 --phi 0.12 --tau 100"
    assert "not steady" in shell.run(f"{model} --sweeps 1000 --out early").stderr
    assert "too short" in shell.run(f"{model} --warmup 2e4 --sweeps 1000 --out brief").stderr
    assert "warning" not in shell.run(f"{model} --warmup 2e4 --sweeps 25e3 --out late").stderr
    assert [shell.summary(out)["steady"] for out in ("early", "late")] == [False, True]


def test_progress_is_a_bar_on_a_terminal_and_lines_elsewhere(shell):
    plain = shell.run(f"{SMALL} --out plain").stderr
    assert "trials/s" in plain and "left" in plain
    assert "\r" not in plain and "\033" not in plain

    screen, terminal = pty.openpty()
    line = f"{SMALL} --out bar".split()
    subprocess.run([shell.command, *line], cwd=shell.folder, stderr=terminal, check=True)
    assert "█" in os.read(screen, 1 << 16).decode(errors="replace")


@pytest.mark.parametrize(
    ("options", "phrases"),
    [
        ("--phi -0.1", ["--phi", "0.68"]),
        ("--phi nan", ["--phi", "0.68"]),
        ("--phi 0.7", ["--phi", "--init lattice"]),
        ("--phi 0.88 --init lattice", ["--phi", "0.85"]),
        ("--tau -1", ["--tau", "1e+10"]),
        ("--eta inf", ["--eta"]),
        ("--delta0 2", ["--delta0", "to 1"]),
        ("--disks 0", ["--disks", "from 1"]),
        ("--disks 1.5", ["--disks", "whole number"]),
        ("--disks 1e12", ["--disks", "1e+09"]),
        ("--disks 10.000", ["--disks", "whole number"]),
        ("--tau 1,10", ["--tau", "1,10"]),
        ("--sweeps -5", ["--sweeps"]),
        ("--sample-every 0", ["--sample-every", "from 1"]),
        ("--threads 0", ["--threads", "from 1"]),
        ("--cell 2", ["--cell", "from 3"]),
        ("--engine gpu", ["--engine", "sequential"]),
        ("--measure clustres", ["did you mean clusters?"]),
        ("--measure pressure", ["--tau 0"]),
        ("--q 0", ["--q"]),
        ("--init nowhere.gsd", ["nowhere.gsd"]),
        ("--warmpu 5", ["--warmpu", "did you mean --warmup?"]),
        ("--seed", ["--seed needs a value"]),
        ("stray", ["stray"]),
    ],
)
def test_refuses_bad_input_before_any_work(shell, options, phrases):
    shell.refuses(f"{SMALL} --out out {options}", *phrases)
    assert not (shell.folder / "out").exists()


def test_refuses_a_size_past_memory(shell):
    def limit():
        resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))

    shell.refuses(f"{SMALL} --disks 1e8 --out out", "--disks", "memory", preexec_fn=limit)


def test_never_falls_back_from_cuda_in_silence(shell):
    hidden = {**os.environ, "CUDA_VISIBLE_DEVICES": ""}
    shell.refuses(f"{SMALL} --engine cuda --out out", "no usable GPU", env=hidden)
    assert "too few to gain from a GPU" in shell.run(f"{SMALL} --out out", env=hidden).stderr
    large = "run -N 2e4 --phi 0.1 --tau 1 --sweeps 0 --out large"
    assert "because no usable GPU" in shell.run(large, env=hidden).stderr


def test_never_overwrites_unasked(shell):
    shell.run(f"{SMALL} --out out")
    (shell.folder / "out/notes.txt").write_text("mine")
    before = shell.outcome("out")
    shell.refuses(f"{SMALL} --seed 2 --out out", "--overwrite")
    shell.refuses("analyze out --out out --overwrite", "holds a run")
    shell.refuses("export out out/msd.csv", "--overwrite")
    shell.refuses("run --init out --sweeps 1 --out out --overwrite", "--init")

    def no_room():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))

    shell.run(f"{SMALL} --seed 2 --out out --overwrite", status=1, preexec_fn=no_room)
    assert shell.outcome("out") == before
    shell.run(f"{SMALL} --seed 2 --out out --overwrite")
    assert shell.outcome("out") != before
    assert (shell.folder / "out/notes.txt").read_text() == "mine"


def test_analyze_spares_a_run_that_has_only_its_fallback_checkpoint(shell):
    shell.run(f"{SMALL} --out out")
    (shell.folder / "out/checkpoint.bin").replace(shell.folder / "out/checkpoint.previous.bin")
    shell.refuses("analyze out --out out --overwrite", "holds a run")


@pytest.mark.skipif(len(os.sched_getaffinity(0)) < 2, reason="it needs two cores")
def test_says_when_the_cells_cannot_use_the_threads(shell):
    line = f"{SMALL} --engine cpu --threads 2"
    assert "using 1 of 2 threads" in shell.run(f"{line} --out whole").stderr
    assert "of 2 threads" not in shell.run(f"{line} --cell 4 --out divided").stderr


def test_renders_frames_and_movies(shell):
    shell.run(f"{SMALL} --trajectory-every 500 --out out")
    shell.run("render out --out last.png --color psi6 --crop 0,0,20,10 --pixels 200")
    shell.run("render out --out first.png --frame 0 --color direction --pixels 100")
    shell.run("render out --out movie.png --frames all --color mobility --pixels 100")
    assert sorted(path.name for path in shell.folder.glob("*.png")) == [
        "first.png",
        "last.png",
        "movie_00000.png",
        "movie_00001.png",
    ]
    shell.refuses("render out --out last.png", "--overwrite")
    shell.refuses("render out --out x.png --frame 3", "from 0 to 2")


def test_bench_prints_a_table_and_writes_json(shell):
    table = shell.run("bench --disks 1000 --phi 0.2,0.4 --tau 5 --seconds 0 --threads 1").stdout
    rows = json.loads((shell.folder / "bench.json").read_text())["rows"]
    timed = {(row["phi"], row["engine"]) for row in rows if row["trials_per_second"] > 0}
    assert {(phi, name) for phi in (0, 0.2, 0.4) for name in ("cpu", "sequential")} <= timed
    assert "trials/s" in table


def test_bench_has_a_separated_state(shell):
    line = "bench --disks 1000 --seconds 0 --threads 1 --engine cpu --overwrite"
    for options, expected in [("", [0.31]), ("--phi 0.2,0.3 --init random,slab", [0.2, 0.3])]:
        assert "slab" in shell.run(f"{line} {options}").stdout
        rows = json.loads((shell.folder / "bench.json").read_text())["rows"]
        assert [row["phi"] for row in rows if row["init"] == "slab"] == expected
    shell.refuses(f"{line} --init slob", "--init", "slab")


@pytest.mark.parametrize("flag", ["--tile 1", "--tile 49", "--graph-sweeps 0"])
def test_a_gpus_settings_have_ranges(shell, flag):
    shell.refuses(f"{SMALL} {flag} --out out", flag.split()[0], "must be from")


def test_validate_passes_and_counts_nothing_skipped_as_passed(shell):
    printed = shell.run("validate").stdout
    checks = json.loads((shell.folder / "validate.json").read_text())["checks"]
    for check in checks:
        assert check["check"] in printed
        if check["verdict"] == "skipped":
            assert check["engine"] == "cuda" and check["value"] is None
        else:
            assert abs(check["value"] - check["reference"]) <= check["tolerance"]
    assert {"sequential", "cpu", "cuda", "event"} <= {check["engine"] for check in checks}


def test_bench_times_many_points_at_once(shell):
    table = shell.run("bench --points 2,5 --disks 200 --engine cpu --threads 1 --seconds 0").stdout
    report = json.loads((shell.folder / "bench.json").read_text())
    assert [(row["points"], row["disks"]) for row in report["ensembles"]] == [(2, 200), (5, 200)]
    assert f"{report['ensembles'][1]['trials_per_second']:.2e}" in table
    assert report["rows"] == []
    for flags, cause in [("--points 4 --phi 0.3", "no --phi"), ("--points 0", "from 1 to")]:
        assert cause in shell.run(f"bench {flags} --overwrite", status=2).stderr
