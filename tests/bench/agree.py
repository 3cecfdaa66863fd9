#!/usr/bin/env python3
"""Look for bias: compare many small renders by Scrim with as many by Mitsuba.

    tests/bench/agree.py --scrim build/bin/scrim

Exits with 1 if the means differ by over 1% in any channel, if any region is off by more than
its noise, or if Scrim cannot render a scene that Mitsuba can.
"""

import sys
from dataclasses import replace

import numpy as np

from agreement import Agreement, blocks_across_seeds, judge
from comparison import Comparison, Plan, compare_scenes, exit_status, stack
from options import comparison_parser, positive
from render import RenderError
from rewrite import Setup
from table import markdown_table

# The plainest sampler makes the most trustworthy reference.
SETUP = Setup(pixels=10_000, samples=64, sampler="independent", pixel_filter=None)
# Small blocks catch a misplaced edge or highlight; large ones, a surface that is slightly off.
BLOCK_SIZES = {"8x8 blocks agree": 8, "24x24 blocks agree": 24}
# Mitsuba cuts its filter off at the edge of the film, so the outermost pixels may rightly differ.
BORDER = 2


def assess(comparison: Comparison) -> dict[str, Agreement]:
    inner = np.s_[:, BORDER:-BORDER, BORDER:-BORDER]
    ours, theirs = stack(comparison.ours)[inner], stack(comparison.theirs)[inner]
    light_traced = None if comparison.light_traced is None else comparison.light_traced[inner]
    return {
        heading: judge(ours, theirs, blocks_across_seeds, size, light_traced)
        for heading, size in BLOCK_SIZES.items()
    }


def is_disputed(comparison: Comparison) -> bool:
    return not all(agreement.blocks_agree for agreement in assess(comparison).values())


def main() -> int:
    parser = comparison_parser(__doc__)
    add = parser.add_argument
    add("--pixels", type=positive, default=SETUP.pixels, metavar="N", help="in each image")
    add("--samples", type=positive, default=SETUP.samples, metavar="N", help="in each pixel")
    add("--seeds", type=positive, default=16, metavar="N", help="images from each renderer")
    options = parser.parse_args()
    setup = replace(SETUP, pixels=options.pixels, samples=options.samples)
    plan = Plan(setup, range(1, options.seeds + 1), timed=False, is_disputed=is_disputed)
    headings = ["scene", "means differ", *BLOCK_SIZES]
    rows: list[dict[str, str]] = []
    verdicts: list[bool] = []
    errors: list[RenderError] = []

    for name, outcome in compare_scenes(options, plan):
        if isinstance(outcome, RenderError):
            errors.append(outcome)
            rows.append({"scene": name, headings[-1]: str(outcome)})
            continue
        row = {"scene": name + " (cached)" * outcome.peer_cached}
        for heading, agreement in assess(outcome).items():
            verdicts.append(agreement.holds)
            row["means differ"] = agreement.describe_means()
            row[heading] = agreement.describe_blocks()
        rows.append(row)

    print(markdown_table(headings, rows))
    return exit_status(verdicts, errors)


if __name__ == "__main__":
    sys.exit(main())
