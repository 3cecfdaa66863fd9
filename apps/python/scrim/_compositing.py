"""New images from a render's layers."""

from collections.abc import Mapping

from numpy.typing import ArrayLike

from . import _checks as check
from . import _core
from ._errors import diagnostics_from, warn
from ._image import Image, as_image


def can_denoise() -> bool:
    """Whether `denoise` can work here."""
    return _core.can_denoise()


def denoise(image: Image) -> Image:
    """Returns the image denoised, with its old beauty as the layer "noisy".

    It keeps more detail if the image has the layers "albedo" and "N". Layers of light are denoised
    too, and each whole set still sums to the beauty.
    """
    image = as_image("image", image)
    return image._like(_core.denoise(image._context._native, image._native()))


def regrade(image: Image, gains: Mapping[str, ArrayLike]) -> Image:
    """Scales light groups or other layers of one set, and changes the beauty to match.

    A gain is a number or a colour. Layers that would no longer fit the beauty are left out.
    """
    image = as_image("image", image)
    colors = [
        (check.text("each name in gains", layer), check.triple(f"gains[{layer!r}]", gain).tolist())
        for layer, gain in check.items("gains", gains)
    ]
    native, diagnostics = _core.regrade(image._native(), colors)
    warn(diagnostics_from(diagnostics))
    return image._like(native)


def swap_plate(image: Image, path: check.StrPath) -> Image:
    """Returns a prelit render over the plate in another file. It needs the AOVs `prelit`."""
    image = as_image("image", image)
    native = image._native()
    _core.swap_plate(image._context._native, native, check.path("path", path))
    return image._like(native)
