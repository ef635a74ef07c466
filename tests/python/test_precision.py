"""Runs that decide their own length."""

import csv
import re

import pytest

MODEL = "run --disks 1000 --phi 0.2 --tau 10"
PRECISE = f"{MODEL} --precision 0.03"


def relative_error(summary, key):
    return summary["results"][key]["error"] / summary["results"][key]["value"]


def measured(summary):
    return summary["sweep"] - summary["warmup_sweeps"]


def test_needs_no_warmup_or_length(shell):
    printed = shell.run("run --disks 2e4 --phi 0.12 --tau 10 --out out")
    summary = shell.summary("out")
    assert summary["complete"] and summary["steady"] is True and not summary["warnings"]
    assert summary["parameters"]["until"] == ["acceptance", "mean_cluster_size", "diffusion"]
    assert all(relative_error(summary, key) <= 0.01 for key in summary["parameters"]["until"])
    assert f"steady, {summary['warmup_sweeps']} sweeps of warm-up" in printed.stdout
    assert re.search(r"measuring \d+  about .* left  error [\d.]+% in \w+", printed.stderr)


def test_forecasts_the_time_left_during_a_warmup(shell):
    """No machine ends this warm-up before the first line of progress is due."""
    with shell.start("run --disks 2e4 --phi 0.12 --tau 1e6 --out out") as process:
        line = next((line for line in process.stderr if " left" in line), "")
        process.kill()
    assert re.match(r"warm-up \d+  about .* left", line)


def test_is_the_run_with_those_lengths_given(shell):
    line = "--sample-every 30 --trajectory-every 700 --measure shapes,msd"
    shell.run(f"{PRECISE} {line} --out auto")
    summary = shell.summary("auto")
    lengths = f"--warmup {summary['warmup_sweeps']} --sweeps {measured(summary)}"
    shell.run(f"{MODEL} {line} {lengths} --out fixed")
    shell.run("run auto/run.toml --out again")
    assert shell.outcome("auto") == shell.outcome("fixed") == shell.outcome("again")


def test_decides_alike_across_threads_and_resumes(shell):
    shell.run(f"{PRECISE} --cell 8 --threads 1 --out whole")
    shell.run(f"{PRECISE} --cell 8 --max-time 1e-9 --out parts", status=3)
    assert shell.summary("parts")["steady"] is False
    shell.run("resume parts --threads 2 --simd portable")
    assert shell.outcome("parts") == shell.outcome("whole")
    shell.run("resume parts")
    assert shell.outcome("parts") == shell.outcome("whole")


def test_resumes_to_a_finer_precision_or_a_fixed_length(shell):
    shell.run(f"{PRECISE} --until mean_cluster_size --out out")
    shell.run("resume out --precision 0.002")
    summary = shell.summary("out")
    assert relative_error(summary, "mean_cluster_size") <= 0.002
    shell.refuses("resume out --sweeps 10", f"at least the {measured(summary)}")
    shell.run(f"resume out --sweeps {measured(summary) + 123}")
    assert measured(shell.summary("out")) == measured(summary) + 123
    shell.run("run out/run.toml --out again")
    assert shell.outcome("again") == shell.outcome("out")


@pytest.mark.parametrize("sweeps", [0, 250])
def test_an_automatic_warmup_goes_with_a_fixed_length(shell, sweeps):
    shell.run(f"{MODEL} --warmup AUTO --sweeps {sweeps} --out out")
    summary = shell.summary("out")
    assert summary["parameters"]["warmup"] == "auto" and summary["complete"]
    assert summary["warmup_sweeps"] >= 1000 and measured(summary) == sweeps


def test_the_cluster_sizes_decide_the_warmup_even_if_unmeasured(shell):
    line = "run --disks 1000 --phi 0.12 --tau 50 --warmup auto --sweeps 10"
    shell.run(f"{line} --measure none --out none")
    shell.run(f"{line} --out usual")
    assert shell.summary("none")["warmup_sweeps"] == shell.summary("usual")["warmup_sweeps"] > 5000


@pytest.mark.parametrize(
    ("options", "until"),
    [
        ("--measure clusters", ["acceptance", "mean_cluster_size"]),
        ("--phi 0", ["acceptance", "diffusion"]),
        ("--measure psi6 --until PSI6-local", ["psi6_local"]),
    ],
)
def test_waits_only_for_what_it_measures(shell, options, until):
    shell.run(f"{MODEL} --precision 5% {options} --out out")
    summary = shell.summary("out")
    assert summary["parameters"]["until"] == until and summary["parameters"]["precision"] == 0.05
    assert summary["steady"] and (summary["warmup_sweeps"] == 0) == (options == "--phi 0")


def test_says_when_the_cap_comes_before_the_precision(shell):
    warning = shell.run(f"{MODEL} --precision 1e-4 --sweeps 4321 --out out").stderr
    assert "0.01% was not reached by the cap of 4321" in warning
    assert shell.summary("out")["steady"] and measured(shell.summary("out")) == 4321


def test_coarsening_ends_at_the_cap_and_says_so(shell):
    line = "run --disks 4000 --phi 0.31 --tau 900 --eta 0.5 --max-warmup 8000 --out out"
    warning = shell.run(line).stderr
    assert "not steady" in warning and "coarsening" in warning and "cap of 8000" in warning
    summary = shell.summary("out")
    assert summary["complete"] and summary["steady"] is False
    assert summary["warmup_sweeps"] == 8000 and measured(summary) < 8000


@pytest.mark.parametrize(
    ("options", "phrases"),
    [
        ("--precision 0", ["--precision", "above 0"]),
        ("--precision 1", ["--precision", "such as 0.01"]),
        ("--precision nan", ["--precision"]),
        ("--warmup soon", ["--warmup", "auto"]),
        ("--until difusion", ["difusion", "diffusion"]),
        ("--until pressure", ["pressure", "--measure"]),
        ("--until second_peak", ["second_peak"]),
    ],
)
def test_refuses_what_it_cannot_wait_for(shell, options, phrases):
    shell.refuses(f"{MODEL} {options} --out out", *phrases)


def test_a_scan_gives_each_point_its_own_length(shell):
    file = shell.folder / "scan.toml"
    file.write_text("disks = 1000\nphi = 0.2\ntau = [0, 30]\nprecision = 0.05\nreplicas = 2\n")
    assert "~" in shell.run("scan scan.toml --dry-run").stdout
    shell.run("scan scan.toml --out out")
    with open(shell.folder / "out/scan.csv") as table:
        quick, slow = csv.DictReader(table)
    assert quick["steady"] == slow["steady"] == "2"
    assert 0 < int(quick["warmup"]) < int(slow["warmup"])
    assert 0 < int(quick["sweeps"]) < int(slow["sweeps"])
    assert "4 were already" in shell.run("scan scan.toml --out out").stdout


def test_a_scan_extends_a_point_whose_cap_is_lifted(shell):
    point = "disks = 1000\nphi = 0.2\ntau = 10\nprecision = 0.03\nwarmup = 2000\n"
    (shell.folder / "scan.toml").write_text(point + "sweeps = 500\n")
    shell.run("scan scan.toml --out lifted")
    (shell.folder / "scan.toml").write_text(point)
    shell.run("scan scan.toml --out lifted")
    shell.run("scan scan.toml --out whole")
    tables = [(shell.folder / out / "scan.csv").read_text() for out in ("lifted", "whole")]
    assert tables[0] == tables[1]
