#!/usr/bin/env python3
"""Measure what each learnt technique is worth: error times time without it, over that with it.

tests/bench/techniques.py --scrim build/bin/scrim --scenes FOLDER
"""

from dataclasses import replace
from pathlib import Path
from statistics import geometric_mean
from tempfile import TemporaryDirectory

from bench import SETUP
from comparison import stack
from edits import integrator
from feature_rows import Subject, Variant
from features import write_variant
from noise import relative_error, shared_reference
from options import scenes_parser
from scenes import choose_scenes
from score import SEEDS
from scrim_command import Scrim
from table import markdown_table

TECHNIQUES = (
    "guiding",
    "splitting",
    "light_choice",
    "light_samples",
    "mirrors",
    "portals",
    "shadow_roulette",
    "pixel_efforts",
)
VARIANTS = [
    Variant("nothing"),
    *(Variant(name, [integrator(learning_without=name)]) for name in TECHNIQUES),
    Variant("all learning", [integrator(learning=False)]),
]


def losses(program: Path, source: Path) -> list[float]:
    setup = replace(SETUP, pixels=SETUP.pixels // 4)
    runs = []
    with TemporaryDirectory(prefix="scrim-techniques-") as folder:
        scene = Path(folder, "scene.xml")
        for variant in VARIANTS:
            write_variant(Subject(source), variant, setup, scene)
            runs.append([Scrim(program, scene, setup.samples).render(seed) for seed in SEEDS])
    reference = shared_reference(stack(runs[0]), stack(runs[-1]))
    costs = [
        relative_error(stack(run), reference) * min(render.render_seconds for render in run)
        for run in runs
    ]
    return [cost / costs[0] for cost in costs[1:]]


def main() -> None:
    options = scenes_parser(__doc__).parse_args()
    scenes = choose_scenes(options.scenes, options.only)
    columns = {name: losses(options.scrim, source) for name, source in scenes.items()}
    columns["mean"] = [geometric_mean(row) for row in zip(*columns.values(), strict=True)]
    rows = [
        {"without": variant.label} | {name: f"{loss[row]:.2f}x" for name, loss in columns.items()}
        for row, variant in enumerate(VARIANTS[1:])
    ]
    print(markdown_table(["without", *columns], rows))


if __name__ == "__main__":
    main()
