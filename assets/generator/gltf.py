"""A spinning top among marbles, as one .glb with variants, instances and an animation."""

import json
import struct
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from generator.files import write_png
from generator.geometry import Array, circle, lathe, rounded, smoothstep, unit

Json = dict[str, Any]


class Glb:
    def __init__(self) -> None:
        self.json: Json = {"asset": {"version": "2.0"}}
        self.binary = b""

    def add(self, kind: str, item: Json) -> int:
        self.json.setdefault(kind, []).append(item)
        return len(self.json[kind]) - 1

    def view(self, data: bytes) -> int:
        view = {"buffer": 0, "byteOffset": len(self.binary), "byteLength": len(data)}
        self.binary += data + bytes(-len(data) % 4)
        return self.add("bufferViews", view)

    def accessor(self, values: ArrayLike, stored_as: str = "<f4") -> int:
        rows = np.asarray(values).astype(stored_as).reshape(np.shape(values)[0], -1)
        accessor = {
            "bufferView": self.view(rows.tobytes()),
            "componentType": {"<f4": 5126, "<u2": 5123}[stored_as],
            "type": f"VEC{rows.shape[1]}" if rows.shape[1] > 1 else "SCALAR",
            "count": len(rows),
            "min": rows.min(0).tolist(),
            "max": rows.max(0).tolist(),
        }
        return self.add("accessors", accessor)

    def turned_mesh(self, profile: Array, steps: int, primitive: Json) -> int:
        """Its v runs along the profile."""
        slopes = np.gradient(profile, axis=0)
        normals = lathe(unit(slopes[:, ::-1] * [1, -1]), steps)
        lengths = np.cumsum(np.linalg.norm(slopes, axis=1))
        uvs = np.stack([0 * lengths + 0.5, lengths / lengths[-1]], -1).repeat(steps, axis=0)
        index = np.arange(len(profile) * steps).reshape(-1, steps)
        a, b, c, d = index[:-1], index[1:], np.roll(index[1:], -1, 1), np.roll(index[:-1], -1, 1)
        attributes = {
            "POSITION": self.accessor(lathe(profile, steps).reshape(-1, 3)),
            "NORMAL": self.accessor(normals.reshape(-1, 3)),
            "TEXCOORD_0": self.accessor(uvs),
        }
        indices = self.accessor(np.stack([a, b, c, a, c, d], -1).ravel(), "<u2")
        primitives = [primitive | {"attributes": attributes, "indices": indices}]
        return self.add("meshes", {"primitives": primitives})

    def material(self, name: str, base: Json, extensions: Json) -> int:
        named = {f"KHR_materials_{key}": value for key, value in extensions.items()}
        used = {*self.json.get("extensionsUsed", ["KHR_materials_variants"]), *named}
        self.json["extensionsUsed"] = sorted(used)
        material = {"name": name, "pbrMetallicRoughness": {"metallicFactor": 0} | base}
        return self.add("materials", material | ({"extensions": named} if named else {}))

    def write(self, file: Path) -> None:
        self.json["buffers"] = [{"byteLength": len(self.binary)}]
        text = json.dumps(self.json, separators=(",", ":")).encode()
        text += b" " * (-len(text) % 4)
        chunks = struct.pack("<I4s", len(text), b"JSON") + text
        chunks += struct.pack("<I4s", len(self.binary), b"BIN") + self.binary
        file.write_bytes(struct.pack("<4s2I", b"glTF", 2, 12 + len(chunks)) + chunks)


def _stripes() -> bytes:
    along = np.linspace(0, 1, 512)[:, None, None]
    color = np.array([0.72, 0.1, 0.08]) + 0 * along
    bands = ((0.36, 0.46, (0.93, 0.88, 0.76)), (0.55, 0.6, (0.1, 0.25, 0.4)))
    for start, end, paint in (
        *bands,
        (0.63, 0.65, (0.93, 0.88, 0.76)),
        (0.74, 2, (0.8, 0.6, 0.35)),
    ):
        share = smoothstep(start, start + 0.003, along) * smoothstep(end + 0.003, end, along)
        color += share * (np.array(paint) - color)
    with TemporaryDirectory() as folder:
        write_png(Path(folder, "stripes.png"), color)
        return Path(folder, "stripes.png").read_bytes()


def _glass(color: tuple[float, float, float], distance: float) -> Json:
    volume = {"thicknessFactor": 1, "attenuationColor": color, "attenuationDistance": distance}
    return {"transmission": {"transmissionFactor": 1}, "volume": volume}


def _add_top(glb: Glb) -> int:
    image = glb.add("images", {"bufferView": glb.view(_stripes()), "mimeType": "image/png"})
    paint = {"baseColorTexture": {"index": glb.add("textures", {"source": image})}}
    brass = {"baseColorFactor": [0.91, 0.72, 0.36, 1], "metallicFactor": 1}
    coat = {"clearcoat": {"clearcoatFactor": 1, "clearcoatRoughnessFactor": 0.05}}
    looks = {
        "lacquer": glb.material("lacquer", paint | {"roughnessFactor": 0.5}, coat),
        "brass": glb.material("brass", brass | {"roughnessFactor": 0.25}, {}),
        "amber": glb.material("amber", {"roughnessFactor": 0.1}, _glass((0.95, 0.6, 0.2), 0.05)),
    }
    glb.json["extensions"] = {"KHR_materials_variants": {"variants": [{"name": n} for n in looks]}}
    mappings = [{"material": m, "variants": [v]} for v, m in enumerate(looks.values())]
    primitive = {"material": 0, "extensions": {"KHR_materials_variants": {"mappings": mappings}}}
    corners = [(0, 0), (3, 0), (6, 11), (46, 32), (42, 46), (5, 50), (4, 82), (0, 82)]
    profile = rounded([(radius / 1000, height / 1000) for radius, height in corners], 3)
    return glb.turned_mesh(profile, 48, primitive)


def write_spinning_top(file: Path) -> None:
    glb = Glb()
    lean = [0, 0, np.sin(0.11), np.cos(0.11)]
    top = glb.add("nodes", {"name": "top", "mesh": _add_top(glb), "rotation": lean})
    wobble = glb.add("nodes", {"name": "wobble", "children": [top]})

    slate = {"baseColorFactor": [0.36, 0.33, 0.3, 1], "roughnessFactor": 0.6}
    edge = rounded([(0, -0.008), (0.09, -0.008), (0.09, 0), (0, 0)], 3, 0.002)
    plate = glb.turned_mesh(edge, 96, {"material": glb.material("slate", slate, {})})
    roots = [wobble, glb.add("nodes", {"name": "plate", "mesh": plate})]

    glass = glb.material("marble", {"roughnessFactor": 0}, _glass((0.35, 0.75, 0.7), 0.015))
    arc = np.linspace(0, np.pi, 17)
    ball = 0.008 * np.stack([np.sin(arc), -np.cos(arc)], -1)
    marble = glb.turned_mesh(ball, 32, {"material": glass})
    for x, z in ((0.06, 0.03), (0.04, 0.055), (-0.045, 0.05)):
        node = {"name": "marble", "mesh": marble, "translation": [x, 0.00805, z]}
        roots.append(glb.add("nodes", node))

    turns = np.append(circle(4), 2 * np.pi) / 2
    quaternions = np.stack([0 * turns, np.sin(turns), 0 * turns, np.cos(turns)], -1)
    sampler = {"input": glb.accessor(np.linspace(0, 1, 5)), "output": glb.accessor(quaternions)}
    channel = {"sampler": 0, "target": {"node": wobble, "path": "rotation"}}
    glb.add("animations", {"name": "wobble", "samplers": [sampler], "channels": [channel]})
    glb.add("scenes", {"nodes": roots})
    glb.write(file)
