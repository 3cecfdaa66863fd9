"""Shapes, instances, motion and cameras, by the areas and places that they cover."""

from math import pi, sqrt

import numpy as np
import pytest

import scrim
from usd_stages import (
    BOUND,
    DOME,
    SQUARE,
    area_of,
    at,
    camera,
    centre_of,
    colors,
    coverage,
    glow,
    placed,
    render,
    session_of,
    write,
)

RED, GREEN, BLUE = (1, 0, 0), (0, 1, 0), (0, 0, 1)
SHUTTER = "double shutter:open = -0.5\ndouble shutter:close = 0.5"
TWO_QUADS = """
    point3f[] points = [(-2, -1, 0), (0, -1, 0), (2, -1, 0), (-2, 1, 0), (0, 1, 0), (2, 1, 0)]
    int[] faceVertexCounts = [4, 4]
    int[] faceVertexIndices = [0, 1, 4, 3, 1, 2, 5, 4]
"""
FLAT = 'uniform token subdivisionScheme = "none"\n'


@pytest.mark.parametrize(
    ("kind", "attributes", "area"),
    [
        ("Cube", "double size = 3", 9),
        ("Sphere", "double radius = 2", 4 * pi),
        ("Cylinder", "double radius = 2", 4 * pi),
        ("Cylinder", 'uniform token axis = "X"\ndouble height = 5', 10),
        ("Cylinder_1", 'uniform token axis = "Y"\ndouble radiusTop = 2', 6),
        ("Cone", 'uniform token axis = "Y"\ndouble height = 5', 5),
        ("Capsule", 'uniform token axis = "Y"\ndouble height = 3\ndouble radius = 1', 6 + pi),
        ("Plane", "double width = 3\ndouble length = 5", 15),
        ("Points", "point3f[] points = [(-2, 0, 0), (2, 0, 0)]\nfloat[] widths = [2, 4]", 5 * pi),
        ("Mesh", TWO_QUADS + FLAT + "int[] holeIndices = [0]", 4),
        ("Mesh", TWO_QUADS + "int[] holeIndices = [1]", 4),
        # Its border is a closed B-spline, which holds 61/90 of its square.
        (
            "Mesh",
            SQUARE.replace(FLAT, "")
            + 'token interpolateBoundary = "edgeOnly"'
            + placed(scale=(3, 3, 3)),
            36 * 61 / 90,
        ),
    ],
)
def test_a_shape_covers_its_area(kind: str, attributes: str, area: float) -> None:
    assert area_of(coverage(f'def {kind} "shape" {{\n{attributes}\n}}')) == pytest.approx(
        area, rel=0.01
    )


def test_a_cone_points_along_its_axis() -> None:
    covered = coverage('def Cone "shape" {\nuniform token axis = "X"\ndouble height = 6\n}')
    assert centre_of(covered) == pytest.approx((-1, 0), abs=0.01)


def test_creases_keep_a_cube_square() -> None:
    cube = """def Mesh "cube" {{
        point3f[] points = [(-2,-2,-2), (2,-2,-2), (2,2,-2), (-2,2,-2), (-2,-2,2), (2,-2,2), (2,2,2), (-2,2,2)]
        int[] faceVertexCounts = [4, 4, 4, 4, 4, 4]
        int[] faceVertexIndices = [3,2,1,0, 4,5,6,7, 0,1,5,4, 1,2,6,5, 2,3,7,6, 3,0,4,7]
        {}
    }}"""
    sharp = """int[] creaseIndices = [4, 5, 6, 7, 4]
        int[] creaseLengths = [5]
        float[] creaseSharpnesses = [10]
        int[] cornerIndices = [4, 5, 6, 7]
        float[] cornerSharpnesses = [10, 10, 10, 10]"""
    assert area_of(coverage(cube.format(sharp))) == pytest.approx(16, rel=0.005)
    assert area_of(coverage(cube.format(""))) < 10


@pytest.mark.parametrize("scheme", ["none", "catmullClark"])
@pytest.mark.parametrize(
    ("orientation", "scale", "facing"),
    [("rightHanded", 1, 1), ("leftHanded", 1, -1), ("rightHanded", -1, 1), ("leftHanded", -1, -1)],
)
def test_the_front_follows_orientation_and_not_mirrors(
    scheme: str, orientation: str, scale: int, facing: int
) -> None:
    mesh = f"""def Mesh "panel" (prepend apiSchemas = ["MeshLightAPI"]) {{
        {SQUARE.replace("none", scheme)}{placed(scale=(scale, 1, 1))}
        uniform token orientation = "{orientation}"
    }}"""
    assert at(render(camera() + mesh)["beauty"], 0, 0)[0] == pytest.approx(max(facing, 0))


@pytest.mark.parametrize("orientation", ["rightHanded", "leftHanded"])
@pytest.mark.parametrize(
    ("values", "interpolation", "left", "right"),
    [
        (f"[{RED}]", "constant", RED, RED),
        (f"[{RED}, {GREEN}]", "uniform", RED, GREEN),
        (str([RED, GREEN, BLUE] * 2), "vertex", (0.5, 0.5, 0), (0, 0.5, 0.5)),
        (str([RED, GREEN, BLUE] * 2), "varying", (0.5, 0.5, 0), (0, 0.5, 0.5)),
        (f"[{RED}, {BLUE}]", "faceVarying", RED, (0.5, 0, 0.5)),
    ],
)
def test_primvars_interpolate(
    orientation: str, values: str, interpolation: str, left: object, right: object
) -> None:
    indices = "int[] primvars:displayColor:indices = [0, 0, 0, 0, 1, 0, 0, 1]" * (
        interpolation == "faceVarying"
    )
    albedo = colors(f"""def Mesh "quads" {{{TWO_QUADS}{FLAT}
        uniform token orientation = "{orientation}"
        color3f[] primvars:displayColor = {values} (interpolation = "{interpolation}")
        {indices}
    }}""")
    assert albedo[28:36, 16:32].mean(axis=(0, 1)) == pytest.approx(left, abs=0.01)
    assert albedo[28:36, 32:48].mean(axis=(0, 1)) == pytest.approx(right, abs=0.01)


def test_corner_normals_are_told_from_as_many_vertex_normals() -> None:
    mesh = f"""def Mesh "quad" {{
        point3f[] points = [(-2, -2, 0), (2, -2, 0), (-2, 2, 0), (2, 2, 0)]
        int[] faceVertexCounts = [4]
        int[] faceVertexIndices = [0, 1, 3, 2]
        normal3f[] normals = [(0, 1, 1), (0, 1, 1), (0, 1, 1), (0, 1, 1)] (interpolation = "faceVarying")
        normal3f[] primvars:normals = [(-0.1, 0, 1), (0.1, 0, 1), (0.1, 0, 1), (-0.1, 0, 1)] (interpolation = "faceVarying")
        {FLAT}
    }}"""
    normals = render(camera() + DOME + mesh, aovs=["N"])["N"]
    assert at(normals, 1.5, 1.5) == pytest.approx((0.078, 0, 0.997), abs=0.005)


def test_subsets_bind_their_faces_and_one_can_be_replaced() -> None:
    body = (
        glow("red", RED)
        + glow("green", GREEN)
        + f"""def Mesh "quads" {BOUND} {{{TWO_QUADS}
        rel material:binding = </red>
        def GeomSubset "right" {BOUND} {{
            uniform token familyName = "materialBind"
            int[] indices = [1]
            rel material:binding = </green>
        }}
    }}"""
    )
    session = session_of(
        write(camera() + body + '\ndef SphereLight "off" {\nfloat inputs:intensity = 0\n}')
    )
    beauty = session.render()["beauty"]
    assert np.array([at(beauty, -1, 0), at(beauty, 1, 0)]) == pytest.approx(
        np.array([RED, GREEN]), abs=1e-3
    )
    session.scene["asset"]["green"] = session.scene.add(
        "bsdf", "openpbr", emission_luminance=1, emission_color=BLUE
    )
    beauty = session.render()["beauty"]
    assert np.array([at(beauty, -1, 0), at(beauty, 1, 0)]) == pytest.approx(
        np.array([RED, BLUE]), abs=1e-3
    )


def cubic(
    matrix: list[list[float]], points: list[tuple[int, int, int]]
) -> list[np.ndarray[tuple[int], np.dtype[np.float64]]]:
    return [
        np.array([1, t, t * t, t**3]) @ np.array(matrix) @ np.array(points, float)
        for t in np.linspace(0, 1, 200)
    ]


ARCH = [(-3, -3, 0), (-2, 3, 0), (2, 3, 0), (3, -3, 0)]
BEZIER = [[1, 0, 0, 0], [-3, 3, 0, 0], [3, -6, 3, 0], [-1.0, 3, -3, 1]]
CATMULL = [[0, 1, 0, 0], [-0.5, 0, 0.5, 0], [1, -2.5, 2, -0.5], [-0.5, 1.5, -1.5, 0.5]]
BSPLINE = [
    [1 / 6, 4 / 6, 1 / 6, 0],
    [-0.5, 0, 0.5, 0],
    [0.5, -1, 0.5, 0],
    [-1 / 6, 0.5, -0.5, 1 / 6],
]
LINEAR = [[1, 0, 0, 0], [-1.0, 1, 0, 0], [0, 0, 0, 0], [0, 0, 0, 0]]
PINNED = [(-4, -9, 0), *ARCH, (4, -9, 0)]


@pytest.mark.parametrize(
    ("attributes", "basis", "points", "segments"),
    [
        ('uniform token basis = "bezier"', BEZIER, ARCH, 1),
        ('uniform token basis = "bspline"', BSPLINE, ARCH, 1),
        ('uniform token basis = "catmullRom"', CATMULL, ARCH, 1),
        ('uniform token basis = "bspline"\nuniform token wrap = "periodic"', BSPLINE, ARCH * 2, 4),
        ('uniform token basis = "bspline"\nuniform token wrap = "pinned"', BSPLINE, PINNED, 3),
        ('uniform token basis = "catmullRom"\nuniform token wrap = "pinned"', CATMULL, PINNED, 3),
        ('uniform token type = "linear"', LINEAR, ARCH * 2, 3),
        ('uniform token type = "linear"\nuniform token wrap = "periodic"', LINEAR, ARCH * 2, 4),
    ],
)
def test_curves_follow_their_bases(
    attributes: str, basis: list[list[float]], points: list[tuple[int, int, int]], segments: int
) -> None:
    covered = coverage(f"""def BasisCurves "curve" {{
        point3f[] points = {[tuple(2 * x for x in point) for point in ARCH]}
        int[] curveVertexCounts = [4]
        float[] widths = [1] (interpolation = "constant")
        {attributes}{placed(scale=(0.5, 0.5, 0.5))}
    }}""")
    centres = np.array(
        [point for first in range(segments) for point in cubic(basis, points[first : first + 4])]
    )
    steps = (np.arange(64) + 0.5) / 8 - 4
    pixels = np.stack(np.meshgrid(steps, -steps), -1)
    distances = np.linalg.norm(pixels[:, :, None] - centres[:, :2], axis=-1)
    is_at_an_end = np.minimum(distances[..., 0], distances[..., -1]) < 0.4
    assert covered[(distances.min(-1) < 0.14) & ~is_at_an_end].min() > 0.99
    assert covered[distances.min(-1) > 0.36].max() < 0.01


def test_widths_and_colours_vary_along_curves() -> None:
    albedo = colors(f"""def BasisCurves "curve" {{
        point3f[] points = [(-3, 0, 0), (-1, 0, 0), (1, 0, 0), (3, 0, 0)]
        int[] curveVertexCounts = [4]
        float[] widths = [1, 2] (interpolation = "varying")
        color3f[] primvars:displayColor = [{RED}, {BLUE}] (interpolation = "varying")
    }}""")
    assert albedo[:, 31:33].sum() / 16 == pytest.approx(1.5, rel=0.02)
    assert albedo[31:33, 19:21].mean(axis=(0, 1)) == pytest.approx((0.75, 0, 0.25), abs=0.02)


def test_native_instances_share_shapes_and_inherit_their_own_looks() -> None:
    def copy(name: str, x: float, more: str) -> str:
        schemas = 'prepend apiSchemas = ["MaterialBindingAPI"]'
        return f'def Xform "{name}" (instanceable = true\nreferences = </shared>\n{schemas}) {{{placed((x, 0, 0))}{more}\n}}\n'

    body = f'class "shared" {{\ndef Mesh "square" {{{SQUARE}}}\n}}\n' + glow("black", (0, 0, 0))
    body += copy("a", -3, f"color3f[] primvars:displayColor = [{RED}]")
    body += copy("b", -1, f"color3f[] primvars:displayColor = [{GREEN}]")
    body += copy("c", 1, "rel material:binding = </black>")
    body += copy("d", 3, 'token visibility = "invisible"')
    session = session_of(write(camera() + DOME + body), aovs=["albedo"])
    albedo = session.render()["albedo"]
    assert np.array([at(albedo, x, 0) for x in (-3, -1, 1)]) == pytest.approx(
        np.array([RED, GREEN, (0, 0, 0)]), abs=1e-3
    )
    assert (session.info().instances, session.info().shapes) == (3, 2)

    session.scene["asset"]["bsdf"] = session.scene.add("bsdf", "diffuse", reflectance=BLUE)
    assert session.render()["albedo"][28:36, :48].mean(axis=(0, 1)) == pytest.approx(BLUE)


def test_a_point_instancer_places_masks_and_colours_its_copies() -> None:
    albedo = colors(f"""def PointInstancer "copies" {{
        rel prototypes = [</copies/square>, </hidden/bar>]
        int[] protoIndices = [0, 1, 0]
        point3f[] positions = [(-2, 2, 0), (2, 0, 0), (-2, -2, 0)]
        quath[] orientations = [(1, 0, 0, 0), (0.7071, 0, 0, 0.7071), (1, 0, 0, 0)]
        float3[] scales = [(0.5, 0.5, 1), (1, 1, 1), (1, 1, 1)]
        int64[] invisibleIds = [2]
        color3f[] primvars:displayColor = [{RED}, {GREEN}, {BLUE}] (interpolation = "vertex")
        def Mesh "square" {{{SQUARE}}}
    }}
    over "hidden" {{\ndef Mesh "bar" {{{SQUARE}{placed((1, 0, 0), scale=(2, 0.5, 1))}}}\n}}""")
    assert [area_of(albedo[..., channel]) for channel in range(3)] == pytest.approx(
        [1, 4, 0], abs=0.02
    )
    assert centre_of(albedo[..., 0]) == pytest.approx((-2, 2), abs=0.01)
    assert centre_of(albedo[..., 1]) == pytest.approx((2, 1), abs=0.01)


SLIDES = """double3 xformOp:translate.timeSamples = { 8: (-3, 0, 0), 12: (5, 0, 0) }
    uniform token[] xformOpOrder = ["xformOp:translate"]\n"""
INSTANCER = f"""rel prototypes = </all/moving/square>
    int[] protoIndices = [0]
    def Mesh "square" {{{SQUARE}}}\n"""
TOPOLOGY = SQUARE[SQUARE.index("int[]") :]


def square_at(x: float) -> str:
    return str([(x - 1, -1, 0), (x + 1, -1, 0), (x + 1, 1, 0), (x - 1, 1, 0)])


def skinned(method: str) -> str:
    return f"""def SkelRoot "moving" (prepend apiSchemas = ["SkelBindingAPI"]) {{
        rel skel:skeleton = </all/moving/skeleton>
        rel skel:animationSource = </all/moving/animation>
        def Skeleton "skeleton" {{
            uniform token[] joints = ["root"]
            uniform matrix4d[] bindTransforms = [((1,0,0,0), (0,1,0,0), (0,0,1,0), (0,2,0,1))]
            uniform matrix4d[] restTransforms = [((1,0,0,0), (0,1,0,0), (0,0,1,0), (0,0,0,1))]
            {placed((0, 2, 0))}
        }}
        def SkelAnimation "animation" {{
            uniform token[] joints = ["root"]
            float3[] translations.timeSamples = {{ 8: [(-2, 0, 0)], 12: [(2, 0, 0)] }}
            quatf[] rotations = [(1, 0, 0, 0)]
            half3[] scales = [(1, 1, 1)]
            uniform token[] blendShapes = ["shift"]
            float[] blendShapeWeights.timeSamples = {{ 8: [-1], 12: [3] }}
        }}
        def Mesh "square" (prepend apiSchemas = ["SkelBindingAPI"]) {{
            {SQUARE}{placed((0, 3, 0))}
            normal3f[] normals = [(0, 0, 1), (0, 0, 1), (0, 0, 1), (0, 0, 1)]
            uniform token primvars:skel:skinningMethod = "{method}"
            int[] primvars:skel:jointIndices = [0, 0, 0, 0] (interpolation = "vertex")
            float[] primvars:skel:jointWeights = [1, 1, 1, 1] (interpolation = "vertex")
            uniform token[] skel:blendShapes = ["shift"]
            rel skel:blendShapeTargets = </all/moving/square/shift>
            def BlendShape "shift" {{
                uniform vector3f[] offsets = [(1, 0, 0), (1, 0, 0), (1, 0, 0), (1, 0, 0)]
            }}
        }}
    }}"""


# In each, a square of side 2 is at x = 1 in frame 10, and moves 2 a frame.
MOTIONS = {
    "transform": f'def Mesh "moving" {{{SQUARE}{SLIDES}}}',
    "points": f'def Mesh "moving" {{{TOPOLOGY}point3f[] points.timeSamples = {{ 8: {square_at(-3)}, 12: {square_at(5)} }}\n}}',
    "subdivided points": f'def Mesh "moving" {{{TOPOLOGY.replace(FLAT, "")}point3f[] points.timeSamples = {{ 8: {square_at(-3)}, 12: {square_at(5)} }}\n}}',
    "velocities": f"""def Mesh "moving" {{{TOPOLOGY}
        point3f[] points.timeSamples = {{ 10: {square_at(1)}, 11: [] }}
        vector3f[] velocities.timeSamples = {{ 10: {[(48, 0, 0)] * 4}, 11: [] }}
    }}""",
    "instancer": f'def PointInstancer "moving" {{\n{INSTANCER}point3f[] positions.timeSamples = {{ 8: [(-3, 0, 0)], 12: [(5, 0, 0)] }}\n}}',
    "instancer's velocities": f"""def PointInstancer "moving" {{\n{INSTANCER}
        point3f[] positions.timeSamples = {{ 10: [(1, 0, 0)] }}
        vector3f[] velocities.timeSamples = {{ 10: [(48, 0, 0)] }}
    }}""",
    "velocities without samples": f"""def Mesh "moving" {{{TOPOLOGY}
        point3f[] points = {square_at(1)}
        vector3f[] velocities = {[(48, 0, 0)] * 4}
    }}""",
    "instancer's velocities without samples": f"""def PointInstancer "moving" {{\n{INSTANCER}
        point3f[] positions = [(1, 0, 0)]
        vector3f[] velocities = [(48, 0, 0)]
    }}""",
    "within an instance": f"""class "shared" {{\ndef Mesh "square" {{{SQUARE}{SLIDES}}}\n}}
        def Xform "moving" (instanceable = true\nreferences = </all/shared>) {{}}""",
    "linear skin": skinned("classicLinear"),
    "dual quaternions": skinned("dualQuaternion"),
}


@pytest.mark.parametrize("name", MOTIONS)
def test_motion_is_placed_and_blurred(name: str) -> None:
    sharp = coverage(MOTIONS[name], frame=10)
    assert (area_of(sharp), *centre_of(sharp)) == pytest.approx((4, 1, 0), abs=0.01)
    blurred = coverage(MOTIONS[name], frame=10, shutter=SHUTTER, spp=256)
    steps = (np.arange(64) + 0.5) / 8 - 4
    assert blurred[26:38].mean(axis=0) == pytest.approx(
        np.clip(1 - abs(steps - 1) / 2, 0, 1), abs=0.03
    )


@pytest.mark.parametrize("name", ["transform", "points", "instancer"])
def test_motion_vectors_point_to_the_next_frame(name: str) -> None:
    image = render(
        camera() + DOME + f'def "all" {{\n{MOTIONS[name]}\n}}', frame=10, aovs=["motion"]
    )
    assert at(image["motion"], 1, 0) == pytest.approx((16, 0, 0), abs=0.01)


def test_without_a_frame_the_stage_starts_and_a_long_shutter_is_reported() -> None:
    path = write(
        camera() + DOME + MOTIONS["transform"], header="startTimeCode = 9\nendTimeCode = 12"
    )
    session = session_of(path, aovs=["albedo"])
    assert centre_of(session.render()["albedo"][..., 0]) == pytest.approx((-1, 0), abs=0.01)
    session.scene["camera"]["shutter_close"] = 3
    with pytest.warns(scrim.SceneWarning, match='set its "motion_range" to 3'):
        session.commit()


def test_purposes_visibility_and_resets_are_inherited() -> None:
    def under(name: str, x: int, attribute: str, own: str = "") -> str:
        square = f'def Mesh "square" {{{SQUARE}{own}\n}}'
        return f'def Xform "{name}" {{{placed((x, 0, 0))}{attribute}\n{square}\n}}\n'

    body = under("a", -3, 'uniform token purpose = "render"') + under(
        "b", -1, 'uniform token purpose = "proxy"'
    )
    body += under("c", 1, 'token visibility.timeSamples = { 1: "inherited", 2: "invisible" }')
    reset = placed((3, 0, 0)).replace('["xformOp', '["!resetXformStack!", "xformOp')
    body += under("d", 50, "", reset)
    for frame, expected in ((1, [1, 0, 1, 1]), (2, [1, 0, 0, 1])):
        covered = coverage(body, frame)
        assert [at(covered, x, 0) for x in (-3, -1, 1, 3)] == pytest.approx(expected)


def test_a_lens_has_its_angle_offsets_blur_and_exposure() -> None:
    def seen(attributes: str) -> scrim.Image:
        lens = f"""def Camera "camera" {{
            float focalLength = 50
            float horizontalAperture = 20
            float verticalAperture = 20
            {attributes}{placed((0, 0, 20))}
        }}"""
        square = f'def Mesh "square" {{{SQUARE}color3f[] primvars:displayColor = [(0, 0, 0)]\n}}'
        return render(f"{lens}\n{square}\n{DOME}", spp=256, aovs=["light_groups", "variance"])

    shifted = (
        1
        - seen("float horizontalApertureOffset = 2.5\nfloat verticalApertureOffset = 5")["beauty"][
            ..., 0
        ]
    )
    assert (area_of(shifted), *centre_of(shifted)) == pytest.approx((4, -1, -2), abs=0.01)

    # The lens has a radius of 1, which blurs a point by a disc of that radius.
    blurred = seen("float fStop = 2.5\nfloat focusDistance = 10")
    x = (np.arange(64) + 0.5) / 8 - 4
    columns = (1 - blurred["beauty"][..., 0]).sum(axis=0)
    assert sqrt(columns @ x**2 / columns.sum()) == pytest.approx(sqrt(1 / 3 + 1 / 4), rel=0.01)

    brighter = seen(
        "float fStop = 2.5\nfloat focusDistance = 10\nfloat exposure = 1\nfloat exposure:iso = 200"
    )
    for layer in blurred.keys() - {"A", "alpha"}:
        assert brighter[layer] == pytest.approx(
            blurred[layer] * (16 if layer == "variance" else 4), rel=1e-4, abs=1e-9
        )


def test_render_settings_choose_the_camera_the_film_and_the_purposes() -> None:
    body = f"""def Camera "first" {{}}\n{camera()}{DOME}
        def Mesh "square" {{{SQUARE}uniform token purpose = "guide"\n}}
        def RenderSettings "settings" {{
            rel camera = </camera>
            uniform int2 resolution = (32, 64)
            uniform float4 dataWindowNDC = (0, 0.5, 1, 0.75)
            uniform token[] includedPurposes = ["guide"]
        }}"""
    scene = scrim.load(write(body))
    scene["film"].add("rfilter", "box")
    image = scrim.Session(scene, spp=4, aovs=["albedo"]).render()
    assert (tuple(image.frame), tuple(image.window)) == ((0, 0, 32, 64), (0, 16, 32, 16))
    assert image["albedo"][..., 0].sum() == pytest.approx(0.5 * 8 * 4, rel=1e-3)


@pytest.mark.parametrize(("axis", "top"), [("Y", (0, 3, 0)), ("Z", (0, 0, 3))])
def test_a_stage_stands_upright_alone_and_in_a_scene(axis: str, top: tuple[int, int, int]) -> None:
    body = f"""def Sphere "head" {{{placed(top)}color3f[] primvars:displayColor = [{RED}]\n}}
        def Sphere "foot" {{\ncolor3f[] primvars:displayColor = [{BLUE}]\n}}"""
    path = write(body, header=f'upAxis = "{axis}"')
    image = session_of(path, aovs=["albedo", "P"]).render()
    assert centre_of(image["albedo"][..., 0])[1] > centre_of(image["albedo"][..., 2])[1] + 2
    assert (image["P"] @ top).max() == pytest.approx(12, rel=0.02)

    scene = scrim.load(
        write(camera() + DOME + f'def Cube "far" {{{placed((99, 0, 0))}}}', "outer.usda")
    )
    scene.add("shape", "usd", filename=path)
    albedo = scrim.Session(scene, spp=4, resolution=(64, 64), aovs=["albedo"]).render()["albedo"]
    assert centre_of(albedo[..., 0]) == pytest.approx((0, 3), abs=0.05)


def test_a_mirrored_camera_mirrors_the_picture() -> None:
    mirrored = camera().replace("xformOp:scale = (1, 1, 1)", "xformOp:scale = (-2, 2, 2)")
    image = render(mirrored + DOME + f'def Cube "cube" {{{placed((2, 1, 0))}}}', aovs=["albedo"])
    assert centre_of(image["albedo"][..., 0]) == pytest.approx((-2, 1), abs=0.01)


def test_the_overview_finds_a_skin_that_is_far_from_its_rest() -> None:
    far = skinned("classicLinear").replace("8: [(-2, 0, 0)]", "8: [(-200, 0, 0)]")
    assert area_of(render(f'def "all" {{\n{far}\n}}', aovs=["albedo"])["albedo"][..., 0]) > 10


def test_a_rational_curve_is_a_circle_and_a_hermite_curve_follows_its_tangents() -> None:
    ring = [
        (3 * x, 3 * y, 0)
        for x, y in zip((1, 1, 0, -1, -1, -1, 0, 1, 1), (0, 1, 1, 1, 0, -1, -1, -1, 0), strict=True)
    ]
    circle = coverage(f"""def NurbsCurves "circle" {{
        point3f[] points = {ring}
        double[] pointWeights = {[1, sqrt(0.5)] * 4 + [1]}
        int[] curveVertexCounts = [9]
        int[] order = [3]
        double[] knots = [0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4]
        double2[] ranges = [(0, 4)]
        float[] widths = [0.5]
    }}""")
    assert area_of(circle) == pytest.approx(2 * pi * 3 * 0.5, rel=0.01)
    assert at(circle, 2.1, 2.1) == pytest.approx(1)

    shared = "int[] curveVertexCounts = [{}]\nfloat[] widths = [0.5]\n"
    hermite = coverage(f"""def HermiteCurves "arch" {{
        point3f[] points = {ARCH[::3]}
        vector3f[] tangents = [(3, 18, 0), (3, -18, 0)]
        {shared.format(2)}
    }}""")
    bezier = coverage(f'def BasisCurves "arch" {{\npoint3f[] points = {ARCH}\n{shared.format(4)}}}')
    assert abs(hermite - bezier)[:48].sum() < 0.06 * bezier[:48].sum()


def test_without_boundary_rules_the_border_of_a_cage_is_not_drawn() -> None:
    steps = (-3, -1, 1, 3)
    faces = [
        4 * row + column + corner
        for row in range(3)
        for column in range(3)
        for corner in (0, 1, 5, 4)
    ]
    cage = f"""def Mesh "cage" {{
        point3f[] points = {[(x, y, 0) for y in steps for x in steps]}
        int[] faceVertexCounts = {[4] * 9}
        int[] faceVertexIndices = {faces}
        token interpolateBoundary = "none"
    }}"""
    assert area_of(coverage(cage)) == pytest.approx(4, rel=0.01)


def test_instancers_and_native_instances_nest_and_hand_down_a_colour() -> None:
    albedo = colors(f"""class "shared" {{\ndef Mesh "square" {{{SQUARE}}}\n}}
    class "pair" {{
        def PointInstancer "copies" {{
            rel prototypes = </pair/copies/one>
            int[] protoIndices = [0, 0]
            point3f[] positions = [(-2, 0, 0), (2, 0, 0)]
            def Xform "one" (instanceable = true\nreferences = </shared>) {{}}
        }}
    }}
    def Xform "top" (instanceable = true\nreferences = </pair>) {{
        {placed((0, 2, 0))}color3f[] primvars:displayColor = [{RED}]
    }}
    def Xform "bottom" (instanceable = true\nreferences = </pair>) {{
        {placed((0, -2, 0))}color3f[] primvars:displayColor = [{GREEN}]
    }}""")
    seen = np.array([at(albedo, x, y) for y in (2, -2) for x in (-2, 2)])
    assert seen == pytest.approx(np.array([RED, RED, GREEN, GREEN]), abs=1e-3)


def test_a_limit_on_bounces_is_followed_unless_one_is_given() -> None:
    settings = 'def RenderSettings "settings" {\nint arnold:global:GI_total_depth = 1\n}\n'
    path = write(camera() + DOME + settings)
    assert session_of(path).info().max_depth == 3
    assert session_of(path, max_depth=7).info().max_depth == 7
