"""The scenes of the production benchmarks: a textured asset, skin, hair, fog and caustics.

They keep to the few elements that `cycles_twin.py` reads, so both renderers are given one file.
"""

import math
import struct
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from xml.sax.saxutils import quoteattr

import numpy as np

Point = tuple[float, float, float]
Material = Mapping[str, bool | float | Point]

ORIGIN = (0, 0, 0)
HAIR_HEADER_BYTES = 128
STRAND_RADIUS = 0.0008


@dataclass(frozen=True)
class Stage:
    """What a run may vary."""

    data: Path  # Holds head/ and hair/.
    outdoors: Path
    studio: Path
    turn: float  # Of the camera about its target, in degrees.
    size: tuple[int, int]


@dataclass(frozen=True)
class Subject:
    contents: str
    target: Point
    distance: float
    elevation: float  # Of the camera, in degrees.
    integrator: str = "path"


def _asset(stage: Stage, _folder: Path) -> Subject:
    contents = _head(stage, sss_mix=0) + _floor(-0.305, 3) + _sky(stage.outdoors)
    return Subject(contents, target=(0, -0.09, -0.08), distance=1.1, elevation=12)


def _skin(stage: Stage, _folder: Path) -> Subject:
    rim_light = _lamp((-0.5, 0.5, -0.9), (0, -0.03, -0.08), half_side=0.06, radiance=300)
    contents = _head(stage, sss_mix=1) + _sky(stage.studio, 0.4) + rim_light
    return Subject(contents, target=(0, -0.05, -0.08), distance=0.7, elevation=5)


def _hair(stage: Stage, folder: Path) -> Subject:
    _write_strands(stage.data / "hair/straight.hair", folder / "strands.txt")
    pigment = _rgb("sigma_a", 0.13, 0.21, 0.42)
    blond = _node("bsdf", "hair", pigment, _numbers(int_ior=1.55, ext_ior=1))
    strands = _node("shape", "linearcurve", _strings(filename="strands.txt"), blond)
    return Subject(strands + _sky(stage.outdoors), target=ORIGIN, distance=2.2, elevation=10)


def _fog(_stage: Stage, _folder: Path) -> Subject:
    pillars = "".join(
        _node("shape", "cube", _place((0.12, 0.9, 0.12), (x, 0.91, 0)), _grey(0.6))
        for x in (-1.2, -0.6, 0, 0.6, 1.2)
    )
    lamp = _lamp((0.2, 1.3, -1), (0, 0.9, 1), half_side=0.03, radiance=4000)
    mist = _rgb("sigma_t", 0.25), _rgb("albedo", 0.9), _node("phase", "hg", _numbers(g=0.3))
    medium = _node("medium", "homogeneous", *mist, name="interior")
    box = _place((2.5, 1.2, 2), (0, 1.205, 0))
    contents = _floor(0, 6) + pillars + lamp
    contents += _node("shape", "cube", box, _node("bsdf", "null"), medium)
    return Subject(contents, target=(0, 0.9, 0), distance=6.5, elevation=8, integrator="volpath")


SUBJECTS: dict[str, Callable[[Stage, Path], Subject]] = {
    "asset": _asset,
    "skin": _skin,
    "hair": _hair,
    "fog": _fog,
}


def caustics(stage: Stage, integrator: str = "path") -> Subject:
    glass = _node("bsdf", "dielectric", _numbers(int_ior=1.5, ext_ior=1))
    lamp = _lamp((-0.9, 0.9, -0.7), (0, -0.2, 0), half_side=0.02, radiance=4000)
    contents = _floor(-0.306, 3) + _head_and_ball(stage, glass) + lamp
    return Subject(contents, (0.1, -0.22, 0), distance=1.7, elevation=32, integrator=integrator)


def caustics_floor(stage: Stage) -> Subject:
    """A matte, which is 1 where the camera sees the floor directly."""
    glow = _node("emitter", "area", _rgb("radiance", 1))
    contents = _floor(-0.306, 3, _grey(0) + glow) + _head_and_ball(stage, _grey(0))
    return replace(caustics(stage), contents=contents)


def material_ball(material: Material, sky: Path, folder: Path) -> Subject:
    """A ball of `openpbr` that fills the circle within a square picture."""
    _write_ball(folder / "ball.obj")
    controls = "".join(
        _rgb(name, *value)
        if isinstance(value, tuple)
        else _parameters("boolean", {name: str(value).lower()})
        if isinstance(value, bool)
        else _numbers(**{name: value})
        for name, value in material.items()
    )
    ball = _node("shape", "obj", _strings(filename="ball.obj"), _node("bsdf", "openpbr", controls))
    return Subject(ball + _sky(sky), target=ORIGIN, distance=3.86, elevation=10)


def _write_ball(file: Path, rows: int = 96) -> None:
    lines = []
    columns = 2 * rows + 1
    for row, column in np.ndindex(rows + 1, columns):
        polar, turn = math.pi * row / rows, math.pi * column / rows
        radius = math.sin(polar)
        point = f"{radius * math.sin(turn):.7f} {math.cos(polar):.7f} {radius * math.cos(turn):.7f}"
        lines += [f"v {point}", f"vn {point}", f"vt {turn / math.tau} {1 - polar / math.pi}"]
    for row, column in np.ndindex(rows, columns - 1):
        first = row * columns + column + 1
        corners = (first, first + columns, first + columns + 1, first + 1)
        lines.append("f " + " ".join(f"{corner}/{corner}/{corner}" for corner in corners))
    file.write_text("\n".join(lines) + "\n")


def write_scene(name: str, stage: Stage, folder: Path) -> Path:
    return write_subject(SUBJECTS[name](stage, folder), stage, folder / f"{name}.xml")


def write_subject(subject: Subject, stage: Stage, file: Path) -> Path:
    integrator = _node("integrator", subject.integrator, _integers(max_depth=64))
    body = integrator + _camera(subject, stage) + subject.contents
    file.write_text(f'<scene version="3.0.0">\n{body}</scene>\n', encoding="utf-8")
    return file


def _camera(subject: Subject, stage: Stage) -> str:
    turn, rise = math.radians(stage.turn), math.radians(subject.elevation)
    back = (math.sin(turn) * math.cos(rise), math.sin(rise), math.cos(turn) * math.cos(rise))
    x, y, z = np.add(subject.target, np.multiply(subject.distance, back))
    width, height = stage.size
    film = _node("film", "hdrfilm", _integers(width=width, height=height), _node("rfilter", "box"))
    place = _place(at=(x, y, z), facing=subject.target)
    return _node("sensor", "perspective", _numbers(fov=30), place, film)


def _head(stage: Stage, sss_mix: float) -> str:
    picture = _strings(filename=stage.data / "head/Map-COL.jpg")
    skin = _node(
        "bsdf",
        "al_surface",
        _node("texture", "bitmap", picture, name="diffuse_color"),
        _strings(sss_mode="random_walk", specular1_distribution="ggx"),
        _rgb("sss_radius_color", 1, 0.35, 0.2),
        _numbers(sss_mix=sss_mix, sss_radius=0.02, specular1_roughness=0.4),
    )
    return _node("shape", "obj", _strings(filename=stage.data / "head/head.obj"), _place(), skin)


def _head_and_ball(stage: Stage, material: str) -> str:
    mesh = _strings(filename=stage.data / "head/head.obj")
    head = _node("shape", "obj", mesh, _place(at=(-0.15, 0, 0)), material)
    return head + _node("shape", "sphere", _place((0.1, 0.1, 0.1), (0.22, -0.2, 0.02)), material)


def _write_strands(source: Path, target: Path) -> None:
    """From Cem Yuksel's format, stood upright and one unit tall. Strands have equal counts."""
    data = source.read_bytes()
    strand_count, point_count = struct.unpack_from("<II", data, 4)
    points = np.frombuffer(data, "<f4", 3 * point_count, HAIR_HEADER_BYTES)
    upright = points.reshape(strand_count, -1, 3)[..., [1, 2, 0]]
    centre = (upright.min(axis=(0, 1)) + upright.max(axis=(0, 1))) / 2
    strands = (
        "".join(f"{x:.5f} {y:.5f} {z:.5f} {STRAND_RADIUS}\n" for x, y, z in strand)
        for strand in (upright - centre) / np.ptp(upright[..., 1])
    )
    target.write_text("\n".join(strands))


def _lamp(at: Point, facing: Point, half_side: float, radiance: float) -> str:
    place = _place((half_side, half_side, 1), at, facing)
    emitter = _node("emitter", "area", _rgb("radiance", radiance))
    return _node("shape", "rectangle", place, _grey(0), emitter)


def _floor(height: float, half_side: float, material: str = "") -> str:
    place = _place((half_side, half_side, 1), (0, height, 0), facing=(0, height + 1, 0))
    return _node("shape", "rectangle", place, material or _grey(0.5))


def _sky(file: Path, scale: float = 1) -> str:
    return _node("emitter", "envmap", _strings(filename=file), _numbers(scale=scale))


def _grey(reflectance: float) -> str:
    return _node("bsdf", "diffuse", _rgb("reflectance", reflectance))


def _place(scale: Point = (1, 1, 1), at: Point = ORIGIN, facing: Point | None = None) -> str:
    matrix = np.eye(4)
    if facing is not None:
        z = np.subtract(facing, at) / math.dist(facing, at)
        x = np.cross((0, 1, 0) if abs(z[1]) < 0.99 else (0, 0, 1), z)
        x /= np.linalg.norm(x)
        matrix[:3, :3] = np.stack([x, np.cross(z, x), z], axis=1)
    matrix[:3, :3] *= scale
    matrix[:3, 3] = at
    values = " ".join(f"{value:.7g}" for value in matrix.ravel())
    return f'<transform name="to_world"><matrix value="{values}"/></transform>'


def _node(tag: str, kind: str, *children: str, name: str = "") -> str:
    role = f' name="{name}"' if name else ""
    return f'<{tag} type="{kind}"{role}>{"".join(children)}</{tag}>\n'


def _rgb(name: str, *channels: float) -> str:
    """Three channels, or one for a grey."""
    return _parameters("rgb", {name: ", ".join(map(str, channels * (3 // len(channels))))})


def _numbers(**values: float) -> str:
    return _parameters("float", values)


def _integers(**values: int) -> str:
    return _parameters("integer", values)


def _strings(**values: str | Path) -> str:
    return _parameters("string", values)


def _parameters(tag: str, values: Mapping[str, object]) -> str:
    return "".join(
        f'<{tag} name="{name}" value={quoteattr(str(value))}/>' for name, value in values.items()
    )
