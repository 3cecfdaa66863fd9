"""Telling noise from change."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from numpy.typing import ArrayLike

from . import _checks as check
from . import _core
from ._context import given_or_shared
from ._files import read_image
from ._image import Image, as_image

Picture = Image | ArrayLike | check.StrPath

_METHODS: tuple[Literal["statistical", "thresholds", "exact"], ...] = (
    "statistical",
    "thresholds",
    "exact",
)


@dataclass(frozen=True)
class Comparison:
    """What `compare` found. It is true if the images are the same.

    The measures are of the beauty, and decide nothing. They are None if it could not be compared.
    """

    same: bool
    method: Literal["statistical", "thresholds", "exact"]
    findings: list[str]
    """A line for each change, and for each fault such as a NaN or a missing layer."""
    has_few_samples: bool
    """Too few for the statistical method to find much."""
    rmse: float | None
    relative_mse: float | None
    psnr: float | None
    flip: float | None

    def __bool__(self) -> bool:
        return self.same

    def __str__(self) -> str:
        return "\n".join(["same" if self.same else "different", *self.findings])


def to_image(name: str, picture: Picture) -> Image:
    if isinstance(picture, str | os.PathLike):
        return read_image(picture)
    return as_image(name, picture)


def compare(
    reference: Picture,
    test: Picture,
    *,
    exact: bool = False,
    threshold: float | None = None,
    layers: Iterable[str] = (),
) -> Comparison:
    """Compares two images, arrays or files, as `scrim diff` does.

    If both have the layer "variance", whatever their noise explains may differ. Otherwise each
    pixel may differ by the fraction `threshold`, by default 0.01. `exact` compares bits.
    `layers` picks some by name.
    """
    options = _core.ComparisonOptions(
        check.flag("exact", exact),
        check.optional(check.number, "threshold", threshold),
        ",".join(check.each(check.text, "layers", layers)),
    )
    if isinstance(reference, str | os.PathLike) and isinstance(test, str | os.PathLike):
        paths = check.path("reference", reference), check.path("test", test)
        result = _core.compare_files(given_or_shared(None)._native, *paths, options)
    else:
        first, second = to_image("reference", reference), to_image("test", test)
        result = _core.compare(second._context._native, first._native(), second._native(), options)
    return Comparison(
        result.is_same(),
        _METHODS[result.method],
        result.findings(),
        result.has_few_samples,
        *(result.measures() or (None, None, None, None)),
    )
