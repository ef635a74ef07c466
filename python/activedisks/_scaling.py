"""Finite-size scaling: one curve through the wrapping probabilities of systems of several sizes.

The curve is P = 1 / (1 + exp(−f(x))), where f is a polynomial in x = (φ − φ_c) L^(1/ν). At x = 0 it
has the same value for every length L, so φ_c is where the curves of all the sizes cross.
"""

from typing import NamedTuple

import numpy as np
from numpy.polynomial import polynomial

from ._values import Array

#: The exponent of the correlation length in ordinary percolation, in two dimensions.
NU = 4 / 3


def scaling_variable(phi: Array, length: Array, phi_c: float, nu: float) -> Array:
    return np.asarray((phi - phi_c) * length ** (1 / nu))


class ScalingFit(NamedTuple):
    #: φ_c, 1/ν, and the coefficients of f from the constant up.
    parameters: Array
    #: How far each parameter moves when one of the data moves by its error: a row by a column.
    pulls: Array
    #: The curve at each of the data.
    fitted: Array
    chi_squared: float

    def errors(self, points: int) -> Array:
        """Of the parameters, widened if so many points scatter beyond their own errors."""
        return np.asarray(np.linalg.norm(self.pulls, axis=1) * np.sqrt(max(1, self.misfit(points))))

    def misfit(self, points: int) -> float:
        """χ² per degree of freedom."""
        return self.chi_squared / max(1, points - len(self.parameters))


def _curve_and_gradient(parameters: Array, phi: Array, length: Array) -> tuple[Array, Array]:
    phi_c, inverse_nu, coefficients = parameters[0], parameters[1], parameters[2:]
    stretch = length**inverse_nu
    x = (phi - phi_c) * stretch
    curve = (1 + np.tanh(polynomial.polyval(x, coefficients) / 2)) / 2
    slope = polynomial.polyval(x, polynomial.polyder(coefficients))
    of_f = [-slope * stretch, slope * x * np.log(length), *(x**k for k in range(len(coefficients)))]
    return curve, np.transpose(curve * (1 - curve) * np.array(of_f))


def first_guess(phi: Array, length: Array, probability: Array) -> Array:
    """A straight f, from a line through the data of all sizes together."""
    bounded = np.clip(probability, 0.01, 0.99)
    weights = bounded * (1 - bounded)
    slope, offset = np.polyfit(phi, np.log(bounded / (1 - bounded)), 1, w=weights)
    middle = np.clip(-offset / slope, phi.min(), phi.max()) if slope > 0 else phi.mean()
    return np.array([middle, 1 / NU, 0, slope / np.mean(length ** (1 / NU))])


def fit_scaling(
    phi: Array, length: Array, probability: Array, error: Array, start: Array
) -> ScalingFit:
    """Least squares, by the method of Levenberg and Marquardt. `start` sets the degree of f."""

    def misses_of(parameters: Array) -> tuple[Array, Array]:
        # A wild step may overflow. It then fits no better, and is refused.
        with np.errstate(over="ignore", invalid="ignore"):
            curve, gradient = _curve_and_gradient(parameters, phi, length)
        return (probability - curve) / error, gradient / error[:, None]

    parameters, damping = start, 1e-3
    misses, gradient = misses_of(parameters)
    for _ in range(300):
        # The parameters differ in size by many decades.
        scales = np.linalg.norm(gradient, axis=0) + 1e-100
        scaled = gradient / scales
        curvature = scaled.T @ scaled + damping * np.eye(len(parameters))
        step = np.linalg.solve(curvature, scaled.T @ misses)
        if np.abs(step).max() < 1e-6:
            break
        tried, its_gradient = misses_of(parameters + step / scales)
        if tried @ tried < misses @ misses and np.isfinite(its_gradient).all():
            parameters, misses, gradient = parameters + step / scales, tried, its_gradient
            damping = max(damping / 10, 1e-9)
        else:
            damping *= 10
    scales = np.linalg.norm(gradient, axis=0) + 1e-100
    left, strengths, right = np.linalg.svd(gradient / scales, full_matrices=False)
    # What the data do not fix must get a huge error, where a pseudo-inverse would give it none.
    pulls = (right.T / np.maximum(strengths, 1e-12)) @ left.T / scales[:, None]
    return ScalingFit(parameters, pulls, probability - misses * error, float(misses @ misses))
