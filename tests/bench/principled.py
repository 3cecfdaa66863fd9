#!/usr/bin/env python3
"""Compare balls of `openpbr` with Cycles' Principled BSDF, where the two have the same model.

    make principled

It gives the difference of each ball's mean colour, in its worst channel, and the root mean square
of the differences of 12 blocks. It exits with 1 where the same model is off by over 3%.
"""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from cycles_peer import Cycles
from images import Pixels, save_comparison
from options import base_parser, names, positive, program
from production_scenes import Material, Stage, material_ball, write_subject
from scenes import ASSETS
from scrim_command import Scrim
from table import markdown_table

TOLERANCE = 0.03
SIDE = 64
SKY = ASSETS / "ball/studio.exr"

RED: Material = {"base_color": (0.6, 0.1, 0.05)}
GOLD: Material = {"base_metalness": 1, "base_color": (0.95, 0.75, 0.35)}
COAT: Material = {"coat_weight": 1, "coat_darkening": 0, "coat_affects_base": False}
FILM: Material = {"thin_film_weight": 1, "thin_film_thickness": 0.3, "thin_film_ior": 2}

MATERIALS: dict[str, Material] = {
    "plastic": RED,
    "smooth-plastic": {**RED, "specular_roughness": 0},
    "black-rubber": {"base_color": (0.02, 0.02, 0.02), "specular_roughness": 0.7},
    "weak-highlight": {**RED, "specular_weight": 0.4, "specular_ior": 1.8},
    "chalk": {"base_color": (1, 1, 1), "base_diffuse_roughness": 1, "specular_weight": 0},
    "gold": GOLD,
    "rough-gold": {**GOLD, "specular_roughness": 0.8},
    "tinted-edges": {**GOLD, "specular_color": (0.4, 0.7, 1)},
    "brushed": {**GOLD, "specular_roughness": 0.25, "specular_roughness_anisotropy": 0.5},
    "half-metal": {**RED, "base_metalness": 0.5},
    "coat": {**RED, **COAT},
    "rough-coat": {**GOLD, **COAT, "coat_roughness": 0.4},
    "velvet": {**RED, "fuzz_weight": 1, "fuzz_color": (0.9, 0.8, 1)},
    "glass": {"transmission_weight": 1, "specular_roughness": 0},
    "frosted-glass": {"transmission_weight": 1, "specular_roughness": 0.3},
    "film": {"base_color": (0, 0, 0), **FILM},
    "film-on-gold": {**GOLD, **FILM},
    "glow": {**RED, "emission_luminance": 0.5, "geometry_opacity": 0.6},
}

# Shown too, although Cycles has another model for them. docs/openpbr.md says how it differs.
UNLIKE: dict[str, Material] = {
    "red-clay": {**RED, "base_diffuse_roughness": 1, "specular_weight": 0},
    "rough-brushed": {**GOLD, "specular_roughness": 0.5, "specular_roughness_anisotropy": 0.8},
    "film-on-red": {**RED, **FILM},
    "film-on-glass": {"transmission_weight": 1, "specular_roughness": 0, **FILM},
    "wax": {"subsurface_weight": 1, "subsurface_color": (0.8, 0.6, 0.3), "subsurface_radius": 0.05},
}
BALLS = MATERIALS | UNLIKE


def blocks_of(image: Pixels) -> Pixels:
    """The sums of 4 by 4 blocks within the ball, without the corners."""
    y, x = (np.mgrid[:SIDE, :SIDE] + 0.5) * 2 / SIDE - 1
    on_ball = image * (np.hypot(x, y) < 0.98)[..., None]
    blocks = on_ball.reshape(4, SIDE // 4, 4, SIDE // 4, 3).sum(axis=(1, 3))
    inner: Pixels = np.delete(blocks.reshape(16, 3), [0, 3, 12, 15], axis=0)
    return inner


def main() -> int:
    parser = base_parser(__doc__)
    add = parser.add_argument
    add("--bpy-python", type=program, required=True, metavar="PATH", help="a Python that has bpy")
    add("--only", type=names, default=list(BALLS), metavar="NAME,...", help="balls to render")
    add("--samples", type=positive, default=512, metavar="N", help="in each pixel")
    options = parser.parse_args()
    if unknown := [name for name in options.only if name not in BALLS]:
        parser.error(f"no ball {', '.join(unknown)}; there are {', '.join(BALLS)}")

    rows, worst = [], 0.0
    for name in options.only:
        with TemporaryDirectory(prefix="scrim-principled-") as temporary:
            folder = Path(temporary)
            stage = Stage(folder, SKY, SKY, 25, (SIDE, SIDE))
            ball = material_ball(BALLS[name], SKY, folder)
            scene = write_subject(ball, stage, folder / "ball.xml")
            ours = Scrim(options.scrim, scene, options.samples).render(0).image
            theirs = Cycles(options.bpy_python, scene, options.samples, False).render(0).image
        if options.images:
            save_comparison(options.images, name, ours, theirs, "cycles")
        own, other = blocks_of(ours), blocks_of(theirs)
        mean = max(own.sum(axis=0) / other.sum(axis=0) - 1, key=abs)
        spread = np.sqrt(np.mean((own / other - 1) ** 2))
        label = name + " (another model)" * (name in UNLIKE)
        rows.append({"ball": label, "mean": f"{mean:+.1%}", "blocks": f"{spread:.1%}"})
        worst = max(worst, abs(mean) * (name in MATERIALS))
    print(markdown_table(["ball", "mean", "blocks"], rows))
    return int(worst > TOLERANCE)


if __name__ == "__main__":
    sys.exit(main())
