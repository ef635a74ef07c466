"""The figures and the page."""

import json
import re
from html.parser import HTMLParser

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image

import activedisks as ad
from activedisks import plot

MODEL = {"disks": 200, "phi": 0.12, "tau": 10, "engine": "cpu"}
HOSTILE = "<script>$\\x{$ & \"q'"

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")


class Page(HTMLParser):
    def __init__(self, file):
        super().__init__()
        self.tags, self.sources, self.text = set(), [], ""
        self.feed(file.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.sources += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


def figures(results):
    return {chart.name: chart.figure for chart in plot.charts(results)}


def line(axes, label):
    (found,) = (line for line in axes.lines if line.get_label().startswith(label))
    return found.get_data()


def scan_of(folder, lines, **options):
    (folder / "scan.toml").write_text("\n".join(lines))
    return ad.scan(folder / "scan.toml", out=folder / "out", **options)


def test_every_table_of_a_run_has_a_labelled_figure(tmp_path):
    run = ad.run(**MODEL, sweeps=2000, measure="all", q=[1.2, 3], out=tmp_path)
    drawn = figures(run)
    second_figures = {"overlap_chi4", "number_fluctuations_binder_ratio"}
    assert set(drawn) == {file.stem for file in tmp_path.glob("*.csv")} | second_figures
    for figure in drawn.values():
        assert figure.axes[-1].get_xlabel() and figure.axes[0].get_ylabel()
        figure.draw_without_rendering()

    (axes,), table = drawn["msd"].axes, run.tables["msd"]
    assert (axes.get_xscale(), axes.get_yscale()) == ("log", "log")
    markers, _, (bars,) = axes.containers[0]
    assert_array_equal(markers.get_data(), [table["lag"], table["msd"]])
    assert_allclose([np.ptp(bar[:, 1]) / 2 for bar in bars.get_segments()], table["error"])
    time, free = line(axes, "Free disks")
    assert_allclose(free, ad.theory.free_msd(time, 10))


def test_the_free_theory_is_left_out_where_it_does_not_hold(tmp_path):
    run = ad.run(**MODEL, eta=1, sweeps=20, measure="msd", out=tmp_path)
    assert "Free disks (exact)" not in figures(run)["msd"].axes[0].get_legend_handles_labels()[1]


def test_the_kinetic_model_of_a_run_has_its_weighted_size(tmp_path):
    run = ad.run(**MODEL, sweeps=2000, measure="clusters", out=tmp_path)
    n, mass = line(figures(run)["cluster_sizes"].axes[0], "Kinetic model")
    bound = mass[1] / mass[0] / 2  # The share is n (1 − f)² fⁿ⁻¹.
    assert_array_equal(n[:2], [1, 2])
    assert (1 + bound) / (1 - bound) == pytest.approx(run.results["weighted_cluster_size"].value)


@pytest.mark.parametrize("change", [{"phi": 0}, {"phi": 0.66}, {"tau": 0}, {"eta": 1}])
def test_the_kinetic_model_is_left_out_where_it_does_not_hold(tmp_path, change):
    run = ad.run(**MODEL | change, warmup=500, sweeps=200, out=tmp_path)
    labels = [line.get_label() for f in figures(run).values() for line in f.axes[0].lines]
    assert not any(label.startswith("Kinetic model") for label in labels)


def test_the_kinetic_model_of_a_scan_is_fitted_on_the_collapsed_axes(tmp_path):
    scan = scan_of(tmp_path, ["disks = 50", "phi = 0.05", "tau = [900, 0, 10, 90]", "sweeps = 5"])

    def sizes(tau):
        return 1.2 * np.sqrt(1 + 4 * tau / (3 * 40))

    scan.table["mean_cluster_size"] = sizes(scan.table["tau"])
    tau, drawn = line(figures(scan)["mean_cluster_size"].axes[0], "Kinetic model")
    assert_allclose(drawn, sizes(tau), rtol=0.01)

    scan.table["tau"][1] = 1  # Without τ = 0 there is no size to scale by.
    labels = figures(scan)["mean_cluster_size"].axes[0].get_legend_handles_labels()[1]
    assert not any(label.startswith("Kinetic model") for label in labels)


def test_an_error_as_large_as_its_value_does_not_stretch_a_log_axis():
    table = {"lag": np.array([1.0, 2]), "msd": np.ones(2), "error": np.array([0.1, 1 - 1e-15])}
    report = ad.Report(results={}, tables={"msd": table}, details={}, missing={}, warnings=[])
    assert figures(report)["msd"].axes[0].get_ylim()[0] > 0.1


def test_a_report_in_memory_has_figures_too():
    report = ad.analyze([[1, 1]], box=5)
    assert "structure_factor" in figures(report) and "msd" not in figures(report)


def test_the_page_stands_alone_and_escapes_text(tmp_path, capsys):
    folder = tmp_path / HOSTILE
    summary = ad.run(**MODEL, sweeps=60, measure="msd", out=folder).summary
    summary["warnings"] = ["<b>drift</b>"]
    summary["parameters"]["init"] = "<iframe>"
    (folder / "summary.json").write_text(json.dumps(summary))

    assert plot.main([str(folder), "--format", "pdf"]) == 0
    assert "index.html" in capsys.readouterr().out
    assert (folder / "figures/msd.pdf").read_bytes().startswith(b"%PDF")
    page = Page(folder / "figures/index.html")
    assert not page.tags & {"script", "b", "iframe", "link"}
    assert [source[:15] for source in page.sources] == ["data:image/png;"] * 3
    for text in (HOSTILE, "<b>drift</b>", "<iframe>", summary["missing"]["diffusion"]):
        assert text in page.text
    shown = re.search(r"Acceptance([\d.]+) ±", page.text)[1]
    assert float(shown) == pytest.approx(summary["results"]["acceptance"]["value"], abs=0.01)


def test_a_run_with_nothing_to_plot_still_has_a_page(tmp_path):
    run = ad.run(**MODEL, warmup=1e9, sweeps=1, max_time=1e-3, series_every=1e9, out=tmp_path)
    (tmp_path / "snapshot.png").unlink()
    page = Page(plot.write_report(run))
    assert "stopped early" in page.text and "nothing to plot" in page.text


def test_a_scan_over_one_key(tmp_path):
    scan = scan_of(tmp_path, ["disks = 100", "phi = 0", "tau = [30, 0, 1]", "sweeps = 3000"])
    drawn = figures(scan)
    (axes,) = drawn["diffusion"].axes
    assert (axes.get_xscale(), axes.get_yscale()) == ("symlog", "log")
    expected = [[0, 1, 30], scan.table["diffusion"][[1, 2, 0]]]
    assert_array_equal(np.array(axes.containers[0][0].get_data(), float), expected)
    tau, free = line(axes, "Free disks")
    assert_allclose(free, ad.theory.free_diffusion(tau))
    assert drawn["msd"].axes[0].get_legend_handles_labels()[1] == ["τ = 0", "τ = 1", "τ = 30"]


def test_an_unfinished_scan_over_three_keys(tmp_path, monkeypatch):
    lines = ["disks = 30", "phi = [0.1, 0.2, 0.3]", "tau = [1, 2, 9]", "eta = [0, 1]", "sweeps = 5"]
    scan = scan_of(tmp_path, lines, shard=(0, 4))
    drawn = figures(scan)
    assert [axes.get_title() for axes in drawn["acceptance"].axes] == ["η = 0", "η = 1"]
    tiles = [axes.images[0].get_array() for axes in drawn["mean_cluster_size_map"].axes[:2]]
    sizes = scan.table["mean_cluster_size"].reshape(3, 3, 2)
    assert_array_equal(np.ma.array(tiles).filled(np.nan), sizes.T)
    drawn["mean_cluster_size_map"].draw_without_rendering()
    monkeypatch.setattr(plot, "charts", lambda results, **keys: [])  # Drawing them all is slow.
    assert "5 of 18 runs are finished" in Page(plot.write_report(scan)).text


@pytest.mark.parametrize("tau", ["1", "[1, 2]"])
def test_a_scan_over_text(tmp_path, monkeypatch, tau):
    monkeypatch.chdir(tmp_path)
    ad.write_frame(ad.Simulation(**MODEL), f"{HOSTILE}.gsd")
    starts = json.dumps(["random", f"{HOSTILE}.gsd"])
    lines = ["disks = 200", "phi = 0.12", f"tau = {tau}", f"init = {starts}", "sweeps = 3"]
    page = Page(plot.write_report(scan_of(tmp_path, [*lines, "measure = 'msd'"])))
    assert HOSTILE in page.text and "script" not in page.tags


def test_a_scan_with_no_finished_point(tmp_path):
    lines = ["disks = 30", "phi = 0.1", "tau = 1", "sweeps = 1e12"]
    page = Page(plot.write_report(scan_of(tmp_path, lines, max_time=1e-3)))
    assert "0 of 1 runs" in page.text


def test_a_wrong_folder_gets_one_line(tmp_path, capsys):
    assert plot.main([str(tmp_path)]) == 2
    assert re.fullmatch("activedisks-plot: .* has no summary.json.*\n", capsys.readouterr().err)


def test_plot_is_a_subcommand(shell):
    shell.run("run -N 100 --phi 0.2 --tau 5 --sweeps 50 --measure msd --out out")
    assert "index.html" in shell.run("plot out --format SVG").stdout
    assert list((shell.folder / "out/figures").glob("*.svg"))
    assert "is empty" in shell.run("plot ''", status=2).stderr


def test_a_scan_over_sizes_has_the_density_on_its_axis_unless_told_otherwise(shell):
    lines = [
        "disks = [20, 30, 40]",
        "phi = [0.1, 0.2]",
        "tau = 0",
        "sweeps = 1",
        "measure = 'none'",
    ]
    scan = scan_of(shell.folder, lines)

    def layout(**keys):
        axes = next(plot.charts(scan, **keys)).figure.axes[0]
        return axes.get_xlabel(), axes.get_legend_handles_labels()[1]

    assert layout() == ("Packing fraction φ", ["N = 20", "N = 30", "N = 40"])
    assert layout(x="N") == layout(color="phi") == ("Number of disks N", ["φ = 0.1", "φ = 0.2"])
    shell.run("plot out --x disks --color phi")
    shell.refuses("plot out --x tau", "does not vary 'tau', but phi, disks")


def test_a_mixture_is_drawn_in_its_own_colours_and_words(tmp_path):
    mixture = {"fraction_b": 0.5, "diameter_b": 1.4, "tau_b": 0, "trajectory_every": 10}
    run = ad.run(**MODEL, **mixture, sweeps=50, out=tmp_path)
    figure = figures(run)["msd"]
    assert "share of B = 0.5" in figure.get_suptitle() and "_" not in figure.get_suptitle()
    picture = np.array(Image.open(tmp_path / "snapshot.png")).reshape(-1, 3)
    for bars in figure.axes[0].containers[1:]:
        colour = np.round(255 * np.array(bars[0].get_color()))
        assert (picture == colour).all(axis=1).mean() > 0.01, bars.get_label()

    frames = list(ad.read_frames(tmp_path))
    (tmp_path / "other.csv").write_text("frame,id,x,y\n0,0,1,1\n1,0,1,2\n")
    for source, unit in (
        (tmp_path, "sweeps"),
        (frames, "sweeps"),
        (tmp_path / "other.csv", "steps"),
    ):
        report = ad.analyze(source, measure="msd", box=9 if unit == "steps" else None)
        assert unit in figures(report)["msd"].axes[0].get_xlabel()


def test_the_late_peak_of_alpha_2_is_not_flattened_by_the_first_lags():
    alpha = np.array([9, 4, 1, 0.2, 0.5, 0.8, 0.3])
    table = {"lag": 2.0 ** np.arange(7), "alpha_2": alpha, "error": 0 * alpha}
    (chart,) = plot.charts(ad.Report({}, {"non_gaussian": table}, {}, {}, []))
    assert chart.figure.axes[0].get_ylim()[1] == pytest.approx(1.2)
    assert "off the scale" in chart.caption
