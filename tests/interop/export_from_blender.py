"""Runs with Blender's `bpy`: builds a scene, exports it, and renders it in Cycles.

usage: export_from_blender.py gltf|usd FRAME SEEDS. It writes into the working folder.
"""

import sys
from math import radians
from pathlib import Path
from typing import Any

import bpy
import numpy as np
from numpy.typing import NDArray

SIDE = 512  # Cycles blends texels before it decodes them, so they must be small.
U, V = np.meshgrid(*[(np.arange(SIDE) + 0.5) / SIDE] * 2)


def image_node(material: bpy.types.Material, channels: list[Any], space: str) -> bpy.types.Node:
    pixels: NDArray[np.float32] = np.dstack([np.broadcast_to(c, U.shape) for c in channels])
    image = bpy.data.images.new("image", SIDE, SIDE, alpha=True)
    image.colorspace_settings.name = space
    image.alpha_mode = "CHANNEL_PACKED"
    image.pixels = pixels.ravel()
    image.pack()
    node = material.node_tree.nodes.new("ShaderNodeTexImage")
    node.image = image
    return node


def new_material(name: str, values: dict[str, Any]) -> tuple[Any, Any]:
    material = bpy.data.materials.new(name)
    inputs = material.node_tree.nodes["Principled BSDF"].inputs
    for key, value in values.items():
        inputs[key].default_value = value
    return material, inputs


def tiles() -> bpy.types.Material:
    """Colours that no flip or turn of the image leaves as they are, under a texture transform."""
    material, inputs = new_material("tiles", {"Roughness": 0.6})
    tree = material.node_tree
    color = image_node(material, [0.3 + 0.6 * U, 0.3 + 0.6 * (V > 0.7), 0.5, 1], "sRGB")
    mapping = tree.nodes.new("ShaderNodeMapping")
    mapping.inputs["Location"].default_value = (0.1, 0.3, 0)
    mapping.inputs["Rotation"].default_value = (0, 0, radians(20))
    mapping.inputs["Scale"].default_value = (4, 4, 1)
    tree.links.new(tree.nodes.new("ShaderNodeTexCoord").outputs["UV"], mapping.inputs["Vector"])
    tree.links.new(mapping.outputs[0], color.inputs["Vector"])
    tree.links.new(color.outputs["Color"], inputs["Base Color"])
    return material


def relief() -> bpy.types.Material:
    """Its normals lean one way all over, so a wrong tangent or bitangent changes whole blocks."""
    material, inputs = new_material("relief", {"Base Color": (0.7, 0.6, 0.5, 1)})
    tree = material.node_tree
    x, y = 0.16 + 0.04 * np.sin(12 * V), 0.12 + 0 * U
    codes = [0.5 + 0.5 * part for part in (x, y, np.sqrt(1 - x * x - y * y))]
    normals = tree.nodes.new("ShaderNodeNormalMap")
    tree.links.new(image_node(material, [*codes, 1], "Non-Color").outputs[0], normals.inputs[1])
    tree.links.new(normals.outputs[0], inputs["Normal"])
    roughness = image_node(material, [0.4 + 0.4 * U] * 3 + [1], "Non-Color")
    tree.links.new(roughness.outputs["Color"], inputs["Roughness"])
    return material


def leaf() -> bpy.types.Material:
    material, inputs = new_material("leaf", {"Roughness": 0.7})
    tree = material.node_tree
    outline = np.clip(4.5 - 10 * np.hypot(U - 0.5, 1.2 * (V - 0.5)), 0, 1) * (abs(U - V) > 0.06)
    color = image_node(material, [0.3, 0.5 + 0.3 * V, 0.2, outline], "sRGB")
    cut = tree.nodes.new("ShaderNodeMath")
    cut.operation = "ROUND"
    tree.links.new(color.outputs["Color"], inputs["Base Color"])
    tree.links.new(color.outputs["Alpha"], cut.inputs[0])
    tree.links.new(cut.outputs[0], inputs["Alpha"])
    return material


def added(material: bpy.types.Material) -> bpy.types.Object:
    bpy.context.object.data.materials.append(material)
    return bpy.context.object


def add_walls() -> None:
    """Each has uvs that are mirrored in its middle. The second is a mirrored copy of the first."""
    bpy.ops.mesh.primitive_grid_add(x_subdivisions=2, y_subdivisions=1)
    wall = added(relief())
    for corner in wall.data.uv_layers[0].data:
        corner.uv.x = abs(2 * corner.uv.x - 1)
    wall.location, wall.rotation_euler = (-1.3, 1.8, 1), (radians(90), 0, radians(12))
    bpy.ops.object.empty_add()
    mirror = bpy.context.object
    mirror.scale = (-1, 1, 1.2)
    copy = wall.copy()
    copy.parent = mirror
    bpy.context.collection.objects.link(copy)


def add_animated(material: bpy.types.Material) -> None:
    """A bar that a bone bends, and a ball that rolls on and has a shape key."""
    bpy.ops.object.armature_add(location=(1.7, -0.2, 0))
    rig = bpy.context.object
    bpy.ops.mesh.primitive_cube_add(location=(1.7, -0.2, 0.7), scale=(0.2, 0.2, 0.7))
    bar = added(material)
    bar.vertex_groups.new(name="Bone").add(range(8), 1, "REPLACE")
    bar.modifiers.new("skin", "ARMATURE").object = rig
    bar.parent, bar.matrix_parent_inverse = rig, rig.matrix_world.inverted()
    bone = rig.pose.bones[0]

    metal, _ = new_material("copper", {"Base Color": (0.9, 0.5, 0.3, 1), "Metallic": 1})
    bpy.ops.mesh.primitive_uv_sphere_add(segments=64, ring_count=32, radius=0.5)
    bpy.ops.object.shade_smooth()
    ball = added(metal)
    ball.shape_key_add()
    squash = ball.shape_key_add()
    for point in squash.data:
        point.co.z *= 0.7
    for frame, amount in ((1, 0), (9, 1)):
        bone.rotation_quaternion = (1, 0, 0, 0.4 * amount)
        ball.location, squash.value = (-0.6 + amount, 0, 0.55), amount
        for owner, path in ((bone, "rotation_quaternion"), (ball, "location"), (squash, "value")):
            owner.keyframe_insert(path, frame=frame)


def add_lamp(
    kind: str, power: float, place: tuple[float, ...], turn: tuple[float, ...]
) -> bpy.types.Light:
    bpy.ops.object.light_add(type=kind, location=place, rotation=[radians(a) for a in turn])
    lamp = bpy.context.object.data
    lamp.energy, lamp.shadow_soft_size = power, 0
    return lamp


def build() -> None:
    bpy.ops.wm.read_factory_settings(use_empty=True)
    bpy.ops.mesh.primitive_plane_add(size=12)
    added(tiles())
    add_walls()
    bpy.ops.mesh.primitive_plane_add(size=1.5, location=(-1.6, -0.6, 0.8), rotation=(1.1, 0, 0.3))
    added(leaf())
    add_animated(new_material("blue", {"Base Color": (0.1, 0.2, 0.6, 1), "Roughness": 0.4})[0])
    add_lamp("POINT", 100, (-3, -1.5, 3), (0, 0, 0)).color = (1, 0.8, 0.6)
    spot = add_lamp("SPOT", 150, (3, -2.5, 3), (45, 0, 45))
    spot.spot_size, spot.spot_blend = radians(40), 0.02  # The two fade differently.
    # Cycles loses some of the light that grazes a normal map, and Scrim does not. So none grazes.
    add_lamp("SUN", 1, (0, 0, 5), (55, 20, 0)).angle = 0
    bpy.ops.object.camera_add(location=(0.4, -6.5, 4), rotation=(radians(60), 0, radians(4)))
    bpy.context.scene.camera = bpy.context.object


def add_what_gltf_lacks() -> None:
    """Lamps with a size, a sky, a subdivision surface, and instances."""
    add_lamp("AREA", 40, (0, -1, 4), (10, 15, 0)).size = 2
    add_lamp("POINT", 20, (2.5, 0.5, 2.5), (0, 0, 0)).shadow_soft_size = 0.3
    bpy.data.lights["Point.001"].use_soft_falloff = False
    world = bpy.context.scene.world = bpy.data.worlds.new("sky")
    sky = world.node_tree.nodes.new("ShaderNodeTexEnvironment")
    sky.image = bpy.data.images.new("sky.exr", SIDE, SIDE, float_buffer=True)
    sky.image.pixels = np.dstack([0.3 * U, 0.1 + 0.1 * V, 0.3 * (U < 0.4), 1 + 0 * U]).ravel()
    sky.image.filepath_raw, sky.image.file_format = str(Path("sky.exr").resolve()), "OPEN_EXR"
    sky.image.save()
    world.node_tree.links.new(sky.outputs[0], world.node_tree.nodes["Background"].inputs[0])

    clay, _ = new_material("clay", {"Base Color": (0.7, 0.3, 0.2, 1), "Roughness": 0.5})
    bpy.ops.mesh.primitive_cube_add(size=1, location=(0.9, -1.6, 0.45))
    bpy.ops.object.shade_smooth()
    smooth = added(clay).modifiers.new("smooth", "SUBSURF")
    smooth.levels = smooth.render_levels = 5
    bpy.ops.mesh.primitive_cone_add(radius1=0.15, depth=0.3, location=(0, 0, 0.15))
    cone, cones = added(clay), bpy.data.collections.new("cones")
    bpy.context.collection.objects.unlink(cone)
    cones.objects.link(cone)
    for x in (-1, -0.6, -0.2):
        bpy.ops.object.empty_add(location=(x, -1.8 + x / 2, 0))
        bpy.context.object.instance_type = "COLLECTION"
        bpy.context.object.instance_collection = cones


def export_gltf() -> None:
    for name, has_tangents in (("plain", False), ("tangents", True)):
        bpy.ops.export_scene.gltf(
            filepath=f"{name}.glb",
            export_cameras=True,
            export_lights=True,
            export_tangents=has_tangents,
        )


def export_usd() -> None:
    add_what_gltf_lacks()
    for name, is_materialx in (("preview.usdz", False), ("materialx.usda", True)):
        bpy.ops.wm.usd_export(
            filepath=str(Path(name).resolve()),
            export_animation=True,
            use_instancing=is_materialx,
            generate_materialx_network=is_materialx,
        )


def main() -> None:
    frame, seeds = map(int, sys.argv[2:])
    build()
    scene = bpy.context.scene
    scene.render.resolution_x, scene.render.resolution_y = 192, 128
    scene.frame_end = 9
    {"gltf": export_gltf, "usd": export_usd}[sys.argv[1]]()
    scene.frame_set(frame)
    scene.render.engine = "CYCLES"
    scene.render.image_settings.file_format = "OPEN_EXR"
    scene.render.image_settings.color_mode = "RGB"
    cycles = scene.cycles
    cycles.samples, cycles.use_adaptive_sampling, cycles.use_denoising = 128, False, False
    cycles.max_bounces = cycles.diffuse_bounces = cycles.glossy_bounces = 32
    cycles.sample_clamp_indirect = cycles.blur_glossy = cycles.light_sampling_threshold = 0
    cycles.pixel_filter_type, cycles.filter_width = "GAUSSIAN", 2
    for seed in range(seeds):
        cycles.seed = seed
        scene.render.filepath = str(Path(f"cycles{seed}.exr").resolve())
        bpy.ops.render.render(write_still=True)


if __name__ == "__main__":
    main()
