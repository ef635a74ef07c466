"""The machine code that nvcc built, under the interpreter that counts its cost."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

SCRIPT = Path(__file__).parents[2] / "validation/benchmarks/gpu_cost.py"
INTERPRETER = Path(os.environ["ACTIVEDISKS"]).with_name("gpu_cost")


@pytest.mark.skipif(not INTERPRETER.exists(), reason="built without CUDA 13 or sm_80")
def test_machine_code_gives_the_cpus_bits_within_its_budget(tmp_path):
    # The cells and the tiles of a million disks. The script fails if any bit differs.
    words = ["--quick", "--disks", "8192", "--cell-disks", "128", "--tile", "8", "--sweeps", "300"]
    words += ["--points", "8"]
    subprocess.run([sys.executable, SCRIPT, *words, "--json", tmp_path / "cost.json"], check=True)
    cost = json.loads((tmp_path / "cost.json").read_text())
    # Random numbers alone take more than one, and a disk's point and step more than 32 bytes.
    assert 1 < cost["warp_instructions_per_trial"] < 30
    assert 32 < cost["bytes_per_trial"] < 80
    assert 0 < cost["measurement_share"] < 0.2
    assert cost["resident_warps"] >= 18
    assert cost["share_outside_shared_memory"] <= 0.05
    # So few cells leave a device idle, but a sweep still takes four launches of microseconds each.
    seconds = 8192 / cost["estimated_a100_trials_per_second"]
    assert 8e-6 < seconds < 1e-3
    assert cost["host_seconds_per_10k_sweeps"] > 0

    assert cost["warp_instructions_per_trial"] < cost["ensemble_warp_instructions_per_trial"] < 40
    assert 100 < cost["ensemble_device_bytes_per_disk_without_time_origins"] < 250
