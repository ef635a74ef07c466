"""Every example file, cut short."""

import shutil
from pathlib import Path

import pytest

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
RUN_FILES = sorted(path.name for path in EXAMPLES.glob("*.toml") if "scan" not in path.name)


@pytest.mark.parametrize("name", RUN_FILES)
def test_run_files(shell, name):
    shell.run(f"run {EXAMPLES / name} --disks 500 --warmup 10 --sweeps 20 --out out")
    assert shell.summary("out")["results"]["mean_cluster_size"]["value"] > 1
    assert f"activedisks run examples/{name}" in (EXAMPLES / name).read_text()


@pytest.mark.parametrize(("name", "points"), [("active-glass", 18), ("blend", 6)])
def test_scans_of_mixtures_and_blends(shell, name, points):
    text = (EXAMPLES / f"{name}-scan.toml").read_text()
    (shell.folder / "short.toml").write_text(text.replace("e5", "e1"))
    assert f"{points} points finished" in shell.run("scan short.toml --out out").stdout


@pytest.mark.parametrize(
    ("name", "points"), [("sedimentation", 6), ("temperature", 15), ("ratchet", 8)]
)
def test_scans_with_forces_and_obstacles(shell, name, points):
    lines = (EXAMPLES / f"{name}-scan.toml").read_text().splitlines()
    kept = [line for line in lines if not line.startswith(("warmup", "sweeps", "until", "prec"))]
    (shell.folder / "short.toml").write_text("\n".join([*kept, "sweeps = 20"]))
    shutil.copy(EXAMPLES / "funnels.csv", shell.folder)
    assert f"{points} points finished" in shell.run("scan short.toml --out out").stdout


def test_scan_of_the_phase_diagram(shell):
    assert "528 points" in shell.run(f"scan {EXAMPLES}/phase-diagram-scan.toml --dry-run").stdout


def test_scan_file(shell):
    text = (EXAMPLES / "percolation-scan.toml").read_text()
    assert "24 points" in shell.run(f"scan {EXAMPLES}/percolation-scan.toml --dry-run").stdout
    (shell.folder / "short.toml").write_text(text.replace("00 tau", " tau").replace("000", "00"))
    assert "24 points finished" in shell.run("scan short.toml --out out").stdout
