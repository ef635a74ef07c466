"""How each table is drawn, alone for a run or one over another for a scan."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from .._results import Table
from ._canvas import draw_data, use_log

SIZE = "Cluster size $n$"
TIME = "Time $t$ (sweeps)"
WAVE_NUMBER = "Wave number $q$ (1 / σ)"


@dataclass(frozen=True)
class Curve:
    title: str
    #: The columns of x, y and its error.
    columns: tuple[str, str, str]
    x_label: str
    y_label: str
    #: The logarithmic axes.
    log: str = ""

    def set_scales(self, axes: Axes, tables: list[Table]) -> None:
        for axis, column in zip("xy", self.columns, strict=False):
            if axis in self.log:
                use_log(axes, axis, np.concatenate([table[column] for table in tables]))

    def draw(self, axes: Axes, table: Table, **style: Any) -> None:
        x, y, error = (table[column] for column in self.columns)
        draw_data(axes, x, y, error, **style)


CURVES = {
    "msd": Curve("Mean squared displacement", ("lag", "msd", "error"), TIME, "MSD (σ²)", "xy"),
    "cluster_sizes_log": Curve(
        "Cluster size distribution",
        ("size", "probability", "probability_error"),
        SIZE,
        "$P(n)$",
        "xy",
    ),
    "cluster_sizes": Curve(
        "Cluster size distribution, by mass",
        ("size", "mass_fraction", "mass_fraction_error"),
        SIZE,
        "Share of the disks",
        "xy",
    ),
    "cluster_shapes": Curve(
        "Cluster shapes",
        ("size", "gyration_radius", "gyration_radius_error"),
        SIZE,
        "Length (σ)",
        "xy",
    ),
    "structure_factor": Curve("Structure factor", ("q", "s", "error"), WAVE_NUMBER, "$S(q)$", "xy"),
    "pair_correlation": Curve("Pair correlation", ("r", "g", "error"), "$r$ (σ)", "$g(r)$", "y"),
    "local_density": Curve(
        "Local density",
        ("packing_fraction", "probability", "probability_error"),
        "Local packing fraction",
        "Share of the squares",
    ),
    "profile": Curve(
        "Density profile",
        ("x", "phi", "error"),
        "From the centre of the slab (σ)",
        "Packing fraction",
    ),
    "psi6": Curve(
        "Hexatic order",
        ("magnitude", "probability_density", "error"),
        r"$|\psi_6|$",
        "Probability density",
    ),
    "self_scattering": Curve(
        "Self-intermediate scattering", ("lag", "f_s", "error"), TIME, "$F_s(q, t)$", "x"
    ),
    "relaxation": Curve(
        "Relaxation time", ("q", "relaxation_time", "error"), WAVE_NUMBER, "$t_r$ (sweeps)", "xy"
    ),
    "non_gaussian": Curve(
        "Non-Gaussian parameter", ("lag", "alpha_2", "error"), TIME, r"$\alpha_2$", "x"
    ),
    "van_hove": Curve(
        "Distribution of displacements", ("x", "g_s", "error"), "$x$ (σ)", "$G_s(x, t)$", "y"
    ),
}


def rows_where(table: Table, chosen: Any) -> Table:
    return {name: column[chosen] for name, column in table.items()}


def has_data(name: str, tables: dict[str, Table]) -> bool:
    if name not in tables:
        return False
    curve = CURVES[name]
    if missing := set(curve.columns) - set(tables[name]):
        raise ValueError(f"{name}.csv lacks the column {min(missing)}")
    y = tables[name][curve.columns[1]]
    return bool(np.any(y > 0 if "y" in curve.log else np.isfinite(y)))
