#!/usr/bin/env python3
"""Measure Scrim's time to equal error against Mitsuba's light tracer, on a floor with caustics.

    make bench-caustics DATA=FOLDER

FOLDER holds head/head.obj, Lee Perry-Smith's scanned head. The light tracer draws no glass, so
only the floor that the camera sees directly counts. No firefly is left out. Exits with 1 if the
means differ by over 1%.
"""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from xml.etree.ElementTree import SubElement, parse

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from bench import SETUP
from comparison import stack
from images import Pixels, save_comparison
from noise import DARK_FLOOR, shared_reference
from options import base_parser, positive
from peer import start_mitsuba
from production_scenes import Stage, caustics, caustics_floor, write_subject
from render import Render
from scrim_command import Scrim
from table import markdown_table

SEEDS = (1, 2, 3, 4)
MARGIN = 2  # Pixels, between those that count and the glass.
MEAN_TOLERANCE = 0.01


def floor_pixels(matte: Pixels) -> NDArray[np.bool_]:
    padded = np.pad(matte[..., 0] > 0.999, MARGIN, mode="edge")
    return np.asarray(sliding_window_view(padded, (2 * MARGIN + 1,) * 2).all(axis=(-2, -1)))


def floor_error(renders: list[Render], reference: Pixels, floor: NDArray[np.bool_]) -> float:
    scale = reference[floor] ** 2 + (DARK_FLOOR * reference[floor].mean()) ** 2
    return float((stack(renders).var(axis=0, ddof=1)[floor] / scale).mean())


def set_samples(scene: Path, samples: int) -> None:
    tree = parse(scene)
    for sensor in tree.iterfind("sensor"):
        sampler = SubElement(sensor, "sampler", type="independent")
        SubElement(sampler, "integer", name="sample_count", value=str(samples))
    tree.write(scene)


def main() -> int:
    parser = base_parser(__doc__)
    add = parser.add_argument
    add("--data", type=Path, required=True, metavar="FOLDER", help="laid out as above")
    add("--samples", type=positive, default=SETUP.samples, metavar="N", help="in each pixel")
    options = parser.parse_args()
    stage = Stage(options.data.resolve(), Path(), Path(), turn=25, size=(256, 256))

    ours, theirs = [], []
    with TemporaryDirectory(prefix="scrim-bench-") as folder:
        matte = write_subject(caustics_floor(stage), stage, Path(folder, "matte.xml"))
        scene = write_subject(caustics(stage), stage, Path(folder, "scrim.xml"))
        twin = write_subject(caustics(stage, "ptracer"), stage, Path(folder, "mitsuba.xml"))
        set_samples(twin, options.samples)
        floor = floor_pixels(Scrim(options.scrim, matte, 16).render(0).image)
        with start_mitsuba(twin, warm_up=True) as mitsuba:
            for seed in SEEDS:
                theirs.append(mitsuba.render(seed))
                ours.append(Scrim(options.scrim, scene, options.samples).render(seed))

    reference = shared_reference(stack(theirs), stack(theirs))
    rows, costs = [], []
    for name, renders in (("Scrim", ours), ("Mitsuba's ptracer", theirs)):
        seconds = min(render.render_seconds for render in renders)
        error = floor_error(renders, reference, floor)
        costs.append(error * seconds)
        rows.append({"renderer": name, "seconds": f"{seconds:.2f}", "error": f"{error:.3g}"})
    difference = stack(ours)[:, floor].mean() / stack(theirs)[:, floor].mean() - 1
    print(markdown_table(["renderer", "seconds", "error"], rows))
    print(f"\nThe speed-up is {costs[1] / costs[0]:.2f}x. The means differ by {difference:+.2%}.")
    if options.images:
        save_comparison(options.images, "caustics", ours[0].image, theirs[0].image)
    return 0 if abs(difference) <= MEAN_TOLERANCE else 1


if __name__ == "__main__":
    sys.exit(main())
