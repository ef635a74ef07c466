"""The wrapping probabilities of several sizes: their crossing, and their collapse on one curve."""

from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes

from .._crossing import KEY, Crossing
from .._markup import estimate_text
from .._scaling import NU, scaling_variable
from .._tables import rows_where
from .._values import Array
from ._canvas import Chart, add_legend, draw_data, finish, literal, new_panels, shades
from ._labels import PARAMETERS, describe, quantity


def crossing_charts(crossings: list[Crossing], model: str) -> Iterator[Chart]:
    """Nothing is drawn for those in which no crossing was found."""
    found = [(crossing, crossing.phi) for crossing in crossings if crossing.phi]
    if not found:
        return
    sizes = np.unique(np.concatenate([crossing.table["disks"] for crossing, _ in found]))

    title = "Crossing of the wrapping probabilities"
    figure, panels, remark = new_panels(f"{title}\n{model}".strip(), found)
    for axes, (crossing, (phi_c, error)) in panels:
        _draw_sizes(axes, crossing, crossing.table["phi"], sizes, "-")
        axes.axvline(phi_c, color="0.25", linestyle="--", linewidth=1)
        axes.axvspan(phi_c - error, phi_c + error, color="0.25", alpha=0.15, linewidth=0)
        _name(axes, crossing, f"$φ_c$ = {estimate_text(phi_c, error)}", PARAMETERS["phi"])
    add_legend(figure)
    caption = "The dashed line is the fitted crossing, and its band is one standard error."
    yield Chart("wrapping_crossing", title, caption + remark, figure)

    title = "Collapse of the wrapping probabilities"
    figure, panels, remark = new_panels(f"{title}\n{model}".strip(), found)
    for axes, (crossing, (phi_c, _)) in panels:
        x = scaling_variable(crossing.table["phi"], np.sqrt(crossing.table["disks"]), phi_c, NU)
        _draw_sizes(axes, crossing, x, sizes, "none")
        _name(axes, crossing, f"$φ_c$ = {phi_c:.4f}, ν = 4/3", r"$(φ - φ_c)\, N^{1/(2ν)}$")
    add_legend(figure)
    caption = (
        "The exponent ν = 4/3 is that of ordinary percolation, and is not fitted. If it holds, "
        "all the sizes fall on one curve."
    )
    yield Chart("wrapping_collapse", title, caption + remark, figure)


def _draw_sizes(axes: Axes, crossing: Crossing, x: Array, sizes: Array, linestyle: str) -> None:
    table = crossing.table | {"x": x}
    for size, color in zip(sizes, shades(len(sizes)), strict=True):
        line = rows_where(table, table["disks"] == size)
        line = rows_where(line, np.argsort(line["x"]))
        style = {"label": describe({"disks": size}), "color": color, "linestyle": linestyle}
        draw_data(axes, line["x"], line[KEY], line[f"{KEY}_error"], **style)
    axes.set_ylim(-0.04, 1.04)


def _name(axes: Axes, crossing: Crossing, result: str, x_label: str) -> None:
    doubt = " (with a warning)" if crossing.warnings else ""
    axes.set_title(f"{literal(describe(crossing.parameters))}\n{result}{doubt}".strip(), fontsize=9)
    finish(axes, x_label, quantity(KEY).title)
