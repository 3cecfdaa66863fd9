"""Environments, in Mitsuba's latitude-longitude layout."""

import numpy as np

from generator.geometry import Array, circle, smoothstep, unit


def sky() -> Array:
    """A late afternoon."""
    direction = _directions(192, 96)
    from_sun = np.arccos(direction @ unit(np.array([-0.85, 0.4, 0.2])))[..., None]

    haze = np.exp(-7 * np.abs(direction[..., 1:2]))
    air = (1 - haze) * [0.14, 0.3, 0.66] + haze * [0.85, 0.76, 0.66]
    glow = np.exp(-4 * from_sun) * [1.2, 0.8, 0.4]
    sun = np.exp(-((from_sun / 0.04) ** 2)) * [900, 700, 460]
    return np.asarray(air + glow + sun)


def yard() -> Array:
    """The same sky over paving, as a probe on a tripod would record it."""
    ground = smoothstep(0, -0.03, _directions(192, 96)[..., 1:2])
    return np.asarray((1 - ground) * 0.8 * sky() + ground * [0.17, 0.16, 0.16])


def overcast() -> Array:
    """The CIE's overcast sky (Moon and Spencer 1942), over dark ground."""
    height = _directions(64, 32)[..., 1]
    return np.asarray(
        0.15 + smoothstep(-0.1, 0.1, height) * (0.5 * (1 + 2 * height.clip(0)) - 0.15)
    )


def studio() -> Array:
    """Soft boxes under a dim dome, for a camera on +z. One channel, so it cannot tint."""
    direction = _directions(256, 128)
    dome = 0.03 + 0.04 * smoothstep(0, 1, direction[..., 1])
    key = 8.5 * _soft_box(direction, towards=(-0.72, 0.55, 0.45), size=(0.33, 0.28), edge=0.06)
    fill = 3 * _soft_box(direction, towards=(0.9, 0.35, -0.1), size=(0.14, 0.5), edge=0.08)
    # A metal shows only what is around it, and yellow that is lit dimly looks olive.
    silk = _soft_box(direction, towards=(0.05, 0.9, 0.45), size=(1.1, 0.85), edge=0.04)
    card = _soft_box(direction, towards=(0.62, 0.24, 0.75), size=(0.55, 0.2), edge=0.08)
    wall = _soft_box(direction, towards=(-0.95, 0.25, -0.1), size=(0.5, 0.22), edge=0.08)
    silk *= 0.25 + 0.85 * smoothstep(1, 0.55, direction[..., 1])
    return np.asarray(dome + key + fill + silk + 0.8 * (card + wall))


def _directions(width: int, height: int) -> Array:
    azimuth, polar = np.meshgrid(circle(width) + np.pi / width, np.linspace(0, np.pi, height))
    level = np.sin(polar)
    return np.stack([level * np.sin(azimuth), np.cos(polar), -level * np.cos(azimuth)], -1)


def _soft_box(
    direction: Array,
    towards: tuple[float, float, float],
    size: tuple[float, float],
    edge: float = 0.12,
) -> Array:
    """A panel one unit away, brightest in its middle. `size` is half its width and height."""
    forward = unit(np.array(towards))
    side = unit(np.cross(forward, [0, 1, 0]))
    depth = np.maximum(direction @ forward, 1e-6)
    x = direction @ side / depth / size[0]
    y = direction @ np.cross(side, forward) / depth / size[1]
    outline = smoothstep(1 + edge, 1 - edge, (x**8 + y**8) ** (1 / 8))
    return np.asarray(outline * np.exp(-0.4 * (x**2 + y**2)))
