"""The half of the Mitsuba driver that runs in a child process. See `peer.py`."""

import time
from functools import cache
from pathlib import Path
from typing import Any

import drjit as dr
import mitsuba as mi
import numpy as np

from memory import peak_memory_bytes
from render import Render
from scene_xml import has_media, read_scene

VARIANT = "llvm_ad_rgb"
MEDIA_VARIANT = "scalar_rgb"  # In media it is many times the faster one.


def render(file: Path, seed: int) -> Render:
    scene, load_seconds = _load(file)
    start = time.perf_counter()
    image = mi.render(scene, seed=seed)
    # Dr.Jit is lazy and asynchronous: until both of these return, the work may not be done.
    dr.eval(image)
    dr.sync_thread()
    render_seconds = time.perf_counter() - start
    return Render(
        image=np.array(image, dtype=np.float64),
        samples_per_pixel=scene.sensors()[0].sampler().sample_count(),
        load_seconds=load_seconds,
        render_seconds=render_seconds,
        peak_memory_bytes=peak_memory_bytes(),
    )


@cache
def _load(file: Path) -> tuple[Any, float]:
    variant = MEDIA_VARIANT if has_media(read_scene(file)) else VARIANT
    mi.set_variant(variant)
    mi.set_log_level(mi.LogLevel.Error)  # Mitsuba logs to standard output, where the table goes.
    config = mi.parser.ParserConfig(variant)
    config.unused_parameters = config.unused_properties = mi.LogLevel.Debug

    start = time.perf_counter()
    state = mi.parser.parse_file(config, str(file))
    mi.parser.transform_all(config, state)
    scene = mi.parser.instantiate(config, state)
    dr.sync_thread()
    return scene, time.perf_counter() - start
