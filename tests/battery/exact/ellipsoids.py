"""The ellipsoid with the semi-axes aᵢ, by Carlson's elliptic integrals.

λ marks the confocal ellipsoid through a point, and Δ(λ)² = Π(aᵢ² + λ). All follows from χ = ∫ dλ/Δ and
αᵢ = ∫ dλ/((aᵢ² + λ)Δ), taken from λ to infinity. (Lamb, Hydrodynamics, ch. 5 and 11.)
"""

import numpy as np
from scipy.special import elliprd, elliprf


def confocal_squares(axes, points):
    """(m, 3): aᵢ² + λ, where Σ xᵢ²/(aᵢ² + λ) = 1. Inside, λ is 0."""
    low, high = np.zeros(len(points)), np.sum(points**2, axis=1)
    for _ in range(100):
        middle = (low + high) / 2
        is_beyond = np.sum(points**2 / (axes**2 + middle[:, None]), axis=1) > 1
        low, high = np.where(is_beyond, middle, low), np.where(is_beyond, high, middle)
    return axes**2 + low[:, None]


def chi(squares):
    return 2 * elliprf(*squares.T)


def alphas(squares):
    return 2 / 3 * elliprd(np.roll(squares, 1, axis=-1), np.roll(squares, 2, axis=-1), squares)


def capacitance(axes):
    return 8 * np.pi / chi(axes**2)


def potential(axes, points):
    """Of a conductor at the potential 1."""
    return chi(confocal_squares(axes, points)) / chi(axes**2)


def inner_disturbance(axes, permittivity, gradient):
    """What the body adds inside to an applied gradient g: −gᵢNᵢ/(Nᵢ + 1/(ε − 1)), where Nᵢ = a₁a₂a₃αᵢ(0)/2."""
    depolarization = axes.prod() / 2 * alphas(axes**2)
    return -gradient * depolarization / (depolarization + 1 / (permittivity - 1))


def disturbance(axes, permittivity, gradient, points):
    """Of the potential gradient·x. The permittivity is 0 for an insulator, and infinite for a conductor."""
    decay = alphas(confocal_squares(axes, points)) / alphas(axes**2)
    return (points * decay) @ inner_disturbance(axes, permittivity, gradient)


def drag(axes, velocity):
    """−16πUᵢ/(χ + aᵢ²αᵢ), for the viscosity 1. (Oberbeck, J. reine angew. Math. 81, 1876.)"""
    return -16 * np.pi * velocity / (chi(axes**2) + axes**2 * alphas(axes**2))


def flow(axes, velocity, points):
    """Σ Fᵢ(χeᵢ − xᵢ∇χ + aᵢ²∇(xᵢαᵢ))/16π, where F is the force on the fluid."""
    squares = confocal_squares(axes, points)
    strengths = -drag(axes, velocity) / (16 * np.pi)
    normals = points / squares
    lambda_gradient = 2 * normals / np.sum(normals**2, axis=1, keepdims=True)
    delta = np.sqrt(squares.prod(axis=1))
    along_force = strengths * (chi(squares)[:, None] + axes**2 * alphas(squares))
    along_normal = (points * (1 - axes**2 / squares)) @ strengths / delta
    return along_force + along_normal[:, None] * lambda_gradient


def torque(axes, spin):
    """T₁ = −16πω₁(a₂² + a₃²)/3(a₂²α₂ + a₃²α₃), for the viscosity 1. (Jeffery, Proc. R. Soc. A 102, 1922.)"""
    squares = axes**2
    weighted = squares * alphas(squares)
    return -16 * np.pi / 3 * spin * (squares.sum() - squares) / (weighted.sum() - weighted)
