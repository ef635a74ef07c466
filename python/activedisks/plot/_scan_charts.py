"""The figures of a scan. One key runs along x, a second sets the colour, and the rest the panel."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm, Normalize
from matplotlib.figure import Figure

from .. import theory
from .._crossing import find_crossings
from .._results import Results, Scan, load_run
from .._tables import Columns, rows_where
from ._canvas import (
    MOST_PANELS,
    Chart,
    add_legend,
    draw_data,
    draw_guide,
    finish,
    literal,
    new_panels,
    shades,
    spread,
    use_log,
)
from ._crossing_charts import crossing_charts
from ._curves import (
    CURVES,
    Curve,
    family_name,
    has_data,
    member,
    show_late_peak,
    title_of,
)
from ._labels import (
    PARAMETERS,
    describe,
    in_page_order,
    is_of_the_paper,
    model_of,
    quantity,
    short_text,
    symbol,
)
from ._series_chart import is_pooled, series_curves

MOST_CURVES = 8
#: The results that tell the phases apart.
MAPPED = ("mean_cluster_size", "diffusion", "largest_cluster_fraction", "second_peak")
#: The paper's κ, in λ = κ τ* / τ.
KAPPA = 3
#: How a caveat opens if a mean is over only some of the replicas.
LEFT_OUT = "leaving out replicas could bias "


def scan_charts(scan: Scan, x: str | None = None, color: str | None = None) -> Iterator[Chart]:
    keys = axis_keys(scan, x, color)
    table = _with_fixed_model(scan)
    for result in result_keys(table):
        yield _result_chart(table, result, keys)
        if len(keys) > 1 and result in MAPPED:
            yield _map_chart(table, result, keys)
    yield from crossing_charts(find_crossings(scan), describe(model_of(_shared(table))))
    yield from _curve_charts(table, first_replicas(scan) | scan.pooled_folders, keys)


def _with_fixed_model(scan: Scan) -> Columns:
    """The table leaves out most parameters that do not vary, but titles and theories need them."""
    table = dict(scan.table)
    if folder := next(iter(first_replicas(scan).values()), None):
        model = load_run(folder).parameters
        fixed = model_of(model) | ({"obstacles": "some"} if model.get("obstacles") else {})
        table = {key: np.full(len(table["group"]), value) for key, value in fixed.items()} | table
    return table


def axis_keys(scan: Scan, x: str | None = None, color: str | None = None) -> list[str]:
    """The varied keys, for the x axis, the colour and the panels.

    By default numbers come before text, and then those with more values. N never takes the axis
    from another number, since curves for several sizes are drawn to see where they cross.
    """
    table = scan.table
    keys = [key for key in scan.varied if key in table] or ["phi"]
    keys.sort(key=lambda k: (_is_text(table[k]), -len(set(table[k])), k != "tau"))
    if keys[0] == "disks" and len(keys) > 1 and not _is_text(table[keys[1]]):
        keys[:2] = keys[1], keys[0]
    x, color = (key and _varied_key(key, keys) for key in (x, color))
    if color and (color == x or len(keys) == 1):
        raise ValueError(f"{color} cannot be both the axis and the colour")
    x = x or next(key for key in keys if key != color)
    return list(dict.fromkeys([x, *filter(None, [color]), *keys]))


def _varied_key(typed: str, keys: list[str]) -> str:
    key = "disks" if typed.lower() == "n" else typed.lower().replace("-", "_")
    if key not in keys:
        raise ValueError(f"the scan does not vary '{typed}', but {', '.join(keys)}")
    return key


def result_keys(table: Columns) -> list[str]:
    """Those that at least one point has."""
    return in_page_order(
        [key for key in table if f"{key}_error" in table and np.isfinite(table[key]).any()]
    )


def first_replicas(scan: Scan) -> dict[str, Path]:
    """By group: the folder of its first finished point."""
    return {point.group: point.folder for point in reversed(scan.points) if point.finished}


def _is_text(column: Any) -> bool:
    return bool(column.dtype.kind == "U")


def _split(table: Columns, keys: list[str]) -> list[tuple[str, Columns]]:
    """The rows that share each set of values of the keys, with its label, in order."""
    rows: dict[tuple[Any, ...], list[int]] = {}
    for row in range(len(table["group"])):
        rows.setdefault(tuple(table[key][row] for key in keys), []).append(row)
    return [
        (literal(describe(dict(zip(keys, values, strict=True)))), rows_where(table, rows[values]))
        for values in sorted(rows)
    ]


def _shared(table: Columns) -> dict[str, Any]:
    """The values that every row has."""
    return {key: column[0] for key, column in table.items() if len(set(column)) == 1}


def _panels(
    table: Columns, title: str, keys: list[str]
) -> tuple[Figure, list[tuple[Axes, Columns]], str]:
    """A figure, its panels with their rows, and a remark if some had to be left out."""
    heading = f"{title}\n{describe(model_of(_shared(table)))}".strip()
    figure, panels, remark = new_panels(heading, _split(table, keys))
    for axes, (label, _) in panels:
        axes.set_title(label, fontsize=9)
    return figure, [(axes, rows) for axes, (_, rows) in panels], remark


def _parameter_label(key: str) -> str:
    return PARAMETERS.get(key, literal(symbol(key).capitalize()))


def _set_x_axis(axes: Axes, distinct: Any) -> None:
    """Spans all the values of a key, whether or not they have results."""
    if _is_text(distinct):
        labels = [literal(short_text(text)) for text in distinct]
        axes.set_xticks(range(len(distinct)), labels, rotation=20)
        distinct = np.arange(len(distinct))
    elif len(positive := distinct[distinct > 0]) > 1 and positive[-1] >= 20 * positive[0]:
        if distinct[0] > 0:
            use_log(axes, "x", distinct)
        else:
            # τ = 0 and η = 0 belong in the picture too.
            axes.set_xscale("symlog", linthresh=10 ** np.floor(np.log10(positive[0])), linscale=0.6)
    axes.update_datalim(np.column_stack([distinct, np.ones(len(distinct))]), updatey=False)


def _result_chart(table: Columns, result: str, keys: list[str]) -> Chart:
    shown, along = quantity(result), keys[0]
    figure, panels, remark = _panels(table, shown.title, keys[2:])
    labels = [label for label, _ in _split(table, keys[1:2])]
    colors = dict(zip(labels, shades(len(labels)), strict=True))
    distinct, text = np.unique(table[along]), _is_text(table[along])
    for axes, rows in panels:
        _set_x_axis(axes, distinct)
        if shown.logarithmic:
            use_log(axes, "y", table[result])
        for label, line in _split(rows, keys[1:2]):
            line = rows_where(line, np.argsort(line[along]))
            x: Any = np.searchsorted(distinct, line[along]) if text else line[along]
            style = {"color": colors[label], "linestyle": "none" if text else "-"}
            draw_data(axes, x, line[result], line[f"{result}_error"], label=label, **style)
    for axes, rows in panels:
        if shown.share:
            axes.set_ylim(-0.04, 1.04)
        if is_of_the_paper(_shared(rows), keys[:2]) and not np.any(rows.get("fraction_b", 0)):
            _draw_theory(axes, rows, result, keys)
        finish(axes, _parameter_label(along), shown.label)
    add_legend(figure)
    gaps = np.count_nonzero(np.isnan(table[result]))
    caption = "Replicas are combined." if table["replicas"].max() > 1 else "One run at each point."
    if gaps:
        caption += f" There is no value at {gaps} of {len(table[result])} points."
    if poor := _rows_with_caveat(table, "a poor fit gives ", result):
        caption += f" At {poor} it comes from a poor fit, which does not describe the data."
    if partial := _rows_with_caveat(table, LEFT_OUT, result):
        caption += f" At {partial} it leaves out replicas that have no value, which could bias it."
    return Chart(result, shown.title, caption + remark, figure)


def _rows_with_caveat(table: Columns, opening: str, name: str) -> int:
    """How many have a caveat that opens so, and goes on to name this result or file."""
    caveats = [caveat for line in table.get("caveats", []) for caveat in line.split("; ")]
    named = [c.removeprefix(opening).split(", ") for c in caveats if c.startswith(opening)]
    return sum(name in names for names in named)


def _draw_theory(axes: Axes, rows: Columns, result: str, keys: list[str]) -> None:
    shared, along = _shared(rows), keys[0]
    if (result, along) == ("mean_cluster_size", "tau"):
        for _, line in _split(rows, keys[1:2]):
            _draw_kinetic_model(axes, rows_where(line, np.argsort(line["tau"])))
    if (result, along) == ("pressure", "phi"):
        phi = np.linspace(rows["phi"].min(), min(rows["phi"].max(), 0.7), 50)
        fluid = 4 * phi / np.pi * (1 + phi**2 / 8) / (1 - phi) ** 2
        draw_guide(axes, phi, fluid, "Henderson's\nequation of state")
    if along != "tau" or shared.get("eta") != 0 or not np.any(rows["tau"] > 0):
        return
    tau = np.geomspace(rows["tau"][rows["tau"] > 0].min(), rows["tau"].max(), 50)
    if result == "diffusion" and "delta0" in shared:
        draw_guide(axes, tau, theory.free_diffusion(tau, shared["delta0"]), "Free disks\n(exact)")


def _draw_kinetic_model(axes: Axes, line: Columns) -> None:
    """The paper's fit to the mean size against τ: its value at τ = 0, times the model's size."""
    line = rows_where(line, np.isfinite(line["mean_cluster_size"]))
    tau, size = line["tau"], line["mean_cluster_size"]
    finite = np.all(line["wrapping_probability"] < 0.5)
    if len(tau) < 3 or tau[0] != 0 or line["eta"][0] != 0 or not finite or size[-1] <= size[0]:
        return

    def model(times: Any, crossover: float) -> Any:
        models = map(theory.AggregationModel, KAPPA * crossover / times)
        return size[0] * np.array([each.weighted_cluster_size() for each in models])

    candidates = np.geomspace(tau[1] / 1e3, tau[-1] * 1e3, 1000)
    best = min(candidates, key=lambda c: np.sum(np.log(model(tau[1:], c) / size[1:]) ** 2))
    times = np.geomspace(tau[1], tau[-1], 50)
    draw_guide(axes, times, model(times, best), "Kinetic model,\nλ = 3 τ* / τ,\nτ* fitted")


def _map_chart(table: Columns, result: str, keys: list[str]) -> Chart:
    shown, values = quantity(result), table[result]
    across, up = sorted(keys[:2], key=lambda key: key != "phi")
    xs, ys = np.unique(table[across]), np.unique(table[up])
    low, high = np.nanmin(values), np.nanmax(values)
    norm = Normalize(0, 1)
    if not shown.share:
        norm = (LogNorm if high > 10 * low > 0 else Normalize)(low, high)
    figure, panels, remark = _panels(table, shown.title, keys[2:])
    for axes, rows in panels:
        grid = np.full((len(ys), len(xs)), np.nan)
        grid[np.searchsorted(ys, rows[up]), np.searchsorted(xs, rows[across])] = rows[result]
        image = axes.imshow(grid, origin="lower", aspect="auto", norm=norm, interpolation="nearest")
        axes.set(xlabel=_parameter_label(across), ylabel=_parameter_label(up), facecolor="0.9")
        for axis, ticks in ((axes.xaxis, xs), (axes.yaxis, ys)):
            marked = spread(range(len(ticks)), 7)
            axis.set_ticks(marked, [literal(short_text(ticks[i])) for i in marked])
    figure.colorbar(image, ax=[axes for axes, _ in panels], label=shown.label)
    caption = "A tile for each point, evenly spaced. Grey tiles have no value."
    return Chart(f"{result}_map", f"{shown.title}: map", caption + remark, figure)


def _one_curve(curve: Curve, runs: list[Results]) -> tuple[list[Columns], str]:
    """Of a family it takes the first, or for lags the longest decade that every run has."""
    tables: list[Columns] = [run.tables[curve.table] for run in runs]
    if not (key := curve.family):
        return tables, ""
    value = tables[0][key][0]
    if key == "lag":
        value = 10 ** np.floor(np.log10(min(table[key].max() for table in tables)))
    return [member(table, curve, value) for table in tables], f"{family_name(curve)} = {value:g}"


def _curve_charts(table: Columns, folders: dict[str, Path], keys: list[str]) -> Iterator[Chart]:
    table = rows_where(table, np.isin(table["group"], list(folders)))
    labels = spread([label for label, _ in _split(table, keys[:1])], MOST_CURVES)
    colors = dict(zip(labels, shades(len(labels)), strict=True))
    drawn = {
        line["group"][0]: label
        for _, rows in spread(_split(table, keys[1:]), MOST_PANELS)
        for label, line in _split(rows, keys[:1])
        if label in colors
    }
    runs = {group: load_run(folders[group]) for group in drawn}
    origin = _origin_of_curves(table, runs)

    known = dict(CURVES)
    for run in runs.values():
        if run.parameters.get("transient") and "series" in run.tables:
            known |= {f"series_{k}": c for k, c in series_curves(run.tables["series"]).items()}

    for name, curve in known.items():
        groups = [
            group
            for group, run in runs.items()
            if (curve.table != "series" or curve.columns[1] in run.tables.get("series", ()))
            and has_data(curve, run.tables)
        ]
        if not groups or name == "cluster_sizes":
            continue
        curves, which = _one_curve(curve, [runs[group] for group in groups])
        title = title_of(curve, curves[0]) + (f" at {which}" if which else "")
        figure, panels, remark = _panels(table, title, keys[1:])
        for axes, rows in panels:
            curve.set_scales(axes, curves)
            for group, data in zip(groups, curves, strict=True):
                if group in rows["group"]:
                    curve.draw(axes, data, label=drawn[group], color=colors[drawn[group]])
            y_label = "Gyration radius (σ)" if name == "cluster_shapes" else curve.y_label
            finish(axes, curve.x_label, y_label)
        if name == "non_gaussian":
            remark += show_late_peak(panels[0][0], curves)
        add_legend(figure)
        if _rows_with_caveat(table, LEFT_OUT, f"{curve.table}.csv"):
            remark += " Some means leave out replicas that have no value, which could bias them."
        caption = f"At up to {MOST_CURVES} values of {symbol(keys[0])}. {origin}"
        yield Chart(name, title, caption + remark, figure)


def _origin_of_curves(table: Columns, runs: dict[str, Results]) -> str:
    counts = dict(zip(table["group"], table["replicas"], strict=True))
    if any(counts[group] > 1 and not is_pooled(run) for group, run in runs.items()):
        return "From the first replica alone. To pool the replicas, run the scan again."
    return "Means over the replicas." if max(counts.values(), default=0) > 1 else "One run each."
