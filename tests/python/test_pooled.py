"""Replicas as one result: their pooled curves, and the results that only some of them have."""

import json
import shutil

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import activedisks as ad
from activedisks import _core, plot

SMALL = {"disks": 100, "phi": 0.3, "tau": 5, "sweeps": 300, "measure": ["clusters", "msd"]}
EVERYTHING = SMALL | {"measure": "all", "q": [3, 1.2], "fraction_b": 0.5, "ages": [10, 100]}
#: Between them, these write every table.
SETTINGS = [{"aspect": 4}, {"walls": "y", "force_y": -0.5}, {"trap": 0.3}]


def scan_of(folder, settings, **options):
    folder.mkdir(exist_ok=True)
    lines = [f"{key} = {json.dumps(value)}" for key, value in settings.items()]
    (folder / "scan.toml").write_text("\n".join(lines))
    return ad.scan(folder / "scan.toml", out=folder / "out", threads=1, **options)


def edit_summary(point, change=lambda summary: None):
    file = point.folder / "summary.json"
    summary = json.loads(file.read_text())
    summary["trials_per_second"] += 1
    change(summary)
    file.write_text(json.dumps(summary))


def pooled_from(folder, name, texts, **settings):
    """The scan whose replicas have these tables, and the pooled table."""
    settings = SMALL | {"sweeps": 5, "replicas": len(texts), "measure": "all"} | settings
    for point, text in zip(scan_of(folder, settings).points, texts, strict=True):
        (point.folder / f"{name}.csv").write_text(text.replace(" ", "\n") + "\n")
        edit_summary(point)
    scan = scan_of(folder, settings)
    return scan, scan.pooled()[0].tables[name]


def test_one_replica_pools_to_itself_in_every_table(tmp_path):
    seen = set()
    for number, setting in enumerate(SETTINGS):
        scan = scan_of(tmp_path / str(number), EVERYTHING | setting)
        (run,), (pooled,) = scan.runs(), scan.pooled()
        assert pooled.tables.keys() == run.tables.keys() and not scan.warnings
        seen |= run.tables.keys()
        for name, table in run.tables.items():
            assert list(pooled.tables[name])[: len(table)] == list(table)
            assert set(pooled.tables[name]["replicas"]) <= {1}
            for column, values in table.items():
                assert_allclose(pooled.tables[name][column], values, rtol=1e-14, err_msg=name)
        assert (pooled.details, pooled.caveats) == (run.details, run.caveats)
    assert seen == set(_core.known_tables())


@pytest.fixture(scope="module")
def six(tmp_path_factory):
    return scan_of(tmp_path_factory.mktemp("six"), EVERYTHING | {"replicas": 6})


def test_a_curve_has_the_mean_and_the_larger_error(six):
    (pooled,), runs = six.pooled(), six.runs()
    for name, column in [("msd_b", "msd"), ("self_scattering_by_age", "f_s"), ("overlap", "q")]:
        values, errors = (np.array([r.tables[name][c] for r in runs]) for c in (column, "error"))
        own, scatter = np.linalg.norm(errors, axis=0) / 6, values.std(axis=0, ddof=1) / 6**0.5
        assert (own > scatter).any() and (own < scatter).any()
        assert_allclose(pooled.tables[name][column], values.mean(axis=0))
        assert_allclose(pooled.tables[name]["error"], np.maximum(own, scatter))
    assert_array_equal(pooled.tables["relaxation"]["q"], [3, 1.2])
    sizes = np.array([run.tables["series"]["mean_cluster_size"] for run in runs])
    errors = pooled.tables["series"]["mean_cluster_size_error"]
    assert_allclose(errors, sizes.std(axis=0, ddof=1) / 6**0.5)
    assert pooled.results["acceptance"] == (
        six.table["acceptance"][0],
        six.table["acceptance_error"][0],
    )


@pytest.mark.parametrize(
    ("name", "column"),
    [
        ("cluster_sizes", "probability"),
        ("cluster_sizes_log", "mass_fraction"),
        ("local_density", "probability"),
        ("voronoi_sides", "fraction"),
    ],
)
def test_a_histogram_counts_a_missing_row_as_zero(six, name, column):
    pooled = six.pooled()[0].tables[name]
    tables = [run.tables[name] for run in six.runs()]
    assert min(len(table[column]) for table in tables) < len(pooled[column])
    assert pooled[column].sum() == pytest.approx(np.mean([t[column].sum() for t in tables]))
    assert set(pooled["replicas"]) == {6} and (np.diff(next(iter(pooled.values()))) > 0).all()
    if "count" in pooled:
        assert pooled["count"].sum() == sum(table["count"].sum() for table in tables)


@pytest.mark.parametrize("name", ["radial_profile", "wall_profile"])
def test_a_profile_is_zero_where_a_run_saw_no_disk(tmp_path, name):
    texts = ["distance,density,error 1,4,0", "distance,density,error 1,2,0 2,2,0"]
    _, table = pooled_from(tmp_path, name, texts, walls="y", trap=0.1)
    assert_array_equal(table["density"], [3, 1])


def test_the_distribution_of_displacements_keeps_its_area(six):
    table = six.pooled()[0].tables["van_hove"]
    assert len({len(run.tables["van_hove"]["x"]) for run in six.runs()}) > 1
    for lag in set(table["lag"]):
        low, high, density = (table[c][table["lag"] == lag] for c in ("x_low", "x_high", "g_s"))
        assert_array_equal(low, [0, *high[:-1]])
        assert density @ (high - low) == pytest.approx(1)


def test_bins_that_differ_are_joined(tmp_path):
    head = "lag,x_low,x_high,x,g_s,error"
    texts = [
        f"{head} 1,0,1,0.5,0.5,0.1 1,1,3,2,0.25,0.1 2,0,1,0.5,1,0",
        f"{head} 1,0,2,1,0.2,0.1 1,2,3,2.5,0.2,0.1 1,3,4,3.5,0.4,0.1",
    ]
    _, table = pooled_from(tmp_path, "van_hove", texts)
    expected = {"lag": [1, 1], "x_high": [3, 4], "x": [1.5, 3.5], "g_s": [(1 / 3 + 0.2) / 2, 0.2]}
    for column, values in expected.items():
        assert_allclose(table[column], values)
    assert_allclose(table["error"], [0.1 / 2**0.5, 0.2])


def test_shapes_are_weighted_by_their_counts(tmp_path):
    head = "size,count,gyration_radius,end_to_end,gyration_radius_error,end_to_end_error"
    texts = [f"{head} 2,30,1,2,0.01,4 9,1,5,6,,", f"{head} 2,10,2,2,0.01,9", head]
    _, table = pooled_from(tmp_path, "cluster_shapes", texts)
    assert_array_equal([table["count"], table["replicas"]], [[40, 1], [2, 1]])
    assert_allclose(table["gyration_radius"], [1.25, 5])
    # The weights 3/4 and 1/4 are worth 1.6 replicas.
    assert_allclose(table["gyration_radius_error"], [0.1875 * np.sqrt(2 * 1.6 / 0.6), np.nan])
    assert_allclose(table["end_to_end_error"], [3.75, np.nan])


def test_a_lag_that_a_run_did_not_reach_is_not_zero(tmp_path):
    rows = ["1,1,1", "1.0000000000000002,2,1 2,4,1", "1,3,1 2,6,1 3,9,1"]
    scan, table = pooled_from(tmp_path, "msd", [f"lag,msd,error {some}" for some in rows])
    assert_array_equal([table["lag"], table["msd"], table["replicas"]], [[1, 2], [2, 5], [3, 2]])
    assert not any("msd" in warning for warning in scan.warnings)


def test_a_relaxation_time_that_some_did_not_reach_comes_with_a_warning(tmp_path):
    head = "q,relaxation_time,error,decoupling,decoupling_error"
    texts = [f"{head} 1,{fields}" for fields in ("10,1,3,1", "20,1,,", ",,,")]
    scan, table = pooled_from(tmp_path, "relaxation", texts)
    assert_array_equal(list(table.values()), [[1], [15], [5], [np.nan], [np.nan], [2]])
    warning = "could bias relaxation.csv, in relaxation_time"
    again = ad.scan(tmp_path / "scan.toml", out=scan.folder)
    for lines in (scan.warnings, again.warnings, again.table["caveats"], scan.pooled()[0].warnings):
        assert any(warning in line for line in lines)


def test_a_transient_has_errors_from_the_scatter_alone(tmp_path):
    texts = [f"lag,msd,error 1,{value},100" for value in range(5)]
    _, table = pooled_from(tmp_path, "msd", texts, transient=True, measure="msd")
    assert_allclose(table["error"], [0.5**0.5])


def test_the_folders_follow_the_scan_file(tmp_path):
    def stamps(scan):
        files = [folder / "msd.csv" for folder in scan.pooled_folders.values()]
        return [file.stat().st_mtime_ns for file in files]

    settings = SMALL | {"phi": [0.1, 0.2, 0.3], "replicas": 2}
    first = scan_of(tmp_path, settings)
    before = stamps(first)
    edit_summary(first.points[0])
    after = stamps(scan_of(tmp_path, settings))
    assert after[0] != before[0] and after[1:] == before[1:]

    annotated, dropped, kept = (run.folder for run in first.pooled())
    (annotated / "notes.txt").write_text("mine")
    (pooled,) = scan_of(tmp_path, SMALL | {"replicas": 3, "sweeps": 500}).pooled()
    assert pooled.folder == kept and pooled.tables["msd"]["lag"][-1] == 500
    assert set(pooled.tables["msd"]["replicas"]) == {3}
    assert not dropped.exists() and [file.name for file in annotated.iterdir()] == ["notes.txt"]

    unfinished = scan_of(tmp_path, SMALL | {"sweeps": 1e12}, max_time=1e-3)
    assert unfinished.pooled() == [] and not kept.exists()


def test_shards_pool_what_one_job_would(shell):
    (whole,) = scan_of(shell.folder, SMALL | {"replicas": 6}).pooled()
    jobs = [shell.start(f"scan scan.toml --out parts --shard {i}/3 --threads 1") for i in range(3)]
    assert all("2 points finished" in job.communicate()[0] for job in jobs)
    (parts,) = ad.load_scan(shell.folder / "parts").pooled()
    for file in (f"{name}.csv" for name in whole.tables):
        assert (parts.folder / file).read_bytes() == (whole.folder / file).read_bytes()


@pytest.mark.parametrize("damage", ["", "lag,msd,error\n1,2,0.", "lag,msd,error\n1,x,3\n"])
def test_a_damaged_curve_is_left_out_until_it_is_mended(tmp_path, damage):
    settings = SMALL | {"replicas": 3}
    scan = scan_of(tmp_path, settings)
    file = scan.points[1].folder / "msd.csv"
    whole = file.read_text()
    shutil.rmtree(scan.folder / "pooled")
    for text, replicas in ((damage, 2), (whole, 3)):
        file.write_text(text)
        scan = scan_of(tmp_path, settings)
        assert set(scan.pooled()[0].tables["msd"]["replicas"]) == {replicas}
        assert any("msd.csv is not pooled in full" in w for w in scan.warnings) == (replicas == 2)


def test_the_table_is_written_even_if_the_curves_cannot_be(tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "out/pooled").write_text("in the way")
    scan = scan_of(tmp_path, SMALL)
    assert scan.table["replicas"] == 1 and "could not be pooled" in scan.warnings[0]


def msd_chart(scan):
    chart = next(chart for chart in plot.charts(scan) if chart.name == "msd")
    return chart.figure.axes[0].containers[0][0].get_ydata().astype(float), chart.caption


def test_figures_are_pooled_unless_an_earlier_release_wrote_the_table(tmp_path):
    scan = scan_of(tmp_path, SMALL | {"replicas": 2, "measure": "msd"})
    first, second = (run.tables["msd"]["msd"] for run in scan.runs())
    assert_allclose(msd_chart(scan)[0], (first + second) / 2)

    index = json.loads((scan.folder / "scan.json").read_text())
    del index["pooled"]
    (scan.folder / "scan.json").write_text(json.dumps(index))
    earlier = ad.load_scan(scan.folder)
    drawn, caption = msd_chart(earlier)
    assert_array_equal(drawn, first)
    assert "first replica alone" in caption
    with pytest.raises(ValueError, match="Run the scan again"):
        earlier.pooled()


def test_a_pooled_folder_has_the_figures_of_a_run(six):
    def drawn(results):
        return {chart.name: len(chart.figure.axes) for chart in plot.charts(results)}

    assert drawn(six.pooled()[0]).keys() >= drawn(six.runs()[0]).keys()


def test_a_point_without_a_picture_is_drawn_from_its_checkpoint(tmp_path, monkeypatch):
    monkeypatch.setattr(plot, "charts", lambda results, **keys: [])
    scan = scan_of(tmp_path, SMALL)
    for pattern, pictures in (("snapshot.png", 1), ("checkpoint*", 0)):
        for file in scan.points[0].folder.glob(pattern):
            file.unlink()
        assert plot.write_report(scan).read_text().count("<img") == pictures


def lose(summary):
    summary["results"]["mean_cluster_size"] = None
    summary["missing"]["mean_cluster_size"] = "it got away"


def five_with(folder, change, changed, **settings):
    settings = SMALL | {"replicas": 5} | settings
    for point in scan_of(folder, settings).points[:changed]:
        edit_summary(point, change)
    scan = scan_of(folder, settings)
    return scan, [warning for warning in scan.warnings if "bias mean_cluster_size" in warning]


def test_a_result_that_most_have_is_given_with_their_count_and_a_warning(tmp_path):
    scan, (warning,) = five_with(tmp_path, lose, 2)
    values = [run.results["mean_cluster_size"].value for run in scan.runs()[2:]]
    assert scan.table["mean_cluster_size"] == pytest.approx(np.mean(values))
    assert (scan.table["mean_cluster_size_replicas"], scan.table["acceptance_replicas"]) == (3, 5)
    assert "3 of 5" in warning and "it got away" in warning
    assert "could bias mean_cluster_size" in scan.table["caveats"][0]
    chart = next(chart for chart in plot.charts(scan) if chart.name == "mean_cluster_size")
    assert "At 1 it leaves out replicas" in chart.caption


def test_a_result_that_only_half_have_is_not_given(tmp_path):
    scan, warnings = five_with(tmp_path, lose, 2, replicas=4)
    assert np.isnan(scan.table["mean_cluster_size"]) and not warnings
    assert scan.table["mean_cluster_size_replicas"] == 2
    assert "only 2 of 4" in scan.pooled()[0].missing["mean_cluster_size"]


def predate(summary):
    del summary["results"]["mean_cluster_size"]


def lose_by_being_shorter(summary):
    lose(summary)
    summary["sweep"] -= 1


@pytest.mark.parametrize(
    ("change", "settings", "warns"),
    [
        (predate, {}, False),
        (lose_by_being_shorter, {}, False),
        (lose_by_being_shorter, {"warmup": 1, "precision": 1e-6}, True),
    ],
)
def test_a_gap_that_the_trajectory_did_not_decide_is_harmless(tmp_path, change, settings, warns):
    scan, warnings = five_with(tmp_path, change, 1, **settings)
    assert np.isfinite(scan.table["mean_cluster_size"]) and bool(warnings) == warns
