"""Small USD stages, as text."""

from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

import scrim

Pixels = NDArray[np.float32]

SIDE = 64  # Of the picture, in pixels.
SQUARE = """
    point3f[] points = [(-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, 1, 0)]
    int[] faceVertexCounts = [4]
    int[] faceVertexIndices = [0, 1, 2, 3]
    uniform token subdivisionScheme = "none"
"""
UVS = 'texCoord2f[] primvars:st = [(0, 0), (1, 0), (1, 1), (0, 1)] (interpolation = "vertex")\n'
DOME = 'def DomeLight "sky" {}\n'
BOUND = '(prepend apiSchemas = ["MaterialBindingAPI"])'


def placed(
    translate: object = (0, 0, 0), rotate: object = (0, 0, 0), scale: object = (1, 1, 1)
) -> str:
    return f"""
        double3 xformOp:translate = {translate}
        float3 xformOp:rotateXYZ = {rotate}
        float3 xformOp:scale = {scale}
        uniform token[] xformOpOrder = ["xformOp:translate", "xformOp:rotateXYZ", "xformOp:scale"]
    """


def camera(width: float = 8, more: str = "") -> str:
    """It looks down the z axis at a square of that width."""
    return f"""def Camera "camera" {{
        token projection = "orthographic"
        float horizontalAperture = {10 * width}
        float verticalAperture = {10 * width}
        {placed((0, 0, 20))}
        {more}
    }}\n"""


def preview_material(name: str, inputs: str, shaders: str = "") -> str:
    return f"""def Material "{name}" {{
        token outputs:surface.connect = </{name}/surface.outputs:surface>
        def Shader "surface" {{
            uniform token info:id = "UsdPreviewSurface"
            token outputs:surface
            {inputs}
        }}
        {shaders}
    }}\n"""


def glow(name: str, color: object) -> str:
    return preview_material(name, f"color3f inputs:emissiveColor = {color}\n{BLACK}")


BLACK = "color3f inputs:diffuseColor = (0, 0, 0)\nfloat inputs:ior = 1\n"


def write(body: str, name: str = "stage.usda", header: str = "") -> Path:
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(f"#usda 1.0\n(\n{header}\n)\n{body}\n")
    return Path(name)


def session_of(path: Path, frame: int | None = None, **settings: Any) -> scrim.Session:  # noqa: ANN401
    scene = scrim.load(path, frame=frame)
    scene["film"].add("rfilter", "box")
    settings.setdefault("spp", 16)
    settings.setdefault("resolution", (SIDE, SIDE))
    return scrim.Session(scene, **settings)


def render(body: str, frame: int | None = None, header: str = "", **settings: Any) -> scrim.Image:  # noqa: ANN401
    return session_of(write(body, header=header), frame, **settings).render()


def colors(body: str, frame: int | None = None, **settings: Any) -> Pixels:  # noqa: ANN401
    """The albedo that `camera()` sees."""
    return render(camera() + DOME + body, frame, aovs=["albedo"], **settings)["albedo"]


def coverage(body: str, frame: int | None = None, shutter: str = "", **settings: Any) -> Pixels:  # noqa: ANN401
    """How much of each pixel is covered, where 8 of them are one unit."""
    settings.setdefault("spp", 64)
    black = f'def Xform "all" {{\ncolor3f[] primvars:displayColor = [(0, 0, 0)]\n{body}\n}}'
    return 1 - render(camera(more=shutter) + DOME + black, frame, **settings)["beauty"][..., 0]


def area_of(covered: Pixels) -> float:
    return float(covered.sum()) / 64


def centre_of(covered: Pixels) -> tuple[float, float]:
    steps = (np.arange(SIDE) + 0.5) / 8 - 4
    return float(covered.sum(0) @ steps / covered.sum()), float(
        covered.sum(1) @ -steps / covered.sum()
    )


def at(pixels: Pixels, x: float, y: float) -> Pixels:
    """Where `camera()` sees that point."""
    return np.asarray(pixels[int((4 - y) * 8), int((x + 4) * 8)])
