#!/usr/bin/env python3
"""Time the loading of large USD stages, beside the same from PLY and from arrays.

    make bench-usd

To load is to read, and to build all that a render needs. Each time is in seconds, is the least of
five, and has the files in the system's cache. The stages have no extents and no camera.
"""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pxr import Usd, UsdGeom, Vt

import scrim
from table import markdown_table

Array = NDArray[Any]
Loader = Callable[[], scrim.Scene]
HEADINGS = ("scene", "USD", "PLY", "arrays", "USD / PLY", "USD / arrays")


def terrain(side: int) -> tuple[Array, Array]:
    x, z = np.meshgrid(*[np.linspace(0, 1, side + 1, dtype=np.float32)] * 2)
    points = np.stack([x, 0.05 * np.sin(9 * x) * np.cos(7 * z), z], -1).reshape(-1, 3)
    index = np.arange(x.size, dtype=np.int32).reshape(x.shape)
    a, b, c, d = index[:-1, :-1], index[1:, :-1], index[1:, 1:], index[:-1, 1:]
    return points, np.stack([a, b, c, a, c, d], -1).reshape(-1, 3)


def write_ply(name: str, columns: str, rows: Array, faces: Array | None = None) -> None:
    header = f"ply\nformat binary_little_endian 1.0\nelement vertex {len(rows)}\n"
    header += "".join(f"property float {column}\n" for column in columns.split())
    body = rows.astype("<f4").tobytes()
    if faces is not None:
        header += f"element face {len(faces)}\nproperty list uchar int vertex_indices\n"
        records = np.zeros(len(faces), [("count", "u1"), ("corners", "<i4", 3)])
        records["count"], records["corners"] = 3, faces
        body += records.tobytes()
    Path(name).write_bytes(f"{header}end_header\n".encode() + body)


def define_mesh(stage: Usd.Stage, path: str, points: Array, faces: Array) -> None:
    mesh = UsdGeom.Mesh.Define(stage, path)
    mesh.CreatePointsAttr(Vt.Vec3fArray.FromNumpy(points))
    mesh.CreateFaceVertexIndicesAttr(Vt.IntArray.FromNumpy(faces.ravel()))
    mesh.CreateFaceVertexCountsAttr(Vt.IntArray.FromNumpy(np.full(len(faces), 3, np.int32)))
    mesh.CreateSubdivisionSchemeAttr("none")


def scene_of(**shapes: dict[str, object]) -> scrim.Scene:
    others = {"integrator": "path", "sensor": "perspective", "light": "constant"}
    return scrim.load_dict(
        {"type": "scene"} | {name: {"type": type} for name, type in others.items()} | shapes
    )


def triangles() -> list[Loader]:
    points, faces = terrain(2237)
    stage = Usd.Stage.CreateNew("terrain.usdc")
    define_mesh(stage, "/terrain", points, faces)
    stage.DefinePrim("/sky", "DomeLight")
    stage.Save()
    write_ply("terrain.ply", "x y z", points, faces)
    return [
        partial(scrim.load, "terrain.usdc"),
        partial(scene_of, terrain={"type": "ply", "filename": "terrain.ply", "face_normals": True}),
        partial(
            scene_of,
            terrain={"type": "mesh", "positions": points, "indices": faces, "face_normals": True},
        ),
    ]


def instances() -> list[Loader]:
    count, random = 1_000_000, np.random.default_rng(1)
    places = random.uniform(0, 1000, (count, 3)).astype(np.float32) * np.array(
        [1, 0, 1], np.float32
    )
    sizes = random.uniform(0.5, 1, (count, 1)).astype(np.float32).repeat(3, axis=1)
    angles, zero = random.uniform(0, np.pi, count), np.zeros(count)
    turns = np.stack([zero, np.sin(angles), zero, np.cos(angles)], -1).astype(np.float16)
    points, faces = terrain(10)

    stage = Usd.Stage.CreateNew("field.usdc")
    instancer = UsdGeom.PointInstancer.Define(stage, "/field")
    define_mesh(stage, "/field/tuft", points, faces)
    instancer.CreatePrototypesRel().AddTarget("/field/tuft")
    instancer.CreateProtoIndicesAttr(Vt.IntArray(count))
    instancer.CreatePositionsAttr(Vt.Vec3fArray.FromNumpy(places))
    instancer.CreateScalesAttr(Vt.Vec3fArray.FromNumpy(sizes))
    instancer.CreateOrientationsAttr(Vt.QuathArray.FromNumpy(turns))
    stage.DefinePrim("/sky", "DomeLight")
    stage.Save()
    columns = "x y z scale_x scale_y scale_z orient_x orient_y orient_z orient_w"
    write_ply("field.ply", columns, np.hstack([places, sizes, turns]))
    matrices = np.asarray(instancer.ComputeInstanceTransformsAtTime(0, 0), np.float32)
    rows = matrices[..., :3].swapaxes(1, 2).reshape(-1, 12)

    tuft: dict[str, object] = {
        "type": "shapegroup",
        "mesh": {"type": "mesh", "positions": points, "indices": faces},
    }
    field: dict[str, object] = {"type": "instances", "group": {"type": "ref", "id": "tuft"}}
    return [
        partial(scrim.load, "field.usdc"),
        partial(scene_of, tuft=tuft, field=field | {"filename": "field.ply"}),
        partial(scene_of, tuft=tuft, field=field | {"transforms": rows}),
    ]


def seconds_for(load: Loader) -> float:
    start = perf_counter()
    session = scrim.Session(load())
    session.commit()
    return perf_counter() - start


def main() -> None:
    rows = []
    with TemporaryDirectory(prefix="scrim-usd-") as folder:
        os.chdir(folder)
        for name, make in (
            ("ten million triangles", triangles),
            ("a million instances", instances),
        ):
            loaders = make()
            usd, ply, arrays = np.min([list(map(seconds_for, loaders)) for _ in range(5)], axis=0)
            cells = [f"{figure:.2f}" for figure in (usd, ply, arrays, usd / ply, usd / arrays)]
            rows.append(dict(zip(HEADINGS, [name, *cells], strict=True)))
    print(markdown_table(HEADINGS, rows))


if __name__ == "__main__":
    main()
