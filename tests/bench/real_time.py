#!/usr/bin/env python3
"""Measure bakes and the `split_sum` preview: their errors, and their times.

tests/bench/real_time.py --scrim build/bin/scrim FOLDER_WITH_delta_2_1k.hdr_AND_hansaplatz_1k.hdr
"""

import json
import subprocess
import time
from pathlib import Path
from tempfile import TemporaryDirectory
from xml.sax.saxutils import quoteattr

import numpy as np

from images import Pixels
from options import scrim_parser
from render import Render
from scenes import ASSETS
from scrim_command import Scrim
from table import markdown_table

SKIES = ("delta_2", "hansaplatz")
BASES = ("sh3", "sh4", "sh5", "ad_rgb", "ad_ycocg", "ad_srbf", "ad_srbf_nonnegative")
SLICES = {"f0 and roughness 0.33": 5, "f0 1, smooth": 12}
ROUGHNESSES = (0, 0.2, 0.4, 0.6, 0.8, 1)

# The report's, as f0, edge tint and albedo in 255ths.
MATERIALS = {
    "gold": ((245, 197, 94), (254, 250, 186), (0,)),
    "silicon carbide": ((75, 78, 81), (1, 4, 9), (0,)),
    "glass": ((13,), (0,), (29,)),
}

BALL = """<scene version="3.0.0">{integrator}{sky}
    <sensor type="orthographic">
        <transform name="to_world"><lookat origin="0,0,5" target="0,0,0" up="0,1,0"/></transform>
        <film type="hdrfilm">
            <integer name="width" value="48"/><integer name="height" value="48"/>
            <rfilter type="box"/>
        </film>
    </sensor>
    <shape type="sphere"><bsdf type="kulla_conty">{controls}</bsdf></shape>
</scene>"""


def envmap(image: Path) -> str:
    name = quoteattr(str(image.resolve()))
    return f'<emitter type="envmap"><string name="filename" value={name}/></emitter>'


def split_sum(**parameters: str) -> str:
    strings = "".join(f'<string name="{n}" value="{v}"/>' for n, v in parameters.items())
    return f'<integrator type="split_sum">{strings}</integrator>'


def print_fits(program: Path, maps: Path, folder: Path) -> None:
    rows = []
    for sky in SKIES:
        start = time.monotonic()
        subprocess.run(
            [program, "bake", maps / f"{sky}_1k.hdr", "-o", folder / sky, "-q"], check=True
        )
        print(f"{sky} bakes in {time.monotonic() - start:.1f} s")
        fits = json.loads((folder / sky / "report.json").read_text())["fits"]
        lowest = min(fit["minimum"] for fit in fits if fit["basis"] == BASES[-1])
        print(f"its non-negative fit is never below {lowest:.3g}")
        for label, index in SLICES.items():
            own = [fit for fit in fits if (fit["map"], fit["slice"]) == ("diffuse", index)]
            rows.append(
                {"slice": f"{sky}, {label}"} | {f["basis"]: f"{f['rmse']:.3f}" for f in own}
            )
    print(markdown_table(["slice", *BASES], rows))


def print_errors(program: Path, maps: Path, folder: Path) -> None:
    def ball(integrator: str, sky: str, controls: str, samples: int) -> Pixels:
        scene = folder / "ball.xml"
        scene.write_text(BALL.format(integrator=integrator, sky=sky, controls=controls))
        x, y = np.meshgrid(*2 * [np.linspace(-1, 1, 48)])
        return np.asarray(Scrim(program, scene, samples).render(1).image[np.hypot(x, y) < 0.97])

    def error(preview: Pixels, truth: Pixels) -> str:
        return f"{np.abs(preview - truth).mean() / truth.mean():.0%}"

    sky, furnace = envmap(maps / f"{SKIES[1]}_1k.hdr"), '<emitter type="constant"/>'
    rows = []
    for name, colors in MATERIALS.items():
        ways = [{"material": name, "lit by": way} for way in ("split sum", "sampled", "furnace")]
        for roughness in ROUGHNESSES:
            controls = f'<float name="roughness" value="{roughness}"/>' + "".join(
                f'<rgb name="{key}" value="{" ".join(str(code / 255) for code in color)}"/>'
                for key, color in zip(("f0", "edgetint", "albedo"), colors, strict=True)
            )
            truth, even = (
                ball('<integrator type="path"/>', s, controls, 256) for s in (sky, furnace)
            )
            for row, specular in zip(ways, ("prefiltered", "sampled"), strict=False):
                preview = split_sum(bake=SKIES[1], specular=specular)
                row[str(roughness)] = error(ball(preview, sky, controls, 64), truth)
            gap = np.abs(ball(split_sum(), furnace, controls, 16) - even).max()
            ways[2][str(roughness)] = f"{gap:.3f}"
        rows += ways
    print(markdown_table(list(rows[0]), rows))


def print_speed(program: Path, maps: Path, folder: Path) -> None:
    def render(integrator: str, samples: int) -> Render:
        scene = folder / "speed.xml"
        parts = "".join(
            f"<include filename={quoteattr(str(ASSETS / name))}/>"
            for name in ("materials/gold.xml", "ball/ball.xml")
        )
        view = '<lookat origin="0,4.2,8.7" target="0,1.3,0" up="0,1,0"/>'
        sensor = f'<float name="fov" value="24"/><transform name="to_world">{view}</transform>'
        sky = envmap(maps / f"{SKIES[1]}_1k.hdr")
        body = f'{integrator}{sky}{parts}<sensor type="perspective">{sensor}</sensor>'
        scene.write_text(f'<scene version="3.0.0">{body}</scene>')
        return Scrim(program, scene, samples).render(1)

    for label, integrator, samples in (
        ("64 samples", '<integrator type="path"/>', 64),
        ("baked preview", split_sum(bake=SKIES[1]), 4),
        ("preview that bakes", split_sum(), 4),
    ):
        timed = render(integrator, samples)
        print(
            f"{label}: {timed.load_seconds:.2f} s to load, {timed.render_seconds:.2f} s to render"
        )


def main() -> None:
    parser = scrim_parser(__doc__)
    parser.add_argument("maps", type=Path, metavar="FOLDER")
    options = parser.parse_args()
    with TemporaryDirectory(prefix="scrim-real-time-") as folder:
        for part in (print_fits, print_speed, print_errors):
            part(options.scrim, options.maps, Path(folder))


if __name__ == "__main__":
    main()
