"""The look that all figures share."""

from collections.abc import Sequence
from io import BytesIO
from math import ceil
from typing import Any, NamedTuple, TypeVar

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import AutoLocator, FuncFormatter, LogLocator, NullFormatter
from numpy.typing import ArrayLike

from .._values import Array

T = TypeVar("T")

MOST_PANELS = 12


class Chart(NamedTuple):
    """A Matplotlib figure, with what the page says of it."""

    #: The stem of its file.
    name: str
    title: str
    caption: str
    figure: Figure

    def _repr_png_(self) -> bytes:
        return self.image("png")

    def image(self, format: str) -> bytes:
        """The bytes of a png, pdf or svg file."""
        stream = BytesIO()
        self.figure.savefig(stream, format=format, dpi=150)
        return stream.getvalue()


def new_figure(title: str, panels: int = 1) -> tuple[Figure, list[Axes]]:
    columns = panels if panels < 4 else 2 if panels == 4 else 3
    rows = ceil(panels / columns)
    size = (5.6, 4.2) if panels == 1 else (3.8 * columns + 1, 3.1 * rows + 0.4)
    figure = Figure(figsize=size, layout="constrained")
    figure.suptitle(title, fontsize=11, parse_math=False, wrap=True)
    first = figure.add_subplot(rows, columns, 1)
    others = [figure.add_subplot(rows, columns, i + 1, sharey=first) for i in range(1, panels)]
    return figure, [first, *others]


def new_panels(title: str, items: Sequence[T]) -> tuple[Figure, list[tuple[Axes, T]], str]:
    """A figure with a panel for each item, and a remark if some had to be left out."""
    shown = spread(items, MOST_PANELS)
    figure, panels = new_figure(title, len(shown))
    remark = f" These are {len(shown)} of {len(items)} panels." if len(shown) < len(items) else ""
    return figure, list(zip(panels, shown, strict=True)), remark


def literal(text: str) -> str:
    """Text that Matplotlib will not take for mathematics."""
    return text.replace("$", r"\$")


def shades(count: int) -> list[Any]:
    """Colours for values in order."""
    return ["C0"] if count == 1 else list(colormaps["viridis"](np.linspace(0, 0.88, count)))


def spread(items: Sequence[T], most: int) -> list[T]:
    """At most so many of them, evenly spaced from the first to the last."""
    return [items[round(i)] for i in np.linspace(0, len(items) - 1, min(most, len(items)))]


def draw_data(axes: Axes, x: Array, y: Array, error: Array, **style: Any) -> None:
    """Markers with error bars, or a line in a band where markers would crowd."""
    above = below = np.nan_to_num(error)
    if axes.get_yscale() == "log":
        y = np.where(y > 0, y, np.nan)
        # A bar that ends just above zero would stretch the axis by decades. Let it run off instead.
        below = np.where(below > 0.9 * y, y, below)
    if len(x) > 80 and "linestyle" not in style:
        (line,) = axes.plot(x, y, **{"linewidth": 1.2, **style, "marker": None})
        axes.fill_between(x, y - below, y + above, color=line.get_color(), alpha=0.3, linewidth=0)
    else:
        style = {"marker": "o", "markersize": 3.5, "linewidth": 1, **style}
        axes.errorbar(x, y, [below, above], elinewidth=0.8, **style)


def draw_guide(axes: Axes, x: ArrayLike, y: ArrayLike, label: str = "", **style: Any) -> None:
    """A theory or a fit. Draw it after the data, which keep their vertical range."""
    limits = axes.get_ylim()
    style = {"color": "0.25", "linestyle": "--", "linewidth": 1, "zorder": 3, **style}
    axes.plot(x, y, label=label, **style)
    axes.set_ylim(limits)


def use_log(axes: Axes, axis: str, values: Array) -> None:
    """Makes "x" or "y" logarithmic, if there is anything positive to show on it."""
    positive = values[values > 0]
    if len(positive) == 0:
        return
    axes.set(**{f"{axis}scale": "log"})
    ratio = positive.max() / positive.min()
    if ratio < 100:
        ticks = axes.xaxis if axis == "x" else axes.yaxis
        ticks.set_major_locator(AutoLocator() if ratio < 8 else LogLocator(subs=(1, 2, 5)))
        ticks.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        ticks.set_minor_formatter(NullFormatter())


def add_legend(figure: Figure) -> None:
    entries = {
        label: handle
        for axes in figure.axes
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    if entries:
        # Beside the last panel of the first row, where it hides no data.
        corner = max(figure.axes, key=lambda axes: (axes.get_position().y1, axes.get_position().x1))
        options = {"fontsize": 8, "frameon": False, "ncols": 1 + len(entries) // 18}
        corner.legend(entries.values(), entries, loc="upper left", bbox_to_anchor=(1, 1), **options)


def finish(axes: Axes, x_label: str, y_label: str) -> None:
    axes.set(xlabel=x_label, ylabel=y_label)
    axes.grid(color="0.92", linewidth=0.6)
    axes.set_axisbelow(True)
