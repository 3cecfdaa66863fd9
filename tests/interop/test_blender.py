"""A render's layers and Cryptomatte, as the compositor of Debian's Blender sees them.

The scene is flat cards that face the camera and both lamps. No card lights or visibly shades
another, so every layer follows from which card is in front.
"""

import json
import shlex
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.testing import assert_allclose
from numpy.typing import ArrayLike

from workspace import Pixels, WorkspaceTest

HEIGHT, WIDTH = 12, 16
SUBPIXELS = 4
SCRIPT = Path(__file__).resolve().with_name("inside_blender.py")

CAMERA_Z = 10
KEY, FILL, NEON = np.array([(2, 1, 0.5), (0.1, 0.4, 0.8), (3, 0, 7)])
ALBEDOS = {"clay": (0.8, 0.4, 0.2), "slate": (0.1, 0.3, 0.5), "soot": (0, 0, 0)}


@dataclass(frozen=True)
class Card:
    """One unit is a pixel, and the origin is the picture's lower left corner."""

    name: str
    material: str
    x: tuple[float, float]
    y: tuple[float, float]
    z: float
    glows: bool = False

    def covers(self, x: Pixels, y: Pixels) -> Pixels:
        inside = (self.x[0] < x) & (x < self.x[1]) & (self.y[0] < y) & (y < self.y[1])
        return inside.astype(np.float64)

    def xml(self) -> str:
        (left, right), (bottom, top) = self.x, self.y
        emitter = emitter_xml("area", "radiance", NEON, "neon") if self.glows else ""
        return f"""<shape type="rectangle" id="{self.name}">
            <transform name="to_world">
                <scale x="{(right - left) / 2}" y="{(top - bottom) / 2}"/>
                <translate x="{(left + right) / 2}" y="{(bottom + top) / 2}" z="{self.z}"/>
            </transform>
            <ref id="{self.material}"/>{emitter}
        </shape>"""


# From back to front. At pixel 6, 5 the wall ranks third, which puts it in CryptoObject01.
CARDS = [
    Card("wall", "slate", (1, 15), (1, 10), 0),
    Card("door", "clay", (2, 6.75), (2, 7), 1.001),
    Card("café", "clay", (6.25, 11), (5.25, 11), 2),
    Card("sign", "soot", (12, 16), (3, 5.25), 3, glows=True),
]


def rgb_xml(name: str, colour: ArrayLike) -> str:
    return f'<rgb name="{name}" value="{", ".join(map(str, np.ravel(colour)))}"/>'


def emitter_xml(kind: str, quantity: str, colour: ArrayLike, group: str, more: str = "") -> str:
    return f"""<emitter type="{kind}">
        {rgb_xml(quantity, colour)}<string name="light_group" value="{group}"/>{more}
    </emitter>"""


def scene_xml() -> str:
    centre = f"{WIDTH / 2}, {HEIGHT / 2}"
    onwards = '<vector name="direction" value="0, 0, -1"/>'
    materials = (
        f'<bsdf type="diffuse" id="{name}">{rgb_xml("reflectance", albedo)}</bsdf>'
        for name, albedo in ALBEDOS.items()
    )
    return f"""<scene version="3.0.0">
        <integrator type="path"/>
        <sensor type="orthographic">
            <transform name="to_world">
                <scale x="{WIDTH / 2}" y="{WIDTH / 2}"/>
                <lookat origin="{centre}, {CAMERA_Z}" target="{centre}, 0" up="0, 1, 0"/>
            </transform>
            <film type="hdrfilm">
                <string name="pixel_format" value="rgba"/><rfilter type="box"/>
            </film>
        </sensor>
        {emitter_xml("directional", "irradiance", np.pi * KEY, "key", onwards)}
        {emitter_xml("directional", "irradiance", np.pi * FILL, "fill", onwards)}
        {"".join(materials)}{"".join(card.xml() for card in CARDS)}
    </scene>"""


def picture(value_of: Callable[[Card], ArrayLike], steps: int = SUBPIXELS) -> Pixels:
    """The front card's value, averaged over each pixel. Rows run upwards, as Blender's do."""
    y, x = (np.indices((HEIGHT * steps, WIDTH * steps, 1))[:2] + 0.5) / steps
    fine = np.zeros((HEIGHT * steps, WIDTH * steps, 3))
    for card in CARDS:
        fine = np.where(card.covers(x, y), value_of(card), fine)
    return np.asarray(fine.reshape(HEIGHT, steps, WIDTH, steps, 3).mean(axis=(1, 3)))


ALBEDO = picture(lambda card: ALBEDOS[card.material])
GLOW = picture(lambda card: NEON * card.glows)
ALPHA = picture(lambda _: 1)


def assert_holds(socket: Pixels, truth: Pixels, noise: float = 0.02) -> None:
    """`noise` is a share of the largest value, so a black layer must be exact."""
    assert_allclose(socket[..., :3], truth, rtol=0, atol=noise * np.abs(truth).max())


class BlenderCompositor(WorkspaceTest):
    def render(self, flags: str, name: str = "shot.exr") -> None:
        (self.folder / "cards.xml").write_text(scene_xml(), encoding="utf-8")
        size = f"--res {WIDTH}x{HEIGHT} --spp 16384"
        self.run_shell(f"scrim render cards.xml -o {name} {size} {flags}")

    def compose(self, *picks: str) -> dict[str, Pixels]:
        """RGBA from each output of an Image node that holds shot.exr, and from each pick."""
        self.run_shell(
            "blender --background --factory-startup -noaudio --python-exit-code 1 "
            + shlex.join(["--python", str(SCRIPT), "--", *picks])
        )
        seen = json.loads((self.folder / "seen.json").read_text())
        return {name: np.reshape(values, (HEIGHT, WIDTH, 4)) for name, values in seen.items()}

    def test_each_layer_of_light_is_a_socket(self) -> None:
        self.render("""--aov all --path "keyed=C<RD><L.'key'>" """)
        seen = self.compose()
        truths = {
            "Combined": ALBEDO * (KEY + FILL) + GLOW,
            "Alpha": ALPHA,
            "light_group_key": ALBEDO * KEY,
            "light_group_fill": ALBEDO * FILL,
            "light_group_neon": GLOW,
            "light_group_default": 0 * ALPHA,
            "direct_diffuse": ALBEDO * (KEY + FILL),
            "direct_specular": 0 * ALPHA,
            "emission": GLOW,
            "path_keyed": ALBEDO * KEY,
            "path_rest": ALBEDO * FILL + GLOW,
        }
        for name, truth in truths.items():
            with self.subTest(name):
                assert_holds(seen[name], truth)

    def test_data_keeps_its_axes_and_its_precision(self) -> None:
        self.render("--aov data")
        seen = self.compose()
        is_hit = picture(lambda _: 1, steps=1)
        z = picture(lambda card: card.z, steps=1)
        y, x = np.indices((HEIGHT, WIDTH)) + 0.5
        assert_holds(seen["Depth"], is_hit * (CAMERA_Z - z), noise=1e-6)
        assert_holds(seen["P"], is_hit * np.dstack([x, y, z[..., 0]]), noise=1e-6)
        assert_holds(seen["N"], ALPHA * [0, 0, 1])
        assert_holds(seen["albedo"], ALBEDO)
        self.assertGreater(seen["uv"][..., :2].max(), 0.9)

    def test_the_cryptomatte_node_picks_objects_and_materials_by_name(self) -> None:
        truths = {
            "CryptoObject=wall": picture(lambda card: card.name == "wall"),
            "CryptoObject=café": picture(lambda card: card.name == "café"),
            "CryptoObject=door,sign": picture(lambda card: card.name in ("door", "sign")),
            "CryptoMaterial=clay": picture(lambda card: card.material == "clay"),
            "CryptoObject=clay": 0 * ALPHA,
        }
        self.render("--aov cryptomatte")
        seen = self.compose(*truths)
        for pick, truth in truths.items():
            with self.subTest(pick):
                assert_holds(seen[pick], truth)

    def test_a_graded_file_keeps_its_groups_and_mattes(self) -> None:
        self.render("--aov light_groups,cryptomatte --float", name="plain.exr")
        self.run_shell("scrim comp plain.exr -o shot.exr --gain key=2 --gain neon=0")
        seen = self.compose("CryptoObject=door")
        assert_holds(seen["Combined"], ALBEDO * (2 * KEY + FILL))
        assert_holds(seen["light_group_key"], ALBEDO * 2 * KEY)
        assert_holds(seen["CryptoObject=door"], picture(lambda card: card.name == "door"))
