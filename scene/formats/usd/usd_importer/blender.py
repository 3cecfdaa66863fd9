"""Where Blender's exporter writes something else than what Cycles shows."""

from pxr import Gf, Usd, UsdGeom, UsdShade

# From UsdLux's dome to Blender's world.
WORLD_TURN = Gf.Rotation((1, 0, 0), 90) * Gf.Rotation((0, 0, 1), 90)


def is_from_blender(attribute: Usd.Attribute) -> bool:
    """Whether Blender wrote it, and no stronger layer has changed it."""
    specs = attribute.GetPropertyStack(Usd.TimeCode.EarliestTime()) if attribute else []
    return bool(specs) and specs[0].layer.documentation.startswith("Blender v")


def lacks_world_turn(dome: Usd.Prim) -> bool:
    """Blender 5.0 stands a world upright only if that has a Mapping node."""
    return bool(
        is_from_blender(dome.GetAttribute("xformOpOrder"))
        and UsdGeom.GetStageUpAxis(dome.GetStage()) == "Z"
        and UsdGeom.Xformable(dome).GetLocalTransformation() == Gf.Matrix4d(1)
    )


def turns_anticlockwise(shader: UsdShade.Shader) -> bool:
    """For a Mapping node, Blender follows MaterialX's text. Its library turns the other way."""
    axis, amount = shader.GetInput("axis"), shader.GetInput("amount")
    return bool(
        shader.GetShaderId() == "ND_rotate3d_vector3"
        and axis
        and not axis.HasConnectedSource()
        and is_from_blender(amount.GetAttr())
    )
