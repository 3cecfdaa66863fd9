"""Runs with `bpy`: prints the seconds that its importer takes for a file, and then its images."""

import sys
from time import perf_counter

import bpy


def timed_import(path: str) -> tuple[float, float]:
    bpy.ops.wm.read_factory_settings(use_empty=True)
    start = perf_counter()
    bpy.ops.import_scene.gltf(filepath=path)
    imported = perf_counter()
    for image in bpy.data.images:
        image.size[0]  # Blender decodes an image only when it is first needed.
    return imported - start, perf_counter() - start


if __name__ == "__main__":
    print("seconds", *min(timed_import(sys.argv[1]) for _ in range(3)))
