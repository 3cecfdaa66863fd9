"""UsdGeomCamera. Its focal length and apertures are in tenths of a scene unit."""

from math import atan, degrees, inf, isfinite, log2

from pxr import Gf, Usd, UsdGeom

from .context import Site
from .messages import PrimError
from .output import Node, Tagged, animation
from .settings import Settings

# USD's cameras look along -z, and Scrim's along +z.
TURNED = Gf.Matrix4d().SetScale((-1, 1, -1))


def shutter_of(camera: Usd.Prim, time: float) -> tuple[float, float]:
    ends = (camera.GetAttribute(f"shutter:{name}").Get(time) for name in ("open", "close"))
    start, end = (given if isinstance(given, float) and isfinite(given) else 0.0 for given in ends)
    return start, max(start, end)


def conformed(
    width: float, height: float, aspect: float, settings: Settings
) -> tuple[float, float]:
    """The aperture, in the shape of the film."""
    policy = settings.get("aspectRatioConformPolicy", "expandAperture")
    if policy == "adjustPixelAspectRatio" and abs(width / height / aspect - 1) > 1e-3:
        settings.warn("its aspectRatioConformPolicy is not followed, so the pixels are square")
    choices = {
        "cropAperture": min(width, height * aspect),
        "adjustApertureWidth": height * aspect,
        "adjustApertureHeight": width,
    }
    width = choices.get(policy, max(width, height * aspect))
    return width, width / aspect


def placement(site: Site, own: Gf.Matrix4d) -> Tagged:
    """In the world, without scale."""

    def at(time: float) -> Gf.Matrix4d:
        world = UsdGeom.Xformable(site.prim).ComputeLocalToWorldTransform(time)
        if not 0 < abs(world.GetDeterminant3()) < inf or not isfinite(
            world.ExtractTranslation().GetLength()
        ):
            raise PrimError("its transform is flat, or has a NaN")
        mirror = Gf.Matrix4d().SetScale((-1 if world.IsLeftHanded() else 1, 1, 1))
        return own * mirror * (mirror * world).RemoveScaleShear()

    stage = site.prim.GetStage()
    above = map(UsdGeom.Xformable, map(stage.GetPrimAtPath, site.prim.GetPath().GetPrefixes()))
    moving = [given for given in above if given and given.TransformMightBeTimeVarying()]
    if not moving:
        return animation([(0, at(site.timing.now))])
    authored = [
        time for given in moving for time in given.GetTimeSamplesInInterval(site.timing.interval)
    ]
    return animation(site.keys(at, authored, 0.25))


def read_camera(site: Site, settings: Settings) -> Node:
    width, height = site.get("horizontalAperture"), site.get("verticalAperture")
    focal_length, (near, far) = site.get("focalLength"), site.get("clippingRange")
    if not (width > 0 and height > 0 and focal_length > 0 and far > max(near, 0)):
        raise PrimError("its apertures, focal length and clipping range must be above 0")
    film = settings.film()
    aspect = film["width"] / film["height"] if film else width / height
    width, height = conformed(width, height, aspect, settings)
    right, up = site.get("horizontalApertureOffset"), site.get("verticalApertureOffset")

    if site.get("projection") == "orthographic":
        view = (
            Gf.Matrix4d()
            .SetScale((-width / 20, width / 20, -1))
            .SetTranslateOnly((right / 10, up / 10, 0))
        )
        sensor = site.node("sensor", "orthographic").set(to_world=placement(site, view))
    else:
        f_stop, focus = site.get("fStop"), site.get("focusDistance")
        has_lens = f_stop > 0 and focus > 0 and not settings.get("disableDepthOfField")
        sensor = site.node("sensor", "thinlens" if has_lens else "perspective").set(
            to_world=placement(site, TURNED),
            fov=min(degrees(2 * atan(width / (2 * focal_length))), 179.9),
            principal_point_offset_x=right / width,
            principal_point_offset_y=-up / height,
        )
        if has_lens:
            sensor.set(aperture_radius=focal_length / (20 * f_stop), focus_distance=focus)
    sensor.set(near_clip=max(near, 0.0), far_clip=min(far, 1e18))
    if not settings.get("disableMotionBlur") and not settings.get("instantaneousShutter"):
        start, end = shutter_of(site.prim, site.timing.now)
        sensor.set(shutter_open=start, shutter_close=end)
    gain = UsdGeom.Camera(site.prim).ComputeLinearExposureScale(site.timing.now)
    if not 2**-60 < gain < 2**60:
        raise PrimError(f"its exposure multiplies the picture by {gain}")
    sensor.set(exposure_compensation=log2(gain))
    if len(site.get("clippingPlanes", [])) > 0:
        site.warn("its clippingPlanes are not followed")
    sensor.id, sensor.extras = sensor.prim, {"aspect": aspect, "film": film}
    return sensor
