"""The module against the command."""

import shutil
from pathlib import Path

import numpy as np
import pytest

import scrim
from small_scenes import EXAMPLES, SOURCE, THREE_LIGHTS, command, run_python

SMALL = ("--res", "32x20", "--spp", "8", "--quiet")
SETTINGS: scrim.Settings = {"resolution": (32, 20), "spp": 8}


def assert_same_file(ours: str, theirs: str) -> None:
    assert Path(ours).read_bytes() == Path(theirs).read_bytes()


@pytest.mark.parametrize("extension", ["exr", "png", "jpg", "tif"])
@pytest.mark.parametrize("scene", ["samples/scene.xml", "top.glb", "fire/scene.xml"])
def test_a_file_renders_to_the_same_file(scene: str, extension: str) -> None:
    command("render", EXAMPLES / scene, "-o", f"theirs.{extension}", *SMALL)
    scrim.write_image(f"ours.{extension}", scrim.render(EXAMPLES / scene, **SETTINGS))
    assert_same_file(f"ours.{extension}", f"theirs.{extension}")


FLAGS: list[tuple[str, scrim.Settings]] = [
    ("--aov all --float", {"aovs": ["all"], "float_output": True}),
    ("--seed 7 --max-depth 2 --clamp 0.5", {"seed": 7, "max_depth": 2, "clamp": 0.5}),
    ("--crop 3,2,10,9 --overscan 2", {"crop": (3, 2, 10, 9), "overscan": 2}),
    ("--max-res 16", {"max_resolution": 16}),
    ("--integrator direct --sensor 0", {"integrator": "direct", "sensor": 0}),
    ("--path lit=CD.* --no-learning", {"paths": {"lit": "CD.*"}, "no_learning": True}),
    ("--denoise --aov light_groups", {"denoise": True, "aovs": ["light_groups"]}),
    ("--shard 1/2", {"shard": (1, 2)}),
]


@pytest.mark.parametrize(("flags", "settings"), FLAGS, ids=[flags for flags, _ in FLAGS])
def test_settings_are_the_flags(flags: str, settings: scrim.Settings) -> None:
    command("render", THREE_LIGHTS, "-o", "theirs.exr", *SMALL, *flags.split())
    scrim.write_image("ours.exr", scrim.render(THREE_LIGHTS, threads=1, **(SETTINGS | settings)))
    assert_same_file("ours.exr", "theirs.exr")


def test_a_warning_of_the_render_is_that_of_the_command() -> None:
    command("render", THREE_LIGHTS, "-o", "theirs.exr", "--noise", "0.001", "--spp", 8)
    with pytest.warns(scrim.SceneWarning, match="the samples ran out"):
        scrim.write_image("ours.exr", scrim.render(THREE_LIGHTS, noise=0.001, spp=8))
    assert_same_file("ours.exr", "theirs.exr")


def test_load_options_are_the_flags() -> None:
    command("render", THREE_LIGHTS, "-o", "theirs.exr", "-D", "spp=3", "--env", "studio")
    scene = scrim.load(THREE_LIGHTS, defines={"spp": 3}, environment="studio")
    scrim.write_image("ours.exr", scrim.render(scene))
    assert_same_file("ours.exr", "theirs.exr")


def test_a_frame_is_that_of_the_command() -> None:
    command("render", EXAMPLES / "motion.xml", "-o", "theirs.#.exr", "--frames", "2", *SMALL)
    scrim.write_image(
        "ours.exr", scrim.render(EXAMPLES / "motion.xml", **(SETTINGS | {"frame": 2}))
    )
    assert_same_file("ours.exr", next(Path().glob("theirs.*.exr")).name)


def test_an_edit_is_the_flag_set() -> None:
    command("render", THREE_LIGHTS, "-o", "theirs.exr", "--set", "shape.center=0.5,0,0.25")
    session = scrim.Session(scrim.load(THREE_LIGHTS))
    session.render()
    session.scene["shape"]["center"] = (0.5, 0, 0.25)
    scrim.write_image("ours.exr", session.render())
    assert_same_file("ours.exr", "theirs.exr")


def test_a_view_is_the_flags() -> None:
    command("render", THREE_LIGHTS, "-o", "theirs.png", "--view", "filmic", "--exposure", "1")
    scrim.write_image("ours.png", scrim.render(THREE_LIGHTS), view="filmic", exposure=1)
    assert_same_file("ours.png", "theirs.png")


def test_a_colour_config_is_that_of_the_environment(monkeypatch: pytest.MonkeyPatch) -> None:
    config = THREE_LIGHTS.with_name("studio.ocio")
    context = scrim.Context(color_config=config)
    scrim.write_image("given.png", scrim.render(THREE_LIGHTS, context=context))
    monkeypatch.setenv("OCIO", str(config))
    command("render", THREE_LIGHTS, "-o", "theirs.png")
    scrim.write_image("ours.png", scrim.render(THREE_LIGHTS))
    assert_same_file("ours.png", "theirs.png")
    assert_same_file("given.png", "theirs.png")


def test_regrade_is_comp() -> None:
    command("render", THREE_LIGHTS, "-o", "shot.exr", "--aov", "light_groups")
    command("comp", "shot.exr", "--gain", "key=2", "--gain", "fill=1,0.5,0", "-o", "theirs.exr")
    graded = scrim.regrade(scrim.read_image("shot.exr"), {"key": 2, "fill": (1, 0.5, 0)})
    scrim.write_image("ours.exr", graded)
    assert_same_file("ours.exr", "theirs.exr")


def test_swap_plate_is_comp() -> None:
    scene = EXAMPLES / "prelit/scene.xml"
    command("render", scene, "-o", "shot.exr", "--aov", "prelit", "--max-res", "32", "--spp", "2")
    shot = scrim.read_image("shot.exr")
    scrim.write_image("plate.exr", shot["plate"] * 0.5)
    command("comp", "shot.exr", "--plate", "plate.exr", "-o", "theirs.exr")
    scrim.write_image("ours.exr", scrim.swap_plate(shot, "plate.exr"))
    assert_same_file("ours.exr", "theirs.exr")


def test_shards_merge_to_the_whole_frame() -> None:
    for part in range(2):
        scrim.write_image(f"{part}.exr", scrim.render(THREE_LIGHTS, shard=(part, 2)))
    command("render", THREE_LIGHTS, "-o", "theirs.exr")
    scrim.write_image("ours.exr", scrim.merge_shards(["0.exr", Path("1.exr")]))
    assert_same_file("ours.exr", "theirs.exr")


def test_a_deep_image_is_the_flag_deep() -> None:
    command("render", THREE_LIGHTS, "-o", "flat.exr", "--deep", "theirs.exr")
    session = scrim.Session(scrim.load(THREE_LIGHTS), deep=True)
    session.render()
    session.write_deep_image("ours.exr")
    assert_same_file("ours.exr", "theirs.exr")


def test_bake_environment_is_bake() -> None:
    scrim.write_image("sky.exr", np.random.default_rng(1).random((8, 16, 3)))
    command("bake", "sky.exr", "-o", "theirs")
    scrim.bake_environment("sky.exr", "ours")
    names = [path.name for path in Path("theirs").glob("*.exr")]
    assert names
    for name in names:
        assert_same_file(f"ours/{name}", f"theirs/{name}")


def test_the_command_finishes_a_checkpoint_of_the_module() -> None:
    shutil.copy(THREE_LIGHTS, "scene.xml")
    session = scrim.Session(scrim.load("scene.xml"), resolution=(200, 150), spp=4)
    session.render(seconds=0)
    assert not session.finished
    session.save_checkpoint("theirs.exr.checkpoint")
    command("render", "scene.xml", "-o", "theirs.exr", "--res", "200x150", "--spp", 4, "--resume")
    scrim.write_image("ours.exr", session.render())
    assert_same_file("ours.exr", "theirs.exr")
    assert not Path("theirs.exr.checkpoint").exists()


@pytest.mark.parametrize("order", ["scrim, numpy, pxr.Usd, mitsuba", "mitsuba, pxr.Usd, scrim"])
def test_it_shares_a_process_with_mitsuba_and_usd(order: str) -> None:
    scene = SOURCE / "assets/examples/forest/scene.xml"  # Its instances need Embree.
    command("render", scene, "-o", "theirs.exr", *SMALL, "--denoise")
    result = run_python(f"""
        import {order}
        import numpy
        from pxr import UsdGeom

        def use_the_others():
            mitsuba.set_variant("scalar_rgb")
            box = mitsuba.load_dict(mitsuba.cornell_box())
            assert numpy.array(mitsuba.render(box, spp=1)).any()
            stage = pxr.Usd.Stage.CreateInMemory()
            ball = UsdGeom.Sphere.Define(stage, "/ball").GetPrim()
            bounds = UsdGeom.BBoxCache(0, ["default"]).ComputeWorldBound(ball)
            assert bounds.GetRange().GetMax()[0] == 1
            try:
                mitsuba.load_dict({{"type": "nothing"}})
            except RuntimeError:
                print("its own error")

        use_the_others()
        scrim.write_image("ours.exr", scrim.render({str(scene)!r}, denoise=True, **{SETTINGS}))
        use_the_others()
    """)
    assert (result.returncode, result.stderr, result.stdout) == (0, "", "its own error\n" * 2)
    assert_same_file("ours.exr", "theirs.exr")
