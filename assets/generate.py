#!/usr/bin/env python3
"""Write the meshes and the sky that the scenes in `assets/scenes/` use.

Needs the packages in `tests/bench/requirements.txt`.
"""

from pathlib import Path

import mitsuba as mi
import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

SCENES = Path(__file__).resolve().parent / "scenes"
AXIS = 1e-4  # A radius that closes a turned shape without making triangles of no area.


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


def write_ply(name: str, grid: Array, wrap: tuple[bool, bool] = (False, True)) -> None:
    """Save a grid of points as a smooth mesh. `wrap` says which of its two axes are loops."""
    slopes = []
    index = np.arange(grid[..., 0].size).reshape(grid.shape[:2])
    for axis, is_loop in enumerate(wrap):
        if is_loop:
            slopes.append(np.roll(grid, -1, axis) - np.roll(grid, 1, axis))
            index = np.concatenate([index, index.take([0], axis)], axis)
        else:
            slopes.append(np.gradient(grid, axis=axis))
    vertices = np.concatenate([grid, unit(np.cross(slopes[0], slopes[1]))], axis=-1).reshape(-1, 6)

    a, b, c, d = index[:-1, :-1], index[1:, :-1], index[1:, 1:], index[:-1, 1:]
    triangles = np.stack([a, b, c, a, c, d], axis=-1).reshape(-1, 3)
    faces = np.array([(3, row) for row in triangles], dtype=[("n", "u1"), ("corners", "<u2", 3)])

    header = [
        "ply",
        "format binary_little_endian 1.0",
        f"element vertex {len(vertices)}",
        *(f"property float {field}" for field in ("x", "y", "z", "nx", "ny", "nz")),
        f"element face {len(faces)}",
        "property list uchar ushort vertex_indices",
        "end_header\n",
    ]
    body = vertices.astype("<f4").tobytes() + faces.tobytes()
    (SCENES / name).write_bytes("\n".join(header).encode() + body)


def sky(width: int = 192, height: int = 96) -> Array:
    """A late afternoon, in Mitsuba's latitude-longitude layout."""
    azimuth, polar = np.meshgrid(circle(width) + np.pi / width, np.linspace(0, np.pi, height))
    level = np.sin(polar)
    direction = np.stack([level * np.sin(azimuth), np.cos(polar), -level * np.cos(azimuth)], -1)
    from_sun = np.arccos(direction @ unit(np.array([-0.85, 0.4, 0.2])))[..., None]

    haze = np.exp(-7 * np.abs(direction[..., 1:2]))
    air = (1 - haze) * [0.14, 0.3, 0.66] + haze * [0.85, 0.76, 0.66]
    glow = np.exp(-4 * from_sun) * [1.2, 0.8, 0.4]
    sun = np.exp(-((from_sun / 0.04) ** 2)) * [900, 700, 460]
    return np.asarray(air + glow + sun)


def main() -> None:
    write_ply("demo/backdrop.ply", backdrop(), wrap=(False, False))
    write_ply("demo/bowl.ply", bowl())
    write_ply("demo/plinth.ply", plinth())
    write_ply("demo/trefoil.ply", trefoil(), wrap=(True, True))
    write_ply("demo/vase.ply", vase())
    write_ply("outdoors/fir.ply", fir())
    mi.Bitmap(sky().astype(np.float16)).write(str(SCENES / "outdoors/sky.exr"))


if __name__ == "__main__":
    main()
