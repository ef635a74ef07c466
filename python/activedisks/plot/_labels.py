"""What things are called in figures and on the page."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from .. import _core

SYMBOLS = {key: short for key, (short, _) in _core.known_parameters().items()}
PARAMETERS = {key: label for key, (_, label) in _core.known_parameters().items()}


class Quantity(NamedTuple):
    title: str
    label: str
    logarithmic: bool = False
    #: Whether it lies between 0 and 1.
    share: bool = False


#: In the order of the page.
RESULTS = {key: Quantity(*fields) for key, fields in _core.known_results().items()}


def quantity(key: str) -> Quantity:
    return RESULTS.get(key, Quantity(symbol(key), "Value"))


def in_page_order(keys: list[str]) -> list[str]:
    return [key for key in RESULTS if key in keys] + [key for key in keys if key not in RESULTS]


def symbol(key: str) -> str:
    """What a title calls an option."""
    return SYMBOLS.get(key, key.replace("_", " "))


def value_text(value: Any) -> str:
    if isinstance(value, dict):
        return f"({describe(value)})"
    if isinstance(value, list):
        return ", ".join(map(value_text, value))
    if isinstance(value, float):
        return f"{value:.0f}" if value.is_integer() else f"{value:.6g}"
    return str(value)


def short_text(value: Any) -> str:
    """A path keeps its end."""
    text = value_text(value)
    return text if len(text) <= 24 else "…" + text[-23:]


def describe(parameters: dict[str, Any]) -> str:
    """Such as "φ = 0.12, τ = 100"."""
    return ", ".join(f"{symbol(k)} = {short_text(v)}" for k, v in parameters.items())


def is_of_the_paper(parameters: dict[str, Any], varied: Iterable[str] = ()) -> bool:
    """Whether the theories hold: there are no forces, walls or obstacles, and steps walk."""
    as_in_paper = {"steps": "walk", "walls": "none", "obstacles": "none"}
    as_in_paper |= dict.fromkeys(("force_x", "force_y", "trap", "response"), "0")
    return not as_in_paper.keys() & set(varied) and all(
        value_text(parameters.get(key) or usual) == usual for key, usual in as_in_paper.items()
    )


def model_of(parameters: dict[str, Any]) -> dict[str, Any]:
    return {key: parameters[key] for key in SYMBOLS if key in parameters and key != "delta0"}
