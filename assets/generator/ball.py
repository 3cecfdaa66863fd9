"""The material ball: a solid sphere with a thin, fluted sail and a socket for a core."""

import numpy as np

from generator.geometry import Array, Chart, circle, lathe, rounded, smoothstep

STEPS = 120
SAIL_REACH = 0.62
FLUTES = 12
UV_SIZE = 6  # The side of the square of uvs, in units at the socket.
RIM, LIP = 20, 8  # The row of the sail's tip, and how many rows lie within the socket's lip.


def ball() -> Array:
    """One unit in radius, with the socket on +y and the sail widest towards -z."""
    angle = circle(STEPS)
    reach = 0.07 + (SAIL_REACH - 0.07) * ((1 - np.sin(angle)) / 2) ** 1.5
    grid = np.stack(
        [lathe(_profile(length), STEPS)[:, step] for step, length in enumerate(reach)], axis=1
    )
    beyond_sphere = np.maximum(np.hypot(grid[..., 0], grid[..., 2]) - 1, 0)
    sway = 0.1 * beyond_sphere * smoothstep(0, 0.3, beyond_sphere)
    grid[..., 1] += sway * np.cos(FLUTES * angle)
    return grid


def ball_charts() -> list[Chart]:
    """The rows and uvs of the back and of the front, which meet at the rim of the sail."""
    grid = ball()
    back, front = slice(RIM + 1), slice(RIM, None)
    return [
        (back, _draped(grid[back], flat_rows=1) * [-1, 1] + 0.5),
        (front, _draped(grid[front][::-1], flat_rows=LIP)[::-1] + 0.5),
    ]


def stand() -> Array:
    """A dished foot, which just clears a ball centred at y = 1.3."""
    outline = [(0, 0.002), (0.86, 0.002), (0.86, 0.13), (0.62, 0.15), (0.56, 0.31), (0.5, 0.29)]
    return lathe(rounded([*outline, (0.3, 0.18), (0, 0.18)], passes=2, reach=0.03), steps=48)


def _draped(grid: Array, flat_rows: int) -> Array:
    """Lay rows flat around their pole, like cloth.

    It is between the map that keeps angles and that which keeps lengths along meridians, so a
    square changes little in either shape or size. The first `flat_rows` are spaced evenly.
    """
    radius = np.hypot(grid[..., 0], grid[..., 2])
    steps = np.linalg.norm(np.diff(grid, axis=0), axis=-1)
    reach = list(np.linspace(0, radius[flat_rows], flat_rows + 1))
    for step, ring in zip(steps[flat_rows:], radius[flat_rows:], strict=False):
        reach.append(reach[-1] + step * (reach[-1] / ring) ** 0.6)
    angle = circle(STEPS)
    outwards = np.stack([np.cos(angle), -np.sin(angle)], axis=-1)
    return np.asarray(np.array(reach)[..., None] * outwards / UV_SIZE)


def _profile(reach: float) -> Array:
    """The outline from pole to pole, where the sail stands `reach` off the sphere."""
    front = np.concatenate([_arc(13, 52, 11), _socket()])
    half_sail = _half_sail(reach)
    tip = [(1 + reach, 0)]
    return np.concatenate([_arc(-90, -13, 13), half_sail * [1, -1], tip, half_sail[::-1], front])


def _polar(radius: Array | float, latitude: Array) -> Array:
    angle = np.radians(latitude)
    return np.stack([radius * np.cos(angle), radius * np.sin(angle)], axis=-1).round(12)


def _arc(start: float, end: float, points: int) -> Array:
    return _polar(1, np.linspace(start, end, points))


def _half_sail(reach: float) -> Array:
    """From a fillet on the sphere out to the rim, thinning from 0.12 to 0.035."""
    outwards = np.array([0.03, 0.14, 0.4, 0.7, 0.95, 1]) * (reach - 0.008)
    outwards[-2] = reach - 0.024
    half_thickness = [0.1, 0.06, 0.04, 0.027, 0.018, 0.013]
    blade = np.stack([1 + outwards, half_thickness], axis=-1)
    return np.concatenate([_arc(9.5, 9.5, 1), blade])


def _socket() -> Array:
    """A rounded lip, and a cup that just clears a core of radius 0.42 at y = 0.6."""
    lip = _polar(np.array([0.999, 0.992, 0.972, 0.94]), np.array([55, 57.5, 59.6, 60.6]))
    return np.concatenate([lip, _polar(0.46, np.linspace(17, -90, 8)) + np.array([0, 0.6])])
