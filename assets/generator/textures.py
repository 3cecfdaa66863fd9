"""Small textures, with values from 0 to 1."""

from collections.abc import Sequence

import numpy as np

from generator.geometry import Array, circle, smoothstep, unit

TOW = 16  # Texels across one bundle of carbon fibres.


def pool_of_light() -> Array:
    """Fades the studio's floor. It is lightest in front of the subject, where metals mirror it."""
    v, u = np.mgrid[-1:1:96j, -1:1:96j]
    return np.asarray(0.05 + 0.95 / (1 + (np.hypot(u, v + 0.125) / 0.15) ** 3))


def brush_marks() -> Array:
    """Streaks along u."""
    return _noise((256, 16), grain=(0.8, 3), seed=1)


def flake_normals() -> Array:
    """One tilted mirror to a texel."""
    slopes = np.random.default_rng(2).normal(scale=0.13, size=(64, 64, 2))
    return (unit(np.dstack([slopes, np.ones((64, 64))])) + 1) / 2


def pores() -> Array:
    """Heights: furrows that cross to leave small plateaus, with pits between them."""
    furrows = [
        smoothstep(0, 0.12, np.abs(_noise((192, 192), grain, seed) - 0.5))
        for grain, seed in (((1.6, 5), 3), ((3.5, 1.6), 15))
    ]
    pits = smoothstep(0.15, 0.4, _noise((192, 192), grain=(1.2, 1.2), seed=4))
    swell = _noise((192, 192), grain=(5, 5), seed=16)
    return np.asarray(0.15 * furrows[0] + 0.08 * furrows[1] + 0.32 * pits + 0.45 * swell)


def complexion() -> Array:
    """Albedos: the two skins of Jensen et al. (2001), with flushes of blood and freckles."""
    fair, tan = np.array([0.63, 0.44, 0.34]), np.array([0.44, 0.22, 0.13])
    shape = (192, 192)
    sun = _noise(shape, grain=(20, 20), seed=17)
    spots = _noise(shape, grain=(0.9, 0.9), seed=18) + 0.22 * sun
    melanin = (
        0.45 + 0.4 * sun + 0.25 * _noise(shape, (2, 2), 19) + 1.3 * smoothstep(0.78, 0.98, spots)
    )
    blood = _noise(shape, grain=(10, 10), seed=20) + 0.6 * _noise(shape, (1.5, 1.5), 21) - 0.55
    flush = np.exp(-blood[..., None] * [0.03, 0.24, 0.16])
    return np.asarray(fair * (tan / fair) ** melanin[..., None] * flush)


def melt() -> Array:
    """Heights: the shallow scallops of melting ice."""
    return _noise((128, 128), grain=(4, 4), seed=5)


def frost() -> Array:
    """A mask of ragged patches."""
    patches = _noise((128, 128), grain=(7, 7), seed=6)
    crystals = _noise((128, 128), grain=(0.8, 0.8), seed=7)
    return 0.8 * smoothstep(0.6, 1, patches + 0.4 * crystals - 0.1)


def twill_rotation() -> Array:
    """A two-by-two twill: 0 where the fibres run along u, and a quarter turn where along v."""
    return 0.5 * _twill()[0]


def twill_normals() -> Array:
    """Each tow arches over the two that it crosses, and is rounded from side to side."""
    runs_along_v, along, across = _twill()
    arch, camber = 0.12 * along, 0.2 * across
    x, y = np.where(runs_along_v, camber, arch), np.where(runs_along_v, arch, camber)
    return (unit(np.dstack([x, y, np.ones_like(x)])) + 1) / 2


def twill_sheen() -> Array:
    """Fibres streak each tow, and resin fills the gaps at its sides and ends."""
    runs_along_v, along, across = _twill()
    streaks = _noise(along.shape, grain=(0.5, 12), seed=22)
    body = smoothstep(1.1, 0.7, abs(across)) * smoothstep(1.1, 0.75, abs(along))
    return np.asarray(body * (0.55 + 0.45 * np.where(runs_along_v, streaks.T, streaks)))


def chips() -> Array:
    """How deep damage goes: 0.5 at the edge of a chip. Each blow breaks off angular shards."""
    random = np.random.default_rng(10)
    size = 320
    texels = np.moveaxis(np.mgrid[:size, :size], 0, -1)
    inset = np.full((size, size), -np.inf)
    for blow in (np.mgrid[:4, :4].reshape(2, -1).T + random.random((16, 2))) * size / 4:
        force, glance = random.uniform(3, 12), unit(random.normal(size=2))
        for shard in range(9):
            scatter = 0.3 * random.normal(size=2) + 0.6 * glance * random.normal()
            offset = (texels - blow - shard**0.7 * force * scatter + size / 2) % size - size / 2
            angle = circle(6) + random.uniform(0, 1.1, 6)
            reach = force * random.uniform(0.5, 1.3, 6) / (1 + 0.5 * shard)
            sides = reach - offset @ np.stack([np.cos(angle), np.sin(angle)])
            inset = np.maximum(inset, sides.min(axis=-1))
    ragged = _noise((size, size), grain=(1.3, 1.3), seed=11) - 0.5
    # These only break where the material adds wear, on edges.
    weak = 0.44 * smoothstep(0.55, 0.66, _noise((size, size), (2.6, 2.6), seed=12) + 0.3 * ragged)
    steepness = 0.3 * _noise((size, size), grain=(4, 4), seed=13) ** 2 + 0.03
    depth = np.maximum(0.5 + steepness * (inset + 4.5 * ragged), weak).clip(0, 0.8)
    return np.asarray(np.round(32 * depth) / 32)  # Few levels make a small file.


def leaf_outline() -> Array:
    along, across = _leaf_coordinates()
    return smoothstep(0, 0.012, 0.6 * (1 - along**2) * (1 + 0.25 * along) - across)


def leaf_veins() -> Array:
    along, across = _leaf_coordinates()
    ribs = abs((4 * (along + 1.1 * across**0.8)) % 1 - 0.5)
    midrib = smoothstep(0.028, 0.014, across - 0.008 * along)
    return np.asarray(np.maximum(midrib, smoothstep(0.08, 0.02, ribs + 0.06 * across)))


def leaf_thinness() -> Array:
    return 0.3 + 0.5 * _noise((256, 256), grain=(9, 9), seed=14)


def _leaf_coordinates() -> tuple[Array, Array]:
    """From tip to stalk, and away from the midrib."""
    along, across = np.mgrid[1:-1:256j, -1:1:256j]
    return along, abs(across)


def paving() -> Array:
    """Square slabs."""
    return _masonry((4, 4), stagger=0, color=(0.68, 0.65, 0.6), joint=(0.35, 0.34, 0.3), seed=8)


def bricks() -> Array:
    """Courses that run along v."""
    wall = _masonry((8, 3), stagger=0.5, color=(0.72, 0.55, 0.42), joint=(0.7, 0.68, 0.63), seed=9)
    return wall.swapaxes(0, 1)


def _masonry(
    counts: tuple[int, int],
    stagger: float,
    color: Sequence[float],
    joint: Sequence[float],
    seed: int,
) -> Array:
    """`counts` is of rows and of columns, and each row is shifted by `stagger` blocks."""
    v, u = (np.mgrid[:192, :192] + 0.5) / 192
    rows = v * counts[0]
    columns = (u * counts[1] + stagger * np.floor(rows)) % counts[1]
    shade = np.random.default_rng(seed).uniform(0.8, 1, counts)[
        rows.astype(int), columns.astype(int)
    ]
    inset = np.minimum(
        *((0.5 - abs(x % 1 - 0.5)) / n for x, n in zip((rows, columns), counts, strict=True))
    )
    block = smoothstep(0.003, 0.008, inset)[..., None]
    wear = 0.8 + 0.3 * _noise((192, 192), grain=(2, 2), seed=seed)[..., None]
    return np.asarray(wear * (block * shade[..., None] * color + (1 - block) * joint))


def _twill() -> tuple[Array, Array, Array]:
    """Whether the tow on top runs along v, and the place along and across it, from -1 to 1."""
    v, u = (np.mgrid[: 4 * TOW, : 4 * TOW] + 0.5) / TOW
    phase = (np.floor(u) - np.floor(v)) % 4
    runs_along_v = phase >= 2
    along = np.where(runs_along_v, 3 - phase + v % 1, phase + u % 1) - 1
    across = 2 * np.where(runs_along_v, u % 1, v % 1) - 1
    return runs_along_v.astype(np.float64), along, across


def _noise(shape: tuple[int, int], grain: tuple[float, float], seed: int) -> Array:
    """White noise under a Gaussian blur that wraps. `grain` is its width in rows and columns."""
    spectrum = np.fft.fft2(np.random.default_rng(seed).normal(size=shape))
    rows, columns = (np.fft.fftfreq(size) * width for size, width in zip(shape, grain, strict=True))
    blur = np.exp(-2 * np.pi**2 * (rows[:, None] ** 2 + columns**2))
    noise = np.fft.ifft2(spectrum * blur).real
    return np.asarray((noise - noise.min()) / np.ptp(noise))


def color_chart() -> Array:
    """Six hues as pale, full and dark, over greys that are one stop apart."""
    hues = np.array([[1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 1, 1], [0, 0, 1], [1, 0, 1]])
    greys = 0.72 * 0.5 ** np.arange(6)[:, None] * np.ones(3)
    patches = np.stack([0.3 + 0.35 * hues, 0.04 + 0.56 * hues, 0.03 + 0.15 * hues, greys])
    chart = np.pad(patches.repeat(8, 0).repeat(8, 1), ((0, 1), (0, 1), (0, 0)))
    chart[::8] = chart[:, ::8] = 0.01
    return np.asarray(chart)
