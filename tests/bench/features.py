#!/usr/bin/env python3
"""Measure what Scrim's features cost or save. Each row compares two variants of one scene.

    tests/bench/features.py --scrim build/bin/scrim --only roulette-room,depth-room

Exits with 1 if a row cannot be rendered.
"""

import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from xml.etree.ElementTree import ElementTree, ParseError

from bench import SETUP
from comparison import stack
from feature_rows import ROWS, Row, Subject, Variant
from noise import relative_error, shared_reference
from options import names, positive, scrim_parser
from render import Render, RenderError
from rewrite import Setup, apply_setup
from scene_xml import read_scene
from score import SEEDS
from scrim_command import Scrim
from table import markdown_table

HEADINGS = ("row", "A", "B", "seconds", "time", "error x time")
LEGEND = "Pairs and ratios are A / B. Errors are compared only where both give the same picture."


def write_variant(subject: Subject, variant: Variant, setup: Setup, target: Path) -> None:
    try:
        scene = read_scene(subject.file, subject.defines)
        apply_setup(scene, setup)
        for edit in variant.edits:
            edit(scene)
    except (OSError, ParseError, ValueError) as error:
        raise RenderError(f"cannot rewrite {subject.file.name}: {error}") from error
    ElementTree(scene).write(target, encoding="utf-8")


def alternate(row: Row, program: Path, setup: Setup, seeds: Sequence[int]) -> list[list[Render]]:
    """The variants take turns, so that a busy spell on the machine slows both."""
    with TemporaryDirectory(prefix="scrim-features-") as folder:
        renderers = []
        for name, variant in (("variant", row.variant), ("baseline", row.baseline)):
            scene = Path(folder, f"{name}.xml")
            write_variant(variant.subject or row.subject, variant, setup, scene)
            renderers.append(Scrim(program, scene, setup.samples, variant.flags))
        rounds = [[renderer.render(seed) for renderer in renderers] for seed in seeds]
    return [list(renders) for renders in zip(*rounds, strict=True)]


def ratios(row: Row, variant: list[Render], baseline: list[Render]) -> dict[str, str]:
    pairs = [(a.render_seconds, b.render_seconds) for a, b in zip(variant, baseline, strict=True)]
    # A shared machine's speed drifts, but hardly between neighbours.
    time = median(a / b for a, b in pairs)
    seconds = " / ".join(f"{min(side):.2f}" for side in zip(*pairs, strict=True))
    cells = {"seconds": seconds, "time": f"{time:.2f}x"}
    if row.same_picture:
        # Repeats bring new times but the same images, so only the first round's are used.
        images = [stack(side[: len(SEEDS)]) for side in (variant, baseline)]
        reference = shared_reference(*images)
        error_a, error_b = (relative_error(side, reference) for side in images)
        cells["error x time"] = f"{time * error_a / error_b:.2f}x"
    return cells


def main() -> int:
    parser = scrim_parser(__doc__)
    add = parser.add_argument
    add("--only", type=names, default=list(ROWS), metavar="NAME,...", help=", ".join(ROWS))
    add("--pixels", type=positive, default=SETUP.pixels // 4, metavar="N", help="in each image")
    add("--samples", type=positive, default=32, metavar="N", help="in each pixel")
    add("--repeats", type=positive, default=6, metavar="N", help="times to render each seed")
    options = parser.parse_args()
    if unknown := [name for name in options.only if name not in ROWS]:
        parser.error(f"no row {', '.join(unknown)}; there are {', '.join(ROWS)}")
    setup = replace(SETUP, pixels=options.pixels, samples=options.samples)

    table, failed = [], False
    for number, name in enumerate(options.only, start=1):
        print(f"[{number}/{len(options.only)}] {name}", file=sys.stderr)
        row = ROWS[name]
        try:
            cells = ratios(row, *alternate(row, options.scrim, setup, SEEDS * options.repeats))
        except RenderError as error:
            cells, failed = {HEADINGS[-1]: str(error)}, True
        table.append({"row": name, "A": row.variant.label, "B": row.baseline.label} | cells)

    print(f"{markdown_table(HEADINGS, table)}\n\n{LEGEND}")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
