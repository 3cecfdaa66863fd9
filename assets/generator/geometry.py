"""Building surfaces as grids of points."""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Chart = tuple[slice, Array]  # Some rows of a grid, and their uvs.


def unit(vectors: Array) -> Array:
    return np.asarray(vectors / np.linalg.norm(vectors, axis=-1, keepdims=True))


def circle(steps: int) -> Array:
    return np.linspace(0, 2 * np.pi, steps, endpoint=False)


def rounded(corners: list[tuple[float, float]], passes: int, reach: float = np.inf) -> Array:
    """Chaikin's corner cutting. No cut is longer than `reach`, so long edges stay straight."""
    points = np.array(corners)
    for _ in range(passes):
        edges = np.diff(points, axis=0)
        cuts = edges * np.minimum(0.25, reach / np.linalg.norm(edges, axis=1, keepdims=True))
        inner = np.stack([points[:-1] + cuts, points[1:] - cuts], axis=1).reshape(-1, 2)
        points = np.concatenate([points[:1], inner[1:-1], points[-1:]])
        reach /= 2
    return points


def lathe(profile: Array, steps: int) -> Array:
    """Turn (radius, height) points about Y. A rising profile faces outwards."""
    radius, height, angle = profile[:, :1], profile[:, 1:], circle(steps)
    x, z = radius * np.cos(angle), radius * np.sin(angle)
    return np.stack([x, np.broadcast_to(height, x.shape), z], axis=-1)


def smoothstep(start: float, end: float, x: Array) -> Array:
    t = np.clip((x - start) / (end - start), 0, 1)
    return np.asarray(t * t * (3 - 2 * t))
