"""Checks that every include points down the layers, or stays within its own."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

#: From the bottom up. Layers of one rank do not know each other.
RANKS = [
    ["src/model"],
    ["kernels"],
    ["kernels/cpu", "kernels/cuda"],
    ["src/engines", "src/analysis", "src/io"],
    ["src/picture", "src/settings"],
    ["src/run"],
    ["src/scan", "validation"],
    ["src/cli", "python"],
    ["validation/kit"],
]
#: A public header belongs to the lowest layer that needs it, and may include no higher one.
PUBLIC = {
    "src/model": "archive box engine_options environment errors options parameters reading snapshot"
    " start state sums vec2 version",
    "kernels": "engine",
    "src/analysis": "clusters hexatic motion report series structure theory voronoi",
    "src/io": "files",
    "src/picture": "picture",
    "src/run": "measure run",
    "src/scan": "scan",
}
#: These measure, read and draw snapshots, and never see an engine.
WITHOUT_ENGINES = {"src/analysis", "src/io", "src/picture"}
ENGINES = {"kernels", "kernels/cpu", "kernels/cuda", "src/engines"}

RANK = {layer: rank for rank, layers in enumerate(RANKS) for layer in layers}


def layer_of(file: Path) -> str | None:
    if file.parts[0] == "include":
        return next((layer for layer, names in PUBLIC.items() if file.stem in names.split()), None)
    return next((folder.as_posix() for folder in file.parents if folder.as_posix() in RANK), None)


def may_include(layer: str, other: str) -> bool:
    hidden = layer in WITHOUT_ENGINES and other in ENGINES
    return other == layer or (RANK[other] < RANK[layer] and not hidden)


def faults_in(root: Path, file: Path) -> Iterator[str]:
    layer = layer_of(file)
    if layer is None:
        yield f"{file} is in no layer; add it to scripts/lib/layers.py"
        return
    for name in re.findall(r'^\s*#\s*include "(.+)"', (root / file).read_text(), re.MULTILINE):
        places = (Path(folder, name) for folder in ("include", "src", ".", file.parent))
        other = next((layer_of(place) for place in places if (root / place).exists()), None)
        if other is not None and not may_include(layer, other):
            yield f"{file}: {layer} may not include {name}, which is in {other}"


def faults(root: Path) -> Iterator[str]:
    for folder in ("include", "kernels", "src", "validation", "python"):
        for path in sorted((root / folder).rglob("*")):
            if path.suffix in {".cpp", ".hpp", ".cu", ".cuh"}:
                yield from faults_in(root, path.relative_to(root))


if __name__ == "__main__":
    sys.exit("\n".join(faults(Path(sys.argv[1]) if sys.argv[1:] else Path.cwd())) or None)
