"""Pages in Debian's Chromium, without a GPU or a network."""

import base64
import shutil

import numpy as np
from playwright.sync_api import sync_playwright

from workspace import Pixels, WorkspaceTest

READ_BYTES = """async (png) => {
    let source = document.querySelector(".stage canvas");
    await new Promise(requestAnimationFrame);
    if (png) {
        const file = new Blob([Uint8Array.from(atob(png), (letter) => letter.charCodeAt(0))]);
        source = await createImageBitmap(file, { colorSpaceConversion: "none" });
    }
    const context = new OffscreenCanvas(source.width, source.height).getContext("2d");
    context.drawImage(source, 0, 0);
    return [...context.getImageData(0, 0, source.width, source.height).data];
}"""


def srgb_bytes(light: Pixels) -> Pixels:
    light = light.clip(0, 1)
    return 255 * np.where(light < 0.0031308, 12.92 * light, 1.055 * light ** (1 / 2.4) - 0.055)


class BrowserTest(WorkspaceTest):
    def setUp(self) -> None:
        super().setUp()
        browser = self.enterContext(sync_playwright()).chromium.launch(
            executable_path=shutil.which("chromium"), args=["--disable-gpu"]
        )
        self.addCleanup(browser.close)
        self.page = browser.new_page(offline=True)
        self.faults: list[object] = []
        self.requests: list[str] = []
        self.page.on("pageerror", lambda error: self.faults.append(error))
        self.page.on("request", lambda request: self.requests.append(request.url))

    def tearDown(self) -> None:
        self.assertEqual(self.faults, [])
        self.assertEqual(self.requests, [self.page.url])

    def load(self, name: str) -> None:
        self.page.goto((self.folder / name).as_uri())
        self.page.locator("#notice").wait_for(state="hidden")
        # The picture takes its place on the next frame, and the zoom then appears.
        self.page.locator("output").filter(has_text="%").wait_for()

    def place_of(self, x: float, y: float) -> tuple[float, float]:
        picture = self.page.get_by_role("img")
        box = picture.bounding_box()
        assert box
        scale = box["width"] / int(picture.get_attribute("width") or 0)
        return box["x"] + (x + 0.5) * scale, box["y"] + (y + 0.5) * scale

    def shown_bytes(self, png: bytes = b"") -> Pixels:
        values = self.page.evaluate(READ_BYTES, base64.b64encode(png).decode())
        width = int(self.page.get_by_role("img").get_attribute("width") or 0)
        return np.array(values, dtype=np.float64).reshape(-1, width, 4)[..., :3]
