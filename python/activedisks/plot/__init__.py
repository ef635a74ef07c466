"""Figures of a run, an analysis or a scan, and one HTML page that shows them."""

import argparse
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

from .. import __version__
from .._results import Report, Results, Scan, load
from .._values import StrPath
from ._canvas import Chart
from ._page import page
from ._run_charts import run_charts
from ._scan_charts import scan_charts

__all__ = ["Chart", "charts", "main", "write_report"]


def charts(
    results: Report | Scan, *, x: str | None = None, color: str | None = None
) -> Iterator[Chart]:
    """A Matplotlib figure for everything that the results hold, to restyle or to save.

    For a scan, `x` and `color` name the varied keys that go on the axis and that set the colour.
    """
    if isinstance(results, Scan):
        return scan_charts(results, x, color)
    if x or color:
        raise ValueError("the axis and the colour can be chosen only for a scan")
    return run_charts(results)


def write_report(
    results: Results | Scan,
    out: StrPath | None = None,
    format: str = "png",
    *,
    x: str | None = None,
    color: str | None = None,
) -> Path:
    """Writes the figures and index.html, by default to figures/ beside the results.

    Returns the page. `x` and `color` are as in `charts`.
    """
    folder = results.folder / "figures" if out is None else Path(out)
    folder.mkdir(parents=True, exist_ok=True)
    drawn = []
    for chart in charts(results, x=x, color=color):
        png = chart.image("png")
        image = png if format == "png" else chart.image(format)
        (folder / f"{chart.name}.{format}").write_bytes(image)
        drawn.append((chart.title, chart.caption, png))
    file = folder / "index.html"
    file.write_text(page(results, drawn), encoding="utf-8", errors="replace")
    return file


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="activedisks plot", description=__doc__)
    parser.add_argument("folder", metavar="DIR", help="the folder of a run, an analysis or a scan")
    parser.add_argument("--out", metavar="DIR", help="where to write (default: DIR/figures)")
    parser.add_argument(
        "--format",
        type=str.lower,
        choices=["png", "pdf", "svg"],
        default="png",
        metavar="FORMAT",
        help="of the figures' own files: png (default), pdf or svg",
    )
    parser.add_argument("--x", metavar="KEY", help="the key of a scan that goes on the x axis")
    parser.add_argument("--color", metavar="KEY", help="the key of a scan that sets the colour")
    parser.add_argument("--version", action="version", version=__version__)
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    """activedisks-plot, to which `activedisks plot` hands over. Returns its exit status."""
    parser = _parser()
    options = parser.parse_args(arguments)
    if "" in (options.folder, options.out):
        parser.error("a folder's name is empty; is a shell variable unset?")
    try:
        file = write_report(
            load(options.folder), options.out, options.format, x=options.x, color=options.color
        )
    except (ValueError, OSError) as error:
        print(f"activedisks-plot: {error}", file=sys.stderr)
        return 2 if isinstance(error, ValueError) else 1
    print(f"Wrote the figures to {file.parent}. To see them all, open {file}")
    return 0
