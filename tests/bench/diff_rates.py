#!/usr/bin/env python3
"""Measure how often `scrim diff` calls noise a change, and how often it misses a real one.

tests/bench/diff_rates.py --scrim build/bin/scrim --scenes FOLDER_WITH_CORNELL_BOX
"""

import subprocess
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import combinations, islice, product
from pathlib import Path
from tempfile import TemporaryDirectory

import mitsuba as mi
import numpy as np

from edits import Edit, material, plugin_parameters, scaled
from feature_rows import Subject, Variant
from features import write_variant
from options import scenes_parser
from rewrite import Setup
from scenes import OWN_SCENES
from table import markdown_table

SIDE, PAIRS, PATCH = 256, 100, 8
SETUP = Setup(pixels=SIDE**2, samples=64, sampler="independent", pixel_filter=None)
HEADINGS = ("scene", "other seed", "albedo +2%", "light +1%", "patch +30%", "variance / truth")


@dataclass(frozen=True)
class Trial:
    subject: Subject
    edits: Sequence[Edit]
    wall: Edit
    light: Edit


def trials(scenes: Path) -> dict[str, Trial]:
    box = Subject(scenes / "cornell-box/scene.xml")
    wall = scaled("bsdf[@id='LeftWallBSDF']//rgb", 1.02)
    lamp = scaled(".//rgb[@name='radiance']", 1.01)
    glass = [material("dielectric", only=name) for name in ("ShortBoxBSDF", "TallBoxBSDF")]
    return {
        "Cornell box": Trial(box, [], wall, lamp),
        "with glass blocks": Trial(box, glass, wall, lamp),
        "outdoors": Trial(
            Subject(OWN_SCENES / "outdoors/scene.xml"),
            [],
            scaled("bsdf[@id='grass']/rgb", 1.02),
            plugin_parameters("emitter", scale=1.01),
        ),
    }


def with_patch(source: Path, target: Path, random: np.random.Generator) -> Path:
    """A patch anywhere, with the variance that a brighter render would have."""
    bitmap = mi.Bitmap(str(source))
    names = [field.name for field in bitmap.struct_()]
    pixels = np.array(bitmap, copy=False)
    x, y = random.integers(SIDE - PATCH + 1, size=2)
    pixels[y : y + PATCH, x : x + PATCH] *= [1.3 ** (2 if "." in name else 1) for name in names]
    bitmap.write(str(target))
    return target


def variance_ratio(renders: Sequence[Path]) -> str:
    """Claimed over found, in the green of 16x16 blocks: the median, and the 5th to 95th centile."""
    names = [field.name for field in mi.Bitmap(str(renders[0])).struct_()]
    stack = np.stack([np.array(mi.Bitmap(str(path)), dtype=np.float64) for path in renders])
    claimed = stack[..., names.index("variance.G")].mean(axis=0)
    found = stack[..., names.index("G")].var(axis=0, ddof=1)
    sums = [image.reshape(-1, 16, SIDE // 16, 16).sum(axis=(1, 3)) for image in (claimed, found)]
    low, median, high = np.percentile(sums[0][sums[1] > 0] / sums[1][sums[1] > 0], [5, 50, 95])
    return f"{median:.2f} ({low:.2f} to {high:.2f})"


def measure(program: Path, trial: Trial, folder: Path) -> list[str]:
    def renders(edits: Sequence[Edit], seeds: range) -> list[Path]:
        scene = folder / "scene.xml"
        write_variant(trial.subject, Variant("", [*trial.edits, *edits]), SETUP, scene)
        flags = ["-q", "--float", "--aov", "variance", "--res", f"{SIDE}x{SIDE}"]
        for seed in seeds:
            output = ["--seed", str(seed), "-o", str(folder / f"{seed}.exr")]
            subprocess.run([program, scene, *flags, *output], check=True)
        return [folder / f"{seed}.exr" for seed in seeds]

    def differing(pairs: Iterable[tuple[Path, Path]]) -> str:
        statuses = [
            subprocess.run([program, "diff", *pair], capture_output=True).returncode
            for pair in islice(pairs, PAIRS)
        ]
        if len(statuses) != PAIRS or max(statuses) > 1:
            raise RuntimeError(f"scrim diff failed: {statuses}")
        return f"{sum(statuses)} of {PAIRS}"

    plain = renders([], range(15))
    random = np.random.default_rng(1)
    patched = folder / "patched.exr"
    return [
        differing(combinations(plain, 2)),
        differing(product(plain, renders([trial.wall], range(100, 107)))),
        differing(product(plain, renders([trial.light], range(200, 207)))),
        differing((a, with_patch(b, patched, random)) for a, b in combinations(plain, 2)),
        variance_ratio(plain),
    ]


def main() -> None:
    options = scenes_parser(__doc__).parse_args()
    rows = []
    for name, trial in trials(options.scenes).items():
        with TemporaryDirectory(prefix="scrim-diff-") as folder:
            cells = measure(options.scrim, trial, Path(folder))
        rows.append(dict(zip(HEADINGS, [name, *cells], strict=True)))
    print(markdown_table(HEADINGS, rows))


if __name__ == "__main__":
    main()
