"""The relighting page."""

import shlex

import numpy as np
from numpy.testing import assert_allclose
from playwright.sync_api import Locator

from browser import BrowserTest, srgb_bytes
from workspace import Pixels

HEIGHT, WIDTH = 24, 32
X, Y = 20, 7

RANDOM = np.random.default_rng(1)
KEY, FILL, SKY = (RANDOM.random((HEIGHT, WIDTH, 3)) ** 3 * peak for peak in (2, 0.3, 0.1))
GROUPS = {"": KEY + FILL, "light_group_key": KEY, "light_group_fill": FILL}

MIXING_CONFIG = """ocio_profile_version: 2
roles: {scene_linear: linear, default: linear}
displays: {monitor: [!<View> {name: Film look, colorspace: film}]}
colorspaces:
  - !<ColorSpace> {name: linear}
  - !<ColorSpace>
    name: film
    from_scene_reference: !<GroupTransform>
      children:
        - !<MatrixTransform> {matrix: [.7, .2, .1, 0, .1, .8, .1, 0, 0, .3, .7, 0, 0, 0, 0, 1]}
        - !<LogAffineTransform> {base: 2, log_side_slope: .1, lin_side_slope: 100,
                                 lin_side_offset: 1}
"""


class RelightingPage(BrowserTest):
    def open(self, flags: str = "", name: str = "in.exr") -> None:
        """Make the page, load it, and pin the pixel at X, Y."""
        self.run_shell(f"scrim comp {shlex.quote(name)} -o page.html {flags}")
        self.load("page.html")
        self.page.mouse.click(*self.place_of(X, Y))

    def control(self, layer: str, label: str) -> Locator:
        return self.page.get_by_role("group", name=layer, exact=True).get_by_label(label)

    def assert_shows(self, light: Pixels, stops: float = 0, tolerance: float = 1e-5) -> None:
        assert_allclose(self.shown_bytes(), srgb_bytes(light * 2**stops), atol=0.75)
        words = self.page.get_by_test_id("pixel").inner_text().split()
        self.assertEqual(words[:2], [f"{X},", f"{Y}"])
        assert_allclose([float(word) for word in words[3::2]], light[Y, X], rtol=tolerance)

    def assert_command_gives_the_picture(self) -> None:
        self.run_shell(self.page.locator("code").inner_text())
        (picture,) = self.folder.glob("*.png")
        assert_allclose(self.shown_bytes(), self.shown_bytes(picture.read_bytes()), atol=1)

    def test_sliders_colours_and_exposure_relight_the_picture(self) -> None:
        self.write_exr("in.exr", GROUPS)
        self.open()
        self.assert_shows(KEY + FILL)
        self.control("key", "Stops").fill("1")
        self.assert_shows(2 * KEY + FILL)
        self.control("fill", "Colour").fill("#ff0000")
        self.control("fill", "Gain").fill("1000")
        self.page.get_by_label("Exposure", exact=True).fill("-6")
        self.assert_shows(2 * KEY + FILL * [1000, 0, 0], stops=-6)
        self.page.get_by_label("View").select_option("filmic")
        self.assert_command_gives_the_picture()

    def test_dragging_a_slider_to_its_end_switches_the_light_off(self) -> None:
        self.write_exr("in.exr", GROUPS)
        self.open()
        self.control("key", "Stops").drag_to(self.page.get_by_role("img"))
        self.assert_shows(FILL)

    def test_solo_mute_original_and_reset(self) -> None:
        self.write_exr("in.exr", GROUPS)
        self.open("--gain key=0.1,2,3")
        self.assert_shows(KEY * [0.1, 2, 3] + FILL)
        self.control("fill", "Mute").click()
        self.assert_shows(KEY * [0.1, 2, 3])
        self.control("fill", "Solo").click()
        self.assert_shows(FILL)
        self.assert_command_gives_the_picture()
        self.page.get_by_role("button", name="Original").click()
        self.assert_shows(KEY + FILL)
        self.control("fill", "Reset").click()
        self.assert_shows(KEY * [0.1, 2, 3] + FILL)
        self.page.get_by_role("button", name="Reset all").click()
        self.assert_shows(KEY + FILL)

    def test_a_bright_lamp_in_a_half_file_leaves_no_ghost(self) -> None:
        layers = GROUPS | {"": 1000 * KEY + FILL, "light_group_key": 1000 * KEY}
        self.write_exr("in.exr", layers, stored_as="<f2")
        self.open("--gain key=0")
        self.assert_shows(FILL, tolerance=2e-3)
        self.assertFalse(self.page.get_by_text("none of these layers").is_visible())

    def test_without_groups_it_offers_what_there_is_of_another_set(self) -> None:
        self.write_exr("in.exr", {"": KEY + FILL + SKY, "sss": KEY, "emission": FILL})
        self.open()
        self.control("sss", "Solo").click()
        self.assert_shows(KEY + SKY)
        self.assertTrue(self.page.get_by_text("none of these layers").is_visible())

    def test_gains_on_a_prelit_render_follow_the_ratio_to_the_twins(self) -> None:
        plate = KEY + FILL
        twins = {"plate": plate, "prelit_light_group_key": KEY, "prelit_light_group_fill": FILL}
        self.write_exr("in.exr", GROUPS | twins | {"": SKY + FILL, "light_group_key": SKY})
        self.open()
        self.control("key", "Stops").fill("2")
        self.assert_shows(plate * (4 * SKY + FILL) / (4 * KEY + FILL))
        self.assert_command_gives_the_picture()

    def test_zooming_keeps_the_pixel_under_the_pointer(self) -> None:
        self.write_exr("in.exr", GROUPS)
        self.open()
        place, zoom = self.place_of(X, Y), self.page.locator("output").inner_text()
        self.page.mouse.wheel(0, -300)
        self.page.locator("output").filter(has_not_text=zoom).wait_for()
        assert_allclose(self.place_of(X, Y), place, atol=1.5)

    def test_names_stay_text(self) -> None:
        name = """<script>x"y' $(z) `z` <!--é&amp;=\\.exr"""
        group = """</script><img src=x> "it's" $HOME=é"""
        self.write_exr(name, {"": KEY + FILL, f"light_group_{group}": KEY})
        self.open(name=name)
        self.assertEqual(self.page.title(), name)
        self.assertEqual(self.page.get_by_role("heading").all_inner_texts(), [name, group])
        self.page.get_by_label("Mute").click()
        self.assert_shows(FILL, tolerance=1e-3)
        self.assert_command_gives_the_picture()

    def test_an_ocio_view_looks_as_it_does_in_a_png(self) -> None:
        (self.folder / "config.ocio").write_text(MIXING_CONFIG)
        self.environment["OCIO"] = "config.ocio"
        self.write_exr("in.exr", GROUPS)
        self.open("--gain key=3 --exposure 0.5")
        self.assert_command_gives_the_picture()
