"""UsdShade's networks and MaterialX files. A glowing square shows what they compute."""

from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from pxr import UsdUtils

import scrim
from usd_stages import (
    BLACK,
    BOUND,
    SQUARE,
    UVS,
    Pixels,
    at,
    camera,
    glow,
    placed,
    preview_material,
    session_of,
    write,
)

OFF = 'def SphereLight "off" {\nfloat inputs:intensity = 0\n}\n'
MID_GREY = 0.2159  # The code 128, in sRGB.
DOCUMENT = """<materialx version="1.39">
    <image name="picture" type="color3"><input name="file" type="filename" value="quarters.png"/></image>
    <open_pbr_surface name="shader" type="surfaceshader">
        <input name="emission_luminance" type="float" value="1"/>
        <input name="emission_color" type="color3" nodename="picture"/>
    </open_pbr_surface>
    <surfacematerial name="look" type="material">
        <input name="surfaceshader" type="surfaceshader" nodename="shader"/>
    </surfacematerial>
</materialx>"""


def write_quarters(path: str = "quarters.png") -> None:
    """Red and green on top, and blue and grey below."""
    quarters = np.array([[(255, 0, 0), (0, 255, 0)], [(0, 0, 255), (128, 128, 128)]], np.uint8)
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Image.fromarray(quarters.repeat(32, 0).repeat(32, 1)).save(path)


def write_square(materials: str, binding: str = "/look", primvars: str = UVS) -> Path:
    square = f'def Mesh "square" {BOUND} {{{SQUARE}{primvars}rel material:binding = <{binding}>\n{placed(scale=(4, 4, 1))}}}\n'
    return write(camera() + OFF + square + materials)


def quarters_of(path: Path) -> Pixels:
    """In the order of reading."""
    beauty = session_of(path).render()["beauty"]
    return np.array([at(beauty, x, y) for y in (2, -2) for x in (-2, 2)])


def textured(
    inputs: str = "", file: str = "quarters.png", name: str = "st", placing: str = ""
) -> str:
    shaders = f"""
        string inputs:uv_name = "{name}"
        def Shader "reader" {{
            uniform token info:id = "UsdPrimvarReader_float2"
            string inputs:varname.connect = </look.inputs:uv_name>
            float2 outputs:result
        }}
        def Shader "placing" {{
            uniform token info:id = "UsdTransform2d"
            float2 inputs:in.connect = </look/reader.outputs:result>
            float2 outputs:result
            {placing}
        }}
        def Shader "texture" {{
            uniform token info:id = "UsdUVTexture"
            asset inputs:file = @{file}@
            float2 inputs:st.connect = </look/placing.outputs:result>
            float4 inputs:fallback = (1, 1, 0, 1)
            float3 outputs:rgb
            {inputs}
        }}"""
    return preview_material(
        "look",
        BLACK + "color3f inputs:emissiveColor.connect = </look/texture.outputs:rgb>",
        shaders,
    )


RED, GREEN, BLUE, NONE = (1, 0, 0), (0, 1, 0), (0, 0, 1), (0, 0, 0)
QUARTERS = np.array([RED, GREEN, BLUE, (MID_GREY,) * 3])


@pytest.mark.parametrize(
    ("inputs", "placing", "expected"),
    [
        ("", "", QUARTERS),
        ('token inputs:sourceColorSpace = "raw"', "", [RED, GREEN, BLUE, (128 / 255,) * 3]),
        (
            "float4 inputs:scale = (2, 2, 2, 1)\nfloat4 inputs:bias = (1, 1, 1, 0)",
            "",
            2 * QUARTERS + 1,
        ),
        ("", "float2 inputs:translation = (0.5, 0)", [GREEN, NONE, QUARTERS[3], NONE]),
        (
            'token inputs:wrapS = "repeat"',
            "float2 inputs:translation = (0.5, 0)",
            QUARTERS[[1, 0, 3, 2]],
        ),
        (
            "",
            "float inputs:rotation = 90\nfloat2 inputs:translation = (1, 0)",
            QUARTERS[[2, 0, 3, 1]],
        ),
    ],
)
def test_a_preview_texture_follows_its_inputs(inputs: str, placing: str, expected: object) -> None:
    write_quarters()
    assert quarters_of(write_square(textured(inputs, placing=placing))) == pytest.approx(
        np.array(expected), abs=2e-3
    )


def test_a_grey_image_is_not_taken_for_srgb() -> None:
    for name in ("grey.png", "grey.jpg"):
        Image.new("L", (8, 8), 128).save(name)
        assert quarters_of(write_square(textured(file=name))) == pytest.approx(128 / 255, abs=1e-3)


def test_the_named_set_of_uvs_is_read() -> None:
    write_quarters()
    mirrored = 'texCoord2f[] primvars:other = [(1, 0), (0, 0), (0, 1), (1, 1)] (interpolation = "faceVarying")\n'
    path = write_square(textured(name="other"), primvars=UVS + mirrored)
    assert quarters_of(path) == pytest.approx(QUARTERS[[1, 0, 3, 2]], abs=2e-3)


@pytest.mark.parametrize("is_packed", [False, True])
def test_tiles_are_found_beside_their_layer_and_in_a_package(is_packed: bool) -> None:
    Path("looks/maps").mkdir(parents=True)
    for tile, color in {1001: BLUE, 1002: NONE, 1011: RED, 1012: GREEN}.items():
        Image.new("RGB", (4, 4), tuple(255 * part for part in color)).save(
            f"looks/maps/a.{tile}.png"
        )
    write(
        textured(file="./maps/a.<UDIM>.png", placing="float2 inputs:scale = (2, 2)"),
        "looks/look.usda",
    )
    path = write_square('def "look" (references = @./looks/look.usda@</look>) {}')
    if is_packed:
        assert UsdUtils.CreateNewUsdzPackage(str(path), "stage.usdz")
        Path("looks").rename("gone")
    assert quarters_of(Path("stage.usdz") if is_packed else path) == pytest.approx(
        np.array([RED, GREEN, BLUE, NONE]), abs=2e-3
    )


def test_an_inline_materialx_network_beats_the_preview() -> None:
    write_quarters()
    inline = """
        token outputs:mtlx:surface.connect = </look/shader.outputs:out>
        def Shader "shader" {
            uniform token info:id = "ND_standard_surface_surfaceshader"
            float inputs:emission = 1
            color3f inputs:emission_color.connect = </look/graph.outputs:color>
            token outputs:out
        }
        def NodeGraph "graph" {
            float inputs:gain = 3
            color3f outputs:color.connect = </look/graph/scaled.outputs:out>
            def Shader "picture" {
                uniform token info:id = "ND_image_color3"
                asset inputs:file = @quarters.png@ (colorSpace = "srgb_texture")
                color3f outputs:out
            }
            def Shader "scaled" {
                uniform token info:id = "ND_multiply_color3FA"
                color3f inputs:in1.connect = </look/graph/picture.outputs:out>
                float inputs:in2.connect = </look/graph.inputs:gain>
                color3f outputs:out
            }
        }"""
    assert quarters_of(write_square(preview_material("look", "", inline))) == pytest.approx(
        3 * QUARTERS, abs=5e-3
    )


def test_a_referenced_materialx_file_takes_the_inputs_of_the_stage() -> None:
    write_quarters("looks/quarters.png")
    Path("looks/look.mtlx").write_text(DOCUMENT)
    looks = 'def Scope "looks" (references = @./looks/look.mtlx@</MaterialX/Materials>) {{\n{}\n}}'
    assert quarters_of(write_square(looks.format(""), "/looks/look")) == pytest.approx(
        QUARTERS, abs=2e-3
    )
    brighter = looks.format('over "look" {\nfloat inputs:emission_luminance = 2\n}')
    assert quarters_of(write_square(brighter, "/looks/look")) == pytest.approx(
        2 * QUARTERS, abs=4e-3
    )


def test_a_strong_binding_and_a_collection_beat_a_prims_own() -> None:
    body = camera() + OFF + glow("red", RED) + glow("green", GREEN) + glow("blue", BLUE)
    square = f'def Mesh "square" {BOUND} {{{SQUARE}rel material:binding = </red>\n}}'
    body += f"""class "shared" {{\n{square}\n}}
        def Xform "a" {BOUND} {{{placed((-3, 0, 0))}
            rel material:binding = </green> (bindMaterialAs = "strongerThanDescendants")
            def Xform "copy" (instanceable = true\nreferences = </shared>) {{}}
        }}
        def Xform "b" (instanceable = true\nreferences = </shared>) {{}}
        def Xform "c" (prepend apiSchemas = ["MaterialBindingAPI", "CollectionAPI:some"]) {{
            {placed((3, 0, 0))}
            rel collection:some:includes = </c/copy/square>
            rel material:binding:collection:some = [</c.collection:some>, </blue>] (bindMaterialAs = "strongerThanDescendants")
            def Xform "copy" (instanceable = true\nreferences = </shared>) {{}}
        }}"""
    body = body.replace(
        "rel material:binding = </red>\n}\n}",
        "rel material:binding = </shared/red>\n}\n"
        + glow("red", RED).replace("</red/", "</shared/red/")
        + "}",
    )
    beauty = session_of(write(body)).render()["beauty"]
    assert np.array([at(beauty, x, 0) for x in (-3, 0, 3)]) == pytest.approx(
        np.array([GREEN, RED, BLUE]), abs=1e-3
    )


def test_a_shader_that_is_unknown_or_a_missing_image_is_a_warning() -> None:
    unknown = preview_material("look", "").replace("UsdPreviewSurface", "PxrSurface")
    with pytest.warns(scrim.SceneWarning, match='/look: .*"PxrSurface"'):
        session_of(write_square(unknown)).commit()
    with pytest.warns(scrim.SceneWarning, match='/look: .*cannot find "quarters.png"'):
        assert quarters_of(write_square(textured())) == pytest.approx(
            np.array([(1, 1, 0)] * 4), abs=1e-3
        )
    with pytest.warns(scrim.SceneWarning, match="/square: .*/nothing is missing"):
        session_of(write_square("", "/nothing")).commit()


def test_a_broken_image_leaves_its_material_grey_until_it_is_mended() -> None:
    Path("quarters.png").write_text("version https://git-lfs.example/spec/v1")
    session = session_of(write_square(textured()), aovs=["albedo"])
    with pytest.warns(scrim.SceneWarning, match="/look: .*it is grey: .*quarters.png"):
        assert session.render()["albedo"] == pytest.approx(0.5)
    write_quarters()
    session.commit()
    assert at(session.render()["beauty"], -2, 2) == pytest.approx(RED, abs=1e-3)

    session.scene["look"]["roughness"] = "rough"
    with pytest.raises(scrim.Error, match="rough"):
        session.commit()


def test_types_and_tokens_that_exporters_get_wrong_are_forgiven() -> None:
    write_quarters()
    material = textured('float3 inputs:scale = (2, 2, 2)\ntoken inputs:sourceColorSpace = "srgb"')
    material = material.replace("texture.outputs:rgb", "texture.outputs:result")
    material = material.replace("float3 outputs:rgb", "float4 outputs:result")
    assert quarters_of(write_square(material)) == pytest.approx(2 * QUARTERS, abs=4e-3)


def test_missing_uvs_and_a_preview_that_stands_in_are_warnings() -> None:
    write_quarters()
    with pytest.warns(scrim.SceneWarning, match='/square: .*the uvs "st1"'):
        session_of(write_square(textured(name="st1"))).commit()
    layered = """token outputs:mtlx:surface.connect = </look/layers.outputs:out>
        def Shader "layers" {
            uniform token info:id = "ND_surface"
            token outputs:out
        }"""
    with pytest.warns(scrim.SceneWarning, match='/look: .*"ND_surface", so its preview'):
        session_of(write_square(preview_material("look", "", layered))).commit()


def test_a_plain_material_needs_no_uvs_for_the_others_of_its_file() -> None:
    plain = """<open_pbr_surface name="glow" type="surfaceshader">
            <input name="emission_luminance" type="float" value="2"/>
        </open_pbr_surface>
        <surfacematerial name="plain" type="material">
            <input name="surfaceshader" type="surfaceshader" nodename="glow"/>
        </surfacematerial>"""
    write_quarters()
    Path("looks.mtlx").write_text(DOCUMENT.replace("</materialx>", f"{plain}</materialx>"))
    looks = 'def Scope "looks" (references = @./looks.mtlx@</MaterialX/Materials>) {}'
    assert quarters_of(write_square(looks, "/looks/plain", "")) == pytest.approx(2, abs=1e-3)
    with pytest.warns(scrim.SceneWarning, match="/square: .*no uvs"):
        session_of(write_square(looks, "/looks/look", "")).commit()
