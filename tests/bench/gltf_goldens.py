#!/usr/bin/env python3
"""Open Khronos's sample assets, and compare their views with other path tracers' pictures.

    make gltf DATA=FOLDER

The folder holds gltf/NAME/ for each asset, environment/lightroom_14b.hdr, and goldens/ with
scenarios.json and NAME/RENDERER.webp. It exits with 1 if any asset fails `scrim check --strict`.
"""

import json
import subprocess
import sys
from argparse import Namespace
from itertools import combinations
from pathlib import Path
from statistics import mean
from tempfile import TemporaryDirectory
from typing import Any
from xml.sax.saxutils import quoteattr

import mitsuba as mi
import numpy as np
from PIL import Image

from images import Pixels
from options import base_parser, names, positive
from table import markdown_table

PATH_TRACERS = ("blender-cycles", "stellar", "three-gpu-pathtracer", "vray")
HEADINGS = ("view", "Scrim to the others", "among the others", "Scrim to Cycles")
BACKDROP = (128, 128, 128, 255)

# The fit of ACES that the pictures were made with (Hill's).
TO_CURVE = [(0.59719, 0.35458, 0.04823), (0.076, 0.90834, 0.01566), (0.0284, 0.13383, 0.83777)]
FROM_CURVE = [
    (1.60475, -0.53108, -0.07367),
    (-0.10208, 1.10813, -0.00605),
    (-0.00327, -0.07276, 1.07602),
]


def scene_for(data: Path, view: dict[str, Any]) -> str:
    theta, phi = np.radians([view["theta"], view["phi"]])
    back = np.array([np.sin(phi) * np.sin(theta), np.cos(phi), np.sin(phi) * np.cos(theta)])
    eye = np.array(view["target"]) + view["radius"] * back
    origin, target = (" ".join(map(str, point)) for point in (eye, eye - back))
    return f"""<scene version="3.0.0"><integrator type="path"/>
    <sensor type="perspective">
        <float name="fov" value="{view["vertical_fov"]}"/><string name="fov_axis" value="y"/>
        <float name="near_clip" value="0"/>
        <transform name="to_world"><lookat origin="{origin}" target="{target}" up="0 1 0"/>
        </transform>
        <film type="hdrfilm"><string name="pixel_format" value="rgba"/><rfilter type="box"/></film>
    </sensor>
    <emitter type="envmap">
        <string name="filename" value={quoteattr(str(data / "environment/lightroom_14b.hdr"))}/>
        <boolean name="visible_camera" value="{str(view["show_environment"]).lower()}"/>
        <transform name="to_world"><rotate y="1" angle="90"/></transform>
    </emitter>
    <shape type="gltf"><string name="filename" value={quoteattr(str(data / view["model"]))}/>
    </shape></scene>"""


def for_display(premultiplied: Pixels) -> Image.Image:
    alpha = premultiplied[..., 3:].clip(0, 1)
    v = premultiplied[..., :3] / np.maximum(alpha, 1e-3) @ np.transpose(TO_CURVE) / 0.6
    v = (v * (v + 0.0245786) - 0.000090537) / (v * (0.983729 * v + 0.432951) + 0.238081)
    color = (v @ np.transpose(FROM_CURVE)).clip(0, 1) ** (1 / 2.2)
    return Image.fromarray(np.uint8(np.dstack([color, alpha]) * 255 + 0.5))


def over_grey(picture: Image.Image) -> Image.Image:
    backdrop = Image.new("RGBA", picture.size, BACKDROP)
    return Image.alpha_composite(backdrop, picture.convert("RGBA")).convert("RGB")


def render(program: Path, scene: Path, size: tuple[int, int], samples: int) -> Image.Image:
    output = scene.with_suffix(".exr")
    flags = ["--res", f"{size[0]}x{size[1]}", "--spp", str(samples), "-q", "-o", str(output)]
    subprocess.run([str(program), "render", str(scene), *flags], check=True)
    return for_display(np.array(mi.Bitmap(str(output)), dtype=np.float64))


def flip(program: Path, first: Path, second: Path) -> float:
    figures = first.with_suffix(".json")
    command = [str(program), "diff", str(first), str(second), "--json", str(figures)]
    subprocess.run(command, capture_output=True, check=False)
    return float(json.loads(figures.read_text())["flip"])


def compare_view(
    options: Namespace, name: str, view: dict[str, Any], folder: Path
) -> dict[str, float]:
    others = [renderer for renderer in PATH_TRACERS if renderer in view["goldens"]]
    pictures = {
        other: Image.open(options.data / "goldens" / name / f"{other}.webp").convert("RGBA")
        for other in others
    }
    scene = folder / "scene.xml"
    scene.write_text(scene_for(options.data.resolve(), view))
    size = pictures["blender-cycles"].size
    # Like the others, it is shrunk after it is made for display.
    pictures["scrim"] = render(options.scrim, scene, (2 * size[0], 2 * size[1]), options.samples)
    paths = {key: (options.images or folder) / f"{name}-{key}.png" for key in pictures}
    for key, picture in pictures.items():
        over_grey(picture.resize(size)).save(paths[key])

    ours = {other: flip(options.scrim, paths[other], paths["scrim"]) for other in others}
    theirs = [flip(options.scrim, paths[a], paths[b]) for a, b in combinations(others, 2)]
    figures = {HEADINGS[1]: mean(ours.values()), HEADINGS[3]: ours["blender-cycles"]}
    return figures | ({HEADINGS[2]: mean(theirs)} if theirs else {})


def count_refusals(program: Path, assets: list[Path]) -> int:
    runs = [
        subprocess.run([str(program), "check", str(asset), "--strict"], capture_output=True)
        for asset in assets
    ]
    refusals = [run.stderr.decode(errors="replace") for run in runs if run.returncode != 0]
    print(f"{''.join(refusals)}{len(runs) - len(refusals)} of {len(runs)} assets pass --strict\n")
    return len(refusals)


def main() -> int:
    parser = base_parser(__doc__)
    parser.add_argument("--data", type=Path, required=True, metavar="FOLDER", help="as above")
    parser.add_argument("--samples", type=positive, default=64, metavar="N", help="in each pixel")
    parser.add_argument("--only", type=names, metavar="NAME,...", help="views to run")
    options = parser.parse_args()
    refusals = count_refusals(options.scrim, sorted(options.data.glob("gltf/*/*.gl[bt]*")))
    if options.images:
        options.images.mkdir(parents=True, exist_ok=True)

    views = json.loads((options.data / "goldens/scenarios.json").read_text())
    with TemporaryDirectory(prefix="scrim-gltf-") as folder:
        figures = {
            name: compare_view(options, name, view, Path(folder))
            for name, view in views.items()
            if not options.only or name in options.only
        }
    if complete := [row for row in figures.values() if HEADINGS[2] in row]:
        means = {heading: mean(row[heading] for row in complete) for heading in HEADINGS[1:]}
        figures[f"mean of the {len(complete)} with several"] = means
    rows = [
        {"view": name} | {heading: f"{value:.3f}" for heading, value in row.items()}
        for name, row in figures.items()
    ]
    print(markdown_table(HEADINGS, rows))
    return 1 if refusals else 0


if __name__ == "__main__":
    sys.exit(main())
