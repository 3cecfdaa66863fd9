"""Command-line options that the tools share."""

import shutil
from argparse import ArgumentParser, ArgumentTypeError, RawDescriptionHelpFormatter
from pathlib import Path

from scenes import OWN_SCENES


def scrim_parser(description: str | None) -> ArgumentParser:
    parser = ArgumentParser(description=description, formatter_class=RawDescriptionHelpFormatter)
    add = parser.add_argument
    add("--scrim", type=program, required=True, metavar="PATH", help="the program to test")
    return parser


def base_parser(description: str | None) -> ArgumentParser:
    parser = scrim_parser(description)
    add = parser.add_argument
    add("--images", type=Path, metavar="DIR", help="save both images and their difference here")
    return parser


def scenes_parser(description: str | None) -> ArgumentParser:
    return _with_scenes(scrim_parser(description))


def comparison_parser(description: str | None) -> ArgumentParser:
    return _with_scenes(peer_parser(description))


def peer_parser(description: str | None) -> ArgumentParser:
    parser = base_parser(description)
    add = parser.add_argument
    add("--peer-cache", type=Path, metavar="DIR", help="keep the peer's renders here between runs")
    return parser


def with_timing(parser: ArgumentParser, samples: int) -> ArgumentParser:
    add = parser.add_argument
    add("--samples", type=positive, default=samples, metavar="N", help="in each pixel")
    add("--repeats", type=positive, default=1, metavar="N", help="times to render each seed")
    add("--json", type=Path, metavar="FILE", help="also write the figures here")
    return parser


def _with_scenes(parser: ArgumentParser) -> ArgumentParser:
    add = parser.add_argument
    add("--scenes", type=Path, default=OWN_SCENES, metavar="DIR", help="default: assets/scenes")
    add("--only", type=names, metavar="NAME,...", help="scenes to run")
    return parser


def names(text: str) -> list[str]:
    return text.split(",")


def positive(text: str) -> int:
    if int(text) < 1:
        raise ArgumentTypeError("must be at least 1")
    return int(text)


def frame_size(text: str) -> tuple[int, int]:
    width, height = map(positive, text.split("x"))
    return width, height


def program(text: str) -> Path:
    found = shutil.which(text)
    if found is None:
        raise ArgumentTypeError(f"{text} is not a program; build it first")
    return Path(found).absolute()
