"""The points by which Scrim frames a stage."""

from itertools import product

import numpy as np
from pxr import Gf, Usd, UsdGeom

from .output import Array

MANY_INSTANCES = 100_000


def box_of(prim: Usd.Prim, boxes: UsdGeom.BBoxCache) -> Gf.BBox3d:
    """Without an extent, USD would bound each of many instances. Their positions will do."""
    instancer = UsdGeom.PointInstancer(prim)
    if instancer and not instancer.GetExtentAttr().HasAuthoredValue():
        positions = instancer.GetPositionsAttr().Get(boxes.GetTime()) or []
        if len(positions) >= MANY_INSTANCES:
            extent = Gf.Range3d(*map(Gf.Vec3d, UsdGeom.PointBased.ComputeExtent(positions)))
            return Gf.BBox3d(extent, instancer.ComputeLocalToWorldTransform(boxes.GetTime()))
    return boxes.ComputeWorldBound(prim)


def outline_of(prims: list[Usd.Prim], purposes: list[str], times: list[float]) -> Array:
    """The corners of their boxes."""
    ranges, matrices = [], []
    boxes = UsdGeom.BBoxCache(times[0], purposes)
    for time in times:
        boxes.SetTime(time)
        for box in (box_of(prim, boxes) for prim in prims):
            if not (extent := box.GetRange()).IsEmpty():
                ranges.append((*extent.min, *extent.max))
                matrices.append(np.asarray(box.GetMatrix()))
    corners = np.reshape(ranges, (-1, 6))[:, list(product((0, 3), (1, 4), (2, 5)))]
    worlds = np.reshape(matrices, (-1, 4, 4))
    points = (corners @ worlds[:, :3, :3] + worlds[:, 3:, :3]).reshape(-1, 3)
    return np.asarray(points[np.abs(points).max(axis=1, initial=0) < 1e18])
