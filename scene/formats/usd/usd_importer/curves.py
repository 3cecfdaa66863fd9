"""Curves of any type, as round strands."""

import numpy as np

from .basis_curves import BasisStrands
from .context import Site
from .deformation import Points
from .messages import PrimError
from .other_curves import HermiteStrands, NurbsStrands
from .output import Array, Node, floats, integers
from .primvars import Primvar, primvars_at, read_builtin, read_wanted

Strands = BasisStrands | HermiteStrands | NurbsStrands
CURVES: dict[str, type[Strands]] = {
    "BasisCurves": BasisStrands,
    "HermiteCurves": HermiteStrands,
    "NurbsCurves": NurbsStrands,
}


def by_point(strands: Strands, primvar: Primvar) -> Array:
    if primvar.interpolation == "constant":
        return primvar.rows
    if primvar.interpolation == "uniform":
        return floats(primvar.rows[strands.strand])
    is_vertex = primvar.interpolation == "vertex"
    return strands.from_vertices(primvar.rows) if is_vertex else strands.from_knots(primvar.rows)


def read_curves(site: Site) -> Node | None:
    points = Points(site)
    counts = integers(site.get("curveVertexCounts", []))
    if len(points.now) == 0 or len(counts) == 0:
        return None
    if counts.min() < 0 or counts.sum(dtype=np.int64) != len(points.now):
        raise PrimError(f"its curveVertexCounts do not add up to its {len(points.now)} points")
    strands = CURVES[site.prim.GetTypeName()](site, counts)
    is_kept = strands.lengths > 0
    if not is_kept.all():
        site.warn("those of its curves that are too short for a segment are left out")
    if not is_kept.any():
        return None
    primvars = primvars_at(site)
    if "normals" in primvars or len(site.get("normals", [])) > 0:
        site.warn("its normals make it ribbons, and Scrim draws round strands")
    if points.moves:
        site.timing.has_motion = True
        site.messages.add("assumed", site.prim, "curves that deform are not blurred by that")

    material = site.materials.of(site, primvars)
    widths = read_builtin(site, "widths", primvars, strands.sizes)
    curves = site.node("shape", "curves").hold(material.node)
    curves.set(
        basis="linear" if strands.basis == "linear" else "bspline",
        positions=strands.positions(points.now),
        radii=floats([0.5] if widths is None else by_point(strands, widths)[:, 0].clip(0) / 2),
        counts=integers(strands.lengths[is_kept]),
    )
    for name, primvar in read_wanted(site, material.primvars, primvars, strands.sizes).items():
        if primvar.interpolation == "uniform":
            curves.set(**{f"face_{name}": floats(primvar.rows[is_kept])})
        else:
            prefix = "constant_" if primvar.interpolation == "constant" else "vertex_"
            curves.set(**{prefix + name: by_point(strands, primvar)})
    return curves
