#!/usr/bin/env python3
"""Measure how well Scrim uses the machine, on scenes turned grey. It needs Linux's `perf`.

tests/bench/machine.py --scrim build/bin/scrim --scenes FOLDER
"""

import json
import re
import subprocess
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path
from statistics import harmonic_mean
from tempfile import TemporaryDirectory

from bench import SETUP
from edits import grey
from feature_rows import Subject, Variant
from features import write_variant
from options import scenes_parser
from scenes import choose_scenes
from scrim_command import Scrim
from table import markdown_table

SAMPLES = 32
HEADINGS = ("scene", "time tracing rays", "two threads / two processes")


def share_tracing(program: Path, scene: Path) -> float:
    """Of the time between loading and writing."""
    profile, stats = scene.with_suffix(".perf"), scene.with_suffix(".json")
    render = [str(program), str(scene), "-q", "--stats", str(stats)]
    subprocess.run(["perf", "record", "-q", "-o", str(profile), *render], check=True)
    times = json.loads(stats.read_text())
    start = 100 * times["load_seconds"] / (times["load_seconds"] + times["render_seconds"])
    report = ["perf", "report", "-i", str(profile), "--sort", "dso,symbol"]
    report += ["--time", f"{start:.1f}%-100%"]
    lines = subprocess.run([*report, "--stdio"], check=True, capture_output=True, text=True).stdout
    tracing = r"([\d.]+)%.*(?:libembree|Accelerator|BruteForce|TriangleTree|StrandTree)"
    return sum(float(share) for share in re.findall(tracing, lines)) / 100


def threading_efficiency(program: Path, scene: Path) -> float:
    def seconds(threads: int) -> float:
        return Scrim(program, scene, SAMPLES, ["-t", str(threads)]).render(1).render_seconds

    together = seconds(2)
    with ThreadPoolExecutor(2) as pool:
        apart = harmonic_mean(pool.map(seconds, [1, 1]))
    return apart / 2 / min(together, seconds(2))


def main() -> None:
    options = scenes_parser(__doc__).parse_args()
    rows = []
    for name, source in choose_scenes(options.scenes, options.only).items():
        with TemporaryDirectory(prefix="scrim-machine-") as folder:
            scene = Path(folder, "scene.xml")
            setup = replace(SETUP, samples=SAMPLES)
            write_variant(Subject(source), Variant("grey", [grey]), setup, scene)
            shares = [
                measure(options.scrim, scene) for measure in (share_tracing, threading_efficiency)
            ]
        rows.append(dict(zip(HEADINGS, [name, *(f"{s:.0%}" for s in shares)], strict=True)))
    print(markdown_table(HEADINGS, rows))


if __name__ == "__main__":
    main()
