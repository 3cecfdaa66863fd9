"""UsdGeomHermiteCurves and UsdGeomNurbsCurves, as short lines."""

import numpy as np

from .basis_curves import runs
from .context import Site
from .messages import PrimError
from .output import Array, floats, integers

SPLITS = 24  # Lines for each segment.


class HermiteStrands:
    basis = "linear"

    def __init__(self, site: Site, counts: Array) -> None:
        self.tangents = floats(site.get("tangents", [])).reshape(-1, 3)
        if len(self.tangents) != counts.sum():
            raise PrimError("it needs a tangent for each point")
        self.sizes = dict.fromkeys(("vertex", "varying"), len(self.tangents)) | {
            "uniform": len(counts)
        }
        self.lengths = np.where(counts > 1, (counts - 1) * SPLITS + 1, 0)
        self.strand, place = runs(self.lengths)
        segment = np.minimum(place // SPLITS, counts[self.strand] - 2)
        self.first = (np.cumsum(counts) - counts)[self.strand] + segment
        self.along = (place / SPLITS - segment)[:, None]

    def from_vertices(self, rows: Array) -> Array:
        return floats(rows[self.first] * (1 - self.along) + rows[self.first + 1] * self.along)

    from_knots = from_vertices

    def positions(self, points: Array) -> Array:
        t, chords = self.along, points[self.first + 1] - points[self.first]
        leaving, arriving = (self.tangents[self.first + end] - chords for end in (0, 1))
        return floats(self.from_vertices(points) + t * (1 - t) * (leaving * (1 - t) - arriving * t))


def basis_functions(knots: Array, order: int, places: Array) -> tuple[Array, Array]:
    """For each place: the points that count, and their weights (Cox 1972; de Boor 1972)."""
    last = np.searchsorted(knots, knots[-order]) - 1
    spans = (np.searchsorted(knots, places, "right") - 1).clip(order - 1, last)[:, None]
    weights = np.ones((len(places), 1))
    for degree in range(1, order):
        starts = spans + np.arange(1 - degree, 1)
        rising = (places[:, None] - knots[starts]) / (knots[starts + degree] - knots[starts])
        weights = np.pad(weights * rising, ((0, 0), (1, 0))) + np.pad(
            weights * (1 - rising), ((0, 0), (0, 1))
        )
    return spans + np.arange(1 - order, 1), weights


class NurbsStrands:
    basis = "linear"

    def __init__(self, site: Site, counts: Array) -> None:
        orders, knots = integers(site.get("order", [])), np.asarray(site.get("knots", []))
        if (
            len(orders) != len(counts)
            or (orders < 2).any()
            or (orders > counts).any()
            or len(knots) != (counts + orders).sum()
        ):
            raise PrimError("its orders and knots do not fit its curveVertexCounts")
        self.sizes = dict.fromkeys(("vertex", "varying"), int(counts.sum())) | {
            "uniform": len(counts)
        }
        self.lengths = (counts - orders + 1) * SPLITS + 1
        self.strand, _ = runs(self.lengths)
        ranges = np.asarray(site.get("ranges", [])).reshape(-1, 2)
        self.indices = np.zeros((len(self.strand), orders.max()), np.int64)
        self.weights = np.zeros(self.indices.shape)
        row = point = 0
        for number, own in enumerate(np.split(knots, np.cumsum(counts + orders)[:-1])):
            order, length = orders[number], self.lengths[number]
            ends = own[order - 1], own[-order]
            if (np.diff(own) < 0).any() or not ends[0] < ends[1]:
                raise PrimError("its knots must ascend")
            start, end = ranges[number].clip(*ends) if number < len(ranges) else ends
            indices, weights = basis_functions(own, order, np.linspace(start, end, length))
            self.indices[row : row + length, :order] = point + indices
            self.weights[row : row + length, :order] = weights
            row, point = row + length, point + counts[number]
        if len(given := np.asarray(site.get("pointWeights", []))) == point:
            self.weights *= given[self.indices]
            self.weights /= self.weights.sum(axis=1, keepdims=True)

    def from_vertices(self, rows: Array) -> Array:
        return floats((rows[self.indices] * self.weights[..., None]).sum(axis=1))

    from_knots = positions = from_vertices
