"""What comes from the descriptions of the measurements and from the rows of the parameters."""

import inspect
import shutil

import pytest

import activedisks as ad
from activedisks import _core

EVERYTHING = (
    "run -N 200 --phi 0.5 --tau 0 --aspect 2 --fraction-b 0.5 --sweeps 300 --measure all --ages 20"
)
DRIVEN = f"{EVERYTHING} --walls y --force-y=-1 --trap 0.01".replace("--ages 20", "")
PROBED = f"{EVERYTHING} --response 1 --force-x 1"


def keywords_of(function):
    return set(inspect.signature(function).parameters)


def test_the_typed_signatures_have_every_row():
    assert set(_core.known_parameters()) <= keywords_of(ad.Simulation)
    assert set(_core.measure_keys()) <= keywords_of(ad.analyze)


@pytest.mark.parametrize("key", sorted(_core.known_parameters()))
def test_each_parameter_changes_a_simulation_and_the_seed_of_a_scan(shell, key):
    model = {"disks": 40, "phi": 0.2, "tau": 2, "eta": 0.5, "delta0": 0.1, "aspect": 2}
    model |= {"fraction_b": 0.5, "diameter_b": 1.2, "tau_b": 3, "noise_share": 0.4}
    model |= {"steps": "tumble", "turn": 0.1, "walls": "x"}
    model |= {"force_x": 5.0, "force_y": 5.0, "trap": 1.0, "response": 5.0}
    others = {"disks": 60, "steps": "brownian", "walls": "y"}
    values = [model[key], others.get(key) or model[key] * 1.5]
    simulations = [ad.Simulation(**model | {key: value}) for value in values]
    for simulation in simulations:
        simulation.run(5)
    assert simulations[0].state_hash != simulations[1].state_hash

    lines = [f"{name} = {value!r}" for name, value in (model | {key: values, "sweeps": 1}).items()]
    (shell.folder / "scan.toml").write_text("\n".join(lines))
    shell.run("scan scan.toml --out out")
    points = [ad.load(path.parent) for path in shell.folder.glob("out/**/summary.json")]
    assert len({point.parameters["seed"] for point in points}) == 2


def test_every_table_is_listed_loaded_and_cleaned_up(shell):
    seen = set()
    for command in (EVERYTHING, DRIVEN):
        shell.run(f"{command} --out out --overwrite")
        written = {path.stem for path in shell.folder.glob("out/*.csv")}
        assert (
            set(shell.summary("out")["tables"])
            == written
            == set(ad.load(shell.folder / "out").tables)
        )
        seen |= written
    assert seen == _core.known_tables()
    shell.run("run -N 20 --phi 0.1 --tau 1 --sweeps 1 --measure none --out out --overwrite")
    assert [path.name for path in shell.folder.glob("out/*.csv")] == ["series.csv"]


@pytest.mark.parametrize("command", [EVERYTHING, DRIVEN, PROBED], ids=["plain", "walls", "probe"])
def test_every_measurement_resumes_to_the_same_bits(shell, command):
    shell.run(f"{command} --out whole")
    shell.run(f"{command.replace('300', '137')} --out parts")
    shell.run("resume parts --sweeps 300")
    assert shell.outcome("parts") == shell.outcome("whole")


@pytest.mark.parametrize("name", ["checkpoint-v1", "checkpoint-v2"])
def test_a_stored_all_keeps_its_meaning(shell, name):
    shutil.unpack_archive(shell.root / f"tests/data/{name}.tar.xz", shell.folder / "old")
    shell.run("resume old --sweeps 300")
    tables = ad.load(shell.folder / "old").tables
    assert {"van_hove", "psi6"} <= set(tables) and not {"overlap", "voronoi_sides"} & set(tables)
