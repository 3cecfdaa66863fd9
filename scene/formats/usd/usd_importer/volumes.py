"""UsdVolVolume, as smoke of the density in an OpenVDB file."""

from pxr import UsdGeom, UsdVol

from .context import Site
from .materials import GREY
from .messages import PrimError
from .output import Node, matrix, rgb
from .primvars import primvars_at, read_primvar


def read_volume(site: Site) -> Node | None:
    fields = UsdVol.Volume(site.prim).GetFieldPaths()
    if not fields:
        return None
    name = "density" if "density" in fields else min(fields)
    if others := sorted(fields.keys() - {name}):
        site.warn(f'only its field "{name}" is rendered, and not {", ".join(others)}')
    if site.materials.binding_of(site.prim)[0]:
        site.warn("its material is not followed, so it scatters its displayColor")
    field = UsdVol.OpenVDBAsset(site.prim.GetStage().GetPrimAtPath(fields[name]))
    if not field:
        raise PrimError(f"its field {fields[name]} is no OpenVDBAsset")
    now = site.timing.now
    file = site.file(field.GetFilePathAttr())
    if file is None:
        return None

    grid_name = field.GetFieldNameAttr().Get(now) or name
    index = field.GetFieldIndexAttr().Get(now)
    worlds = UsdGeom.XformCache(now)
    to_volume = worlds.GetLocalToWorldTransform(site.prim).GetInverse()
    grid = site.node("volume", "gridvolume").set(
        filename=file,
        grid=f"{grid_name}[{index}]" if index else grid_name,
        to_world=matrix(worlds.GetLocalToWorldTransform(field.GetPrim()) * to_volume),
    )
    color = read_primvar(site, primvars_at(site).get("displayColor"), {})
    albedo = rgb(GREY if color is None else color.rows[0].clip(0, 1))
    medium = site.node("medium", "heterogeneous").set(sigma_t=grid, albedo=albedo)
    return site.node("shape", "medium_box").set(interior=medium)
