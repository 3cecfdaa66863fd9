"""The rules, creases and holes of a subdivision surface."""

import re

import numpy as np

from .context import Site
from .output import Array, Node, floats, integers
from .primvars import Primvar
from .topology import Topology


def snake_case(name: str) -> str:
    return re.sub("([A-Z])", r"_\1", name).lower()


def add_subdivision(
    site: Site, mesh: Node, topology: Topology, holes: Array, uvs: Primvar | None
) -> None:
    boundary = site.get("interpolateBoundary")
    keeps_corners = boundary == "edgeAndCorner"
    linear = snake_case(site.get("faceVaryingLinearInterpolation"))
    if uvs is not None:  # Scrim smooths all uvs as if they were face-varying.
        as_points = "corners_only" if keeps_corners else "none"
        linear = {"vertex": as_points, "faceVarying": linear}.get(uvs.interpolation, "all")
    mesh.set(subdivision_boundary="edge_and_corner" if keeps_corners else "edge_only")
    mesh.set(face_varying_linear=linear)
    if site.get("triangleSubdivisionRule") == "smooth" and topology.counts.min() == 3:
        site.warn('its triangleSubdivisionRule "smooth" is not followed')

    is_hole = np.isin(np.arange(topology.sizes["uniform"])[topology.faces], holes)
    if boundary == "none":
        is_hole |= topology.touches_border()
        if is_hole.all():
            site.warn('its interpolateBoundary is "none", which leaves no face to draw')
    mesh.set(holes=integers(np.flatnonzero(is_hole)) if is_hole.any() else None)
    add_creases(site, mesh, topology.sizes["vertex"])


def add_creases(site: Site, mesh: Node, point_count: int) -> None:
    def are_points(indices: Array) -> bool:
        return bool(((indices >= 0) & (indices < point_count)).all())

    def sharpness(name: str) -> Array:
        return np.nan_to_num(floats(site.get(name, []))).clip(0, 10)

    chains, lengths = (
        integers(site.get("creaseIndices", [])),
        integers(site.get("creaseLengths", [])),
    )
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
            site.warn(
                "its creases are left out, since their indices, lengths and sharpnesses do not fit"
            )

    corners, by_corner = integers(site.get("cornerIndices", [])), sharpness("cornerSharpnesses")
    if len(corners) > 0:
        if are_points(corners) and len(by_corner) == len(corners):
            mesh.set(sharp_points=corners, point_sharpness=by_corner)
        else:
            site.warn("its corners are left out, since their indices and sharpnesses do not fit")
