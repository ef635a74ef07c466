"""Runs clang-tidy on a unity build, so that each heavy header is read once for each target.

The CUDA sources are read as the tests' emulator compiles them. Sources that this build leaves out,
such as the fuzz targets and the stand-ins for CUDA and MPI, borrow the flags of a neighbour.
"""

import json
import os
import re
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def is_ours(entry: dict[str, str], build: Path) -> bool:
    file = Path(entry["file"])
    generated = file.is_relative_to(build) and file.parent.name != "Unity"
    return file.is_relative_to(ROOT) and not generated and ".venv" not in file.parts


def left_out(entries: list[dict[str, str]]) -> list[str]:
    built = {entry["file"] for entry in entries}
    for unity in [file for file in built if "/Unity/" in file]:
        built.update(re.findall(r'#include "(.*)"', Path(unity).read_text()))
    listed = subprocess.check_output(["git", "ls-files", "*.cpp"], cwd=ROOT, text=True)
    return [str(ROOT / name) for name in listed.split() if str(ROOT / name) not in built]


def tidy(database: str, file: str) -> bool:
    flags = [
        "-w",
        "-Qunused-arguments",
        "-std=c++20",
        f"-I{ROOT}",
        f"-I{ROOT}/src",
        f"-I{ROOT}/include",
        "-DFUZZ_TARGET=csv",
    ]
    command = ["clang-tidy", "--quiet", "-p", database, f"--config-file={ROOT}/.clang-tidy"]
    command += [f"--extra-arg={flag}" for flag in flags]
    done = subprocess.run([*command, file], capture_output=True, text=True, check=False)
    if done.returncode != 0:
        print(done.stdout or done.stderr, flush=True)
    return done.returncode == 0


def main() -> int:
    build, wanted = Path(sys.argv[1]).resolve(), sys.argv[2:]
    entries = json.loads((build / "compile_commands.json").read_text())
    entries = [
        e for e in entries if is_ours(e, build) and "nvcc" not in e["command"].split(" -")[0]
    ]
    files = sorted({entry["file"] for entry in entries}) + left_out(entries)
    files = [file for file in files if not wanted or any(part in file for part in wanted)]
    with tempfile.TemporaryDirectory() as database, ThreadPoolExecutor(os.cpu_count()) as pool:
        (Path(database) / "compile_commands.json").write_text(json.dumps(entries))
        clean = list(pool.map(lambda file: tidy(database, file), files))
    return 0 if all(clean) else 1


if __name__ == "__main__":
    sys.exit(main())
