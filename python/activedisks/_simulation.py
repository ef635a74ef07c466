import logging
from inspect import signature
from numbers import Real
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._files import guard_file
from ._frame import (
    Box,
    BoxLike,
    Frame,
    HasFrame,
    Origin,
    Rectangle,
    box_settings,
    frame_from,
    to_box,
    to_frame,
)
from ._markup import Html, html_table, tag
from ._notebook import Progress, progress_of
from ._values import Array, StrPath, to_count, to_settings, to_text


class Counters(NamedTuple):
    """What some sweeps did."""

    trials: int
    accepted: int
    #: Moves rejected for straying too far from their cell. The paper's rule has none.
    beyond_margin: int

    @property
    def acceptance(self) -> float:
        """The share of the trials that were accepted."""
        return self.accepted / self.trials if self.trials else float("nan")


class Simulation:
    """Disks in memory, which move exactly as in `activedisks run` with the same options.

    `init` is "random", "compress", "lattice", "slab", a Frame, another Simulation, or the path of a
    configuration, a checkpoint or a run folder. All but the first four give the disks and the box
    themselves. Disks from a simulation or a run also bring the parameters of its rule, such as
    `tau` and `eta`, and its walls and obstacles, unless those are given. `obstacles` is a file, or
    rows of x1, y1, x2, y2 and radius. `steps` names the step rule, which is then
    `parameters["steps"]`, since the attribute `steps` holds the step vectors.

    It can be copied, pickled and saved, and each copy goes on to the same bits. Assigning to a
    parameter, as in `sim.tau = 10`, is the same as `change`.
    """

    def __init__(
        self,
        *,
        disks: float | None = None,
        phi: float | None = None,
        tau: float | None = None,
        eta: float | None = None,
        delta0: float | None = None,
        seed: int | None = None,
        init: StrPath | Frame | HasFrame | None = None,
        box: BoxLike | None = None,
        engine: str = "auto",
        threads: int | None = None,
        cell: float | None = None,
        device: int | None = None,
        aspect: float | None = None,
        fraction_b: float | None = None,
        diameter_b: float | None = None,
        tau_b: float | None = None,
        noise_share: float | None = None,
        steps: str | None = None,
        turn: float | None = None,
        force_x: float | None = None,
        force_y: float | None = None,
        trap: float | None = None,
        response: float | None = None,
        walls: str | None = None,
        obstacles: StrPath | ArrayLike | None = None,
    ) -> None:
        keywords = {key: value for key, value in locals().items() if key in _OPTIONS}
        start = to_frame(init, None) if isinstance(init, Frame | HasFrame) else None
        if start is not None and (disks is not None or phi or box is not None or aspect):
            raise ValueError("a frame gives disks, phi and box; only phi=0 may be added")
        keywords |= {"init": init if start is None else None, "box": None} | box_settings(box)
        settings = to_settings(**keywords)
        if start is not None and start._origin is not None:
            settings = to_settings(**start._origin.rule) | settings
        self._adopt(_core.Engine(settings, start), threads)

    def _adopt(self, engine: _core.Engine, threads: int | None) -> None:
        self._engine = engine
        self._threads = threads
        self._origin = Origin(**engine.origin())
        self._latest: Frame | None = None

    def run(self, sweeps: float, *, progress: Progress | None = None) -> Counters:
        """Makes this many more sweeps. After Ctrl-C, `sweep` tells how far it got.

        `progress(made, sweeps)` is called about ten times a second.
        """
        wanted = left = to_count("sweeps", sweeps)
        totals = [0, 0, 0]
        with progress_of("sweeps", progress) as show:
            while left > 0:
                made, *counts = self._engine.advance_briefly(left)
                totals = [total + count for total, count in zip(totals, counts, strict=True)]
                left -= made
                show(wanted - left, wanted)
        return Counters(*totals)

    def change(self, **parameters: float | str) -> int:
        """Goes on with other values of `phi`, or of any parameter of the dynamics, as a stage does.

        The clock and the unwrapped positions carry on. A higher `phi` is reached by compression,
        and the sweeps that this took are returned. If the disks jam, nothing changes.
        """
        for key, value in parameters.items():
            if key not in _CHANGEABLE:
                raise ValueError(_fixed(key))
            if not isinstance(value, Real) and key != "steps":
                raise ValueError(f"{key} must be a number, not {value!r}")
        box = self.box
        sweeps = self._engine.change({key: to_text(value) for key, value in parameters.items()})
        old, rule = self._origin, self._engine.origin()["rule"]
        if rule != old.rule:
            self._origin = old._replace(rule=rule, earlier=(*old.earlier, (old.rule, self.sweep)))
        if self.box != box:
            resizes = (*old.resizes, (self.sweep, self.parameters["phi"]))
            self._origin = self._origin._replace(resizes=resizes)
        self._latest = None
        return sweeps

    def __setattr__(self, name: str, value: Any) -> None:
        if name in _OPTIONS and type(self) is Simulation:
            if name not in _CHANGEABLE:
                raise AttributeError(_fixed(name))
            self.change(**{name: value})
            return
        # A subclass may keep its own notes under these names.
        like_a_change = name in _CHANGEABLE and "_engine" in vars(self) and isinstance(value, Real)
        if like_a_change and value != self.parameters.get(name, value):
            _LOG.warning("%s is only a note in a subclass; use change(%s=...)", name, name)
        super().__setattr__(name, value)

    def __getattr__(self, name: str) -> Any:
        if name in _OPTIONS and name in self.parameters:
            return self.parameters[name]
        raise AttributeError(f"'{type(self).__name__}' object has no attribute '{name}'")

    def save(self, file: StrPath, *, overwrite: bool = False) -> None:
        """Writes a checkpoint, which `load` continues, and which serves as any `init`."""
        guard_file(file, overwrite)
        self._engine.save(file)

    @classmethod
    def load(
        cls,
        source: StrPath,
        *,
        engine: str | None = None,
        threads: int | None = None,
        device: int | None = None,
    ) -> "Simulation":
        """Goes on from a saved simulation, a checkpoint or a run folder, to the same bits."""
        simulation = cls.__new__(cls)
        settings = to_settings(engine=engine, threads=threads, device=device)
        simulation._adopt(_core.Engine(source, settings), threads)
        simulation._origin = simulation._origin._replace(loaded=True)
        return simulation

    def __getstate__(self) -> dict[str, Any]:
        with TemporaryDirectory() as folder:
            self.save(file := Path(folder, "checkpoint.bin"))
            saved = {"_engine": file.read_bytes(), "_origin": tuple(self._origin), "_latest": None}
        return vars(self) | saved

    def __setstate__(self, state: dict[str, Any]) -> None:
        with TemporaryDirectory() as folder:
            (file := Path(folder, "checkpoint.bin")).write_bytes(state["_engine"])
            engine = _core.Engine(file, to_settings(threads=state["_threads"]))
        vars(self).update(state, _engine=engine, _origin=Origin(*state["_origin"]))

    def frame(self) -> Frame:
        """The present state, which later sweeps leave as it is."""
        frame = self._latest
        if frame is None or frame.time != self.sweep:
            tau, gap = self._engine.longest_persistence(), self.parameters["delta0"]
            known = {"tau": tau, "contact_gap": gap, "origin": self._origin._asdict()}
            frame = frame_from(self._engine.frame() | known)
            self._latest = frame
        return frame

    @property
    def sweep(self) -> int:
        """The sweeps made so far."""
        return self._engine.sweep()

    @property
    def positions(self) -> Array:
        """Of shape (N, 2), wrapped into the box."""
        return self.frame().positions

    @property
    def unwrapped_positions(self) -> Array:
        """Of shape (N, 2), following the disks across the edges of the box."""
        return self.frame().unwrapped_positions

    @property
    def steps(self) -> Array:
        """The step vectors δ, of shape (N, 2)."""
        return cast(Array, self.frame().steps)

    @property
    def points(self) -> NDArray[np.float32]:
        """The positions as freud wants them."""
        return self.frame().points

    @property
    def box(self) -> Box | Rectangle:
        """The side L of a square, or the sides (Lx, Ly)."""
        return to_box(self._engine.box())

    @property
    def parameters(self) -> dict[str, Any]:
        """The model's parameters, the seed, and the engine and cell width that were chosen."""
        return self._engine.parameters()

    @property
    def hardware(self) -> str:
        """Such as "2 threads, avx512", or the GPU's name."""
        return self._engine.hardware()

    @property
    def state_hash(self) -> str:
        """A fingerprint of the state, as in summary.json."""
        return f"{self._engine.state_hash():016x}"

    def __repr__(self) -> str:
        options = ", ".join(f"{key}={value!r}" for key, value in self.parameters.items())
        return f"<Simulation at sweep {self.sweep}: {options}>"

    def _repr_html_(self) -> str:
        facts = html_table([*self.parameters.items(), ("hardware", self.hardware)])
        style = "display: flex; gap: 2em; align-items: flex-start"
        return tag("div", Html(self.frame()._repr_html_()), facts, style=style)


def _fixed(name: str) -> str:
    return (
        f"a simulation's {name} cannot be changed, as {', '.join(_CHANGEABLE)} can; start another"
        " from its disks, with Simulation(init=sim)"
    )


_OPTIONS = frozenset(signature(Simulation).parameters)
_CHANGEABLE = _core.changeable_keys()
_LOG = logging.getLogger("activedisks")
