"""The figures of one run or analysis.

A table is drawn as its measurement describes it, unless a function here adds a theory or a fit.
Each returns its caption.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from .. import _core, theory
from .._results import Report, Results
from .._tables import Columns, rows_where
from .._values import Array
from ._canvas import Chart, draw_guide, finish, new_figure, shades, spread
from ._curves import (
    CURVES,
    Curve,
    family_name,
    has_data,
    member,
    show_late_peak,
    title_of,
)
from ._labels import describe, is_of_the_paper, model_of
from ._series_chart import series_charts


def run_charts(report: Report) -> Iterator[Chart]:
    model = describe(model_of(_parameters(report)))
    # Files from other programs count time in their own steps.
    unit = report.reading.get("time_unit", "steps") if report.reading else "sweeps"
    yield from series_charts(report, model, unit)
    for name, curve in CURVES.items():
        if not has_data(curve, report.tables):
            continue
        figure, (axes,) = new_figure(
            f"{title_of(curve, report.tables[curve.table])}\n{model}".strip()
        )
        curve.set_scales(axes, [report.tables[curve.table]])
        caption = (
            _DRAWINGS[name](axes, report) if name in _DRAWINGS else _plain(axes, report, curve)
        )
        finish(axes, *(label.replace("sweeps", unit) for label in (curve.x_label, curve.y_label)))
        if axes.get_legend_handles_labels()[0]:
            axes.legend(fontsize=8, frameon=False)
        yield Chart(name, curve.title, caption, figure)


def _parameters(report: Report) -> dict[str, Any]:
    return report.parameters if isinstance(report, Results) else {}


def _through(y: Array, shape: Array) -> Array:
    """The multiple of `shape` that runs through the data, since fits report no amplitude."""
    usable = y > 0
    return np.asarray(shape * np.exp(np.mean(np.log(y[usable] / shape[usable]))))


def _each_species(axes: Axes, report: Report, curve: Curve) -> None:
    """Of a family, only the first curve."""
    for species, color, marker in zip("ab", _core.species_colours(), "^s", strict=True):
        rows: Columns | None = report.tables.get(f"{curve.table}_{species}")
        if not rows:
            continue
        label = f"Species {species.upper()}"
        if curve.family:
            value = report.tables[curve.table][curve.family][0]
            rows = member(rows, curve, value)
            label += f", {_member(curve, value)}"
        curve.draw(axes, rows, label=label, color=color, marker=marker, linewidth=0.6)


def _member(curve: Curve, value: float) -> str:
    return f"{family_name(curve)} = {value:g}"


def _color_of_all(report: Report, curve: Curve) -> str:
    """Beside the species it is neither's."""
    return "0.15" if f"{curve.table}_a" in report.tables else "C0"


def _family(axes: Axes, report: Report, curve: Curve, values: list[float]) -> list[Any]:
    """A curve for each value. Returns their colours."""
    table = report.tables[curve.table]
    colors = shades(len(values)) if len(values) > 1 else [_color_of_all(report, curve)]
    for value, color in zip(values, colors, strict=True):
        curve.draw(axes, member(table, curve, value), color=color, label=_member(curve, value))
    return colors


def _plain(axes: Axes, report: Report, curve: Curve) -> str:
    table = report.tables[curve.table]
    if curve.family:
        _family(axes, report, curve, spread(sorted(set(table[curve.family])), 8))
    else:
        curve.draw(axes, table, color=_color_of_all(report, curve))
    # Among several ages, the species would only confuse.
    if curve.family != "age" or len(set(table["age"])) == 1:
        _each_species(axes, report, curve)
    return curve.caption


def _msd(axes: Axes, report: Report) -> str:
    table, model = report.tables["msd"], _parameters(report)
    color = _color_of_all(report, CURVES["msd"])
    CURVES["msd"].draw(axes, table, label="Measured", linestyle="none", color=color)
    _each_species(axes, report, CURVES["msd"])
    time = np.geomspace(table["lag"].min(), table["lag"].max(), 60)
    one_memory = model.get("tau_b", model.get("tau")) == model.get("tau")
    if model.get("eta") == 0 and one_memory and is_of_the_paper(model):
        free = theory.free_msd(time, model["tau"], model["delta0"])
        draw_guide(axes, time, free, "Free disks (exact)", color="C2", linestyle="-")
    if diffusion := report.results.get("diffusion"):
        draw_guide(axes, time, 4 * diffusion.value * time, f"$4Dt$, $D$ = {diffusion.value:.3g}")
        less = ", less the drift's part" if "velocity_x" in report.results else ""
        return f"Averaged over disks and time origins. D is a quarter of the late slope{less}."
    return f"There is no diffusion constant: {report.missing.get('diffusion', 'not measured')}."


def _sizes_by_count(axes: Axes, report: Report) -> str:
    table = report.tables["cluster_sizes_log"]
    CURVES["cluster_sizes_log"].draw(axes, table, label="Measured", linestyle="none")
    exponent = report.results.get("cluster_size_exponent")
    cutoff = report.results.get("cluster_size_cutoff")
    slope = report.results.get("cluster_size_slope")
    fitted = rows_where(table, table["size"] <= report.details.get("cluster_fit_max_size", 0))
    n, probability = fitted["size"], fitted["probability"]
    poor = {key for key, caveat in report.caveats.items() if caveat.kind == "poor_fit"}

    def remark(key: str) -> str:
        return ", a poor fit" if key in poor else ""

    if exponent and cutoff:
        law = _through(probability, n**-exponent.value * np.exp(-n / cutoff.value))
        label = rf"$n^{{{-exponent.value:.2f}}} \exp(-n / {cutoff.value:.3g})$"
        draw_guide(axes, n, law, label + remark("cluster_size_exponent"), color="C1", linestyle="-")
    if slope:
        law = _through(probability, n**-slope.value)
        draw_guide(axes, n, law, f"$n^{{{-slope.value:.2f}}}${remark('cluster_size_slope')}")
    caption = "The share of the clusters that have n disks, in logarithmic bins. Lines are fits."
    return caption + (" A poor one does not describe the data, and has no error." if poor else "")


def _sizes_by_mass(axes: Axes, report: Report) -> str:
    curve, model = CURVES["cluster_sizes"], _parameters(report)
    table = report.tables["cluster_sizes"]
    axes.plot(table["size"], table["mass_fraction"], ".", color="0.7", ms=3, label="Each size")
    if binned := report.tables.get("cluster_sizes_log"):
        curve.draw(axes, binned, label="Logarithmic bins", linestyle="none")
    caption = "The share of the disks in clusters of n. Phase separation adds a second peak."
    size = float(table["size"] @ table["mass_fraction"])
    wrapping = report.results.get("wrapping_probability")
    finite = wrapping is not None and wrapping.value == 0
    if model.get("eta") != 0 or model["tau"] == 0 or not finite or size <= 1:
        return caption
    if not is_of_the_paper(model):
        return caption
    # One run cannot give the τ* in λ = 3 τ* / τ, so λ comes from size = √(1 + 4/λ).
    rate_ratio = 4 / (size**2 - 1)
    n = np.unique(np.geomspace(1, table["size"].max(), 80).round())
    mass = n * theory.AggregationModel(rate_ratio).steady_concentration(n)
    draw_guide(axes, n, mass, f"Kinetic model, λ = {rate_ratio:.2g}")
    return f"{caption} The kinetic model's λ is set to give the same weighted cluster size."


def _shapes(axes: Axes, report: Report) -> str:
    table = report.tables["cluster_shapes"]
    first, last = (report.details.get(f"fractal_fit_{end}_size", 0) for end in ("min", "max"))
    fitted = rows_where(table, (table["size"] >= first) & (table["size"] <= last))
    lengths = [
        ("gyration_radius", "gyration_dimension", "Gyration radius", "C0"),
        ("end_to_end", "end_to_end_dimension", "End-to-end length", "C1"),
    ]
    for column, _, label, color in lengths:
        curve = replace(CURVES["cluster_shapes"], columns=("size", column, f"{column}_error"))
        curve.draw(axes, table, label=label, color=color, linestyle="none", markersize=2.5)
    for (column, key, label, _), dashes in zip(lengths, ("--", ":"), strict=True):
        if dimension := report.results.get(key):
            n = fitted["size"]
            law = _through(fitted[column], n ** (1 / dimension.value))
            draw_guide(axes, n, law, f"{label}: $d$ = {dimension.value:.2f}", linestyle=dashes)
    return "Means over the clusters of each size that do not wrap. Lines are fits of n ∝ lengthᵈ."


def _against_ideal_gas(name: str) -> Callable[[Axes, Report], str]:
    def draw(axes: Axes, report: Report) -> str:
        CURVES[name].draw(axes, report.tables[name], label="Measured")
        x = report.tables[name][CURVES[name].columns[0]]
        draw_guide(axes, x, np.ones_like(x), "Ideal gas")
        return CURVES[name].caption

    return draw


def _local_density(axes: Axes, report: Report) -> str:
    table, curve = report.tables["local_density"], CURVES["local_density"]
    curve.draw(axes, table, label="Measured")
    mean = np.average(table["packing_fraction"], weights=table["probability"])
    draw_guide(axes, [mean, mean], axes.get_ylim(), "Mean")
    side = report.details.get("local_density_window", np.nan)
    return f"In squares of side {side:.3g} σ. Two peaks mean a dense and a dilute phase."


def _profile(axes: Axes, report: Report) -> str:
    table = report.tables["profile"]
    CURVES["profile"].draw(axes, table, label="Measured")
    axes.set_ylim(bottom=0)
    for key, name, dashes in (("dense_phi", "Slab", "--"), ("dilute_phi", "Gas", ":")):
        if phase := report.results.get(key):
            label = f"{name}: φ = {phase.value:.3g}"
            draw_guide(axes, table["x"][[0, -1]], [phase.value] * 2, label, linestyle=dashes)
    caption = "Along the long side, with each sample centred on its densest part."
    if table["x"][0] > 0:
        axes.set_xlabel("From the lower wall (σ)")
        caption = "From wall to wall."
    reason = report.missing.get("dense_phi")
    return f"{caption} No phases are given: {reason}." if reason else caption


def _wall_profile(axes: Axes, report: Report) -> str:
    table = report.tables["wall_profile"]
    caption = _plain(axes, report, CURVES["wall_profile"])
    if length := report.results.get("sedimentation_length"):
        tail = rows_where(table, table["distance"] >= report.details["sedimentation_length_from"])
        tail = rows_where(tail, tail["distance"] < tail["distance"][0] + 4 * length.value)
        law = _through(
            tail["density"], np.exp(-(tail["distance"] - tail["distance"][0]) / length.value)
        )
        draw_guide(
            axes, tail["distance"], law, f"λ = {length.value:.3g}", color="C3", linestyle="-"
        )
    return caption


def _scattering(axes: Axes, report: Report) -> str:
    caption = _plain(axes, report, CURVES["self_scattering"])
    lags = report.tables["self_scattering"]["lag"]
    draw_guide(axes, [lags.min(), lags.max()], [0.2, 0.2])
    return caption


def _relaxation(axes: Axes, report: Report) -> str:
    table = report.tables["relaxation"]
    CURVES["relaxation"].draw(axes, table, label="Measured", linestyle="none")
    if diffusion := report.results.get("diffusion"):
        q = np.array([table["q"].min() / 1.3, table["q"].max() * 1.3])
        fickian = np.log(5) / (diffusion.value * q**2)
        axes.plot(q, fickian, "--", color="0.25", linewidth=1, label=r"Fickian, $\ln 5 / D q^2$")
        CURVES["relaxation"].set_scales(axes, [table, {"q": q, "relaxation_time": fickian}])
    return CURVES["relaxation"].caption


def _non_gaussian(axes: Axes, report: Report) -> str:
    caption = _plain(axes, report, CURVES["non_gaussian"])
    return caption + show_late_peak(axes, [report.tables["non_gaussian"]])


def _van_hove(axes: Axes, report: Report) -> str:
    table = report.tables["van_hove"]
    lags = sorted(set(table["lag"]))
    decades = [lag for lag in lags if np.log10(lag).is_integer()]
    shown = decades[-4:] if len(decades) > 2 else spread(lags, 4)
    colors = _family(axes, report, CURVES["van_hove"], shown)
    msd = report.tables.get("msd", {"lag": np.empty(0), "msd": np.empty(0)})
    for lag, color in zip(shown, colors, strict=True):
        x = np.linspace(0, table["x"][table["lag"] == lag].max(), 100)
        for square in msd["msd"][(msd["lag"] == lag) & (msd["msd"] > 0)]:
            draw_guide(axes, x, 2 * np.exp(-(x**2) / square) / np.sqrt(np.pi * square), color=color)
    return "Along one axis. Dashed lines are Gaussians with the same mean squared displacement."


_DRAWINGS: dict[str, Callable[[Axes, Report], str]] = {
    "msd": _msd,
    "cluster_sizes_log": _sizes_by_count,
    "cluster_sizes": _sizes_by_mass,
    "cluster_shapes": _shapes,
    "structure_factor": _against_ideal_gas("structure_factor"),
    "pair_correlation": _against_ideal_gas("pair_correlation"),
    "local_density": _local_density,
    "profile": _profile,
    "wall_profile": _wall_profile,
    "self_scattering": _scattering,
    "relaxation": _relaxation,
    "non_gaussian": _non_gaussian,
    "van_hove": _van_hove,
}
