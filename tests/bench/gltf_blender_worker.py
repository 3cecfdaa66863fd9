"""Runs with `bpy`: prints the seconds that its importer takes, and those to a first picture."""

import sys
from time import perf_counter

import bpy


def timed_import(path: str) -> tuple[float, float]:
    bpy.ops.wm.read_factory_settings(use_empty=True)
    scene = bpy.context.scene
    scene.render.engine = "CYCLES"
    scene.render.resolution_x = scene.render.resolution_y = 8
    scene.cycles.samples, scene.cycles.use_denoising = 1, False
    bpy.ops.object.camera_add()
    scene.camera = bpy.context.object
    start = perf_counter()
    bpy.ops.import_scene.gltf(filepath=path)
    imported = perf_counter()
    bpy.ops.render.render()
    return imported - start, perf_counter() - start


if __name__ == "__main__":
    print("seconds", *map(min, zip(*[timed_import(sys.argv[1]) for _ in range(3)], strict=True)))
