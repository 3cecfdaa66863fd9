"""The half of the Cycles driver that runs in the environment of `bpy`. See `cycles_peer.py`."""

import time
from argparse import ArgumentParser
from pathlib import Path

import bpy
import numpy as np

from cycles_twin import build_twin
from memory import peak_memory_bytes


def timed_render(samples: int, seed: int) -> float:
    cycles = bpy.context.scene.cycles
    cycles.samples, cycles.seed = samples, seed
    start = time.perf_counter()
    bpy.ops.render.render(write_still=True)
    return time.perf_counter() - start


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("scene", type=Path)
    add("output", type=Path, help="an .npz file, for the fields of a Render")
    add("--samples", type=int, required=True)
    add("--seed", type=int, required=True)
    add("--guided", action="store_true")
    options = parser.parse_args()

    scene = build_twin(options.scene)
    scene.cycles.use_guiding = options.guided
    scene.render.filepath = str(options.output.with_suffix(".exr"))
    scene.render.image_settings.file_format = "OPEN_EXR"

    # Every render sets the scene up again. One of a single sample measures that, once it is warm.
    timed_render(1, 0)
    set_up = timed_render(1, 0)
    other_samples = timed_render(options.samples, options.seed) - set_up

    shape = (scene.render.resolution_y, scene.render.resolution_x, 4)
    bottom_up = np.array(bpy.data.images.load(scene.render.filepath).pixels[:]).reshape(shape)
    np.savez(
        options.output,
        image=bottom_up[::-1, :, :3],
        samples_per_pixel=options.samples,
        load_seconds=set_up,
        render_seconds=other_samples * options.samples / (options.samples - 1),
        peak_memory_bytes=peak_memory_bytes(),
    )


if __name__ == "__main__":
    main()
