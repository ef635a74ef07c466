"""The share of a whole run's work that one thread does alone, which caps its speed on many cores.

It runs `activedisks run` with the options given, on two threads that sleep when they are idle, and
looks at their states every few milliseconds. Waiting for the disk counts as serial.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

from common import COMMAND


def running_threads(process: int) -> int:
    count = 0
    with suppress(OSError):  # It may have ended.
        for thread in Path(f"/proc/{process}/task").iterdir():
            count += (thread / "stat").read_text().rpartition(")")[2].split()[0] == "R"
    return count


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        line = [COMMAND, "run", *sys.argv[1:], "--threads=2", "--quiet", f"--out={folder}"]
        environment = os.environ | {"OMP_WAIT_POLICY": "passive"}
        seconds = {False: 0.0, True: 0.0}
        with subprocess.Popen(line, stdout=subprocess.DEVNULL, env=environment) as run:
            while run.poll() is None:
                began = time.perf_counter()
                time.sleep(0.005)
                alone = running_threads(run.pid) < 2
                seconds[alone] += time.perf_counter() - began
        if run.returncode != 0:
            raise SystemExit(run.returncode)
        sweeps = json.loads(Path(folder, "summary.json").read_text())["sweep"]
    serial, shared = seconds[True], seconds[False]
    print(f"{sweeps} sweeps in {serial + shared:.1f} s, of which {serial:.2f} s on one thread")
    print(f"Serial fraction: {serial / (serial + 2 * shared):.2%}")


if __name__ == "__main__":
    main()
