"""What the renderers have in common."""

from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

import numpy as np

from images import Pixels


@dataclass(frozen=True)
class Render:
    image: Pixels
    samples_per_pixel: int  # As taken: Mitsuba's multijitter rounds 128 up to an 11 x 12 grid.
    load_seconds: float
    render_seconds: float
    peak_memory_bytes: int


def load_render(file: Path) -> Render:
    """From an .npz file that has an array for each field."""
    with np.load(file) as saved:
        numbers = {name: saved[name].item() for name in saved if name != "image"}
        return Render(image=saved["image"], **numbers)


class Renderer(Protocol):
    """One renderer, bound to one scene."""

    def render(self, seed: int) -> Render: ...


class RenderError(Exception):
    """A renderer gave no usable image. The message is one line, fit for a table."""


class ScrimRefusedError(RenderError):
    """Scrim turned the scene down as bad or unsupported input."""


class NoPeerError(RenderError):
    """The peer cannot render the scene, so there is nothing to hold Scrim to."""
