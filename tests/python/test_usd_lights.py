"""UsdLux against closed forms and quadrature. A white card at the origin faces +z."""

from collections.abc import Callable
from math import atan, pi, radians, sin, sqrt
from pathlib import Path

import numpy as np
import pytest
from numpy.typing import NDArray

import scrim
from usd_stages import DOME, SQUARE, Pixels, at, camera, placed, render, session_of, write

Doubles = NDArray[np.float64]
CARD = f'def Mesh "card" {{\n{SQUARE}\ncolor3f[] primvars:displayColor = [(1, 1, 1)]\n}}\n'
SHAPED = '(prepend apiSchemas = ["ShapingAPI"])'
NORMALIZED = "bool inputs:normalize = 1\n"
ABOVE = placed((0, 0, 2))

# 4 candela at the nadir and none at 90 degrees, towards +x. Towards +y it has half of that.
IES = "IESNA:LM-63-1995\nTILT=NONE\n1 -1 1 2 5 1 2 0 0 0\n1 1 1\n0 90\n0 90 180 270 360\n4 0\n2 0\n1 0\n3 0\n4 0\n"


def irradiance(light: str, card: str = CARD, header: str = "") -> Doubles:
    image = render(camera(1e-3) + card + light, header=header, resolution=(8, 8), spp=1024)
    return np.asarray(pi * image["beauty"].mean(axis=(0, 1), dtype=np.float64))


def of_rectangle(half_width: float, half_height: float, distance: float) -> float:
    """Of radiance 1, on its axis."""
    x, y = half_width / distance, half_height / distance
    return 2 * sum(a / sqrt(1 + a * a) * atan(b / sqrt(1 + a * a)) for a, b in ((x, y), (y, x)))


def of_tube(radius: float, length: float, distance: float) -> float:
    x, angle = np.meshgrid(*[(np.arange(1000) + 0.5) / 1000 - 0.5] * 2)
    normals = np.stack([0 * x, np.sin(2 * pi * angle), np.cos(2 * pi * angle)], -1)
    points = normals * radius + np.stack([x * length, 0 * x, 0 * x + distance], -1)
    cosines = np.maximum(-(points * normals).sum(-1), 0) * points[..., 2]
    return float((cosines / (points**2).sum(-1) ** 2).mean() * 2 * pi * radius * length)


def of_disc(radius: float, distance: float, factor: Callable[[Doubles], Doubles]) -> float:
    """On its axis. `factor` is of the angle from that, in degrees."""
    edge = atan(radius / distance)
    angles = (np.arange(10_000) + 0.5) / 10_000 * edge
    return float(pi * (factor(np.degrees(angles)) * np.sin(2 * angles)).mean() * edge)


def smoothstep(low: float, high: float, x: Doubles) -> Doubles:
    t = np.clip((x - low) / (high - low), 0, 1)
    return t * t * (3 - 2 * t)


SIZE = "float inputs:width = 2\nfloat inputs:height = 3\n"
WIDE = "float inputs:radius = 2\n"
SUN = "float inputs:intensity = 1\n"
LAMPS = {
    "rect": ("RectLight", SIZE + ABOVE, of_rectangle(1, 1.5, 2)),
    "rect from behind": ("RectLight", placed((0, 0, 2), (180, 0, 0)), 0),
    "normalized rect": ("RectLight", SIZE + NORMALIZED + ABOVE, of_rectangle(1, 1.5, 2) / 6),
    "mirrored rect": (
        "RectLight",
        NORMALIZED + placed((0, 0, 2), scale=(-2, 3, 1)),
        of_rectangle(1, 1.5, 2) / 6,
    ),
    "rect turned by its scale": (
        "RectLight",
        placed((0, 0, 2), (180, 0, 0), (1, 1, -1)),
        of_rectangle(0.5, 0.5, 2),
    ),
    "disk": ("DiskLight", ABOVE, pi / 17),
    "normalized disk": (
        "DiskLight",
        NORMALIZED + placed((0, 0, 2), scale=(4, 4, 1)),
        pi / 2 / (4 * pi),
    ),
    "sphere": ("SphereLight", ABOVE, pi / 16),
    "normalized sphere": ("SphereLight", NORMALIZED + placed((0, 0, 2), scale=(2, 2, 2)), 1 / 16),
    "point": ("SphereLight", NORMALIZED + "float inputs:radius = 0" + ABOVE, 1 / 16),
    "cylinder": ("CylinderLight", "float inputs:length = 3" + ABOVE, of_tube(0.5, 3, 2)),
    "normalized cylinder": ("CylinderLight", NORMALIZED + ABOVE, of_tube(0.5, 1, 2) / pi),
    "sun": ("DistantLight", "", 50_000 * pi * sin(radians(0.265)) ** 2),
    "slanted sun": ("DistantLight", SUN + NORMALIZED + placed(rotate=(60, 0, 0)), 0.5),
    "sun of no size": ("DistantLight", SUN + "float inputs:angle = 0", 1),
    "wide sun": ("DistantLight", SUN + "float inputs:angle = 60", pi / 4),
    "sun beyond a hemisphere": (
        "DistantLight",
        SUN + NORMALIZED + "float inputs:angle = 240" + placed(rotate=(180, 0, 0)),
        (pi / 4) / (1.25 * pi),
    ),
    "dome": (
        "DomeLight",
        NORMALIZED + "float inputs:intensity = 3\nfloat inputs:exposure = -1",
        1.5 * pi,
    ),
    "no diffuse": ("DomeLight", "float inputs:diffuse = 0.25", pi / 4),
    "names before 21.02": ("DiskLight", "float intensity = 5\nfloat radius = 2" + ABOVE, 2.5 * pi),
}
SHAPED_LAMPS = {
    "default cone": ("SphereLight", placed((0, 0, 2), (90, 0, 0)), pi / 32),
    "cone": ("DiskLight", WIDE + "float inputs:shaping:cone:angle = 30" + ABOVE, pi / 4),
    "soft cone": (
        "DiskLight",
        WIDE
        + "float inputs:shaping:cone:angle = 40\nfloat inputs:shaping:cone:softness = 0.5"
        + ABOVE,
        of_disc(2, 2, lambda angle: 1 - smoothstep(20, 40, angle)),
    ),
    "focus": (
        "DiskLight",
        WIDE
        + "float inputs:shaping:focus = 8\ncolor3f inputs:shaping:focusTint = (0.2, 0.2, 0.2)"
        + ABOVE,
        of_disc(2, 2, lambda angle: 0.2 + 0.8 * np.cos(np.radians(angle)) ** 8),
    ),
    "focus of a sphere": (
        "SphereLight",
        "float inputs:shaping:focus = 2" + placed((0, 0, 50)),
        pi / 10_000 / 2,
    ),
    "focus of a point": (
        "SphereLight",
        NORMALIZED + "float inputs:radius = 0\nfloat inputs:shaping:focus = 2" + ABOVE,
        1 / 32,
    ),
}


@pytest.mark.parametrize("name", LAMPS | SHAPED_LAMPS)
def test_a_light_gives_its_closed_form(name: str) -> None:
    kind, inputs, expected = (LAMPS | SHAPED_LAMPS)[name]
    light = f'def {kind} "light" {SHAPED if name in SHAPED_LAMPS else ""} {{\n{inputs}\n}}'
    assert irradiance(light) == pytest.approx([expected] * 3, rel=0.01)


@pytest.mark.parametrize(
    ("turn", "more", "candela"),
    [
        ((0, 30, 0), "", 4 * 2 / 3),
        ((-30, 0, 0), "", 2 * 2 / 3),
        ((30, 0, 0), "", 3 * 2 / 3),
        ((0, 30, 0), "float inputs:shaping:ies:angleScale = 0.5", 4 / 3),
        ((0, 120, 0), "float inputs:shaping:ies:angleScale = -0.5", 4 / 3),
        # The mean of 1 - angle / 90 degrees over a hemisphere is 1 - 2 / pi.
        ((0, 30, 0), "bool inputs:shaping:ies:normalize = 1", 4 * 2 / 3 / (2.5 * (1 - 2 / pi))),
    ],
)
def test_an_ies_profile_multiplies_radiance(turn: object, more: str, candela: float) -> None:
    Path("lamp.ies").write_text(IES)
    light = f"""def SphereLight "light" {SHAPED} {{
        float inputs:shaping:cone:angle = 180
        asset inputs:shaping:ies:file = @lamp.ies@
        {more}
        {placed((0, 0, 50), turn)}
    }}"""
    assert irradiance(light) == pytest.approx([candela * pi / 10_000] * 3, rel=0.01)


def test_colour_and_temperature_multiply() -> None:
    def of_dome(kelvin: int) -> Doubles:
        inputs = f"bool inputs:enableColorTemperature = 1\nfloat inputs:colorTemperature = {kelvin}"
        return (
            irradiance(f'def DomeLight "sky" {{\ncolor3f inputs:color = (1, 0.5, 2)\n{inputs}\n}}')
            / pi
        )

    assert of_dome(6500) == pytest.approx([1, 0.5, 2], rel=0.01)
    warm = of_dome(3000) / (1, 0.5, 2)
    assert warm[0] > 1.5 * warm[1] > 3 * warm[2]
    assert warm @ (0.2126, 0.7152, 0.0722) == pytest.approx(1, rel=0.01)


def write_gradient() -> None:
    """Red rises to the right, and green downwards."""
    u, v = np.meshgrid(*[(np.arange(256) + 0.5) / 256] * 2)
    scrim.write_image("ramp.exr", scrim.Image(np.dstack([u, v, 1 + 0 * u])))


def test_a_lamp_is_seen_only_if_it_asks_and_its_texture_reads_from_the_front() -> None:
    write_gradient()
    light = f"""def RectLight "light" {{
        asset inputs:texture:file = @ramp.exr@
        float inputs:intensity = 2
        color3f inputs:color = (1, 1, 0.25)
        {placed(rotate=(0, 180, 0), scale=(8, 8, 1))}
    }}\n"""
    session = session_of(write(camera() + light + f'def Cube "far" {{{placed((99, 0, 0))}}}'))
    assert session.render()["beauty"].max() == 0
    session.scene["light"]["visible_camera"] = True
    assert at(session.render()["beauty"], 2, 2) == pytest.approx([1.5, 0.5, 0.5], abs=0.03)


@pytest.mark.parametrize(
    ("kind", "axis", "turn", "u", "v"),
    [
        ("DomeLight", "Y", (0, 180, 0), 0.5, 0.5),  # Towards +z.
        ("DomeLight", "Y", (0, -90, 0), 0.25, 0.5),  # +x.
        ("DomeLight", "Y", (45, 180, 0), 0.5, 0.25),
        ("DomeLight", "Z", (0, 180, 0), 0.5, 0.5),
        ("DomeLight_1", "Z", (90, 0, 180), 0.5, 0.5),  # -y.
        ("DomeLight_1", "Z", (135, 0, -90), 0.25, 0.25),
    ],
)
def test_a_dome_faces_as_usd_says(kind: str, axis: str, turn: object, u: float, v: float) -> None:
    write_gradient()
    body = f"""
        def {kind} "sky" {{\nasset inputs:texture:file = @ramp.exr@\ncolor3f inputs:color = (1, 1, 3)\n}}
        def Camera "camera" {{\nfloat focalLength = 5000\n{placed(rotate=turn)}}}
        def Cube "far" {{{placed((999, 999, 99))}}}"""
    image = render(body, header=f'upAxis = "{axis}"', resolution=(4, 4))
    assert image["beauty"].mean(axis=(0, 1)) == pytest.approx([u, v, 3], abs=0.005)


def linked(collection: str) -> Pixels:
    """Three cards under a sun. The last is an instance, and a hidden roof shades the first."""
    body = f"""
        class "shared" {{\n{CARD}}}
        def Xform "left" {{{placed((-2.5, 0, 0))}{CARD}}}
        def Xform "middle" (instanceable = true\nreferences = </shared>) {{}}
        def Xform "right" (instanceable = true\nreferences = </shared>) {{{placed((2.5, 0, 0))}}}
        def Mesh "roof" {{{SQUARE}{placed((-2.5, 0, 30))}}}
        def DistantLight "sun" {{\nfloat inputs:intensity = {pi}\nfloat inputs:angle = 0\n{collection}\n}}"""
    beauty = render(camera() + body, max_depth=2)["beauty"]
    return np.array([at(beauty, x, 0)[0] for x in (-2.5, 0, 2.5)])


@pytest.mark.parametrize(
    ("collection", "expected"),
    [
        ("", (0, 1, 1)),
        ("rel collection:lightLink:includes = </middle>", (0, 1, 1)),
        (
            "rel collection:lightLink:includes = </middle>\nuniform bool collection:lightLink:includeRoot = 0",
            (0, 1, 0),
        ),
        ("rel collection:lightLink:excludes = </middle>", (0, 0, 1)),
        ("rel collection:lightLink:excludes = </right/card>", (0, 1, 0)),
        ("uniform bool collection:lightLink:includeRoot = 0", (0, 0, 0)),
        (
            'uniform pathExpression collection:lightLink:membershipExpression = "/right//"\nuniform bool collection:lightLink:includeRoot = 0',
            (0, 0, 1),
        ),
        ("rel collection:shadowLink:excludes = </roof>", (1, 1, 1)),
        ("bool inputs:shadow:enable = 0", (1, 1, 1)),
    ],
)
def test_links_choose_what_is_lit_and_what_shades(collection: str, expected: object) -> None:
    assert linked(collection) == pytest.approx(expected, abs=1e-3)


def test_a_mesh_light_emits_its_radiance() -> None:
    light = f"""def Mesh "panel" (prepend apiSchemas = ["MeshLightAPI"]) {{
        {SQUARE}{placed((0, 0, 30), (180, 0, 0), (10, 10, 1))}
        color3f[] primvars:displayColor = [(0, 0, 0)]
        float inputs:intensity = 2
    }}"""
    assert irradiance(light) == pytest.approx([2 * of_rectangle(10, 10, 30)] * 3, rel=0.01)


def test_instanced_lamps_each_shine() -> None:
    lamps = """def PointInstancer "lamps" {
        rel prototypes = </lamps/lamp>
        int[] protoIndices = [0, 0]
        point3f[] positions = [(3, 0, 4), (-3, 0, 4)]
        def SphereLight "lamp" {}
    }"""
    assert irradiance(lamps) == pytest.approx([2 * pi * 0.01 * 0.8] * 3, rel=0.01)


def test_exposure_reaches_every_kind_of_light() -> None:
    session = session_of(
        write(camera(1e-3) + CARD + DOME + f'def DiskLight "lamp" {{{WIDE}{ABOVE}}}'), spp=64
    )
    session.scene["asset"]["exposure"] = 1
    assert session.render()["beauty"].mean() == pytest.approx(2 * 1.5, rel=0.01)
    del session.scene["asset"]["exposure"]
    session.scene["lamp"]["exposure"] = 2
    assert session.render()["beauty"].mean() == pytest.approx(1 + 2, rel=0.01)


def test_a_light_of_the_scene_links_to_a_prim_by_its_name() -> None:
    cards = f'def Xform "left" {{{placed((-2, 0, 0))}{CARD}}}\n{CARD}'
    session = session_of(write(camera() + cards))
    session.scene["environment"].remove()
    session.scene.add("emitter", "constant", illuminates="left")
    beauty = session.render()["beauty"]
    assert [at(beauty, x, 0)[0] for x in (-2, 0)] == pytest.approx([1, 0], abs=0.1)
