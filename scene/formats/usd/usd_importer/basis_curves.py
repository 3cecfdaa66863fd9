"""UsdGeomBasisCurves. Scrim draws lines and B-splines, and other bases become those."""

import numpy as np

from .context import Site
from .messages import PrimError
from .output import Array, floats

# From the powers 1, t, t^2 and t^3 to the weights of a segment's points.
BASES = {
    "bezier": np.array([[1, 0, 0, 0], [-3, 3, 0, 0], [3, -6, 3, 0], [-1, 3, -3, 1]]),
    "catmullRom": np.array([[0, 2, 0, 0], [-1, 0, 1, 0], [2, -5, 4, -1], [-1, 3, -3, 1]]) / 2,
}

# How many segments of a B-spline stand for each. Within a segment they are exact.
SPLITS = {"bezier": 6, "catmullRom": 3}


def runs(lengths: Array) -> tuple[Array, Array]:
    """For each member of runs of these lengths: its run, and its place in that."""
    run = np.repeat(np.arange(len(lengths)), lengths)
    return run, np.arange(len(run)) - (np.cumsum(lengths) - lengths)[run]


class BasisStrands:
    """Maps values on USD's curves to the control points of Scrim's."""

    def __init__(self, site: Site, counts: Array) -> None:
        self.counts = counts
        self.basis = "linear" if site.get("type") == "linear" else site.get("basis")
        if self.basis not in ("linear", "bspline", *BASES):
            raise PrimError(f'Scrim does not know the basis "{self.basis}"')
        self.is_periodic = site.get("wrap") == "periodic"
        self.is_pinned = site.get("wrap") == "pinned" and self.basis in ("bspline", "catmullRom")
        self.stride = 3 if self.basis == "bezier" else 1
        order = 2 if self.basis == "linear" or self.is_pinned else 4
        if self.is_periodic:
            self.segments = np.where(self.counts >= 3, self.counts // self.stride, 0)
        else:
            self.segments = np.maximum((self.counts - order) // self.stride + 1, 0)
        self.knots = self.segments + (0 if self.is_periodic else 1)
        self.sizes = {"vertex": int(counts.sum()), "uniform": len(self.counts)}
        self.sizes |= dict.fromkeys(("varying", "faceVarying"), int(self.knots.sum()))

        self.splits = SPLITS.get(self.basis, 1)
        extra = 1 if self.basis == "linear" else 3
        self.lengths = np.where(self.segments > 0, self.segments * self.splits + extra, 0)
        self.strand, place = runs(self.lengths)
        self.place = place if self.basis == "linear" else place - 1  # 0 at the first knot.

    def gather(self, rows: Array, counts: Array, places: Array) -> Array:
        """Beyond the ends of an open curve, values go straight on."""
        count, first = counts[self.strand], (np.cumsum(counts) - counts)[self.strand]
        if self.is_periodic:
            return np.asarray(rows[first + places % count])
        nearest = places.clip(0, count - 1)
        values = rows[first + nearest]
        beyond = np.flatnonzero(places != nearest)
        inner = first[beyond] + (2 * nearest[beyond] - places[beyond]).clip(0, count[beyond] - 1)
        values[beyond] = 2 * values[beyond] - rows[inner]
        return np.asarray(values)

    def evaluate(self, rows: Array, places: Array) -> Array:
        segment = places // self.splits
        if not self.is_periodic:
            segment = segment.clip(0, self.segments[self.strand] - 1)
        weights = floats(
            np.vander(places / self.splits - segment, 4, increasing=True) @ BASES[self.basis]
        )
        first = segment * self.stride - self.is_pinned
        parts = (weights[:, [k]] * self.gather(rows, self.counts, first + k) for k in range(4))
        return np.asarray(sum(parts))

    def from_vertices(self, rows: Array) -> Array:
        if self.basis not in BASES:
            shift = self.basis == "bspline" and not self.is_pinned
            return floats(self.gather(rows, self.counts, self.place + shift))
        # The B-spline's coefficients for a cubic, from three of its values (de Boor and Fix 1973).
        before, at, after = (self.evaluate(rows, self.place + step) for step in (-1, 0, 1))
        return floats((8 * at - before - after) / 6)

    def positions(self, points: Array) -> Array:
        return self.from_vertices(points)

    def from_knots(self, rows: Array) -> Array:
        knot, rest = np.divmod(self.place, self.splits)
        share = (rest / self.splits)[:, None]
        ends = [self.gather(rows, self.knots, knot + step) for step in (0, 1)]
        return floats(ends[0] * (1 - share) + ends[1] * share)
