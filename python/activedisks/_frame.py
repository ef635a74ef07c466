from collections.abc import Sequence
from functools import cached_property
from math import inf
from typing import Any, NamedTuple, Protocol, TypeAlias, cast, runtime_checkable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._environment import Environment
from ._markup import image, tag
from ._values import Array, read_only, to_count, to_vectors


class Box(float):
    """The side L of the periodic square: a float that freud also takes as a box."""

    dimensions = 2

    @property
    def Lx(self) -> float:
        """The side along x."""
        return float(self)

    @property
    def Ly(self) -> float:
        """The side along y."""
        return float(self)


class Rectangle(NamedTuple):
    """The sides of a periodic box that is not square. freud takes it as a box."""

    Lx: float
    Ly: float

    @property
    def dimensions(self) -> int:
        """Always 2."""
        return 2


#: L, or (Lx, Ly).
BoxLike: TypeAlias = float | Sequence[float]


def to_box(box: BoxLike) -> Box | Rectangle:
    sides = np.asarray(box, dtype=float).ravel()
    if sides.size not in (1, 2):
        raise ValueError(f"box must be one side or (Lx, Ly), not {box}")
    if not all(0 < side < inf for side in sides):
        raise ValueError(f"box must be finite and above 0, not {box}")
    return Box(sides[0]) if sides[0] == sides[-1] else Rectangle(*sides.tolist())


def box_settings(box: BoxLike | None) -> dict[str, float]:
    """The box as the command's options give it."""
    if box is None or np.ndim(box) == 0:
        return {} if box is None else {"box": cast(float, box)}
    sides = to_box(box)
    return {"box": sides.Lx, "aspect": sides.Lx / sides.Ly}


def _by_disk(name: str, values: ArrayLike, disks: int) -> Array:
    column = np.array(values, dtype=np.float64)
    if column.shape != (disks,):
        raise ValueError(f"{name} must have one value for each of {disks} disks")
    return read_only(column)


#: The keywords of a simulation's dynamics.
Rule: TypeAlias = dict[str, float | str | None]


class Origin(NamedTuple):
    """The simulation or the run that made a frame."""

    #: The keywords that a simulation inherits from it.
    rule: Rule
    random_key: int
    #: The hash of its first state, if that is known.
    start: int | None = None
    #: Each rule that it followed before this one, with the sweep at which that ended.
    earlier: tuple[tuple[Rule, int], ...] = ()
    #: The sweep and the new φ of each change of the box.
    resizes: tuple[tuple[int, float], ...] = ()
    #: Whether `start` is only where it was loaded, and not where its history began.
    loaded: bool = False

    def rules_until(self, time: int) -> list[tuple[Rule, int]]:
        """Those that led to the frame at this time, each with the sweep that it led to."""
        rules, begin = [], 0
        for rule, end in (*self.earlier, (self.rule, time)):
            if begin < min(end, time):
                rules.append((rule, min(end, time)))
            begin = end
        return rules


class Frame:
    """The disks at one moment. Its arrays are read-only copies, in order of id.

    `positions` may lie outside the box. Set `unwrapped` if they follow the disks across its edge.
    `box` is L or (Lx, Ly). `species` has 0 for A and 1 for B, and is None for one species, as
    `diameters` is if all are 1. `ids` are a file's own, increasing, by which disks that come and go
    are followed. `periodic` names the axes along which the box repeats: xy, x, y or none. `tau` and
    `contact_gap` are the defaults for measurements. `environment` has the forces, the walls and the
    obstacles, and its walls close their axes whatever `periodic` says.
    """

    _origin: Origin | None = None
    environment = Environment()

    def __init__(
        self,
        positions: ArrayLike,
        box: BoxLike,
        *,
        time: float = 0,
        steps: ArrayLike | None = None,
        unwrapped: bool = False,
        tau: float | None = None,
        contact_gap: float = 0.1,
        species: ArrayLike | None = None,
        diameters: ArrayLike | None = None,
        ids: ArrayLike | None = None,
        periodic: str = "xy",
        environment: Environment | None = None,
    ) -> None:
        self._given_positions = to_vectors("positions", positions)
        self.box = to_box(box)
        self.time = to_count("time", time)
        self.steps = None if steps is None else to_vectors("steps", steps)
        self.unwrapped = bool(unwrapped)
        self.tau = tau
        self.contact_gap = contact_gap
        if self.steps is not None and len(self.steps) != len(self):
            raise ValueError(f"there are {len(self)} positions but {len(self.steps)} steps")
        self.diameters = None if diameters is None else _by_disk("diameters", diameters, len(self))
        self.environment = environment or Environment()
        self.periodic = self.environment._periodic(periodic)
        self.ids = None if ids is None else np.array(ids, dtype=np.int64).reshape(-1)
        if self.ids is not None:
            self.ids.flags.writeable = False
        self.species: NDArray[np.uint8] | None = None
        if species is not None:
            if not np.isin(species, (0, 1)).all():
                raise ValueError("species must be 0 for A or 1 for B")
            self.species = _by_disk("species", species, len(self)).astype(np.uint8)
            self.species.flags.writeable = False

    @property
    def _sides(self) -> Array:
        return np.array([self.box.Lx, self.box.Ly])

    @cached_property
    def positions(self) -> Array:
        """Of shape (N, 2), wrapped into the box."""
        wrapped = np.mod(self._given_positions, self._sides)
        # The image of a tiny negative number rounds up to L.
        wrapped[wrapped == self._sides] = 0
        open_axes = [axis not in self.periodic for axis in "xy"]
        wrapped[:, open_axes] = self._given_positions[:, open_axes]
        return read_only(wrapped)

    @property
    def unwrapped_positions(self) -> Array:
        """Positions whose differences between frames are displacements."""
        if not self.unwrapped:
            raise ValueError("the positions are wrapped into the box, and cannot be unwrapped")
        return self._given_positions

    @property
    def points(self) -> NDArray[np.float32]:
        """For freud: of shape (N, 3), in single precision, in a box centred on the origin."""
        points = np.zeros((len(self), 3), dtype=np.float32)
        points[:, :2] = self.positions - self._sides / 2
        return points

    def __len__(self) -> int:
        return len(self._given_positions)

    def __repr__(self) -> str:
        box = " by ".join(f"{side:g}" for side in np.ravel(self.box))
        return f"<Frame of {len(self)} disks at time {self.time}, box {box}>"

    def _repr_html_(self) -> str:
        from ._pictures import thumbnail  # That module needs this one.

        caption = repr(self).strip("<>")
        return tag("div", image(thumbnail(self), caption), tag("p", caption))


@runtime_checkable
class HasFrame(Protocol):
    """A Simulation, or the results of a run."""

    def frame(self) -> Frame: ...


def frame_from(fields: dict[str, Any]) -> Frame:
    """From what the C++ library gives."""
    origin = fields.pop("origin", None)
    fields = fields | {"environment": Environment(**fields.get("environment", {}))}
    frame = Frame(**fields)
    frame._origin = origin and Origin(**origin)
    return frame


def share_history(one: Frame, other: Frame) -> bool:
    """False if they are known to come from different simulations."""
    ours, theirs = one._origin, other._origin
    if ours is None or theirs is None:
        return True
    if ours.start is not None and ours.start == theirs.start:
        # A state belongs to every history that goes on from it in the same box.
        time = min(one.time, other.time)
        return (
            ours.resizes == theirs.resizes
            and (time == 0 or ours.random_key == theirs.random_key)
            and ours.rules_until(time) == theirs.rules_until(time)
        )
    # A file does not say where its history began, or how its rule has changed.
    from_files = [origin for origin in (ours, theirs) if origin.start is None or origin.loaded]
    if not from_files or any(origin.earlier or origin.resizes for origin in from_files):
        return False
    return (ours.rule, ours.random_key, one.box) == (theirs.rule, theirs.random_key, other.box)


def require_one_history(one: Frame, other: Frame) -> None:
    if not share_history(one, other):
        raise ValueError(
            "these frames are from different simulations or boxes, so the disks cannot be followed"
            " from one to the other; one that starts from another has its own first frame"
        )
    if one.ids is not None and other.ids is not None and not np.array_equal(one.ids, other.ids):
        raise ValueError("these frames have different ids; analyze follows disks that come and go")


Disks: TypeAlias = Frame | HasFrame | ArrayLike


def to_frame(disks: Disks, box: BoxLike | None) -> Frame:
    if isinstance(disks, Frame | HasFrame):
        frame = disks if isinstance(disks, Frame) else disks.frame()
        if box is not None and to_box(box) != frame.box:
            raise ValueError(f"box is {box}, but these disks have their own, of {frame.box}")
        return frame
    if box is None:
        raise ValueError("an array of positions needs box, the side L or the sides (Lx, Ly)")
    return Frame(disks, box)
