"""A tumbler, what fills it, and an ice cube."""

import numpy as np

from generator.geometry import Array, lathe, rounded

STEPS = 48


def tumbler() -> Array:
    """Two units tall, with a heavy base."""
    outside = [(0, 0.002), (0.84, 0.002), (1, 2)]
    inside = [(0.94, 2), (0.79, 0.3), (0, 0.3)]
    return lathe(rounded(outside + inside, passes=3, reach=0.07), STEPS)


def liquid() -> Array:
    """It ends inside the tumbler's wall and base, so that no air lies between them."""
    meniscus = [(0.918, 1.4), (0.86, 1.345), (0, 1.345)]
    return lathe(rounded([(0, 0.25), (0.82, 0.25), *meniscus], passes=2, reach=0.02), STEPS)


def ice_cube() -> Array:
    """From -1 to 1, with melted edges and faces that are not quite flat."""
    latitude = np.linspace(-np.pi / 2, np.pi / 2, 29)
    sphere = lathe(np.stack([np.cos(latitude), np.sin(latitude)], axis=-1).round(12), 56)
    cube = sphere / np.linalg.norm(sphere, ord=9, axis=-1, keepdims=True)
    waves = np.array([[2.9, 1.3, -0.8], [-1.1, 3.4, 1.9], [1.7, -2.1, 3.8], [4.6, 3.1, 2.7]])
    return np.asarray(cube * (1 + 0.014 * np.sin(cube @ waves.T + 1).sum(axis=-1, keepdims=True)))
