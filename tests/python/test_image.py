"""Images as arrays and files."""

import gc
import io
from pathlib import Path

import mitsuba as mi
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from numpy.typing import NDArray
from PIL import Image as Pillow

import scrim
from small_scenes import THREE_LIGHTS, card


def noise(*shape: int) -> NDArray[np.float32]:
    return np.random.default_rng(shape).random(shape, np.float32)


def from_srgb(codes: object) -> NDArray[np.float64]:
    x = np.asarray(codes, np.float64) / 255
    return np.where(x <= 0.04045, x / 12.92, ((x + 0.055) / 1.055) ** 2.4)


def test_layers_hold_what_their_names_say() -> None:
    image = scrim.render(card((0.2, 0.4, 0.6)), aovs=["data"], spp=4)
    assert set(image) == {"beauty", "Z", "N", "P", "uv", "albedo"}
    for layer, value in {"Z": [5.0], "N": [0.0, 0.0, 1.0], "albedo": [0.2, 0.4, 0.6]}.items():
        assert_allclose(image[layer], np.tile(value, (8, 8, 1)), atol=0.02)
    with pytest.raises(scrim.Error, match="it has beauty"):
        image["normal"]


def test_an_array_is_a_view_that_outlives_its_image() -> None:
    image = scrim.Image(noise(3, 5, 4))
    image["beauty"] *= 2
    beauty, alpha, other = np.asarray(image), image["A"], image.copy()
    alpha[0] = 9
    assert (image["A"][0, 0, 0], other["A"][0, 0, 0] < 1) == (9, True)
    del image, other
    gc.collect()
    assert_array_equal(beauty, 2 * noise(3, 5, 4)[..., :3])


def test_an_exr_keeps_layers_and_attributes() -> None:
    layers = {"beauty": noise(3, 5, 3), "Z": noise(3, 5, 1), "N": -noise(3, 5, 3)}
    image = scrim.Image(layers)
    image.attributes |= {"shot": "010", "take": 3, "gain": 0.5}
    scrim.write_image(Path("layers.exr"), image, float_output=True)

    mi.set_variant("scalar_rgb")
    theirs = mi.Bitmap("layers.exr")
    channels = {field.name: np.array(theirs)[..., at] for at, field in enumerate(theirs.struct_())}
    assert_array_equal(channels["B"], layers["beauty"][..., 2])
    assert_array_equal(channels["N.x"], layers["N"][..., 0])
    assert theirs.metadata()["take"] == 3

    ours = scrim.read_image("layers.exr")
    assert ours.attributes.items() >= image.attributes.items()
    for name, pixels in layers.items():
        assert_array_equal(ours[name], pixels)


def test_a_crop_knows_its_frame() -> None:
    image = scrim.render(card(), crop=(1, 2, 4, 3), spp=1)
    assert (image.window, image.frame) == ((1, 2, 4, 3), (0, 0, 8, 8))
    assert repr(image) == "<scrim.Image 4x3 (beauty)>"


def test_a_png_is_read_as_linear_premultiplied_light() -> None:
    codes = (255 * noise(3, 5, 4)).astype(np.uint8)
    Pillow.fromarray(codes).save("codes.png")
    image = scrim.read_image("codes.png")
    assert_allclose(image["A"], codes[..., 3:] / 255, rtol=1e-6)
    assert_allclose(image["beauty"], from_srgb(codes[..., :3]) * image["A"], rtol=1e-4)


def test_a_notebook_gets_an_srgb_png() -> None:
    codes = (255 * noise(3, 5, 3)).astype(np.uint8)
    png = scrim.Image(from_srgb(codes))._repr_png_()
    assert png is not None
    assert_allclose(np.array(Pillow.open(io.BytesIO(png))), codes, atol=1)
    assert scrim.Image({"Z": noise(3, 5)})._repr_png_() is None


def test_compare_passes_noise_and_finds_a_change() -> None:
    scene = scrim.load(THREE_LIGHTS)
    reference = scrim.render(scene, aovs=["variance"])
    reseeded = scrim.render(scene, aovs=["variance"], seed=1)
    assert scrim.compare(reference, reseeded).method == "statistical"
    assert scrim.compare(reference, reseeded).same
    assert not scrim.compare(reference, reseeded, exact=True)
    scene["shape"]["bsdf"] = {"type": "diffuse", "reflectance": 0.55}
    changed = scrim.compare(reference, scrim.render(scene, aovs=["variance"]))
    assert (changed.same, "went from" in str(changed)) == (False, True)


def test_compare_measures_arrays_and_files() -> None:
    grey = np.full((4, 4, 3), 0.5)
    scrim.write_image("grey.exr", grey)
    scrim.write_image("lighter.exr", grey + 0.125)
    for result in (
        scrim.compare("grey.exr", grey + 0.125),
        scrim.compare("grey.exr", "lighter.exr"),
    ):
        assert (result.same, result.rmse) == (False, 0.125)
    assert scrim.compare(grey, grey + 0.125, threshold=0.3).same
    assert scrim.compare(scrim.Image({"beauty": grey, "Z": grey}), grey, layers=["beauty"]).same
    assert scrim.compare(grey, grey[1:]).rmse is None


@pytest.mark.parametrize("guides", [[], ["albedo"], ["albedo", "N"]])
def test_denoising_comes_nearer_to_the_truth(guides: list[str]) -> None:
    mi.set_variant("scalar_rgb")
    scene = scrim.load_dict(mi.cornell_box())
    del scene["sensor.film.rfilter"]
    scene["sensor.film"]["rfilter"] = {"type": "box"}
    truth = scrim.render(scene, spp=256, resolution=(64, 64))["beauty"]
    noisy = scrim.render(scene, spp=1, resolution=(64, 64), aovs=["light_groups", *guides])
    clean = scrim.denoise(noisy)
    assert scrim.can_denoise()
    assert_array_equal(clean["noisy"], noisy["beauty"])
    before, after = (np.median(abs(image["beauty"] - truth)) for image in (noisy, clean))
    assert after < 0.5 * before


def test_regrading_a_light_is_rendering_with_it_changed() -> None:
    scene = scrim.load(THREE_LIGHTS)
    graded = scrim.regrade(scrim.render(scene, aovs=["light_groups"], spp=1024), {"key": 4})
    scene.nodes("emitter")[0]["exposure"] = 2
    assert np.mean(graded) == pytest.approx(np.mean(scrim.render(scene, spp=1024)), rel=2e-3)


@pytest.mark.parametrize(
    "pixels", [noise(4), noise(4, 4, 2), noise(4, 4, 3, 1), np.ones((4, 4, 3), np.uint8), {}, "x"]
)
def test_other_arrays_are_no_image(pixels: NDArray[np.float32]) -> None:
    with pytest.raises(scrim.Error):
        scrim.Image(pixels)


def test_an_option_that_a_format_cannot_follow_is_refused() -> None:
    with pytest.raises(scrim.Error, match="stays linear"):
        scrim.write_image("a.exr", noise(2, 2, 3), exposure=1)
    with pytest.raises(scrim.Error, match="32-bit"):
        scrim.write_image("a.png", noise(2, 2, 3), float_output=True)
    with pytest.raises(scrim.Error, match="no/such"):
        scrim.write_image("no/such/a.png", noise(2, 2, 3))
    assert list(Path().iterdir()) == []
