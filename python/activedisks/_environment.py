from dataclasses import dataclass
from functools import cached_property

from ._values import to_settings

#: The axes along which the box still repeats.
_PERIODIC = {"x": "y", "y": "x", "xy": "none", "circle": "none"}


@dataclass(frozen=True)
class Environment:
    """What acts on the disks of a frame, besides each other. The fields are keys of a run file."""

    walls: str = "none"
    #: Each is (x1, y1, x2, y2, radius).
    obstacles: tuple[tuple[float, ...], ...] = ()
    force_x: float = 0.0
    force_y: float = 0.0
    trap: float = 0.0
    response: float = 0.0

    def _periodic(self, otherwise: str) -> str:
        return _PERIODIC.get(self.walls, otherwise)

    @cached_property
    def _settings(self) -> dict[str, str]:
        return to_settings(**{key: getattr(self, key) for key in self.__dataclass_fields__})
