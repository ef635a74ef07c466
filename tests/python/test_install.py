"""cmake --install, and a program of somebody else's that uses what it gives."""

import os
import re
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
BUILD = os.environ.get("ACTIVEDISKS_BUILD", ROOT / "build")
CMAKE = os.environ.get("CMAKE", "cmake")


def call(*words):
    environment = {key: value for key, value in os.environ.items() if key != "LD_LIBRARY_PATH"}
    done = subprocess.run(words, capture_output=True, text=True, env=environment, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    """Moved after installing, so that no path can have been written into it."""
    folder = tmp_path_factory.mktemp("install")
    call(CMAKE, "--install", BUILD, "--prefix", folder / "first")
    return (folder / "first").rename(folder / "second")


def test_the_example_builds_and_agrees_with_the_installed_command(prefix, shell):
    build = shell.folder / "build"
    call(CMAKE, "-S", ROOT / "examples/library", "-B", build, f"-DCMAKE_PREFIX_PATH={prefix}")
    call(CMAKE, "--build", build)
    printed = re.search(r"mean cluster size: (\S+)", call(build / "cluster_growth"))

    flags = "--disks 1000 --phi 0.12 --tau 100 --warmup 2000 --sweeps 2000 --engine cpu"
    call(prefix / "bin/activedisks", "run", *flags.split(), "--out", shell.folder / "run")
    size = shell.summary("run")["results"]["mean_cluster_size"]["value"]
    assert float(printed[1]) == pytest.approx(size, rel=1e-5)


def test_the_headers_need_only_each_other_and_the_standard_library(prefix):
    headers = list((prefix / "include/activedisks").iterdir())
    assert len(headers) == len(list((ROOT / "include/activedisks").iterdir()))
    for header in headers:
        for name in re.findall(r'#include [<"](.+)[>"]', header.read_text()):
            assert re.fullmatch(r"[a-z_]+", name) or (prefix / "include" / name).exists(), header


def configure(folder, *options, **environment):
    words = [CMAKE, "-S", ROOT, "-B", folder, "-DACTIVEDISKS_MPI=OFF", *options]
    env = {**os.environ, **environment}
    done = subprocess.run(words, capture_output=True, text=True, env=env, check=False)
    return done.returncode, " ".join(done.stderr.split())


def test_cmake_names_every_library_that_is_missing_or_too_old(tmp_path):
    (tmp_path / "fmt-config.cmake").write_text("set(fmt_VERSION 8.1.1)\n")
    nowhere = [f"-DCMAKE_FIND_ROOT_PATH={tmp_path}", f"-Dfmt_DIR={tmp_path}"]
    nowhere += [f"-DCMAKE_FIND_ROOT_PATH_MODE_{kind}=ONLY" for kind in ("INCLUDE", "PACKAGE")]
    (tmp_path / "fmt-config-version.cmake").write_text("set(PACKAGE_VERSION 8.1.1)\n")
    status, complaint = configure(tmp_path / "build", *nowhere)
    assert status != 0
    assert re.search("apt-get install libcxxopts-dev .* nlohmann-json3-dev ", complaint)
    assert "fmt 9.1 or later, but this is 8.1.1" in complaint


@pytest.mark.parametrize(
    ("script", "cause"),
    [
        (
            "echo 'Cuda compilation tools, release 11.8, V11.8.89'",
            "nvcc was 11.8, which is too old",
        ),
        ("echo 'error: unsupported GNU version!' >&2; exit 1", "unsupported GNU version"),
    ],
)
def test_a_build_says_why_it_has_no_cuda(tmp_path, script, cause):
    nvcc = tmp_path / "nvcc"
    nvcc.write_text(f"#!/bin/sh\n{script}\n")
    nvcc.chmod(0o755)
    status, warning = configure(tmp_path / "build", CUDACXX=str(nvcc))
    assert status == 0
    assert re.search(f"No CUDA engine: .*{cause}.*module load cuda", warning)
    assert cause in (tmp_path / "build/compile_commands.json").read_text()
    assert str(nvcc) not in (tmp_path / "build/CMakeCache.txt").read_text(), "so it can look again"


def test_the_version_tells_of_cuda(shell):
    release, cuda = shell.run("--version").stdout.splitlines()
    assert re.fullmatch(r"activedisks [\d.]+", release)
    why_none = (Path(BUILD) / "no-cuda.txt").read_text().strip()
    assert cuda == why_none if why_none else cuda.startswith("CUDA engine: built with CUDA 1")
