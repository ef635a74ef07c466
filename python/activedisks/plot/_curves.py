"""How each table is drawn, alone for a run or one over another for a scan."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from .. import _core
from .._tables import Columns, rows_where
from ._canvas import draw_data, use_log


@dataclass(frozen=True)
class Curve:
    table: str
    title: str
    #: The columns of x, y and its error, which may have none.
    columns: tuple[str, str, str]
    x_label: str
    y_label: str
    #: The logarithmic axes.
    log: str
    caption: str
    #: If the table holds several curves: the column that tells them apart.
    family: str

    def set_scales(self, axes: Axes, tables: Sequence[Columns]) -> None:
        for axis, column in zip("xy", self.columns, strict=False):
            if axis in self.log:
                use_log(axes, axis, np.concatenate([table[column] for table in tables]))

    def draw(self, axes: Axes, table: Columns, **style: Any) -> None:
        x, y, error = self.columns
        draw_data(axes, table[x], table[y], table.get(error, 0 * table[y]), **style)


def _by_name(curves: list[Curve]) -> dict[str, Curve]:
    """A table's first figure has its name, and any other adds that of its column."""
    named: dict[str, Curve] = {}
    for curve in curves:
        named[f"{curve.table}_{curve.columns[1]}" if curve.table in named else curve.table] = curve
    return named


CURVES = _by_name([Curve(*fields) for fields in _core.known_curves()])


def family_name(curve: Curve) -> str:
    return "t" if curve.family == "lag" else curve.family


def member(table: Columns, curve: Curve, value: float) -> Columns:
    """One curve of a family. Of several wave numbers, a family by age has the first."""
    rows = rows_where(table, table[curve.family] == value)
    return rows_where(rows, rows["q"] == rows["q"][0]) if _has_waves(curve, rows) else rows


def title_of(curve: Curve, table: Columns) -> str:
    return f"{curve.title}, q = {table['q'][0]:g}" if _has_waves(curve, table) else curve.title


def _has_waves(curve: Curve, table: Columns) -> bool:
    return curve.family == "age" and len(table.get("q", ())) > 0


def has_data(curve: Curve, tables: Mapping[str, Columns]) -> bool:
    if curve.table not in tables:
        return False
    if missing := set(curve.columns) - {"", *tables[curve.table]}:
        raise ValueError(f"{curve.table}.csv lacks the column {min(missing)}")
    y = tables[curve.table][curve.columns[1]]
    return bool(np.any(y > 0 if "y" in curve.log else np.isfinite(y)))


def show_late_peak(axes: Axes, tables: Sequence[Columns]) -> str:
    """Scales α₂ to what follows its first fall. Returns a remark if that cuts anything off.

    After one sweep most disks of a dense state have not moved, which makes α₂ large for no reason
    that matters, and would flatten the peak of a glass.
    """
    values = [table["alpha_2"][np.isfinite(table["alpha_2"])] for table in tables]
    late = [alpha[np.argmax(np.diff(alpha) > 0) :] for alpha in values if len(alpha) > 1]
    peak = max((alpha.max() for alpha in late), default=0)
    if not 0 < 1.5 * peak < max(alpha.max(initial=0) for alpha in values):
        return ""
    axes.set_ylim(min(0, *(alpha.min() for alpha in late)) - 0.05 * peak, 1.5 * peak)
    return " The first lags, at which many disks have yet to move at all, are off the scale."
