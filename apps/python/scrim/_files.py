"""Images to and from files."""

from collections.abc import Iterable

from numpy.typing import ArrayLike

from . import _checks as check
from . import _core
from ._context import Context, given_or_shared
from ._errors import Error, diagnostics_from, warn
from ._image import Image, as_image


def read_image(path: check.StrPath, *, context: Context | None = None) -> Image:
    """Reads every layer of an EXR as it is stored, or any other format as linear light."""
    context = given_or_shared(context)
    native, diagnostics = _core.read_image(context._native, check.path("path", path))
    warn(diagnostics_from(diagnostics))
    return Image._adopt(native, context, _core.OutputSettings())


def write_image(
    path: check.StrPath,
    image: Image | ArrayLike,
    *,
    float_output: bool | None = None,
    exposure: float | None = None,
    view: str = "",
) -> None:
    """Writes every layer to an .exr, or the beauty for a screen to a .png, .jpg or .tif.

    A render is written as its film and settings ask. `float_output` gives an EXR 32-bit colour.
    The other formats take an `exposure` in stops, and a `view`: "srgb", "filmic", or one of the
    colour config. The file is replaced whole or not at all.
    """
    path = check.path("path", path)
    image = as_image("image", image)
    output = image._output.changed(
        check.optional(check.flag, "float_output", float_output),
        None if exposure is None else check.number("exposure", exposure, -100, 100),
        check.text("view", view),
    )
    is_exr = path.lower().endswith(".exr")
    if is_exr and (exposure is not None or view):
        raise Error("an EXR stays linear, so it takes no exposure or view")
    if not is_exr and float_output:
        raise Error("only an .exr can hold 32-bit colour")
    _core.write_image(image._context._native, path, image._native(), output)


def merge_shards(paths: Iterable[check.StrPath], *, context: Context | None = None) -> Image:
    """Joins the EXRs of all the shards of one frame, as `scrim merge` does."""
    names = check.each(check.path, "paths", paths)
    if not names:
        raise Error("there are no shards to merge")
    native, output = _core.merge_shards(names)
    return Image._adopt(native, given_or_shared(context), output)


def bake_environment(
    path: check.StrPath, folder: check.StrPath, *, context: Context | None = None
) -> None:
    """Writes the real-time lighting of a panorama to a folder, as `scrim bake` does."""
    _core.bake_environment(
        given_or_shared(context)._native, check.path("path", path), check.path("folder", folder)
    )
