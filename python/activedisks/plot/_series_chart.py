"""The results against time, by which a reader can see whether a run is steady."""

from collections.abc import Iterator
from itertools import accumulate

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .._results import Report, Results
from .._tables import Columns
from ._canvas import Chart, finish, literal, use_log
from ._curves import Curve
from ._labels import in_page_order, quantity


def series_curves(table: Columns) -> dict[str, Curve]:
    """One for each result that varies."""
    values = {key: set(column[np.isfinite(column)]) for key, column in table.items()}
    # Only a pooled series has errors, and a count of the replicas.
    others = {"sweep", "replicas", *(f"{key}_error" for key in table)}
    keys = [key for key in table if key not in others and len(values[key]) > 1]
    return {
        key: Curve(
            "series",
            quantity(key).title,
            ("sweep", key, f"{key}_error" if f"{key}_error" in table else ""),
            "Time (sweeps)",
            quantity(key).label,
            "x",
            "",
            "",
        )
        for key in in_page_order(keys)
    }


def is_pooled(report: Report) -> bool:
    return isinstance(report, Results) and "pooled_from" in report.summary


def _marks(report: Report) -> tuple[list[int], int | None]:
    """The sweeps at which each stage ends, and the warm-up if there was any."""
    if not isinstance(report, Results):
        return [], None
    ends = list(accumulate(stage["sweeps"] for stage in report.parameters.get("stage", [])))
    warmup = report.summary.get("warmup_sweeps", 0)
    began = warmup > max(ends, default=0) and (report.complete or warmup < report.summary["sweep"])
    return ends, warmup if began else None


def _draw_marks(axes: Axes, report: Report, offset: int) -> None:
    ends, warmup = _marks(report)
    for number, end in enumerate(end for end in ends if end > offset):
        label = "End of a stage" if number == 0 else ""
        axes.axvline(end - offset, color="0.4", linestyle=":", linewidth=1, label=label)
    if warmup:
        axes.axvline(
            warmup - offset, color="C3", linestyle="--", linewidth=1, label="End of the warm-up"
        )


def series_charts(report: Report, model: str, unit: str) -> Iterator[Chart]:
    """Each result has a row: the whole run on plain axes, and its approach on logarithmic ones."""
    table = report.tables.get("series", {"sweep": np.empty(0)})
    curves, time = series_curves(table), table["sweep"]
    if len(time) < 2 or not curves:
        return
    ends, _ = _marks(report)
    begin = max((end for end in ends if end < time[-1]), default=0)
    later = time > begin
    figure = Figure(figsize=(9, 1 + 1.7 * len(curves)), layout="constrained")
    figure.suptitle(f"Against time\n{model}".strip(), fontsize=11, parse_math=False)
    rows = figure.subplots(len(curves), 2, sharex="col", squeeze=False)
    for (plain, logarithmic), (key, curve) in zip(rows, curves.items(), strict=True):
        plain.plot(time, table[key], ".-", markersize=2.5, linewidth=0.8)
        logarithmic.plot(
            time[later] - begin, table[key][later], ".-", markersize=2.5, linewidth=0.8
        )
        values = table[key][later][np.isfinite(table[key][later])]
        if len(values) > 0 and values.max() > 3 * values.min() > 0:
            use_log(logarithmic, "y", values)
        for axes, offset in ((plain, 0), (logarithmic, begin)):
            _draw_marks(axes, report, offset)
            axes.set_title(literal(curve.title), fontsize=9, loc="left")
            finish(axes, "", curve.y_label)
    use_log(rows[-1, 1], "x", time[later] - begin)
    rows[-1, 0].ticklabel_format(axis="x", scilimits=(0, 5), useMathText=True)
    rows[-1, 0].set_xlabel(f"Time ({unit})")
    rows[-1, 1].set_xlabel(f"Time{' since the last change' if begin else ''} ({unit})")
    if rows[0, 0].get_legend_handles_labels()[0]:
        rows[0, 0].legend(fontsize=8, frameon=False)
    caption = "Each point is a single frame, and the acceptance is over the sweeps since the last."
    if is_pooled(report):
        caption += " Each is averaged over the replicas."
    yield Chart("series", "Against time", caption, figure)
