"""The lint's check that includes point one way."""

import subprocess
import sys
from pathlib import Path

import pytest

CHECK = Path(__file__).parents[2] / "scripts/lib/layers.py"


def check(root, file, included):
    for path, text in {file: f'#include "{included}"\n', included: ""}.items():
        (root / path).parent.mkdir(parents=True, exist_ok=True)
        (root / path).write_text(text)
    return subprocess.run(
        [sys.executable, CHECK, root], capture_output=True, text=True, check=False
    )


def test_an_include_may_point_down(tmp_path):
    assert check(tmp_path, "kernels/cpu/a.cpp", "src/model/b.hpp").returncode == 0


@pytest.mark.parametrize(
    ("file", "included"),
    [
        ("src/model/a.cpp", "kernels/b.hpp"),
        ("kernels/cpu/a.cpp", "kernels/cuda/b.hpp"),
        ("src/settings/a.cpp", "include/activedisks/run.hpp"),
        ("src/picture/a.cpp", "src/engines/b.hpp"),
        ("src/new/a.cpp", "src/model/b.hpp"),
    ],
)
def test_any_other_is_named(tmp_path, file, included):
    done = check(tmp_path, file, included)
    assert done.returncode == 1
    assert done.stderr.startswith(file)
