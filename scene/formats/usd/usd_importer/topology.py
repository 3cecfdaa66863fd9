"""The faces of a mesh."""

import numpy as np

from .context import Site
from .messages import PrimError
from .output import Array, floats, integers
from .primvars import Primvar


def unit(vectors: Array) -> Array:
    return np.asarray(vectors / np.linalg.norm(vectors, axis=1, keepdims=True).clip(1e-30))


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

    def next_indices(self) -> Array:
        """For each corner, the point of the next one round its face."""
        ends = np.cumsum(self.counts)
        following = np.roll(self.indices, -1)
        following[ends - 1] = self.indices[ends - self.counts]
        return following

    def touches_border(self) -> Array:
        """For each face."""
        edges = np.sort(np.stack([self.indices, self.next_indices()], axis=1))
        distinct, uses = np.unique(edges, axis=0, return_counts=True)
        is_on_border = np.isin(self.indices, distinct[uses == 1])
        return np.asarray(
            np.logical_or.reduceat(is_on_border, np.cumsum(self.counts) - self.counts)
        )

    def normals_of(self, points: Array) -> tuple[Array, Array]:
        """For each corner: that of its face, and that of its point."""
        exact = points.astype(np.float64)
        products = np.cross(exact[self.indices], exact[self.next_indices()])
        by_face = np.add.reduceat(products, np.cumsum(self.counts) - self.counts)
        flat, sums = np.repeat(by_face, self.counts, axis=0), np.zeros_like(exact)
        np.add.at(sums, self.indices, flat)
        return unit(flat), unit(sums[self.indices])

    def bent(self, normals: Array, before: Array, after: Array) -> Array:
        """Normals by corner, changed as the surface's own are. Blend shapes seldom give them."""
        (flat, smooth), (new_flat, new_smooth) = self.normals_of(before), self.normals_of(after)
        normals = unit(normals)
        is_flat = (normals * flat).sum(axis=1) >= (normals * smooth).sum(axis=1)
        return floats(normals + np.where(is_flat[:, None], new_flat - flat, new_smooth - smooth))
