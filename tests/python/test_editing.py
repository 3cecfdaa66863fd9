"""Building and editing scenes, against pictures that are known in closed form."""

import copy
import math
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image as Pillow

import scrim
from small_scenes import (
    EXAMPLES,
    SQUARE,
    THREE_LIGHTS,
    TWO_TRIANGLES,
    card,
    mean_color,
    run_python,
    stage,
)


def test_a_mesh_from_arrays_has_its_colour_where_it_lies() -> None:
    scene = stage()
    clay = scene.add("bsdf", "diffuse", reflectance=(0.8, 0.3, 0.2))
    right_half = SQUARE * (0.5, 1, 1) + (0.5, 0, 0)
    scene.add("shape", "mesh", positions=right_half, indices=TWO_TRIANGLES, bsdf=clay)
    beauty = scrim.render(scene)["beauty"]
    assert (beauty.dtype.name, beauty.shape) == ("float32", (8, 8, 3))
    assert_allclose(beauty[:, 4:].mean(axis=(0, 1)), (0.8, 0.3, 0.2), rtol=0.01)
    assert_allclose(beauty[:, :4], 1, rtol=1e-5)


def test_any_layout_of_an_array_gives_the_same_picture() -> None:
    def picture(positions: object, indices: object) -> scrim.Image:
        scene = stage()
        scene.add("shape", "mesh", positions=positions, indices=indices, to_world=scrim.scale(0.6))
        return scrim.render(scene, spp=4)

    unaligned = np.frombuffer(b"\0" + SQUARE.tobytes(), np.float32, offset=1)
    for positions, indices in [
        (SQUARE.tolist(), TWO_TRIANGLES.tolist()),
        (np.asfortranarray(SQUARE), np.asfortranarray(TWO_TRIANGLES)),
        (SQUARE.astype(">f8"), TWO_TRIANGLES.astype(">u2")),
        (SQUARE[::-1].copy()[::-1], np.repeat(TWO_TRIANGLES, 2, axis=1)[:, ::2]),
        (SQUARE.astype(np.int8), TWO_TRIANGLES.astype(np.uint64)),
        (unaligned, TWO_TRIANGLES.ravel()),
    ]:
        expected = picture(SQUARE, TWO_TRIANGLES)
        assert scrim.compare(expected, picture(positions, indices), exact=True).same


def test_an_array_is_a_texture() -> None:
    texels = np.random.default_rng(1).uniform(0.1, 0.9, (4, 4, 3))
    scene = card(texels, side=4)
    scene["paint.reflectance"]["filter_type"] = "nearest"
    # The top row is at v = 0, which is the bottom of the card.
    assert_allclose(scrim.render(scene)["beauty"], texels[::-1], rtol=0.03)


@pytest.mark.parametrize("raw", [False, True])
def test_an_array_of_bytes_is_read_as_its_png_is(raw: bool) -> None:
    codes = np.random.default_rng(2).integers(0, 256, (4, 4, 3), np.uint8)
    Pillow.fromarray(codes).save("codes.png")
    sources = {
        "filename": Path("codes.png"),
        "data": codes,
        "encoded": Path("codes.png").read_bytes(),
    }
    from_file, *others = (
        scrim.render(card({"type": "bitmap", "raw": raw, name: source}), spp=4)["beauty"]
        for name, source in sources.items()
    )
    for other in others:
        assert_allclose(other, from_file, rtol=1e-4)


def test_an_array_is_a_volume() -> None:
    density = np.random.default_rng(3).uniform(0, 1, (3, 2, 2))
    scene = stage(side=2, integrator="volpath")
    grid = {
        "type": "gridvolume",
        "data": density,
        "filter_type": "nearest",
        "to_world": scrim.translate(-1) @ scrim.scale(2),
    }
    smoke = scene.add("medium", "heterogeneous", sigma_t=grid, albedo=0)
    scene.add("shape", "cube", bsdf={"type": "null"}, interior=smoke)
    transmittance = np.exp(-2 * density.mean(axis=0))[::-1]
    assert_allclose(scrim.render(scene, spp=16384)["beauty"][..., 0], transmittance, rtol=0.03)


@pytest.mark.parametrize("voxels", [np.ones((2, 2)), np.ones((2, 2, 2, 2)), [[[1, math.nan]]]])
def test_a_volume_refuses_other_arrays(voxels: object) -> None:
    scene = card()
    scene.add("volume", "gridvolume", data=voxels)
    with pytest.raises(scrim.Error, match='"data" of gridvolume'):
        scrim.render(scene)


def test_an_array_of_matrices_places_instances() -> None:
    scene = stage(side=4)
    group = scene.add("shape", "shapegroup")
    group.add("shape", "rectangle", bsdf={"type": "diffuse", "reflectance": 0})
    places = [scrim.translate((x, x, 0)) @ scrim.scale(0.25) for x in (-0.75, -0.25, 0.25, 0.75)]
    scene.add("shape", "instances", transforms=np.array(places), shapegroup=group)
    assert_allclose(scrim.render(scene)["beauty"][::-1, :, 0], 1 - np.eye(4), atol=1e-5)


def test_edits_reach_the_next_render_and_deleting_restores_the_default() -> None:
    scene = card(0.25)
    session = scrim.Session(scene)
    assert session.render()["beauty"].mean() == pytest.approx(0.25, rel=0.01)
    scene["sky"]["exposure"] = 1
    assert session.render()["beauty"].mean() == pytest.approx(0.5, rel=0.01)
    del scene["paint"]["reflectance"]
    assert session.render()["beauty"].mean() == pytest.approx(1, rel=0.01)
    del scene["card"]
    assert session.render()["beauty"].mean() == pytest.approx(2)


def test_a_light_nests_in_three_ways() -> None:
    scenes = [card(0), card(0), card(0)]
    scenes[0]["card"]["emitter"] = {"type": "area", "radiance": (1, 2, 3)}
    scenes[1]["card"].add("emitter", "area", radiance=(1, 2, 3))
    scenes[2]["card"]["emitter"] = scenes[2].add("emitter", "area", radiance=(1, 2, 3))
    for scene in scenes:
        assert mean_color(scene) == pytest.approx([1, 2, 3])
        assert scene["card"]["emitter"] == scene["card.emitter"]


def test_a_string_links_by_id() -> None:
    scene = card()
    scene["card"]["bsdf"] = "dark"
    dark = scene.add("bsdf", "diffuse", id="dark", reflectance=0.1)
    assert mean_color(scene) == pytest.approx([0.1] * 3, rel=0.01)
    assert scene["card"]["bsdf"] == dark


def test_an_animation_is_where_its_frame_says() -> None:
    scene = card(0, side=2)
    scene["card"]["to_world"] = scrim.Animation({1: np.eye(4), 3: scrim.translate((2, 0, 0))})
    assert_allclose(scrim.render(scene, frame=2)["beauty"][..., 0], [[1, 0], [1, 0]], atol=1e-5)


def test_transforms_move_points_as_they_say() -> None:
    point = np.array([1, 0, 0, 1])
    turn = scrim.translate((0, 0, 5)) @ scrim.rotate((0, 0, 2), 90) @ scrim.scale((3, 1, 1))
    assert_allclose(turn @ point, (0, 3, 5, 1), atol=1e-12)
    camera = scrim.look_at((1, 2, 3), (1, 2, -7))
    assert_allclose(camera @ (0, 1, 10, 1), (1, 3, -7, 1), atol=1e-12)
    assert np.linalg.det(camera) == pytest.approx(1)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("flip_normals", True),
        ("radius", 2),
        ("radius", 0.1),
        ("sets", "a b"),
        ("center", (1, 2, 3.5)),
        ("tint", scrim.Blackbody(3000, 0.5)),
        ("tint", scrim.Spectrum({400: 0.25, 700: 0.5})),
        ("tint", scrim.Spectrum(0.5)),
        ("sets", "caf\udce9"),
    ],
)
def test_a_parameter_reads_back(name: str, value: object) -> None:
    ball = scrim.Scene().add("shape", "sphere", "ball", **{name: value})
    assert (list(ball), name in ball, "other" in ball) == ([name], True, False)
    assert (ball[name], type(ball[name])) == (value, type(value))


def test_arrays_are_copied_in_and_outlive_their_scene() -> None:
    points = SQUARE.copy()
    mesh = scrim.Scene().add("shape", "mesh", positions=points, to_world=scrim.scale(2))
    points[:] = 7
    positions, matrix = mesh["positions"], mesh["to_world"]
    mesh.remove()
    del mesh
    assert_array_equal(positions, SQUARE)
    assert_array_equal(matrix, np.diag([2, 2, 2, 1]))
    assert not positions.flags.writeable
    assert not matrix.flags.writeable


def test_a_scene_lists_and_shows_its_nodes() -> None:
    scene = card()
    assert list(scene) == ["card", "paint", "sky"]
    assert ("card" in scene, "sensor.film" in scene, "nothing" in scene) == (True, True, False)
    assert scene.nodes("bsdf") == scene["card"].children == [scene["paint"]]
    assert repr(scene["paint"]) == "<scrim.Node bsdf diffuse 'paint' (reflectance)>"
    assert "bsdf: 1, emitter: 1" in repr(scene)


def test_a_copy_is_edited_alone() -> None:
    scene = card(0.5)
    other = copy.deepcopy(scene)
    other["paint"]["reflectance"] = 0.25
    assert (scene["paint"]["reflectance"], other["paint"]["reflectance"]) == (0.5, 0.25)


def test_the_nodes_of_an_added_asset_can_be_edited_after_a_commit() -> None:
    scene = stage()
    scene.search_folders = [EXAMPLES]
    scene.add("shape", "gltf", filename="top.glb", to_world=scrim.scale(10))
    session = scrim.Session(scene, spp=4)
    before = session.render()
    for material in scene.nodes("bsdf"):
        material["base_color"] = (0, 1, 0)
    after = session.render()
    assert not scrim.compare(before, after).same
    assert scrim.compare(scrim.render(scene, spp=4), after, exact=True).same


def test_an_unknown_parameter_warns_with_the_line_that_gave_it() -> None:
    scene = card()
    scene["paint"]["reflectence"] = 0.5
    with pytest.warns(scrim.SceneWarning, match='did you mean "reflectance"') as caught:
        scrim.render(scene, spp=1)
    assert [warning.filename for warning in caught] == [__file__]
    assert isinstance(caught[0].message, scrim.SceneWarning)
    found = caught[0].message.diagnostic
    assert (found.code, found.node, found.parameter) == (
        "unknown_parameter",
        "paint",
        "reflectence",
    )
    assert "reflectence" in Path(found.file).read_text().splitlines()[found.line - 1]
    with pytest.raises(scrim.Error, match="reflectence"):
        scrim.render(scene, strict=True)


def test_an_error_lists_every_problem_and_the_session_keeps_its_picture() -> None:
    scene = card()
    session = scrim.Session(scene, spp=4)
    before = session.render()
    scene["paint"]["reflectance"] = 2
    mesh = scene.add("shape", "mesh", "torn", positions=SQUARE, indices=TWO_TRIANGLES + 1)
    with pytest.raises(scrim.Error, match="has 4 in row 1") as caught:
        session.render()
    problems = {(entry.node, entry.parameter) for entry in caught.value.diagnostics}
    assert problems == {("paint", "reflectance"), ("torn", "indices")}
    assert copy.deepcopy(caught.value).diagnostics == caught.value.diagnostics
    assert scrim.compare(before, session.image(), exact=True).same
    scene["paint"]["reflectance"] = 0.5
    mesh.remove()
    assert scrim.compare(before, session.render(), exact=True).same


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"indices": TWO_TRIANGLES + 0.5}, "must be integers"),
        ({"indices": TWO_TRIANGLES + 2**32}, "must be from"),
        ({"positions": [[0, 0, 0], [1]]}, "even rows"),
        ({"positions": SQUARE * 1j}, "real numbers"),
        ({"positions": np.empty((0, 3))}, "from 1 to"),
        ({"positions": np.broadcast_to(0.0, (10**12, 3))}, "from 1 to"),
        ({"to_world": scrim.translate(1).T}, "last column"),
        ({"to_world": np.eye(5)}, "4x4"),
        ({"flip_normals": None}, "real numbers"),
        ({"material": {"type": "difuse"}}, 'did you mean "diffuse"'),
        ({"bsdf": {"type": "diffuse", "reflectance": (1, 1)}}, r"bsdf\['reflectance'\]"),
        ({"bsdf": {"type": "diffuse", "id": "paint"}}, "is taken"),
        ({"bsdf": card()["paint"]}, "another scene"),
    ],
)
def test_a_refused_edit_leaves_no_trace(parameters: dict[str, object], message: str) -> None:
    scene = card()
    nodes = scene.nodes()
    with pytest.raises(scrim.Error, match=message):
        scene.add("shape", "mesh", "new", emitter={"type": "area"}, **parameters)
    assert (scene.nodes(), "new" in scene) == (nodes, False)


def test_what_is_missing_is_a_key_error_too() -> None:
    scene = card()
    with pytest.raises(KeyError, match='did you mean "paint"'):
        scene["pant"]
    with pytest.raises(scrim.Error, match='did you mean "reflectance"'):
        scene["paint"]["reflect"]


def test_a_removed_node_cannot_be_used() -> None:
    scene = card()
    paint = scene["paint"]
    paint.remove()
    assert "bsdf" not in scene["card"]
    with pytest.raises(scrim.Error, match="removed"):
        paint["reflectance"] = 1
    with pytest.raises(scrim.Error, match="removed"):
        scene["card"]["bsdf"] = paint


def test_a_broken_file_is_refused_with_its_line() -> None:
    Path("broken.xml").write_text(THREE_LIGHTS.read_text().replace('"24"', '"wide"'))
    with pytest.raises(scrim.Error) as caught:
        scrim.load("broken.xml")
    assert [(entry.file, entry.line) for entry in caught.value.diagnostics] == [("broken.xml", 12)]
    with pytest.raises(scrim.Error, match=r"missing\.xml"):
        scrim.load("missing.xml")


def test_nodes_that_nest_too_deeply_are_refused_and_removed_on_a_small_stack() -> None:
    result = run_python("""
        import threading, scrim
        from small_scenes import card

        scene = card()
        outermost = inner = scene.add("bsdf", "twosided")
        for _ in range(3000):
            inner = inner.add("bsdf", "twosided")
        try:
            scrim.render(scene)
        except scrim.Error as error:
            print("deep" in str(error))
        threading.stack_size(64 * 1024)
        (thread := threading.Thread(target=outermost.remove)).start()
        thread.join()
        print(len(scene.nodes("bsdf")))
    """)
    assert (result.returncode, result.stdout) == (0, "True\n1\n")
