"""Deep images and shadow catchers, composited by OpenImageIO."""

import numpy as np

from workspace import Pixels, WorkspaceTest

STAGE = """<scene version="3.0.0">
<integrator type="volpath"><integer name="max_depth" value="{depth}"/></integrator>
<sensor type="perspective">
    <float name="fov" value="40"/>
    <transform name="to_world"><lookat origin="0,-5,2" target="0,0,0.5" up="0,0,1"/></transform>
    <film type="hdrfilm">
        <integer name="width" value="64"/><integer name="height" value="48"/>
        <string name="pixel_format" value="rgba"/>
    </film>
</sensor>
{things}
</scene>"""


def ball(centre: str, body: str) -> str:
    return f"""<shape type="sphere">
        <point name="center" value="{centre}"/><float name="radius" value="0.8"/>{body}</shape>"""


def glow(color: str) -> str:
    return f'<emitter type="area"><rgb name="radiance" value="{color}"/></emitter>'


SMOKE = """<shape type="cube"><bsdf type="null"/><medium type="homogeneous" name="interior">
    <float name="sigma_t" value="0.6"/><rgb name="albedo" value="0"/></medium></shape>"""
FLOOR = """<shape type="disk"><transform name="to_world"><scale value="99"/></transform>
    <boolean name="shadow_catcher" value="{}"/><bsdf type="roughplastic"/></shape>"""
LIGHTS = """<emitter type="constant">
    <rgb name="radiance" value="0.1,0.2,0.3"/>
    <boolean name="visible_camera" value="false"/></emitter>
<emitter type="directional"><vector name="direction" value="1,1,-1"/>
    <float name="angle" value="10"/><rgb name="irradiance" value="3,2.5,2"/></emitter>"""


class CompositingTest(WorkspaceTest):
    def render(self, name: str, things: str, flags: str, depth: int = -1) -> None:
        (self.folder / f"{name}.xml").write_text(STAGE.format(things=things, depth=depth))
        self.run_shell(f"scrim render {name}.xml --spp 256 --strict {flags}")

    def pixels(self, steps: str) -> Pixels:
        self.run_shell(f"oiiotool {steps} --ch R,G,B,A --croptofull -d float -o result.exr")
        return self.read_exr("result.exr")["RGBA"]

    def test_a_flattened_deep_image_is_the_beauty(self) -> None:
        things = LIGHTS + FLOOR.format("false") + SMOKE + ball("1,0,0.8", "")
        self.render("all", things, "--float --deep deep.exr --overscan 3")
        flat, beauty = self.pixels("deep.exr --flatten"), self.pixels("all.exr")
        np.testing.assert_allclose(flat, beauty, atol=1e-5)

    def test_merged_deep_images_are_the_joint_render(self) -> None:
        near = ball("-0.5,-1,0.5", glow("1,0.2,0")) + ball("1.5,2,0.5", glow("0,1,0"))
        for name, other in (("solid", ball("0.3,0,0.5", glow("0,0.3,1"))), ("smoke", SMOKE)):
            with self.subTest(name):
                self.render("first", near, "--deep first_deep.exr", depth=1)
                self.render(
                    "second", other + ball("0,0,-99", glow("1")), "--deep second_deep.exr", 1
                )
                self.render("joint", near + other, "--float", depth=1)
                merged = self.pixels("first_deep.exr second_deep.exr --deepmerge --flatten")
                error = np.abs(merged - self.pixels("joint.exr")).max(axis=-1)
                # Where two outlines cross, no deep image says which part of a pixel each covers.
                self.assertLess(np.quantile(error, 0.99), 0.03)
                self.assertLess(error.mean(), 0.003)
                flat = np.abs(self.pixels("first.exr second.exr --over") - self.pixels("joint.exr"))
                self.assertGreater(flat.max(), 0.2)

    def test_a_catchers_png_over_the_floor_is_the_full_render(self) -> None:
        red = '<bsdf type="diffuse"><rgb name="reflectance" value="0.9,0.2,0.1"/></bsdf>'
        things = LIGHTS + ball("-0.9,0,0.8", red) + ball("0.9,0,0.8", '<bsdf type="conductor"/>')
        self.render("caught", things + FLOOR.format("true"), "-o caught.png")
        self.render("floor", LIGHTS + FLOOR.format("false"), "--float --seed 1")
        self.render("full", things + FLOOR.format("false"), "--float --seed 2")
        straight = "--iconfig oiio:UnassociatedAlpha 1 caught.png -d float"
        codes = self.pixels(f"{straight} --attrib oiio:UnassociatedAlpha 0")
        color, alpha = codes[..., :3], codes[..., 3:]
        linear = np.where(color <= 0.04045, color / 12.92, ((color + 0.055) / 1.055) ** 2.4)
        composite = linear * alpha + self.pixels("floor.exr")[..., :3] * (1 - alpha)
        full = self.pixels("full.exr")[..., :3].clip(max=1)

        def blocks(image: Pixels) -> Pixels:
            return np.asarray(image.reshape(6, 8, 8, 8, 3).mean(axis=(1, 3)))

        np.testing.assert_allclose(blocks(composite.clip(max=1)), blocks(full), rtol=0.02)
        self.assertLess(alpha[0].mean(), 0.02)

    def test_a_catchers_shadow_is_denoised(self) -> None:
        things = LIGHTS + FLOOR.format("true") + ball("0,0,0.8", "")
        self.render("truth", things, "")
        for name, flags in (("noisy", ""), ("clean", "--denoise")):
            self.run_shell(f"scrim render truth.xml --spp 4 --seed 1 -o {name}.exr {flags}")
        truth = self.pixels("truth.exr")[..., 3]
        noisy, clean = (self.pixels(f"{name}.exr")[..., 3] - truth for name in ("noisy", "clean"))
        self.assertLess(clean.std(), 0.6 * noisy.std())
