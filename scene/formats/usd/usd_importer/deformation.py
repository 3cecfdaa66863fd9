"""The points of a mesh, curves or particles, now and around the shutter."""

import numpy as np
from pxr import UsdGeom

from .context import Site
from .messages import PrimError
from .output import Array, floats


class Points:
    def __init__(self, site: Site) -> None:
        self.site = site
        self.skin = site.scope.skeletons and site.scope.skeletons.skin_of(site.prim)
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
        if self.has_velocities:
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
        curves = self.skin or site.is_authored("accelerations")
        keys = site.keys(self.rest_at, authored, 0.5 if curves else 1)
        changes = any(rest.shape != self.rest.shape for _, rest in keys)
        if changes or (not self.has_velocities and any(map(site.changes, topology))):
            site.messages.add(
                "assumed", site.prim, "its points come and go, so it needs velocities to be blurred"
            )
            return []
        times = [time for _, time in site.keys(float, authored, 0.5 if curves else 1)]
        keys = [
            (frame, self.posed(rest, time)) for (frame, rest), time in zip(keys, times, strict=True)
        ]
        return [] if all(np.array_equal(points, self.now) for _, points in keys) else keys
