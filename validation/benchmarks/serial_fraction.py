"""The share of a whole run's work that one thread does alone, which caps its speed on many cores.

It runs `activedisks run` on two threads, with the options given, and times OpenMP's parallel
regions. All else is serial, waiting for the disk included. It needs a build by GCC.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from common import COMMAND

#: Stands in front of the function with which GCC's code enters a parallel region.
STOPWATCH = r"""
#include <dlfcn.h>
#include <chrono>
#include <cstdlib>
#include <fstream>

static struct Total {
  std::chrono::duration<double> time{};
  ~Total() { std::ofstream(std::getenv("PARALLEL_SECONDS")) << time.count(); }
} total;

extern "C" void GOMP_parallel(void (*work)(void*), void* data, unsigned threads, unsigned flags) {
  static const auto enter = (decltype(&GOMP_parallel))dlsym(RTLD_NEXT, "GOMP_parallel");
  const auto began = std::chrono::steady_clock::now();
  enter(work, data, threads, flags);
  total.time += std::chrono::steady_clock::now() - began;
}
"""


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        library, record = f"{folder}/stopwatch.so", Path(folder, "seconds")
        compiler = ["g++", "-shared", "-fPIC", "-x", "c++", "-", "-o", library]
        subprocess.run(compiler, input=STOPWATCH, text=True, check=True)
        line = [COMMAND, "run", *sys.argv[1:], "--threads=2", "--quiet", f"--out={folder}/run"]
        environment = os.environ | {"LD_PRELOAD": library, "PARALLEL_SECONDS": str(record)}
        began = time.perf_counter()
        subprocess.run(line, stdout=subprocess.DEVNULL, env=environment, check=True)
        whole = time.perf_counter() - began
        shared = float(record.read_text())
        summary = json.loads(Path(folder, "run/summary.json").read_text())
    serial = whole - shared
    engine = summary["sweep"] * summary["parameters"]["disks"] / summary["trials_per_second"]
    print(f"{summary['sweep']} sweeps in {whole:.1f} s, of which {serial:.2f} s on one thread")
    print(f"In the engine, at its measured rate: {engine / whole:.0%}")
    print(f"Serial fraction: {serial / (serial + 2 * shared):.2%}")


if __name__ == "__main__":
    main()
