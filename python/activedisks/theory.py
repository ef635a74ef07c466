"""Exact results to compare with. Arguments broadcast as in NumPy, and scalars give scalars."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._values import to_count

__all__ = ["AggregationModel", "free_diffusion", "free_msd"]


def free_msd(time: ArrayLike, tau: ArrayLike, delta0: ArrayLike = 0.1) -> Any:
    """The mean squared displacement of free disks at η = 0."""
    return _broadcast(_core.free_msd, time, tau, delta0)


def free_diffusion(tau: ArrayLike, delta0: ArrayLike = 0.1) -> Any:
    """The limit of free_msd / 4t: δ0² / 6 at τ = 0, and 0.8 δ0² τ at large τ."""
    return _broadcast(_core.free_diffusion, tau, delta0)


class AggregationModel:
    """The paper's mean-field model of clusters that gain and lose single disks.

    `rate_ratio` is λ = K_out / K_in. The paper fits λ = 3 τ* / τ to the mean size over its value
    at τ = 0, where the crossover time τ* is fitted too, at each packing fraction.
    """

    def __init__(self, rate_ratio: float) -> None:
        self._model = _core.AggregationModel(rate_ratio)

    def bound_fraction(self, time: ArrayLike) -> Any:
        """f(t), from single disks. Time is in units of 2 / K_in."""
        return _broadcast(self._model.bound_fraction, time)

    def steady_bound_fraction(self) -> float:
        """f(∞) = 1 / α, with α = 1 + λ/2 + √(λ + λ²/4)."""
        return self._model.steady_bound_fraction()

    def concentration(self, size: ArrayLike, time: ArrayLike) -> Any:
        """c_n(t) = (1 − f)² fⁿ⁻¹ clusters of size n for each disk."""
        return _broadcast(
            lambda n, t: self._model.concentration(to_count("size", n), t), size, time
        )

    def steady_concentration(self, size: ArrayLike) -> Any:
        """c_n(∞) = λ α⁻ⁿ."""
        return _broadcast(lambda n: self._model.steady_concentration(to_count("size", n)), size)

    def mean_cluster_size(self) -> float:
        """In the steady state, counting clusters."""
        return self._model.mean_cluster_size()

    def weighted_cluster_size(self) -> float:
        """√(1 + 4/λ), weighting clusters by mass: the model's ⟨n⟩ in the paper."""
        return self._model.weighted_cluster_size()


def _broadcast(function: Callable[..., float], *arguments: ArrayLike) -> Any:
    return np.vectorize(function, otypes=[float])(*arguments)[()]
