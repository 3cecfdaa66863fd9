"""Which time codes are read. One time code is one of Scrim's frames."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import TypeVar

from pxr import Gf

T = TypeVar("T")


@dataclass
class Timing:
    now: float  # A time code,
    frame: int  # and what Scrim calls it.
    reach: float  # Of the shutter, either way.
    has_motion: bool = field(default=False, init=False)

    @property
    def interval(self) -> Gf.Interval:
        """Motion vectors look one frame further."""
        return Gf.Interval(self.now - self.reach, self.now + self.reach + 1)

    def keys(
        self, value_at: Callable[[float], T], authored: Iterable[float], step: float, scale: float
    ) -> list[tuple[float, T]]:
        """By frame: at the authored times, and every `step`. `scale` is the blur's."""
        self.has_motion = True
        first, last = -self.reach, self.reach + 1
        even = range(math.ceil(first / step), math.floor(last / step) + 1)
        offsets = [first, last, *(index * step for index in even)]
        offsets += [time - self.now for time in authored]
        # Frames are stored in single precision, where nearer ones would be equal.
        distinct = sorted({round(offset * 128) / 128 for offset in offsets})
        return [(self.frame + offset, value_at(self.now + offset * scale)) for offset in distinct]
