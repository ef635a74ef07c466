"""Scans under mpirun and srun, and on the file systems of clusters."""

import os
import shutil
import signal
import subprocess
from pathlib import Path

import pytest
from test_scan import SCAN, folders, scan, table

needs_two_cores = pytest.mark.skipif(len(os.sched_getaffinity(0)) < 2, reason="one core")
needs_mpi = pytest.mark.skipif(
    os.environ.get("ACTIVEDISKS_MPI") == "0" or not shutil.which("mpirun"),
    reason="built without MPI",
)


def command(shell, out, file="scan.toml"):
    return [shell.command, "scan", file, "--out", out]


def launch(shell, *words):
    return subprocess.Popen(
        ["mpirun", "--allow-run-as-root", *words],
        cwd=shell.folder,
        # The ranks share this machine, so they need no network.
        env={**os.environ, "OMPI_MCA_btl": "self,vader", "OMPI_MCA_oob_tcp_if_include": "lo"},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )


def mpirun(shell, out):
    return launch(shell, "--oversubscribe", "-n", "3", *command(shell, out))


@needs_mpi
def test_ranks_make_the_same_table_even_if_one_is_killed(shell):
    scan(shell, SCAN.replace("sweeps = 300", "sweeps = 3e4\ncheckpoint_every = 0.05"), "whole")
    job = mpirun(shell, "ranks")
    for longest in folders(shell, "whole")[2:4]:
        shell.wait_for(longest.replace("whole", "ranks") + "/run.toml")
    ranks = Path(f"/proc/{job.pid}/task/{job.pid}/children").read_text().split()
    os.kill(int(ranks[-1]), signal.SIGKILL)
    job.communicate(timeout=120)
    assert job.returncode != 0

    job = mpirun(shell, "ranks")
    printed = job.communicate(timeout=300)[0]
    assert job.returncode == 0, printed
    assert printed.count("The table is") == 1
    assert table(shell, "ranks") == table(shell, "whole")


@needs_mpi
@pytest.mark.parametrize(
    ("out", "file", "cause"),
    [("scan.toml/ranks", "scan.toml", "scan.toml/ranks"), ("ranks", "lost.toml", "lost.toml")],
)
def test_a_failed_rank_ends_the_job_even_if_the_launcher_would_not(shell, out, file, cause):
    (shell.folder / "scan.toml").write_text(SCAN)
    # As Slurm does by default.
    lenient = "--mca orte_abort_on_non_zero_status 0 --mca orte_allowed_exit_without_sync 1"
    ranks = ["-n", "2", *command(shell, "ranks"), ":", "-n", "1", *command(shell, out, file)]
    job = launch(shell, "--oversubscribe", *lenient.split(), *ranks)
    try:
        assert cause in job.communicate(timeout=60)[0]
    finally:
        job.terminate()


@needs_mpi
@needs_two_cores
def test_a_rank_that_is_bound_to_one_core_says_so(shell):
    (shell.folder / "scan.toml").write_text(SCAN)
    for binding, warns in [("hwthread", True), ("none", False)]:
        job = launch(shell, "-n", "1", "--bind-to", binding, *command(shell, binding))
        assert ("mpirun --bind-to none" in job.communicate(timeout=120)[0]) == warns


def notes(shell, out, options="", text=SCAN, **variables):
    (shell.folder / "scan.toml").write_text(text)
    plain = {name: value for name, value in os.environ.items() if name != "OMP_NUM_THREADS"}
    return shell.run(f"scan scan.toml --out {out} {options}", env=plain | variables).stderr


@needs_two_cores
def test_a_scan_says_what_it_uses_and_what_it_leaves_idle(shell):
    limited = notes(shell, "a", OMP_NUM_THREADS="1")
    assert "using 1 core and 0 GPUs" in limited and "OMP_NUM_THREADS limits it" in limited
    assert "OMP_NUM" not in notes(shell, "b", "--threads 1", OMP_NUM_THREADS="1")
    assert "could have" not in notes(shell, "c")

    job = {"SLURM_JOB_ID": "7", "SLURM_CPUS_ON_NODE": "2"}
    assert "job's" not in notes(shell, "d", **job)
    assert "none of the job's GPUs" in notes(shell, "e", **job, SLURM_GPUS_ON_NODE="1")
    one_point = "disks = 100\nphi = 0.1\ntau = 0\nsweeps = 10"
    assert "work for 1 of the job's 2 cores" in notes(shell, "f", text=one_point, **job)


@pytest.fixture
def without_locks(shell):
    """The environment of a task of srun, on a file system that has no flock."""
    source = '#include <cerrno>\nextern "C" int flock(int, int) { errno = ENOSYS; return -1; }'
    library = str(shell.folder / "no_flock.so")
    line = [os.environ.get("CXX", "c++"), "-shared", "-fPIC", "-o", library, "-x", "c++", "-"]
    subprocess.run(line, input=source, text=True, check=True)
    step = {"SLURM_JOB_ID": "7", "SLURM_STEP_ID": "0", "SLURM_STEP_NUM_TASKS": "2"}
    return os.environ | step | {"LD_PRELOAD": library, "ASAN_OPTIONS": "verify_asan_link_order=0"}


def test_copies_without_locks_keep_out_of_each_others_folders(shell, without_locks):
    (shell.folder / "scan.toml").write_text("disks = 100\nphi = 0.1\ntau = 0\nsweeps = 1e12")
    line = "scan scan.toml --out out --max-time 0.5"
    first = shell.start("scan scan.toml --out out", env=without_locks)
    try:
        shell.wait_until(lambda: list(shell.folder.glob("out/*/run.toml")))
        second = shell.run(line, status=3, env=without_locks).stderr
    finally:
        first.kill()
        first.communicate()
    assert "is in use" in second and "file system without locks" in second

    requeued = without_locks | {"SLURM_RESTART_COUNT": "1"}
    assert "stopped at sweep" in shell.run(line, status=3, env=requeued).stderr


def test_where_there_are_locks_only_another_hosts_claim_counts(shell):
    step = {"SLURM_JOB_ID": "7", "SLURM_STEP_ID": "0", "SLURM_STEP_NUM_TASKS": "2"}
    shell.run("run -N 100 --phi 0.1 --tau 0 --sweeps 10 --out out")
    claim = shell.folder / "out/.claim-7.0.0"
    claim.write_text("another-node\n")
    shell.refuses("resume out", "is in use", claim.name, env=os.environ | step)
    claim.write_text(os.uname().nodename + "\n")
    shell.run("resume out", env=os.environ | step)
    assert not claim.exists()
