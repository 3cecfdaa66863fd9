"""Stages as files: variants, faults, checkpoints, the commands and the manual."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from pxr import Sdf, Usd, UsdUtils

import scrim
from small_scenes import SOURCE
from test_usd_materials import textured, write_quarters, write_square
from usd_stages import (
    DOME,
    SQUARE,
    area_of,
    at,
    camera,
    centre_of,
    coverage,
    placed,
    session_of,
    write,
)

EXAMPLE = SOURCE / "assets/examples/pendulums.usda"
SMALL = ("--res", "16x16", "--spp", "4")


def run(*words: object, status: int = 0, **variables: str) -> str:
    done = subprocess.run(
        ["scrim", *map(str, words)], capture_output=True, text=True, env=os.environ | variables
    )
    assert done.returncode == status, done.stderr
    return done.stdout + done.stderr


def test_every_kind_of_file_gives_the_same_bits_as_python() -> None:
    Sdf.Layer.FindOrOpen(str(EXAMPLE)).Export("shot.usdc")
    shutil.copy("shot.usdc", "shot.usd")
    assert UsdUtils.CreateNewUsdzPackage("shot.usdc", "shot.usdz")
    expected = scrim.Session(scrim.load(EXAMPLE), resolution=(16, 16), spp=4).render()["beauty"]
    assert expected.std() > 0.01
    for threads, name in enumerate(("shot.usd", "shot.usdc", "shot.usdz"), 1):
        run("render", name, *SMALL, "--strict", "--float", "--threads", threads, "-o", "out.exr")
        assert np.array_equal(scrim.read_image("out.exr")["beauty"], expected)


def test_a_missing_importer_says_how_to_install_it() -> None:
    Path("python").write_text('#!/bin/sh\nexec python -S "$@"\n')
    Path("python").chmod(0o755)
    for python in ("./python", "./no such python"):
        printed = run("check", EXAMPLE, status=2, SCRIM_PYTHON=python)
        assert f"install it with: '{python}' -m pip install usd-core" in printed


def test_python_files_in_the_working_folder_are_not_imported() -> None:
    Path("json.py").write_text("raise SystemExit(1)")
    assert "triangles" in run("check", EXAMPLE)


VARIANTS = """def Xform "{}" (variants = {{ string size = "small" }}\nprepend variantSets = "size") {{
    {}
    variantSet "size" = {{
        "small" {{\ndef Cube "cube" {{\ndouble size = 1\n}}\n}}
        "large" {{\ndef Cube "cube" {{\ndouble size = 3\n}}\n}}
    }}
}}\n"""


@pytest.mark.parametrize(
    ("parameters", "area"),
    [
        ({}, 2),
        ({"variant": "large"}, 18),
        ({"variant": "size=large /b{size=small}"}, 10),
        ({"prim": "/a/cube"}, 1),
        ({"purposes": "default guide"}, 6),
    ],
)
def test_parameters_choose_what_is_read(parameters: dict[str, str], area: float) -> None:
    body = VARIANTS.format("a", placed((-2, 2, 0))) + VARIANTS.format("b", placed((2, 2, 0)))
    body += f'def Cube "guide" {{\nuniform token purpose = "guide"{placed((0, -2, 0))}}}\n'
    session = session_of(write(camera() + body), aovs=["albedo"])
    for name, value in parameters.items():
        session.scene["asset"][name] = value
    assert area_of(2 * session.render()["albedo"][..., 0]) == pytest.approx(area, rel=1e-3)


@pytest.mark.parametrize(
    ("assignment", "message"),
    [
        ("variant=gold", 'no variant "gold"; it has metal=brass|steel'),
        ("prim=/nothing", 'no prim "/nothing"'),
        ("purposes=final", "choose from default, render"),
    ],
)
def test_a_wrong_choice_is_refused(assignment: str, message: str) -> None:
    assert message in run("check", EXAMPLE, "--set", f"asset.{assignment}", status=2)


def test_edits_outlast_a_change_of_frame() -> None:
    moving = """double3 xformOp:translate.timeSamples = { 0: (0, 0, 0), 2: (2, 0, 0) }
        uniform token[] xformOpOrder = ["xformOp:translate"]"""
    body = f'def Mesh "square" {{{SQUARE}{moving}\n}}\ndef Cube "gone" {{}}'
    session = session_of(write(camera() + DOME + body), aovs=["albedo"])
    session.scene["square"]["bsdf"] = session.scene.add("bsdf", "diffuse", reflectance=(0, 1, 0))
    session.scene["gone"].remove()
    for frame in (1, 2):
        session.settings["frame"] = frame
        albedo = session.render()["albedo"]
        assert albedo[..., 0].max() == 0
        assert centre_of(albedo[..., 1]) == pytest.approx((frame, 0), abs=0.01)


def test_the_overview_stands_still_while_the_stage_moves() -> None:
    body = """def Cube "cube" {
        double3 xformOp:translate.timeSamples = { 1: (-9, 0, 0), 9: (9, 0, 0) }
        uniform token[] xformOpOrder = ["xformOp:translate"]
    }"""
    path = write(body, header="startTimeCode = 1\nendTimeCode = 9")
    first, last = (
        session_of(path, frame, aovs=["albedo"]).render()["albedo"][..., 0] for frame in (1, 9)
    )
    assert centre_of(first)[0] < -2 < 2 < centre_of(last)[0]


@pytest.mark.parametrize(
    ("kind", "attributes", "message"),
    [
        ("Mesh", SQUARE.replace("2, 3]", "2, 9]"), "reach beyond its 4 points"),
        ("Mesh", SQUARE.replace("[4]", "[5]"), "do not add up"),
        ("Mesh", SQUARE.replace("(1, 1, 0)", "(nan, 1, 0)"), "NaN"),
        (
            "Mesh",
            SQUARE.replace("point3f[] points = [", 'string[] points = ["a"]\npoint3f[] other = ['),
            "malformed",
        ),
        (
            "BasisCurves",
            "point3f[] points = [(0, 0, 0)]\nint[] curveVertexCounts = [2000000000]",
            "do not add up",
        ),
        ("PointInstancer", "int[] protoIndices = [0]", "beyond its 0 prototypes"),
        (
            "PointInstancer",
            "int[] protoIndices = [0]\npoint3f[] positions = [(0, 0, 0)]\nrel prototypes = </all/bad>",
            "holds itself",
        ),
        ("Cube", placed("(nan, 0, 0)"), "NaN"),
        ("Camera", placed(scale=(0, 0, 0)), "flat"),
        ("DomeLight", "asset inputs:texture:file = @stage.usda@", "cannot read the image"),
        ("NurbsPatch", "", "does not draw the type NurbsPatch"),
        ("ArnoldProcedural", "", "does not draw the type ArnoldProcedural"),
        ("Camera", "float focalLength = 0", "above 0"),
    ],
)
def test_a_bad_prim_is_named_and_the_others_are_drawn(
    kind: str, attributes: str, message: str
) -> None:
    body = f'def {kind} "bad" {{\n{attributes}\n}}\ndef Cube "good" {{}}'
    with pytest.warns(scrim.SceneWarning, match=f"stage.usda: /all/bad: .*{message}"):
        assert area_of(coverage(body)) == pytest.approx(4, rel=1e-3)


def test_a_bad_file_is_refused_with_its_line_and_a_missing_layer_is_a_warning() -> None:
    assert "stage.usda:6:" in run("check", write('def Cube "a" {}\ndef Cube {}'), status=2)
    Sdf.Layer.FindOrOpen(str(EXAMPLE)).Export("whole.usdc")
    Path("cut.usdc").write_bytes(Path("whole.usdc").read_bytes()[:2000])
    assert "cut.usdc: " in run("check", "cut.usdc", status=2)
    path = write('def "a" (references = @./gone.usda@) {}\ndef Cube "b" {}')
    assert re.search("/a: warning: .*gone.usda", run("check", path, "--strict", status=2))


@pytest.mark.parametrize("changed", ["look.usda", "quarters.png"])
def test_a_checkpoint_notices_a_changed_layer_or_texture(changed: str) -> None:
    write_quarters()
    write(textured(), "look.usda")
    path = write_square('def "look" (references = @./look.usda@</look>) {}')
    session = session_of(path)
    session.render()
    session.save_checkpoint("saved")
    session_of(path).resume("saved")
    with Path(changed).open("ab") as file:
        file.write(b"\n")
    with pytest.raises(scrim.Error, match=f"{changed} is not the same file"):
        session_of(path).resume("saved")


def test_shards_of_a_package_merge_from_other_folders_and_leave_nothing_behind() -> None:
    write_quarters()
    stage = Usd.Stage.Open(str(write_square(textured())))
    stage.GetPrimAtPath("/camera").GetAttribute("exposure").Set(2)
    stage.Save()
    assert UsdUtils.CreateNewUsdzPackage("stage.usda", "stage.usdz")
    flags = (
        "--res",
        "96x96",
        "--spp",
        "4",
        "--aov",
        "variance,light_groups",
        "--set",
        "square.holdout=false",
    )
    for folder in ("scratch", "0", "1"):
        Path(folder).mkdir()
    for shard in "01":
        copy = shutil.copy("stage.usdz", shard)
        run("render", copy, *flags, "--shard", f"{shard}/2", "-o", f"{shard}.exr", TMPDIR="scratch")
    run("merge", "0.exr", "1.exr", "-o", "merged.exr")
    run("render", "stage.usda", *flags, "-o", "whole.exr")
    run("diff", "--exact", "whole.exr", "merged.exr")
    assert scrim.read_image("merged.exr")["beauty"].max() == pytest.approx(4, rel=1e-3)
    assert not list(Path("scratch").iterdir())


def test_a_volume_matches_the_same_grid_in_xml() -> None:
    shutil.copy(SOURCE / "assets/examples/fire/flames.vdb", ".")
    body = f"""def Volume "smoke" {{
        {placed((1, -2, 0))}
        rel field:density = </smoke/grid>
        color3f[] primvars:displayColor = [(0, 0, 0)]
        def OpenVDBAsset "grid" {{
            asset filePath.timeSamples = {{ 0: @gone.vdb@, 1: @flames.vdb@ }}
            token fieldName = "density"
            {placed(scale=(3, 3, 3))}
        }}
    }}"""
    session = session_of(write(camera() + DOME + body), frame=1, spp=64)
    from_usd = 1 - session.render()["beauty"][..., 0]
    session.scene["smoke"].remove()
    grid = {"type": "gridvolume", "filename": "flames.vdb", "to_world": scrim.scale(3)}
    medium = {"type": "heterogeneous", "sigma_t": grid, "albedo": 0}
    session.scene.add("shape", "medium_box", interior=medium, to_world=scrim.translate((1, -2, 0)))
    from_xml = 1 - session.render()["beauty"][..., 0]
    assert area_of(from_xml) > 0.3
    assert (area_of(from_usd), *centre_of(from_usd)) == pytest.approx(
        (area_of(from_xml), *centre_of(from_xml)), abs=0.02
    )


def test_a_scrim_attribute_sets_a_parameter() -> None:
    body = (
        f'def Xform "above" {{\nbool scrim:visible_camera = 0\ndef Mesh "square" {{{SQUARE}}}\n}}\n'
    )
    covered = coverage(body + f'def Cube "seen" {{{placed((2, 0, 0))}}}')
    assert [at(covered, x, 0) for x in (0, 2)] == pytest.approx([0, 1])


def test_only_the_outermost_layers_of_a_folder_are_image_tests() -> None:
    write('def Cube "cube" {}', "scenes/a_part.usda", 'defaultPrim = "cube"')
    write('def "copy" (references = @./a_part.usda@) {}', "scenes/shot.usda")
    run("test", "scenes", "--update", "--max-res", "16", "--spp", "16")
    assert [path.name for path in Path("scenes").glob("*.exr")] == ["shot.reference.exr"]
    run("test", "scenes", "--max-res", "16", "--spp", "16")


def test_the_manuals_examples_run() -> None:
    Path("assets").symlink_to(SOURCE / "assets")
    shutil.copy(EXAMPLE, "shot.usd")
    page = (SOURCE / "docs/usd.md").read_text()
    commands = re.findall(
        r"^scrim ([^#\n]*\.usd.*?)(?: +# .*)?$",
        page + (SOURCE / "README.md").read_text(),
        re.MULTILINE,
    )
    assert len(commands) >= 6
    for command in commands:
        words = re.sub(r"(--frames|--turntable) \S+", r"\1 2", command).replace("'", "").split()
        assert "warning" not in run(*words, *SMALL)

    (shape,) = re.findall(r"```xml\n(.*?)```", page, re.DOTALL)
    others = '<integrator type="path"/><sensor type="perspective"/>'
    Path("scene.xml").write_text(f'<scene version="3.0.0">{others}{shape}</scene>')
    assert "4 instances" in run("check", "scene.xml", "--strict")
    (program,) = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    subprocess.run(["python", "-W", "error", "-c", program], check=True)
    assert len(list(Path().glob("frame_*.png"))) == 3


def test_a_checkpoint_notices_a_changed_value_clip() -> None:
    clip = 'over "cube" {{\ndouble size.timeSamples = {{ 0: {} }}\n}}'
    write(clip.format(1), "clip.usda")
    write('over "cube" {\ndouble size\n}', "manifest.usda")
    clips = """clips = { dictionary default = {
        asset[] assetPaths = [@./clip.usda@]
        asset manifestAssetPath = @./manifest.usda@
        double2[] active = [(0, 0)]
        string primPath = "/cube"
    } }"""
    path = write(f'def Cube "cube" ({clips}) {{}}\n{camera()}')
    session = scrim.Session(scrim.load(path), max_resolution=8)
    session.render()
    session.save_checkpoint("saved")
    write(clip.format(3), "clip.usda")
    with pytest.raises(scrim.Error, match=r"clip\.usda is not the same file"):
        scrim.Session(scrim.load(path), max_resolution=8).resume("saved")
