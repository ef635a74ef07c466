"""What things are called in figures and on the page."""

from typing import Any, NamedTuple

SYMBOLS = {
    "disks": "N",
    "phi": "φ",
    "tau": "τ",
    "eta": "η",
    "delta0": "δ₀",
    "aspect": "Lx/Ly",
    "fraction_b": "x_B",
    "diameter_b": "σ_B",
    "tau_b": "τ_B",
    "noise_share": "noise share",
}
PARAMETERS = {
    "disks": "Number of disks N",
    "phi": "Packing fraction φ",
    "tau": "Persistence time τ (sweeps)",
    "eta": "Translational noise η",
    "delta0": "Largest step δ₀ (σ)",
    "aspect": "Aspect Lx / Ly",
    "fraction_b": "Share of species B",
    "diameter_b": "Diameter of B (σ)",
    "tau_b": "Persistence time of B (sweeps)",
    "noise_share": "Share of memoryless trials",
}


class Quantity(NamedTuple):
    title: str
    label: str
    logarithmic: bool = False
    #: Whether it lies between 0 and 1.
    share: bool = False


#: In the order of the page.
RESULTS = {
    "mean_cluster_size": Quantity(
        "Mean cluster size", r"$\langle n \rangle$, by count", logarithmic=True
    ),
    "weighted_cluster_size": Quantity(
        "Mass-weighted cluster size", r"$\Sigma n^2 / N$", logarithmic=True
    ),
    "diffusion": Quantity("Diffusion constant", "$D$ (σ² / sweep)", logarithmic=True),
    "diffusion_a": Quantity("Diffusion constant of A", "$D_A$ (σ² / sweep)", logarithmic=True),
    "diffusion_b": Quantity("Diffusion constant of B", "$D_B$ (σ² / sweep)", logarithmic=True),
    "dense_phi": Quantity("Packing fraction of the slab", "φ", share=True),
    "dilute_phi": Quantity("Packing fraction of the gas", "φ", share=True),
    "largest_cluster_fraction": Quantity(
        "Share of disks in the largest cluster", "$p$", share=True
    ),
    "wrapping_probability": Quantity("Wrapping probability", "Share of frames", share=True),
    "spanning_probability": Quantity("Spanning probability", r"$\Pi$", share=True),
    "spanning_fraction": Quantity(
        "Share of disks in spanning clusters", "Share of disks", share=True
    ),
    "second_peak": Quantity("Second peak in P(n)", "1 if present", share=True),
    "second_peak_fraction": Quantity(
        "Share of disks in the second peak", "Share of disks", share=True
    ),
    "acceptance": Quantity("Acceptance", "Accepted / trials", share=True),
    "pressure": Quantity("Pressure", r"$\beta P \sigma^2$"),
    "relaxation_time": Quantity("Relaxation time", "$t_r$ (sweeps)", logarithmic=True),
    "decoupling": Quantity("Decoupling", "$D t_r$ (σ²)", logarithmic=True),
    "relaxation_time_a": Quantity("Relaxation time of A", "$t_r$ (sweeps)", logarithmic=True),
    "relaxation_time_b": Quantity("Relaxation time of B", "$t_r$ (sweeps)", logarithmic=True),
    "decoupling_a": Quantity("Decoupling of A", "$D t_r$ (σ²)", logarithmic=True),
    "decoupling_b": Quantity("Decoupling of B", "$D t_r$ (σ²)", logarithmic=True),
    "cluster_size_exponent": Quantity("Exponent of P(n), with a cutoff", r"$\alpha$"),
    "cluster_size_cutoff": Quantity("Cutoff of P(n)", "$n^*$", logarithmic=True),
    "cluster_size_slope": Quantity("Exponent of P(n), as a pure power law", "Exponent"),
    "gyration_dimension": Quantity("Fractal dimension, from the gyration radius", "$d_R$"),
    "end_to_end_dimension": Quantity("Fractal dimension, from the end-to-end length", r"$d_\ell$"),
    "psi6_local": Quantity("Local hexatic order", r"$\langle |\psi_6| \rangle$"),
    "psi6_global": Quantity("Global hexatic order", r"$|\langle \psi_6 \rangle|$"),
}


def quantity(key: str) -> Quantity:
    return RESULTS.get(key, Quantity(key, "Value"))


def in_page_order(keys: list[str]) -> list[str]:
    return [key for key in RESULTS if key in keys] + [key for key in keys if key not in RESULTS]


def value_text(value: Any) -> str:
    if isinstance(value, list):
        return ", ".join(map(value_text, value))
    if isinstance(value, float):
        return f"{value:.0f}" if value.is_integer() else f"{value:.6g}"
    return str(value)


def short_text(value: Any) -> str:
    """A path keeps its end."""
    text = value_text(value)
    return text if len(text) <= 24 else "…" + text[-23:]


def describe(parameters: dict[str, Any]) -> str:
    """Such as "φ = 0.12, τ = 100"."""
    return ", ".join(f"{SYMBOLS.get(k, k)} = {short_text(v)}" for k, v in parameters.items())


def model_of(parameters: dict[str, Any]) -> dict[str, Any]:
    return {key: parameters[key] for key in SYMBOLS if key in parameters and key != "delta0"}
