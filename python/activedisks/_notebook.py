"""The progress of long calls, shown in a notebook and nowhere else."""

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from importlib import import_module
from time import monotonic
from typing import Any, TypeAlias, TypeVar

from ._markup import tag

#: It is called with how much is done and how much there is to do, which is 0 if that is unknown.
Progress: TypeAlias = Callable[[int, int], object]
T = TypeVar("T")

#: In seconds. A shorter call shows nothing.
PATIENCE = 0.5


def _in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


class _Bar:
    def __init__(self, unit: str) -> None:
        self._unit = unit
        self._shown = monotonic()
        self._handle: Any = None

    def __call__(self, done: int, total: int) -> None:
        if monotonic() - self._shown < PATIENCE:
            return
        self._shown = monotonic()
        bar = tag("progress", value=str(done), max=str(total)) if total else tag("progress")
        self._show(tag("div", bar, f" {done}{f' of {total}' if total else ''} {self._unit}"))

    def close(self) -> None:
        if self._handle is not None:
            self._show("")

    def _show(self, html: str) -> None:
        if self._handle is None:
            display = import_module("IPython.display").display
            self._handle = display({"text/html": html}, raw=True, display_id=True)
        else:
            self._handle.update({"text/html": html}, raw=True)


@contextmanager
def progress_of(unit: str, given: Progress | None = None) -> Iterator[Progress]:
    """The caller's own callback, or else a bar that goes when the work ends."""
    if given is not None or not _in_notebook():
        yield given or (lambda done, total: None)
        return
    bar = _Bar(unit)
    try:
        yield bar
    finally:
        bar.close()


def counted(items: Iterable[T], unit: str) -> Iterator[T]:
    with progress_of(unit) as progress:
        for done, item in enumerate(items):
            progress(done, 0)
            yield item
