"""One HTML page that needs no other file."""

from io import BytesIO
from pathlib import Path
from typing import Any

from PIL import Image

from .._crossing import Crossing, find_crossings
from .._files import read_last_frame
from .._markup import Html, estimate_text, html_table, image, tag
from .._pictures import thumbnail
from .._results import Estimate, Results, Scan, load_run
from ._canvas import spread
from ._labels import PARAMETERS, describe, in_page_order, model_of, quantity, symbol, value_text
from ._scan_charts import axis_keys, first_replicas, result_keys

MOST_SNAPSHOTS = 24
STYLE = Path(__file__).with_name("page.css")


def page(results: Results | Scan, charts: list[tuple[str, str, bytes]]) -> str:
    """`charts` holds the title, the caption and the PNG of each figure."""
    name = results.folder.resolve().name
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("title", f"{name} · activedisks"),
        tag("style", Html(STYLE.read_text(encoding="utf-8"))),
    )
    figures = [_figure(png, title, caption) for title, caption, png in charts]
    figure_section = _section(
        "Figures",
        tag("p", "Lengths are in diameters σ. Error bars and bands are one standard error.")
        if figures
        else tag("p", "There is nothing to plot yet."),
        tag("div", *figures, class_="figures"),
    )
    if isinstance(results, Scan):
        sections = _scan_sections(results, figure_section)
    else:
        sections = _run_sections(results, figure_section)
    body = tag("body", tag("h1", name), *sections)
    return "<!DOCTYPE html>\n" + tag("html", head, body, lang="en")


def _section(title: str, *content: Html) -> Html:
    return tag("section", tag("h2", title), *content)


def _figure(png: bytes, title: str, caption: str) -> Html:
    width, _ = Image.open(BytesIO(png)).size
    return tag(
        "figure",
        image(png, title),
        tag("figcaption", caption),
        class_="wide" if width > 1200 else "single",
    )


def _snapshot(folder: Path, pixels: int, caption: str) -> list[Html]:
    """A run that wrote no picture is drawn from its checkpoint. Empty if there is neither."""
    stream, file = BytesIO(), folder / "snapshot.png"
    try:
        source = file if file.exists() else BytesIO(thumbnail(read_last_frame(folder), pixels))
        with Image.open(source) as picture:
            picture.thumbnail((pixels, pixels))
            picture.save(stream, "png")
    except (OSError, ValueError):
        return []
    return [_figure(stream.getvalue(), "Snapshot of the disks", caption)]


def _warnings(lines: list[str]) -> list[Html]:
    items = tag("ul", *(tag("li", line) for line in lines))
    return [tag("aside", tag("h2", "Warnings"), items)] if lines else []


def _parameters(values: dict[str, Any]) -> Html:
    rows = ((tag("code", k), PARAMETERS.get(k, ""), value_text(v)) for k, v in values.items())
    return _section("Parameters", html_table(rows))


def _run_sections(run: Results, figures: Html) -> list[Html]:
    summary = run.summary
    warnings = list(run.warnings)
    if not run.complete:
        warnings.insert(0, f"The run stopped early, at sweep {summary['sweep']}. Resume it.")

    rows = []
    for key in in_page_order(list(run.results)):
        reason = tag("span", run.missing.get(key, "not available"), class_="muted")
        result = run.results[key]
        name = quantity(key).title
        if key in ("relaxation_time", "decoupling") and "relaxation_wave_number" in run.details:
            name += f" at q = {run.details['relaxation_wave_number']:g}"
        shown = estimate_text(*result) if result else reason
        if caveat := run.caveats.get(key):
            shown = tag("span", shown, tag("span", f" (no error: {caveat.reason})", class_="muted"))
        rows.append((tag("span", name, title=key), shown))

    facts = {
        key: summary.get(key) for key in ("box", "frames", "replicas", "state_hash", "version")
    } | run.details
    if engine := summary.get("engine"):
        facts["hardware"] = f"{engine['name']}: {engine['hardware']}"
        facts["trials_per_second"] = summary["trials_per_second"]
    colouring = "species" if run.parameters.get("fraction_b") else "cluster"
    caption = f"The disks at sweep {summary.get('sweep')}, coloured by {colouring}."
    return [
        tag("p", describe(model_of(run.parameters)), class_="lead"),
        *_warnings(warnings),
        *(
            tag("p", f"Evidence that it is steady: {line}.", class_="muted")
            for line in run.evidence
        ),
        tag(
            "div",
            *_snapshot(run.folder, 1200, caption),
            _section("Results", html_table(rows)),
            class_="overview",
        ),
        figures,
        _parameters(run.parameters | {k: v for k, v in facts.items() if v is not None}),
    ]


def _threshold(crossings: list[Crossing]) -> list[Html]:
    """Empty unless clusters wrap somewhere, since not every scan over N is about percolation."""
    if not any(crossing.table["wrapping_probability"].any() for crossing in crossings):
        return []

    def text(estimate: Estimate | None) -> str:
        return estimate_text(*estimate) if estimate else "–"

    def lines(items: list[str]) -> Html:
        return tag("div", *(tag("div", item) for item in items))

    rows = [
        [
            *map(value_text, crossing.parameters.values()),
            *map(text, (crossing.phi, crossing.probability, crossing.nu)),
            lines([f"N = {a} and {b}: {text(phi)}" for (a, b), phi in crossing.pairs.items()]),
            lines([f"{warning}." for warning in crossing.warnings]),
        ]
        for crossing in crossings
    ]
    header = [*map(symbol, crossings[0].parameters), "Crossing φ", "Probability there", "Fitted ν"]
    table = html_table(rows, [*header, "Crossing of each pair", "Warnings"])
    lead = "Where the wrapping probabilities of the different N cross. The errors are statistical."
    return [_section("Percolation threshold", tag("p", lead), table)]


def _scan_sections(scan: Scan, figures: Html) -> list[Html]:
    table, keys, results = scan.table, axis_keys(scan), result_keys(scan.table)
    groups = list(table["group"])
    names = {g: describe({key: table[key][row] for key in keys}) for row, g in enumerate(groups)}
    folders = first_replicas(scan)

    finished = sum(point.finished for point in scan.points)
    warnings = list(scan.warnings)
    if not scan.complete:
        warnings.append(f"Only {finished} of {len(scan.points)} runs are finished.")
    warned = set(table["group"][table["warnings"] > 0])
    places: dict[str, dict[str, str]] = {}
    for point in scan.points:
        if point.finished and point.group in warned:
            for warning in load_run(point.folder).warnings:
                # What follows the colon is particular to the run.
                kind, _, detail = warning.partition(": ")
                place = names[point.group]
                places.setdefault(kind, {}).setdefault(place, detail)
    for warning, where in places.items():
        points = tag("ul", *(tag("li", ": ".join(filter(None, item))) for item in where.items()))
        count = f"at {len(where)} of {len(groups)} points"
        warnings.append(tag("details", tag("summary", f"{warning} ({count})"), points))

    shown = spread([group for group in groups if group in folders], MOST_SNAPSHOTS)
    snapshots = [figure for g in shown for figure in _snapshot(folders[g], 400, names[g])]
    remarks = ["caveats"] if any(table.get("caveats", [])) else []
    rows = (
        [value_text(table[key][row]) for key in (*keys, "replicas")]
        + [estimate_text(table[key][row], table[f"{key}_error"][row]) for key in results]
        + [table[column][row] for column in remarks]
        for row in range(len(groups))
    )
    header = [*map(symbol, keys), "Finished replicas", *(quantity(key).title for key in results)]
    header += [column.title() for column in remarks]
    columns = ("disks", "phi", "tau", "eta", "delta0", "warmup", "sweeps", *keys)
    return [
        tag(
            "p",
            f"A scan over {', '.join(map(symbol, keys))}: {finished} finished runs",
            class_="lead",
        ),
        *_warnings(warnings),
        *_threshold(find_crossings(scan)),
        *([_section("Snapshots", tag("div", *snapshots, class_="snapshots"))] if snapshots else []),
        figures,
        _section("Results", tag("div", html_table(rows, header), class_="scroll")),
        _parameters({key: sorted(set(table[key].tolist())) for key in columns}),
    ]
