#!/usr/bin/env python3
"""Measure Scrim's time to equal error against Cycles', on an asset, skin, hair and fog.

    make bench-production DATA=FOLDER

FOLDER holds
    head/head.obj, head/Map-COL.jpg   Lee Perry-Smith's scanned head
    hair/straight.hair                Cem Yuksel's model
    envmaps/                          skies from Poly Haven

Cycles renders with its path guiding and without, and the better counts. Its skin and hair are
other models, so the images are only alike. Exits with 1 if their means differ by over 15%, or if
a scene cannot be rendered.
"""

import sys
from argparse import Namespace
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from agreement import mean_difference
from bench import SETUP
from comparison import Comparison
from cycles_peer import Cycles
from images import save_comparison
from options import frame_size, names, peer_parser, program, with_timing
from peer_cache import CachedPeer
from production_scenes import SUBJECTS, Stage, write_scene
from render import Render, RenderError
from score import HEADINGS, SEEDS, Race, distinct_images, legend, mean_rows, race, write_json
from scrim_command import Scrim
from table import markdown_table

MEAN_TOLERANCE = 0.15
OUTDOORS = "noon_grass_1k.hdr"
STUDIO = "brown_photostudio_02_1k.hdr"


@dataclass(frozen=True)
class Result:
    race: Race
    guided: bool
    mean_difference: float

    @property
    def is_alike(self) -> bool:
        return abs(self.mean_difference) <= MEAN_TOLERANCE

    def cells(self) -> dict[str, str]:
        return self.race.cells() | {
            "Cycles guided": "yes" if self.guided else "no",
            "means differ": f"{self.mean_difference:+.1%}" + " **too far**" * (not self.is_alike),
        }

    def figures(self) -> dict[str, object]:
        own = {"cycles_guided": self.guided, "mean_difference": self.mean_difference}
        return self.race.figures("cycles") | own


def alternate(scene: Path, options: Namespace) -> dict[bool, Comparison]:
    """By whether Cycles is guided. All take turns, so that a busy spell slows them alike."""
    scrim = Scrim(options.scrim, scene, options.samples)
    peers = {on: Cycles(options.bpy_python, scene, options.samples, on) for on in (False, True)}
    cached = {
        guided: CachedPeer(peer, options.peer_cache, scene.stem, peer.identity())
        for guided, peer in peers.items()
        if options.peer_cache
    }
    ours = []
    theirs: dict[bool, list[Render]] = {guided: [] for guided in peers}
    for seed in SEEDS * options.repeats:
        for guided, peer in (cached or peers).items():
            theirs[guided].append(peer.render(seed))
        ours.append(scrim.render(seed))
    replayed = any(peer.replayed for peer in cached.values())
    return {guided: Comparison(ours, renders, replayed) for guided, renders in theirs.items()}


def measure(name: str, stage: Stage, options: Namespace) -> Result:
    with TemporaryDirectory(prefix="scrim-bench-") as folder:
        comparisons = alternate(write_scene(name, stage, Path(folder)), options)
    races = {guided: race(comparison) for guided, comparison in comparisons.items()}
    guided = min(races, key=lambda guided: races[guided].speed_up)
    best = comparisons[guided]
    ours, theirs = distinct_images(best.ours), distinct_images(best.theirs)
    if options.images:
        save_comparison(options.images, name, ours.mean(axis=0), theirs.mean(axis=0), "cycles")
    return Result(races[guided], guided, mean_difference(ours, theirs))


def parse_options() -> Namespace:
    parser = with_timing(peer_parser(__doc__), SETUP.samples)
    add = parser.add_argument
    add("--bpy-python", type=program, required=True, metavar="PATH", help="a Python that has bpy")
    add("--data", type=Path, required=True, metavar="FOLDER", help="laid out as above")
    add("--only", type=names, default=list(SUBJECTS), metavar="NAME,...", help="scenes to run")
    add("--size", type=frame_size, default=(256, 256), metavar="WxH", help="default: 256x256")
    add("--turn", type=float, default=25, metavar="DEGREES", help="of the camera; default: 25")
    for flag, sky, use in (
        ("--outdoors", OUTDOORS, "asset and hair"),
        ("--studio", STUDIO, "skin"),
    ):
        add(flag, default=sky, metavar="FILE", help=f"in envmaps/, for {use}; default: {sky}")
    options = parser.parse_args()
    if unknown := [name for name in options.only if name not in SUBJECTS]:
        parser.error(f"no scene {', '.join(unknown)}; there are {', '.join(SUBJECTS)}")
    if options.samples < 2:
        parser.error("timing Cycles takes at least 2 samples")
    return options


def main() -> int:
    options = parse_options()
    data = options.data.resolve()
    skies = data / "envmaps"
    stage = Stage(
        data, skies / options.outdoors, skies / options.studio, options.turn, options.size
    )

    results: dict[str, Result] = {}
    errors: dict[str, str] = {}
    for number, name in enumerate(options.only, start=1):
        print(f"[{number}/{len(options.only)}] {name}", file=sys.stderr)
        try:
            results[name] = measure(name, stage, options)
        except (OSError, RenderError) as error:
            errors[name] = str(error)

    races = [result.race for result in results.values()]
    rows = [{"scene": name} | result.cells() for name, result in results.items()]
    rows += [{"scene": name, "means differ": error} for name, error in errors.items()]
    headings = ["scene", *HEADINGS, "Cycles guided", "means differ"]
    print(markdown_table(headings, rows + mean_rows(races)), legend("Cycles", races), sep="\n\n")
    if options.json:
        scenes = {name: result.figures() for name, result in results.items()}
        write_json(options.json, races, {"scenes": scenes, "errors": errors})
    return 0 if not errors and all(result.is_alike for result in results.values()) else 1


if __name__ == "__main__":
    sys.exit(main())
