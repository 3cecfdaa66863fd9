"""The points by which Scrim frames a stage."""

from itertools import product

import numpy as np
from pxr import Gf, Usd, UsdGeom, Vt

from .context import Site
from .output import Array

MANY_INSTANCES = 100_000


def points_of(site: Site, time: Usd.TimeCode) -> Vt.Vec3fArray | None:
    """Those that say better than an extent where it is. That may be stale, or miss a skin."""
    if mesh := UsdGeom.Mesh(site.prim):
        points = mesh.GetPointsAttr().Get(time)
        skin = site.skin()
        if skin and points:
            rest = skin.blended(np.asarray(points), time.GetValue())
            return Vt.Vec3fArray.FromNumpy(skin.skinned(rest, time.GetValue()))
        return points
    # Without an extent, USD would bound each of many instances.
    instancer = UsdGeom.PointInstancer(site.prim)
    if instancer and not instancer.GetExtentAttr().HasAuthoredValue():
        positions = instancer.GetPositionsAttr().Get(time) or []
        return positions if len(positions) >= MANY_INSTANCES else None
    return None


def box_of(site: Site, boxes: UsdGeom.BBoxCache, worlds: UsdGeom.XformCache) -> Gf.BBox3d:
    with site.messages.guarding(site.prim):
        if points := points_of(site, boxes.GetTime()):
            extent = Gf.Range3d(*map(Gf.Vec3d, UsdGeom.PointBased.ComputeExtent(points)))
            return Gf.BBox3d(extent, worlds.GetLocalToWorldTransform(site.prim))
    return boxes.ComputeWorldBound(site.prim)


def outline_of(sites: list[Site], purposes: list[str], times: list[float]) -> Array:
    """The corners of their boxes."""
    ranges, matrices = [], []
    boxes = UsdGeom.BBoxCache(times[0], purposes)
    for time in times:
        boxes.SetTime(time)
        worlds = UsdGeom.XformCache(time)
        for box in (box_of(site, boxes, worlds) for site in sites):
            if not (extent := box.GetRange()).IsEmpty():
                ranges.append((*extent.min, *extent.max))
                matrices.append(np.asarray(box.GetMatrix()))
    corners = np.reshape(ranges, (-1, 6))[:, list(product((0, 3), (1, 4), (2, 5)))]
    worlds = np.reshape(matrices, (-1, 4, 4))
    points = (corners @ worlds[:, :3, :3] + worlds[:, 3:, :3]).reshape(-1, 3)
    return np.asarray(points[np.abs(points).max(axis=1, initial=0) < 1e18])
