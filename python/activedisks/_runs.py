"""The commands that write folders. On Ctrl-C they write a checkpoint, and then raise."""

from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from . import _core
from ._frame import Frame
from ._notebook import Progress, progress_of
from ._observables import Observables, to_callbacks
from ._results import Results, Scan, load_run, load_scan
from ._simulation import Simulation
from ._tables import Table
from ._values import StrPath, to_count, to_settings

_NEEDED_TO_START = ("tau", "delta0", "steps", "turn", "walls")


def run(
    config: StrPath | None = None,
    *,
    progress: Progress | None = None,
    observables: Observables | None = None,
    **settings: object,
) -> Results:
    """`activedisks run`. The keywords are the keys of a run file, and override those in `config`.

    `init` may also be a Simulation, a Frame or the Results of a run. `stages` is a list of dicts,
    such as `[{"sweeps": 1e4, "tau": 0}]`.

    `progress(sweep, total)` is called about ten times a second. Without `sweeps` the run decides
    its own length, and `total` is its latest estimate.

    `observables` maps names to functions of a Frame. The mean of each over the samples is a result
    like any other, which `until` may name.
    """
    if (stages := settings.pop("stages", None)) is not None:
        settings["stage"] = stages or "none"
    with TemporaryDirectory() as scratch, progress_of("sweeps", progress) as show:
        settings["init"] = _as_path(settings, config, Path(scratch))
        folder = _core.run(to_settings(**settings), config, show, to_callbacks(observables))
    return load_run(folder)


def _as_path(settings: dict[str, Any], config: StrPath | None, scratch: Path) -> object:
    """Disks in memory go through a checkpoint, of whose disks the run keeps a copy."""
    init = settings.get("init")
    if isinstance(init, Frame):
        given: dict[str, Any] = _core.read_config(config) if config else {}
        given |= {key: value for key, value in settings.items() if value is not None}
        needed: dict[str, Any] = {key: given.get(key) for key in _NEEDED_TO_START}
        init = Simulation(init=init, **needed)
    if isinstance(init, Simulation):
        init.save(file := scratch / "simulation.bin")
        return file
    return init.folder if isinstance(init, Results) else init


def resume(
    folder: StrPath,
    *,
    sweeps: float | str | None = None,
    precision: float | str | None = None,
    engine: str | None = None,
    threads: int | None = None,
    device: int | None = None,
    checkpoint_every: float | str | None = None,
    max_time: float | str | None = None,
    progress: Progress | None = None,
    observables: Observables | None = None,
    picture: bool | None = None,
) -> Results:
    """Continues a run, or extends it to a new total of measured `sweeps` or a new `precision`.

    A run that began with `observables` needs the same ones again.
    """
    settings = to_settings(
        sweeps=sweeps,
        precision=precision,
        engine=engine,
        threads=threads,
        device=device,
        checkpoint_every=checkpoint_every,
        max_time=max_time,
        picture=picture,
    )
    with progress_of("sweeps", progress) as show:
        _core.resume(folder, settings, show, to_callbacks(observables))
    return load_run(folder)


def scan(
    file: StrPath,
    *,
    out: StrPath,
    threads: int | None = None,
    max_time: float | str | None = None,
    shard: tuple[int, int] = (0, 1),
    progress: Progress | None = None,
    ensemble: bool | None = None,
) -> Scan:
    """`activedisks scan`. Points that fail raise one RuntimeError, once the others are done.

    `shard` is (I, N), with I from 0 to N − 1. Under MPI, ranks other than 0 get an empty Scan.
    `ensemble` is the command's `--ensemble`.
    `progress(ended, points)` is called about ten times a second, once a point has ended.
    """
    index, shards = (to_count("shard", number) for number in shard)
    settings = to_settings(out=out, threads=threads, max_time=max_time)
    with progress_of("points", progress) as show:
        is_leader, failures = _core.scan(file, settings, index, shards, ensemble, show)
    if failures:
        raise RuntimeError("\n".join(["some points failed:", *failures]))
    return load_scan(out) if is_leader else Scan(Path(out), [], Table(), [])
