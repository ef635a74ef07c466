from inspect import signature
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._frame import (
    Box,
    BoxLike,
    Frame,
    HasFrame,
    Rectangle,
    box_settings,
    frame_from,
    to_box,
    to_frame,
)
from ._values import Array, StrPath, to_count, to_settings


class Counters(NamedTuple):
    trials: int
    accepted: int
    #: Moves rejected for straying too far from their cell. The paper's rule has none.
    beyond_margin: int

    @property
    def acceptance(self) -> float:
        return self.accepted / self.trials if self.trials else float("nan")


class Simulation:
    """Disks in memory, which move exactly as in `activedisks run` with the same options.

    `init` is "random", "compress", "lattice", "slab", a Frame, another Simulation, or the path of a
    configuration, a checkpoint or a run folder. All but the first four give the disks and the box
    themselves. Disks from a simulation or a run also bring the parameters of its rule, such as
    `tau` and `eta`, unless those are given.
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
    ) -> None:
        keywords = {key: value for key, value in locals().items() if key in _OPTIONS}
        start = to_frame(init, None) if isinstance(init, Frame | HasFrame) else None
        if start is not None and (disks is not None or phi or box is not None or aspect):
            raise ValueError("a frame gives disks, phi and box; only phi=0 may be added")
        keywords |= {"init": init if start is None else None, "box": None} | box_settings(box)
        settings = to_settings(**keywords)
        if start is not None and start._origin is not None:
            settings = to_settings(**start._origin.rule) | settings
        self._engine = _core.Engine(settings, start)
        self._latest: Frame | None = None

    def __setattr__(self, name: str, value: object) -> None:
        # A subclass may keep its own notes under these names.
        if name in _OPTIONS and type(self) is Simulation:
            raise AttributeError(
                f"a simulation's {name} cannot be changed; start another from its disks, as in"
                " Simulation(init=sim, tau=10)"
            )
        super().__setattr__(name, value)

    def run(self, sweeps: float) -> Counters:
        """Makes this many more sweeps. After Ctrl-C, `sweep` tells how far it got."""
        left = to_count("sweeps", sweeps)
        totals = [0, 0, 0]
        while left > 0:
            made, *counts = self._engine.advance_briefly(left)
            totals = [total + count for total, count in zip(totals, counts, strict=True)]
            left -= made
        return Counters(*totals)

    def frame(self) -> Frame:
        """The present state, which later sweeps leave as it is."""
        frame = self._latest
        if frame is None or frame.time != self.sweep:
            tau, gap = self._engine.longest_persistence(), self.parameters["delta0"]
            known = {"tau": tau, "contact_gap": gap, "origin": self._engine.origin()}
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


_OPTIONS = frozenset(signature(Simulation).parameters)
