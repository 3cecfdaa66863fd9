"""A camp fire: tongues of flame, bent by noise that grows as they rise."""

import numpy as np

from generator.geometry import Array, smoothstep

VOXEL_SIZE = 1 / 80
SHAPE = (72, 128, 72)
CORNER = (-36, 0, -36)


def flames() -> dict[str, Array]:
    """Density, and heat from 0 to 1."""
    random = np.random.default_rng(5)
    x, y, z = (np.indices(SHAPE) + np.reshape(CORNER, (3, 1, 1, 1))) * VOXEL_SIZE
    x = x + (0.015 + 0.05 * y) * _noise(random)
    z = z + (0.015 + 0.05 * y) * _noise(random)
    flicker = 0.09 * _noise(random)
    fuel = np.full(SHAPE, -1.0)
    for tongue in range(11):
        angle, reach = 2.4 * tongue, 0.075 * np.sqrt(tongue)
        rise = y / (1.45 - 3.4 * reach)
        lean = reach * (1 - 0.55 * np.minimum(rise, 1))
        aside = np.hypot(x - lean * np.cos(angle), z - lean * np.sin(angle))
        fuel = np.maximum(fuel, 1 - rise**1.5 - (aside / 0.105) ** 2 + flicker * 3 * rise)
    fuel *= smoothstep(0, 0.08, y) * smoothstep(1.58, 1.4, y)
    is_lit = fuel > 0.01
    # Soot glows where the fuel meets the air.
    density = smoothstep(0, 0.12, fuel) * (1.15 - smoothstep(0.12, 0.45, fuel))
    heat = 0.45 * smoothstep(0, 0.3, fuel) + 0.55 * smoothstep(1.5, 0.1, y) + 0.5 * flicker
    return {"density": density * is_lit, "heat": heat * is_lit}


def stones() -> dict[str, Array]:
    """A ring, and pebbles around it."""
    random = np.random.default_rng(6)
    ring, count = 17, 260
    is_in_ring = np.arange(count) < ring
    angle = np.where(is_in_ring, 2 * np.pi * np.arange(count) / ring, random.uniform(0, 7, count))
    reach = np.where(is_in_ring, 0.9, random.uniform(1.1, 3.2, count))
    size = np.where(is_in_ring, 0.17, 0.06 * random.random(count) ** 3 + 0.01)
    fields = {"x": reach * np.cos(angle), "y": 0.3 * size, "z": reach * np.sin(angle)}
    fields |= {f"scale_{axis}": size * random.uniform(0.65, 1.25, count) for axis in "xyz"}
    return fields | {f"orient_{axis}": random.normal(size=count) for axis in "xyzw"}


def _noise(random: np.random.Generator) -> Array:
    """Of unit variance, and stretched upwards."""
    x, y, z = np.meshgrid(*(np.fft.fftfreq(size) for size in SHAPE), indexing="ij")
    frequency = np.sqrt(x**2 + (1.8 * y) ** 2 + z**2)
    amplitude = (frequency**2 + 0.045**2) ** -1.45
    field = np.fft.ifftn(np.fft.fftn(random.normal(size=SHAPE)) * amplitude).real
    return np.asarray((field - field.mean()) / field.std())
