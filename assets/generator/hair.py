"""Strands of hair."""

import numpy as np

from generator.geometry import Array


def lock() -> Array:
    """A wavy lock that hangs from y = 1 to about -1, as (strand, point, xyz)."""
    random = np.random.default_rng(1)
    count = 700
    along = np.linspace(0, 1, 10) * random.uniform(0.85, 1, (count, 1))
    root = random.normal(size=(2, count, 1)).clip(-2, 2) * [[[0.11]], [[0.06]]]
    stray = random.normal(size=(2, count, 1)) * 0.05 * along**2
    wave = 0.09 * np.stack([np.sin(7 * along + 2 * root[0]), 1.5 * np.cos(6 * along)])
    x, z = root * (0.7 + along * (1.6 - 1.3 * along)) + stray + wave
    return np.stack([x, 1.3 - 2.5 * along, z], axis=-1)
