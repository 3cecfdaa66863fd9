"""Putting each scene through both renderers: the loop behind `bench.py` and `agree.py`."""

import sys
from argparse import Namespace
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from xml.etree.ElementTree import ParseError

import numpy as np

from images import Pixels, save_comparison
from peer import mitsuba_identity, start_mitsuba
from peer_cache import CachedPeer
from render import NoPeerError, Render, RenderError
from rewrite import Setup, rewrite_for_light_tracer, rewrite_scene
from scenes import choose_scenes
from scrim_command import Scrim


@dataclass(frozen=True)
class Plan:
    setup: Setup
    seeds: Sequence[int]
    timed: bool
    is_disputed: Callable[["Comparison"], bool]  # Whether to ask Mitsuba's light tracer too.


@dataclass(frozen=True)
class Comparison:
    ours: list[Render]
    theirs: list[Render]
    peer_cached: bool
    light_traced: Pixels | None = None


def compare_scenes(
    options: Namespace, plan: Plan
) -> Iterator[tuple[str, Comparison | RenderError]]:
    """Yield each scene's name with its renders, or with the reason why there are none."""
    try:
        scenes = choose_scenes(options.scenes, options.only)
    except LookupError as error:
        print(error, file=sys.stderr)
        sys.exit(2)
    for number, (name, source) in enumerate(scenes.items(), start=1):
        print(f"[{number}/{len(scenes)}] {name}", file=sys.stderr)
        try:
            yield name, _compare(name, source, options, plan)
        except RenderError as error:
            yield name, error


def stack(renders: Sequence[Render]) -> Pixels:
    return np.stack([render.image for render in renders])


def exit_status(verdicts: Sequence[bool], errors: Sequence[RenderError]) -> int:
    """Scrim is excused only what Mitsuba cannot render, and comparing nothing is no success."""
    excused = all(isinstance(error, NoPeerError) for error in errors)
    return 0 if verdicts and all(verdicts) and excused else 1


def _compare(name: str, source: Path, options: Namespace, plan: Plan) -> Comparison:
    with TemporaryDirectory(prefix="scrim-bench-") as folder:
        scene = Path(folder, f"{name}.xml")
        try:
            rewrite_scene(source, plan.setup, scene)
        except (OSError, ParseError, ValueError) as error:
            raise RenderError(f"cannot rewrite {source.name}: {error}") from error
        comparison = _alternate(source, scene, options, plan)
        if plan.is_disputed(comparison) and rewrite_for_light_tracer(scene):
            comparison = replace(comparison, light_traced=_trace_light(scene, plan))
    if options.images:
        ours, theirs = stack(comparison.ours), stack(comparison.theirs)
        save_comparison(options.images, name, ours.mean(axis=0), theirs.mean(axis=0))
    return comparison


def _trace_light(scene: Path, plan: Plan) -> Pixels:
    """With more seeds than the path tracer has in a race, since it is the noisier."""
    with start_mitsuba(scene, warm_up=False) as mitsuba:
        return stack([mitsuba.render(seed) for seed in range(max(len(set(plan.seeds)), 16))])


def _alternate(source: Path, scene: Path, options: Namespace, plan: Plan) -> Comparison:
    """The renderers take turns, so that a busy spell on the machine slows both."""
    scrim = Scrim(options.scrim, scene, plan.setup.samples)
    ours, theirs = [], []
    with start_mitsuba(scene, warm_up=plan.timed) as mitsuba:
        cached = options.peer_cache and CachedPeer(
            mitsuba, options.peer_cache, scene.stem, mitsuba_identity(source, scene)
        )
        for seed in plan.seeds:
            theirs.append((cached or mitsuba).render(seed))
            ours.append(scrim.render(seed))
    if (our_shape := ours[0].image.shape) != (their_shape := theirs[0].image.shape):
        raise RenderError(f"Scrim's image has shape {our_shape}, but Mitsuba's has {their_shape}")
    return Comparison(ours, theirs, peer_cached=bool(cached and cached.replayed))
