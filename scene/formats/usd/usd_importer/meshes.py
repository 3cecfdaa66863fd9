"""UsdGeomMesh, with its subsets and primvars."""

from collections.abc import Mapping

import numpy as np
from pxr import Usd, UsdGeom

from .context import Site
from .deformation import Points
from .materials import Material
from .output import Node, floats, integers
from .primvars import Primvar, primvars_at, read_builtin, read_wanted
from .subdivision import add_subdivision
from .topology import Topology

SCHEMES = {"catmullClark": "catmull_clark", "loop": "loop"}
PREFIXES = {
    "vertex": "vertex_",
    "varying": "varying_",
    "faceVarying": "corner_",
    "uniform": "face_",
    "constant": "constant_",
}

# The names for which Scrim's MaterialX reader falls back on the mesh's uvs.
UV_NAMES = ("st", "st0", "st_0", "uv", "UV0", "UVMap", "map1")


def read_mesh(site: Site) -> Node | None:
    points = Points(site)
    if len(points.now) == 0 or len(site.get("faceVertexCounts", [])) == 0:
        return None
    scheme = SCHEMES.get(site.get("subdivisionScheme"))
    holes = integers(site.get("holeIndices", []))
    topology = Topology(site, len(points.now), holes[:0] if scheme else holes)
    if len(topology.counts) == 0:
        return None

    mesh = site.node("shape", "mesh").set(positions=points.now, indices=topology.indices)
    mesh.set(counts=topology.counts if topology.counts.max() > 3 else None)
    add_motion(mesh, points)
    primvars = primvars_at(site)
    materials = add_materials(site, mesh, topology, primvars)
    uvs = add_primvars(site, mesh, topology, primvars, materials)
    if scheme:
        add_subdivision(site, mesh.set(subdivision=scheme), topology, holes, uvs)
    else:
        add_normals(site, mesh.set(keep_front=True), topology, points, primvars)
    return mesh


def add_motion(mesh: Node, points: Points) -> None:
    """Each key is a morph target."""
    keys = points.keys("faceVertexIndices")
    if not keys:
        return
    moved = [index for index, (frame, _) in enumerate(keys) if frame != points.site.timing.frame]
    offsets = np.concatenate([keys[index][1] - points.now for index in moved])
    mesh.set(
        morph_positions=np.nan_to_num(offsets, copy=False, posinf=0, neginf=0),
        morph_weight_keys=floats(np.eye(len(keys))[:, moved]),
        morph_weight_times=floats([frame for frame, _ in keys]),
    )


def add_materials(
    site: Site, mesh: Node, topology: Topology, primvars: Mapping[str, UsdGeom.Primvar]
) -> list[Material]:
    children = site.prim.GetFilteredChildren(Usd.TraverseInstanceProxies(Usd.PrimIsActive))
    subsets = [
        subset
        for subset in filter(None, map(UsdGeom.Subset, children))
        if subset.GetElementTypeAttr().Get() == "face"
        and subset.GetFamilyNameAttr().Get() in ("materialBind", "")
    ]
    numbers = np.zeros(topology.sizes["uniform"] if subsets else 1, np.int32)
    for number, subset in enumerate(subsets, 1):
        faces = integers(subset.GetIndicesAttr().Get(site.timing.now) or [])
        is_valid = (faces >= 0) & (faces < len(numbers))
        if not is_valid.all():
            site.messages.warn(subset.GetPrim(), "it names faces that its mesh lacks")
        numbers[faces[is_valid]] = number
    if subsets:
        numbers = numbers[topology.faces]

    materials = {}
    for number in np.flatnonzero(np.bincount(numbers)).tolist():
        bound = site.materials.bound_to(subsets[number - 1].GetPrim() if number else site.prim)
        materials[number] = bound or site.materials.display(site, primvars)
    if len(distinct := {material.node for material in materials.values()}) == 1:
        mesh.hold(*distinct)
    else:
        mesh.set(face_material_index=floats(numbers))
        mesh.set(**{f"material_{number}": material.node for number, material in materials.items()})
    return list(materials.values())


def add_primvars(
    site: Site,
    mesh: Node,
    topology: Topology,
    primvars: Mapping[str, UsdGeom.Primvar],
    materials: list[Material],
) -> Primvar | None:
    """Only those that its materials read are sent, and one set of uvs, which is returned."""
    names = {name for material in materials for name in material.primvars}
    typed = [
        name for name, given in primvars.items() if given.GetTypeName().role == "TextureCoordinate"
    ]
    likely = [name for material in materials for name in material.uv_sets] + [*UV_NAMES, *typed]
    uv_name = next((name for name in likely if name in primvars), "")
    found = read_wanted(site, names | {uv_name}, primvars, topology.sizes)

    uvs = found.get(uv_name)
    if uvs is not None and uvs.rows.shape[1] >= 2:
        rows, uvs_by = topology.field_of(uvs)
        mesh.set(uvs=floats(rows[:, :2]), uvs_by=uvs_by, flip_tex_coords=True)
        mesh.set(smooth_tangents=any(material.reads_tangents for material in materials))
        if uv_name in UV_NAMES:
            names.discard(uv_name)
    elif any(material.reads_images for material in materials):
        mesh.set(uvs=np.zeros((topology.sizes["vertex"], 2), np.float32), uvs_by="vertex")
        if not any(material.uv_sets for material in materials):
            site.warn("it has no uvs for the images of its material")
    for name in (name for material in materials for name in material.uv_sets):
        if name not in found and name not in site.offered and (uvs is None or name not in UV_NAMES):
            site.warn(f'its material reads the uvs "{name}", which it lacks')
    for name in sorted(names & found.keys()):
        mesh.set(**{PREFIXES[found[name].interpolation] + name: topology.rows_of(found[name])})
    return uvs


def add_normals(
    site: Site,
    mesh: Node,
    topology: Topology,
    points: Points,
    primvars: Mapping[str, UsdGeom.Primvar],
) -> None:
    """Polygons without normals are flat."""
    normals = read_builtin(site, "normals", primvars, topology.sizes)
    if normals is None or normals.rows.shape[1] != 3:
        mesh.set(face_normals=True)
        return
    rows, normals_by = topology.field_of(normals)
    if points.skin:
        blended = points.skin.blended(points.rest, site.timing.now)
        if not np.array_equal(blended, points.rest):
            by_corner = rows if normals_by == "corner" else rows[topology.indices]
            rows, normals_by = topology.bent(by_corner, points.rest, blended), "corner"
        matrices = points.skin.normal_matrices(points.rest, site.timing.now)
        matrices = matrices[topology.indices] if normals_by == "corner" else matrices
        rows = floats(np.einsum("ni,nij->nj", rows, matrices))
    mesh.set(normals=rows, normals_by=normals_by)
