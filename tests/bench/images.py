"""Reading renders, and saving them as pictures to look at."""

from pathlib import Path

import mitsuba as mi
import numpy as np
from numpy.typing import NDArray

# Linear RGB as (row, column, channel). A stack of renders has one more axis in front.
Pixels = NDArray[np.float64]

DIFFERENCE_GAIN = 4.0


def read_exr(path: Path) -> Pixels:
    """Return the R, G and B channels, whatever other layers the file holds."""
    bitmap = mi.Bitmap(str(path))
    names = [field.name for field in bitmap.struct_()]
    channels = np.atleast_3d(np.array(bitmap, dtype=np.float64))
    return channels[..., [names.index(name) for name in "RGB"]]


def write_png(path: Path, image: Pixels) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    linear = mi.Bitmap(np.ascontiguousarray(image, dtype=np.float32))
    linear.convert(mi.Bitmap.PixelFormat.RGB, mi.Struct.Type.UInt8, True).write(str(path))


def save_comparison(
    folder: Path, name: str, ours: Pixels, theirs: Pixels, peer: str = "mitsuba"
) -> None:
    """Save both images and their difference: red where Scrim is brighter, blue where darker."""
    excess = DIFFERENCE_GAIN * (ours - theirs).mean(axis=-1)
    difference = np.stack([excess, np.zeros_like(excess), -excess], axis=-1).clip(min=0)
    write_png(folder / f"{name}-scrim.png", ours)
    write_png(folder / f"{name}-{peer}.png", theirs)
    write_png(folder / f"{name}-difference.png", difference)
