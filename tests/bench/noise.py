"""The measure of noise behind "time to equal error"."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from images import Pixels

DARK_FLOOR = 0.1  # Of the image mean. Without it, nearly black pixels would decide the error.
OUTLIER_SHARE = 0.001  # Without dropping these, a few fireflies would.
BLOCK_SIDE = 8


def shared_reference(ours: Pixels, theirs: Pixels) -> Pixels:
    """The brightness that both renderers' noise is relative to: all renders, blurred 3x3."""
    mean = np.concatenate([ours, theirs]).mean(axis=0)
    padded = np.pad(mean, [(1, 1), (1, 1), (0, 0)], mode="edge")
    return np.asarray(sliding_window_view(padded, (3, 3), axis=(0, 1)).mean(axis=(-2, -1)))


def relative_error(renders: Pixels, reference: Pixels) -> float:
    """The relative variance of one render, from a stack that differs only in its seeds."""
    variance = renders.var(axis=0, ddof=1)  # For two renders, (A - B)^2 / 2.
    scale = reference**2 + (DARK_FLOOR * reference.mean()) ** 2
    errors = np.sort((variance / scale).mean(axis=-1), axis=None)
    return float(errors[: round(errors.size * (1 - OUTLIER_SHARE))].mean())


def block_means(images: Pixels) -> Pixels:
    """Of one image or a stack. Pixels that fill no whole block are left out."""
    *seeds, height, width, channels = images.shape
    side = min(BLOCK_SIDE, height, width)
    rows, columns = height // side, width // side
    whole = images[..., : rows * side, : columns * side, :]
    return np.asarray(whole.reshape(*seeds, rows, side, columns, side, channels).mean((-4, -2)))
