"""UsdGeomMesh, with its subdivision, subsets and primvars."""

import re
from collections.abc import Mapping

import numpy as np
from pxr import Usd, UsdGeom

from .context import Site
from .deformation import Points
from .materials import Material
from .messages import PrimError
from .output import Array, Node, floats, integers
from .primvars import Primvar, primvars_at, read_builtin, read_wanted

SCHEMES = {"catmullClark": "catmull_clark", "loop": "loop"}
PREFIXES = {"vertex": "vertex_", "varying": "varying_", "faceVarying": "corner_", "uniform": "face_", "constant": "constant_"}

# The names for which Scrim's MaterialX reader falls back on the mesh's uvs.
UV_NAMES = ("st", "st0", "st_0", "uv", "UV0", "UVMap", "map1")


def snake_case(name: str) -> str:
    return re.sub("([A-Z])", r"_\1", name).lower()


class Topology:
    """The faces that are kept, with their corners anticlockwise."""

    def __init__(self, site: Site, point_count: int, holes: Array) -> None:
        counts = integers(site.get("faceVertexCounts", []))
        indices = integers(site.get("faceVertexIndices", []))
        if counts.min() < 0 or counts.sum(dtype=np.int64) != len(indices):
            raise PrimError(f"its faceVertexCounts do not add up to its {len(indices)} indices")
        if len(indices) > 0 and not 0 <= indices.min() <= indices.max() < point_count:
            raise PrimError(f"its faceVertexIndices reach beyond its {point_count} points")
        self.sizes = {"vertex": point_count, "varying": point_count}
        self.sizes |= {"uniform": len(counts), "faceVarying": len(indices)}

        is_kept = counts >= 3
        is_kept[holes[(holes >= 0) & (holes < len(counts))]] = False
        is_reversed = site.get("orientation") == "leftHanded"
        self.faces: Array | slice = slice(None)
        self.corners: Array | slice = slice(None)
        if is_reversed or not is_kept.all():
            corners = np.arange(len(indices))
            if is_reversed:
                corners = np.repeat(2 * np.cumsum(counts) - counts - 1, counts) - corners
            self.faces, self.corners = np.flatnonzero(is_kept), corners[np.repeat(is_kept, counts)]
        self.counts, self.indices = counts[self.faces], indices[self.corners]

    def rows_of(self, primvar: Primvar) -> Array:
        kept = {"uniform": self.faces, "faceVarying": self.corners}
        return floats(primvar.rows[kept.get(primvar.interpolation, slice(None))])

    def field_of(self, primvar: Primvar) -> tuple[Array, str]:
        """For normals and uvs, which are by vertex or by corner."""
        rows = self.rows_of(primvar)
        if primvar.interpolation == "constant":
            return np.repeat(rows, self.sizes["vertex"], axis=0), "vertex"
        if primvar.interpolation == "uniform":
            return np.repeat(rows, self.counts, axis=0), "corner"
        return rows, "corner" if primvar.interpolation == "faceVarying" else "vertex"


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
        and subset.GetPrim().GetAuthoredPropertiesInNamespace("material")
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
    for number in np.unique(numbers).tolist():
        bound = site.materials.bound_to(subsets[number - 1].GetPrim() if number else site.prim)
        materials[number] = bound or site.materials.display(site, primvars)
    if len(materials) == 1:
        mesh.hold(*(material.node for material in materials.values()))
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
    typed = [name for name, given in primvars.items() if given.GetTypeName().role == "TextureCoordinate"]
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
    for name in sorted(names & found.keys()):
        mesh.set(**{PREFIXES[found[name].interpolation] + name: topology.rows_of(found[name])})
    return uvs


def add_normals(
    site: Site, mesh: Node, topology: Topology, points: Points, primvars: Mapping[str, UsdGeom.Primvar]
) -> None:
    """Polygons without normals are flat."""
    normals = read_builtin(site, "normals", primvars, topology.sizes)
    if normals is None or normals.rows.shape[1] != 3:
        mesh.set(face_normals=True)
        return
    rows, normals_by = topology.field_of(normals)
    if points.skin:
        matrices = points.skin.normal_matrices(points.rest, site.timing.now)
        matrices = matrices[topology.indices] if normals_by == "corner" else matrices
        rows = floats(np.einsum("ni,nij->nj", rows, matrices))
    mesh.set(normals=rows, normals_by=normals_by)


def add_subdivision(site: Site, mesh: Node, topology: Topology, holes: Array, uvs: Primvar | None) -> None:
    boundary = site.get("interpolateBoundary")
    keeps_corners = boundary == "edgeAndCorner"
    linear = snake_case(site.get("faceVaryingLinearInterpolation"))
    if uvs is not None:  # Scrim smooths all uvs as if they were face-varying.
        as_points = "corners_only" if keeps_corners else "none"
        linear = {"vertex": as_points, "faceVarying": linear}.get(uvs.interpolation, "all")
    mesh.set(subdivision_boundary="edge_and_corner" if keeps_corners else "edge_only")
    mesh.set(face_varying_linear=linear)
    if boundary == "none" and is_open(topology):
        site.warn('its border faces are drawn, although its interpolateBoundary is "none"')
    if site.get("triangleSubdivisionRule") == "smooth" and topology.counts.min() == 3:
        site.warn('its triangleSubdivisionRule "smooth" is not followed')

    kept_holes = np.flatnonzero(np.isin(np.arange(topology.sizes["uniform"])[topology.faces], holes))
    mesh.set(holes=integers(kept_holes) if len(kept_holes) else None)
    add_creases(site, mesh, topology.sizes["vertex"])


def is_open(topology: Topology) -> bool:
    ends = np.cumsum(topology.counts)
    following = np.roll(topology.indices, -1)
    following[ends - 1] = topology.indices[ends - topology.counts]
    edges = np.sort(np.stack([topology.indices, following], axis=1))
    return bool((np.unique(edges, axis=0, return_counts=True)[1] == 1).any())


def add_creases(site: Site, mesh: Node, point_count: int) -> None:
    def are_points(indices: Array) -> bool:
        return bool(((indices >= 0) & (indices < point_count)).all())

    def sharpness(name: str) -> Array:
        return np.nan_to_num(floats(site.get(name, []))).clip(0, 10)

    chains, lengths = integers(site.get("creaseIndices", [])), integers(site.get("creaseLengths", []))
    by_edge = sharpness("creaseSharpnesses")
    if len(chains) > 0:
        fits = are_points(chains) and lengths.sum() == len(chains) and lengths.min() >= 2
        if fits and len(by_edge) == len(lengths):
            by_edge = np.repeat(by_edge, lengths - 1)
        if fits and len(by_edge) == len(chains) - len(lengths):
            starts = np.delete(np.arange(len(chains)), np.cumsum(lengths) - 1)
            edges = np.stack([chains[starts], chains[starts + 1]], axis=1)
            mesh.set(crease_edges=edges, crease_sharpness=by_edge)
        else:
            site.warn("its creases are left out, since their indices, lengths and sharpnesses do not fit")

    corners, by_corner = integers(site.get("cornerIndices", [])), sharpness("cornerSharpnesses")
    if len(corners) > 0:
        if are_points(corners) and len(by_corner) == len(corners):
            mesh.set(sharp_points=corners, point_sharpness=by_corner)
        else:
            site.warn("its corners are left out, since their indices and sharpnesses do not fit")
