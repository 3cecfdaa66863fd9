"""The forest: a spray of needles, where a fir has them, and where the firs stand."""

import numpy as np

from generator.geometry import Array, smoothstep

EXTENT = 260  # Half the width of the ground.


def spray() -> Array:
    """Triangles. It is one unit long, along x, and droops."""
    random = np.random.default_rng(1)
    twig = np.repeat(random.uniform(0.12, 1, 30), 12)
    along = random.random(len(twig))
    side = np.resize(np.repeat([1, -1], 12), len(twig)) * along * 0.42 * (1.05 - twig)
    x = twig + 0.7 * np.abs(side)
    middle = np.stack([x, -0.16 * x**2 - 0.5 * side**2, side], axis=-1)
    triangles: Array = middle[:, None] + random.normal(size=(len(x), 3, 3)) * (0.035, 0.016, 0.03)
    return triangles


def branches() -> dict[str, Array]:
    """Of a fir that is ten units tall."""
    random = np.random.default_rng(2)
    share = np.linspace(0, 1, 110) ** 0.85
    turn = 2.4 * np.arange(len(share)) + random.normal(0, 0.3, len(share))
    size = (2.5 * (1 - share) + 0.3) * random.uniform(0.75, 1.1, len(share))
    lift = 0.9 * share**2 - 0.25
    place = {"x": 0 * share, "y": 1.3 + 8.6 * share, "z": 0 * share, "scale": size}
    return place | _orientation(turn, lift)


def hills() -> Array:
    z, x = np.mgrid[-EXTENT:EXTENT:41j, -EXTENT:EXTENT:41j]
    return np.stack([x, _height(x, z), z], axis=-1)


def trees() -> dict[str, Array]:
    """They keep clear of the lake, and a few have turned gold."""
    random = np.random.default_rng(3)
    z = random.uniform(-EXTENT + 10, 110, 6000)
    x = random.uniform(-1, 1, len(z)) * np.minimum(30 + 0.5 * (150 - z), EXTENT - 10)
    stands = (_height(x, z) > 0.8) & (random.random(len(z)) < 0.35 + (110 - z) / 600)
    x, z = x[stands], z[stands]
    gold = smoothstep(1.1, 1.5, np.sin(x / 17) * np.cos(z / 23) + random.random(len(x)))
    green = np.array([0.05, 0.11, 0.035]) * random.uniform(0.6, 1.5, (len(x), 1))
    red, leaf, blue = (green + gold[:, None] * (np.array([0.5, 0.3, 0.03]) - green)).T
    place = {"x": x, "y": _height(x, z) - 0.8, "z": z, "scale": random.uniform(0.7, 1.5, len(x))}
    tint = {"tint_r": red, "tint_g": leaf, "tint_b": blue}
    return place | _orientation(random.uniform(0, 7, len(x)), random.normal(0, 0.03, len(x))) | tint


def _height(x: Array, z: Array) -> Array:
    rolling = 7 * np.sin(x / 41 + 1) * np.cos(z / 53) + 3 * np.sin(x / 23 + z / 31)
    from_lake = np.hypot(x + 14 * np.sin(z / 30), (z - 90) / 2.6)
    return np.asarray(
        (16 + rolling) * smoothstep(14, 90, from_lake) - 3 + 30 * smoothstep(-60, -260, z)
    )


def _orientation(turn: Array, lift: Array) -> dict[str, Array]:
    """The quaternion that lifts about z, and then turns about y."""
    sin_y, cos_y = np.sin(turn / 2), np.cos(turn / 2)
    sin_z, cos_z = np.sin(lift / 2), np.cos(lift / 2)
    parts = (sin_y * sin_z, sin_y * cos_z, cos_y * sin_z, cos_y * cos_z)
    return {f"orient_{axis}": part for axis, part in zip("xyzw", parts, strict=True)}
