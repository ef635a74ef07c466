"""The commands that write folders. On Ctrl-C they write a checkpoint, and then raise."""

from collections.abc import Callable
from pathlib import Path
from typing import TypeAlias

from . import _core
from ._observables import Observables, to_callbacks
from ._results import Results, Scan, load_run, load_scan
from ._values import StrPath, to_count, to_settings

Progress: TypeAlias = Callable[[int, int], object]


def run(
    config: StrPath | None = None,
    *,
    progress: Progress | None = None,
    observables: Observables | None = None,
    **settings: object,
) -> Results:
    """`activedisks run`. The keywords are the keys of a run file, and override those in `config`.

    `progress(sweep, total)` is called about ten times a second. Without `sweeps` the run decides
    its own length, and `total` is its latest estimate.

    `observables` maps names to functions of a Frame. The mean of each over the samples is a result
    like any other, which `until` may name.
    """
    return load_run(_core.run(to_settings(**settings), config, progress, to_callbacks(observables)))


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
    )
    _core.resume(folder, settings, progress, to_callbacks(observables))
    return load_run(folder)


def scan(
    file: StrPath,
    *,
    out: StrPath,
    threads: int | None = None,
    max_time: float | str | None = None,
    shard: tuple[int, int] = (0, 1),
) -> Scan:
    """`activedisks scan`. Points that fail raise one RuntimeError, once the others are done.

    `shard` is (I, N), with I from 0 to N − 1. Under MPI, ranks other than 0 get an empty Scan.
    """
    index, shards = (to_count("shard", number) for number in shard)
    settings = to_settings(out=out, threads=threads, max_time=max_time)
    is_leader, failures = _core.scan(file, settings, index, shards)
    if failures:
        raise RuntimeError("\n".join(["some points failed:", *failures]))
    return load_scan(out) if is_leader else Scan(Path(out), [], {}, [])
