"""The points of a mesh, curves or particles, now and around the shutter."""

import numpy as np
from pxr import UsdGeom

from .context import Site
from .messages import PrimError
from .output import Array, floats


def drift_of(site: Site, count: int, time: float) -> Array:
    """By velocities that have no time samples, as in a cache of one frame. USD ignores those."""
    seconds = (time - site.timing.now) / site.prim.GetStage().GetTimeCodesPerSecond()
    drift = np.zeros((count, 3), np.float32)
    for name, factor in (("velocities", seconds), ("accelerations", seconds**2 / 2)):
        if len(rates := site.get(name, [])) == count and factor != 0:
            drift += floats(rates) * factor
    return drift


def note_changing_points(site: Site) -> None:
    text = "its points come and go, so it needs velocities to be blurred"
    site.messages.add("assumed", site.prim, text)


class Points:
    def __init__(self, site: Site) -> None:
        self.site = site
        self.skin = site.skin()
        self.has_velocities = len(site.get("velocities", [])) > 0
        self.rest = self.rest_at(site.timing.now)
        if not np.isfinite(self.rest).all():
            raise PrimError("its points have a NaN or an infinity")
        self.now = self.posed(self.rest, site.timing.now)

    @property
    def moves(self) -> bool:
        return bool(self.skin) or self.has_velocities or self.site.varies("points")

    def rest_at(self, time: float) -> Array:
        shape = UsdGeom.PointBased(self.site.prim)
        if self.has_velocities and shape.GetPointsAttr().GetNumTimeSamples() == 0:
            points = floats(self.site.get("points", [])).reshape(-1, 3)
            points = points + drift_of(self.site, len(points), time)
        elif self.has_velocities:
            points = shape.ComputePointsAtTime(time, self.site.timing.now)
        else:
            points = shape.GetPointsAttr().Get(time)
        return floats([] if points is None else points).reshape(-1, 3)

    def posed(self, rest: Array, time: float) -> Array:
        if not self.skin or len(rest) == 0:
            return rest
        return self.skin.skinned(self.skin.blended(rest, time), time)

    def keys(self, *topology: str) -> list[tuple[float, Array]]:
        """Empty if they stay. Only velocities tell the motion if `topology` changes."""
        site = self.site
        if not self.moves:
            return []
        authored = [] if self.has_velocities else site.sample_times("points")
        if self.skin:
            authored += self.skin.sample_times(site.timing.interval)
        step = 0.5 if self.skin or site.is_authored("accelerations") else 1
        rests = [
            (frame, time, self.rest_at(time)) for frame, time in site.keys(float, authored, step)
        ]
        changes = any(rest.shape != self.rest.shape for *_, rest in rests)
        if changes or (not self.has_velocities and any(map(site.changes, topology))):
            note_changing_points(site)
            return []
        keys = [(frame, self.posed(rest, time)) for frame, time, rest in rests]
        return [] if all(np.array_equal(points, self.now) for _, points in keys) else keys
