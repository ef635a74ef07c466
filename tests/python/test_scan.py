"""Scans: their points, their table, and every way of splitting the work."""

import csv
import fcntl
import json
import shutil

import pytest

SCAN = """
disks = 300
phi = {from = 0.1, to = 0.3, step = 0.1}
tau = [0, 10]
warmup = "20 + 5 tau"
sweeps = 300
replicas = 2
engine = "cpu"
"""


def table(shell, out):
    with open(shell.folder / out / "scan.csv") as file:
        return list(csv.DictReader(file))


def folders(shell, out):
    points = json.loads((shell.folder / out / "scan.json").read_text())["points"]
    return [f"{out}/{point['folder']}" for point in points]


def scan(shell, text, out, options="", status=0):
    (shell.folder / "scan.toml").write_text(text)
    return shell.run(f"scan scan.toml --out {out} {options}", status)


def test_combines_replicas_of_ordinary_runs(shell):
    scan(shell, SCAN, "out")
    rows = table(shell, "out")
    assert [(row["phi"], row["tau"], row["warmup"]) for row in rows] == [
        (phi, *lengths) for phi in ("0.1", "0.2", "0.3") for lengths in (("0", "20"), ("10", "70"))
    ]
    points = folders(shell, "out")
    assert len({shell.summary(point)["parameters"]["seed"] for point in points}) == 12
    a, b = (shell.summary(point)["results"]["acceptance"] for point in points[:2])
    assert float(rows[0]["acceptance"]) == pytest.approx((a["value"] + b["value"]) / 2)
    own = (a["error"] ** 2 + b["error"] ** 2) ** 0.5
    scatter = abs(a["value"] - b["value"])
    assert float(rows[0]["acceptance_error"]) == pytest.approx(max(own, scatter) / 2)

    shell.run(f"run --config {points[5]}/run.toml --out alone")
    assert shell.outcome("alone") == shell.outcome(points[5])


def test_spaces_a_range_logarithmically(shell):
    tau = 'tau = {from = 1, to = 1000, points = 4, spacing = "log"}'
    listed = scan(shell, SCAN.replace("tau = [0, 10]", tau), "out", "--dry-run").stdout
    assert all(f"_phi0.3_tau{tau}_" in listed for tau in (1, 10, 100, 1000))
    assert "24 points" in listed and "MB" in listed
    assert not (shell.folder / "out").exists()


def test_again_skips_extends_and_adds(shell):
    scan(shell, SCAN, "whole", "--threads 1")
    smaller = SCAN.replace("{from = 0.1, to = 0.3, step = 0.1}", "[0.3, 0.1]")
    scan(shell, smaller.replace("sweeps = 300", "sweeps = 111").replace("[0, 10]", "10"), "grown")
    scan(shell, smaller.replace("replicas = 2", "eta = 0"), "grown")
    assert "8 points finished, 4 were already" in scan(shell, SCAN, "grown").stdout
    assert table(shell, "grown") == table(shell, "whole")
    assert len(list((shell.folder / "grown").glob("N*"))) == 12


@pytest.mark.parametrize("first", [0, 1])
def test_shards_make_the_same_table(shell, first):
    scan(shell, SCAN, "whole")
    jobs = [shell.start(f"scan scan.toml --out parts --shard {first + i}/3") for i in range(3)]
    assert all("4 points finished" in job.communicate()[0] for job in jobs)
    assert table(shell, "parts") == table(shell, "whole")


def test_a_failing_point_does_not_stop_the_rest(shell):
    scan(shell, SCAN, "whole")
    blocked = shell.folder / folders(shell, "whole")[3].replace("whole", "out")
    blocked.parent.mkdir()
    blocked.write_text("in the way")
    printed = scan(shell, SCAN, "out", status=1)
    assert "11 points finished" in printed.stdout and blocked.name in printed.stderr
    assert [row["replicas"] for row in table(shell, "out")] == list("212222")
    blocked.unlink()
    scan(shell, SCAN, "out")
    assert table(shell, "out") == table(shell, "whole")


def test_stops_for_its_time_limit_and_continues(shell):
    endless = SCAN.replace("sweeps = 300", "sweeps = 1e9")
    assert "12 are unfinished" in scan(shell, endless, "out", "--max-time 0.5", status=3).stdout
    assert list((shell.folder / "out").glob("*/checkpoint.bin"))


@pytest.mark.parametrize(
    ("right", "wrong", "phrases"),
    [
        ("replicas", "replicsa", ["scan.toml:7", "did you mean replicas?"]),
        ("[0, 10]", "[0, -1]", ["tau = -1", "tau must be"]),
        ("[0, 10]", "[10, 10.0]", ["tau", "twice"]),
        ("to = 0.3", "to = 0.8", ["phi = 0.7", "at most 0.68"]),
        ("step", "stpe", ["phi", "did you mean step?"]),
        ("step = 0.1", "step = -0.1", ["phi", "points"]),
        ("20 + 5 tau", "5 tau", ["warmup", "0 sweeps"]),
        ("20 + 5 tau", "five tau", ["warmup", "five"]),
        ("20 + 5 tau", "20 + 2*10 tau", ["warmup", "2*10"]),
        ("[0, 10]", "1,10", ["tau", "1,10"]),
        ("disks = 300", "", ["disks is required"]),
        ("sweeps = 300", "until = 'speed'", ["until", "speed"]),
    ],
)
def test_refuses_a_mistake_before_any_point_starts(shell, right, wrong, phrases):
    (shell.folder / "scan.toml").write_text(SCAN.replace(right, wrong))
    shell.refuses("scan scan.toml --out out", *phrases)
    assert not (shell.folder / "out").exists()


def test_a_scan_counts_spanning_of_the_first_release_as_a_warning(shell):
    point = "disks = 100\nphi = 0.68\ntau = 0\nwarmup = 5000\nsweeps = 5000\nmeasure = 'shapes'\n"
    (shell.folder / "scan.toml").write_text(point)
    shell.run("scan scan.toml --out out")
    (file,) = shell.folder.glob("out/*/summary.json")
    summary = json.loads(file.read_text()) | {"version": "0.1.0", "warnings": []}
    del summary["steady"], summary["warmup_sweeps"]
    file.write_text(json.dumps(summary))
    assert "1 were already" in shell.run("scan scan.toml --out out").stdout
    with open(shell.folder / "out/scan.csv") as table:
        (row,) = csv.DictReader(table)
    assert [row[key] for key in ("warmup", "sweeps", "warnings", "steady")] == [
        "5000",
        "5000",
        "1",
        "",
    ]


DENSE = "disks = 200\nphi = 0.81\ntau = 0\nfraction_b = 0.5\ndiameter_b = 1.4\nsweeps = 2000\n"


def test_warns_if_starts_disagree_and_not_if_they_agree(shell):
    printed = scan(shell, DENSE + 'init = ["random", "compress"]\nreplicas = 5', "trap")
    assert "the starts differ by more than their errors" in printed.stderr
    assert all("starts differ in" in row["caveats"] for row in table(shell, "trap"))
    assert "pressure" in json.loads((shell.folder / "trap/scan.json").read_text())["warnings"][-1]

    fluid = "disks = 300\nphi = [0.2, 0.4]\ntau = 0\nwarmup = 3e4\nsweeps = 1e4\nreplicas = 3\n"
    printed = scan(shell, fluid + 'init = ["random", "lattice", "slab"]', "fluid")
    assert "differ" not in printed.stderr
    for row in table(shell, "fluid"):
        assert "differ" not in row["caveats"] and "cluster_size_slope" in row["caveats"]
        assert row["cluster_size_slope"] and not row["cluster_size_slope_error"]


def test_warns_if_replicas_disagree(shell):
    text = "disks = 300\nphi = 0.3\ntau = 0\nwarmup = 2000\nsweeps = 3000\nreplicas = 3"
    assert "differ" not in scan(shell, text, "out").stderr
    odd = folders(shell, "out")[1]
    summary = shell.summary(odd)
    summary["results"]["acceptance"]["value"] += 0.02
    (shell.folder / odd / "summary.json").write_text(json.dumps(summary))
    warning = scan(shell, text, "out").stderr
    assert "the replicas differ by more than their errors: in acceptance, at disks = 300" in warning


def test_a_folder_begun_with_the_earlier_default_start_keeps_it(shell):
    scan(shell, DENSE + 'init = "random"', "old")
    # Release 0.2 gave this name to the point, with or without that line.
    assert folders(shell, "old") == ["old/N200_phi0.81_tau0_eta0_969a2b64_r0"]
    again = scan(shell, DENSE + "replicas = 2", "old")
    assert "1 points finished, 1 were already" in again.stdout and "random start" in again.stderr
    scan(shell, DENSE, "new")
    assert shell.summary(folders(shell, "new")[0])["parameters"]["init"] == "compress"


def test_goes_on_past_a_point_that_another_scan_holds(shell):
    scan(shell, SCAN, "out")
    first = shell.folder / folders(shell, "out")[2]  # The longest points start first.
    shutil.rmtree(shell.folder / "out")
    first.mkdir(parents=True)
    with open(first / ".lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        printed = scan(shell, SCAN, "out", "--threads 1", status=3)
    assert f"[1/12] {first.name}" in printed.stderr and "11 points finished" in printed.stdout


def test_counts_the_points_that_another_scan_finished_meanwhile(shell):
    text = "disks = 200\nphi = 0.2\nsweeps = '1000 tau'\nengine = 'cpu'\n"
    scan(shell, text + "tau = 1", "other")
    (short,) = (shell.folder / name for name in folders(shell, "other"))
    # The endless point takes the only core, and the short one waits.
    (shell.folder / "scan.toml").write_text(text + "tau = [1, 1e5]")
    process = shell.start("scan scan.toml --out out --threads 1")
    try:
        shell.wait_until(lambda: list(shell.folder.glob("out/*/run.toml")))
        shutil.copytree(short, shell.folder / "out" / short.name)
    finally:
        process.terminate()
    assert "1 were already, 0 failed, 1 are unfinished" in process.communicate()[0]


def test_pictures_can_be_left_out_without_making_new_points(shell):
    text = "disks = 50\nphi = [0.2, 0.3]\ntau = 5\nsweeps = {}\n"
    file = shell.folder / "plain.toml"
    file.write_text(text.format(10))
    shell.run("scan plain.toml --out out")
    pictures = list(shell.folder.glob("out/*/snapshot.png"))
    assert len(pictures) == 2

    # The old pictures would pass for the later states.
    file.write_text(text.format(20) + "picture = false\n")
    assert "2 points finished" in shell.run("scan plain.toml --out out").stdout
    assert len(list(shell.folder.glob("out/N*"))) == 2
    assert not any(picture.exists() for picture in pictures)

    point = pictures[0].parent
    assert "snapshot.png" not in shell.run(f"resume {point} --sweeps 30").stdout
    assert not pictures[0].exists()
    shell.run(f"resume {point} --picture")
    assert pictures[0].exists()


def test_a_folder_remembers_whether_it_is_an_ensemble(shell):
    def cells(phi, flags=""):
        text = f"disks = 2000\nphi = {phi}\ntau = 5\nsweeps = 1\nengine = 'cpu'\npicture = false"
        (shell.folder / "one.toml").write_text(text)
        shell.run(f"scan one.toml --out out {flags}")
        (point,) = shell.folder.glob(f"out/N2000_phi{phi}_*")
        summary = shell.summary(point)
        return round(summary["box"] / summary["parameters"]["cell"]) ** 2

    assert cells(0.1, "--ensemble") == 16
    assert cells(0.2) == 16
    assert cells(0.3, "--ensemble=false") == 1
    assert cells(0.4) == 1
