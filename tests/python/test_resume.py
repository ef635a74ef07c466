"""Runs that are stopped, killed, starved of disk or damaged, and then resumed."""

import os
import random
import resource
import shutil
import signal
import tempfile
import time
from pathlib import Path

import gsd.hoomd
import pytest

MODEL = "run --disks 600 --phi 0.3 --tau 20 --eta 0.3 --warmup 30"
MEASURED = f"{MODEL} --sample-every 17 --trajectory-every 30 --trajectory-spacing log --measure all"
ENDLESS = f"{MODEL} --sweeps 1e9 --out out"


@pytest.mark.parametrize(
    ("first", "then"),
    [
        ("--engine cpu", "--simd portable"),
        ("--cell 5 --threads 1", "--engine cpu --threads 2"),
        ("--engine sequential", ""),
        ("--phi 0", ""),
        ("--warmup 0", ""),
    ],
)
def test_73_sweeps_and_127_are_200(shell, first, then):
    shell.run(f"{MEASURED} {first} --sweeps 200 --out whole")
    shell.run(f"{MEASURED} {first} --sweeps 73 --out parts")
    shell.run(f"resume parts --sweeps 200 {then}")
    assert shell.outcome("parts") == shell.outcome("whole")
    shell.run("resume parts")
    assert shell.outcome("parts") == shell.outcome("whole")
    shell.refuses("resume parts --sweeps 127", "at least the 200")


def test_survives_100_kills(shell):
    line = f"{MODEL} --sample-every 5 --trajectory-every 2 --checkpoint-every 0"
    shell.run(f"{line} --sweeps 2 --out killed")
    moments = random.Random(1)
    fallback = shell.folder / "killed/checkpoint.previous.bin"
    for _ in range(100):
        before = fallback.stat().st_mtime_ns
        process = shell.start("resume killed --sweeps 1e9")
        if moments.random() < 0.7:  # The rest are killed while they start.
            shell.wait_until(lambda old=before: fallback.stat().st_mtime_ns != old)
        time.sleep(moments.uniform(0, 0.02))
        process.kill()
        process.communicate()
        assert process.returncode == -signal.SIGKILL
        with gsd.hoomd.open(shell.folder / "killed/trajectory.gsd") as frames:
            assert frames[-1].particles.N == 600
            sweeps = 2 * len(frames) + 10

    assert sweeps > 30, "the run made no progress between kills"
    shell.run(f"resume killed --sweeps {sweeps} --checkpoint-every 600")
    shell.run(f"{line} --sweeps {sweeps} --checkpoint-every 600 --out whole")
    assert shell.outcome("killed") == shell.outcome("whole")


def assert_stopped_cleanly(shell):
    summary = shell.summary("out")
    assert not summary["complete"]
    sweeps = max(summary["sweep"], 30)
    shell.run(f"resume out --sweeps {sweeps}")
    shell.run(f"{MODEL} --sweeps {sweeps} --out whole")
    assert shell.outcome("out") == shell.outcome("whole")


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGUSR1])
def test_a_signal_leaves_a_checkpoint(shell, stop):
    process = shell.start(ENDLESS)
    shell.wait_for("out/run.toml")
    time.sleep(0.05)
    process.send_signal(stop)
    stdout, _ = process.communicate(timeout=60)
    assert process.returncode == 3
    assert "activedisks resume out" in stdout
    assert_stopped_cleanly(shell)


def test_stops_for_its_time_limit(shell):
    shell.run(f"{ENDLESS} --max-time 0.3", status=3)
    assert_stopped_cleanly(shell)


def test_refuses_a_second_process_but_not_a_dead_ones_lock(shell):
    process = shell.start(ENDLESS)
    try:
        shell.wait_for("out/run.toml")
        shell.refuses("resume out", "in use")
        shell.refuses(f"{ENDLESS} --overwrite", "in use")
    finally:
        process.kill()
        process.communicate()
    shell.run("resume out --sweeps 10")


@pytest.mark.parametrize("failing", ["checkpoint", "trajectory"])
def test_a_full_disk_leaves_the_last_checkpoint(shell, failing):
    line = MODEL + (" --trajectory-every 5" if failing == "trajectory" else "")
    shell.run(f"{line} --sweeps 300 --out whole")
    shell.run(f"{line} --sweeps 40 --out out")
    room = max(path.stat().st_size for path in shell.folder.glob(f"out/{failing}.*")) + 1000

    def fill():
        resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))

    message = shell.run("resume out --sweeps 300", status=1, preexec_fn=fill).stderr
    assert f"cannot write out/{failing}" in message
    assert "falling back" not in shell.run("resume out").stderr
    assert shell.outcome("out") == shell.outcome("whole")


def test_finds_an_unwritable_folder_before_it_starts(shell):
    (shell.folder / "file").touch()
    shell.refuses(f"{MODEL} --sweeps 1e9 --out file/out", "cannot write", "file/out")

    # Permissions do not bind root, so root tries as nobody.
    with tempfile.TemporaryDirectory() as name:
        shell.command = shutil.copy(shell.command, name)
        shell.folder = Path(name)
        shell.folder.chmod(0o555)
        user = {"user": "nobody"} if os.geteuid() == 0 else {}
        shell.refuses(f"{MODEL} --sweeps 1e9 --out .", "Permission denied", **user)


def cut(data):
    return data[: len(data) // 2]


def flip(data):
    return data[:5000] + bytes([data[5000] ^ 4]) + data[5001:]


@pytest.mark.parametrize(("damage", "cause"), [(cut, "cut short"), (flip, "checksum")])
def test_falls_back_from_a_damaged_checkpoint(shell, damage, cause):
    shell.run(f"{MEASURED} --sweeps 100 --out whole")
    shell.run(f"{MEASURED} --sweeps 60 --out out")
    newest = shell.folder / "out/checkpoint.bin"
    newest.write_bytes(damage(newest.read_bytes()))
    message = shell.run("resume out --sweeps 100").stderr
    assert cause in message and "falling back" in message
    assert shell.outcome("out") == shell.outcome("whole")

    for path in (newest, shell.folder / "out/checkpoint.previous.bin"):
        path.write_bytes(damage(path.read_bytes()))
    shell.refuses("resume out", cause, "checkpoint.previous.bin")


def test_goes_on_from_a_trajectory_that_was_cut(shell):
    shell.run(f"{MODEL} --trajectory-every 10 --sweeps 50 --out out")
    trajectory = shell.folder / "out/trajectory.gsd"
    trajectory.write_bytes(trajectory.read_bytes()[:-3000])
    assert "warning" in shell.run("analyze out/trajectory.gsd --measure msd --out cut").stderr
    assert shell.summary("cut")["frames"] == 5
    assert "gap" in shell.run("resume out --sweeps 70").stderr
    with gsd.hoomd.open(trajectory) as frames:
        assert [frame.configuration.step for frame in frames] == [30, 40, 50, 60, 70, 90, 100]

    trajectory.write_bytes(trajectory.read_bytes()[:100])
    assert "trajectory.damaged.gsd" in shell.run("resume out --sweeps 80").stderr
    with gsd.hoomd.open(trajectory) as frames:
        assert [frame.configuration.step for frame in frames] == [110]


def test_resumes_every_released_checkpoint_format(shell):
    stored = sorted((shell.root / "tests/data").glob("checkpoint-v*.tar.xz"))
    assert stored
    for archive in stored:
        folder = shell.folder / archive.name.removesuffix(".tar.xz")
        shutil.unpack_archive(archive, folder)
        shell.run(f"resume {folder.name} --sweeps 300")
        shell.run(f"run --config {folder}/run.toml --sweeps 300 --out fresh --overwrite")
        resumed, fresh = shell.summary(folder.name), shell.summary("fresh")
        assert resumed["state_hash"] == fresh["state_hash"]
        for key, result in fresh["results"].items():
            for part, number in (result or {}).items():
                expected = None if number is None else pytest.approx(number, rel=1e-6)
                assert resumed["results"][key][part] == expected, key
        with gsd.hoomd.open(folder / "trajectory.gsd") as frames:
            assert len(frames) == 4


def test_spanning_of_format_1_is_not_mixed_with_the_right_one(shell):
    shutil.unpack_archive(shell.root / "tests/data/wrapping-v1.tar.xz", shell.folder / "old")
    assert "spanning leaves out the first 4 of 4" in shell.run("resume old").stderr
    assert shell.summary("old")["results"]["spanning_probability"] is None
    assert "first 4 of 7" in shell.run("resume old --sweeps 60").stderr
    assert shell.summary("old")["results"]["spanning_probability"]["value"] == 1
