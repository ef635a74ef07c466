"""The GPU kit, away from the checkout and with an empty environment."""

import json
import os
import shutil
import signal
import subprocess
import tarfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
BUILD = Path(os.environ["ACTIVEDISKS"]).parent
STEPS = ["start", "bits", "speed", "tools", "cpu"]

pytestmark = pytest.mark.skipif(
    not (BUILD / "validation/kit/kit_check").exists(), reason="built without CUDA"
)


@pytest.fixture(scope="module")
def kit(tmp_path_factory):
    built = tmp_path_factory.mktemp("built") / "kit"
    subprocess.run([ROOT / "validation/kit/assemble", BUILD, built], check=True)
    return built.rename(tmp_path_factory.mktemp("a node") / "kit")


def check(kit, out, options, **environment):
    words = [kit / "check", "--out", out, *options.split()]
    return subprocess.run(words, env=environment, capture_output=True, text=True, check=False)


def report_in(out):
    return json.loads((out / "report.json").read_text())


def verdicts(out):
    return {step["name"]: step["verdict"] for step in report_in(out)["steps"]}


def script(path, lines):
    path.unlink(missing_ok=True)
    path.write_text(f"#!/bin/bash\n{lines}\n")
    path.chmod(0o755)


@pytest.fixture
def tampered(kit, tmp_path):
    """Makes a kit whose command is a script, in which `real` is the true one."""

    def make(lines):
        copy = shutil.copytree(kit, tmp_path / "kit")
        script(copy / "activedisks", f'real() {{ "{kit}/activedisks" "$@"; }}\n{lines}')
        return copy

    return make


def test_it_is_small_and_brings_its_libraries(kit):
    assert sum(file.stat().st_size for file in kit.rglob("*")) < 40e6
    for program in (kit / "libexec").iterdir():
        listed = subprocess.check_output(["ldd", program], env={}, text=True)
        outside = [line.split()[0] for line in listed.splitlines() if str(kit) not in line]
        assert all(name.startswith(("linux-vdso", "libc.", "libm.", "/lib")) for name in outside)
        assert "libmpi" not in listed


def test_it_brings_a_glibc_for_a_node_whose_own_is_too_old(kit, tmp_path):
    # With a version renamed throughout the kit, only its own glibc has what the programs ask for.
    copy = shutil.copytree(kit, tmp_path / "kit")
    for file in copy.glob("*/*"):
        file.write_bytes(file.read_bytes().replace(b"GLIBC_2.17\0", b"GLIBC_9.17\0"))
    assert subprocess.run([copy / "libexec/check", "--help"], check=False).returncode != 0
    assert check(copy, tmp_path, "--rehearse --only bits").returncode == 0


def test_a_rehearsal_goes_through_every_step_and_passes_none(kit, tmp_path):
    for tool in ("compute-sanitizer", "ncu"):
        script(tmp_path / tool, 'echo "$@"')
    out = tmp_path / "out"
    done = check(kit, out, "--rehearse", PATH=str(tmp_path))
    assert done.returncode == 0, done.stdout
    assert "proves nothing about a GPU" in done.stdout.splitlines()[-1]
    assert verdicts(out) == dict.fromkeys(STEPS, "rehearsed")
    assert {file.name for file in out.iterdir()} == {"report.md", "report.json", "logs.tar.gz"}
    assert "passed" not in (out / "report.md").read_text()

    report = report_in(out)
    assert sum(step["seconds_allowed"] for step in report["steps"]) < 480
    tables = {"sizes", "whole_runs", "settings", "widths", "instruction_sets", "threads"}
    tables |= {"ensembles", "whole_scans"}
    assert report["tables"].keys() == tables
    assert {row["init"] for row in report["tables"]["sizes"]} == {"random", "slab"}
    with tarfile.open(out / "logs.tar.gz") as archive:
        for step in report["steps"]:
            logs = [archive.extractfile(one["log"]).read().decode() for one in step["checks"]]
            assert all(log.startswith("$ ") for log in logs)
            assert ("--clock-control none" in "".join(logs)) == (step["name"] == "tools")


def test_without_a_gpu_it_fails(kit, tmp_path):
    done = check(kit, tmp_path, "--only speed,2", CUDA_VISIBLE_DEVICES="")
    assert done.returncode == 1 and "no usable GPU" in done.stdout
    assert verdicts(tmp_path) == {"bits": "failed", "speed": "not run"}

    again = check(kit, tmp_path, "--only speed")
    assert again.returncode == 2 and "--overwrite" in again.stderr


def test_a_wrong_bit_fails(tampered, tmp_path):
    kit = tampered('[[ $* == *--graphs=true* ]] && set -- "$@" --seed 2\nreal "$@"')
    script(kit / "device-tests", "echo a test failed; exit 1")
    assert check(kit, tmp_path, "--rehearse --only start").returncode == 1
    checks = report_in(tmp_path)["steps"][0]["checks"]
    failed = {one["check"]: one["detail"] for one in checks if one["verdict"] == "failed"}
    assert failed.keys() == {"a tiny run with graphs on", "the device's tests"}
    assert "state_hash" in failed["a tiny run with graphs on"]


CLEAN = "echo ERROR SUMMARY: 0 errors"
PROFILES = ": >logs/clusters.ncu-rep; : >logs/slab.ncu-rep"


@pytest.mark.parametrize(
    ("ncu", "sanitizer", "status", "verdict"),
    [
        ("echo ERR_NVGPUCTRPERM; exit 1", CLEAN, 3, "not run"),
        ("echo ERR_NVGPUCTRPERM; exit 1", "exit 9", 1, "failed"),
        ("exit 0", CLEAN, 1, "failed"),
        (PROFILES, "echo Error: Device not supported.; exit 9", 3, "not run"),
        (PROFILES, "echo 'RACECHECK SUMMARY: 2 hazards (0 errors, 2 warnings)'", 1, "failed"),
        (PROFILES, "exit 0", 1, "failed"),
        (PROFILES, CLEAN, 0, "passed"),
    ],
)
def test_a_tool_passes_only_if_it_ran_and_found_nothing(
    tampered, tmp_path, ncu, sanitizer, status, verdict
):
    kit = tampered('real "${@/cuda/cpu}"')
    script(tmp_path / "ncu", ncu)
    script(tmp_path / "compute-sanitizer", sanitizer)
    assert check(kit, tmp_path, "--only tools", PATH=str(tmp_path)).returncode == status
    assert verdicts(tmp_path) == {"tools": verdict}


HANGS = "[[ $1 == --version ]] && exit\n: >../hanging\nwhile :; do :; done"


def test_a_step_that_hangs_is_ended(tampered, tmp_path):
    assert check(tampered(HANGS), tmp_path, "--only cpu --minutes 0.02").returncode == 1
    assert verdicts(tmp_path) == {"cpu": "timed out"}


def test_a_gpu_that_hangs_gets_no_more_checks(tampered, tmp_path):
    assert check(tampered(HANGS), tmp_path, "--only bits,speed --minutes 0.1").returncode == 1
    assert verdicts(tmp_path) == {"bits": "timed out", "speed": "not run"}


def test_a_signal_leaves_a_report(tampered, shell):
    words = [tampered(HANGS) / "check", "--out", shell.folder, "--only", "cpu"]
    with subprocess.Popen(words, env={}) as job:
        shell.wait_for("hanging")
        job.send_signal(signal.SIGTERM)
    assert job.returncode == 3
    assert verdicts(shell.folder) == {"cpu": "not run"}


@pytest.mark.parametrize(
    ("options", "phrase"),
    [("--only sped", "speed"), ("--minutes 0", "above 0"), ("--fast", "fast"), ("now", "now")],
)
def test_bad_input_is_refused(kit, tmp_path, options, phrase):
    done = check(kit, tmp_path / "out", options)
    assert done.returncode == 2 and phrase in done.stderr
    assert not (tmp_path / "out").exists()
