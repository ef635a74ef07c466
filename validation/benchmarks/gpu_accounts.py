"""From the interpreter's accounts to figures for each trial.

An execution gives what each kernel costs, and a rehearsal gives how often a run launches it.
"""

from typing import Any

from sass import Json

#: An A100: warp instructions a second (108 SMs, 4 schedulers, 1.41 GHz), and bytes a second.
ISSUE_RATE, BANDWIDTH = 108 * 4 * 1.41e9, 1.555e12
CARDS = ("a100", "h100")
SWEEP, DEAL, REGROUP = "12sweep_colourI", "4dealE", "7regroupE"
#: It serves the measurements, and each move of the board.
SAMPLE = "12sample_disksE"


def named(kernels: dict[str, Any], part: str) -> Any:
    (name,) = [name for name in kernels if part in name]
    return kernels[name]


def cost_of(what: str, executed: Json, launched: Json) -> Any:
    """Of all a kernel's launches: their instructions, their bytes, or their seconds on a card."""
    by_blocks = (launched["blocks"] - launched["resting_blocks"]) / executed["blocks"]
    if what not in CARDS:
        return by_blocks * executed[what]
    # A launch takes as long as its longest block, and then longer with every other block.
    waiting = executed[f"{what}_longest_block"]
    by_launches = launched["launches"] / executed["launches"]
    return by_launches * waiting + by_blocks * (executed[what] - waiting)


def per_trial(what: str, accounts: Json) -> tuple[float, float]:
    """For the sweeps with their dealing, and for the measurements."""
    executed, launched = accounts["executed"]["kernels"], accounts["rehearsed"]["kernels"]
    if uncounted := launched.keys() - executed.keys():
        raise SystemExit(f"these kernels were launched but never executed: {uncounted}")
    trials = accounts["rehearsed"]["trials"]
    costs = {name: cost_of(what, executed[name], launched[name]) / trials for name in launched}
    moves = named(launched, REGROUP)["blocks"] / named(launched, SAMPLE)["blocks"]
    sweeping = sum(named(costs, part) for part in (SWEEP, DEAL, REGROUP))
    sweeping += moves * named(costs, SAMPLE)
    return sweeping, sum(costs.values()) - sweeping


def summarise(accounts: Json) -> Json:
    executed, rehearsed = accounts["executed"], accounts["rehearsed"]
    instructions, measuring = per_trial("instructions", accounts)
    moved, moved_measuring = per_trial("bytes", accounts)
    seconds = {card: per_trial(card, accounts) for card in CARDS}
    sweeps = rehearsed["trials"] / accounts["disks"]
    sweep = named(executed["kernels"], SWEEP)
    return {
        "disks": accounts["disks"],
        "acceptance": executed["accepted"] / executed["trials"],
        "warp_instructions_per_trial": instructions,
        "bytes_per_trial": moved,
        "measurement_share": measuring / (instructions + measuring),
        "warps_per_sweep_launch": named(rehearsed["kernels"], SWEEP)["fewest_warps"],
        "resident_warps": sweep["resident_blocks"],
        "sweep_shared_bytes": sweep["shared_bytes"],
        "share_outside_shared_memory": executed["outside"],
        "host_seconds_per_10k_sweeps": rehearsed["host_seconds"] * 1e4 / sweeps,
        "runtime_calls_per_10k_sweeps": rehearsed["runtime_calls"] * 1e4 / sweeps,
        "estimated_a100_issue_bound": ISSUE_RATE / (instructions + measuring),
        "estimated_a100_memory_bound": BANDWIDTH / (moved + moved_measuring),
        **{f"estimated_{card}_trials_per_second": 1 / sum(seconds[card]) for card in CARDS},
        "measurement_share_of_estimated_time": seconds["h100"][1] / sum(seconds["h100"]),
    }


def summarise_ensemble(accounts: Json) -> Json:
    """Its instructions include those of the warps whose systems rest while others go on."""
    rehearsed, disks = accounts["rehearsed"], accounts["disks"]
    sweeps = named(rehearsed["kernels"], SWEEP)
    each_resting = named(accounts["executed"]["resting"], SWEEP)["fewest_in_a_block"]
    resting = sweeps["resting_blocks"] * each_resting / rehearsed["trials"]

    figures = {"points": accounts["points"]} | summarise(accounts)
    del figures["warps_per_sweep_launch"]
    figures["warp_instructions_per_trial"] += resting
    figures |= {
        "working_warps_per_sweep_launch": (sweeps["blocks"] - sweeps["resting_blocks"])
        / sweeps["launches"],
        "host_seconds_to_start_and_end": rehearsed["host_seconds_in_all"]
        - rehearsed["host_seconds"],
        "device_bytes_per_disk": rehearsed["device_bytes"] / disks,
        "device_bytes_per_disk_without_time_origins": rehearsed["device_bytes_at_start"] / disks,
    }
    return {f"ensemble_{key}": value for key, value in figures.items()}
