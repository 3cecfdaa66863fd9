#!/usr/bin/env python3
"""Put Scrim through Mitsuba's own render tests, judged by Mitsuba's rule.

    tests/bench/references.py --scrim build/bin/scrim path/to/mitsuba-data

Exits with 1 if any image fails. A scene that Scrim refuses is listed, but is not a failure.
"""

import sys
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from agreement import sidak_limit
from images import Pixels, read_exr, save_comparison
from options import base_parser
from render import RenderError, ScrimRefusedError
from scrim_command import Scrim

SAMPLES_PER_IMAGE = 2_000_000
FALSE_ALARM_RATE = 0.01
VARIANCE_FLOOR = 1e-4
SHARE_TO_PASS = 0.9975

RGB_TO_XYZ = np.array(
    [
        [0.412453, 0.357580, 0.180423],
        [0.212671, 0.715160, 0.072169],
        [0.019334, 0.119193, 0.950227],
    ]
)


@dataclass(frozen=True)
class RenderTest:
    """A scene `NAME_INTEGRATOR.xml`, with `refs/NAME_ref_rgb.exr` beside it."""

    scene: Path

    @property
    def name(self) -> str:
        return f"{self.scene.parent.name}/{self.scene.stem}"

    @property
    def integrator(self) -> str:
        return self.scene.stem.rpartition("_")[2]

    def reference(self, suffix: str = "") -> Pixels:
        stem = self.scene.stem.rpartition("_")[0]
        file = self.scene.parent / "refs" / f"{stem}_ref_rgb{suffix}.exr"
        if not file.is_file():
            raise RenderError(f"its reference {file.name} is missing")
        return read_exr(file)


def passing_share(image: Pixels, mean: Pixels, variance: Pixels, samples: int) -> float:
    """Z-test every value. The references were measured in XYZ, the variance included."""
    image, mean, variance = (rgb @ RGB_TO_XYZ.T for rgb in (image, mean, variance))
    z = np.abs(image - mean) * np.sqrt(samples / variance.clip(min=VARIANCE_FLOOR))
    return float((z < sidak_limit(FALSE_ALARM_RATE, tests=mean[..., 0].size)).mean())


def run(test: RenderTest, program: Path, images: Path | None) -> tuple[str, str]:
    """Return the verdict and the reason for it."""
    try:
        mean, variance = test.reference(), test.reference("_var")
        samples = SAMPLES_PER_IMAGE // mean[..., 0].size
        scrim = Scrim(program, test.scene, samples, ["-D", f"integrator={test.integrator}"])
        image = scrim.render(seed=0).image
    except RenderError as error:
        return "refused" if isinstance(error, ScrimRefusedError) else "failed", str(error)
    if image.shape != mean.shape:
        return "failed", f"the image has shape {image.shape}, but the reference has {mean.shape}"
    if images:
        save_comparison(images, test.name.replace("/", "-"), image, mean)

    share = passing_share(image, mean, variance, samples)
    # The z-test misses a small, even bias, which the means show.
    ratios = image.mean(axis=(0, 1)) / mean.mean(axis=(0, 1))
    detail = f"{share:7.2%} of values pass; mean ratio " + " ".join(f"{r:.4f}" for r in ratios)
    return "passed" if share >= SHARE_TO_PASS else "failed", detail


def main() -> int:
    parser = base_parser(__doc__)
    parser.add_argument("data", type=Path, metavar="DIR", help="a copy of Mitsuba's test data")
    parser.add_argument("--only", default="", metavar="SUBSTRING", help="run the tests so named")
    options = parser.parse_args()

    tests = [RenderTest(scene) for scene in sorted(options.data.glob("tests/scenes/*/*.xml"))]
    tests = [test for test in tests if options.only in test.name]
    if not tests:
        parser.error(f"no matching tests in {options.data / 'tests/scenes'}")

    width = max(len(test.name) for test in tests)
    counts: Counter[str] = Counter()
    for test in tests:
        verdict, detail = run(test, options.scrim, options.images)
        counts[verdict] += 1
        print(f"{verdict:8}{test.name:{width}}  {detail}", flush=True)
    print(f"{counts['passed']} passed, {counts['failed']} failed, {counts['refused']} refused")
    return 1 if counts["failed"] else 0


if __name__ == "__main__":
    sys.exit(main())
