"""The pages of `scrim diff`, `scrim test` and `scrim lookdev`."""

import shlex
from xml.etree import ElementTree

import numpy as np
from numpy.testing import assert_allclose

from browser import BrowserTest, srgb_bytes

A = np.random.default_rng(1).random((24, 32, 3))
B = A.copy()
B[4:12, 20:28] *= 0.5
EMPTY_SKY = '<scene version="3.0.0"><sensor type="perspective"/><emitter type="constant"/></scene>'
HOSTILE = """<script>x"y' <img src=x onerror=alert(1)>&amp;"""


class ComparingPages(BrowserTest):
    def press(self, name: str) -> None:
        self.page.get_by_role("button", name=name, exact=True).click()

    def open_diff(self) -> None:
        self.write_exr("a.exr", {"": A})
        self.write_exr("b.exr", {"": B})
        self.run_shell("scrim diff a.exr b.exr --report page.html", status=1)
        self.load("page.html")

    def test_the_wipe_follows_the_pointer(self) -> None:
        self.open_diff()
        assert_allclose(self.shown_bytes(), srgb_bytes(B), atol=0.75)
        self.page.mouse.move(*self.place_of(15.5, 3))
        self.page.mouse.down()
        self.page.mouse.move(*self.place_of(23.5, 3))
        self.page.mouse.up()
        self.page.get_by_label("Exposure", exact=True).fill("-1")
        wiped = np.concatenate([A[:, :24], B[:, 24:]], axis=1)
        assert_allclose(self.shown_bytes(), srgb_bytes(wiped / 2), atol=0.75)

    def test_flicker_error_map_and_pixel_values(self) -> None:
        self.open_diff()
        self.press("Flicker")
        for label in ("Areference", "Btest"):
            self.page.locator(".legend").filter(has_text=label).wait_for()
        self.page.keyboard.press("e")
        errors = self.shown_bytes().sum(axis=-1)
        self.assertGreater(errors[8, 24], 100 + errors[20, 2])
        self.page.mouse.move(*self.place_of(22, 5))
        words = self.page.get_by_test_id("pixel").inner_text().split()
        values = [float(word) for word in words[3:6] + words[7:10]]
        assert_allclose(values, [*A[5, 22], *B[5, 22]], rtol=1e-3)

    def test_a_change_is_outlined(self) -> None:
        self.open_diff()
        self.page.get_by_role("button", name="8x8 at 20,4").click()
        box = self.page.locator(".change").bounding_box()
        assert box
        assert_allclose([box["x"], box["y"]], self.place_of(19.5, 3.5), atol=1)

    def test_names_of_files_and_layers_stay_text(self) -> None:
        name, layer = f"{HOSTILE}.exr", f"</script>{HOSTILE}"
        self.write_exr("a.exr", {"": A, layer: A})
        self.write_exr(name, {"": A, layer: B})
        self.run_shell(f"scrim diff {shlex.quote(name)} a.exr --report page.html", status=1)
        self.load("page.html")
        self.assertEqual(self.page.title(), name)
        self.assertEqual(self.page.get_by_label("Layer").input_value(), f"{layer} (differs)")
        self.press("A")
        assert_allclose(self.shown_bytes(), srgb_bytes(B), atol=0.75)

    def test_a_report_lists_failures_first(self) -> None:
        for name in ("a good", "other size"):
            (self.folder / f"{name}.xml").write_text(EMPTY_SKY)
        self.run_shell("scrim test . --update --res 32x24 --spp 4")
        self.write_exr("other size.reference.exr", {"": A[:8]})
        (self.folder / f"{HOSTILE}.xml").write_text("<scene>")
        self.run_shell("scrim test . --res 32x24 --spp 4 --report page.html --junit j.xml", 2)
        cases = ElementTree.parse(self.folder / "j.xml").iter("testcase")
        self.assertEqual(next(cases).get("name"), f"{HOSTILE}.xml")
        self.load("page.html")
        statuses = self.page.locator(".status").all_inner_texts()
        self.assertEqual(statuses, ["broken", "different", "same"])
        self.page.keyboard.press("ArrowDown")
        self.page.get_by_text("the reference is 32x8").wait_for()
        self.press("A")
        assert_allclose(self.shown_bytes(), srgb_bytes(A[:8]), atol=0.75)

    def test_lookdev_compares_any_two_pictures_and_turns(self) -> None:
        for name, kind in ((HOSTILE, "three_lobe"), ("b", "kulla_conty")):
            material = f'<scene version="3.0.0"><bsdf type="{kind}"/></scene>'
            (self.folder / f"{name}.xml").write_text(material)
        flags = "--wedge roughness=0:1:3 --turntable 2 --res 32x24 --spp 4 -o page.html"
        self.run_shell(f"scrim lookdev {shlex.quote(HOSTILE)}.xml b.xml {flags}")
        self.load("page.html")
        self.assertEqual(self.page.locator(".cell").count(), 6)
        self.assertEqual(self.page.locator(".row").first.inner_text(), f"{HOSTILE}, studio")
        for side in "AB":
            self.press(f"{side}: b, studio, roughness 1")
        self.press("Error")
        self.assertLess(self.shown_bytes().max(), 5)
        self.press("B")
        before = self.shown_bytes()
        self.page.get_by_label("Turntable").fill("1")
        self.assertGreater(np.abs(self.shown_bytes() - before).max(), 30)
