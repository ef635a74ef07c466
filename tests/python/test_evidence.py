"""States that show no drift and are not steady, and results that cannot know their errors."""

import csv
import json
import shutil

import pytest

MIXTURE = "run -N 400 --phi 0.81 --tau 0 --fraction-b 0.5 --diameter-b 1.4"
FORGETS = "has not been seen to forget its start"


def run(shell, line):
    printed = shell.run(f"{line} --out out --overwrite")
    return shell.summary("out"), printed


@pytest.mark.parametrize(
    ("line", "remains"),
    [
        (f"{MIXTURE} --init random --until acceptance", "use --init compress"),
        (
            "run -N 4000 --phi 0.5 --tau 30 --aspect 64 --init slab --measure clusters,profile",
            "neither evened out nor exchanged",
        ),
        (
            "run -N 400 --phi 0.3 --tau 0 --eta 0.01 --noise-share 1 --init lattice",
            "only 0% of the closest pairs",
        ),
        ("run -N 224 --phi 0.76 --tau 0 --init compress", "use --init lattice"),
    ],
)
def test_a_frozen_start_is_not_steady_and_the_user_hears_early(shell, line, remains):
    summary, printed = run(shell, f"{line} --max-warmup 8000")
    assert summary["steady"] is False and summary["evidence"] == []
    assert summary["warmup_sweeps"] == 8000
    assert any(FORGETS in warning and remains in warning for warning in summary["warnings"])
    assert printed.stderr.count("It will wait until sweep 8000, about") == 1

    summary, _ = run(shell, f"{line.replace('--until acceptance', '')} --warmup 4000 --sweeps 4000")
    assert summary["steady"] is False and any(FORGETS in w for w in summary["warnings"])


def test_a_dilute_lattice_waits_until_its_disks_have_met(shell):
    line = "run -N 1000 --phi 0.003 --tau 0 --init lattice --measure clusters,pressure"
    summary, _ = run(shell, line)
    assert summary["steady"] and "changed their neighbours" in summary["evidence"][0]
    # A step of mean length 0.0765 sweeps out twice that area, at a density of 4φ / π.
    acceptance = summary["results"]["acceptance"]
    assert acceptance["value"] == pytest.approx(0.999416, abs=3 * acceptance["error"])
    assert acceptance["error"] < 1e-4

    summary, _ = run(shell, f"{line} --sweeps 1500")
    assert summary["results"]["acceptance"] == {"value": 1, "error": None}
    assert summary["caveats"]["acceptance"]["kind"] == "constant"


def test_a_crystal_is_steady_in_its_pressure_and_has_no_diffusion_constant(shell):
    line = "run -N 56 --phi 0.8 --tau 0 --init lattice --precision 0.01 --sweeps 4e5 --seed 2"
    summary, printed = run(shell, line)
    assert "56 sites, of which 0 are vacant" in printed.stderr
    assert "diffusion may never come" in printed.stderr and "--until" in printed.stderr
    assert summary["steady"] and "one crystal" in summary["evidence"][0]
    assert summary["results"]["diffusion"] is None
    assert any("--remove-drift" in warning for warning in summary["warnings"])

    summary, _ = run(shell, f"{line} --until pressure --remove-drift")
    assert summary["steady"] and not summary["warnings"]
    with open(shell.folder / "out/msd.csv") as table:
        assert max(float(row["msd"]) for row in csv.DictReader(table)) < 0.02
    shell.run("run out/run.toml --out again")
    assert shell.outcome("again") == shell.outcome("out")


@pytest.mark.parametrize("seed", [1, 5])
def test_a_slow_result_gets_no_error_whatever_the_run_waits_for(shell, seed):
    line = "run -N 4096 --phi 0.68 --tau 0 --init lattice --measure psi6,pressure --until pressure"
    summary, printed = run(shell, f"{line} --seed {seed}")
    assert summary["results"]["psi6_global"]["error"] is None
    assert summary["caveats"]["psi6_global"]["kind"] == "correlated"
    assert "(no error: it varies too slowly" in printed.stdout
    assert summary["results"]["pressure"]["error"] > 0


def test_a_poor_fit_says_so_and_comes_last(shell):
    summary, printed = run(shell, "run -N 1000 --phi 0.12 --tau 100 --warmup 2e4 --sweeps 4e4")
    assert summary["results"]["cluster_size_slope"]["value"] > 1
    assert summary["results"]["cluster_size_slope"]["error"] is None
    assert summary["caveats"]["cluster_size_slope"]["kind"] == "poor_fit"
    lines = [line for line in printed.stdout.splitlines() if line.startswith("  ")]
    main = ["acceptance", "mean_cluster_size", "weighted_cluster_size", "diffusion"]
    assert [line.split()[0] for line in lines[:4]] == main
    assert "cluster_size_slope" in lines[-1] and "a poor fit" in lines[-1]


@pytest.mark.parametrize(
    ("line", "warmup", "sweep"),
    [
        ("-N 1000 --phi 0.12 --tau 100 --precision 0.03", 18200, 59200),
        ("-N 500 --phi 0.3 --tau 0 --precision 0.03", 1000, 13800),
        ("-N 1000 --phi 0.75 --tau 0 --init lattice --until pressure", 1000, 10100),
    ],
)
def test_stops_where_release_0_2_rightly_did(shell, line, warmup, sweep):
    summary, _ = run(shell, f"run {line} --engine cpu")
    assert (summary["steady"], summary["warmup_sweeps"], summary["sweep"]) == (True, warmup, sweep)


def test_a_dense_mixture_is_compressed_and_not_jammed(shell):
    summary, _ = run(shell, f"{MIXTURE} --sweeps 1000")
    assert summary["parameters"]["init"] == "compress"
    assert 25 < summary["results"]["pressure"]["value"] < 40
    jammed, _ = run(shell, f"{MIXTURE} --sweeps 1000 --init random")
    assert jammed["results"]["pressure"]["value"] > 100
    assert jammed["state_hash"] == "900ef7908b913fc0"
    assert run(shell, f"{MIXTURE} --sweeps 0 --phi 0.77")[0]["parameters"]["init"] == "random"


def test_the_compressed_start_is_the_same_on_any_threads(shell):
    line = "run -N 9000 --phi 0.7 --tau 0 --init compress --sweeps 0"
    assert {run(shell, f"{line} --threads {n}")[0]["state_hash"] for n in (1, 2)} == {
        "55c6c169012e45b4"
    }


def test_a_stored_run_that_had_not_decided_its_length_ends_where_it_would_have(shell):
    shutil.unpack_archive(shell.root / "tests/data/undecided.tar.xz", shell.folder)
    endings = json.loads((shell.folder / "endings.json").read_text())
    assert len(endings) == 5
    for name, ending in endings.items():
        shell.run(f"resume {name} --max-time 1e-9", status=3)
        shell.run(f"resume {name}")
        summary = shell.summary(name)
        assert {key: summary[key] for key in ending} == ending, name
        frozen = name == "frozen-v2"
        assert summary["steady"] != frozen, name
        assert any(FORGETS in warning for warning in summary["warnings"]) == frozen, name


def test_a_stored_run_whose_start_is_lost_says_so(shell):
    shutil.unpack_archive(shell.root / "tests/data/undecided.tar.xz", shell.folder)
    (shell.folder / "borrowed-v2/start.gsd").unlink()
    assert "its start cannot be found" in shell.run("resume borrowed-v2").stderr


def test_counts_the_vacancies_of_a_lattice(shell):
    summary, printed = run(shell, "run -N 55 --phi 0.75 --tau 0 --init lattice --sweeps 0")
    assert "56 sites, of which 1 is vacant" in printed.stderr
    assert summary["details"]["lattice_vacancies"] == 1


def test_warns_of_cells_that_are_mostly_empty(shell):
    line = "run -N 100 --phi 1e-4 --tau 0 --sweeps 1"
    assert "cells for each disk" in run(shell, f"{line} --cell 3")[1].stderr
    assert "cells for each disk" not in run(shell, line)[1].stderr
