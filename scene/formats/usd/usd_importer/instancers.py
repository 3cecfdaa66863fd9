"""UsdGeomPointInstancer and UsdGeomPoints, each as one array of instances."""

from collections.abc import Callable

import numpy as np
from pxr import Usd, UsdGeom

from .context import Prototype, Site
from .deformation import Points, drift_of, note_changing_points
from .messages import PrimError
from .output import Array, Node, floats, integers, rows_of
from .primvars import primvars_at, read_builtin, read_wanted

PLACEMENTS = ("positions", "orientations", "orientationsf", "scales")
RATES = ("velocities", "accelerations", "angularVelocities")


def sizes_for(count: int) -> dict[str, int]:
    return dict.fromkeys(("vertex", "varying", "faceVarying"), count)


def add_attributes(
    site: Site, instances: Node, names: set[str], count: int, kept: Array | slice
) -> None:
    for name, primvar in read_wanted(site, names, primvars_at(site), sizes_for(count)).items():
        rows = np.broadcast_to(primvar.rows, (count, primvar.rows.shape[1]))
        instances.set(**{f"instance_{name}": floats(rows[kept])})


def set_transforms(instances: Node, keys: list[tuple[float, Array]]) -> None:
    """Each key has the three rows of every copy."""
    is_still = all(np.array_equal(rows, keys[0][1]) for _, rows in keys[1:])
    transforms = floats(keys[0][1] if is_still else [rows for _, rows in keys])
    if not np.isfinite(transforms).all():
        raise PrimError("it has a NaN or an infinity")
    instances.set(transforms=transforms.reshape(-1, 12))
    instances.set(transform_times=None if is_still else floats([frame for frame, _ in keys]))


def read_points(site: Site) -> Node | None:
    """They are balls."""
    points = Points(site)
    count = len(points.now)
    if count == 0:
        return None
    primvars = primvars_at(site)
    widths = read_builtin(site, "widths", primvars, sizes_for(count))

    def placed(positions: Array) -> Array:
        rows = np.zeros((count, 3, 4), np.float32)
        rows[:, [0, 1, 2], [0, 1, 2]] = 0.5 if widths is None else widths.rows[:, :1].clip(0) / 2
        rows[:, :, 3] = positions
        return rows

    material = site.materials.of(site, primvars)
    ball = site.node("shape", "sphere").hold(material.node)
    instances = site.node("shape", "instances").hold(site.shapegroup(ball))
    keys = points.keys("ids") or [(0, points.now)]
    set_transforms(instances, [(frame, placed(positions)) for frame, positions in keys])
    add_attributes(site, instances, material.primvars, count, slice(None))
    return instances


def instance_keys(site: Site, count: int, kept: Array | slice) -> list[tuple[float, Array]]:
    instancer, now = UsdGeom.PointInstancer(site.prim), site.timing.now
    has_rates = any(len(site.get(name, [])) > 0 for name in RATES)

    def rows_at(time: float) -> Array | None:
        # From one base, USD takes velocities if there are any, and otherwise blends the samples.
        matrices = instancer.ComputeInstanceTransformsAtTime(
            time, now if has_rates else time, instancer.ExcludeProtoXform, instancer.IgnoreMask
        )
        if len(matrices) != count:
            return None
        rows = floats(rows_of(matrices)[kept])
        if has_rates and instancer.GetPositionsAttr().GetNumTimeSamples() == 0:
            rows[:, :, 3] += drift_of(site, count, time)[kept]
        return rows

    spins = instancer.GetAngularVelocitiesAttr()
    if spins.Get(now) and spins.GetNumTimeSamples() == 0:
        site.messages.add(
            "assumed", site.prim, "its angularVelocities need time samples to blur it"
        )
    still = rows_at(now)
    if still is None:
        raise PrimError(
            f"its positions, orientations and scales do not fit its {count} protoIndices"
        )
    if not has_rates and not site.varies(*PLACEMENTS):
        return [(0, still)]
    authored = [] if has_rates else site.sample_times(*PLACEMENTS)
    keys = site.keys(rows_at, authored, 0.25 if count < 50_000 else 1)
    whole = [(frame, rows) for frame, rows in keys if rows is not None]
    if len(whole) == len(keys) and (has_rates or not site.changes("ids")):
        return whole
    note_changing_points(site)
    return [(0, still)]


def read_instancer(
    site: Site, read_prototype: Callable[[Usd.Prim, Prototype], Node | None]
) -> Node | None:
    instancer = UsdGeom.PointInstancer(site.prim)
    numbers = integers(site.get("protoIndices", []))
    if len(numbers) == 0:
        return None
    targets = instancer.GetPrototypesRel().GetForwardedTargets()
    if not 0 <= numbers.min() <= numbers.max() < len(targets):
        raise PrimError(f"its protoIndices reach beyond its {len(targets)} prototypes")

    prototype = Prototype(site.offered.union(primvars_at(site)))
    instances = site.node("shape", "instances")
    places = np.full(len(targets), -1, np.int32)
    for number in np.flatnonzero(np.bincount(numbers)):
        prim = site.prim.GetStage().GetPrimAtPath(targets[number])
        if not prim:
            site.warn(f"its prototype {targets[number]} is missing")
        elif group := read_prototype(prim, prototype):
            places[number] = len(instances.values)
            instances.hold(group)

    choices = places[numbers]
    is_kept = choices >= 0
    if mask := instancer.ComputeMaskAtTime(site.timing.now):
        is_kept &= np.array(mask, bool)
    if not is_kept.any():
        return None
    kept = slice(None) if is_kept.all() else is_kept
    instances.set(prototypes=choices[kept])
    set_transforms(instances, instance_keys(site, len(numbers), kept))
    add_attributes(site, instances, prototype.wanted, len(numbers), kept)
    return instances
