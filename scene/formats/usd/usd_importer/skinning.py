"""UsdSkel's joints and blend shapes, which USD itself evaluates."""

import numpy as np
from pxr import Gf, Usd, UsdGeom, UsdSkel, Vt

from .messages import PrimError
from .output import Array, floats


class Skeletons:
    """Those under one SkelRoot."""

    def __init__(self, root: Usd.Prim) -> None:
        self.cache = UsdSkel.Cache()
        self.cache.Populate(UsdSkel.Root(root), Usd.TraverseInstanceProxies())

    def skin_of(self, prim: Usd.Prim) -> "Skin | None":
        query = self.cache.GetSkinningQuery(prim)
        skeleton = UsdSkel.BindingAPI(prim).GetInheritedSkeleton()
        if not query or not skeleton:
            return None
        return Skin(prim, query, self.cache.GetSkelQuery(skeleton))


class Skin:
    """Its results are in the prim's own space."""

    def __init__(
        self, prim: Usd.Prim, query: UsdSkel.SkinningQuery, skeleton: UsdSkel.SkeletonQuery
    ) -> None:
        self.prim, self.query, self.skeleton = prim, query, skeleton

    def sample_times(self, interval: Gf.Interval) -> list[float]:
        animation = self.skeleton.GetAnimQuery()
        return list(animation.GetJointTransformTimeSamplesInInterval(interval)) if animation else []

    def from_skeleton(self, time: float) -> Gf.Matrix4d:
        worlds = UsdGeom.XformCache(time)
        to_world = worlds.GetLocalToWorldTransform(self.skeleton.GetPrim())
        return to_world * worlds.GetLocalToWorldTransform(self.prim).GetInverse()

    def joint_matrices(self, time: float) -> Vt.Matrix4dArray:
        matrices = self.skeleton.ComputeSkinningTransforms(time)
        if not matrices:
            raise PrimError(f"its skeleton {self.skeleton.GetPrim().GetPath()} cannot be posed")
        return matrices

    def rigid_transform(self, time: float) -> Gf.Matrix4d:
        """For a prim that has no points."""
        posed = self.query.ComputeSkinnedTransform(self.joint_matrices(time), time)
        return posed * self.from_skeleton(time)

    def blended(self, points: Array, time: float) -> Array:
        animation = self.skeleton.GetAnimQuery()
        if not self.query.HasBlendShapes() or not animation:
            return points
        by_name = dict(
            zip(
                animation.GetBlendShapeOrder(),
                animation.ComputeBlendShapeWeights(time) or [],
                strict=False,
            )
        )
        weights = Vt.FloatArray([by_name.get(name, 0) for name in self.query.GetBlendShapeOrder()])
        shapes = UsdSkel.BlendShapeQuery(UsdSkel.BindingAPI(self.prim))
        moved = Vt.Vec3fArray.FromNumpy(points)
        indices, offsets = (
            shapes.ComputeBlendShapePointIndices(),
            shapes.ComputeSubShapePointOffsets(),
        )
        if not shapes.ComputeDeformedPoints(
            *shapes.ComputeSubShapeWeights(weights), indices, offsets, moved
        ):
            raise PrimError("its blend shapes do not fit its points")
        return np.asarray(moved)

    def skinned(self, points: Array, time: float) -> Array:
        if not self.query.HasJointInfluences():
            return points
        moved = Vt.Vec3fArray.FromNumpy(floats(points))
        if not self.query.ComputeSkinnedPoints(self.joint_matrices(time), moved, time):
            raise PrimError("its joints and weights do not fit its points or its skeleton")
        matrix = np.asarray(self.from_skeleton(time))
        return floats(np.asarray(moved) @ matrix[:3, :3] + matrix[3, :3])

    def normal_matrices(self, points: Array, time: float) -> Array:
        """For each point. Its skinning is affine, so three more points give that map exactly."""
        step = np.eye(3) * max(float(np.abs(points).max()), 1e-6)
        origin = self.skinned(points, time).astype(np.float64)
        x, y, z = (self.skinned(points + offset, time) - origin for offset in step)
        cofactors = np.stack([np.cross(y, z), np.cross(z, x), np.cross(x, y)], axis=1)
        signs = np.where((x * cofactors[:, 0]).sum(axis=1) < 0, -1, 1)
        return np.asarray(cofactors * signs[:, None, None] / step[0, 0] ** 2)
