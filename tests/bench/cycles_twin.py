"""Rebuilding a scene of `production_scenes.py` in Blender. It runs only where `bpy` is."""

import math
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, parse

import bpy
import numpy as np
from numpy.typing import NDArray

# Blender's types are made at run time.
Blender = Any

Z_UP = np.eye(4)[[2, 0, 1, 3]]  # It also lines up the two layouts of an environment map.


def build_twin(file: Path) -> Blender:
    """Return Blender's scene. Clamps, blur, adaptive sampling and the denoiser are off."""
    root = parse(file).getroot()
    for name in root.iterfind(".//string[@name='filename']"):
        name.set("value", str(file.parent / name.attrib["value"]))
    bpy.ops.wm.read_factory_settings(use_empty=True)
    scene = bpy.context.scene
    scene.render.engine = "CYCLES"
    for shape in root.findall("shape"):
        (_add_shape if shape.find("emitter") is None else _add_lamp)(shape)
    for sky in root.findall("emitter"):
        scene.world = _world(sky)
    scene.camera = _camera(_child(root, "sensor"))
    film = _child(root, "sensor/film")
    scene.render.resolution_x = int(_text(film, "width"))
    scene.render.resolution_y = int(_text(film, "height"))

    cycles = scene.cycles
    cycles.use_denoising = cycles.use_adaptive_sampling = False
    cycles.sample_clamp_indirect = cycles.blur_glossy = cycles.light_sampling_threshold = 0
    cycles.pixel_filter_type, cycles.sampling_pattern = "BOX", "TABULATED_SOBOL"
    bounces = int(_text(_child(root, "integrator"), "max_depth")) - 2  # 0 is direct light.
    for limit in ("max", "diffuse", "glossy", "transmission", "volume"):
        setattr(cycles, f"{limit}_bounces", bounces)
    return scene


def _camera(sensor: Element) -> Blender:
    lens = bpy.data.cameras.new("lens")
    lens.sensor_fit, lens.clip_start = "HORIZONTAL", 0.01
    lens.angle_x = math.radians(_number(sensor, "fov"))
    camera = _link(lens)
    _place(camera, _matrix(sensor) @ np.diag([-1, 1, -1, 1]))
    return camera


def _world(sky: Element) -> Blender:
    world = bpy.data.worlds.new("world")
    tree = world.node_tree
    color = _picture(tree, "TexEnvironment", sky)
    glow = _add_node(tree, "Background", Color=color, Strength=_number(sky, "scale"))
    tree.links.new(glow.outputs[0], tree.nodes["World Output"].inputs["Surface"])
    return world


def _add_lamp(rectangle: Element) -> None:
    matrix = _matrix(rectangle)
    half_side = float(np.linalg.norm(matrix[:3, 0]))
    light = bpy.data.lights.new("lamp", "AREA")
    light.size = 2 * half_side
    light.energy = _color(_child(rectangle, "emitter"), "radiance")[0] * math.pi * 4 * half_side**2
    lamp = _link(light)
    lamp.visible_camera = True
    _place(lamp, matrix @ np.diag([-1 / half_side, 1 / half_side, -1, 1]))


def _add_shape(shape: Element) -> None:
    thing = _curves(shape) if shape.get("type") == "linearcurve" else _mesh(shape)
    _place(thing, _matrix(shape))
    thing.data.materials.clear()
    thing.data.materials.append(_material(shape))


def _mesh(shape: Element) -> Blender:
    match shape.get("type"):
        case "obj":
            bpy.ops.wm.obj_import(filepath=_text(shape, "filename"))
            bpy.context.selected_objects[0].data.shade_smooth()
        case "cube":
            bpy.ops.mesh.primitive_cube_add()
        case "rectangle":
            bpy.ops.mesh.primitive_plane_add()
        case other:
            raise ValueError(f"the shape {other} has no twin")
    return bpy.context.selected_objects[0]


def _curves(shape: Element) -> Blender:
    paragraphs = Path(_text(shape, "filename")).read_text().split("\n\n")
    strands = [np.array(text.split(), np.float32).reshape(-1, 4) for text in paragraphs]
    points = np.concatenate(strands)
    curves = bpy.data.hair_curves.new("hair")
    curves.add_curves([len(strand) for strand in strands])
    curves.attributes["position"].data.foreach_set("vector", points[:, :3].ravel())
    curves.attributes.new("radius", "FLOAT", "POINT").data.foreach_set("value", points[:, 3].copy())
    return _link(curves)


def _material(shape: Element) -> Blender:
    material = bpy.data.materials.new("material")
    tree = material.node_tree
    tree.nodes.remove(tree.nodes["Principled BSDF"])
    if (medium := shape.find("medium")) is not None:
        node, socket = _volume(tree, medium), "Volume"
    else:
        node, socket = _surface(tree, _child(shape, "bsdf")), "Surface"
    tree.links.new(node.outputs[0], tree.nodes["Material Output"].inputs[socket])
    return material


def _surface(tree: Blender, bsdf: Element) -> Blender:
    match bsdf.get("type"):
        case "diffuse":
            node = _add_node(tree, "BsdfDiffuse", Color=_color(bsdf, "reflectance"))
        case "hair":
            node = _add_node(tree, "BsdfHairPrincipled", IOR=_number(bsdf, "int_ior"))
            node.model, node.parametrization = "CHIANG", "ABSORPTION"
            node.inputs["Absorption Coefficient"].default_value = _color(bsdf, "sigma_a")
        case "openpbr":
            node = _principled(tree, bsdf)
        case (
            "al_surface"
        ):  # A like look, not the same model: the two scale their radii differently.
            node = _add_node(
                tree,
                "BsdfPrincipled",
                Base_Color=_picture(tree, "TexImage", _child(bsdf, "texture")),
                IOR=1.4,
                Roughness=_number(bsdf, "specular1_roughness"),
                Subsurface_Weight=_number(bsdf, "sss_mix"),
                Subsurface_Radius=_color(bsdf, "sss_radius_color"),
                Subsurface_Scale=_number(bsdf, "sss_radius") / 2,
            )
            node.subsurface_method = "RANDOM_WALK"
        case other:
            raise ValueError(f"the material {other} has no twin")
    return node


def _principled(tree: Blender, bsdf: Element) -> Blender:
    """For the parts of OpenPBR that are Principled's too. Its coat neither darkens nor roughens."""
    given = {item.attrib["name"]: item.attrib["value"] for item in bsdf if item.tag != "boolean"}

    def number(name: str, default: float) -> float:
        return float(given.get(name, default))

    def color(name: str, default: float) -> list[float]:
        return _color(bsdf, name) if name in given else [default] * 3

    # Its alphas have the same ratio, and it names them by their geometric mean.
    ratio = 1 - number("specular_roughness_anisotropy", 0)
    tangent = _add_node(tree, "Tangent")
    tangent.direction_type = "UV_MAP"
    is_glass, is_translucent = "transmission_weight" in given, "subsurface_weight" in given
    node = _add_node(
        tree,
        "BsdfPrincipled",
        Base_Color=color(
            "subsurface_color" if is_translucent else "base_color", 1 if is_glass else 0.8
        ),
        Metallic=number("base_metalness", 0),
        Diffuse_Roughness=number("base_diffuse_roughness", 0),
        Specular_Tint=color("specular_color", 1),
        Roughness=number("specular_roughness", 0.3) * (2 * ratio / (1 + ratio**2)) ** 0.25,
        Anisotropic=(1 - ratio) / 0.9,
        Tangent=tangent.outputs[0],
        IOR=number("specular_ior", 1.5),
        Specular_IOR_Level=number("specular_weight", 1) / 2,
        Transmission_Weight=number("transmission_weight", 0),
        Subsurface_Weight=number("subsurface_weight", 0),
        Subsurface_Radius=[1, 0.5, 0.25],
        Subsurface_Scale=number("subsurface_radius", 1),
        Coat_Weight=number("coat_weight", 0),
        Coat_Roughness=number("coat_roughness", 0),
        Coat_IOR=number("coat_ior", 1.6),
        Sheen_Weight=number("fuzz_weight", 0),
        Sheen_Tint=color("fuzz_color", 1),
        Sheen_Roughness=number("fuzz_roughness", 0.5),
        Thin_Film_Thickness=1000 * number("thin_film_thickness", 0),
        Thin_Film_IOR=number("thin_film_ior", 1.4),
        Emission_Strength=number("emission_luminance", 0),
        Emission_Color=color("emission_color", 1),
        Alpha=number("geometry_opacity", 1),
    )
    node.subsurface_method = "RANDOM_WALK"
    return node


def _volume(tree: Blender, medium: Element) -> Blender:
    return _add_node(
        tree,
        "VolumePrincipled",
        Color=_color(medium, "albedo"),
        Density=_color(medium, "sigma_t")[0],
        Anisotropy=_number(_child(medium, "phase"), "g"),
    )


def _picture(tree: Blender, kind: str, element: Element) -> Blender:
    node = _add_node(tree, kind)
    node.image = bpy.data.images.load(_text(element, "filename"))
    return node.outputs[0]


def _add_node(tree: Blender, kind: str, **inputs: Blender) -> Blender:
    """Each input is a value, or another node's socket."""
    node = tree.nodes.new(f"ShaderNode{kind}")
    for name, value in inputs.items():
        socket = node.inputs[name.replace("_", " ")]
        if isinstance(value, bpy.types.NodeSocket):
            tree.links.new(value, socket)
        else:
            socket.default_value = [*value, 1] if socket.type == "RGBA" else value
    return node


def _link(data: Blender) -> Blender:
    thing = bpy.data.objects.new("thing", data)
    bpy.context.scene.collection.objects.link(thing)
    return thing


def _place(thing: Blender, matrix: NDArray[np.float64]) -> None:
    thing.matrix_world = matrix.T.tolist()  # Blender takes a list of columns.


def _matrix(element: Element) -> NDArray[np.float64]:
    matrix = element.find("transform/matrix")
    if matrix is None:
        return Z_UP
    return Z_UP @ np.array(matrix.attrib["value"].split(), np.float64).reshape(4, 4)


def _child(element: Element, path: str) -> Element:
    if (child := element.find(path)) is None:
        raise ValueError(f"the {element.tag} has no {path}")
    return child


def _text(element: Element, name: str) -> str:
    return _child(element, f"*[@name='{name}']").attrib["value"]


def _number(element: Element, name: str) -> float:
    return float(_text(element, name))


def _color(element: Element, name: str) -> list[float]:
    return [float(channel) for channel in _text(element, name).split(",")]
