"""Mitsuba's dictionaries, against Mitsuba's own renders of them."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import mitsuba as mi
import numpy as np
import pytest
from numpy.testing import assert_allclose
from numpy.typing import NDArray

import scrim
from small_scenes import run_python

mi.set_variant("scalar_rgb")
Transform = mi.ScalarTransform4f
Entries = dict[str, Any]

TEXELS = np.random.default_rng(1).uniform(0.05, 0.95, (4, 6, 3)).astype(np.float32)
CODES = (255 * TEXELS).astype(np.uint8)
VOXELS = np.random.default_rng(2).uniform(0, 2, (2, 3, 4, 1)).astype(np.float32)


def blocks(image: object) -> NDArray[np.float64]:
    means: NDArray[np.float64] = np.array(image, float).reshape(4, 8, 4, 8, 3).mean(axis=(1, 3))
    return means


def assert_agrees_with_mitsuba(dictionary: Entries, spp: int = 256) -> None:
    ours = scrim.render(scrim.load_dict(dictionary), spp=spp)
    theirs = mi.render(mi.load_dict(dictionary), spp=spp)  # It empties a tensor, so it goes last.
    assert_allclose(blocks(ours), blocks(theirs), rtol=0.025, atol=0.001)


def scene_with(**entries: object) -> Entries:
    return {
        "type": "scene",
        "integrator": {"type": "volpath"},
        "camera": {
            "type": "perspective",
            "fov": 30,
            "to_world": Transform().look_at([0.5, 0.3, 4], [0, 0, 0], [0, 1, 0]),
            "film": {"type": "hdrfilm", "width": 32, "height": 32, "filter": {"type": "box"}},
            "sampler": {"type": "multijitter", "sample_count": 16},
        },
        "light": {"type": "constant"},
    } | entries


def painted(reflectance: object) -> Entries:
    material = {"type": "diffuse", "reflectance": reflectance}
    return scene_with(card={"type": "rectangle", "material": material})


def lit(radiance: object) -> Entries:
    return scene_with(light={"type": "constant", "radiance": radiance})


def smoky(**grid: object) -> Entries:
    box = Transform().translate(-1).scale(2)
    smoke = {"type": "heterogeneous", "sigma_t": {"type": "gridvolume", "to_world": box, **grid}}
    return scene_with(box={"type": "cube", "bsdf": {"type": "null"}, "interior": smoke})


def linear_codes() -> object:
    bitmap = mi.Bitmap(CODES)
    bitmap.set_srgb_gamma(False)
    return bitmap


def test_the_cornell_box() -> None:
    box = mi.cornell_box()
    box["sensor"]["film"] |= {"width": 32, "height": 32, "rfilter": {"type": "box"}}
    assert_agrees_with_mitsuba(box, spp=2048)
    assert scrim.load_dict(mi.cornell_box())["red-wall"]["bsdf"].id == "red"


CASES: dict[str, Callable[[], Entries]] = {
    "rgb": lambda: painted({"type": "rgb", "value": [0.2, 0.5, 0.8]}),
    "grey": lambda: painted({"type": "rgb", "value": 0.3}),
    "Color3f": lambda: painted(mi.ScalarColor3f(0.7, 0.2, 0.1)),
    "srgb": lambda: painted({"type": "srgb", "color": [0.1, 0.2, 0.3]}),
    "flat spectrum": lambda: lit({"type": "spectrum", "value": 2}),
    "spectrum": lambda: lit({"type": "spectrum", "value": [(400, 1), (550, 3), (700, 2)]}),
    "uniform": lambda: lit({"type": "uniform", "value": 2}),
    "d65": lambda: lit({"type": "d65", "scale": 2}),
    "Bitmap": lambda: painted({"type": "bitmap", "bitmap": mi.Bitmap(TEXELS)}),
    "Bitmap in sRGB": lambda: painted({"type": "bitmap", "bitmap": mi.Bitmap(CODES)}),
    "Bitmap of linear codes": lambda: painted({"type": "bitmap", "bitmap": linear_codes()}),
    "raw Bitmap": lambda: painted({"type": "bitmap", "bitmap": mi.Bitmap(CODES), "raw": True}),
    "TensorXf": lambda: painted({"type": "bitmap", "data": mi.TensorXf(TEXELS), "raw": True}),
    "Transform3f": lambda: painted(
        {"type": "checkerboard", "to_uv": mi.ScalarTransform3f().translate([0.2, 0]).rotate(20)}
    ),
    "envmap": lambda: scene_with(
        light={"type": "envmap", "bitmap": mi.Bitmap(TEXELS.repeat(16, 0).repeat(16, 1))}
    ),
    "VolumeGrid": lambda: smoky(grid=mi.VolumeGrid(VOXELS)),
    "volume from a tensor": lambda: smoky(data=mi.TensorXf(VOXELS)),
    "points": lambda: scene_with(
        ball={"type": "sphere", "center": mi.ScalarPoint3f(0.4, 0, 0), "radius": 0.5},
        lamp={"type": "point", "position": [1, 2, 3], "intensity": 20.0},
    ),
    "references and instances": lambda: scene_with(
        paint={"type": "diffuse", "id": "dark", "reflectance": 0.1},
        group={
            "type": "shapegroup",
            "one": {"type": "sphere", "radius": 0.3, "by_id": {"type": "ref", "id": "dark"}},
            "two": {"type": "disk", "by_key": {"type": "ref", "id": "paint"}},
        },
        copy={
            "type": "instance",
            "of": {"type": "ref", "id": "group"},
            "to_world": Transform().translate([0.4, 0, 0]).rotate([0, 1, 0], 50),
        },
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_values_mean_what_they_do_in_mitsuba(name: str) -> None:
    assert_agrees_with_mitsuba(CASES[name]())


def test_files_are_found_among_resources() -> None:
    Path("maps").mkdir()
    mi.Bitmap(TEXELS).write("maps/paint.exr")
    Path("maps/lamp.spd").write_text("# nm, value\n400 1\n550 3\n700 2\n")
    scene = {"type": "scene", "maps": {"type": "resources", "path": str(Path("maps").absolute())}}
    scene |= painted({"type": "bitmap", "filename": "paint.exr"})
    scene["light"] = {"type": "constant", "radiance": {"type": "spectrum", "filename": "lamp.spd"}}
    assert_agrees_with_mitsuba(scene)


def test_a_loaded_object_goes_into_another_dictionary() -> None:
    def scene(load_dict: Callable[[Entries], object]) -> Any:  # noqa: ANN401
        paint = load_dict({"type": "twosided", "inner": {"type": "diffuse", "reflectance": 0.2}})
        ball = {"type": "sphere", "radius": 0.5, "bsdf": paint}
        return load_dict(scene_with(ball=ball, card={"type": "rectangle", "bsdf": paint}))

    ours = scene(scrim.load_dict)
    assert ours["ball"]["bsdf"] == ours["card"]["bsdf"]
    theirs = mi.render(scene(mi.load_dict), spp=256)
    assert_allclose(blocks(scrim.render(ours, spp=256)), blocks(theirs), rtol=0.025)


def test_spectra_that_mitsuba_has_only_in_spectral_modes() -> None:
    nanometres = np.linspace(360, 830, 471)
    h, c, k, metres = 6.62607e-34, 299792458, 1.380649e-23, nanometres * 1e-9
    planck = 2e-9 * h * c**2 / metres**5 / np.expm1(h * c / (metres * k * 3000))
    pairs = list(zip(nanometres.tolist(), planck.tolist(), strict=True))
    theirs = mi.render(mi.load_dict(lit({"type": "spectrum", "value": pairs})), spp=1)
    for radiance in (
        {"type": "blackbody", "temperature": 3000},
        {"type": "irregular", "wavelengths": nanometres, "values": planck},
        {"type": "regular", "wavelength_min": 360, "wavelength_max": 830, "values": planck},
    ):
        assert_allclose(scrim.render(scrim.load_dict(lit(radiance)), spp=1), theirs, rtol=0.01)


def test_it_does_not_import_mitsuba() -> None:
    result = run_python("""
        import scrim
        scene = scrim.load_dict({"type": "scene", "ball": {"type": "sphere"}})
        print(scene, "mitsuba" in sys.modules)
    """)
    assert result.stdout == "<scrim.Scene (shape: 1)> False\n"


@pytest.mark.parametrize(
    ("reflectance", "message"),
    [
        ({"value": 1}, 'needs a "type"'),
        ({"type": "rbg", "value": 1}, 'no type "rbg"; did you mean "rgb"'),
        ({"type": "rgb", "value": [1, 1]}, "one number or three"),
        ({"type": "rgb", "value": 1, "alpha": 1}, "no parameter 'alpha'"),
        ({"type": "ref", "id": "nothing"}, 'nothing has the id "nothing"'),
        ({"type": "spectrum", "filename": "missing.spd"}, "cannot read"),
        (mi.load_dict({"type": "checkerboard"}), "give its dictionary"),
        (2.0, "must be from 0 to 1"),
    ],
)
def test_an_error_names_its_keys(reflectance: object, message: str) -> None:
    with pytest.raises(scrim.Error, match=message) as caught:
        scrim.render(scrim.load_dict(painted(reflectance)))
    assert str(caught.value).startswith("dict['card']['material']['reflectance']: ")


def test_a_warning_names_its_keys() -> None:
    with pytest.warns(scrim.SceneWarning, match=r"dict\['ball'\]\['radios'\]: "):
        scrim.render(scrim.load_dict(scene_with(ball={"type": "sphere", "radios": 1})), spp=1)


def test_a_dictionary_that_holds_itself_is_refused() -> None:
    material: Entries = {"type": "twosided"}
    material["inner"] = material
    with pytest.raises(scrim.Error, match=r"dict\['material'\]\['inner'\].*holds itself"):
        scrim.load_dict(scene_with(material=material))
