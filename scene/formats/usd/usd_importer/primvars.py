"""Primvars, as arrays of one to three floats a row."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from pxr import UsdGeom

from .context import Site
from .output import Array, floats


@dataclass(frozen=True)
class Primvar:
    interpolation: str
    rows: Array


def finite_rows(values: object) -> Array | None:
    """None unless they are numbers. Exporters leave NaNs in normals and uvs, which become 0."""
    array = np.asarray(values)
    if array.dtype.kind not in "fiub" or array.ndim > 2 or array.size == 0:
        return None
    rows = floats(array.reshape(len(array), -1)[:, :3])
    return rows if np.isfinite(rows).all() else np.nan_to_num(rows, posinf=0, neginf=0)


def primvars_at(site: Site) -> dict[str, UsdGeom.Primvar]:
    """With those that it inherits."""
    found = UsdGeom.PrimvarsAPI(site.prim).FindPrimvarsWithInheritance(site.scope.primvars)
    return {primvar.GetPrimvarName(): primvar for primvar in found}


def fitted(
    site: Site, name: str, interpolation: str, values: object, sizes: Mapping[str, int]
) -> Primvar | None:
    """`sizes` has the number of rows for each interpolation. As in Hydra, any more are ignored."""
    rows = None if values is None else finite_rows(values)
    if rows is None:
        return None
    size = sizes.get(interpolation, 1)
    if len(rows) == 1 or interpolation not in sizes:
        return Primvar("constant", rows[:1])
    if len(rows) < size:
        site.warn(f'"{name}" is left out: it has {len(rows)} values, and needs {size}')
        return None
    return Primvar(interpolation, rows[:size])


def read_primvar(
    site: Site, primvar: UsdGeom.Primvar | None, sizes: Mapping[str, int]
) -> Primvar | None:
    if primvar is None:
        return None
    values = primvar.Get(site.timing.now)
    if values is None:
        return None
    if not primvar.GetTypeName().isArray:
        values = [values]
    elif indices := primvar.GetIndices(site.timing.now):
        # Not by ComputeFlattened, which trusts an elementSize that some exporters get wrong.
        places = np.asarray(indices)
        if not 0 <= places.min() <= places.max() < len(values):
            site.warn(f'"{primvar.GetName()}" is left out: its indices reach beyond its values')
            return None
        values = np.asarray(values)[places]
    return fitted(site, primvar.GetName(), primvar.GetInterpolation(), values, sizes)


def read_builtin(
    site: Site, name: str, primvars: Mapping[str, UsdGeom.Primvar], sizes: Mapping[str, int]
) -> Primvar | None:
    """Normals or widths, where a primvar beats the attribute."""
    if name in primvars:
        return read_primvar(site, primvars[name], sizes)
    interpolation = site.prim.GetAttribute(name).GetMetadata("interpolation") or "vertex"
    return fitted(site, name, interpolation, site.get(name), sizes)


def read_wanted(
    site: Site, names: set[str], primvars: Mapping[str, UsdGeom.Primvar], sizes: Mapping[str, int]
) -> dict[str, Primvar]:
    """Those that a prim lacks are asked of the instances above it."""
    if prototype := site.scope.prototype:
        prototype.wanted |= (names - primvars.keys()) & prototype.offered
    read = ((name, read_primvar(site, primvars.get(name), sizes)) for name in sorted(names))
    return {name: primvar for name, primvar in read if primvar is not None}
