"""How each table is drawn, alone for a run or one over another for a scan."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from .. import _core
from .._results import Table
from ._canvas import draw_data, use_log


@dataclass(frozen=True)
class Curve:
    table: str
    title: str
    #: The columns of x, y and its error.
    columns: tuple[str, str, str]
    x_label: str
    y_label: str
    #: The logarithmic axes.
    log: str
    caption: str
    #: If the table holds several curves: the column that tells them apart.
    family: str

    def set_scales(self, axes: Axes, tables: list[Table]) -> None:
        for axis, column in zip("xy", self.columns, strict=False):
            if axis in self.log:
                use_log(axes, axis, np.concatenate([table[column] for table in tables]))

    def draw(self, axes: Axes, table: Table, **style: Any) -> None:
        x, y, error = (table[column] for column in self.columns)
        draw_data(axes, x, y, error, **style)


def _by_name(curves: list[Curve]) -> dict[str, Curve]:
    """A table's first figure has its name, and any other adds that of its column."""
    named: dict[str, Curve] = {}
    for curve in curves:
        named[f"{curve.table}_{curve.columns[1]}" if curve.table in named else curve.table] = curve
    return named


CURVES = _by_name([Curve(*fields) for fields in _core.known_curves()])


def rows_where(table: Table, chosen: Any) -> Table:
    return {name: column[chosen] for name, column in table.items()}


def has_data(curve: Curve, tables: dict[str, Table]) -> bool:
    if curve.table not in tables:
        return False
    if missing := set(curve.columns) - set(tables[curve.table]):
        raise ValueError(f"{curve.table}.csv lacks the column {min(missing)}")
    y = tables[curve.table][curve.columns[1]]
    return bool(np.any(y > 0 if "y" in curve.log else np.isfinite(y)))
