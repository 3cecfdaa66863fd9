"""The simple shapes. A sphere is exact, and the others are meshes."""

from collections.abc import Callable
from math import pi

import numpy as np
from pxr import Gf

from .context import Site
from .meshes import UV_NAMES
from .output import Array, Node, floats, integers, matrix
from .primvars import primvars_at, read_wanted

SEGMENTS = 128  # Round an axis. The outline is then off by 0.03% of the radius.

# A profile has rows of radius, height and the two parts of the normal.
Profile = list[tuple[float, float, float, float]]


def along_axis(site: Site, vectors: Array) -> Array:
    """From z to the prim's axis."""
    return floats(np.roll(vectors, {"X": 1, "Y": 2}.get(site.get("axis"), 0), axis=1))


def lathe(site: Site, *profiles: Profile) -> Node:
    """Each profile runs upwards, and is smooth within itself."""
    radius, height, outwards, upwards = np.array([row for rows in profiles for row in rows]).T[
        ..., None
    ]
    turns = np.linspace(0, 1, SEGMENTS + 1)
    cosine, sine = np.cos(2 * pi * (turns % 1)), np.sin(2 * pi * (turns % 1))

    def grid(*columns: Array) -> Array:
        return np.stack(np.broadcast_arrays(*columns), axis=-1).reshape(-1, len(columns))

    rows = np.delete(np.arange(len(radius)), np.cumsum([len(rows) for rows in profiles]) - 1)
    first = (rows[:, None] * len(turns) + np.arange(SEGMENTS)).reshape(-1, 1)
    lengths = np.cumsum(
        np.hypot(np.diff(radius[:, 0], prepend=0), np.diff(height[:, 0], prepend=height[0, 0]))
    )
    return site.node("shape", "mesh").set(
        positions=along_axis(site, grid(radius * cosine, radius * sine, height)),
        normals=along_axis(site, grid(outwards * cosine, outwards * sine, upwards)),
        uvs=floats(grid(turns, lengths[:, None] / max(lengths[-1], 1e-30))),
        indices=integers(
            first + np.array([0, 1, len(turns) + 1, 0, len(turns) + 1, len(turns)])
        ).ravel(),
    )


def end_radii(site: Site) -> tuple[float, float]:
    radius = site.get("radius")
    return abs(site.get("radiusBottom", radius)), abs(site.get("radiusTop", radius))


def frustum(site: Site, bottom: float, top: float) -> Node:
    half = abs(site.get("height")) / 2
    side = 2 * half, bottom - top
    return lathe(
        site,
        [(0, -half, 0, -1), (bottom, -half, 0, -1)],
        [(bottom, -half, *side), (top, half, *side)],
        [(top, half, 0, 1), (0, half, 0, 1)],
    )


def capsule(site: Site) -> Node:
    """Two balls, and the cone that touches both."""
    half, (bottom, top) = abs(site.get("height")) / 2, end_radii(site)
    joint = np.arcsin(np.clip((bottom - top) / max(2 * half, 1e-30), -1, 1))
    return lathe(
        site,
        [
            (radius * np.cos(angle), centre + radius * np.sin(angle), np.cos(angle), np.sin(angle))
            for radius, centre, ends in (
                (bottom, -half, (-pi / 2, joint)),
                (top, half, (joint, pi / 2)),
            )
            for angle in np.linspace(ends[0], ends[1], SEGMENTS // 4 + 1)
        ],
    )


def quads(site: Site, corners: Array) -> Node:
    count = len(corners) // 4
    return site.node("shape", "mesh").set(
        positions=floats(corners),
        indices=integers(range(4 * count)),
        counts=integers([4] * count),
        uvs=floats([(0, 0), (1, 0), (1, 1), (0, 1)] * count),
        face_normals=True,
    )


def cube(site: Site) -> Node:
    front = np.array([(-1, -1, 1), (1, -1, 1), (1, 1, 1), (-1, 1, 1)]) * abs(site.get("size")) / 2
    sides = [
        np.roll(front * (sign, 1, sign), shift, axis=1) for sign in (1, -1) for shift in range(3)
    ]
    return quads(site, np.concatenate(sides))


def plane(site: Site) -> Node:
    """Its width lies along x, or along z if it faces x."""
    across, up = np.array([(-1, 1, 1, -1), (-1, -1, 1, 1)]) * [
        [site.get("width") / 2],
        [site.get("length") / 2],
    ]
    zero = np.zeros(4)
    columns = {"X": (zero, up, -across), "Y": (across, zero, -up)}.get(
        site.get("axis"), (across, up, zero)
    )
    return quads(site, np.stack(columns, axis=1))


def sphere(site: Site) -> Node:
    return site.node("shape", "sphere").set(
        to_world=matrix(Gf.Matrix4d().SetScale(abs(site.get("radius"))))
    )


SOLIDS: dict[str, Callable[[Site], Node]] = {
    "Capsule": capsule,
    "Capsule_1": capsule,
    "Cone": lambda site: frustum(site, abs(site.get("radius")), 0),
    "Cube": cube,
    "Cylinder": lambda site: frustum(site, *end_radii(site)),
    "Cylinder_1": lambda site: frustum(site, *end_radii(site)),
    "Plane": plane,
    "Sphere": sphere,
}


def read_solid(site: Site) -> Node:
    primvars = primvars_at(site)
    material = site.materials.of(site, primvars)
    shape = SOLIDS[site.prim.GetTypeName()](site).hold(material.node)
    for name in sorted(material.primvars & primvars.keys() - set(UV_NAMES)):
        if primvars[name].GetInterpolation() != "constant":
            site.warn(f'only the first value of its "{name}" is used')
    constants = read_wanted(site, material.primvars, primvars, {})
    if shape.type == "mesh":
        shape.set(keep_front=True, flip_tex_coords=True)
        return shape.set(**{f"constant_{name}": given.rows for name, given in constants.items()})
    if not constants:
        return shape
    # An exact sphere has no attributes, but an instance has.
    instance = site.node("shape", "instances").hold(site.shapegroup(shape))
    instance.set(transforms=floats(np.eye(3, 4)).ravel())
    return instance.set(**{f"instance_{name}": given.rows for name, given in constants.items()})
