"""Telling bias from noise: do two stacks of renders converge to the same image?

Each block and channel gets Welch's t-test. A firefly raises a block's variance along with its
mean, and lowers its degrees of freedom, so it cannot fail the test by itself.
"""

from collections.abc import Callable
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from images import Pixels

MEAN_TOLERANCE = 0.01
FALSE_ALARM_RATE = 0.001  # For a whole image, not for each block.
# Counted as noise in every block. Lights and backgrounds have none of their own, and would
# otherwise fail on rounding and table interpolation.
NOISE_FLOOR = 0.001
TINY = 1e-30


@dataclass(frozen=True)
class Agreement:
    mean_difference: float
    worst_z: float  # Positive where ours is the brighter.
    worst_block: tuple[int, int]  # The x and y of its top left pixel.
    z_limit: float
    light_traced_blocks: int = 0  # Those that were held to the light tracer.

    @property
    def means_agree(self) -> bool:
        return abs(self.mean_difference) <= MEAN_TOLERANCE

    @property
    def blocks_agree(self) -> bool:
        return abs(self.worst_z) <= self.z_limit

    @property
    def holds(self) -> bool:
        return self.means_agree and self.blocks_agree

    def describe_means(self) -> str:
        return f"{self.mean_difference:+.2%}" + ("" if self.means_agree else " **too far**")

    def describe_blocks(self) -> str:
        score = f"z {self.worst_z:+.1f}, limit {self.z_limit:.1f}"
        if self.light_traced_blocks:
            score += f"; {self.light_traced_blocks} by ptracer"
        return f"yes ({score})" if self.blocks_agree else f"**no** ({score}, at {self.worst_block})"


@dataclass(frozen=True)
class BlockMeans:
    """One renderer's estimate of each block and channel, and how far to trust it."""

    mean: Pixels
    variance: Pixels
    freedom: Pixels  # Degrees of freedom of the variance.


def blocks_across_seeds(renders: Pixels, size: int) -> BlockMeans:
    """For many seeds. Assumes nothing about how the noise of nearby pixels is related."""
    seeds = len(renders)
    means = _block_sums(renders, size) / _block_sums(np.ones_like(renders), size)
    variance = means.var(axis=0, ddof=1) / seeds
    return BlockMeans(means.mean(axis=0), variance, np.full_like(variance, seeds - 1))


def blocks_across_pixels(renders: Pixels, size: int) -> BlockMeans:
    """For as few as two seeds. Pools the pixels' variances, which needs a box filter."""
    seeds = len(renders)
    area = _block_sums(np.ones_like(renders[0]), size)
    variances = renders.var(axis=0, ddof=1) / seeds
    total = _block_sums(variances, size)
    # Satterthwaite's formula. The square of a variance from n seeds is (n + 1) / (n - 1) too
    # large on average, which turns his n - 1 into n + 1.
    freedom = (seeds + 1) * total**2 / (_block_sums(variances**2, size) + TINY)
    mean = _block_sums(renders.mean(axis=0), size) / area
    return BlockMeans(mean, total / area**2, freedom.clip(min=1))


def judge(
    ours: Pixels,
    theirs: Pixels,
    estimate: Callable[[Pixels, int], BlockMeans],
    block_size: int,
    light_traced: Pixels | None = None,
) -> Agreement:
    """A few runs of a path tracer can lack a rare caustic, and so any sign of it in their variance.

    A block that is too bright for them is held to the light tracer, if that is nearer to ours.
    """
    our_blocks, their_blocks = estimate(ours, block_size), estimate(theirs, block_size)
    z = _welch_z(our_blocks, their_blocks)
    z_limit = sidak_limit(FALSE_ALARM_RATE, tests=z.size)
    is_caustic = np.zeros_like(z, dtype=bool)
    if light_traced is not None:
        second = estimate(light_traced, block_size)
        is_caustic = (z > z_limit) & (2 * second.mean > our_blocks.mean + their_blocks.mean)
        z = np.where(is_caustic, _welch_z(our_blocks, second), z)
    row, column, channel = np.unravel_index(np.abs(z).argmax(), z.shape)
    return Agreement(
        mean_difference=mean_difference(ours, theirs),
        worst_z=float(z[row, column, channel]),
        worst_block=(int(column) * block_size, int(row) * block_size),
        z_limit=z_limit,
        light_traced_blocks=int(is_caustic.any(axis=-1).sum()),
    )


def mean_difference(ours: Pixels, theirs: Pixels) -> float:
    """Ours over theirs, less one, in the channel where it is largest."""
    our_mean, their_mean = ours.mean(axis=(0, 1, 2)), theirs.mean(axis=(0, 1, 2))
    return float(max((our_mean - their_mean) / (their_mean + TINY), key=abs))


def sidak_limit(false_alarm_rate: float, tests: int) -> float:
    """The |z| that chance passes, in any of so many tests, only at the given rate."""
    rate_per_test = 1 - (1 - false_alarm_rate) ** (1 / tests)
    return -NormalDist().inv_cdf(rate_per_test / 2)


def _welch_z(ours: BlockMeans, theirs: BlockMeans) -> Pixels:
    floor = NOISE_FLOOR * (theirs.mean + 0.1 * theirs.mean.mean())
    variance = ours.variance + theirs.variance + floor**2 + TINY
    t = (ours.mean - theirs.mean) / np.sqrt(variance)
    doubt = sum((side.variance / variance) ** 2 / side.freedom for side in (ours, theirs))
    freedom = 1 / (doubt + TINY)
    # Wallace's (1959) map from Student's t to the normal deviate with the same tail.
    z = (8 * freedom + 1) / (8 * freedom + 3) * np.sqrt(freedom * np.log1p(t**2 / freedom))
    return np.asarray(np.copysign(z, t))


def _block_sums(values: Pixels, size: int) -> Pixels:
    """Blocks at the right and bottom take in the remainder, so none is too small to test."""
    for axis in (-3, -2):
        starts = size * np.arange(max(values.shape[axis] // size, 1))
        values = np.add.reduceat(values, starts, axis=axis)
    return values
