"""Strands of hair."""

import numpy as np

from generator.geometry import Array, smoothstep

STRANDS, POINTS, CLUMPS = 1500, 12, 44


def lock() -> Array:
    """A lock that hangs from y = 1.2 to about -1.2, as (strand, point, xyz).

    It swells towards +z twice. A highlight is a band where the strands turn together.
    """
    random = np.random.default_rng(1)
    root = _in_disc(random, STRANDS)
    centres = _in_disc(random, CLUMPS)
    clump = np.linalg.norm(root[:, :, None] - centres[:, None], axis=0)[..., 0].argmin(axis=1)
    length = random.uniform(0.88, 1.02, (CLUMPS, 1))[clump] - random.exponential(0.07, (STRANDS, 1))
    along = np.linspace(-0.1, 1.1, POINTS) * length.clip(0.5)

    gathered = root + (centres[:, clump] - root) * 0.6 * smoothstep(0.1, 1, along)
    spread = 0.2 + 0.8 * np.sin(2.3 * along.clip(0) ** 0.7)
    phase = random.normal(scale=0.35, size=(CLUMPS, 1))[clump] * along + 0.3 * root[0]
    wave = np.stack(
        [0.11 * along * np.sin(7.5 * along + phase), 0.15 * np.sin(10.5 * along - 0.9 + phase)]
    )
    wave[1] -= 0.12 * root[0] ** 2 * spread

    is_stray = random.random((STRANDS, 1)) < 0.05
    frizz = random.normal(size=(2, STRANDS, POINTS)).cumsum(axis=-1) * along
    x, z = gathered * spread * [[[0.4]], [[0.12]]] + wave + frizz * np.where(is_stray, 0.024, 0.004)
    return np.stack([x, 1.25 - 2.6 * along, z], axis=-1)


def _in_disc(random: np.random.Generator, count: int) -> Array:
    """Even points in the unit disc, as (xz, point, 1)."""
    area, turn = random.random((2, count, 1))
    return np.asarray(np.sqrt(area) * [np.cos(2 * np.pi * turn), np.sin(2 * np.pi * turn)])
