#!/usr/bin/env python3
"""Measure Scrim's time to equal error against Mitsuba's, and check that their images agree.

    tests/bench/bench.py --scrim build/bin/scrim

Exits with 1 if the images disagree, or if Scrim cannot render a scene that Mitsuba can.
"""

import sys
from dataclasses import asdict, dataclass, replace

from agreement import Agreement, blocks_across_pixels, judge
from comparison import Comparison, Plan, compare_scenes, exit_status
from options import comparison_parser, positive, with_timing
from render import RenderError
from rewrite import Setup
from score import HEADINGS, SEEDS, Race, distinct_images, legend, mean_rows, race, write_json
from table import markdown_table

# A box filter, because Mitsuba splats samples into nearby pixels, which would blur its noise.
SETUP = Setup(pixels=65_536, samples=128, sampler="multijitter", pixel_filter="box")
BLOCK_SIZE = 16


@dataclass(frozen=True)
class Result:
    race: Race
    agreement: Agreement

    def cells(self) -> dict[str, str]:
        return self.race.cells() | {
            "means differ": self.agreement.describe_means(),
            "blocks agree": self.agreement.describe_blocks(),
        }

    def figures(self) -> dict[str, object]:
        verdict = {"agreement": asdict(self.agreement), "agrees": self.agreement.holds}
        return self.race.figures("mitsuba") | verdict


def assess(comparison: Comparison) -> Result:
    ours, theirs = distinct_images(comparison.ours), distinct_images(comparison.theirs)
    agreement = judge(ours, theirs, blocks_across_pixels, BLOCK_SIZE, comparison.light_traced)
    return Result(race(comparison), agreement)


def is_disputed(comparison: Comparison) -> bool:
    return not assess(comparison).agreement.blocks_agree


def main() -> int:
    parser = with_timing(comparison_parser(__doc__), SETUP.samples)
    add = parser.add_argument
    add("--pixels", type=positive, default=SETUP.pixels, metavar="N", help="1920x1080 is 2073600")
    options = parser.parse_args()
    setup = replace(SETUP, pixels=options.pixels, samples=options.samples)

    results: dict[str, Result] = {}
    errors: dict[str, RenderError] = {}
    plan = Plan(setup, SEEDS * options.repeats, timed=True, is_disputed=is_disputed)
    for name, outcome in compare_scenes(options, plan):
        if isinstance(outcome, RenderError):
            errors[name] = outcome
        else:
            results[name] = assess(outcome)

    races = [result.race for result in results.values()]
    rows = [{"scene": name} | result.cells() for name, result in results.items()]
    rows += [{"scene": name, "blocks agree": str(error)} for name, error in errors.items()]
    headings = ["scene", *HEADINGS, "means differ", "blocks agree"]
    print(markdown_table(headings, rows + mean_rows(races)), legend("Mitsuba", races), sep="\n\n")
    if options.json:
        details = {
            "setup": asdict(setup),
            "scenes": {name: result.figures() for name, result in results.items()},
            "errors": {name: str(error) for name, error in errors.items()},
        }
        write_json(options.json, races, details)
    return exit_status([result.agreement.holds for result in results.values()], [*errors.values()])


if __name__ == "__main__":
    sys.exit(main())
