#!/usr/bin/env python3
"""Measure Scrim's time to equal error against Mitsuba's, and check that their images agree.

    tests/bench/bench.py --scrim build/bin/scrim

Exits with 1 if the images disagree, or if Scrim cannot render a scene that Mitsuba can.
"""

import json
import sys
from collections.abc import Callable
from dataclasses import asdict, dataclass
from pathlib import Path
from statistics import geometric_mean

from agreement import Agreement, blocks_across_pixels, judge
from comparison import Comparison, Plan, compare_scenes, exit_status, stack
from images import Pixels
from noise import relative_error, shared_reference
from options import comparison_parser, positive
from render import Render, RenderError
from rewrite import Setup
from table import markdown_table

# A box filter, because Mitsuba splats samples into nearby pixels, which would blur its noise.
SETUP = Setup(pixels=65_536, samples=128, sampler="multijitter", pixel_filter="box")
SEEDS = (1, 2)
BLOCK_SIZE = 16


@dataclass(frozen=True)
class Score:
    """One renderer on one scene. Rates are per sample really taken, which keeps them fair."""

    samples_per_pixel: int
    samples_per_second: float
    error_per_sample: float
    render_seconds: float
    load_seconds: float
    peak_memory_bytes: int


@dataclass(frozen=True)
class Result:
    scrim: Score
    mitsuba: Score
    speed_up: float
    agreement: Agreement
    peer_cached: bool


def score(renders: list[Render], reference: Pixels) -> Score:
    height, width, _ = reference.shape
    samples = renders[0].samples_per_pixel
    seconds = min(render.render_seconds for render in renders)
    return Score(
        samples_per_pixel=samples,
        samples_per_second=width * height * samples / seconds,
        error_per_sample=samples * relative_error(stack(renders[: len(SEEDS)]), reference),
        render_seconds=seconds,
        load_seconds=min(render.load_seconds for render in renders),
        peak_memory_bytes=max(render.peak_memory_bytes for render in renders),
    )


def cost(score: Score) -> float:
    """Error times time. The sample count cancels; the floor keeps noiseless scenes finite."""
    return max(score.error_per_sample, 1e-12) / score.samples_per_second


def assess(comparison: Comparison) -> Result:
    # Repeats bring new times but the same images, so only the first round's are used.
    ours, theirs = stack(comparison.ours[: len(SEEDS)]), stack(comparison.theirs[: len(SEEDS)])
    reference = shared_reference(ours, theirs)
    scrim, mitsuba = score(comparison.ours, reference), score(comparison.theirs, reference)
    return Result(
        scrim=scrim,
        mitsuba=mitsuba,
        speed_up=cost(mitsuba) / cost(scrim),
        agreement=judge(ours, theirs, blocks_across_pixels, BLOCK_SIZE),
        peer_cached=comparison.peer_cached,
    )


def both(show: Callable[[Score], str]) -> Callable[[Result], str]:
    return lambda result: f"{show(result.scrim)} / {show(result.mitsuba)}"


COLUMNS: dict[str, Callable[[Result], str]] = {
    "M samples/s": both(lambda score: f"{score.samples_per_second / 1e6:.2f}"),
    "error a sample": both(lambda score: f"{score.error_per_sample:.3g}"),
    "load, s": both(lambda score: f"{score.load_seconds:.2f}"),
    "peak MB": both(lambda score: f"{score.peak_memory_bytes / 1e6:.0f}"),
    "speed-up": lambda result: f"{result.speed_up:.2f}x" + " (cached)" * result.peer_cached,
    "means differ": lambda result: result.agreement.describe_means(),
    "blocks agree": lambda result: result.agreement.describe_blocks(),
}


def overall_speed_up(results: dict[str, Result]) -> float | None:
    return geometric_mean(result.speed_up for result in results.values()) if results else None


def report(results: dict[str, Result], errors: dict[str, RenderError]) -> str:
    rows = [
        {"scene": name} | {heading: show(result) for heading, show in COLUMNS.items()}
        for name, result in results.items()
    ]
    rows += [{"scene": name, "blocks agree": str(error)} for name, error in errors.items()]
    if overall := overall_speed_up(results):
        label = f"**geometric mean of {len(results)}**"
        rows.append({"scene": label, "speed-up": f"**{overall:.2f}x**"})
    legend = "Pairs are Scrim / Mitsuba. The speed-up is at equal error."
    if any(result.peer_cached for result in results.values()):
        legend += " Cached rows reuse Mitsuba's images and times: do not quote them."
    return f"{markdown_table(['scene', *COLUMNS], rows)}\n\n{legend}"


def write_json(file: Path, results: dict[str, Result], errors: dict[str, RenderError]) -> None:
    summary = {
        "setup": asdict(SETUP),
        "speed_up": overall_speed_up(results),
        "scenes": {
            name: asdict(result) | {"agrees": result.agreement.holds}
            for name, result in results.items()
        },
        "errors": {name: str(error) for name, error in errors.items()},
    }
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_text(json.dumps(summary, indent=2) + "\n")


def main() -> int:
    parser = comparison_parser(__doc__)
    add = parser.add_argument
    add("--repeats", type=positive, default=1, metavar="N", help="times to render each seed")
    add("--json", type=Path, metavar="FILE", help="also write the figures here")
    options = parser.parse_args()

    results: dict[str, Result] = {}
    errors: dict[str, RenderError] = {}
    for name, outcome in compare_scenes(options, Plan(SETUP, SEEDS * options.repeats, timed=True)):
        if isinstance(outcome, RenderError):
            errors[name] = outcome
        else:
            results[name] = assess(outcome)

    print(report(results, errors))
    if options.json:
        write_json(options.json, results, errors)
    return exit_status([result.agreement.holds for result in results.values()], [*errors.values()])


if __name__ == "__main__":
    sys.exit(main())
