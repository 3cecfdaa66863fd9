"""UsdLux, in its own units: a radiance of 1 is a pixel value of 1."""

from math import pi, radians, sin
from typing import Any

import numpy as np
from pxr import Gf, Usd, UsdGeom, UsdLux

from .blender import WORLD_TURN, is_from_blender, lacks_world_turn
from .context import Site
from .networks import color_space_of
from .output import Node, Tagged, floats, matrix, rgb

# USD's lights shine along -z, and Scrim's along +z. An IES profile starts at +x in both.
TURNED = Gf.Matrix4d().SetScale((1, -1, -1))

# UsdLux does not say whether the camera sees a lamp, so each renderer has a word for it.
CAMERA_VISIBILITY = (
    "inputs:visibleInPrimaryRay",
    "inputs:karma:light:renderlightgeo",
    "primvars:arnold:camera",
    "primvars:ri:attributes:visibility:camera",
)


class Light:
    def __init__(self, site: Site) -> None:
        self.site = site
        self.strength = max(self.get("intensity") * 2.0 ** self.get("exposure"), 0)
        self.is_normalized = bool(self.get("normalize"))
        self.is_shaped = site.prim.HasAPI(UsdLux.ShapingAPI)
        self.emitter: Node | None = None

    def name_of(self, name: str) -> str:
        """Before USD 21.02, inputs had no prefix."""
        is_old = self.site.is_authored(name) and not self.site.is_authored(f"inputs:{name}")
        return name if is_old else f"inputs:{name}"

    def get(self, name: str, fallback: object = None) -> Any:  # noqa: ANN401
        return self.site.get(self.name_of(name), fallback)

    def attribute(self, name: str) -> Usd.Attribute:
        return self.site.prim.GetAttribute(self.name_of(name))

    def make_emitter(self, type: str, is_visible: bool = False) -> Node:
        site = self.site
        stated = [site.get(name) for name in CAMERA_VISIBILITY if site.is_authored(name)]
        self.emitter = site.node("emitter", type).set(
            tint=self.color(),
            diffuse=max(self.get("diffuse"), 0.0),
            specular=max(self.get("specular"), 0.0),
            visible_camera=any(stated) if stated else is_visible,
            role="synthetic",  # In a plate it is CG, as the meshes are.
        )
        if self.get("enableColorTemperature"):
            self.emitter.set(temperature=min(max(self.get("colorTemperature"), 1000), 10_000))
        if not self.get("shadow:enable", True):
            self.emitter.set(shadowed_by="!*")
        elif any(self.get("shadow:color", ())) or self.get("shadow:distance", -1) >= 0:
            site.warn("the colour and the distance of its shadows are not followed")
        if UsdLux.LightAPI(site.prim).GetFiltersRel().GetTargets():
            site.warn("its light filters are not followed")
        if self.get("intensity") < 0 or min(self.get("color")) < 0:
            site.warn("Scrim has no negative light, so that is taken as none")
        return self.emitter

    def color(self) -> Tagged:
        color = self.get("color")
        space = color_space_of(self.attribute("color"), inherits=True)
        if not space or space in ("raw", "data"):
            return rgb(np.maximum(color, 0))
        if Gf.ColorSpace.IsValid(space):
            color = Gf.ColorSpace("lin_rec709_scene").Convert(Gf.ColorSpace(space), color).GetRGB()
        else:
            self.site.warn(
                f'USD does not know the colour space "{space}", so it is taken as Rec. 709'
            )
        return {"rec709": np.maximum(color, 0).tolist()}

    def add_shaping(self, emitter: Node, widest: float) -> None:
        """`widest` is the angle from its axis beyond which it sends no light anyway."""
        if not self.is_shaped:
            if (
                self.get("shaping:cone:angle", 180) < widest
                or self.get("shaping:ies:file")
                or self.get("shaping:focus")
            ):
                self.site.warn("its shaping is left out, since it lacks the ShapingAPI")
            return
        angle = min(max(self.get("shaping:cone:angle"), 0), 180)
        start = angle * (1 - min(max(self.get("shaping:cone:softness"), 0), 1))
        if start < widest or emitter.type == "spot":
            emitter.set(cutoff_angle=angle, beam_width=start, falloff="smoothstep")
        if (focus := self.get("shaping:focus")) > 0 and emitter.type == "area":
            emitter.set(
                focus=min(focus, 1e4), focus_tint=rgb(np.maximum(self.get("shaping:focusTint"), 0))
            )
        if profile := self.site.file(self.attribute("shaping:ies:file")):
            emitter.set(ies=profile, ies_normalize=self.get("shaping:ies:normalize"))
            emitter.set(ies_angle_scale=round(self.get("shaping:ies:angleScale"), 6))

    def lamp(self, shape: Node, widest: float, radiance: Node | None = None) -> Node:
        emitter = self.make_emitter("area").set(normalize=self.is_normalized)
        self.add_shaping(emitter, widest)
        return shape.hold(emitter.set(radiance=radiance or self.strength))

    def flat(
        self, type: str, half_width: float, half_height: float, radiance: Node | None = None
    ) -> Node:
        size = Gf.Matrix4d().SetScale((abs(half_width), abs(half_height), 1))
        return self.lamp(
            self.site.node("shape", type).set(to_world=matrix(size * TURNED)), 90, radiance
        )

    def rect(self) -> Node:
        """Its texture reads the right way round from the lit side."""
        radiance = None
        if file := self.site.file(self.attribute("texture:file")):
            mirror = Gf.Matrix4d().SetScale((-1, 1, 1)).SetTranslateOnly((1, 0, 0))
            image = self.site.node("texture", "bitmap").set(
                filename=file, wrap_mode="clamp", to_uv=matrix(mirror)
            )
            radiance = self.site.node("texture", "scale").hold(image).set(scale=self.strength)
        return self.flat("rectangle", self.get("width") / 2, self.get("height") / 2, radiance)

    def disk(self) -> Node:
        return self.flat("disk", self.get("radius"), self.get("radius"))

    def cylinder(self) -> Node:
        half = self.get("length") / 2
        radius = abs(self.get("radius"))
        if radius == 0 and self.is_normalized:
            radius = abs(half) * 1e-3  # As good as a line.
        tube = self.site.node("shape", "cylinder").set(radius=radius, to_world=matrix(TURNED))
        return self.lamp(tube.set(p0={"vector": (-half, 0, 0)}, p1={"vector": (half, 0, 0)}), 180)

    def sphere(self) -> Node:
        radius = abs(self.get("radius"))
        if radius > 0 or not self.is_normalized:
            ball = self.site.node("shape", "sphere").set(radius=radius, to_world=matrix(TURNED))
            return self.lamp(ball, 180)
        # A ball shows a quarter of its area. Its focus is the mean over that disc.
        point = self.make_emitter("spot" if self.is_shaped else "point")
        self.add_shaping(point, 180)
        intensity = np.full(3, self.strength / 4)
        if self.is_shaped and (focus := self.get("shaping:focus")) > 0:
            tint = np.maximum(self.get("shaping:focusTint"), 0)
            intensity *= tint + (1 - tint) * 2 / (focus + 2)
        return point.set(intensity=rgb(intensity), to_world=matrix(TURNED))

    def distant(self) -> Node:
        angle = min(max(self.get("angle"), 0), 360)
        squared_sine = sin(radians(angle / 2)) ** 2
        if is_from_blender(self.attribute("intensity")):
            remedy = f"--set {self.site.prim.GetPath()}.exposure=2 matches Cycles"
            text = f"Blender writes a sun at a quarter of its strength; {remedy}"
            self.site.messages.add("assumed", self.site.prim, text)
        if angle <= 180:
            size = 1 if angle == 0 or self.is_normalized else pi * squared_sine
            sun = self.make_emitter("directional")
            return sun.set(irradiance=self.strength * size, angle=angle, to_world=matrix(TURNED))
        # More than half the sky. The map's rows are at whole half degrees from +z.
        covered = (angle - np.arange(361) + 0.5 + (angle == 360)).clip(0, 1)
        size = pi * (2 - squared_sine) if self.is_normalized else 1
        return self.make_emitter("envmap").set(
            data=floats(np.broadcast_to(covered[:, None, None], (361, 8, 3))),
            scale=self.strength / size,
            to_world=matrix(Gf.Matrix4d().SetRotate(Gf.Rotation((1, 0, 0), 90))),
        )

    def dome(self) -> Node:
        site = self.site
        file = site.file(self.attribute("texture:file"))
        if file is None:
            return self.make_emitter("constant", is_visible=True).set(radiance=self.strength)
        if (layout := self.get("texture:format")) not in ("automatic", "latlong"):
            site.warn(f'its texture is taken as latlong, and not as "{layout}"')
        pole = site.get("poleAxis", "Y")
        if pole == "scene":
            pole = UsdGeom.GetStageUpAxis(site.prim.GetStage())
        turn = Gf.Matrix4d().SetRotate(Gf.Rotation((1, 0, 0), 90 if pole == "Z" else 0))
        if lacks_world_turn(site.prim):
            site.messages.add(
                "note", site.prim, "Blender left it on its side, so it is turned upright"
            )
            turn.SetRotate(WORLD_TURN)
        # A group only turns a light, so a mirror must be the light's own.
        if (
            UsdGeom.Xformable(site.prim)
            .ComputeLocalToWorldTransform(site.timing.now)
            .IsLeftHanded()
        ):
            turn *= Gf.Matrix4d().SetScale((-1, 1, 1))
        dome = self.make_emitter("envmap", is_visible=True)
        return dome.set(filename=file, scale=self.strength, to_world=matrix(turn))

    def on_shape(self, shape: Node) -> None:
        """For a MeshLightAPI. By default, the glow of the mesh's material is the light."""
        mode = self.site.get("light:materialSyncMode")
        if mode == "materialGlowTintsLight" and self.site.materials.bound_to(self.site.prim):
            if self.strength != 1 or self.is_normalized or self.get("color") != Gf.Vec3f(1):
                self.site.warn(
                    "its material's glow is the light, and the light's inputs do not scale it"
                )
            return
        emitter = self.make_emitter("area", is_visible=True)
        self.add_shaping(emitter, 180)
        shape.hold(emitter.set(radiance=self.strength, normalize=self.is_normalized))


LIGHTS = {
    "CylinderLight": Light.cylinder,
    "DiskLight": Light.disk,
    "DistantLight": Light.distant,
    "DomeLight": Light.dome,
    "DomeLight_1": Light.dome,
    "RectLight": Light.rect,
    "SphereLight": Light.sphere,
}
