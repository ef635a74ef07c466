"""The event engine, through the command and the module."""

import json

import numpy as np

import activedisks as ad

STATE = "-N 300 --phi 0.2 --tau 1e4"
RUN = f"run {STATE} --engine event --warmup 2000 --measure msd,clusters,fs --quiet"


def test_a_resumed_run_and_a_repeated_one_equal_an_unbroken_one(shell):
    shell.run(f"{RUN} --sweeps 30000 --out whole")
    shell.run(f"{RUN} --sweeps 11111 --out parts")
    shell.run("resume parts --sweeps 30000")
    shell.run("run whole/run.toml --out again")
    assert shell.outcome("parts") == shell.outcome("whole") == shell.outcome("again")


def test_a_seed_gives_the_same_trajectory_on_every_machine(shell):
    line = "run -N 300 --phi 0.12 --tau 1e4 --engine event --warmup 0 --sweeps 1e5 --measure none"
    shell.run(f"{line} --out best")
    shell.run(f"{line} --simd portable --out plain")
    for out in ("best", "plain"):
        assert shell.summary(out)["state_hash"] == "0b67e14b2823c5b4"


def test_what_is_measured_does_not_change_the_trajectory(shell):
    shell.run(f"{RUN} --sweeps 9000 --out rare")
    shell.run(f"{RUN} --sweeps 9000 --sample-every 7 --trajectory-every 1000 --out often")
    shell.run(f"{RUN} --sweeps 9000 --seed 2 --out other")
    rare, often, other = (shell.summary(out)["state_hash"] for out in ("rare", "often", "other"))
    assert rare == often != other


def test_samples_are_spaced_by_tau_wherever_that_comes_from(shell):
    shell.run(f"{RUN} --sweeps 10 --out first")
    shell.run("run --init first --engine event --sweeps 10 --out second")
    for out in ("first", "second"):
        lines = (shell.folder / out / "run.toml").read_text().splitlines()
        assert {"sample_every = 1000", "origin_every = 1000"} <= set(lines)


def test_a_run_can_change_to_it_and_back(shell):
    shell.run(f"run {STATE} --warmup 0 --sweeps 1000 --out out")
    for sweeps, engine in [(2000, "event"), (3000, "cpu"), (4000, "event")]:
        assert (
            f"engine {engine}"
            in shell.run(f"resume out --sweeps {sweeps} --engine {engine}").stderr
        )
        assert shell.summary("out")["sweep"] == sweeps


def test_it_is_suggested_where_it_gains_and_never_chosen(shell):
    def said(options):
        return shell.run(f"run {options} --warmup 0 --sweeps 1e4 --out out --overwrite").stderr

    assert "--engine event" in said(STATE)
    assert "engine event (" not in said(STATE)
    assert "--engine event" not in said("-N 300 --phi 0.2 --tau 100")
    assert "--engine event" not in said(f"{STATE} --eta 0.5")


def test_it_refuses_what_it_cannot_do_before_it_writes_anything(shell):
    shell.refuses(f"{RUN} --eta 0.5 --out out", "--engine event", "noise")
    shell.refuses(f"{RUN} --walls xy --out out", "--engine event", "walls")
    (shell.folder / "scan.toml").write_text(
        'disks = 300\nphi = 0.2\ntau = 1e4\neta = [0, 0.5]\nengine = "event"\nsweeps = 10\n'
    )
    shell.refuses("scan scan.toml --out out", "eta = 0.5", "engine event", "noise")
    assert not (shell.folder / "out").exists()


def test_a_scan_gives_each_point_the_run_that_it_has_alone(shell):
    (shell.folder / "scan.toml").write_text(
        'disks = 300\nphi = 0.2\ntau = [1e3, 1e4]\nengine = "event"\nwarmup = 0\nsweeps = "2 tau"\n'
    )
    shell.run("scan scan.toml --out scan")
    for k, run in enumerate(ad.load_scan(shell.folder / "scan").runs()):
        shell.run(f"run {run.folder}/run.toml --out alone-{k}")
        assert shell.summary(f"alone-{k}")["state_hash"] == run.summary["state_hash"]
    assert k == 1


def test_a_saved_simulation_goes_on_as_it_would_have(tmp_path):
    simulation = ad.Simulation(disks=300, phi=0.2, tau=1e4, engine="event")
    simulation.run(3000)
    simulation.save(tmp_path / "saved")
    loaded = ad.Simulation.load(tmp_path / "saved")
    simulation.run(3000)
    loaded.run(3000)
    assert np.array_equal(loaded.positions, simulation.positions)


def test_bench_times_it_on_the_states_that_it_serves(shell):
    printed = shell.run("bench --disks 300 --tau 300 --eta 0,0.5 --engine event --seconds 0").stdout
    (row,) = json.loads((shell.folder / "bench.json").read_text())["rows"]
    assert (row["engine"], row["eta"]) == ("event", 0)
    assert "Skipped event" in printed
    assert "nan" not in printed
