"""examples/requeue.slurm, with stand-ins for Slurm's commands and for its signals."""

import os
import signal
import subprocess
from pathlib import Path

import pytest


def submit(shell, sweeps, *words, job="RUNNING None N/A"):
    """`job` is what squeue says: the state, the reason, and the time of any pre-emption."""
    for name, line in (("scontrol", 'echo "$@" >> requeued'), ("squeue", f"echo {job}")):
        (shell.folder / name).write_text(f"#!/bin/sh\n{line}\n")
        (shell.folder / name).chmod(0o755)
    (shell.folder / "job.toml").write_text(f"disks = 500\nphi = 0.2\ntau = 5\nsweeps = {sweeps}\n")
    path = f"{shell.folder}:{Path(shell.command).parent}:{os.environ['PATH']}"
    return subprocess.Popen(
        ["bash", shell.root / "examples/requeue.slurm", "job.toml", "out", *words],
        cwd=shell.folder,
        env={**os.environ, "PATH": path, "SLURM_JOB_ID": "77"},
        start_new_session=True,
    )


def requeued(shell):
    file = shell.folder / "requeued"
    return file.read_text() if file.exists() else ""


def test_it_requeues_until_the_run_is_done(shell):
    for limit in (["0.0001"], ["0.0001"], ["3:50:00"], []):
        assert submit(shell, 300, *limit).wait(timeout=120) == 0
    assert requeued(shell) == "requeue 77\n" * 2
    shell.run("run job.toml --out whole")
    assert shell.outcome("out") == shell.outcome("whole")


@pytest.mark.parametrize(
    ("send", "number", "job", "requeues"),
    [
        (os.kill, signal.SIGUSR1, "RUNNING None N/A", True),
        (os.killpg, signal.SIGTERM, "COMPLETING TimeLimit N/A", True),
        (os.kill, signal.SIGTERM, "COMPLETING None 2026-01-01T00:00:00", True),
        (os.killpg, signal.SIGTERM, "COMPLETING None N/A", False),
    ],
    ids=["warning", "time limit", "pre-emption", "scancel"],
)
def test_a_signal_leaves_a_checkpoint(shell, send, number, job, requeues):
    batch = submit(shell, "1e12", job=job)
    try:
        shell.wait_for("out/run.toml")
        send(batch.pid, number)
        assert batch.wait(timeout=120) == (0 if requeues else 3)
    finally:
        if batch.poll() is None:
            os.killpg(batch.pid, signal.SIGKILL)
    assert shell.summary("out")["complete"] is False
    assert requeued(shell) == ("requeue 77\n" if requeues else "")


def test_a_failure_is_not_requeued(shell):
    assert submit(shell, -1).wait(timeout=120) == 2
    assert requeued(shell) == ""
