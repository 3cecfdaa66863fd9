"""The objects in `assets/scenes/`."""

import numpy as np

from generator.geometry import Array, circle, lathe, rounded, unit

AXIS = 1e-4  # A radius that closes a turned shape without making triangles of no area.


def vase() -> Array:
    """One unit tall."""
    body = [(AXIS, 0.0), (0.12, 0), (0.15, 0.02), (0.31, 0.27), (0.25, 0.52), (0.06, 0.66)]
    neck = [(0.05, 0.9), (0.105, 1), (0.085, 1.005), (0.035, 0.9)]
    return lathe(rounded(body + neck, passes=3), steps=40)


def bowl() -> Array:
    """One unit in radius."""
    outside = [(AXIS, 0.0), (0.45, 0), (0.88, 0.2), (1, 0.55)]
    inside = [(1, 0.58), (0.96, 0.58), (0.96, 0.55), (0.84, 0.24), (0.45, 0.05), (AXIS, 0.05)]
    return lathe(rounded(outside + inside, passes=2), steps=40)


def plinth() -> Array:
    """One unit in radius and in height, with a softened top edge to catch the light."""
    return lathe(rounded([(1, 0), (1, 1), (AXIS, 1)], passes=3, reach=0.025), steps=72)


def fir() -> Array:
    """One unit tall: four tiers with scalloped hems."""
    tiers = [(0.32, 0.14), (0.26, 0.34), (0.19, 0.54), (0.12, 0.73)]
    outline = [(AXIS, 0.18)]
    for radius, height in tiers:
        outline += [(radius, height), (0.35 * radius, height + 0.21)]
    outline[-1] = (AXIS, 1)
    tree = lathe(rounded(outline, passes=1, reach=0.01), steps=27)
    tree[..., ::2] *= 1 + 0.1 * np.cos(9 * circle(27))[:, None]
    return tree


def trefoil(thickness: float = 0.19) -> Array:
    """A tube around a trefoil knot, standing on two of its lobes at y = 0."""
    t = circle(168)
    x, y = np.sin(t) + 2 * np.sin(2 * t), 2 * np.cos(2 * t) - np.cos(t)
    path = np.stack([x, y, 1.1 * np.sin(3 * t)], axis=-1) / 3
    path[:, 1] += thickness - path[:, 1].min()
    tangent = unit(np.roll(path, -1, axis=0) - np.roll(path, 1, axis=0))
    side = unit(np.cross(tangent, [0, 0, 1]))
    up = np.cross(side, tangent)
    angle = circle(18)[:, None]
    return path[:, None] + thickness * (np.cos(angle) * side[:, None] + np.sin(angle) * up[:, None])


def backdrop() -> Array:
    """A floor that sweeps up into a wall, as a photographer's paper does."""
    angle = np.linspace(0, np.pi / 2, 24)
    sweep = np.stack([3 - 3 * np.cos(angle), -2 - 3 * np.sin(angle)], axis=-1)
    section = np.concatenate([[(0, 14)], sweep, [(9, -5)]])
    return np.array([[(x, y, z) for x in (14, -14)] for y, z in section])
